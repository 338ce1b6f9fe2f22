"""What is asked, how it is answered, and that no row is lost in silence."""

import io
import json
import re

import pytest

import survcore as sc
from survcore import DataError
from survcore.reading import carry_over, open_workbook, read, read_workbook
from survcore.reading.mapping import changed
from tests.reading.sheets import answered, as_file, check, written

FAULTY = "Serial,Hours,Status / SN-71,10,Failed / SN-72,2O,Running / SN-73,-5,Failed / SN-74,40, / SN-75,50,Running"


@pytest.mark.parametrize(
    "case",
    [
        ("Time,Censored / 10,1 / 20,0", "10 20+", "failed-code=1-failed"),
        ("Time,Censored / 10,1 / 20,0", "10+ 20", "failed-code=1-running"),
        ("Time,Status / 10,1 / 20,0", "10 20+", "failed-code=1-failed"),
        ("Time,Status / 10,1 / 20,1", "10 20", "status-1=failed"),
        ("Time,Status / 10,1 / 20,0 / 30,2", "10 20+ <30", "status-0=suspended status-1=failed status-2=left-censored"),
        ("Time,Status / 10,Failed / 20,Running / 30,Stolen", "10 20+ 30+", "status-stolen=suspended"),
        ("Time,Status / 10,Failed / 20,Running / 30,Stolen", "10 20+", "status-stolen=leave-out"),
        ("Time,Status / 10,Failed / 20, / 30,Failed", "10 20+ 30", "status-blank=suspended"),
        ("Time,Status / 10,Seal / 20,Running / 30,Shaft", "10 20+ 30", "other-statuses=failed"),
        ("Hours,Km,Status / 10,500,Failed / 20,900,Running", "500 900+", "clock=km"),
        ("Zeit;Status / 1.234;defekt / 2.517;intakt", "1234 2517+", "decimal-mark=comma"),
        ("Zeit;Status / 1.234;defekt / 2.517;intakt", "1.234 2.517+", "decimal-mark=point"),
        ("i,h,f,K / 0,840,4,6 / 1,900,1,5 / 2,950,5,0", "840*4 900 950*5", "role-f=failed role-k=surviving"),
        (
            "Hours,Status / 1,200,Failed / 950,Running / 700,Failed / 30,Failed",
            "950+ 700 30",
            "unusable-rows=leave-out",
        ),
    ],
    ids=lambda case: case[2],
)
def test_answers_lead_to_the_data(case):
    check(*case)


def test_names_can_be_typed_in_a_terminal_and_mappings_saved():
    reading = read(as_file("Run time (h),Distance [km],Censored / 10,500,1 / 20,900,0"))
    assert [question.name for question in reading.questions] == ["clock", "failed-code"]
    for choice in (choice for question in reading.questions for choice in question.choices):
        assert re.fullmatch(r"[a-z0-9]+(-[a-z0-9]+)*", choice.name)
        assert json.loads(json.dumps(choice.mapping)) == choice.mapping
    with pytest.raises(DataError, match="run-time-h or distance-km"):
        reading.questions[0].answer("miles")


def test_a_typed_date_must_be_clear():
    question = read(as_file("Installed,Failed / 2024-01-01,2024-01-11 / 2024-01-02,")).questions[0]
    assert question.typed
    assert question.answer("31 Dec 2024")["answers"] == {"cut-off": "2024-12-31"}
    for text in ("01/02/2025", "2025", "soon"):
        with pytest.raises(DataError, match="not one clear date"):
            question.answer(text)


def test_a_failure_after_the_cut_off_is_not_counted_in_silence():
    sheet = "Installed,Failed / 2024-01-01,2024-03-11 / 2024-01-02,"
    assert "after the cut-off date" in read(as_file(sheet), {"cut_off": "2024-02-01"}).questions[0].text


def test_unusable_rows_are_named_with_their_cells_and_reasons():
    text = read(as_file(FAULTY)).questions[0].text
    assert text.startswith("3 rows cannot be used")
    assert re.search("cell B3: “2O”.*not a number.*cell B4: “-5”.*negative.*cell C5: empty.*status is missing", text)


def test_rows_left_out_are_noted_without_their_cells():
    reading = check(FAULTY, "10 50+", "unusable-rows=leave-out")
    assert sorted(note[:14] for note in reading.notes) == [f"Left out row {row}" for row in (3, 4, 5)]
    assert not re.search("SN-|2O", " ".join(reading.notes))


def test_rows_are_corrected_in_place():
    cells = [(3, "Hours", "20"), (4, "Hours", "5"), (5, "Status", "running")]
    corrections = [{"row": row, "column": column, "text": text} for row, column, text in cells]
    reading = answered(FAULTY, mapping={"corrections": corrections})
    assert written(reading.data) == ["10", "20+", "40+", "5", "50+"]
    assert reading.notes == ["3 cells corrected by hand, in rows 3 to 5."]


def test_leaving_rows_out_is_asked_again_after_a_change():
    mapping = answered(FAULTY, "unusable-rows=leave-out").mapping
    assert read(as_file(FAULTY), changed(mapping, roles={"Hours": "age"})).questions[-1].name == "unusable-rows"


FLEET = "Hours,Mode,Site,Load,Fitted / 48,Seal,A,1,2020-01-05 / 24,Shaft,A,7,2021-01-05 / 96,Running,B,9,2022-01-05"


@pytest.mark.parametrize(
    ("entries", "units"),
    [
        ({"modes": ["Seal"]}, "24+ 48 96+"),
        ({"filter": [{"column": "Site", "values": ["a"]}]}, "24 48"),
        ({"filter": [{"column": "Load", "least": 5, "most": None}]}, "24 96+"),
        ({"filter": [{"column": "Fitted", "least": None, "most": "2021-01-05"}]}, "24 48"),
        ({"unit": "days"}, "1 2 4+"),
        ({"file_unit": "days"}, "24 48 96+"),
        ({"statuses": {"Shaft": "suspended"}}, "24+ 48 96+"),
        ({"roles": {"Load": "age", "Mode": "mode"}}, "1 7 9+"),
    ],
)
def test_the_mapping_can_be_changed(entries, units):
    assert written(answered(FLEET, mapping=changed(answered(FLEET).mapping, **entries)).data) == units.split()


def test_the_grouping_column_can_be_chosen():
    reading = answered(FLEET, mapping={"group": "Site"})
    assert (reading.group_name, list(reading.data.by_group())) == ("Site", ["A", "B"])
    assert answered(FLEET, mapping={"group": ""}).data.group is None


@pytest.mark.parametrize(
    ("mapping", "cause"),
    [
        ([], "must be a dict"),
        ({"colour": 1}, "no entry 'colour'"),
        ({"header_row": -1}, "row number"),
        ({"header_row": 99}, "no rows of data"),
        ({"roles": {"Hours": "width"}}, "a role for each"),
        ({"roles": {"Miles": "age"}}, "no column “Miles”"),
        ({"roles": {"Hours": "lower"}}, "give a column the role “Interval end”"),
        ({"roles": {"Hours": "age", "Load": "age"}}, "2 columns have the role"),
        ({"group": "Maker"}, "no column “Maker”"),
        ({"layout": "nevada"}, "layout"),
        ({"unit": "km"}, "cannot be converted"),
        ({"cut_off": "31.12.2025"}, "a date such as"),
        ({"filter": [{"column": "Site", "values": ["C"]}]}, "keeps no row"),
        ({"corrections": [{"row": 1, "column": "Hours", "text": "5"}]}, "not a row of the data"),
    ],
)
def test_a_bad_mapping_is_refused_with_its_cause(mapping, cause):
    with pytest.raises(DataError, match=cause):
        read(as_file(FLEET), mapping)


def newer(mapping, sheet):
    workbook = open_workbook(as_file(sheet).getvalue(), "newer.csv")
    carried = carry_over(mapping, workbook)
    return carried and read_workbook(workbook, carried)


def test_a_newer_file_keeps_the_answers_whatever_its_dress():
    mapping = answered("Hours,Km,Censored / 10,500,1 / 20,900,0", "clock=km failed-code=1-failed").mapping
    assert written(newer(mapping, "A title / Km;Hours;Censored / 7,5;1;1 / 8;2;0").data) == ["7.5", "8+"]
    assert newer(mapping, "Hours,Km,Censored / 10,500,1 / 20,900,2").questions[0].name == "status-2"
    unmet = mapping | {"filter": [{"column": "Hours", "values": ["10"]}]}
    assert newer(unmet, "Hours,Km,Censored / 30,500,1").data.units == 1
    assert newer(mapping, "Hours,Miles,Censored / 10,500,1") is None


def test_what_was_true_only_of_the_old_rows_is_asked_again():
    corrections = [{"row": 3, "column": "Hours", "text": "20"}]
    mapping = answered(FAULTY, "unusable-rows=leave-out", {"corrections": corrections}).mapping
    assert newer(mapping, FAULTY).questions[0].text.startswith("3 rows cannot be used")
    register = "Installed,Failed / 2024-01-01,2024-01-11 / 2024-01-02,"
    assert newer(answered(register, "cut-off=2024-02-01").mapping, register).questions[0].name == "cut-off"


@pytest.mark.parametrize(("role", "units"), [("count", 172), ("nothing", 3)])
def test_an_answer_about_a_column_holds_although_it_is_no_longer_asked_about(role, units):
    content = b"Hardness,Time\n57,331.2\n64,962.3\n51,1419\n"
    assert not sc.read(io.BytesIO(content)).questions
    assert sc.read(io.BytesIO(content), {"answers": {"role-hardness": role}}).data.units == units
