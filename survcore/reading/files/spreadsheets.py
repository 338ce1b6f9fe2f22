"""Workbooks: xlsx, xlsm, xlsb, xls and ods."""

import datetime as dt
import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from survcore.errors import DataError
from survcore.reading import limits
from survcore.reading.cells.grid import Cells, Grid
from survcore.reading.files.binary_errors import Errors, xls_errors
from survcore.reading.files.formula_errors import formula_errors

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def is_spreadsheet(content: bytes) -> bool:
    return content.startswith((_ZIP, _OLD_EXCEL))


def read_spreadsheet(content: bytes) -> dict[str, Grid]:
    """The sheets that hold anything. Hidden ones count only if no other does."""
    with _refusing_damage():
        errors = {}
        if content.startswith(_ZIP):
            with zipfile.ZipFile(io.BytesIO(content)) as archive:
                limits.UNPACKED_WORKBOOK.check(sum(member.file_size for member in archive.infolist()))
                errors = formula_errors(archive)
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        if content.startswith(_OLD_EXCEL):
            errors = dict(zip(book.sheet_names, xls_errors(content), strict=True))
        sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
        shown = [sheet for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible]
        grids = {
            sheet.name: _grid(book.get_sheet_by_name(sheet.name), errors.get(sheet.name, {}))
            for sheet in shown or sheets
        }
    return {name: grid for name, grid in grids.items() if grid.height}


@contextmanager
def _refusing_damage() -> Iterator[None]:
    try:
        yield
    except (DataError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in Rust is no Exception
        if re.search("limit exceeded", str(error), re.IGNORECASE):
            limits.WORKBOOK_CELLS.check(np.inf)
        if "password" in str(error).lower():
            raise DataError("This workbook has a password. Save a copy without one.") from None
        raise DataError("This is not a workbook, or it is damaged. Open it and save it again as xlsx or CSV.") from None


def _grid(sheet: Any, errors: Errors) -> Grid:
    if sheet.end is None:
        return Grid(())
    height, width = (int(last) + 1 for last in np.max([sheet.end, *errors], axis=0))
    limits.COLUMNS.check(width)
    limits.WORKBOOK_CELLS.check(height * width)
    rows = sheet.to_python(skip_empty_area=False)
    if errors:  # they may lie beyond the last cell that calamine gives
        rows = [row + [""] * (width - len(row)) for row in rows + [[]] * (height - len(rows))]
    for (place, column), text in errors.items():
        rows[place][column] = text
    for (top, left), (bottom, _) in sheet.merged_cell_ranges or ():
        if top < height and left < width and isinstance(rows[top][left], str):
            for row in rows[top + 1 : bottom + 1]:
                row[left] = rows[top][left]
    return Grid(tuple(_cells(values) for values in zip(*rows, strict=True)))


def _cells(values: tuple[Any, ...]) -> Cells:
    stored = np.array([value if type(value) in (float, int) else np.nan for value in values], float)
    return Cells.of([value if type(value) is str else _text(value) for value in values], stored)


def _text(value: Any) -> str:
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, float):
        return f"{value:.15g}"
    if isinstance(value, dt.timedelta):
        minutes, seconds = divmod(abs(value.total_seconds()), 60)
        return f"{'-' * (value.days < 0)}{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}".removesuffix(".000")
    return str(value)
