"""The calculator's four questions, each answered from a group's fit and from its curve."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from survcore.analysis import Analysis
from survcore.basics.wording import b_life, number, percent
from survcore.decisions import estimates
from survcore.decisions.estimates import Bounded, curve_bounds, extrapolation, watched
from survcore.nonparametric import Curve
from survcore.sections.answers.asked import Asked
from survcore.sections.answers.basis import Basis
from survcore.sections.fit.bounded import is_slow
from survcore.sections.fit.fitted import bounds_method
from survcore.sections.phrases import at_age, group_words
from survcore.sections.section import Table

_MOSTLY_FAILED = 0.1  # a mean life is within the data if the fit has fewer than this outliving the oldest unit


@dataclass(frozen=True)
class Answer:
    """`beyond` says why the fitted figure is an extrapolation, if it is one.

    Inspections place an observed life only somewhere between `earliest` and its value.
    """

    question: str
    fitted: Bounded
    observed: Bounded
    beyond: str
    is_age: bool = False
    earliest: float = np.nan


class Answers(NamedTuple):
    life: Answer
    reliability: Answer
    mission: Answer
    mean: Answer


def sides_of(basis: Basis) -> str:
    """Weibayes is for claims of "at least"."""
    return "lower" if basis.assumed else basis.settings.sides


def method_of(basis: Basis) -> str:
    return bounds_method(basis.fit, basis.settings) if basis.fit else ""


def with_slow_bounds(found: list[Basis]) -> list[Basis]:
    return [basis for basis in found if basis.fit and is_slow(basis.fit, method_of(basis))]


def answers_of(analysis: Analysis, basis: Basis, asked: Asked) -> Answers:
    unit, fraction, data = analysis.unit, analysis.settings.b_life, basis.data
    end = asked.unit_age + asked.mission
    life, surviving, mission, mean = _sided(basis, _fitted(basis, fraction, asked, analysis.level))
    seen = _sided(basis, _observed(basis, fraction, asked, analysis.level))
    outliving = basis.fit.survival(watched(data)[1]) if basis.fit else 0
    return Answers(
        Answer(
            b_life(fraction),
            life,
            seen[0],
            extrapolation(data, quoted(life), fraction),
            is_age=True,
            earliest=_earliest(basis.curve, seen[0].value),
        ),
        Answer(
            f"Reliability at {at_age(asked.age, unit)}",
            surviving,
            seen[1],
            extrapolation(data, asked.age, 1 - quoted(surviving)),
        ),
        Answer(
            f"Chance that a unit at {at_age(asked.unit_age, unit)} reaches {at_age(end, unit)}",
            mission,
            seen[2],
            extrapolation(data, end, 0) or extrapolation(data, asked.unit_age, 0),
        ),
        Answer("Mean life", mean, seen[3], "past the data" if outliving > _MOSTLY_FAILED else "", is_age=True),
    )


def quoted(found: Bounded) -> float:
    """The estimate, or else the lower bound."""
    return found.lower if np.isnan(found.value) else found.value


def _sided(basis: Basis, figures: list[Bounded]) -> list[Bounded]:
    """Without the end that was not asked for."""
    unasked = {"lower": {"upper": np.nan}, "upper": {"lower": np.nan}}.get(sides_of(basis), {})
    return [replace(found, **unasked) for found in figures]


def _fitted(basis: Basis, fraction: float, asked: Asked, level: float) -> list[Bounded]:
    if basis.fit is None:
        return [Bounded()] * 4
    bounds = level, sides_of(basis), method_of(basis)
    return [
        estimates.life(basis.fit, fraction, *bounds),
        estimates.reliability(basis.fit, asked.age, *bounds),
        estimates.fitted_mission(basis.fit, asked.unit_age, asked.unit_age + asked.mission, *bounds),
        estimates.mean_life(basis.fit, *bounds),
    ]


def _observed(basis: Basis, fraction: float, asked: Asked, level: float) -> list[Bounded]:
    if (curve := basis.curve) is None:
        return [Bounded()] * 4
    bounds = level, sides_of(basis), curve_bounds(curve)
    return [
        estimates.life(curve, fraction, *bounds),
        estimates.reliability(curve, asked.age, *bounds),
        estimates.observed_mission(basis.data, asked.unit_age, asked.unit_age + asked.mission, *bounds[:2]),
        estimates.mean_life(curve, *bounds),
    ]


def _earliest(curve: Curve | None, age: float) -> float:
    starts = curve.starts[curve.ages == age] if curve else np.empty(0)
    return max(float(starts[0]), 0.0) if starts.size and starts[0] < age else np.nan


def observed_range(answer: Answer) -> str:
    """As in "186 to 606", or nothing where the observed figure is one age."""
    return "" if np.isnan(answer.earliest) else f"{number(answer.earliest)} to {number(answer.observed.value)}"


def answer_table(analysis: Analysis, found: dict[str, Answers], caption: str) -> Table:
    """The groups side by side under each question. Chances are in percent, so that each column holds numbers."""
    rows = [
        _row(answers[place], analysis.unit) | {"Group": group_words(analysis, name)}
        for place in range(len(Answers._fields))
        for name, answers in found.items()
    ]
    frame = pd.DataFrame(rows)
    figures = [name for name in frame.columns[1:-2] if np.isfinite(frame[name]).any()]
    columns = ["Question", *["Group"] * (len(found) > 1), *figures, *["Note"] * bool(frame["Note"].any())]
    return Table("Fitted and distribution-free figures", frame[columns], dict.fromkeys(figures, _cell), caption)


def _row(answer: Answer, unit: str) -> dict[str, object]:
    scale, measure = (1, unit) if answer.is_age else (100, "%")
    headers = "Fitted", "Lower bound", "Upper bound", "Distribution-free", "Its lower bound", "Its upper bound"
    figures = scale * np.array([*vars(answer.fitted).values(), *vars(answer.observed).values()])
    beyond = f"Extrapolation: {answer.beyond}." if answer.beyond and not np.isnan(figures[:3]).all() else ""
    within = f"Distribution-free, it lies somewhere from {span}." if (span := observed_range(answer)) else ""
    return {
        "Question": f"{answer.question} ({measure})" if measure else answer.question,
        **dict(zip(headers, np.where(np.isfinite(figures), figures, np.nan).tolist(), strict=True)),
        "Note": f"{beyond} {within}".strip(),
    }


def _cell(value: float) -> str:
    """Just under 100 a figure gains digits, so that 99.998% never reads as 100%."""
    return percent(value / 100, 4).removesuffix("%") if 99 < value < 100 else number(value)
