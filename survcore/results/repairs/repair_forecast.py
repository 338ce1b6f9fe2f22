"""The repairs to expect in the coming periods."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from survcore.analysis import Analysis
from survcore.analysis.settings.answers import PERIODS
from survcore.basics.arrays import Floats
from survcore.repair_history import RepairHistory
from survcore.repairable import PowerLaw, power_law
from survcore.repairable.repair_counts import has_amounts, row_amounts
from survcore.repairable.repair_prediction import Prediction, predict_repairs
from survcore.results.repairs.fleet import fleet_of, log_of, origins_of
from survcore.results.repairs.trend_verdict import Trend, fleet_trend

_USUAL_PERIODS, _MAX_PERIODS = 5, 12
_USUAL_REACH = 1 / 3  # of the typical record
_FAR = 0.55  # of the typical record


class Horizon(NamedTuple):
    """So many `periods` of this `length` in the unit of age. `period` is the calendar's name for one, or ""."""

    period: str
    length: float
    periods: int


@dataclass(frozen=True, eq=False)
class RepairForecast:
    """`law` is None at a constant rate. `period` is the name of a period of the calendar, or "" in an undated log.

    `length` is a period's, in the unit of age. `last_day` is the day on which all the records end, if there is one.
    `amounts` holds the expected cost and downtime in each period. `reaches_far` is whether the forecast runs on for
    more than about half as long as the systems were watched.
    """

    prediction: Prediction
    law: PowerLaw | None
    period: str
    length: float
    periods: int
    last_day: pd.Timestamp | None
    amounts: dict[str, Floats]
    reaches_far: bool


def forecast_law(history: RepairHistory, trend: Trend, rate: str) -> PowerLaw | None:
    """The power law to forecast by, or None for a constant rate."""
    if rate == "power-law":
        return trend.law or power_law(history)  # which raises the reason why none fits
    return trend.law if rate == "automatic" and trend.follows_law else None


def typical_record(history: RepairHistory) -> float:
    """The mean length of the records, each weighted by its length."""
    total = history.exposure.sum()
    return float(history.exposure @ (history.exposure / total)) if total else 1.0


def horizon_of(analysis: Analysis) -> Horizon:
    """The periods asked for, or else such as reach about a third as far as the typical record."""
    settings, step = analysis.settings.repairs, log_of(analysis).age_step
    reach = _USUAL_REACH * typical_record(fleet_of(analysis))
    if step is None:
        usual = reach / _USUAL_PERIODS
        power = 10.0 ** np.floor(np.log10(usual))
        round_length = power * max(digit for digit in (1, 2, 5) if digit * power <= usual * 1.001)
        name, length = "", settings.length or round_length
    else:
        lengths = {name: period.days / (step / pd.Timedelta(days=1)) for name, period in PERIODS.items()}
        name = settings.period or next((name for name in lengths if reach < 14 * lengths[name]), "year")
        length = lengths[name]
    return Horizon(name, float(length), settings.periods or int(np.clip(np.round(reach / length), 1, _MAX_PERIODS)))


def forecast_of(analysis: Analysis) -> RepairForecast:
    fleet, settings = fleet_of(analysis), analysis.settings.repairs
    law = forecast_law(fleet, fleet_trend(analysis), settings.rate)
    period, length, periods = horizon_of(analysis)
    prediction = predict_repairs(fleet, law, length, periods, analysis.level, settings.bounds)
    amounts = {
        measure: prediction.each.value * row_amounts(fleet, measure).sum() / fleet.total_repairs
        for measure in ("cost", "downtime")
        if has_amounts(fleet, measure)
    }
    reaches_far = length * periods > _FAR * typical_record(fleet)
    return RepairForecast(prediction, law, period, length, periods, _last_day(analysis), amounts, reaches_far)


def _last_day(analysis: Analysis) -> pd.Timestamp | None:
    fleet, step = fleet_of(analysis), log_of(analysis).age_step
    origins = origins_of(analysis, fleet)
    if origins is None or step is None:
        return None
    ends = pd.DatetimeIndex(origins) + pd.to_timedelta(fleet.end * step.total_seconds(), unit="s").round("s")
    return ends.max().normalize() if ends.max() - ends.min() <= pd.Timedelta(days=1) else None
