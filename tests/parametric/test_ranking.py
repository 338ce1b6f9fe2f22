import numpy as np
import pytest
from scipy import integrate

import survcore as sc


def test_the_criteria_follow_from_the_log_likelihood(automotive):
    table = sc.rank_fits(automotive).set_index("distribution")
    weibull, exponential = 2 * 128.97383225876, 2 * 129.121149223107  # R's survreg
    assert table.index[0] == "exponential"
    assert len(table) == 9
    assert table.aicc.is_monotonic_increasing
    assert table.aicc["weibull"] == pytest.approx(weibull + 4 + 12 / 28)
    assert table.bic["exponential"] == pytest.approx(exponential + np.log(31))
    assert table.weight.sum() == pytest.approx(1)
    assert table.weight["weibull"] / table.weight["exponential"] == pytest.approx(np.exp(-table.delta["weibull"] / 2))


def test_anderson_darling_is_the_textbook_sum_for_complete_data():
    ages = np.array([1.0, 4, 5, 5, 8, 9, 12, 14])
    for row in sc.rank_fits(sc.LifeData.from_times(ages)).itertuples():
        failed = 1 - row.fit.survival(ages)
        expected = -8 - np.mean((2 * np.arange(1, 9) - 1) * np.log(failed * (1 - failed[::-1])))
        assert row.anderson_darling == pytest.approx(expected)


def test_with_suspensions_anderson_darling_is_its_integral_up_to_the_oldest_unit(automotive):
    row, curve = sc.rank_fits(automotive).iloc[1], sc.kaplan_meier(automotive)
    lives = row.fit.model

    def distance(p):
        return (1 - curve.survival(lives.quantile(p)) - p) ** 2 / (p * (1 - p))

    area = integrate.quad(distance, 0, lives.probability(curve.last_age), points=lives.probability(curve.ages))[0]
    assert row.anderson_darling == pytest.approx(31 * area)


def test_what_cannot_be_fitted_comes_last_with_its_reason(cracked_parts):
    table = sc.rank_fits(sc.LifeData.from_times([0, 14, 37, 80], [95]))
    assert set(table.distribution[5:]) == {"weibull", "lognormal", "loglogistic", "gamma"}
    assert table.reason[5:].str.contains("age 0").all()
    assert table.fit[5:].isna().all()
    assert sc.rank_fits(cracked_parts).anderson_darling.isna().all()
    with pytest.raises(sc.NotEstimable, match="No unit has failed"):
        sc.rank_fits(sc.LifeData.from_times([], [5]))


def test_two_units_have_no_aicc_and_rank_by_likelihood():
    table = sc.rank_fits(sc.LifeData.from_times([3, 8]))
    assert table.aicc.isna().all()
    assert table.log_likelihood.is_monotonic_decreasing
