import numpy as np
import pandas as pd
import pytest
from scipy.stats import binom, chi2, chisquare, nbinom

import survcore as sc
from survcore.repair_history import LogDetails
from survcore.repairable.mcf_comparison import mcf_difference
from survcore.repairable.unlike_systems import compare_systems, compare_totals
from tests.repairable.histories import GROWTH_AGES, one_system, untidy_rows


def evenly_repaired(counts, ends, **columns):
    ages = np.concatenate([np.linspace(0, end, count + 2)[1:] for count, end in zip(counts, ends, strict=True)])
    system = np.repeat(range(len(counts)), np.add(counts, 1))
    return sc.RepairHistory(system, ages, ages < np.take(ends, system), **columns)


def test_totals_have_the_chi_squared_bounds():
    table = sc.constant_rates([6, 0], [1460, 1000], 0.9)
    assert table["mtbf_lower"].tolist() == pytest.approx([2920 / chi2.ppf(0.95, 14), 2000 / chi2.ppf(0.95, 2)])
    assert table["mtbf_upper"].tolist() == pytest.approx([2920 / chi2.ppf(0.05, 12), np.inf])


@pytest.mark.parametrize(("failures", "exposure"), [([1.5], [9]), ([-1], [9]), ([1], [0]), ([1, 2], [9])])
def test_bad_totals_are_refused(failures, exposure):
    with pytest.raises(sc.DataError):
        sc.constant_rates(failures, exposure)


def test_availability_on_a_calendar_by_pencil():
    # In days. Down 10 to 12, 11 to 13 (one more day), and 99 to 104 (one day within the record). Planned: 50 to 56.
    history = sc.RepairHistory("A", [10, 11, 99, 100], [1, 1, 1, 0], downtime=[48, 48, 120, 0])
    planned = sc.RepairHistory(["A", "Another"], [50, 3], 1, downtime=[144, 500])
    origin = np.array(["2024-01-01"], "datetime64[ns]")
    log = LogDetails(origin, pd.Timedelta(days=1), planned=planned, downtime_factor=1 / 24)
    assert sc.repair_summary(history, log)["estimate"].to_dict() == pytest.approx(
        {"mtbf": 90 / 3, "mttr": 72, "availability": 90 / 94, "availability_with_planned_stops": 0.9}
    )


def test_a_meter_holds_no_downtime_and_distances_give_no_availability():
    history = sc.RepairHistory("A", [10, 60, 100], [1, 1, 0], downtime=[4, np.nan, 0])
    assert sc.repair_summary(history)["estimate"].tolist() == pytest.approx([50, 4, 100 / 108])
    assert sc.repair_summary(history, LogDetails()).index.tolist() == ["mtbf", "mttr"]


def test_equal_records_give_the_binomial_and_pearsons_test():
    counts = [3, 14, 5, 2]
    history = evenly_repaired(counts, [100] * 4)
    worst = sc.rank_systems(history).iloc[0]
    assert (worst["system"], worst["expected"], worst["p_value"]) == pytest.approx((1, 6, 4 * binom.sf(13, 24, 1 / 4)))
    assert compare_systems(history).p_value == pytest.approx(chisquare(counts).pvalue)
    assert compare_totals(np.array(counts), np.ones(4)).p_value == pytest.approx(chisquare(counts).pvalue)


def test_a_system_is_no_bad_actor_for_being_watched_longer():
    assert sc.rank_systems(evenly_repaired([60, 30, 6, 6, 6], [1000, 500, 100, 100, 100]))["p_value"].min() > 0.9


def test_a_constant_forecast_is_the_negative_binomial():
    # After 20 repairs in 100, those in the next 50 are negative binomial with 20 successes at a chance of 2/3.
    coming = sc.forecast_repairs(evenly_repaired([12, 8], [100, 100]), 25, 2, 0.9, method="poisson").iloc[-1]
    assert (coming["expected"], coming["total"]) == pytest.approx((5, 10))
    assert (coming["total_lower"], coming["total_upper"]) == (
        nbinom.ppf(0.05, 20, 2 / 3),
        nbinom.ppf(0.95, 20.5, 2 / 3),
    )


def test_a_forecast_carries_the_power_law_on():
    history = one_system(GROWTH_AGES)
    law, coming = sc.power_law(history), sc.forecast_repairs(history, 100, 3, trend=True)
    assert coming["expected"].tolist() == pytest.approx(np.diff(law.expected([620, 720, 820, 920])))


def test_unlike_systems_are_forecast_at_their_own_rates():
    history = evenly_repaired([100, 100, 10, 10], [100, 100, 1000, 1000])
    assert sc.forecast_repairs(history, 10)["expected"][0] == pytest.approx(20.2, rel=0.05)
    assert sc.forecast_repairs(history, 10, method="poisson")["expected"][0] == pytest.approx(4)


def test_two_groups_differ_only_beyond_the_scatter_within_them():
    mixed, low = evenly_repaired([2, 3, 2, 60, 3], [100] * 5), evenly_repaired([3, 2, 4, 3, 2], [100] * 5)
    assert sc.compare_repairs(mixed, low, method="poisson")["p_value"][0] < 1e-6
    assert sc.compare_repairs(mixed, low)["p_value"][0] > 0.3
    high = sc.compare_repairs(low, evenly_repaired([13, 15, 12, 16, 14], [100] * 5)).iloc[0]
    assert high["p_value"] < 0.001 and high["statistic"] < 0


def test_a_group_does_not_differ_from_itself():
    history = sc.RepairHistory(**untidy_rows(3).assign(start=0))
    assert sc.compare_repairs(history, history, "cost")["statistic"][0] == 0
    curve = sc.mean_cumulative(history)
    gap = mcf_difference(curve, curve, np.array([15.0]), 0.9, "robust")
    assert gap.lower == pytest.approx(-gap.upper) and gap.upper > curve.standard_error(15) * 1.645 * np.sqrt(2)
