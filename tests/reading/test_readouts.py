"""Tests with a row for each set of units, and a count under the age of each read-out."""

import pytest

from survcore import DataError
from survcore.reading import read
from tests.reading.sheets import answered, as_file, check

HEADER = "Lot,Sample size,168 h,500 h,1000 h"
LOTS = {"A": "168-500*2 500-1000 1000+*17", "B": "<168 500-1000*3 1000+*6"}


@pytest.mark.parametrize(
    ("rows", "counted"),
    [
        ("A,20,0,2,1 / B,10,1,0,3", "new"),
        ("A,20,0,2,3 / B,10,1,1,4", "cumulative"),
        ("A,20,20,18,17 / B,10,9,9,6", "surviving"),
    ],
)
def test_each_way_of_counting_gives_the_same_units_and_is_offered_first(rows, counted):
    sheet = f"{HEADER} / {rows}"
    assert read(as_file(sheet)).questions[0].choices[0].name == counted
    assert check(sheet, LOTS, f"readout-counts={counted}").unit == "hours"


@pytest.mark.parametrize(
    "top",
    ["Lot,SS,168h,500h,1000h", "Humidity test,,,, / Lot,SS,168 hrs,500 hrs,1000 hrs", 'Lot,Qty,168 h,500 h,"1,000 h"'],
)
def test_the_header_is_found_however_it_is_written(top):
    check(f"{top} / A,20,0,2,1 / B,10,1,0,3", LOTS, "readout-counts=new")


def test_the_headers_may_say_what_they_count():
    header = "Lot,Tested,Fails at 168 h,Fails at 500 h,Fails at 1000 h"
    assert check(f"{header} / A,20,0,2,1 / B,10,1,0,3", LOTS, "readout-counts=new").unit == "hours"


def test_one_set_of_units_needs_only_one_row():
    check("SS,168 h,500 h,1000 h / 20,0,2,1", LOTS["A"], "readout-counts=new")


@pytest.mark.parametrize(("empty", "units"), [("not-read", "<500*2 500+*18"), ("none", "168-500*2 1000+*18")])
@pytest.mark.parametrize(("counted", "cell"), [("new", 2), ("cumulative", 2), ("surviving", 18)])
def test_an_empty_cell_is_asked_about(empty, units, counted, cell):
    other = "10,10,10" if counted == "surviving" else "0,0,0"
    sheet = f"{HEADER} / A,20,,{cell}, / B,10,{other}"
    check(sheet, {"A": units, "B": "1000+*10"}, f"readout-counts={counted} empty-readout={empty}")


def test_each_row_keeps_its_stress():
    sheet = "Temperature (C),Tested,100 h,200 h / 125,10,0,1 / 150,10,3,2"
    data = check(sheet, {"125": "100-200 200+*9", "150": "<100*3 100-200*2 200+*5"}, "readout-counts=new").data
    assert data.count[data.stress["Temperature (C)"] == 150].sum() == 10


@pytest.mark.parametrize(("counted", "cause"), [("cumulative", "work again"), ("new", "more units failed")])
def test_counts_that_cannot_be_make_their_row_unusable(counted, cause):
    reading = read(as_file(f"{HEADER} / A,20,0,2,3 / B,10,6,5,4"), {"answers": {"readout-counts": counted}})
    assert reading.questions[0].name == "unusable-rows"
    assert cause in reading.questions[0].text


def test_a_mark_that_could_be_decimal_is_asked_about():
    sheet = 'Lot,Tested,"1,000 h","2,000 h" / A,10,1,0 / B,10,0,2'
    assert answered(sheet, "decimal-mark=point readout-counts=new").data.lower.max() == 2000


def test_columns_pointed_at_must_be_headed_by_ages():
    roles = {"N": "at-risk", "First": "readout-counts", "Second": "readout-counts"}
    with pytest.raises(DataError, match="headers of the read-outs"):
        read(as_file("N,First,Second / 10,1,2 / 12,0,3"), {"roles": roles})
