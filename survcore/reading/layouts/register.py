"""A register of dates: in service, failed or removed, and a cut-off for the units still running."""

import datetime as dt
import math
import re
from itertools import product

import numpy as np
import pandas as pd

from survcore.basics.arrays import Flags, Floats
from survcore.basics.wording import counted
from survcore.errors import DataError
from survcore.life_data import RowFault
from survcore.reading.cells.dates import DATE_ORDERS, as_date, as_days, parse_dates, parse_day
from survcore.reading.cells.numbers import DAYS
from survcore.reading.layouts.ages import assign_outcomes
from survcore.reading.layouts.layout import Layout
from survcore.reading.layouts.sheet import LEFT, NEVER, SUSPENDED, UNSAID, Sheet, Units
from survcore.reading.layouts.survivors import with_survivors
from survcore.reading.questions import FreeValue, quoted
from survcore.reading.roles.age_columns import CLOCK_QUESTION, named_clocks
from survcore.reading.roles.draft import Draft
from survcore.reading.roles.scores import NAMED, OTHER
from survcore.reading.roles.traits import kind_of_values
from survcore.reading.table.columns import Column
from survcore.reading.table.locale_detection import date_in_words
from survcore.reading.vocabulary.phrases import understand

_A_DATE = re.compile(
    r"\d{1,4}[-./年]\d\d?[-./月]\d{1,4}日?|\d\d?\.?[ -][^\W\d]{3,10}\.?[ -]\d{4}|[^\W\d]{3,10} \d\d?, \d{4}"
)
_ENDS = ("failure-date", "end-date", "removal-date", "cut-off-date")


def detect(draft: Draft) -> None:
    """Assign the date in service and the dates that end a life."""
    ages = list(named_clocks(draft))
    unnamed = [] if ages else sorted(draft.unexplained("date"), key=_median_day)
    starts = draft.named("start-date")
    starts = [column for column in starts if not column.phrase.says("shipped")] or starts or draft.named("entry-date")
    is_named = bool(starts)
    draft.require(starts or unnamed)
    draft.assign(draft.pick("start-date", starts or [unnamed.pop(0)]), "start-date", 0)
    for role, columns in _end_dates(draft, unnamed).items():
        if columns:
            draft.assign(draft.pick(role, columns), role, 0)
    draft.require(draft.has(*_ENDS))
    draft.declare("clock", CLOCK_QUESTION, ("dates", "The time between the dates"))
    start = draft.column("start-date")
    if len(ages) == 1 and _agrees_with_dates(ages[0], draft):
        draft.score -= NAMED
    are_ages_complete = any(len(age.sample) >= len(start.sample) for age in ages)
    draft.score += NAMED + (-0.5 if are_ages_complete else 1.3)
    draft.row_evidence = 0 if is_named or draft.has("failure-date") else -1.5
    assign_outcomes(draft, told_otherwise=draft.has("failure-date"))


def _median_day(column: Column) -> float:
    return float(np.nanmedian(np.append(column.row_days, np.inf)))


def _end_dates(draft: Draft, unnamed: list[Column]) -> dict[str, list[Column]]:
    """Find the columns of the other dates. With no better, a date of repair or any later date ends a life."""
    dates = {role: draft.named(role) for role in (*_ENDS, "entry-date")}
    if dates["failure-date"]:
        dates["removal-date"] += dates.pop("end-date")
    elif not dates["end-date"]:
        others = [column for column in draft.named(OTHER) if kind_of_values(column) == "date"]
        dates["end-date"] = [c for c in others if c.phrase.says_only("repair", "other", "date")] or unnamed
    return dates


def _agrees_with_dates(age: Column, draft: Draft) -> bool:
    """Test whether this column is just the time between the dates, and has it for every unit."""
    start = draft.column("start-date")
    if not draft.has("failure-date", "end-date") or len(age.sample) < len(start.sample):
        return False
    end = draft.column("failure-date" if draft.has("failure-date") else "end-date")
    for order, mark in product(("day-first", "month-first"), age.marks):
        days = parse_dates(end.some_rows.cells, order)[0] - parse_dates(start.some_rows.cells, order)[0]
        gaps = np.abs(days / DAYS.get(age.phrase.unit, 1) - age.some_rows.numbers(mark).value)
        if np.isfinite(gaps).any() and np.nanmax(gaps) <= 1:
            return True
    return False


def build(sheet: Sheet) -> Units:
    """Build a unit from each row's dates. Those with no end ran until the cut-off date."""
    start, failure, ended, removal, seen = (sheet.dates(role) for role in ("start-date", *_ENDS))
    sheet.fault(
        np.isnan(start),
        sheet.column("start-date"),
        RowFault("missing-date", "the date in service is missing", "Give it."),
    )
    ends_tell = sheet.has("failure-date") or not sheet.has("status", "mode")
    outcomes = sheet.outcomes(told_otherwise=ends_tell)
    unsaid = outcomes == UNSAID
    failed = (unsaid & _failed_by_dates(sheet, failure, ended, outcomes)) | (~unsaid & (outcomes != SUSPENDED))
    end = _first_known(failure, ended, removal)
    if sheet.has("failure-date", "end-date", "removal-date"):
        sheet.fault(
            failed & np.isnan(end),
            sheet.column(*_ENDS),
            RowFault("missing-date", "the unit failed, but the date is missing", "Give it."),
        )
    if sheet.has("failure-date") and sheet.has("status") and np.any(~failed & np.isnan(failure)):
        reason = RowFault(
            "status-clash", "the unit has a failure date, but its status says it did not fail", "Correct one."
        )
        sheet.fault(~failed & ~np.isnan(failure) & _says_running(sheet), sheet.column("status"), reason)
    end = _first_known(end, seen)
    sheet.fault(
        end < start,
        sheet.column(*_ENDS),
        RowFault("dates-reversed", "it is before the date in service", "Correct one of the two."),
    )
    entered, count = sheet.dates("entry-date"), sheet.count()
    sheet.check()
    end = _cut_off(sheet, start, end, seen, failed)
    sheet.check()
    age, unit = end - start, "days"
    if all(re.fullmatch(r"\d{4}(\.0)?", text) for text in sheet.column("start-date").sample):
        age, unit = np.floor(age / DAYS["years"] + 0.002), "years"
        sheet.session.note("bare-years", "The dates are bare years, so ages are whole years.")
    if dead := int(np.count_nonzero(failed & (age == 0))):
        sheet.session.note("failed-at-zero", f"{counted(dead, 'row')} failed on the date in service, at age 0.")
    register = pd.DataFrame(
        {"start": _stamps(start), "end": _stamps(end), "failed": failed, "count": count, "group": sheet.group_names()},
        copy=False,
    )
    entry = np.where(entered > start, (entered - start) / DAYS[unit], -np.inf) if sheet.has("entry-date") else -np.inf
    units = Units(
        age if unsaid.all() else np.where(outcomes == LEFT, -np.inf, age),
        np.maximum(age, NEVER.take(~failed)),
        count,
        entry,
        unit=unit,
        kept={"register": register},
    )
    return with_survivors(sheet, units) if failed.all() and not sheet.has("status", "cut-off-date") else units


def _first_known(first: Floats, *others: Floats) -> Floats:
    for other in others:
        if other.strides != (0,) or not np.isnan(other[:1]).all():  # or else there is no such column
            first = np.where(np.isnan(first), other, first)
    return first


def _stamps(days: Floats) -> np.ndarray:
    return np.rint(seconds := days * 86400, out=seconds).astype(np.int64).view("datetime64[s]")


def _says_running(sheet: Sheet) -> Flags:
    """Find the rows whose status says that they still run. One that says "suspended" may have a date."""
    labels = sheet.column("status").labels
    return np.array([understand(value).says("running", "in-service") for value in labels.categories])[labels.codes]


def _failed_by_dates(sheet: Sheet, failure: Floats, ended: Floats, outcomes: np.ndarray) -> Flags:
    if sheet.has("failure-date") or np.all(np.isnan(ended) | (outcomes != UNSAID)):
        return ~np.isnan(failure)
    text = f"Did the units with a date under {quoted(sheet.column('end-date').name)} fail?"
    labels = {"failed": "Yes: they failed on that date", "suspended": "No: they were still working"}
    return ~np.isnan(ended) & (sheet.session.ask("ended-by", text, labels) == "failed")


def _cut_off(sheet: Sheet, start: Floats, end: Floats, seen: Floats, failed: Flags) -> Floats:
    """Fill in the cut-off date for the units that have no end. What happened after it is unusable."""
    if not np.isnan(end).any():
        return end
    latest = float(np.fmax.reduce(np.fmax(start, end)))
    iso = sheet.session.settle("cut_off", lambda: as_date(_find_cut_off(sheet, latest, seen)).isoformat())
    day = as_days(dt.date.fromisoformat(iso))
    sheet.session.note("cut-off", f"Units still running were counted up to {date_in_words(day)}, the cut-off date.")
    late = RowFault(
        "after-cut-off", f"it is after the cut-off date, {date_in_words(day)}", "Correct it, or choose a later cut-off."
    )
    sheet.fault(np.isnan(end) & (start >= day + 1), sheet.column("start-date"), late)
    if sheet.has(*_ENDS):
        sheet.fault(failed & (end >= day + 1), sheet.column(*_ENDS), late)
    return np.where(np.isnan(end), np.maximum(day, start), end)


def _find_cut_off(sheet: Sheet, latest: float, seen: Floats) -> float:
    """Find the cut-off date in a column or a title, or else ask for it."""
    given = pd.unique(seen[~np.isnan(seen)])
    if given.size == 1 and given[0] >= math.floor(latest):
        return float(given[0])
    written = {
        day: line
        for line in sheet.table.remarks
        for text in _A_DATE.findall(line)
        for day in _readings(text, sheet)
        if day >= math.floor(latest)
    }
    told = [day for day, line in written.items() if understand(line).says("as-of")]
    if len(told) == 1:
        return told[0]
    today = as_days(dt.date.today())
    days = {as_date(day).isoformat(): (day, "as written beside the table") for day in written}
    days |= {"latest": (latest, "the latest date in the file")} | (
        {"today": (today, "today")} if today > latest else {}
    )
    labels = {name: f"{date_in_words(day)}, {why}" for name, (day, why) in days.items()}
    text = "Up to what date were the units without a failure known to be running?"
    answer = sheet.session.ask("cut-off", text, labels, FreeValue("Another date, as 2025-12-31", typed_date))
    return days[answer][0] if answer in days else as_days(dt.date.fromisoformat(answer))


def _readings(text: str, sheet: Sheet) -> set[float]:
    own = parse_day(text, sheet.date_order())
    days = {own} if math.isfinite(own) else {parse_day(text, order) for order in DATE_ORDERS}
    return {day for day in days if math.isfinite(day)}


def typed_date(text: str) -> str:
    """Give a typed date in ISO form. One that could be read in two ways is refused."""
    days = {day for order in DATE_ORDERS if math.isfinite(day := parse_day(text, order))}
    if len(days) != 1 or not _A_DATE.search(text):
        raise DataError(f"“{text}” is not one clear date. Write the year, the month and the day, as in 2025-12-31.")
    return as_date(days.pop()).isoformat()


DATES = Layout(
    "Dates",
    "A row is a unit with its date in service and, if it has ended, the date of that.",
    tuple(f"start-date {end}" for end in _ENDS),
    "status count mode entry-date",
    detect,
    build,
)
