import io
import re
import zipfile
from dataclasses import replace

import altair as alt
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from python_calamine import CalamineWorkbook

import survcore as sc
from survcore.analysis import Analysis, Source
from survcore.analysis.examples import EXAMPLES
from survcore.analysis.settings.tables import VIEWS
from survcore.charts.plot import standalone
from survcore.report import spreadsheets
from survcore.sections.tables import PARTS, life_table_shown

INF = np.inf
ODD = {
    "no failures": sc.LifeData.from_times([], [1200] * 12),
    "one unit": sc.LifeData.from_times([5]),
    "all at age 0": sc.LifeData.from_times([0, 0], [0]),
    "tiny ages": sc.LifeData.from_times([1e-9, 3e-9], [4.5e-9]),
    "billions": sc.LifeData([10, 25, 70], [10, 25, INF], count=[1, 3e9, 4e12]),
    "left-censored only": sc.LifeData([-INF, -INF], [10, 20]),
    "overlapping": sc.LifeData([0, 2, 1, 6], [3, 5, 4, INF]),
    "right-truncated": sc.LifeData([1, 2, 3], [1, 2, 3], cutoff=[3, 4, 4]),
    "risk set empties": sc.LifeData([1, 25], [1, 25], entry=[0, 20]),
    "idle group": sc.LifeData([1, 9, 0.5, 30], [1, 9, INF, 30], entry=[0, 0, 0, 20], group=["A", "A", "B", "C"]),
}


def changed(analysis, **settings):
    return analysis.with_settings(tables=replace(analysis.settings.tables, **settings))


def example(name, **settings):
    return changed(EXAMPLES[name].open(), **settings)


def of_file(text, **settings):
    return changed(Analysis(Source.open("file.csv", text.encode())), **settings)


def of_data(data, **settings):
    source = EXAMPLES["fans"].open().source
    return changed(Analysis(replace(source, reading=replace(source.reading, data=data))), **settings)


def words(section):
    cells = [cell for table in section.tables for row in table.worded().rows for cell in row]
    figures = [part for figure in section.figures for part in vars(figure).values()]
    return " | ".join([section.sentence, *figures, *section.cautions, *cells, section.method])


def drawn(chart):
    return {name for frame in chart.spec["datasets"].values() if "name" in frame for name in frame["name"]}


@pytest.mark.parametrize(
    ("name", "title", "parts"),
    [
        ("fans", "Actuarial life table", ["actuarial-table"]),
        ("register", "Period life table", ["actuarial-table", "period-table"]),
        ("period-counts", "Period life table", ["period-table"]),
        ("nevada", "Warranty table", ["warranty-table"]),
    ],
)
def test_the_page_and_the_report_suit_the_file(name, title, parts):
    analysis = example(name)
    section = life_table_shown(analysis)
    assert section.title == title
    assert [part.name for part in PARTS if part.usual and part(analysis)] == parts
    alt.LayerChart.validate(standalone(section.charts[0].spec))


@pytest.mark.parametrize(
    ("name", "kind", "reason"),
    [
        ("period-counts", "actuarial", "one cohort would give nonsense. Choose Period"),
        ("fans", "period", "This file was read as neither. Choose Actuarial"),
        ("register", "warranty", "needs a Nevada chart"),
    ],
)
def test_a_kind_that_cannot_work_says_why_and_what_can(name, kind, reason):
    section = life_table_shown(example(name, kind=kind))
    assert (section.tone, section.tables) == ("refused", ())
    assert reason in section.sentence


def test_the_fans_table_is_that_of_r():
    section = life_table_shown(example("fans", rate_unit="fit"))
    row = section.tables[0].frame().iloc[1]  # R, KMsurv::lifetab
    assert_allclose(row[["From (hours)", "Entered", "Effective at risk", "Failed"]], [1000, 68, 64.5, 3])
    assert_allclose(row[["Reliability at start", "Failure rate (FIT)"]], [0.98561151079137, 47619.047619048])
    assert row["Density (per billion hours)"] == pytest.approx(45842.395850761)
    assert section.sentence.startswith("Reliability at 9,000 hours is 72% (90% bounds")


def test_fit_needs_hours():
    assert "Failure rate (per week)" in life_table_shown(example("aml", rate_unit="fit")).tables[0].frame()


def test_the_views_draw_their_overlays_over_the_same_table():
    curve, rate = (life_table_shown(example("fans", view=view, rounded_up=True)) for view in list(VIEWS)[:2])
    assert drawn(curve.charts[0]) == {"Life table", "Kaplan-Meier", "Kaplan-Meier, ages rounded up"}
    assert drawn(rate.charts[0]) == {"Life table", "Smoothed"}
    assert rate.tables[0].frame().equals(curve.tables[0].frame())


def test_the_sentence_on_the_failure_rate_by_pencil():
    data = sc.LifeData([0.5, 1.5, 2], [0.5, 1.5, INF], count=[10, 40, 950])
    section = life_table_shown(
        of_data(data, view="failure-rate", spacing="width", width=1.0, closed="left", exposure="half")
    )
    assert "higher after 1 hour than before: 4.1 times as high" in section.sentence  # 40 / 970 over 10 / 995
    assert section.figures[0].value == "0.0254 per hour"  # 50 / 1,965


def test_one_table_a_group_on_the_same_breaks():
    data = sc.LifeData([5, 40, 12, 37], [5, 40, 12, INF], entry=[0, 0, 3, 3], group=["A", "A", "B", "B"])
    first, second = life_table_shown(of_data(data, spacing="number", number=4)).tables
    assert (first.title, second.title) == ("Life table: A", "Life table: B")
    assert first.frame()["From (hours)"].tolist() == [0, 10, 20, 30, 40]
    assert second.frame()["From (hours)"].tolist() == [3, 10, 20, 30]


@pytest.mark.parametrize("ages", [("0-1", "1-2", "2-3"), (0, 1, 2)])
def test_counts_by_interval_give_the_textbook_table(ages):
    analysis = of_file("Years,Entered,Failed,Withdrawn\n{},100,10,20\n{},70,0,10\n{},60,6,54\n".format(*ages))
    for question in analysis.reading.questions:
        analysis = analysis.with_mapping(next(each.mapping for each in question.choices if "middle" in each.label))
    table = life_table_shown(analysis).tables[0].frame()
    assert table["Effective at risk"][:3].tolist() == [90, 65, 33]


def test_a_cutting_break_is_named_on_the_page():
    section = life_table_shown(example("turbine-cracks", spacing="breaks", breaks=(186.0, 500.0), view="density"))
    assert section.tone == "refused"
    assert "The break at 500 cuts through" in section.sentence


@pytest.mark.parametrize("name", ODD)
def test_every_kind_of_data_gets_a_table_in_every_view(name):
    analysis = of_data(ODD[name], rounded_up=True)
    for view in VIEWS:
        section = life_table_shown(changed(analysis, view=view))
        assert section.tables and section.charts, section.sentence
        assert not re.search(r"\b(nan|inf)\b", words(section))


def test_no_failures_lead_with_the_lower_bound():
    sentence = life_table_shown(of_data(ODD["no failures"])).sentence
    assert sentence.endswith("reliability at 1,200 hours is at least 82.5%.")  # 0.1 ** (1 / 12), as on the curves


def test_period_counts_recover_the_simulated_mean_lives():
    tables = life_table_shown(example("period-counts")).tables
    lives = [table.frame()["Remaining life expectancy (years)"][0] for table in tables]
    assert_allclose(lives, [16 * 0.89298, 12 * 0.89298], rtol=0.01)
    assert "Units that reach age 20 go on failing at the rate seen at ages 19 to 20." in tables[0].caption


def test_two_windows_of_the_register():
    section = life_table_shown(example("register"))
    assert (section.tone, drawn(section.charts[1])) == ("bad", {"2025", "2024"})
    register = example("register").reading.register
    for table, year in zip(section.tables, (2025, 2024), strict=True):
        assert table.frame()["Failed"].sum() == (register["failed"] & (register["end"].dt.year == year)).sum()
    calm = life_table_shown(example("register", last_day="2024-12-31"))
    assert calm.sentence.startswith("No difference was shown between 2024 and 2023")


@pytest.mark.parametrize(
    ("settings", "said"),
    [
        ({"other_first_day": "2024-06-01", "other_last_day": "2025-05-31"}, "overlap"),
        ({"first_day": "2030-01-01"}, "No unit was in service in the window 2030"),
        ({"first_day": "2025-06-01", "last_day": "2026-05-31"}, "The records end on 2025-12-31"),
        ({"last_day": "2016-12-31"}, "No unit was in service in the window 2015"),
        ({"first_day": "soon"}, "cannot be read"),
    ],
)
def test_awkward_windows(settings, said):
    assert said in words(life_table_shown(example("register", **settings)))


def test_the_bad_batch_stands_out():
    section = life_table_shown(example("nevada"))
    shipments = section.tables[1].frame()
    assert shipments["Shipment"][shipments["Stands out"] == "yes"].tolist() == ["2025-05"]
    (cells,) = section.charts[0].spec["datasets"].values()
    assert (len(cells), cells["tip0"][cells["rate"].idxmax()]) == (78, "2025-05")


def test_a_nevada_charts_two_tables_agree():
    warranty, actuarial = (life_table_shown(example("nevada", kind=kind)).tables[0] for kind in (None, "actuarial"))
    assert_allclose(warranty.frame()["Reliability"], actuarial.frame()["Reliability at start"][1:])


def test_a_long_nevada_chart_is_pooled_in_the_heat_map_only():
    rows = [f"{lot},1000,{age},1" for lot in range(1, 101) for age in range(1, 102 - lot)]
    section = life_table_shown(of_file("\n".join(["Ship month,Shipped,Months in service,Returns", *rows])))
    (cells,) = section.charts[0].spec["datasets"].values()
    assert (cells["row"].nunique(), len(section.tables[0]), len(section.tables[1])) == (34, 100, 100)


@pytest.mark.parametrize("name", ["fans", "register", "nevada"])
def test_downloads_hold_real_numbers(name):
    table = life_table_shown(example(name)).tables[0]
    expected, content = table.frame().replace(INF, np.nan), spreadsheets.workbook([table])
    header, *rows = CalamineWorkbook.from_filelike(io.BytesIO(content)).get_sheet_by_index(0).to_python()
    assert header == list(expected)
    assert_allclose([[np.nan if cell == "" else cell + 0 for cell in row] for row in rows[: len(table)]], expected)
    assert re.search(r"0\.00+%", zipfile.ZipFile(io.BytesIO(content)).read("xl/styles.xml").decode())
    assert_allclose(pd.read_csv(io.BytesIO(spreadsheets.csv(table))), expected)


def test_the_survivors_of_a_period_table_are_whole_units():
    table = life_table_shown(example("period-counts")).tables[0]
    worded, header = table.worded(), "Survivors of 100,000"
    shown = [float(row[worded.headers.index(header)].replace(",", "")) for row in worded.rows]
    assert_allclose(shown, table.frame()[header], atol=0.5)
