"""From the values that calamine gives for a sheet to a grid of cells."""

import datetime as dt
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, Literal, NamedTuple

import numpy as np

from survcore.basics.wording import counted
from survcore.cautions import Caution, Weight
from survcore.reading import limits
from survcore.reading.cells.grid import Cells, Grid, column_letter
from survcore.reading.files.durations import as_clock, from_iso, with_durations_restored
from survcore.reading.files.sheets import Merge, SheetFacts
from survcore.reading.files.stray_cells import is_worth_trimming, size_without_strays

Rows = list[list[Any]]

_DAYS_FROM_1900_TO_1904 = 1462
_MAX_UNTRIMMED = 20_000_000  # cells: more than an xls sheet can have


class Origin(NamedTuple):
    """The kind of workbook, and whether it counts days from 1904."""

    format: Literal["xlsx", "binary", "ods"]
    is_1904: bool


def grid_of(sheet: Any, facts: SheetFacts, origin: Origin, most_rows: int | None = None) -> Grid:
    """Convert a calamine sheet, or its first rows, to a grid, and put back what calamine leaves out."""
    rows, strays = _without_strays(_values(sheet, facts, most_rows))
    if not rows:
        return Grid(())
    limits.WIDTH.check(len(rows[0]))
    limits.WORKBOOK_CELLS.check(len(rows) * len(rows[0]))
    merges = [Merge(top, bottom, left) for (top, left), (bottom, _) in sheet.merged_cell_ranges or ()]
    notes = fill_merged(rows, [*merges, *facts.merges])
    if strays := strays + facts.stray_cells:
        notes.append(
            Caution(f"Skipped {counted(strays, 'stray cell')} far from the table.", "stray-cells", Weight.NOTE)
        )
    columns = tuple(_cells(values, origin) for values in zip(*rows, strict=True))
    return Grid(columns, hidden_rows=np.array(facts.hidden_rows, np.intp), notes=tuple(notes))


def fill_merged(rows: Rows, merges: list[Merge]) -> list[Caution]:
    """Give what is merged down several rows to each of them, and return a note if numbers or dates were among it.

    Where one unit is drawn across several rows, the lower ones have no number of their own and nothing to the left.
    They get no number, so that the unit is not counted again.
    """
    values_by_row: dict[int, list[Merge]] = defaultdict(list)
    texts = []
    for merge in merges:
        if merge.top < len(rows) and merge.column < len(rows[0]) and rows[merge.top][merge.column] != "":
            for row in range(merge.top + 1, min(merge.bottom + 1, len(rows))):
                if isinstance(rows[merge.top][merge.column], str):
                    texts.append((row, merge))
                else:
                    values_by_row[row].append(merge)
    values = [(row, merge) for row, own in values_by_row.items() if _is_own_unit(rows[row], own) for merge in own]
    for row, merge in [*texts, *values]:
        rows[row][merge.column] = rows[merge.top][merge.column]
    if not values:
        return []
    first = min(merge for _, merge in values)
    letter = column_letter(first.column)
    where = f"{letter}{first.top + 1}:{letter}{first.bottom + 1}"
    text = f"A number or date merged over several rows, as in {where}, was given to each of them."
    return [Caution(text, "merged-values", Weight.NOTE)]


def _is_own_unit(row: list[Any], merges: list[Merge]) -> bool:
    left = min(merge.column for merge in merges)
    return any(value != "" for value in row[:left]) or not all(isinstance(value, str) for value in row)


def _values(sheet: Any, facts: SheetFacts, most_rows: int | None) -> Rows:
    """Fetch a sheet's rows from calamine, with the formulas' errors put back."""
    if sheet.end is None:
        return []
    height, width = (int(last) + 1 for last in np.max([sheet.end, *facts.errors], axis=0))
    height = min(height, most_rows or height)
    if height * width > _MAX_UNTRIMMED:
        limits.WORKBOOK_CELLS.check(height * width)
    rows: Rows = sheet.to_python(skip_empty_area=False, nrows=most_rows)
    if facts.errors:  # they may lie beyond the last cell that calamine gives
        rows = [row + [""] * (width - len(row)) for row in rows + [[]] * (height - len(rows))]
    for (row, column), text in facts.errors.items():
        if row < height:
            rows[row][column] = text
    return rows


def _without_strays(rows: Rows) -> tuple[Rows, int]:
    """Trim the stray cells, and count them. A sheet that is mostly filled is not searched."""
    if not rows or not is_worth_trimming(len(rows), len(rows[0])):
        return rows, 0
    filled = [len(row) - row.count("") for row in rows]
    if 8 * sum(filled) > len(rows) * len(rows[0]):
        return rows, 0
    places = [(at, place) for at in np.flatnonzero(filled) for place, value in enumerate(rows[at]) if value != ""]
    down, across = np.array(places, np.intp).reshape(-1, 2).T
    height, width = size_without_strays(down, across)
    return [row[:width] for row in rows[:height]], int(np.sum((down >= height) | (across >= width)))


def _cells(values: Sequence[Any], origin: Origin) -> Cells:
    if origin.format == "binary":
        values = with_durations_restored(values, origin.is_1904)
    elif origin.format == "ods":
        values = [from_iso(value) if type(value) is str and "PT" in value else value for value in values]
    return replace(cells_of(values), day_offset=_DAYS_FROM_1900_TO_1904 if origin.is_1904 else 0)


def cells_of(values: Sequence[Any]) -> Cells:
    """Convert a column of text, numbers, dates and durations to cells."""
    kinds = set(map(type, values))
    if kinds == {str}:
        return Cells.of(values, np.full(len(values), np.nan))
    if kinds <= {str, float}:  # nearly every column, so it is spared a call for each cell
        texts = [f"{value:.15g}" if type(value) is float else value for value in values]
        return Cells.of(texts, np.array([value if type(value) is float else np.nan for value in values]))
    stored = np.array([value if type(value) in (float, int) else np.nan for value in values], float)
    return Cells.of([value if type(value) is str else _text(value) for value in values], stored)


def _text(value: Any) -> str:
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, float):
        return f"{value:.15g}"
    if isinstance(value, dt.timedelta):
        return as_clock(value / dt.timedelta(days=1))
    return str(value)
