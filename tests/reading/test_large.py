"""Long files take quicker paths, which must give the same; past a limit, the refusal names it."""

import io
import zipfile

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
import xlsxwriter

from survcore import DataError
from survcore.reading import open_workbook, read
from survcore.reading.cells.dictionary_encoding import encode
from survcore.reading.cells.grid import Cells
from survcore.reading.table.columns import Column
from tests.reading.sheets import answered, as_file

ROWS = 72_000
AGES = np.random.default_rng(0).integers(1, 90_000, ROWS) / 4
FAILED = np.arange(ROWS) % 3 == 0


@pytest.mark.parametrize(
    ("spelling", "words", "separator"),
    [
        (str, "10", ","),
        (lambda age: str(age).replace(".", ","), ("Failed", "Running"), ";"),
        ("{:,.2f} h".format, "FS", "\t"),
    ],
)
def test_a_long_file_with_a_title_a_gap_and_a_total(spelling, words, separator):
    lines = [
        f"{spelling(age)}{separator}{words[not failed]}" for age, failed in zip(AGES.tolist(), FAILED, strict=True)
    ]
    lines.insert(50_000, "")
    reading = answered("\n".join(["Fleet", f"Hours{separator}Failed", *lines, "Total"]).encode())
    assert np.array_equal(reading.data.age, AGES)
    assert np.array_equal(reading.data.is_failure, FAILED)
    assert reading.source_rows[[0, -1]].tolist() == [3, ROWS + 3]


@pytest.mark.parametrize(("status", "question"), [("2", "flag-or-count"), ("", "unusable-rows"), ("1?", "status-1")])
def test_one_odd_cell_deep_in_a_long_file_is_noticed(status, question):
    flags = np.where(FAILED, "1", "0").astype(object)
    flags[59_999] = status
    content = pd.DataFrame({"Hours": AGES, "Failed": flags}).to_csv(index=False).encode()
    assert read(as_file(content)).questions[0].name == question


@pytest.mark.parametrize("odd", ["North", "North-west plant 1", "North-west plant 3", "Süd ", ""])
def test_long_columns_of_like_words_are_told_apart(odd):
    sites = np.resize(np.array(["North-west plant 1", "North-west plant 2", "North-we", "Süd"], object), 12_000)
    sites[11_000] = odd
    codes, texts = encode(pa.chunked_array([sites[:5000], sites[5000:]], pa.string())[1:])
    assert texts.take(codes).to_pylist() == sites[1:].tolist()


def test_a_quoted_line_end_deep_in_a_long_file_stays_in_its_cell():
    lines = [f'{age},"a\nb\nc\nd\ne\nf\ng\nh\ni\nj"' for age in AGES[:45_000].tolist()]
    assert np.array_equal(answered("\n".join(["Hours,Remark", *lines]).encode()).data.age, AGES[:45_000])


@pytest.mark.parametrize(("cells", "marks"), [("0,1234567 17", ","), ("0.1234567", "."), ("1.234", ".,"), ("17", ".")])
def test_only_a_decimal_mark_that_fits_is_tried(cells, marks):
    assert Column("Hours", "Hours", "A", Cells.of(cells.split())).marks == marks


def test_billions_are_never_expanded():
    assert answered("Hours,Status,Count / 10,Failed,3000000000 / 20,Running,9e9").data.units == 12_000_000_000


def scattered_cells():
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        sheet.write(0, 0, "Hours")
        sheet.write_row(1_000_000, 1_500, [1] * 100)
    return file.getvalue()


def bomb():
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", b" ")
        archive.infolist()[0].file_size = 2**30
    return file.getvalue()


@pytest.mark.parametrize(
    ("make", "limit"),
    [
        (lambda: bytes(501 * 2**20), "500 MB"),
        (lambda: b"Hours\n" + b"5\n" * 10_100_000, "10,000,000 rows"),
        (lambda: (b"1," * 2000 + b"1\n") * 3, "2,000 columns"),
        (bomb, "400 MB for an unpacked workbook"),
        (scattered_cells, "cells in a workbook's sheet"),
    ],
)
def test_a_refusal_names_the_limit(make, limit):
    with pytest.raises(DataError, match=limit):
        read(io.BytesIO(open_workbook(make(), "large").content))


@pytest.mark.parametrize("note", ["x y" * 400_000, '"' + "some words\n" * 120_000 + '"'], ids=["a line", "many lines"])
def test_a_long_note_refuses_no_file(note):
    assert answered(f"Hours,Status,Notes\n10,F,a\n20,S,{note}\n30,F,b\n".encode()).data.failed == 2


@pytest.mark.parametrize(("header", "cells"), [("Status", "FSF"), ("Zq", ("Failed", "Running", "Failed"))])
def test_a_status_and_a_count_beyond_hundreds_of_unused_columns_are_used(header, cells):
    channels = ",".join(f"ch{place}" for place in range(250))
    rows = [f"{age},{'0.5,' * 250}{status},4" for age, status in zip((10, 25, 30), cells, strict=True)]
    assert answered(" / ".join([f"Hours,{channels},{header},Count", *rows])).data.suspensions == 4


def test_thousands_of_unused_columns_refuse_no_file():
    channels = ",".join(f"ch{place}" for place in range(2_100))
    rows = [f"{age},{'0.5,' * 2_100}{status}" for age, status in zip((10, 25, 30), "FSF", strict=True)]
    assert answered(" / ".join([f"Hours,{channels},Status", *rows])).data.suspensions == 1
