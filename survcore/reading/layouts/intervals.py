"""A row is a unit, or several alike, that failed between two ages. An open end is a suspension or left censoring."""

import numpy as np

from survcore.reading.layouts.ages import watch
from survcore.reading.layouts.sheet import FAILED, INTERVAL, LEFT, SUSPENDED, UNSAID, Layout, Sheet, Units
from survcore.reading.questions import quoted
from survcore.reading.roles.colour_legends import ask_about_formatting


def build(sheet: Sheet) -> Units:
    unit = sheet.unit("upper", "lower")
    start, end = np.asarray(sheet.ages("lower", unit)), np.asarray(sheet.ages("upper", unit))
    start, end = np.where(start == -np.inf, np.nan, start), np.where(end == np.inf, np.nan, end)
    no_start, no_end = np.isnan(start), np.isnan(end)
    sheet.fault(no_start & no_end, sheet.column("lower"), "both ends are missing. Give at least one age")
    outcomes = sheet.outcomes(told_otherwise=bool(no_end.any()) or not sheet.has("status"))
    outcomes = np.where(
        outcomes == UNSAID, np.where(no_end | _is_open(sheet, start, end), SUSPENDED, INTERVAL), outcomes
    )
    running, last_seen = outcomes == SUSPENDED, np.fmax(start, end)
    if not sheet.has("status") and not running.any():
        ask_about_formatting(sheet.table, sheet.session)
    if sheet.has("status"):
        reason = "it failed between two ages, but the second is missing. Give it"
        sheet.fault(no_end & (outcomes == INTERVAL), sheet.column("upper"), reason)
    if np.any(running & (start > 0) & (end > start)) and not sheet.column("lower").phrase.says("lower"):
        last_seen = np.where(running & _ends_at_start(sheet), np.fmin(start, end), last_seen)
    # Weibull++ leaves "last inspected" empty for a failure that was seen to happen.
    exact = (outcomes == FAILED) & (no_end | (no_start & sheet.column("upper").phrase.says("status")))
    before = ~running & ~exact & (no_start | ((outcomes == LEFT) & ~(start < end)))
    lower = np.where(running | exact, last_seen, np.where(before, -np.inf, start))
    upper = np.where(running, np.inf, np.where(no_end, start, end))
    return Units(lower, upper, sheet.count(), *watch(sheet, unit), unit=unit)


def _is_open(sheet: Sheet, start: np.ndarray, end: np.ndarray) -> np.ndarray:
    """An end of 99999 or -1 may stand for "never"."""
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
    build,
)
