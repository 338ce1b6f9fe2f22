import numpy as np
import pytest
from scipy import stats

import survcore as sc
from survcore.basics.progress import listening


def test_for_complete_normal_data_the_bounds_on_the_mean_are_students():
    ages = np.array([0.1, 1.4, 1.9, 3.2, 4.8])  # so near 0 that many repeats fall below it
    fitted, done = sc.fit(sc.LifeData.from_times(ages), "normal", "mom"), []
    with listening(lambda label, fraction: done.append(fraction)):
        found = fitted.mean_interval(0.9)
    assert found == pytest.approx(stats.t.interval(0.9, 4, ages.mean(), stats.sem(ages)), abs=0.15)
    assert len(done) == 1000


def test_resampling_inspected_units_agrees_with_the_likelihood(cracked_parts):
    fitted = sc.fit(cracked_parts, "exponential")
    assert fitted.mean_interval(0.9, "bootstrap") == pytest.approx(fitted.mean_interval(0.9), rel=0.04)


def test_a_long_table_is_resampled_through_a_short_one_and_scaled_back():
    ages = np.random.default_rng(0).normal(100, 10, 40_000)
    lower, upper = sc.fit(sc.LifeData.from_times(ages), "normal", "mom").mean_interval(0.9)
    error = stats.sem(ages)
    assert (lower, upper) == pytest.approx(stats.norm.interval(0.9, ages.mean(), error), abs=0.2 * error)


def test_counts_in_the_billions_are_resampled_as_counts():
    def width(count):
        data = sc.LifeData([10, 20, 30, 40], [10, 20, 30, np.inf], count=count)
        return np.ptp(sc.fit(data, "weibull", "mpp", ties="highest").quantile_interval(0.1))

    assert width(10**10) * 1000 == pytest.approx(width(10**4), rel=0.15)


def test_bounds_widen_beyond_the_last_resample_and_draws_are_the_resamples(automotive):
    fitted = sc.fit(automotive, method="mpp")
    lower = [fitted.quantile_interval(0.1, level)[0] for level in (0.9, 0.9999, 0.99999)]
    assert lower[0] > lower[1] > lower[2] > 0
    assert np.mean(fitted.draws().quantile(0.1) < lower[0]) == pytest.approx(0.05, abs=0.002)


def test_an_offset_is_refitted_in_every_resample(late_starters):
    fitted = sc.fit(late_starters, "weibull", "mpp", offset=True)
    lower, upper = fitted.parameter_interval("offset", 0.9)
    assert lower + 50 < fitted.params["offset"] < upper - 50


def test_bounds_are_refused_when_too_many_resamples_cannot_be_fitted():
    data = sc.LifeData([5, 8, 9], [5, 8, np.inf], entry=[0, 1, 2], count=[1, 1, 20])
    with pytest.raises(sc.NotEstimable, match="of the resamples cannot be fitted"):
        sc.fit(data, method="mpp").quantile_interval(0.1)
