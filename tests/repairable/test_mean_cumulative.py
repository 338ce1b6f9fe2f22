import numpy as np
import pytest
from scipy.stats import chi2

import survcore as sc
from tests.repairable.histories import one_system, untidy_rows, valve_seats


def test_the_valve_seats_as_in_r():
    """R survival's saved test output, by T. Therneau, for the data of Nelson (1995)."""
    curve = sc.mean_cumulative(valve_seats())
    assert curve.value([98, 328, 563, 653]) == pytest.approx([0.14634146, 0.53658537, 0.90853659, 1.5426875], rel=1e-6)
    assert curve.standard_error([98, 328, 563]) == pytest.approx([0.055199337, 0.11490658, 0.16425059], rel=1e-5)
    assert curve.at_risk([0, 600, 761]).tolist() == [41, 25, 1]


def slow_twin(rows, of):
    """Lawless and Nadeau's formulas, on an array of systems by ages."""
    ages = np.unique(rows["age"][rows["repairs"] > 0])
    systems = rows.groupby("system").agg(start=("start", "first"), end=("age", "max"))
    watched = (systems[["start"]].to_numpy() < ages) & (ages <= systems[["end"]].to_numpy())
    amounts = rows.pivot_table(of, "system", "age", "sum").reindex(columns=ages).fillna(0).to_numpy()
    mean = amounts.sum(axis=0) / watched.sum(axis=0)
    residuals = np.cumsum(watched * (amounts - mean) / watched.sum(axis=0), axis=1)
    return ages, np.cumsum(mean), np.sqrt((residuals**2).sum(axis=0))


@pytest.mark.parametrize("of", ["repairs", "cost"])
@pytest.mark.parametrize("seed", range(8))
def test_against_the_slow_twin(seed, of):
    rows = untidy_rows(seed)
    ages, value, error = slow_twin(rows, of)
    curve = sc.mean_cumulative(sc.RepairHistory(**rows), of)
    assert curve.value(ages) == pytest.approx(value)
    assert curve.standard_error(ages) == pytest.approx(error, abs=1e-7)


def test_one_system_has_exact_poisson_bounds_and_no_standard_error():
    curve = sc.mean_cumulative(one_system([10, 30, 50], 80))
    assert curve.interval(60, 0.9) == pytest.approx((chi2.ppf(0.05, 6) / 2, chi2.ppf(0.95, 8) / 2))
    assert np.isnan(curve.standard_error(60))
    assert np.isnan(curve.value(81))


def test_no_repair_at_all_still_has_an_upper_bound():
    curve = sc.mean_cumulative(sc.RepairHistory(range(10), np.full(10, 500), 0))
    assert (curve.value(400), *curve.interval(400, 0.9, sides="upper")) == pytest.approx((0, 0, -np.log(0.1) / 10))


def test_unlike_systems_widen_the_bounds():
    counts = [1, 2, 1, 30, 2, 1, 25, 2]
    ages = np.concatenate([np.linspace(0, 100, count + 2)[1:] for count in counts])
    curve = sc.mean_cumulative(sc.RepairHistory(np.repeat(range(8), np.add(counts, 1)), ages, ages < 100))
    assert np.ptp(curve.interval(100, 0.9)) > 4 * np.ptp(curve.interval(100, 0.9, method="poisson"))


def test_what_the_curve_fills_in_or_misses_is_said():
    history = sc.RepairHistory(list("AAB"), [5, 8, 30], [1, 1, 1], start=[2, 2, 20], cost=[10, np.nan, 30])
    curve = sc.mean_cumulative(history, "cost")
    assert curve.value(30) == 60
    assert [caution.code for caution in curve.cautions] == ["late-start", "unwatched-ages", "unknown-amounts"]


def test_life_data_are_refused():
    with pytest.raises(sc.DataError, match="takes a RepairHistory"):
        sc.mean_cumulative(sc.LifeData.from_times([1, 2]))
