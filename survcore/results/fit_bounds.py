"""Which bounds a fit gets, and its figures with those bounds."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy.special import logit

from survcore.analysis import Analysis
from survcore.analysis.settings.fit import FitSettings
from survcore.basics.arrays import Floats, Interval
from survcore.basics.cache import get_or_compute
from survcore.basics.estimate import Estimate, Value, without_bounds
from survcore.errors import NotEstimable
from survcore.parametric import Fit

_CALIBRATED_AT = np.array([1e-9, 1e-5, 0.001, 0.01, 0.05, 0.1, 0.25, 0.5, 0.9, 0.999])  # fractions failed


def bounds_method(fit: Fit, settings: FitSettings) -> str:
    """The kind of bounds chosen, or the default where none is chosen or the fit cannot have that kind."""
    if settings.bounds and not bounds_obstacle(fit, settings.bounds):
        return settings.bounds
    return fit.bounds[0]


def bounds_obstacle(fit: Fit, method: str) -> NotEstimable | None:
    """Why the fit cannot have this kind of bounds, if it cannot. Only Fisher bounds are quick enough to try."""
    try:
        if method not in fit.bounds or method == "fisher":
            fit.quantile_interval(0.5, method=method)
    except NotEstimable as refusal:
        return refusal
    return None


def is_slow(fit: Fit, method: str) -> bool:
    """Whether these bounds take too long for a chart to wait for."""
    return method in ("bootstrap", "calibrated") or "offset" in fit.params


@dataclass(frozen=True, eq=False)
class BoundedFit:
    """A fit with its kind of bounds, so that no section can draw the bounds of one fit around the line of another.

    Without a `method` every bound is NaN, and `refusal` may say why. A Weibayes fit has none: its line is a bound.
    """

    fit: Fit
    method: str = ""
    level: float = 0.9
    sides: str = "two"
    refusal: str = ""

    def parameter(self, name: str) -> Estimate[float]:
        return self._estimate(self.fit.params[name], self.fit.parameter_interval, name)

    def life(self, fraction: Value) -> Estimate[Value]:
        """The age by which the fraction has failed."""
        return self._estimate(self.fit.quantile(fraction), self.fit.quantile_interval, fraction)

    def reliability(self, age: Value) -> Estimate[Value]:
        return self._estimate(self.fit.survival(age), self.fit.survival_interval, age)

    def hazard(self, age: Value) -> Estimate[Value]:
        return self._estimate(self.fit.hazard(age), self.fit.hazard_interval, age)

    def mean(self) -> Estimate[float]:
        return self._estimate(self.fit.mean, self.fit.mean_interval)

    def band(self, fractions: Floats) -> Interval:
        """Bounds on the lives along a whole line, to be drawn. The fractions must rise."""
        if self.method == "calibrated" and fractions.size > 1:
            return self._interpolated_band(fractions)
        lives = self.life(fractions)
        return lives.lower, lives.upper

    @np.errstate(all="ignore")
    def _interpolated_band(self, fractions: Floats) -> Interval:
        """Calibrate at a few fractions, and interpolate the factor by which that widens the likelihood-ratio bounds."""
        first, last = _CALIBRATED_AT.searchsorted(fractions[[0, -1]])
        nodes = _CALIBRATED_AT[max(first - 1, 0) : last + 1]
        plain, paper = replace(self, method="likelihood-ratio"), self.fit.paper
        exact, rough, along = (
            paper.x(np.array([lives.value, lives.lower, lives.upper]))
            for lives in (self.life(nodes), plain.life(nodes), plain.life(fractions))
        )
        widening = np.where(exact == rough, 1, (exact - exact[0]) / (rough - rough[0]))
        between = np.array([np.interp(logit(fractions), logit(nodes), row) for row in widening[1:]])
        between[np.isnan(between)] = np.inf
        lower, upper = paper.age(along[0] + between * (along[1:] - along[0]))
        return lower, upper

    def _estimate(self, value: Any, interval: Callable[..., Any], *asked: Any) -> Estimate[Any]:
        if not self.method:
            return without_bounds(value)
        how = self.level, self.method, self.sides
        key = np.shape(asked), tuple(np.ravel(asked).tolist()), *how
        return Estimate(value, *get_or_compute(self.fit, interval.__name__, key, lambda: interval(*asked, *how)))


def bounded(fit: Fit, analysis: Analysis) -> BoundedFit:
    """The fit with the bounds that the settings ask for. It works out those on the B-life, to see that they exist."""
    settings = analysis.settings.fit
    if not fit.has_point_estimate:
        return BoundedFit(fit)
    with_bounds = BoundedFit(fit, bounds_method(fit, settings), analysis.level, settings.sides)
    try:
        with_bounds.life(analysis.settings.b_life)
    except NotEstimable as refusal:
        return BoundedFit(fit, refusal=str(refusal))
    return with_bounds
