"""The same data, however they are saved, spelt and surrounded."""

import datetime as dt
import io

import pandas as pd
import pytest

from survcore import DataError
from survcore.reading import read
from survcore.report.template import SHEETS, template_workbook
from tests.reading.sheets import answered, as_file, as_workbook, check


@pytest.mark.parametrize(
    "sheet",
    [
        "Pump test, March 2024 / Operator:,J. Doe / Temperature:,85 /  / Hours,Status / 1200,F / 950,S",
        "# a comment / Hours,Status / 1200,F / # another / 950,S",
        "# Hours,Status / 1200,F / 950,S",
        ",,, / ,Hours,,Status / ,,, / ,1200,,F / ,,, / ,950,,S",
        "Hours,Status / 1200,F / 950,S / Total,2",
        "Hours,Status / 1200,F / 950,S /  / Mean,1075 / Printed,2024-05-01 / Source: the test lab",
        "Unit,Hours,Status / a,1200,F / b,950,S / Total,2150,",
        "Hours,Status / 1200,F / Hours,Status / 950,S",
        "Time,Status / h,- / 1200,F / 950,S",
        "sep=; / Hours;Status / 1200;F / 950;S",
        "Hours\tStatus\r\n1200\tF\r\n950\tS\r\n",
        "Hours,Status\r1200,F\r950,S",
        "Hours | Status / 1200 | F / 950 | S",
        "| Hours | Status | / |---|---| / | 1200 | F | / | 950 | S |",
        "Hours on test   Status /    1200         F /     950         S",
        "Hours Status / 1200 F / 950 S",
        "Hours Status / 1200,0 F / 950,0 S",
        'Hours,Status / "1,200",F / 950,S',
        'Hours,Status / "1,200 h",F / 950 h,S',
        "Hours;Status / 1.200;F / 950;S",
        "Hours;Status / 1 200,0;F / 950,0;S",
        "Hours;Status / 1'200;F / 9.5E+02;S",
        "Time,Status / 1200:00:00,F / 950:00,S",
        "Time,Status / 50 days 00:00:00,F / 39 days 14:00:00,S",
        "Hours,Status, / 1200,F, / 950,S,",
        "Hours,Status / 1200,F, / 950,S,",
        'Hours,Status,Note / 1200,F,"two\nlines" / 950,S,NA',
        "Hours,Status / 1200,F / ---,--- / 950,S / NA,NA",
        " HOURS , STATUS  /  1200 , failed /  950 , SUSPENDED ",
        '"Hours,Status" / "1200,F" / "950,S"',
        'Hours,Status / ="1200",F / ="950",S',
    ],
)
def test_dress_changes_nothing(sheet):
    check(sheet, "1200 950+")


@pytest.mark.parametrize(
    ("encoding", "sheet"),
    [
        *((name, "Durée;État / 10;Défaillant / 20;Censuré") for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32")),
        *((name, "Durée;État / 10;Défaillant / 20;Censuré") for name in ("cp1252", "mac_roman", "cp850")),
        ("gb18030", "时间,状态 / 10,失效 / 20,删失"),
        ("cp932", "時間,状態 / 10,故障 / 20,稼働中"),
    ],
)
def test_encodings(encoding, sheet):
    check(sheet.replace(" / ", "\r\n").encode(encoding), "10 20+")


def test_notes_name_the_rows_as_the_spreadsheet_does():
    reading = answered("A title /  / Hours,Status / 10,F /  / 20,S / Total,2")
    assert reading.notes == ["Skipped row 1, above the header.", "Skipped row 7, as totals or other summaries."]
    assert reading.source_rows[reading.data.position].tolist() == [4, 6]


@pytest.mark.parametrize(
    ("sheet", "unit"),
    [
        ("Age (h) / 10 / 20", "hours"),
        ("Life / 10 km / 20 km", "km"),
        ("Age / [days] / 10 / 20", "days"),
        ("Thousands of cycles / 10 / 20", "thousand cycles"),
        ("Failure times in weeks / Time / 10 / 20", "weeks"),
        ("Time / 10 / 20", ""),
    ],
)
def test_the_unit_of_age(sheet, unit):
    assert check(sheet, "10 20").unit == unit


def test_mixed_units_are_converted():
    check("Age / 48 h / 3 days / 12 h", "48 72 12")


def test_a_workbook_has_true_numbers_dates_and_durations():
    check(as_workbook(Data=[["Hours", "Failed"], [1.234, True], ["2,5", False]]), "1.234 2.5+")
    days = [dt.date(2024, 1, day) for day in (2, 5, 9)]
    check(as_workbook(Data=[["Installed", "Failed", "As of"], days, [days[0], None, days[2]]]), "3 7+")
    file = io.BytesIO()
    with pd.ExcelWriter(file, engine="xlsxwriter") as writer:
        sheet = writer.book.add_worksheet()
        sheet.write_column(0, 0, ["Run time", 1.5, 0.25], writer.book.add_format({"num_format": "[h]:mm"}))
    check(file.getvalue(), "36 6")


def test_a_formula_error_is_no_empty_cell():
    file = io.BytesIO()
    with pd.ExcelWriter(file, engine="xlsxwriter") as writer:
        pd.DataFrame({"Lower": [10, 20, 30], "Upper": [20, None, None]}).to_excel(writer, index=False)
        writer.sheets["Sheet1"].write_formula("B4", "=1/0", None, "#DIV/0!")
    assert "cell B4: “#DIV/0!”" in read(file).questions[0].text


def test_the_sheet_with_the_data_is_found_or_asked_for():
    rows, about = [["Hours", "Status"], [10, "F"], [20, "S"]], [["About"], ["Hours are from the meter."]]
    check(as_workbook(About=about, Data=rows), "10 20+")
    check(as_workbook(Old=rows, New=rows[:2]), "10", "sheet=new")


def test_parquet():
    frame = pd.DataFrame({"hours": [1.5, 20], "failed": [True, False], "site": pd.Categorical(["a", "a"])})
    check(frame.to_parquet(), "1.5 20+")
    check(frame.assign(hours=pd.to_timedelta([90, 1200], "min")).to_parquet(), "1.5 20+")


@pytest.mark.parametrize(
    ("name", "layout", "units", "failed"),
    [
        ("Age and status", "ages", 20, 5),
        ("Ages alone", "ages", 5, 3),
        ("Late entry", "ages", 4, 2),
        ("Two lists", "lists", 7, 3),
        ("A column a group", "lists", 7, 5),
        ("Intervals", "intervals", 50, 16),
        ("Dates", "dates", 4, 2),
        ("Inspections", "inspections", 180, 37),
        ("Counts by age", "counts", 50, 15),
        ("Period counts", "period-counts", 3860, 59),
        ("Nevada chart", "nevada", 1700, 23),
    ],
)
def test_each_sheet_of_the_template_reads_back(name, layout, units, failed):
    choices = read(as_file(template_workbook())).questions[0].choices
    assert len(choices) == len(SHEETS) + 1
    reading = read(as_file(template_workbook()), next(c.mapping for c in choices if c.label.startswith(name)))
    assert (reading.layout, reading.data.units, reading.data.failed) == (layout, units, failed)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b" \n\n", "empty"),
        (b"%PDF-1.7 ...", "PDF"),
        (b"PK\x03\x04 cut short", "damaged"),
        (b"PAR1 cut short", "damaged"),
        (b"Hours,Status\n", "no rows of data"),
        (b"Name,Colour\nAnn,red\nBob,blue\n", "No column holds ages"),
        (b'Hours,Status\n10,"F\n20,S\n30,F\n', "Row 2 has a quotation mark"),
        (b"Hours,Status\n-10,F\n-20,S\n", "cell A2.*negative"),
    ],
)
def test_a_refusal_names_its_cause(content, cause):
    with pytest.raises(DataError, match=cause):
        read(as_file(content))
