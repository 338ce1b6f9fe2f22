import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import stats

import survcore as sc
from survcore.home import ASSETS
from survcore.tables.actuarial_summaries import rounded_up

INF = np.inf


def fans():
    rows = np.loadtxt(ASSETS / "examples" / "generator-fans.csv", delimiter=",", skiprows=1, dtype=str)
    age = rows[:, 0].astype(float)
    return sc.LifeData(age, np.where(rows[:, 1] == "Failed", age, INF), count=rows[:, 2].astype(int))


def fleet(units, late=False):
    """Weibull lives (shape 2, scale 10). With `late`, units of every age are watched for half a unit of age."""
    rng = np.random.default_rng(1)
    life, stop = 10 * rng.weibull(2, units), rng.uniform(0, 14 if late else 25, units)
    age, entry = np.minimum(life, stop), np.maximum(stop - 0.5, 0) * late
    seen = age > entry
    return sc.LifeData(age[seen], np.where(age == life, age, INF)[seen], entry=entry[seen] if late else None)


# R, KMsurv::lifetab, on Nelson's generator fans
@pytest.mark.parametrize(
    ("closed", "at_risk", "survival", "se_survival"),
    [
        ("right", [69.5, 64.5, 54, 45.5, 34.5, 26], 0.82395056632168, 0.051662324578865),
        ("left", [69.5, 64.5, 56, 47.5, 36, 27.5], 0.82830892568687, 0.050357915890729),
    ],
)
def test_fans_match_r(closed, at_risk, survival, se_survival):
    table = sc.life_table(fans(), np.arange(0, 12001, 1000), closed)
    assert_allclose(table["at_risk"][:6], at_risk)
    assert_allclose(table.loc[5, ["survival", "se_survival"]], [survival, se_survival], rtol=1e-10)
    assert table.loc[5, ["density", "hazard"]].tolist() == [0, 0]
    assert table.loc[5, ["se_density", "se_hazard"]].isna().all()


def test_counts_match_r():
    # R, KMsurv::lifetab, on the angina follow-up (data set ap of npsurv)
    table = sc.life_table_from_counts(
        range(8), entered=2418, failed=[456, 226, 152, 171, 135, 125, 83], withdrawn=[0, 39, 22, 23, 24, 107, 133]
    )
    columns = ["entered", "at_risk", "survival", "se_survival", "density", "se_density", "hazard", "se_hazard"]
    expected = [1523, 1511.5, 0.65236894076, 0.0097347361745, 0.073804226841, 0.0054280130503, 0.11991584853]
    assert_allclose(table.loc[3, columns], [*expected, 0.0091536960831], rtol=1e-9)
    assert table["median_remaining"][0] == pytest.approx(5 + (0.51925853596 - 0.5) / 0.05813463233)


def test_late_entry_by_pencil():
    # In [0, 10): three units from new, of which one fails and one leaves at 6, and one that joins at 7.5.
    # In [10, 20): the two left, one that enters on the break and fails, and one watched from 12 to 14.
    data = sc.LifeData([4, 6, 25, 25, 18, 14], [4, INF, INF, INF, 18, INF], entry=[0, 0, 0, 7.5, 10, 12])
    table = sc.life_table(data, [0, 10, 20, INF])
    assert table["entered"].tolist() == [3, 3, 2]
    assert table["joined"].tolist() == [1, 1, 0]
    assert_allclose(table["at_risk"][:2], [2 + 0.6 + 0.25, 3 + 0.2])
    assert_allclose(table["survival"], [1, 1.85 / 2.85, 1.85 / 2.85 * 2.2 / 3.2])
    assert_allclose(sc.life_table(data, [0, 10, 20], exposure="half")["at_risk"], [3, 3])


def test_a_brief_watch_of_an_old_fleet_recovers_its_distribution():
    breaks = np.arange(0, 13, 2.0)
    table = sc.life_table(fleet(200_000, late=True), breaks)
    assert_allclose(table["survival"], np.exp(-((breaks[:-1] / 10) ** 2)), atol=0.012)


def test_a_survivor_keeps_the_chance_of_failing_below_one():
    table = sc.life_table(sc.LifeData([9, 12], [9, INF], entry=[8, 8]), [0, 10, 20])
    assert table["failing"][0] == pytest.approx(1 / 1.5)


@pytest.mark.parametrize("late", [False, True])
def test_narrow_intervals_converge_to_kaplan_meier(late):
    data, gaps = fleet(4000, late), []
    for intervals in (6, 60, 1800):
        table = sc.life_table(data, np.linspace(0, 12, intervals + 1), "right")
        gaps.append(np.abs(table["survival"] - sc.kaplan_meier(data).survival(table["start"])).max())
    assert gaps[2] < gaps[1] < gaps[0]
    every_age = np.unique([0, *data.age, *np.maximum(data.entry, 0)])
    table = sc.life_table(data, every_age, "right", exposure="watched")
    assert_allclose(table["survival"], sc.kaplan_meier(data).survival(table["start"]))


@pytest.mark.parametrize("closed", ["left", "right"])
def test_units_found_running_at_an_inspection_were_at_risk_up_to_it(closed):
    # Meeker and Escobar (1998), the heat exchanger tubes: 4/300, 5/197 and 2/97
    data = sc.LifeData([-INF, 1, 2, 1, 2, 3], [1, 2, 3, INF, INF, INF], count=[4, 5, 2, 99, 95, 95])
    table = sc.life_table(data, [0, 1, 2, 3, INF], closed)
    assert_allclose(table["failing"][:3], [4 / 300, 5 / 197, 2 / 97])
    assert_allclose(table["survival"], sc.turnbull(data).survival([0, 1, 2, 3]))


def test_a_break_through_a_censoring_interval_is_named():
    data = sc.LifeData([-INF, 186, 606], [186, 606, INF])
    with pytest.raises(sc.NotEstimable, match=r"break at 500 cuts .* between 186 and 606.* 0, 186 and 606"):
        sc.life_table(data, [0, 186, 500, 1000])


def test_right_truncation_is_refused():
    with pytest.raises(sc.NotEstimable, match="right-truncated"):
        sc.life_table(sc.LifeData([1, 2], [1, 2], cutoff=3), [0, 3])


def test_the_open_interval_and_those_past_the_oldest_unit_have_no_rates():
    table = sc.life_table(sc.LifeData.from_times([1, 12], [15]), [0, 10, INF])
    assert table.loc[1, ["entered", "failed", "withdrawn"]].tolist() == [2, 1, 1]
    assert table.loc[1, ["failing", "density", "hazard"]].isna().all()
    beyond = sc.life_table(sc.LifeData.from_times([1], [5]), [0, 10, 20, 30])
    assert_allclose(beyond["survival"], [1, 1 / 3, np.nan])
    assert_allclose(sc.life_table(sc.LifeData.from_times([1, 5]), [0, 10, 20, 30])["survival"], [1, 0, 0])


def test_ages_at_zero_and_a_rounding_error_from_a_break():
    data = sc.LifeData.from_times([0, 0.1 + 0.2, 0.5])
    assert sc.life_table(data, [0, 0.3, 0.6], "right")["failed"].tolist() == [2, 1]
    assert sc.life_table(data, [0, 0.3 + 1e-14, 0.6], "left")["failed"].tolist() == [1, 2]


def test_a_first_break_above_zero_conditions_on_reaching_it():
    table = sc.life_table(sc.LifeData.from_times([1, 6, 12]), [5, 10, 15])
    assert table["survival"].tolist() == [1, 0.5]
    assert "units that reach that age" in table.attrs["cautions"][0]


def test_bounds_by_pencil():
    table = sc.life_table_from_counts([0, 10, 20, 30], entered=50, failed=[0, 5, 0], level=0.9)
    assert table["survival_lower"][1] == pytest.approx(0.05 ** (1 / 50))  # no failure yet: the exact bound
    power = np.exp(stats.norm.ppf(0.95) * np.sqrt(5 / (50 * 45)) / -np.log(0.9))
    assert_allclose(table.loc[2, ["survival_lower", "survival_upper"]], [0.9**power, 0.9 ** (1 / power)])
    exact = np.array(stats.binomtest(5, 50).proportion_ci(0.9))
    assert_allclose(table.loc[1, ["failing_lower", "failing_upper"]], exact)
    assert_allclose(table.loc[1, ["hazard_lower", "hazard_upper"]], stats.chi2.ppf([0.05, 0.95], [10, 12]) / 2 / 475)
    factor = np.exp(stats.norm.ppf(0.95) * np.sqrt(0.9 / 5))
    assert_allclose(table.loc[1, ["density_lower", "density_upper"]], [0.01 / factor, 0.01 * factor])
    assert table["hazard_upper"][0] > table["hazard_lower"][0] == 0


def test_the_median_on_a_flat_is_its_middle():
    table = sc.life_table_from_counts([0, 1, 2, 3, 4], entered=4, failed=[2, 0, 0, 1])
    assert_allclose(table["median_remaining"], [2, 3, 2, 1])
    assert sc.life_table_from_counts([0, 1], entered=4, failed=[1])["median_remaining"].isna().all()


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (sc.LifeData([1, 25], [1, 25], entry=[0, 20]), "failed before later units entered"),
        (sc.LifeData([9, 25], [INF, 25], entry=[0, 20]), "No unit was at risk between ages 10 and 20"),
        (sc.LifeData([1, 25, 25], [1, INF, INF], entry=[0, 0, 10], count=[1, 1, 50]), "Few units were at risk"),
        (sc.LifeData([1, 9.9], [1, INF], count=[5, 100]), "did not do so evenly"),
    ],
)
def test_doubts(data, words):
    assert words in " ".join(sc.life_table(data, [0, 10, 20, 30]).attrs["cautions"])


def test_clean_data_raise_no_doubt():
    assert sc.life_table(fleet(500), np.arange(0, 20, 2)).attrs["cautions"] == ()


@pytest.mark.parametrize(
    ("breaks", "counts", "words"),
    [
        ([0, 1, 2], {"entered": [100, 500], "failed": [10, 100]}, "not one cohort.*period table"),
        ([0, 1, 2], {"entered": 10, "failed": [8, 3]}, "Row 2: more units failed"),
        ([0, 1, 2], {"entered": 10, "failed": [1]}, "each of the 2 intervals"),
        ([0, 1, 2], {"entered": 10, "failed": [1, -1]}, "Row 2: failed is negative"),
        ([0, 2, 1], {"entered": 10, "failed": [1, 1]}, "1 follows 2"),
        ([0, np.nan], {"entered": 10, "failed": [1]}, "negative or missing"),
        ([0], {"entered": 10, "failed": []}, "at least two breaks"),
    ],
)
def test_bad_counts(breaks, counts, words):
    with pytest.raises(sc.DataError, match=words):
        sc.life_table_from_counts(breaks, **counts)


def test_rounding_up_is_kaplan_meier_from_the_intervals_ends():
    data, breaks = fans(), np.arange(0, 12001, 1000)
    rounded = np.ceil(data.lower / 1000) * 1000
    direct = sc.LifeData(rounded, np.where(data.is_failure, rounded, INF), count=data.count)
    grouped = rounded_up(sc.life_table(data, breaks, "right"))
    assert_allclose(sc.kaplan_meier(grouped).survival(breaks), sc.kaplan_meier(direct).survival(breaks))


ROWS = st.lists(
    st.tuples(st.integers(0, 8), st.integers(1, 8), st.booleans(), st.integers(1, 4)), min_size=1, max_size=12
)


@given(ROWS, st.sampled_from(["left", "right"]), st.sampled_from([1e-9, 0.1, 1e12]))
def test_row_order_counts_and_the_unit_of_age_change_nothing(rows, closed, unit):
    entry, watch, failed, count = map(np.array, zip(*rows, strict=True))
    age, breaks = entry + watch, np.array([0, 3, 4, 9, 17])
    upper = np.where(failed, age, INF)
    table = sc.life_table(sc.LifeData(age, upper, entry=entry, count=count), breaks, closed)
    age, upper, entry = (unit * np.repeat(column, count)[::-1] for column in (age, upper, entry))
    other = sc.life_table(sc.LifeData(age, upper, entry=entry), breaks * unit, closed)
    same = ["entered", "joined", "withdrawn", "at_risk", "failed", "survival", "survival_lower"]
    assert_allclose(other[same], table[same], atol=1e-9)
    assert_allclose(other["hazard"] * unit, table["hazard"])
    assert table["failed"].sum() + table["withdrawn"].sum() == count.sum()
