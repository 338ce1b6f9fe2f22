"""What the shape says about ageing, and the doubts that the points raise."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from survcore.analysis import Analysis
from survcore.analysis.settings.fit import WEIBAYES
from survcore.basics.wording import b_life, counted, listed, p_value
from survcore.errors import NotEstimable
from survcore.nonparametric import risk_table
from survcore.parametric import HEURISTICS, Fit, fit
from survcore.parametric.diagnostics import ageing, bend_of
from survcore.sections.fit.bounded import BoundedFit
from survcore.sections.fit.drawing import MAX_POINTS, positions, rescaled
from survcore.sections.fit.fitted import bounds_words, heuristic_of, obstacle
from survcore.sections.fit.period_ends import refitted
from survcore.sections.fit.returns import at_period_ends
from survcore.sections.phrases import group_words, life_words

AGEING = {"wear-out": "Wear-out", "early": "Early failures", "random": "Random failures", "open": "Not shown"}
_CLAIMS = {
    "wear-out": "the failure rate rises with age: wear-out",
    "early": "the failure rate falls with age: early failures",
    "random": "the failure rate is close to constant: random failures",
    "open": "the data do not show whether the failure rate rises or falls with age",
}
_BENDS = {
    "steepens": "The points bend upwards ({}), which suggests two failure modes, with a later one taking over. Fit "
    "each mode apart, or try another distribution: this line is likely to overstate the life of old units.",
    "flattens": "The points bend downwards ({}), which suggests a failure-free period, or a weak part of the "
    "population. Try an offset or another distribution, and look for a bad batch.",
    "steps": "The points rise, level off and rise again ({}), which suggests two failure modes or two batches. Fit "
    "each apart.",
}
_ROUNDED = " Rounded ages can bend it too: if the failures were found at inspections, give their intervals."
_HEAVY_TIES = 10  # failures to an age
_OWN_SHAPE = ("weibull", "gamma")  # a shape above 1 means a rising failure rate


def ageing_of(found: BoundedFit, analysis: Analysis) -> str:
    """Returns put at the ends of their periods show only what they also show when put within them."""
    kind = _ageing(found, analysis.level)
    if not at_period_ends(analysis):
        return kind
    other = refitted(found.fit.data, analysis)
    return kind if other and _ageing(other, analysis.level) == kind else "open"


def _ageing(found: BoundedFit, level: float) -> str:
    """By the two-sided bounds on the fit's own shape, or on a Weibull's if it has no such shape."""
    if found.method and found.fit.distribution in _OWN_SHAPE:
        return ageing(*replace(found, sides="two").parameter("shape")[1:])
    try:
        return ageing(*fit(found.fit.data, "weibull").parameter_interval("shape", level))
    except NotEstimable:
        return "open"


def meaning(found: Mapping[str, BoundedFit], analysis: Analysis) -> str:
    """One sentence, which claims only what the bounds on the shape support."""
    first = next(iter(found.values()))
    if not any(one.method for one in found.values()):
        return ""
    holders: dict[str, list[str]] = {}
    for name, one in found.items():
        holders.setdefault(ageing_of(one, analysis), []).append(group_words(analysis, name))
    lead = "" if first.fit.distribution in _OWN_SHAPE else "judged by a Weibull's shape, "
    lead += "after the offset, " if first.fit.distribution in _OWN_SHAPE and first.fit.model.start else ""
    if len(holders) == 1:
        every = "in each group " if len(found) > 1 else ""
        text = f"{lead}{every}{_CLAIMS[next(iter(holders))]}."
    else:
        shown = [f"{AGEING[kind].lower()} for {_some(names)}" for kind, names in holders.items() if kind != "open"]
        text = f"{lead}the bounds on the shape show {listed(shown)}."
    return text[0].upper() + text[1:]


def _some(names: list[str]) -> str:
    return listed(names) if len(names) <= 2 else counted(len(names), "group")


def doubts(found: BoundedFit, analysis: Analysis) -> Iterator[str]:
    """Cautions beyond the fit's own: about settings that these data cannot follow, and about the points."""
    fitted, settings = found.fit, analysis.settings.fit
    if found.refusal:
        yield found.refusal
    elif fitted.method == "mle" and settings.bounds and (reason := obstacle(fitted, settings.bounds)):
        yield f"{reason.partition('. Use')[0].rstrip('.')}. The bounds shown are {bounds_words(found.method)} ones."
    if not fitted.data.failed:
        return
    used = heuristic_of(fitted.data, settings)
    if settings.heuristic not in (None, used):
        yield f"The points are {HEURISTICS[used].label}'s. {unsuited(settings.heuristic or used, used)}"
    frame = positions(fitted.data, used, settings.ties, MAX_POINTS)
    off_paper = np.isin(rescaled(frame["probability"].to_numpy(), fitted), (0, 1))
    if fitted.method != "mpp" and (lost := frame["weight"][off_paper].sum()):
        yield f"The paper cannot show {counted(lost, 'point')} at 0% or 100%. The fit still counts every failure."
    if fitted.method != WEIBAYES:
        yield from bend_cautions(fitted, analysis)


def unsuited(heuristic: str, usual: str) -> str:
    """Why a heuristic cannot place failures for which that one is usual."""
    need = "every failure's age, and no right truncation" if usual == "turnbull" else "every unit watched from new"
    return f"{HEURISTICS[heuristic].label} positions need {need}."


def bend_cautions(fitted: Fit, analysis: Analysis) -> Iterator[str]:
    if fitted.distribution == "exponential":
        if "offset" not in fitted.params and (kind := ageing_of(BoundedFit(fitted), analysis)) in ("wear-out", "early"):
            yield f"The exponential supposes a constant failure rate, but {_CLAIMS[kind]}. Use the Weibull."
        return
    try:
        bend = bend_of(fit(fitted.data, fitted.distribution, offset="offset" in fitted.params))
    except NotEstimable:
        return
    if bend:
        data = fitted.data
        rounded = not data.has_intervals and data.failures > _HEAVY_TIES * risk_table(data).failures[0].size
        yield _BENDS[bend.kind].format(p_value(bend.p_value)) + _ROUNDED * rounded


def extrapolation(fitted: Fit, analysis: Analysis) -> str:
    """A caution if the B-life of interest lies past every unit."""
    fraction, oldest = analysis.settings.b_life, fitted.data.age.max()
    if not fitted.quantile(fraction) > oldest:
        return ""
    return f"{b_life(fraction)} is an extrapolation: the oldest unit reached {life_words(oldest, analysis.unit)}."
