from dataclasses import replace

import pytest
from scipy import stats

import survcore as sc
from survcore.analysis.examples import EXAMPLES
from survcore.analysis.settings.plan import PlanSettings
from survcore.results.answers.verdicts import demonstration_of
from survcore.results.plan_start import StartingPoint, starting_point
from survcore.results.plans import demonstration_plan, estimation_plan, mtbf_plan, plan_inputs, rounded_up
from survcore.sections.plan import plan_sections, planned_test
from survcore.simulation.precision import PrecisionTrial, precision
from survcore.simulation.sampling_plans import StopAtFailure
from survcore.simulation.scenario import Scenario
from survcore.simulation.truth import Truth


def without_data(**settings):
    return plan_inputs(PlanSettings(**settings), StartingPoint())


def test_without_data_no_shape_is_assumed():
    plan = demonstration_plan(without_data(length=5000))
    assert (plan.units, plan.age, plan.shape) == (22, 1000, None)


def test_acceleration_shortens_the_test_and_not_the_age():
    plain = demonstration_plan(without_data(shape=2, length=2000))
    assert demonstration_plan(without_data(shape=2, length=100, acceleration=20)) == plain


def test_a_length_is_never_rounded_down():
    assert [rounded_up(length) for length in (1478.3, 1480, 0.012301)] == [1480, 1480, 0.0124]


def test_a_reliability_becomes_an_mtbf():
    inputs = without_data(requirement="reliability", required_age=500, required_reliability=0.85, failures=2)
    assert round(mtbf_plan(inputs).total_time) == 16_374


def test_the_plan_starts_as_the_test_that_answers_proposes():
    analysis = EXAMPLES["automotive"].open()
    analysis = analysis.with_settings(answers=replace(analysis.settings.answers, required_age=15_000))
    start = starting_point(analysis)
    proposed = demonstration_of(analysis, start.requirement)
    plan = demonstration_plan(plan_inputs(PlanSettings(), start))
    assert plan == proposed.plans[0]
    assert plan.chance_of_passing(start.fit) == proposed.chances[0]


def test_the_plan_starts_from_the_acceleration_factor():
    analysis = EXAMPLES["device-a"].open()
    inputs = plan_inputs(PlanSettings(required_age=16_400), starting_point(analysis))
    assert inputs.acceleration == 164
    assert inputs.start.fit.quantile(0.1) == pytest.approx(60_535.7, rel=1e-4)
    section = planned_test(analysis.with_settings(plan=inputs.settings))
    assert section.figures[1].value == "100 hours"
    assert "acceleration-estimated" in [caution.code for caution in section.cautions]
    assert estimation_plan(inputs).scenario.truth.distribution == "lognormal"


def test_the_width_of_the_bounds_is_that_of_an_exponential_test():
    """Stopped at the tenth failure, its exact bounds have a fixed ratio."""
    scenario = Scenario(Truth("exponential", (0.001,)), 30, StopAtFailure(10))
    simulated = precision(scenario, PrecisionTrial(("calibrated",), 0.1, 0.9), 10)
    exact = stats.chi2.ppf(0.95, 20) / stats.chi2.ppf(0.05, 20)
    assert [simulated.ratio(), simulated.ratio(0.9)] == pytest.approx([exact, exact], rel=0.02)


def test_a_test_too_short_to_see_failures_is_refused():
    with pytest.raises(sc.NotEstimable):
        estimation_plan(without_data(view="estimate", stop_length=50))


@pytest.mark.parametrize(
    "settings",
    [
        {"shape": 50, "length": 1e-20},
        {"shape": 0.05, "solve_for": "length", "units": 1, "confidence": 0.9999},
        {"shape": 50, "length": 1e30, "acceleration": 1e12},
        {"shape": 2, "solve_for": "length", "units": 2, "failures": 5},
        {"requirement": "reliability", "required_reliability": 1e-6, "failures": 1000},
        {"b_life": 1e-6, "shape": 0.05},
        {"view": "mtbf", "mtbf": 1e30, "failures": 1000, "acceleration": 1e-3},
    ],
)
def test_extreme_plans_give_a_plan_or_a_reason(settings):
    (section,) = plan_sections(without_data(**settings))
    assert bool(section.charts) != (section.tone == "refused")
