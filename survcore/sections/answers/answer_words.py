"""Phrases and cautions that the sections of the Answers page share."""

import math
from collections.abc import Iterable, Iterator, Mapping

from survcore.analysis import Analysis
from survcore.basics.wording import counted, listed, number, percent
from survcore.cautions import Caution, Weight, with_codes
from survcore.decisions.estimates import soundest_bounds
from survcore.decisions.extrapolation import BEFORE_DATA, PAST_DATA, Extrapolation, ages_watched
from survcore.nonparametric import Curve
from survcore.nonparametric.curve_cautions import RISK_SET_CODES, bounds_cautions
from survcore.nonparametric.estimator_table import ESTIMATORS
from survcore.results.answers.group_fits import POOLED, GroupFit, answered_units
from survcore.results.answers.rival_fits import RivalFit
from survcore.results.fit_cautions import PERIOD_ENDS, RIVAL_CODES, ROUNDED_AGES, fit_cautions, model_words
from survcore.results.stress import is_accelerated, stress_model
from survcore.sections.extrapolation import extrapolation_words
from survcore.sections.fit.doubts import doubt_actions
from survcore.sections.fit.fit_words import bounds_words, for_their_groups, method_words
from survcore.sections.phrases import BETA_PRODUCT, at_age, by_name, group_in_sentence
from survcore.sections.pooled_stresses import TO_STRESS
from survcore.sections.section import Action
from survcore.sections.stress import stress_cautions, use_words
from survcore.sections.stress.stress_words import model_words as stress_model_words

FIRST_LOOK = "A first look"


def proviso(group: GroupFit) -> str:
    """The condition on an answer that rests on an assumed shape."""
    return f"if the Weibull shape is {number(group.settings.assumed_shape)}"


def groups_words(some: int, every: int) -> str:
    return "every group" if some == every else f"{some} of the {every} groups"


def confidence_words(confidence: float) -> str:
    """A confidence reached, rounded down so that one just short of that required never reads as reaching it."""
    if confidence < 0.001 or confidence > 0.999:
        return "under 0.1%" if confidence < 0.5 else "over 99.9%"
    return percent(math.floor(1000 * confidence + 1e-9) / 1000) if confidence > 0 else percent(confidence)


def fit_words(analysis: Analysis, methods: Iterable[tuple[GroupFit, str]]) -> str:
    """As in "Weibull by maximum likelihood, with calibrated bounds", for each group and its kind of bounds."""
    if is_accelerated(analysis):
        (_, kind), *_ = methods
        model = stress_model_words(stress_model(analysis))
        return f"{model}, by maximum likelihood, at {use_words(analysis)}, with {bounds_words(kind)} bounds"
    lines = {
        group.name: f"{method_words(group.fit, group.settings)}, with {bounds_words(kind)} bounds"
        for group, kind in methods
        if group.fit
    }
    return "; ".join(for_their_groups(lines, analysis)) or "No distribution could be fitted"


def curve_words(methods: Iterable[tuple[Curve, str]]) -> str:
    """A sentence on the distribution-free figures, from each curve and its kind of bounds. Empty without any."""
    kinds = {f"{ESTIMATORS[curve.estimator].label} with {kind} bounds": kind for curve, kind in methods}
    gloss = f" {BETA_PRODUCT}" if "beta-product" in kinds.values() else ""
    return f"Distribution-free: {listed(kinds)}.{gloss}" if kinds else ""


def verdict_curve_words(groups: Iterable[GroupFit]) -> str:
    """`curve_words` for the bounds by which a curve is judged."""
    return curve_words((curve, soundest_bounds(curve)) for group in groups if (curve := group.curve))


def beyond_words(group: GroupFit, beyond: Extrapolation, unit: str) -> str:
    """As `extrapolation_words`, but saying so where the ages are those of a test carried to the use conditions."""
    is_carried_age = group.is_carried and beyond.reason in (PAST_DATA, BEFORE_DATA)
    carried = ", as carried from the test to these conditions" if is_carried_age else ""
    return extrapolation_words(beyond, unit) + carried


def scope_words(analysis: Analysis, group: GroupFit) -> str:
    """As in " for Plant 2", where an answer is for one group of the file's several, or for all together."""
    if group.is_carried:
        return f" at {use_words(analysis)}"
    if len(analysis.all_groups) == 1:
        return ""
    return " for the groups together" if group.name == POOLED else f" for {group_in_sentence(analysis, group.name)}"


def any_group_words(analysis: Analysis, quantifier: str = "any") -> str:
    """As in "any group", or "any group shown" if some are not."""
    return f"{quantifier} group" + (" shown" if len(analysis.groups) < len(analysis.all_groups) else "")


def backing_words(rival: RivalFit) -> str:
    """How well the data support a rival fit, as a clause."""
    return "which fits about as well" if rival.code in RIVAL_CODES else "as the data suggest"


def rival_labels(group: GroupFit, rival: RivalFit) -> tuple[str, str]:
    """What sets the group's own fit and its rival apart, as the ends of two labels."""
    if rival.code == PERIOD_ENDS:
        return "returns at their periods' ends", "returns within their periods"
    if rival.code == ROUNDED_AGES:
        return "ages as exact", "ages as intervals"
    assert group.fit is not None
    return model_words(group.fit), model_words(rival.fit)


def actions_for(analysis: Analysis, groups: Iterable[GroupFit], cautions: Iterable[Caution]) -> list[Action]:
    """One button for each decisive doubt that a change of the settings would remove."""
    if is_accelerated(analysis):
        return [TO_STRESS] if any(caution.weight == Weight.DECISIVE for caution in cautions) else []
    return doubt_actions(analysis, [group.fit for group in groups if group.fit], cautions)


def under_group_names(analysis: Analysis, cautions: Mapping[str, Iterable[Caution]]) -> list[Caution]:
    """The groups' cautions as one list."""
    return by_name(analysis, cautions, among=len(answered_units(analysis)))


def scope_cautions(analysis: Analysis) -> Iterator[Caution]:
    """The cautions that groups are left out, or taken as one."""
    if is_accelerated(analysis):
        return
    shown, every = len(analysis.groups), len(analysis.all_groups)
    if shown < every:
        yield Caution(f"This covers {shown} of the {every:,} groups: only those shown.", "groups-left-out")
    if analysis.settings.answers.pooled and shown > 1:
        yield Caution(f"The {shown} groups are taken as one, which can hide a weak group.", "groups-pooled")


def no_fit_cautions(group: GroupFit) -> Iterator[Caution]:
    """Why the group has no fit, or not the one asked for."""
    if group.refusal:
        yield Caution(group.refusal, "no-fit")
    elif group.stands_in and group.data.failed:
        failures = counted(group.data.failed, "failure")
        yield Caution(f"No shape can be estimated from {failures} here, so Weibayes stands in.", "weibayes-stands-in")


def group_cautions(analysis: Analysis, group: GroupFit) -> list[Caution]:
    """Every doubt about the group's fit."""
    if group.fit is None:
        return list(no_fit_cautions(group))
    if group.is_carried:
        return stress_cautions(analysis)
    return [*no_fit_cautions(group), *fit_cautions(group.fit, analysis)]


def curve_cautions(group: GroupFit, unit: str) -> Iterator[Caution]:
    """Doubts about the distribution-free figures: late entry, few units at risk, and overlapping intervals."""
    if (curve := group.curve) is None:
        return
    if (first := ages_watched(group.data)[0]) > 0:
        yield Caution(
            f"The distribution-free figures hold for units that reached {at_age(first, unit)}, when watching began.",
            "conditional-on-first-entry",
            Weight.NOTE,
        )
    if with_codes(curve.cautions, *RISK_SET_CODES):
        yield Caution(
            "Few units or none were at risk at some ages, so the distribution-free figures are not to be relied on.",
            "unreliable-curve",
        )
    yield from bounds_cautions(curve.steps, soundest_bounds(curve))
