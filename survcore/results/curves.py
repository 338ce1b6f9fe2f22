"""Each group's distribution-free curve as the settings ask for it, and the ages at which the curves are read."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from survcore.analysis import Analysis
from survcore.basics.arrays import just_above
from survcore.basics.cache import cached_on_owner
from survcore.basics.wording import number
from survcore.cautions import Caution
from survcore.errors import NotEstimable
from survcore.life_data import LifeData, with_columns
from survcore.nonparametric import Curve, needs_turnbull, nelson_aalen
from survcore.nonparametric.curve_cautions import bounds_cautions
from survcore.nonparametric.estimator_table import ESTIMATORS
from survcore.nonparametric.npmle.conditional import turnbull_given
from survcore.results.curve_bounds import BoundedCurve, bounded_curve
from survcore.results.each_group import Refusals, estimate_each_group

Curves = Mapping[str, BoundedCurve]

EXACT_AGE_ESTIMATORS = ("kaplan-meier", "nelson-aalen", "fleming-harrington")
"""The estimators that differ on failures at known ages."""


def conditional_data(data: LifeData, analysis: Analysis) -> LifeData:
    """The units that reached the age given, if one is."""
    given = analysis.settings.curves.given
    return _given(data, given) if given else data


@cached_on_owner
def _given(data: LifeData, age: float) -> LifeData:
    try:
        return data.given(age)
    except NotEstimable as refusal:
        if data.age.max() <= just_above(age):
            raise
        raise NotEstimable(
            f"Some units failed within an interval that spans age {number(age)}, so it is unknown whether they reached "
            "it. The tests and the failure rate need to know.",
            "Set “Given survival to” to an inspection age, or clear it.",
        ) from refusal


def estimator_name(analysis: Analysis) -> str:
    """The estimator chosen, or Turnbull's where the data need it."""
    return "turnbull" if needs_turnbull(analysis.shown) else analysis.settings.curves.estimator


def curve_of(data: LifeData, analysis: Analysis, estimator: str = "") -> Curve:
    """The curve of these units, by the estimator named or else the one chosen."""
    estimator, given = estimator or estimator_name(analysis), analysis.settings.curves.given
    try:
        units = conditional_data(data, analysis)
    except NotEstimable:
        if not given or not data.has_intervals:
            raise
        return turnbull_given(data, given)
    if estimator == "nelson-aalen":
        return nelson_aalen(units, analysis.settings.curves.variance)
    return ESTIMATORS[estimator].estimate(units)


def group_curves(analysis: Analysis, groups: Mapping[str, LifeData] | None = None) -> tuple[Curves, Refusals]:
    """The curve of each group that has one. If nothing failed in any, the bounds are one-sided."""
    groups = groups or analysis.groups
    curves, refusals = estimate_each_group(groups, lambda data: curve_of(data, analysis))
    sides = "two" if any(curve.ages.size or not curve.steps.counted for curve in curves.values()) else "lower"
    return {name: bounded_curve(curve, analysis, len(groups[name]), sides) for name, curve in curves.items()}, refusals


def curve_cautions(bounded: BoundedCurve) -> list[Caution]:
    """The doubts about a curve and its bounds."""
    cautions = [Caution(bounded.refusal, "bounds-do-not-apply")] if bounded.refusal else []
    cautions += bounds_cautions(bounded.curve.steps, bounded.method)
    return [*cautions, *bounded.curve.cautions] if bounded.sides == "two" else cautions


def awaits_resampling(bounded: BoundedCurve) -> bool:
    """Whether the curve's bounds come from a bootstrap that has yet to be drawn."""
    bootstrap = bounded.curve.steps.bootstrap
    return bounded.method == "bootstrap" and bootstrap is not None and not bootstrap.drawn


def reading_age(analysis: Analysis, curves: Curves) -> float:
    """The age at which reliability is quoted: the one typed, or else a round one that every group has reached."""
    typed = analysis.settings.curves.age
    if typed is not None:
        return typed
    every = [bounded.curve for bounded in curves.values()]
    falling = [curve for curve in every if curve.ages.size]
    if not falling:
        return min(_half_at_risk(curve) for curve in every)
    middles = [curve.ages[np.argmax(curve.values <= (1 + curve.values[-1]) / 2)] for curve in falling]
    oldest = min(curve.last_age for curve in every)
    age = min(float(np.quantile(middles, 0.5, method="lower")), oldest)
    if age == 0 or any(curve.steps.has_intervals for curve in every):
        return age
    step = 10.0 ** np.floor(np.log10(age / 3))
    rounded = (float(f"{whole(age / step) * step:.12g}") for whole in (np.round, np.ceil, np.floor))
    first = min(curve.ages[0] for curve in falling)
    return next((round_age for round_age in rounded if first <= round_age <= oldest), age)


def _half_at_risk(curve: Curve) -> float:
    """The last age at which half as many units are at risk as ever were."""
    table = curve.steps.table
    return float(table.age[np.flatnonzero(table.at_risk >= table.at_risk.max() / 2)[-1]])


def restricted_mean_age(analysis: Analysis, curves: Curves) -> float:
    """The age up to which mean life is counted: the one typed, or else the last at which every curve is known."""
    if analysis.settings.curves.mean_age is not None:
        return analysis.settings.curves.mean_age
    every = [bounded.curve for bounded in curves.values()]
    open_ended = [curve.last_age for curve in every if curve.survival(curve.last_age) > 0]
    return min(open_ended, default=max(curve.last_age for curve in every))


@cached_on_owner
def entered_late(data: LifeData) -> bool:
    """Whether ignoring the entry ages gives another curve. Period counts have entry ages, but no such curve."""
    return data.has_late_entry and bool(np.any(~data.is_suspension & (data.lower > np.maximum(data.entry, 0))))


@cached_on_owner
def ignoring_entry(data: LifeData) -> LifeData:
    """The data as if every unit had been watched from new."""
    return with_columns(data, entry=np.broadcast_to(-np.inf, len(data)))


def largest_gap(curve: Curve, other: Curve) -> tuple[float, float]:
    """The age at which the other curve lies farthest from this one, and how far above it lies there."""
    ages = np.append(curve.ages, curve.last_age)
    gaps = np.nan_to_num(other.survival(ages) - curve.survival(ages))
    return float(ages[np.abs(gaps).argmax()]), float(gaps[np.abs(gaps).argmax()])


@dataclass(frozen=True)
class EstimatorGap:
    """The `step` at which Nelson-Aalen lies farthest above Kaplan-Meier, by `size`.

    `first_step` is the first with a gap of over 0.01. The cause is mainly ties, or else few units at risk.
    """

    step: int
    size: float
    first_step: int
    from_ties: bool
    fewest_at_risk: float


def estimator_gap(kaplan_meier: Curve, nelson_aalen: Curve, fleming_harrington: Curve) -> EstimatorGap:
    """Where the three curves of some failures differ most. Ties alone part the last two."""
    gaps = nelson_aalen.values - kaplan_meier.values
    step = int(gaps.argmax())
    from_ties = nelson_aalen.values[step] - fleming_harrington.values[step] > gaps[step] / 2
    fewest = kaplan_meier.steps.at_risk[: step + 1].min()
    return EstimatorGap(step, float(gaps[step]), int(np.argmax(gaps > 0.01)), bool(from_ties), fewest)
