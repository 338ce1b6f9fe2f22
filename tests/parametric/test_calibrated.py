import numpy as np
import pytest
from scipy import stats

import survcore as sc
from survcore.parametric import MAX_CALIBRATED, model
from survcore.parametric.location_scale.bounds.censoring_plans import CensoringPlan, censoring_plan, is_failure_censored
from survcore.parametric.location_scale.bounds.resamples import TimeCensoredSampler
from survcore.parametric.location_scale.bounds.signed_roots import signed_roots

TRUTH = model("weibull", {"shape": 2, "scale": 1000})
FIVE = np.array([9.1, 10.4, 10.9, 12.2, 13.8])


def test_calibration_keeps_its_word_on_three_failures_where_the_likelihood_ratio_does_not():
    rng, b10 = np.random.default_rng(0), TRUTH.quantile(0.1)
    fits = [sc.fit(sc.LifeData.from_times(TRUTH.sample(3, rng))) for _ in range(200)]
    missed = {
        method: np.mean([fitted.quantile_confidence(0.1, b10, method) > 0.95 for fitted in fits])
        for method in ("calibrated", "likelihood-ratio")
    }
    assert 0.02 < missed["calibrated"] < 0.085
    assert missed["likelihood-ratio"] > 0.14


def test_for_complete_normal_data_the_bounds_are_the_exact_ones():
    """Student's t for the mean, chi-square for sigma, and the non-central t for a B-life."""
    fitted, mean, spread = sc.fit(sc.LifeData.from_times(FIVE), "normal"), FIVE.mean(), FIVE.std(ddof=1)
    error, tails = spread / 5**0.5, np.array([0.05, 0.95])
    b10 = mean + error * stats.nct.ppf(tails, 4, stats.norm.ppf(0.1) * 5**0.5)
    assert fitted.mean_interval(0.9, "calibrated") == pytest.approx(mean + error * stats.t.ppf(tails, 4), abs=0.05)
    assert fitted.quantile_interval(0.1, 0.9, "calibrated") == pytest.approx(b10, abs=0.1)
    sigma = spread * np.sqrt(4 / stats.chi2.isf(tails, 4))
    assert fitted.parameter_interval("sigma", 0.9, "calibrated") == pytest.approx(sigma, rel=0.02)
    lower = fitted.survival_interval(b10[0], 0.95, "calibrated", "lower")[0]
    assert lower == pytest.approx(0.9, abs=0.005)


def test_for_an_exponential_test_stopped_at_a_failure_the_bounds_are_chi_square():
    data = sc.LifeData([10, 25, 60, 60], [10, 25, 60, np.inf], count=[1, 1, 1, 10**9])
    exact = stats.chi2.ppf([0.05, 0.95], 6) / (2 * data.count @ data.lower)
    assert sc.fit(data, "exponential").parameter_interval("rate", 0.9, "calibrated") == pytest.approx(exact, rel=0.02)


def test_a_failed_unit_draws_a_later_stopping_age():
    """Past age 5, a third stop at 10 and half of the rest at 20. The unit that failed at 25 is never stopped."""
    data = sc.LifeData.from_times([5, 25], [2, 10, 20])
    plan = censoring_plan(data, 6000)
    assert not is_failure_censored(data)
    assert is_failure_censored(sc.LifeData.from_times([5, 25], [25, 25]))
    assert plan.stops.tolist() == [2, 10, 20, np.inf]
    assert plan.units.mean(axis=0) == pytest.approx([1, 4 / 3, 4 / 3, 4 / 3], abs=0.02)


def test_repeats_are_binomial_given_two_failures_even_among_billions():
    stops, units = TRUTH.quantile([1e-10, 0.02]), np.array([3e9, 10])
    repeats = TimeCensoredSampler(CensoringPlan(stops, np.tile(units, (20_000, 1))), least=2).under(TRUTH)
    counts = np.arange(5)
    chances = np.outer(stats.binom.pmf(counts, units[0], 1e-10), stats.binom.pmf(counts, 10, 0.02))
    chances[np.add.outer(counts, counts) < 2] = 0
    failed = units[:, None] - repeats.suspended
    found = np.histogram2d(*failed, bins=np.arange(6))[0] / 20_000
    assert found == pytest.approx(chances / chances.sum(), abs=0.01)
    assert np.array_equal(repeats.failed.sum(axis=0), failed.sum(axis=0))


@pytest.mark.parametrize("name", ["weibull", "lognormal", "gumbel-max"])
def test_the_roots_of_all_repeats_at_once_are_those_of_each_alone(name):
    lives = model(name, {"shape": 2, "scale": 50} if name == "weibull" else {"mu": 50, "sigma": 2})
    repeats = TimeCensoredSampler(CensoringPlan(lives.quantile([0.1, 0.4]), np.full((8, 2), 6.0)), least=2).under(lives)
    with np.errstate(all="ignore"):
        roots = signed_roots(repeats, lives.standard, float(lives.z(lives.quantile(0.1))), has_shape=True)
    for root, failures, failed, stops, suspended in zip(roots, *(values.T for values in repeats), strict=True):
        data = sc.LifeData.from_times(lives.age(failures[failed > 0]), lives.age(stops).repeat(suspended.astype(int)))
        assert root == pytest.approx(
            stats.norm.ppf(sc.fit(data, name).quantile_confidence(0.1, lives.quantile(0.1))), abs=2e-3
        )


def test_under_heavy_censoring_the_bounds_are_repeatable_and_nested(bearing_cage):
    again = sc.LifeData(bearing_cage.lower[::-1], bearing_cage.upper[::-1], count=bearing_cage.count[::-1])
    lower, upper = np.transpose(
        [sc.fit(bearing_cage).quantile_interval(0.1, level, "calibrated") for level in (0.8, 0.81, 0.9)]
    )
    assert np.all(np.diff(lower) < 0)
    assert np.all(np.diff(upper) > 0)
    assert sc.fit(again).quantile_interval(0.1, 0.9, "calibrated") == pytest.approx((lower[2], upper[2]), rel=1e-6)
    assert upper[2] > sc.fit(bearing_cage).quantile_interval(0.1, 0.9)[1]  # whose upper end is too often too low


def test_with_hundreds_of_failures_the_likelihood_ratio_stands_in():
    lives = TRUTH.sample(MAX_CALIBRATED + 1, np.random.default_rng(0))
    many, fewer = sc.fit(sc.LifeData.from_times(lives)), sc.fit(sc.LifeData.from_times(lives[1:]))
    assert many.quantile_interval(0.1, 0.9, "calibrated") == many.quantile_interval(0.1, 0.9)
    assert fewer.quantile_interval(0.1, 0.9, "calibrated") == pytest.approx(fewer.quantile_interval(0.1, 0.9), rel=0.01)


def test_other_fits_are_pointed_to_the_likelihood_ratio(automotive, cracked_parts, late_starters):
    one_failure = sc.LifeData.from_times([5], [9])
    for fitted in (
        sc.fit(cracked_parts),
        sc.fit(automotive, "gamma"),
        sc.fit(late_starters, offset=True),
        sc.fit(one_failure),
    ):
        with pytest.raises(sc.NotEstimable, match="Use likelihood-ratio bounds"):
            fitted.quantile_interval(0.1, method="calibrated")
