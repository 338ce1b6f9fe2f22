"""The table within a sheet: its named columns, without the titles, totals and notes around it."""

from __future__ import annotations

import re
from collections import defaultdict
from dataclasses import dataclass, replace
from itertools import count
from typing import Any

import numpy as np

from survcore.basics.arrays import Flags, Ints
from survcore.basics.cache import cached_on_owner
from survcore.basics.wording import listed
from survcore.cautions import Caution, Weight
from survcore.errors import DataError
from survcore.reading import limits
from survcore.reading.cells.grid import Cells, Grid, column_letter
from survcore.reading.faults import rows_named
from survcore.reading.questions import quoted
from survcore.reading.table.columns import Column, kind_of
from survcore.reading.table.header import VALUES, Row, header_texts, unique_names
from survcore.reading.table.non_data_rows import classify_non_data_rows, empty_rows
from survcore.reading.vocabulary.phrases import tidy

_SKIPPED = {
    "title": "above the header",
    "filler": "with nothing in but dashes or “NA”",
    "comment": "as comments",
    "section": "as headings, which name the rows beneath them in a column “Section”",
    "header": "where the header is repeated",
    "total": "as totals or other summaries",
    "note": "as notes below the data",
}
_MAX_REMARKS, _FIRST_COLUMNS = 60, 200
_NO_ROWS = "This table has no rows of data. Check that the file was saved with them."


@dataclass(frozen=True, eq=False)
class Table:
    """`rows` are numbered as the spreadsheet shows them. `remarks` are the lines of text around the table,
    and `side_notes` the cells beside it.

    `overfull` rows have more cells than the header, as when a separator stands within a number.
    """

    columns: dict[str, Column]
    rows: Ints
    notes: tuple[Caution, ...] = ()
    remarks: tuple[str, ...] = ()
    overfull: tuple[int, ...] = ()
    side_notes: tuple[str, ...] = ()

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
        """Apply the mapping's corrections."""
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


@cached_on_owner
def find_table(grid: Grid, header_row: int) -> Table:
    """Cut the table with this header out of the grid, and note every row and column that is skipped."""
    if header_row >= grid.height:
        raise DataError(f"There are no rows of data below row {header_row}, which holds the header.")
    headers, tiers = header_texts(grid, header_row)
    placed, beside = _columns(grid, _aligned(headers, grid, header_row), tiers.stop)
    notes = [f"Skipped the cells beside the table, in column {listed(c.letter for c in beside)}."] if beside else []
    if len(placed) > limits.COLUMNS.most:
        placed = _without_far_columns(placed)
        notes.append(f"Skipped the columns past the first {_FIRST_COLUMNS} whose headers name no life data.")
    columns, written = list(placed.values()), grid.rows([header_row - 1])[0] if header_row else headers
    empty = empty_rows(columns)
    aside = classify_non_data_rows(columns, empty, [written[place] for place in placed])
    skipped = {kind: [tiers.stop + place for place in places] for kind, places in aside.items()}
    above = range(max(tiers.start - _MAX_REMARKS, 0), tiers.start)
    skipped["title"] = [at for at, row in zip(above, grid.rows(above), strict=True) if _line(row)]
    notes += [
        f"Skipped {rows_named(np.add(skipped[kind], 1))}, {why}." for kind, why in _SKIPPED.items() if skipped.get(kind)
    ]
    remarks = [at for kind in ("title", "comment", "note") for at in skipped.get(kind, [])[:_MAX_REMARKS]]
    if "section" in aside:
        title = _line(grid.rows(skipped["title"][-1:])[0]) if skipped["title"] else ""
        columns.append(_sections(columns, aside["section"], title))
    kept = np.ones(grid.height - tiers.stop, bool)
    kept[np.concatenate([empty, *aside.values()]).astype(np.intp)] = False
    limits.ROWS.check(int(kept.sum()))
    rows, lines = np.arange(tiers.stop + 1, grid.height + 1), tuple(map(_line, grid.rows(remarks)))
    table = Table(
        {column.name: column for column in columns},
        rows,
        tuple(Caution(note, "skipped-rows", Weight.NOTE) for note in notes),
        lines,
        _overfull(grid, header_row),
    )
    side_notes = tuple(_line([text]) for column in beside for text in column.sample[:_MAX_REMARKS])
    return _without_empty_columns(replace(table, side_notes=side_notes), kept)


def _without_far_columns(placed: dict[int, Column]) -> dict[int, Column]:
    """Keep the first columns of a very wide table, and those with a known header. Refuse it if the rest may be data."""
    later = dict(list(placed.items())[_FIRST_COLUMNS:])
    numbered = [column for column in later.values() if re.search(r"\d", column.header)]
    known = {at: c for at, c in later.items() if not re.search(r"\d", c.header) and c.phrase.ideas}
    kept = dict(list(placed.items())[:_FIRST_COLUMNS]) | known
    has_clock = any(c.phrase.says("time", "age", "unit", "date", "installed") for c in kept.values())
    are_lists = any(
        kind_of(c.header) != "text" or c.phrase.says("time", "unit", "thing", "kind") for c in numbered[:20]
    )
    limits.COLUMNS.check(len(kept) if has_clock and not are_lists else len(placed))
    return kept


def _without_empty_columns(table: Table, kept: Flags) -> Table:
    if kept.any():
        table = table.take(kept)
        used = {name: column for name, column in table.columns.items() if column.header or column.kind != "empty"}
        if len(table) > 1 or any(column.kind in VALUES for column in used.values()):
            return replace(table, columns=used)
    raise DataError(_NO_ROWS)


def _line(row: Row) -> str:
    return tidy(" ".join(row)[:1000])


def _sections(columns: list[Column], places: list[int], title: str) -> Column:
    """Give each row the heading above it. The first part goes by the title, or by the header of a lone list."""
    first = (
        columns[0].header if len(columns) == 1 and columns[0].phrase.says("failed", "suspended", "censored") else title
    )
    headings = [
        first or "First part",
        *(tidy(text).rstrip(":") for text in columns[0].cells.take(np.array(places)).texts()),
    ]
    cells = Cells.of(headings).take(np.searchsorted(places, np.arange(len(columns[0].cells)), side="right"))
    return Column(
        unique_names([*(column.name for column in columns), "Section"], [0] * (len(columns) + 1))[-1],
        "Section",
        "",
        cells,
    )


def _columns(grid: Grid, headers: list[str], start: int) -> tuple[dict[int, Column], list[Column]]:
    """Give the columns by their places in the grid. A few unheaded cells beyond an empty column are left out."""
    bodies = [cells.take(slice(start, None)) for cells in grid.columns]
    places = [place for place, cells in enumerate(bodies) if headers[place] or not cells.is_empty().all()]
    if not places or start >= grid.height:
        raise DataError(_NO_ROWS)
    names = unique_names([headers[place] for place in places], places)
    columns = {
        at: Column(name, headers[at], column_letter(at), bodies[at]) for name, at in zip(names, places, strict=True)
    }
    last_named = max((place for place in places if headers[place]), default=places[-1])
    gap = next(place for place in count(last_named) if place not in columns)
    side_notes = [columns.pop(place) for place in places if place > gap and columns[place].filled_share < 0.6]
    return columns, side_notes


def _aligned(headers: list[str], grid: Grid, header_row: int) -> list[str]:
    """Align the header with its columns. R writes none over its row names, so its header is one cell short."""
    if header_row and grid.usual_width == grid.width_of(header_row - 1) + 1 and not _ends_empty(grid, header_row):
        first = Column("", "", "", grid.columns[0].take(slice(header_row, None)))
        if first.is_row_number or (first.kind == "text" and not first.repeats):
            return ["", *headers[:-1]]
    return headers


def _ends_empty(grid: Grid, header_row: int) -> bool:
    return bool(grid.columns[grid.usual_width - 1].take(slice(header_row, None)).is_empty().all())


def _overfull(grid: Grid, header_row: int) -> tuple[int, ...]:
    """List the rows of a text file that have more cells than the header."""
    if not grid.usual_width:
        return ()
    width = grid.width_of(header_row - 1) if header_row else grid.usual_width
    width += len(_aligned([], grid, header_row))
    spilt = np.zeros(grid.height if width < len(grid.columns) else 0, bool)
    for cells in grid.columns[width:]:
        spilt |= ~cells.is_empty()
    return tuple((np.flatnonzero(spilt) + 1).tolist())


@cached_on_owner
def transposed(grid: Grid) -> Grid:
    """Give the grid with its rows as columns."""
    limits.COLUMNS.check(grid.height)
    stored = np.array(
        [np.full(grid.height, np.nan) if cells.stored is None else cells.stored for cells in grid.columns]
    )
    return Grid(tuple(Cells.of(row, stored[:, at]) for at, row in enumerate(grid.rows(range(grid.height)))))
