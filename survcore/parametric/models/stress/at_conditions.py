"""An accelerated life model at one set of conditions: its lives as a function of θ, and as an ordinary fit."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from survcore.basics.arrays import Floats, Interval, Ints, as_probabilities, elementwise_interval, shaped_like
from survcore.cautions import Caution
from survcore.parametric.general import Derivatives, Family, GeneralFit
from survcore.parametric.general.parameter_functions import ParameterFunction
from survcore.parametric.location_scale.distributions import Distribution
from survcore.parametric.location_scale.location_scale_model import LocationScaleModel
from survcore.parametric.models.stress.regression_likelihood import Scaling
from survcore.parametric.paper import Paper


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
        return self.distribution.links


@dataclass(frozen=True, eq=False)
class Percentiles(ParameterFunction):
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


@dataclass(frozen=True, eq=False, repr=False)
class FitAtConditions(GeneralFit):
    """The result of `StressFit.at`. Its `data` are the test's units, with each age carried to these conditions."""

    _family: LivesAt
    _cautions: tuple[Caution, ...]

    model_name = "stress"

    @property
    def label(self) -> str:
        return f"{self._family.distribution.label} with a life-stress law"

    @property
    def paper(self) -> Paper:
        assert isinstance(self.model, LocationScaleModel)
        return self.model.paper

    @property
    def parameter_labels(self) -> dict[str, str]:
        return self._family.distribution.parameter_labels

    @property
    def cautions(self) -> tuple[Caution, ...]:
        return self._cautions

    @elementwise_interval
    @np.errstate(all="ignore")
    def quantile_interval(
        self, p: ArrayLike, level: float = 0.95, method: str | None = None, sides: str = "two"
    ) -> Interval:
        lower, upper = self._bounds_at(
            self._family.standard.quantile(as_probabilities(p).ravel()), level, method, sides
        )
        return shaped_like(p, lower), shaped_like(p, upper)

    def mean_interval(self, level: float = 0.95, method: str | None = None, sides: str = "two") -> tuple[float, float]:
        if self._family.distribution.positive:
            return super().mean_interval(level, method, sides)
        lower, upper = self._bounds_at(np.array([self._family.standard.mean]), level, method, sides)[:, 0]
        return float(lower), float(upper)

    def _bounds_at(self, z: Floats, level: float, method: str | None, sides: str) -> Floats:
        """A row of lower and a row of upper bounds, on the ages at which the standard variable has these values."""
        limits, is_finite = np.array([z, z]), np.isfinite(z)
        percentiles = Percentiles(self._family, z[is_finite])
        if is_finite.any():
            limits[:, is_finite] = self._inference.limits(percentiles, level, method, sides)
        return percentiles.ages(limits)
