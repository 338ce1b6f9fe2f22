"""The calculator's four questions, each answered from a group's fit and from its distribution-free curve."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from survcore.analysis import Analysis
from survcore.basics.arrays import Floats
from survcore.basics.cache import cached_on_owner
from survcore.basics.estimate import UNKNOWN, Estimate, without_bounds
from survcore.decisions import estimates
from survcore.decisions.alternatives import other_shapes
from survcore.decisions.estimates import estimate_or_lower_bound, soundest_bounds
from survcore.decisions.extrapolation import PAST_DATA, Extrapolation, ages_watched, extrapolation
from survcore.life_data import LifeData
from survcore.nonparametric import Curve
from survcore.parametric import Fit
from survcore.results.answers.group_fits import GroupFit, age_reached, answered_units, rounded_down

_MOSTLY_FAILED = 0.1  # a mean life is within the data if the fit has fewer than this outliving the oldest unit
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
    def disagrees(self) -> bool:
        """Whether the fitted and the observed bounds do not even overlap."""
        return self.fitted.lower > self.observed.upper or self.fitted.upper < self.observed.lower


class Answers(NamedTuple):
    life: Answer
    reliability: Answer
    mission: Answer
    mean: Answer


def calculator_inputs(analysis: Analysis) -> CalculatorInputs:
    """The ages typed, or round ones that the data speak for."""
    settings = analysis.settings.answers
    usual = min(_default_age(data) for data in answered_units(analysis).values())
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
    seen = _on_sides(group, _observed(group, analysis.settings.b_life, inputs, analysis.level))
    oldest = ages_watched(data)[1]
    outlives_data = group.fit is not None and group.fit.survival(oldest) > _MOSTLY_FAILED
    return Answers(
        replace(fitted_life(analysis, group), observed=seen[0], earliest=_earliest(group.curve, seen[0].value)),
        Answer(reliability, seen[1], extrapolation(data, inputs.age, 1 - estimate_or_lower_bound(reliability))),
        Answer(mission, seen[2], extrapolation(data, inputs.mission_end) or extrapolation(data, inputs.unit_age)),
        Answer(mean, seen[3], Extrapolation(PAST_DATA, oldest) if outlives_data else None, is_age=True),
    )


def fitted_life(analysis: Analysis, group: GroupFit) -> Answer:
    """The B-life of interest, from the fit alone."""
    fraction = analysis.settings.b_life
    life = estimates.life(group.fit, fraction, analysis.level, group.sides, group.method) if group.fit else UNKNOWN
    beyond = extrapolation(group.data, estimate_or_lower_bound(life), fraction)
    return Answer(*_on_sides(group, [life]), UNKNOWN, beyond, is_age=True)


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


def fitted_line(group: GroupFit, end: float, level: float | None) -> tuple[Floats, Estimate[Floats]]:
    """Ages up to `end`, and the fitted reliability at each, with bounds if a level is given."""
    assert group.fit is not None
    # Calibration simulates each age on its own, which a whole curve cannot wait for.
    method = group.fit.bounds[0] if group.method == "calibrated" else group.method
    return _line(group.fit, end, (level, method, group.sides) if level and not group.is_bound else None)


@cached_on_owner
def _line(fit: Fit, end: float, bounds: tuple[float, str, str] | None) -> tuple[Floats, Estimate[Floats]]:
    ages = np.union1d(end * np.linspace(0, 1, _POINTS) ** 1.5, ages_watched(fit.data))
    surviving = fit.survival(ages)
    return ages, Estimate(surviving, *fit.survival_interval(ages, *bounds)) if bounds else without_bounds(surviving)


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


def _observed(group: GroupFit, fraction: float, inputs: CalculatorInputs, level: float) -> list[Estimate[float]]:
    if (curve := group.curve) is None:
        return [UNKNOWN] * 4
    bounds = level, group.sides, soundest_bounds(curve)
    return [
        estimates.life(curve, fraction, *bounds),
        estimates.reliability(curve, inputs.age, *bounds),
        estimates.observed_mission(group.data, inputs.unit_age, inputs.mission_end, level, group.sides),
        estimates.mean_life(curve, *bounds),
    ]


def _earliest(curve: Curve | None, age: float) -> float:
    """The start of the inspection interval whose drop ends at this age. NaN where the drop is at one age."""
    starts = curve.starts[curve.ages == age] if curve else np.empty(0)
    return max(float(starts[0]), 0.0) if starts.size and starts[0] < age else np.nan
