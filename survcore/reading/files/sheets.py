"""What every format with sheets offers to `Workbook`, and the facts of a sheet that calamine does not pass on."""

from dataclasses import dataclass, field
from typing import NamedTuple, Protocol, TypeAlias

from survcore.reading.cells.grid import Grid

Errors: TypeAlias = dict[tuple[int, int], str]
"""Each error's text by its row and column, counted from 0."""


class Merge(NamedTuple):
    """Cells merged down a column, counted from 0. `bottom` is the last of them."""

    top: int
    bottom: int
    column: int


@dataclass
class SheetFacts:
    """calamine gives a formula's error as an empty cell, which could mean "still running", so `errors` has its text.

    `hidden_rows` are counted from 0. `stray_cells` is the number of cells that were taken out before calamine saw them.
    """

    errors: Errors = field(default_factory=dict)
    hidden_rows: list[int] = field(default_factory=list)
    merges: list[Merge] = field(default_factory=list)
    stray_cells: int = 0


class Preview(NamedTuple):
    """A sheet's first rows, and about how many more it has. `rows_left_off` is None if the grid is the whole sheet."""

    grid: Grid
    rows_left_off: int | None = None


class Sheets(Protocol):
    """Both methods raise DataError for a sheet that is damaged or over a limit."""

    names: list[str]

    def read(self, name: str) -> Grid: ...

    def preview(self, name: str) -> Preview: ...


class ParsedSheets:
    """The sheets of a format that is parsed all at once."""

    def __init__(self, grids: dict[str, Grid]) -> None:
        self._grids, self.names = grids, list(grids)

    def read(self, name: str) -> Grid:
        return self._grids[name]

    def preview(self, name: str) -> Preview:
        return Preview(self._grids[name])
