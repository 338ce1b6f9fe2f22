"""What calamine leaves out of xls and xlsb. Their records are laid out in [MS-XLS], [MS-XLSB] and [MS-CFB]."""

import struct
import zipfile
from collections.abc import Iterator, Sequence

from survcore.reading.files.sheets import Merge, SheetFacts
from survcore.reading.files.xlsx import linked_sheets

XLSB_WORKBOOK = "xl/workbook.bin"

_TEXTS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}
_XLSB_ROW, _XLSB_PROPERTIES, _XLSB_SHEET, _XLSB_MERGE = 0, 153, 156, 176
_XLSB_CELLS, _XLSB_NEXT_CELLS = range(1, 12), range(12, 19)
_XLSB_ERROR_AT = {3: 8, 11: 8, 14: 4}
_XLS_BEGIN, _XLS_END, _XLS_SHEET, _XLS_FORMULA, _XLS_CONSTANT = 0x809, 0x0A, 0x85, 0x06, 0x205
_XLS_ROW, _XLS_1904, _XLS_PASSWORD = 0x208, 0x22, 0x2F
_XLSB_HIDDEN, _XLS_HIDDEN = 0x10, 0x20
_LAST_SECTOR = 0xFFFFFFFA
_SMALL_SECTOR, _SMALL_STREAM, _ENTRY = 64, 4096, 128


def xlsb_facts(archive: zipfile.ZipFile) -> tuple[dict[str, SheetFacts], bool]:
    """Give each sheet's facts by its name, and whether the workbook counts days from 1904."""
    workbook, links, is_1904 = archive.read(XLSB_WORKBOOK), {}, False
    for kind, at in _xlsb_records(workbook):
        if kind == _XLSB_SHEET:
            link, at = _wide_text(workbook, at + 8)
            links[_wide_text(workbook, at)[0]] = link
        elif kind == _XLSB_PROPERTIES:
            is_1904 = bool(workbook[at] & 1)
    paths = linked_sheets(archive, "workbook.bin", links)
    return {name: _in_xlsb_sheet(archive.read(path)) for name, path in paths.items()}, is_1904


def xls_facts(content: bytes) -> tuple[list[SheetFacts], bool]:
    """Give each sheet's facts in the workbook's order, and whether the workbook counts days from 1904."""
    stream = _workbook_stream(content)
    records = list(_xls_records(stream, 0))
    facts = [_in_xls_sheet(stream, _number(stream, at)) for kind, at in records if kind == _XLS_SHEET]
    return facts, any(kind == _XLS_1904 and stream[at] for kind, at in records)


def has_password(content: bytes) -> bool:
    """Test whether a file in the container of xls is an encrypted xls, or wraps an encrypted xlsx or xlsb."""
    if "EncryptedPackage".encode("utf-16-le") in content:
        return True
    return any(kind == _XLS_PASSWORD for kind, _ in _xls_records(_workbook_stream(content), 0))


def _in_xlsb_sheet(sheet: bytes) -> SheetFacts:
    """Collect the errors, hidden rows and merged cells of an xlsb sheet."""
    facts, row, column = SheetFacts(), 0, -1
    for kind, at in _xlsb_records(sheet):
        if kind == _XLSB_ROW:
            row, column = _number(sheet, at), -1
            if sheet[at + 11] & _XLSB_HIDDEN:
                facts.hidden_rows.append(row)
        elif kind in _XLSB_CELLS or kind in _XLSB_NEXT_CELLS:
            column = _number(sheet, at) if kind in _XLSB_CELLS else column + 1
            if kind in _XLSB_ERROR_AT:
                facts.errors[row, column] = _text(sheet[at + _XLSB_ERROR_AT[kind]])
        elif kind == _XLSB_MERGE:
            facts.merges.append(Merge(*struct.unpack_from("<3I", sheet, at)))
    return facts


def _text(code: int) -> str:
    return _TEXTS.get(code, "#ERROR")


def _number(content: bytes, at: int) -> int:
    return int.from_bytes(content[at : at + 4], "little")


def _numbers(content: bytes) -> Sequence[int]:
    return struct.unpack_from(f"<{len(content) // 4}I", content)


def _wide_text(content: bytes, at: int) -> tuple[str, int]:
    """Read a UTF-16 text, and give it with the place where it ends. A length of all ones stands for no text."""
    end = at + 4 + 2 * (_number(content, at) % 0xFFFFFFFF)
    return content[at + 4 : end].decode("utf-16-le", "replace"), end


def _xlsb_records(content: bytes) -> Iterator[tuple[int, int]]:
    """Yield each record's kind, and where its data start."""
    at = 0
    while at + 1 < len(content):
        kind, size, at = content[at], content[at + 1], at + 2
        if kind > 127 or size > 127:
            kind, at = _long_number(content, at - 2)
            size, at = _long_number(content, at)
        yield kind, at
        at += size


def _long_number(content: bytes, at: int) -> tuple[int, int]:
    """Read a variable-length integer (seven bits a byte, while the eighth is set), and the place where it ends."""
    value = 0
    for place, byte in enumerate(content[at : at + 4]):
        value |= (byte & 127) << 7 * place
        if byte < 128:
            return value, at + place + 1
    return value, at + 4


def _xls_records(stream: bytes, at: int) -> Iterator[tuple[int, int]]:
    """Yield the kind and the place of each record of the part that begins here, skipping the charts within it."""
    depth = 0
    while at + 4 <= len(stream):
        kind, size = struct.unpack_from("<HH", stream, at)
        depth += (kind == _XLS_BEGIN) - (kind == _XLS_END)
        if depth <= 0:
            return
        if depth == 1:
            yield kind, at + 4
        at += 4 + size


def _in_xls_sheet(stream: bytes, start: int) -> SheetFacts:
    """Collect the errors and hidden rows of the xls sheet that starts at this offset."""
    facts = SheetFacts()
    for kind, at in _xls_records(stream, start):
        if kind == _XLS_CONSTANT and stream[at + 7]:
            facts.errors[struct.unpack_from("<HH", stream, at)] = _text(stream[at + 6])
        elif kind == _XLS_FORMULA and stream[at + 6] == 2 and stream[at + 12 : at + 14] == b"\xff\xff":
            facts.errors[struct.unpack_from("<HH", stream, at)] = _text(stream[at + 8])
        elif kind == _XLS_ROW and stream[at + 12] & _XLS_HIDDEN:
            facts.hidden_rows.append(struct.unpack_from("<H", stream, at)[0])
    return facts


def _workbook_stream(content: bytes) -> bytes:
    """Extract the workbook's records from the compound file, a small file system of chained sectors."""
    size = 1 << min(content[30], 12)
    sectors = _cut(content, size)[1:]
    index, more = list(_numbers(content[76:512])), _number(content, 68)
    while more < len(sectors) and len(index) < len(sectors):
        *listed, more = _numbers(sectors[more])
        index += listed
    table = _numbers(b"".join(sectors[place] for place in index if place < len(sectors)))
    entries = _cut(_chain(sectors, table, _number(content, 48)), _ENTRY)
    named = {entry[:64].decode("utf-16-le", "replace").partition("\0")[0].lower(): entry for entry in entries[::-1]}
    entry = named.get("workbook") or named["book"]
    if _number(entry, 120) < _SMALL_STREAM and _number(content, 60) < _LAST_SECTOR:
        sectors, table = (
            _cut(_chain(sectors, table, _number(entries[0], 116)), _SMALL_SECTOR),
            _numbers(_chain(sectors, table, _number(content, 60))),
        )
    return _chain(sectors, table, _number(entry, 116))


def _cut(content: bytes, size: int) -> list[bytes]:
    return [content[at : at + size] for at in range(0, len(content), size)]


def _chain(sectors: list[bytes], table: Sequence[int], place: int) -> bytes:
    """Join the sectors of one chain. The length is bounded, since a damaged table may lead round in a circle."""
    parts: list[bytes] = []
    while place < len(sectors) and len(parts) < len(sectors):
        parts.append(sectors[place])
        place = table[place]
    return b"".join(parts)
