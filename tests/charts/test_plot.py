import altair as alt
import numpy as np
import pytest

from survcore.charts.axes import Axis, age_axis, percent_axis, span_of
from survcore.charts.marks import Band, Footer, Line, Points, Rule, Spans
from survcore.charts.plot import plot, standalone
from survcore.charts.thinning import COLUMNS, along_line


def test_every_kind_of_mark_makes_a_valid_chart():
    ages, heights = [1, 2, 3], [0.9, 0.5, 0.1]
    marks = [
        Line("A", ages, heights, [0.8, 0.4, 0], [1, 0.6, 0.2], step=True),
        Line("B", ages, heights, left=[0.5, 1, 2], right=[2, 3, 4], style="dashed"),
        Band("A", ages, [0.7, 0.3, 0], [1, 0.7, 0.3]),
        Points("B", ages, heights, tips={"Age": (ages, str)}),
        Spans("A", 1, 0.9, 2, 0.5, style="box"),
        Rule(x=2, label="B10"),
    ]
    footer = Footer("At risk", [0, 2], {"A": ["3", "1"], "B": ["4", "2"]})
    spec = standalone(plot(marks, age_axis("h", ages), percent_axis("Reliability"), footer=footer))
    alt.LayerChart.validate(spec)
    assert all(spec["datasets"][layer["data"]["name"]] for layer in spec["layer"])


def test_hovering_reads_out_every_group_with_its_bounds():
    marks = [
        Line("A", [0, 10, 20], [1, 0.5, 0.5], [1, 0.25, 0.25], [1, 0.75, 0.75], step=True),
        Line("B", [0, 12, 15], [1, 0.8, 0.8], step=True),
    ]
    spec = plot(marks, age_axis("h", [20]), percent_axis("Reliability"))
    readout = next(frame for frame in spec["datasets"].values() if "start" in frame).set_index("text")
    assert readout.loc["10 h", ["tip0", "tip1"]].tolist() == ["50%  (25% to 75%)", "100%"]
    assert readout.loc["18 h", "tip1"] == "–"


def test_thinning_keeps_the_first_failures_and_moves_no_step_by_a_pixel():
    place = np.sort(np.random.default_rng(0).weibull(3, 200_000)) / 2.5
    height = np.linspace(1, 0, place.size)
    kept = along_line(place, height)
    assert kept.size < 3 * COLUMNS
    assert kept[:30].tolist() == list(range(30))
    next_kept = kept[np.searchsorted(kept, np.arange(place.size))]
    assert np.max(place[next_kept] - place) <= 1 / COLUMNS


@pytest.mark.parametrize("values", [[], [0], [5], [np.nan, np.inf], [1e-9, 2e-9], [1e12, 1e12]])
@pytest.mark.parametrize("log", [False, True])
def test_an_axis_is_never_empty(values, log):
    start, stop = span = span_of(values, log=log)
    assert -np.inf < start < stop < np.inf
    assert len(Axis("Age", span, log=log).round_values(7)) >= 2
