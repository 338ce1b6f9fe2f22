"""Which bounds a distribution-free curve gets, and its figures with those bounds, on every page."""

from dataclasses import dataclass

import numpy as np

from survcore.analysis import Analysis
from survcore.basics.arrays import Floats
from survcore.basics.cache import cached_on_owner
from survcore.basics.estimate import Estimate, without_bounds
from survcore.errors import NotEstimable
from survcore.nonparametric import Curve
from survcore.nonparametric.intervals import interval_method, usual_method

_MAX_RESAMPLED = 50_000  # rows; more are resampled only on request


@dataclass(frozen=True)
class BoundedCurve:
    """A curve with its kind of bounds. NaN stands for a figure or a bound that the curve does not reach.

    It is `guarded` where the user left the method to the app. `refusal` says why the method chosen could not be used.
    """

    curve: Curve
    method: str
    level: float
    sides: str = "two"
    guarded: bool = False
    refusal: str = ""

    def limits(self, ages: Floats) -> tuple[Floats, Floats]:
        """Bounds on reliability along the whole curve, to be drawn."""
        return self.curve.interval(ages, self.level, self.method, self.sides)

    def method_at(self, age: float) -> str:
        """The method used at this age. At 100% and at 0% most claim certainty or give up, so beta-product stands in."""
        return "beta-product" if self.curve.survival(age) in (0, 1) and self.curve.steps.counted else self.method

    def reliability(self, age: float) -> Estimate[float]:
        """The fraction that survives the age."""
        value = float(self.curve.survival(age))
        lower, upper = self.curve.interval(age, self.level, self.method_at(age), self.sides)
        if np.isfinite(value) and lower < 1:
            return Estimate(value, float(lower), float(upper))
        return without_bounds(value)

    def life(self, fraction: float) -> Estimate[float]:
        """The age by which the fraction has failed."""
        life = _life(self.curve, fraction, self.level, self.method, self.sides)
        safer = self.safer_bound(fraction) if self.guarded else None
        return life if safer is None else Estimate(life.value, safer, life.upper)

    def safer_bound(self, fraction: float) -> float | None:
        """The beta-product lower bound on a B-life, where the method's own is stuck at the first failure.

        Most limits on reliability are 100% until the first failure, so they cannot put a life before it.
        """
        lower = _life(self.curve, fraction, self.level, self.method, self.sides).lower
        if not self.curve.steps.counted or not np.any(lower <= self.curve.starts[:1]):
            return None
        safe = _life(self.curve, fraction, self.level, "beta-product", self.sides).lower
        return safe if safe < lower else None

    def earliest(self, age: float) -> float:
        """The start of the inspection interval whose drop ends at this age, or else the age itself."""
        step = np.searchsorted(self.curve.ages, age)
        return float(self.curve.starts[step]) if age in self.curve.ages[step : step + 1] else age

    def mean(self, age: float) -> Estimate[float]:
        """The mean life, counted up to the age."""
        return _restricted_mean(self.curve, age, self.level, self.sides)


def bounded_curve(curve: Curve, analysis: Analysis, rows: int, sides: str = "two") -> BoundedCurve:
    """The curve of so many rows, with the bounds that the settings ask for, or else with a kind that can work."""
    steps, chosen = curve.steps, analysis.settings.curves.interval
    method, refusal = chosen, ""
    if not curve.ages.size and steps.counted:
        method = "beta-product"
    elif chosen == "automatic":
        method = "log-log" if rows > _MAX_RESAMPLED else usual_method(steps)
    else:
        try:
            interval_method(steps, chosen)
        except NotEstimable as obstacle:
            method, refusal = usual_method(steps), str(obstacle)
    return BoundedCurve(curve, method, analysis.level, sides, chosen == "automatic", refusal)


@cached_on_owner
def _life(curve: Curve, fraction: float, level: float, method: str, sides: str) -> Estimate[float]:
    lower, upper = map(float, curve.quantile_interval(fraction, level, method, sides))
    if np.isnan(lower) and curve.survival(curve.last_age) == 0:  # it fell to 0, where it has no limits, in one step
        lower = float(curve.starts[np.argmax(curve.values == 0)])
    return Estimate(float(curve.quantile(fraction)), lower, upper)


@cached_on_owner
def _restricted_mean(curve: Curve, age: float, level: float, sides: str) -> Estimate[float]:
    lower, upper = curve.restricted_mean_interval(age, level, sides)
    return Estimate(float(curve.restricted_mean(age)), float(lower), float(upper))
