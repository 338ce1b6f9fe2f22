"""The fits that an analyst could have defended in place of the one chosen."""

from dataclasses import replace

from survcore.analysis import Analysis
from survcore.decisions.alternatives import Choice, other_distributions, other_methods, other_shapes
from survcore.decisions.estimates import soundest_bounds
from survcore.errors import NotEstimable
from survcore.life_data import LifeData
from survcore.parametric import DISTRIBUTIONS, fit
from survcore.sections.answers.basis import Basis, confidence_of, groups_of
from survcore.sections.fit.bounded import BoundedFit
from survcore.sections.fit.fitted import fit_of
from survcore.sections.fit.meaning import ageing_of

FIRM = 0.95
"""The level at which one group's shape alone rules out a constant failure rate."""


def choices_of(analysis: Analysis, basis: Basis) -> tuple[list[Choice], list[str]]:
    """The user's own first. Also the distributions that the data rule out."""
    if basis.fit is None:
        return _plausible(analysis, basis.data)
    if basis.assumed:
        shapes = other_shapes(basis.data, basis.settings.assumed_shape, confidence_of(analysis))
        return [_marked(shapes.pop(basis.settings.assumed_shape)), *shapes.values()], []
    settings, own, level = basis.settings, basis.fit, analysis.level
    methods = list(other_methods(lambda name: fit_of(basis.data, replace(settings, method=name), level)))
    yours = replace(next(each for each in methods if each.fit.method == own.method), bounds=soundest_bounds(own))
    try:
        plausible, ruled_out = _plausible(analysis, basis.data)
    except NotEstimable:
        plausible, ruled_out = [], []
    others = [each for each in plausible if each.fit.distribution != own.distribution or "offset" in own.params]
    return [_marked(yours), *others, *(each for each in methods if each.label != yours.label)], ruled_out


def _marked(choice: Choice) -> Choice:
    return replace(choice, label=f"{choice.label} (yours)")


def _plausible(analysis: Analysis, data: LifeData) -> tuple[list[Choice], list[str]]:
    """AICc credits the exponential for its lone parameter, so can keep it where the shape is shown not to be 1."""
    plausible, ruled_out = other_distributions(data)
    rest = [each for each in plausible if each.fit.distribution != "exponential"]
    if 0 < len(rest) < len(plausible) and _rate_changes(analysis, data):
        return rest, [*ruled_out, DISTRIBUTIONS["exponential"].label]
    return plausible, ruled_out


def _rate_changes(analysis: Analysis, data: LifeData) -> bool:
    """Whether this group shows so firmly, or each of several groups shows the same trend."""
    trends = ({"wear-out"}, {"early"})
    if {_trend(analysis.with_settings(level=FIRM), data)} in trends:
        return True
    groups = groups_of(analysis).values()
    return len(groups) > 1 and {_trend(analysis, each) for each in groups} in trends


def _trend(analysis: Analysis, data: LifeData) -> str:
    try:
        return ageing_of(BoundedFit(fit(data, "weibull")), analysis)
    except NotEstimable:
        return "open"
