"""Which bounds a fit gets, and its figures with those bounds."""

from collections.abc import Callable
from dataclasses import astuple, dataclass, replace
from typing import Any

import numpy as np
from scipy.special import logit

from survcore.analysis import Analysis
from survcore.analysis.settings.fit import FitSettings
from survcore.basics.arrays import Floats, Interval
from survcore.basics.cache import cached_keys, get_or_compute
from survcore.basics.estimate import Estimate, Value, without_bounds
from survcore.decisions.estimates import soundest_bounds
from survcore.decisions.extrapolation import Extrapolation, extrapolation
from survcore.errors import NotEstimable, Refusal
from survcore.parametric import Fit
from survcore.results.fits import group_fits

_Figure = Callable[["BoundedFit", Floats], Estimate[Floats]]
_Scale = Callable[[Floats], Floats]


def bounds_method(fit: Fit, settings: FitSettings) -> str:
    """The kind of bounds chosen, or the default where none is chosen or the fit cannot have that kind."""
    if settings.bounds and not bounds_obstacle(fit, settings.bounds):
        return settings.bounds
    return soundest_bounds(fit)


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
    return method in ("bootstrap", "calibrated") or fit.has_offset or bool(fit.components)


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

    def life_band(self, fractions: Floats, exact_at: Floats) -> Interval:
        """Bounds on the lives along a whole line, to be drawn. They are those of `life` at the fractions given."""
        first, last = exact_at.searchsorted(fractions[[0, -1]], "right")
        nodes = exact_at[max(first - 1, 0) : last + 1] if fractions.size > 1 else fractions
        lives = self._curve(BoundedFit.life, fractions, nodes, logit, self.fit.paper.x, self.fit.paper.age)
        return lives.lower, lives.upper

    def reliability_band(self, ages: Floats, exact_at: Floats) -> Estimate[Floats]:
        """Reliability along a whole curve, to be drawn. The bounds are those of `reliability` at the ages given."""
        return self._curve(
            BoundedFit.reliability,
            ages,
            exact_at,
            np.asarray,
            lambda r: np.log(-np.log(r)),
            lambda y: np.exp(-np.exp(y)),
        )

    def hazard_band(self, ages: Floats, exact_at: Floats) -> Estimate[Floats]:
        """The failure rate along a whole curve, to be drawn. The bounds are those of `hazard` at the ages given."""
        return self._curve(BoundedFit.hazard, ages, exact_at, np.asarray, np.log, np.exp)

    @np.errstate(all="ignore")
    def _curve(
        self, figure: _Figure, points: Floats, nodes: Floats, spacing: _Scale, scale: _Scale, unscale: _Scale
    ) -> Estimate[Floats]:
        """A figure at many points. Calibration is slow, so it is done only at the nodes.

        Between them, the factor by which it widens the likelihood-ratio bounds on `scale` is interpolated.
        """
        if self.method != "calibrated" or np.array_equal(points, nodes):
            return figure(self, points)
        plain = replace(self, method="likelihood-ratio")
        estimates = figure(self, nodes), figure(plain, nodes), figure(plain, points)
        exact, rough, along = (scale(np.array(astuple(estimate))) for estimate in estimates)
        widening = np.where((exact == rough) | np.isnan(exact), 1, (exact - exact[0]) / (rough - rough[0]))
        between = np.array([np.interp(spacing(points), spacing(nodes), row) for row in widening[1:]])
        between[np.isnan(between)] = np.inf
        ends = np.where(np.isfinite(along[0]), along[0] + between * (along[1:] - along[0]), along[1:])
        return Estimate(estimates[2].value, *unscale(ends))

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


def bounds_are_pending(fit: Fit, analysis: Analysis) -> bool:
    """Whether the fit's bounds are slow, and have yet to be worked out for this B-life and level."""
    settings = analysis.settings.fit
    how = analysis.level, bounds_method(fit, settings), settings.sides
    is_done = any(key[1:] == ((analysis.settings.b_life,), *how) for key in cached_keys(fit, "quantile_interval"))
    return fit.has_point_estimate and is_slow(fit, how[1]) and not is_done


def life_extrapolation(fit: Fit, analysis: Analysis) -> Extrapolation | None:
    """Why the fit's B-life of interest lies outside the data, if it does."""
    life = fit.quantile(analysis.settings.b_life)
    return extrapolation(fit.data, life, analysis.settings.b_life) if life < np.inf else None


def usual_bounds(analysis: Analysis) -> str:
    """The default kind of bounds of the first group that has a fit, for a picker to show."""
    try:
        return soundest_bounds(next(iter(group_fits(analysis).fits.values())))
    except Refusal:
        return "calibrated"
