"""B-life, reliability, mission and mean life, fitted and distribution-free."""

from collections.abc import Hashable, Iterator
from functools import partial

import numpy as np
import pandas as pd

from survcore.analysis import Analysis
from survcore.basics.progress import with_progress
from survcore.basics.wording import b_life, listed, number, percent
from survcore.charts.axes import age_title
from survcore.decisions import estimates
from survcore.decisions.alternatives import other_shapes
from survcore.decisions.estimates import Bounded
from survcore.sections.answers.asked import Asked, asked_of
from survcore.sections.answers.basis import (
    POOLED,
    Basis,
    bases,
    basis_of,
    beyond_words,
    curve_cautions,
    curve_words,
    fit_words,
    groups_words,
    named,
    scope_cautions,
)
from survcore.sections.answers.picture import fits_alone, reliability_chart
from survcore.sections.answers.questions import (
    Answer,
    Answers,
    answer_table,
    answers_of,
    method_of,
    observed_range,
    quoted,
    sides_of,
    with_slow_bounds,
)
from survcore.sections.answers.waiting import is_awaited, mark_answered
from survcore.sections.crowd import CROWD
from survcore.sections.fit.period_ends import returns_cautions, returns_note
from survcore.sections.fit.returns import as_fitted
from survcore.sections.phrases import TOO_FEW, at_age, bounds, group_words, life_words
from survcore.sections.section import Figure, Section, Table, part

TITLE = "How long do they last?"


@part("calculator", TITLE, usual=True)
def calculator(analysis: Analysis) -> Section:
    found, asked = bases(analysis), asked_of(analysis)
    answers = {
        basis.name: answers_of(analysis, basis, asked) for basis in with_progress(found, "Working out the bounds")
    }
    if len(found) == 1:
        (basis,), (own,) = found, answers.values()
        sentence = _of_one(analysis, basis, own, asked)
        figures = [_figure(analysis, basis, answer, answer.question) for answer in own]
    else:
        sentence = _of_several(analysis, found, answers)
        labels = [f"{group_words(analysis, basis.name)}: {answers[basis.name].life.question}" for basis in found]
        figures = [_figure(analysis, b, answers[b.name].life, label) for b, label in zip(found, labels, strict=True)]
        figures = figures if len(figures) <= CROWD else []
        if pooled := _pooled(analysis):
            sentence = f"{sentence} With the groups taken together it is {pooled.value} ({pooled.detail})."
            figures.append(pooled)
    mark_answered(found, _question(analysis))
    returns = {basis.name: returns_cautions(basis.data, analysis) for basis in found if basis.fit}
    return Section(
        TITLE,
        f"{sentence} {returns_note(analysis)}".strip(),
        figures,
        [reliability_chart(analysis, found, answers, asked)],
        [answer_table(analysis, answers, _caption(analysis, found)), *_shape_tables(analysis, found, asked)],
        named(analysis, returns)
        + scope_cautions(analysis)
        + named(analysis, {basis.name: _cautions(basis, answers[basis.name], analysis.unit) for basis in found}),
        f"{fit_words((basis, method_of(basis)) for basis in found)}. {curve_words(found)}".strip(),
    )


def calculator_so_far(analysis: Analysis) -> Section | None:
    found = bases(analysis)
    if not is_awaited(with_slow_bounds(found), _question(analysis)):
        return None
    return fits_alone(analysis, found, "The figures follow once their bounds are worked out.")


def _question(analysis: Analysis) -> Hashable:
    """Calibration starts afresh for each figure asked. Other bounds keep their work."""
    settings = analysis.settings
    return (asked_of(analysis), settings.b_life) if settings.fit.bounds == "calibrated" else settings.fit.bounds


def _cautions(basis: Basis, answers: Answers, unit: str) -> list[str]:
    """Bounds that do not even overlap show that the distribution is wrong there. With late entry they may not."""
    apart = [
        answer.question[0].lower() + answer.question[1:] if answer is answers.reliability else answer.question
        for answer in (answers.life, answers.reliability)
        if answer.fitted.lower > answer.observed.upper or answer.fitted.upper < answer.observed.lower
    ]
    misfit = (
        f"The fit and the observed curve disagree on {listed(apart)}, beyond their bounds. Try other distributions."
    )
    comparable = apart and basis.data.entry.min() <= 0
    return [misfit] * bool(comparable) + basis.cautions() + curve_cautions(basis, unit)


def _pooled(analysis: Analysis) -> Figure | None:
    basis = basis_of(POOLED, as_fitted(analysis).shown, analysis.settings.fit, analysis.level)
    fraction = analysis.settings.b_life
    if basis.fit is None:
        return None
    life = estimates.life(basis.fit, fraction, analysis.level, sides_of(basis), method_of(basis))
    answer = Answer("", life, Bounded(), estimates.extrapolation(basis.data, quoted(life), fraction), is_age=True)
    return _figure(analysis, basis, answer, f"All together: {b_life(fraction)}")


def _shown(basis: Basis, answer: Answer) -> Bounded:
    return answer.fitted if basis.fit else answer.observed


def _bounds(analysis: Analysis, basis: Basis, answer: Answer) -> str:
    found = _shown(basis, answer)
    return bounds(analysis.level, found.lower, found.upper, number if answer.is_age else percent, sides_of(basis))


def _figure(analysis: Analysis, basis: Basis, answer: Answer, label: str) -> Figure:
    found = _shown(basis, answer)
    text = partial(life_words, unit=analysis.unit) if answer.is_age else percent
    beyond = "; extrapolated" if answer.beyond and basis.fit else ""
    if basis.assumed:
        shape = f", at shape {number(basis.settings.assumed_shape)}"
        return Figure(label, f"at least {text(found.lower)}", f"{percent(analysis.level, 4)} confidence{shape}{beyond}")
    if np.isnan(found.value):
        return Figure(label, TOO_FEW)
    if basis.fit is None:
        value = f"{span} {analysis.unit}".strip() if (span := observed_range(answer)) else text(found.value)
        return Figure(label, value, f"{_bounds(analysis, basis, answer)}; distribution-free")
    return Figure(label, text(found.value), _bounds(analysis, basis, answer) + beyond)


def _of_one(analysis: Analysis, basis: Basis, answers: Answers, asked: Asked) -> str:
    unit, fraction, life = analysis.unit, analysis.settings.b_life, _shown(basis, answers.life)
    beyond = beyond_words(basis.data, quoted(life), fraction, unit) if basis.fit else ""
    beyond = f" That is {beyond}." if beyond else ""
    if basis.assumed:
        claim = f"{b_life(fraction)} is at least {life_words(life.lower, unit)} {basis.proviso}"
        return f"{_free_claim(analysis, basis, answers.reliability.observed, asked)} {claim}.{beyond}"
    if np.isnan(life.value):
        return f"No distribution fits, and too few have failed to read {b_life(fraction)} without one."
    value, within = _figure(analysis, basis, answers.life, "").value, _bounds(analysis, basis, answers.life)
    meaning = f"{percent(fraction, 4)} of units fail by that age"
    source = "" if basis.fit else " No distribution could be fitted, so this is the distribution-free figure."
    return f"{b_life(fraction)} is {value} ({within}): {meaning}.{beyond}{source}"


def _free_claim(analysis: Analysis, basis: Basis, surviving: Bounded, asked: Asked) -> str:
    """The opening of a sentence on Weibayes, with what needs no assumption first."""
    opening = "" if basis.data.failed else "No unit has failed, so only lower bounds can be claimed. "
    confidence = f"With {percent(analysis.level, 4)} confidence,"
    if not surviving.lower > 0 or basis.data.entry.min() > 0:
        return opening + confidence
    share = f"at least {percent(surviving.lower)} survive to {at_age(asked.age, analysis.unit)}"
    return f"{opening}{confidence} {share}, whatever the distribution. With the same confidence,"


def _of_several(analysis: Analysis, found: list[Basis], answers: dict[str, Answers]) -> str:
    unit, name = analysis.unit, b_life(analysis.settings.b_life)
    lives = {group_words(analysis, basis.name): answers[basis.name].life.fitted.value for basis in found}
    known = sorted((life, group) for group, life in lives.items() if np.isfinite(life))
    if len(known) < 2:
        return f"Too few groups have a fitted {name} to compare them."
    (least, worst), *_, (most, best) = known
    among = "" if len(known) == len(found) else ", among the groups that have a fitted estimate"
    beyond = sum(bool(basis.fit and not basis.assumed and answers[basis.name].life.beyond) for basis in found)
    note = f" It is an extrapolation for {groups_words(beyond, len(found))}." if beyond else ""
    return (
        f"{name} runs from {life_words(least, unit)} for {worst} to {life_words(most, unit)} for {best}{among}.{note}"
    )


def _caption(analysis: Analysis, found: list[Basis]) -> str:
    sides = {"two-sided" if sides_of(basis) == "two" else "one-sided" for basis in found}
    words = sides.pop() if len(sides) == 1 else "two-sided, but one-sided for Weibayes"
    return (
        f"Bounds are {percent(analysis.level, 4)} {words}. Distribution-free figures come from the observed curve "
        "alone. A dash marks what the data do not give."
    )


def _shape_tables(analysis: Analysis, found: list[Basis], asked: Asked) -> Iterator[Table]:
    """How much of a Weibayes claim is owed to the shape."""
    level, fraction = analysis.level, analysis.settings.b_life
    life = age_title(analysis.unit, f"{b_life(fraction)} at least")
    surviving = f"Reliability at {at_age(asked.age, analysis.unit)} at least"
    rows = [
        {
            "Group": group_words(analysis, basis.name),
            "Assumed shape": shape,
            life: estimates.life(choice.fit, fraction, level, "lower", choice.bounds).lower,
            surviving: estimates.reliability(choice.fit, asked.age, level, "lower", choice.bounds).lower,
        }
        for basis in found
        if basis.assumed
        for shape, choice in other_shapes(basis.data, basis.settings.assumed_shape, level).items()
    ]
    if rows:
        frame = pd.DataFrame(rows).iloc[:, int(len(found) == 1) :]
        caption = "A shape of 1 is a constant failure rate; 2 to 4 is wear-out. If unsure, claim the lowest figure."
        yield Table("What can be claimed at other shapes", frame, {surviving: percent}, caption, folded=len(found) > 1)
