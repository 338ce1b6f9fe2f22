import datetime as dt

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats
from scipy.special import gamma

import survcore as sc
from survcore.tables.period import table_with_open_band
from survcore.tables.rate_ratio import rate_ratio
from survcore.tables.windows import Register, Window, compare_windows


def window(first, last):
    return Window(dt.date.fromisoformat(first), dt.date.fromisoformat(last))


YEAR = window("2025-01-01", "2025-12-31")


def register(*rows):
    frame = pd.DataFrame(rows, columns=["start", "end", "failed", "count"])
    return Register.of(frame.astype({"start": "datetime64[s]", "end": "datetime64[s]"}), 1)


def steady_fleet(units, faster=1.0, years=25):
    """Weibull lives (shape 2, scale 7 years) whose failure rate is `faster` times as high in 2025."""
    rng, last = np.random.default_rng(1), (YEAR.last - dt.date(1970, 1, 1)).days
    served, hazard = rng.integers(1, int(years * 365.25), units), rng.exponential(size=units)
    before = (np.maximum(served - 365, 0) / (7 * 365.25)) ** 2
    life = np.ceil(7 * 365.25 * np.sqrt(np.where(hazard > before, before + (hazard - before) / faster, hazard)))
    return Register(
        last - served + 0.0, last - served + np.minimum(life, served), life <= served, np.ones(units), 365.25
    )


def test_a_calendar_window_by_pencil():
    fleet = register(
        ("2025-01-01", "2025-01-05", True, 1),  # failed before the window
        ("2025-01-01", "2025-01-11", True, 1),  # failed on its first day: ages 9 to 10
        ("2025-01-01", "2025-01-20", True, 1),  # failed on its last day: ages 9 to 19
        ("2025-01-01", "2025-01-21", True, 1),  # failed the day after: ages 9 to 19, and no failure
        ("2025-01-14", "2025-02-01", False, 3),  # three came into service within it: ages 0 to 6
        ("2025-01-25", "2025-02-01", True, 1),  # came into service after it
    )
    stays = fleet.within(window("2025-01-11", "2025-01-20"))
    table = table_with_open_band(stays.bands(np.array([0.0, 10, 20, 30]), 0.9), "last-rate")
    assert_allclose(table["exposure"], [1 + 1 + 1 + 18, 9 + 9, 0])
    assert table["failed"].tolist() == [1, 1, 0]
    assert_allclose(table["survival"], np.exp([0, -10 / 21, -10 / 21 - 10 / 18]))
    assert table["failing_upper"][0] == pytest.approx(1 - np.exp(-stats.chi2.ppf(0.95, 4) / 2 * 10 / 21))
    assert table["life_expectancy"][2] == pytest.approx(18)


def test_times_of_day_count_from_midnight_to_midnight():
    fleet = register(("2024-12-31 12:00", "2025-12-31 18:00", True, 1), ("2024-12-01", "2024-12-31 23:00", True, 1))
    failed, exposure = fleet.within(YEAR).by_age(np.array([0.0, 400]))
    assert (failed[0], exposure[0]) == (1, pytest.approx(364.75))


def test_adjoining_windows_share_nothing_and_miss_nothing():
    fleet, breaks = steady_fleet(2000), np.arange(0.0, 30, 3)
    parts = [fleet.within(each).by_age(breaks) for each in (YEAR, YEAR.previous())]
    assert_allclose(np.sum(parts, axis=0), fleet.within(window("2024-01-01", "2025-12-31")).by_age(breaks))


def test_a_steady_fleet_recovers_its_true_distribution():
    table = table_with_open_band(steady_fleet(400_000).within(YEAR).bands(np.arange(26.0), 0.9), "last-rate")
    assert_allclose(table["survival"], np.exp(-((table["start"] / 7) ** 2)), atol=0.008)
    assert table["life_expectancy"][0] == pytest.approx(7 * gamma(1.5), abs=2.5 * table["se_life_expectancy"][0])


def test_a_young_fleets_band_claims_no_more_than_was_watched():
    stays = register(("2025-01-01", "2025-01-04", False, 5)).within(YEAR)
    assert stays.bands(np.array([0.0, 10]), 0.9).breaks.tolist() == [0, 3]


def test_units_older_than_the_last_break_close_the_table_at_their_own_rate():
    stays = register(("2025-01-01", "2025-01-31", True, 2), ("2025-01-01", "2025-01-06", True, 1)).within(YEAR)
    table = table_with_open_band(stays.bands(np.array([0.0, 10]), 0.9), "last-rate")
    assert table.loc[1, ["failed", "exposure", "life_expectancy"]].tolist() == [2, 40, 20]
    assert "ages 10 and over" in table.attrs["closing"]


@pytest.mark.parametrize("faster", [1, 1.5])
def test_two_windows_are_compared_at_the_same_ages(faster):
    fleet = steady_fleet(200_000, faster, years=4)  # young and ageing: its crude rate rises by a third each year
    ratio = compare_windows([(fleet.within(YEAR), fleet.within(YEAR.previous()))], 0.99)
    assert ratio.lower < faster < ratio.upper < 1.15 * ratio.lower


def test_one_stratum_gives_wilsons_interval_and_the_score_test():
    ratio = rate_ratio(*np.array([[30.0], [100], [10], [200]]), 0.9)
    wilson = np.array(stats.binomtest(30, 40).proportion_ci(0.9, "wilson"))
    assert_allclose([ratio.estimate, ratio.lower, ratio.upper], [6, *(2 * wilson / (1 - wilson))])
    assert ratio.p_value == pytest.approx(stats.chisquare([30, 10], [40 / 3, 80 / 3]).pvalue)


def test_a_ratio_with_no_failures_on_one_side_or_both():
    one_sided = rate_ratio(*np.array([[5.0], [1], [0], [1]]), 0.9)
    assert one_sided.estimate == one_sided.upper == np.inf
    assert one_sided.lower == pytest.approx(5 / stats.norm.ppf(0.95) ** 2)
    assert np.isnan(rate_ratio(*np.array([[0.0], [1], [0], [1]]), 0.9).estimate)


def test_windows():
    assert (str(YEAR), str(YEAR.previous())) == ("2025", "2024")
    assert str(window("2025-03-01", "2025-05-31").previous()) == "2024-12-01 to 2025-02-28"
    assert str(window("2025-03-05", "2025-03-14").previous()) == "2025-02-23 to 2025-03-04"
    assert str(Window.year_to(dt.date(2024, 2, 29))) == "2023-03-01 to 2024-02-29"
    with pytest.raises(sc.DataError, match="before it starts"):
        window("2025-02-01", "2025-01-01")
    with pytest.raises(sc.NotEstimable, match="records run from 2020-01-01 to 2021-01-01"):
        register(("2020-01-01", "2021-01-01", True, 1)).within(YEAR)
