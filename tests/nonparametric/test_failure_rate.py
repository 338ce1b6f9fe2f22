import numpy as np
import pytest
from numpy.testing import assert_allclose

import survcore as sc
from tests.nonparametric.samples import INF, fleet, inspected, one_row_a_unit, rebuilt, written

AGES = np.array([200.0, 500, 1000, 1400])


def weibull_rate(ages, shape):
    return shape / 1000 * (ages / 1000) ** (shape - 1)


@pytest.mark.parametrize("shape", [0.7, 1, 2.5])
def test_it_recovers_a_known_rate(shape):
    assert_allclose(sc.smoothed_hazard(fleet(100_000, 1, shape)).hazard(AGES), weibull_rate(AGES, shape), rtol=0.1)


def test_the_ends_are_not_biased():
    rate = sc.smoothed_hazard(fleet(200_000, 2, 1), bandwidth=400)
    assert_allclose(rate.hazard([0, 1900]), 0.001, rtol=0.1)
    assert np.isnan(rate.hazard(2001))


def test_late_entry_is_allowed_for():
    random = np.random.default_rng(3)
    life, entry = 1000 * random.weibull(2, 60_000), random.uniform(0, 1000, 60_000)
    data = sc.LifeData(life[life > entry], life[life > entry], entry=entry[life > entry])
    assert_allclose(sc.smoothed_hazard(data).hazard(AGES), weibull_rate(AGES, 2), rtol=0.1)


def test_ages_recorded_in_whole_months_give_a_level_rate_to_both_ends():
    failed = np.round(-1e9 * np.diff(np.exp(-0.05 * np.arange(13))))
    months = np.arange(1.0, 13)
    data = sc.LifeData(np.append(months, 12), np.append(months, INF), count=np.append(failed, 1e9 - failed.sum()))
    assert_allclose(sc.smoothed_hazard(data).hazard(np.linspace(0, 12, 30)), 0.05, rtol=0.03)


def test_inspection_data_give_the_rate_and_a_caution():
    random = np.random.default_rng(4)
    rate = sc.smoothed_hazard(inspected(1000 * random.weibull(2, 20_000), random))
    assert_allclose(rate.hazard(AGES[1:]), weibull_rate(AGES[1:], 2), rtol=0.15)
    assert "too narrow" in rate.cautions[0]


def test_the_bounds_hold_their_level():
    ages, held = np.array([0, 300, 900]), []
    for seed in range(150):
        lower, upper = sc.smoothed_hazard(fleet(300, seed, 1), bandwidth=300).interval(ages, 0.9)
        held.append((lower <= 0.001) & (upper >= 0.001))
    assert np.all((np.mean(held, axis=0) > 0.85) & (np.mean(held, axis=0) < 0.99))


def test_the_unit_of_age_and_counts_change_nothing():
    data = rebuilt(fleet(80, 5), count=np.arange(80) % 2 + 1)
    expected = sc.smoothed_hazard(data).hazard(AGES)
    assert_allclose(sc.smoothed_hazard(one_row_a_unit(data)).hazard(AGES), expected)
    assert_allclose(sc.smoothed_hazard(rebuilt(data, scale=1e-9)).hazard(AGES * 1e-9), expected * 1e9, rtol=1e-6)


def test_refusals():
    with pytest.raises(sc.NotEstimable, match="No unit failed"):
        sc.smoothed_hazard(written("5+"))
    with pytest.raises(sc.NotEstimable, match="right-truncated"):
        sc.smoothed_hazard(written("5", cutoff=[9]))
    with pytest.raises(sc.DataError, match="bandwidth"):
        sc.smoothed_hazard(written("5"), bandwidth=0)
