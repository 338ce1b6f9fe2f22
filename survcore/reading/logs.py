"""A log has a row for each reading of a unit, at even steps of age. Only the last says how long the unit lived."""

import numpy as np

from survcore.basics.arrays import Flags
from survcore.basics.wording import counted
from survcore.reading.columns import Column
from survcore.reading.layouts.sheet import Sheet
from survcore.reading.questions import quoted

_FEWEST_READINGS = 4
_FIRST_ROWS = 5_000


def last_readings(sheet: Sheet) -> Sheet:
    """The sheet with one row for each unit, if it is a log and the user says so."""
    if not sheet.has("age") or not set(sheet.roles.values()) <= {"age", "status", "mode"}:
        return sheet
    for names in sheet.table.columns.values():
        if _may_name_units(names, sheet) and (is_last := _last_rows(names, sheet)) is not None:
            text = f"Each {quoted(names.name)} has many rows, at even steps of age. What is a row?"
            labels = {"last": "A reading: use each unit's last row", "each": "A unit of its own"}
            if sheet.inquiry.ask("readings", text, labels) == "each":
                return sheet
            kept = counted(int(is_last.sum()), "unit")
            sheet.inquiry.note(f"Only the last row of each {quoted(names.name)} was used, as you said: {kept}.")
            return sheet.only(is_last)
    return sheet


def _may_name_units(column: Column, sheet: Sheet) -> bool:
    if column.name in sheet.roles or not column.phrase.says("identifier", "thing"):
        return False
    first = column.cells.text[:_FIRST_ROWS]
    return _FEWEST_READINGS * len(first.unique()) <= len(first)


def _last_rows(names: Column, sheet: Sheet) -> Flags | None:
    """None unless each unit's age rises evenly, and its status changes only in its last row."""
    codes = names.cells.distinct[0]
    order = np.argsort(codes, kind="stable")
    goes_on = codes[order][1:] == codes[order][:-1]
    steps = np.diff(sheet.column("age").numbers(sheet.inquiry.get("decimal")).value[order])[goes_on]
    if goes_on.all() or not np.all(steps > 0) or np.mean(np.isclose(steps, np.median(steps))) < 0.8:
        return None
    is_last = np.ones(len(sheet), bool)
    is_last[order[:-1][goes_on]] = False
    return None if any(np.ptp(column.labels.codes[~is_last]) for column in sheet.columns("status")) else is_last
