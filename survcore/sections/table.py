"""A section's table: real numbers, and how they read."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any

import pandas as pd

from survcore.basics.cache import cached_on_owner
from survcore.basics.decimals import with_even_decimals
from survcore.basics.wording import MISSING, counted, number, percent

Format = Callable[[Any], str]
"""From a cell to its text."""

_SHORT = 10  # rows


@dataclass(frozen=True, eq=False)
class LazyRows:
    """The rows of a long table, worked out only as they are looked at."""

    length: int
    build: Callable[[slice], pd.DataFrame]

    def __len__(self) -> int:
        return self.length

    @classmethod
    def at_once(cls, length: int, build: Callable[[], pd.DataFrame]) -> LazyRows:
        """Rows that are all worked out together, when any is first looked at."""
        whole = cache(build)
        return cls(length, lambda part: whole().iloc[part])


@dataclass(frozen=True, eq=False)
class Table:
    """Real numbers, and how each column reads: `percent`, say. Downloads keep the numbers.

    `private` marks a table of source rows, which a report holds only if its author includes the data.
    A `folded` table is shown on a page only when opened. The columns named in `more` are a click away on a page,
    and are left out of the PDF and the slides. Downloads hold every column.
    """

    title: str
    rows: pd.DataFrame | LazyRows
    formats: Mapping[str, Format] = field(default_factory=dict)
    caption: str = ""
    private: bool = False
    folded: bool = False
    more: Sequence[str] = ()

    def __len__(self) -> int:
        return len(self.rows)

    @property
    def is_long(self) -> bool:
        """A long table can be sorted and copied on a page, and goes in a report's appendix."""
        return len(self) > _SHORT

    def frame(self, start: int = 0, stop: int | None = None) -> pd.DataFrame:
        part = slice(*slice(start, stop).indices(len(self))[:2])
        return self.rows.build(part) if isinstance(self.rows, LazyRows) else self.rows.iloc[part]

    def caption_for(self, rows: int, *, every_column: bool = True) -> str:
        """The caption, where there is room for only so many rows, or only for the main columns."""
        notes = [self.caption]
        if len(self) > rows:
            notes.insert(0, f"The first {rows:,} of {len(self):,} rows; the workbook has them all.")
        if self.more and not every_column:
            notes.append(f"The workbook has {counted(len(self.more), 'more column')}.")
        return " ".join(notes).strip()

    def worded(self, start: int = 0, stop: int | None = None, *, every_column: bool = True) -> WordedTable:
        """These rows as text, with one number of decimals down each column."""
        frame = self.frame(start, stop)
        if not every_column:
            frame = frame.drop(columns=list(self.more), errors="ignore")
        columns = [_column(cells.tolist(), self.formats.get(name, _plain)) for name, cells in frame.items()]
        return WordedTable(
            headers=[str(name) for name in frame.columns],
            numeric=[pd.api.types.is_numeric_dtype(kind) for kind in frame.dtypes],
            rows=[list(row) for row in zip(*columns, strict=True)],
        )

    def sorted_by(self, header: str, *, descending: bool) -> Table:
        """The whole table in the order of one column, with empty cells last. An unknown header changes nothing."""
        frame = _every_row(self)
        headers = [str(name) for name in frame.columns]
        if header not in headers:
            return self
        cells = frame.iloc[:, headers.index(header)].reset_index(drop=True)
        if not pd.api.types.is_numeric_dtype(cells):
            cells = _sort_keys(cells)
        order = cells.sort_values(ascending=not descending, kind="stable").index.to_numpy()
        return replace(self, rows=LazyRows(len(frame), lambda part: frame.iloc[order[part]]))


def stacked_by_group(frames: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """The groups' rows, one group after another. If there are several, a first column names the group."""
    stacked = pd.concat(frames.values(), ignore_index=True)
    if len(frames) > 1:
        stacked.insert(0, "Group", [name for name, frame in frames.items() for _ in range(len(frame))])
    return stacked


def fine_percent(fraction: float) -> str:
    """A reliability in a table, to four digits, so that small steps show."""
    return percent(fraction, 4)


def exact_age(age: float, missing: str = MISSING) -> str:
    """An observed age or a break between intervals, with the digits that tell it from its neighbours."""
    return number(age, 6, missing=missing)


@cached_on_owner
def _every_row(table: Table) -> pd.DataFrame:
    return table.frame()


def _sort_keys(cells: pd.Series) -> pd.Series:
    """The rank of each text, ignoring case, and with numbers in it by size, so that "Pump 9" precedes "Pump 10"."""

    def key(cell: object) -> list[str | float]:
        pieces = re.split(r"(\d[\d,]*(?:\.\d+)?)", str(cell).casefold())
        return [float(piece.replace(",", "")) if place % 2 else piece for place, piece in enumerate(pieces)]

    cells = cells.astype(object)
    return cells.map({cell: rank for rank, cell in enumerate(sorted(cells.dropna().unique(), key=key))})


@dataclass(frozen=True)
class WordedTable:
    headers: list[str]
    numeric: list[bool]
    rows: list[list[str]]


def _column(cells: list[Any], text: Format) -> list[str]:
    return with_even_decimals(cells, [text(cell) for cell in cells])


def _plain(cell: Any) -> str:
    if isinstance(cell, bool):
        return "yes" if cell else "no"
    if isinstance(cell, int | float):
        return number(cell)
    return MISSING if pd.isna(cell) else str(cell)
