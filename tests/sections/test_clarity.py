"""What a newcomer must not be left to guess: which group, which bound, and whether a verdict is final."""

from dataclasses import replace

import numpy as np
import pytest

from survcore.analysis.examples import EXAMPLES
from survcore.basics.estimate import Estimate
from survcore.charts.axes import Axis
from survcore.charts.decisions import Range, ranges
from survcore.sections import answers, fit
from survcore.sections.catalog import PARTS
from survcore.sections.phrases import by_name
from tests.sections.test_answers import STAGGERED, asking, fitting, opened, preview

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


@pytest.mark.parametrize("name", ["survival-curves", "failure-rate", "probability-plot", "actuarial-table"])
def test_many_groups_are_shaded_only_on_request_but_always_read_out(eight, name):
    chart = PARTS[name](eight).charts[0]
    assert not has_shading(chart)
    assert "hover to read them" in chart.caption
    readout = next(rows for rows in chart.spec["datasets"].values() if "start" in rows)
    assert readout["tip0"].str.contains(" to ").any()
    assert has_shading(PARTS[name](shading(eight, True)).charts[0])
    assert has_shading(PARTS[name](plants(2)).charts[0])


def test_of_many_groups_only_the_extremes_get_key_figures(eight):
    at_age = eight.with_settings(curves=replace(eight.settings.curves, age=400))
    assert [figure.label for figure in PARTS["failure-rate"](at_age).figures] == ["Plant 1", "Plant 8"]
    assert len(PARTS["survival-curves"](at_age).figures) == 2


def test_numbered_groups_are_named_in_cautions_and_legends(eight):
    assert by_name(eight, {"3": ["Odd."]}, among=8) == ["Plant 3: Odd."]
    legend = PARTS["survival-curves"](eight).charts[0].spec["layer"][0]["encoding"]["color"]["legend"]
    assert '"3": "Plant 3"' in legend["labelExpr"]
    assert PARTS["actuarial-table"](eight).tables[0].title == "Life table: Plant 1"


def test_the_verdict_names_the_worst_first(eight):
    quick = fitting(eight, distribution="exponential")
    assert (
        "Not met by Plant 8, Plant 7, Plant 6 and Plant 5."
        in PARTS["requirement"](asking(quick, required_age=170)).sentence
    )
    assert "lowest for Plant 8" in PARTS["requirement"](asking(quick, required_age=9000)).sentence


def test_the_exponential_is_no_rival_where_every_group_wears_out():
    def rivals(analysis):
        return list(preview(asking(analysis, view="choices")).charts[0].spec["layer"][0]["encoding"]["y"].values())

    assert "Exponential" not in str(rivals(plants(2, shape=1.6)))
    assert "Exponential" in str(rivals(plants(2, shape=1.1)))


def test_each_bound_is_given_its_use():
    analysis = opened(FEW, required_age=30_000)
    verdict = PARTS["requirement"](analysis)
    assert f"to promise is the one-sided lower bound: at least {verdict.figures[1].value}" in verdict.sentence
    calibrated = PARTS["calibrated-bounds"](analysis).sentence
    assert calibrated.startswith("As the range of B10, quote the calibrated 90% bounds")
    assert "one-sided bound that the requirement's verdict gives" in calibrated
    curve = PARTS["survival-curves"](analysis)
    assert "Too few have failed to read B10 without a distribution" in curve.sentence
    assert curve.figures[1].value == "too few failed"


@pytest.mark.parametrize(("upper", "slanting"), [(8, 0), (np.inf, 2), (50, 2)])
def test_an_open_end_is_an_arrowhead(upper, slanting):
    spec = ranges([Range("Weibull", Estimate(5, 2, upper), "Met")], Axis("B10", (1, 10)))
    strokes = next(spec["datasets"][one["data"]["name"]] for one in spec["layer"] if one["mark"]["type"] == "rule")
    assert (strokes["x"] != strokes["x2"]).sum() == slanting


@pytest.mark.parametrize(
    ("asked", "method"),
    [({"required_age": 100}, "mle"), ({}, "mpp"), ({"view": "forecast"}, "mpp")],
)
def test_a_first_look_gives_a_chart_and_no_verdict_until_the_answer_is_in(asked, method):
    analysis = fitting(opened(STAGGERED, **asked), method=method)
    look = preview(analysis)
    assert look.charts
    assert (look.tone, look.figures) == ("plain", ())
    assert "Met" not in str(look.charts[0].spec["layer"][0])
    assert answers.page_parts(analysis)[0](analysis).title != look.title
    assert preview(analysis) is None


def test_quick_answers_have_no_first_look():
    assert preview(opened(STAGGERED)) is None


def test_the_ranking_opens_on_its_final_sentence():
    analysis = fitting(opened(STAGGERED), view="distributions")
    assert fit.distributions_ranked.previewed(analysis).sentence == PARTS["distributions"](analysis).sentence
    assert fit.distributions_ranked.previewed(analysis) is None


def test_the_totals_credit_their_source_and_invent_no_inspections():
    assert "Source: Nelson (1969)" in PARTS["data"](EXAMPLES["fans"].open()).sentence
    counts = PARTS["data"](EXAMPLES["period-counts"].open()).sentence
    assert "11,270 failed in the period" in counts
    assert counts.endswith("Simulated data.")
