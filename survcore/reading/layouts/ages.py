"""A row is a unit, or several alike: its age, and what became of it."""

import numpy as np

from survcore.basics.arrays import Flags, Floats
from survcore.reading.cells.dictionary_encoding import Codes
from survcore.reading.cells.numbers import Mark, Numbers
from survcore.reading.layouts.sheet import (
    FAILED,
    INTERVAL,
    LEFT,
    NEVER,
    SUSPENDED,
    UNSAID,
    Layout,
    PerRow,
    Sheet,
    Units,
)
from survcore.reading.layouts.survivors import with_missing_ages, with_stated_survivors
from survcore.reading.questions import quoted
from survcore.reading.roles.colour_legends import ask_about_formatting
from survcore.reading.table.non_data_rows import adds_up
from survcore.reading.vocabulary.phrases import is_still_running, understand

_MARKED = {Mark.SUSPENDED: SUSPENDED, Mark.FAILED: FAILED, Mark.BEFORE: LEFT}


def build(sheet: Sheet) -> Units:
    column = sheet.column("age", "failure-ages", "suspension-ages", "group-ages")
    role = sheet.roles[column.name]
    worded = column.holds(column.numbers(sheet.session.get("decimal")).mark == Mark.UNREADABLE, is_still_running)
    numbers, unit = sheet.numbers(column, excused=worded), sheet.unit(role, "age-if-failed", "entry")
    age, outcomes, is_told = _ages_and_outcomes(sheet, role, numbers, unit)
    age, outcomes = with_missing_ages(sheet, column, age, outcomes, worded)
    if sheet.has("origin"):
        age = age - sheet.ages("origin", unit)
        sheet.session.note(f"Each age is {quoted(column.name)} less {quoted(sheet.column('origin').name)}.")
    sheet.fault(np.isnan(age), column, "the age is missing. Give a number")
    if not is_told and _negative_means_running(sheet, age):
        age, outcomes = np.abs(age), np.where(age < 0, SUSPENDED, outcomes)
    all_failed = not np.any(outcomes == SUSPENDED)
    if all_failed and role != "failure-ages" and not sheet.has("status"):
        ask_about_formatting(sheet.table, sheet.session)
    if all_failed and not is_told:
        _drop_bare_total(sheet, column.name)
        sheet.session.note("Nothing marks a unit as still running, so every unit was taken as failed.")
    units = Units(*_bounds(sheet, age, numbers, outcomes), sheet.count(), *watch(sheet, unit), unit=unit)
    sheet.check()
    return with_stated_survivors(sheet, units) if role == "age" and all_failed else units


def _ages_and_outcomes(sheet: Sheet, role: str, numbers: Numbers, unit: str) -> tuple[Floats, Codes, bool]:
    """And whether anything in the sheet tells the failures from the suspensions."""
    age = numbers.value
    is_marked = bool(numbers.mark.any() and np.any((numbers.mark != Mark.PLAIN) & (numbers.mark < Mark.RANGE)))
    is_shown = is_marked or role in ("failure-ages", "suspension-ages") or sheet.has("failure-date", "age-if-failed")
    outcomes = sheet.outcomes(told_otherwise=is_shown)
    if sheet.has("age-if-failed"):
        at_failure = sheet.ages("age-if-failed", unit)
        age = np.where(np.isnan(at_failure), age, at_failure)
        outcomes = _agreed(sheet, outcomes, np.where(np.isnan(at_failure), SUSPENDED, FAILED))
    elif sheet.has("failure-date"):
        has_date = ~np.isnan(sheet.dates("failure-date"))
        outcomes = np.where(outcomes == UNSAID, np.where(has_date, FAILED, SUSPENDED), outcomes)
        sheet.session.note(f"Units with a date under {quoted(sheet.column('failure-date').name)} were taken as failed.")
    if is_marked:
        outcomes = _agreed(sheet, outcomes, _marks(numbers))
    if role == "suspension-ages":
        outcomes = np.full(len(sheet), SUSPENDED)
    return age, outcomes, is_shown or sheet.has("status", "mode")


def _marks(numbers: Numbers) -> Codes:
    return np.array([_MARKED.get(mark, UNSAID) for mark in Mark], np.int8)[numbers.mark]


def _agreed(sheet: Sheet, outcomes: Codes, shown: Codes) -> Codes:
    """The status, filled in by what the other cells show. A row in which they disagree is faulty."""
    if sheet.has("status"):
        clash = (outcomes != UNSAID) & (shown != UNSAID) & ((outcomes == SUSPENDED) != (shown == SUSPENDED))
        sheet.fault(clash, sheet.column("status"), "the status and the age disagree on whether it failed. Correct one")
    return np.where((outcomes == UNSAID) | (shown == LEFT), shown, outcomes)


def _bounds(sheet: Sheet, age: Floats, numbers: Numbers, outcomes: Codes) -> tuple[Floats, Floats]:
    is_range: Flags = numbers.mark == Mark.RANGE
    lower, upper = age, np.maximum(age, NEVER.take(outcomes == SUSPENDED))
    if is_range.any():
        upper = np.where(is_range & (outcomes != SUSPENDED), numbers.end, upper)
        if np.any(is_range & (outcomes == SUSPENDED)):
            sheet.session.note("A suspension within a range of ages was taken at the start of the range.")
    if np.any(outcomes == LEFT):
        lower = np.where((outcomes == LEFT) & ~is_range, -np.inf, lower)
    if sheet.has("status"):
        reason = "it failed between two ages, but only one is given. Write both, as in 100-200"
        sheet.fault((outcomes == INTERVAL) & ~is_range, sheet.column("status"), reason)
    return lower, upper


def watch(sheet: Sheet, unit: str) -> tuple[PerRow, PerRow]:
    """The entry ages and the right-truncation ages. An entry at age 0 is no late entry."""
    entry, cutoff = sheet.ages("entry", unit, -np.inf), sheet.ages("right-truncation", unit, np.inf)
    if not sheet.has("entry"):
        return entry, cutoff
    if sheet.has("truncation-side"):
        sides = sheet.column("truncation-side").labels
        is_right = np.array([understand(side).says("upper") for side in sides.categories])[sides.codes]
        entry, cutoff = np.where(is_right, 0, entry), np.where(is_right & np.isfinite(entry), entry, cutoff)
    return np.where(entry == 0, -np.inf, entry), cutoff


def _negative_means_running(sheet: Sheet, age: Floats) -> bool:
    """As in SuperSMITH."""
    if not (np.any(age < 0) and np.any(age > 0)):
        return False
    labels = {"running": "A unit still running at that age", "mistake": "A mistake"}
    order = labels if np.count_nonzero(age < 0) > 1 else dict(reversed(labels.items()))
    return (
        sheet.session.ask("negative-ages", "Some ages are negative. What does a minus sign mark?", order) == "running"
    )


def _drop_bare_total(sheet: Sheet, name: str) -> None:
    last = len(sheet) - 1
    if last >= 4 and adds_up(sheet.table.column(name), last):
        text = f"Row {sheet.table.rows[last]} is the sum of the ages above it. Is it a total?"
        if sheet.session.ask("last-row", text, {"total": "Yes: skip it", "unit": "No: it is a unit"}) == "total":
            sheet.session.note(f"Skipped row {sheet.table.rows[last]}, as a total.")
            sheet.spoilt = (np.arange(len(sheet)) == last) | (False if sheet.spoilt is None else sheet.spoilt)


AGES = Layout(
    "Ages",
    "A row is a unit, or several alike, with its age and perhaps its status.",
    ("age",),
    "status count mode entry origin right-truncation truncation-side failure-date age-if-failed",
    build,
)
