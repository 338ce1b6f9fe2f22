"""The fraction of all units that fails by each mode, while the other modes go on removing units."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from survcore.basics.arrays import (
    Floats,
    Interval,
    Numbers,
    as_floats,
    elementwise,
    elementwise_interval,
    just_above,
    just_below,
    shaped_like,
    sums_before,
    totals,
)
from survcore.basics.cache import cached_on_owner
from survcore.basics.confidence import keep_sides, normal_score
from survcore.basics.wording import counted, percent
from survcore.errors import DataError, NotEstimable
from survcore.life_data import LifeData, require_lives, with_columns
from survcore.nonparametric.risk_sets import risk_table


@dataclass(frozen=True, eq=False, repr=False)
class Incidence:
    """The cumulative incidence of one failure mode, as `cumulative_incidence` returns it.

    It is NaN past the oldest unit, unless every unit has failed by then.

    Attributes
    ----------
    ages : ndarray
        The ages at which the curve steps up.
    failures : int
        The units that failed by this mode.

    Examples
    --------
    >>> data = sc.LifeData([10, 20, 30, 40], [10, 20, 30, np.inf], mode=["Seal", "Wear", "Seal", ""])
    >>> sc.cumulative_incidence(data)["Seal"]
    Incidence(2 failures, reaching 50%)
    """

    ages: Floats
    failures: int
    _all_ages: Floats  # of the failures by any mode. The next two have a first value for the ages before them
    _probability: Floats
    _variance: Floats
    _known_until: float

    @elementwise
    def probability(self, t: ArrayLike) -> Numbers:
        """The fraction of all units that has failed by this mode.

        Parameters
        ----------
        t : float or array
            The age.

        Returns
        -------
        float or ndarray

        Examples
        --------
        >>> data = sc.LifeData([10, 20, 30, 40], [10, 20, 30, np.inf], mode=["Seal", "Wear", "Seal", ""])
        >>> sc.cumulative_incidence(data)["Seal"].probability([5, 15, 35])
        array([0.  , 0.25, 0.5 ])
        """
        return self._read(self._probability, t)

    @elementwise
    def standard_error(self, t: ArrayLike) -> Numbers:
        """The standard error of `probability`, by the delta method.

        Parameters
        ----------
        t : float or array
            The age.

        Returns
        -------
        float or ndarray

        Examples
        --------
        >>> data = sc.LifeData([10, 20, 30, 40], [10, 20, 30, np.inf], mode=["Seal", "Wear", "Seal", ""])
        >>> round(sc.cumulative_incidence(data)["Seal"].standard_error(35), 3)
        0.25
        """
        return self._read(np.sqrt(self._variance), t)

    @elementwise_interval
    @np.errstate(all="ignore")
    def interval(self, t: ArrayLike, level: float = 0.95, sides: str = "two") -> Interval:
        """Confidence bounds on `probability`, symmetric in the logarithm of minus the logarithm of its complement.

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
            Before the mode's first failure the lower bound is 0, and the upper is NaN: there is no standard error yet.

        Examples
        --------
        >>> data = sc.LifeData([10, 20, 30, 40], [10, 20, 30, np.inf], mode=["Seal", "Wear", "Seal", ""])
        >>> np.round(sc.cumulative_incidence(data)["Seal"].interval(35, level=0.9), 2)
        array([0.19, 0.9 ])
        """
        failed = np.asarray(self.probability(t))
        hazard = -np.log1p(-failed)
        factor = np.exp(normal_score(level, sides) * self.standard_error(t) / ((1 - failed) * hazard))
        lower, upper = -np.expm1(-hazard / factor), -np.expm1(-hazard * factor)
        lower, upper = np.where(failed == 0, 0, lower), np.where(failed == 1, 1, upper)
        return keep_sides(shaped_like(t, lower), shaped_like(t, upper), sides, (0, 1))

    def to_frame(self, level: float = 0.95, sides: str = "two") -> pd.DataFrame:
        """A table of the curve's steps.

        Parameters
        ----------
        level : float
            The confidence level.
        sides : {"two", "lower", "upper"}
            An interval, or one bound that takes all the risk.

        Returns
        -------
        DataFrame
            One row a step, with the columns age, probability, standard_error, lower and upper.

        Examples
        --------
        >>> data = sc.LifeData([10, 20, 30, 40], [10, 20, 30, np.inf], mode=["Seal", "Wear", "Seal", ""])
        >>> sc.cumulative_incidence(data)["Seal"].to_frame().probability.tolist()
        [0.25, 0.5]
        """
        lower, upper = self.interval(self.ages, level, sides)
        values = {"probability": self.probability(self.ages), "standard_error": self.standard_error(self.ages)}
        return pd.DataFrame({"age": self.ages, **values, "lower": lower, "upper": upper})

    def __repr__(self) -> str:
        return f"Incidence({counted(self.failures, 'failure')}, reaching {percent(self._probability[-1])})"

    def _read(self, values: Floats, t: ArrayLike) -> Numbers:
        ages = as_floats(t, "An age")
        steps = self._all_ages.searchsorted(just_above(ages), side="right")
        return shaped_like(t, np.where(ages <= just_above(self._known_until), values[steps], np.nan))


def cumulative_incidence(data: LifeData) -> dict[Any, Incidence]:
    """Aalen and Johansen's estimate of the fraction of all units that fails by each mode.

    The curves add up to Kaplan-Meier's fraction failed, and do not suppose that the modes are independent. One minus
    Kaplan-Meier with the other modes as suspensions is larger: it is what the mode would do if it were alone.

    Parameters
    ----------
    data : LifeData
        With a `mode` for each failure. Units may enter late. A failure between inspections counts at the later one,
        if all the units were inspected at the same ages.

    Returns
    -------
    dict
        An `Incidence` for each mode by which a unit failed.

    Raises
    ------
    NotEstimable
        If the data are right-truncated, or the intervals between inspections overlap.

    Examples
    --------
    >>> data = sc.LifeData([10, 20, 30, 40], [10, 20, 30, np.inf], mode=["Seal", "Wear", "Seal", ""])
    >>> {mode: curve.probability(35) for mode, curve in sc.cumulative_incidence(data).items()}
    {'Seal': 0.5, 'Wear': 0.25}
    """
    require_lives(data)
    return incidence_of_sets(data, {mode: (mode,) for mode in failures_by_mode(data)})


@np.errstate(divide="ignore", invalid="ignore")
def incidence_of_sets(data: LifeData, sets: Mapping[Any, Sequence[Hashable]]) -> dict[Any, Incidence]:
    """As `cumulative_incidence`, for named sets of modes."""
    data = _at_inspections(data)
    assert data.mode is not None
    table = risk_table(data)
    ages, failed, at_risk = table.failures
    survival = np.append(1.0, np.cumprod(1 - failed / at_risk))
    known_until = np.inf if survival[-1] == 0 else float(table.age[-1])
    greenwood = np.where(failed < at_risk, failed / (at_risk * (at_risk - failed)), 0)
    rows = np.flatnonzero(data.is_failure)
    step, modes = ages.searchsorted(just_above(data.lower[rows]), side="right") - 1, data.mode[rows]
    curves = {}
    for name, members in sets.items():
        own = totals(step, data.count[rows] * modes.isin(members), ages.size)
        rises = survival[:-1] * own / at_risk
        now = sums_before(rises)
        then = now[1:]
        # The sums over earlier steps of (now - then)² and of (now - then) are expanded, so each takes one pass.
        squares = now**2 * sums_before(greenwood) - 2 * now * sums_before(then * greenwood)
        squares += sums_before(then**2 * greenwood)
        covariance = now * sums_before(rises / at_risk) - sums_before(then * rises / at_risk)
        variance = squares + sums_before(rises * survival[:-1] * (at_risk - own) / at_risk**2) - 2 * covariance
        curves[name] = Incidence(ages[own > 0], round(own.sum()), ages, now.clip(0, 1), variance.clip(0), known_until)
    return curves


@cached_on_owner
def failures_by_mode(data: LifeData) -> Mapping[Any, int]:
    """The number of failures by each mode that has any, in the natural order of the names."""
    if data.mode is None:
        raise DataError("These data name no failure modes.", "Give each failure's cause as `mode`.", code="no-modes")
    names = data.mode.categories.tolist()
    counts = np.bincount(data.mode.codes, data.count * ~data.is_suspension, len(names))
    return {name: round(count) for name, count in zip(names, counts, strict=True) if count}


@cached_on_owner
def _at_inspections(data: LifeData) -> LifeData:
    """The data with each failure at the inspection that found it, which loses nothing if no intervals overlap."""
    if data.has_cutoff:
        raise NotEstimable(
            "These data are right-truncated: units that fail late were never seen, so those at risk cannot be counted.",
            "Fit a distribution to each mode instead.",
            code="at-risk-unknown",
        )
    if not data.has_intervals:
        return data
    ages = np.unique(np.concatenate([data.lower, data.upper, data.entry]))
    lower, upper = data.lower[data.is_interval].clip(0), data.upper[data.is_interval]
    if np.any(ages.searchsorted(just_below(upper)) > ages.searchsorted(just_above(lower), side="right")):
        raise NotEstimable(
            "The units were inspected at different ages, so the order of their failures is unknown.",
            "Fit a distribution to each mode instead.",
            code="at-risk-unknown",
        )
    return with_columns(data, lower=data.age)
