"""A headline that is read alone must not mislead, nor seem to contradict another page."""

import re

import numpy as np
import pytest

from survcore.analysis.examples import EXAMPLES
from survcore.sections.answers.calculator import calculator
from survcore.sections.answers.forecast import forecast_shown
from survcore.sections.answers.forecast_backtest import backtest
from survcore.sections.answers.replacement import replacement
from survcore.sections.answers.requirement import requirement_verdict
from survcore.sections.answers.sensitivity import choices_compared
from survcore.sections.catalog import PAGES
from survcore.sections.curves import survival_curves
from survcore.sections.fit import distributions_ranked, fit_comparison, probability_plot
from survcore.sections.fit.fit_words import for_their_groups
from survcore.sections.stress import at_use, model_checks
from tests import stress_files
from tests.analyses import asking, claim, fitting
from tests.fit_files import opened, watched, weibull_lives

QUICK = {"bounds": "likelihood-ratio"}
OVENS = fitting(stress_files.opened(stress_files.ovens(), use=[60]), **QUICK)
LIVES = weibull_lives(20, 2, 100)
REDESIGN = opened(watched(np.append(LIVES, 3 * LIVES), Design=["before"] * 20 + ["after"] * 20), **QUICK)


def decisive(section):
    return [caution.code for caution in section.decisive_cautions]


def test_the_plot_of_an_accelerated_test_points_to_the_stress_page():
    section = probability_plot(OVENS)
    assert "one-condition" in decisive(section) and section.actions[0].page == "stress"
    assert "one-condition" not in decisive(probability_plot(REDESIGN))


def test_a_life_past_the_longest_run_is_an_extrapolation_even_within_the_stresses_tested():
    test = stress_files.opened(stress_files.ovens(units=60, stop=1500), use=[85], b_life=0.5)
    analysis = asking(fitting(test, **QUICK), requirement="b-life", required_age=1000)
    why, verdict = "an extrapolation: the longest run on test reached 1,500 hours", requirement_verdict(analysis)
    assert why in calculator(analysis).sentence
    assert verdict.sentence.endswith("B50 itself is an extrapolation.") and f"B50 itself is {why}." in verdict.cautions
    assert "times the longest run on test" in at_use(analysis).sentence


def test_a_mean_far_beyond_the_data_is_no_key_figure():
    lives = weibull_lives(500, 0.5, 1e6)
    for until, is_shown in {1e3: False, 1e7: True}.items():
        figures = calculator(opened(watched(lives, until), **QUICK)).figures
        assert ("Mean life" in [figure.label for figure in figures]) == is_shown


def test_weibayes_at_a_rejected_shape_offers_that_of_the_data():
    section = probability_plot(opened(watched(weibull_lives(20, 0.5, 100)), model="weibayes"))
    assert decisive(section) == ["shape-rejected"]
    assert section.actions[0].changes == {"fit.assumed_shape": 0.52}


def test_a_forecast_in_doubt_gives_both_reserves_and_promises_nothing():
    analysis = claim("three-percent-defective", claim_cost=180)
    section = forecast_shown(analysis)
    assert "reserve 57,300" in section.sentence and "reserve 14,700" in section.sentence
    assert not any("sure" in figure.detail for figure in section.figures)
    assert "The present fit, one Weibull, has too many" in section.decisive_cautions[0]
    assert backtest(analysis).method.split(".")[0] == section.method.split(".")[0]
    assert any("95% sure" in figure.detail for figure in forecast_shown(fitting(analysis, model="defective")).figures)


def test_times_between_repairs_are_not_called_ages():
    analysis = next(each for example in EXAMPLES.values() if (each := example.open()).reading.history is not None)
    assert "with the time since the last repair" in probability_plot(fitting(analysis, **QUICK)).sentence


def test_the_stress_page_says_what_its_factor_and_its_residuals_mean():
    assert at_use(OVENS).sentence.endswith(" in use.")
    no_effect = stress_files.ovens(factors=1000 / stress_files.arrhenius([85, 105, 125]), stop=800)
    analysis = fitting(stress_files.opened(no_effect, use=[60]), **QUICK)
    assert "counts for" not in at_use(analysis).sentence
    assert "nine in ten" not in model_checks(analysis).charts[-1].caption


def test_a_yes_or_a_no_comes_before_the_conditions():
    assert choices_compared(asking(OVENS, required_age=100)).sentence.startswith("No: at 60 °C, the verdict is “met”")


def test_two_groups_get_both_lives_and_their_ratio():
    assert "; for “after” it is 3 times as long, at " in probability_plot(REDESIGN).sentence


def test_bounds_of_different_kinds_name_their_groups():
    assert for_their_groups({"before": "x", "after": "y"}, REDESIGN) == ["x for before", "y for after"]
    assert for_their_groups({"before": "x", "after": "x"}, REDESIGN) == ["x"]


def two_designs(before, after, until=np.inf):
    designs = ["before"] * len(before) + ["after"] * len(after)
    return opened(watched(np.append(before, after), until, Design=designs), **QUICK)


def test_the_fits_never_deny_a_difference_that_the_curves_show():
    lives = weibull_lives(30, 2, 100)
    analysis = two_designs(lives, 1.28 * lives)
    assert "more than chance" in survival_curves(analysis).sentence
    assert fit_comparison(analysis).sentence.startswith("The fits show no difference")
    assert "but the observed curves do (log-rank p = 0.0" in fit_comparison(analysis).sentence
    assert "The observed curves differ" in probability_plot(analysis).sentence
    assert probability_plot(two_designs(lives, 1.02 * lives)).sentence.startswith("No difference")


def test_curves_that_cross_are_not_said_to_show_no_difference():
    analysis = two_designs(weibull_lives(60, 0.8, 900), weibull_lives(60, 3, 1150), until=1500)
    assert survival_curves(analysis).sentence.startswith("The curves cross, so which group is better depends")


def test_a_rate_that_is_not_constant_faults_the_exponential_alone():
    assert "no-distribution-fits" not in [caution.code for caution in distributions_ranked(opened("aml")).cautions]


def test_a_replacement_that_never_pays_has_no_best_age():
    section = replacement(asking(opened("fans", bounds="fisher"), planned_cost=100, failure_cost=900))
    assert "never pays" in section.sentence
    assert [figure.label for figure in section.figures] == ["Cost of running to failure"] and not section.cautions


def test_the_plot_says_what_its_requirement_is_and_draws_none_for_the_use_conditions():
    caption = probability_plot(asking(REDESIGN, required_age=50)).charts[0].caption
    assert "The requirement: at most 10% failed by 50 hours." in caption
    assert "requirement" not in probability_plot(asking(OVENS, required_age=100)).charts[0].caption


@pytest.mark.parametrize("page", ["Survival curves", "Probability plot", "Life tables"])
def test_a_headline_is_two_sentences_at_most(page):
    for section in filter(None, (part(REDESIGN) for part in PAGES[page])):
        assert len(re.findall(r"\.( |$)", section.sentence)) <= 2, section.sentence


def test_suspensions_are_ticked_for_every_group_or_for_none():
    for units, is_ticked in {20: True, 2000: False}.items():
        analysis = two_designs(LIVES, weibull_lives(units, 2, 100), until=np.linspace(50, 90, 20 + units))
        assert ("Ticks" in survival_curves(analysis).charts[0].caption) == is_ticked
