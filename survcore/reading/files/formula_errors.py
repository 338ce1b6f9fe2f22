"""The cells of a workbook whose formulas have no result. calamine gives them as empty.

An empty cell can mean "still running", so each is given the text of its error instead.
"""

import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from xml.etree import ElementTree

from survcore.reading import limits
from survcore.reading.files.binary_errors import Errors, xlsb_errors, xlsb_sheets
from survcore.reading.vocabulary.phrases import is_error

_ERROR = re.compile(rb'<(?:\w+:)?c ([^>]*\bt="e"[^>]*)>.{0,9000}?<(?:\w+:)?v>([^<]{0,40})<', re.DOTALL)
_NO_RESULT = re.compile(rb"<c ([^>]*)><f[^>]*>[^<]*</f>(?:<v ?/>|<v></v>)?</c>()")
_ADDRESS = re.compile(rb'\br="([A-Z]{1,3})(\d{1,7})"')


def formula_errors(archive: zipfile.ZipFile) -> dict[str, Errors]:
    """For each sheet's name in an xlsx, xlsb or ods file."""
    members = archive.namelist()
    if "xl/workbook.xml" in members:
        sheets = ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet")
        links = {sheet.get("name", ""): _plain(sheet).get("id", "") for sheet in sheets}
        return {name: _in_sheet(part) for name, part in _linked(archive, "workbook.xml", links)}
    if "xl/workbook.bin" in members:
        links = xlsb_sheets(archive.read("xl/workbook.bin"))
        return {name: xlsb_errors(part) for name, part in _linked(archive, "workbook.bin", links)}
    return _in_ods(archive.read("content.xml")) if "content.xml" in members else {}


def _linked(archive: zipfile.ZipFile, workbook: str, links: dict[str, str]) -> Iterator[tuple[str, bytes]]:
    targets = ElementTree.fromstring(archive.read(f"xl/_rels/{workbook}.rels"))
    paths = {link.get("Id"): posixpath.join("/xl", link.get("Target", "")).lstrip("/") for link in targets}
    return ((name, archive.read(paths[link])) for name, link in links.items() if paths.get(link) in archive.namelist())


def _plain(element: ElementTree.Element) -> dict[str, str]:
    """Its attributes, without their namespaces."""
    return {name.rpartition("}")[2]: value for name, value in element.items()}


def _in_ods(xml: bytes) -> dict[str, Errors]:
    """Rows and cells that are alike are written once, with the number of times."""
    if not re.search(rb'>#|>Err:|value-type="error"', xml):
        return {}
    sheets: dict[str, Errors] = {}
    errors: Errors = {}
    row = 0
    for _, element in ElementTree.iterparse(io.BytesIO(xml)):
        if element.tag.endswith("}table-row"):
            times, found = int(_plain(element).get("number-rows-repeated", 1)), _in_ods_row(element)
            limits.WORKBOOK_CELLS.check(len(errors) + times * len(found))
            errors |= {(row + down, column): text for column, text in found.items() for down in range(times)}
            row += times
            element.clear()
        elif element.tag.endswith("}table"):
            sheets[_plain(element).get("name", "")], errors, row = errors, {}, 0
    return sheets


def _in_ods_row(row: ElementTree.Element) -> dict[int, str]:
    """Older programs mark no error as one: they give it the value 0, and show its text."""
    errors: dict[int, str] = {}
    column = 0
    for cell in row:
        attributes, text = _plain(cell), cell.findtext("{*}p", "")
        times = int(attributes.get("number-columns-repeated", 1))
        is_marked = any(name.endswith("}value-type") and value == "error" for name, value in cell.items())
        if is_marked or ("formula" in attributes and is_error(text) and text.strip("#")):
            limits.COLUMNS.check(column + times)
            errors |= dict.fromkeys(range(column, column + times), text if is_error(text) else "#ERROR")
        column += times
    return errors


def _in_sheet(xml: bytes) -> Errors:
    cells = _ERROR.findall(xml) if b't="e"' in xml else []
    cells += [cell for cell in _NO_RESULT.findall(xml) if b't="str"' not in cell[0]] if b"</f>" in xml else []
    found = ((_ADDRESS.search(attributes), text) for attributes, text in cells)
    return {
        (int(at[2]) - 1, _column(at[1])): text.decode(errors="replace") or "#UNCALCULATED!" for at, text in found if at
    }


def _column(letters: bytes) -> int:
    return sum((letter - 64) * 26**power for power, letter in enumerate(reversed(letters))) - 1
