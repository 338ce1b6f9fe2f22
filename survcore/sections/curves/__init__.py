"""The sections of the Survival curves page, and which of them it shows."""

from survcore.analysis import Analysis
from survcore.analysis.settings.curves import COMPARISONS
from survcore.basics.choices import Option
from survcore.nonparametric import needs_turnbull
from survcore.results.curves import entered_late
from survcore.sections.curves.estimators import estimators_compared
from survcore.sections.curves.failure_rate import failure_rate
from survcore.sections.curves.group_comparison import group_comparison
from survcore.sections.curves.late_entry import late_entry
from survcore.sections.curves.observed_curves import survival_curves
from survcore.sections.section import Part

PARTS = (survival_curves, group_comparison, late_entry, failure_rate, estimators_compared)

_OPENING = {"groups": survival_curves, "estimators": estimators_compared, "late-entry": late_entry}


def comparisons(analysis: Analysis) -> dict[str, Option]:
    """What the page can compare on these data."""
    offered = {
        "groups": True,
        "estimators": not needs_turnbull(analysis.shown) and analysis.settings.curves.view != "failure-rate",
        "late-entry": entered_late(analysis.shown),
    }
    options = {name: option for name, option in COMPARISONS.items() if offered[name]}
    return options if len(analysis.groups) > 1 else options | {"groups": Option("One curve", "The estimator chosen.")}


def page_parts(analysis: Analysis) -> list[Part]:
    """The sections that the page shows, in order."""
    settings = analysis.settings.curves
    if settings.view == "failure-rate":
        return [failure_rate]
    opening = _OPENING[settings.compare if settings.compare in comparisons(analysis) else "groups"]
    return [opening, group_comparison] if opening is survival_curves else [opening]
