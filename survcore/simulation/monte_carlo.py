"""Figures from many samples, each with its simulation error: one standard error."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
from scipy.special import bdtr, bdtrc

from survcore.basics.arrays import Floats

MissVerdict = Literal["short", "near", "kept", "cautious", "unknown"]

_BY_CHANCE = 0.01  # a page compares about ten methods, so chance alone seldom condemns one
_MATERIAL = 1.3  # 6.5% where 5% is promised
_SUSPECT = 1.5  # such an excess is never passed, though chance could explain it
_FEWEST_EXPECTED = 3  # with fewer misses expected, a method that misses twice as often would usually pass


class SimulatedValue(NamedTuple):
    value: float
    error: float


_NONE = SimulatedValue(np.nan, np.nan)


@dataclass(frozen=True)
class MissRate:
    """So many `hits` among the samples that gave an answer."""

    hits: int
    among: int

    @classmethod
    def of(cls, happened: Floats) -> MissRate:
        """From one value a sample: 1, 0, or NaN for no answer."""
        return cls(int(np.nansum(happened)), int(np.count_nonzero(~np.isnan(happened))))

    @property
    def opposite(self) -> MissRate:
        return MissRate(self.among - self.hits, self.among)

    @property
    def figure(self) -> SimulatedValue:
        """The rate with its error. Half a hit and half a miss are added to the error, so that it is never 0."""
        if not self.among:
            return _NONE
        eased = (self.hits + 0.5) / (self.among + 1)
        return SimulatedValue(self.hits / self.among, float(np.sqrt(eased * (1 - eased) / self.among)))

    def against(self, allowed: float) -> MissVerdict:
        """This rate of misses beside the one that is promised, by an exact binomial test."""
        if self.hits and bdtrc(self.hits - 1, self.among, allowed) < _BY_CHANCE:
            return "short" if self.hits > _MATERIAL * allowed * self.among else "near"
        if allowed * self.among < _FEWEST_EXPECTED or self.hits > _SUSPECT * allowed * self.among:
            return "unknown"
        return "cautious" if bdtr(self.hits, self.among, allowed) < _BY_CHANCE else "kept"


def mean(values: Floats) -> SimulatedValue:
    if values.size < 2:
        return _NONE
    return SimulatedValue(float(values.mean()), float(values.std(ddof=1) / np.sqrt(values.size)))


def deviation(values: Floats) -> SimulatedValue:
    """The standard deviation. Its error comes from that of the mean square, so it supposes no normal law."""
    if values.size < 2:
        return _NONE
    spread = float(values.std(ddof=1))
    return SimulatedValue(spread, mean((values - values.mean()) ** 2).error / (2 * spread) if spread else 0.0)


def quantile(values: Floats, share: float = 0.5) -> SimulatedValue:
    """A quantile. Its error is a quarter of the span of the order statistics two binomial errors to each side."""
    if values.size < 2:
        return _NONE
    margin = 2 * np.sqrt(share * (1 - share) / values.size)
    below, middle, above = np.quantile(values, np.clip([share - margin, share, share + margin], 0, 1))
    return SimulatedValue(float(middle), float(above - below) / 4)
