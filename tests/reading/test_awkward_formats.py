"""Workbooks, web pages, Parquet and code pages that hold plain data in awkward ways. All are simulated."""

import base64
import datetime as dt
import io
import quopri
import struct
import zipfile

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
import xlsxwriter
from pyarrow import parquet

from survcore import DataError, Reading
from survcore.reading import limits, open_workbook, read, read_workbook
from survcore.reading.files.encodings import guess_encoding
from tests.reading.sheets import answered, as_file, check, written
from tests.reading.test_formula_errors import compound, xls, xlsb, zipped

ROWS = [["Hours", "Status"], [10, "Failed"], [20, "Running"], [30, "Failed"]]
UNITS = "10 20+ 30"


def xlsx(change=lambda book, sheet: None, rows=ROWS, **options):
    """Row 999 stands for Excel's last row, which xlsxwriter takes a second to reach."""
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True, "default_date_format": "yyyy-mm-dd", **options}) as book:
        sheet = book.add_worksheet("Data")
        for place, row in enumerate(rows):
            sheet.write_row(place, 0, row)
        change(book, sheet)
    with zipfile.ZipFile(file) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    return zipped({name: xml if b'"998"' in xml else xml.replace(b'999"', b'1048576"') for name, xml in parts.items()})


def ods(*rows, manifest="<manifest/>"):
    spaces = " ".join(f'xmlns:{name}="urn:{name}"' for name in ("office", "table", "text"))
    table = f'<table:table table:name="Data">{"".join(rows)}</table:table>'
    return zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": manifest,
            "content.xml": f"<office:document-content {spaces}><office:body><office:spreadsheet>{table}"
            "</office:spreadsheet></office:body></office:document-content>",
        }
    )


def ods_row(*values, attribute=""):
    def cell(value):
        if str(value).startswith("<"):
            return value
        kind = '"string"' if isinstance(value, str) else f'"float" office:value="{value}"'
        return f"<table:table-cell office:value-type={kind}><text:p>{value}</text:p></table:table-cell>"

    return f"<table:table-row {attribute}>{''.join(map(cell, values))}</table:table-row>"


def codes(reading):
    return [note.code for note in reading.notes if hasattr(note, "code")]


def filtered(book, sheet):
    sheet.autofilter("A1:B4")
    sheet.filter_column("B", "x == Failed")
    sheet.set_row(2, options={"hidden": True})


def xlsb_with_row_hidden():
    with zipfile.ZipFile(io.BytesIO(xlsb(ROWS))) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    shown, hidden = (b"\0\x11" + struct.pack("<I7xB5x", 2, flags) for flags in (0, 0x10))
    return zipped(members | {"xl/worksheets/a.bin": members["xl/worksheets/a.bin"].replace(shown, hidden)})


HIDDEN = {
    "xlsx": lambda: xlsx(filtered),
    "xls": lambda: xls(ROWS, records=struct.pack("<3H10xI", 0x208, 16, 2, 0x20)),
    "xlsb": xlsb_with_row_hidden,
    "ods": lambda: ods(*(ods_row(*row, attribute='table:visibility="filter"' * (row[0] == 20)) for row in ROWS)),
}


@pytest.mark.parametrize("kind", HIDDEN)
def test_hidden_rows_are_included_with_a_note_until_the_mapping_leaves_them_out(kind):
    content = HIDDEN[kind]()
    reading = check(content, UNITS)
    assert "hidden-rows" in codes(reading)
    visible = answered(content, mapping=reading.mapping | {"hidden_rows": "leave-out"})
    assert (written(visible.data), list(visible.to_frame()["row"])) == (["10", "30"], [2, 4])
    assert "hidden-rows" in codes(visible)


@pytest.mark.parametrize(("is_1904", "first_of_2024"), [(False, 45292), (True, 43830)])
def test_a_bare_day_number_counts_from_the_workbooks_own_first_day(is_1904, first_of_2024):
    day = dt.date(2024, 1, 1)
    rows = [["In service", "Failure date", "Cut-off date"], [day, first_of_2024 + 9, None], [day, None, None]]
    rows[1][2] = rows[2][2] = first_of_2024 + 30
    check(xlsx(rows=rows, date_1904=is_1904), "9 30+")


@pytest.mark.parametrize("is_1904", [False, True])
@pytest.mark.parametrize("shown_as", ["h:mm", "hh:mm:ss", "[h]:mm", '[$-409]h:mm" h";@', 20])
def test_hours_and_minutes_may_run_past_a_day(shown_as, is_1904):
    """1,428 and 1,452 hours fall on Excel's 28 and 29 February 1900."""
    hours = [5.5, 24, 30, 1428, 1452, 1500, 60_000]

    def write(book, sheet):
        sheet.write_column(1, 0, [each / 24 for each in hours], book.add_format({"num_format": shown_as}))

    rows = [["Time to failure", "Status"], *([None, "Failed"] for _ in hours)]
    assert check(xlsx(write, rows, date_1904=is_1904), " ".join(map(str, hours))).unit == "hours"


def test_hours_past_a_day_in_ods_and_xls():
    clock = '<table:table-cell office:value-type="time" office:time-value="{}"><text:p>x</text:p></table:table-cell>'
    times = (ods_row(clock.format(value), "Failed") for value in ("PT05H30M00S", "PT1500H15M00S"))
    check(ods(ods_row("Time to failure", "Status"), *times), "5.5 1500.25")

    h_mm = struct.pack("<4H16x", 0xE0, 20, 0, 20)
    rows = [["Time to failure", "Status"], [0.25, "Failed"], [1.25, "Failed"], [62.5, "Failed"]]
    check(xls(rows, shared=h_mm), "6 30 1500")
    assert (
        "either 1428:00:00 or 1452:00:00"
        in read(as_file(xls([*rows, [60.5, "Failed"]], shared=h_mm))).questions[0].text
    )


def stray_sheets(book, sheet):
    for _ in range(12):
        other = book.add_worksheet()
        other.write("A1", "Notes")
        other.write("K999", "x")


def wide_sheet(book, sheet):
    book.add_worksheet().write_row(0, 0, range(2100))


def absurd_cells(book, sheet):
    sheet.write("C1", "Ticket")
    for row, shown_as in enumerate(["[h]:mm", "yyyy-mm-dd", "h:mm"], 1):
        sheet.write(row, 2, 1e12, book.add_format({"num_format": shown_as}))


@pytest.mark.parametrize("change", [stray_sheets, wide_sheet, absurd_cells])
def test_an_unused_sheet_or_column_is_no_obstacle(change):
    workbook = open_workbook(xlsx(change))
    assert written(read_workbook(workbook).data) == UNITS.split()
    assert workbook.nbytes < 100_000


@pytest.mark.parametrize("cell", ["XFD999", "XFD2", "A999"])
def test_a_stray_cell_is_skipped_with_a_note(cell):
    assert "stray-cells" in codes(check(xlsx(lambda book, sheet: sheet.write(cell, 7)), UNITS))


def test_a_stray_cell_in_ods_and_xls():
    gap = ods_row("<table:table-cell/>", attribute='table:number-rows-repeated="1000000"')
    far = ods_row('<table:table-cell table:number-columns-repeated="16000"/>', 7)
    check(ods(*(ods_row(*row) for row in ROWS), gap, far), UNITS)
    check(xls(ROWS, records=struct.pack("<5Hd", 0x203, 14, 9000, 200, 0, 7)), UNITS)


def test_rows_beyond_a_wide_gap_are_data_if_there_are_many():
    def write(book, sheet):
        for row in range(2_000, 2_040):
            sheet.write_row(row, 0, [50, "Failed"])
        sheet.write(3, 150, "checked")

    check(xlsx(write), f"{UNITS} 50*40")


def test_only_the_opening_of_a_large_unused_sheet_is_read(monkeypatch):
    def log(book, sheet):
        book.add_worksheet("Log").write_column(0, 0, ["Remark", *["checked"] * 40_000])

    monkeypatch.setattr(limits, "UNPACKED_WORKBOOK", limits.Limit(2**20, "bytes", "Split it"))
    workbook = open_workbook(xlsx(log))
    assert written(read_workbook(workbook).data) == UNITS.split()
    assert workbook.preview("Log").grid.height + workbook.preview("Log").rows_left_off == 40_001
    with pytest.raises(DataError, match="over the limit"):
        workbook.sheet("Log")


def test_a_date_merged_down_reaches_every_unit_but_a_unit_drawn_over_two_rows_counts_once():
    def merge_date(book, sheet):
        sheet.merge_range("B2:B3", dt.date(2024, 1, 11), book.add_format({"num_format": "yyyy-mm-dd"}))

    day, end = dt.date(2024, 1, 1), dt.date(2024, 1, 31)
    rows = [["In service", "Failure date", "Cut-off date"], [day, None, end], [day.replace(day=3), None, end]]
    check(xlsx(merge_date, [*rows, [day, None, end]]), "10 8 30+")

    def merge_unit(book, sheet):
        sheet.merge_range("A5:A6", 40)
        sheet.merge_range("B5:B6", "Failed")
        sheet.write_column("C5", ["leak at the seal", "sent to the lab"])
        sheet.write("C1", "Remarks")

    check(xlsx(merge_unit), f"{UNITS} 40", "unusable-rows=leave-out")


TABLE = "<table><tr><th>Hours<th>Status<th>Site{}</table>".format(
    "".join(f"<tr><td>&nbsp;{age}</td><td><b>{status}</b><td>Köln" for age, status in ROWS[1:])
)
EXCEL_XML = """<?xml version="1.0"?><Workbook xmlns="{0}" xmlns:ss="{0}"><Worksheet ss:Name="Data"><Table>{1}</Table>
</Worksheet></Workbook>""".format(
    "urn:schemas-microsoft-com:office:spreadsheet",
    "".join(
        f'<Row><Cell ss:Index="2"><Data ss:Type="{"String" if age == "Hours" else "Number"}">{age}</Data></Cell>'
        f'<Cell><Data ss:Type="String">{status}</Data></Cell>'
        f'<Cell><Data ss:Type="String">{"Site" if age == "Hours" else "Köln"}</Data></Cell></Row>'
        for age, status in ROWS
    ),
)


def mhtml(transfer, body):
    head = 'MIME-Version: 1.0\r\nContent-Type: multipart/related;\r\n\tboundary="b"\r\n\r\n--b\r\n'
    part = f'Content-Transfer-Encoding: {transfer}\r\nContent-Type: text/html; charset="windows-1252"\r\n\r\n'
    return (head + part).encode() + body + b"\r\n--b--\r\n"


@pytest.mark.parametrize(
    "content",
    [
        f'<meta http-equiv="Content-Type" content="text/html; charset=utf-8">\n{TABLE}'.encode(),
        f"<html>{TABLE}</html>".encode("utf-16"),
        f"<!-- export -->\n<html><head><meta charset=iso-8859-1><style>td {{}}</style>{TABLE}".encode("cp1252"),
        f"<TABLE><TR><TD>Report<TR><TD>{TABLE}</TABLE>".encode(),
        mhtml("quoted-printable", quopri.encodestring(TABLE.encode("cp1252"))),
        mhtml("base64", base64.encodebytes(TABLE.encode("cp1252"))),
        EXCEL_XML.encode(),
    ],
    ids=["meta", "utf-16", "latin-1", "nested", "mhtml", "mhtml in base64", "xml spreadsheet"],
)
def test_markup_saved_as_xls(content):
    reading = answered(content, mapping={"group": "Site"})
    assert {name: written(data) for name, data in reading.data.by_group().items()} == {"Köln": UNITS.split()}


def test_cells_that_span_rows_and_columns_keep_the_others_in_their_places():
    page = """<table><tr><td colspan=3>Test 7<tr><td>Supplier<td>Hours<td>Status
    <tr><td rowspan=2>A<td>10<td>Failed<tr><td>20<td>Running
    <tr><td>B<td>30<td>Failed<tr><td>B<td>40<td>Failed</table>"""
    check(page.encode(), {"A": "10 20+", "B": "30 40"})


def test_ages_marked_as_before_an_inspection_are_no_markup():
    check("<50 / 60 / 70+", "<50 60 70+")


@pytest.mark.parametrize(
    ("frequency", "units"), [("D", "366 731+"), ("M", "366 731+"), ("Q", "366 731+"), ("W-TUE", "364 728+")]
)
def test_parquet_periods(frequency, units):
    days = {"In service": ["2020-01-01"] * 2, "Failure date": ["2021-01-01", None], "Cut-off date": ["2022-01-01"] * 2}
    frame = pd.DataFrame({name: pd.PeriodIndex(values, freq=frequency) for name, values in days.items()})
    reading = answered(frame.to_parquet(), mapping={"unit": "days"})
    assert written(reading.data) == units.split()


def test_parquet_columns_that_are_no_cells_are_skipped_and_long_texts_are_cut():
    columns = {"Hours": [10, 20, 30], "Status": [row[1] for row in ROWS[1:]], "tags": [["a"], [], None]}
    columns |= {"point": [{"Hours": 1}] * 3, "photo": [b"\xff\xfe"] * 3, "log": ["x" * 10**6] * 3}
    file = io.BytesIO()
    parquet.write_table(pa.table(columns), file)
    assert "skipped-columns" in codes(check(file.getvalue(), UNITS))
    workbook = open_workbook(file.getvalue())
    assert workbook.sheet("").nbytes < 1000


@pytest.mark.parametrize(
    ("encoding", "labels"),
    [
        *(("cp1251", labels) for labels in ("Завод Цех", "Цех", "ООО ЗАО", "Київ Львів", "да нет", "насос")),
        *(("cp1250", labels) for labels in ("Łódź Kraków", "Plzeň", "Třinec Přerov", "Győr", "Bieżący", "Braşov")),
        *(("cp1250", labels) for labels in ("Košice Žilina Trenčín", "Wrocław", "Čáslav", "Gdańsk")),
        *(("cp949", labels) for labels in ("공장 본사", "서울 부산", "정상", "가 나", "펌프")),
        *(("cp1252", labels) for labels in ("Köln", "São_Paulo Mêlée", "Tromsø Århus", "85°C 125°C", "Genève", "µm")),
        *(("cp1252", labels) for labels in ("Città", "Peña", "Öl", "m³", "£5", "Besançon", "Größe")),
        *(("gb18030", labels) for labels in ("北京 上海", "甲厂 乙厂", "轴承")),
        *(("cp932", labels) for labels in ("東京 大阪", "ポンプ")),
        ("cp950", "台北 高雄"),
        ("euc_jp", "ポンプ 東京"),
    ],
)
def test_a_label_or_two_tell_the_code_page(encoding, labels):
    text = "Hours,Status,Supplier\n" + "".join(f"10,Failed,{label}\n" for label in labels.split())
    content = text.encode(encoding)
    assert content.decode(guess_encoding(content)) == text


@pytest.mark.parametrize(
    "make",
    [
        lambda: compound(bytes(range(256)) * 20, "EncryptedPackage"),
        lambda: xls(ROWS, shared=struct.pack("<3H", 0x2F, 6, 0) + bytes(4)),
        lambda: ods("\x01 not XML", manifest="<manifest><manifest:encryption-data/></manifest>"),
    ],
    ids=["xlsx", "xls", "ods"],
)
def test_a_workbook_with_a_password_is_called_that(make):
    with pytest.raises(DataError, match="password"):
        read(as_file(make()))


@pytest.mark.parametrize("content", [TABLE.encode(), EXCEL_XML.encode(), mhtml("8bit", TABLE.encode()), None])
def test_a_damaged_page_or_workbook_gives_only_a_data_error(content):
    random, outcomes, whole = np.random.default_rng(0), set(), content or xlsx(stray_sheets)
    for _ in range(40):
        changed = bytearray(whole[: random.integers(len(whole) // 2, 2 * len(whole))])
        changed[random.integers(len(changed))] = random.integers(256)
        try:
            outcomes.add(type(read(as_file(bytes(changed)))))
        except DataError:
            outcomes.add(DataError)
    assert Reading in outcomes
