"""Is the requirement met?"""

import math
from collections.abc import Iterator
from functools import partial
from typing import Literal

import pandas as pd

from survcore.analysis import Analysis
from survcore.basics.estimate import Estimate, without_bounds
from survcore.basics.wording import b_life, listed, number, number_beside, percent
from survcore.cautions import Caution, Weight, with_codes
from survcore.charts.axes import age_title
from survcore.charts.decisions import NO_BOUNDS, OUTCOMES, Range, life_axis, ranges, ranges_key, reliability_axis
from survcore.charts.marks import Rule
from survcore.charts.plot import shortened
from survcore.decisions import Requirement, Verdict
from survcore.decisions.requirement import JUDGING_CODES, MET, NOT_MET, NOT_SHOWN, required_estimate
from survcore.results.answers.group_fits import GroupFit, fit_groups, requirement_of
from survcore.results.answers.verdicts import GroupVerdict, judge_groups, overall_outcome
from survcore.sections.answers.answer_words import (
    FIRST_LOOK,
    actions_for,
    any_group_words,
    backing_words,
    beyond_words,
    confidence_words,
    curve_cautions,
    fit_words,
    group_cautions,
    proviso,
    rival_labels,
    scope_cautions,
    scope_words,
    under_group_names,
    verdict_curve_words,
)
from survcore.sections.fit.fit_words import fitted_life_words
from survcore.sections.many_groups import MAX_DETAILED_GROUPS
from survcore.sections.phrases import at_age, capitalized, group_in_sentence, group_words, life_words
from survcore.sections.section import Chart, Figure, Section, Table, part

TITLE = "Is the requirement met?"
_FOR = {NOT_MET: "not met by", NOT_SHOWN: "not shown either way for", MET: "met by"}
_TONES: dict[str, Literal["good", "bad", "open"]] = {MET: "good", NOT_MET: "bad", NOT_SHOWN: "open"}


def _preview(analysis: Analysis) -> Section | None:
    """The estimates alone, with no verdict, while the bounds are worked out and the model is checked."""
    requirement, groups = requirement_of(analysis), fit_groups(analysis)
    fits = {_label(analysis, group, len(groups)): group.fit for group in groups if group.fit and not group.is_bound}
    if requirement is None or not fits:
        return None
    rows = [Range(label, without_bounds(required_estimate(fit, requirement)), NO_BOUNDS) for label, fit in fits.items()]
    asked = requirement_words(requirement, analysis.unit)
    sentence = f"The requirement is {asked}. The verdict follows once the bounds are worked out."
    chart = _chart(analysis, requirement, rows, "Dot: the estimate, which alone settles nothing.")
    return Section(FIRST_LOOK, sentence, charts=[chart])


@part("requirement", TITLE, usual=True, preview=_preview)
def requirement_verdict(analysis: Analysis) -> Section | None:
    if (requirement := requirement_of(analysis)) is None:
        return None
    verdicts = judge_groups(analysis, requirement)
    alone, groups = len(verdicts) == 1, [each.group for each in verdicts]
    caption = (
        f"{ranges_key(requirement.confidence)} The requirement is met if the whole bar lies right of the line. "
        "One-sided bounds are for a promise; the two-sided ones elsewhere give a range."
    )
    doubts = {each.group.name: list(_cautions(analysis, each, alone)) for each in verdicts}
    cautions = [*under_group_names(analysis, doubts), *scope_cautions(analysis)]
    fits = fit_words(analysis, ((each.group, each.verdict.bounds) for each in verdicts))
    return Section(
        TITLE,
        _sentence_for_one(analysis, verdicts[0]) if alone else _sentence_for_several(analysis, requirement, verdicts),
        _figures(verdicts[0], analysis.unit) if alone else (),
        [_chart(analysis, requirement, _rows(analysis, verdicts), caption)],
        () if alone else [_table(analysis, requirement, verdicts)],
        cautions,
        f"{fits}. {verdict_curve_words(groups)} {_rule_words(requirement.confidence)}",
        _TONES[overall_outcome(verdicts)],
        actions=actions_for(analysis, groups, cautions),
    )


def requirement_words(requirement: Requirement, unit: str) -> str:
    """As in "B10 at least 8,000 hours"."""
    if requirement.on_life:
        return f"{b_life(requirement.fraction)} at least {life_words(requirement.age, unit)}"
    return f"reliability at least {percent(requirement.target, 6)} at {at_age(requirement.age, unit)}"


def _figure_words(requirement: Requirement, figure: float, unit: str) -> str:
    """A B-life or a reliability, as the requirement was put, with enough digits to show which side of it it is on."""
    if figure == requirement.target:
        return life_words(figure, unit) if requirement.on_life else percent(figure, 6)
    if not math.isfinite(figure):
        return fitted_life_words(figure, unit)
    if requirement.on_life:
        return f"{number_beside(figure, requirement.age)} {unit}".strip()
    return number_beside(figure, requirement.target, percent)


def _quantity_words(requirement: Requirement, unit: str) -> str:
    """As in "B10", or "Reliability at 1,000 hours"."""
    return b_life(requirement.fraction) if requirement.on_life else f"Reliability at {at_age(requirement.age, unit)}"


def _rule_words(confidence: float) -> str:
    rule = "Met means that the lower bound reaches the requirement, and not met that the upper bound falls short."
    same = f", like an end of {percent(2 * confidence - 1, 4)} two-sided bounds" if confidence > 0.5 else ""
    return f"{rule} A requirement points one way, so each bound is one-sided at {percent(confidence, 4)}{same}."


def _sentence_for_one(analysis: Analysis, judged: GroupVerdict) -> str:
    """The verdict, and then the bound on which it rests."""
    is_extrapolated = judged.beyond or with_codes(group_cautions(analysis, judged.group), "beyond-tested-stress")
    opening = OUTCOMES[judged.verdict.outcome] + scope_words(analysis, judged.group)
    if judged.rests_on_shape:
        opening += f", {proviso(judged.group)}"
    elif is_extrapolated and judged.verdict.outcome != NOT_SHOWN:
        opening += ", by extrapolation"
    if judged.disputes:
        return f"{opening}. {_dispute_words(judged, analysis.unit)}"
    sentence = f"{opening}. {_evidence_sentence(judged, analysis.unit)}"
    if judged.life_beyond and not is_extrapolated:
        return (
            f"{sentence.removesuffix('.')}; {b_life(judged.verdict.requirement.fraction)} itself is an extrapolation."
        )
    return sentence


def _evidence_sentence(judged: GroupVerdict, unit: str) -> str:
    verdict, requirement = judged.verdict, judged.verdict.requirement
    text = partial(_figure_words, requirement, unit=unit)
    confidence, required = f"{percent(requirement.confidence, 4)} confidence", text(requirement.target)
    name = _quantity_words(requirement, unit).replace("Reliability", "reliability", 1)
    if verdict.outcome == NOT_MET:
        return f"With {confidence} {name} is at most {text(verdict.upper)}, against {required} required."
    if verdict.outcome == MET and judged.group.is_bound and not judged.rests_on_shape:
        return f"With {confidence} {name} is at least the {required} required, whatever the distribution."
    if verdict.lower == math.inf:
        return f"With {confidence} {name} is never reached by this model, against {required} required."
    if verdict.outcome == MET:
        return f"With {confidence} {name} is at least {text(verdict.lower)}, against {required} required."
    if not verdict.lower > 0:
        return f"No {name} can be claimed with {confidence}, against {required} required."
    claim = f"With {confidence} {name} is at least {text(verdict.lower)}"
    return f"{claim}{f' {proviso(judged.group)}' if judged.group.is_bound else ''}, short of the {required} required."


def _dispute_words(judged: GroupVerdict, unit: str) -> str:
    """As in "B10 at least 500 hours is met with one Weibull, but not met with two batches, which ..."."""
    verdict, rival, by_law = judged.disputes[0]
    asked = requirement_words(verdict.requirement, unit)
    own, other = (OUTCOMES[each.outcome].lower().removesuffix(" either way") for each in (judged.own, verdict))
    opening = f"{capitalized(asked)} is {own}"
    if by_law:
        estimate = _figure_words(verdict.requirement, verdict.estimate, unit)
        return f"{opening} by this model, but another that fits the test about as well gives {estimate}."
    if rival is None:
        return f"{opening} by the fit, but {other} by the observed curve, which the fit does not follow there."
    ours, theirs = rival_labels(judged.group, rival)
    return f"{opening} with {ours}, but {other} with {theirs}, {backing_words(rival)}."


def _sentence_for_several(analysis: Analysis, requirement: Requirement, verdicts: list[GroupVerdict]) -> str:
    """The groups under each verdict, the worst first, and then the requirement."""

    def name(each: GroupVerdict) -> str:
        condition = f" ({proviso(each.group)})" if each.rests_on_shape else ""
        return group_in_sentence(analysis, each.group.name) + condition

    clauses = []
    for outcome, opening in _FOR.items():
        holders = [each for each in sorted(verdicts, key=_worst_first) if each.verdict.outcome == outcome]
        if len(holders) == len(verdicts) and not any(each.rests_on_shape for each in verdicts):
            clauses.append(f"{opening} {any_group_words(analysis, 'every' if outcome == MET else 'any')}")
        elif holders:
            most = len(verdicts) if outcome == NOT_MET or len(verdicts) <= MAX_DETAILED_GROUPS else 3
            clauses.append(f"{opening} {listed(map(name, holders), most=most)}")
    asked = f"{requirement_words(requirement, analysis.unit)}, with {percent(requirement.confidence, 4)} confidence"
    return f"{capitalized('; '.join(clauses))}. The requirement is {asked}."


def _worst_first(judged: GroupVerdict) -> tuple[bool, float]:
    """A key to sort by. A group with no estimate comes last."""
    return math.isnan(judged.verdict.estimate), judged.verdict.estimate


def _cautions(analysis: Analysis, judged: GroupVerdict, alone: bool) -> Iterator[Caution]:
    if judged.disputes and not alone:  # for a lone group the sentence says so
        yield Caution(_dispute_words(judged, analysis.unit), "verdict-disputed", Weight.DECISIVE)
    if shapes := judged.shapes_against:
        text = f"The verdict would be another at a shape of {listed(map(number, shapes), last='or')}."
        yield Caution(text, "verdict-depends-on-shape", Weight.DECISIVE)
    yield from group_cautions(analysis, judged.group)
    yield from with_codes(judged.own.cautions, *JUDGING_CODES)
    if judged.beyond:
        yield Caution(f"The verdict is {beyond_words(judged.group, judged.beyond, analysis.unit)}.", "extrapolation")
    elif judged.life_beyond and alone:
        why = beyond_words(judged.group, judged.life_beyond, analysis.unit)
        yield Caution(f"{b_life(judged.verdict.requirement.fraction)} itself is {why}.", "extrapolation", Weight.NOTE)
    yield from curve_cautions(judged.group, analysis.unit)


def _figures(judged: GroupVerdict, unit: str) -> list[Figure]:
    verdict, requirement = judged.verdict, judged.verdict.requirement
    text, required = partial(_figure_words, requirement, unit=unit), percent(requirement.confidence, 4)
    claim = f"{required} one-sided lower bound" + (f", {proviso(judged.group)}" if judged.group.is_bound else "")
    reached = confidence_words(verdict.confidence)
    best = "best estimate; extrapolated" if judged.life_beyond else "best estimate"
    figures = [
        (verdict.estimate, Figure(_quantity_words(requirement, unit), text(verdict.estimate), best)),
        (verdict.lower, Figure("Can be claimed", text(verdict.lower), claim)),
        (verdict.confidence, Figure("Confidence reached", reached, f"{required} required")),
    ]
    if judged.group.is_bound and judged.nonparametric:
        free = judged.nonparametric.confidence
        figures.append((free, Figure("With no assumption", confidence_words(free), "confidence reached")))
    return [figure for value, figure in figures if not math.isnan(value)]


def _rows(analysis: Analysis, verdicts: list[GroupVerdict]) -> list[Range]:
    def row(label: str, verdict: Verdict) -> Range:
        return Range(label, Estimate(verdict.estimate, verdict.lower, verdict.upper), OUTCOMES[verdict.outcome])

    if len(verdicts) > 1:
        return [row(_label(analysis, each.group, len(verdicts)), each.verdict) for each in verdicts]
    group = verdicts[0].group
    rows = [row(_label(analysis, group, 1), verdicts[0].own)]
    rows += [
        row(f"With {rival_labels(group, rival)[1]}", verdict) for verdict, rival, _ in verdicts[0].disputes if rival
    ]
    free = verdicts[0].nonparametric
    if group.fit and free and not math.isnan(free.lower + free.upper):
        rows.append(row("Distribution-free", free))
    return rows


def _label(analysis: Analysis, group: GroupFit, groups: int) -> str:
    if groups > 1:
        return shortened(group_words(analysis, group.name), 28)
    if group.is_carried:
        return "In use"
    if group.is_bound:
        return f"Weibayes, shape {number(group.settings.assumed_shape)}"
    return shortened(group.fit.label, 28) if group.fit else "Distribution-free"


def _chart(analysis: Analysis, requirement: Requirement, rows: list[Range], caption: str) -> Chart:
    unit, target = analysis.unit, requirement.target
    name = _quantity_words(requirement, unit)
    x = life_axis(unit, name, rows, target) if requirement.on_life else reliability_axis(name, rows, target)
    line = Rule(x=target, label=f"Required: {_figure_words(requirement, target, unit)}")
    return Chart(f"{name} against the requirement", ranges(rows, x, line), caption)


def _table(analysis: Analysis, requirement: Requirement, verdicts: list[GroupVerdict]) -> Table:
    unit = analysis.unit if requirement.on_life else ""
    figures = [age_title(unit, name) for name in ("Estimate", "Can be claimed")]
    rows = [
        [
            group_words(analysis, each.group.name),
            OUTCOMES[each.verdict.outcome],
            each.verdict.estimate,
            each.verdict.lower,
            each.verdict.confidence,
            OUTCOMES[each.nonparametric.outcome] if each.nonparametric else "",
        ]
        for each in verdicts
    ]
    frame = pd.DataFrame(rows, columns=["Group", "Verdict", *figures, "Confidence reached", "Distribution-free"])
    formats = dict.fromkeys(figures, partial(_figure_words, requirement, unit=""))
    caption = "Each group is judged on its own, so the confidence holds for each and not for all at once."
    return Table("Verdict by group", frame, {**formats, "Confidence reached": confidence_words}, caption)
