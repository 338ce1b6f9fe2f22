"""Whether the best reading of a table as lives has enough evidence to be taken without a question.

Almost any table of numbers can be read as lives. A status, or a header that speaks of life or failure, is evidence
that it should be. Without those, the ages are compared with the numbers that the reading leaves unused.
"""

import re
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from survcore.basics.arrays import Floats
from survcore.reading.roles.names import ROLES
from survcore.reading.roles.scores import UNEXPLAINED, guess_role
from survcore.reading.roles.status_words import is_flag, worded_share
from survcore.reading.roles.systems import system_score
from survcore.reading.roles.traits import (
    CLOCK_IDEAS,
    STATUS_IDEAS,
    are_calendar_years,
    has_vague_clock_header,
    is_evenly_stepped,
    kind_of_values,
    names_life,
    names_stress,
    numbers_rows,
    rank_correlation,
)
from survcore.reading.table.columns import Column
from survcore.reading.table.table import Table
from survcore.reading.vocabulary.phrases import fold, is_planned_work, is_summary, tokens
from survcore.reading.vocabulary.words import CURRENT_HEADER, LISTING_HEADER, SCALE_WORDS, SHAPE_WORDS, VAGUE_COUNTS

_MAX_COMPARED = 30
_LONGEST_JOB = 72
_STRESS_LIKE, _DERIVED = -0.6, 0.9999
"""Rank correlations with the age: below the first a column may be a stress, and above the second is a formula."""
_TELLING_ROLES = ("mode", "failure-date", "age-if-failed", "failure-ages", "suspension-ages")
_TALLY_ROLES = ("failed", "withdrawn", "surviving")


class Doubt(NamedTuple):
    """`kind` is what else the table may be, and `lead` the evidence for that less the evidence for lives."""

    kind: str
    lead: float


_LIKELY_READINGS = Doubt("readings", 0.5)
_LIKELY_OTHER = Doubt("other", 0.5)
_LIKELY_DOWNTIMES = Doubt("downtimes", 0.5)
_PERHAPS_OTHER = Doubt("other", -1.0)


def doubt_about_lives(table: Table, roles: Mapping[str, str]) -> Doubt | None:
    """Give the reason to ask whether the rows are lives, if these roles leave one."""
    used = {table.columns[name]: role for name, role in roles.items()}
    ages = [column for column, role in used.items() if ROLES[role].holds == "ages"]
    if "start-date" in used.values():
        return _doubt_about_dates(used)
    if not ages or not any(column.header for column in table.columns.values()):
        return None
    if all(role == "group-ages" for role in used.values()):
        return None if _are_headed_as_groups(ages) else _LIKELY_OTHER
    age = next((column for column in ages if used[column] == "age"), None)
    if age is None or age.kind != "number":
        return None
    spare = [column for column in table.columns.values() if column not in used and _may_be_measured(column)]
    spare = spare[:_MAX_COMPARED]
    if any(_tells_outcomes(column, role) for column, role in used.items()) or _has_marks(age):
        return _doubt_beside_outcomes(age, spare, used)
    if _has_fitted_parameters(table) or (_are_like_numbers_of_failures(age) and len(table.columns) > 1):
        return _LIKELY_OTHER
    if names_life(age):
        return None
    if age.n_distinct == 1 and len(age.sample) > 3:
        return _LIKELY_OTHER
    if _are_dated_checks_of_systems(table) or _has_a_steady_drift(age, spare, table):
        return _LIKELY_READINGS
    if doubt := _doubt_from_other_headers(age, table):
        return doubt
    unexplained = [column for column in table.columns.values() if guess_role(column) == UNEXPLAINED]
    if not _names_age(age) and len(unexplained) > 2:
        return _LIKELY_OTHER
    guessed = [c for c, role in used.items() if ROLES[role].holds == "counts" and _is_guessed_count(c)]
    is_counted = any(ROLES[role].holds == "counts" and c not in guessed for c, role in used.items())
    if is_counted:
        return _LIKELY_OTHER if _counts_periods_from_zero(age) else None
    return _doubt_from_spacing(age, spare, guessed) or _doubt_from_other_numbers(age, spare)


def _are_headed_as_groups(lists: list[Column]) -> bool:
    """Test whether columns look like groups of one quantity, by unequal lengths or by headers of one pattern."""
    if len({int(np.isfinite(column.row_values).sum()) for column in lists}) > 1:
        return True
    words = [set(tokens(column.header)) for column in lists]
    are_labels = all(len(column.header) == 1 or column.phrase.says("group", "kind", "stress") for column in lists)
    return are_labels or bool(set.intersection(*words)) or all(column.phrase.says(*CLOCK_IDEAS) for column in lists)


def _may_be_measured(column: Column) -> bool:
    """Test whether a column varies, and is unexplained or headed as a measurement or a stress."""
    if kind_of_values(column) != "number" or column.n_distinct < 3 or numbers_rows(column) or is_flag(column):
        return False
    if column.phrase.says("identifier", "probability", "cost", "downtime"):
        return False
    return guess_role(column) == UNEXPLAINED or column.phrase.says("measurement") or names_stress(column)


def _tells_outcomes(column: Column, role: str) -> bool:
    """Test whether a column's own header or words say that it tells failures from suspensions."""
    if role in _TALLY_ROLES:
        return guess_role(column) != UNEXPLAINED and column.phrase.says(*STATUS_IDEAS, "returned")
    if role != "status":
        return role in _TELLING_ROLES
    has_codes = column.kind != "text" or is_flag(column) or not column.phrase.says("vague")
    is_named = column.phrase.says(*STATUS_IDEAS) or guess_role(column) == "status"
    return bool(worded_share(column)) or (is_named and has_codes)


def _has_marks(age: Column) -> bool:
    return any(text.endswith("+") or text.startswith(">") for text in age.sample)


def _names_age(age: Column) -> bool:
    return guess_role(age) in ("age", "lower", "upper") and fold(age.header) != "x"


def _are_like_numbers_of_failures(age: Column) -> bool:
    """Test whether a column headed "Failures" has small whole numbers, with ties or zeros, as counts do."""
    values = age.sampled_numbers
    if not age.phrase.says("plural") or age.phrase.says(*CLOCK_IDEAS) or not age.is_whole:
        return False
    return bool(np.median(values) <= 15 and (values.min() == 0 or age.n_distinct < values.size))


def _has_fitted_parameters(table: Table) -> bool:
    """Test for a shape and a scale that differ from row to row. A worked sheet has only one of each."""
    varying = [column for column in table.columns.values() if column.filled_share > 0.8 and column.n_distinct > 1]
    words = {word for column in varying if column.kind == "number" for word in tokens(column.header)}
    return not words.isdisjoint(SHAPE_WORDS) and not words.isdisjoint(SCALE_WORDS)


def _are_dated_checks_of_systems(table: Table) -> bool:
    """Test for a few named things, each in many dated rows, where the dates are not those of failures."""
    columns = list(table.columns.values())
    dates = [column for column in columns if kind_of_values(column) == "date" and not column.phrase.says("failed")]
    names = [c for c in columns if c.kind == "text" and system_score(c) >= 1 and 3 * c.n_distinct <= len(c.sample)]
    return bool(names) and any(column.n_distinct > 5 for column in dates)


def _has_a_steady_drift(age: Column, spare: list[Column], table: Table) -> bool:
    """Test for rising ages beside a column that follows them more closely than a stress would, and is no formula."""
    ages = age.row_values
    if ages.size < 8 or not np.all(np.diff(ages) >= 0):
        return False
    numbers = [column for column in table.columns.values() if column.kind == "number" and column is not age]
    is_ranked = any(
        column.phrase.says("probability") or (not column.is_whole and is_evenly_stepped(np.sort(column.row_values)))
        for column in numbers[:_MAX_COMPARED]
    )
    drifting = [c for c in spare if not c.repeats and abs(rank_correlation(ages, c.row_values)) > 0.97]
    return not is_ranked and any(not names_stress(c) and not _is_rescaled(c.row_values, ages) for c in drifting)


def _is_rescaled(values: Floats, ages: Floats) -> bool:
    """Test whether the values are linear in the ages or in their logarithms."""
    return any(abs(np.corrcoef(values, scale)[0, 1]) > _DERIVED for scale in (ages, np.log(ages)))


def _is_guessed_count(column: Column) -> bool:
    return guess_role(column) == UNEXPLAINED or fold(column.header) in VAGUE_COUNTS


def _counts_periods_from_zero(age: Column) -> bool:
    """Test for periods 0, 1, 2 and so on. Nothing fails at age 0, so the counts beside them are of something else."""
    return has_vague_clock_header(age) and age.row_values[0] == 0 and is_evenly_stepped(age.row_values)


def _doubt_about_dates(used: Mapping[Column, str]) -> Doubt | None:
    """Doubt a span between two dates if no header or status says that it begins in service or ends in failure."""
    is_named = any(guess_role(column) == role for column, role in used.items() if role == "start-date")
    is_told = any(role == "failure-date" or worded_share(column) > 0.5 for column, role in used.items())
    has_headers = all(column.header for column in used)
    return _LIKELY_OTHER if has_headers and not is_named and not is_told else None


def _doubt_from_other_headers(age: Column, table: Table) -> Doubt | None:
    """Doubt ages in a table that is headed as one of jobs, of assets still in use, of averages or of goods for sale."""
    others = [column for column in table.columns.values() if column is not age and column.filled_share > 0.6]
    is_short = age.phrase.unit in ("", "minutes", "hours") and np.median(age.sampled_numbers) <= _LONGEST_JOB
    if _names_age(age) and is_short and any(map(_names_jobs, others)):
        return _LIKELY_DOWNTIMES
    varying = [column for column in others if column.kind == "number" and column.n_distinct > 2]
    varying = [column for column in varying if abs(rank_correlation(age.row_values, column.row_values)) < _DERIVED]
    is_listing = any(re.search(LISTING_HEADER, fold(column.header)) for column in varying)
    is_listing |= any(map(are_calendar_years, varying)) and any(column.phrase.says("cost") for column in varying)
    return _LIKELY_OTHER if is_listing or re.search(CURRENT_HEADER, fold(age.header)) else None


def _names_jobs(column: Column) -> bool:
    """Test whether the header speaks of work orders or technicians, or half the cells of planned work."""
    texts = column.sample[:40] if column.kind == "text" else []
    return column.phrase.says("work-order") or 2 * sum(map(is_planned_work, texts)) >= max(len(texts), 1)


def _doubt_beside_outcomes(age: Column, spare: list[Column], used: Mapping[Column, str]) -> Doubt | None:
    """Doubt a table with a status only if it is a series of readings, or has many numbers and none named as an age."""
    is_a_row_a_unit = not any(ROLES[role].holds == "counts" for role in used.values())
    is_series = is_a_row_a_unit and len(age.sample) >= 20 and is_evenly_stepped(age.row_values)
    if is_series and any(column.n_distinct > 10 for column in spare):
        return _LIKELY_READINGS
    is_by_period = "failed" in used.values() and has_vague_clock_header(age) and len(age.sample) >= 4 * age.n_distinct
    if is_by_period and any(guess_role(column) == UNEXPLAINED and not column.repeats for column in [*spare, *used]):
        return _LIKELY_OTHER  # failures by calendar period, perhaps beside their exposure
    if not _names_age(age) and not names_life(age) and fold(age.header) != "x" and len(spare) >= 3:
        return _LIKELY_OTHER
    return None


def _doubt_from_spacing(age: Column, spare: list[Column], guessed_counts: list[Column]) -> Doubt | None:
    """Doubt ages that someone chose: even steps, or a few ages with equally many rows at each. Lives are random."""
    values = age.row_values[np.isfinite(age.row_values)]
    distinct, rows = np.unique(values, return_counts=True)
    if spare and (_rise_by_one_step(values) or any(_moves_smoothly(column, age) for column in spare)):
        return _LIKELY_READINGS
    readings = [column for column in spare + guessed_counts if column.n_distinct > distinct.size]
    if not readings or distinct.size < 2:
        return None
    usual = np.median(rows)
    is_balanced = values.size >= 9 and usual >= 2 and np.mean(rows == usual) >= 0.75
    if is_balanced and (distinct.size > 2 or usual > 4):
        return _LIKELY_READINGS
    drift = max(abs(rank_correlation(age.row_values, column.row_values)) for column in readings)
    return _LIKELY_READINGS if values.size >= 4 * distinct.size and drift > 0.4 else None


def _rise_by_one_step(ages: Floats) -> bool:
    """Test whether most ages are one same step above the row before. They may start again, for another unit."""
    steps = np.diff(ages)
    if steps.size < 5 or np.median(steps) <= 0:
        return False
    return bool(np.mean(np.isclose(steps, np.median(steps), rtol=0.04, atol=0)) >= 0.7)


def _moves_smoothly(column: Column, age: Column) -> bool:
    """Test whether each value is close to the one before while the ages rise, as a sensor's is."""
    values = column.row_values
    if column.n_distinct < 15 or np.mean(np.diff(age.row_values) >= 0) < 0.85:
        return False
    correlation = rank_correlation(age.row_values, values)
    return _STRESS_LIKE < correlation < _DERIVED and rank_correlation(values[:-1], values[1:]) > 0.75


def _doubt_from_other_numbers(age: Column, spare: list[Column]) -> Doubt | None:
    """Doubt an age that is one quantity among others. The less its header says, the fewer others it takes."""
    correlations = {column: rank_correlation(age.row_values, column.row_values) for column in spare}
    drifting = [column for column, value in correlations.items() if 0.6 < abs(value) < _DERIVED]
    if len(age.sample) >= 12 and any(column.phrase.says("measurement") for column in drifting):
        return _LIKELY_READINGS
    correlations = {column: value for column, value in correlations.items() if _STRESS_LIKE < value < _DERIVED}
    others = [column for column in correlations if not names_stress(column)]
    unexplained = [column for column in others if not column.phrase.says("measurement")]
    rises_with = max((correlations[column] for column in others), default=0) if len(age.sample) >= 12 else 0
    if not _names_age(age):
        rises_with_stress = len(age.sample) >= 20 and max(correlations.values(), default=0) > 0.6
        if any(not column.repeats or column.n_distinct > 6 for column in others) or rises_with_stress:
            return _LIKELY_OTHER
        return _PERHAPS_OTHER if age.phrase.says("number") and len(age.header) > 1 else None
    if has_vague_clock_header(age):
        return _LIKELY_OTHER if len(unexplained) >= 2 or rises_with > 0.6 else None
    if rises_with > 0.8:
        return _LIKELY_OTHER
    fewest = 3 if age.phrase.unit else 2
    is_of_something_else = age.phrase.unknown or is_summary(" ".join(tokens(age.header)[:1]))  # as in "min_hours"
    return _LIKELY_OTHER if is_of_something_else and len(unexplained) >= fewest else None
