"""Climbing Turnbull's likelihood to its maximum.

Three moves alternate. Rescaling, a self-consistency step, settles failures at known ages. The iterative convex
minorant step (Jongbloed, 1998) finds which intervals hold any probability. Newton's step on those then converges.
"""

from contextlib import suppress

import numpy as np
from scipy.linalg import LinAlgError, cho_solve_banded, cholesky_banded
from scipy.optimize import isotonic_regression
from scipy.sparse.linalg import LinearOperator, cg

from survcore.basics.arrays import Floats
from survcore.nonparametric.interval_likelihood import Point, Runs
from survcore.nonparametric.risk_sets import totals

_OPTIMAL = 1e-9  # in the slope, relatively
_ROUNDING = 1e-5  # what is accepted where rounding leaves no step that climbs
_ROUNDS = 300
_MAX_OPERATIONS = 3e8  # in one factorisation


def maximum(runs: Runs, survivors: Floats) -> tuple[Floats, bool]:
    """The likeliest hazards, and whether the optimality conditions hold there."""
    if not runs.size:
        return np.empty(0), True
    failed = np.maximum(runs.weight, 0)
    spread = np.maximum(runs.covering(failed / (runs.stop - runs.first)), 1e-9)
    point = Point(runs, survivors, spread / (survivors + spread + runs.covering(failed) / 2))
    for_windows = [_newton_in_logs] if runs.weight.min() < 0 else []
    for done in range(_ROUNDS):
        before = point.hazard
        moves = [_minorant, _newton, _rescaled] if done else [_rescaled, _minorant, _minorant]
        for move in moves + for_windows:
            point = point.towards(move(point))
            if point.violation < _OPTIMAL:
                return point.hazard, True
        if np.all(np.abs(point.hazard - before) <= 1e-9 * before):
            break
    return point.hazard, point.violation < _ROUNDING


def _rescaled(point: Point) -> Floats:
    return np.log1p(np.expm1(np.minimum(point.hazard, 600)) * np.maximum(1 + point.slope / point.cost, 1e-9))


def _minorant(point: Point) -> Floats:
    """Newton's step in the cumulative hazard with a diagonal Hessian, kept rising by isotonic regression."""
    runs = point.runs
    stiffness = _diagonal(runs.weighted(np.maximum(point.curvature, 0))) + 1e-6 * point.cost
    free = np.cumsum(point.hazard) + _by_age(point.slope) / stiffness
    return _rises(np.maximum(isotonic_regression(free, weights=stiffness).x, 0))


def _newton(point: Point) -> Floats:
    for curvature in (point.curvature, np.maximum(point.curvature, 0)):  # windows can bend it the wrong way
        with suppress(LinAlgError):
            return _newton_with(point, curvature)
    return point.hazard


def _newton_in_logs(point: Point) -> Floats:
    """Windows leave a long ridge, along which the hazards shrink together: straight only in their logarithms."""
    free = point.hazard > 1e-100  # a hazard on its way to 0 would overflow its own damping
    runs, hazard, slope = point.runs.weighted(point.curvature).on(free), point.hazard[free], point.slope[free]
    target = point.hazard.copy()
    for damping in (1e-9, 1e-6, 1e-4, 1e-3, 1e-2, 0.1, 1):
        with suppress(LinAlgError):
            step = _solve(runs, slope, (damping * point.cost[free] + np.maximum(-slope, 0)) / hazard) / hazard
            target[free] *= np.exp(step / max(1, np.abs(step).max() / 2))
            break
    return target


def _newton_with(point: Point, curvature: Floats) -> Floats:
    """The peak of the quadratic model among the intervals with hazard. One that would go below 0 is held there."""
    runs, free = point.runs.weighted(curvature), point.hazard > 0
    target, slope = point.hazard.copy(), point.slope
    for _ in range(6):
        target[free] += _solve(runs.on(free), slope[free], 1e-9 * point.cost[free])
        free &= target > 0
        if target.min() >= 0 or not free.any():
            break
        target = np.where(free, point.hazard, 0)
        slope = point.slope - runs.covering(curvature * point.runs.over(target - point.hazard))
    return np.maximum(target, 0)


def _solve(runs: Runs, slope: Floats, ridge: Floats) -> Floats:
    """The change in hazards that levels the slope. In cumulative hazards, the Hessian has one entry for each run."""
    runs = runs.take(runs.first < runs.stop)
    width = int(np.max(runs.stop - runs.first, where=runs.first > 0, initial=1))
    direct = runs.size * width**2 <= _MAX_OPERATIONS and runs.size * width <= 1e7
    bands = _bands(runs, width, ridge) if direct else _bands(runs.take(runs.weight > 0), 1, ridge)
    factor = cholesky_banded(bands, lower=True, check_finite=False)

    def banded(right: Floats) -> Floats:
        return cho_solve_banded((factor, True), right, check_finite=False)

    def hessian(cumulative: Floats) -> Floats:
        change = _rises(cumulative)
        return _by_age(runs.covering(runs.weight * runs.over(change)) + ridge * change)

    if direct:
        return _rises(banded(_by_age(slope)))
    exact, rough = (LinearOperator((runs.size, runs.size), product, dtype=float) for product in (hessian, banded))
    change = _rises(cg(exact, _by_age(slope), M=rough, rtol=1e-4, maxiter=40)[0])
    if not change @ slope >= 0:
        raise LinAlgError("The quadratic model has no peak.")
    return change


def _bands(runs: Runs, width: int, ridge: Floats) -> Floats:
    """The Hessian's diagonal, and so many bands below it."""
    near = runs.take((runs.first > 0) & (runs.stop - runs.first <= width))
    cells = (near.stop - near.first) * runs.size + near.first - 1
    bands = -totals(cells, near.weight, (width + 1) * runs.size).reshape(width + 1, runs.size)
    bands[0] = (_diagonal(runs) + ridge + np.append(ridge[1:], 0)) * (1 + 1e-15)
    bands[1, :-1] -= ridge[1:]
    return bands


def _diagonal(runs: Runs) -> Floats:
    return (totals(runs.first, runs.weight, runs.size + 1) + totals(runs.stop, runs.weight, runs.size + 1))[1:]


def _by_age(slope: Floats) -> Floats:
    """A slope in the hazards, as one in the cumulative hazards."""
    return _rises(slope[::-1])[::-1]


def _rises(cumulative: Floats) -> Floats:
    rises = cumulative.copy()
    rises[1:] -= cumulative[:-1]
    return rises
