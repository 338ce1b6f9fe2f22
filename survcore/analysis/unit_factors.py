"""Compared files whose units of age do not convert by themselves: the question to ask, and the factor answered.

The answer is kept among the answers of that file's mapping, under a name that holds both units. It therefore lapses
when either unit changes.
"""

import math
from collections.abc import Mapping

from survcore.errors import DataError
from survcore.reading import Choice, Question, Reading
from survcore.reading.cells.numbers import conversion, convertible
from survcore.reading.combining import check_same_kind, common_unit, needs_factor
from survcore.reading.questions import FreeValue, quoted, slug

_SAME = "same"


def unit_question(label: str, readings: Mapping[str, Reading]) -> Question | None:
    """What must be asked about the unit of age of the reading with this label, if anything."""
    check_same_kind(readings)
    reading, unit = readings[label], common_unit(list(readings.values()))
    if not needs_factor(reading, unit) or _answered_factor(reading, unit) is not None:
        return None
    other = quoted(next(name for name, each in readings.items() if each.unit == unit))
    if reading.unit:
        text = f"{quoted(label)} is in {reading.unit}, and {other} in {unit}. How do the two convert?"
        labels = {_SAME: f"“{reading.unit}” and “{unit}” are two names for one unit"}
        typed = f"The number by which to multiply {reading.unit} to get {unit}"
    else:
        text = f"{quoted(label)} names no unit of age, and {other} is in {unit}. What are its ages in?"
        labels = {_SAME: f"Also in {unit}"} | {name: f"In {name}" for name in convertible(unit) if name != unit}
        typed = f"The number by which to multiply its ages to get {unit}"
    name, answers = _question_name(reading, unit), reading.mapping.get("answers", {})
    choices = [
        Choice(choice, words, {**reading.mapping, "answers": {**answers, name: choice}})
        for choice, words in labels.items()
    ]
    return Question(name, text, choices, FreeValue(typed, _typed_factor))


def age_factors(readings: Mapping[str, Reading]) -> dict[str, float]:
    """The factors that the user has given, by label, as `combine_readings` takes them."""
    unit = common_unit(list(readings.values()))
    factors = {label: _answered_factor(each, unit) for label, each in readings.items() if needs_factor(each, unit)}
    return {label: factor for label, factor in factors.items() if factor is not None}


def _question_name(reading: Reading, unit: str) -> str:
    return f"{slug(reading.unit or 'ages')}-in-{slug(unit)}"


def _answered_factor(reading: Reading, unit: str) -> float | None:
    answer = reading.mapping.get("answers", {}).get(_question_name(reading, unit))
    if answer is None:
        return None
    if answer == _SAME:
        return 1.0
    return conversion(answer, unit) if answer in convertible(unit) else float(_typed_factor(answer))


def _typed_factor(text: str) -> str:
    """A factor as it is saved. It may be typed as a fraction, such as 1/60."""
    above, _, below = text.partition("/")
    try:
        factor = float(above) / float(below or 1)
    except (ValueError, ZeroDivisionError):
        factor = math.nan
    if not 1e-12 <= factor <= 1e12:
        raise DataError(f"{quoted(text)} is not a factor.", "Type a number above 0, such as 2.5 or 1/60.")
    return repr(factor)
