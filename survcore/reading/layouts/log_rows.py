"""What the layouts of a log of repairs share: each row's system, what kind of event it is, and when the records end."""

import re
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from survcore.basics.arrays import Flags, Floats, Ints
from survcore.life_data import RowFault
from survcore.reading.cells.grid import Cells
from survcore.reading.cells.numbers import DAYS, Mark, conversion
from survcore.reading.layouts.sheet import Sheet
from survcore.reading.questions import quoted
from survcore.reading.roles.status_mapping import settle_log_meanings
from survcore.reading.roles.status_words import log_meaning, starts_record, truth_of
from survcore.reading.table.columns import Column
from survcore.reading.table.locale_detection import find_decimal
from survcore.reading.vocabulary.phrases import is_still_running, understand

RECORD_END = "record-end"
"""The name of the question of when the records of a log begin and end."""
ONE_SYSTEM = "The system"
_CURRENCY = re.compile(r"\s*(?:[A-Z]{0,2}[$€£¥₹]|\b[A-Z]{3}\b|\bkr\b)\s*")
LOG_ROLES = "system status planned mode failed downtime cost"


@dataclass(frozen=True, eq=False)
class Events:
    """What each row of a log is. `system` is its place in `names`, and `repairs` its number of failures."""

    names: np.ndarray
    system: Ints
    repairs: Floats
    is_planned: Flags
    is_start: Flags
    is_end: Flags
    cost: Floats | None
    downtime: Floats | None
    downtime_unit: str

    def greatest(self, values: Floats) -> Floats:
        """Give each system's greatest value, or -inf if it has none."""
        greatest = np.full(len(self.names), -np.inf)
        np.fmax.at(greatest, self.system, values)
        return greatest

    def least(self, values: Floats) -> Floats:
        return -self.greatest(-values)


@dataclass(frozen=True, eq=False)
class Log:
    """A log's events at their ages. `start`, `end` and `origin`, the date of age 0 in days, are for each system."""

    events: Events
    age: Floats
    start: Floats
    end: Floats
    unit: str
    assumed: str = ""
    origin: Floats | None = None
    new_at_zero: bool = True


def read_events(sheet: Sheet) -> Events:
    """Read every column of a log but its clock."""
    if sheet.has("system"):
        column = sheet.column("system")
        labels = sheet.merged_names(column.labels)
        unnamed = RowFault("missing-system", "it names no system", "Give the system's name.")
        sheet.fault(np.asarray(labels == ""), column, unnamed)
        system, names = pd.factorize(labels)
    else:
        system, names = np.zeros(len(sheet), np.intp), [ONE_SYSTEM]
    meanings = _meanings(sheet)
    is_planned, is_running = meanings == "planned", meanings == "suspended"
    is_start = np.zeros(len(sheet), bool)
    if sheet.has("status"):
        is_start = sheet.column("status").holds(is_running, starts_record)
    repairs = np.where(is_planned | is_running, 0.0, _counts(sheet, system))
    is_end = is_running & ~is_start
    return Events(
        np.array(names, object), system, repairs, is_planned, is_start, is_end, _costs(sheet), *_downtimes(sheet)
    )


def _meanings(sheet: Sheet) -> np.ndarray:
    """Classify each row as a failure, planned work or no repair, by its status or else its mode."""
    meanings = np.full(len(sheet), "failed", object)
    if sheet.has("status"):
        column = sheet.column("status")
        known = settle_log_meanings(column, sheet.table, sheet.session)
        meanings = np.array([known.get(value, "") for value in column.labels.categories], object)[column.labels.codes]
        unsaid = RowFault("missing-status", "the status is missing", "Say whether it was a failure.")
        sheet.fault(meanings == "", column, unsaid)
        sheet.leave_out(meanings == "leave-out", column)
    elif sheet.has("mode"):
        labels = sheet.column("mode").labels
        meanings = np.array([_mode_meaning(value) for value in labels.categories], object)[labels.codes]
    if sheet.has("planned"):
        labels = sheet.column("planned").labels
        is_planned = np.array([bool(truth_of(v)) or log_meaning(v) == "planned" for v in labels.categories])
        meanings[is_planned[labels.codes] & (meanings == "failed")] = "planned"
    return meanings


def _mode_meaning(mode: str) -> str:
    """Classify a row by its mode. Any mode is a failure, but for plain words for an end or for planned work."""
    phrase = understand(mode)
    if log_meaning(mode) == "planned" and len(phrase.unknown) <= 1:
        return "planned"
    return "suspended" if is_still_running(mode) or phrase.says_only("end") else "failed"


def _counts(sheet: Sheet, system: Ints) -> Floats:
    """Count the failures in each row. A running total is differenced."""
    if not sheet.has("failed"):
        return np.ones(len(sheet))
    column = sheet.column("failed")
    counts = sheet.counts(column, 0.0)
    if column.phrase.says("cumulative"):
        counts = counts - pd.Series(counts).groupby(system).shift(fill_value=0).to_numpy()
        sheet.fault(counts < 0, column, RowFault("total-falls", "a running total cannot fall", "Correct it."))
    return counts


def amounts(sheet: Sheet, column: Column) -> Floats:
    """Read costs or downtimes. One that is not a number of 0 or more is unknown, and spoils no row."""
    if sheet.roles[column.name] == "cost" and (column.kind == "text" or any(map(_CURRENCY.search, column.sample))):
        codes, texts = column.cells.distinct
        column = replace(
            column, cells=Cells.of([_CURRENCY.sub("", text) for text in texts]).take(codes.astype(np.intp))
        )
    numbers = column.numbers(find_decimal([column], [], list(sheet.table.columns.values()), sheet.session))
    is_odd = (numbers.mark == Mark.UNREADABLE) | (numbers.value < 0) | np.isinf(numbers.value)
    if is_odd.any():
        text = f"Cells under {quoted(column.name)} that are no number of 0 or more were taken as unknown"
        sheet.session.note("unknown-amounts", f"{text}: {is_odd.sum():,}.")
    return np.where(is_odd, np.nan, numbers.value)


def _costs(sheet: Sheet) -> Floats | None:
    if not sheet.has("cost"):
        return None
    parts = np.array([amounts(sheet, column) for column in sheet.columns("cost")])
    return np.where(np.isnan(parts).all(axis=0), np.nan, np.nansum(parts, axis=0))


def _downtimes(sheet: Sheet) -> tuple[Floats | None, str]:
    """Read the downtimes, in hours if their unit is known."""
    if not sheet.has("downtime"):
        return None, ""
    column = sheet.column("downtime")
    unit = column.numbers(sheet.session.get("decimal")).unit or column.phrase.unit
    if unit not in DAYS:
        return amounts(sheet, column), ""
    return amounts(sheet, column) * conversion(unit, "hours"), "hours"


def read_ages(sheet: Sheet, role: str) -> tuple[Floats, Flags]:
    """Read a log's ages or gaps, and which of them are marked as the end of a record, as in "900+"."""
    column = sheet.column(role)
    numbers = sheet.numbers(column)
    sheet.fault(np.isnan(numbers.value), column, RowFault("missing-age", "the age is missing", "Give a number."))
    is_impossible = (numbers.value < 0) | np.isinf(numbers.value)
    sheet.fault(is_impossible, column, RowFault("negative-age", "an age must be 0 or more", "Correct it."))
    is_inexact = (numbers.mark == Mark.RANGE) | (numbers.mark == Mark.BEFORE)
    sheet.fault(is_inexact, column, RowFault("not-one-age", "it is not one age", "Correct it."))
    return numbers.value, numbers.mark == Mark.SUSPENDED


def with_ends(events: Events, rows: Flags) -> Events:
    """Make these rows ends of records, and not failures."""
    return replace(events, is_end=events.is_end | rows, repairs=np.where(rows, 0.0, events.repairs))
