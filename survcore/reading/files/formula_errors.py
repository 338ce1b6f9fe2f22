"""The cells of an xlsx workbook whose formulas have no result. calamine gives them as empty.

An empty cell can mean "still running", so each is given the text of its error instead.
"""

import posixpath
import re
import zipfile
from xml.etree import ElementTree

_ERROR = re.compile(rb'<(?:\w+:)?c ([^>]*\bt="e"[^>]*)>.{0,9000}?<(?:\w+:)?v>([^<]{0,40})<', re.DOTALL)
_NO_RESULT = re.compile(rb"<c ([^>]*)><f[^>]*>[^<]*</f>(?:<v ?/>|<v></v>)?</c>()")
_ADDRESS = re.compile(rb'\br="([A-Z]{1,3})(\d{1,7})"')


def formula_errors(archive: zipfile.ZipFile) -> dict[str, dict[tuple[int, int], str]]:
    """For each sheet's name, the errors by row and column, counted from 0."""
    if "xl/workbook.xml" not in archive.namelist():
        return {}
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    paths = {link.get("Id"): posixpath.join("/xl", link.get("Target", "")).lstrip("/") for link in links}
    errors = {}
    for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        path = next((paths.get(value) for name, value in sheet.items() if name.endswith("}id")), None)
        if path in archive.namelist():
            errors[sheet.get("name", "")] = _in_sheet(archive.read(path))
    return errors


def _in_sheet(xml: bytes) -> dict[tuple[int, int], str]:
    cells = _ERROR.findall(xml) if b't="e"' in xml else []
    cells += [cell for cell in _NO_RESULT.findall(xml) if b't="str"' not in cell[0]] if b"</f>" in xml else []
    found = ((_ADDRESS.search(attributes), text) for attributes, text in cells)
    return {
        (int(at[2]) - 1, _column(at[1])): text.decode(errors="replace") or "#UNCALCULATED!" for at, text in found if at
    }


def _column(letters: bytes) -> int:
    return sum((letter - 64) * 26**power for power, letter in enumerate(reversed(letters))) - 1
