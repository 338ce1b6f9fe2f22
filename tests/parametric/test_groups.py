import numpy as np
import pytest
from scipy import optimize, stats

from survcore.errors import NotEstimable
from survcore.life_data import LifeData
from survcore.parametric.group_comparison import compare_fits
from tests.stress_files import capacitors_by_voltage

CAPACITORS = capacitors_by_voltage().data
LAWS = {"weibull": stats.weibull_min, "gamma": stats.gamma, "lognormal": stats.lognorm}


def highest(law, groups):
    """The slow twin: one shape and a scale a group, by a general optimiser on SciPy's densities."""

    def minus(logs):
        shape, scales = np.exp(logs[0]), 1000 * np.exp(logs[1:])
        return -sum(
            law.logpdf(data.lower[data.is_failure], shape, scale=scale).sum()
            + law.logsf(data.lower[data.is_suspension], shape, scale=scale).sum()
            for data, scale in zip(groups, scales, strict=True)
        )

    return -optimize.minimize(minus, np.zeros(len(groups) + 1)).fun


@pytest.mark.parametrize("distribution", LAWS)
def test_the_three_tests_agree_with_a_general_optimiser(distribution):
    law, groups = LAWS[distribution], list(CAPACITORS.by_group().values())
    apart, parallel, pooled = (
        sum(highest(law, [one]) for one in groups),
        highest(law, groups),
        highest(law, [CAPACITORS]),
    )
    found = compare_fits(CAPACITORS, distribution)
    tests = [found.overall, found.shapes, found.scales]
    expected = [2 * (apart - pooled), 2 * (apart - parallel), 2 * (parallel - pooled)]
    assert [test.statistic for test in tests] == pytest.approx(expected, abs=1e-5)
    assert [test.degrees_of_freedom for test in tests] == [6, 3, 3]
    assert found.shapes.p_value == pytest.approx(stats.chi2.sf(expected[1], 3), rel=1e-4)


def test_a_group_with_no_failures_is_evidence():
    """2 failures in 30 hours against none in 270: the rate is 2/30 alone and 2/300 pooled, so χ² = 2 × 2 log 10."""
    found = compare_fits(LifeData([10, 20, 270], [10, 20, np.inf], group=list("AAB")), "exponential")
    assert (found.overall.statistic, found.overall.degrees_of_freedom) == (pytest.approx(4 * np.log(10)), 1)
    assert found.shapes is None


def test_a_group_with_no_fit_is_left_out_and_named():
    ages = [3, 5, 9, 14, 20, 31, 7]
    found = compare_fits(LifeData(ages, ages, group=list("AAABBBC")))
    assert found.left_out == ("C",)
    assert found.overall == compare_fits(LifeData(ages[:6], ages[:6], group=list("AAABBB"))).overall
    with pytest.raises(NotEstimable, match="Fewer than two groups"):
        compare_fits(LifeData(ages, ages, group=list("AAAAAAC")))


def test_twin_groups_do_not_differ():
    ages = [3, 5, 9, 14] * 2
    found = compare_fits(LifeData(ages, ages, group=list("AAAABBBB")))
    assert [found.overall.statistic, found.shapes.statistic] == pytest.approx([0, 0], abs=1e-8)
