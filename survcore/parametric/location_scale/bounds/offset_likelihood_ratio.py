"""Likelihood-ratio bounds of a fit with an offset: the extremes over the regions of every plausible offset.

Just short of the first failure the likelihood can rise without limit. It is counted as no higher than its maximum, and
not at all beyond an offset that is rejected. A `node` here is a transformed offset, as `offsets` defines it.
"""

import numpy as np
from scipy.optimize import brentq, minimize_scalar
from scipy.special import ndtr

from survcore.basics.arrays import Floats
from survcore.basics.cache import cached_on_owner
from survcore.basics.progress import with_progress
from survcore.parametric.location_scale.bounds.bounds_protocol import claimed_point
from survcore.parametric.location_scale.bounds.likelihood_ratio import (
    LikelihoodRatio,
    confidence_from,
    max_loglik_at_quantile,
)
from survcore.parametric.location_scale.bounds.quantities import ParameterValue, Quantile, Quantity, Reliability
from survcore.parametric.location_scale.location_scale_model import LocationScaleModel
from survcore.parametric.location_scale.offsets import OffsetProfile, offset_at
from survcore.parametric.location_scale.optimize import MleResult

_SLICES, _MAX_NODES = 17, 32
_CLOSE = 0.004  # neighbouring offsets whose bounds differ by this share of their width need none between them


class OffsetLikelihoodRatio:
    def __init__(self, mle: MleResult, profile: OffsetProfile) -> None:
        self._mle, self._profile = mle, profile
        self._grid = np.unique(np.append(profile.grid, min(profile.best, profile.grid[-1])))

    def limit(self, quantity: Quantity, score: float) -> Floats:
        direction, span = np.sign(score) or 1, self._span(abs(score))
        if isinstance(quantity, ParameterValue) and quantity.name == "offset":
            end = span[int(direction > 0)]
            return np.log([self._profile.limit if end == self._grid[-1] else offset_at(end, self._profile.limit)])
        nodes = np.union1d(_nodes(*span), np.clip(self._profile.best, *span))
        by_offset = np.column_stack(
            [self._limits_at(quantity, score, at) for at in with_progress(nodes, "Likelihood-ratio bounds")]
        )
        return direction * np.array(
            [self._farthest(quantity.row(row), score, nodes, ends) for row, ends in enumerate(by_offset)]
        )

    def confidence(self, quantity: Quantile | Reliability, claim: float) -> float:
        age, fraction = claimed_point(quantity, claim)

        def held(node: float) -> float:
            mle = self._profile.mle(node)
            if not mle or age <= mle.model.start:
                return -1e100
            value = max_loglik_at_quantile(mle.likelihood, age, fraction)[0] - max(mle.value - self._mle.value, 0)
            return max(min(value, self._lowest_before(node)), -1e100)

        # With a shape below 1, the likeliest way for a B-life to be this low can be an offset just short of it.
        short = age * (1 - np.logspace(-1, -9, 9)) / self._profile.limit
        grid = np.union1d(self._grid, np.minimum(-np.log1p(-short[short < 1]), self._grid[-1]))
        values = [held(node) for node in grid]
        best = int(np.argmax(values))
        span = grid[max(best - 1, 0)], grid[min(best + 1, grid.size - 1)]
        refined = -minimize_scalar(lambda node: -held(node), bounds=span, method="bounded").fun
        return confidence_from(self._mle, max(refined, values[best]), age, fraction)

    def draws(self, count: int, rng: np.random.Generator) -> LocationScaleModel:
        """Draws whose offset has a standard normal signed root, with the other parameters drawn given the offset."""
        nodes = np.union1d(_nodes(*self._span(3.5)), min(self._profile.best, self._grid[-1]))
        nodes = nodes[[self._profile.mle(node) is not None for node in nodes]]
        roots = np.sign(nodes - self._profile.best) * np.sqrt([2 * self._fall(node) for node in nodes])
        nodes, roots = nodes[: roots.argmax() + 1], np.maximum.accumulate(roots[: roots.argmax() + 1])
        weight = np.diff(ndtr((roots[1:] + roots[:-1]) / 2), prepend=0, append=1)
        parts = [
            LikelihoodRatio(mle).draws(share, rng)
            for node, share in zip(nodes, rng.multinomial(count, weight), strict=True)
            if share and (mle := self._profile.mle(node))
        ]
        order = rng.permutation(count)
        columns = (np.concatenate([getattr(part, name) for part in parts])[order] for name in ("mu", "sigma", "offset"))
        return LocationScaleModel(self._profile.distribution, *columns)

    def _lowest_before(self, node: float) -> float:
        """The lowest profile log-likelihood between the best offset and this one. No bound looks past such a dip."""
        low, high = sorted([node, min(self._profile.best, self._grid[-1])])
        return min(map(self._profile.value, self._grid[(self._grid > low) & (self._grid < high)]), default=np.inf)

    def _fall(self, node: float) -> float:
        return float(np.clip(self._mle.value - self._profile.value(node), 0, 1e6))

    @cached_on_owner
    def _span(self, signed_root: float) -> tuple[float, float]:
        """The least and the greatest transformed offset that is not rejected."""

        def spare(node: float) -> float:
            return signed_root**2 / 2 - self._fall(node)

        grid, best = self._grid, int(np.searchsorted(self._grid, min(self._profile.best, self._grid[-1])))
        rejected = np.flatnonzero([index != best and spare(node) < 0 for index, node in enumerate(grid)])
        before, after = rejected[rejected < best], rejected[rejected > best]
        if spare(grid[best]) <= 0:
            return grid[best], grid[best]
        low = brentq(spare, grid[before[-1]], grid[before[-1] + 1], xtol=1e-9) if before.size else 0.0
        return low, brentq(spare, grid[after[0] - 1], grid[after[0]], xtol=1e-9) if after.size else grid[-1]

    def _limits_at(self, quantity: Quantity, score: float, node: float) -> Floats:
        """The bounds at one offset, signed so that the farther one is higher."""
        direction, left = np.sign(score) or 1, np.sqrt(max(score**2 - 2 * self._fall(node), 0))
        mle = self._profile.mle(node) if self._fall(node) < score**2 / 2 + 1e-3 else None
        return direction * LikelihoodRatio(mle or self._mle, _MAX_NODES).limit(quantity, direction * left if mle else 0)

    def _farthest(self, figure: Quantity, score: float, nodes: Floats, ends: Floats) -> float:
        """The farthest bound over the offsets, refined beside the best until its neighbours nearly agree."""
        estimate = (np.sign(score) or 1) * figure.measure(self._mle.model)[0, 0]
        for _ in range(8):
            best = int(ends.argmax())
            beside = [max(best - 1, 0), min(best + 1, nodes.size - 1)]
            if not ends[best] - ends[beside].min() > _CLOSE * (ends[best] - estimate) > 0:
                break
            extra = (nodes[beside] + nodes[best]) / 2
            nodes, order = np.unique(np.append(nodes, extra), return_index=True)
            ends = np.append(ends, [self._limits_at(figure, score, node) for node in extra])[order]
        return float(ends.max())


def _nodes(low: float, high: float) -> Floats:
    """Transformed offsets to try, closer together at both ends and far from the first failure."""
    ends = np.log1p([low, high])
    return np.expm1(ends.mean() - np.ptp(ends) / 2 * np.cos(np.linspace(0, np.pi, _SLICES))).clip(low, high)
