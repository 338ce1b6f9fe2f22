"""A row is a unit, or several alike, that failed between two ages. An open end is a suspension or left censoring."""

import numpy as np

from survcore.life_data import RowFault
from survcore.reading.layouts.ages import assign_outcomes, may_be_a_watch, truncation_ages
from survcore.reading.layouts.layout import Layout
from survcore.reading.layouts.sheet import FAILED, INTERVAL, LEFT, SUSPENDED, UNSAID, Sheet, Units
from survcore.reading.questions import quoted
from survcore.reading.roles.age_columns import Ends, assign_clock, interval_ends, named_clocks, start_and_end_text
from survcore.reading.roles.colour_legends import ask_about_formatting
from survcore.reading.roles.count_columns import UNLIKELY, assign_count, choose_role, may_be_an_age, puzzling_columns
from survcore.reading.roles.draft import Draft
from survcore.reading.roles.scores import NAMED
from survcore.reading.roles.status_column import assign_status
from survcore.reading.roles.status_mapping import has_r_interval_codes


def detect(draft: Draft) -> None:
    """Assign the two ends of an interval, and then the columns that say what became of each unit."""
    ends = interval_ends(draft)
    if ends is None:
        _assign_unnamed_end(draft)
        return
    codes = [column for column in draft.named("status", "failed") if has_r_interval_codes(column, *ends)]
    if codes:
        draft.assign(codes[0], "status", 3 * NAMED)
    elif may_be_a_watch(draft, ends):
        choice = ("interval", "Two inspections, between which a unit failed")
        draft.declare("start-and-end", start_and_end_text(ends), choice)
    draft.assign(ends.start, "lower", NAMED)
    draft.assign(ends.stop, "upper", NAMED)
    draft.score -= _doubt(draft, ends)
    draft.assign_named("entry", "right-truncation", "truncation-side")
    assign_outcomes(draft, told_otherwise=draft.has("status") or draft.column("upper").filled_share < 1)


def _doubt(draft: Draft, ends: Ends) -> float:
    """Weigh the signs that these are no interval: the ends are the wrong way round, or another column is the age."""
    start, stop = ends.start.row_values, ends.stop.row_values
    if np.mean((start > stop) & (stop >= 0)) > 0.5:
        return 2 * NAMED
    for age, score in named_clocks(draft).items():
        values = age.row_values
        if np.mean(np.isclose(values, stop - start, atol=0)) > 0.9 and np.any(start > 0) and not draft.named("count"):
            return NAMED
        if score >= NAMED and np.mean((values < start) | (values > stop)) > 0.5 and not ends.stop.phrase.unit:
            return NAMED
    return 0


def _assign_unnamed_end(draft: Draft) -> None:
    """Ask whether a column with no telling header is the other end of the ages."""
    draft.require(draft.unexplained("number"))
    age = assign_clock(draft)
    draft.assign_named("entry", "right-truncation", "truncation-side")
    assign_status(draft, told_otherwise=True)
    assign_count(draft)
    draft.assign_named("mode")
    for column in puzzling_columns(draft):
        score = -0.1 if may_be_an_age(column, draft) else UNLIKELY
        out_of_order = {"upper": age.row_values > column.row_values, "lower": age.row_values < column.row_values}
        role = choose_role(draft, column, {role: score for role, rows in out_of_order.items() if not rows.any()})
        if role:
            draft.roles[age.name] = "lower" if role == "upper" else "upper"
            return
    draft.require(False)


def build(sheet: Sheet) -> Units:
    """Build a unit from each row's two ends. A status overrides what an empty end would mean."""
    unit = sheet.unit("upper", "lower")
    start, end = np.asarray(sheet.ages("lower", unit)), np.asarray(sheet.ages("upper", unit))
    if _is_coded_as_in_r(sheet):  # R reads the second age only of a unit that failed between the two
        end = np.where(sheet.outcomes() == INTERVAL, end, np.nan)
    start, end = np.where(start == -np.inf, np.nan, start), np.where(end == np.inf, np.nan, end)
    no_start, no_end = np.isnan(start), np.isnan(end)
    sheet.fault(
        no_start & no_end,
        sheet.column("lower"),
        RowFault("missing-age", "both ends are missing", "Give at least one age."),
    )
    outcomes = sheet.outcomes(told_otherwise=bool(no_end.any()) or not sheet.has("status"))
    outcomes = np.where(
        outcomes == UNSAID, np.where(no_end | _is_open(sheet, start, end), SUSPENDED, INTERVAL), outcomes
    )
    running, last_seen = outcomes == SUSPENDED, np.fmax(start, end)
    if not sheet.has("status") and not running.any():
        ask_about_formatting(sheet.table, sheet.session)
    if sheet.has("status"):
        reason = RowFault("missing-end", "it failed between two ages, but the second is missing", "Give it.")
        sheet.fault(no_end & (outcomes == INTERVAL), sheet.column("upper"), reason)
    if np.any(running & (start > 0) & (end > start)) and not sheet.column("lower").phrase.says("lower"):
        last_seen = np.where(running & _ends_at_start(sheet), np.fmin(start, end), last_seen)
    # Weibull++ leaves "last inspected" empty for a failure that was seen to happen.
    exact = (outcomes == FAILED) & (no_end | (no_start & sheet.column("upper").phrase.says("status")))
    before = ~running & ~exact & (no_start | ((outcomes == LEFT) & ~(start < end)))
    lower = np.where(running | exact, last_seen, np.where(before, -np.inf, start))
    upper = np.where(running, np.inf, np.where(no_end, start, end))
    return Units(lower, upper, sheet.count(), *truncation_ages(sheet, unit), unit=unit)


def _is_coded_as_in_r(sheet: Sheet) -> bool:
    if not sheet.has("status") or sheet.session.as_first_released:
        return False
    return has_r_interval_codes(*map(sheet.column, ("status", "lower", "upper")))


def _is_open(sheet: Sheet, start: np.ndarray, end: np.ndarray) -> np.ndarray:
    """Ask whether an end of 99999 or -1 stands for "never", and mark its rows if so."""
    nines = np.isin(end, [10.0**digits - 1 for digits in range(3, 13)]) & (end == np.fmax.reduce(end))
    rows = (nines & (end > 2 * np.fmax.reduce(start))) | (end == -1)
    if sheet.has("status") or not rows.any():
        return np.zeros(len(end), bool)
    text = f"What does {end[rows][0]:.0f} mean under {quoted(sheet.column('upper').name)}?"
    if sheet.session.ask("open-end", text, {"running": "Still running", "age": "It is an age"}) == "age":
        return np.zeros(len(end), bool)
    end[rows] = np.nan
    return rows


def _ends_at_start(sheet: Sheet) -> bool:
    text = "Some suspensions have two ages. At which was the unit last seen running?"
    labels = {"end": sheet.column("upper").name, "start": sheet.column("lower").name}
    return sheet.session.ask("suspended-at", text, labels) == "start"


INTERVALS = Layout(
    "Intervals",
    "A row is a unit, or several alike, with the ages between which it failed.",
    ("lower upper",),
    "status count mode entry right-truncation truncation-side",
    detect,
    build,
)
