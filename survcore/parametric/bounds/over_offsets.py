"""Likelihood-ratio bounds of a fit with an offset: the extremes over the regions of every plausible offset.

Just short of the first failure the likelihood can rise without limit. It is counted as no higher than its peak, and
not at all beyond an offset that is rejected.
"""

import numpy as np
from scipy.optimize import brentq, minimize_scalar
from scipy.special import ndtr

from survcore.basics.arrays import Floats
from survcore.basics.memo import remembered
from survcore.basics.progress import tracked
from survcore.parametric.bounds.base import claimed_point
from survcore.parametric.bounds.held import through
from survcore.parametric.bounds.likelihood_ratio import LikelihoodRatio, confidence_from
from survcore.parametric.bounds.quantities import Life, Quantity, Reliability, Setting
from survcore.parametric.models import Model
from survcore.parametric.offsets import Profile, offset_at
from survcore.parametric.peak import Peak

_SLICES, _MOST_NODES = 17, 32
_LEVEL = 0.004  # neighbouring offsets whose bounds differ by this share of their reach need none between them


class OverOffsets:
    def __init__(self, peak: Peak, profile: Profile) -> None:
        self._peak, self._profile = peak, profile
        self._grid = np.unique(np.append(profile.grid, min(profile.best, profile.grid[-1])))

    def limit(self, quantity: Quantity, score: float) -> Floats:
        way, span = np.sign(score) or 1, self._span(abs(score))
        if isinstance(quantity, Setting) and quantity.name == "offset":
            end = span[int(way > 0)]
            return np.log([self._profile.limit if end == self._grid[-1] else offset_at(end, self._profile.limit)])
        nodes = np.union1d(_nodes(*span), np.clip(self._profile.best, *span))
        found = np.column_stack([self._slice(quantity, score, at) for at in tracked(nodes, "Likelihood-ratio bounds")])
        return way * np.array([self._farthest(quantity.row(row), score, nodes, ends) for row, ends in enumerate(found)])

    def confidence(self, quantity: Life | Reliability, claim: float) -> float:
        age, fraction = claimed_point(quantity, claim)

        def held(closeness: float) -> float:
            peak = self._profile.peak(closeness)
            if not peak or age <= peak.model.start:
                return -1e100
            value = through(peak.likelihood, age, fraction)[0] - max(peak.value - self._peak.value, 0)
            return max(min(value, self._lowest_on_the_way(closeness)), -1e100)

        # With a shape below 1, the likeliest way for a B-life to be this low can be an offset just short of it.
        short = age * (1 - np.logspace(-1, -9, 9)) / self._profile.limit
        grid = np.union1d(self._grid, np.minimum(-np.log1p(-short[short < 1]), self._grid[-1]))
        values = [held(closeness) for closeness in grid]
        best = int(np.argmax(values))
        span = grid[max(best - 1, 0)], grid[min(best + 1, grid.size - 1)]
        refined = -minimize_scalar(lambda closeness: -held(closeness), bounds=span, method="bounded").fun
        return confidence_from(self._peak, max(refined, values[best]), age, fraction)

    def draws(self, count: int, rng: np.random.Generator) -> Model:
        """The signed root of the offset is drawn as a standard normal, and the rest given the offset."""
        nodes = np.union1d(_nodes(*self._span(3.5)), min(self._profile.best, self._grid[-1]))
        nodes = nodes[[self._profile.peak(closeness) is not None for closeness in nodes]]
        roots = np.sign(nodes - self._profile.best) * np.sqrt([2 * self._drop(closeness) for closeness in nodes])
        nodes, roots = nodes[: roots.argmax() + 1], np.maximum.accumulate(roots[: roots.argmax() + 1])
        weight = np.diff(ndtr((roots[1:] + roots[:-1]) / 2), prepend=0, append=1)
        parts = [
            LikelihoodRatio(peak).draws(share, rng)
            for closeness, share in zip(nodes, rng.multinomial(count, weight), strict=True)
            if share and (peak := self._profile.peak(closeness))
        ]
        order = rng.permutation(count)
        columns = (np.concatenate([getattr(part, name) for part in parts])[order] for name in ("mu", "sigma", "offset"))
        return Model(self._profile.distribution, *columns)

    def _lowest_on_the_way(self, closeness: float) -> float:
        """From the best offset to this one. The bounds do not look past a dip, so a confidence must not."""
        low, high = sorted([closeness, min(self._profile.best, self._grid[-1])])
        return min(map(self._profile.value, self._grid[(self._grid > low) & (self._grid < high)]), default=np.inf)

    def _drop(self, closeness: float) -> float:
        return float(np.clip(self._peak.value - self._profile.value(closeness), 0, 1e6))

    @remembered
    def _span(self, reach: float) -> tuple[float, float]:
        """The least and the greatest closeness of an offset that is not rejected."""

        def spare(closeness: float) -> float:
            return reach**2 / 2 - self._drop(closeness)

        grid, best = self._grid, int(np.searchsorted(self._grid, min(self._profile.best, self._grid[-1])))
        rejected = np.flatnonzero([index != best and spare(closeness) < 0 for index, closeness in enumerate(grid)])
        before, after = rejected[rejected < best], rejected[rejected > best]
        if spare(grid[best]) <= 0:
            return grid[best], grid[best]
        low = brentq(spare, grid[before[-1]], grid[before[-1] + 1], xtol=1e-9) if before.size else 0.0
        return low, brentq(spare, grid[after[0] - 1], grid[after[0]], xtol=1e-9) if after.size else grid[-1]

    def _slice(self, quantity: Quantity, score: float, closeness: float) -> Floats:
        """The bounds at one offset, from what is left of the reach there. Their sign makes the farther one higher."""
        way, left = np.sign(score) or 1, np.sqrt(max(score**2 - 2 * self._drop(closeness), 0))
        peak = self._profile.peak(closeness) if self._drop(closeness) < score**2 / 2 + 1e-3 else None
        return way * LikelihoodRatio(peak or self._peak, _MOST_NODES).limit(quantity, way * left if peak else 0)

    def _farthest(self, figure: Quantity, score: float, nodes: Floats, ends: Floats) -> float:
        """More offsets are tried beside the one that gives the farthest bound, until its neighbours nearly agree."""
        estimate = (np.sign(score) or 1) * figure.measure(self._peak.model)[0, 0]
        for _ in range(8):
            best = int(ends.argmax())
            beside = [max(best - 1, 0), min(best + 1, nodes.size - 1)]
            if not ends[best] - ends[beside].min() > _LEVEL * (ends[best] - estimate) > 0:
                break
            extra = (nodes[beside] + nodes[best]) / 2
            nodes, order = np.unique(np.append(nodes, extra), return_index=True)
            ends = np.append(ends, [self._slice(figure, score, closeness) for closeness in extra])[order]
        return float(ends.max())


def _nodes(low: float, high: float) -> Floats:
    """Closer together at both ends, where the regions shrink to points, and at offsets far from the first failure."""
    ends = np.log1p([low, high])
    return np.expm1(ends.mean() - np.ptp(ends) / 2 * np.cos(np.linspace(0, np.pi, _SLICES))).clip(low, high)
