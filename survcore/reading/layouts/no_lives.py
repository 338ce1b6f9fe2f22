"""Tables that hold no lifetimes: how each kind is recognised, and what the user is told."""

import re
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from survcore.errors import DataError
from survcore.reading.roles.age_columns import named_clocks
from survcore.reading.roles.conditions import is_stress
from survcore.reading.roles.draft import Draft
from survcore.reading.roles.scores import OTHER
from survcore.reading.roles.status_column import named_statuses
from survcore.reading.roles.status_words import is_flag
from survcore.reading.roles.systems import possible_systems, systems_of
from survcore.reading.roles.traits import (
    are_plotting_positions,
    is_evenly_stepped,
    kind_of_values,
    numbers_rows,
    rank_correlation,
)
from survcore.reading.table.columns import Column, kind_of
from survcore.reading.vocabulary.phrases import stress_unit
from survcore.reading.vocabulary.words import CURVE_HEADERS

NO_LIVES = "no-lives"
"""The code of the DataError for such a table."""
_MAX_READINGS = 30


@dataclass(frozen=True)
class TableWithoutLives:
    """`label` says what one row is, `seems` what the table is, and `remedy` what would work."""

    label: str
    seems: str
    remedy: str
    detect: Callable[[Draft], None]

    def refusal(self) -> DataError:
        return DataError(self.seems, self.remedy, code=NO_LIVES)


def _has_outcomes(draft: Draft) -> bool:
    """Test whether any column says or counts what became of the units."""
    return bool(named_statuses(draft) or draft.named("failed", "returns", "surviving", "withdrawn", "mode"))


def _readings(draft: Draft, clock: Column) -> list[Column]:
    """Find the columns that could be measured at each age: not other ages, counts, stresses or a fit's workings."""
    taken = {clock, *named_clocks(draft), *draft.named("count", "entry", "lower", "upper", "origin")}
    columns = [column for column in draft.unused("number") if column not in taken or column.phrase.says("measurement")]
    return [
        column
        for column in columns[: 2 * _MAX_READINGS]
        if column is not clock
        and not (column.phrase.says("probability", "identifier", "cost") or numbers_rows(column) or is_flag(column))
        and column.n_distinct > 3
    ][:_MAX_READINGS]


def detect_readings(draft: Draft) -> None:
    """Weigh the table as measurements over time, in whichever arrangement fits best."""
    named = named_clocks(draft)
    clocks = (
        sorted(named, key=lambda clock: -named[clock])[:3]
        or draft.unused("date")[:1]
        or draft.unexplained("number")[:1]
    )
    evidence = [_many_rows_an_age(draft, clock) for clock in clocks[:1]]
    if not _has_outcomes(draft):
        evidence += [weigh(draft, clock) for clock in clocks for weigh in (_one_row_an_age, _several_rows_a_unit)]
        evidence.append(_one_column_an_age(draft))
    draft.row_evidence = max(evidence, default=-np.inf)
    draft.require(draft.row_evidence > -4)


def _many_rows_an_age(draft: Draft, clock: Column) -> float:
    """Weigh a few ages, one of them 0, at each of which other units are measured, as in a destructive test."""
    if kind_of_values(clock) != "number" or not 2 < clock.n_distinct <= min(15, len(clock.sample) / 3):
        return -np.inf
    if np.mean(clock.sampled_numbers == 0) < 0.05 or draft.named("failed", "count", "at-risk", "returns"):
        return -np.inf
    drifts = [abs(rank_correlation(clock.row_values, column.row_values)) for column in _readings(draft, clock)]
    return -np.inf if max(drifts, default=0) < 0.25 else 1 if _has_outcomes(draft) else 2.5


def _clock_values(clock: Column) -> np.ndarray:
    return clock.row_days if kind_of_values(clock) == "date" else clock.row_values


def _one_row_an_age(draft: Draft, clock: Column) -> float:
    """Weigh ages that rise from row to row, best by even steps, beside readings that drift with them."""
    age = _clock_values(clock)
    if age.size < 4 or not np.all(np.diff(age[np.isfinite(age)]) > 0) or not (readings := _readings(draft, clock)):
        return -np.inf
    drifting = [c for c in readings if abs(rank_correlation(age, c.row_values)) > 0.85 and not is_stress(c)]
    is_measured = any(column.phrase.says("measurement") for column in readings)
    if is_evenly_stepped(age):
        evidence = 0.5 if age.size >= 6 else -2.2
    elif any(map(are_plotting_positions, draft.unused("number")[:_MAX_READINGS])):
        return -np.inf  # lives, ranked for plotting
    else:
        evidence = -3.5 if drifting else -5
        drifting = [column for column in drifting if not column.phrase.says("other") or column.phrase.says("dimension")]
    is_unnamed = clock in draft.unexplained("number")
    drift = 0 if not drifting else 1 if len(drifting) < 3 else 2.5
    return evidence + drift + 2.7 * is_measured + (3 if drifting else 1.5) * (age[0] == 0) - 2.5 * is_unnamed


def _several_rows_a_unit(draft: Draft, clock: Column) -> float:
    """Weigh units that are each read at the same ages. If they end at different ages, those may be their lives."""
    evidence = -np.inf
    for unit in possible_systems(draft):
        rows = systems_of(draft.table, unit.name)
        age = rows.days(clock) if kind_of_values(clock) == "date" else rows.values(clock)
        readings = [column for column in _readings(draft, clock) if column is not unit]
        steps = rows.steps(age)
        if not readings or rows.sizes.size < 2 or rows.sizes.mean() < 3 or not steps.size or np.mean(steps > 0) < 0.95:
            continue
        is_measured = any(column.phrase.says("measurement") for column in readings)
        are_shared = np.unique(age).size <= 0.6 * age.size
        if are_shared or is_measured:
            drifts = any(abs(np.mean(np.sign(np.append(rows.steps(rows.values(c)), 0)))) > 0.5 for c in readings)
            ends = rows.greatest(age)
            end_together = np.mean(ends == np.median(ends)) >= 0.6
            evidence = max(evidence, -1.3 + 1.5 * drifts + 2.5 * end_together + 1.2 * is_measured)
    return evidence


def _one_column_an_age(draft: Draft) -> float:
    """Weigh columns that are headed by rising ages, across which each row's readings drift."""
    columns = [column for column in draft.unused("number") if _age_in_header(column) is not None][:_MAX_READINGS]
    ages = np.array([_age_in_header(column) for column in columns], float)
    if len(columns) < 3 or np.any(np.diff(ages) <= 0) or draft.named("shipped", "count"):
        return -np.inf
    table = np.column_stack([column.row_values[:50] for column in columns])
    drifts = np.mean([abs(rank_correlation(ages, row)) > 0.85 for row in table])
    return 2.5 if drifts > 0.7 and ages[0] != 1 else -1.5 if drifts > 0.7 else -np.inf


def _age_in_header(column: Column) -> float | None:
    digits = [word for word in column.phrase.unknown if word.isdecimal()]
    if stress_unit(re.sub(r"\d+", " ", column.header).strip()):  # as in "85 C"
        return None
    is_age = kind_of(column.header) == "number" or column.phrase.says("unit", "time")
    return float(digits[0]) if is_age and len(digits) == 1 else None


def detect_curve(draft: Draft) -> None:
    """Weigh the table as a curve of probability against age."""
    draft.require(not named_statuses(draft) and not draft.named("at-risk", "count", "withdrawn"))
    draft.require(not any(column.is_whole for column in draft.named("failed", "surviving")))
    clocks = list(named_clocks(draft))[:3] or draft.unexplained("number")[:1]
    numbers = draft.unused("number")[:_MAX_READINGS]
    evidence = [_curve_evidence(clock, column) for clock in clocks for column in numbers if column is not clock]
    is_ranked = any(map(numbers_rows, numbers)) or any(column.phrase.says("identifier") for column in numbers)
    draft.row_evidence = max(evidence, default=-np.inf) - 2 * is_ranked
    draft.require(draft.row_evidence > -4)


def _curve_evidence(clock: Column, column: Column) -> float:
    """Weigh probabilities that rise or fall steadily with age. At even steps, they are the ranks of a list of lives."""
    values, says = column.sampled_numbers, column.phrase.says
    is_named = says("probability") or (says("other") and says("failed", "running")) or "%" in column.header
    is_named |= column.header.lower().replace(" ", "") in CURVE_HEADERS
    if values.size < 2 or values.min() < 0 or values.max() > (100 if is_named else 1) or column.n_distinct < 2:
        return -np.inf
    is_steady = abs(rank_correlation(clock.row_values, column.row_values)) > 0.95 or (values.size == 2 and is_named)
    if not is_steady or is_flag(column) or says("measurement"):
        return -np.inf
    if is_evenly_stepped(clock.row_values) and values.size > 3:
        return 2.6 + 2 * is_named
    return -4 if are_plotting_positions(column) else 0.5 if is_named else -2.5


def detect_downtimes(draft: Draft) -> None:
    draft.require(any(column.phrase.says("downtime") for column in draft.unused("number")))
    draft.require(not named_clocks(draft) and not draft.unused("date"))
    draft.row_evidence = -2.4 if draft.unexplained("number") else -1


def detect_shipments(draft: Draft) -> None:
    draft.require(draft.named("shipped") and draft.named("returns", "failed"))
    draft.require(not named_clocks(draft) and not draft.unexplained("number"))
    draft.row_evidence = 2


def detect_failure_dates(draft: Draft) -> None:
    draft.require(len(draft.unused("date")) == 1 and draft.named("failure-date") and not named_clocks(draft))
    draft.row_evidence = -2.4


def detect_repairs_across(draft: Draft) -> None:
    """Weigh columns headed "Failure 1", "Failure 2" and so on, whose ages rise along every row."""
    numbered = [c for c in draft.unused("number") if c.phrase.says("failed", "repair") and c.header[-1:].isdigit()]
    draft.require(len(numbered) > 1)
    steps = np.diff([column.row_values for column in numbered[:_MAX_READINGS]], axis=0)
    draft.require(np.count_nonzero(steps > 0) >= 6 and not np.any(steps < 0))
    draft.row_evidence = 0.5


def detect_anything_else(draft: Draft) -> None:
    """Offer this for every table. It is likely where the only numbers are headed as measurements."""
    are_measured = any(c.kind == "number" and c.phrase.says("measurement", "dimension") for c in draft.named(OTHER))
    is_likely = are_measured and not draft.unexplained("number") and not _has_outcomes(draft)
    draft.row_evidence = -2.1 if is_likely else -4.5


TABLES_WITHOUT_LIVES = {
    "readings": TableWithoutLives(
        "Readings taken at some age, such as wear or crack length",
        "This table seems to hold readings taken over time, such as wear or crack length, and no lifetimes.",
        "Rework it in your spreadsheet, and open it again: choose the reading at which a unit counts as failed, and "
        "give each unit one row, with the age at which it reached that limit and “Failed”, or its age at the last "
        "reading and “Running”.",
        detect_readings,
    ),
    "curve": TableWithoutLives(
        "A point on a curve of reliability or of the fraction failed",
        "This table seems to hold a curve, a probability at each age, and not the units behind it. Bounds need those.",
        "Give each unit's age and status, or the numbers at risk and failed at each age.",
        detect_curve,
    ),
    "downtimes": TableWithoutLives(
        "A downtime or a time to repair",
        "This table seems to hold downtimes or times to repair, and not how long anything ran.",
        "Add the date or the meter reading of each failure, and it is read as a log of repairs.",
        detect_downtimes,
    ),
    "shipments": TableWithoutLives(
        "A shipment and its returns, with no ages",
        "This table has shipments and returns, but not the age of what came back.",
        "Split each shipment's returns by period, as in a Nevada chart.",
        detect_shipments,
    ),
    "failure-dates": TableWithoutLives(
        "A unit's date of failure, with no date in service",
        "This table has dates of failure, but not when each unit went into service.",
        "Add those dates under “In service”, and a row for each unit that is still running.",
        detect_failure_dates,
    ),
    "repairs-across": TableWithoutLives(
        "A system, with the age at each of its failures across the row",
        "This table seems to be a log of repairs with each system's failures side by side, and not lives.",
        "Give each failure a row, with the system's name and its age, and it is read as a log of repairs.",
        detect_repairs_across,
    ),
    "other": TableWithoutLives(
        "Something else, with no lifetimes in it",
        "This table seems to be a list of things and their properties. No column holds ages at failure, and no pair of "
        "dates gives them.",
        "Give each unit's age under a header such as “Hours”, with a “Status” of Failed or Running; or its dates under "
        "“In service” and “Failed”.",
        detect_anything_else,
    ),
}
