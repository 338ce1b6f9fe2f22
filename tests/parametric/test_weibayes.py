import numpy as np
import pytest
from scipy import stats

import survcore as sc

INF = np.inf


def test_a_test_without_failures_is_the_success_run():
    """If 22 units survive an age, 90% confidence in its reliability is 0.1^(1/22), whatever the shape."""
    result = sc.weibayes(sc.LifeData([500], [INF], count=22), shape=2.5, level=0.9)
    shown = 0.1 ** (1 / 22)
    assert result.survival(500) == pytest.approx(shown)
    assert result.survival_interval(500, 0.8) == pytest.approx((shown, 1))
    assert result.quantile_interval(1 - shown, 0.8) == pytest.approx((500, INF))
    assert result.survival_confidence(500, shown) == pytest.approx(0.9)
    assert np.mean(result.draws(4000).survival(500) < shown) == pytest.approx(0.1, abs=0.015)
    assert "assumed" in result.cautions[0]


def test_a_published_b2_life():
    """From the manual of the Python package weibull: 62 units survive 62 million cycles."""
    result = sc.weibayes(sc.LifeData([62e6], [INF], count=62), shape=2, level=0.95)
    assert result.quantile(0.02) == pytest.approx(40090439.86, rel=2e-6)


def test_late_entry_counts_only_the_ages_watched_and_an_inspection_widens_both_ends():
    result = sc.weibayes(sc.LifeData([3, 5, 2], [3, INF, 4], entry=[0, 4, 0]), shape=2, level=0.9)
    ends = np.sqrt(2 * np.array([9 + 9 + 4, 9 + 9 + 16]) / stats.chi2.ppf([0.95, 0.05], [6, 4]))
    assert result.parameter_interval("scale", 0.9) == pytest.approx(ends)
    assert result.parameter_interval("shape") == pytest.approx((2, 2))
    assert len(result.cautions) == 2


def test_a_steep_shape_does_not_overflow():
    assert sc.weibayes(sc.LifeData([1e12], [INF]), 100, 1 - np.exp(-1)).params["scale"] == pytest.approx(1e12)


def test_refusals():
    running = sc.LifeData([5], [INF])
    with pytest.raises(sc.DataError, match="shape must be above 0"):
        sc.weibayes(running, shape=0)
    with pytest.raises(sc.NotEstimable, match="run for any time"):
        sc.weibayes(sc.LifeData([0], [5]), shape=2)
    with pytest.raises(sc.NotEstimable, match="right-truncated"):
        sc.weibayes(sc.LifeData([3], [3], cutoff=9), shape=2)
    with pytest.raises(sc.NotEstimable, match="do not apply to Weibayes"):
        sc.weibayes(running, shape=2).quantile_interval(0.1, method="fisher")
