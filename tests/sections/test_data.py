import pytest

from survcore.analysis import Analysis, Source
from survcore.analysis.examples import EXAMPLES
from survcore.charts.events import MAX_LINES, drawn_rows
from survcore.life_data import LifeData
from survcore.sections.curves import survival_curves
from survcore.sections.data import consequence, how_read, overview

SHEET = b"Lab export\nSerial,Hours,Status,Lot\nSN-71,10,F,a\nSN-72,20,S,a\nSN-73,x,F,b\nSN-74,40,F,b\nSN-75,70,S,b\n"
LEFT_OUT = {"answers": {"unusable-rows": "leave-out"}}


@pytest.mark.parametrize("example", EXAMPLES.values(), ids=EXAMPLES)
def test_each_example_reads_with_no_question_and_has_its_totals(example):
    analysis = example.open()
    figures = {figure.label: figure.value for figure in overview(analysis).figures}
    history = analysis.reading.history
    assert figures["Failures"] == f"{history.total_repairs if history else analysis.data.failed:,}"
    assert [chart.private for chart in overview(analysis).charts] == ([] if history else [True])


def test_totals_by_group():
    table = overview(Analysis(Source.open("lab.csv", SHEET, LEFT_OUT))).tables[0]
    assert table.worded().rows == [["a", "2", "1", "1", "20"], ["b", "2", "1", "1", "70"]]


def test_how_it_was_read_holds_no_source_rows():
    section = how_read(Analysis(Source.open("lab.csv", SHEET, LEFT_OUT)))
    assert [table.worded().rows for table in section.tables] == [
        [["Hours", "Age"], ["Status", "Status"], ["Lot", "Group"]],
        [["F", "Failed"], ["S", "Still running"]],
    ]
    assert section.cautions == ["Skipped row 1, above the header.", "Left out row 5, for “Hours”: it is not a number."]


def test_a_choice_with_no_fit_gives_its_totals():
    source = Source.open("coded.csv", b"Hours,Censored\n10,1\n20,1\n")
    choices = {choice.name: choice for choice in source.reading.questions[0].choices}
    assert consequence(source, choices["suspended"]) == "0 failures among 2 units"


def test_the_event_plot_of_a_large_fleet_keeps_its_few_failures():
    drawn = drawn_rows({"All": LifeData.from_times([5, 7], range(1, 50_000))})["All"]
    assert (len(drawn), drawn.failures, drawn.age.max()) == (MAX_LINES, 2, 49_999)


def test_readings_over_time_that_are_pointed_at_as_ages_keep_a_decisive_caution():
    rows = "".join(f"{step / 10},{step * 0.031:.3f},{step * 0.047:.3f},{step * 0.022:.3f}\n" for step in range(1, 10))
    sheet = f"time,unit1,unit2,unit3\n{rows}".encode()
    analysis = Analysis(Source.open("cracks.csv", sheet, {"roles": {"time": "age"}}))
    for part in (overview, survival_curves):
        (caution,) = part(analysis).decisive_cautions
        assert caution.code == "no-lives" and "in your spreadsheet" in caution


def test_lives_under_headers_that_say_nothing_are_pointed_at_without_that_caution():
    sheet = b"P,Q,R,S\n7.1,410,3.3,12\n2.4,930,8.1,19\n9.9,520,1.7,11\n4.2,700,6.4,17\n5.5,150,2.9,14\n"
    assert not overview(Analysis(Source.open("rig.csv", sheet, {"roles": {"Q": "age"}}))).decisive_cautions
