"""A scenario is found again from one of its samples, and every kind of data has one."""

import numpy as np
import pytest

from survcore.errors import NotEstimable
from survcore.life_data import LifeData
from survcore.simulation.matching_scenario import MAX_FAILURES, matching_scenario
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

TRUTH = Truth("weibull", (2.0, 1000.0))
INF = np.inf


@pytest.mark.parametrize(
    "plan", [SamplingPlan(), StopAtAge(700.0), StopAtFailure(40), Inspections((300.0, 600.0, 1200.0))], ids=str
)
def test_a_plain_plan_is_recognised(plan):
    found = matching_scenario(Scenario(TRUTH, 400, plan).sample(0)).scenario
    assert (found.plan, found.units, found.entries) == (plan, 400, ())
    assert found.truth.values == pytest.approx(TRUTH.values, rel=0.3)


@pytest.mark.parametrize(
    ("plan", "entries", "kind"),
    [
        (Random(0.001), (), Staggered),
        (Staggered((200.0, 1500.0)), (0.0, 300.0, 600.0), Staggered),
        (OneShot((300.0, 900.0, 1500.0)), (), OneShot),
        (Inspections((300.0, 600.0, 900.0, 1200.0), (300.0, 900.0)), (), Inspections),
    ],
    ids=str,
)
def test_samples_like_the_data_have_as_many_failures(plan, entries, kind):
    data = Scenario(TRUTH, 600, plan, entries).sample(0)
    found = matching_scenario(data).scenario
    assert (type(found.plan), set(found.entries)) == (kind, set(entries))
    assert found.failures == pytest.approx(data.failed, rel=0.06)


def test_period_counts_leave_no_age_unwatched():
    start, at_risk = np.arange(30.0), np.round(1e6 * 0.7 ** np.arange(30))
    failed = np.ceil(at_risk * 0.002 * (1 + start))
    data = LifeData(
        np.append(start, start + 1),
        np.append(start + 1, np.full(30, INF)),
        count=np.append(failed, at_risk - failed),
        entry=np.tile(start, 2),
    )
    found = matching_scenario(data).scenario
    assert (found.first_gap, set(found.entries), found.plan.spans) == (None, set(start), (1,))


def test_inspections_at_each_units_own_ages_become_equal_steps():
    rng = np.random.default_rng(0)
    life, first = 1000 * rng.weibull(2, 400), rng.uniform(1, 1000, 400)
    second = first + rng.uniform(100, 1000, 400)
    looks = [life <= first, life <= second]
    found = matching_scenario(LifeData(np.select(looks, [0, first], second), np.select(looks, [first, second], INF)))
    assert np.ptp(np.diff(found.scenario.plan.inspections)) < 1e-9
    assert "equal steps" in " ".join(found.notes)


def test_billions_of_units_are_kept_if_few_fail_and_scaled_down_if_many_do():
    rare = matching_scenario(LifeData([10, 20, 30, 40], [10, 20, 30, INF], count=[1, 2, 3, 2e9])).scenario
    assert (rare.units, rare.failures) == (2 * 10**9 + 6, pytest.approx(6, rel=0.02))
    common = matching_scenario(LifeData([10, 20, 30], [10, 20, INF], count=[1e8, 2e8, 2e9]))
    assert common.scenario.failures == pytest.approx(MAX_FAILURES, rel=0.01)
    assert "The 2,300,000,000 units are scaled down" in common.notes[-1]


@pytest.mark.parametrize(("shape", "assumed"), [(1, None), (3, 3.0)])
def test_without_failures_the_truth_makes_none_as_likely_as_not(shape, assumed):
    found = matching_scenario(LifeData.from_times([], [50, 100, 200]), assumed_shape=assumed)
    assert found.scenario.truth.params["shape"] == shape
    assert np.prod(found.scenario.truth.survival(np.array([50, 100, 200]))) == pytest.approx(0.5, rel=2e-3)
    assert "an assumption" in found.notes[0]


@pytest.mark.parametrize(
    ("data", "distribution", "note"),
    [
        (LifeData.from_times([1, 3, 20], [25]), "normal", "Weibull fit, since the Normal has no fit whose lives"),
        (LifeData.from_times([20], [5, 10]), "weibull", "these data have no fit"),
        (LifeData.from_times([0, 3, 5], [9]), "weibull", "leaves out 1 unit of age 0"),
        (LifeData([1, 2, 3], [1, 2, 3], cutoff=9), "weibull", "Right truncation is not simulated"),
        (LifeData([1, 2, 3, 4], [1, 2, 5, INF]), "weibull", "as most of yours are: at known ages"),
        (LifeData([1, 2, 3], [1, 2, INF], count=20), "weibull", "many of yours share one"),
    ],
)
def test_each_departure_from_the_data_is_told(data, distribution, note):
    assert note in " ".join(matching_scenario(data, distribution).notes)


def test_ages_that_are_all_zero_are_refused():
    with pytest.raises(NotEstimable, match="Every age is 0"):
        matching_scenario(LifeData.from_times([0], [0]))


@pytest.mark.parametrize(("oldest", "longest"), [(2000, 2000), (90_000, 1500)])
def test_the_few_oldest_units_are_imitated_or_said_not_to_be(oldest, longest):
    ages, failed = [300, 900, 400, 1000, 1500, oldest], [300, 900]
    found = matching_scenario(LifeData(ages, [*failed, *[np.inf] * 4], count=[2, 3, 1000, 600, 15, 2]))
    assert max(found.scenario.plan.spans) == longest
    assert any("too rare to imitate" in note for note in found.notes) == (longest < oldest)
