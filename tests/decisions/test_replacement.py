import numpy as np
import pytest
from scipy import integrate

import survcore as sc
from survcore.parametric import model


def exactly(distribution, units=10**9, **params):
    """A fit whose estimates are these parameters: failures counted in narrow intervals, in their true shares."""
    ends = model(distribution, params).quantile(np.arange(1, 50) / 50)
    data = sc.LifeData([-np.inf, *ends], [*ends, np.inf], count=[units // 50] * 50)
    return sc.fit(data, distribution)


@pytest.fixture(scope="module")
def wearing():
    return exactly("weibull", shape=2.5, scale=1000)


def test_the_known_answer_for_a_weibull(wearing):
    best = sc.replacement_age(wearing, 1, 5)
    assert best.age == pytest.approx(493.05, abs=0.005)
    assert best.cost_rate == pytest.approx(0.0034620, abs=5e-8)
    assert best.run_to_failure_rate == pytest.approx(5 / wearing.mean)
    assert best.cost_rate == pytest.approx(4 * wearing.hazard(best.age))  # the first-order condition
    ends = best.ages_within(0.02)
    assert ends == pytest.approx((410, 590), rel=0.012)
    assert best.cost_rate_at(ends) == pytest.approx(1.02 * best.cost_rate)


@pytest.mark.parametrize(("discount", "age"), [(0, 47.53), (0.04, 59.20)])
def test_the_known_answers_for_power_transformers(discount, age):
    """The Weibull of ReLife's power_transformer.csv (RTE), 1,650 units with late entry, in years."""
    fit = exactly("weibull", shape=3.465972, scale=81.44324)
    assert sc.replacement_age(fit, 3, 11, discount=discount).age == pytest.approx(age, abs=0.005)


@pytest.mark.parametrize("discount", [0, 0.0005])
def test_a_simulated_fleet_costs_what_was_predicted(wearing, discount):
    best, horizon = sc.replacement_age(wearing, 1, 5, discount=discount), 200_000
    lives = 1000 * np.random.default_rng(0).weibull(2.5, (4000, 900))

    def cost_rate(age):
        when, cost = np.minimum(lives, age).cumsum(axis=1), np.where(lives < age, 5, 1)
        assert when[:, -1].min() > horizon
        if discount:
            return discount * (cost * np.exp(-discount * when)).sum(axis=1).mean()
        return (cost * (when < horizon)).sum(axis=1).mean() / horizon

    assert cost_rate(best.age) == pytest.approx(best.cost_rate, rel=0.015)
    assert cost_rate(np.inf) == pytest.approx(best.run_to_failure_rate, rel=0.015)
    assert cost_rate(best.age) < min(cost_rate(0.6 * best.age), cost_rate(1.5 * best.age))


@pytest.mark.parametrize(("shape", "costs"), [(0.7, (1, 50)), (1, (1, 50)), (3, (5, 5)), (3, (6, 5))])
def test_replacing_early_never_pays_without_wear_or_a_dearer_failure(shape, costs):
    fit = exactly("weibull", shape=shape, scale=1000)
    best = sc.replacement_age(fit, *costs)
    assert (best.age, best.saving) == (np.inf, 0)
    assert best.cost_rate == best.run_to_failure_rate == pytest.approx(costs[1] / fit.mean)


@pytest.mark.parametrize("distribution", ["lognormal", "loglogistic", "gamma", "normal", "gumbel-min"])
def test_the_least_cost_is_that_of_a_slow_search(distribution):
    fit = sc.fit(sc.LifeData.from_times([410, 520, 650, 700, 820, 900, 1010, 1300]), distribution)
    best = sc.replacement_age(fit, 1, 8)

    def slow(age):
        return (8 - 7 * fit.survival(age)) / integrate.quad(fit.survival, 0, age)[0]

    assert best.cost_rate == pytest.approx(slow(best.age))
    assert best.cost_rate <= min(map(slow, np.linspace(50, 2000, 40)))


@pytest.mark.parametrize("factor", [1e-200, 1e200])
def test_the_unit_of_age_changes_nothing(factor):
    ages = np.array([410, 520, 650, 700, 820, 900])
    plain, scaled = (sc.replacement_age(sc.fit(sc.LifeData.from_times(ages * each)), 1, 5) for each in (1, factor))
    assert scaled.age / factor == pytest.approx(plain.age, rel=1e-5)
    assert np.divide(scaled.ages_within(), factor) == pytest.approx(plain.ages_within(), rel=1e-5)


def test_few_failures_do_not_show_that_it_pays_and_many_do():
    few, many = (sc.replacement_age(exactly("weibull", n, shape=1.25, scale=1000), 1, 10) for n in (50, 5000))
    assert few.saving == pytest.approx(many.saving)
    assert few.saving_interval(0.95)[0] < 0 < many.saving_interval(0.95)[0] < many.saving
    lower, upper = many.cost_rate_interval(many.age, 0.9)
    assert lower < many.cost_rate < upper


@pytest.mark.parametrize("terms", [(0, 5, 0), (1, -5, 0), (1, np.nan, 0), ("1", 5, 0), (1, 5, -0.1), (1, 5, np.inf)])
def test_costs_that_cannot_be_right_are_refused(wearing, terms):
    with pytest.raises(sc.DataError):
        sc.replacement_age(wearing, terms[0], terms[1], discount=terms[2])


def test_a_saving_is_not_shown_while_calibrated_bounds_allow_a_constant_rate():
    """At a constant rate, replacing units of which the fraction R survive adds (planned / failure) R / (1 - R)."""
    fitted = sc.fit(sc.LifeData.from_times([300, 520, 900, 1250]))
    best, surviving = sc.replacement_age(fitted, 1, 30), fitted.survival
    assert fitted.parameter_interval("shape", 0.9, "calibrated")[0] < 1 < fitted.parameter_interval("shape", 0.9)[0]
    assert best.saving_interval(0.9)[0] > 0
    loss = surviving(best.age) / (1 - surviving(best.age)) / 30
    assert best.saving_interval(0.9, "calibrated")[0] == pytest.approx(-loss, rel=1e-6)
