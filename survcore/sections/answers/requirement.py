"""Is the requirement met?"""

import math
from functools import partial
from typing import Literal

import pandas as pd

from survcore.analysis import Analysis
from survcore.analysis.settings.fit import WEIBAYES
from survcore.basics.wording import listed, number, percent
from survcore.charts.axes import age_title
from survcore.charts.decisions import NO_BOUNDS, OUTCOMES, Range, life_axis, ranges, ranges_key, reliability_axis
from survcore.charts.marks import Rule
from survcore.charts.plot import shortened
from survcore.decisions import Requirement, Verdict
from survcore.decisions.estimates import Bounded, soundest_bounds
from survcore.decisions.requirement import MET, NOT_MET, NOT_SHOWN
from survcore.parametric import Fit
from survcore.sections.answers.basis import (
    POOLED,
    Basis,
    bases,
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
from survcore.sections.answers.waiting import is_awaited, mark_answered
from survcore.sections.crowd import CROWD
from survcore.sections.fit.bounded import is_slow
from survcore.sections.phrases import group_words
from survcore.sections.section import Chart, Figure, Section, Table, part

TITLE = "Is the requirement met?"
_FOR = {NOT_MET: "Not met by", NOT_SHOWN: "Not shown either way for", MET: "Met by"}


@part("requirement", TITLE, usual=True)
def requirement_verdict(analysis: Analysis) -> Section | None:
    if (requirement := requirement_of(analysis)) is None:
        return None
    found, unit = verdicts(analysis, requirement), analysis.unit
    mark_answered([each.basis for each in found], requirement)
    alone = len(found) == 1
    fits = fit_words((each.basis, each.verdict.bounds) for each in found)
    sentence = verdict_sentence(found[0], unit) if alone else _of_several(analysis, requirement, found)
    if alone and len(analysis.all_groups) > 1:
        sentence += f" This is for {group_words(analysis, found[0].basis.name).replace(POOLED, 'the groups together')}."
    return Section(
        TITLE,
        sentence,
        _figures(found[0], unit) if alone else (),
        [_chart(analysis, requirement, _rows(analysis, found), _caption(requirement))],
        () if alone else [_table(analysis, requirement, found)],
        scope_cautions(analysis)
        + named(analysis, {each.basis.name: list(verdict_cautions(analysis, each)) for each in found}),
        f"{fits}. {curve_words(each.basis for each in found)} {_one_sided(requirement.confidence)}",
        _tone(analysis, found),
    )


def requirement_so_far(analysis: Analysis) -> Section | None:
    requirement, found = requirement_of(analysis), bases(analysis)
    slow = [basis for basis in found if basis.fit and is_slow(basis.fit, soundest_bounds(basis.fit))]
    if requirement is None or not is_awaited(slow, requirement):
        return None
    rows = [
        Range(_label(analysis, basis, len(found)), Bounded(_estimate(basis.fit, requirement)), NO_BOUNDS)
        for basis in found
        if basis.fit and not basis.assumed
    ]
    asked = requirement_words(requirement, analysis.unit)
    sentence = f"The requirement is {asked}. The verdict follows once the bounds are worked out."
    chart = _chart(analysis, requirement, rows, "Dot: the estimate, which alone settles nothing.")
    return Section("A first look", sentence, charts=[chart])


def _estimate(fit: Fit, requirement: Requirement) -> float:
    return fit.quantile(requirement.fraction) if requirement.on_life else fit.survival(requirement.age)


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
        holders = [each for each in sorted(found, key=_standing) if each.verdict.outcome == outcome]
        everyone = len(holders) == len(found) and not any(each.rests_on_shape for each in found)
        if holders:
            whole = "every group shown" if outcome == MET else "any group shown"
            most = len(found) if outcome == NOT_MET or len(found) <= CROWD else 3
            parts.append(f"{opening} {whole if everyone else listed(map(name, holders), most=most)}.")
            if everyone and outcome != MET and _standing(holders[0]) < _standing(holders[-1]) < math.inf:
                parts.append(f"The estimate is lowest for {name(holders[0])}.")
    if beyond := sum(bool(each.beyond(analysis.unit)) for each in found):
        parts.append(f"This is an extrapolation for {groups_words(beyond, len(found))}.")
    asked = f"{requirement_words(requirement, analysis.unit)}, with {percent(requirement.confidence, 4)} confidence"
    return " ".join([f"The requirement is {asked}.", *parts])


def _standing(judged: Judged) -> float:
    """For putting the worst first. A group with no estimate comes last."""
    return math.inf if math.isnan(judged.verdict.estimate) else judged.verdict.estimate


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
    rows = [_range(_label(analysis, each.basis, len(found)), each.verdict) for each in found]
    free = found[0].free
    if len(found) == 1 and found[0].basis.fit and free and not math.isnan(free.lower + free.upper):
        rows.append(_range("Distribution-free", free))
    return rows


def _label(analysis: Analysis, basis: Basis, groups: int) -> str:
    if groups > 1:
        return shortened(group_words(analysis, basis.name), 28)
    if basis.assumed:
        return f"Weibayes, shape {number(basis.settings.assumed_shape)}"
    return basis.fit.model.distribution.label if basis.fit else "Distribution-free"


def _caption(requirement: Requirement) -> str:
    return (
        f"{ranges_key(requirement.confidence)} The requirement is met if the whole bar lies right of the line. "
        "One-sided bounds are for a promise; the two-sided ones elsewhere give a range."
    )


def _chart(analysis: Analysis, requirement: Requirement, rows: list[Range], caption: str) -> Chart:
    unit, target = analysis.unit, requirement.target
    name = quantity_words(requirement, unit)
    x = life_axis(unit, name, rows, target) if requirement.on_life else reliability_axis(name, rows, target)
    line = Rule(x=target, label=f"Required: {figure_words(requirement, target, unit)}")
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
