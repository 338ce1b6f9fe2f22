"""Newton's method within a trust region and a box, from many starts at once."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from survcore.basics.arrays import Flags, Floats
from survcore.parametric.general.derivatives import Derivatives, outer
from survcore.parametric.general.model_interface import Limits, LogLikelihood

_MAX_STEPS = 150
_TOLERANCE = 1e-10  # the gain in log-likelihood at which a search ends
_LEAST_CURVATURE = 1e-5  # a maximum that is flatter than this, in some direction, is a ridge or an asymptote
_SAME_POINT = 1e-2  # squared standard errors


@dataclass(frozen=True, eq=False)
class Maximum:
    """Where a search ended. `is_strict` says that the log-likelihood falls in every direction that the box allows."""

    likelihood: LogLikelihood
    theta: Floats
    value: float
    gradient: Floats
    hessian: Floats
    is_strict: bool

    @property
    def on_limit(self) -> bool:
        return bool(self.likelihood.limits.reached(self.theta).any())

    @property
    def is_interior(self) -> bool:
        return self.is_strict and not self.on_limit

    @cached_property
    def covariance(self) -> Floats:
        """The inverse of the observed information. A fixed parameter has no variance."""
        free = self.likelihood.limits.is_free
        curvature, axes = principal_axes(-self.hessian[None], free[None])
        return (axes[0] / np.abs(curvature[0]).clip(1e-12)) @ axes[0].T * np.outer(free, free)


def rounding_error(log_likelihood: Floats | float) -> Floats:
    """The change in a log-likelihood that rounding could explain."""
    return np.asarray(2e-14 * np.abs(log_likelihood))


def principal_axes(information: Floats, free: Flags) -> tuple[Floats, Floats]:
    """The eigenvalues and eigenvectors (as columns) of each matrix, with the parameters that are not free set apart."""
    apart = np.eye(free.shape[1]) * ~free[:, None, :]
    return np.linalg.eigh(np.where(free[:, :, None] & free[:, None, :], information, apart))


def movable(theta: Floats, direction: Floats, limits: Limits) -> Flags:
    """The parameters that are not fixed, and that this direction does not push against a limit."""
    blocked = ((theta <= limits.lower) & (direction < 0)) | ((theta >= limits.upper) & (direction > 0))
    return limits.is_free & ~blocked


def stop_at_limits(theta: Floats, step: Floats, limits: Limits) -> Floats:
    """The end of each step, which is shortened so as to land just on the first limit in its way."""
    limit = np.where(step > 0, limits.upper, limits.lower)
    room = np.where((step != 0) & (limit != theta), (limit - theta) / step, np.inf)
    share = np.minimum(room.min(axis=1, keepdims=True), 1)
    return limits.clip(np.where(room <= share, limit, theta + share * step))


def predicted_gain(gradient: Floats, hessian: Floats, step: Floats) -> Floats:
    """The rise of each quadratic over its step."""
    return (gradient * step).sum(axis=1) + (hessian * outer(step)).sum(axis=(1, 2)) / 2


def next_radius(radius: Floats, step: Floats, gain: Floats, predicted: Floats) -> Floats:
    """The trust region grows after a step that gained as predicted, and shrinks after one that did not."""
    length = np.linalg.norm(step, axis=1)
    grown = np.where(gain >= 0.7 * predicted, np.maximum(radius, 2.5 * length), radius)
    return np.where(gain >= 0.2 * predicted, grown, np.minimum(radius, length) / 3)


@np.errstate(all="ignore")
def maximize(likelihood: LogLikelihood, starts: Floats, max_steps: int = _MAX_STEPS) -> list[Maximum]:
    """The distinct points at which searches from these starts end, with the highest first."""
    limits = likelihood.limits
    theta = limits.clip(np.atleast_2d(starts))
    at = likelihood(theta)
    theta, at = theta[at.is_finite], at[at.is_finite]
    radius, converged = np.ones(len(theta)), np.zeros(len(theta), dtype=bool)
    going = np.arange(len(theta))
    for _ in range(max_steps):
        if not going.size:
            break
        here = at[going]
        step = _newton_step(theta[going], here, radius[going], limits)
        noise = rounding_error(here.value)
        is_last = predicted_gain(here.gradient, here.hessian, step) < _TOLERANCE + noise
        trial = stop_at_limits(theta[going], step, limits)
        there, step = likelihood(trial), trial - theta[going]
        gain = np.where(there.is_finite, there.value - here.value + noise, -np.inf)
        radius[going] = next_radius(radius[going], step, gain, predicted_gain(here.gradient, here.hessian, step))
        better = gain >= 0
        theta[going[better]], at[going[better]] = trial[better], there[better]
        converged[going[is_last]] = True
        going = going[~is_last]
    return _distinct(likelihood, theta, at, converged & _is_strict(theta, at, limits))


def _newton_step(theta: Floats, at: Derivatives, radius: Floats, limits: Limits) -> Floats:
    """The best step of the quadratic that goes no further than the radius along any principal axis."""
    free = movable(theta, at.gradient, limits)
    while True:
        curvature, axes = principal_axes(-at.hessian, free)
        slope = np.einsum("mij,mi->mj", axes, at.gradient * free)
        along = slope / np.maximum(np.abs(curvature), np.abs(slope) / radius[:, None]).clip(1e-300)
        step = np.einsum("mij,mj->mi", axes, along) * free
        allowed = free & movable(theta, step, limits)
        if np.array_equal(allowed, free):
            return step
        free = allowed


def _is_strict(theta: Floats, at: Derivatives, limits: Limits) -> Flags:
    free = limits.is_free & ~limits.reached(theta)
    curvature, axes = principal_axes(-at.hessian, free)
    remaining = (np.einsum("mij,mi->mj", axes, at.gradient * free) ** 2 / curvature).sum(axis=1)
    noise = 100 * rounding_error(at.value)
    return (curvature[:, 0] > _LEAST_CURVATURE + noise) & (remaining < 1e-6 + noise)


def _distinct(likelihood: LogLikelihood, theta: Floats, at: Derivatives, is_strict: Flags) -> list[Maximum]:
    maxima: list[Maximum] = []
    left = np.argsort(-at.value, kind="stable")
    while left.size:
        best, apart = left[0], theta[left] - theta[left[0]]
        value, hessian = float(at.value[best]), at.hessian[best]
        maxima.append(Maximum(likelihood, theta[best], value, at.gradient[best], hessian, bool(is_strict[best])))
        is_same = np.abs(((apart @ hessian) * apart).sum(axis=1)) < _SAME_POINT
        left = left[~is_same]
    return maxima
