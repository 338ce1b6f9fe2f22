"""A row is a set of units on test, with its size and then a count under the age of each read-out."""

import re

import numpy as np

from survcore.basics.arrays import Flags, Floats
from survcore.errors import DataError
from survcore.life_data import RowFault
from survcore.reading.cells.numbers import Cell, Mark, parse_cell
from survcore.reading.layouts.layout import Layout
from survcore.reading.layouts.sheet import Sheet, Units
from survcore.reading.roles.draft import Draft
from survcore.reading.table.columns import Column
from survcore.reading.vocabulary.phrases import fold, understand
from survcore.reading.vocabulary.words import SAMPLE_SIZE_HEADERS

_SHAPE_SCORE = 20.0
"""Only a Nevada chart explains a table of this shape better."""
_COUNTED = {
    "new": "The units that failed since the read-out before",
    "cumulative": "All the units that have failed so far",
    "surviving": "The units that still work",
}


def detect(draft: Draft) -> None:
    """Assign the columns that are headed by rising ages, such as "168 h", and the sample size that bounds them."""
    sizes = draft.named("inspected", "at-risk", "count")
    sizes += [column for column in draft.unused("number") if fold(column.header) in SAMPLE_SIZE_HEADERS]
    draft.require(sizes and sizes[0].is_whole)
    readouts = [column for column in draft.unused("number", "empty") if _is_headed_by_an_age(column)]
    draft.require(len(readouts) > 1 and all(column.is_whole or column.kind == "empty" for column in readouts))
    draft.require(any(np.isfinite(_ages(readouts, mark)).all() for mark in ".,"))
    draft.require(np.mean([column.row_values > sizes[0].row_values for column in readouts]) < 0.1)
    draft.assign(sizes[0], "at-risk", 0)
    for column in readouts:
        draft.assign(column, "readout-counts", 0)
    draft.score, draft.row_evidence = _SHAPE_SCORE, 3


def _is_headed_by_an_age(column: Column) -> bool:
    return any(_age_in_header(column, mark).unit for mark in ".,")


def _age_in_header(column: Column, decimal: str) -> Cell:
    """Parse the age in a header such as "168 h" or "Fails at 168 h"."""
    words, age = re.split(r"(?=\d)|$", column.header, maxsplit=1)
    is_a_count = not words or understand(words).says_only("failed", "plural", "cumulative", "number", "running")
    return parse_cell(age if is_a_count else "", decimal)


def _ages(columns: list[Column], decimal: str) -> Floats:
    """Read the age in each header. All are NaN unless they are plain numbers that rise, in one unit."""
    cells = [_age_in_header(column, decimal) for column in columns]
    ages = np.array([cell.value if cell.mark == Mark.PLAIN else np.nan for cell in cells])
    are_usable = len({cell.unit for cell in cells}) == 1 and ages[0] >= 0 and np.all(np.diff(ages) > 0)
    return ages if are_usable else np.full(len(cells), np.nan)


def _settle_ages(sheet: Sheet, columns: list[Column]) -> Floats:
    """Read the ages of the read-outs. The mark in "1,000 h" is whichever makes them rise, or is asked about."""
    readings = [ages for mark in ".," if np.isfinite(ages := _ages(columns, mark)).all()]
    if not readings:
        reason = "The headers of the read-outs must be ages that rise from left to right, in one unit."
        raise DataError(reason, "Write them as “168 h”, “500 h” and so on.", code="no-layout")
    if np.array_equal(readings[0], readings[-1]):
        return readings[0]
    labels = {"point": f"{readings[0][-1]:.12g}", "comma": f"{readings[1][-1]:.12g}"}
    if readings[1][-1] > readings[0][-1]:
        labels = dict(reversed(labels.items()))
    return readings[sheet.session.ask("decimal-mark", f"What age is “{columns[-1].header}”?", labels) == "comma"]


def build(sheet: Sheet) -> Units:
    """Build failures between successive read-outs, and suspensions at each row's last."""
    columns, size = sheet.columns("readout-counts"), sheet.counts(sheet.column("at-risk"))
    ages = _settle_ages(sheet, columns)
    counts = np.column_stack([sheet.counts(column, np.nan) for column in columns])
    sheet.check()
    failed = _new_failures(sheet, counts, size)
    is_read = _were_read(sheet, counts)
    survivors = size - failed.sum(axis=1)
    sheet.fault(np.all(~is_read, axis=1), columns[0], RowFault("missing-count", "no read-out has a count", "Give one."))
    falls = RowFault("total-falls", "units that had failed work again later in the row", "Correct the counts.")
    sheet.fault(np.any(failed < 0, axis=1), columns[0], falls)
    excess = RowFault("too-many-failures", "more units failed than there were", "Correct the numbers.")
    sheet.fault(survivors < 0, sheet.column("at-risk"), excess)
    sheet.check()
    sheet.session.note(
        "readouts",
        "Each failure lies between its read-out and the one before. The other units were still running at their "
        "row's last read-out.",
    )
    last_read = np.maximum.accumulate(np.where(is_read, ages, 0), axis=1)
    read_before = np.column_stack([np.zeros(len(sheet)), last_read[:, :-1]])
    row, readout = np.nonzero(failed)
    return Units(
        np.concatenate([read_before[row, readout], last_read[:, -1]]),
        np.concatenate([ages[readout], np.full(len(sheet), np.inf)]),
        np.concatenate([failed[row, readout], survivors]),
        place=np.concatenate([row, np.arange(len(sheet))]),
        unit=_age_in_header(columns[0], ".").unit or _age_in_header(columns[0], ",").unit,
    )


def _new_failures(sheet: Sheet, counts: Floats, size: Floats) -> Floats:
    """Ask what the cells count, and give the failures that each read-out found. Meanings that fit the rows lead."""
    failed = {
        "cumulative": _increases(counts),
        "surviving": _increases(size[:, None] - counts),
        "new": np.nan_to_num(counts),
    }
    misfits = {name: np.sum(np.any(own < 0, axis=1) | (own.sum(axis=1) > size)) for name, own in failed.items()}
    ranked = sorted(failed, key=lambda name: (misfits[name], failed[name][:, 0].sum()))
    labels = {name: _COUNTED[name] for name in ranked}
    return failed[sheet.session.ask("readout-counts", "What is counted under each age?", labels)]


def _increases(totals: Floats) -> Floats:
    """Undo running totals along each row. An empty cell adds nothing."""
    latest = np.maximum.accumulate(np.where(np.isnan(totals), 0, np.arange(totals.shape[1])), axis=1)
    return np.diff(np.nan_to_num(np.take_along_axis(totals, latest, axis=1)), axis=1, prepend=0)


def _were_read(sheet: Sheet, counts: Floats) -> Flags:
    """Mark the read-outs that took place. Empty cells are asked about."""
    is_filled = ~np.isnan(counts)
    if is_filled.all():
        return is_filled
    labels = {"not-read": "The units were not read out at that age", "none": "They were, and no more had failed"}
    if not np.any(counts == 0):
        labels = dict(reversed(labels.items()))
    answer = sheet.session.ask("empty-readout", "What does an empty cell mean under an age?", labels)
    return is_filled | (answer == "none")


READOUTS = Layout(
    "Read-outs",
    "A row is a set of units on test, with its size and a count under the age of each read-out.",
    ("at-risk readout-counts",),
    "",
    detect,
    build,
    repeatable="readout-counts",
)
