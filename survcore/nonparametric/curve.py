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
from survcore.nonparametric import bands, quantiles
from survcore.nonparametric.intervals import pointwise, usual_method
from survcore.nonparametric.steps import Steps


@dataclass(frozen=True, eq=False, repr=False)
class Curve:
    """A distribution-free survival curve, which falls in steps.

    Past the oldest unit it is NaN, unless it has reached 0. A method that takes an age or a fraction takes a number or
    an array, and answers in kind.

    Attributes
    ----------
    estimator : str
        The estimator's name.
    cautions : tuple of Caution
        Doubts about the curve.
    steps
        The arrays behind it. They are internal, and may change.

    Examples
    --------
    >>> curve = sc.kaplan_meier(sc.LifeData.from_times([410, 650, 820, 1010], suspensions=[700, 1200, 1200, 1200]))
    >>> curve
    Curve(kaplan-meier: 4 steps, 45% running at age 1,200, median 1,010)
    """

    estimator: str
    steps: Steps
    cautions: tuple[Caution, ...] = ()

    @property
    def ages(self) -> Floats:
        """The age of each drop."""
        return self.steps.age

    @property
    def starts(self) -> Floats:
        """Each drop happened somewhere within (start, age]. The two differ only for failures found at inspections."""
        return self.steps.start

    @property
    def values(self) -> Floats:
        """Survival just after each drop."""
        return self.steps.survival[1:]

    @property
    def last_age(self) -> float:
        """The age of the oldest unit."""
        return self.steps.last_age

    @elementwise
    def survival(self, t: ArrayLike) -> Numbers:
        """Reliability: the fraction still running after an age.

        Parameters
        ----------
        t : float or array
            The age.

        Returns
        -------
        float or ndarray

        Examples
        --------
        >>> curve = sc.kaplan_meier(sc.LifeData.from_times([410, 650, 820, 1010], suspensions=[700, 1200, 1200, 1200]))
        >>> curve.survival([500, 700])
        array([0.875, 0.75 ])
        """
        return shaped_like(t, self.steps.read(self.steps.survival, _ages(t)))

    @elementwise
    def cumulative_hazard(self, t: ArrayLike) -> Numbers:
        """Minus the logarithm of reliability.

        Parameters
        ----------
        t : float or array
            The age.

        Returns
        -------
        float or ndarray

        Examples
        --------
        >>> curve = sc.kaplan_meier(sc.LifeData.from_times([410, 650, 820, 1010], suspensions=[700, 1200, 1200, 1200]))
        >>> round(curve.cumulative_hazard(700), 3)
        0.288
        """
        return shaped_like(t, self.steps.read(self.steps.hazard, _ages(t)))

    @elementwise
    def standard_error(self, t: ArrayLike) -> Numbers:
        """The standard error of reliability.

        Parameters
        ----------
        t : float or array
            The age.

        Returns
        -------
        float or ndarray
            NaN where reliability is 0.

        Examples
        --------
        >>> curve = sc.kaplan_meier(sc.LifeData.from_times([410, 650, 820, 1010], suspensions=[700, 1200, 1200, 1200]))
        >>> round(curve.standard_error(700), 3)
        0.153
        """
        return shaped_like(t, self.survival(_ages(t)) * self._hazard_error(_ages(t)))

    @elementwise
    def at_risk(self, t: ArrayLike) -> Numbers:
        """The number of units at risk.

        Parameters
        ----------
        t : float or array
            The age.

        Returns
        -------
        float or ndarray
            An expected number where inspection intervals overlap.

        Examples
        --------
        >>> curve = sc.kaplan_meier(sc.LifeData.from_times([410, 650, 820, 1010], suspensions=[700, 1200, 1200, 1200]))
        >>> curve.at_risk(700)
        6.0
        """
        return self.steps.table.at_risk_at(t)

    @elementwise_interval
    def interval(self, t: ArrayLike, level: float = 0.95, method: str | None = None, sides: str = "two") -> Interval:
        """Pointwise confidence bounds on reliability, which hold at each age taken alone.

        Parameters
        ----------
        t : float or array
            The age.
        level : float
            The confidence level.
        method : str, optional
            "log-log", "linear", "log", "logit", "arcsine", "peto", "rothman", "likelihood-ratio", "beta-product" or
            "bootstrap". By default "log-log", or "bootstrap" where intervals overlap or the data are
            right-truncated.
        sides : {"two", "lower", "upper"}
            An interval, or one bound that takes all the risk.

        Returns
        -------
        lower, upper : float or ndarray

        Examples
        --------
        >>> curve = sc.kaplan_meier(sc.LifeData.from_times([410, 650, 820, 1010], suspensions=[700, 1200, 1200, 1200]))
        >>> np.round(curve.interval(700, level=0.9), 3)
        array([0.397, 0.914])
        """
        lower, upper = pointwise(self.steps, _ages(t), tail(level, sides), self._or_usual(method))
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
        """A simultaneous confidence band on reliability, which holds at all the ages of a range at once.

        Parameters
        ----------
        t : float or array
            The age.
        level : float
            The confidence level.
        kind : str
            "hall-wellner" or "equal-precision".
        transform : str
            The scale on which the band is symmetric: "log-log", "arcsine" or "linear".
        start, stop : float, optional
            The range. By default, from the first failure to the last.
        sides : {"two", "lower", "upper"}
            An interval, or one bound that takes all the risk.

        Returns
        -------
        lower, upper : float or ndarray
            NaN outside the range.

        Examples
        --------
        >>> curve = sc.kaplan_meier(sc.LifeData.from_times([410, 650, 820, 1010], suspensions=[700, 1200, 1200, 1200]))
        >>> np.round(curve.band(700, level=0.9), 3)
        array([0.139, 0.959])
        """
        miss = 2 * tail(level, sides)
        if miss >= 1:
            raise DataError("A one-sided band needs a confidence level above 50%.")
        lower, upper = bands.band(self.steps, _ages(t), miss, kind, transform, start, stop)
        return keep_sides(shaped_like(t, lower), shaped_like(t, upper), sides, (0, 1))

    @elementwise
    def quantile(self, p: ArrayLike) -> Numbers:
        """A B-life: the age by which a fraction has failed.

        Parameters
        ----------
        p : float or array
            The fraction failed: 0.1 for B10.

        Returns
        -------
        float or ndarray
            NaN if the curve never falls that far.

        Examples
        --------
        >>> curve = sc.kaplan_meier(sc.LifeData.from_times([410, 650, 820, 1010], suspensions=[700, 1200, 1200, 1200]))
        >>> curve.quantile(0.1)
        410.0
        """
        return shaped_like(p, quantiles.quantile(self.steps, as_probabilities(p).ravel()))

    @elementwise_interval
    def quantile_interval(
        self, p: ArrayLike, level: float = 0.95, method: str | None = None, sides: str = "two"
    ) -> Interval:
        """Brookmeyer and Crowley's confidence bounds on a B-life.

        Parameters
        ----------
        p : float or array
            The fraction failed: 0.1 for B10.
        level : float
            The confidence level.
        method : str, optional
            "log-log", "linear", "log", "logit", "arcsine", "peto", "rothman", "likelihood-ratio", "beta-product" or
            "bootstrap". By default "log-log", or "bootstrap" where intervals overlap or the data are
            right-truncated.
        sides : {"two", "lower", "upper"}
            An interval, or one bound that takes all the risk.

        Returns
        -------
        lower, upper : float or ndarray
            An end that the data do not reach is NaN.

        Examples
        --------
        >>> curve = sc.kaplan_meier(sc.LifeData.from_times([410, 650, 820, 1010], suspensions=[700, 1200, 1200, 1200]))
        >>> curve.quantile_interval(0.1, level=0.9)
        (410.0, 820.0)
        """
        lower, upper = quantiles.quantile_limits(
            self.steps, as_probabilities(p).ravel(), tail(level, sides), self._or_usual(method)
        )
        return keep_sides(shaped_like(p, lower), shaped_like(p, upper), sides, (0, np.inf))

    @elementwise
    def restricted_mean(self, t: ArrayLike) -> Numbers:
        """The mean life up to an age: the area under the curve.

        Parameters
        ----------
        t : float or array
            The age.

        Returns
        -------
        float or ndarray

        Examples
        --------
        >>> curve = sc.kaplan_meier(sc.LifeData.from_times([410, 650, 820, 1010], suspensions=[700, 1200, 1200, 1200]))
        >>> round(curve.restricted_mean(1200))
        947
        """
        return shaped_like(t, quantiles.restricted_mean(self.steps, _ages(t)))

    @elementwise_interval
    def restricted_mean_interval(self, t: ArrayLike, level: float = 0.95, sides: str = "two") -> Interval:
        """Confidence bounds on the mean life up to an age.

        The lower one puts each failure at the start of its inspection interval. Before any failure there is no standard
        error, and it is the age times the lower bound on reliability.

        Parameters
        ----------
        t : float or array
            The age.
        level : float
            The confidence level.
        sides : {"two", "lower", "upper"}
            An interval, or one bound that takes all the risk.

        Returns
        -------
        lower, upper : float or ndarray

        Examples
        --------
        >>> curve = sc.kaplan_meier(sc.LifeData.from_times([410, 650, 820, 1010], suspensions=[700, 1200, 1200, 1200]))
        >>> np.round(curve.restricted_mean_interval(1200, level=0.9))
        array([ 780., 1114.])
        """
        ages, steps = _ages(t), self.steps
        margin = normal_score(level, sides) * np.array([quantiles.restricted_mean_error(steps, age) for age in ages])
        lower = np.maximum(quantiles.restricted_mean(steps, ages, earliest=True) - margin, 0)
        upper = np.minimum(quantiles.restricted_mean(steps, ages) + margin, ages)
        if steps.counted:
            no_failure_yet = ages <= (steps.start[0] if steps.age.size else steps.last_age)
            lower[no_failure_yet] = (
                ages[no_failure_yet] * self.interval(ages[no_failure_yet], level, "beta-product", sides)[0]
            )
            upper[no_failure_yet] = ages[no_failure_yet]
        return keep_sides(shaped_like(t, lower), shaped_like(t, upper), sides, (0, np.inf))

    def to_frame(self, level: float = 0.95, method: str | None = None, sides: str = "two") -> pd.DataFrame:
        """The curve as a table.

        Parameters
        ----------
        level : float
            The confidence level.
        method : str, optional
            "log-log", "linear", "log", "logit", "arcsine", "peto", "rothman", "likelihood-ratio", "beta-product" or
            "bootstrap". By default "log-log", or "bootstrap" where intervals overlap or the data are
            right-truncated.
        sides : {"two", "lower", "upper"}
            An interval, or one bound that takes all the risk.

        Returns
        -------
        DataFrame
            One row for each age at which a unit failed or was suspended.

        Examples
        --------
        >>> curve = sc.kaplan_meier(sc.LifeData.from_times([410, 650, 820, 1010], suspensions=[700, 1200, 1200, 1200]))
        >>> curve.to_frame()["survival"].round(2).tolist()
        [0.88, 0.75, 0.75, 0.6, 0.45, 0.45]
        """
        ages = self.steps.table.age
        lower, upper = self.interval(ages, level, method, sides)
        return self.steps.table.to_frame().assign(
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
            f"{percent(self.steps.survival[-1])} running at age {number(self.last_age)}, "
            f"median {number(self.quantile(0.5), missing='not reached')})"
        )

    def _or_usual(self, method: str | None) -> str:
        return usual_method(self.steps) if method is None else method

    def _hazard_error(self, ages: Floats) -> Floats:
        variance = self.steps.read(self.steps.variance, ages)
        return np.sqrt(np.where(np.isfinite(variance), variance, np.nan))


def _ages(t: ArrayLike) -> Floats:
    return as_floats(t, "An age").ravel()
