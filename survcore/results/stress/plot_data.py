"""What the charts of an accelerated test show: life against each stress, and the residuals."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from survcore.basics.arrays import Flags, Floats, rounded
from survcore.life_data import LifeData
from survcore.parametric import Fit
from survcore.parametric.models.stress.stress_fit import at_with_data
from survcore.results.stress.model import Condition, StressModel, Values
from survcore.results.stress.stresses import Stress

_ALONG_LINE = 60
_MAX_ROWS = 20_000  # far more than a chart can tell apart


@dataclass(frozen=True, eq=False)
class Units:
    """Rows of units, placed at `across`. Each failed within (`lower`, `upper`], or was suspended at `lower`."""

    across: Floats
    lower: Floats
    upper: Floats
    count: Floats
    is_suspension: Flags


@dataclass(frozen=True, eq=False)
class LifeStress:
    """B-lives along one stress, with the others at the model's reference and every unit's age carried there.

    `lives` holds a line over `levels` for each fraction failed. `failed_within` is the range in which units failed.
    """

    levels: Floats
    lives: dict[float, Floats]
    failed_within: tuple[float, float]
    fitted: Units
    left_out: Units | None


def life_against(model: StressModel, stress: Stress, fractions: tuple[float, ...]) -> LifeStress:
    """The lines run over every level tested, and out to the value in use."""
    tested = np.asarray(model.tested.stress[stress.name])
    failed = np.asarray(model.units.stress[stress.name])[~model.units.is_suspension]
    marked = [tested.min(), tested.max(), model.reference[stress.name], failed.min(), failed.max()]
    levels = np.unique(np.append(np.linspace(min(marked), max(marked), _ALONG_LINE), marked))
    mu = model.mu({**model.reference, stress.name: levels})
    with np.errstate(over="ignore"):
        lives = {fraction: np.exp(mu + model.fit.sigma * model.standard_quantile(fraction)) for fraction in fractions}
    omitted = [each.rows for each in model.left_out if _has_fitted_levels(model, each.values)]
    left_out = _carried(model, model.tested.take(np.concatenate(omitted)), stress) if omitted else None
    return LifeStress(levels, lives, (failed.min(), failed.max()), _carried(model, model.units, stress), left_out)


def residuals(model: StressModel) -> Units:
    """Each unit's standardized residual, (ln age - μ) / σ, across its fitted median life."""
    data = _thinned(model.units)
    mu, sigma = model.mu(data.stress), model.fit.sigma
    with np.errstate(divide="ignore", over="ignore"):
        lower, upper = ((np.log(ages.clip(0)) - mu) / sigma for ages in (data.lower, data.upper))
        return Units(np.exp(mu + sigma * model.standard_quantile(0.5)), lower, upper, data.count, data.is_suspension)


def fit_of_condition(model: StressModel, condition: Condition) -> Fit:
    """The model at a tested condition, with that condition's own units as its data."""
    return at_with_data(model.fit, model.for_fit(condition.values), condition.data)


class Step(NamedTuple):
    """A fall in one stress from `start` to `end`, which multiplies life by `life_ratio`."""

    start: float
    end: float
    life_ratio: float


def step_down(model: StressModel, stress: Stress) -> Step:
    """A round step down from the highest level of the stress: ten degrees, or about a tenth."""
    levels = [each.values[stress.name] for each in model.conditions]
    top = max(levels) if levels else rounded(np.max(np.asarray(model.units.stress[stress.name])), 3)
    size = min(10.0, stress.for_law(top) / 2) if stress.is_temperature else float(f"{abs(top) / 10 or 1:.0e}")
    before, after = model.mu({**model.reference, stress.name: np.array([top, top - size])})
    return Step(top, top - size, float(np.exp(min(after - before, 700))))


def _carried(model: StressModel, data: LifeData, stress: Stress) -> Units:
    data = _thinned(data)
    values = np.asarray(data.stress[stress.name])
    factor = np.exp((model.mu({**model.reference, stress.name: values}) - model.mu(data.stress)).clip(-200, 200))
    return Units(values, data.lower.clip(0) * factor, data.upper * factor, data.count, data.is_suspension)


def _has_fitted_levels(model: StressModel, values: Values) -> bool:
    """Whether the model has an effect for each category of this condition."""
    return all((model.units.stress[each.name] == values[each.name]).any() for each in model.stresses if each.is_factor)


def _thinned(data: LifeData) -> LifeData:
    """Evenly spaced rows of the failures, and of the suspensions."""
    if len(data) <= _MAX_ROWS:
        return data
    kinds = np.flatnonzero(data.is_suspension), np.flatnonzero(~data.is_suspension)
    return data.take(np.concatenate([rows[:: 2 * rows.size // _MAX_ROWS + 1] for rows in kinds]))
