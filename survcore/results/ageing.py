"""What the bounds on a fit's shape show about the failure rate."""

from dataclasses import replace

from survcore.analysis import Analysis
from survcore.errors import NotEstimable
from survcore.life_data import LifeData
from survcore.parametric import fit_single
from survcore.parametric.diagnostics import ageing
from survcore.results.fit_bounds import BoundedFit
from survcore.results.fit_data import as_fitted, at_period_ends
from survcore.results.fits import fit_of, fit_settings

OWN_SHAPE = ("weibull", "gamma")
"""The distributions for which a shape above 1 means a rising failure rate."""


def ageing_of(fitted: BoundedFit, analysis: Analysis) -> str:
    """What the data show of the failure rate: "early", "random", "wear-out", or "open" if none of these.

    With returns put at the ends of their periods it is "open", unless the fit within the periods shows the same.
    """
    kind = _ageing(fitted, analysis.level)
    if not at_period_ends(analysis):
        return kind
    other = fit_within_periods(fitted.fit.data, analysis)
    return kind if other and _ageing(other, analysis.level) == kind else "open"


def _ageing(fitted: BoundedFit, level: float) -> str:
    """Judge by the two-sided bounds on the fit's own shape, or on a Weibull's if it has no such shape."""
    if fitted.method and fitted.fit.distribution in OWN_SHAPE:
        shape = replace(fitted, sides="two").parameter("shape")
        return ageing(shape.lower, shape.upper)
    try:
        return ageing(*fit_single(fitted.fit.data, "weibull").parameter_interval("shape", level))
    except NotEstimable:
        return "open"


def fit_within_periods(data: LifeData, analysis: Analysis) -> BoundedFit | None:
    """The model refitted with each return within its period, by maximum likelihood, which takes intervals."""
    settings = replace(fit_settings(analysis), method="mle", offset=False)
    try:
        fit = fit_of(as_fitted(analysis, data, within_period=True), settings, analysis.level)
    except NotEstimable:
        return None
    return BoundedFit(fit, fit.bounds[0] if fit.has_point_estimate else "", analysis.level)
