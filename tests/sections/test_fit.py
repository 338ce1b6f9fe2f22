import re
from dataclasses import replace

import numpy as np
import pytest

from survcore.analysis import Analysis, Source
from survcore.analysis.examples import EXAMPLES
from survcore.analysis.presets import preset_in_force, with_preset
from survcore.parametric import HEURISTICS, fit
from survcore.results.fit_bounds import bounded
from survcore.results.fits import weibayes_would_help
from survcore.sections import fit as sections
from survcore.ui.controls.fit import heuristic_options

WARRANTY = "Hours,Status,Count\n100,F,2\n125,F,3\n175,F,5\n200,S,1500\n"
UNFAILED = "Hours,Status\n" + "1000,Running\n" * 20
FIVE = "Hours,Status\n" + "".join(f"{age},Failed\n" for age in (17, 41, 66, 90, 152))
BILLION = "Hours,Status,Count\n" + "".join(f"{age},F,{age**3}\n{age},S,100000000\n" for age in range(10, 110, 10))
ONE_UNFAILED = "Hours,Status,Plant\n" + "".join(f"{age},Failed,1\n{3 * age},Running,2\n" for age in (10, 20, 35, 50))


def opened(source, **settings):
    if source in EXAMPLES:
        return changed(EXAMPLES[source].open(), **settings)
    return changed(Analysis(Source.open("data.csv", source.encode())), **settings)


def changed(analysis, **settings):
    return analysis.with_settings(fit=replace(analysis.settings.fit, **settings))


def table(section, title):
    return next(one for one in section.tables if one.title == title).frame()


def drawn(section, **mark):
    spec = section.charts[0].spec
    layer = next(layer for layer in spec["layer"] if mark.items() <= layer["mark"].items())
    return spec["datasets"][layer["data"]["name"]]


def test_the_page_opens_on_the_published_fit():
    """Generator fans: R's survreg gives shape 1.058446 and scale 26,296.85."""
    section = sections.probability_plot(opened("fans"))
    assert [figure.value for figure in section.figures] == ["3,137 hours", "1.0584", "26,297 hours"]
    assert section.sentence.startswith("10% fail by 3,137 hours (90% bounds ")
    assert section.sentence.endswith("The data do not show whether the failure rate rises or falls with age.")
    assert not section.cautions


def test_a_point_gives_its_age_rank_and_source_row():
    section = sections.probability_plot(opened("Hours,Status\n50,Failed\n20,Running\n10,Failed\n"))
    tips = drawn(section, filled=True).filter(like="tip").to_numpy().tolist()
    assert tips == [["10 hours", "20.6%", "1", "4"], ["50 hours", "64.7%", "2.5", "2"]]
    assert table(section, "The points")["Source row"].tolist() == [4, 2]


@pytest.mark.parametrize(("method", "moves"), [("mle", False), ("mpp", True)])
def test_the_heuristic_moves_the_points_and_only_some_lines(method, moves):
    usual = opened(FIVE, method=method)
    both = usual, changed(usual, heuristic="mean")
    one, other = (sections.probability_plot.previewed(each) or sections.probability_plot(each) for each in both)
    assert -np.expm1(-np.exp(drawn(other, filled=True)["y"])).to_numpy() == pytest.approx(np.arange(1, 6) / 6)
    assert (one.figures[1].value != other.figures[1].value) == moves
    assert ("does not depend on the heuristic" in sections.heuristics_compared(usual).sentence) != moves


def test_the_picker_has_every_heuristic_with_aliases_marked():
    options = heuristic_options()
    assert list(options) == list(HEURISTICS)
    labels = [options[name].label for name in ("benard", "median", "turnbull")]
    assert labels == ["Rank · Benard", "↳ Median rank = Benard", "Estimator · Turnbull"]


def test_a_choice_that_the_data_cannot_take_says_why():
    section = sections.probability_plot(opened("turbine-cracks", heuristic="blom", bounds="calibrated"))
    assert "The points are Turnbull's. Blom positions need every failure's age" in " ".join(section.cautions)
    assert "The bounds shown are likelihood-ratio ones." in " ".join(section.cautions)


def test_a_line_is_shaded_with_its_own_bounds_once_they_are_worked_out():
    analysis = opened(FIVE, method="mpp", bounds="fisher")
    assert "being worked out" in sections.probability_plot.previewed(analysis).sentence
    section = sections.probability_plot(analysis)
    assert sections.probability_plot.previewed(analysis) is None
    shading = drawn(section, orient="horizontal")
    at_b10 = shading[np.isclose(shading["y"], np.log(-np.log(0.9)))]
    own = fit(analysis.data, method="mpp").quantile_interval(0.1, 0.9, "bootstrap")
    assert at_b10[["x", "x2"]].to_numpy()[0] == pytest.approx(own)
    assert "bootstrap bounds" in section.method


def test_one_sided_bounds_have_one_end():
    analysis = opened("fans", sides="lower")
    lives = table(sections.probability_plot(analysis), "B-lives").set_index("Life")
    assert "Upper" not in lives
    assert lives["Lower"]["B10"] == pytest.approx(fit(analysis.data).quantile_interval(0.1, 0.8)[0])


def test_few_failures_bring_the_calibrated_bounds_to_notice():
    analysis = opened(FIVE)
    assert "The lower bound drawn promises more than the data support." in sections.calibration_check(analysis).sentence
    assert sections.calibration_check(changed(analysis, bounds="calibrated")) is None
    assert sections.calibration_check(opened(BILLION)) is None


def test_the_calibrated_shading_follows_the_calibrated_bounds():
    analysis, between = opened(FIVE, bounds="calibrated"), np.array([0.03, 0.18, 0.7])
    found = bounded(fit(analysis.data), analysis)
    assert np.array(found.band(between)) == pytest.approx(
        np.array([found.life(between).lower, found.life(between).upper]), rel=0.04
    )


def test_no_failures_are_refused_and_weibayes_makes_the_claim():
    analysis = opened(UNFAILED)
    assert sections.probability_plot(analysis).tone == "refused"
    assert weibayes_would_help(analysis)
    assert not weibayes_would_help(opened("fans"))
    section = sections.probability_plot(changed(analysis, model="weibayes"))
    # The success run gives 0.1^(1/20) = 89.1%, and B10 is 1,000 √(20 log 0.9 / log 0.1).
    assert "B10 is at least 956.6 hours, and reliability at 1,000 hours is at least 89.1%" in section.sentence


def test_the_methods_table_gives_a_reason_in_place_of_a_fit():
    methods = table(sections.methods_compared(opened("fans")), "What each method gives").set_index("Method")
    assert methods["Shape β"].isna().tolist() == [False, False, False, True, False]
    assert (methods["Why not"] != "").tolist() == methods["Shape β"].isna().tolist()
    assert methods["Log-likelihood"].idxmax() == "Maximum likelihood"


def test_the_ranking_says_whether_it_has_a_winner():
    close = sections.distributions_ranked(opened("fans"))
    assert re.search("cannot tell it from .* B10 runs from", close.sentence)
    assert len(close.charts) == 9
    lives = np.exp(np.random.default_rng(1).normal(5, 1.5, 3000))
    clear = sections.distributions_ranked(opened("Hours,Status\n" + "".join(f"{age},Failed\n" for age in lives)))
    assert clear.sentence.startswith("Lognormal fits clearly best")


def test_the_ranking_adds_the_groups():
    analysis = opened("capacitors")
    ranking = table(sections.distributions_ranked(analysis), "The ranking").set_index("Distribution")
    apart = sum(fit(data, "gamma").log_likelihood for data in analysis.groups.values())
    assert ranking["Log-likelihood"]["Gamma"] == pytest.approx(apart)


def test_the_fitted_failure_rate_has_the_bounds_of_the_exponential_rate():
    analysis = opened("fans", distribution="exponential")
    rates = table(sections.fitted_curves(analysis), "The curves by age").iloc[2, -3:].to_numpy() / 1000
    fitted = fit(analysis.data, "exponential")
    assert rates == pytest.approx([12 / 344_440, *fitted.parameter_interval("rate", 0.9)], rel=1e-6)


def test_points_allow_for_failures_before_anyone_watched():
    lives = 100 * np.random.default_rng(2).weibull(2, 2000)
    analysis = opened("Entry age,Hours,Status\n" + "".join(f"80,{age},Failed\n" for age in lives[lives > 80]))
    points = table(sections.probability_plot(analysis), "The points")
    truth = -np.expm1(-((points["Age (hours)"] / 100) ** 2))
    assert np.abs(points["Unreliability"] - truth).max() < 0.1  # unadjusted, the first is 0.47 too low


def test_groups_are_tested_and_one_without_a_fit_is_named():
    assert sections.fit_comparison(opened("fans")) is None
    assert sections.fit_comparison(opened("capacitors")).sentence.startswith("The groups differ by more than chance")
    analysis = opened(ONE_UNFAILED)
    assert sections.probability_plot(analysis).cautions[0].startswith("Plant 2: No unit has failed")
    assert sections.fit_comparison(analysis).sentence.startswith("The groups differ")


def test_groups_that_are_not_shown_to_differ_get_one_answer():
    rows = [f"{age + (plant == 'B')},Failed,{plant}\n" for age in (17, 41, 66, 90, 152) for plant in "AB"]
    analysis = opened("Hours,Status,Plant\n" + "".join(rows))
    sentence = sections.probability_plot(analysis).sentence
    assert sentence.startswith("No difference between the groups was shown")
    assert f"For all of them together, B10 is {fit(analysis.data).quantile(0.1):.4g} hours" in sentence
    assert (
        "The fitted B10, the age by which the first 10% fail, is shortest for"
        in sections.probability_plot(opened("capacitors")).sentence
    )


def test_another_tools_numbers_are_explained_or_said_not_to_be():
    analysis = opened(WARRANTY, other_first="3.20")
    assert sections.explanation(analysis) is None
    found = sections.explanation(changed(analysis, other_second="814")).sentence
    assert "by rank regression on X, exact median ranks, highest rank of ties." in found
    assert sections.explanation(changed(analysis, other_second="5555")).sentence.startswith("No recipe or slip")
    assert sections.explanation(changed(analysis, other_second="eta")).tone == "refused"


def test_pooling_the_groups_is_recognised():
    """R's survreg on all the capacitors: shape 1.83658, scale 1,032.867."""
    section = sections.explanation(opened("capacitors", other_first="1.8366", other_second="1032.9"))
    assert "by maximum likelihood, with the groups taken together." in section.sentence


def test_a_preset_holds_until_a_setting_departs_from_it():
    analysis = opened("fans")
    settings = with_preset(analysis.settings, "minitab")
    section = sections.probability_plot(Analysis(analysis.source, settings))
    assert "95% two-sided Fisher-matrix bounds" in section.method
    assert section.method.endswith("Follows the published method of Minitab.")
    assert preset_in_force(replace(settings, level=0.9)) is None
    assert with_preset(settings, None) == analysis.settings


@pytest.mark.parametrize(
    ("source", "settings"),
    [
        ("capacitors", {"distribution": "gamma", "sides": "upper"}),
        ("turbine-cracks", {"offset": True, "bounds": "fisher"}),
        ("late-entry", {"distribution": "gumbel-min", "ages": (0.0, 1e9), "compared": ("modal", "kaplan-meier")}),
        (BILLION, {"distribution": "lognormal"}),
        (UNFAILED, {"model": "weibayes"}),
        (ONE_UNFAILED, {"distribution": "exponential", "heuristic": "ecdf"}),
    ],
    ids=["groups", "inspections", "late entry", "a billion", "no failures", "one group unfailed"],
)
def test_every_part_reads_cleanly(source, settings):
    analysis = opened(source, **settings)
    shown = list(filter(None, (part(analysis) for part in sections.PARTS)))
    assert shown[0].charts
    for section in shown:
        cells = [cell for one in section.tables for row in one.worded(0, 50).rows for cell in row]
        text = " ".join([section.sentence, section.method, *section.cautions, *map(str, section.figures), *cells])
        assert not re.search(r"\b(nan|inf|None)\b", text), section.title
