import numpy as np
import pytest
from hypothesis import given
from numpy.testing import assert_allclose
from scipy import stats

import survcore as sc
from tests.nonparametric.samples import AML, INF, one_row_a_unit, rebuilt, right_censored, written

AGES = np.arange(0, 14, 0.5)
COUNTING = [sc.kaplan_meier, sc.nelson_aalen, sc.fleming_harrington]


def test_a_pencil_case():
    data = written("1 2+ 3 3 4 5+")
    assert_allclose(sc.kaplan_meier(data).survival([0, 1, 3, 4, 5, 6]), [1, 5 / 6, 5 / 12, 5 / 24, 5 / 24, np.nan])
    assert_allclose(sc.kaplan_meier(data).standard_error(3), 5 / 12 * np.sqrt(1 / 30 + 2 / 8))
    assert_allclose(sc.nelson_aalen(data).cumulative_hazard(3), 1 / 6 + 2 / 4)
    assert_allclose(sc.fleming_harrington(data).cumulative_hazard(3), 1 / 6 + 1 / 4 + 1 / 3)
    errors = [sc.nelson_aalen(data, name).to_frame()["se_cumulative_hazard"][2] for name in ("aalen", "greenwood")]
    assert_allclose(np.square(errors), [1 / 36 + 2 / 16, 1 / 30 + 2 / 8])


@pytest.mark.parametrize(
    ("estimator", "survival", "error"),
    [
        (sc.kaplan_meier, [0.54658385093168, 0.082815734989648], [0.10725064174012, 0.072661800503528]),
        (sc.nelson_aalen, np.exp([-0.57448000616664, -2.1610240177107]), [0.10467657713865, 0.079107096700141]),
        (sc.fleming_harrington, [0.55696799542771, 0.11397324956212], [0.10568371077602, 0.078378922847454]),
    ],
)
def test_against_r_survfit(estimator, survival, error):
    assert_allclose(estimator(AML).survival([23, 48]), survival)
    assert_allclose(estimator(AML).standard_error([23, 48]), error)


def test_lives_against_r_survfit():
    curve = sc.kaplan_meier(AML)
    assert_allclose(curve.quantile([0.1, 0.25, 0.5, 0.95]), [8, 12, 27, np.nan])
    assert_allclose(curve.quantile_interval([0.1, 0.25, 0.5]), [[5, 5, 13], [12, 23, 34]])
    assert_allclose(curve.restricted_mean(48), 27.0062111801242)
    assert sc.kaplan_meier(written("1 2 4 8")).quantile(0.5) == 3


def test_the_restricted_mean_of_complete_data_has_the_error_of_a_mean():
    ages = np.array([3.0, 5, 6, 10, 16])
    reach = 1.959963984540054 * ages.std() / np.sqrt(ages.size)
    assert_allclose(sc.kaplan_meier(sc.LifeData(ages, ages)).restricted_mean_interval(16), [8 - reach, 8 + reach])


def test_the_restricted_mean_without_failures_rests_on_the_binomial_bound():
    curve = sc.kaplan_meier(sc.LifeData([100], [INF], count=[20]))
    assert_allclose(curve.restricted_mean_interval(100, 0.9), [100 * 0.05 ** (1 / 20), 100])


@given(right_censored())
def test_against_a_slow_twin(data):
    at_risk = np.array([data.count[(data.entry < age) & (data.lower >= age)].sum() for age in AGES])
    failed = np.array([data.count[data.upper == age].sum() for age in AGES])
    survival = np.cumprod(1 - failed / np.maximum(at_risk, 1))
    known = (data.lower.max() >= AGES) | (survival == 0)
    assert_allclose(sc.kaplan_meier(data).survival(AGES), np.where(known, survival, np.nan), atol=1e-15)
    assert_allclose(sc.kaplan_meier(data).at_risk(AGES), at_risk)


@given(right_censored())
def test_row_order_the_unit_of_age_and_counts_change_nothing(data):
    for estimator in COUNTING:
        expected = estimator(data).interval(AGES)
        assert_allclose(estimator(rebuilt(data, slice(None, None, -1))).interval(AGES), expected)
        assert_allclose(estimator(one_row_a_unit(data)).interval(AGES), expected)
        for scale in (1e-9, 1e12):
            assert_allclose(estimator(rebuilt(data, scale=scale)).interval(AGES * scale), expected)


@given(right_censored(late_entry=False))
def test_without_suspensions_kaplan_meier_is_the_empirical_curve(data):
    curve = sc.kaplan_meier(sc.LifeData(data.lower, data.lower, count=data.count))
    assert_allclose(curve.survival(AGES), (data.lower > AGES[:, None]) @ data.count / data.units, atol=1e-15)


@given(right_censored())
def test_nelson_aalen_summed_over_the_units_is_the_number_of_failures(data):
    hazard = sc.nelson_aalen(data).cumulative_hazard
    assert_allclose(data.count @ (hazard(data.lower) - hazard(data.entry)), data.failures, atol=1e-9)


def test_billions_of_units_keep_their_digits():
    data = sc.LifeData([1, 2, 2], [1, 2, INF], count=[3, 4e9, 5e9])
    assert_allclose(sc.fleming_harrington(data).cumulative_hazard(1), sum(1 / (9e9 + k) for k in (1, 2, 3)), rtol=1e-13)
    assert_allclose(sc.kaplan_meier(data).survival(2), 5e9 / (9e9 + 3), rtol=1e-14)


def test_ages_that_differ_by_rounding_are_one_age():
    data = sc.LifeData([0.1 + 0.2, 0.3, 1], [0.1 + 0.2, INF, 1])
    assert sc.kaplan_meier(data).survival(0.3) == pytest.approx(2 / 3)


@pytest.mark.parametrize("data", [sc.LifeData([1], [2]), sc.LifeData([1], [1], cutoff=[3])])
@pytest.mark.parametrize("estimator", COUNTING)
def test_data_that_cannot_be_counted_are_pointed_to_turnbull(estimator, data):
    with pytest.raises(sc.NotEstimable, match="Turnbull"):
        estimator(data)


def test_an_empty_risk_set_gets_a_caution_and_clean_data_none():
    data = written("12 31 38 44+ 47", entry=[5, 20, 20, 22, 31])
    assert any("before later units entered" in caution for caution in sc.kaplan_meier(data).cautions)
    assert sc.kaplan_meier(data.given(20)).survival(31) == pytest.approx(2 / 3)
    assert sc.kaplan_meier(AML).cautions == ()


@pytest.mark.parametrize("digits", [12, 6, 2])
def test_long_curves_with_no_ties_few_and_many_agree_with_scipy(digits):
    random = np.random.default_rng(3)
    ages, running = random.weibull(1.5, 40_000).round(digits), random.random(40_000) < 0.3
    curve = sc.kaplan_meier(sc.LifeData(ages, np.where(running, np.inf, ages)))
    theirs, asked = stats.ecdf(stats.CensoredData.right_censored(ages, running)).sf, curve.ages[:-1]
    table = curve.to_frame()
    error = np.sqrt(np.cumsum(table.eval("failed / at_risk / (at_risk - failed)")))
    assert_allclose(curve.survival(asked), theirs.evaluate(asked), rtol=1e-10)
    assert_allclose(table["se_cumulative_hazard"][:-1], error[:-1], rtol=1e-10)
