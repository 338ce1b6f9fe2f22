"""How long do they last? B-life, reliability, mission and mean life, fitted and distribution-free."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd

from survcore.analysis import Analysis
from survcore.basics.estimate import Estimate
from survcore.basics.progress import with_progress
from survcore.basics.wording import b_life, number, percent
from survcore.cautions import Caution, Weight
from survcore.charts.axes import age_title
from survcore.decisions.extrapolation import BEFORE_DATA, PAST_DATA, PAST_TEST, TOO_RARE, ages_watched
from survcore.results.answers.calculator import (
    Answer,
    Answers,
    calculate,
    calculator_inputs,
    claims_by_shape,
    fitted_life,
    mean_is_remote,
    observed_curve,
)
from survcore.results.answers.group_fits import GroupFit, answered_units, fit_groups, fit_together
from survcore.results.answers.rival_fits import RivalFit, better_fits
from survcore.sections.answers.answer_words import (
    actions_for,
    beyond_words,
    curve_cautions,
    curve_words,
    fit_words,
    group_cautions,
    groups_words,
    proviso,
    rival_labels,
    scope_cautions,
    scope_words,
    under_group_names,
)
from survcore.sections.answers.reliability_chart import fits_without_bounds, reliability_chart
from survcore.sections.fit.fit_words import fitted_life_words
from survcore.sections.many_groups import MAX_DETAILED_GROUPS
from survcore.sections.phrases import TOO_FEW, at_age, bounds, group_in_sentence, group_words, life_words
from survcore.sections.section import Figure, Section, Table, part

TITLE = "How long do they last?"
_MEAN = "Mean life"
_BEYOND = {
    PAST_DATA: "past the data",
    BEFORE_DATA: "before the data",
    TOO_RARE: "too rare to see",
    PAST_TEST: "past the longest run on test",
}
_HEADERS = (
    "Fitted",
    "Fitted, from",
    "Fitted, to",
    "Distribution-free",
    "Distribution-free, from",
    "Distribution-free, to",
)


def _preview(analysis: Analysis) -> Section:
    """The lines alone, while the bounds are worked out and the model is checked."""
    return fits_without_bounds(analysis, fit_groups(analysis), "The figures follow once their bounds are worked out.")


@part("calculator", TITLE, usual=True, preview=_preview)
def calculator(analysis: Analysis) -> Section:
    groups = fit_groups(analysis)
    answers = {group.name: calculate(analysis, group) for group in with_progress(groups, "Working out the bounds")}
    if len(groups) == 1:
        (group,), (own,) = groups, answers.values()
        sentence = _sentence_for_one(analysis, group, own)
        figures = [_figure(analysis, group, *labelled) for labelled in zip(own, _questions(analysis), strict=True)]
        if mean_is_remote(group, own):
            figures = [figure for figure in figures if figure.label != _MEAN]
    else:
        sentence, figures = _for_several(analysis, groups, answers)
    rivals = [(group, rival) for group in groups for rival in better_fits(analysis, group)]
    doubts = {group.name: list(_cautions(analysis, group, answers[group.name])) for group in groups}
    cautions = [*scope_cautions(analysis), *under_group_names(analysis, doubts)]
    curves = [(each.curve, each.method) for group in groups if (each := observed_curve(analysis, group))]
    return Section(
        TITLE,
        sentence,
        figures,
        [reliability_chart(analysis, groups, answers)],
        [*_answer_tables(analysis, groups, answers), *_shape_table(analysis, groups)],
        cautions,
        f"{fit_words(analysis, ((group, group.method) for group in groups))}. {curve_words(curves)}".strip(),
        actions=actions_for(analysis, groups, cautions),
        compared=[figure for pair in rivals[:2] for figure in _compared(analysis, *pair, named=len(groups) > 1)],
    )


def _compared(analysis: Analysis, group: GroupFit, rival: RivalFit, named: bool) -> Iterator[Figure]:
    """The B-life by the group's own fit, and by its rival."""
    whose = f"{group_words(analysis, group.name)}: " if named else ""
    for each, how in zip((group, rival.group), rival_labels(group, rival), strict=True):
        yield _figure(analysis, each, fitted_life(analysis, each), f"{whose}{b_life(analysis.settings.b_life)}, {how}")


def _questions(analysis: Analysis) -> list[str]:
    """The label of each of the `Answers`."""
    inputs, unit = calculator_inputs(analysis), analysis.unit
    return [
        b_life(analysis.settings.b_life),
        f"Reliability at {at_age(inputs.age, unit)}",
        f"Chance that a unit at {at_age(inputs.unit_age, unit)} reaches {at_age(inputs.mission_end, unit)}",
        _MEAN,
    ]


def _cautions(analysis: Analysis, group: GroupFit, answers: Answers) -> Iterator[Caution]:
    yield from group_cautions(analysis, group)
    life, reliability, *_ = _questions(analysis)
    # With late entry the curve is of other units than the fit, and with retimed failures of other ages.
    if group.data.entry.min() <= 0 and group.data is answered_units(analysis)[group.name]:
        for question, answer in {life: answers.life, f"r{reliability[1:]}": answers.reliability}.items():
            if answer.misfit:
                way = "higher" if answer.misfit > 0 else "lower"
                text = f"The fit gives a {way} {question} than the observed curve does, beyond the bounds of both."
                yield Caution(text, "fit-misses-curve", Weight.DECISIVE)
    yield from curve_cautions(group, analysis.unit)


def _shown(group: GroupFit, answer: Answer) -> Estimate[float]:
    return answer.fitted if group.fit else answer.observed


def _bounds(analysis: Analysis, group: GroupFit, answer: Answer) -> str:
    figure = _shown(group, answer)
    if figure.lower == np.inf:
        return f"even at its {percent(analysis.level, 4)} lower bound"
    return bounds(analysis.level, figure.lower, figure.upper, number if answer.is_age else percent, group.sides)


def _observed_range(answer: Answer) -> str:
    """As in "186 to 606", or nothing where the observed figure is one age."""
    return "" if np.isnan(answer.earliest) else f"{number(answer.earliest)} to {number(answer.observed.value)}"


def _figure(analysis: Analysis, group: GroupFit, answer: Answer, label: str) -> Figure:
    figure = _shown(group, answer)
    age_words = life_words if label == _MEAN else fitted_life_words
    text = partial(age_words, unit=analysis.unit) if answer.is_age else percent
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
    name, beyond = b_life(fraction) + scope_words(analysis, group), answers.life.beyond
    if group.is_bound:
        claim = f"{name} is at least {life_words(life.lower, unit)} {proviso(group)}"
        opening = _distribution_free_claim(analysis, group, answers.reliability.observed.lower)
        return f"{opening} {claim}{', by extrapolation' if beyond else ''}."
    if np.isnan(life.value):
        return f"No distribution fits, and too few have failed to read {name} without one."
    value, within = _figure(analysis, group, answers.life, "").value, _bounds(analysis, group, answers.life)
    if group.fit and life.value == np.inf:
        ever = f"by this model only {percent(group.fit.model.probability(np.inf), 2)} of units ever fail"
        oldest = at_age(ages_watched(group.data)[1], unit)
        return f"{name} is never reached ({within}): {ever}. Wear-out after {oldest} would not show in these data."
    sentence = f"{name} is {value} ({within}): {percent(fraction, 4)} of units fail by that age."
    if group.fit is None:
        return f"{sentence} No distribution could be fitted, so this is the distribution-free figure."
    return f"{sentence} That is {beyond_words(group, beyond, unit)}." if beyond else sentence


def _distribution_free_claim(analysis: Analysis, group: GroupFit, surviving: float) -> str:
    """The opening of a sentence on an assumed shape, with what needs no assumption first."""
    confidence = f"With {percent(analysis.level, 4)} confidence,"
    if not surviving > 0 or group.data.entry.min() > 0:
        return confidence
    share = f"at least {percent(surviving)} survive to {at_age(calculator_inputs(analysis).age, analysis.unit)}"
    return f"{confidence} {share}, whatever the distribution."


def _for_several(analysis: Analysis, groups: list[GroupFit], answers: dict[str, Answers]) -> tuple[str, list[Figure]]:
    """The sentence and the key figures that compare the groups' B-lives."""
    name, sentence, figures = b_life(analysis.settings.b_life), _life_range(analysis, groups, answers), []
    for group in groups if len(groups) <= MAX_DETAILED_GROUPS else ():
        label = f"{name}, {group_words(analysis, group.name)}"
        figures.append(_figure(analysis, group, answers[group.name].life, label))
    if (pooled := fit_together(analysis)).fit:
        figures.append(_figure(analysis, pooled, fitted_life(analysis, pooled), f"{name}, all together"))
        sentence += f" For all together it is {figures[-1].value}."
    return sentence, figures


def _life_range(analysis: Analysis, groups: list[GroupFit], answers: dict[str, Answers]) -> str:
    unit, name = analysis.unit, b_life(analysis.settings.b_life)
    lives = {group_in_sentence(analysis, group): own.life.fitted.value for group, own in answers.items()}
    known = sorted((life, group) for group, life in lives.items() if not np.isnan(life))
    if len(known) < 2:
        return f"Too few groups have a fitted {name} to compare them."
    (least, worst), *_, (most, best) = known
    if least == np.inf:
        return f"By this model {name} is never reached, in any group that has a fit."
    span = f"from {life_words(least, unit)} for {worst} to {fitted_life_words(most, unit)} for {best}"
    among = "" if len(known) == len(groups) else ", among those with an estimate"
    beyond = sum(not group.is_bound and answers[group.name].life.beyond is not None for group in groups)
    note = f", by extrapolation for {groups_words(beyond, len(groups))}" if beyond else ""
    return f"{name} runs {span}{among}{note}."


def _answer_tables(analysis: Analysis, groups: list[GroupFit], answers: dict[str, Answers]) -> Iterator[Table]:
    """The groups side by side under each question: one table of the lives, and one of the chances."""
    sides = {"two-sided" if group.sides == "two" else "one-sided" for group in groups}
    caption = (
        f"Bounds are {percent(analysis.level, 4)} "
        f"{sides.pop() if len(sides) == 1 else 'two-sided, but one-sided for Weibayes'}. Distribution-free figures "
        "come from the observed curve alone. A dash marks what the data do not give."
    )
    for is_age, title in {True: "Lives", False: "Chances"}.items():
        frame = pd.DataFrame(
            _row(question, group_words(analysis, name), own[place], analysis.unit)
            for place, question in enumerate(_questions(analysis))
            for name, own in answers.items()
            if own[place].is_age == is_age
        )
        empty = [name for name in _HEADERS if frame[name].isna().all()]
        if len(groups) == 1:
            empty.append("Group")
        if not frame["Note"].any():
            empty.append("Note")
        formats = {} if is_age else dict.fromkeys(_HEADERS, percent)
        folded = len(groups) == 1 or not is_age
        yield Table(
            f"{title}, fitted and distribution-free", frame.drop(columns=empty), formats, caption, folded=folded
        )


def _row(question: str, group: str, answer: Answer, unit: str) -> dict[str, object]:
    figures, notes = np.array([*vars(answer.fitted).values(), *vars(answer.observed).values()]), []
    if answer.fitted.value == np.inf:
        notes.append("By this fit it is unbounded." if question == _MEAN else "By this fit it is never reached.")
    elif answer.beyond and not np.isnan(figures[:3]).all():
        notes.append(f"Extrapolation: {_BEYOND[answer.beyond.reason]}.")
    if span := _observed_range(answer):
        notes.append(f"Distribution-free, it lies somewhere from {span}.")
    return {
        "Question": age_title(unit, question) if answer.is_age else question,
        "Group": group,
        **dict(zip(_HEADERS, np.where(np.isfinite(figures), figures, np.nan).tolist(), strict=True)),
        "Note": " ".join(notes),
    }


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
