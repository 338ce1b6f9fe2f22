"""How well a column suits each role, by its header and its values.

A role has clues, each with a weight, and a column's score is the sum of the weights of the clues that hold. A header
that names the role is worth 4 or 5. From `LIKELY` up, the column is read in that role without a question.
"""

import re
from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from survcore.basics.cache import cached_on_owner
from survcore.reading.roles import traits
from survcore.reading.roles.status_words import is_flag, worded_share
from survcore.reading.roles.traits import CLOCK_IDEAS, COUNT_IDEAS, STATUS_IDEAS
from survcore.reading.table.columns import Column
from survcore.reading.vocabulary.phrases import fold, understand
from survcore.reading.vocabulary.words import HEADER_LETTERS, SINCE_HEADER, VAGUE_CLOCKS

Test: TypeAlias = Callable[[Column], bool]
Clues: TypeAlias = dict[str, list[tuple[float, Test]]]

LIKELY = 2.0
NAMED = 4.0
OTHER, UNEXPLAINED = "other", ""
"""In place of a role: the column is known to hold no life data; or it gives no sign of what it holds."""


def _says(*ideas: str) -> Test:
    return lambda column: column.phrase.says(*ideas)


def _says_both(first: tuple[str, ...], second: tuple[str, ...]) -> Test:
    return lambda column: column.phrase.says(*first) and column.phrase.says(*second)


def _counts(*ideas: str) -> Test:
    """Make a test that a header names a number of units. It may name a period too, as "Failures in year" does."""

    def test(column: Column) -> bool:
        says = column.phrase.says
        return says(*ideas) and (not says(*CLOCK_IDEAS) or (says(*COUNT_IDEAS) and not says("time", "age")))

    return test


def _names_end(*ideas: str) -> Test:
    """Make a test that a header names one end of a span of ages, and not of a stress or of something unknown."""

    def test(column: Column) -> bool:
        says = column.phrase.says
        is_bare = not column.phrase.unknown and not says("system", "work-order", "restored")
        return says(*ideas) and not says("stress", "measurement") and (says(*CLOCK_IDEAS) or is_bare)

    return test


def _letter_for(role: str) -> Test:
    return lambda column: HEADER_LETTERS.get(fold(column.header)) == role


def _end_clues(role: str, plain_idea: str) -> list[tuple[float, Test]]:
    """Make the clues for one end of an interval, which a plain word such as "start" may also name."""
    is_named = _names_end(role)
    return [
        (6, lambda column: is_named(column) and not column.phrase.says(*COUNT_IDEAS)),
        (4.6, lambda column: _names_end(plain_idea)(column) and not is_named(column)),
        (5, lambda column: traits.small_end_word(column) == role),
        (4, _letter_for(role)),
        (-5, lambda column: len(column.header) < 4 and column.phrase.says(role) and bool(column.phrase.unknown)),
    ]


def _names_clock(column: Column) -> bool:
    phrase = column.phrase
    return phrase.says(*CLOCK_IDEAS) or phrase.says_only("period", "inspection") or _letter_for("age")(column)


def _names_other_age(column: Column) -> bool:
    """Test whether the header names the age at entry, or at the start or end of an interval."""
    says = column.phrase.says
    return says("entry", "truncation", "right-truncation") or _names_end("lower", "upper", "start", "end")(column)


def _is_origin(column: Column) -> bool:
    says = column.phrase.says
    is_since = re.search(SINCE_HEADER, fold(column.header))
    return says("installed") and says(*CLOCK_IDEAS) and not says("failed") and not is_since


def _is_flag_of_status(column: Column) -> bool:
    says = column.phrase.says
    return says(*STATUS_IDEAS) and not says(*COUNT_IDEAS, "truncation", "other", "mode") and is_flag(column)


def _names_codes(column: Column) -> bool:
    is_named = column.phrase.says("status") and not column.phrase.says(*CLOCK_IDEAS, "identifier")
    is_letter = _letter_for("status")(column) and not np.any(column.sampled_numbers > 3)
    if column.phrase.says("vague") and np.any(column.sampled_numbers > 9):  # a "Result" or a "Delta" that is measured
        return False
    return (is_named or is_letter) and column.n_distinct <= 6


def _names_status_in_words(column: Column) -> bool:
    says = column.phrase.says
    is_named = says(*STATUS_IDEAS) and not says("other", "date", "identifier") and column.n_distinct <= 30
    if is_named:
        return bool(worded_share(column)) or is_flag(column) or not column.phrase.unknown
    return fold(column.header) == "c" and bool(worded_share(column))


def _names_units_at_risk(column: Column) -> bool:
    """Test whether the header is like "At risk in year" or "On test", and not like "Hours on test"."""
    return column.phrase.says("at-risk") and not understand(column.header.partition(" ")[0]).says(*CLOCK_IDEAS)


def _is_stock_at_start(column: Column) -> bool:
    return column.phrase.says("running", "in-service", *COUNT_IDEAS) and _counts("start")(column)


def _is_unlike_shipments(column: Column) -> bool:
    """Test for values that are fractions or often 0, or a header with only a passing word such as "build"."""
    values = column.sampled_numbers
    is_passing = bool(column.phrase.unknown) and "buil" in fold(column.header) and not column.phrase.says(*COUNT_IDEAS)
    return is_passing or not column.is_whole or bool(np.mean(values <= 0) > 0.25)


def _has_units_in_cells(column: Column) -> bool:
    """Test for cells like "500 h" under a header that names no age."""
    if _names_clock(column) or not any(text[-1:].isalpha() for text in column.sample[:5]):
        return False
    return column.some_rows.numbers(column.marks[0]).unit not in ("", "seconds")


_NUMBER_CLUES: Clues = {
    OTHER: [
        (9, _says("other", "remark")),
        (7, traits.numbers_failures),
        (6, traits.are_calendar_years),
        (4.5, traits.numbers_rows),
        (3.5, lambda column: traits.names_stress(column) or column.phrase.says("installed", "stress")),
        (2.5, lambda column: not _names_clock(column) and traits.labels_or_measures(column)),
    ],
    "age": [
        (NAMED, _names_clock),
        (3, _has_units_in_cells),
        (0.8, _says_both(CLOCK_IDEAS, ("failed",))),
        (0.4, _says("time")),
        (-0.3, lambda column: _names_clock(column) and len(column.header) > 1 and bool(column.phrase.unknown)),
        (-1, lambda column: fold(column.header) in VAGUE_CLOCKS),
        (-1, traits.is_age_of_a_person),
        (-2, lambda column: _names_clock(column) and traits.is_unlike_ages(column)),
        (-2, _names_other_age),
        (-3, lambda column: column.phrase.says("stress") and not column.phrase.says("time", "failed")),
    ],
    "right-truncation": [(7, _says("right-truncation")), (7, _says_both(("truncation",), ("upper",)))],
    "entry": [(6.5, _says("entry", "truncation")), (-6.5, _says("identifier", "count", "number"))],
    "origin": [(5.5, _is_origin)],
    "lower": _end_clues("lower", "start"),
    "upper": _end_clues("upper", "end"),
    "status": [(6, _is_flag_of_status), (2.4, _names_codes), (1.6, _letter_for("status"))],
    "mode": [(NAMED, _says("mode")), (-NAMED, _says(*CLOCK_IDEAS, "identifier"))],
    "count": [
        (NAMED, lambda column: column.phrase.says("count") or column.phrase.says_only("number")),
        (-NAMED, lambda column: column.phrase.says(*CLOCK_IDEAS, "identifier", "group", "kind", "stress", "mode")),
        (-NAMED, lambda column: not column.is_whole and fold(column.header) != "n"),
    ],
    "failed": [(5.3, _counts("failed", "event")), (-5, _says("not", "mode", "identifier", "stress", "measurement"))],
    "withdrawn": [(5.2, _counts("suspended", "censored", "removed"))],
    "surviving": [(5, _counts("running")), (5, lambda c: _counts("failed")(c) and c.phrase.says("not"))],
    "at-risk": [(5.8, _names_units_at_risk), (5.1, _is_stock_at_start), (4.9, _counts("in-service"))],
    "inspected": [(5.7, lambda column: column.phrase.says("inspected") and not column.phrase.says(*CLOCK_IDEAS))],
    "returns": [(5.6, _counts("returned"))],
    "shipment": [(5.5, _says_both(("shipped",), ("period", "unit", "date", "identifier")))],
    "shipped": [(5.4, _counts("shipped")), (-5, _is_unlike_shipments)],
}

_DATE_CLUES: Clues = {
    OTHER: [(4.8, _says("other"))],
    "entry-date": [(7, _says("entry", "truncation"))],
    "cut-off-date": [(6, _says("as-of")), (-6, _says("failed"))],
    "failure-date": [(5, _says("failed", "returned"))],
    "removal-date": [(4.5, _says("suspended", "censored"))],
    "end-date": [
        (4.2, _says("removed", "replaced", "end", "event", "status")),
        (5.5, _says_both(("failed",), ("removed", "censored", "suspended", "as-of"))),
    ],
    "start-date": [(NAMED, _says("installed", "in-service", "start", "running", "shipped"))],
}

_TEXT_CLUES: Clues = {
    OTHER: [
        (7, _says("truncation", "entry")),
        (7, traits.names_units),
        (3, _says("identifier", "thing", "remark", "group", "kind", "stress", "other", "work-order")),
    ],
    "truncation-side": [(11, lambda column: column.phrase.says("truncation") and "right" in map(fold, column.values))],
    "mode": [(5, _says("mode"))],
    "status": [
        (6, traits.holds_status_words),
        (4.5, lambda column: not traits.holds_status_words(column) and _names_status_in_words(column)),
        (-6, _says("mode")),
    ],
}

_EMPTY_CLUES: Clues = {
    OTHER: [(LIKELY, lambda column: True), (9, _says("other", "remark"))],
    "status": [(NAMED, traits.is_status_without_values)],
    "lower": _end_clues("lower", "start"),
    "upper": _end_clues("upper", "end"),
}

_CLUES_BY_KIND = {"number": _NUMBER_CLUES, "date": _DATE_CLUES, "text": _TEXT_CLUES, "empty": _EMPTY_CLUES}


@cached_on_owner
def role_scores(column: Column) -> dict[str, float]:
    """Score the column for each role that its kind of values allows."""
    clues = _CLUES_BY_KIND[traits.kind_of_values(column)]
    return {role: sum(weight for weight, holds in own if holds(column)) for role, own in clues.items()}


def guess_role(column: Column) -> str:
    """Pick the role with the highest score, which may be `OTHER`; or `UNEXPLAINED` if no score is high enough."""
    scores = role_scores(column)
    role = max(scores, key=scores.__getitem__)
    return role if scores[role] >= LIKELY else UNEXPLAINED
