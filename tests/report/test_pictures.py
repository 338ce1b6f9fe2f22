from dataclasses import replace
from xml.etree import ElementTree

import altair as alt
import pytest

from survcore.analysis import Analysis, Source
from survcore.analysis.examples import EXAMPLES
from survcore.analysis.saved import load, save
from survcore.analysis.settings.charts import ChartEdit, ChartSettings
from survcore.charts.axes import age_axis, percent_axis, row_axis
from survcore.charts.marks import Line, Points, Target
from survcore.charts.plot import plot, standalone
from survcore.report import pictures
from survcore.report.contents import report_of
from survcore.sections.catalog import PARTS
from survcore.sections.chart_edits import edited
from survcore.sections.section import Chart
from tests.analyses import claim
from tests.awkward_data import TRICKY, tricky_file

AGES, AXES = [1, 2, 3, 4], (age_axis("h", [4]), percent_axis("Reliability"))


def words_in(svg):
    return " ".join(text.strip() for text in ElementTree.fromstring(svg).itertext() if text.strip())


def paths_in(chart, kind):
    """The paths that draw one kind of mark, such as "area"."""
    groups = ElementTree.fromstring(pictures.svg(chart)).iterfind(".//{*}g")
    return [path.attrib for g in groups if f"mark-{kind} role-mark" in g.get("class", "") for path in g]


def lines(names, **look):
    return [Line(name, AGES, [0.9, 0.7, 0.5, 0.3], [0.2] * 4, [1] * 4, **look) for name in names]


@pytest.fixture(scope="module")
def fans():
    return EXAMPLES["fans"].open()


def test_a_downloaded_probability_plot_names_its_fit_sample_level_file_and_shading(fans):
    chart = PARTS["probability-plot"](fans).charts[0]
    words = words_in(pictures.captioned_svg(chart))
    assert "90%" in chart.caption
    for fact in (
        chart.title,
        "Shape",
        "Scale",
        "70 units",
        "Confidence level 90%",
        "generator-fans.csv",
        chart.caption,
    ):
        assert fact in words
    assert pictures.png(pictures.captioned_svg(chart)).startswith(b"\x89PNG")


def test_a_downloaded_chart_carries_a_doubt_that_could_change_the_decision():
    section = PARTS["probability-plot"](claim("three-percent-defective"))
    assert section.decisive_cautions[0] in words_in(pictures.captioned_svg(section.charts[0]))


def test_users_text_stays_text_in_a_picture():
    chart = PARTS["survival-curves"](Analysis(Source.open(*tricky_file()))).charts[0]
    words = words_in(pictures.captioned_svg(replace(chart, title=" ".join(TRICKY) + "\x01")))
    assert " ".join(" ".join(TRICKY).split()) in words


def test_groups_differ_by_dash_and_marker():
    chart = Chart("", plot([*lines("ABC"), *(Points(name, [1], [0.5]) for name in "ABC")], *AXES))
    assert len({path["stroke-dasharray"] for path in paths_in(chart, "line")}) == 3
    assert len({path["d"] for path in paths_in(chart, "symbol")[1:]}) == 3


def test_the_legend_shows_a_line_for_a_name_that_has_no_points():
    chart = Chart("", plot([*lines("AB"), Points("A", [1], [0.5]), Points("B", [], [])], *AXES))
    groups = ElementTree.fromstring(pictures.svg(chart)).iterfind(".//{*}g")
    symbols = [path.attrib for g in groups if "role-legend-symbol" in g.get("class", "") for path in g]
    assert [symbol["stroke-dasharray"] for symbol in symbols] == ["1,0", "9,4"]


def test_where_a_dash_has_a_meaning_lines_differ_by_markers_instead():
    chart = Chart("", plot([*lines("AB"), *lines("AB", style="dashed")], *AXES))
    assert {path.get("stroke-dasharray") for path in paths_in(chart, "line")} == {None, "6,4"}
    assert len({path["d"] for path in paths_in(chart, "symbol")[1:]}) == 2


@pytest.mark.parametrize(
    ("names", "settings", "shaded"),
    [
        ("AB", ChartSettings(), [True, True]),
        ("ABC", ChartSettings(), [True, False, False]),
        ("ABC", ChartSettings(focus="C"), [False, False, True]),
        ("ABC", ChartSettings(focus="of another file"), [True, False, False]),
        ("ABC", ChartSettings(shade_all=True), [True, True, True]),
    ],
)
def test_of_three_groups_only_the_one_in_focus_is_shaded(names, settings, shaded):
    chart = edited(Chart("", plot(lines(names), *AXES)), settings)
    alt.LayerChart.validate(standalone(chart.spec))
    assert [float(path["opacity"]) > 0 for path in paths_in(chart, "area")] == shaded
    assert ("Only the bounds of" in chart.caption) == (not all(shaded))


def test_a_requirement_is_drawn_with_its_label():
    chart = Chart("", plot([*lines("A"), Target(2, 0.9, "B10 ≥ 2 h")], *AXES))
    alt.LayerChart.validate(standalone(chart.spec))
    assert "B10 ≥ 2 h" in words_in(pictures.svg(chart))


def test_the_users_title_and_ranges_reach_the_report_and_are_saved(fans):
    chart = PARTS["probability-plot"](fans).charts[0]
    x, y = chart.spec["axes"]
    edit = ChartEdit(chart.title, "Fans, 2024", x.title, y.title, 10, 1e6, 0.0001, 0.999)
    analysis = load(save(fans.with_settings(charts=ChartSettings(edits=(edit,)))))
    lead = report_of(analysis).lead_chart
    assert lead.title == "Fans, 2024"
    assert {"10", "1,000,000", "0.01%", "99%"} <= set(words_in(pictures.svg(lead)).split())


@pytest.mark.parametrize("ends", [{"x_from": 0}, {"x_from": 9, "x_to": 9}, {"y_to": 1}, {"y_from": -2}, {"x_to": 1}])
def test_a_range_that_an_axis_cannot_show_is_passed_over(fans, ends):
    chart = PARTS["probability-plot"](fans).charts[0]
    x, y = chart.spec["axes"]
    settings = ChartSettings(edits=(ChartEdit(chart.title, "", x.title, y.title, **ends),))
    assert edited(chart, settings).spec["axes"] == (x, y)


def test_ranges_set_for_another_unit_are_not_applied():
    chart = Chart("Curve", plot(lines("A"), *AXES))
    assert edited(chart, ChartSettings(edits=(ChartEdit("Curve", "", "Age (km)", x_to=9e4),))) is chart


def test_a_download_says_why_its_chart_is_missing():
    chart = Chart("Broken", plot(lines("A"), *AXES) | {"layer": [{"mark": "no such mark"}]})
    assert "The chart could not be drawn" in words_in(pictures.captioned_svg(chart))


def test_every_named_row_keeps_its_label_on_a_slide():
    names = [f"Pump-{number}" for number in range(30)]
    chart = Chart("", plot([Points("", [2] * 30, range(0, -30, -1))], AXES[0], row_axis(names)))
    texts = ElementTree.fromstring(pictures.slide_svg(chart, 600, 300)).iterfind(".//{*}text")
    assert set(names) <= {text.text for text in texts if text.get("opacity") != "0"}
