"""Files that leave out the survivors, or their ages. Without them, life looks shorter than it is."""

import re
from dataclasses import replace

import numpy as np

from survcore.basics.arrays import Flags, Floats
from survcore.basics.wording import counted, number
from survcore.errors import DataError
from survcore.reading.cells.dictionary_encoding import Codes
from survcore.reading.layouts.sheet import SUSPENDED, UNSAID, Sheet, Units
from survcore.reading.questions import FreeValue, quoted
from survcore.reading.table.columns import Column

_STATED = re.compile(
    r"(?i)(?:\bn\s*=|sample size|units (?:on test|tested)|number (?:of units|on test|tested)|population)"
    r"\D{0,3}(\d[\d,]*)"
    r"|(\d[\d,]*) (?:\w+s|specimens) (?:were )?(?:put |placed )?(?:on test|tested|in service|in the field)"
)
_FORM = re.compile(r"(\d{1,3}(?:[, ]\d{3})+|\d{1,15})(?:\s*(?:at|@)\s*(\d{1,3}(?:,\d{3})+|\d{1,15})(\.\d+)?)?")


def _tidied(text: str) -> str:
    match = _FORM.fullmatch(text.strip().replace("-", " "))
    if not match:
        raise DataError(f"“{text}” is not a number of units. Write 15, or with their age, 15 at 2000.")
    count, age = (re.sub("[, ]", "", part or "") for part in match.groups()[:2])
    return f"{count}-at-{age}{match[3] or ''}" if age else count


def with_stated_survivors(sheet: Sheet, units: Units) -> Units:
    """Ask about missing survivors if a title counts more units than the table does."""
    listed = np.broadcast_to(units.count, len(units.lower)).sum()
    stated = [
        int((match[1] or match[2]).replace(",", "")[:15])
        for line in sheet.table.remarks
        if (match := _STATED.search(line))
    ]
    return with_survivors(sheet, units, int(stated[0] - listed)) if stated and stated[0] > listed else units


def with_survivors(sheet: Sheet, units: Units, likely: int = 0) -> Units:
    """Add the survivors that the user says are missing. That can be done only where there is one group."""
    size, oldest = len(units.lower), float(units.upper.max())
    can_add = (
        sheet.groups() is None
        and not sheet.stresses()
        and not units.kept
        and np.ndim(units.entry) == np.ndim(units.cutoff) == 0
    )
    labels = (
        {str(likely): f"{counted(likely, 'more unit')} still ran at {number(oldest)}"} if likely and can_add else {}
    )
    free = FreeValue(f"Units still running, at {number(oldest)} or as in “15 at 2000”", _tidied) if can_add else None
    text = "Every unit in this file failed. Are there others, still running?"
    text += "" if can_add else " If so, add them to the file: without them, life looks shorter than it is."
    answer = sheet.session.ask("survivors", text, labels | {"none": "No: these are all the units"}, free)
    if answer == "none":
        return units
    count, _, age = answer.partition("-at-")
    at = float(age or oldest)
    sheet.session.note(
        "added-survivors", f"{counted(int(count), 'unit')} still running at {number(at)} were added, as you said."
    )
    place = np.arange(size) if units.place is None else units.place
    return replace(
        units,
        lower=np.append(units.lower, at),
        upper=np.append(units.upper, np.inf),
        count=np.append(np.broadcast_to(units.count, size), int(count)),
        place=np.append(place, place[-1]),
    )


def typed_age(text: str) -> str:
    """Give a typed age without its thousands separators."""
    if not re.fullmatch(r"(\d{1,3}(,\d{3})+|\d{1,15})(\.\d+)?", text.strip()):
        raise DataError(f"“{text}” is not an age. Write a number, such as 2000.")
    return text.strip().replace(",", "")


def with_missing_ages(
    sheet: Sheet, column: Column, age: Floats, outcomes: Codes, worded: Flags
) -> tuple[Floats, Codes]:
    """Ask for the age of the units that outlasted a test, and have a word or nothing in place of an age."""
    missing = np.isnan(age)
    if not missing.any() or missing.all():
        return age, outcomes
    if sheet.spoilt is not None:
        missing &= ~sheet.spoilt
    rows = missing & (worded | (outcomes == SUSPENDED) | ((outcomes == UNSAID) & column.phrase.says("failed")))
    is_a_slip = not worded.any() and np.any((outcomes == SUSPENDED) & ~np.isnan(age))
    if not rows.any() or is_a_slip:
        return age, outcomes
    oldest = float(np.max(age, where=np.isfinite(age), initial=0))
    text = f"Some units have no age under {quoted(column.name)}. Were they still running, and at what age?"
    labels = {"oldest": f"Still running at {number(oldest)}, the oldest age given", "mistake": "No: the age is missing"}
    answer = sheet.session.ask("running-age", text, labels, FreeValue("Still running at this age", typed_age))
    if answer == "mistake":
        return age, outcomes
    at = oldest if answer == "oldest" else float(answer)
    sheet.session.note("running-age", f"Units with no age were taken as still running at {number(at)}, as you said.")
    return np.where(rows, at, age), np.where(rows, SUSPENDED, outcomes)
