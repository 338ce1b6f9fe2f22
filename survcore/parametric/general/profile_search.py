"""Following the profile likelihood of a figure, for many figures at once.

Each step is Newton's, on the augmented Lagrangian ℓ + λ g - ρ g² / 2, where g is the figure's change. The multiplier λ
is chosen so that the quadratic model of the profile lands on the level sought, as in Venzon and Moolgavkar (1988). A
trust region keeps the search sound where the profile is flat or curved.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from survcore.basics.arrays import Flags, Floats, Ints
from survcore.parametric.general.derivatives import Derivatives, outer
from survcore.parametric.general.model_interface import Limits, LogLikelihood
from survcore.parametric.general.parameter_functions import ParameterFunction
from survcore.parametric.general.trust_region import (
    movable,
    next_radius,
    predicted_gain,
    principal_axes,
    rounding_error,
    stop_at_limits,
)

_MAX_STEPS = 80
_CLOSE = 2e-4  # a last step this short, in squared standard errors, is taken without a check
_SLACK = 2e-3  # of log-likelihood: a point this far below the level still counts as within it
_FAR = 60.0  # a figure that has moved this far on its working scale is taken to have no bound
_PENALTY = 3.0  # ρ over λ²


@dataclass(frozen=True, eq=False)
class Searches:
    """One row a search: push a figure in a direction (1 or -1), until the log-likelihood falls to `level`.

    A search also ends where its figure reaches `goal`.
    """

    quantity: ParameterFunction
    figures: Ints
    direction: Floats
    level: Floats
    goal: Floats | None = None

    def take(self, rows: Ints) -> Searches:
        goal = None if self.goal is None else self.goal[rows]
        return Searches(self.quantity, self.figures[rows], self.direction[rows], self.level[rows], goal)


class SearchEnds(NamedTuple):
    """Where searches ended. `figure` is infinite where nothing bounds it."""

    theta: Floats
    figure: Floats
    log_likelihood: Floats


class _Step(NamedTuple):
    step: Floats
    multiplier: Floats  # λ, which is minus the slope of the profile
    pull: Floats  # the multiplier that gives this step
    length: Floats  # in squared standard errors
    is_whole: Flags  # whether the trust region left it alone


@np.errstate(all="ignore")
def follow_profile(likelihood: LogLikelihood, searches: Searches, starts: Floats, at: Derivatives) -> SearchEnds:
    """Run each search from its row of `starts`, where the log-likelihood is `at`. The starts lie within the level."""
    limits, direction, theta = likelihood.limits, searches.direction, starts.copy()
    at = at[np.arange(len(theta))]
    figure = searches.quantity.derivatives(theta, searches.figures).times(direction)
    goal = np.full(len(theta), np.inf) if searches.goal is None else direction * searches.goal
    origin = figure.value.copy()
    best = SearchEnds(theta.copy(), origin.copy(), np.where(np.isinf(goal), at.value, -np.inf))
    going = np.flatnonzero(figure.is_finite & at.is_finite)
    radius, multiplier, scale = np.ones(len(theta)), np.zeros(len(theta)), np.ones(len(theta))
    multiplier[going], scale[going] = _first_multiplier(theta[going], at[going], figure[going], limits)
    for _ in range(_MAX_STEPS):
        if not going.size:
            break
        here, pushed, level = at[going], figure[going], searches.level[going]
        penalty = _PENALTY * scale[going] ** 2
        curvature = here.hessian + multiplier[going, None, None] * pushed.hessian
        curvature -= penalty[:, None, None] * outer(pushed.gradient)
        plan = _plan(
            theta[going], here, pushed, curvature, penalty, multiplier[going], level, goal[going], radius[going], limits
        )
        trial = stop_at_limits(theta[going], plan.step, limits)
        step = trial - theta[going]
        change = predicted_gain(pushed.gradient, pushed.hessian, step)

        is_last = plan.is_whole & (plan.length < _CLOSE) & (np.abs(change) < 0.02)
        ended = going[is_last]
        best.theta[ended], best.figure[ended] = trial[is_last], (pushed.value + change)[is_last]
        best.log_likelihood[ended] = (here.value + predicted_gain(here.gradient, here.hessian, step))[is_last]
        if is_last.all():
            break

        rest = np.flatnonzero(~is_last)
        going, trial, step, pull, penalty = going[rest], trial[rest], step[rest], plan.pull[rest], penalty[rest]
        here, pushed, level = here[rest], pushed[rest], level[rest]
        there = likelihood(trial)
        moved = searches.quantity.derivatives(trial, searches.figures[going]).times(direction[going])
        change, noise = moved.value - pushed.value, rounding_error(here.value)
        gain = there.value - here.value + pull * change - penalty * change**2 / 2 + noise
        gain = np.where(there.is_finite & moved.is_finite, gain, -np.inf)
        predicted = predicted_gain(here.gradient + pull[:, None] * pushed.gradient, curvature[rest], step)
        radius[going] = next_radius(radius[going], step, gain, np.abs(predicted))
        taken = gain >= 0
        theta[going[taken]], at[going[taken]], figure[going[taken]] = trial[taken], there[taken], moved[taken]
        multiplier[going] = plan.multiplier[rest]
        scale[going] = np.clip(np.abs(multiplier[going]), scale[going] / 3, scale[going] * 3)

        is_within = there.value >= level - _SLACK - noise
        is_unbounded = is_within & np.isinf(goal[going]) & (moved.value > origin[going] + _FAR)
        is_record = np.where(
            np.isinf(goal[going]),
            is_within & (moved.value > best.figure[going]),
            (moved.value >= goal[going] - 1e-4) & (there.value > best.log_likelihood[going]),
        )
        record = going[is_record]
        best.theta[record], best.figure[record] = trial[is_record], moved.value[is_record]
        best.log_likelihood[record] = there.value[is_record]
        best.figure[going[is_unbounded]] = np.inf
        going = going[~is_unbounded & (radius[going] > 1e-9)]
    return SearchEnds(best.theta, direction * best.figure, best.log_likelihood)


def _first_multiplier(theta: Floats, at: Derivatives, figure: Derivatives, limits: Limits) -> tuple[Floats, Floats]:
    """The slope of the profile at the start, and its likely size at the end: the inverse of a standard error."""
    free = limits.is_free & ~limits.reached(theta)
    curvature, axes = principal_axes(-at.hessian, free)
    curvature = np.abs(curvature).clip(0.25)
    slope, push = (np.einsum("mij,mi->mj", axes, each.gradient * free) for each in (at, figure))
    variance = (push**2 / curvature).sum(axis=1)
    multiplier = np.where(variance > 1e-24, -(push * slope / curvature).sum(axis=1) / variance, 0).clip(0)
    return multiplier, np.where(variance > 1e-24, np.maximum(multiplier, variance**-0.5), 1.0)


def _plan(
    theta: Floats,
    at: Derivatives,
    figure: Derivatives,
    curvature: Floats,
    penalty: Floats,
    last_multiplier: Floats,
    level: Floats,
    goal: Floats,
    radius: Floats,
    limits: Limits,
) -> _Step:
    """The next step: onto the profile at the figure's present value, and then along it toward the level."""
    free = np.broadcast_to(limits.is_free, theta.shape)
    while True:
        bends, axes = principal_axes(-curvature, free)
        slope, push = (np.einsum("mij,mi->mj", axes, each.gradient * free) for each in (at, figure))
        trusted = np.abs(slope + last_multiplier[:, None] * push) / radius[:, None]
        bends = np.abs(bends).clip(1e-10 + 1e-15 * np.abs(bends).max(axis=1, keepdims=True))
        damped = np.maximum(bends, trusted)
        variance = (push**2 / damped).sum(axis=1)
        is_stuck = variance * penalty < 1e-14  # the limits leave no way to move the figure
        multiplier = np.where(is_stuck, 0, -(push * slope / damped).sum(axis=1) / variance)
        residual = slope + multiplier[:, None] * push
        room = at.value + (residual**2 / damped).sum(axis=1) / 2 - level
        wanted = np.minimum(_distance_to_level(room, multiplier, 1 / variance - penalty), goal - figure.value)
        reach = radius * variance / np.linalg.norm(push / damped, axis=1)
        shift = np.where(is_stuck, 0, np.clip(wanted, -reach, reach))
        pull = multiplier + np.where(is_stuck, 0, shift / variance)
        newton = (slope + pull[:, None] * push) / damped
        along = newton / np.maximum(np.abs(newton).max(axis=1, keepdims=True) / (2 * radius[:, None]), 1)
        step = np.einsum("mij,mj->mi", axes, along) * free
        allowed = free & movable(theta, step, limits)
        if np.array_equal(allowed, free):
            break
        free = allowed
    length = (damped * newton**2).sum(axis=1)
    is_whole = (is_stuck | (shift == wanted)) & ((residual**2 / bends).sum(axis=1) < 10 * _CLOSE)
    return _Step(step, np.where(is_stuck, 0, pull - penalty * shift), pull, length, is_whole)


def _distance_to_level(room: Floats, slope: Floats, bend: Floats) -> Floats:
    """The change x in the figure at which the profile has fallen by `room`, if it falls by slope x + bend x² / 2."""
    discriminant = slope**2 + 2 * bend * room
    divisor = slope + np.sqrt(discriminant)
    beyond = np.where(bend > 0, -slope / bend, -np.inf)  # the model never regains the level: make for its top
    return np.where((discriminant >= 0) & (divisor > 0), 2 * room / divisor, np.where(room > 0, np.inf, beyond))
