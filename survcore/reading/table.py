"""The table within a sheet: its named columns, without the titles, totals and notes around it."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from survcore.basics.arrays import Flags, Ints
from survcore.basics.memo import remembered
from survcore.errors import DataError
from survcore.reading import limits, margins
from survcore.reading.columns import Column
from survcore.reading.faults import rows_named
from survcore.reading.grid import Cells, Grid, column_letter
from survcore.reading.header import Row, header_texts, unique_names
from survcore.reading.phrases import tidy
from survcore.reading.questions import quoted

_SKIPPED = {
    "title": "above the header",
    "comment": "as comments",
    "header": "where the header is repeated",
    "total": "as totals or other summaries",
    "note": "as notes below the data",
}
_MOST_REMARKS = 60


@dataclass(frozen=True, eq=False)
class Table:
    """`rows` are numbered as the spreadsheet shows them. `remarks` are the lines of text around the table.

    `overfull` rows have more cells than the header, as when a separator stands within a number.
    """

    columns: dict[str, Column]
    rows: Ints
    notes: tuple[str, ...] = ()
    remarks: tuple[str, ...] = ()
    overfull: tuple[int, ...] = ()

    def __len__(self) -> int:
        return len(self.rows)

    def column(self, name: str) -> Column:
        if name not in self.columns:
            names = ", ".join(map(quoted, list(self.columns)[:30]))
            raise DataError(f"This table has no column {quoted(name)}. Its columns: {names}.")
        return self.columns[name]

    def take(self, kept: Flags) -> Table:
        if kept.all():
            return self
        places = np.flatnonzero(kept)
        is_run = places.size and places[-1] - places[0] + 1 == places.size
        part = slice(places[0], places[-1] + 1) if is_run else places
        columns = {name: column.take(part) for name, column in self.columns.items()}
        return replace(self, columns=columns, rows=self.rows[part])

    def corrected(self, corrections: list[dict[str, Any]]) -> Table:
        changes: dict[str, dict[int, str]] = defaultdict(dict)
        for correction in corrections:
            place = int(np.searchsorted(self.rows, correction["row"]))
            if place == len(self) or self.rows[place] != correction["row"]:
                raise DataError(f"Row {correction['row']} cannot be corrected: it is not a row of the data.")
            changes[self.column(correction["column"]).name][place] = correction["text"]
        columns = {
            name: replace(column, cells=column.cells.corrected(changes[name])) if name in changes else column
            for name, column in self.columns.items()
        }
        mended = {correction["row"] for correction in corrections}
        return replace(self, columns=columns, overfull=tuple(row for row in self.overfull if row not in mended))


@remembered
def find_table(grid: Grid, header_row: int) -> Table:
    if header_row >= grid.height:
        raise DataError(f"There are no rows of data below row {header_row}, which holds the header.")
    headers, tiers = header_texts(grid, header_row)
    columns, places = _columns(grid, _aligned(headers, grid, header_row), tiers.stop)
    empty = margins.empty_rows(columns)
    written = grid.rows([header_row - 1])[0] if header_row else [""] * len(headers)
    aside = margins.set_aside(columns, empty, [written[place] for place in places])
    skipped = {kind: [tiers.stop + place for place in found] for kind, found in aside.items()}
    above = range(max(tiers.start - _MOST_REMARKS, 0), tiers.start)
    skipped["title"] = [at for at, row in zip(above, grid.rows(above), strict=True) if _line(row)]
    kept = np.ones(grid.height - tiers.stop, bool)
    kept[np.concatenate([empty, *aside.values()]).astype(np.intp)] = False
    if not kept.any():
        raise DataError("This table has no rows of data. Check that the file was saved with them.")
    limits.ROWS.check(int(kept.sum()))
    remarks = [at for kind in ("title", "comment", "note") for at in skipped.get(kind, [])[:_MOST_REMARKS]]
    table = Table(
        {column.name: column for column in columns},
        np.arange(tiers.stop + 1, grid.height + 1),
        tuple(
            f"Skipped {rows_named(np.add(skipped[kind], 1))}, {why}."
            for kind, why in _SKIPPED.items()
            if skipped.get(kind)
        ),
        tuple(map(_line, grid.rows(remarks))),
        _overfull(grid, header_row),
    ).take(kept)
    used = {name: column for name, column in table.columns.items() if column.header or column.kind != "empty"}
    return replace(table, columns=used)


def _line(row: Row) -> str:
    return tidy(" ".join(row)[:1000])


def _columns(grid: Grid, headers: list[str], start: int) -> tuple[list[Column], list[int]]:
    bodies = [cells.take(slice(start, None)) for cells in grid.columns]
    places = [place for place, cells in enumerate(bodies) if headers[place] or not cells.is_empty().all()]
    if not places or start >= grid.height:
        raise DataError("This table has no rows of data. Check that the file was saved with them.")
    names = unique_names([headers[place] for place in places], places)
    columns = zip(names, places, strict=True)
    return [Column(name, headers[place], column_letter(place), bodies[place]) for name, place in columns], places


def _aligned(headers: list[str], grid: Grid, header_row: int) -> list[str]:
    """R writes no header over its row names, so its header is one cell short."""
    if header_row and grid.usual_width == grid.width_of(header_row - 1) + 1 and not _ends_empty(grid, header_row):
        first = Column("", "", "", grid.columns[0].take(slice(header_row, None)))
        if first.is_row_number or (first.kind == "text" and not first.repeats):
            return ["", *headers[:-1]]
    return headers


def _ends_empty(grid: Grid, header_row: int) -> bool:
    return bool(grid.columns[grid.usual_width - 1].take(slice(header_row, None)).is_empty().all())


def _overfull(grid: Grid, header_row: int) -> tuple[int, ...]:
    if not grid.usual_width:
        return ()
    width = grid.width_of(header_row - 1) if header_row else grid.usual_width
    width += len(_aligned([], grid, header_row))
    spilt = np.zeros(grid.height if width < len(grid.columns) else 0, bool)
    for cells in grid.columns[width:]:
        spilt |= ~cells.is_empty()
    return tuple((np.flatnonzero(spilt) + 1).tolist())


@remembered
def turned(grid: Grid) -> Grid:
    """The grid with its rows as columns."""
    limits.COLUMNS.check(grid.height)
    stored = np.array(
        [np.full(grid.height, np.nan) if cells.stored is None else cells.stored for cells in grid.columns]
    )
    return Grid(tuple(Cells.of(row, stored[:, at]) for at, row in enumerate(grid.rows(range(grid.height)))))
