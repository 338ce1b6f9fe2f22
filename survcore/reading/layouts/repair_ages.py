"""A log with the meter at each failure: a row is a repair at that age of its system, or the end of the record."""

import re

import numpy as np
from scipy.special import gammaln

from survcore.basics.arrays import Flags, Floats
from survcore.basics.wording import with_unit
from survcore.cautions import Weight
from survcore.errors import DataError
from survcore.life_data import RowFault
from survcore.reading.layouts.layout import Layout
from survcore.reading.layouts.log_rows import LOG_ROLES, RECORD_END, Events, Log, read_ages, read_events, with_ends
from survcore.reading.layouts.sheet import Sheet
from survcore.reading.layouts.survivors import typed_age
from survcore.reading.questions import FreeValue
from survcore.reading.roles.age_columns import interval_ends, named_clocks
from survcore.reading.roles.draft import Draft, column_branches
from survcore.reading.roles.log_columns import (
    assign_log_columns,
    assign_unnamed_system,
    counts_of_repairs,
    log_status,
    numbers_repairs,
)
from survcore.reading.roles.status_column import named_statuses
from survcore.reading.roles.status_words import is_flag, log_meaning, meaning_under, side_of
from survcore.reading.roles.systems import Systems, possible_systems, system_score, systems_of
from survcore.reading.roles.tally_columns import TALLIES
from survcore.reading.roles.traits import CLOCK_IDEAS, STATUS_IDEAS, is_evenly_stepped, numbers_failures
from survcore.reading.table.columns import Column
from survcore.reading.vocabulary.phrases import fold, understand
from survcore.reading.vocabulary.words import LIFE_HEADER

CLOCK_QUESTION = "repair-clock", "Which clock measures the systems' ages?"
_IMPOSSIBLE = -20.0
_UNLIKELY = -3.5
_NO_END = "A system with no end to its record is taken to have been watched to its last repair."


def detect(draft: Draft) -> None:
    """Assign the meter and the names of the systems that give the most evidence of a log."""
    draft.require(not draft.named(*TALLIES, "count", "shipped"))
    systems = [*(column for column in possible_systems(draft) if system_score(column) > -5), None]
    _assign_record_ends(draft, systems[0])
    clocks, are_spans = _clocks(draft), interval_ends(draft) is not None
    draft.require(clocks)
    evidence = {(clock, system): _evidence(draft, clock, system) for clock in clocks for system in systems}
    best = {clock: max(systems, key=lambda system: evidence[clock, system]) for clock in clocks}
    scores = {clock: evidence[clock, best[clock]] for clock in clocks if evidence[clock, best[clock]] > _UNLIKELY}
    clock = draft.choose(*CLOCK_QUESTION, column_branches(scores))
    draft.row_evidence = scores[clock]
    draft.assign(clock, "repair-age", 0)
    if system := best[clock]:
        draft.assign(system, "system", 0)
        if not draft.has("entry") and (entries := draft.named("entry")):
            draft.assign(entries[0], "entry", 0)
    assign_log_columns(draft)
    assign_unnamed_system(draft)
    if draft.has("failed") and draft.has("status") and are_spans:
        del draft.roles[draft.column("failed").name]  # beside spans, "Event" numbers them


def _assign_record_ends(draft: Draft, system: Column | None) -> None:
    """Assign an age that is the same in all of a system's rows and past all its failures; and a start like it."""
    clocks = draft.named("age", "upper")[:4]
    if len(clocks) < 2:
        return
    rows = systems_of(draft.table, system.name if system else "")
    constant = [
        c for c in [*clocks, *draft.named("lower")] if rows.continues.any() and not rows.steps(rows.values(c)).any()
    ]
    varying = [column for column in clocks if column not in constant]
    for column in constant if varying else []:
        is_headed = column.phrase.says("end", "as-of", "censored", "number")  # the last as in "Total hours"
        own, ages = rows.greatest(rows.values(column))[rows.code], rows.values(varying[0])
        if is_headed and not draft.has("record-end") and not np.any(own < ages):
            draft.assign(column, "record-end", 0)
        elif column.phrase.says("start") and not draft.has("entry") and not np.any(own > ages):
            draft.assign(column, "entry", 0)


def _clocks(draft: Draft) -> list[Column]:
    """Find the columns that could be a meter. Beside a start, that is the stop; and "Km at repair" is one too."""
    if ends := interval_ends(draft):
        return [] if ends.start.phrase.says("lower") else [ends.stop]
    at_repair = [c for c in draft.unused("number") if c.phrase.says("repair") and c.phrase.says(*CLOCK_IDEAS)]
    clocks = [column for column in [*named_clocks(draft), *at_repair] if not column.phrase.says("between", "downtime")]
    return (clocks or draft.unexplained("number"))[:4]


def _evidence(draft: Draft, clock: Column, system: Column | None) -> float:
    """Weigh the signs that this is a meter of these systems, against its being the lives of units."""
    rows = systems_of(draft.table, system.name if system else "")
    age = rows.values(clock)
    steps = rows.steps(age)
    rises = steps.size > 0 and bool(np.mean(steps >= 0) >= 0.95 and np.mean(steps > 0) >= 0.5)
    if steps.size < 2 or (rows.sizes.size == 1 and not rises):
        return _IMPOSSIBLE
    is_end = _ends(draft, rows, clock)
    ran_on = np.count_nonzero(~is_end & (age < rows.greatest(age)[rows.code]))
    if ran_on < 2 or (rows.sizes.mean() < 1.3 and not _says_repair_or_end(draft)):
        return _IMPOSSIBLE  # too few systems are seen to run on after a failure
    said = _header_evidence(clock) + _other_columns_evidence(draft, rows, age) + 2 * _says_repair_or_end(draft)
    if system is not None and draft.has("record-end"):
        said += 3
    if system is None or rows.sizes.size == 1:
        is_named = system is not None and system_score(system) > 1
        return _one_system_evidence(
            draft, clock, is_end, said + is_named * (2.6 if clock.phrase.says("meter") else 1.7)
        )
    named = system_score(system) + (system_score(system) == -2 and rows.sizes.size >= 6)
    if ends := interval_ends(draft):
        return 2.4 + named if named > -4 and _follow_one_another(rows, rows.values(ends.start), age) else _IMPOSSIBLE
    if np.mean(np.isclose(steps, np.median(steps), atol=0)) >= 0.8 and steps.size > 3 and not counts_of_repairs(draft):
        return _IMPOSSIBLE  # checks at even steps, and not failures
    if not is_end.any() and not counts_of_repairs(draft) and age.size >= 12 and np.unique(age).size <= 0.3 * age.size:
        return _IMPOSSIBLE  # checks of every system at the same few ages
    said -= 2.0 * (clock in draft.unexplained("number") and not is_end.any())
    return -2.6 + named + said + _order_evidence(rows, clock, rises) + _ends_evidence(rows, age, is_end)


def _says_repair_or_end(draft: Draft) -> bool:
    """Test whether the status speaks of the end of a record, or of repairs beside what is no failure."""
    status = log_status(draft)
    phrases = [understand(value) for value in status.values] if status else []
    has_ends = status is not None and "suspended" in map(log_meaning, status.values)
    return has_ends and any(phrase.says_only("end") or phrase.says("repair") for phrase in phrases)


def _follow_one_another(rows: Systems, start: Floats, stop: Floats) -> bool:
    """Test whether each system's spans do not overlap, as in R's form for recurrent events."""
    order = np.lexsort((stop, rows.code))
    return bool(np.mean((start[order][1:] >= stop[order][:-1])[rows.continues]) > 0.9)


def _header_evidence(clock: Column) -> float:
    """Weigh a clock's header: for a log if it speaks of a meter or a running total, against if of a life."""
    says = clock.phrase.says
    if says("cumulative"):
        return 3
    if says("meter", "repair") or (says("status") and says("time")):  # the last as in "Event time"
        return 1.5
    return -1 if re.search(f"{LIFE_HEADER}|to.fail", fold(clock.header)) else 0


def _other_columns_evidence(draft: Draft, rows: Systems, age: Floats) -> float:
    """Weigh columns that number or total the failures, or hold downtimes, or above all the steps in these ages."""
    numbers = draft.unused("number")
    has_order = any(column.phrase.says("failed", "event", "repair") and numbers_repairs(column) for column in numbers)
    has_total = any(column.phrase.says("plural") and numbers_failures(column) for column in numbers)
    has_gaps = age.size > 4 and any(
        np.allclose(rows.values(column)[1:][rows.continues], np.diff(age)[rows.continues], rtol=0.01, atol=0)
        for column in numbers[:20]
        if column.n_distinct > 3
    )
    has_downtimes = any(column.phrase.says("downtime") for column in numbers)
    has_repair_costs = any(column.phrase.says("cost") and column.phrase.says("repair") for column in numbers)
    evidence = 1.0 * (has_order + has_downtimes + has_repair_costs) + 3 * has_total + 4 * has_gaps
    return evidence - 5 if not evidence and _are_checks(draft, rows, age) else evidence


def _are_checks(draft: Draft, rows: Systems, age: Floats) -> bool:
    """Test for rows that speak of no failure, and come at regular steps or have a reading that changes."""
    phrases = [column.phrase for column in draft.table.columns.values()]
    if draft.has("record-end") or any(
        phrase.says(*STATUS_IDEAS, "repair", "replaced", "mode", "work-order", "cost") for phrase in phrases
    ):
        return False
    steps = rows.steps(age)
    are_regular = steps.size >= 8 and steps.std() < 0.3 * steps.mean()
    readings = [c for c in draft.unused("number") if c.phrase.says("measurement") or c in draft.unexplained("number")]
    readings = [c for c in readings[:20] if not c.is_whole and not np.array_equal(rows.values(c), age, equal_nan=True)]
    return bool(are_regular) or any(rows.steps(rows.values(column)).any() for column in readings)


def _one_system_evidence(draft: Draft, clock: Column, is_end: Flags, said: float) -> float:
    """Weigh the signs of one system's log. Lives are often sorted too, so rising ages are none."""
    if is_end[:-1].any():
        return _IMPOSSIBLE
    counts = counts_of_repairs(draft)
    said += 2 * bool(is_end[-1] and _says_repair_or_end(draft))
    if not counts and _is_a_history_of_stops(draft, clock):
        return max(0.5, -3.6 + said)
    if not counts or numbers_failures(counts[0]):
        return -3.6 + said + 1.6 * clock.phrase.says("cumulative") if said > 0 else _IMPOSSIBLE
    # Failures counted up to each age are a growth test's, or grouped lives with no survivors.
    is_growth = not is_evenly_stepped(clock.row_values) and not clock.phrase.says("inspection")
    is_growth &= not counts[0].phrase.says("number") and np.mean(counts[0].sampled_numbers == 1) < 0.8
    return (-3 if len(draft.table) < 5 else 0.3 if is_growth else -1) + said


def _is_a_history_of_stops(draft: Draft, clock: Column) -> bool:
    """Test for a downtime beside each of many ages that are spread evenly from 0, as a system's failures are."""
    if not any(column.phrase.says("downtime") for column in draft.unused("number")) or _header_evidence(clock) < 0:
        return False
    has_serials = any(c.phrase.says("thing") and not c.repeats for c in draft.unused("text", "number"))
    age = clock.sampled_numbers
    if age.size < 8 or has_serials or named_statuses(draft) or interval_ends(draft) or np.any(np.diff(age) <= 0):
        return False
    distance = np.max(np.abs(age / age[-1] - np.arange(1, age.size + 1) / age.size))
    return bool(distance < 1.63 / np.sqrt(age.size))  # Kolmogorov's test at 1%


def _order_evidence(rows: Systems, clock: Column, rises: bool) -> float:
    """Weigh ages that rise within each system by how seldom lives in any order would."""
    if not rises:
        steps = rows.steps(rows.values(clock))
        return 0 if np.mean(steps <= 0) >= 0.95 else -2.5  # the newest may come first
    in_file_order = rows.table.columns[clock.name].row_values
    if np.all(np.diff(in_file_order[np.isfinite(in_file_order)]) >= 0):
        return 0.3
    return 2.5 if gammaln(rows.sizes + 1).sum() >= np.log(20) else 1.5


def _ends(draft: Draft, rows: Systems, clock: Column) -> Flags:
    """Find the rows that are no failure. Of two codes, that is the one more often at a system's greatest age."""
    status = log_status(draft) or next(iter(named_statuses(draft) + draft.named("mode")), None)
    if status is None:
        return np.char.endswith(rows.labels(clock).astype(str), "+")
    if status.phrase.says("mode"):
        return (rows.meanings(status) == "suspended") | (rows.labels(status) == "")
    if is_flag(status) and side_of(status.phrase) and not status.phrase.says("censored"):
        return np.isin(rows.labels(status), [v for v in [*status.values, ""] if meaning_under(status, v) != "failed"])
    if any(meanings := rows.meanings(status)) or status.n_distinct != 2:
        return meanings == "suspended"
    age, labels = rows.values(clock), rows.labels(status)
    at_end, counts = np.unique(labels[age == rows.greatest(age)[rows.code]], return_counts=True)
    return labels == at_end[counts.argmax()] if at_end.size else np.zeros(len(labels), bool)


def _ends_evidence(rows: Systems, age: Floats, is_end: Flags) -> float:
    """Weigh the rows that are no failure. In a log each system has one, at its greatest age."""
    if not is_end.any():
        return 0
    is_early = is_end & (age < rows.greatest(age)[rows.code])
    if is_early.sum() > 0.1 * is_end.sum():
        return -6
    return 4 if np.mean(np.bincount(rows.code, is_end) == 1) >= 0.8 else 0.5


def build(sheet: Sheet) -> Log:
    """Build a log from each row's age. Its records end where the file says, or else where the user does."""
    age, is_marked = read_ages(sheet, "repair-age")
    events, unit = with_ends(read_events(sheet), is_marked), sheet.unit("repair-age")
    entry = np.broadcast_to(sheet.ages("entry", unit, 0.0), len(sheet))
    stated_end = events.greatest(np.broadcast_to(sheet.ages("record-end", unit), len(sheet)))
    if sheet.has("record-end"):
        late = RowFault("after-record-end", "the record ends before this repair", "Correct one of the two ages.")
        sheet.fault(
            np.isfinite(stated_end[events.system]) & (age > stated_end[events.system]), sheet.column("record-end"), late
        )
    sheet.check()
    entry = np.where(np.isin(events.system, events.system[events.is_start]), age, entry)
    if np.any(np.bincount(events.system, events.is_start) > 1):
        text = "Some records start more than once. Each was taken as unbroken, so its failure rate may be too low."
        sheet.session.note("broken-records", text, Weight.WARNING)
    if np.isfinite(stated_end).any():
        end, assumed = np.fmax(stated_end, events.greatest(age)), "" if np.isfinite(stated_end).all() else _NO_END
    else:
        end, assumed = _record_ends(sheet, events, age, unit)
    return Log(events, age, np.clip(events.least(entry), 0, events.least(age)), end, unit, assumed)


def _record_ends(sheet: Sheet, events: Events, age: Floats, unit: str) -> tuple[Floats, str]:
    """Settle the age up to which each system was watched, with a sentence on it if the file does not say."""
    last = events.greatest(age)
    is_end = events.is_end | ((events.repairs == 0) & ~events.is_planned & ~events.is_start)
    has_end = events.greatest(np.where(is_end, age, np.nan)) >= 0
    if has_end.all():
        return last, ""
    if events.is_end.any():
        return last, _NO_END
    greatest = with_unit(last.max(), unit)
    labels = {"last": "Each until its own last entry", "greatest": f"All until {greatest}, the greatest age in the log"}
    usual_gap = last.sum() / max(events.repairs.sum(), 1)
    if len(last) == 1:
        del labels["greatest"]
    elif np.median(last.max() - last) <= 1.5 * usual_gap:  # as when all were stopped together
        labels = dict(reversed(labels.items()))
    settle = sheet.session.ask if len(last) > 1 else sheet.session.assume
    text = "The log does not say when its records end. For how long were the systems watched?"
    answer = settle(RECORD_END, text, labels, FreeValue("All until this age", typed_age))
    if answer == "last":
        return last, "Each record is taken to end at its last entry."
    end = float(last.max() if answer == "greatest" else answer)
    if end < last.max():
        raise DataError(f"The log has an entry at {greatest}.", "Give an end at or after that age.", code=RECORD_END)
    return np.full(len(last), end), f"Every system is taken to have been watched until {with_unit(end, unit)}."


REPAIR_AGES = Layout(
    "Repair log by age",
    "A row is a failure at that age of a system that runs on, or the end of its record.",
    ("repair-age",),
    f"{LOG_ROLES} entry record-end",
    detect,
    build,
    holds="repairs",
    repeatable="cost",
)
