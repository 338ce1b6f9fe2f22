"""The failure rate, smoothed with Epanechnikov's kernel.

It is the smoothed failures over the smoothed time at risk, so an age with few units at risk counts for little. Near
either end of the ages watched, the kernel is the local linear one, made positive as by Jones and Foster (1996).
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import gammaincinv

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
)
from survcore.basics.cache import cached_on_owner
from survcore.basics.confidence import keep_sides, tail
from survcore.basics.wording import counted, number
from survcore.cautions import Caution, Weight
from survcore.errors import DataError, NotEstimable
from survcore.life_data import LifeData, require_lives
from survcore.nonparametric.kernel_smoothing import Exposure, automatic_bandwidth, exposure, resolution, smoothed
from survcore.nonparametric.npmle.turnbull import default_curve

_FEW = 15  # failures


@dataclass(frozen=True, eq=False, repr=False)
class SmoothedHazard:
    """A smoothed failure rate, as `smoothed_hazard` returns it. It is NaN outside the ages watched.

    Attributes
    ----------
    bandwidth : float
        How far to each side of an age the rate is averaged.
    cautions : tuple of Caution
        Doubts about the rate.

    Examples
    --------
    >>> rate = sc.smoothed_hazard(sc.LifeData.from_times(np.arange(10, 500, 10)), bandwidth=100)
    >>> rate
    SmoothedHazard(ages 0 to 490, bandwidth 100)
    """

    bandwidth: float
    _exposure: Exposure
    cautions: tuple[Caution, ...] = ()

    @cached_property
    def ages(self) -> Floats:
        """Evenly spaced ages over the span watched: enough to draw the curve."""
        return np.linspace(self._exposure.edges[0], self._exposure.edges[-1], 201)

    @elementwise
    def hazard(self, t: ArrayLike) -> Numbers:
        """The failure rate among the units still running.

        Parameters
        ----------
        t : float or array
            The age.

        Returns
        -------
        float or ndarray
            Failures for each unit of age.

        Examples
        --------
        >>> rate = sc.smoothed_hazard(sc.LifeData.from_times(np.arange(10, 500, 10)), bandwidth=100)
        >>> round(rate.hazard(250), 4)
        0.0042
        """
        return shaped_like(t, self._read(t)[0])

    @elementwise_interval
    def interval(self, t: ArrayLike, level: float = 0.95, sides: str = "two") -> Interval:
        """Confidence bounds on the rate as smoothed: Poisson's, for the failures that its variance implies.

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
        >>> rate = sc.smoothed_hazard(sc.LifeData.from_times(np.arange(10, 500, 10)), bandwidth=100)
        >>> np.round(rate.interval(250, level=0.9), 4)
        array([0.0026, 0.0064])
        """
        rate, failures, each = self._read(t)
        miss = tail(level, sides)
        lower = np.where(failures > 0, gammaincinv(np.maximum(failures, 1e-3), miss), 0) * each
        lower[lower < rate / 1000] = 0
        upper = gammaincinv(failures + 1, 1 - miss) * each
        return keep_sides(shaped_like(t, np.minimum(lower, rate)), shaped_like(t, upper), sides, (0, np.inf))

    def to_frame(self, level: float = 0.95, sides: str = "two") -> pd.DataFrame:
        """The rate and its bounds as a table.

        Parameters
        ----------
        level : float
            The confidence level.
        sides : {"two", "lower", "upper"}
            An interval, or one bound that takes all the risk.

        Returns
        -------
        DataFrame
            One row for each of `ages`.

        Examples
        --------
        >>> rate = sc.smoothed_hazard(sc.LifeData.from_times(np.arange(10, 500, 10)), bandwidth=100)
        >>> list(rate.to_frame())
        ['age', 'hazard', 'lower', 'upper']
        """
        lower, upper = self.interval(self.ages, level, sides)
        return pd.DataFrame({"age": self.ages, "hazard": self.hazard(self.ages), "lower": lower, "upper": upper})

    def __repr__(self) -> str:
        span = f"{number(self.ages[0])} to {number(self.ages[-1])}"
        return f"SmoothedHazard(ages {span}, bandwidth {number(self.bandwidth)})"

    def _read(self, t: ArrayLike) -> Floats:
        ages = as_floats(t, "An age").ravel()
        inside = (ages >= just_below(self.ages[0])) & (ages <= just_above(self.ages[-1]))
        rows = np.full((3, ages.size), np.nan)
        rows[:, inside] = smoothed(self._exposure, ages[inside], self.bandwidth)
        return rows


@cached_on_owner
def smoothed_hazard(data: LifeData, bandwidth: float | None = None) -> SmoothedHazard:
    """The failure rate, smoothed with a kernel and with no distribution supposed.

    Parameters
    ----------
    data : LifeData
        With at least one failure, and no right truncation.
    bandwidth : float, optional
        How far to each side of an age the rate is averaged. By default, the data choose.

    Returns
    -------
    SmoothedHazard

    Examples
    --------
    >>> rate = sc.smoothed_hazard(sc.LifeData.from_times(np.arange(10, 500, 10)), bandwidth=100)
    >>> round(rate.hazard(250), 4)
    0.0042
    """
    require_lives(data)
    if bandwidth is not None and not 0 < bandwidth < np.inf:
        raise DataError(f"The bandwidth must be an age above 0, not {bandwidth}. Leave it out to have one chosen.")
    if not data.failed:
        raise NotEstimable("No unit failed, so there is no failure rate to smooth. Reliability has a lower bound.")
    if data.has_cutoff:
        raise NotEstimable(
            "These data are right-truncated: the units still running were never seen, so the failure rate among them "
            "is unknown. Look at the reliability curve, or fit a distribution."
        )
    steps = default_curve(data).steps
    if steps.last_age <= just_above(steps.table.first_watched):
        raise NotEstimable("No unit ran for any time, so there is no failure rate. Check the column of ages.")
    watched = exposure(steps)
    if bandwidth is None:
        width = automatic_bandwidth(watched, resolution(data, steps))
    else:
        width = max(float(bandwidth), watched.finest)
    cautions = []
    if data.failed < _FEW:
        text = f"The failure rate rests on {counted(data.failed, 'failure')}, too few to show its shape."
        cautions.append(Caution(text, "few-failures-for-rate"))
    if not steps.counted:
        text = (
            "The inspection intervals overlap, and the failures are shared among them as if their ages were then "
            "known, so the bounds on the failure rate are too narrow."
        )
        cautions.append(Caution(text, "narrow-rate-bounds"))
    if bandwidth and width > bandwidth:
        text = f"The bandwidth was raised to {number(width)}, the finest for this span of ages."
        cautions.append(Caution(text, "bandwidth-raised", Weight.NOTE))
    return SmoothedHazard(width, watched, tuple(cautions))
