"""What every format with sheets offers to `Workbook`."""

from typing import NamedTuple, Protocol

from survcore.reading.cells.grid import Grid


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
