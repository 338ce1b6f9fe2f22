"""A file's bytes, and the grids that they hold. Each grid is parsed once."""

import os
import re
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
from survcore.reading.files.spreadsheets import is_spreadsheet, read_spreadsheet

Source: TypeAlias = str | os.PathLike[str] | BinaryIO

_OTHER_FORMATS = {
    rb"%PDF": "a PDF",
    rb"\x89PNG|\xff\xd8\xff|GIF8": "a picture",
    rb"\x1f\x8b|7z\xbc\xaf|Rar!": "a compressed archive",
    rb"(?i)(\xef\xbb\xbf)?\s*<(\?xml|!doctype|html|table)": "a web page or XML",
    rb'(\xef\xbb\xbf)?\s*(\[\s*)?\{\s*"': "JSON",
}
_SAMPLE = 1 << 20


@dataclass(frozen=True, eq=False)
class Workbook:
    """A file of any format that the reader takes. A text or Parquet file has one sheet, named ""."""

    content: bytes = field(repr=False)
    name: str = ""
    _latest: dict[tuple[str, str], Grid] = field(default_factory=dict, init=False, repr=False)

    @property
    def is_text(self) -> bool:
        return not is_spreadsheet(self.content) and not is_parquet(self.content)

    @property
    def sheet_names(self) -> list[str]:
        return [""] if self.is_text else list(self._sheets)

    @property
    def nbytes(self) -> int:
        """The memory that the file and the cells parsed so far take."""
        grids = [*self._latest.values(), *vars(self).get("_sheets", {}).values()]
        return len(self.content) + sum(grid.nbytes for grid in grids)

    @cached_property
    def _sheets(self) -> dict[str, Grid]:
        sheets = {"": read_parquet(self.content)} if is_parquet(self.content) else read_spreadsheet(self.content)
        if not any(grid.height for grid in sheets.values()):
            raise DataError("This file has no cells in it. Check that it is the one with the data.")
        return sheets

    @cached_property
    def likely_encoding(self) -> str:
        return guess_encoding(self.content)

    def likely_separator(self, encoding: str) -> str:
        return guess_separator(as_utf8(self.content[:_SAMPLE], encoding))

    def sheet(self, name: str) -> Grid:
        if name not in self._sheets:
            raise DataError(f"This file has no sheet named “{name}”. Its sheets: {', '.join(self._sheets)}.")
        return self._sheets[name]

    def text(self, encoding: str, separator: str) -> Grid:
        grid = self._latest.get((encoding, separator))
        if grid is None:
            self._latest.clear()
            text = as_utf8(self.content, encoding)
            if not re.search(rb"\S", text):
                raise DataError("This file is empty. Check that it was saved with its data.")
            grid = self._latest[encoding, separator] = read_delimited(text, separator)
        return grid


def open_workbook(content: bytes, name: str = "") -> Workbook:
    """The format is told from the content, whatever the name says."""
    limits.FILE_SIZE.check(len(content))
    if not content:
        raise DataError("This file is empty. Check that it was saved with its data.")
    for start, kind in _OTHER_FORMATS.items():
        if re.match(start, content[:200]):
            raise DataError(f"This file is {kind}, not a table. Save the data as CSV or xlsx, or paste the cells.")
    return Workbook(bytes(content), name)


def open_source(source: Source) -> Workbook:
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
