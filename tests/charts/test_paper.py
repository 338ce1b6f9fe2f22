import altair as alt
import numpy as np
import pytest

from survcore.charts.paper import Series, paper_plot
from survcore.charts.plot import standalone
from survcore.charts.ruling import age_ticks, probability_axis
from survcore.parametric import DISTRIBUTIONS, Paper, model

FRACTIONS = np.array([0.03, 0.2, 0.5, 0.8])


def drawn(spec, **mark):
    layer = next(layer for layer in spec["layer"] if mark.items() <= layer["mark"].items())
    return spec["datasets"][layer["data"]["name"]]


@pytest.mark.parametrize("name", DISTRIBUTIONS)
def test_a_distribution_is_straight_on_its_own_paper_and_runs_through_its_quantiles(name):
    entry = DISTRIBUTIONS[name]
    lives = model(name, dict(zip(entry.params, (3.0, 0.7), strict=False)) | ({"offset": 40} if entry.positive else {}))
    series = Series("A", lives.start, lives.quantile(FRACTIONS), FRACTIONS, model=lives)
    spec = paper_plot(lives.paper, [series], "h", 0.1)
    line, dots = drawn(spec, type="line").query("y != 0"), drawn(spec, filled=True)
    slope, height = np.polyfit(lives.paper.x(dots["x"]), dots["y"], 1)
    assert line["y"].to_numpy() == pytest.approx(slope * lives.paper.x(line["x"]) + height, abs=1e-6)
    title = spec["layer"][0]["encoding"]["x"]["axis"]["title"]
    assert title == ("Age less offset (h)" if entry.positive else "Age (h)")


@pytest.mark.parametrize("name", DISTRIBUTIONS)
@pytest.mark.parametrize("span", [(0.01, 0.99), (1e-9, 1e-4)])
def test_each_label_is_the_percentage_at_its_height(name, span):
    paper = Paper(DISTRIBUTIONS[name], 0.6 if name == "gamma" else 1)
    axis = probability_axis(paper, tuple(paper.y(span)))
    labels = {height: label for height, label in axis.ticks.items() if label}
    assert 4 <= len(labels) < len(axis.ticks)
    assert all(axis.text(height) == label for height, label in labels.items())
    assert ("63.2%" in labels.values()) == (name == "weibull" and span[1] > 0.7)


def test_a_short_logarithmic_axis_has_round_ages():
    labels = [label for label in age_ticks((6100, 31000)).values() if label]
    assert labels == ["7,000", "10,000", "15,000", "20,000", "25,000", "30,000"]


def test_a_million_suspensions_are_thinned_and_points_off_the_paper_left_out():
    lives = model("weibull", {"shape": 2, "scale": 100})
    ages, fractions, suspended = np.array([30.0, 90, 200]), np.array([0, 0.5, 1]), np.linspace(20, 200, 10**6)
    series = Series("A", 0, ages, fractions, model=lives, suspended=suspended, marked="32 h")
    spec = paper_plot(lives.paper, [series], "h", 0.1)
    assert drawn(spec, filled=True)["x"].tolist() == [90]
    assert 100 < len(drawn(spec, shape="M0,-1V1")) <= 240
    assert drawn(spec, shape="diamond")["x"].tolist() == pytest.approx([100 * np.sqrt(-np.log(0.9))])
    alt.LayerChart.validate(standalone(spec))
