import numpy as np
import pytest
from numpy.testing import assert_allclose

import survcore as sc
from survcore.tables.age_bands import counted_bands
from survcore.tables.period import table_with_open_band


def test_pencil_case():
    table = sc.period_table([0, 1, 2, 3], failed=[10, 100, 20, 5], at_risk=[100, 500, 40, 5])
    assert_allclose(table["survival"], [1, 0.9, 0.72, 0.36])
    assert_allclose(table["failures"], [10_000, 18_000, 36_000, 36_000])
    assert_allclose(table["lived"], [95_000, 81_000, 54_000, 18_000])
    assert_allclose(table["life_expectancy"], [2.48, 1.7, 1, 0.5])
    assert table["se_survival"][2] == pytest.approx(0.72 * np.sqrt(10 / (100 * 90) + 100 / (500 * 400)))
    # Chiang: the sum over bands of (reliability × (half a band + the next expectancy))² × q(1 - q) / n
    variance = 2.2**2 * 0.09 / 100 + (0.9 * 1.5) ** 2 * 0.16 / 500 + 0.72**2 * 0.25 / 40
    assert table["se_life_expectancy"][0] == pytest.approx(np.sqrt(variance))
    assert table.attrs["cautions"] == ()


def test_unequal_bands():
    table = sc.period_table([0, 1, 5], end=[1, 5, 15], failed=[1, 5, 4], at_risk=[10, 10, 4])
    assert table["life_expectancy"][0] == pytest.approx(0.95 + 4 * 0.675 + 10 * 0.225)


def test_one_years_counts_in_wide_bands():
    table = sc.period_table([0, 5, 10], failed=[10, 20, 30], at_risk=100, period=1)
    assert_allclose(table["survival"], [1, 0.9**5, 0.72**5])


def test_how_the_last_band_is_closed():
    counts = {"failed": [20, 20], "at_risk": 100}
    table = sc.period_table([0, 1], **counts)
    assert_allclose(table["life_expectancy"], 1 / 0.2 - 0.5)  # a fifth fail each year, at mid-year
    assert table.attrs["closing"] == "Units that reach age 2 go on failing at the rate seen at ages 1 to 2."
    assert "extrapolation: 64%" in table.attrs["cautions"][0]
    floor = sc.period_table([0, 1], **counts, closing="all-fail")
    assert floor["life_expectancy"][0] == pytest.approx(0.9 + 0.72)
    assert "only a floor" in floor.attrs["cautions"][0]


def test_a_last_band_without_failures_is_pooled_with_the_one_before():
    table = table_with_open_band(counted_bands([0, 1], None, [2, 0], [11, 10], None, 0.05), "last-rate")
    assert table["life_expectancy"].iloc[-1] == pytest.approx((10 + 10) / 2)
    assert table["failures"].sum() == pytest.approx(100_000)
    assert table["lived"].sum() / 100_000 == pytest.approx(table["life_expectancy"][0])


def test_no_failures_give_bounds_but_no_life_expectancy():
    table = sc.period_table([0, 1], failed=0, at_risk=20, level=0.9)
    assert table["life_expectancy"].isna().all()
    assert table["survival_lower"][1] == pytest.approx(0.05 ** (1 / 20))


def test_a_band_that_nobody_was_watched_in_stops_the_product():
    table = sc.period_table([0, 2, 3], end=[1, 3, 4], failed=[1, 1, 1], at_risk=[10, 2, 1])
    assert_allclose(table["survival"], [1, 0.9, np.nan, np.nan])
    assert_allclose(table["life_expectancy"], [np.nan, np.nan, 1, 0.5])
    assert "between ages 1 and 2" in table.attrs["cautions"][0]


def test_a_thin_band_in_which_all_fail_is_doubted():
    table = sc.period_table([0, 1], failed=[2, 10], at_risk=[2, 500])
    assert "though older units exist" in table.attrs["cautions"][0]


def test_the_bounds_on_life_expectancy_cover():
    rng, chances = np.random.default_rng(1), np.array([0.05, 0.1, 0.2, 0.3, 0.4])
    truth = sc.period_table(range(5), failed=chances * 100, at_risk=100)["life_expectancy"][0]
    tables = [sc.period_table(range(5), failed=rng.binomial(80, chances), at_risk=80, level=0.9) for _ in range(400)]
    covered = [table["life_expectancy_lower"][0] < truth < table["life_expectancy_upper"][0] for table in tables]
    assert np.mean(covered) == pytest.approx(0.9, abs=0.04)


@pytest.mark.parametrize(
    ("age", "arguments", "words"),
    [
        ([0, 1], {"failed": [1, 9], "at_risk": [5, 5]}, "Row 2: more units failed"),
        ([1, 1], {"failed": 1, "at_risk": 5}, "Row 2: ages must rise"),
        ([0, 1], {"failed": 1, "at_risk": 5, "end": [2, 3]}, "Row 1: the band from age 0"),
        ([0, 1], {"failed": 0, "at_risk": 0}, "No units"),
        ([-1, 1], {"failed": 1, "at_risk": 5}, "0 or more"),
        ([0, 1], {"failed": 1, "at_risk": 5, "period": 0}, "above 0"),
        ([0, 1], {"failed": 1, "at_risk": 5, "closing": "shut"}, "last-rate, all-fail"),
    ],
)
def test_bad_input(age, arguments, words):
    with pytest.raises(sc.DataError, match=words):
        sc.period_table(age, **arguments)
