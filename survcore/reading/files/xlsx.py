"""An xlsx workbook as the zip of XML parts that it is.

calamine reads the cells. It is handed only the sheet that is wanted, so that no other can slow or refuse the file,
with stray cells taken out and durations written as text.
"""

import io
import posixpath
import re
import zipfile
from functools import cached_property, lru_cache
from typing import NamedTuple
from xml.etree import ElementTree

import numpy as np

from survcore.reading import limits
from survcore.reading.files.durations import LONGEST, as_clock
from survcore.reading.files.sheets import Errors, SheetFacts
from survcore.reading.files.stray_cells import is_worth_trimming, size_without_strays

WORKBOOK = "xl/workbook.xml"

_OPENING_BYTES = 1 << 19
_BUILT_IN_CLOCKS = {"20", "21", "45", "46", "47"}
_SHARED_PARTS = ("/workbook.xml", "/styles.xml", "/sharedstrings.xml", "/workbook.xml.rels", "/.rels", "_types].xml")

_ERROR = re.compile(rb'<(?:\w+:)?c ([^>]*\bt="e"[^>]*)>.{0,9000}?<(?:\w+:)?v>([^<]{0,40})<', re.DOTALL)
_NO_RESULT = re.compile(rb"<c ([^>]*)><f[^>]*>[^<]*</f>(?:<v ?/>|<v></v>)?</c>()")
_ADDRESS = re.compile(rb'\br="([A-Z]{1,3})(\d{1,7})"')
_FILLED_CELL = re.compile(rb'<((?:\w+:)?)c (?=[^>]*?\br="([A-Z]{1,3})(\d{1,7})")[^>]*(?<!/)>.*?</\1c>', re.DOTALL)
_FILLED_PAST_ZZ = re.compile(rb'r="[A-Z]{3}\d+"[^>]*(?<!/)>')
_HIDDEN_ROW = re.compile(rb'<(?:\w+:)?row (?=[^>]*?\bhidden="(?:1|true)")[^>]*?\br="(\d{1,7})"')
_DIMENSION = re.compile(rb'<(?:\w+:)?dimension ref="(?:\w+:)?([A-Z]{1,3})(\d{1,7})"')


class Part(NamedTuple):
    """A sheet's XML, ready for calamine. `rows_left_off` is None if it is whole."""

    xml: bytes
    facts: SheetFacts
    rows_left_off: int | None = None


class XlsxPackage:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        self._shared = [
            member for member in archive.infolist() if f"/{member.filename.lower()}".endswith(_SHARED_PARTS)
        ]
        limits.UNPACKED_WORKBOOK.check(sum(member.file_size for member in self._shared))
        root = ElementTree.fromstring(archive.read(WORKBOOK))
        sheets = [attributes(sheet) for sheet in root.iterfind(".//{*}sheet")]
        paths = linked_sheets(archive, "workbook.xml", {sheet["name"]: sheet.get("id", "") for sheet in sheets})
        self._paths = {name: path for name, path in paths.items() if not re.search("(chart|dialog|macro)sheets/", path)}
        visible = [sheet["name"] for sheet in sheets if sheet.get("state", "visible") == "visible"]
        self.names = [name for name in visible if name in self._paths] or list(self._paths)
        """The worksheets. Hidden ones count only if there is no other."""
        self.is_1904 = any(each.get("date1904") in ("1", "true") for each in root.iterfind("{*}workbookPr"))

    def whole(self, name: str) -> Part:
        """Give all of a sheet."""
        members = [*self._shared, self._archive.getinfo(self._paths[name])]
        limits.UNPACKED_WORKBOOK.check(sum(member.file_size for member in members))
        return self._prepared(self._archive.read(self._paths[name]))

    def opening(self, name: str) -> Part:
        """Give the first rows of a sheet, or all of a small one."""
        with self._archive.open(self._paths[name]) as member:
            xml = member.read(_OPENING_BYTES + 1)
        if len(xml) <= _OPENING_BYTES:
            return self._prepared(xml)
        root = re.search(rb"<((?:\w+:)?)sheetData>", xml)
        if root is None:
            return self.whole(name)
        row_end = b"</%srow>" % root[1]
        head = xml[: xml.rfind(row_end) + len(row_end)] if row_end in xml else xml[: root.end()]
        last_row = max(_extent(xml)[0], 1)
        if last_row <= head.count(row_end):  # it does not state its size
            last_row = head.count(row_end) * self._archive.getinfo(self._paths[name]).file_size // len(head)
        closed = head + b"</%ssheetData></%sworksheet>" % (root[1], root[1])
        return self._prepared(closed)._replace(rows_left_off=max(last_row - head.count(row_end), 0))

    def repacked(self, parts: dict[str, Part]) -> io.BytesIO:
        """Give a workbook in which only these sheets have cells."""
        file = io.BytesIO()
        with zipfile.ZipFile(file, "w") as archive:
            for member in self._shared:
                archive.writestr(member.filename, self._archive.read(member))
            for name, part in parts.items():
                archive.writestr(self._paths[name], part.xml)
        file.seek(0)
        return file

    def _prepared(self, xml: bytes) -> Part:
        xml, stray_cells = _without_strays(xml)
        hidden = [int(row) - 1 for row in _HIDDEN_ROW.findall(xml)] if b' hidden="' in xml else []
        return Part(_with_clocks_as_text(xml, self._clock_styles), SheetFacts(_errors(xml), hidden, [], stray_cells))

    @cached_property
    def _clock_styles(self) -> list[int]:
        """The cell styles that show hours and minutes, and no date."""
        if "xl/styles.xml" not in self._archive.namelist():
            return []
        root = ElementTree.fromstring(self._archive.read("xl/styles.xml"))
        codes = {each.get("numFmtId"): each.get("formatCode", "") for each in root.iterfind("{*}numFmts/{*}numFmt")}
        clocks = (_BUILT_IN_CLOCKS - set(codes)) | {number for number, code in codes.items() if _is_clock(code)}
        styles = root.iterfind("{*}cellXfs/{*}xf")
        return [place for place, style in enumerate(styles) if style.get("numFmtId") in clocks]


def linked_sheets(archive: zipfile.ZipFile, workbook: str, links: dict[str, str]) -> dict[str, str]:
    """Give each sheet's path in the zip, from the identifier of its link."""
    targets = ElementTree.fromstring(archive.read(f"xl/_rels/{workbook}.rels"))
    paths = {link.get("Id"): posixpath.join("/xl", link.get("Target", "")).lstrip("/") for link in targets}
    members = {member.lower().replace("\\", "/"): member for member in archive.namelist()}
    wanted = {name: paths.get(link, "").lower() for name, link in links.items()}
    return {name: members[path] for name, path in wanted.items() if path in members}


def attributes(element: ElementTree.Element) -> dict[str, str]:
    """Give an element's attributes, without their namespaces."""
    return {name.rpartition("}")[2]: value for name, value in element.items()}


def _is_clock(code: str) -> bool:
    letters = re.sub(r'"[^"]*"|\\.|\[(?![hms]+\])[^\]]*\]', "", code.partition(";")[0].lower())
    return bool(re.search("[hs]", letters)) and not re.search("[dy]|am/pm|a/p|general", letters)


def _with_clocks_as_text(xml: bytes, styles: list[int]) -> bytes:
    """Rewrite cells in h:mm styles as text. calamine would give 30 hours as 1 January 1900, 6:00."""
    if not styles:
        return xml
    numbers = b"|".join(b"%d" % style for style in styles)
    cell = (
        rb'<((?:\w+:)?)c (?=[^>]*?\bs="(?:%s)")(?![^>]*?\bt="[^n])([^>]*)(?<!/)>'
        rb"(?:<\1f[^>]*/>|<\1f[^>]*>[^<]*</\1f>)?<\1v>(-?[\d.]+(?:[eE][-+]?\d{1,2})?)</\1v></\1c>"
    ) % numbers

    def as_text(match: re.Match[bytes]) -> bytes:
        prefix, address, days = match[1], _ADDRESS.search(match[2]), float(match[3])
        if LONGEST <= days < 100 * LONGEST:
            return match[0]
        text = b"<%sv>%s</%sv>" % (prefix, as_clock(days).encode(), prefix)
        return b'<%sc %s t="str">%s</%sc>' % (prefix, address[0] if address else b"", text, prefix)

    return re.sub(cell, as_text, xml)


def _extent(xml: bytes) -> tuple[int, int]:
    """Read the sheet's stated height and width, or those of its last cell if that lies further out."""
    corners = [*_DIMENSION.findall(xml[:2000]), *_ADDRESS.findall(xml, max(xml.rfind(b"c r=") - 1, 0))[:1]]
    return (
        max((int(row) for _, row in corners), default=0),
        max((_column(letters) + 1 for letters, _ in corners), default=0),
    )


def _without_strays(xml: bytes) -> tuple[bytes, int]:
    """Take the stray cells out of the XML, and count them. A sheet that is mostly filled is not searched."""
    height, width = _extent(xml)
    if not is_worth_trimming(height, width) or 8 * xml.count(b"c>") > height * width:
        return xml, 0
    if not is_worth_trimming(height, min(width, 26 * 27)) and not _FILLED_PAST_ZZ.search(xml):  # the rest is formatting
        return _DIMENSION.sub(b'<dimension ref="A1"', xml, 1), 0
    cells = [(*match.span(), int(match[3]) - 1, _column(match[2])) for match in _FILLED_CELL.finditer(xml)]
    starts, ends, rows, columns = np.array(cells, np.intp).reshape(-1, 4).T
    height, width = size_without_strays(rows, columns)
    is_stray = (rows >= height) | (columns >= width)
    kept = zip([0, *ends[is_stray]], [*starts[is_stray], len(xml)], strict=True)
    return _DIMENSION.sub(b'<dimension ref="A1"', b"".join(xml[a:b] for a, b in kept), 1), int(is_stray.sum())


def _errors(xml: bytes) -> Errors:
    """Find the cells that hold an error, or a formula that was never calculated."""
    cells = _ERROR.findall(xml) if b't="e"' in xml else []
    if b"</f>" in xml:
        cells += [cell for cell in _NO_RESULT.findall(xml) if b't="str"' not in cell[0]]
    placed = ((_ADDRESS.search(opening), text) for opening, text in cells)
    return {
        (int(at[2]) - 1, _column(at[1])): text.decode(errors="replace") or "#UNCALCULATED!" for at, text in placed if at
    }


@lru_cache(maxsize=1024)
def _column(letters: bytes) -> int:
    """Give a column's place from its letters: 0 for "A"."""
    return sum((letter - 64) * 26**power for power, letter in enumerate(reversed(letters))) - 1
