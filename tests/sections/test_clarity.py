"""What a newcomer must not be left to guess: which group, which bound, and whether a verdict is final."""

from dataclasses import replace

import numpy as np
import pytest

from survcore.analysis.examples import EXAMPLES
from survcore.basics.estimate import Estimate
from survcore.charts.axes import Axis
from survcore.charts.decisions import Range, ranges
from survcore.sections.catalog import PARTS
from survcore.sections.chart_edits import edited
from survcore.sections.phrases import by_name, per_stretch
from tests.analyses import fitting, opened

FEW = "Hours,Status,Count\n230,F,1\n420,F,1\n990,F,1\n1500,F,1\n600,S,500\n2000,S,200\n"


def plants(groups, units=12, shape=2.0):
    """Plants 1, 2, …, each shorter-lived than the one before, with lives at evenly spread quantiles."""
    lives = (-np.log(1 - (np.arange(units) + 0.5) / units)) ** (1 / shape)
    rows = (f"{(2000 - 200 * plant) * life:.1f},F,{plant}\n" for plant in range(1, groups + 1) for life in lives)
    return opened("Hours,Status,Plant\n" + "".join(rows))


def shading(analysis, shaded):
    return fitting(analysis, shaded=shaded).with_settings(curves=replace(analysis.settings.curves, shaded=shaded))


def has_shading(chart):
    return any(layer["mark"]["type"] == "area" for layer in chart.spec["layer"])


@pytest.fixture(scope="module")
def eight():
    return plants(8)


@pytest.mark.parametrize("name", ["survival-curves", "failure-rate", "actuarial-table"])
def test_of_many_groups_one_is_shaded_and_all_are_read_out(eight, name):
    chart = PARTS[name](eight).charts[0]
    assert has_shading(chart)
    focus = "Plant 8" if name == "survival-curves" else "Plant 1"
    assert edited(chart, eight.settings.charts).caption.endswith(f"Only the bounds of {focus} are shaded.")
    readout = next(rows for rows in chart.spec["datasets"].values() if "start" in rows)
    assert readout["tip0"].str.contains(" to ").any()
    assert not has_shading(PARTS[name](shading(eight, False)).charts[0])


def test_of_many_groups_only_the_extremes_get_key_figures(eight):
    at_age = eight.with_settings(curves=replace(eight.settings.curves, age=400))
    assert [figure.label for figure in PARTS["failure-rate"](at_age).figures] == ["Plant 1", "Plant 8"]
    assert len(PARTS["survival-curves"](at_age).figures) == 2


def test_numbered_groups_are_named_in_cautions_and_legends(eight):
    assert by_name(eight, {"3": ["Odd."]}, among=8) == ["Plant 3: Odd."]
    legend = PARTS["survival-curves"](eight).charts[0].spec["layer"][0]["encoding"]["color"]["legend"]
    assert '"3": "Plant 3"' in legend["labelExpr"]
    assert PARTS["actuarial-table"](eight).tables[0].title == "Life table: Plant 1"


def test_a_curve_says_when_too_few_have_failed():
    assert PARTS["survival-curves"](opened(FEW)).figures[1].value == "too few failed"


@pytest.mark.parametrize(("upper", "slanting"), [(8, 0), (np.inf, 2), (50, 2)])
def test_an_open_end_is_an_arrowhead(upper, slanting):
    spec = ranges([Range("Weibull", Estimate(5, 2, upper), "Met")], Axis("B10", (1, 10)))
    strokes = next(spec["datasets"][one["data"]["name"]] for one in spec["layer"] if one["mark"]["type"] == "rule")
    assert (strokes["x"] != strokes["x2"]).sum() == slanting


def test_the_totals_credit_their_source_and_invent_no_inspections():
    assert "Source: Nelson (1969)" in PARTS["data"](EXAMPLES["fans"].open()).sentence
    counts = PARTS["data"](EXAMPLES["period-counts"].open()).sentence
    assert "11,270 failed in the period" in counts
    assert counts.endswith("Simulated data.")


def test_a_thousand_thousand_cycles_are_a_million():
    assert per_stretch(1000, "thousand cycles") == "per million cycles"
    assert per_stretch(1000, "km") == "per 1,000 km"


def test_the_plot_shades_the_group_that_its_headline_names(eight):
    section = PARTS["probability-plot"](fitting(eight, bounds="fisher"))
    assert "shortest for Plant 8" in section.sentence and section.charts[0].focus == "8"
