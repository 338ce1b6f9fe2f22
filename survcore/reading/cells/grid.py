"""A sheet as a grid of cells, before anything is known about what they mean."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from itertools import pairwise

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from survcore.basics.arrays import Flags, Floats, Ints
from survcore.cautions import Caution
from survcore.reading.cells.dictionary_encoding import Codes, encode, laid_out

_TOP_ROWS = 32


@dataclass(frozen=True, eq=False)
class Cells:
    """One column. `stored` holds the numbers that the file keeps as numbers, which no decimal mark can change.

    `day_offset` is added to a bare day number that is read as a date: 1,462 in a workbook that counts from 1904.
    """

    values: pa.ChunkedArray
    stored: Floats | None = None
    day_offset: int = 0

    @classmethod
    def of(cls, texts: Sequence[str], stored: Floats | None = None) -> Cells:
        return cls(pa.chunked_array([pa.array(texts, pa.string())]), stored)

    def __len__(self) -> int:
        return len(self.values)

    @cached_property
    def text(self) -> pa.ChunkedArray:
        text = self.values.cast(pa.string())
        return text.fill_null("") if text.null_count else text

    @cached_property
    def distinct(self) -> tuple[Codes, list[str]]:
        """Return the different values in order, by sorting: that is many times faster than `np.unique`."""
        codes, texts = encode(self.text)
        return codes, texts.to_pylist()

    def texts(self) -> list[str]:
        return self.text.to_pylist()

    def is_empty(self) -> Flags:
        """Mark the cells that hold nothing but white space."""
        if not len(self) or (self.stored is not None and not np.isnan(self.stored).any()):
            return np.zeros(len(self), bool)
        return np.concatenate([_are_empty(chunk) for chunk in self.text.chunks if len(chunk)])

    def take(self, rows: Ints | slice) -> Cells:
        values = self.values[rows] if isinstance(rows, slice) else _take(self.values, rows)
        return Cells(values, None if self.stored is None else self.stored[rows], self.day_offset)

    def corrected(self, changes: Mapping[int, str]) -> Cells:
        """Give the same column with new text in some rows."""
        rows = sorted(changes)
        changed = np.zeros(len(self), bool)
        changed[rows] = True
        text = pc.replace_with_mask(self.text, pa.array(changed), pa.array([changes[row] for row in rows], pa.string()))
        return Cells(text, None if self.stored is None else np.where(changed, np.nan, self.stored), self.day_offset)


@dataclass(frozen=True, eq=False)
class Grid:
    """A sheet's cells, column by column. Row 0 is the spreadsheet's row 1."""

    columns: tuple[Cells, ...]
    names: tuple[str, ...] = ()
    """The first row, where the format keeps it apart from the values."""
    usual_width: int = 0
    odd_rows: Ints = field(default_factory=lambda: np.empty(0, np.intp))
    odd_widths: Ints = field(default_factory=lambda: np.empty(0, np.intp))
    """In a text file, how many cells most lines have, which lines differ, and how many cells those have."""
    hidden_rows: Ints = field(default_factory=lambda: np.empty(0, np.intp))
    notes: tuple[Caution, ...] = ()
    """What was done to the file's cells on the way here."""

    @property
    def height(self) -> int:
        return len(self.columns[0]) if self.columns else 0

    @cached_property
    def nbytes(self) -> int:
        """The memory that the cells take, with the numbers kept beside them."""
        return sum(cells.values.nbytes + (0 if cells.stored is None else cells.stored.nbytes) for cells in self.columns)

    @cached_property
    def _top_rows(self) -> list[tuple[str, ...]]:
        """The rows around a usual header, which are asked for many times. Each visit to a column has a fixed cost."""
        return list(zip(*(cells.take(slice(_TOP_ROWS)).texts() for cells in self.columns), strict=True))

    def rows(self, rows: Sequence[int] | Ints) -> list[list[str]]:
        """Give the texts of these rows."""
        index = np.asarray(rows, np.intp)
        if np.all((index >= 0) & (index < min(_TOP_ROWS, self.height))):
            texts = [list(self._top_rows[at]) for at in index]
        else:
            is_run = np.array_equal(index, np.arange(index[0], index[0] + index.size))
            part = slice(index[0], index[-1] + 1) if is_run else index
            texts = [list(row) for row in zip(*(cells.take(part).texts() for cells in self.columns), strict=True)]
        return [list(self.names) if self.names and at == 0 else row for at, row in zip(index, texts, strict=True)]

    def width_of(self, row: int) -> int:
        """Give how many cells this line of a text file has."""
        odd = self.odd_widths[self.odd_rows == row]
        return int(odd[0]) if odd.size else self.usual_width or len(self.columns)


def _are_empty(chunk: pa.Array) -> Flags:
    ends, letters = laid_out(chunk)
    empty: Flags = ends[1:] == ends[:-1]
    has_spaces = np.frombuffer(letters, np.uint8).min(initial=255) <= ord(" ")
    return empty | to_flags(pc.ascii_is_space(chunk)) if has_spaces else empty


def without_blanks(text: pa.Array) -> pa.Array:
    """Turn empty texts into nulls, which Arrow can cast. The texts are not copied."""
    filled = pc.binary_length(text).cast(pa.bool_())
    if filled.true_count == len(text):
        return text
    if text.offset:
        return pc.if_else(filled, text, None)
    return pa.Array.from_buffers(text.type, len(text), [filled.buffers()[1], *text.buffers()[1:]])


def to_flags(answers: pa.ChunkedArray) -> Flags:
    return np.asarray(answers.to_numpy(zero_copy_only=False), bool)


def distinct(values: Ints) -> Ints:
    """Return the different values in order, by sorting: that is many times faster than `np.unique`."""
    ordered = np.sort(values)
    return ordered[np.append(True, ordered[1:] != ordered[:-1])[: ordered.size]]


def _take(values: pa.ChunkedArray, rows: Ints) -> pa.ChunkedArray:
    """Take these rows. Rising ones are taken chunk by chunk, since Arrow would first join all the chunks."""
    if not rows.size:
        return values[:0]
    if values.num_chunks < 2 or np.any(rows[1:] < rows[:-1]):
        return values.take(rows)
    starts = np.cumsum([0, *(len(chunk) for chunk in values.chunks)])
    cuts = np.searchsorted(rows, starts)
    within = pa.array(rows - starts[:-1].repeat(np.diff(cuts)))
    pieces = zip(values.chunks, pairwise(cuts.tolist()), strict=True)
    return pa.chunked_array(
        [pc.array_take(chunk, within[start:stop]) for chunk, (start, stop) in pieces if stop > start]
    )


@lru_cache(maxsize=16)
def sample_rows(size: int, most: int) -> Ints:
    """Choose at most so many rows: the first, the last, and a fixed scatter between."""
    if size <= most:
        return np.arange(size)
    between = np.random.default_rng(0).integers(size, size=most // 2)
    return np.unique(np.concatenate([np.arange(most // 4), between, np.arange(size - most // 4, size)]))


def column_letter(index: int) -> str:
    """Name a column by its letters: "A" for 0, and "AA" for 26."""
    return (column_letter(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)
