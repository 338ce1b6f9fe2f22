"""What stands beside a headline for the doubts about a fit: the other figure, and one click to act."""

from collections.abc import Iterable

from survcore.analysis import Analysis
from survcore.cautions import Caution
from survcore.parametric import Fit
from survcore.parametric.rounding import EXACT, ROUNDINGS
from survcore.results.data_checks import timing_changes
from survcore.results.fit_cautions import (
    PERIOD_ENDS,
    POINTS_BEND,
    POOLED_STRESS,
    ROUNDED_AGES,
    STAND_IN_AGE,
    timing_alternative,
)
from survcore.sections.section import Action

_BY_CODE = {
    STAND_IN_AGE: Action("Correct the ages", page="data"),
    POOLED_STRESS: Action("Go to the Stress page", page="stress"),
    POINTS_BEND: Action("Compare distributions", {"fit.view": "distributions"}, page="probability-plot"),
    "rate-not-constant": Action("Use the Weibull", {"fit.distribution": "weibull"}),
}


def doubt_actions(analysis: Analysis, fits: Iterable[Fit], cautions: Iterable[Caution]) -> list[Action]:
    """The buttons for these cautions, which come from `fit_cautions` on these fits."""
    codes = {caution.code for caution in cautions}
    actions = [action for code, action in _BY_CODE.items() if code in codes]
    if codes & {PERIOD_ENDS, ROUNDED_AGES}:
        actions += _timing_actions(analysis, fits)
    return actions


def _timing_actions(analysis: Analysis, fits: Iterable[Fit]) -> list[Action]:
    needed = timing_changes(analysis)
    changes = {f"fit.{name}": value for name, value in needed.items()}
    for fit in fits:
        if alternative := timing_alternative(fit, analysis):
            changes |= alternative.changes
    if "rounding" not in needed:
        return [Action("Fit returns within their periods", changes)]
    rounding = ROUNDINGS[str(needed["rounding"])]
    return [
        Action("Fit them as intervals", changes, help=f"{rounding.label}. {rounding.help}"),
        Action("The ages are exact", {"fit.rounding": EXACT}),
    ]
