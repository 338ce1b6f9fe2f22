"""Each group's smoothed failure rate, and its trend with age."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from survcore.analysis import Analysis
from survcore.basics.arrays import Numeric
from survcore.basics.estimate import Estimate
from survcore.life_data import LifeData
from survcore.nonparametric import Curve, SmoothedHazard, smoothed_hazard
from survcore.results.curves import conditional_data

Trend = Literal["bathtub", "hump", "rising", "falling", "unclear"]


def smoothed_rate(data: LifeData, analysis: Analysis, bandwidth: float | None = None) -> SmoothedHazard:
    """The smoothed failure rate of these units, at the bandwidth given or else the one chosen."""
    return smoothed_hazard(conditional_data(data, analysis), bandwidth or analysis.settings.curves.bandwidth)


@dataclass(frozen=True)
class ScaledRate:
    """A group's failure rate over a round stretch of age, `per`, as in "2.1% per 1,000 km"."""

    smoothed: SmoothedHazard
    curve: Curve
    per: float
    level: float

    def at(self, ages: Numeric) -> Estimate[Numeric]:
        """The rate with its bounds."""
        lower, upper = self.smoothed.interval(ages, self.level)
        return Estimate(self.per * self.smoothed.hazard(ages), self.per * lower, self.per * upper)

    def trend(self) -> Trend:
        """How the rate changes from the early failures to the late ones. It takes bounds that do not overlap."""
        steps = self.curve.steps
        rows = np.searchsorted(np.cumsum(steps.failed), steps.failed.sum() * np.array([0.1, 0.5, 0.9]))
        rate = self.at((steps.start[rows] + steps.age[rows]) / 2)
        is_above, (early, middle, late) = rate.lower[:, None] > rate.upper, range(3)
        if is_above[early, middle] and is_above[late, middle]:
            return "bathtub"
        if is_above[middle, early] and is_above[middle, late]:
            return "hump"
        if is_above[late, early]:
            return "rising"
        return "falling" if is_above[early, late] else "unclear"
