"""What the Probability plot page says and draws. Its numbers are tested in tests/results."""

import re
from dataclasses import replace

import numpy as np
import pytest

from survcore.analysis import Analysis
from survcore.analysis.presets import preset_in_force, with_preset
from survcore.analysis.saved import load, save
from survcore.parametric import HEURISTICS, fit
from survcore.report.formats import FORMATS
from survcore.sections import fit as sections
from survcore.sections.fit import probability_plot
from survcore.ui.controls.fit import heuristic_options
from tests import stress_files
from tests.analyses import TWENTY, fitting
from tests.fit_files import FIVE, bathtub, only_fit, opened, watched, weibull_lives
from tests.report.test_script import as_shown, key_figures, run  # noqa: F401

WARRANTY = "Hours,Status,Count\n100,F,2\n125,F,3\n175,F,5\n200,S,1500\n"
BILLION = "Hours,Status,Count\n" + "".join(f"{age},F,{age**3}\n{age},S,100000000\n" for age in range(10, 110, 10))
ONE_UNFAILED = "Hours,Status,Plant\n" + "".join(f"{age},Failed,1\n{3 * age},Running,2\n" for age in (10, 20, 35, 50))
DEAD_ON_ARRIVAL = watched(np.append([0], weibull_lives(250, 2, 100)))
ALIKE = watched(np.repeat([17, 41, 66, 90, 152], 2) + [0, 1] * 5, Plant=list("AB") * 5)
QUICK = {"bounds": "likelihood-ratio"}


def table(section, title):
    return next(one for one in section.tables if one.title == title).frame()


def drawn(section, **mark):
    spec = section.charts[0].spec
    layer = next(layer for layer in spec["layer"] if mark.items() <= layer["mark"].items())
    return spec["datasets"][layer["data"]["name"]]


def test_the_page_opens_on_the_published_fit():
    """Generator fans: R's survreg gives shape 1.058446 and scale 26,296.85."""
    section = probability_plot(opened("fans", **QUICK))
    assert [figure.value for figure in section.figures] == ["3,140 hours", "1.06", "26,300 hours"]
    assert table(section, "Parameters and mean life")["Estimate"][:2].tolist() == pytest.approx([1.058446, 26296.85])
    assert section.sentence.startswith("10% fail by 3,140 hours (90% bounds ")
    assert section.sentence.endswith("The data do not show whether the failure rate rises or falls with age.")
    assert not section.cautions


@pytest.mark.parametrize(
    ("source", "settings", "words"),
    [
        ("device-g", {}, "Surge is early failure and Wearout is wear-out."),
        ("three-percent-defective", {}, "But the data suggest a defective share, and then B10 is never reached."),
        ("three-percent-defective", {"model": "defective"}, "About 3% are defective, and nine in ten of those"),
        (bathtub(), {"model": "competing"}, "and then rises: a bathtub."),
        ("survivors-at-1-hour", QUICK, "1 hour looks like a stand-in for an unknown age"),
        (ALIKE, QUICK, "No difference between the groups was shown. Together, 10% fail by"),
        ("aml", QUICK, "For Nonmaintained, B10 is 6 weeks"),
        (TWENTY, {"model": "weibayes"}, "B10 is at least 957 hours"),
    ],
    ids=["modes", "suggested", "defective", "bathtub", "stand-in", "alike", "groups", "weibayes"],
)
def test_a_headline_says_what_the_fit_means_in_two_sentences(source, settings, words):
    sentence = probability_plot(opened(source, **settings)).sentence
    assert words in sentence
    assert len(re.findall(r"\.(?: |$)", sentence)) == 2


def test_no_b_life_is_given_over_several_stress_levels():
    section = probability_plot(fitting(stress_files.opened(stress_files.ovens(jitter=3)), **QUICK))
    assert (re.findall(r"\d{3}", section.sentence), list(section.figures)) == ([], [])
    assert [action.page for action in section.actions] == ["stress"]


def test_a_point_gives_its_age_rank_and_source_row():
    section = probability_plot(opened("Hours,Status\n50,Failed\n20,Running\n10,Failed\n", **QUICK))
    tips = drawn(section, filled=True).filter(like="tip").to_numpy().tolist()
    assert tips == [["10 hours", "20.6%", "1", "4"], ["50 hours", "64.7%", "2.5", "2"]]
    assert table(section, "The points")["Source row"].tolist() == [4, 2]


@pytest.mark.parametrize(("method", "moves"), [("mle", False), ("mpp", True)])
def test_the_heuristic_moves_the_points_and_only_some_lines(method, moves):
    usual = opened(FIVE, method=method)
    one, other = (probability_plot.previewed(each) for each in (usual, fitting(usual, heuristic="mean")))
    assert -np.expm1(-np.exp(drawn(other, filled=True)["y"])).to_numpy() == pytest.approx(np.arange(1, 6) / 6)
    assert (one.figures[1].value != other.figures[1].value) == moves
    assert ("moves only the points" in sections.heuristics_compared(usual).sentence) != moves


def test_the_picker_has_every_heuristic_with_aliases_marked():
    options = heuristic_options()
    assert list(options) == list(HEURISTICS)
    labels = [options[name].label for name in ("benard", "median", "turnbull")]
    assert labels == ["Rank · Benard", "↳ Median rank = Benard", "Estimator · Turnbull"]


def test_a_choice_that_the_data_cannot_take_says_why():
    section = probability_plot(
        opened("From,To\n0,5\n5,9\n5,9\n9,\n", heuristic="blom", bounds="calibrated", distribution="gamma")
    )
    assert {"other-heuristic", "other-bounds"} <= {caution.code for caution in section.cautions}


def test_the_first_chart_waits_for_neither_the_bounds_nor_the_check_of_the_model(monkeypatch):
    analysis = opened(FIVE)
    with monkeypatch.context() as patch:
        patch.delattr("survcore.results.model_check.suggest_model")
        patch.delattr("survcore.parametric.LocationScaleFit._interval")
        assert probability_plot.previewed(analysis).charts
    shading = drawn(probability_plot(analysis), orient="horizontal")
    at_b10 = shading[np.isclose(shading["y"], np.log(-np.log(0.9)))]
    assert at_b10[["x", "x2"]].to_numpy()[0] == pytest.approx(
        fit(analysis.data).quantile_interval(0.1, 0.9, "calibrated")
    )
    assert probability_plot.previewed(fitting(analysis, heuristic="hazen")) is None
    assert probability_plot.previewed(analysis.with_settings(b_life=0.2)).charts


def test_the_paper_shows_the_whole_its_parts_and_the_requirement():
    analysis = opened("device-g")
    analysis = analysis.with_settings(answers=replace(analysis.settings.answers, required_age=12))
    spec, whole = probability_plot(analysis).charts[0].spec, only_fit(analysis)
    rows = [rows for rows in spec["datasets"].values() if {"x", "y", "name"} <= set(rows)]
    for name, lives in {"All units": whole, **whole.components}.items():
        lines = [each[each["name"] == name] for each in rows if (each["name"] == name).sum() > 30]
        assert any(np.allclose(np.exp(line["y"]), lives.cumulative_hazard(line["x"]), rtol=1e-3) for line in lines)
    target = [12, np.log(-np.log(0.9))]
    assert any(
        np.isclose(each[["x", "y"]], target).all(axis=1).any()
        for each in spec["datasets"].values()
        if "y" in each and "x" in each
    )


def test_one_sided_bounds_have_one_end():
    analysis = opened("fans", sides="lower", **QUICK)
    lives = table(probability_plot(analysis), "B-lives").set_index("Life")
    assert "Upper" not in lives
    assert lives["Lower"]["B10"] == pytest.approx(fit(analysis.data).quantile_interval(0.1, 0.8)[0])


def test_the_methods_table_gives_a_reason_in_place_of_a_fit():
    methods = table(sections.methods_compared(opened("fans")), "What each method gives").set_index("Method")
    assert methods["Shape β"].isna().tolist() == [False, False, False, True, False]
    assert (methods["Why not"] != "").tolist() == methods["Shape β"].isna().tolist()
    assert methods["Log-likelihood"].idxmax() == "Maximum likelihood"


def test_the_ranking_says_whether_a_distribution_or_a_model_wins():
    close = sections.distributions_ranked(opened("fans"))
    assert re.search("cannot tell it from .* B10 runs from", close.sentence)
    clear = sections.distributions_ranked(opened(watched(np.exp(np.random.default_rng(1).normal(5, 1.5, 3000)))))
    assert clear.sentence.startswith("Lognormal fits clearly best")
    models = sections.distributions_ranked(opened("three-percent-defective"))
    assert table(models, "The models")["Model"][0] == "Only some can fail"
    assert models.actions[0].changes["fit.model"] == "defective"


def test_the_fitted_failure_rate_has_the_bounds_of_the_exponential_rate():
    analysis = opened("fans", distribution="exponential", **QUICK)
    rates = table(sections.fitted_curves(analysis), "The curves by age").iloc[2, -3:].to_numpy() / 1000
    fitted = fit(analysis.data, "exponential")
    assert rates == pytest.approx([12 / 344_440, *fitted.parameter_interval("rate", 0.9)], rel=1e-6)


def test_groups_are_tested_and_one_without_a_fit_is_named():
    assert sections.fit_comparison(opened("fans")) is None
    analysis = opened(ONE_UNFAILED, **QUICK)
    assert probability_plot(analysis).cautions[0].startswith("Plant 2: No unit has failed")
    assert sections.fit_comparison(analysis).sentence.startswith("The fits differ")


def test_another_tools_numbers_are_explained_or_said_not_to_be():
    analysis = opened(WARRANTY, other_first="3.20")
    assert sections.explanation(analysis) is None
    matched = sections.explanation(fitting(analysis, other_second="814")).sentence
    assert "by rank regression on X, exact median ranks, highest rank of ties." in matched
    assert sections.explanation(fitting(analysis, other_second="5555")).sentence.startswith("No recipe or slip")
    assert sections.explanation(fitting(analysis, other_second="eta")).tone == "refused"


def test_pooling_the_groups_is_recognised():
    """R's survreg on all the capacitors: shape 1.83658, scale 1,032.867."""
    section = sections.explanation(
        fitting(stress_files.capacitors_by_voltage(), other_first="1.8366", other_second="1032.9")
    )
    assert "by maximum likelihood, with the groups taken together." in section.sentence


def test_a_preset_holds_until_a_setting_departs_from_it():
    analysis = opened("fans")
    settings = with_preset(analysis.settings, "minitab")
    section = probability_plot(Analysis(analysis.source, settings))
    assert section.figures[1].value == "1.0584"
    assert "95% two-sided Fisher-matrix bounds" in section.method
    assert preset_in_force(replace(settings, level=0.9)) is None
    assert with_preset(settings, None) == analysis.settings


@pytest.mark.parametrize(
    ("source", "settings"),
    [
        ("device-g", {}),
        ("three-percent-defective", {"model": "defective"}),
        ("found-at-inspections", {"rounding": "inspections", **QUICK}),
        ("found-at-inspections", {"rounding": "nearest", **QUICK}),
        (DEAD_ON_ARRIVAL, {}),
    ],
    ids=["by mode", "defective", "inspections", "nearest", "dead on arrival"],
)
def test_the_script_and_the_saved_analysis_carry_the_model(run, source, settings):  # noqa: F811
    analysis = opened(source, **settings)
    analysis = analysis.with_settings(report=replace(analysis.settings.report, sections=("probability-plot",)))
    assert key_figures(analysis, "probability-plot") <= as_shown(run(analysis))
    assert only_fit(load(save(analysis))).params == only_fit(analysis).params
    assert only_fit(analysis).label.split()[-1] in FORMATS["txt"].write(analysis).decode()


@pytest.mark.parametrize(
    ("source", "settings"),
    [
        ("aml", {"distribution": "gamma", "sides": "upper"}),
        ("turbine-cracks", {"offset": True, "bounds": "fisher"}),
        (
            "late-entry",
            {"distribution": "gumbel-min", "ages": (0.0, 1e9), "compared": ("modal", "kaplan-meier"), **QUICK},
        ),
        (BILLION, {"distribution": "lognormal"}),
        (TWENTY, {"model": "weibayes"}),
        (ONE_UNFAILED, {"distribution": "exponential", "heuristic": "ecdf"}),
        (DEAD_ON_ARRIVAL, {}),
        ("three-percent-defective", {"model": "defective", "sides": "lower"}),
    ],
    ids=["groups", "inspections", "late entry", "a billion", "no failures", "one unfailed", "dead", "defective"],
)
def test_every_part_reads_cleanly(source, settings):
    analysis = opened(source, **settings)
    shown = list(filter(None, (part(analysis) for part in sections.PARTS)))
    assert shown[0].charts
    for section in shown:
        cells = [cell for one in section.tables for row in one.worded(0, 50).rows for cell in row]
        text = " ".join([section.sentence, section.method, *section.cautions, *map(str, section.figures), *cells])
        assert not re.search(r"\b(nan|inf|None)\b", text), section.title
