import numpy as np
import pytest
from scipy import stats
from scipy.optimize import minimize

import survcore as sc
from survcore.parametric import MAX_CALIBRATED, model
from survcore.parametric.location_scale.bounds.calibrated_offset import _Refits
from survcore.parametric.location_scale.bounds.censoring_plans import CensoringPlan, censoring_plan, is_failure_censored
from survcore.parametric.location_scale.bounds.inspection_schedules import inspection_schedule
from survcore.parametric.location_scale.bounds.quantities import Quantile
from survcore.parametric.location_scale.bounds.resamples import TimeCensoredSampler, failure_censored_samples
from survcore.parametric.location_scale.bounds.root_distribution import RootDistribution
from survcore.parametric.location_scale.bounds.signed_roots import can_be_fitted, signed_roots

TRUTH = model("weibull", {"shape": 2, "scale": 1000})
FROM_NEW = np.full(2, -np.inf)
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
    repeats = TimeCensoredSampler(CensoringPlan(FROM_NEW, stops, np.tile(units, (20_000, 1))), least=2).under(TRUTH)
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
    repeats = TimeCensoredSampler(
        CensoringPlan(FROM_NEW, lives.quantile([0.1, 0.4]), np.full((8, 2), 6.0)), least=2
    ).under(lives)
    with np.errstate(all="ignore"):
        roots = signed_roots(repeats, lives.standard, float(lives.z(lives.quantile(0.1))), has_shape=True)
    for root, failures, failed, stops, suspended in zip(roots, *(values.T for values in repeats[:4]), strict=True):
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


def test_other_fits_are_pointed_to_the_likelihood_ratio(automotive, late_starters):
    one_failure = sc.LifeData.from_times([5], [9])
    for fitted in (
        sc.fit(sc.LifeData([3, 5, 8], [3, 5, 8], cutoff=100)),
        sc.fit(automotive, "gamma"),
        sc.fit(late_starters, "exponential", offset=True),
        sc.fit(one_failure),
    ):
        with pytest.raises(sc.NotEstimable, match="Use likelihood-ratio bounds"):
            fitted.quantile_interval(0.1, method="calibrated")


def inspected(lives, step, last):
    edges = np.r_[-np.inf, np.arange(step, last + step / 2, step), np.inf]
    cell = edges.searchsorted(lives)
    return sc.LifeData(edges[cell - 1], edges[cell])


def test_inspections_at_which_nothing_failed_are_inferred():
    data = sc.LifeData([200, 500, 800], [300, 600, np.inf], count=[2, 1, 9])
    assert inspection_schedule(data).inspections[:9].tolist() == list(range(100, 1000, 100))


def test_a_unit_inspected_once_keeps_its_age_of_inspection():
    data = sc.LifeData([-np.inf, 100, -np.inf, 200], [100, np.inf, 200, np.inf], count=[1, 9, 4, 3])
    plan = censoring_plan(data, 50)
    assert plan.stops.tolist() == [100, 200]
    assert np.all(plan.units == [10, 7])


@pytest.mark.parametrize(("suspended", "stops"), [([500, 700], [500, 600, 700]), ([900, 900], [900, 900, 900])])
def test_a_failed_late_entrant_is_watched_as_the_others_were(suspended, stops):
    """For the same time, or until the same age."""
    data = sc.LifeData([*suspended, 450], [np.inf, np.inf, 450], entry=[100, 300, 200])
    plan = censoring_plan(data, 50)
    assert (plan.entries.tolist(), plan.stops.tolist()) == ([100, 200, 300], stops)


def _odd_schemes():
    rng = np.random.default_rng(1)
    lives, entry, first = TRUTH.sample(25, rng), rng.uniform(0, 600, 25), rng.uniform(200, 900, 25)
    late, found = TRUTH.sample(25, rng, given=entry), lives < first
    return {
        "common inspections": inspected(lives, 200, 1000),
        "one-shot": sc.LifeData(np.where(found, -np.inf, first), np.where(found, first, np.inf)),
        "late entry": sc.LifeData(np.minimum(late, 1000), np.where(late < 1000, late, np.inf), entry=entry),
        "some exact": sc.LifeData(lives - 80 * (rng.random(25) < 0.5), lives),
    }


@pytest.mark.parametrize("name", ["weibull", "lognormal"])
@pytest.mark.parametrize("scheme", _odd_schemes())
def test_under_any_scheme_the_roots_of_all_resamples_at_once_are_those_of_each_alone(scheme, name):
    data = _odd_schemes()[scheme]
    lives, plan = sc.fit(data, name).model, censoring_plan(data, 6)
    with np.errstate(all="ignore"):
        resamples = TimeCensoredSampler(plan, 2, inspection_schedule(data)).under(lives)
        resamples = resamples.take(can_be_fitted(resamples, True, two_ages=True))
        roots = signed_roots(resamples, lives.standard, float(lives.z(lives.quantile(0.1))), has_shape=True)
    assert roots.size >= 4
    for root, *terms in zip(roots, *(values.T for values in resamples), strict=True):
        assert sum(counts.clip(0).sum() for counts in (terms[1], terms[3], terms[6])) == data.units

        def log_likelihood(mu, sigma, terms=terms):
            failures, failed, stops, suspended, lower, upper, found = terms
            standard = stats.gumbel_l(mu, sigma) if name == "weibull" else stats.norm(mu, sigma)
            within = np.log(standard.sf(lower) - standard.sf(upper), where=found > 0, out=np.zeros(found.size))
            return failed @ standard.logpdf(failures) + suspended @ standard.logsf(stops) + found @ within

        pivot = float(lives.z(lives.quantile(0.1)))
        best = minimize(lambda x: -log_likelihood(x[0], np.exp(x[1])), [0, 0])
        held = minimize(lambda x, z=pivot: -log_likelihood(z * (1 - np.exp(x[0])), np.exp(x[0])), [0])
        sign = np.sign(best.x[0] + pivot * (np.exp(best.x[1]) - 1))
        assert root == pytest.approx(sign * np.sqrt(2 * (held.fun - best.fun)), abs=5e-3)


def test_tied_roots_count_as_half():
    roots = np.repeat([-1.0, 0.0, 2.0], [200, 500, 300])
    assert stats.norm.cdf(RootDistribution.of(roots).score(0.0)) == pytest.approx(0.2 + 0.5 / 2)


def test_entry_at_an_age_when_none_could_fail_changes_nothing():
    ages = [410, 520, 600, 680, 750, 830, 900, 1010]
    from_new = sc.fit(sc.LifeData(ages, ages)).quantile_interval(0.1, 0.9, "calibrated")
    late = sc.fit(sc.LifeData(ages, ages, entry=1)).quantile_interval(0.1, 0.9, "calibrated")
    assert late == pytest.approx(from_new, rel=0.04)
    assert late[0] < 0.85 * sc.fit(sc.LifeData(ages, ages)).quantile_interval(0.1, 0.9)[0]


def test_fine_inspections_give_the_bounds_of_exact_ages():
    lives = TRUTH.sample(8, np.random.default_rng(2))
    exact = sc.fit(sc.LifeData.from_times(lives)).quantile_interval(0.1, 0.9, "calibrated")
    found = sc.fit(inspected(lives, 10, 3000)).quantile_interval(0.1, 0.9, "calibrated")
    assert found == pytest.approx(exact, rel=0.06)


def test_with_an_offset_the_resamples_roots_are_those_of_each_fitted_alone():
    truth = model("weibull", {"shape": 2.5, "scale": 1000, "offset": 400})
    resamples = failure_censored_samples(truth.standard, 20, 20, 12)
    with np.errstate(all="ignore"):
        roots = _Refits(resamples, truth).signed_roots(Quantile(truth.distribution, np.array([[0.1]])))
    fitted = np.isfinite(roots)
    assert fitted.sum() >= 9
    for root, z in zip(roots[fitted], resamples.failures.T[fitted], strict=True):
        alone = sc.fit(sc.LifeData.from_times(truth.age(z)), offset=True).quantile_confidence(0.1, truth.quantile(0.1))
        assert root == pytest.approx(stats.norm.ppf(alone), abs=0.02)


def test_with_an_offset_calibration_lowers_the_lower_bound_and_never_narrows():
    fit = sc.fit(sc.LifeData.from_times(500 + TRUTH.quantile((np.arange(15) + 0.5) / 15)), offset=True)
    plain, (lower, upper) = fit.quantile_interval(0.1, 0.9), fit.quantile_interval(0.1, 0.9, "calibrated")
    assert lower < plain[0]
    assert upper >= plain[1]
    assert fit.quantile_confidence(0.1, lower, "calibrated") == pytest.approx(0.95, abs=2e-3)
