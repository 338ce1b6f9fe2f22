"""The search for a failure-free period, which every method shares.

It runs over the transformed offset, -log(1 - offset / limit), since the score changes fastest just short of the first
failure, which is the limit.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
from scipy.optimize import minimize_scalar

from survcore.basics.arrays import Floats
from survcore.basics.wording import number
from survcore.errors import NotEstimable
from survcore.parametric.likelihood_terms import LikelihoodTerms
from survcore.parametric.location_scale.distributions import Distribution
from survcore.parametric.location_scale.likelihood import Likelihood
from survcore.parametric.location_scale.optimize import MleResult, maximize_likelihood

_STEP = 0.5
_NEAREST = 1e-7  # of the range of the ages: an offset this near the first failure has reached it


def offset_at(transformed_offset: float, limit: float) -> float:
    """The offset that has this transformed value."""
    return limit * -np.expm1(-transformed_offset) + 0.0


def offset_grid(limit: float, oldest: float) -> Floats:
    """Transformed offsets, from none to one that all but touches the limit."""
    nearest = min(np.log(limit / (_NEAREST * min(max(oldest - limit, 1e-4 * limit), limit))), 25)
    return np.concatenate([[0, 1e-3, 0.1, 0.25], np.arange(_STEP, nearest, _STEP)])


def maximize_over_offsets(score: Callable[[float], float], grid: Floats, limit: float, rough: bool) -> float:
    """The score's highest interior maximum, or 0 if it falls away from there. `score` is -inf where there is no fit.

    A `rough` search is good enough for a resample.
    """
    grid = np.append(grid[:2], grid[4::3]) if rough else grid
    values = np.array([score(transformed_offset) for transformed_offset in grid])
    noise = 1e-11 * (1 + np.abs(values[np.isfinite(values)]).max(initial=0))
    for _ in range(2 if rough else 3):
        if maxima := _local_maxima(values, noise):
            return max((_refined(score, grid, index, 0.02 if rough else 1e-7) for index in maxima), key=score)
        grid, values = _zoomed(score, grid, values)
    top = values >= values.max() - 100 * noise
    if np.isfinite(values).any() and top[np.isfinite(values)][-1] and not top[np.isfinite(values)][0]:
        raise NotEstimable(
            f"The fit keeps improving as the offset nears the first failure, at age {number(limit)}, so there is no "
            "best offset. Fit without an offset, or by another method: maximum product of spacings most often "
            "finds one."
        )
    raise NotEstimable("These data do not settle an offset: many fit equally well. Fit without an offset.")


def _local_maxima(values: Floats, noise: float) -> list[int]:
    """The points that stand above both neighbours. A neighbour with no fit is no evidence of a fall."""
    known = np.where(np.isfinite(values), values, np.inf)
    before, after = np.append(-np.inf, known[:-1]), np.append(known[1:], np.inf)
    return np.flatnonzero(np.isfinite(values) & (values > before + noise) & (values > after + noise)).tolist()


def _refined(score: Callable[[float], float], grid: Floats, index: int, within: float) -> float:
    if index == 0:
        return 0.0
    span = grid[index - 1], grid[index + 1]
    search = minimize_scalar(
        lambda at: -max(score(at), -1e300), bounds=span, method="bounded", options={"xatol": within}
    )
    return max(float(search.x), float(grid[index]), key=score)


@np.errstate(invalid="ignore")
def _zoomed(score: Callable[[float], float], grid: Floats, values: Floats) -> tuple[Floats, Floats]:
    """The grid and its scores, with more points where the score rises most slowly and a maximum could hide."""
    rises = np.nan_to_num(np.diff(values) / np.diff(grid), nan=np.inf, neginf=np.inf)
    slowest = int(np.argmin(rises))
    extra = np.linspace(grid[max(slowest - 1, 0)], grid[min(slowest + 2, grid.size - 1)], 9)[1:-1]
    grid, order = np.unique(np.append(grid, extra), return_index=True)
    return grid, np.append(values, [score(transformed_offset) for transformed_offset in extra])[order]


@dataclass(eq=False)
class OffsetProfile:
    """The profile likelihood of the offset. Each search starts from the nearest maximum already known."""

    terms: LikelihoodTerms
    distribution: Distribution
    best: float = 0.0
    _maxima: dict[float, MleResult | None] = field(default_factory=dict)

    @property
    def limit(self) -> float:
        return self.terms.first_failed

    @property
    def grid(self) -> Floats:
        return offset_grid(self.limit, self.terms.last_running)

    def mle(self, transformed_offset: float) -> MleResult | None:
        if transformed_offset not in self._maxima:
            likelihood = Likelihood(self.terms, self.distribution, offset_at(transformed_offset, self.limit))
            known = self._maxima.copy()
            neighbour = known[min(known, key=lambda other: abs(other - transformed_offset))] if known else None
            self._maxima[transformed_offset] = maximize_likelihood(likelihood, neighbour.model if neighbour else None)[
                0
            ]
        return self._maxima[transformed_offset]

    def value(self, transformed_offset: float) -> float:
        mle = self.mle(transformed_offset)
        return mle.value if mle else -np.inf
