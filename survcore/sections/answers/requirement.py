"""Is the requirement met, and if that is not shown, what test would show it?"""

import math
from collections.abc import Iterator
from functools import partial
from typing import Literal

import pandas as pd

from survcore.analysis import Analysis
from survcore.basics.estimate import Estimate, without_bounds
from survcore.basics.wording import b_life, counted, listed, number, percent
from survcore.cautions import Caution
from survcore.charts.axes import age_title
from survcore.charts.decisions import NO_BOUNDS, OUTCOMES, Range, life_axis, ranges, ranges_key, reliability_axis
from survcore.charts.marks import Rule
from survcore.charts.plot import shortened
from survcore.decisions import Requirement, Verdict
from survcore.decisions.estimates import soundest_bounds
from survcore.decisions.extrapolation import ages_watched
from survcore.decisions.requirement import MET, NOT_MET, NOT_SHOWN
from survcore.results.answers.group_fits import POOLED, GroupFit, answered_units, fit_groups, requirement_of
from survcore.results.answers.verdicts import (
    GroupVerdict,
    demonstration_of,
    judge_groups,
    outcome_within_periods,
    overall_outcome,
)
from survcore.results.fit_bounds import is_slow
from survcore.results.fit_data import has_returns
from survcore.sections.answers.wording import (
    FIRST_LOOK,
    confidence_words,
    curve_cautions,
    curve_words,
    fit_cautions,
    fit_words,
    groups_words,
    proviso,
    scope_cautions,
    under_group_names,
)
from survcore.sections.crowd import CROWD
from survcore.sections.extrapolation import extrapolation_words
from survcore.sections.phrases import at_age, group_words, life_words
from survcore.sections.section import Chart, Figure, Section, Table, part

TITLE, TEST_TITLE = "Is the requirement met?", "What test would show it?"
_FOR = {NOT_MET: "Not met by", NOT_SHOWN: "Not shown either way for", MET: "Met by"}
_TONES: dict[str, Literal["good", "bad", "open"]] = {MET: "good", NOT_MET: "bad", NOT_SHOWN: "open"}
_PASSING = "Chance of passing, by the present fit"
_TEST_METHOD = (
    "A success run: n units that all survive to age t show reliability R at age T with confidence C if "
    "n (t / T)^shape ≥ ln(1 − C) / ln R. A new test stands alone, with no credit for the data so far."
)


def _preview(analysis: Analysis) -> Section | None:
    """The estimates alone, with no verdict, while slow bounds are worked out."""
    requirement, groups = requirement_of(analysis), fit_groups(analysis)
    fits = {_label(analysis, group, len(groups)): group.fit for group in groups if group.fit and not group.is_bound}
    if requirement is None or not any(is_slow(fit, soundest_bounds(fit)) for fit in fits.values()):
        return None
    rows = []
    for label, fit in fits.items():
        estimate = fit.quantile(requirement.fraction) if requirement.on_life else fit.survival(requirement.age)
        rows.append(Range(label, without_bounds(estimate), NO_BOUNDS))
    asked = requirement_words(requirement, analysis.unit)
    sentence = f"The requirement is {asked}. The verdict follows once the bounds are worked out."
    chart = _chart(analysis, requirement, rows, "Dot: the estimate, which alone settles nothing.")
    return Section(FIRST_LOOK, sentence, charts=[chart])


@part("requirement", TITLE, usual=True, preview=_preview)
def requirement_verdict(analysis: Analysis) -> Section | None:
    if (requirement := requirement_of(analysis)) is None:
        return None
    verdicts, unit = judge_groups(analysis, requirement), analysis.unit
    alone = len(verdicts) == 1
    sentence = _sentence_for_one(verdicts[0], unit) if alone else _sentence_for_several(analysis, requirement, verdicts)
    if alone and len(analysis.all_groups) > 1:
        name = verdicts[0].group.name
        sentence += f" This is for {'the groups together' if name == POOLED else group_words(analysis, name)}."
    caption = (
        f"{ranges_key(requirement.confidence)} The requirement is met if the whole bar lies right of the line. "
        "One-sided bounds are for a promise; the two-sided ones elsewhere give a range."
    )
    doubts = {each.group.name: list(_cautions(analysis, each)) for each in verdicts}
    fits = fit_words((each.group, each.verdict.bounds) for each in verdicts)
    return Section(
        TITLE,
        sentence,
        _figures(verdicts[0], unit) if alone else (),
        [_chart(analysis, requirement, _rows(analysis, verdicts), caption)],
        () if alone else [_table(analysis, requirement, verdicts)],
        [*scope_cautions(analysis), *under_group_names(analysis, doubts)],
        f"{fits}. {curve_words(each.group for each in verdicts)} {_rule_words(requirement.confidence)}",
        _TONES[overall_outcome(verdicts)],
    )


def requirement_words(requirement: Requirement, unit: str) -> str:
    """As in "B10 at least 8,000 hours"."""
    if requirement.on_life:
        return f"{b_life(requirement.fraction)} at least {life_words(requirement.age, unit)}"
    return f"reliability at least {percent(requirement.target, 6)} at {at_age(requirement.age, unit)}"


def _figure_words(requirement: Requirement, figure: float, unit: str) -> str:
    """A B-life or a reliability, as the requirement was put."""
    return life_words(figure, unit) if requirement.on_life else percent(figure, 4)


def _quantity_words(requirement: Requirement, unit: str) -> str:
    """As in "B10", or "Reliability at 1,000 hours"."""
    return b_life(requirement.fraction) if requirement.on_life else f"Reliability at {at_age(requirement.age, unit)}"


def _rule_words(confidence: float) -> str:
    rule = "Met means that the lower bound reaches the requirement, and not met that the upper bound falls short."
    same = f", like an end of {percent(2 * confidence - 1, 4)} two-sided bounds" if confidence > 0.5 else ""
    return f"{rule} A requirement points one way, so each bound is one-sided at {percent(confidence, 4)}{same}."


def _sentence_for_one(judged: GroupVerdict, unit: str) -> str:
    verdict, requirement = judged.verdict, judged.verdict.requirement
    opening = OUTCOMES[verdict.outcome] + (f", {proviso(judged.group)}" if judged.rests_on_shape else "")
    asked = f"The requirement is {requirement_words(requirement, unit)}, with {percent(requirement.confidence, 4)}"
    sentence = f"{opening}. {asked} confidence. {_evidence(judged, unit)}"
    if judged.beyond:
        sentence += f" This is {extrapolation_words(judged.beyond, unit)}."
    if verdict.outcome != MET and not judged.group.is_bound and 0 < verdict.lower < math.inf:
        least = _figure_words(requirement, verdict.lower, unit)
        sentence += f" The figure to promise is the one-sided lower bound: at least {least}."
    return sentence


def _evidence(judged: GroupVerdict, unit: str) -> str:
    verdict, requirement = judged.verdict, judged.verdict.requirement
    estimate, lower, upper = (
        _figure_words(requirement, x, unit) for x in (verdict.estimate, verdict.lower, verdict.upper)
    )
    if verdict.outcome == MET:
        if judged.group.is_bound and judged.nonparametric and not judged.rests_on_shape:
            return "The data show that whatever the distribution."
        further = requirement.on_life and not judged.beyond and verdict.lower > ages_watched(judged.group.data)[1]
        return f"With that confidence, the data show at least {lower}{', by extrapolation' if further else ''}."
    if verdict.outcome == NOT_MET:
        return f"With that confidence, the data show at most {upper}."
    only = "only " if verdict.confidence >= 0.001 else ""
    reached = f"The data give {only}{confidence_words(verdict.confidence)} confidence in it"
    if judged.group.is_bound:
        return f"{reached}, {proviso(judged.group)}."
    reached = "" if math.isnan(verdict.confidence) else f"{reached}. "
    if math.isnan(verdict.estimate):
        return f"{reached}Too few units ran that long to tell."
    if verdict.estimate >= requirement.target:
        return f"{reached}The best estimate, {estimate}, would do, but the truth could be as low as {lower}."
    hope = f"the truth could be as high as {upper}" if math.isfinite(verdict.upper) else "the data set no upper limit"
    return f"{reached}The best estimate, {estimate}, falls short, but {hope}."


def _sentence_for_several(analysis: Analysis, requirement: Requirement, verdicts: list[GroupVerdict]) -> str:
    def name(each: GroupVerdict) -> str:
        return group_words(analysis, each.group.name) + (f" ({proviso(each.group)})" if each.rests_on_shape else "")

    parts = []
    for outcome, opening in _FOR.items():
        holders = [each for each in sorted(verdicts, key=_worst_first) if each.verdict.outcome == outcome]
        everyone = len(holders) == len(verdicts) and not any(each.rests_on_shape for each in verdicts)
        if holders:
            whole = "every group shown" if outcome == MET else "any group shown"
            most = len(verdicts) if outcome == NOT_MET or len(verdicts) <= CROWD else 3
            parts.append(f"{opening} {whole if everyone else listed(map(name, holders), most=most)}.")
            if everyone and outcome != MET and _worst_first(holders[0]) < _worst_first(holders[-1]) < math.inf:
                parts.append(f"The estimate is lowest for {name(holders[0])}.")
    if beyond := sum(each.beyond is not None for each in verdicts):
        parts.append(f"This is an extrapolation for {groups_words(beyond, len(verdicts))}.")
    asked = f"{requirement_words(requirement, analysis.unit)}, with {percent(requirement.confidence, 4)} confidence"
    return " ".join([f"The requirement is {asked}.", *parts])


def _worst_first(judged: GroupVerdict) -> float:
    """A key to sort by. A group with no estimate comes last."""
    return math.inf if math.isnan(judged.verdict.estimate) else judged.verdict.estimate


def _cautions(analysis: Analysis, judged: GroupVerdict) -> Iterator[Caution]:
    if outcome := outcome_within_periods(analysis, judged):
        yield Caution(
            "Each return is put at the end of its period. If it may have failed at any time within the period, the "
            f"verdict is “{OUTCOMES[outcome].lower()}”.",
            "verdict-depends-on-timing",
        )
    if shapes := judged.shapes_against:
        others = listed(map(number, shapes), last="or")
        yield Caution(f"The verdict would be another at a shape of {others}.", "verdict-depends-on-shape")
    if judged.nonparametric and judged.curve_contradicts:
        yield Caution(
            f"The distribution-free verdict is the opposite: {OUTCOMES[judged.nonparametric.outcome].lower()}. The "
            "distribution does not follow the data at this age, so do not sign off on this fit.",
            "curve-contradicts-verdict",
        )
    yield from fit_cautions(judged.group)
    yield from curve_cautions(judged.group, analysis.unit)


def _figures(judged: GroupVerdict, unit: str) -> list[Figure]:
    verdict, requirement = judged.verdict, judged.verdict.requirement
    text, required = partial(_figure_words, requirement, unit=unit), percent(requirement.confidence, 4)
    claim = f"{required} one-sided lower bound" + (f", {proviso(judged.group)}" if judged.group.is_bound else "")
    reached = confidence_words(verdict.confidence)
    figures = [
        (verdict.estimate, Figure(_quantity_words(requirement, unit), text(verdict.estimate), "best estimate")),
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

    rows = [row(_label(analysis, each.group, len(verdicts)), each.verdict) for each in verdicts]
    free = verdicts[0].nonparametric
    if len(verdicts) == 1 and verdicts[0].group.fit and free and not math.isnan(free.lower + free.upper):
        rows.append(row("Distribution-free", free))
    return rows


def _label(analysis: Analysis, group: GroupFit, groups: int) -> str:
    if groups > 1:
        return shortened(group_words(analysis, group.name), 28)
    if group.is_bound:
        return f"Weibayes, shape {number(group.settings.assumed_shape)}"
    return group.fit.label if group.fit else "Distribution-free"


def _chart(analysis: Analysis, requirement: Requirement, rows: list[Range], caption: str) -> Chart:
    unit, target = analysis.unit, requirement.target
    name = _quantity_words(requirement, unit)
    x = life_axis(unit, name, rows, target) if requirement.on_life else reliability_axis(name, rows, target)
    line = Rule(x=target, label=f"Required: {_figure_words(requirement, target, unit)}")
    return Chart(f"{name} against the requirement", ranges(rows, x, line), caption)


def _table(analysis: Analysis, requirement: Requirement, verdicts: list[GroupVerdict]) -> Table:
    unit = analysis.unit if requirement.on_life else ""
    figures = [age_title(unit, name) for name in ("Estimate", "Lower bound", "Upper bound")]
    rows = [
        [
            group_words(analysis, each.group.name),
            OUTCOMES[each.verdict.outcome],
            each.verdict.estimate,
            each.verdict.lower,
            each.verdict.upper,
            each.verdict.confidence,
            OUTCOMES[each.nonparametric.outcome] if each.nonparametric else "",
        ]
        for each in verdicts
    ]
    frame = pd.DataFrame(rows, columns=["Group", "Verdict", *figures, "Confidence reached", "Distribution-free"])
    formats = dict.fromkeys(figures, partial(number if requirement.on_life else percent, digits=4))
    caption = "Each group is judged on its own, so the confidence holds for each and not for all at once."
    return Table("Verdict by group", frame, {**formats, "Confidence reached": confidence_words}, caption)


@part("demonstration-test", TEST_TITLE, usual=True)
def demonstration(analysis: Analysis) -> Section | None:
    requirement, unit = requirement_of(analysis), analysis.unit
    if requirement is None or (tests := demonstration_of(analysis, requirement)) is None:
        return None
    shape = number(tests.shape.value)
    short, _, long, _ = (f"{counted(plan.units, 'unit')} to {at_age(plan.age, unit)}" for plan in tests.plans)
    run = "For each group left open, run" if len(answered_units(analysis)) > 1 else "Run"
    sentence = f"{run} {short} without a failure. If the Weibull shape is {shape}, running {long} will do."
    if tests.further:
        step = 10.0 ** (math.floor(math.log10(tests.further)) - 2)
        more = life_words(math.ceil(tests.further / step - 1e-9) * step, unit)
        sentence += f" So will running the present {counted(analysis.shown.units, 'unit')} for {more} more."
    columns = [age_title(unit, "Run each unit to age"), "Units, none to fail"]
    frame, cautions = pd.DataFrame([(plan.age, plan.units) for plan in tests.plans], columns=columns), []
    if tests.chances:
        frame[_PASSING] = tests.chances
        cautions = list(_unlikely_to_pass(max(tests.chances)))
    timing = " with each return within its period" if tests.shape.origin == "fitted" and has_returns(analysis) else ""
    caption = f"At a shape of {shape}, as {tests.shape.origin}{timing}."
    table = Table("Tests that would show it", frame, {_PASSING: confidence_words}, caption, folded=True)
    return Section(TEST_TITLE, sentence, tables=[table], cautions=cautions, method=_TEST_METHOD)


def _unlikely_to_pass(best: float) -> Iterator[Caution]:
    if best < 0.5:
        odds = confidence_words(best) if best < 0.001 else f"at best {percent(best, 2)}"
        yield Caution(
            f"If the present fit is right, the chance that no unit fails in such a test is {odds}. A better design, "
            "or more field data, may serve better than a test.",
            "test-unlikely-to-pass",
        )
