"""A dated log: a row is a failure, a stoppage or a work order, with its date and perhaps that of its end."""

import datetime as dt
import re
from dataclasses import replace

import numpy as np

from survcore.basics.arrays import Floats
from survcore.errors import DataError
from survcore.life_data import RowFault
from survcore.reading.cells.dates import as_days
from survcore.reading.cells.numbers import DAYS
from survcore.reading.layouts.doubts import LONGEST_JOB
from survcore.reading.layouts.layout import Layout
from survcore.reading.layouts.log_rows import LOG_ROLES, RECORD_END, Events, Log, read_events, with_ends
from survcore.reading.layouts.register import typed_date
from survcore.reading.layouts.repair_ages import CLOCK_QUESTION
from survcore.reading.layouts.sheet import Sheet
from survcore.reading.questions import FreeValue
from survcore.reading.roles.age_columns import named_clocks
from survcore.reading.roles.draft import Draft
from survcore.reading.roles.log_columns import assign_log_columns, assign_unnamed_system
from survcore.reading.roles.status_words import log_meaning
from survcore.reading.roles.systems import Systems, possible_systems, system_score, systems_of
from survcore.reading.roles.tally_columns import counts_of_failures, has_tallies
from survcore.reading.roles.traits import are_calendar_years, is_evenly_stepped, is_time_of_day
from survcore.reading.table.columns import Column
from survcore.reading.table.locale_detection import date_in_words
from survcore.reading.vocabulary.phrases import fold, is_still_running
from survcore.reading.vocabulary.words import (
    DURATION_HEADER,
    LATEST_HEADER,
    LIFE_HEADER,
    PLACE_HEADER,
    RUNNING_TIME_HEADER,
)

_SHORT_STOP = 3.0  # days


def detect(draft: Draft) -> None:
    """Assign the date of each stop and the other columns of a log, and weigh the evidence that it is one."""
    dates = [column for column in draft.unused("date") if column.kind != "empty" and not are_calendar_years(column)]
    draft.require(dates and len(draft.table) > 2 and not (has_tallies(draft) and counts_of_failures(draft)))
    stop = max(dates, key=lambda column: (_stop_score(column), -np.nanmedian(np.append(column.row_days, np.inf))))
    draft.require(_stop_score(stop) > -2 and stop.n_distinct > 1)
    draft.assign(stop, "repair-date", 0)
    system = _system(draft)
    rows = systems_of(draft.table, system.name if system else "")
    evidence = -2.5 + _system_evidence(draft, system, rows) + _assign_other_dates(draft, rows, system)
    evidence += _assign_duration(draft, rows)
    _assign_times_of_day(draft)
    assign_log_columns(draft)
    evidence += _content_evidence(draft, stop, rows)
    if stop.filled_share < 0.8 and not draft.has("start-date"):
        evidence -= 4  # the units with no date have not failed
    evidence = min(evidence, _most_beside_lives(draft, rows))
    if rows.sizes.size == 1 or rows.sizes.max() == 1:
        is_latest = bool(re.search(LATEST_HEADER, fold(stop.header)))
        evidence -= 5 * is_latest  # a list of assets, each with its last failure or service
    if system is None:
        evidence = min(evidence, _most_without_systems(draft, rows))
    if _is_a_daily_record(draft, rows):
        evidence = min(evidence, -5)
    draft.require(evidence > -6)
    draft.declare(*CLOCK_QUESTION, ("dates", f"The calendar, by {stop.name}"))
    draft.row_evidence = evidence
    draft.score += evidence
    assign_unnamed_system(draft)


def _is_a_daily_record(draft: Draft, rows: Systems) -> bool:
    """Test for a row for each system and day, with nothing that tells the days of failure from the others."""
    marks_failures = any(draft.has(role) and draft.column(role).n_distinct > 1 for role in ("status", "failed"))
    if marks_failures or draft.has("downtime", "restored-date", "restored-time", "cost"):
        return False
    days = rows.days(draft.column("repair-date"))
    steps = rows.steps(days[np.lexsort((days, rows.code))])
    return steps.size >= 20 and bool(np.mean(steps == 1) >= 0.9)


def _most_beside_lives(draft: Draft, rows: Systems) -> float:
    """Cap the evidence for a log if a time beside its status may be a life, and the status its end."""
    is_duration = draft.has("downtime") and not draft.column("downtime").phrase.says("downtime")
    has_ages = is_duration or bool(named_clocks(draft))
    if has_ages and draft.has("mode") and any(map(is_still_running, draft.column("mode").values)):
        return -2.5
    if not draft.has("status") or not has_ages or draft.column("status").n_distinct != 2:
        return np.inf
    meanings = rows.meanings(draft.column("status"))
    if np.count_nonzero(meanings == "suspended") > rows.sizes.size:
        return -2.5  # each system's record has one end
    return -1 if is_duration and "planned" not in meanings else np.inf


def _most_without_systems(draft: Draft, rows: Systems) -> float:
    """Cap the evidence for a log with no names if it may also be a list of lives with dates."""
    has_ages = any(not column.repeats for column in draft.unexplained("number"))
    has_ages |= any(not is_time_of_day(column) for column in named_clocks(draft))
    has_ages |= draft.has("downtime") and not draft.column("downtime").phrase.says("downtime")
    if not has_ages:
        return np.inf
    if draft.has("status") and "suspended" in rows.meanings(draft.column("status"))[:-1]:
        return -2.5  # one system's record has one end
    steps = rows.steps(rows.days(draft.column("repair-date")))
    if max(np.sum(steps >= 0), np.sum(steps <= 0)) < 0.85 * steps.size:
        return -4.5  # a log is kept in the order of its dates
    return 1 if draft.has("downtime", "restored-date") else -0.5


def _stop_score(column: Column) -> float:
    """Score a column of dates as those on which the systems stopped."""
    says = column.phrase.says
    score = 3 * says("failed") + says("start", "event", "downtime") + 0.5 * says("work-order")
    is_cut_off = says("as-of") and (column.repeats or "report" not in column.header.lower())
    score -= 4 * (is_cut_off or says("installed", "in-service", "shipped", "entry")) + 3.5 * says("end")
    return score - says("other") * (0.5 if says("repair", "downtime") else 3) - 2 * (column.filled_share < 0.8)


def _system(draft: Draft) -> Column | None:
    """Assign the column that names the systems. With no better, a line, a place or a component will do."""
    for column in possible_systems(draft):
        has_tags = not column.phrase.says("group", "kind") and column.kind == "text" and _are_tags(column)
        is_place = bool(re.search(PLACE_HEADER, fold(column.header)))
        if system_score(column) > 0 or has_tags or is_place:
            draft.assign(column, "system", 0)
            return column
    return None


def _are_tags(column: Column) -> bool:
    return column.repeats and all(re.search(r"\d", text) and len(text) < 25 for text in column.sample[:50])


def _system_evidence(draft: Draft, system: Column | None, rows: Systems) -> float:
    """Weigh names that repeat. Where each row names a unit of its own, no system fails twice."""
    if system is not None:
        if rows.sizes.mean() < 1.15:
            return -3
        return 2.5 if system_score(system) > 0 and rows.sizes.mean() >= 1.5 else 1
    names = [c for c in draft.unused("text", "number") if c.phrase.says("thing") or "serial" in c.header.lower()]
    return -3 if any(not column.repeats and not column.phrase.says("other", "unit") for column in names) else 0


def _assign_other_dates(draft: Draft, rows: Systems, system: Column | None) -> float:
    """Assign the ends of the stops and the systems' dates in service, and weigh what they say of a log."""
    stops, evidence = rows.days(draft.column("repair-date")), 0.0
    ends = sorted(draft.unused("date"), key=lambda column: (not column.phrase.says("end"), column.phrase.says("start")))
    for column in ends:
        spans = rows.days(column) - stops
        spans = spans[np.isfinite(spans)]
        if column.phrase.says("as-of"):
            if not draft.has("cut-off-date"):
                draft.assign(column, "cut-off-date", 0)
        elif spans.size and np.mean(spans >= 0) > 0.9 and not column.phrase.says("installed", "shipped"):
            if draft.has("restored-date"):
                continue
            draft.assign(column, "restored-date", 0)
            if _are_short(spans, stops, rows):
                evidence += 3
            elif not (column.phrase.says("restored") and _has_work_orders(draft)):  # an order may stay open for weeks
                evidence -= 6
        elif column in draft.named("start-date") or column.phrase.says("installed") or not column.phrase.ideas:
            is_systems_own = system is not None and not np.any(rows.steps(rows.days(column)))
            if is_systems_own and not draft.has("start-date"):
                draft.assign(column, "start-date", 0)
            elif not is_systems_own and spans.size and np.median(spans) < -_SHORT_STOP:
                evidence -= 6  # each row has its own start: a life
    return evidence


def _has_work_orders(draft: Draft) -> bool:
    return any(column.phrase.says("work-order") for column in draft.table.columns.values())


def _are_short(spans: Floats, stops: Floats, rows: Systems) -> bool:
    """Test whether the spans are short and far apart, as stoppages are.

    Lives overlap, or follow one another closely.
    """
    order = np.lexsort((stops, rows.code))
    between = np.diff(stops[order])[rows.continues]
    between = between[between > 0]
    if not between.size:
        return False
    if rows.sizes.size == 1 and np.median(spans) < 1:
        return bool(np.median(spans) < 0.5 * np.mean(between) or between.size > 10)
    return bool(np.median(spans) < 0.25 * np.mean(between))


def _assign_duration(draft: Draft, rows: Systems) -> float:
    """Take a short "Duration" for the downtime. Any other column of ages speaks for lives, unless it is a meter."""
    days = rows.days(draft.column("repair-date"))
    evidence = 0.0
    for column in named_clocks(draft):
        values = rows.values(column)
        in_days = values[np.isfinite(values)] * DAYS.get(column.phrase.unit or "hours", np.inf)
        order = np.lexsort((days, rows.code))
        is_meter = rows.sizes.size > 1 and np.mean(np.append(rows.steps(values[order]), 0) >= 0) > 0.95
        is_a_bound = column.phrase.says("lower", "upper") and not is_time_of_day(column)
        if is_a_bound or re.search(LIFE_HEADER, fold(column.header)):
            return -4
        if _is_a_clock_time(column):
            evidence = max(evidence, 0.5)
        elif _may_be_downtime(column) and in_days.size and _are_short(in_days, days, rows):
            if not draft.has("downtime") and not any(c.phrase.says("downtime") for c in draft.unused("number")):
                draft.assign(column, "downtime", 0)
        elif not is_meter and not column.phrase.says("between"):
            return -4
    return evidence


def _assign_times_of_day(draft: Draft) -> None:
    """Assign the times on the clock at which each stop began and ended, if there are both, in that order."""
    times = list(filter(_is_a_clock_time, draft.unused("number")))
    if len(times) == 2:
        start, end = sorted(times, key=lambda column: column.phrase.says("end") - column.phrase.says("start"))
        draft.assign(start, "stop-time", 0)
        draft.assign(end, "restored-time", 0)


def _may_be_downtime(column: Column) -> bool:
    """Test whether its header is as bare as "Duration (min)", "Minutes lost" or "Hours", and its values are small."""
    phrase = column.phrase
    if phrase.says("age", "meter", "between", "running") or re.search(RUNNING_TIME_HEADER, fold(column.header)):
        return False
    is_short = phrase.unit in ("minutes", "seconds") or np.median(column.sampled_numbers) <= LONGEST_JOB
    return bool(is_short) or _is_a_duration(column)


def _is_a_clock_time(column: Column) -> bool:
    """Test for times of day. Under a header for a length of time, "02:30" is two and a half hours."""
    says = column.phrase.says
    is_a_length = says("unit", "downtime") or _is_a_duration(column)
    return is_time_of_day(column) and (says("start", "end") or not is_a_length)


def _is_a_duration(column: Column) -> bool:
    return bool(re.search(DURATION_HEADER, fold(column.header)))


def _content_evidence(draft: Draft, stop: Column, rows: Systems) -> float:
    """Weigh the signs that the rows are failures or work, and not readings or anything else with a date."""
    columns = draft.table.columns.values()
    signs = [
        stop.phrase.says("failed", "event", "repair", "downtime"),
        draft.has("downtime"),
        draft.has("cost"),
        draft.has("mode"),
        draft.has("status", "failed"),
        any(column.phrase.says("work-order", "repair") for column in columns),
        any(column.kind == "text" and column.phrase.says("failed", "event") for column in columns),
        any(_speaks_of_repairs(column) for column in draft.unused("text")[:20]),
    ]
    if not any(signs[:2] + signs[3:]) and not draft.has("restored-date", "restored-time"):
        is_series = is_evenly_stepped(rows.days(stop)[rows.code == 0])
        return -4 if is_series or draft.unused("number") else -2
    return min(1.5 * sum(signs), 4.5)


def _speaks_of_repairs(column: Column) -> bool:
    texts = column.sample[:40]
    return (
        sum(bool(log_meaning(word)) for text in texts for word in text.split()[:6] if len(word) > 3) >= len(texts) / 4
    )


def build(sheet: Sheet) -> Log:
    """Build a log from each row's date. Ages count from the date in service, or else from the record's start."""
    day, installed, seen = (sheet.dates(role) for role in ("repair-date", "start-date", "cut-off-date"))
    column, events = sheet.column("repair-date"), read_events(sheet)
    if sheet.has("start-date"):  # a system that never failed has a row with no date
        events = with_ends(events, np.isnan(day) & ~np.isnan(installed))
        day = np.where(np.isnan(day), installed, day)
        sheet.fault(
            day < installed, column, RowFault("dates-reversed", "it is before the date in service", "Correct one.")
        )
        missing = RowFault("missing-date", "the date in service is missing", "Give it.")
        sheet.fault(np.isinf(events.least(installed))[events.system], sheet.column("start-date"), missing)
    sheet.fault(np.isnan(day), column, RowFault("missing-date", "the date is missing", "Give it."))
    day = day + _time_of_day(sheet, "stop-time", day, empty=0)
    events = _with_downtimes(sheet, events, day)
    sheet.check()
    is_stated_end = events.is_end & (day != installed)
    stated_end = np.fmax(events.greatest(np.where(is_stated_end, day, np.nan)), events.greatest(seen))
    first, last, assumed = _watched(sheet, events, day, stated_end)
    if sheet.has("start-date"):
        origin = events.least(installed)
        start = np.clip(first - origin, 0, None)
    else:
        origin, start = first, np.zeros(len(first))
    end = np.maximum(last - origin, start)
    return Log(events, day - origin[events.system], start, end, "days", assumed, origin, sheet.has("start-date"))


def _time_of_day(sheet: Sheet, role: str, day: Floats, empty: float) -> Floats | float:
    """Read times on the clock as fractions of a day. A date that has its own time gains none."""
    if not sheet.has(role):
        return 0.0
    hours = sheet.column(role).numbers(sheet.session.get("decimal")).value
    return np.where(day % 1 == 0, np.where((hours >= 0) & (hours <= 24), hours / 24, empty), 0)


def _with_downtimes(sheet: Sheet, events: Events, day: Floats) -> Events:
    """Take the downtimes from the ends of the stops, where no column gives them in a known unit."""
    if not sheet.has("restored-date", "restored-time") or events.downtime_unit:
        return events
    last_day = sheet.dates("restored-date") if sheet.has("restored-date") else np.floor(day)
    hours = np.round(24 * (last_day + _time_of_day(sheet, "restored-time", last_day, empty=np.nan) - day), 6)
    if not sheet.has("restored-date"):
        return replace(events, downtime=hours % 24, downtime_unit="hours")  # a stop may run past midnight
    reason = RowFault("dates-reversed", "it is before the start of the stop", "Correct one of the two.")
    sheet.fault(hours <= -24, sheet.column("restored-date"), reason)
    return replace(events, downtime=np.where(hours < 0, np.nan, hours), downtime_unit="hours")


def _watched(sheet: Sheet, events: Events, day: Floats, stated_end: Floats) -> tuple[Floats, Floats, str]:
    """Settle the first and the last day of each record, with a sentence on what was assumed."""
    own_first, own_last = events.least(day), np.fmax(events.greatest(day), stated_end)
    from_new, has_ends = sheet.has("start-date"), bool(np.isfinite(stated_end).all())
    first, last = float(own_first.min()), float(own_last.max())
    since_first = "" if from_new else f"from {date_in_words(first)} "
    labels = {
        "whole-log": f"All {since_first}until {date_in_words(last)}, as the log is",
        "own": f"Each {'' if from_new else 'from its own first entry '}until its own last entry",
    }
    if has_ends:
        labels = {"own": labels["own"]}
    elif len(own_first) == 1:
        del labels["own"]
    settle = sheet.session.ask if len(labels) > 1 else sheet.session.assume
    free = FreeValue("Between these dates, as 2024-01-01 to 2025-12-31", _typed_span)
    answer = settle(RECORD_END, "Over which dates were the systems watched?", labels, free)
    begins = "from its date in service" if from_new else "from its first entry"
    if answer == "own":
        assumed = f"Each system is taken to have been watched {begins} to its last."
        return own_first - (np.inf if from_new else 0), own_last, "" if has_ends and from_new else assumed
    if answer == "whole-log":
        since = -np.inf if from_new else first
    else:
        since, until = (as_days(dt.date.fromisoformat(text)) for text in answer.split("-to-"))
        if since > first or until + 1 <= last:
            reason = f"The log has entries from {date_in_words(first)} to {date_in_words(last)}."
            raise DataError(reason, "Give dates that take them all in, or filter the rows by date.", code=RECORD_END)
        last = max(until, last)
    begins = begins if np.isinf(since) else f"from {date_in_words(since)}"
    which = "The" if len(own_first) == 1 else "Every"
    assumed = f"{which} system is taken to have been watched {begins} to {date_in_words(last)}."
    return np.full(len(own_first), since), np.where(np.isfinite(stated_end), own_last, last), assumed


def _typed_span(text: str) -> str:
    dates = re.split(r"[\s-]+to[\s-]+", text.strip())
    if len(dates) != 2:
        raise DataError(f"“{text}” is not two dates.", "Write them as 2024-01-01 to 2025-12-31.", code="answer")
    return "-to-".join(map(typed_date, dates))


REPAIR_DATES = Layout(
    "Repair log by date",
    "A row is a failure, a stoppage or a work order of a system that runs on, with its date.",
    ("repair-date",),
    f"{LOG_ROLES} restored-date stop-time restored-time start-date cut-off-date",
    detect,
    build,
    holds="repairs",
    repeatable="cost",
)
