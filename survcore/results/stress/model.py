"""The accelerated life model of an analysis, and its fit at the use conditions."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from survcore.analysis import Analysis
from survcore.basics.arrays import Floats, Ints, rounded
from survcore.basics.cache import cached_on_owner, get_or_compute
from survcore.basics.estimate import Estimate
from survcore.basics.wording import listed, number
from survcore.errors import NotEstimable, Refusal
from survcore.life_data import LifeData, with_columns
from survcore.parametric import DISTRIBUTIONS, Fit
from survcore.parametric.models.stress import LAWS, StressFit, fit_stress
from survcore.parametric.models.stress.conditions import cells_of
from survcore.parametric.models.stress.stress_fit import mu_at
from survcore.results.fit_bounds import BoundedFit, bounds_method, is_slow
from survcore.results.fit_data import as_fitted
from survcore.results.stress.stresses import Stress, level_key, stresses_of, with_group_as_stress

NO_USE_CONDITIONS, NO_SCALE, NO_STRESS = "no-use-conditions", "no-temperature-scale", "no-stress"
STRESS_DISTRIBUTIONS = {name: entry for name, entry in DISTRIBUTIONS.items() if entry.positive and entry.location_scale}
"""Those under which a stress multiplies every life by one factor, as the laws suppose."""

_MANY_ROWS = 20_000
_FARTHEST = 60.0  # the logarithm of an acceleration factor
_WIDEST = 12.0  # σ: a Weibull shape of 0.08
_WANT_A_FIXED_SLOPE = ("one-level", "stresses-move-together", "no-maximum")

Values = Mapping[str, Any]
"""A value of each stress, in the file's unit."""


@dataclass(frozen=True, eq=False)
class Condition:
    """The units that ran at one level of every stress. `rows` are theirs among the units that it was found in."""

    values: Values
    rows: Ints
    data: LifeData

    @property
    def key(self) -> str:
        """Its name in the settings."""
        return "|".join(map(level_key, self.values.values()))


@dataclass(frozen=True, eq=False)
class StressModel:
    """The `fit` of `units`, which are the `tested` ones but for the conditions left out. Both keep the file's values.

    Methods take conditions in the file's units, and convert temperatures for the fit.
    """

    stresses: tuple[Stress, ...]
    tested: LifeData
    left_out: tuple[Condition, ...]
    units: LifeData
    fit: StressFit

    @property
    def conditions(self) -> tuple[Condition, ...]:
        """The conditions fitted. There are none if a stress is continuous."""
        return conditions_of(self.units, tuple(stress.name for stress in self.stresses))

    @property
    def numeric_stresses(self) -> list[Stress]:
        return [stress for stress in self.stresses if not stress.is_factor]

    @property
    def lacking_use(self) -> list[Stress]:
        """The stresses whose value in use has yet to be typed."""
        return [stress for stress in self.numeric_stresses if stress.use is None]

    @cached_property
    def reference(self) -> Values:
        """The use conditions so far. A category is by default at its first level, and a stress at its median."""
        values = {}
        for stress in self.stresses:
            column = self.units.stress[stress.name]
            if stress.is_factor:
                levels = [level for level in stress.column.levels if (column == level).any()]
                values[stress.name] = stress.use if stress.use in levels else levels[0]
            else:
                median = float(np.quantile(np.asarray(column), 0.5, method="lower"))
                values[stress.name] = stress.use if stress.use is not None and _is_possible(stress) else median
        return values

    @cached_property
    def fault_of_use(self) -> str:
        """Why there is no fit at the use conditions. Empty if there is one."""
        if lacking := listed(stress.header.noun for stress in self.lacking_use):
            return (
                f"These units ran at several levels of stress, so their life depends on it. Give the {lacking} in use."
            )
        for stress in self.numeric_stresses:
            if not _is_possible(stress):
                least = "absolute zero" if stress.is_temperature else "0"
                return (
                    f"“{LAWS[stress.law].label}” needs {stress.header.noun} above {least}. Give another value in use."
                )
        if not abs(self.mu(self.reference)[0] - self.mu(self.harshest)[0]) < _FARTHEST:
            return "The use conditions lie too far from the test for a life to be computed. Check their units."
        return ""

    @property
    def has_use(self) -> bool:
        return not self.fault_of_use

    @property
    def use(self) -> Values:
        """The use conditions. Raises NotEstimable until they are all given, and possible."""
        if self.fault_of_use:
            raise NotEstimable(self.fault_of_use, code=NO_USE_CONDITIONS)
        return self.reference

    @property
    def is_measured(self) -> bool:
        """Whether units have stresses of their own, rather than exactly those of a few conditions."""
        cells = cells_of(self.units, tuple(stress.name for stress in self.stresses))
        return cells is None or cells.is_measured

    @cached_property
    def harshest(self) -> Values:
        """The stresses of the shortest-lived units that failed, with each category as in use."""
        columns = self.units.stress
        candidates = [each.values for each in self.conditions if each.data.failed]
        if not candidates:
            row = int(np.where(self.units.is_suspension, np.inf, self.mu(columns)).argmin())
            candidates = [{each.name: rounded(columns[each.name][row], 3) for each in self.numeric_stresses}]
        factors = {stress.name: self.reference[stress.name] for stress in self.stresses if stress.is_factor}
        return min(({**values, **factors} for values in candidates), key=lambda values: self.mu(values)[0])

    def at(self, values: Values) -> Fit:
        return self.fit.at(self.for_fit(values))

    def life(self, values: Values, fraction: float) -> float:
        """The age by which the fraction fails at these conditions."""
        return float(np.exp(self.mu(values)[0] + self.fit.sigma * self.standard_quantile(fraction)))

    def standard_quantile(self, fraction: float) -> float:
        """The standardized residual below which the model puts this fraction of lives."""
        return float(DISTRIBUTIONS[self.fit.distribution].standard(1.0).quantile(np.asarray(fraction)))

    def mu(self, values: Values) -> Floats:
        """The location of the logarithm of life. Each stress may be one value or an array."""
        return mu_at(self.fit, self.for_fit(values))

    def for_fit(self, values: Values) -> dict[str, Any]:
        return {stress.name: stress.for_law(values[stress.name]) for stress in self.stresses}


def stress_model(analysis: Analysis) -> StressModel:
    """The model that the settings ask for, of every unit whichever groups are shown. It may raise NotEstimable."""
    return model_of(
        tested_units(analysis), stresses_of(analysis), stress_distribution(analysis), analysis.settings.stress.left_out
    )


def fit_at_use(analysis: Analysis) -> Fit:
    """The fit at the use conditions. Its `data` are the test's units, with their ages carried there.

    Raises NotEstimable, with the code NO_USE_CONDITIONS if all that it lacks is those conditions.
    """
    model = stress_model(analysis)
    return model.at(model.use)


def tested_units(analysis: Analysis) -> LifeData:
    """Every unit, with its ages as they are fitted, and every column that can be a stress."""
    return with_group_as_stress(as_fitted(analysis, analysis.data), analysis.reading.group_name or "Group")


def stress_distribution(analysis: Analysis) -> str:
    """That of the Probability plot page if it can take a law, or else the Weibull."""
    chosen = analysis.settings.fit.distribution
    return chosen if chosen in STRESS_DISTRIBUTIONS else "weibull"


def stress_bounds(model: StressModel, analysis: Analysis) -> str:
    """The kind of bounds on every figure of the model."""
    return bounds_method(model.at(model.harshest), analysis.settings.fit)


def takes_long(model: StressModel, analysis: Analysis) -> bool:
    """Whether the bounds or the checks take long enough to be noticed."""
    return len(model.units) >= _MANY_ROWS or is_slow(model.at(model.harshest), stress_bounds(model, analysis))


def needs_fixed_slope(analysis: Analysis) -> bool:
    """Whether a slope is fixed already, or the model cannot be fitted until one is."""
    if any(stress.slope is not None for stress in stresses_of(analysis)):
        return True
    try:
        stress_model(analysis)
    except Refusal as refusal:
        return refusal.code in _WANT_A_FIXED_SLOPE
    return False


def life_at_use(model: StressModel, analysis: Analysis) -> Estimate[float]:
    """The B-life of interest at the use conditions."""
    fit = model.at(model.use)
    bounded = BoundedFit(fit, bounds_method(fit, analysis.settings.fit), analysis.level, analysis.settings.fit.sides)
    return bounded.life(analysis.settings.b_life)


def weibull_shape(model: StressModel) -> float:
    """The shape that all conditions share, when the same laws are fitted with a Weibull."""
    return 1 / model_of(model.tested, model.stresses, "weibull", tuple(each.key for each in model.left_out)).fit.sigma


def acceleration_factor(model: StressModel, test: Values, analysis: Analysis) -> Estimate[float]:
    """Life at the use conditions over life at these."""
    pair, how = (model.for_fit(test), model.for_fit(model.use)), (analysis.level, stress_bounds(model, analysis))
    key = *(tuple(values.values()) for values in pair), how
    bounds = get_or_compute(model.fit, "acceleration", key, lambda: model.fit.acceleration_interval(*pair, *how))
    return Estimate(model.fit.acceleration(*pair), *bounds)


def slope_estimates(model: StressModel, analysis: Analysis) -> dict[str, Estimate[float]]:
    """Each slope with its bounds, by its name in the fit."""
    return _slopes(model.fit, analysis.level, stress_bounds(model, analysis))


def without_shown_effect(model: StressModel, analysis: Analysis) -> list[Stress]:
    """The stresses whose slopes have bounds that include 0."""
    slopes = slope_estimates(model, analysis)
    return [stress for stress in model.numeric_stresses if slopes[stress.name].lower < 0 < slopes[stress.name].upper]


@cached_on_owner
def _slopes(fit: StressFit, level: float, method: str) -> dict[str, Estimate[float]]:
    return {name: Estimate(slope, *fit.slope_interval(name, level, method)) for name, slope in fit.slopes.items()}


def model_of(
    tested: LifeData, stresses: tuple[Stress, ...], distribution: str, left_out: tuple[str, ...]
) -> StressModel:
    """Fit these stresses to the units tested, without the conditions whose keys are `left_out`."""
    if not stresses:
        raise NotEstimable("Every stress is set aside.", "Choose a law for one.", code=NO_STRESS)
    for stress in stresses:
        _check_scale(stress)
    names = tuple(stress.name for stress in stresses)
    omitted = tuple(condition for condition in conditions_of(tested, names) if condition.key in left_out)
    units = _without(tested, omitted)
    laws = tuple(replace(stress, use=None) for stress in stresses)
    fit = get_or_compute(units, ("stress", distribution), laws, lambda: _fit(units, stresses, distribution))
    return StressModel(stresses, tested, omitted, units, fit)


@cached_on_owner
def conditions_of(data: LifeData, stresses: tuple[str, ...]) -> tuple[Condition, ...]:
    """The conditions in rising order, or none if a stress is continuous. Measured values are rounded means."""
    if not stresses or (cells := cells_of(data, stresses)) is None:
        return ()
    conditions = []
    for code, values in enumerate(cells.values):
        rows = np.flatnonzero(cells.codes == code)
        if cells.is_measured:
            values = {name: rounded(value, 4) if isinstance(value, float) else value for name, value in values.items()}
        conditions.append(Condition(values, rows, data.take(rows)))
    return tuple(conditions)


@cached_on_owner
def _without(data: LifeData, conditions: tuple[Condition, ...]) -> LifeData:
    if not conditions:
        return data
    kept = np.delete(np.arange(len(data)), np.concatenate([condition.rows for condition in conditions]))
    if not kept.size:
        raise NotEstimable("Every condition is left out.", "Put some back.")
    return data.take(kept)


def _fit(units: LifeData, stresses: tuple[Stress, ...], distribution: str) -> StressFit:
    converted = {stress.name: stress.for_law(units.stress[stress.name]) for stress in stresses}
    laws = {stress.name: stress.law for stress in stresses}
    fixed = {stress.name: stress.slope for stress in stresses if stress.slope is not None}
    fit = fit_stress(with_columns(units, stress=converted), distribution, laws, fixed=fixed)
    if np.ptp(mu_at(fit, converted)) > _FARTHEST or fit.sigma > _WIDEST:
        raise NotEstimable(
            "By this model, lives in the test differ by more than any real factor.",
            "Check the fixed slope and its sign." if fixed else "Check the stress's values, and its law.",
            code="no-maximum",
        )
    return fit


def _check_scale(stress: Stress) -> None:
    if stress.lacks_scale:
        raise NotEstimable(f"Is “{stress.name}” in °C, °F or K?", "Its header does not say.", code=NO_SCALE)
    if stress.is_below_absolute_zero:
        raise NotEstimable(
            f"{stress.header.label} goes down to {number(stress.column.least)} {stress.unit}, which is not above "
            "absolute zero.",
            "Choose its true scale.",
            code=NO_SCALE,
        )


def _is_possible(stress: Stress) -> bool:
    return not LAWS[stress.law].positive or stress.for_law(stress.use) > 0
