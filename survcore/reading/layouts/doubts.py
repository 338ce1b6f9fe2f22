"""The signs that a table which can be read as lives is something else: readings, jobs, or a list of assets."""

import re
from collections.abc import Callable, Mapping
from functools import cached_property
from typing import NamedTuple

import numpy as np

from survcore.basics.arrays import Floats
from survcore.reading.cells.numbers import DAYS
from survcore.reading.roles.names import ROLES
from survcore.reading.roles.scores import UNEXPLAINED, guess_role
from survcore.reading.roles.status_words import is_flag
from survcore.reading.roles.systems import system_score
from survcore.reading.roles.traits import (
    CLOCK_IDEAS,
    are_calendar_years,
    are_plotting_positions,
    has_vague_clock_header,
    kind_of_values,
    names_life,
    names_stress,
    numbers_rows,
    rank_correlation,
)
from survcore.reading.table.columns import Column
from survcore.reading.table.table import Table
from survcore.reading.vocabulary.phrases import fold, is_planned_work, is_summary, tokens, understand
from survcore.reading.vocabulary.words import (
    CONDITION_WORDS,
    CURRENT_HEADER,
    LISTING_HEADER,
    NOT_A_LIFE_HEADER,
    PLANNED_DATE_HEADER,
    RESULT_HEADER,
    SCALE_WORDS,
    SHAPE_WORDS,
    UPKEEP_HEADER,
    VAGUE_COUNTS,
    VALUE_HEADERS,
)

_MAX_COMPARED = 30
LONGEST_JOB = 72
_STRESS_LIKE, _DERIVED = -0.6, 0.9999
"""Rank correlations with the age: below the first a column may be a stress, and above the second is a formula."""


class AsLives:
    """A table as one reading takes it: `used` has the role of each column in use."""

    def __init__(self, table: Table, roles: Mapping[str, str]) -> None:
        self.table = table
        self.used = {table.columns[name]: role for name, role in roles.items()}
        self.unused = [column for column in table.columns.values() if column not in self.used]
        self.ages = [column for column, role in self.used.items() if ROLES[role].holds == "ages"]
        self.counts = [column for column, role in self.used.items() if ROLES[role].holds == "counts"]

    def columns(self, *roles: str) -> list[Column]:
        return [column for column, role in self.used.items() if role in roles]

    @cached_property
    def age(self) -> Column:
        """The first column of ages. There must be one."""
        return (self.columns("age", "upper") or self.ages)[0]

    @cached_property
    def is_age_named(self) -> bool:
        """Whether the header of the ages speaks of a time, a unit of age or an end of an interval."""
        if self.age.phrase.says("upper") and self.columns("lower"):
            return True
        return guess_role(self.age) in ("age", "lower", "upper") and fold(self.age.header) not in VALUE_HEADERS

    @cached_property
    def guessed_counts(self) -> list[Column]:
        """The columns taken as counts whose headers do not plainly say so."""
        return [c for c in self.counts if guess_role(c) == UNEXPLAINED or fold(c.header) in VAGUE_COUNTS]

    @cached_property
    def is_a_row_a_unit(self) -> bool:
        return len(self.counts) == len(self.guessed_counts) and len(self.columns("age")) == 1

    @cached_property
    def spare(self) -> list[Column]:
        """The unused numbers that vary, and are unexplained or headed as measurements or stresses."""
        return [column for column in self.unused[: 4 * _MAX_COMPARED] if _may_be_measured(column)][:_MAX_COMPARED]

    @cached_property
    def correlations(self) -> dict[Column, float]:
        """The rank correlation of each spare column with the ages."""
        return {column: rank_correlation(self.age.row_values, column.row_values) for column in self.spare}

    @cached_property
    def unrelated(self) -> list[Column]:
        """The spare columns that lives do not account for, as they do for a stress or a formula of the age."""
        return [
            column
            for column, correlation in self.correlations.items()
            if _STRESS_LIKE < correlation < _DERIVED
            and not (names_stress(column) and (column.repeats or correlation < -0.3 or len(column.sample) < 12))
        ]

    @cached_property
    def is_ranked(self) -> bool:
        """Whether plotting positions stand beside the ages, as in a worked sheet."""
        numbers = [column for column in self.unused[:_MAX_COMPARED] if column.kind == "number" and not column.is_whole]
        return any(map(are_plotting_positions, numbers))


def _may_be_measured(column: Column) -> bool:
    if kind_of_values(column) != "number" or column.phrase.says("identifier", "probability", "cost", "downtime"):
        return False
    if not (guess_role(column) == UNEXPLAINED or _is_a_measurement(column) or names_stress(column)):
        return False
    return column.n_distinct >= 3 and not numbers_rows(column) and not is_flag(column)


def _is_a_measurement(column: Column) -> bool:
    is_a_share_left = "%" in column.header and column.phrase.says("running")  # as in "Remaining strength (%)"
    return column.phrase.says("measurement") or (is_a_share_left and bool(column.phrase.unknown))


def _is_a_series(lives: AsLives) -> bool:
    """Test for many ages in order: at even steps beside a reading, or at any steps beside several sensors."""
    ages = lives.age.row_values
    if not lives.is_a_row_a_unit or ages.size < 20:
        return False
    if np.mean(np.diff(ages) < 0) > 0.5:  # a remaining life counts down
        ages = -ages
    if np.mean(np.diff(ages) > 0) < 0.9:
        return False
    readings = [column for column in lives.spare if column.n_distinct > 10]
    return (bool(readings) and _rise_by_one_step(ages)) or sum(map(names_stress, readings)) >= 3


def _has_chosen_ages(lives: AsLives) -> bool:
    """Test for readings beside ages that someone chose: even steps, or a few ages that many rows share."""
    functions = [c for c in lives.unused if c.kind == "number" and c.phrase.says("probability", "rate")]
    if not lives.is_a_row_a_unit or not (lives.spare or lives.guessed_counts or functions):
        return False
    ages = lives.age.row_values[np.isfinite(lives.age.row_values)]
    if (lives.spare or (functions and not lives.is_ranked)) and _rise_by_one_step(ages):
        return True
    distinct, rows = np.unique(ages, return_counts=True)
    readings = [column for column in lives.spare + lives.guessed_counts if column.n_distinct > distinct.size]
    if not readings or distinct.size < 2:
        return False
    usual = np.median(rows)
    is_balanced = ages.size >= 9 and usual >= 2 and np.mean(rows == usual) >= 0.75
    if is_balanced and (distinct.size > 2 or usual > 4):
        return True
    drift = max(abs(rank_correlation(lives.age.row_values, column.row_values)) for column in readings)
    return ages.size >= 4 * distinct.size and drift > 0.4


def _rise_by_one_step(ages: Floats) -> bool:
    """Test whether most ages are one same step above the row before. They may start again, for another unit."""
    steps = np.diff(ages)
    if steps.size < 5 or (usual := np.median(steps)) <= 0:
        return False
    return bool(np.mean(np.abs(steps - usual) <= 0.04 * usual) >= 0.7)


def _has_a_drifting_reading(lives: AsLives) -> bool:
    """Test for a column that follows the ages, and is neither a stress nor a formula of the age."""
    ages = lives.age.row_values
    are_sorted = bool(lives.spare) and ages.size >= 8 and np.mean(np.diff(ages) >= 0) >= 0.85
    for column, correlation in lives.correlations.items():
        if _is_a_measurement(column) and ages.size >= 12 and 0.6 < abs(correlation) < _DERIVED:
            return True
        if not are_sorted or lives.is_ranked:
            continue
        values = column.row_values
        if abs(correlation) > 0.97 and not (column.repeats or names_stress(column) or _is_rescaled(values, ages)):
            return True
        is_smooth = column.n_distinct >= 15 and rank_correlation(values[:-1], values[1:]) > 0.75
        if is_smooth and _STRESS_LIKE < correlation < _DERIVED:
            return True
    return False


def _is_rescaled(values: Floats, ages: Floats) -> bool:
    """Test whether the values are linear in the ages or in their logarithms."""
    return any(abs(np.corrcoef(values, scale)[0, 1]) > _DERIVED for scale in (ages, np.log(ages)))


def _is_a_diary(lives: AsLives) -> bool:
    """Test for a few named things in many dated rows, or for evenly spaced dates with times that fit between them."""
    dates = [
        c for c in lives.unused if kind_of_values(c) == "date" and not c.phrase.says("failed") and c.n_distinct > 5
    ]
    if not dates:
        return False
    names = [column for column in lives.unused if column.kind == "text" and system_score(column) >= 1]
    if any(3 * column.n_distinct <= len(column.sample) for column in names):
        return True
    days = np.unique(dates[0].row_days[np.isfinite(dates[0].row_days)])
    longest = lives.age.sampled_numbers.max(initial=0) * DAYS.get(lives.age.phrase.unit, np.inf)
    return _rise_by_one_step(days) and bool(longest <= np.diff(days).max())


def _are_paired_lists(lives: AsLives) -> bool:
    """Test whether lists side by side go together row by row, as measurements of the same things do."""
    lists = lives.columns("group-ages")[:2]
    if len(lists) < 2 or len(lists[0].sample) < 8:
        return False
    first, second = (column.row_values for column in lists)
    is_sorted = not np.any(np.diff(first) < 0) and not np.any(np.diff(second) < 0)
    return not is_sorted and rank_correlation(first, second) > 0.8


def _is_a_list_of_jobs(lives: AsLives) -> bool:
    """Test for short times beside work orders, technicians or planned work."""
    age = lives.age
    if not lives.is_age_named or age.phrase.unit not in ("", "minutes", "hours") or names_life(age):
        return False
    if lives.columns("status", "mode", "upper") and age.phrase.unit != "minutes":
        return False
    others = lives.unused[:_MAX_COMPARED] + lives.columns("status")
    has_jobs = any(_names_jobs(column) and column.filled_share > 0.6 for column in others)
    return has_jobs and bool(np.median(age.sampled_numbers) <= LONGEST_JOB)


def _names_jobs(column: Column) -> bool:
    texts = column.sample[:40] if column.kind == "text" else []
    is_headed = column.phrase.says("work-order") or (column.phrase.says("repair") and column.is_row_number)
    return is_headed or sum(map(_is_a_job, texts)) >= 0.4 * max(len(texts), 1)


def _is_a_job(text: str) -> bool:
    """Test for planned work. "Preventive" alone may say why a unit was removed."""
    return is_planned_work(text) and not understand(text).says("suspended")


def _is_a_list_of_assets(lives: AsLives) -> bool:
    """Test for what is kept of things in use or for sale: upkeep, condition, a date in service, an MTBF, a price."""
    others = [column for column in lives.table.columns.values() if column not in lives.ages][:_MAX_COMPARED]
    has_names = any(column.phrase.says("thing") for column in others)
    if has_names and any(re.search(UPKEEP_HEADER, fold(column.header)) for column in others):
        return True
    if _has_states_of_use(lives):
        return True
    dates = [column for column in others if kind_of_values(column) == "date"]
    if len(dates) == 1 and dates[0].phrase.says("installed") and not lives.columns("status"):
        return True
    numbers = [column for column in others if column.kind == "number"]
    averages = [column for column in numbers if re.search(LISTING_HEADER, fold(column.header))]
    if any(c.n_distinct > 2 and abs(rank_correlation(lives.age.row_values, c.row_values)) < _DERIVED for c in averages):
        return True
    return any(column.phrase.says("cost") for column in numbers) and any(map(are_calendar_years, numbers))


def _names_another_time(lives: AsLives) -> bool:
    """Test whether the ages are headed as planned, predicted or current, or as how long a task takes."""
    header = fold(lives.age.header).replace("_", " ")
    marks_failures = lives.columns("status", "mode", "age-if-failed", "failure-date", "failed", "failure-ages")
    return bool(re.search(NOT_A_LIFE_HEADER, header) or (re.search(CURRENT_HEADER, header) and not marks_failures))


def _has_fitted_parameters(lives: AsLives) -> bool:
    """Test for a shape and a scale that differ from row to row. A worked sheet has only one of each."""
    columns = [column for column in lives.table.columns.values() if column.kind == "number"]

    def has(words: tuple[str, ...]) -> bool:
        headed = [column for column in columns if not set(words).isdisjoint(tokens(column.header))]
        return any(column.filled_share > 0.8 and column.n_distinct > 1 for column in headed)

    return not lives.columns("status") and has(SHAPE_WORDS) and has(SCALE_WORDS)


def _are_results(lives: AsLives) -> bool:
    """Test for the headers of an analysis's results, in a table with no status and no counts."""
    is_headed = any(re.search(RESULT_HEADER, fold(column.header)) for column in lives.unused[:_MAX_COMPARED])
    return is_headed and not lives.columns("status") and not lives.counts and not lives.is_ranked


def _is_a_pareto_table(lives: AsLives) -> bool:
    """Test for a row for each reason, with its share of the whole or under a title about downtime."""
    if lives.columns("status") or not any(5 <= len(c.sample) == c.n_distinct for c in lives.columns("mode")):
        return False
    sums = [np.nansum(column.row_values) for column in lives.unused[:_MAX_COMPARED] if column.kind == "number"]
    has_shares = any(abs(total - 1) < 0.02 or abs(total - 100) < 1 for total in sums)
    return has_shares or any(understand(line).says("downtime") for line in lives.table.remarks)


def _are_numbers_of_failures(lives: AsLives) -> bool:
    """Test whether a column headed "Failures" has small whole numbers, with ties or zeros, as counts do."""
    age = lives.age
    if not age.phrase.says("plural") or age.phrase.says(*CLOCK_IDEAS) or not age.is_whole or not lives.unused:
        return False
    values = age.sampled_numbers
    return bool(np.median(values) <= 15 and (values.min() == 0 or age.n_distinct < values.size))


def _are_flags(lives: AsLives) -> bool:
    """Test whether all that can stand as the ages is a column of 0 and 1, under no word for age."""
    return not lives.is_age_named and is_flag(lives.age) and bool(lives.unused)


def _are_calendar_periods(lives: AsLives) -> bool:
    """Test for a bare "Year" or "Period" that starts at 0, or that repeats beside failures and their exposure."""
    age = lives.age
    if not has_vague_clock_header(age):
        return False
    if not lives.columns("failed"):
        return not lives.columns("status") and bool(np.any(age.sampled_numbers == 0))
    has_exposure = any(guess_role(c) == UNEXPLAINED and not c.repeats for c in [*lives.spare, *lives.used])
    return has_exposure and len(age.sample) >= 4 * age.n_distinct


def _are_counts_of_batches(lives: AsLives) -> bool:
    """Test for numbers tested and failed in no order of age, where the ages are unnamed or the rows are days."""
    ages = lives.age.row_values
    is_unordered = ages.size > 5 and 0.3 < np.mean(np.diff(ages) >= 0) < 0.7
    return bool(lives.columns("failed")) and bool(is_unordered) and (not lives.is_age_named or _is_a_diary(lives))


def has_planned_ends(lives: AsLives) -> bool:
    """Test whether the spans between two dates are those of tasks, or end on a date that was fixed beforehand."""
    is_planned = any(re.search(PLANNED_DATE_HEADER, fold(column.header)) for column in lives.columns("end-date"))
    return is_planned or _has_states_of_use(lives)


def _has_states_of_use(lives: AsLives) -> bool:
    return any(fold(value) in CONDITION_WORDS for column in lives.columns("status") for value in column.values)


def _are_too_alike(lives: AsLives) -> bool:
    """Test for one age for all, or a spread under a tenth of the mean: a Weibull shape above 12."""
    values = lives.age.sampled_numbers
    if values.size <= 3:
        return False
    is_among_others = bool(lives.columns("group-ages", "replicate-ages") or (lives.is_a_row_a_unit and lives.spare))
    return bool(np.ptp(values) == 0 or (is_among_others and values.std() < 0.1 * values.mean()))


def _follows_another_number(lives: AsLives) -> bool:
    """Test whether the ages rise with another number, as a duration does with the size of a task."""
    least = 0.8 if lives.is_age_named and not has_vague_clock_header(lives.age) else 0.6
    return len(lives.age.sample) >= 12 and any(least < value < _DERIVED for value in lives.correlations.values())


def _are_limits(lives: AsLives) -> bool:
    """Test for a bare "Min" and "Max" among other numbers, as stock levels and tolerances are."""
    ends = lives.columns("lower", "upper")
    are_bare = len(ends) == 2 and all(is_summary(end.header) for end in ends)
    has_others = not all(map(names_stress, lives.spare)) or any(c.phrase.says("cost") for c in lives.unused)
    return are_bare and has_others


def _is_a_summary(lives: AsLives) -> bool:
    """Test whether the ages are headed like "min_hours", among other numbers."""
    return is_summary(" ".join(tokens(lives.age.header)[:1])) and len(lives.unrelated) > 1


class Sign(NamedTuple):
    """`weight` counts against lives where `holds` is true, and `kind` is what the table is then likelier to be."""

    weight: float
    kind: str
    holds: Callable[[AsLives], bool]


_BEATS_A_STATUS, _BEATS_A_CLOCK = 15.0, 4.5

SIGNS = (
    Sign(_BEATS_A_STATUS, "readings", _is_a_series),
    Sign(_BEATS_A_STATUS, "other", _names_another_time),
    Sign(_BEATS_A_STATUS, "other", _has_fitted_parameters),
    Sign(_BEATS_A_STATUS, "other", _are_results),
    Sign(_BEATS_A_STATUS, "downtimes", _is_a_pareto_table),
    Sign(_BEATS_A_STATUS, "other", _are_numbers_of_failures),
    Sign(_BEATS_A_STATUS, "other", _are_flags),
    Sign(_BEATS_A_STATUS, "other", _are_calendar_periods),
    Sign(_BEATS_A_STATUS, "other", _are_counts_of_batches),
    Sign(2 * _BEATS_A_CLOCK, "downtimes", _is_a_list_of_jobs),
    Sign(_BEATS_A_CLOCK, "readings", _is_a_diary),
    Sign(_BEATS_A_CLOCK, "readings", _has_chosen_ages),
    Sign(_BEATS_A_CLOCK, "readings", _has_a_drifting_reading),
    Sign(_BEATS_A_CLOCK, "other", _is_a_list_of_assets),
    Sign(_BEATS_A_CLOCK, "other", _are_paired_lists),
    Sign(_BEATS_A_CLOCK, "other", _are_too_alike),
    Sign(_BEATS_A_CLOCK, "other", _follows_another_number),
    Sign(_BEATS_A_CLOCK, "other", _are_limits),
    Sign(_BEATS_A_CLOCK, "other", _is_a_summary),
)
"""The heaviest come first."""
