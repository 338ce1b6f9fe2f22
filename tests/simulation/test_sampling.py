"""Samples follow their truth and their plan."""

import numpy as np
import pytest
from scipy import stats

from survcore.errors import NotEstimable
from survcore.parametric import DISTRIBUTIONS, fit
from survcore.simulation.sampling_plans import (
    Inspections,
    OneShot,
    Random,
    SamplingPlan,
    Staggered,
    StopAtAge,
    StopAtFailure,
)
from survcore.simulation.scenario import Scenario
from survcore.simulation.truth import Truth

WEIBULL = Truth("weibull", (2.0, 1000.0))
LIVES = stats.weibull_min(2, scale=1000)
PLANS = [
    SamplingPlan(),
    Random(0.001),
    StopAtAge(800.0),
    Staggered((300.0, 900.0, 900.0)),
    OneShot((300.0, 900.0, 1500.0)),
    Inspections((200.0, 400.0, 800.0, 1600.0)),
    Inspections((200.0, 400.0, 800.0, 1600.0), (400.0, 800.0)),
]


@pytest.mark.parametrize(
    ("truth", "twin"),
    [
        (WEIBULL, LIVES),
        (Truth("lognormal", (1.0, 0.5)), stats.lognorm(0.5, scale=np.e)),
        (Truth("exponential", (0.25,)), stats.expon(scale=4)),
        (Truth("loglogistic", (3.0, 7.0)), stats.fisk(3, scale=7)),
        (Truth("gamma", (0.6, 2.0)), stats.gamma(0.6, scale=0.5)),
        (Truth("normal", (100.0, 10.0)), stats.norm(100, 10)),
        (Truth("logistic", (100.0, 5.0)), stats.logistic(100, 5)),
        (Truth("gumbel-min", (100.0, 5.0)), stats.gumbel_l(100, 5)),
        (Truth("gumbel-max", (100.0, 5.0)), stats.gumbel_r(100, 5)),
    ],
)
def test_lives_follow_scipy(truth, twin):
    assert stats.kstest(Scenario(truth, 4000, SamplingPlan()).sample(0).age, twin.cdf).pvalue > 0.001
    assert truth.life(0.1) == pytest.approx(twin.ppf(0.1), rel=1e-6)


@pytest.mark.parametrize("entries", [(), (0.0, 200.0, 400.0)])
@pytest.mark.parametrize("plan", PLANS, ids=str)
def test_every_plan_leaves_the_truth_recoverable(plan, entries):
    scenario = Scenario(WEIBULL, 8000, plan, entries)
    sample = scenario.sample(0)
    assert (sample.units, sample.has_late_entry, sample.has_intervals) == (8000, bool(entries), plan.inspects)
    assert sample.failed == pytest.approx(scenario.failures, abs=4 * np.sqrt(8000 / 4))
    for name, true in WEIBULL.params.items():
        lower, upper = fit(sample).parameter_interval(name, 0.9999, "fisher")
        assert lower < true < upper


def test_random_censoring_of_exponential_lives_fails_in_proportion_to_the_rates():
    assert Scenario(Truth("exponential", (0.3,)), 1000, Random(0.2)).failures == pytest.approx(600, rel=1e-3)


def test_a_test_stopped_at_a_failure_ends_at_its_order_statistic():
    samples = [Scenario(WEIBULL, 20, StopAtFailure(5)).sample(index) for index in range(500)]
    assert {(sample.failures, sample.suspensions) for sample in samples} == {(5, 15)}
    assert stats.kstest(LIVES.cdf([sample.age.max() for sample in samples]), stats.beta(5, 16).cdf).pvalue > 0.001


@pytest.mark.parametrize(
    "plan", [StopAtAge(0.1), StopAtFailure(30), Staggered((0.05, 0.1)), Inspections((500.0, 900.0))], ids=str
)
def test_billions_of_units_stay_counts(plan):
    scenario = Scenario(WEIBULL, 3 * 10**9, plan)
    scenario.check()
    sample = scenario.sample(0)
    assert sample.units == 3 * 10**9
    assert len(sample) < 60
    assert sample.failed == pytest.approx(scenario.failures, abs=4 * np.sqrt(scenario.failures))


def test_a_sample_depends_on_its_number_and_seed_alone():
    def ages(seed, index):
        return Scenario(WEIBULL, 10, SamplingPlan(), seed=seed).sample(index).age.tolist()

    assert ages(0, 7) == ages(0, 7)
    assert ages(0, 8) != ages(0, 7) != ages(1, 7)


def test_the_middle_age_halves_the_failures_seen():
    assert Scenario(WEIBULL, 50, StopAtAge(800.0)).middle_age == pytest.approx(LIVES.ppf(LIVES.cdf(800) / 2), rel=0.02)
    assert set(Scenario(WEIBULL, 50, PLANS[5]).ages) <= {200, 400, 800, 1600}


def test_late_entry_makes_the_watched_truth_conditional_and_may_leave_a_gap():
    scenario = Scenario(WEIBULL, 50, Staggered((100.0,)), (500.0, 700.0))
    assert scenario.watched_truth.survival(600) == pytest.approx(LIVES.sf(600) / LIVES.sf(500))
    assert scenario.first_gap == (600, 700)
    assert Scenario(WEIBULL, 50, Staggered((200.0,)), (500.0, 700.0)).first_gap is None


@pytest.mark.parametrize("distribution", DISTRIBUTIONS)
def test_a_truth_recast_in_another_family_keeps_its_median(distribution):
    recast = WEIBULL.recast(distribution)
    recast.check()
    assert recast.life(0.5) == pytest.approx(WEIBULL.life(0.5), rel=0.35)


@pytest.mark.parametrize(
    ("scenario", "reason"),
    [
        (Scenario(Truth("normal", (1.0, 1.0)), 5, SamplingPlan()), "15.9% of the units a life below 0"),
        (Scenario(Truth("weibull", (0.001, 1.0)), 5, SamplingPlan()), "too long or too short"),
        (Scenario(Truth("weibull", (1e9, 1.0)), 5, SamplingPlan()), "the same life"),
        (Scenario(WEIBULL, 10**9, Random(0.001)), "the limit is 20,000"),
        (Scenario(WEIBULL, 10**13, StopAtAge(1e-3)), "at most 1,000,000,000,000 units"),
        (Scenario(WEIBULL, 5, StopAtFailure(6)), "never reaches failure 6"),
        (Scenario(WEIBULL, 5, StopAtAge(100.0), (100.0,)), "enter at age 100"),
        (Scenario(WEIBULL, 5, SamplingPlan(), (1e6,)), "No unit lives to enter"),
        (Scenario(WEIBULL, 5, Staggered((1.0,) * 201)), "at most 200"),
    ],
)
def test_what_cannot_be_drawn_is_refused_with_the_reason(scenario, reason):
    with pytest.raises(NotEstimable, match=reason):
        scenario.check()
