"""Random parameters whose signed roots of the likelihood ratio are standard normal.

One parameter is drawn along its profile. The others are drawn given that one: in a normal direction, and as far as
makes the fall in log-likelihood what it would be for a parabola. So the draws follow a curved or flat likelihood.
"""

from collections.abc import Callable

import numpy as np

from survcore.basics.arrays import Floats
from survcore.parametric.general.model_interface import LogLikelihood
from survcore.parametric.general.trust_region import Maximum, principal_axes

_SCORES = np.linspace(-3.5, 3.5, 43)
_WIDEST = 3.0  # the largest standard deviation that a first guess may have
_PILOT = 24
_NEARLY_QUADRATIC = 0.03
_CORRECTIONS = 4

Profile = Callable[[tuple[float, ...]], tuple[int, Floats]]


def signed_root_draws(maximum: Maximum, profile: Profile, count: int, rng: np.random.Generator) -> Floats:
    """Draw θ. `profile(scores)` names a parameter, and gives θ along its profile at those scores."""
    likelihood = maximum.likelihood.approximation
    normal, free = rng.standard_normal((count, maximum.theta.size)), likelihood.limits.is_free.copy()
    if likelihood.is_unimodal:
        centres, hessians, nearest = maximum.theta[None], maximum.hessian[None], np.zeros(count, dtype=np.intp)
    else:
        parameter, centres = profile(tuple(_SCORES))
        hessians, free[parameter] = np.nan_to_num(likelihood(centres).hessian), False
        nearest = np.abs(normal[:, parameter, None] - _SCORES).argmin(axis=1)
    curvature, axes = principal_axes(-hessians, np.broadcast_to(free, centres.shape))
    roots = (axes / np.sqrt(np.abs(curvature).clip(_WIDEST**-2))[:, None, :]) @ axes.swapaxes(1, 2)
    steps = np.einsum("mij,mj->mi", roots[nearest], normal * free) * free
    starts, heights = centres[nearest], likelihood.value(centres)[nearest]
    wanted = np.linalg.norm(normal * free, axis=1)
    pilot = _signed_root(likelihood, starts[:_PILOT] + steps[:_PILOT], heights[:_PILOT])
    if free.any() and np.any(np.abs(pilot - wanted[:_PILOT]) > _NEARLY_QUADRATIC * wanted[:_PILOT]):
        steps *= _stretch(likelihood, starts, steps, heights, wanted)[:, None]
    return likelihood.limits.clip(starts + steps)


def _signed_root(likelihood: LogLikelihood, theta: Floats, heights: Floats) -> Floats:
    fall = heights - likelihood.value(likelihood.limits.clip(theta))
    return np.sqrt(2 * np.nan_to_num(fall, nan=1e6).clip(1e-12, 1e6))


def _stretch(likelihood: LogLikelihood, starts: Floats, steps: Floats, heights: Floats, wanted: Floats) -> Floats:
    """The multiple of each step at which the signed root is the one wanted, by the secant method on log scales."""
    log_stretch, power = np.zeros(len(steps)), np.ones(len(steps))
    move, last_error, going = np.zeros(len(steps)), np.zeros(len(steps)), np.arange(len(steps))
    for _ in range(_CORRECTIONS):
        points = starts[going] + np.exp(log_stretch[going, None]) * steps[going]
        error = np.log(_signed_root(likelihood, points, heights[going]) / wanted[going])
        secant = np.where(move[going] != 0, (error - last_error[going]) / move[going], 1)
        power[going], last_error[going] = secant.clip(0.3, 20), error
        move[going] = (-error / power[going]).clip(-1.5, 0.7)
        log_stretch[going] += move[going]
        going = going[np.abs(error) > 0.1]
        if not going.size:
            break
    return np.exp(log_stretch)
