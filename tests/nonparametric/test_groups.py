from dataclasses import astuple

import numpy as np
import pytest
from hypothesis import given
from numpy.testing import assert_allclose
from scipy import stats

import survcore as sc
from survcore.basics.confidence import holm
from survcore.basics.estimate import Estimate, difference
from survcore.nonparametric import risk_table
from survcore.nonparametric.curve_crossings import crossings
from survcore.nonparametric.log_rank import WEIGHTINGS, log_rank
from survcore.nonparametric.npmle.innermost_intervals import as_cells, solve_npmle
from survcore.nonparametric.sun_log_rank import generalised_log_rank
from tests.nonparametric.samples import AML, INF, fleet, inspected, one_row_a_unit, right_censored, written


@pytest.mark.parametrize(
    ("weights", "statistic"),
    [
        ("log-rank", 3.3963886989776),  # R survdiff
        ("peto", 2.7792795447518),  # R survdiff, rho = 1
        ("gehan", 2.72331154684),  # lifelines 0.30.3
        ("tarone-ware", 2.98160362201),  # lifelines 0.30.3
    ],
)
def test_against_other_tools(weights, statistic):
    test = sc.compare_groups(AML, weights)
    assert_allclose([test.statistic, test.p_value], [statistic, stats.chi2.sf(statistic, 1)])


def slow_log_rank(data):
    member = np.asarray(data.group)[:, None] == np.unique(np.asarray(data.group))
    excess, covariance = np.zeros(member.shape[1]), np.zeros((member.shape[1],) * 2)
    for age in np.unique(data.upper[data.is_failure]):
        at_risk = (data.count * ((data.entry < age) & (data.lower >= age))) @ member
        failed, share = (data.count * (data.upper == age)) @ member, at_risk / at_risk.sum()
        excess += failed - failed.sum() * share
        ties = (at_risk.sum() - failed.sum()) / max(at_risk.sum() - 1, 1)
        covariance += failed.sum() * ties * (np.diag(share) - np.outer(share, share))
    return excess, covariance


@given(right_censored())
def test_against_a_slow_twin_with_late_entry_and_counts(data):
    excess, covariance = slow_log_rank(data)
    freedom = np.linalg.matrix_rank(covariance, tol=1e-9)
    if not freedom:
        with pytest.raises(sc.NotEstimable):
            sc.compare_groups(data)
        return
    for test in map(sc.compare_groups, (data, one_row_a_unit(data))):
        assert test.degrees_of_freedom == freedom
        assert_allclose(test.statistic, excess @ np.linalg.pinv(covariance, 1e-9) @ excess, atol=1e-9)
        assert_allclose(test.to_frame().eval("observed - expected"), excess, atol=1e-9)


def test_a_fleet_that_is_summed_in_several_pieces_against_scipy():
    data = fleet(60_000, 1)
    samples = [stats.CensoredData.right_censored(g.lower, g.is_suspension) for g in data.by_group().values()]
    pair = sc.compare_groups(data).pairwise().iloc[0]
    assert_allclose(pair["statistic"], stats.logrank(*samples[:2]).statistic ** 2)


def test_a_group_never_at_risk_at_a_failure_costs_a_degree_of_freedom():
    test = sc.compare_groups(written("30 48 75 48 90 140 8+", group=list("AAABBBC")))
    assert test.degrees_of_freedom == 1
    assert "leaves out C" in test.cautions[0]
    assert test.pairwise()["p_holm"].isna().tolist() == [False, True, True]


def test_holm_by_pencil():
    assert_allclose(holm(np.array([0.04, 0.01, np.nan, 0.03, 0.6])), [0.09, 0.04, np.nan, 0.09, 0.6])


@pytest.mark.parametrize("weights", WEIGHTINGS)
def test_the_generalised_scores_are_the_log_rank_ones_on_right_censored_data(weights):
    data = fleet(200, 2)
    entry = np.random.default_rng(2).uniform(-1, 0.5, len(data)).clip(0) * data.lower
    data = sc.LifeData(data.lower, data.upper, entry=entry, group=data.group)
    _, rows = as_cells(data)
    scores = generalised_log_rank(rows, solve_npmle(rows), np.asarray(data.group), WEIGHTINGS[weights])
    tables = [risk_table(group) for group in data.by_group().values()]
    plain = log_rank(tables, WEIGHTINGS[weights])
    assert_allclose(scores.excess, plain.excess, rtol=1e-6)
    assert_allclose(scores.expected, plain.expected, rtol=1e-6)


def rejections(units, reach, runs, slower=1.0):
    random, found = np.random.default_rng(7), 0
    group = np.repeat([0, 1], units)
    for _ in range(runs):
        life = 1000 * random.weibull(1.5, group.size) * np.where(group, slower, 1)
        test = sc.compare_groups(inspected(life, random, np.where(group, reach, 1), group=group))
        assert test.permutations == 4999
        found += test.p_value <= 0.1
    return found / runs


def test_the_permutation_test_holds_its_level():
    assert rejections([12, 18], 1.0, 400) == pytest.approx(0.1, abs=0.04)


def test_it_is_not_fooled_by_a_small_group_watched_for_longer():
    assert rejections([12, 70], 0.3, 100) < 0.12


def test_it_finds_a_real_difference():
    assert rejections([25, 25], 1.0, 20, slower=2.5) > 0.85


def test_one_shared_inspection_gives_fishers_exact_test():
    data = sc.LifeData([0, 5, 0, 5], [5, INF, 5, INF], count=[7, 13, 2, 18], group=list("AABB"))
    expected = stats.fisher_exact([[7, 13], [2, 18]]).pvalue
    assert sc.compare_groups(data).p_value == pytest.approx(expected, abs=0.015)


def test_billions_of_inspected_units_are_never_expanded():
    count = [2e9, 1e9, 4e9, 2e9, 1e9, 4e9]
    data = sc.LifeData([0, 2, 6] * 2, [4, 6, INF] * 2, count=count, group=list("AAABBB"))
    test = sc.compare_groups(data)
    assert (test.permutations, test.p_value) == (0, pytest.approx(1))


def test_a_difference_of_proportions_against_newcombe():
    """Newcombe (1998), method 10, for 56/70 less 48/80, as Wilson's limits give it."""
    curves = [sc.kaplan_meier(sc.LifeData([1, 2], [1, INF], count=count)) for count in ([14, 56], [32, 48])]
    bounded = [(curve.survival(1), *curve.interval(1, 0.95, "rothman")) for curve in curves]
    assert_allclose(astuple(difference(*(Estimate(*each) for each in bounded))), [0.2, 0.0524, 0.3339], atol=1e-4)


def test_curves_that_cross_are_found_and_parallel_ones_are_not():
    curves = {str(shape): sc.kaplan_meier(fleet(600, 3, shape)) for shape in (0.8, 3)}
    ((_, _, age),) = crossings(curves)
    assert age == pytest.approx(1000, rel=0.15)
    assert crossings({name: sc.kaplan_meier(group) for name, group in AML.by_group().items()}) == []


@pytest.mark.parametrize(
    ("data", "reason"), [(written("1 2"), "only one group"), (written("1+ 2+", group=["A", "B"]), "No unit failed")]
)
def test_refusals(data, reason):
    with pytest.raises(sc.NotEstimable, match=reason):
        sc.compare_groups(data)
