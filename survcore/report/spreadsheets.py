"""Tables as CSV and as workbooks: numbers as numbers, and users' text as text, never as a formula."""

import io
import math
import re
from collections.abc import Iterable, Iterator
from typing import Any

import pandas as pd
import xlsxwriter

from survcore.basics.progress import with_progress
from survcore.sections.section import Table

_CHUNK = 50_000
_SHEET_ROWS = 1_000_000  # a sheet holds a little more
_FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")


def _chunks(table: Table, start: int, stop: int) -> Iterator[pd.DataFrame]:
    for first in with_progress(range(start, max(stop, start + 1), _CHUNK), "Writing the table"):
        yield table.frame(first, min(first + _CHUNK, stop))


def csv(table: Table) -> bytes:
    """Every row, in UTF-8 with the mark that Excel looks for. Text that would run as a formula gets a leading '."""
    return _delimited(table, len(table), ",").encode("utf-8-sig")


def tab_separated(table: Table, rows: int) -> str:
    """The first rows as a spreadsheet takes them from the clipboard."""
    return _delimited(table, min(rows, len(table)), "\t")


def _delimited(table: Table, rows: int, separator: str) -> str:
    parts: list[str] = []
    for frame in _chunks(table, 0, rows):
        frame = frame.replace([math.inf, -math.inf], math.nan).rename(columns=_escaped_formula)
        frame = frame.apply(_escaped_column)
        parts.append(frame.to_csv(sep=separator, index=False, header=not parts, lineterminator="\r\n"))
    return "".join(parts)


def _escaped_column(cells: pd.Series) -> pd.Series:
    return cells if pd.api.types.is_numeric_dtype(cells) else cells.map(_escaped_formula)


def _escaped_formula(cell: Any) -> Any:
    return f"'{cell}" if isinstance(cell, str) and _FORMULA.match(cell) else cell


def workbook(tables: Iterable[Table]) -> bytes:
    """An xlsx file with a sheet for each table. A table too long for one sheet runs on to the next."""
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"constant_memory": True}) as book:
        taken = {"history"}  # Excel keeps this name for itself
        for table in tables:
            for start in range(0, max(len(table), 1), _SHEET_ROWS):
                sheet = book.add_worksheet(_sheet_name(table.title, taken))
                _write(book, sheet, table, start, min(start + _SHEET_ROWS, len(table)))
    return file.getvalue()


def _sheet_name(title: str, taken: set[str]) -> str:
    stem = " ".join(re.sub(r"[\[\]:*?/\\'\x00-\x1f]", " ", title).split()) or "Table"
    names = (stem[:31] if copy == 1 else f"{stem[:26]} {copy}" for copy in range(1, len(taken) + 2))
    name = next(name for name in names if name.lower() not in taken)
    taken.add(name.lower())
    return name


def _write(book: Any, sheet: Any, table: Table, start: int, stop: int) -> None:
    sample = table.frame(start, start + 200)
    heading = book.add_format({"bold": True, "text_wrap": True, "valign": "bottom", "bottom": 1, "bg_color": "#eef2f6"})
    styles = [book.add_format({"num_format": _number_format(table, name, cells)}) for name, cells in sample.items()]
    for column, (name, cells) in enumerate(sample.items()):
        text = "{:,.1f}" if pd.api.types.is_numeric_dtype(cells) else "{}"  # Excel shows #### for a number too wide
        longest = max((len(text.format(cell)) for cell in cells), default=0)
        sheet.set_column(column, column, min(max(13, longest + 2, len(str(name)) // 2 + 3), 90))
        sheet.write_string(0, column, str(name), heading)
    sheet.freeze_panes(1, 0)
    rows = (row for frame in _chunks(table, start, stop) for row in frame.itertuples(index=False, name=None))
    for place, row in enumerate(rows, start=1):
        for column, cell in enumerate(row):
            if pd.api.types.is_number(cell) and not isinstance(cell, bool):
                if math.isfinite(cell):
                    sheet.write_number(place, column, cell, styles[column])
            elif not pd.isna(cell):
                sheet.write_string(place, column, str(cell))
    if table.caption:
        sheet.write_string(stop - start + 2, 0, table.caption, book.add_format({"italic": True}))


def _number_format(table: Table, name: Any, cells: pd.Series) -> str:
    """The Excel format nearest to how the column reads on screen."""
    if not pd.api.types.is_numeric_dtype(cells) or pd.api.types.is_bool_dtype(cells):
        return "General"
    sizes = cells.abs()[lambda size: (size > 0) & (size < math.inf)]
    if sizes.empty:
        return "General"
    if name in table.formats and table.formats[name](sizes.iloc[0].item()).endswith("%"):
        nearest_edge = pd.concat([sizes, (1 - sizes).abs()])[lambda gap: gap > 1e-12].min()
        return f"0.{'0' * (2 if pd.isna(nearest_edge) else min(max(2, -math.floor(math.log10(nearest_edge))), 8))}%"
    if (sizes == sizes.round()).all():
        return "#,##0"
    decimals = 3 - math.floor(math.log10(sizes.median()))
    return "0.000E+00" if decimals > 7 else f"#,##0.{'0' * max(decimals, 1)}"
