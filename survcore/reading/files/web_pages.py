"""Tables in markup, which many systems export under the name .xls: HTML, MHTML and Excel's XML Spreadsheet 2003."""

import codecs
import datetime as dt
import email
import re
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import numpy as np
from lxml import etree

from survcore.errors import DataError
from survcore.reading import limits
from survcore.reading.cells.grid import Grid
from survcore.reading.files.durations import with_durations_restored
from survcore.reading.files.encodings import as_utf8, guess_encoding, marked_encoding
from survcore.reading.files.sheet_cells import Rows, cells_of, fill_merged
from survcore.reading.files.sheets import Merge

_TAGS = (
    r"\?xml|!doctype|!--|html|head|body|meta|table|style|title|link|script|div|span|font|center|form|br|p|h\d|workbook"
)
_MARKUP = re.compile(rf"\s*<(?:{_TAGS})(?:[\s>/]|(?<=--))", re.IGNORECASE)
_MIME = re.compile(
    r"(?:[\w-]+:.*\r?\n(?:[ \t].*\r?\n)*){0,12}?(?:mime-version:|content-type: *multipart/)", re.IGNORECASE
)
_EXCEL_XML = "{urn:schemas-microsoft-com:office:spreadsheet}"
_OPENING = 4096


def is_web_page(content: bytes) -> bool:
    opening = _opening_text(content)
    return bool(_MARKUP.match(opening) or _MIME.match(opening))


def read_web_page(content: bytes) -> dict[str, Grid]:
    """Read each table as a sheet. Nothing that the page links to is fetched, and no script is run."""
    limits.WEB_PAGE.check(len(content))
    if _MIME.match(_opening_text(content)):
        grids = [grid for page, charset in _mime_pages(content) for grid in _html_tables(_decoded(page, charset))]
    elif _EXCEL_XML[1:-1] in _opening_text(content) and not re.search("<html", _opening_text(content), re.IGNORECASE):
        return _excel_xml_sheets(_decoded(content))
    else:
        grids = list(_html_tables(_decoded(content)))
    if not grids:
        raise _no_table()
    return {f"Table {number}": grid for number, grid in enumerate(grids, 1)}


def _no_table() -> DataError:
    return DataError(
        "This file is a web page or XML with no table in it.",
        "Open it in a spreadsheet and save it as xlsx or CSV, or paste the cells.",
    )


def _opening_text(content: bytes) -> str:
    head = content[:_OPENING]
    return head.decode(marked_encoding(head) or "latin-1", "replace").removeprefix("\ufeff")


def _decoded(content: bytes, charset: str | None = None) -> bytes:
    """Recode a page as UTF-8. Its own statement of its encoding counts, unless its bytes are plainly Unicode."""
    guessed = guess_encoding(content)
    stated = re.search(r"""(?:charset|encoding)=["']?([\w-]+)""", _opening_text(content), re.IGNORECASE)
    name = (charset or (stated[1] if stated else "")).lower()
    if name and not guessed.startswith("utf") and not name.startswith(("utf", "us-ascii", "unicode")):
        with suppress(LookupError, ValueError):
            return content.decode("cp1252" if codecs.lookup(name).name == "iso8859-1" else name).encode()
    return as_utf8(content, guessed)


def _mime_pages(content: bytes) -> Iterator[tuple[bytes, str | None]]:
    """Yield the parts of an MHTML archive that hold a table, each with the encoding that it states."""
    if encoding := marked_encoding(content):
        content = as_utf8(content, encoding)
    for part in email.message_from_bytes(content).walk():
        page = part.get_payload(decode=True)
        if isinstance(page, bytes) and re.search(rb"(?i)<\0?t\0?a\0?b\0?l\0?e", page):
            yield page, part.get_content_charset()


def _html_tables(text: bytes) -> Iterator[Grid]:
    """Yield a page's tables. One that only lays other tables out is passed over."""
    parser = etree.HTMLParser(encoding="utf-8", remove_comments=True, no_network=True, huge_tree=True)
    root = etree.fromstring(text, parser)
    if root is None:
        return
    etree.strip_elements(root, "script", "style", with_tail=False)
    for line_break in root.iter("br", "p", "div"):
        line_break.tail = f" {line_break.tail or ''}"
    for table in root.iter("table"):
        lines = table.xpath("tr | */tr")
        if table.find(".//table") is None or len(lines) > len(table.findall(".//table//tr")):
            grid = _html_grid(lines)
            if grid.height:
                yield grid


def _html_grid(lines: list[Any]) -> Grid:
    """Lay out the rows of an HTML table as a grid."""
    sheet = _SparseSheet()
    for row, line in enumerate(lines):
        column = 0
        for cell in line.iterchildren("td", "th"):
            column = sheet.first_free(row, column)
            down, across = min(_whole(cell.get("rowspan"), 1), len(lines) - row), _whole(cell.get("colspan"), 1)
            sheet.put(row, column, " ".join("".join(cell.itertext()).split()), down, across)
            column += across
        if re.search(r"display:\s*none", line.get("style", "")):
            sheet.hidden_rows.append(row)
    return sheet.grid()


def _excel_xml_sheets(text: bytes) -> dict[str, Grid]:
    """Read each worksheet of an XML Spreadsheet 2003."""
    parser = etree.XMLParser(encoding="utf-8", resolve_entities=False, no_network=True, huge_tree=True)
    try:
        sheets = etree.fromstring(text.lstrip(), parser).iter(f"{_EXCEL_XML}Worksheet")
    except etree.XMLSyntaxError:
        raise DataError("This XML spreadsheet is damaged.", "Export it again, or save it as xlsx or CSV.") from None
    grids = {
        sheet.get(f"{_EXCEL_XML}Name", f"Table {number}"): _excel_xml_grid(sheet)
        for number, sheet in enumerate(sheets, 1)
    }
    if not grids:
        raise _no_table()
    return grids


def _excel_xml_grid(worksheet: Any) -> Grid:
    """Read a sheet of Excel's XML. A row or a cell gives its index only where it does not follow the one before."""
    sheet, row = _SparseSheet(), 0
    for line in worksheet.iter(f"{_EXCEL_XML}Row"):
        row, column = _whole(line.get(f"{_EXCEL_XML}Index"), row + 1) - 1, 0
        for cell in line.iterchildren(f"{_EXCEL_XML}Cell"):
            column = _whole(cell.get(f"{_EXCEL_XML}Index"), column + 1) - 1
            down, across = (1 + _whole(cell.get(f"{_EXCEL_XML}Merge{way}"), 0) for way in ("Down", "Across"))
            sheet.put(row, column, _excel_xml_value(cell.find(f"{_EXCEL_XML}Data")), down, across)
            column += across
        if line.get(f"{_EXCEL_XML}Hidden") == "1":
            sheet.hidden_rows.append(row)
        row += 1 + _whole(line.get(f"{_EXCEL_XML}Span"), 0)
    return sheet.grid()


def _excel_xml_value(data: Any) -> Any:
    """Convert a cell's Data element to a number, a date, a truth value or text."""
    if data is None:
        return ""
    text, kind = "".join(data.itertext()), data.get(f"{_EXCEL_XML}Type")
    with suppress(ValueError):
        if kind == "Number":
            return float(text)
        if kind == "DateTime":
            moment = dt.datetime.fromisoformat(text)
            return moment.time() if moment.year < 1900 else moment.date() if moment.time() == dt.time() else moment
    return text == "1" if kind == "Boolean" else text


def _whole(text: str | None, default: int) -> int:
    return max(int(text), 1) if text and re.fullmatch(r"\s*[0-9]{1,7}\s*", text) and int(text) else default


class _SparseSheet:
    """Cells that are given one by one, some of them spanning several rows or columns."""

    def __init__(self) -> None:
        self._rows: dict[int, dict[int, Any]] = {}
        self._merges: list[Merge] = []
        self._covered_until: dict[int, int] = {}
        self.hidden_rows: list[int] = []

    def first_free(self, row: int, column: int) -> int:
        """Give the first column from this one on that no cell from a row above covers."""
        while self._covered_until.get(column, 0) > row:
            column += 1
        return column

    def put(self, row: int, column: int, value: Any, down: int, across: int) -> None:
        if value != "":
            self._rows.setdefault(row, {})[column] = value
        if down > 1:
            self._merges.append(Merge(row, row + down - 1, column))
            spanned = range(column, column + min(across, limits.COLUMNS.most))
            self._covered_until |= dict.fromkeys(spanned, row + down)

    def grid(self) -> Grid:
        if not self._rows:
            return Grid(())
        height, width = max(self._rows) + 1, max(map(max, self._rows.values())) + 1
        limits.WIDTH.check(width)
        limits.WORKBOOK_CELLS.check(height * width)
        rows: Rows = [[self._rows.get(row, {}).get(column, "") for column in range(width)] for row in range(height)]
        notes = fill_merged(rows, self._merges)
        columns = tuple(cells_of(with_durations_restored(values, False)) for values in zip(*rows, strict=True))
        return Grid(columns, hidden_rows=np.array(self.hidden_rows, np.intp), notes=tuple(notes))
