import numpy as np
import pytest
from numpy.testing import assert_allclose

import survcore as sc
from survcore.tables.default_intervals import Spacing, table_with_defaults

INF = np.inf
PLAIN = sc.LifeData.from_times([450, 1150, 6100, 8750], [460, 11500])


def planned(data, closed="automatic", **spacing):
    return table_with_defaults(data, data, Spacing(**spacing), closed, "automatic", 0.9)


@pytest.mark.parametrize(
    ("spacing", "starts"),
    [
        ({}, range(0, 12001, 1000)),
        ({"width": 5000}, [0, 5000, 10000, 15000]),
        ({"width": 11500, "closed": "left"}, [0, 11500, 23000]),
        ({"width": 11500, "closed": "right"}, [0, 11500]),
        ({"number": 3}, [0, 4000, 8000, 12000]),
        ({"breaks": (5000, 100, 100)}, [0, 100, 5000]),
        ({"width": 2000, "open_from": 5000}, [0, 2000, 4000, 5000]),
        ({"open_from": 3000}, range(0, 3001, 200)),
    ],
)
def test_spacing(spacing, starts):
    table = planned(PLAIN, **spacing).table
    assert table["start"].tolist() == list(starts)
    assert (table["end"].iloc[-1], table["failed"].sum()) == (INF, 4)


@pytest.mark.parametrize("intervals", [1, 7, 50, 2000])
def test_the_number_asked_for_is_the_number_given(intervals):
    table = planned(PLAIN, number=intervals).table
    assert (len(table), table["entered"].iloc[-1]) == (intervals + 1, 0)


def test_too_narrow_a_width_names_the_limit():
    with pytest.raises(sc.DataError, match=r"more than 2,000 intervals\. Choose 10 or more"):
        planned(PLAIN, width=1)


def test_a_straggler_goes_into_the_open_interval():
    table = planned(sc.LifeData.from_times([*np.linspace(0.5, 99.5, 500), 1e6])).table
    assert (table["start"].iloc[-1], table["failed"].iloc[-1]) == (100, 1)


def test_ages_in_whole_intervals_give_kaplan_meier():
    data = sc.LifeData([1, 2, 3, 1, 2, 3], [1, 2, 3, INF, INF, INF], count=[9, 7, 5, 146, 134, 89])
    assert_allclose(planned(data).table["survival"], sc.kaplan_meier(data).survival([0, 1, 2, 3]))


def test_units_that_finish_a_test_at_a_break_count_whole():
    table = planned(sc.LifeData([130, 960, 1000], [130, 960, INF], count=[1, 1, 98])).table
    assert table[["start", "at_risk", "survival"]].iloc[-2:].to_numpy().ravel() == pytest.approx(
        [900, 99, 0.99, 1000, 0, 0.98]
    )


def test_late_entry_starts_where_watching_began():
    assert planned(sc.LifeData([30, 42], [30, INF], entry=[20.5, 25])).table["start"][:2].tolist() == [20.5, 22]


def test_inspection_data_default_to_their_inspection_ages():
    data = sc.LifeData([-INF, 186, 902, 1200], [186, 606, 1077, INF], count=[5, 16, 18, 73])
    plan = planned(data)
    assert plan.table["start"].tolist() == [0, 186, 606, 902, 1077, 1200]
    assert_allclose(plan.table["survival"], sc.turnbull(data).survival(plan.table["start"]))
    assert plan.cautions == ()


def test_one_missed_inspection_merges_two_intervals_and_says_so():
    plan = planned(sc.LifeData([0, 1, 2, 3, 4, 1, 5], [1, 2, 3, 4, 5, 3, INF]))
    assert plan.table["start"].tolist() == [0, 1, 3, 4, 5]
    assert plan.table["failed"].tolist() == [1, 3, 1, 1, 0]
    assert "break at 2 cuts" in plan.cautions[0]


def test_one_shot_inspections_are_read_off_turnbulls_curve():
    data = sc.LifeData([-INF] * 3 + [1, 2, 3], [1, 2, 3] + [INF] * 3, count=[1, 3, 6, 9, 7, 4])
    plan = planned(data)
    assert plan.exposure is None
    assert_allclose(plan.table["survival"], [1, 0.9, 0.7, 0.4], atol=1e-6)
    assert_allclose(plan.table["failing"][:3], [0.1, 2 / 9, 3 / 7], atol=1e-6)
    assert "break at 2.5 cuts through a drop" in planned(data, breaks=(2.5,)).cautions[-1]


def test_right_truncation_is_read_off_turnbulls_curve():
    data = sc.LifeData([1, 1, 2, 3], [1, 1, 2, 3], cutoff=[2, 3, 3, 3])
    assert_allclose(planned(data).table["survival"], [1, 5 / 9, 1 / 3, 0], atol=1e-6)


@pytest.mark.parametrize(("units", "rough"), [(20, False), (2001, True)])
def test_bounds_that_are_not_resampled_are_called_rough(units, rough):
    random = np.random.default_rng(1)
    lives, visit = random.weibull(1.5, units), random.uniform(0.01, 2, units)
    data = sc.LifeData(np.where(lives <= visit, 0, visit), np.where(lives <= visit, visit, np.inf))
    assert any("bounds are rough" in caution for caution in planned(data).cautions) == rough
