"""Each group's curve as the settings ask for it, with the method of its bounds."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from survcore.analysis import Analysis
from survcore.basics.arrays import Floats, Interval, just_above
from survcore.basics.cache import cached_on_owner
from survcore.basics.wording import number
from survcore.errors import NotEstimable
from survcore.life_data import LifeData
from survcore.nonparametric import Curve, needs_turnbull, nelson_aalen
from survcore.nonparametric.catalogue import ESTIMATORS
from survcore.nonparametric.cautions import bounds_cautions
from survcore.nonparametric.conditional import turnbull_given
from survcore.nonparametric.curve import steps_of
from survcore.nonparametric.differences import WithBounds
from survcore.nonparametric.intervals import interval_method, usual_method
from survcore.sections.phrases import by_name, for_each_group

_MAX_RESAMPLED = 50_000  # rows; more are resampled only on request


@dataclass(frozen=True)
class Estimate:
    """`sides` is "lower" where nothing failed, since reliability then has no upper bound to spend risk on.

    A `guarded` estimate is one whose method was left to us.
    """

    curve: Curve
    method: str
    level: float
    sides: str = "two"
    guarded: bool = False

    def limits(self, ages: Floats) -> Interval:
        return self.curve.interval(ages, self.level, self.method, self.sides)

    def method_at(self, age: float) -> str:
        """At 100% and at 0% most methods claim certainty or give up, so beta-product bounds stand in."""
        return "beta-product" if self.curve.survival(age) in (0, 1) and steps_of(self.curve).counted else self.method

    def reliability(self, age: float) -> WithBounds:
        value = self.curve.survival(age)
        lower, upper = self.curve.interval(age, self.level, self.method_at(age), self.sides)
        return (value, lower, upper) if np.isfinite(value) and lower < 1 else (value, np.nan, np.nan)

    def life(self, fraction: float) -> WithBounds:
        value, lower, upper = _life(self.curve, fraction, self.level, self.method, self.sides)
        safer = self.safer_bound(fraction) if self.guarded else None
        return value, lower if safer is None else safer, upper

    def safer_bound(self, fraction: float) -> float | None:
        """Most limits are 100% until the first failure, so cannot put a life before it. The beta-product one can."""
        lower = _life(self.curve, fraction, self.level, self.method, self.sides)[1]
        if not steps_of(self.curve).counted or not np.any(lower <= self.curve.starts[:1]):
            return None
        safe = _life(self.curve, fraction, self.level, "beta-product", self.sides)[1]
        return safe if safe < lower else None

    def earliest(self, age: float) -> float:
        """The start of the box that ends at this age, or else the age itself."""
        step = np.searchsorted(self.curve.ages, age)
        return float(self.curve.starts[step]) if age in self.curve.ages[step : step + 1] else age

    def mean(self, age: float) -> WithBounds:
        return _mean(self.curve, age, self.level, self.sides)

    @property
    def pending(self) -> bool:
        """Whether its bounds have yet to be resampled."""
        bootstrap = steps_of(self.curve).bootstrap
        return self.method == "bootstrap" and bootstrap is not None and not bootstrap.drawn


Estimates = Mapping[str, Estimate]


@cached_on_owner
def _life(curve: Curve, fraction: float, level: float, method: str, sides: str) -> WithBounds:
    lower, upper = curve.quantile_interval(fraction, level, method, sides)
    if np.isnan(lower) and curve.survival(curve.last_age) == 0:  # it fell to 0, where it has no limits, in one step
        lower = float(curve.starts[np.argmax(curve.values == 0)])
    return curve.quantile(fraction), lower, upper


@cached_on_owner
def _mean(curve: Curve, age: float, level: float, sides: str) -> WithBounds:
    return curve.restricted_mean(age), *curve.restricted_mean_interval(age, level, sides)


def conditional(data: LifeData, analysis: Analysis) -> LifeData:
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
            "it. The tests and the failure rate need to know. Set “Given survival to” to an inspection age, or clear "
            "it."
        ) from refusal


def estimator_name(analysis: Analysis) -> str:
    return "turnbull" if needs_turnbull(analysis.shown) else analysis.settings.curves.estimator


def curve_of(data: LifeData, analysis: Analysis, name: str = "") -> Curve:
    """Under the estimator named, or else the one chosen."""
    name, given = name or estimator_name(analysis), analysis.settings.curves.given
    try:
        units = conditional(data, analysis)
    except NotEstimable:
        if not given or not data.has_intervals:
            raise
        return turnbull_given(data, given)
    if name == "nelson-aalen":
        return nelson_aalen(units, analysis.settings.curves.variance)
    return ESTIMATORS[name].estimate(units)


def estimates(analysis: Analysis, groups: Mapping[str, LifeData] | None = None) -> tuple[Estimates, list[str]]:
    """The estimate of each group that has one, and the cautions."""
    groups = groups or analysis.groups
    curves, refusals = for_each_group(analysis, groups, lambda data: curve_of(data, analysis))
    sides = "two" if any(curve.ages.size or not steps_of(curve).counted for curve in curves.values()) else "lower"
    found, notes = {}, {}
    for name, curve in curves.items():
        method, why = _method(curve, analysis.settings.curves.interval, len(groups[name]))
        found[name] = Estimate(curve, method, analysis.level, sides, analysis.settings.curves.interval == "automatic")
        notes[name] = [*why, *bounds_cautions(steps_of(curve), method), *(curve.cautions if sides == "two" else ())]
    return found, [*refusals, *by_name(analysis, notes, among=len(groups))]


def _method(curve: Curve, chosen: str, rows: int) -> tuple[str, list[str]]:
    """The method chosen or, with the reason, one that can work."""
    steps = steps_of(curve)
    usual = usual_method(steps)
    if not curve.ages.size and steps.counted:
        return "beta-product", []
    if chosen == "automatic":
        return "log-log" if rows > _MAX_RESAMPLED else usual, []
    try:
        interval_method(steps, chosen)
    except NotEstimable as refusal:
        return usual, [str(refusal)]
    return chosen, []


def reading_age(analysis: Analysis, found: Estimates) -> float:
    """The age typed or else a round one, amid the failures, that every group has reached."""
    typed = analysis.settings.curves.age
    if typed is not None:
        return typed
    curves = [estimate.curve for estimate in found.values()]
    if not any(curve.ages.size for curve in curves):
        return min(_half_watched(curve) for curve in curves)
    middles = [curve.ages[np.argmax(curve.values <= (1 + curve.values[-1]) / 2)] for curve in curves if curve.ages.size]
    oldest = min(curve.last_age for curve in curves)
    age = min(float(np.quantile(middles, 0.5, method="lower")), oldest)
    if age == 0 or any(steps_of(curve).has_boxes for curve in curves):
        return age
    step = 10.0 ** np.floor(np.log10(age / 3))
    rounded = (float(f"{whole(age / step) * step:.12g}") for whole in (np.round, np.ceil, np.floor))
    first = min(curve.ages[0] for curve in curves if curve.ages.size)
    return next((round_age for round_age in rounded if first <= round_age <= oldest), age)


def _half_watched(curve: Curve) -> float:
    """The last age at which half as many units are at risk as ever were."""
    table = steps_of(curve).table
    return float(table.age[np.flatnonzero(table.at_risk >= table.at_risk.max() / 2)[-1]])


def mean_age(analysis: Analysis, found: Estimates) -> float:
    """The age typed or else the last at which every curve is known."""
    if analysis.settings.curves.mean_age is not None:
        return analysis.settings.curves.mean_age
    curves = [estimate.curve for estimate in found.values()]
    open_ended = [curve.last_age for curve in curves if curve.survival(curve.last_age) > 0]
    return min(open_ended, default=max(curve.last_age for curve in curves))
