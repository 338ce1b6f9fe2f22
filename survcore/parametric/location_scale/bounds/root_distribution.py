"""The simulated distribution of a signed root, as a map between roots and normal scores."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, ndtri

from survcore.basics.arrays import Floats

_BANDS = ndtr(np.array([-np.inf, *np.arange(-2.4, 2.5, 0.3)]))  # of the resamples: each is averaged into one knot
_MIN_RESAMPLES = 150  # with fewer that can be fitted, the root is left uncorrected


@dataclass(frozen=True, eq=False)
class RootDistribution:
    """Rising `roots`, and the normal score of the fraction of resamples below each. Straight lines join them."""

    roots: Floats
    scores: Floats

    @classmethod
    def of(cls, simulated: Floats) -> RootDistribution:
        """From simulated roots, averaged within bands to quieten the noise. A NaN is a resample with no fit.

        Tied roots, which inspections give, count as half below and half above their own value (the mid-p).
        """
        simulated = simulated[np.isfinite(simulated)]
        size = simulated.size
        if size < _MIN_RESAMPLES:
            return cls(np.zeros(1), np.zeros(1))
        values, ties = np.unique(simulated.round(9), return_counts=True)
        ordered = np.repeat([values, ndtri((np.cumsum(ties) - ties / 2) / size)], ties, axis=1)
        starts = np.round(_BANDS * size).astype(np.intp)
        roots, scores = np.add.reduceat(ordered, starts, axis=1) / np.diff(starts, append=size)
        distinct = np.diff(roots, prepend=-np.inf) > 1e-9
        return cls(roots[distinct], scores[distinct])

    def score(self, root: float) -> float:
        """The normal score of the chance of a lower root."""
        return float(np.clip(_interpolated(root, self.roots, self.scores), -40, 40))

    def root(self, score: float) -> float:
        """The root that has this normal score."""
        return _interpolated(score, self.scores, self.roots)


def _interpolated(x: float, xs: Floats, ys: Floats) -> float:
    """Linear interpolation, which runs straight on beyond the outer knots."""
    if xs[0] <= x <= xs[-1]:
        return float(np.interp(x, xs, ys))
    inward = min(3, xs.size - 1)
    end, inner = (0, inward) if x < xs[0] else (-1, -1 - inward)
    slope = (ys[end] - ys[inner]) / (xs[end] - xs[inner]) if inward else 1.0
    return float(ys[end] + (x - xs[end]) * slope)
