import io

import numpy as np
import openpyxl
import pandas as pd

from survcore.basics.wording import percent
from survcore.report.spreadsheets import csv, workbook
from survcore.sections.section import LazyRows, Table

ROWS = pd.DataFrame({"=Group": ["=1+1", "@SUM(A1)", "A"], "Reliability": [0.12345678, np.nan, -0.5]})


def test_a_workbook_holds_real_numbers_and_no_formula():
    sheet = openpyxl.load_workbook(io.BytesIO(workbook([Table("T", ROWS, {"Reliability": percent})])))["T"]
    assert list(sheet.values) == [("=Group", "Reliability"), ("=1+1", 0.12345678), ("@SUM(A1)", None), ("A", -0.5)]
    assert {cell.data_type for cell in sheet["A"]} == {"s"}
    assert sheet["B2"].number_format == "0.00%"


def test_sheets_get_names_that_excel_takes():
    titles = ["a/b: [c]?", "x" * 40, "X" * 40, "History"]
    book = openpyxl.load_workbook(io.BytesIO(workbook([Table(title, ROWS) for title in titles])))
    assert book.sheetnames == ["a b c", "x" * 31, "X" * 26 + " 2", "History 2"]


def test_text_in_a_csv_cannot_run_and_negative_numbers_stay_numbers():
    lines = csv(Table("T", ROWS)).decode("utf-8-sig").splitlines()
    assert lines == ["'=Group,Reliability", "'=1+1,0.12345678", "'@SUM(A1),", "A,-0.5"]


def test_a_download_keeps_every_row_of_a_long_table():
    table = Table("T", LazyRows(120_001, lambda part: pd.DataFrame({"Row": np.arange(part.start, part.stop)})))
    assert pd.read_csv(io.BytesIO(csv(table)))["Row"].tolist() == list(range(120_001))
