"""How long do they last? B-life, reliability, mission and mean life, fitted and distribution-free."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd

from survcore.analysis import Analysis
from survcore.basics.estimate import Estimate
from survcore.basics.progress import with_progress
from survcore.basics.wording import b_life, listed, number, percent
from survcore.cautions import Caution
from survcore.charts.axes import age_title
from survcore.decisions.extrapolation import BEFORE_DATA, PAST_DATA, TOO_RARE
from survcore.results.answers.calculator import (
    Answer,
    Answers,
    calculate,
    calculator_inputs,
    claims_by_shape,
    fitted_life,
)
from survcore.results.answers.group_fits import GroupFit, fit_groups, fit_together
from survcore.sections.answers.reliability_chart import fits_without_bounds, reliability_chart
from survcore.sections.answers.wording import (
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
from survcore.sections.phrases import TOO_FEW, at_age, bounds, group_words, life_words
from survcore.sections.section import Figure, Section, Table, part

TITLE = "How long do they last?"
_BEYOND = {PAST_DATA: "past the data", BEFORE_DATA: "before the data", TOO_RARE: "too rare to see"}
_HEADERS = "Fitted", "Lower bound", "Upper bound", "Distribution-free", "Its lower bound", "Its upper bound"


def _preview(analysis: Analysis) -> Section | None:
    return fits_without_bounds(analysis, fit_groups(analysis), "The figures follow once their bounds are worked out.")


@part("calculator", TITLE, usual=True, preview=_preview)
def calculator(analysis: Analysis) -> Section:
    groups = fit_groups(analysis)
    answers = {group.name: calculate(analysis, group) for group in with_progress(groups, "Working out the bounds")}
    if len(groups) == 1:
        (group,), (own,) = groups, answers.values()
        sentence = _sentence_for_one(analysis, group, own)
        figures = [_figure(analysis, group, *labelled) for labelled in zip(own, _questions(analysis), strict=True)]
    else:
        sentence, figures = _for_several(analysis, groups, answers)
    doubts = {group.name: list(_cautions(analysis, group, answers[group.name])) for group in groups}
    return Section(
        TITLE,
        sentence,
        figures,
        [reliability_chart(analysis, groups, answers)],
        [_answer_table(analysis, groups, answers), *_shape_table(analysis, groups)],
        [*scope_cautions(analysis), *under_group_names(analysis, doubts)],
        f"{fit_words((group, group.method) for group in groups)}. {curve_words(groups)}".strip(),
    )


def _questions(analysis: Analysis) -> list[str]:
    """The label of each of the `Answers`."""
    inputs, unit = calculator_inputs(analysis), analysis.unit
    return [
        b_life(analysis.settings.b_life),
        f"Reliability at {at_age(inputs.age, unit)}",
        f"Chance that a unit at {at_age(inputs.unit_age, unit)} reaches {at_age(inputs.mission_end, unit)}",
        "Mean life",
    ]


def _cautions(analysis: Analysis, group: GroupFit, answers: Answers) -> Iterator[Caution]:
    life, reliability, *_ = _questions(analysis)
    asked = {life: answers.life, f"r{reliability[1:]}": answers.reliability}
    apart = [question for question, answer in asked.items() if answer.disagrees]
    if apart and group.data.entry.min() <= 0:  # with late entry the curve is of other units than the fit
        yield Caution(
            f"The fit and the observed curve disagree on {listed(apart)}, beyond their bounds. Try other "
            "distributions.",
            "fit-misses-curve",
        )
    yield from fit_cautions(group)
    yield from curve_cautions(group, analysis.unit)


def _shown(group: GroupFit, answer: Answer) -> Estimate[float]:
    return answer.fitted if group.fit else answer.observed


def _bounds(analysis: Analysis, group: GroupFit, answer: Answer) -> str:
    figure = _shown(group, answer)
    return bounds(analysis.level, figure.lower, figure.upper, number if answer.is_age else percent, group.sides)


def _observed_range(answer: Answer) -> str:
    """As in "186 to 606", or nothing where the observed figure is one age."""
    return "" if np.isnan(answer.earliest) else f"{number(answer.earliest)} to {number(answer.observed.value)}"


def _figure(analysis: Analysis, group: GroupFit, answer: Answer, label: str) -> Figure:
    figure = _shown(group, answer)
    text = partial(life_words, unit=analysis.unit) if answer.is_age else percent
    beyond = "; extrapolated" if answer.beyond and group.fit else ""
    if group.is_bound:
        detail = f"{percent(analysis.level, 4)} confidence, at shape {number(group.settings.assumed_shape)}{beyond}"
        return Figure(label, f"at least {text(figure.lower)}", detail)
    if np.isnan(figure.value):
        return Figure(label, TOO_FEW)
    if group.fit is None:
        value = f"{span} {analysis.unit}".strip() if (span := _observed_range(answer)) else text(figure.value)
        return Figure(label, value, f"{_bounds(analysis, group, answer)}; distribution-free")
    return Figure(label, text(figure.value), _bounds(analysis, group, answer) + beyond)


def _sentence_for_one(analysis: Analysis, group: GroupFit, answers: Answers) -> str:
    unit, fraction, life = analysis.unit, analysis.settings.b_life, _shown(group, answers.life)
    beyond = f" That is {extrapolation_words(answers.life.beyond, unit)}." if answers.life.beyond else ""
    if group.is_bound:
        claim = f"{b_life(fraction)} is at least {life_words(life.lower, unit)} {proviso(group)}"
        return f"{_distribution_free_claim(analysis, group, answers.reliability.observed.lower)} {claim}.{beyond}"
    if np.isnan(life.value):
        return f"No distribution fits, and too few have failed to read {b_life(fraction)} without one."
    value, within = _figure(analysis, group, answers.life, "").value, _bounds(analysis, group, answers.life)
    meaning = f"{percent(fraction, 4)} of units fail by that age"
    source = "" if group.fit else " No distribution could be fitted, so this is the distribution-free figure."
    return f"{b_life(fraction)} is {value} ({within}): {meaning}.{beyond}{source}"


def _distribution_free_claim(analysis: Analysis, group: GroupFit, surviving: float) -> str:
    """The opening of a sentence on an assumed shape, with what needs no assumption first."""
    opening = "" if group.data.failed else "No unit has failed, so only lower bounds can be claimed. "
    confidence = f"With {percent(analysis.level, 4)} confidence,"
    if not surviving > 0 or group.data.entry.min() > 0:
        return opening + confidence
    share = f"at least {percent(surviving)} survive to {at_age(calculator_inputs(analysis).age, analysis.unit)}"
    return f"{opening}{confidence} {share}, whatever the distribution. With the same confidence,"


def _for_several(analysis: Analysis, groups: list[GroupFit], answers: dict[str, Answers]) -> tuple[str, list[Figure]]:
    """The sentence and the key figures that compare the groups' B-lives."""
    name, sentence, figures = b_life(analysis.settings.b_life), _life_range(analysis, groups, answers), []
    for group in groups if len(groups) <= CROWD else ():
        label = f"{group_words(analysis, group.name)}: {name}"
        figures.append(_figure(analysis, group, answers[group.name].life, label))
    if (pooled := fit_together(analysis)).fit:
        figures.append(_figure(analysis, pooled, fitted_life(analysis, pooled), f"All together: {name}"))
        sentence += f" With the groups taken together it is {figures[-1].value} ({figures[-1].detail})."
    return sentence, figures


def _life_range(analysis: Analysis, groups: list[GroupFit], answers: dict[str, Answers]) -> str:
    unit, name = analysis.unit, b_life(analysis.settings.b_life)
    lives = {group_words(analysis, group): own.life.fitted.value for group, own in answers.items()}
    known = sorted((life, group) for group, life in lives.items() if np.isfinite(life))
    if len(known) < 2:
        return f"Too few groups have a fitted {name} to compare them."
    (least, worst), *_, (most, best) = known
    span = f"from {life_words(least, unit)} for {worst} to {life_words(most, unit)} for {best}"
    among = "" if len(known) == len(groups) else ", among the groups that have a fitted estimate"
    beyond = sum(not group.is_bound and answers[group.name].life.beyond is not None for group in groups)
    note = f" It is an extrapolation for {groups_words(beyond, len(groups))}." if beyond else ""
    return f"{name} runs {span}{among}.{note}"


def _answer_table(analysis: Analysis, groups: list[GroupFit], answers: dict[str, Answers]) -> Table:
    """The groups side by side under each question. Chances are in percent, so that each column holds numbers."""
    frame = pd.DataFrame(
        _row(question, group_words(analysis, name), own[place], analysis.unit)
        for place, question in enumerate(_questions(analysis))
        for name, own in answers.items()
    )
    empty = [name for name in _HEADERS if frame[name].isna().all()]
    if len(groups) == 1:
        empty.append("Group")
    if not frame["Note"].any():
        empty.append("Note")
    sides = {"two-sided" if group.sides == "two" else "one-sided" for group in groups}
    caption = (
        f"Bounds are {percent(analysis.level, 4)} "
        f"{sides.pop() if len(sides) == 1 else 'two-sided, but one-sided for Weibayes'}. Distribution-free figures "
        "come from the observed curve alone. A dash marks what the data do not give."
    )
    formats = dict.fromkeys(_HEADERS, _cell)
    return Table("Fitted and distribution-free figures", frame.drop(columns=empty), formats, caption)


def _row(question: str, group: str, answer: Answer, unit: str) -> dict[str, object]:
    scale, measure = (1, unit) if answer.is_age else (100, "%")
    figures = scale * np.array([*vars(answer.fitted).values(), *vars(answer.observed).values()])
    notes = []
    if answer.beyond and not np.isnan(figures[:3]).all():
        notes.append(f"Extrapolation: {_BEYOND[answer.beyond.reason]}.")
    if span := _observed_range(answer):
        notes.append(f"Distribution-free, it lies somewhere from {span}.")
    return {
        "Question": age_title(measure, question),
        "Group": group,
        **dict(zip(_HEADERS, np.where(np.isfinite(figures), figures, np.nan).tolist(), strict=True)),
        "Note": " ".join(notes),
    }


def _cell(value: float) -> str:
    """A figure of the table. Just under 100 it gains digits, so that 99.998% never reads as 100%."""
    return percent(value / 100, 4).removesuffix("%") if 99 < value < 100 else number(value)


def _shape_table(analysis: Analysis, groups: list[GroupFit]) -> Iterator[Table]:
    """How much of a Weibayes claim is owed to the shape."""
    rows = [
        (group_words(analysis, group.name), shape, *claims)
        for group in groups
        if group.is_bound
        for shape, claims in claims_by_shape(analysis, group).items()
    ]
    if not rows:
        return
    life, surviving = (f"{question} at least" for question in _questions(analysis)[:2])
    frame = pd.DataFrame(rows, columns=["Group", "Assumed shape", age_title(analysis.unit, life), surviving])
    yield Table(
        "What can be claimed at other shapes",
        frame if len(groups) > 1 else frame.drop(columns="Group"),
        {surviving: percent},
        "A shape of 1 is a constant failure rate; 2 to 4 is wear-out. If unsure, claim the lowest figure.",
        folded=len(groups) > 1,
    )
