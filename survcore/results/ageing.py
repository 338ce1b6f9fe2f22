"""What the bounds on a fit's shape show about the failure rate."""

from dataclasses import replace

from survcore.analysis import Analysis
from survcore.decisions.estimates import soundest_bounds
from survcore.errors import NotEstimable
from survcore.parametric import fit_single
from survcore.parametric.models.dead_on_arrival import alive_on_arrival
from survcore.results.data_checks import other_timing
from survcore.results.fit_bounds import BoundedFit
from survcore.results.fit_data import as_fitted

OWN_SHAPE = ("weibull", "gamma")
"""The distributions for which a shape above 1 means a rising failure rate."""


def ageing_of(fitted: BoundedFit, analysis: Analysis) -> str:
    """What the data show of the failure rate: "early", "random", "wear-out", or "open" if none of these.

    One failure shows nothing. Ages that look rounded show only what they also show when taken as intervals.
    """
    try:
        data = alive_on_arrival(fitted.fit.data)
        if data.failed < 2:
            return "open"
        kind = _ageing(fitted, analysis)
        if other := other_timing(analysis):
            widened = BoundedFit(fit_single(as_fitted(other, data)))
            return kind if _ageing(widened, analysis) == kind else "open"
    except NotEstimable:
        return "open"
    return kind


def ageing(lower: float, upper: float) -> str:
    """What bounds on a Weibull or gamma shape show: "early", "random", "wear-out", or "open" if none of these.

    No bounds can show a shape of exactly 1, so failures are called random where the shape is known to be near it.
    """
    if lower > 1 and upper > 1.1:
        return "wear-out"
    if upper < 1 and lower < 1 / 1.1:
        return "early"
    return "random" if lower >= 0.8 and upper <= 1.25 else "open"


def _ageing(fitted: BoundedFit, analysis: Analysis) -> str:
    """The `ageing` of the two-sided bounds on the fit's own shape, or on a Weibull's if it has no such shape."""
    if not (fitted.method and fitted.fit.distribution in OWN_SHAPE and "shape" in fitted.fit.params):
        weibull = fit_single(alive_on_arrival(fitted.fit.data))
        is_plain = analysis.settings.fit.bounds in ("likelihood-ratio", "fisher")
        fitted = BoundedFit(weibull, weibull.bounds[0] if is_plain else soundest_bounds(weibull), analysis.level)
    shape = replace(fitted, sides="two").parameter("shape")
    return ageing(shape.lower, shape.upper)
