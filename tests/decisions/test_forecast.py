from dataclasses import replace

import numpy as np
import pytest
from scipy import integrate, stats

from benchmarks.forecast_coverage import PLANS, misses
from survcore.decisions import forecast
from survcore.decisions.forecasting import expected_by_mode, together
from survcore.errors import DataError, NotEstimable
from survcore.life_data import LifeData
from survcore.parametric import fit, weibayes


def running(ages, count=1):
    return LifeData(ages, np.full(len(ages), np.inf), count=count)


@pytest.fixture(scope="module")
def certain():
    """A fit from so many units that it has no error left."""
    lives = 100 * np.sqrt(-np.log1p(-(np.arange(40) + 0.5) / 40))
    return fit(LifeData(lives, lives, count=10**13))


def test_each_unit_is_forecast_from_its_own_age(certain):
    shape, scale = certain.params.values()
    ages, count = np.array([0, 50, 120.0]), np.array([10, 20, 5])
    surviving = np.exp((ages / scale) ** shape - ((ages + np.array([[0], [10], [20]])) / scale) ** shape)
    coming = forecast(certain, 10, 2, running=running(ages, count))
    assert coming.expected == pytest.approx(-np.diff(surviving @ count))
    assert coming.running == 35


def test_failures_past_the_end_of_a_warranty_are_not_counted(certain):
    coming = forecast(certain, 10, 3, running=running([45, 70], 100), until=60)
    assert coming.running == 100
    assert coming.expected.sum() == pytest.approx(100 * (1 - certain.survival(60, given=45)))
    assert (coming.expected[2], coming.interval()[1][2]) == (0, 0)


def test_with_a_certain_fit_the_range_and_spares_are_binomial(certain):
    """The levels lie midway between the binomial's steps, where simulation cannot tip a limit either way."""
    coming = forecast(certain, 30, 1, running=running([50], 60))
    exact = stats.binom(60, 1 - certain.survival(80, given=50))
    assert np.ravel(coming.interval(0.87)).tolist() == exact.ppf([0.065, 0.935]).tolist()
    assert coming.spares(0.89).tolist() == [exact.ppf(0.89)]


def test_the_range_is_that_of_simulating_every_unit(bearing_cage):
    fitted, rng = fit(bearing_cage), np.random.default_rng(5)
    ages = rng.uniform(0, 2000, 600)
    lives = fitted.draws(3000, seed=9).sample((3000, ages.size), rng, given=ages)
    within, so_far = ((lives > ages + start) & (lives <= ages + 1600) for start in (800, 0))
    coming = forecast(fitted, 800, 2, running=running(ages))
    for slow, cumulative in ((within, False), (so_far, True)):
        twin = np.quantile(slow.sum(axis=1), [0.1, 0.9])
        assert np.array(coming.interval(0.8, cumulative=cumulative))[:, 1] == pytest.approx(twin, rel=0.1, abs=1)


def test_the_range_of_a_billion_units_holds_what_is_expected(certain):
    coming = forecast(certain, 5, 3, running=running(np.linspace(1, 200, 1000), 10**6))
    lower, upper = coming.interval(0.5)
    assert np.all((lower < coming.expected) & (coming.expected < upper))


def test_without_a_failure_none_need_come():
    coming = forecast(weibayes(running([1000], 20), 2, 0.5), 3000, 3)
    lower, upper = coming.interval(0.5, cumulative=True)
    assert lower.tolist() == [0, 0, 0]
    assert upper[-1] == 20


def test_groups_add_up_and_share_their_spares(bearing_cage):
    parts = [forecast(fit(bearing_cage), 500, 2, seed=seed) for seed in (0, 1)]
    both = together(parts)
    assert both.expected == pytest.approx(2 * parts[0].expected)
    assert parts[0].spares()[-1] < both.spares()[-1] < sum(part.spares()[-1] for part in parts)
    assert forecast(fit(bearing_cage), 500, 2).to_frame().equals(parts[0].to_frame())


def test_refusals(certain, bearing_cage):
    with pytest.raises(NotEstimable, match="No unit is still running"):
        forecast(certain, 10)
    for usage, periods in [(0, 12), (np.nan, 12), (10, 0), (10, 2.5), (10, 10**6)]:
        with pytest.raises(DataError):
            forecast(fit(bearing_cage), usage, periods)


@pytest.mark.parametrize("name", ["About 30 failures among 240 units", "Monthly returns, each within its month"])
def test_the_range_keeps_its_level(name):
    """Each end may miss 5%. With 150 fleets, chance keeps the two together within 3% to 17%."""
    assert 0.03 <= sum(misses(PLANS[name], 150)) <= 0.17


def test_returns_put_at_their_months_end_are_forecast_too_high():
    too_high, _ = misses(replace(PLANS["Monthly returns, each within its month"], within_period=False), 30)
    assert too_high > 0.25


def test_shipments_age_from_the_start_of_their_period(certain):
    coming = forecast(certain, 10, 3, running=running([50], 7), shipments=[100, 0, 40])
    new = 100 * certain.model.probability([10, 20, 30]) + 40 * certain.model.probability([0, 0, 10])
    assert coming.expected.cumsum() == pytest.approx(new + 7 * (1 - certain.survival([60, 70, 80], given=50)))
    assert (coming.running, coming.shipped) == (7, 140)
    assert forecast(certain, 10, 3, shipments=5).shipped == 15
    for shipments in ([-1], [2.5], [np.nan], [[1, 2]]):
        with pytest.raises(DataError):
            forecast(certain, 10, shipments=shipments)


def test_one_mode_is_counted_while_all_remove_units():
    rng = np.random.default_rng(2)
    lives = np.array([300 * rng.weibull(0.7, 400), 100 * rng.weibull(4, 400)])
    fitted = fit(
        LifeData(lives.min(axis=0), lives.min(axis=0), mode=np.array(["a", "b"])[lives.argmin(axis=0)]), model="by-mode"
    )
    fleet = running([0, 40], 500)
    by_mode = {mode: forecast(fitted, 30, 4, running=fleet, mode=mode) for mode in "ab"}
    assert sum(each.expected for each in by_mode.values()) == pytest.approx(
        forecast(fitted, 30, 4, running=fleet).expected
    )

    def incidence(age):
        rate = integrate.quad(lambda t: fitted.components["a"].hazard(t) * fitted.survival(t), age, age + 120)[0]
        return 500 * rate / fitted.survival(age)

    assert by_mode["a"].expected.sum() == pytest.approx(incidence(0) + incidence(40), rel=1e-3)
    lower, upper = by_mode["a"].interval(0.9, cumulative=True)
    assert lower[-1] < by_mode["a"].expected.sum() < upper[-1]
    for wrong, mode in ((fitted, "c"), (fitted.components["a"], "a")):
        with pytest.raises(DataError):
            forecast(wrong, 30, running=fleet, mode=mode)


@pytest.fixture(scope="module")
def some_dead_on_arrival():
    """Of 40 units, 3 were dead on arrival by a seal and 1 in transit."""
    ages = [0, 0, 0, 0, 12, 40, 95, 310, 520, 610, 680, 740]
    modes = ["Seal"] * 3 + ["Transit"] + ["Seal"] * 4 + ["Wear"] * 4
    return fit(LifeData([*ages, 800], [*ages, np.inf], count=[1] * 12 + [28], mode=[*modes, ""]), model="by-mode")


def test_new_units_can_be_dead_on_arrival_and_older_ones_cannot(some_dead_on_arrival):
    whole = some_dead_on_arrival
    assert whole.params["Wear"] == whole.components["Wear"].params
    assert forecast(whole, 5, 1, running=running([0], 1000)).expected[0] == pytest.approx(
        1000 - 1000 * whole.survival(5)
    )
    assert forecast(whole, 1e-9, 1, running=running([1], 1000)).expected[0] == pytest.approx(0, abs=1e-6)


def test_each_mode_counts_its_own_units_that_are_dead_on_arrival(some_dead_on_arrival):
    new = {"running": running([0], 400), "shipments": 600}
    by_mode = [forecast(some_dead_on_arrival, 1e-12, 1, mode=mode, **new) for mode in ("Seal", "Transit", "Wear")]
    assert [each.expected[0] for each in by_mode] == pytest.approx([75, 25, 0], abs=1e-3)
    at_once = expected_by_mode(some_dead_on_arrival, 1e-12, 1, until=np.inf, removals=None, **new)
    assert at_once == pytest.approx({"Seal": 75, "Wear": 0}, abs=1e-3)


def test_only_independent_forecasts_of_the_same_periods_are_added(certain):
    first, second, longer = (
        forecast(certain, 10, periods, running=running([50], 60), seed=seed)
        for periods, seed in ((2, 0), (2, 1), (3, 2))
    )
    assert (first + second).running == 120
    assert sum([first, second]).expected == pytest.approx(2 * first.expected)
    for other in (first, longer):
        with pytest.raises(DataError, match="cannot be added"):
            first + second + other
