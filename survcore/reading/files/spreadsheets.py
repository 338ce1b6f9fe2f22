"""Workbooks: xlsx, xlsm, xlsb, xls and ods. A sheet's cells are read only when they are asked for."""

import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cached_property
from typing import Any

import numpy as np
from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from survcore.errors import DataError
from survcore.reading import limits
from survcore.reading.cells.grid import Grid
from survcore.reading.files import binary_workbooks, ods, xlsx
from survcore.reading.files.sheet_cells import Origin, grid_of
from survcore.reading.files.sheets import Preview, SheetFacts, Sheets

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_PREVIEW_ROWS = 2_000


def is_spreadsheet(content: bytes) -> bool:
    return content.startswith((_ZIP, _OLD_EXCEL))


def open_spreadsheet(content: bytes) -> Sheets:
    """Open a workbook's sheets. Hidden ones count only if there is no other."""
    with _refusing_damage():
        if content.startswith(_OLD_EXCEL):
            return _open_xls(content)
        archive = zipfile.ZipFile(io.BytesIO(content))
        members = archive.namelist()
        if xlsx.WORKBOOK in members:
            return _XlsxSheets(xlsx.XlsxPackage(archive))
        limits.UNPACKED_WORKBOOK.check(sum(member.file_size for member in archive.infolist()))
        if binary_workbooks.XLSB_WORKBOOK in members:
            facts, is_1904 = binary_workbooks.xlsb_facts(archive)
            return _OtherSheets(CalamineWorkbook.from_filelike(io.BytesIO(content)), facts, Origin("binary", is_1904))
        if "encrypted-package" in members or (ods.CONTENT in members and b"encryption-data" in _manifest(archive)):
            raise _has_password()
        if ods.CONTENT in members:
            xml = ods.with_short_gaps(archive.read(ods.CONTENT))
            book = CalamineWorkbook.from_filelike(ods.repacked(archive, xml))
            return _OtherSheets(book, ods.ods_facts(xml), Origin("ods", ods.is_1904(xml)))
        return _OtherSheets(CalamineWorkbook.from_filelike(io.BytesIO(content)), {}, Origin("binary", False))


def _open_xls(content: bytes) -> Sheets:
    """Open an xls. An xlsx with a password is wrapped in the same container, so it comes here too."""
    if binary_workbooks.has_password(content):
        raise _has_password()
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    facts, is_1904 = binary_workbooks.xls_facts(content)
    return _OtherSheets(book, dict(zip(book.sheet_names, facts, strict=True)), Origin("binary", is_1904))


def _manifest(archive: zipfile.ZipFile) -> bytes:
    return archive.read("META-INF/manifest.xml")


class _XlsxSheets:
    def __init__(self, package: xlsx.XlsxPackage) -> None:
        self._package, self._origin = package, Origin("xlsx", package.is_1904)
        self.names = package.names

    def read(self, name: str) -> Grid:
        with _refusing_damage():
            part = self._package.whole(name)
            book, facts = CalamineWorkbook.from_filelike(self._package.repacked({name: part})), part.facts
            del part
            return grid_of(book.get_sheet_by_name(name), facts, self._origin)

    def preview(self, name: str) -> Preview:
        with _refusing_damage():
            book, parts = self._openings
            if name not in parts:
                return Preview(self.read(name))
            facts, rows_left_off = parts[name]
            return Preview(grid_of(book.get_sheet_by_name(name), facts, self._origin), rows_left_off)

    @cached_property
    def _openings(self) -> tuple[Any, dict[str, tuple[SheetFacts, int | None]]]:
        """One workbook of every sheet's first rows, so that the text that sheets share is parsed once."""
        parts = {}
        for name in self.names:
            with suppress(DataError), _refusing_damage():
                parts[name] = self._package.opening(name)
        book = CalamineWorkbook.from_filelike(self._package.repacked(parts))
        return book, {name: (part.facts, part.rows_left_off) for name, part in parts.items()}


class _OtherSheets:
    def __init__(self, book: Any, facts: dict[str, SheetFacts], origin: Origin) -> None:
        self._book, self._facts, self._origin = book, facts, origin
        sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
        visible = [sheet for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible]
        self.names = [sheet.name for sheet in visible or sheets]

    def read(self, name: str) -> Grid:
        with _refusing_damage():
            return grid_of(self._book.get_sheet_by_name(name), self._facts.get(name, SheetFacts()), self._origin)

    def preview(self, name: str) -> Preview:
        with _refusing_damage():
            sheet, facts = self._book.get_sheet_by_name(name), self._facts.get(name, SheetFacts())
            height = sheet.end[0] + 1 if sheet.end else 0
            if height <= _PREVIEW_ROWS:
                return Preview(grid_of(sheet, facts, self._origin))
            grid = grid_of(sheet, facts, self._origin, _PREVIEW_ROWS)
            is_filled_to_the_end = (
                any(cell.strip() for cell in grid.rows([grid.height - 1])[0]) if grid.height else False
            )
            return Preview(grid, height - _PREVIEW_ROWS if is_filled_to_the_end and grid.height == _PREVIEW_ROWS else 0)


def _has_password() -> DataError:
    return DataError(
        "This workbook is protected by a password.", "Open it, and save a copy without one.", code="password"
    )


@contextmanager
def _refusing_damage() -> Iterator[None]:
    """Turn any failure of a parser into a DataError that names its likely cause."""
    try:
        yield
    except (DataError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in Rust is no Exception
        if re.search("limit exceeded", str(error), re.IGNORECASE):
            limits.WORKBOOK_CELLS.check(np.inf)
        if "password" in str(error).lower():
            raise _has_password() from None
        raise DataError(
            "This is not a workbook, or it is damaged.", "Open it and save it again as xlsx or CSV.", code="damaged"
        ) from None
