"""A log has a row for each check of a unit. Only the last says how long the unit lived."""

import numpy as np

from survcore.basics.arrays import Flags
from survcore.basics.wording import counted
from survcore.reading.cells.grid import sample_rows
from survcore.reading.layouts.sheet import Sheet
from survcore.reading.questions import quoted
from survcore.reading.roles.status_words import meaning_under
from survcore.reading.table.columns import Column

_FEWEST_READINGS = 4
_SAMPLE = 5_000
_FIRST_COLUMNS = 100
"""Past these, only a column that is headed as names can name the units."""


def last_readings(sheet: Sheet) -> tuple[Sheet, str]:
    """Keep only the last row of each unit, if the table is a log of checks and the user agrees.

    The name of the column that names the units comes with the sheet; it is "" if all rows are kept.
    """
    if not sheet.has("age") or not set(sheet.roles.values()) <= {"age", "status", "mode"}:
        return sheet, ""
    columns = list(sheet.table.columns.values())
    for names in columns[:_FIRST_COLUMNS] + list(filter(_is_id, columns[_FIRST_COLUMNS:])):
        if _may_name_units(names, sheet) and (is_last := _last_rows(names, sheet)) is not None:
            text = f"The same {quoted(names.name)} has several rows, at rising ages. What is a row?"
            labels = {"last": "A reading: use each unit's last row", "each": "A unit of its own"}
            if sheet.session.ask("readings", text, labels) == "each":
                break
            kept = counted(int(is_last.sum()), "unit")
            sheet.session.note(
                "last-readings", f"Only the last row of each {quoted(names.name)} was used, as you said: {kept}."
            )
            return sheet.only(is_last), names.name
    return sheet, ""


def _is_id(column: Column) -> bool:
    return column.phrase.says("identifier", "thing")


def _may_name_units(column: Column, sheet: Sheet) -> bool:
    """Test, on a sample of rows, whether names repeat often, or repeat with no unit ending twice."""
    if column.name in sheet.roles or not (_is_id(column) or (column.kind == "text" and not column.phrase.ideas)):
        return False
    first = column.cells.text[:_SAMPLE]
    if _is_id(column) and _FEWEST_READINGS * len(first.unique()) <= len(first):
        return True
    rows = sample_rows(len(sheet), _SAMPLE)
    sample = column.cells.take(rows)
    if not sheet.has("status", "mode") or len(sample.text.unique()) == len(rows):
        return False
    codes, texts = sample.distinct
    is_named = np.array([bool(text.strip()) for text in texts])[codes]
    if np.bincount(codes[is_named]).max(initial=0) < 2:
        return False
    told = sheet.column("status", "mode").take(rows).labels.codes
    ends = (codes[is_named & (told != usual)] for usual in np.argsort(-np.bincount(told))[:3])
    return len(sheet) <= _SAMPLE or any(np.bincount(ended).max(initial=0) <= 1 for ended in ends)


def _last_rows(names: Column, sheet: Sheet) -> Flags | None:
    """Mark each unit's last row if it ran until then, or has many even steps with one status; or else give None."""
    codes = np.where(names.labels == "", -1 - np.arange(len(sheet)), names.labels.codes)
    age = sheet.column("age").numbers(sheet.session.get("decimal")).value
    told = sheet.column("status", "mode") if sheet.has("status", "mode") else None
    order = np.lexsort((age, codes) if told is None else (~_says_running(told), age, codes))
    goes_on = codes[order][1:] == codes[order][:-1]
    steps = np.diff(age[order])[goes_on]
    if goes_on.all() or not goes_on.any() or np.isnan(steps).any() or np.mean(steps > 0) < 0.5:
        return None
    is_last = np.ones(len(sheet), bool)
    is_last[order[:-1][goes_on]] = False
    # A unit that has failed may be listed again at each later check, at the same age.
    is_earlier = np.empty(len(sheet), bool)
    is_earlier[order] = age[order] < age[order][is_last[order]][np.append(0, np.cumsum(~goes_on))]
    if told is not None and _end_only_once(told, is_earlier, _is_id(names)):
        return is_last
    is_even = np.all(steps > 0) and np.mean(np.isclose(steps, np.median(steps), atol=0)) >= 0.8
    is_steady = not any(np.ptp(column.labels.codes[is_earlier]) for column in sheet.columns("status"))
    is_long = _is_id(names) and _FEWEST_READINGS * is_last.sum() <= len(sheet)
    return is_last if is_even and is_steady and is_long else None


def _says_running(status: Column) -> Flags:
    meanings = np.array([meaning_under(status, value) if value else "suspended" for value in status.labels.categories])
    return (meanings == "suspended").take(status.labels.codes)


def _end_only_once(status: Column, is_earlier: Flags, is_id: bool) -> bool:
    """Test whether every earlier row could say "running". Under an unknown header, some units must also have ended."""
    codes = status.labels.codes
    earlier = np.unique(codes[is_earlier])
    is_code = earlier.size == 1 and not meaning_under(status, status.labels.categories[earlier[0]])
    if not _says_running(status)[is_earlier].all() and not (is_code and not status.phrase.says("mode")):
        return False
    return is_id or bool(np.count_nonzero(~np.isin(codes, earlier)) > 1 and np.count_nonzero(is_earlier) > 2)
