"""Phrases and cautions that the sections of the Answers page share."""

import math
from collections.abc import Iterable, Iterator, Mapping

from survcore.analysis import Analysis
from survcore.basics.wording import counted, listed, number, percent
from survcore.cautions import Caution, Weight, with_codes
from survcore.decisions.estimates import soundest_bounds
from survcore.decisions.extrapolation import ages_watched
from survcore.nonparametric.catalogue import ESTIMATORS
from survcore.nonparametric.curve import steps_of
from survcore.nonparametric.curve_cautions import RISK_SET_CODES, bounds_cautions
from survcore.results.answers.group_fits import GroupFit, answered_units
from survcore.sections.fit.wording import bounds_words, method_words
from survcore.sections.phrases import BETA_PRODUCT, at_age, by_name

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


def fit_words(methods: Iterable[tuple[GroupFit, str]]) -> str:
    """As in "Weibull by maximum likelihood, with calibrated bounds", for each group and its kind of bounds."""
    lines = [
        f"{method_words(group.fit, group.settings)}, with {bounds_words(kind)} bounds"
        for group, kind in methods
        if group.fit
    ]
    return "; ".join(dict.fromkeys(lines)) or "No distribution could be fitted"


def curve_words(groups: Iterable[GroupFit]) -> str:
    """A sentence on the method of the distribution-free figures, or nothing if there are none."""
    curves = [curve for group in groups if (curve := group.curve)]
    if not curves:
        return ""
    kinds = dict.fromkeys(f"{ESTIMATORS[each.estimator].label} with {soundest_bounds(each)} bounds" for each in curves)
    gloss = f" {BETA_PRODUCT}" if any(soundest_bounds(each) == "beta-product" for each in curves) else ""
    return f"Distribution-free: {listed(kinds)}.{gloss}"


def under_group_names(analysis: Analysis, cautions: Mapping[str, Iterable[Caution]]) -> list[Caution]:
    """The groups' cautions as one list."""
    return by_name(analysis, cautions, among=len(answered_units(analysis)))


def scope_cautions(analysis: Analysis) -> Iterator[Caution]:
    """Groups that are left out, or taken as one."""
    shown, every = len(analysis.groups), len(analysis.all_groups)
    if shown < every:
        yield Caution(f"This covers {shown} of the {every:,} groups: only those shown.", "groups-left-out")
    if analysis.settings.answers.pooled and shown > 1:
        yield Caution(f"The {shown} groups are taken as one, which can hide a weak group.", "groups-pooled")


def refusal_cautions(group: GroupFit) -> Iterator[Caution]:
    """Why the group has no fit, or not the one asked for."""
    if group.refusal:
        yield Caution(group.refusal, "no-fit")
    elif group.stands_in and group.data.failed:
        failures = counted(group.data.failed, "failure")
        yield Caution(f"The fit asked for cannot be made from {failures}, so Weibayes stands in.", "weibayes-stands-in")


def fit_cautions(group: GroupFit) -> list[Caution]:
    """Every doubt about the group's fit."""
    return [*refusal_cautions(group), *(group.fit.cautions if group.fit else ())]


def curve_cautions(group: GroupFit, unit: str) -> Iterator[Caution]:
    """Late entry can make a curve speak for other units than a fit does, and overlapping intervals blur its bounds."""
    if (first := ages_watched(group.data)[0]) > 0:
        yield Caution(
            f"The distribution-free figures hold for units that reached {at_age(first, unit)}, when watching began.",
            "conditional-on-first-entry",
            Weight.NOTE,
        )
    if (curve := group.curve) is None:
        return
    if with_codes(curve.cautions, *RISK_SET_CODES):
        yield Caution(
            "Few units or none were at risk at some ages, so the distribution-free figures are not to be relied on.",
            "unreliable-curve",
        )
    yield from bounds_cautions(steps_of(curve), soundest_bounds(curve))
