import pickle

import numpy as np
import pytest

import survcore as sc

INF = np.inf


def test_totals_go_by_count_and_an_interval_from_zero_is_left_censored():
    data = sc.LifeData([5, 7, -INF, 0, 2, 9], [5, INF, 3, 4, 6, 9], count=[2, 3e9, 1, 4, 5, 0])
    assert (data.failures, data.suspensions, data.left_censored, data.interval_censored) == (2, 3 * 10**9, 5, 5)
    assert data.units == 3 * 10**9 + 12
    assert data.position.tolist() == [0, 1, 2, 3, 4]


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"lower": [1, -4], "upper": [1, -4]}, "Row 2: an age is negative"),
        ({"lower": [np.nan], "upper": [1]}, "missing"),
        ({"lower": [-INF], "upper": [INF]}, "no finite age"),
        ({"lower": [5], "upper": [4]}, "swapped"),
        ({"lower": [0.1 + 0.2], "upper": [0.1 + 0.2], "entry": [0.3]}, "at or before its entry"),
        ({"lower": [5], "upper": [5], "cutoff": [4]}, "right-truncation"),
        ({"lower": [5], "upper": [5], "count": [1.5]}, "whole number"),
        ({"lower": [5], "upper": [5], "count": [0]}, "no units"),
        ({"lower": [], "upper": []}, "no units"),
        ({"lower": [1, 2], "upper": [1]}, "each of the 2 rows"),
        ({"lower": ["soon"], "upper": [1]}, "must be a number"),
    ],
)
def test_rows_that_cannot_be_right_are_named(columns, message):
    with pytest.raises(sc.DataError, match=message):
        sc.LifeData(**columns)


def test_a_left_censored_row_starts_at_its_entry_age():
    assert sc.LifeData([-INF], [9], entry=[4]).lower.tolist() == [4]


def test_it_is_frozen_and_does_not_follow_its_input():
    ages = np.array([1.0, 2.0])
    data = sc.LifeData(ages, ages)
    ages[0] = 9
    assert data.upper.tolist() == [1, 2]
    with pytest.raises(ValueError, match="read-only"):
        data.lower[0] = 3
    with pytest.raises(AttributeError):
        data.lower = ages


def test_groups_come_in_natural_order_and_keep_their_positions():
    data = sc.LifeData([1, 2, 3, 4], [1, 2, 3, 4], group=["Lot 10", None, "Lot 2", "Lot 10"])
    positions = {name: part.position.tolist() for name, part in data.by_group().items()}
    assert list(positions.items()) == [("Lot 2", [2]), ("Lot 10", [0, 3]), ("(blank)", [1])]
    assert pickle.loads(pickle.dumps(data)).to_frame().equals(data.to_frame())


def test_given_keeps_the_units_that_passed_the_age():
    data = sc.LifeData.from_times([10, 20, 30], suspensions=[20, 40]).given(20)
    assert (data.lower.tolist(), data.entry.tolist()) == ([30, 40], [20, 20])


def test_given_refuses_to_split_an_interval():
    with pytest.raises(sc.NotEstimable, match="spans age 5"):
        sc.LifeData([2], [8]).given(5)


def test_other_modes_become_suspensions_when_last_known_running():
    data = sc.LifeData([1, 2, 3], [1, 2, 6], mode=["seal", "shaft", "shaft"]).for_modes(["seal"])
    assert (data.lower.tolist(), data.upper.tolist()) == ([1, 2, 3], [1, INF, INF])


def test_a_risk_table_suspends_the_units_missing_from_the_next_row():
    data = sc.LifeData.from_risk_table([1, 2], at_risk=[10, 6], failed=[3, 2])
    assert data.to_frame().to_numpy().tolist() == [[1, 1, 3], [2, 2, 2], [1, INF, 1], [2, INF, 4]]


def stressed():
    stress = {"Volts": [200, 300, 300, 400], "Resin": ["B", "A", "B", "A"]}
    ages = [90, 40, 30, 5]
    return sc.LifeData(ages, ages, count=[1, 1, 0, 2], group=list("xyxy"), mode=list("mmnn"), stress=stress)


def test_stresses_follow_their_rows():
    data = stressed()
    assert data.stress["Volts"].tolist() == [200, 300, 400]
    assert list(data.stress["Resin"]) == ["B", "A", "A"]
    assert data.by_group()["y"].stress["Volts"].tolist() == [300, 400]
    assert data.given(10).stress["Volts"].tolist() == [200, 300]
    assert data.for_modes("m").stress["Volts"].tolist() == [200, 300, 400]
    assert sc.LifeData.from_times([1]).stress == {}


def test_a_frame_rebuilds_the_stresses():
    frame = stressed().to_frame()
    assert sc.LifeData(**frame).to_frame().equals(frame)


@pytest.mark.parametrize("stress", [{"Volts": [200, np.nan]}, {"Volts": [200]}, {"Resin": ["A"]}, [200, 300]])
def test_a_stress_needs_a_name_and_a_value_in_each_row(stress):
    with pytest.raises(sc.DataError, match="stress"):
        sc.LifeData([1, 2], [1, 2], stress=stress)


def test_a_misspelt_argument_is_not_taken_for_a_stress():
    with pytest.raises(TypeError, match="counts"):
        sc.LifeData([1], [1], counts=[2])
