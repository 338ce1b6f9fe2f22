"""The lives at one set of conditions as a function of θ, and their B-lives as figures to put bounds on."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from survcore.basics.arrays import Floats, Ints
from survcore.parametric.general import Derivatives, Family
from survcore.parametric.general.quantities import Quantity
from survcore.parametric.location_scale.distributions import Distribution
from survcore.parametric.location_scale.model import LocationScaleModel
from survcore.parametric.models.stress.likelihood import Scaling


class LivesAt(Family):
    """The lives at the conditions that have these covariates, and this known part of μ."""

    def __init__(self, distribution: Distribution, scaling: Scaling, covariates: Floats, offset: float) -> None:
        self.distribution, self.scaling, self.offset = distribution, scaling, offset
        self.standard = distribution.standard(1.0)
        self.w = scaling.whiten(covariates[:, None])[:, 0]

    def mu(self, theta: Floats) -> Floats:
        return self.offset + self.scaling.coefficients(theta) @ self.w

    def model(self, theta: Floats) -> LocationScaleModel:
        mu, sigma = self.mu(theta), self.scaling.sigma(theta)
        if theta.ndim == 1:
            return LocationScaleModel(self.distribution, float(mu), float(sigma))
        return LocationScaleModel(self.distribution, mu[:, None], sigma[:, None])

    @property
    def links(self) -> dict[str, str]:
        return {name: "log" if each.positive else "identity" for name, each in self.distribution.params.items()}


@dataclass(frozen=True, eq=False)
class Percentiles(Quantity):
    """The figures μ + σ z: the logarithms of B-lives, or for a distribution on the whole line B-lives over `unit`."""

    lives: LivesAt
    z: Floats

    @property
    def unit(self) -> float:
        return 1.0 if self.lives.distribution.positive else self.lives.scaling.spread

    def ages(self, figures: Floats) -> Floats:
        return np.exp(figures) if self.lives.distribution.positive else figures * self.unit

    def values(self, theta: Floats) -> Floats:
        return (self.lives.mu(theta)[:, None] + self.lives.scaling.sigma(theta)[:, None] * self.z) / self.unit

    def derivatives(self, theta: Floats, figures: Ints) -> Derivatives:
        lives, z, slope = self.lives, self.z[figures], theta[:, -1:]
        sigma = lives.scaling.sigma(theta)
        gradient = np.column_stack([sigma[:, None] * lives.w, -sigma * (z + theta[:, :-1] @ lives.w) / slope[:, 0]])
        hessian = np.zeros((*theta.shape, theta.shape[1]))
        hessian[:, -1, :] -= gradient / slope
        hessian[:, :, -1] -= gradient / slope
        return Derivatives(lives.mu(theta) + sigma * z, gradient, hessian).times(1 / self.unit)
