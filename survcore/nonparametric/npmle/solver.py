"""The maximisation of Turnbull's likelihood.

Three steps alternate. A self-consistency (EM) step settles failures at known ages. The iterative convex minorant step
(Jongbloed, 1998) finds which intervals hold any probability. Newton's step on those then converges.
"""

from contextlib import suppress

import numpy as np
from scipy.linalg import LinAlgError, cho_solve_banded, cholesky_banded
from scipy.optimize import isotonic_regression
from scipy.sparse.linalg import LinearOperator, cg

from survcore.basics.arrays import Floats, totals
from survcore.nonparametric.npmle.turnbull_likelihood import LikelihoodAt, Runs

_OPTIMAL = 1e-9  # in the gradient, relatively
_ROUNDING = 1e-5  # what is accepted where rounding leaves no step that climbs
_ROUNDS = 300
_MAX_OPERATIONS = 3e8  # in one factorisation


def maximize_hazards(runs: Runs, survivors: Floats) -> tuple[Floats, bool]:
    """The maximum-likelihood hazards, and whether the optimality conditions hold there."""
    if not runs.size:
        return np.empty(0), True
    failed = np.maximum(runs.weight, 0)
    spread = np.maximum(runs.covering(failed / (runs.stop - runs.first)), 1e-9)
    point = LikelihoodAt(runs, survivors, spread / (survivors + spread + runs.covering(failed) / 2))
    for_windows = [_log_newton_step] if runs.weight.min() < 0 else []
    for done in range(_ROUNDS):
        before = point.hazard
        moves = (
            [_convex_minorant_step, _newton_step, _self_consistency_step]
            if done
            else [_self_consistency_step, _convex_minorant_step, _convex_minorant_step]
        )
        for move in moves + for_windows:
            point = point.line_search(move(point))
            if point.violation < _OPTIMAL:
                return point.hazard, True
        if np.all(np.abs(point.hazard - before) <= 1e-9 * before):
            break
    return point.hazard, point.violation < _ROUNDING


def _self_consistency_step(point: LikelihoodAt) -> Floats:
    """The hazards after one self-consistency step."""
    return np.log1p(np.expm1(np.minimum(point.hazard, 600)) * np.maximum(1 + point.gradient / point.cost, 1e-9))


def _convex_minorant_step(point: LikelihoodAt) -> Floats:
    """Newton's step in the cumulative hazard with a diagonal Hessian, kept rising by isotonic regression."""
    runs = point.runs
    stiffness = _diagonal(runs.weighted(np.maximum(point.curvature, 0))) + 1e-6 * point.cost
    free = np.cumsum(point.hazard) + _cumulative_gradient(point.gradient) / stiffness
    return _increments(np.maximum(isotonic_regression(free, weights=stiffness).x, 0))


def _newton_step(point: LikelihoodAt) -> Floats:
    """The hazards after Newton's step, or as they are if the Hessian cannot be factored."""
    for curvature in (point.curvature, np.maximum(point.curvature, 0)):  # windows can bend it the wrong way
        with suppress(LinAlgError):
            return _projected_newton_step(point, curvature)
    return point.hazard


def _log_newton_step(point: LikelihoodAt) -> Floats:
    """A damped Newton step in the log hazards, in which the ridge that right truncation leaves is straight."""
    free = point.hazard > 1e-100  # a hazard on its way to 0 would overflow its own damping
    runs, hazard, gradient = point.runs.weighted(point.curvature).on(free), point.hazard[free], point.gradient[free]
    target = point.hazard.copy()
    for damping in (1e-9, 1e-6, 1e-4, 1e-3, 1e-2, 0.1, 1):
        with suppress(LinAlgError):
            step = _solve(runs, gradient, (damping * point.cost[free] + np.maximum(-gradient, 0)) / hazard) / hazard
            target[free] *= np.exp(step / max(1, np.abs(step).max() / 2))
            break
    return target


def _projected_newton_step(point: LikelihoodAt, curvature: Floats) -> Floats:
    """Newton's step among the intervals with hazard. A hazard that would go below 0 is held there."""
    runs, free = point.runs.weighted(curvature), point.hazard > 0
    target, gradient = point.hazard.copy(), point.gradient
    for _ in range(6):
        target[free] += _solve(runs.on(free), gradient[free], 1e-9 * point.cost[free])
        free &= target > 0
        if target.min() >= 0 or not free.any():
            break
        target = np.where(free, point.hazard, 0)
        gradient = point.gradient - runs.covering(curvature * point.runs.over(target - point.hazard))
    return np.maximum(target, 0)


def _solve(runs: Runs, gradient: Floats, ridge: Floats) -> Floats:
    """The Newton change in the hazards. In cumulative hazards, the Hessian has one entry for each run."""
    runs = runs.take(runs.first < runs.stop)
    width = int(np.max(runs.stop - runs.first, where=runs.first > 0, initial=1))
    direct = runs.size * width**2 <= _MAX_OPERATIONS and runs.size * width <= 1e7
    bands = _hessian_bands(runs, width, ridge) if direct else _hessian_bands(runs.take(runs.weight > 0), 1, ridge)
    factor = cholesky_banded(bands, lower=True, check_finite=False)

    def banded(right: Floats) -> Floats:
        return cho_solve_banded((factor, True), right, check_finite=False)

    def hessian(cumulative: Floats) -> Floats:
        change = _increments(cumulative)
        return _cumulative_gradient(runs.covering(runs.weight * runs.over(change)) + ridge * change)

    if direct:
        return _increments(banded(_cumulative_gradient(gradient)))
    exact, rough = (LinearOperator((runs.size, runs.size), product, dtype=float) for product in (hessian, banded))
    change = _increments(cg(exact, _cumulative_gradient(gradient), M=rough, rtol=1e-4, maxiter=40)[0])
    if not change @ gradient >= 0:
        raise LinAlgError("The quadratic model has no maximum.")
    return change


def _hessian_bands(runs: Runs, width: int, ridge: Floats) -> Floats:
    """The Hessian's diagonal, and so many bands below it."""
    near = runs.take((runs.first > 0) & (runs.stop - runs.first <= width))
    cells = (near.stop - near.first) * runs.size + near.first - 1
    bands = -totals(cells, near.weight, (width + 1) * runs.size).reshape(width + 1, runs.size)
    bands[0] = (_diagonal(runs) + ridge + np.append(ridge[1:], 0)) * (1 + 1e-15)
    bands[1, :-1] -= ridge[1:]
    return bands


def _diagonal(runs: Runs) -> Floats:
    return (totals(runs.first, runs.weight, runs.size + 1) + totals(runs.stop, runs.weight, runs.size + 1))[1:]


def _cumulative_gradient(gradient: Floats) -> Floats:
    """A gradient in the hazards, as one in the cumulative hazards."""
    return _increments(gradient[::-1])[::-1]


def _increments(cumulative: Floats) -> Floats:
    rises = cumulative.copy()
    rises[1:] -= cumulative[:-1]
    return rises
