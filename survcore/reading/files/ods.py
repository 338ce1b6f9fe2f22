"""What calamine leaves out of an OpenDocument spreadsheet. Rows and cells that are alike are written once there."""

import io
import re
import zipfile
from xml.etree import ElementTree

from survcore.reading import limits
from survcore.reading.files.sheets import Merge, SheetFacts
from survcore.reading.files.stray_cells import COLUMN_GAP, ROW_GAP
from survcore.reading.files.xlsx import attributes
from survcore.reading.vocabulary.phrases import is_error

CONTENT = "content.xml"

_EMPTY_CELL = rb"<table:table-cell(?![^>]*office:value)[^>]*/>"
_MANY_EMPTY_ROWS = re.compile(
    rb'(<table:table-row[^>]*number-rows-repeated=")\d{5,}("[^>]*>(?:\s*%s)*\s*</table:table-row>)' % _EMPTY_CELL
)
_MANY_EMPTY_CELLS = re.compile(
    rb'(<table:table-cell(?![^>]*office:value)[^>]*number-columns-repeated=")\d{4,}("[^>]*/>)'
)
_HAS_FACTS = re.compile(rb'>#|>Err:|value-type="error"|visibility="(?:collapse|filter)"|number-rows-spanned="(?!1")')


def with_short_gaps(xml: bytes) -> bytes:
    """Cut vast runs of empty rows and cells to what still marks the cells beyond them as stray.

    calamine reads every sheet of such a file at once, with all its empty cells.
    """
    xml = _MANY_EMPTY_ROWS.sub(rb"\g<1>%d\2" % (10 * ROW_GAP), xml)
    return _MANY_EMPTY_CELLS.sub(rb"\g<1>%d\2" % (2 * COLUMN_GAP), xml)


def repacked(archive: zipfile.ZipFile, xml: bytes) -> io.BytesIO:
    """Give the spreadsheet with this content, and without its pictures."""
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as copy:
        for member in ("mimetype", "META-INF/manifest.xml"):
            copy.writestr(member, archive.read(member))
        copy.writestr(CONTENT, xml)
    file.seek(0)
    return file


def is_1904(xml: bytes) -> bool:
    return bool(re.search(rb'null-date [^>]*date-value="1904', xml))


def ods_facts(xml: bytes) -> dict[str, SheetFacts]:
    """Give each sheet's facts by its name."""
    if not _HAS_FACTS.search(xml):
        return {}
    sheets: dict[str, SheetFacts] = {}
    facts, row = SheetFacts(), 0
    for _, element in ElementTree.iterparse(io.BytesIO(xml)):
        if element.tag.endswith("}table-row"):
            times = int(attributes(element).get("number-rows-repeated", 1))
            _add_row(facts, element, range(row, row + times))
            row += times
            element.clear()
        elif element.tag.endswith("}table"):
            sheets[attributes(element).get("name", "")], facts, row = facts, SheetFacts(), 0
    return sheets


def _add_row(facts: SheetFacts, element: ElementTree.Element, rows: range) -> None:
    """Add one row element's hidden rows, merged cells and errors to the facts."""
    if attributes(element).get("visibility") in ("collapse", "filter"):
        limits.ROWS.check(rows.stop)
        facts.hidden_rows += rows
    column = 0
    for cell in element:
        own = attributes(cell)
        times, spanned = int(own.get("number-columns-repeated", 1)), int(own.get("number-rows-spanned", 1))
        if spanned > 1:
            facts.merges.append(Merge(rows.start, rows.start + spanned - 1, column))
        if error := _error_in(cell):
            limits.WORKBOOK_CELLS.check(len(facts.errors) + times * len(rows))
            facts.errors |= {(row, at): error for at in range(column, column + times) for row in rows}
        column += times


def _error_in(cell: ElementTree.Element) -> str:
    """Return the text of a cell's error, or "". Older programs mark none: they show its text over the value 0."""
    text = cell.findtext("{*}p", "")
    is_marked = any(name.endswith("}value-type") and value == "error" for name, value in cell.items())
    if is_marked or ("formula" in attributes(cell) and is_error(text) and text.strip("#")):
        return text if is_error(text) else "#ERROR"
    return ""
