"""A function's value, gradient and Hessian at many points at once."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from survcore.basics.arrays import Flags, Floats, Ints

_STEP = 1e-4


@dataclass(frozen=True, eq=False)
class Derivatives:
    """For m points in k parameters: `value` has shape (m,), `gradient` (m, k) and `hessian` (m, k, k)."""

    value: Floats
    gradient: Floats
    hessian: Floats

    def __add__(self, other: Derivatives) -> Derivatives:
        return Derivatives(self.value + other.value, self.gradient + other.gradient, self.hessian + other.hessian)

    def __getitem__(self, points: Ints | Flags) -> Derivatives:
        return Derivatives(self.value[points], self.gradient[points], self.hessian[points])

    def __setitem__(self, points: Ints | Flags, other: Derivatives) -> None:
        self.value[points], self.gradient[points], self.hessian[points] = other.value, other.gradient, other.hessian

    @property
    def is_finite(self) -> Flags:
        """The points at which the value and all the derivatives are finite."""
        return np.isfinite(self.value + self.gradient.sum(axis=1) + self.hessian.sum(axis=(1, 2)))

    def times(self, factor: Floats | float) -> Derivatives:
        """The function times a constant, which may differ from point to point."""
        column = np.reshape(factor, (-1, 1))
        return Derivatives(self.value * column[:, 0], self.gradient * column, self.hessian * column[:, :, None])

    def log(self) -> Derivatives:
        """The logarithm of the function."""
        gradient = self.gradient / self.value[:, None]
        return Derivatives(np.log(self.value), gradient, self.hessian / self.value[:, None, None] - outer(gradient))

    def through(self, matrix: Floats) -> Derivatives:
        """The derivatives with respect to θ, where the function's own parameters are `matrix @ θ`."""
        return Derivatives(self.value, self.gradient @ matrix, matrix.T @ self.hessian @ matrix)


def outer(vectors: Floats) -> Floats:
    """The outer product of each row with itself."""
    return vectors[:, :, None] * vectors[:, None, :]


def concatenate(parts: list[Derivatives]) -> Derivatives:
    """The points of all the parts, in order."""
    return Derivatives(
        np.concatenate([part.value for part in parts]),
        np.concatenate([part.gradient for part in parts]),
        np.concatenate([part.hessian for part in parts]),
    )


def central_differences(function: Callable[[Floats, Ints], Floats], theta: Floats) -> Derivatives:
    """The derivatives of a cheap function, from one call of it.

    `function(points, rows)` gives one value a point. `rows` says which row of `theta` each point lies beside.
    """
    count, size = theta.shape
    first, second = np.triu_indices(size, 1)
    axes = np.eye(size)
    moves = np.concatenate([axes, axes[first] + axes[second]])
    offsets = _STEP * np.concatenate([np.zeros((1, size)), moves, -moves])
    points = (theta[:, None, :] + offsets).reshape(-1, size)
    values = function(points, np.repeat(np.arange(count), len(offsets))).reshape(count, -1)
    centre, ahead, behind = values[:, :1], values[:, 1 : 1 + len(moves)], values[:, 1 + len(moves) :]
    curvature = (ahead - 2 * centre + behind) / _STEP**2
    hessian = curvature[:, :size, None] * axes
    mixed = (curvature[:, size:] - curvature[:, first] - curvature[:, second]) / 2
    hessian[:, first, second] = hessian[:, second, first] = mixed
    return Derivatives(centre[:, 0].copy(), (ahead - behind)[:, :size] / (2 * _STEP), hessian)
