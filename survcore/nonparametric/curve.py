"""What every non-parametric estimator returns."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from survcore.basics.arrays import (
    Floats,
    Interval,
    Numbers,
    as_floats,
    as_probabilities,
    elementwise,
    elementwise_interval,
    shaped_like,
)
from survcore.basics.confidence import keep_sides, normal_score, tail
from survcore.basics.wording import counted, number, percent
from survcore.cautions import Caution
from survcore.errors import DataError
from survcore.nonparametric import bands, lives
from survcore.nonparametric.intervals import pointwise, usual_method
from survcore.nonparametric.steps import Steps


@dataclass(frozen=True, eq=False, repr=False)
class Curve:
    """A survival curve that falls in steps. Past the oldest unit it is NaN, unless it has reached 0."""

    estimator: str
    _steps: Steps
    cautions: tuple[Caution, ...] = ()

    @property
    def ages(self) -> Floats:
        """The age of each drop."""
        return self._steps.age

    @property
    def starts(self) -> Floats:
        """Each drop happened somewhere within (start, age]. The two differ only for failures found at inspections."""
        return self._steps.start

    @property
    def values(self) -> Floats:
        """Survival just after each drop."""
        return self._steps.survival[1:]

    @property
    def last_age(self) -> float:
        """The age of the oldest unit."""
        return self._steps.last_age

    @elementwise
    def survival(self, t: ArrayLike) -> Numbers:
        """The fraction still running after age t."""
        return shaped_like(t, self._steps.read(self._steps.survival, _ages(t)))

    @elementwise
    def cumulative_hazard(self, t: ArrayLike) -> Numbers:
        """Minus the logarithm of survival."""
        return shaped_like(t, self._steps.read(self._steps.hazard, _ages(t)))

    @elementwise
    def standard_error(self, t: ArrayLike) -> Numbers:
        """The standard error of survival. NaN where survival is 0."""
        return shaped_like(t, self.survival(_ages(t)) * self._hazard_error(_ages(t)))

    @elementwise
    def at_risk(self, t: ArrayLike) -> Numbers:
        """The units at risk at age t. An expected number where inspection intervals overlap."""
        return self._steps.table.at_risk_at(t)

    @elementwise_interval
    def interval(self, t: ArrayLike, level: float = 0.95, method: str | None = None, sides: str = "two") -> Interval:
        """Limits on survival that hold at each age taken alone.

        The method is by default 'log-log', or 'bootstrap' where intervals overlap or the data are right-truncated.
        """
        lower, upper = pointwise(self._steps, _ages(t), tail(level, sides), self._or_usual(method))
        return keep_sides(shaped_like(t, lower), shaped_like(t, upper), sides, (0, 1))

    @elementwise_interval
    def band(
        self,
        t: ArrayLike,
        level: float = 0.95,
        kind: str = "hall-wellner",
        transform: str = "log-log",
        start: float | None = None,
        stop: float | None = None,
        sides: str = "two",
    ) -> Interval:
        """Limits that hold at all ages from `start` to `stop` at once: by default, the first and last failure."""
        miss = 2 * tail(level, sides)
        if miss >= 1:
            raise DataError("A one-sided band needs a confidence level above 50%.")
        lower, upper = bands.band(self._steps, _ages(t), miss, kind, transform, start, stop)
        return keep_sides(shaped_like(t, lower), shaped_like(t, upper), sides, (0, 1))

    @elementwise
    def quantile(self, p: ArrayLike) -> Numbers:
        """The age by which the fraction p has failed. NaN if the curve never gets there."""
        return shaped_like(p, lives.quantile(self._steps, as_probabilities(p).ravel()))

    @elementwise_interval
    def quantile_interval(
        self, p: ArrayLike, level: float = 0.95, method: str | None = None, sides: str = "two"
    ) -> Interval:
        """Limits on the age by which the fraction p has failed. An end that the data do not reach is NaN."""
        lower, upper = lives.quantile_limits(
            self._steps, as_probabilities(p).ravel(), tail(level, sides), self._or_usual(method)
        )
        return keep_sides(shaped_like(p, lower), shaped_like(p, upper), sides, (0, np.inf))

    @elementwise
    def restricted_mean(self, t: ArrayLike) -> Numbers:
        """The mean life up to age t: the area under the curve."""
        return shaped_like(t, lives.restricted_mean(self._steps, _ages(t)))

    @elementwise_interval
    def restricted_mean_interval(self, t: ArrayLike, level: float = 0.95, sides: str = "two") -> Interval:
        """Limits on the mean life up to age t. The lower one supposes that each drop came at the start of its box.

        Before any failure there is no standard error, and the lower limit is t times that of reliability.
        """
        ages, steps = _ages(t), self._steps
        reach = normal_score(level, sides) * np.array([lives.restricted_mean_error(steps, age) for age in ages])
        lower = np.maximum(lives.restricted_mean(steps, ages, earliest=True) - reach, 0)
        upper = np.minimum(lives.restricted_mean(steps, ages) + reach, ages)
        if steps.counted:
            spotless = ages <= (steps.start[0] if steps.age.size else steps.last_age)
            lower[spotless] = ages[spotless] * self.interval(ages[spotless], level, "beta-product", sides)[0]
            upper[spotless] = ages[spotless]
        return keep_sides(shaped_like(t, lower), shaped_like(t, upper), sides, (0, np.inf))

    def to_frame(self, level: float = 0.95, method: str | None = None, sides: str = "two") -> pd.DataFrame:
        """One row for each age at which a unit failed or was suspended."""
        ages = self._steps.table.age
        lower, upper = self.interval(ages, level, method, sides)
        return self._steps.table.to_frame().assign(
            survival=self.survival(ages),
            se_survival=self.standard_error(ages),
            lower=lower,
            upper=upper,
            cumulative_hazard=self.cumulative_hazard(ages),
            se_cumulative_hazard=self._hazard_error(ages),
        )

    def __repr__(self) -> str:
        return (
            f"Curve({self.estimator}: {counted(self.ages.size, 'step')}, "
            f"{percent(self._steps.survival[-1])} running at age {number(self.last_age)}, "
            f"median {number(self.quantile(0.5), missing='not reached')})"
        )

    def _or_usual(self, method: str | None) -> str:
        return usual_method(self._steps) if method is None else method

    def _hazard_error(self, ages: Floats) -> Floats:
        variance = self._steps.read(self._steps.variance, ages)
        return np.sqrt(np.where(np.isfinite(variance), variance, np.nan))


def steps_of(curve: Curve) -> Steps:
    """The arrays behind a curve, for use within survcore."""
    return curve._steps


def _ages(t: ArrayLike) -> Floats:
    return as_floats(t, "An age").ravel()
