"""Is the requirement met?"""

import math
from functools import partial
from typing import Literal

import pandas as pd

from survcore.analysis import Analysis
from survcore.analysis.settings.fit import WEIBAYES
from survcore.basics.wording import listed, number, percent
from survcore.charts.axes import age_title
from survcore.charts.decisions import OUTCOMES, Range, life_axis, ranges, reliability_axis
from survcore.charts.marks import Rule
from survcore.charts.plot import shortened
from survcore.decisions import Requirement, Verdict
from survcore.decisions.estimates import Bounded
from survcore.decisions.requirement import MET, NOT_MET, NOT_SHOWN
from survcore.sections.answers.basis import (
    POOLED,
    curve_words,
    fit_words,
    groups_words,
    named,
    requirement_of,
    requirement_words,
    scope_cautions,
)
from survcore.sections.answers.verdicts import (
    Judged,
    figure_words,
    quantity_words,
    reached_words,
    verdict_cautions,
    verdict_sentence,
    verdicts,
)
from survcore.sections.phrases import group_words
from survcore.sections.section import Chart, Figure, Section, Table, part

TITLE = "Is the requirement met?"
_FOR = {NOT_MET: "Not met by", NOT_SHOWN: "Not shown either way for", MET: "Met by"}


@part("requirement", TITLE, usual=True)
def requirement_verdict(analysis: Analysis) -> Section | None:
    if (requirement := requirement_of(analysis)) is None:
        return None
    found, unit = verdicts(analysis, requirement), analysis.unit
    alone = len(found) == 1
    fits = fit_words((each.basis, each.verdict.bounds) for each in found)
    sentence = verdict_sentence(found[0], unit) if alone else _of_several(analysis, requirement, found)
    if alone and len(analysis.all_groups) > 1:
        sentence += f" This is for {group_words(analysis, found[0].basis.name).replace(POOLED, 'the groups together')}."
    return Section(
        TITLE,
        sentence,
        _figures(found[0], unit) if alone else (),
        [_chart(analysis, requirement, found)],
        () if alone else [_table(analysis, requirement, found)],
        scope_cautions(analysis)
        + named(analysis, {each.basis.name: list(verdict_cautions(analysis, each)) for each in found}),
        f"{fits}. {curve_words(each.basis for each in found)} {_one_sided(requirement.confidence)}",
        _tone(analysis, found),
    )


def _one_sided(confidence: float) -> str:
    rule = "Met means that the lower bound reaches the requirement, and not met that the upper bound falls short."
    same = f", like an end of {percent(2 * confidence - 1, 4)} two-sided bounds" if confidence > 0.5 else ""
    return f"{rule} A requirement points one way, so each bound is one-sided at {percent(confidence, 4)}{same}."


def _tone(analysis: Analysis, found: list[Judged]) -> Literal["good", "bad", "open"]:
    """A verdict that hangs on a shape which nobody chose is left open."""
    chosen = analysis.settings.fit.method == WEIBAYES
    outcomes = {NOT_SHOWN if not chosen and each.shapes_against() else each.verdict.outcome for each in found}
    return "bad" if NOT_MET in outcomes else "open" if NOT_SHOWN in outcomes else "good"


def _of_several(analysis: Analysis, requirement: Requirement, found: list[Judged]) -> str:
    def name(each: Judged) -> str:
        return group_words(analysis, each.basis.name) + (f" ({each.basis.proviso})" if each.rests_on_shape else "")

    parts = []
    for outcome, opening in _FOR.items():
        holders = [each for each in found if each.verdict.outcome == outcome]
        everyone = len(holders) == len(found) and not any(each.rests_on_shape for each in found)
        if holders:
            whole = "every group shown" if outcome == MET else "any group shown"
            parts.append(
                f"{opening} {whole if everyone else listed(map(name, holders), most=4 if len(found) <= 4 else 3)}."
            )
    if beyond := sum(bool(each.beyond(analysis.unit)) for each in found):
        parts.append(f"This is an extrapolation for {groups_words(beyond, len(found))}.")
    asked = f"{requirement_words(requirement, analysis.unit)}, with {percent(requirement.confidence, 4)} confidence"
    return " ".join([f"The requirement is {asked}.", *parts])


def _figures(judged: Judged, unit: str) -> list[Figure]:
    verdict, requirement = judged.verdict, judged.verdict.requirement
    text, required = partial(figure_words, requirement, unit=unit), percent(requirement.confidence, 4)
    proviso = f", {judged.basis.proviso}" if judged.basis.assumed else ""
    figures = [
        (verdict.estimate, Figure(quantity_words(requirement, unit), text(verdict.estimate), "best estimate")),
        (verdict.lower, Figure("Can be claimed", text(verdict.lower), f"{required} one-sided lower bound{proviso}")),
        (verdict.confidence, Figure("Confidence reached", reached_words(verdict.confidence), f"{required} required")),
    ]
    if judged.basis.assumed and judged.free:
        reached = judged.free.confidence
        figures.append((reached, Figure("With no assumption", reached_words(reached), "confidence reached")))
    return [figure for value, figure in figures if not math.isnan(value)]


def _range(label: str, verdict: Verdict) -> Range:
    return Range(label, Bounded(verdict.estimate, verdict.lower, verdict.upper), OUTCOMES[verdict.outcome])


def _rows(analysis: Analysis, found: list[Judged]) -> list[Range]:
    if len(found) > 1:
        return [_range(shortened(group_words(analysis, each.basis.name), 28), each.verdict) for each in found]
    basis, verdict, free = found[0].basis, found[0].verdict, found[0].free
    rows = [_range("Distribution-free", free)] if free and not math.isnan(free.lower + free.upper) else []
    if basis.fit is None:
        return [_range("Distribution-free", verdict)]
    label = basis.fit.model.distribution.label
    return [
        _range(f"Weibayes, shape {number(basis.settings.assumed_shape)}" if basis.assumed else label, verdict),
        *rows,
    ]


def _chart(analysis: Analysis, requirement: Requirement, found: list[Judged]) -> Chart:
    rows, unit, target = _rows(analysis, found), analysis.unit, requirement.target
    name = quantity_words(requirement, unit)
    x = life_axis(unit, name, rows, target) if requirement.on_life else reliability_axis(name, rows, target)
    line = Rule(x=target, label=f"Required: {figure_words(requirement, target, unit)}")
    caption = (
        f"Dot: the estimate. Bar: between the {percent(requirement.confidence, 4)} one-sided bounds. "
        "The requirement is met if the whole bar lies right of the line."
    )
    return Chart(f"{name} against the requirement", ranges(rows, x, line), caption)


def _table(analysis: Analysis, requirement: Requirement, found: list[Judged]) -> Table:
    unit = analysis.unit if requirement.on_life else ""
    figures = [age_title(unit, name) for name in ("Estimate", "Lower bound", "Upper bound")]
    rows = [
        [
            group_words(analysis, each.basis.name),
            OUTCOMES[each.verdict.outcome],
            each.verdict.estimate,
            each.verdict.lower,
            each.verdict.upper,
            each.verdict.confidence,
            OUTCOMES[each.free.outcome] if each.free else "",
        ]
        for each in found
    ]
    frame = pd.DataFrame(rows, columns=["Group", "Verdict", *figures, "Confidence reached", "Distribution-free"])
    formats = dict.fromkeys(figures, partial(number if requirement.on_life else percent, digits=4))
    caption = "Each group is judged on its own, so the confidence holds for each and not for all at once."
    return Table("Verdict by group", frame, {**formats, "Confidence reached": reached_words}, caption)
