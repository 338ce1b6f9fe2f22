"""A headline that is read alone must not mislead, nor seem to contradict another page."""

import numpy as np

from survcore.analysis.examples import EXAMPLES
from survcore.sections.answers.calculator import calculator
from survcore.sections.answers.forecast import forecast_shown
from survcore.sections.answers.requirement import requirement_verdict
from survcore.sections.answers.sensitivity import choices_compared
from survcore.sections.answers.warranty import backtest
from survcore.sections.fit import probability_plot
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
    for part in (requirement_verdict, calculator):
        assert "an extrapolation: the longest run on test reached 1,500 hours" in part(analysis).sentence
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
    assert "The present fit, one Weibull, has too few" in section.decisive_cautions[0]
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
    assert "; for after it is 3 times as long, at " in probability_plot(REDESIGN).sentence


def test_bounds_of_different_kinds_name_their_groups():
    assert for_their_groups({"before": "x", "after": "y"}, REDESIGN) == ["x for before", "y for after"]
    assert for_their_groups({"before": "x", "after": "x"}, REDESIGN) == ["x"]
