"""A row is a unit, or several alike: its age, and what became of it."""

import numpy as np

from survcore.basics.arrays import Flags, Floats
from survcore.cautions import Weight
from survcore.life_data import RowFault
from survcore.reading.cells.dictionary_encoding import Codes
from survcore.reading.cells.numbers import Mark, Numbers
from survcore.reading.layouts.layout import Layout
from survcore.reading.layouts.run_outs import find_run_outs
from survcore.reading.layouts.sheet import (
    FAILED,
    INTERVAL,
    LEFT,
    NEVER,
    SUSPENDED,
    UNSAID,
    PerRow,
    Sheet,
    Units,
)
from survcore.reading.layouts.survivors import with_missing_ages, with_stated_survivors
from survcore.reading.questions import quoted
from survcore.reading.roles.age_columns import (
    UNNAMED_CLOCK,
    Ends,
    assign_clock,
    interval_ends,
    named_clocks,
    start_and_end_text,
)
from survcore.reading.roles.colour_legends import ask_about_formatting
from survcore.reading.roles.count_columns import assign_count, assign_unnamed_count, assign_unnamed_entry
from survcore.reading.roles.draft import Branch, Draft
from survcore.reading.roles.scores import NAMED, UNEXPLAINED, guess_role, role_scores
from survcore.reading.roles.status_column import assign_status, named_statuses
from survcore.reading.roles.status_words import tells_bounds
from survcore.reading.roles.tally_columns import (
    could_be_codes,
    counts_of_failures,
    failures_as_ages,
    has_tallies,
    is_all_ones,
)
from survcore.reading.roles.traits import names_life
from survcore.reading.table.columns import Column
from survcore.reading.table.non_data_rows import adds_up
from survcore.reading.vocabulary.phrases import is_still_running, understand

_MARKED = {Mark.SUSPENDED: SUSPENDED, Mark.FAILED: FAILED, Mark.BEFORE: LEFT}


def detect(draft: Draft) -> None:
    """Assign an age, or a start and a stop, and then the columns that say what became of each unit."""
    ends = interval_ends(draft)
    if ends and may_be_a_watch(draft, ends):
        _assign_start_and_stop(draft, ends)
    else:
        draft.require(not ends or set(named_clocks(draft)) - set(ends))
        _assign_age(draft)
        if not ends:
            _assign_start(draft)
    draft.assign_named("right-truncation", "truncation-side", *([] if draft.has("entry") else ["entry"]))
    assign_outcomes(draft, told_otherwise=draft.has("age-if-failed") or bool(draft.named("failure-date")))
    if not draft.has("status") and (dates := draft.named("failure-date")):
        draft.assign(draft.pick("failure-date", dates), "failure-date", 0)
    assign_unnamed_entry(draft)


def assign_outcomes(draft: Draft, *, told_otherwise: bool) -> None:
    """Assign the status, the mode and the count of a table with a row for each unit, or for several alike."""
    if draft.row_evidence >= UNNAMED_CLOCK and (named_statuses(draft) or draft.named("mode")):
        draft.row_evidence = max(draft.row_evidence, 0)
    failures = [] if has_tallies(draft) else [column for column in counts_of_failures(draft) if column.is_whole]
    if failures and not named_statuses(draft) and (could_be_codes(failures[0]) or is_all_ones(failures[0])):
        draft.assign(failures.pop(0), "status", 5.2)
    else:
        assign_status(draft, told_otherwise=told_otherwise)
    assign_count(draft, failures if draft.has("status", "start-date") else [])
    draft.assign_named("mode")
    if not draft.has("start-date"):
        assign_unnamed_count(draft)


def may_be_a_watch(draft: Draft, ends: Ends) -> bool:
    """Test whether a start and a stop beside a status may be the span for which a unit was watched, as in R."""
    statuses = named_statuses(draft)
    if not statuses or ends.start.phrase.says("lower") or tells_bounds(statuses[0]):
        return False
    start, stop = ends.start.row_values, ends.stop.row_values
    return bool(np.mean((start < stop) & np.isfinite(stop)) > 0.9)


def _assign_start_and_stop(draft: Draft, ends: Ends) -> None:
    branches = [
        Branch("watch", "The ages at which watching began and ended", "entry", 0.2),
        Branch("difference", "Two readings of a meter or a clock: the age is the difference", "origin", 0.1),
    ]
    draft.assign(ends.start, draft.choose("start-and-end", start_and_end_text(ends), branches), NAMED)
    draft.assign(ends.stop, "age", NAMED)


def _assign_age(draft: Draft) -> None:
    clocks = sorted(named_clocks(draft), key=lambda column: -role_scores(column).get("age", 0))
    if len(clocks) == 2 and _fills_gaps(*clocks):
        draft.assign(clocks[0], "age-if-failed", 1)
    returned = [c for c in draft.named("returns") if not clocks and c.phrase.says("period", "unit")]
    assign_clock(draft, failures_as_ages(draft) | dict.fromkeys(returned, NAMED))


def _fills_gaps(at_failure: Column, other: Column) -> bool:
    """Test whether the first is an age at failure, left empty for the units whose age is in the second."""
    if not at_failure.phrase.says("failed") or len({at_failure.phrase.unit, other.phrase.unit} - {""}) > 1:
        return False
    gaps = np.isnan(at_failure.row_values)
    return bool(gaps.any() and np.isfinite(other.row_values[gaps]).mean() > 0.8)


def _assign_start(draft: Draft) -> None:
    """Read a lone start as the entry age. "Hours at installation" may be the machine's, or the unit's own."""
    age = draft.column("age")
    if starts := [column for column in draft.named("lower") if column.kind != "empty" and not draft.named("entry")]:
        draft.assign(draft.pick("entry", starts), "entry", NAMED)
    sold = [column for column in draft.named("shipment") if _counts_from_the_same_period(column, age)]
    for origin in (draft.named("origin") + sold)[:1]:
        branches = [
            Branch("difference", f"A meter's reading when the unit was new: take it off {age.name}", "origin", 0.2),
            Branch("entry", "The age that the unit already had when watching began", "entry", 0.1),
            Branch("nothing", "Nothing needed here", ""),
        ]
        if role := draft.choose("origin", f"What is {quoted(origin.name)}?", branches):
            draft.assign(origin, role, 0)


def _counts_from_the_same_period(sold: Column, returned: Column) -> bool:
    """Test whether "Month returned" counts from the same month 0 as "Month sold", and so is no age."""
    are_periods = all(column.phrase.says("period", "unit") for column in (sold, returned))
    is_alike = are_periods and returned.phrase.says("returned", "failed") and sold.phrase.unit == returned.phrase.unit
    return is_alike and not np.any(sold.row_values > returned.row_values)


def build(sheet: Sheet) -> Units:
    """Build a unit from each row's age and outcome. With no status, run-outs and missing survivors are asked about."""
    column = sheet.column("age", "failure-ages", "suspension-ages", "group-ages", "replicate-ages")
    role = sheet.roles[column.name]
    worded = column.holds(column.numbers(sheet.session.get("decimal")).mark == Mark.UNREADABLE, is_still_running)
    numbers, unit = sheet.numbers(column, excused=worded), sheet.unit(role, "age-if-failed", "entry")
    age, outcomes, is_told = _ages_and_outcomes(sheet, role, numbers, unit)
    age, outcomes = with_missing_ages(sheet, column, age, outcomes, worded)
    if sheet.has("origin"):
        age = age - sheet.ages("origin", unit)
        sheet.session.note(
            "age-difference", f"Each age is {quoted(column.name)} less {quoted(sheet.column('origin').name)}."
        )
    sheet.fault(np.isnan(age), column, RowFault("missing-age", "the age is missing", "Give a number."))
    if not is_told and _negative_means_running(sheet, age):
        age, outcomes = np.abs(age), np.where(age < 0, SUSPENDED, outcomes)
    all_failed = not np.any(outcomes == SUSPENDED)
    if all_failed and not is_told and not sheet.session.as_first_released and not np.any(numbers.mark == Mark.RANGE):
        run_outs = find_run_outs(sheet, age, sheet.count())
        if run_outs.any():
            outcomes, all_failed = np.where(run_outs, SUSPENDED, outcomes), False
    if all_failed and role != "failure-ages" and not sheet.has("status"):
        ask_about_formatting(sheet.table, sheet.session)
    if all_failed and not is_told:
        _drop_bare_total(sheet, column.name)
        _note_unnamed_ages(sheet, column)
        sheet.session.note("all-failed", "Nothing marks a unit as still running, so every unit was taken as failed.")
    units = Units(*_bounds(sheet, age, numbers, outcomes), sheet.count(), *truncation_ages(sheet, unit), unit=unit)
    sheet.check()
    return with_stated_survivors(sheet, units) if role == "age" and all_failed else units


def _ages_and_outcomes(sheet: Sheet, role: str, numbers: Numbers, unit: str) -> tuple[Floats, Codes, bool]:
    """Read each row's age and outcome, and whether anything in the sheet tells failures from suspensions."""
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
        sheet.session.note(
            "failed-by-date",
            f"Units with a date under {quoted(sheet.column('failure-date').name)} were taken as failed.",
        )
    if is_marked:
        outcomes = _agreed(sheet, outcomes, _marks(numbers))
    if role == "suspension-ages":
        outcomes = np.full(len(sheet), SUSPENDED)
    return age, outcomes, is_shown or sheet.has("status", "mode")


def _marks(numbers: Numbers) -> Codes:
    return np.array([_MARKED.get(mark, UNSAID) for mark in Mark], np.int8)[numbers.mark]


def _agreed(sheet: Sheet, outcomes: Codes, shown: Codes) -> Codes:
    """Combine the status with what the other cells show. A row in which they disagree is faulty."""
    if sheet.has("status"):
        clash = (outcomes != UNSAID) & (shown != UNSAID) & ((outcomes == SUSPENDED) != (shown == SUSPENDED))
        sheet.fault(
            clash,
            sheet.column("status"),
            RowFault("status-clash", "the status and the age disagree on whether it failed", "Correct one."),
        )
    return np.where((outcomes == UNSAID) | (shown == LEFT), shown, outcomes)


def _bounds(sheet: Sheet, age: Floats, numbers: Numbers, outcomes: Codes) -> tuple[Floats, Floats]:
    """Turn ages and outcomes into the lower and upper ends of each row."""
    is_range: Flags = numbers.mark == Mark.RANGE
    lower, upper = age, np.maximum(age, NEVER.take(outcomes == SUSPENDED))
    if is_range.any():
        upper = np.where(is_range & (outcomes != SUSPENDED), numbers.end, upper)
        if np.any(is_range & (outcomes == SUSPENDED)):
            sheet.session.note(
                "range-suspension", "A suspension within a range of ages was taken at the start of the range."
            )
    if np.any(outcomes == LEFT):
        lower = np.where((outcomes == LEFT) & ~is_range, -np.inf, lower)
    if sheet.has("status"):
        reason = RowFault(
            "missing-end", "it failed between two ages, but only one is given", "Write both, as in 100-200."
        )
        sheet.fault((outcomes == INTERVAL) & ~is_range, sheet.column("status"), reason)
    return lower, upper


def truncation_ages(sheet: Sheet, unit: str) -> tuple[PerRow, PerRow]:
    """Read the entry ages and the right-truncation ages. An entry at age 0 is no late entry."""
    entry, cutoff = sheet.ages("entry", unit, -np.inf), sheet.ages("right-truncation", unit, np.inf)
    if not sheet.has("entry"):
        return entry, cutoff
    if sheet.has("truncation-side"):
        sides = sheet.column("truncation-side").labels
        is_right = np.array([understand(side).says("upper") for side in sides.categories])[sides.codes]
        entry, cutoff = np.where(is_right, 0, entry), np.where(is_right & np.isfinite(entry), entry, cutoff)
    return np.where(entry == 0, -np.inf, entry), cutoff


def _negative_means_running(sheet: Sheet, age: Floats) -> bool:
    """Ask whether a minus sign marks a suspension, as it does in SuperSMITH."""
    if not (np.any(age < 0) and np.any(age > 0)):
        return False
    labels = {"running": "A unit still running at that age", "mistake": "A mistake"}
    order = labels if np.count_nonzero(age < 0) > 1 else dict(reversed(labels.items()))
    return (
        sheet.session.ask("negative-ages", "Some ages are negative. What does a minus sign mark?", order) == "running"
    )


def _note_unnamed_ages(sheet: Sheet, column: Column) -> None:
    """Warn if neither a header nor the user has said that these numbers are lives."""
    is_unnamed = guess_role(column) == UNEXPLAINED and not names_life(column) and sheet.has("age")
    if is_unnamed and not sheet.session.answers and not sheet.session.as_first_released:
        text = f"No header says that {quoted(column.name)} holds lives. Its numbers were taken as ages at failure."
        sheet.session.note("unnamed-ages", text, Weight.WARNING)


def _drop_bare_total(sheet: Sheet, name: str) -> None:
    last = len(sheet) - 1
    if last >= 4 and adds_up(sheet.table.column(name), last):
        text = f"Row {sheet.table.rows[last]} is the sum of the ages above it. Is it a total?"
        if sheet.session.ask("last-row", text, {"total": "Yes: skip it", "unit": "No: it is a unit"}) == "total":
            sheet.session.note("skipped-rows", f"Skipped row {sheet.table.rows[last]}, as a total.")
            sheet.spoilt = (np.arange(len(sheet)) == last) | (False if sheet.spoilt is None else sheet.spoilt)


AGES = Layout(
    "Ages",
    "A row is a unit, or several alike, with its age and perhaps its status.",
    ("age",),
    "status count mode entry origin right-truncation truncation-side failure-date age-if-failed",
    detect,
    build,
)
