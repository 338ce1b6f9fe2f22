import numpy as np
import pandas as pd
import pytest
from scipy import stats

from survcore.analysis.examples import EXAMPLES
from survcore.errors import NotEstimable
from survcore.results.answers.backtest import backtest_of, can_backtest
from survcore.results.answers.forecast_inputs import is_set_up, planned_shipments, running_choice
from survcore.results.answers.group_forecasts import as_forecast, compare_warranties, forecast_groups, rival_forecasts
from survcore.results.answers.group_replacements import replace_groups, units_overdue
from tests.analyses import RETURNS, STAGGERED, asking, claim, fitting, opened


def total(analysis):
    return forecast_groups(as_forecast(analysis)).total


def expected(analysis):
    return total(analysis).expected.sum()


def rivals(analysis):
    pairs = rival_forecasts(analysis, forecast_groups(analysis))
    return {rival.code: round(other.total.expected.sum()) for rival, other in pairs}


def test_rounded_ages_get_both_forecasts():
    analysis = claim("rounded-up-to-months", periods=12)
    assert (round(expected(analysis)), rivals(analysis)) == (450, {"rounded-ages": 333})
    assert round(expected(fitting(analysis, rounding="up"))) == 333


def test_modes_of_different_shapes_are_forecast_by_mode():
    analysis = claim("early-and-wear-modes", periods=12)
    assert round(expected(analysis)) == 109
    plain = fitting(analysis, model="single")
    assert (round(expected(plain)), rivals(plain)) == (49, {"other-model": 109})


def test_a_defective_share_is_forecast_beside_the_plain_fit():
    analysis = claim("three-percent-defective")
    assert (round(expected(analysis)), rivals(analysis)) == (318, {"other-model": 81})
    lower, upper = total(fitting(analysis, model="defective")).interval(0.9, cumulative=True)
    assert lower[-1] < 93 < upper[-1]  # what the simulation went on to give


def test_no_unit_fails_twice_across_modes():
    analysis = claim("two-equal-modes", periods=24)
    alone = [analysis.with_mapping(analysis.reading.mapping | {"modes": [mode]}) for mode in ("Seal", "Motor")]
    counted = [asking(fitting(analysis, model="by-mode"), mode=mode) for mode in ("Seal", "Motor")]
    assert [total(each).running for each in alone] == [176, 176]
    assert sum(map(expected, alone)) == pytest.approx(172, abs=1)
    assert list(map(expected, counted)) == pytest.approx(list(map(expected, alone)), rel=1e-3)


def test_returns_are_forecast_within_their_periods_unless_put_at_the_ends():
    analysis = opened(RETURNS)
    assert (total(analysis).running, round(total(analysis).expected[0])) == (369, 15)
    ages, running = np.array([3, 2, 1]), np.array([89, 134, 146])
    lives = stats.CensoredData(np.repeat(ages, [5, 7, 9]), right=np.repeat(ages, running))
    weibull = stats.weibull_min(*stats.weibull_min.fit(lives, floc=0))
    by_scipy = running @ (1 - weibull.sf(ages + 1) / weibull.sf(ages))
    for at_ends in (fitting(analysis, within_period=False), asking(analysis, within_period=False)):
        assert total(at_ends).expected[0] == pytest.approx(by_scipy, rel=1e-3)
    assert expected(asking(fitting(analysis, within_period=False), within_period=True)) == expected(analysis)


def test_the_user_says_which_units_still_run():
    choices = [{}, {"running": "oldest"}, {"running": "stated", "stated_units": 7}]
    assert [total(opened(STAGGERED, **each)).running for each in choices] == [40, 30, 7]


def test_units_removed_from_a_register_are_not_running():
    rows = [f"2020-01-0{day},2022-0{day}-01,,2024-12-31" for day in range(1, 5)]
    rows += ["2020-02-01,,2023-05-01,2024-12-31"] * 3 + ["2021-02-01,,,2024-12-31"] * 5
    analysis = opened("\n".join(["In service date,Failure date,Removal date,Cut-off date", *rows]))
    assert [total(each).running for each in (analysis, asking(analysis, running="suspended"))] == [5, 8]


def test_period_counts_are_no_fleet():
    analysis = EXAMPLES["period-counts"].open()
    assert running_choice(asking(analysis, running="suspended")) == "stated"
    assert not is_set_up(analysis)


def test_groups_together_are_forecast_each_by_its_own_fit():
    analysis = EXAMPLES["aml"].open()
    assert expected(asking(analysis, pooled=True)) == expected(analysis)


def test_planned_shipments_are_shared_among_the_groups_with_none_lost():
    shipped = planned_shipments(asking(EXAMPLES["aml"].open(), shipments=(101,), periods=3))
    assert np.sum(list(shipped.values()), axis=0).tolist() == [101] * 3


def test_warranties_side_by_side():
    analysis = opened(RETURNS, shipments=(200, 100), warranty_lengths=(2, 6, 12), periods=3)
    (coming,) = forecast_groups(analysis).groups
    fit, ages, running = coming.group.fit, np.array([3, 2, 1]), np.array([89, 134, 146])
    for each in compare_warranties(analysis, [coming]):
        assert each.share == pytest.approx(1 - fit.survival(each.length))
        assert each.to_come.value == pytest.approx(
            300 * each.share + running @ (1 - fit.survival(each.length, given=ages))
        )
        assert each.to_come.lower < each.to_come.value < each.to_come.upper
        assert each.ahead == pytest.approx(expected(asking(analysis, until=each.length)))
        assert each.is_extrapolated == (each.length > 3)


def nevada(lives):
    """A chart from each monthly shipment's lives, as it stands a month after the last."""
    months = pd.period_range("2023-01", periods=len(lives) + 1, freq="M").astype(str)
    rows = [",".join(["Ship month", "Shipped", *months[1:]])]
    for lot, own in enumerate(lives):
        returned = np.bincount(np.ceil(own.clip(max=999)).astype(int), minlength=99)[1 : len(lives) - lot + 1]
        rows.append(",".join([months[lot], str(own.size), *[""] * lot, *map(str, returned)]))
    return "\n".join(rows)


def test_a_back_test_is_the_forecast_from_the_older_chart():
    lives = 40 * np.random.default_rng(0).weibull(1.5, (12, 500))
    past = backtest_of(opened(nevada(lives), periods_back=4))
    older = total(opened(nevada(lives[:8]), periods=4))
    assert past.forecast.running == older.running
    assert past.forecast.expected == pytest.approx(older.expected)
    failed_in = np.ceil(lives[:8]) + np.arange(8)[:, None] - 8
    assert past.failures.tolist() == [np.sum(failed_in == month) for month in (1, 2, 3, 4)]
    assert past.miss(0.99) == 0


def test_a_back_test_shows_up_the_wrong_model():
    analysis = claim("three-percent-defective")
    assert [backtest_of(each).miss(0.9) for each in (analysis, fitting(analysis, model="defective"))] == [-1, 0]


def test_a_register_is_back_tested_with_its_withdrawals():
    rng, end = np.random.default_rng(1), pd.Timestamp("2024-12-31")
    age, life, kept = (
        rng.integers(1, 2000, 4000),
        np.ceil(1500 * rng.weibull(2, 4000)),
        np.ceil(rng.exponential(900, 4000)),
    )
    start, failed, removed = (
        end - pd.to_timedelta(age, "D"),
        life <= np.minimum(age, kept),
        kept < np.minimum(age, life),
    )
    rows = pd.DataFrame(
        {
            "In service date": start,
            "Failure date": (start + pd.to_timedelta(life, "D")).where(failed),
            "Removal date": (start + pd.to_timedelta(kept, "D")).where(removed),
            "Cut-off date": end,
        }
    )
    past = backtest_of(opened(rows.to_csv(index=False), periods_back=12))
    assert past.failures.sum() == np.sum(failed & (age > 365.25) & (age - life < 365.25))
    assert past.forecast.expected.sum() == pytest.approx(past.failures.sum(), rel=0.12)


def test_a_back_test_needs_dates_and_failures_before_them():
    assert not can_backtest(opened(STAGGERED))
    with pytest.raises(NotEstimable):
        backtest_of(opened(RETURNS, periods_back=3))


def spread(shape, units, running=""):
    lives = 1000 * (-np.log1p(-(np.arange(units) + 0.5) / units)) ** (1 / shape)
    return "Hours,Status\n" + "".join(f"{life:.3f},Failed\n" for life in lives) + running


@pytest.mark.parametrize(
    ("shape", "units", "failure_cost", "finding"),
    [
        (2.5, 60, 5, "pays"),
        (1.3, 8, 5, "not-shown"),
        (0.95, 10, 20, "not-shown"),
        (0.6, 60, 5, "never-pays"),
        (2.5, 60, 1, "failure-costs-no-more"),
    ],
)
def test_replacing_early_is_advised_only_where_the_data_show_that_it_pays(shape, units, failure_cost, finding):
    (result,) = replace_groups(opened(spread(shape, units), planned_cost=1, failure_cost=failure_cost))[0].values()
    assert result.finding == finding


def test_the_running_units_past_the_best_age_are_listed():
    analysis = opened(spread(2.5, 60, "100,Running\n800,Running\n900,Running\n"), planned_cost=1, failure_cost=5)
    (result,) = replace_groups(analysis)[0].values()
    assert units_overdue(analysis, result).lower.tolist() == [800, 900]


def test_a_yearly_discount_is_converted_by_the_usage():
    def best_age(text, **settings):
        return next(iter(replace_groups(opened(text, planned_cost=1, failure_cost=5, **settings))[0].values())).best.age

    hours, years = spread(2.5, 30), spread(2.5, 30).replace("Hours", "Years")
    assert best_age(hours, discount=0.1, yearly_usage=100) == pytest.approx(best_age(years, discount=0.001))
    assert best_age(years, discount=0.001) > best_age(years)
    with pytest.raises(NotEstimable):
        best_age(hours.replace("Hours", "Cycles"), discount=0.1)


def test_a_warranty_pays_for_the_units_that_are_dead_on_arrival():
    rows = [*["0,F"] * 4, *(f"{hours},F" for hours in (310, 520, 610, 680, 740)), *["800,S"] * 31]
    analysis = asking(opened("\n".join(["Hours,Status", *rows])), warranty_lengths=(1.0,))
    (hour,) = compare_warranties(analysis, forecast_groups(analysis).groups)
    assert hour.share == pytest.approx(4 / 40, abs=1e-4)


def test_use_beyond_the_longest_run_of_an_accelerated_test_is_an_extrapolation():
    """Device-A ran for 5,000 hours at most, though its ages carried to 10 °C reach hundreds of thousands."""
    settings = {"usage": 1000.0, "periods": 20, "warranty_lengths": (4000.0, 20_000.0)}
    analysis = asking(EXAMPLES["device-a"].open(), planned_cost=1.0, failure_cost=20.0, **settings)
    coming = forecast_groups(analysis)
    assert coming.furthest_extrapolated.past_data == pytest.approx(15_000)
    assert [each.is_extrapolated for each in compare_warranties(analysis, coming.groups)] == [False, True]
    (replacement,) = replace_groups(analysis)[0].values()
    assert (replacement.beyond.reason, replacement.beyond.limit) == ("past-test", 5000)
