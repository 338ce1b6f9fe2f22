"""Nelson's mean cumulative function, with Lawless and Nadeau's robust variance."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from survcore.basics.arrays import (
    Floats,
    Interval,
    Ints,
    Numbers,
    as_floats,
    blocks,
    elementwise,
    elementwise_interval,
    just_above,
    just_below,
    shaped_like,
    sums_before,
)
from survcore.basics.confidence import keep_sides, tail
from survcore.basics.wording import counted, number
from survcore.cautions import Caution, Weight
from survcore.repair_history import RepairHistory
from survcore.repairable import rate_bounds
from survcore.repairable.dispersion import dispersion
from survcore.repairable.repair_counts import (
    RiskSets,
    event_amounts,
    events_of,
    require_history,
    risk_sets,
    sum_by_system,
    systems_watched,
)


@dataclass(frozen=True, eq=False, repr=False)
class MeanCumulative:
    """The mean number of repairs (or cost, or downtime) of a system up to each age. `sc.mean_cumulative` makes it.

    Every method gives NaN past the end of the longest record.

    Attributes
    ----------
    history : RepairHistory
        The systems and their repairs.
    of : str
        What is added up.
    ages : ndarray
        The ages at which the curve steps up.
    first_age, last_age : float
        The span of the records. The curve counts from `first_age`.
    cautions : tuple of Caution
        Doubts about the estimate.

    Examples
    --------
    >>> sc.mean_cumulative(sc.RepairHistory(["A", "A", "A", "B"], [410, 650, 900, 800], [1, 1, 0, 0])).ages
    array([410., 650.])
    """

    history: RepairHistory
    of: str
    ages: Floats
    first_age: float
    last_age: float
    _sets: RiskSets
    _amounts: Floats
    _increments: Floats
    _values: Floats

    def __repr__(self) -> str:
        return f"MeanCumulative({number(self._values[-1])} by age {number(self.last_age)})"

    @elementwise
    def value(self, t: ArrayLike) -> Numbers:
        """The mean for a system, up to and at age t.

        Parameters
        ----------
        t : float or array
            The age.

        Returns
        -------
        float or ndarray

        Examples
        --------
        >>> sc.mean_cumulative(sc.RepairHistory(["A", "A", "A", "B"], [410, 650, 900, 800], [1, 1, 0, 0])).value(700)
        1.0
        """
        return self._answer(t, self._values[self._steps(t)])

    @elementwise
    def standard_error(self, t: ArrayLike) -> Numbers:
        """Lawless and Nadeau's standard error, from the scatter between the systems. NaN for a single system.

        Parameters
        ----------
        t : float or array
            The age.

        Returns
        -------
        float or ndarray

        Examples
        --------
        >>> history = sc.RepairHistory(["A", "A", "A", "B"], [410, 650, 900, 800], [1, 1, 0, 0])
        >>> round(sc.mean_cumulative(history).standard_error(700), 3)
        0.707
        """
        error = np.sqrt(self._scatter(self._steps(t)))
        return self._answer(t, error if self.history.systems > 1 else error * np.nan)

    @elementwise_interval
    def interval(self, t: ArrayLike, level: float = 0.95, method: str = "robust", sides: str = "two") -> Interval:
        """Confidence bounds on the mean at each age.

        Parameters
        ----------
        t : float or array
            The age.
        level : float
            The confidence level.
        method : {"robust", "poisson"}
            Robust bounds are Student's, from the standard error, and never narrower than Poisson bounds that allow
            for bursts of repairs. With fewer than four systems they are the latter alone.
        sides : {"two", "lower", "upper"}
            An interval, or one bound that takes all the risk.

        Returns
        -------
        lower, upper : float or ndarray

        Examples
        --------
        >>> history = sc.RepairHistory("A", [410, 650, 900], [1, 1, 0])
        >>> np.round(sc.mean_cumulative(history).interval(700, 0.9), 2)
        array([0.36, 6.3 ])
        """
        risk, robust, steps = tail(level, sides), rate_bounds.is_robust(method), self._steps(t)
        value = self._values[steps]
        factor = dispersion(self.history).factor if robust else 1.0
        variance = factor * self._poisson_variance[steps]
        bounds = rate_bounds.poisson_bounds(value, variance, self._next_step(t, value, variance), risk)
        if robust and rate_bounds.has_scatter(self.history.exposure):
            with np.errstate(divide="ignore", invalid="ignore"):
                degrees = rate_bounds.degrees_between(value / self._compensator[steps])
            scatter = self._scatter(steps) * (degrees + 1) / degrees
            bounds = rate_bounds.wider(bounds, rate_bounds.student_bounds(value, scatter, degrees, risk))
        return keep_sides(self._answer(t, bounds[0]), self._answer(t, bounds[1]), sides, (0, np.inf))

    @elementwise
    def at_risk(self, t: ArrayLike) -> Numbers:
        """The number of systems being watched at age t.

        Parameters
        ----------
        t : float or array
            The age.

        Returns
        -------
        float or ndarray

        Examples
        --------
        >>> sc.mean_cumulative(sc.RepairHistory(["A", "A", "B"], [410, 900, 800], [1, 0, 0])).at_risk([500, 850])
        array([2., 1.])
        """
        return shaped_like(t, systems_watched(self.history, as_floats(t, "An age").ravel()))

    def to_frame(self, level: float = 0.95, method: str = "robust", sides: str = "two") -> pd.DataFrame:
        """The curve as a table.

        Parameters
        ----------
        level : float
            The confidence level.
        method : {"robust", "poisson"}
            As for `interval`.
        sides : {"two", "lower", "upper"}
            An interval, or one bound that takes all the risk.

        Returns
        -------
        DataFrame
            A row for each age at which a repair was made.

        Examples
        --------
        >>> sc.mean_cumulative(sc.RepairHistory(["A", "A", "B"], [410, 900, 800], [1, 0, 0])).to_frame().round(2)
             age  at_risk  value  standard_error  lower  upper
        0  410.0        2    0.5            0.35   0.01   2.79
        """
        lower, upper = self.interval(self.ages, level, method, sides)
        columns = {"age": self.ages, "at_risk": self._sets.at_risk.astype(np.int64), "value": self._values[1:]}
        return pd.DataFrame(columns).assign(standard_error=self.standard_error(self.ages), lower=lower, upper=upper)

    @cached_property
    def cautions(self) -> tuple[Caution, ...]:
        """What the curve leaves out or fills in."""
        cautions = []
        if self.first_age > 0:
            text = f"No system was watched before age {number(self.first_age)}, so the curve counts from there."
            cautions.append(Caution(text, "late-start", Weight.NOTE))
        order = np.argsort(self.history.start)
        watched_to, next_start = np.maximum.accumulate(self.history.end[order])[:-1], self.history.start[order][1:]
        if (unwatched := np.flatnonzero(watched_to < just_below(next_start))).size:
            span = f"{number(watched_to[unwatched[0]])} to {number(next_start[unwatched[0]])}"
            text = f"No system was watched from age {span}. The curve misses those repairs, and is too low after that."
            cautions.append(Caution(text, "unwatched-ages"))
        if unknown := int(self.history.repairs @ np.isnan(getattr(self.history, self.of))):
            text = (
                f"The {self.of} of {counted(unknown, 'repair')} is not known, and is taken at the mean of the others."
            )
            cautions.append(Caution(text, "unknown-amounts"))
        return tuple(cautions)

    def _steps(self, t: ArrayLike) -> Ints:
        """How many steps the curve has taken by each age."""
        return np.searchsorted(self.ages, just_above(as_floats(t, "An age").ravel()), "right")

    def _answer(self, t: ArrayLike, values: Floats) -> Numbers:
        within = as_floats(t, "An age").ravel() <= just_above(self.last_age)
        return shaped_like(t, np.where(within, values, np.nan))

    def _next_step(self, t: ArrayLike, value: Floats, variance: Floats) -> Floats:
        """The size of a typical step so far, or before the first, that of one repair among the systems watched."""
        repairs = self.history.total_repairs
        one_repair = self._amounts.sum() / repairs if repairs else (1.0 if self.of == "repairs" else np.nan)
        watched = systems_watched(self.history, as_floats(t, "An age").ravel())
        return np.divide(variance, value, out=one_repair / np.maximum(watched, 1), where=value > 0)

    def _scatter(self, steps: Ints) -> Floats:
        """The robust variance after so many steps. What is a mere rounding error of the Poisson one is 0."""
        variance = self._robust_variance[steps]
        return np.where(variance > 1e-12 * self._poisson_variance[steps], variance, 0.0)

    @cached_property
    def _compensator(self) -> Floats:
        """The running sum of increment / at risk: what being watched takes from a system's residual."""
        return sums_before(self._increments / self._sets.at_risk)

    @cached_property
    def _poisson_variance(self) -> Floats:
        if self.of == "repairs":
            return self._compensator
        squares = self._amounts**2 / events_of(self.history).repairs
        return sums_before(self._sets.sum_by_age(squares) / self._sets.at_risk**2)

    @cached_property
    def _robust_variance(self) -> Floats:
        """The sum over systems of the square of each one's residual, updated from age to age.

        At each age, a watched system's residual changes by (its amount - the mean amount) / at risk. The residuals sum
        to 0, so those of the watched systems sum to minus those of the systems that have left. The update thus needs
        only the systems with an event at that age, and no array of systems by ages.
        """
        sets, system, compensator = self._sets, events_of(self.history).system, self._compensator
        share = self._amounts / sets.at_risk[sets.step]
        own_total = sum_by_system(self.history, system, share)
        final_residual = own_total - (compensator[sets.leaves] - compensator[sets.enters])
        of_those_left = np.cumsum(np.bincount(sets.leaves, final_residual, sets.age.size + 1))[:-1]

        # Before an event, its system's residual is its own shares so far, less the compensator since it entered.
        shares_before = sums_before(share)[:-1]
        offset = compensator[sets.enters] - sums_before(own_total)[:-1]
        for part in blocks(share.size):
            share[part] *= 2 * (shares_before[part] + offset[system[part]]) + share[part]
        change = sets.sum_by_age(share)
        for part in blocks(change.size):
            increment = self._increments[part]
            change[part] += increment * (
                (2 * of_those_left[part] - increment) / sets.at_risk[part] - 2 * compensator[:-1][part]
            )
        return sums_before(change)


def mean_cumulative(history: RepairHistory, of: str = "repairs") -> MeanCumulative:
    """Estimate the mean cumulative function: the repairs that a system has had, on average, by each age.

    It assumes no model. A straight line means a constant rate, and one that bends upward a rising rate.

    Parameters
    ----------
    history : RepairHistory
        Groups are pooled; use `history.by_group()` for a curve of each.
    of : {"repairs", "cost", "downtime"}
        What to add up. A cost or downtime that is not known is taken at the mean of the others.

    Returns
    -------
    MeanCumulative

    Examples
    --------
    >>> history = sc.RepairHistory(["A", "A", "A", "B"], [410, 650, 900, 800], [1, 1, 0, 0], cost=[90, 30, 0, 0])
    >>> sc.mean_cumulative(history).value([500, 700])
    array([0.5, 1. ])
    >>> sc.mean_cumulative(history, of="cost").value(700)
    60.0
    """
    require_history(history)
    amounts, sets = event_amounts(history, of), risk_sets(history)
    increments = (sets.repairs if of == "repairs" else sets.sum_by_age(amounts)) / sets.at_risk
    first_age, last_age = float(history.start.min()), float(history.end.max())
    return MeanCumulative(
        history, of, sets.age, first_age, last_age, sets, amounts, increments, sums_before(increments)
    )
