"""The forecast that would have been made some periods ago, against the failures that then came."""

import math
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from survcore.analysis import Analysis
from survcore.analysis.settings.answers import PERIODS
from survcore.basics.arrays import Floats
from survcore.basics.cache import cached_on_owner
from survcore.basics.progress import with_progress
from survcore.basics.wording import counted
from survcore.decisions import Forecast
from survcore.decisions.extrapolation import ages_watched
from survcore.decisions.forecasting import together
from survcore.errors import NotEstimable
from survcore.life_data import LifeData
from survcore.parametric import Fit, fit_single
from survcore.reading import Reading
from survcore.results.answers.group_fits import MEDIAN, POOLED, GroupFit, answered_units, fit_group, fit_named
from survcore.results.answers.group_forecasts import ForecastRequest
from survcore.results.fit_data import as_fitted
from survcore.results.fits import fit_settings
from survcore.results.stress import is_accelerated

_MAX_PERIODS = 12  # unless the user asks for more
_LEAST_SPAN = {"year": 12, "month": 6, "week": 6}  # periods that the data must cover for that period to be used
_SLACK = 1e-9  # of a period


@dataclass(frozen=True, eq=False)
class EarlierState:
    """One group's `data` as they stood at the earlier date, and what became of the units then `running`.

    `failures` has those of each period since. `removals` is a fit of the withdrawals since, if there were any.
    """

    data: LifeData
    running: LifeData
    failures: Floats
    removals: Fit | None


@dataclass(frozen=True, eq=False)
class Backtest:
    """The `forecast` of the groups together from `periods` ago, and the `failures` that came in each period."""

    period: str
    usage: float
    periods: int
    groups: list[tuple[GroupFit, EarlierState]]
    forecast: Forecast
    failures: Floats

    def miss(self, level: float) -> int:
        """1 if more failed in all than the range allows, -1 if fewer, and 0 if the range held."""
        lower, upper = self.forecast.interval(level, cumulative=True)
        return int(self.failures.sum() > np.ravel(upper)[-1]) - int(self.failures.sum() < np.ravel(lower)[-1])


def can_backtest(analysis: Analysis) -> bool:
    """Whether the file says when each unit failed, by dates or by shipments."""
    reading = analysis.reading
    is_dated = reading.shipments is not None or (reading.register is not None and bool(reading.days_per_unit))
    return is_dated and not is_accelerated(analysis)


def backtest_period(analysis: Analysis) -> tuple[str, float]:
    """The name of a period, and the age gained in it. A chart of shipments has its own."""
    if analysis.reading.shipments is not None or not (days := analysis.reading.days_per_unit):
        return analysis.unit.removesuffix("s") or "period", 1.0
    span = ages_watched(analysis.shown)[1] * days
    period = next((name for name, least in _LEAST_SPAN.items() if span >= least * PERIODS[name].days), "day")
    return period, PERIODS[period].days / days


def periods_back(analysis: Analysis) -> int:
    """The periods typed, or else a third of the time that the data cover."""
    covered = ages_watched(analysis.shown)[1] / backtest_period(analysis)[1]
    return analysis.settings.answers.periods_back or min(max(int(covered / 3), 1), _MAX_PERIODS)


def backtest_of(analysis: Analysis) -> Backtest:
    """Refit each group as it stood some periods ago, and forecast for the units then running."""
    (period, usage), periods = backtest_period(analysis), periods_back(analysis)
    groups: list[tuple[GroupFit, EarlierState]] = []
    until = analysis.reading.end_age or math.inf
    forecasts, then = [], f"{counted(periods, period)} before the data end"
    for name, units in with_progress(answered_units(analysis).items(), "Going back in time"):
        names = tuple(analysis.groups) if name == POOLED else (name,)
        if (state := _earlier_state(units, analysis.reading, names, usage, periods)) is None:
            continue
        data = as_fitted(analysis, state.data)
        group = fit_group(name, data, fit_settings(analysis), MEDIAN)
        if group.fit is None or group.stands_in:
            raise NotEstimable(f"The data as they stood {then} hold too little for this fit.", "Go back fewer periods.")
        request = ForecastRequest(group.fit, usage, periods, state.running, until, None, state.removals, ())
        if not group.is_bound and (today := fit_named(analysis, name, MEDIAN)).fit and not today.is_bound:
            group = replace(group, settings=replace(group.settings, bounds=today.method))  # test what is in use
        forecasts.append(request.simulate(group.method, seed=len(groups)))
        groups.append((group, state))
    if not groups:
        raise NotEstimable(f"No unit was in service {then}.", "Go back fewer periods.")
    failures = np.sum([state.failures for _, state in groups], axis=0)
    return Backtest(period, usage, periods, groups, together(forecasts), failures)


@cached_on_owner
def _earlier_state(
    units: LifeData, reading: Reading, names: tuple[str, ...], usage: float, periods: int
) -> EarlierState | None:
    """The units as they stood so many periods ago, or None if none was then running."""
    data, lag = _dated(units, reading) if reading.shipments is None else _shipped(reading, names)
    since = (periods - lag / usage).clip(0)  # periods from the earlier date to the end of each row's record
    is_open = since > _SLACK
    age_then = np.where(is_open, data.age - usage * since, data.age)
    known = ~is_open | (age_then > np.maximum(data.entry, 0) + _SLACK * usage)
    if not (running := is_open & known).any():
        return None
    lower, upper = np.where(is_open, age_then, data.lower), np.where(is_open, np.inf, data.upper)
    failed = running & ~data.is_suspension
    failures = np.bincount(np.ceil(since[failed] - _SLACK).astype(np.intp) - 1, data.count[failed], periods)
    withdrawn, removals = (data.is_suspension & (lag > 0) & (data.age < (reading.end_age or math.inf)))[running], None
    if withdrawn.any():
        watched, count = usage * since[running], data.count[running]
        if count[withdrawn].sum() > count.sum() / 2:
            raise NotEstimable("Most records end before the data do, so what became of those units is not known.")
        removals = fit_single(LifeData(watched, np.where(withdrawn, watched, math.inf), count=count), "exponential")
    earlier, still_running = (data.take(rows, lower=lower, upper=upper) for rows in (known, running))
    return EarlierState(earlier, still_running, failures.astype(float), removals)


def _dated(units: LifeData, reading: Reading) -> tuple[LifeData, Floats]:
    """The units of a register, and how long before the data's end each record ended, in the unit of age."""
    assert reading.register is not None and reading.data is not None and reading.days_per_unit
    ends = reading.register["end"].to_numpy()
    days = (ends.max() - ends[reading.data.position.searchsorted(units.position)]) / np.timedelta64(1, "D")
    return units, days / reading.days_per_unit


def _shipped(reading: Reading, names: tuple[str, ...]) -> tuple[LifeData, Floats]:
    """The returns and the survivors of each shipment of these groups, and how many periods ago each came back."""
    assert reading.shipments is not None and reading.data is not None
    chart = reading.shipments
    if reading.data.group is not None:
        chart = chart[chart["group"].astype(str).isin(names)]
    label = chart[["group", "shipment"]]
    lots = chart.groupby(((label != label.shift()).any(axis=1) | (chart["age"].diff() <= 0)).cumsum())
    served, age = lots["age"].max().to_numpy(float), chart["age"].to_numpy(float)
    count = np.append(chart["returned"], lots["shipped"].first() - lots["returned"].sum())
    data = LifeData(np.append(age, served), np.append(age, np.full(served.size, np.inf)), count=count)
    # A shipment's record stops at the warranty's end. Of those that reached it, each did so a period before the next.
    ended = pd.Series(served >= (reading.end_age or np.inf)).groupby(lots["group"].first().to_numpy())
    ended_ago = (ended.transform("sum") - ended.cumsum()).to_numpy(float)
    return data, np.append((served + ended_ago)[lots.ngroup()] - age, ended_ago)[data.position]
