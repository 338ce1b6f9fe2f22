"""How much faster one set of units fails than another of the same ages."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy.special import chdtrc

from survcore.basics.arrays import Floats
from survcore.basics.confidence import normal_score
from survcore.tables.column_limits import ratio


@dataclass(frozen=True)
class RateRatio:
    """NaN where the two sets have no age in common at which a unit failed; infinite if only the first had failures."""

    estimate: float
    lower: float
    upper: float
    p_value: float

    @property
    def shows(self) -> Literal["higher", "lower", "neither"]:
        """Which way the bounds show the first rate to lie from the second."""
        if self.lower > 1:
            return "higher"
        return "lower" if self.upper < 1 else "neither"


def rate_ratio(
    failed: Floats, exposure: Floats, other_failed: Floats, other_exposure: Floats, level: float
) -> RateRatio:
    """Mantel and Haenszel's ratio of two sets' failure rates, stratified by age."""
    return RateRatio(*map(float, rate_ratios(failed, exposure, other_failed, other_exposure, level)))


def rate_ratios(
    failed: Floats, exposure: Floats, other_failed: Floats, other_exposure: Floats, level: float
) -> tuple[Floats, Floats, Floats, Floats]:
    """Many rate ratios, with their limits and p-values. The ages are on the last axis.

    The limits are the ratios r at which (ahead - r × behind)² = z² × r × variance. At r = 1 that is the score test,
    so the limits and the p-value agree, and both exist when one set has no failures.
    """
    share = np.nan_to_num(ratio(exposure, exposure + other_exposure))
    shared = (exposure > 0) & (other_exposure > 0)
    ahead, behind = (failed * (1 - share) * shared).sum(axis=-1), (other_failed * share * shared).sum(axis=-1)
    variance = ((failed + other_failed) * share * (1 - share)).sum(axis=-1)
    variance = np.where(variance > 0, variance, np.nan)
    room = normal_score(level) ** 2 * variance
    root = 2 * ahead * behind + room + np.sqrt(room * (4 * ahead * behind + room))
    with np.errstate(divide="ignore", invalid="ignore"):
        estimate, upper = ahead / behind, root / (2 * behind**2)
    return estimate, 2 * ahead**2 / root, upper, chdtrc(1, (ahead - behind) ** 2 / variance)
