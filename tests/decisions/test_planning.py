import numpy as np
import pytest
from scipy import stats

import survcore as sc
from survcore.decisions.planning import (
    USUAL_LENGTHS,
    MtbfPlan,
    equivalent_mtbf,
    fraction_passing_with,
    operating_characteristic,
)

RELIABILITY = sc.Requirement.reliability


@pytest.mark.parametrize(
    ("requirement", "options", "units"),
    [
        (RELIABILITY(1, 0.8, 0.9), {}, 11),  # ReliaSoft's non-parametric binomial example
        (RELIABILITY(1, 0.999, 0.95), {}, 2995),  # the manual of the package reliability
        (RELIABILITY(1, 0.999, 0.95), {"shape": 1, "age": 3}, 999),  # the same
        (RELIABILITY(1, 0.9, 0.9), {"failures": 2}, 52),
        (RELIABILITY(1, 0.5, 0.75), {}, 2),  # 0.5 squared is exactly the risk
    ],
)
def test_published_numbers_of_units(requirement, options, units):
    assert sc.plan_test(requirement, **options).units == units


def test_the_length_agrees_with_minitab():
    plan = sc.plan_test(sc.Requirement.b_life(1 - np.exp(-1), 1000, 0.95), shape=1.3, units=3)
    assert plan.age == pytest.approx(998.90553)


def test_the_total_time_for_an_mtbf_agrees_with_reliasoft():
    plan = MtbfPlan(equivalent_mtbf(RELIABILITY(500, 0.85)), 0.9, failures=2)
    assert round(plan.total_time) == 16_374
    assert plan.chance_of_passing(plan.mtbf) == pytest.approx(0.1)
    assert plan.chance_of_passing(plan.mtbf_passing_with(0.8)) == pytest.approx(0.8)


@pytest.mark.parametrize("failures", [0, 1, 5])
@pytest.mark.parametrize("shape", [0.8, 2, 3.5])
def test_a_plan_is_the_smallest_that_a_borderline_design_seldom_passes(shape, failures):
    requirement = RELIABILITY(500, 0.98, confidence=0.95)
    for length in USUAL_LENGTHS:
        plan = sc.plan_test(requirement, shape=shape, age=length * requirement.age, failures=failures)
        failing = 1 - 0.98 ** ((plan.age / 500) ** shape)
        assert stats.binom.cdf(failures, plan.units, failing) <= 0.05
        assert stats.binom.cdf(failures, plan.units - 1, failing) > 0.05
        shortest = sc.plan_test(requirement, shape=shape, units=plan.units, failures=failures)
        assert shortest.age <= plan.age
        assert operating_characteristic(shortest, 0.02) == pytest.approx(0.05)
        assert operating_characteristic(plan, fraction_passing_with(plan, 0.9)) == pytest.approx(0.9)


def test_the_chance_of_passing_is_that_of_simulated_tests():
    fit = sc.fit(sc.LifeData.from_times([410, 650, 820, 1010], suspensions=[1200] * 6))
    plan = sc.plan_test(sc.Requirement.b_life(0.1, 300), shape=2, units=12, failures=1)
    lives = fit.quantile(np.random.default_rng(0).random((20_000, 12)))
    assert plan.chance_of_passing(fit) == pytest.approx(np.mean((lives < plan.age).sum(axis=1) <= 1), abs=0.01)


@pytest.mark.parametrize(
    "options",
    [
        {"age": 2000},
        {"units": 10},
        {"units": 30, "age": 1000},
        {"units": 2, "failures": 2, "shape": 2},
        {"units": 2.5, "shape": 2},
        {"failures": -1},
        {"shape": 0},
        {"shape": 2, "age": np.nan},
    ],
)
def test_a_plan_that_cannot_be_is_refused(options):
    with pytest.raises(sc.DataError):
        sc.plan_test(RELIABILITY(1000, 0.9), **options)


def test_enough_units_need_no_shape():
    assert sc.plan_test(RELIABILITY(1000, 0.9), units=30).age == 1000
