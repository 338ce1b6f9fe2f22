"""A formula's error in xls, xlsb and ods is no empty cell, which would mean "still running"."""

import contextlib
import io
import random
import struct
import zipfile

import pytest

from survcore import DataError
from survcore.reading import read
from tests.reading.sheets import as_file, check

CODES = {"#DIV/0!": 7, "#N/A": 42}
ROWS = [["From", "To"], [10, 20], [30, "#DIV/0!"], [40, None], [50, "#N/A"], ["#N/A", "#N/A"]]
END, FREE = 0xFFFFFFFE, 0xFFFFFFFF


def cells(row):
    return [(column, value) for column, value in enumerate(row) if value is not None]


def zipped(members):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return file.getvalue()


def xls(rows, spare=4096, shared=b"", records=b""):
    """ "#DIV/0!" is a formula's result, and "#N/A" a constant. A short stream is kept in small sectors.

    `shared` are more records for the workbook, and `records` for the sheet.
    """

    def record(kind, data=b""):
        return struct.pack("<HH", kind, len(data)) + data

    def cell(at, value):
        if value == "#DIV/0!":
            return record(6, at + bytes([2, 0, CODES[value], 0, 0, 0, 255, 255, *bytes(6), 2, 0, 0x1C, CODES[value]]))
        if value in CODES:
            return record(0x205, at + bytes([CODES[value], 1]))
        if isinstance(value, str):
            return record(0x204, at + struct.pack("<HB", len(value), 0) + value.encode())
        return record(0x203, at + struct.pack("<d", value))

    def part(kind, body):
        return record(0x809, struct.pack("<HH12x", 0x600, kind)) + body + record(10)

    def book(*starts):
        return part(
            5,
            shared + b"".join(record(0x85, struct.pack("<IHBBB", at, 0, 1, 0, 65 + n)) for n, at in enumerate(starts)),
        )

    body = [
        cell(struct.pack("<3H", at, column, 0), value) for at, row in enumerate(rows) for column, value in cells(row)
    ]
    start, empty = len(book(0, 0)), part(16, b"")
    return compound(book(start, start + len(empty)) + empty + part(16, b"".join(body) + records) + bytes(spare))


def compound(stream, name="Workbook"):
    """Sector 0 is the table, 1 the directory and 2 the table of small sectors. The stream follows."""

    def table(first, links):
        return struct.pack("<128I", *[*first, *range(len(first) + 1, len(first) + links), END, *[FREE] * 128][:128])

    def entry(name, kind, child, start, size):
        return struct.pack(
            "<64sHBB3I36xIQ", name.encode("utf-16-le"), 2 * len(name) + 2, kind, 1, FREE, FREE, child, start, size
        )

    stream += bytes(-len(stream) % 512)
    small = len(stream) < 4096
    fields = struct.pack("<5H6x9I", 0x3E, 3, 0xFFFE, 9, 6, 0, 1, 1, 0, 4096, 2 if small else END, small, END, 0)
    header = (bytes.fromhex("d0cf11e0a1b11ae1") + bytes(16) + fields + bytes(4)).ljust(512, b"\xff")
    root = entry("Root Entry", 5, 1, *((3, len(stream)) if small else (END, 0)))
    directory = (root + entry(name, 2, FREE, 0 if small else 3, len(stream))).ljust(512, b"\0")
    return (
        header + table([0xFFFFFFFD, END, END], len(stream) // 512) + directory + table([], len(stream) // 64) + stream
    )


def xlsb(rows):
    def record(kind, data=b""):
        return bytes([kind, len(data)] if kind < 128 else [kind & 127 | 128, kind >> 7, len(data)]) + data

    def wide(text):
        return struct.pack("<I", len(text)) + text.encode("utf-16-le")

    def cell(at, value):
        if value in CODES:
            return record(3, at + bytes([CODES[value]])) if value == "#N/A" else record(11, at + b"\x07" + bytes(10))
        return record(6, at + wide(value)) if isinstance(value, str) else record(5, at + struct.pack("<d", value))

    body = b"".join(
        record(0, struct.pack("<I13x", at)) + b"".join(cell(struct.pack("<I4x", n), value) for n, value in cells(row))
        for at, row in enumerate(rows)
    )
    size = record(148, struct.pack("<4I", 0, len(rows) - 1, 0, 1))
    sheets = record(156, struct.pack("<II", 0, 1) + wide("rId1") + wide("Données"))
    kinds = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
    link = '<Relationships><Relationship Id="rId1" Type="{}/{}" Target="{}"/></Relationships>'
    return zipped(
        {
            "_rels/.rels": link.format(kinds, "officeDocument", "xl/workbook.bin"),
            "xl/workbook.bin": record(131) + record(143) + sheets + record(144) + record(132),
            "xl/_rels/workbook.bin.rels": link.format(kinds, "worksheet", "worksheets/a.bin"),
            "xl/worksheets/a.bin": record(129) + size + record(145) + body + record(146) + record(130),
        }
    )


def ods(rows, error='office:value-type="string" office:string-value="" calcext:value-type="error"'):
    def cell(value, times):
        kind = (
            'office:value-type="string"'
            if isinstance(value, str)
            else f'office:value-type="float" office:value="{value}"'
        )
        kind = f'table:formula="of:=1/0" {error}' if value in CODES else "" if value is None else kind
        shown = f"<text:p>{value or ''}</text:p>"
        return f'<table:table-cell table:number-columns-repeated="{times}" {kind}>{shown}</table:table-cell>'

    lines = (cell(row[0], 2) if row[0] == row[1] else cell(row[0], 1) + cell(row[1], 1) for row in rows)
    spaces = " ".join(f'xmlns:{name}="urn:{name}"' for name in ("office", "table", "text", "calcext"))
    table = "".join(f"<table:table-row>{line}</table:table-row>" for line in lines)
    return zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest/>",
            "content.xml": f"<office:document-content {spaces}><office:body><office:spreadsheet>"
            f'<table:table table:name="Data">{table}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        }
    )


WRITERS = {
    "xls": xls,
    "short xls": lambda rows: xls(rows, spare=0),
    "xlsb": xlsb,
    "ods": ods,
    "ods with errors as zeros": lambda rows: ods(rows, 'office:value-type="float" office:value="0"'),
}


@pytest.mark.parametrize("kind", WRITERS)
def test_an_error_makes_its_row_unusable(kind):
    content = WRITERS[kind](ROWS)
    text = read(as_file(content)).questions[0].text
    assert all(cell in text for cell in ("cell B3: “#DIV/0!”", "cell B5: “#N/A”", "cell A6: “#N/A”")), text
    check(content, "10-20 40+", "unusable-rows=leave-out")


@pytest.mark.parametrize("kind", WRITERS)
def test_without_errors_nothing_is_asked(kind):
    check(WRITERS[kind]([*ROWS[:2], ROWS[3]]), "10-20 40+")


@pytest.mark.parametrize("kind", ["xls", "short xls"])
def test_a_file_that_was_cut_short_gives_only_a_data_error(kind):
    content = WRITERS[kind](ROWS)
    for end in random.Random(0).sample(range(8, len(content)), 10):
        with contextlib.suppress(DataError):
            assert read(as_file(content[:end])).questions
