"""The doubts about a fit. Every answer that rests on the fit carries them."""

from collections.abc import Iterator

from survcore.analysis import Analysis
from survcore.basics.wording import p_value
from survcore.cautions import Caution
from survcore.errors import NotEstimable
from survcore.nonparametric import risk_table
from survcore.parametric import Fit, fit_single
from survcore.parametric.diagnostics import bend_of
from survcore.results.ageing import ageing_of
from survcore.results.fit_bounds import BoundedFit

_BENDS = {
    "steepens": "The points bend upwards ({}), which suggests two failure modes, with a later one taking over. Fit "
    "each mode apart, or try another distribution: this line is likely to overstate the life of old units.",
    "flattens": "The points bend downwards ({}), which suggests a failure-free period, or a weak part of the "
    "population. Try an offset or another distribution, and look for a bad batch.",
    "steps": "The points rise, level off and rise again ({}), which suggests two failure modes or two batches. Fit "
    "each apart.",
}
_ROUNDED = " Rounded ages can bend it too: if the failures were found at inspections, give their intervals."
_NOT_CONSTANT = {"wear-out": "rises with age: wear-out", "early": "falls with age: early failures"}
_HEAVY_TIES = 10  # failures to an age


def fit_cautions(fit: Fit, analysis: Analysis) -> list[Caution]:
    """Every doubt about a fit from `fit_of`: its own, and those that the data raise against it."""
    return [*fit.cautions, *misfit_cautions(fit, analysis)]


def misfit_cautions(fit: Fit, analysis: Analysis) -> Iterator[Caution]:
    """A caution if the points do not lie on a straight line of this distribution."""
    data, has_offset = fit.data, "offset" in fit.params
    if not fit.has_point_estimate:
        return
    if fit.distribution == "exponential":
        if not has_offset and (trend := _NOT_CONSTANT.get(ageing_of(BoundedFit(fit), analysis))):
            text = f"The exponential supposes a constant failure rate, but the failure rate {trend}. Use the Weibull."
            yield Caution(text, "rate-not-constant")
        return
    try:
        bend = bend_of(fit_single(data, fit.distribution, offset=has_offset))
    except NotEstimable:
        return
    if bend:
        rounded = not data.has_intervals and data.failures > _HEAVY_TIES * risk_table(data).failures[0].size
        yield Caution(_BENDS[bend.kind].format(p_value(bend.p_value)) + (_ROUNDED if rounded else ""), "points-bend")
