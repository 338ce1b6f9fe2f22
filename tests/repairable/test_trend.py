import numpy as np
import pytest

import survcore as sc
from benchmarks.repair_fleets import Fleet
from benchmarks.repairs_coverage import shares
from survcore.repairable.dispersion import dispersion
from survcore.repairable.trend_tests import gap_trend_p_value
from tests.repairable.histories import HALFBEAK_AGES, one_system


@pytest.mark.parametrize(
    ("test", "statistic"), [("laplace", 7.5959541), ("lewis-robinson", 4.7035036), ("mil-hdbk-189", 51.443503)]
)
def test_the_halfbeak(test, statistic):
    """Meeker and Escobar (1998), chapter 16, by the output of the R package SMRD, worked out to more digits."""
    outcome = sc.trend_test(one_system(HALFBEAK_AGES, 25.5181), test)
    assert (outcome.statistic, outcome.rising) == (pytest.approx(statistic, rel=1e-6), True)
    assert outcome.p_value < 1e-5


def test_each_repair_is_set_against_its_own_record():
    # A, from 0 to 12: 9 is 3 past the middle, and 12 ends the record. B, from 20 to 26: two, 1 before the middle.
    history = sc.RepairHistory(list("AABB"), [9, 12, 22, 26], [1, 1, 2, 0], start=[0, 0, 20, 20])
    assert sc.trend_test(history).statistic == pytest.approx((3 - 2) / np.sqrt(144 / 12 + 2 * 36 / 12))
    handbook = sc.trend_test(history, "mil-hdbk-189")
    assert (handbook.statistic, handbook.degrees_of_freedom) == (pytest.approx(2 * np.log(12 / 9 * 3 * 3)), 6)


def test_a_test_needs_a_repair_inside_a_record():
    with pytest.raises(sc.NotEstimable):
        sc.trend_test(sc.RepairHistory(["A", "B"], [5, 7], 1))
    with pytest.raises(sc.DataError, match="lewis-robinson"):
        sc.trend_test(one_system([1, 2], 3), "mann")


@pytest.mark.parametrize("bursts", [0.3, 1, 3])
def test_the_dispersion_is_that_of_the_gaps_whatever_the_trend_and_the_spread(bursts):
    history, _ = Fleet(200, 200, shape=1.7, spread=0.6, bursts=bursts).draw(np.random.default_rng(0))
    assert dispersion(history).value == pytest.approx(bursts, rel=0.1)


def test_counts_by_the_month_are_no_bursts_and_no_trend():
    history = sc.RepairHistory("Plant", np.arange(1, 37), np.random.default_rng(0).poisson(25, 36))
    assert dispersion(history).factor == 1
    assert sc.trend_test(history, "robust").p_value > 0.05


def test_renewed_parts_that_wear_out_have_a_rising_rate_but_like_gaps():
    ages = np.cumsum(100 * np.random.default_rng(0).weibull(3, (300, 9)), axis=1)
    system, place = np.nonzero(ages < 250)
    rows = np.append(system, range(300)), np.append(ages[system, place], [250] * 300)
    history = sc.RepairHistory(*rows, rows[1] < 250)
    assert sc.trend_test(history, "robust").p_value < 0.001
    assert gap_trend_p_value(history, True) > 0.1
    assert gap_trend_p_value(one_system(HALFBEAK_AGES, 25.5181), True) < 0.001


def test_the_level_holds_on_unlike_systems_with_bursts_where_the_textbook_fails():
    share = shares(Fleet(25, 12, spread=0.7, bursts=2.5), 150)
    assert share["Trend"] < 0.08 < 0.13 < share["Plain Laplace"]
    assert max(share["Poisson MCF"], share["Poisson MTBF"]) < 0.65
    assert all(0.83 < share[name] < 0.97 for name in ("MCF", "MTBF", "MTBF now", "Shape", "Availability", "Forecast"))
