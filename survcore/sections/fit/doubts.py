"""What stands beside a headline for the doubts about a fit: the other figure, and one click to act."""

from collections.abc import Collection, Iterable, Mapping

from survcore.analysis import Analysis
from survcore.basics.wording import b_life, number
from survcore.cautions import Caution, Weight
from survcore.parametric import Fit
from survcore.parametric.rounding import EXACT, ROUNDINGS
from survcore.results.assumed_shape import shape_rejection
from survcore.results.data_checks import timing_changes
from survcore.results.fit_cautions import (
    ONE_CONDITION,
    OTHER_MODEL,
    PERIOD_ENDS,
    POINTS_BEND,
    POOLED_STRESS,
    RIVAL_CODES,
    ROUNDED_AGES,
    SHAPE_REJECTED,
    STAND_IN_AGE,
    model_words,
    timing_alternative,
)
from survcore.results.model_check import adopting, rival, suggestion
from survcore.sections.fit.fit_words import fitted_life_words
from survcore.sections.phrases import group_words
from survcore.sections.pooled_stresses import TO_STRESS
from survcore.sections.section import Action, Figure

_BY_CODE = {
    STAND_IN_AGE: Action("Correct the ages", page="data"),
    POOLED_STRESS: TO_STRESS,
    ONE_CONDITION: TO_STRESS,
    POINTS_BEND: Action("Compare distributions", {"fit.view": "distributions"}, page="probability-plot"),
    "rate-not-constant": Action("Use the Weibull", {"fit.distribution": "weibull"}),
}


def doubt_actions(analysis: Analysis, fits: Collection[Fit], cautions: Iterable[Caution]) -> list[Action]:
    """The buttons for the decisive ones among these cautions, which come from `fit_cautions` on these fits."""
    codes = {caution.code for caution in cautions if caution.weight == Weight.DECISIVE}
    actions = [action for code, action in _BY_CODE.items() if code in codes]
    if codes & {PERIOD_ENDS, ROUNDED_AGES}:
        actions += _timing_actions(analysis, fits)
    if SHAPE_REJECTED in codes:
        shapes = {rejection.shape for fit in fits if (rejection := shape_rejection(fit, analysis))}
        if len(shapes) == 1:  # one setting serves every group
            actions += [Action(f"Assume a shape of {number(shape)}", {"fit.assumed_shape": shape}) for shape in shapes]
    if OTHER_MODEL in codes:
        actions += _switches([suggestion(fit, analysis) for fit in fits])
    if codes & RIVAL_CODES:
        actions += _switches([close.fit for fit in fits if (close := rival(fit, analysis))])
    return actions


def _switches(others: Iterable[Fit | None]) -> list[Action]:
    """One button for each model among these fits."""
    changes = {model_words(other): adopting(other) for other in others if other}
    return [Action(f"Fit {words}", change) for words, change in changes.items()]


def compared_lives(fits: Mapping[str, Fit], analysis: Analysis) -> list[Figure]:
    """The B-life by the fit in use and by the suggested one, for the shortest-lived group that has a suggestion."""
    fraction = analysis.settings.b_life
    suggested = {name: better for name, fit in fits.items() if (better := suggestion(fit, analysis))}
    if not suggested:
        return []
    name = min(suggested, key=lambda name: suggested[name].quantile(fraction))
    label = b_life(fraction) + (f" of {group_words(analysis, name)}" if len(analysis.groups) > 1 else "")
    return [
        Figure(f"{label}, {model_words(fit)}", fitted_life_words(fit.quantile(fraction), analysis.unit))
        for fit in (fits[name], suggested[name])
    ]


def _timing_actions(analysis: Analysis, fits: Collection[Fit]) -> list[Action]:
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
