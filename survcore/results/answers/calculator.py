"""The calculator's four questions, each answered from a group's fit and from its distribution-free curve."""

from contextlib import suppress
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from survcore.analysis import Analysis
from survcore.basics.arrays import Floats
from survcore.basics.estimate import UNKNOWN, Estimate, without_bounds
from survcore.decisions import estimates
from survcore.decisions.alternatives import other_shapes
from survcore.decisions.estimates import estimate_or_lower_bound, soundest_bounds
from survcore.decisions.extrapolation import PAST_DATA, Extrapolation, ages_watched
from survcore.errors import Refusal
from survcore.life_data import LifeData
from survcore.nonparametric import Curve
from survcore.results.answers.group_fits import GroupFit, age_reached, answered_units, rounded_down
from survcore.results.curve_bounds import BoundedCurve, bounded_curve
from survcore.results.curves import curve_of
from survcore.results.fit_bounds import BoundedFit
from survcore.results.stress import fit_at_use, is_accelerated

_MOSTLY_FAILED = 0.1  # a mean life is within the data if the fit has fewer than this outliving the oldest unit
_FAR_BEYOND = 10  # times the oldest age
_POINTS = 70  # along a fitted line


@dataclass(frozen=True)
class CalculatorInputs:
    """Reliability is asked at `age`, and the chance that a unit of `unit_age` survives a further `mission`."""

    age: float
    unit_age: float
    mission: float

    @property
    def mission_end(self) -> float:
        return self.unit_age + self.mission


@dataclass(frozen=True)
class Answer:
    """One figure from the fit and from the curve. `beyond` says why the fitted one is an extrapolation, if it is.

    Inspections place an observed life only somewhere between `earliest` and its value.
    """

    fitted: Estimate[float]
    observed: Estimate[float]
    beyond: Extrapolation | None
    is_age: bool = False
    earliest: float = np.nan

    @property
    def misfit(self) -> int:
        """1 if the fitted bounds lie wholly above the observed ones, -1 if wholly below, and 0 if they overlap."""
        lowest = np.fmin(self.observed.lower, self.earliest)
        return int(self.fitted.lower > self.observed.upper) - int(self.fitted.upper < lowest)


class Answers(NamedTuple):
    life: Answer
    reliability: Answer
    mission: Answer
    mean: Answer


def calculator_inputs(analysis: Analysis) -> CalculatorInputs:
    """The ages typed, or round ones that the data speak for."""
    settings = analysis.settings.answers
    usual = min(_default_age(data) for data in answered_units(analysis).values())
    if is_accelerated(analysis):  # carried ages can be far longer than any of interest
        with suppress(Refusal):
            usual = min(usual, rounded_down(fit_at_use(analysis).quantile(analysis.settings.b_life)))
    age = settings.age or settings.required_age or usual
    half = rounded_down(usual / 2)
    return CalculatorInputs(age, half if settings.unit_age is None else settings.unit_age, settings.mission or half)


def _default_age(data: LifeData) -> float:
    """With no failure, the very age that most units reached. Otherwise a round one, which a quarter of them passed."""
    age = age_reached(data, 0.25 if data.failed else 0.5) or ages_watched(data)[1] or 1.0
    return rounded_down(age) if data.failed else age


def calculate(analysis: Analysis, group: GroupFit) -> Answers:
    """The B-life, the reliability, the mission and the mean life of one group."""
    inputs, data = calculator_inputs(analysis), group.data
    reliability, mission, mean = _on_sides(group, _fitted(group, inputs, analysis.level))
    seen = _on_sides(group, _observed(analysis, group, inputs))
    oldest = ages_watched(data)[1]
    outlives_data = group.fit is not None and group.fit.survival(oldest) > _MOSTLY_FAILED
    mean_beyond = Extrapolation(PAST_DATA, oldest) if outlives_data else None
    if group.is_carried:
        mean_beyond = mean_beyond or group.extrapolation(mean.value)
    return Answers(
        replace(fitted_life(analysis, group), observed=seen[0], earliest=_earliest(group.curve, seen[0].value)),
        Answer(reliability, seen[1], group.extrapolation(inputs.age, 1 - estimate_or_lower_bound(reliability))),
        Answer(mission, seen[2], group.extrapolation(inputs.mission_end) or group.extrapolation(inputs.unit_age)),
        Answer(mean, seen[3], mean_beyond, is_age=True),
    )


def mean_is_remote(group: GroupFit, answers: Answers) -> bool:
    """Whether the fitted mean life lies so far past the oldest unit that it tells only of the distribution's tail."""
    return _FAR_BEYOND * ages_watched(group.data)[1] < estimate_or_lower_bound(answers.mean.fitted) < np.inf


def fitted_life(analysis: Analysis, group: GroupFit) -> Answer:
    """The B-life of interest, from the fit alone."""
    fraction = analysis.settings.b_life
    life = estimates.life(group.fit, fraction, analysis.level, group.sides, group.method) if group.fit else UNKNOWN
    beyond = group.extrapolation(estimate_or_lower_bound(life), fraction)
    return Answer(_on_sides(group, [life])[0], UNKNOWN, beyond, is_age=True)


def claims_by_shape(analysis: Analysis, group: GroupFit) -> dict[float, tuple[float, float]]:
    """The lower bounds on the B-life and on the reliability, at each usual Weibull shape."""
    level, fraction, age = analysis.level, analysis.settings.b_life, calculator_inputs(analysis).age
    return {
        shape: (
            estimates.life(other.fit, fraction, level, "lower", other.bounds).lower,
            estimates.reliability(other.fit, age, level, "lower", other.bounds).lower,
        )
        for shape, other in other_shapes(group.data, group.settings.assumed_shape, level).items()
    }


def fitted_line(analysis: Analysis, group: GroupFit, end: float, *, bounded: bool) -> tuple[Floats, Estimate[Floats]]:
    """Ages up to `end`, and the fitted reliability at each. Any bounds pass through those of the figures asked for."""
    assert group.fit is not None
    ages = np.union1d(end * np.linspace(0, 1, _POINTS) ** 1.5, group.ages_covered)
    if not bounded or group.is_bound:
        return ages, without_bounds(group.fit.survival(ages))
    asked = np.unique([group.fit.quantile(analysis.settings.b_life), calculator_inputs(analysis).age, 0.9 * end])
    fitted = BoundedFit(group.fit, group.method, analysis.level, group.sides)
    return ages, fitted.reliability_band(ages, asked[(asked > 0) & (asked <= end)])


def observed_curve(analysis: Analysis, group: GroupFit) -> BoundedCurve | None:
    """The group's curve with its bounds, as the Survival curves page has them with no age given as survived.

    Beside an assumed shape the figures are claims, and so take the soundest bounds.
    """
    if (curve := group.curve) is None:
        return None
    if _takes_soundest_bounds(analysis, group):
        return BoundedCurve(curve, soundest_bounds(curve), analysis.level, group.sides)
    units = answered_units(analysis)[group.name]
    from_new = analysis.with_settings(curves=replace(analysis.settings.curves, given=None))
    return bounded_curve(curve_of(units, from_new), analysis, len(units), group.sides)


def _takes_soundest_bounds(analysis: Analysis, group: GroupFit) -> bool:
    return group.is_bound or analysis.settings.answers.beta_product


def _on_sides(group: GroupFit, figures: list[Estimate[float]]) -> list[Estimate[float]]:
    """The figures without the bound that was not asked for."""
    unasked = {"lower": {"upper": np.nan}, "upper": {"lower": np.nan}}.get(group.sides, {})
    return [replace(figure, **unasked) for figure in figures]


def _fitted(group: GroupFit, inputs: CalculatorInputs, level: float) -> list[Estimate[float]]:
    if group.fit is None:
        return [UNKNOWN] * 3
    bounds = level, group.sides, group.method
    return [
        estimates.reliability(group.fit, inputs.age, *bounds),
        estimates.fitted_mission(group.fit, inputs.unit_age, inputs.mission_end, *bounds),
        estimates.mean_life(group.fit, *bounds),
    ]


def _observed(analysis: Analysis, group: GroupFit, inputs: CalculatorInputs) -> list[Estimate[float]]:
    if (bounded := observed_curve(analysis, group)) is None:
        return [UNKNOWN] * 4
    curve, fraction, bounds = bounded.curve, analysis.settings.b_life, (bounded.level, bounded.sides, bounded.method)
    if _takes_soundest_bounds(analysis, group):
        units = group.data
        life, surviving = estimates.life(curve, fraction, *bounds), estimates.reliability(curve, inputs.age, *bounds)
    else:
        units = answered_units(analysis)[group.name]
        is_watched = inputs.age >= ages_watched(units)[0]
        life, surviving = bounded.life(fraction), bounded.reliability(inputs.age) if is_watched else UNKNOWN
    mission = estimates.observed_mission(units, inputs.unit_age, inputs.mission_end, *bounds)
    return [life, surviving, mission, estimates.mean_life(curve, *bounds)]


def _earliest(curve: Curve | None, age: float) -> float:
    """The start of the inspection interval whose drop ends at this age. NaN where the drop is at one age."""
    starts = curve.starts[curve.ages == age] if curve else np.empty(0)
    return max(float(starts[0]), 0.0) if starts.size and starts[0] < age else np.nan
