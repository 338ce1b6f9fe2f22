"""Part of a sheet: a block of cells that the user points at, or one of two tables that stand one above the other."""

import re
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from survcore.basics.cache import cached_on_owner
from survcore.errors import DataError
from survcore.reading.cells.grid import Cells, Grid
from survcore.reading.mapping import CELL_RANGE
from survcore.reading.table.columns import kind_of
from survcore.reading.table.header import VALUES, Row
from survcore.reading.vocabulary.phrases import fold, is_error, is_still_running

_MAX_SEARCHED_ROWS = 20_000
_MAX_GAPS = 50


class Block(NamedTuple):
    """Rows and columns, counted from 0."""

    rows: range
    columns: range


def block_named(cells: str, grid: Grid) -> Block:
    """Find the part of the grid that a range such as "B4:F9" names. "B4:F" runs to the last row."""
    corners = re.fullmatch(CELL_RANGE, cells)
    assert corners is not None
    left, right = sorted(map(column_number, (corners[1], corners[3])))
    top, bottom = sorted((int(corners[2]), int(corners[4] or max(grid.height, int(corners[2])))))
    block = Block(range(top - 1, min(bottom, grid.height)), range(left, min(right + 1, len(grid.columns))))
    if not block.rows or not block.columns:
        raise DataError(f"The sheet has nothing in the cells {cells}.", "Choose other cells.", code="empty-block")
    return block


def column_number(letters: str) -> int:
    """Convert letters to an index: 0 for "A" and 26 for "AA"."""
    number = 0
    for letter in letters:
        number = 26 * number + ord(letter) - ord("A") + 1
    return number - 1


@cached_on_owner
def within(grid: Grid, block: Block) -> Grid:
    """Empty every cell outside the block. Those inside keep their rows and letters."""
    top, bottom = block.rows.start, block.rows.stop
    columns = [
        _below_empty_cells(cells.take(slice(top, bottom)), top) if place in block.columns else Cells.of([""] * bottom)
        for place, cells in enumerate(grid.columns[: block.columns.stop])
    ]
    names = [name if place in block.columns else "" for place, name in enumerate(grid.names[: block.columns.stop])]
    return replace(grid, columns=tuple(columns), names=() if top else tuple(names), usual_width=0)


def _below_empty_cells(cells: Cells, rows: int) -> Cells:
    values = pa.chunked_array([pa.array([""] * rows, pa.string()), *cells.text.chunks])
    stored = None if cells.stored is None else np.concatenate([np.full(rows, np.nan), cells.stored])
    return replace(cells, values=values, stored=stored)


def rows_from(grid: Grid, top: int) -> Grid:
    """Give the grid without its first rows."""
    return Grid(tuple(cells.take(slice(top, None)) for cells in grid.columns)) if top else grid


class NextTable(NamedTuple):
    """`gap` is the empty row, counted from 0, that ends the table above. `header_row` is counted from 1."""

    gap: int
    header_row: int


@cached_on_owner
def find_next_table(grid: Grid, header_row: int) -> NextTable | None:
    """Find a second table: after an empty row, and perhaps a title, another header with numbers beneath it."""
    if not 0 < header_row < grid.height <= _MAX_SEARCHED_ROWS or grid.names:
        return None
    is_empty = np.all([cells.is_empty() for cells in grid.columns], axis=0)
    filled = np.flatnonzero(~is_empty)
    own_rows = filled[filled >= header_row]
    header = grid.rows([header_row - 1])[0]
    for gap in np.flatnonzero(is_empty[1:] & ~is_empty[:-1])[:_MAX_GAPS] + 1:
        above, below = own_rows[own_rows < gap][-5:], filled[filled > gap][:4]
        rows = grid.rows(below)
        titles = next((at for at, row in enumerate(rows) if sum(bool(cell.strip()) for cell in row) > 1), len(rows))
        is_followed = above.size > 1 and titles + 1 < len(rows)
        if is_followed and _is_other_header(rows[titles], rows[titles + 1], header, grid.rows(above)):
            return NextTable(int(gap), int(below[titles]) + 1)
    return None


def _is_other_header(row: Row, beneath: Row, header: Row, above: list[Row]) -> bool:
    """Test whether a row names the numbers beneath it, and is neither the same header nor a row of data."""
    if any(kind_of(cell) in VALUES or is_error(cell) for cell in row) or list(map(fold, row)) == list(
        map(fold, header)
    ):
        return False
    if not any(kind_of(cell) in VALUES for own in above for cell in own):
        return False
    names = [
        place
        for place, cell in enumerate(row)
        if kind_of(cell) == "text" and kind_of(beneath[place]) in VALUES and not is_still_running(cell)
    ]
    repeats_data = any(cell.strip() and cell == own[place] for own in above for place, cell in enumerate(row))
    return bool(names) and not repeats_data
