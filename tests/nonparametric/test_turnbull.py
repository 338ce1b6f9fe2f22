import numpy as np
import pytest
from hypothesis import given
from numpy.testing import assert_allclose

import survcore as sc
from survcore.basics.progress import listening
from survcore.nonparametric import default_curve
from survcore.nonparametric.npmle.conditional import turnbull_given
from tests.nonparametric.samples import AML, INF, fleet, inspected, one_row_a_unit, rebuilt, right_censored

# Klein and Moeschberger (1997), Survival Analysis, data set bcdeter; months.
_BCDETER = """
0-5 0-7 0-8 4-11 5-11 5-12 6-10 7-14 7-16 11-15 11-18 17-25 17-25 18-26 19-35 25-37 26-40 27-34 36-44 36-48 37-44
0-5 0-22 4-8 4-9 5-8 8-12 8-21 10-17 10-35 11-13 11-17 11-20 12-20 13-39 14-17 14-19 15-22 16-20 16-24 16-24 16-60
17-23 17-26 17-27 18-24 18-25 19-32 22-32 24-30 24-31 30-34 30-36 33-40 34-34 35-39 44-48 48-48 15-inf 17-inf 18-inf
22-inf 24-inf 24-inf 32-inf 33-inf 34-inf 36-inf 36-inf 37-inf 37-inf 37-inf 38-inf 40-inf 45-inf 46-inf 46-inf
46-inf 46-inf 46-inf 46-inf 46-inf 46-inf 11-inf 11-inf 13-inf 13-inf 13-inf 21-inf 23-inf 31-inf 32-inf 34-inf
34-inf 35-inf
"""
OVERLAPPING = sc.LifeData(*np.array([row.split("-") for row in _BCDETER.split()], dtype=float).T)


def mixed(seed, late=False, cut=False, units=120):
    """Simulated failures, suspensions, left- and interval-censored rows, on whole ages so that ends coincide."""
    random = np.random.default_rng(seed)
    life, kind = np.ceil(10 * random.weibull(1.5, units)), random.integers(0, 4, units)
    before, after = np.maximum(life - random.integers(1, 6, units), 0), life + random.integers(0, 5, units)
    entry = np.where(late & (random.random(units) < 0.5), random.integers(0, 8, units), -INF)
    cutoff = random.integers(8, 30, units) if cut else np.full(units, INF)
    lower = np.select([kind == 0, kind == 1], [life, -INF], before)
    upper = np.select([kind == 0, kind == 2], [life, INF], after)
    seen = (life > entry) & (life <= cutoff) & ((kind != 2) | (lower > entry))
    count = random.integers(1, 4, units)
    return sc.LifeData(lower[seen], upper[seen], entry=entry[seen], cutoff=cutoff[seen], count=count[seen])


def test_against_r_npsurv():
    expected = [0.95553965028218, 0.79821935203186, 0.58250412933174, 0.30018481358371, 0]
    assert_allclose(sc.turnbull(OVERLAPPING).survival([5, 12, 20, 39, 48]), expected, atol=1e-5)


def test_a_maximum_on_the_edge_where_plain_em_crawls():
    data = sc.LifeData([0, 0, 200, 400, 600], [100, 300, 500, 500, INF], count=[6, 3, 8, 4, 4])
    assert_allclose(sc.turnbull(data).survival([100, 300, 500]), [0.64, 0.64, 0.16], atol=1e-7)


def test_one_shot_data_give_the_pooled_adjacent_violators():
    ages, failed, passed = [2, 4, 6, 8], [1, 5, 3, 9], [24, 20, 17, 13]
    curve = sc.turnbull(sc.LifeData([-INF] * 4 + ages, ages + [INF] * 4, count=failed + passed))
    assert_allclose(curve.survival(ages), [24 / 25, 37 / 45, 37 / 45, 13 / 22])
    assert (curve.starts.tolist(), curve.ages.tolist()) == ([0, 2, 6], [2, 4, 8])
    assert_allclose(curve.standard_error(8), np.sqrt(13 * 9 / 22**3))


@pytest.mark.parametrize(("late", "cut"), [(False, False), (True, False), (False, True), (True, True)])
@pytest.mark.parametrize("seed", range(8))
def test_no_shift_of_probability_to_any_age_is_likelier(seed, late, cut):
    data, ages = mixed(seed, late, cut), np.arange(1.0, 61)
    curve = sc.turnbull(data)
    mass = -np.diff(np.append(1, curve.values)[np.searchsorted(curve.ages, ages[:-1], "right")], prepend=1, append=0)
    lower, upper, entry, cutoff = (column[:, None] for column in (data.lower, data.upper, data.entry, data.cutoff))
    window = (ages > entry) & (ages <= cutoff)
    holds = window & (((ages > lower) & (ages <= upper)) | ((ages == lower) & (lower == upper)))
    slope = (data.count / (holds @ mass)) @ holds - (data.count / (window @ mass)) @ window
    assert slope.max() < 1e-5 * data.units
    assert np.abs(slope[mass > 1e-9]).max() < 1e-5 * data.units
    assert curve.to_frame(method="log-log")[["failed", "suspended"]].to_numpy().sum() == pytest.approx(data.units)


@given(right_censored())
def test_turnbull_equals_kaplan_meier_on_right_censored_data(data):
    """Each failure is blurred into a narrow interval, so that the general algorithm does the work."""
    blurred = sc.LifeData(data.lower - 0.25 * data.is_failure, data.upper, count=data.count, entry=data.entry)
    ages, expected = np.arange(14.0), sc.kaplan_meier(data)
    for curve in (sc.turnbull(data), sc.turnbull(blurred)):
        assert_allclose(curve.survival(ages), expected.survival(ages), atol=1e-9)
        assert_allclose(curve.standard_error(ages), expected.standard_error(ages), atol=1e-9)
        assert_allclose(curve.at_risk(ages), expected.at_risk(ages), atol=1e-9)


def test_right_truncation_gives_lynden_bells_product():
    random = np.random.default_rng(4)
    life, cutoff = random.weibull(2, 300), random.uniform(0, 3, 300)
    life, cutoff = life[life <= cutoff], cutoff[life <= cutoff]
    ages = np.sort(life)
    factors = [1 - 1 / np.sum((life <= age) & (cutoff >= age)) for age in ages]
    failed = [np.prod(factors[step + 1 :]) for step in range(ages.size)]
    curve = sc.turnbull(sc.LifeData(life, life, cutoff=cutoff))
    assert_allclose(1 - curve.survival(ages), failed, atol=1e-9)
    assert "says nothing of how many last longer" in curve.cautions[0]


def test_a_likelihood_without_a_maximum_is_called_so():
    data = sc.LifeData([2, 8], [2, 8], entry=1, cutoff=10)
    adrift = sc.LifeData([2, 8, 9], [2, 8, 9], entry=[0, 5, 1], cutoff=[5, 10, 10])
    assert any("no clear maximum" in caution for caution in sc.turnbull(adrift).cautions)
    assert not any("no clear maximum" in caution for caution in sc.turnbull(data).cautions)


def test_row_order_the_unit_of_age_and_counts_change_nothing():
    data, ages = mixed(1, late=True), np.arange(20.0)
    expected = sc.turnbull(data).survival(ages)
    assert_allclose(sc.turnbull(rebuilt(data, slice(None, None, -1), 1e-9)).survival(ages * 1e-9), expected)
    assert_allclose(sc.turnbull(one_row_a_unit(data)).survival(ages), expected)
    assert_allclose(sc.turnbull(rebuilt(data, count=data.count * 1e9)).survival(ages), expected, atol=1e-7)


def test_many_steps_keep_greenwoods_error_where_one_interval_hardly_matters():
    data = fleet(5000, 5)
    nearly = sc.LifeData(np.append(data.lower, 500), np.append(data.upper, 600))
    ages = [30, 300, 1000, 1700]
    assert_allclose(sc.turnbull(nearly).standard_error(ages), sc.kaplan_meier(data).standard_error(ages), rtol=0.01)


def test_many_failures_at_known_ages_among_wide_intervals_reach_the_maximum():
    exact, random = fleet(3000, 6), np.random.default_rng(6)
    wide = inspected(1000 * random.weibull(1.5, 3000), random)
    curve = sc.turnbull(sc.LifeData(np.append(exact.lower, wide.lower), np.append(exact.upper, wide.upper)))
    assert curve.cautions == ()
    assert curve.survival(1000) == pytest.approx(np.exp(-1), abs=0.02)


def test_the_bootstrap_is_seeded_reports_progress_and_is_the_default_where_intervals_overlap():
    heard, data = [], mixed(2, units=25)
    with listening(lambda label, done: heard.append(done)):
        limits = sc.turnbull(data).interval([5, 10], 0.9)
    assert heard[0] == 0 < 0.99 < heard[-1]
    again = sc.turnbull(rebuilt(data, slice(None, None, -1)))
    assert_allclose(again.interval([5, 10], 0.9, "bootstrap"), limits)
    lower, upper = again.quantile_interval(0.5, 0.9)
    assert lower < again.quantile(0.5) <= upper


def test_the_bootstrap_of_a_billion_units_agrees_with_the_binomial_error():
    curve = sc.turnbull(sc.LifeData([0, 5], [5, INF], count=[3e8, 7e8]))
    scores = (np.array(curve.interval(5, 0.9, "bootstrap")) - 0.7) / np.sqrt(0.21 / 1e9)
    assert_allclose(scores, [-1.645, 1.645], atol=0.3)


def test_before_the_first_box_the_lower_limit_rests_on_the_units_found_running():
    curve = sc.turnbull(sc.LifeData([4, -INF, 10], [INF, 10, INF], count=[39, 4, 49]))
    assert curve.survival(3) == 1
    assert_allclose(curve.interval(3, 0.9, "log-log"), [0.05 ** (1 / 39), 1])


def test_a_curve_given_an_age_that_intervals_span():
    whole, later = sc.turnbull(OVERLAPPING), turnbull_given(OVERLAPPING, 12)
    assert_allclose(later.survival([12, 20, 39]), whole.survival([12, 20, 39]) / whole.survival(12))
    lower, upper = later.interval([12, 20], 0.9)
    assert (lower[0], upper[0]) == (1, 1)
    assert lower[1] < later.survival(20) < upper[1]


def test_dividing_the_curve_agrees_with_picking_out_the_units_where_both_can_be_done():
    data = sc.LifeData([0, 1, 4, 5, 6, 9], [2, 3, 7, 8, 9, INF], count=[3, 4, 5, 2, 6, 9])
    divided, picked = turnbull_given(data, 3.5), sc.turnbull(data.given(3.5))
    assert_allclose(divided.standard_error([7, 9]), picked.standard_error([7, 9]))
    assert_allclose(divided.restricted_mean_interval(9), picked.restricted_mean_interval(9))


def test_methods_that_need_counts_say_so():
    with pytest.raises(sc.NotEstimable, match="bootstrap"):
        sc.turnbull(OVERLAPPING).interval(10, method="beta-product")
    with pytest.raises(sc.NotEstimable, match="pointwise"):
        sc.turnbull(OVERLAPPING).band(10)


def test_the_default_curve():
    assert [default_curve(data).estimator for data in (AML, OVERLAPPING)] == ["kaplan-meier", "turnbull"]


@pytest.mark.parametrize("seed", range(4))
def test_no_error_reaches_past_those_of_the_steps_on_both_sides(seed):
    random = np.random.default_rng(seed)
    lives, visit = 1000 * random.weibull(1.5, 2000), random.uniform(1, 2000, 2000)
    curve = sc.turnbull(sc.LifeData(np.where(lives <= visit, 0, visit), np.where(lives <= visit, visit, INF)))
    ages = curve.ages[curve.values > 0]
    hazard, error = curve.cumulative_hazard(ages), curve.standard_error(ages) / curve.survival(ages)
    # A step lies between its neighbours, so it cannot stray further than they can.
    widest = np.maximum(error[:-2], error[2:]) + hazard[2:] - hazard[:-2]
    assert np.all(error[1:-1] <= widest)


def test_a_maximum_that_is_not_unique_comes_with_a_caution():
    # With masses a, b and c at ages 1, 2 and 3 the likelihood is a / (a + b) × b / (a + b) × c / c: c is free.
    free = sc.turnbull(sc.LifeData([1, 2, 3], [1, 2, 3], entry=[0, 0, 2.5], cutoff=[2.2, 2.2, INF]))
    tied = sc.turnbull(sc.LifeData([1, 2, 3], [1, 2, 3], cutoff=[2.2, INF, INF]))
    assert any("just as well" in caution for caution in free.cautions)
    assert not tied.cautions
