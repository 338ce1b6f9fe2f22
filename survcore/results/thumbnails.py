"""The few points from which a small picture of an analysis is drawn."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from survcore.analysis import Analysis
from survcore.basics.arrays import Floats
from survcore.life_data import LifeData
from survcore.nonparametric.npmle.turnbull import default_curve
from survcore.repair_history import RepairHistory
from survcore.repairable import mean_cumulative

_POINTS = 14
_BARS = 12
_MAX_SERIES = 4


@dataclass(frozen=True)
class Thumbnail:
    """Each series is its x and its y, in the picture's own scales."""

    mark: Literal["steps", "points", "bars"]
    series: list[tuple[Floats, Floats]]


def thumbnail(analysis: Analysis, page: str) -> Thumbnail:
    """The first chart of this page, much reduced."""
    if (history := analysis.reading.history) is not None:
        groups = list(history.by_group().values())[:_MAX_SERIES]
        return Thumbnail("steps", [_repair_steps(group) for group in groups])
    if (totals := analysis.reading.totals) is not None:
        rates = np.sort((totals["failures"] / totals["exposure"]).to_numpy(float))[::-1][:_BARS]
        return Thumbnail("bars", [(np.arange(float(rates.size)), rates)])
    data = analysis.data
    if page == "failure-modes" and data.mode is not None:
        modes = data.mode[~data.is_suspension].unique()[:_MAX_SERIES]
        return Thumbnail("points", [_weibull_points(data.for_modes([mode])) for mode in modes])
    if page == "life-tables":
        return Thumbnail("bars", [_failing_by_band(data)])
    lives = [group for group in analysis.groups.values() if group.failed][:_MAX_SERIES]
    if page == "curves":
        return Thumbnail("steps", [_survival_steps(group) for group in lives])
    return Thumbnail("points", [_weibull_points(group) for group in lives])


def _survival(data: LifeData, ages: Floats) -> Floats:
    return default_curve(data).survival(ages)


def _failure_ages(data: LifeData) -> Floats:
    ages = np.unique(data.age[~data.is_suspension & (data.age > 0)])
    return ages[np.unique(np.linspace(0, ages.size - 1, _POINTS).astype(int))]


def _survival_steps(data: LifeData) -> tuple[Floats, Floats]:
    ages = np.concatenate([[0], _failure_ages(data), [data.age.max()]])
    return ages, _survival(data, ages)


def _weibull_points(data: LifeData) -> tuple[Floats, Floats]:
    """Each at the middle of its step of the curve."""
    ages = _failure_ages(data)
    after = _survival(data, ages)
    middle = (after + np.append(1, after[:-1])) / 2
    inside = (middle > 0) & (middle < 1)
    return np.log(ages[inside]), np.log(-np.log(middle[inside]))


def _failing_by_band(data: LifeData) -> tuple[Floats, Floats]:
    """The share of all units that fails in each band of age."""
    edges = np.linspace(0, data.age.max(), _BARS + 1)
    return edges[1:], -np.diff(_survival(data, edges))


def _repair_steps(history: RepairHistory) -> tuple[Floats, Floats]:
    ages = np.linspace(0, history.end.max(), 2 * _POINTS)
    return ages, np.asarray(mean_cumulative(history).value(ages))
