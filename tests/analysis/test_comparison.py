"""Files and sheets compared as groups."""

import json
import runpy

import numpy as np
import pandas as pd
import pytest

import survcore as sc
from survcore.analysis import Analysis, Source
from survcore.analysis.comparison import with_file_added, with_label, with_sheets_as_groups, without_file
from survcore.analysis.examples import EXAMPLES
from survcore.analysis.saved import load, save
from survcore.analysis.settings.report import ReportSettings
from survcore.reading.mapping import changed
from survcore.report.script import script
from tests.reading.sheets import as_file, as_workbook, written

BEFORE = "Hours,Status / 24,Failed / 48,Failed / 96,Running"


def file(name, sheet):
    return Source.open(name, as_file(sheet).read())


def compared(after, before=BEFORE):
    return Analysis(with_file_added(file("before.csv", before), file("after.csv", after)))


def groups(analysis):
    return {name: " ".join(written(data)) for name, data in analysis.all_groups.items()}


def answer(analysis, choice):
    return analysis.with_mapping(analysis.reading.questions[0].answer(choice))


def test_each_file_is_a_group_in_the_first_files_unit():
    analysis = compared("Days,Status / 3,Failed / 5,Running")
    assert groups(analysis) == {"before": "24 48 96+", "after": "120+ 72"}
    assert analysis.unit == "hours"
    assert "after: Its ages were converted from days to hours." in analysis.reading.notes
    assert list(analysis.reading.to_frame()["row"]) == [2, 3, 4, 2, 3]


def test_the_unit_to_show_is_chosen_for_all_but_a_files_own_unit_for_that_file_alone():
    analysis = compared("Days,Status / 3,Failed / 5,Running")
    in_days = analysis.with_mapping(changed(analysis.reading.mapping, unit="days"))
    assert (in_days.unit, groups(in_days)) == ("days", {"before": "1 2 4+", "after": "3 5+"})
    corrected = analysis.with_mapping(changed(analysis.reading.mapping, file_unit="weeks"))
    assert (corrected.unit, groups(corrected)) == ("hours", {"before": "24 48 96+", "after": "504 840+"})


@pytest.mark.parametrize(
    ("header", "choice", "units"),
    [("Age", "same", "3 5+"), ("Age", "days", "120+ 72"), ("Cycles", "1/4", "0.75 1.25+"), ("km", "same", "3 5+")],
)
def test_a_unit_that_does_not_convert_is_asked_about(header, choice, units):
    analysis = compared(f"{header},Status / 3,Failed / 5,Running")
    assert analysis.reading.data is None
    assert groups(load(save(answer(analysis, choice)))) == {"before": "24 48 96+", "after": units}


def test_the_first_file_is_asked_about_if_it_is_the_one_without_a_unit():
    analysis = answer(compared(BEFORE, before="Age,Status / 3,Failed / 5,Running"), "days")
    assert groups(analysis) == {"before": "120+ 72", "after": "24 48 96+"}


def test_the_library_refuses_units_that_do_not_convert_until_it_is_given_a_factor():
    readings = {"A": sc.read(as_file(BEFORE)), "B": sc.read(as_file("km,Status / 60,Failed / 120,Running"))}
    with pytest.raises(sc.DataError, match="“B” is in km"):
        sc.combine_readings(readings)
    assert written(sc.combine_readings(readings, {"B": 1 / 60}).data.by_group()["B"]) == ["1", "2+"]


def test_an_answer_is_given_once_for_files_with_the_same_columns():
    first = answer(Analysis(file("a.csv", "Hours,Censored / 1,1 / 2,0 / 3,1")), "1-failed").source
    both = Analysis(with_file_added(first, file("a.csv", "Hours,Censored / 4,0 / 5,1")))
    assert groups(both) == {"a": "1 2+ 3", "a (2)": "4+ 5"}
    assert [each.name for each in both.source.files] == ["a.csv", "a (2).csv"]


def test_a_filter_on_one_file_drops_no_row_of_another():
    first = file("a.csv", BEFORE)
    first = first.with_mapping(changed(first.reading.mapping, filter=[{"column": "Hours", "least": 30, "most": None}]))
    assert groups(Analysis(with_file_added(first, file("b.csv", BEFORE)))) == {"a": "48 96+", "b": "24 48 96+"}


def test_groups_modes_counts_intervals_and_entry_ages_are_kept():
    analysis = compared(
        "Entry age (days),From (days),To (days),Count / 1,2,3,4 / 0,5,,2",
        before="Hours,Failure mode,Supplier / 24,Seal,A / 48,Shaft,B / 96,Running,A / 72,Seal,B",
    )
    assert groups(analysis) == {"after": "120+*2 24>48-72*4", "before · A": "24 96+", "before · B": "48 72"}
    assert list(analysis.data.mode[:2]) == ["Seal", "Shaft"]


def test_each_sheet_is_a_group_and_the_workbook_is_saved_once():
    rows = [["Hours", "Censored"], [1, 1], [2, 0], [3, 1]]
    book = as_workbook(About=[["Read me"], ["Two lots."]], Old=rows, New=[rows[0], [7, 0], [8, 1]])
    analysis = answer(Analysis(with_sheets_as_groups(Source.open("lots.xlsx", book))), "1-failed")
    assert groups(analysis) == groups(load(save(analysis))) == {"Old": "1 2+ 3", "New": "7+ 8"}
    assert analysis.reading.group_name == "Sheet"
    assert "sheet" not in [note.code for note in analysis.reading.notes]
    assert "content" not in json.loads(save(analysis))["others"][0]["file"]


def test_a_file_is_renamed_or_removed():
    source = compared(BEFORE).source
    assert set(Analysis(with_label(source, 0, " Old  design ")).all_groups) == {"Old design", "after"}
    with pytest.raises(sc.DataError, match="name of its own"):
        with_label(source, 0, "after")
    alone = without_file(source, 0)
    assert (alone.name, alone.compared, alone.reading.data.group) == ("after.csv", (), None)


@pytest.mark.parametrize(
    ("example", "table"), [("register", "register"), ("nevada", "shipments"), ("period-counts", "period_counts")]
)
def test_what_a_layout_keeps_beside_the_data_is_joined_under_the_same_groups(example, table):
    one = EXAMPLES[example].open().source
    both = Analysis(with_file_added(one, one, as_it_is=True))
    joined = getattr(both.reading, table)
    assert len(joined) == 2 * len(getattr(one.reading, table))
    assert set(joined["group"]) == set(both.all_groups)
    assert np.array_equal(both.data.lower, np.tile(one.reading.data.lower, 2))


def test_counts_of_one_period_are_not_mixed_with_lives():
    with pytest.raises(sc.DataError, match="cannot be compared"):
        with_file_added(file("a.csv", BEFORE), EXAMPLES["period-counts"].open().source)


def test_the_script_reads_every_file(tmp_path, monkeypatch):
    analysis = answer(compared("Cycles,Status / 30,Failed / 70,Failed / 90,Failed / 99,Running"), "2")
    analysis = analysis.with_settings(report=ReportSettings(sections=("survival-curves",)))
    for each in analysis.source.files:
        (tmp_path / each.name).write_bytes(each.content)
    (tmp_path / "figures.py").write_bytes(script(analysis))
    monkeypatch.setattr("sys.argv", ["figures.py"])
    with pd.option_context("display.max_rows", 60, "display.max_columns", 0, "display.width", 80):
        groups = runpy.run_path(str(tmp_path / "figures.py"))["groups"]
    ages = {name: data.lower.tolist() for name, data in groups.items()}
    assert ages == {"before": [24, 48, 96], "after": [60, 140, 180, 198]}


LOG = "Machine,Repair at ({}),Event / P1,{},Failure / P1,{},Failure / P1,{},End / P2,{},Failure / P2,{},End"
LOG_ROLES = {"Machine": "system", "Event": "status"}


def log(name, unit, *ages):
    mapping = {
        "roles": LOG_ROLES | {f"Repair at ({unit})": "repair-age"},
        "statuses": {"Failure": "failed", "End": "suspended"},
    }
    return Source.open(name, as_file(LOG.format(unit, *ages)).read(), mapping)


def test_logs_are_compared_with_like_named_systems_kept_apart():
    both = Analysis(with_file_added(log("a.csv", "hours", 10, 30, 50, 20, 60), log("b.csv", "days", 1, 2, 3, 4, 5)))
    history = both.reading.history
    assert list(history.names) == ["a · P1", "a · P2", "b · P1", "b · P2"]
    assert (list(history.end), list(history.age)) == ([50, 60, 72, 120], [10, 30, 20, 24, 48, 96])
    assert {name: each.total_repairs for name, each in history.by_group().items()} == {"a": 3, "b": 3}
    assert set(both.all_groups) == {"a", "b"}


def test_a_dated_log_keeps_its_dates_downtimes_and_planned_stops_when_compared():
    one = EXAMPLES["plant-log"].open().source
    both, alone = with_file_added(one, one, as_it_is=True).reading, one.reading
    assert np.array_equal(both.log.origin, np.tile(alone.log.origin, 2))
    assert np.array_equal(both.history.downtime, np.tile(alone.history.downtime, 2), equal_nan=True)
    assert set(both.log.planned.names) <= set(both.history.names)
    assert both.log.planned.total_repairs == 2 * alone.log.planned.total_repairs


def test_totals_are_compared_in_one_unit_and_only_with_totals():
    def totals(name, unit):
        mapping = {"roles": {"Asset": "system", unit: "exposure", "Failures": "failed"}}
        return Source.open(name, as_file(f"Asset,{unit},Failures / A,10,1 / B,20,4").read(), mapping)

    joined = with_file_added(totals("a.csv", "Hours"), totals("b.csv", "Days")).reading.to_frame()
    assert (list(joined["exposure"]), list(joined["group"])) == ([10, 20, 240, 480], ["a", "a", "b", "b"])
    with pytest.raises(sc.DataError, match="“a” holds totals"):
        with_file_added(totals("a.csv", "Hours"), file("b.csv", BEFORE))


def test_the_failure_modes_that_count_are_chosen_for_all_the_files():
    sheet = "Hours,Failure mode / 10,Seal / 20,Shaft / 30,Running"
    analysis = compared(sheet, before=sheet)
    seals = analysis.with_mapping(changed(analysis.reading.mapping, modes=["Seal"]))
    assert groups(seals) == {"before": "10 20+ 30+", "after": "10 20+ 30+"}


def test_a_sheet_that_cannot_be_read_is_asked_about_and_can_be_removed():
    rows = [["Hours", "Status"], [1, "Failed"], [2, "Running"]]
    book = as_workbook(A=rows, B=[rows[0], [-1, "Failed"], [-2, "Failed"]], C=rows)
    source = with_sheets_as_groups(Source.open("lots.xlsx", book))
    assert (source.in_focus.label, source.reading.questions[0].name) == ("B", "by-hand")
    assert groups(Analysis(without_file(source, source.focus))) == {"A": "1 2+", "C": "1 2+"}


def test_the_files_keep_the_order_in_which_they_were_added():
    analysis = compared("Hours,Status / 72,Failed / 120,Running")
    assert list(analysis.groups) == list(analysis.data.given(10).by_group()) == ["before", "after"]
    assert list(load(save(analysis)).groups) == ["before", "after"]
