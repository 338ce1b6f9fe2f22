"""A file's bytes, and the grids that they hold. Each grid is parsed once."""

import os
import re
import threading
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import BinaryIO, TypeAlias

from survcore.errors import DataError
from survcore.reading import limits
from survcore.reading.cells.grid import Grid
from survcore.reading.files.delimited import guess_separator, read_delimited
from survcore.reading.files.encodings import as_utf8, guess_encoding
from survcore.reading.files.parquet import is_parquet, read_parquet
from survcore.reading.files.sheets import ParsedSheets, Preview, Sheets
from survcore.reading.files.spreadsheets import is_spreadsheet, open_spreadsheet
from survcore.reading.files.web_pages import is_web_page, read_web_page

Source: TypeAlias = str | os.PathLike[str] | BinaryIO

_OTHER_FORMATS = {
    rb"%PDF": "a PDF",
    rb"\x89PNG|\xff\xd8\xff|GIF8": "a picture",
    rb"\x1f\x8b|7z\xbc\xaf|Rar!": "a compressed archive",
    rb'(\xef\xbb\xbf)?\s*(\[\s*)?\{\s*"': "JSON",
}
_SAMPLE = 1 << 20
_NO_CELLS = "This file has no cells in it. Check that it is the one with the data."


@dataclass(frozen=True, eq=False)
class Workbook:
    """A file of any format that the reader takes. A text or Parquet file has one sheet, named ""."""

    content: bytes = field(repr=False)
    name: str = ""
    _latest: dict[tuple[str, str], Grid] = field(default_factory=dict, init=False, repr=False)
    _grids: dict[str, Grid] = field(default_factory=dict, init=False, repr=False)
    _previews: dict[str, Preview] = field(default_factory=dict, init=False, repr=False)
    _lock: threading.RLock = field(default_factory=threading.RLock, init=False, repr=False)

    @cached_property
    def is_text(self) -> bool:
        """Whether the file is text with separators, and so has an encoding and no sheets."""
        return not (is_spreadsheet(self.content) or is_parquet(self.content) or is_web_page(self.content))

    @cached_property
    def sheet_names(self) -> list[str]:
        """The sheets that hold anything."""
        if self.is_text:
            return [""]
        names = self._sheets.names
        if len(names) > 1:
            names = [name for name in names if not self._is_empty(name)]
        if not names:
            raise DataError(_NO_CELLS)
        return names

    @property
    def nbytes(self) -> int:
        """The memory that the file and the cells parsed so far take."""
        grids = {*self._latest.values(), *self._grids.values(), *(each.grid for each in self._previews.values())}
        return len(self.content) + sum(grid.nbytes for grid in grids)

    @cached_property
    def _sheets(self) -> Sheets:
        if is_spreadsheet(self.content):
            return open_spreadsheet(self.content)
        return ParsedSheets(
            {"": read_parquet(self.content)} if is_parquet(self.content) else read_web_page(self.content)
        )

    def _is_empty(self, name: str) -> bool:
        try:
            preview = self.preview(name)
        except DataError:  # that is said if the sheet is chosen
            return False
        return not preview.grid.height and preview.rows_left_off is None

    @cached_property
    def likely_encoding(self) -> str:
        return guess_encoding(self.content)

    def likely_separator(self, encoding: str) -> str:
        return guess_separator(as_utf8(self.content[:_SAMPLE], encoding))

    def sheet(self, name: str) -> Grid:
        """Give all the cells of a sheet. Raises DataError if it is missing, damaged or over a limit."""
        if name not in self.sheet_names:
            raise DataError(f"This file has no sheet named “{name}”. Its sheets: {', '.join(self.sheet_names)}.")
        with self._lock:
            if name not in self._grids:
                self._grids[name] = self._sheets.read(name)
        if not self._grids[name].height:
            raise DataError(_NO_CELLS)
        return self._grids[name]

    def preview(self, name: str) -> Preview:
        """Give a sheet's first rows, which cost little however large the sheet is."""
        with self._lock:  # calamine's workbook serves one thread at a time
            if name not in self._previews:
                preview = self._sheets.preview(name)
                limits.COLUMNS.check(len(preview.grid.columns))  # so wide a sheet is read only if it is chosen
                self._previews[name] = preview
                if preview.rows_left_off is None:
                    self._grids[name] = preview.grid
        return self._previews[name]

    def text(self, encoding: str, separator: str) -> Grid:
        """Give the cells of a text file. Only the latest grid is kept."""
        grid = self._latest.get((encoding, separator))
        if grid is None:
            self._latest.clear()
            text = as_utf8(self.content, encoding)
            if not re.search(rb"\S", text):
                raise DataError("This file is empty. Check that it was saved with its data.")
            grid = self._latest[encoding, separator] = read_delimited(text, separator)
        return grid


def open_workbook(content: bytes, name: str = "") -> Workbook:
    """Open a file from its bytes. The format is told from the content, whatever the name says."""
    limits.FILE_SIZE.check(len(content))
    if not content:
        raise DataError("This file is empty. Check that it was saved with its data.")
    for start, kind in _OTHER_FORMATS.items():
        if re.match(start, content[:200]):
            raise DataError(f"This file is {kind}, not a table. Save the data as CSV or xlsx, or paste the cells.")
    return Workbook(bytes(content), name)


def open_source(source: Source) -> Workbook:
    """Open a path or a binary file."""
    if isinstance(source, str | os.PathLike):
        path = Path(source)
        try:
            limits.FILE_SIZE.check(path.stat().st_size)
            return open_workbook(path.read_bytes(), path.name)
        except OSError as error:
            raise DataError(f"“{path}” cannot be opened: {error.strerror}.") from None
    if not hasattr(source, "read"):
        raise DataError("Give the path of a file, or a file opened in binary mode.")
    if getattr(source, "seekable", lambda: False)():
        source.seek(0)
    content = source.read(limits.FILE_SIZE.most + 1)
    return open_workbook(content.encode() if isinstance(content, str) else content, str(getattr(source, "name", "")))
