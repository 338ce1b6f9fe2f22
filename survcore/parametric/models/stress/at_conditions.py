"""An accelerated life model at one set of conditions, as an ordinary fit. `Fit` documents its methods."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from survcore.basics.arrays import Floats, Interval, as_probabilities, elementwise_interval, shaped_like
from survcore.cautions import Caution
from survcore.parametric.general import GeneralFit
from survcore.parametric.location_scale.model import LocationScaleModel
from survcore.parametric.models.stress.lives import LivesAt, Percentiles
from survcore.parametric.paper import Paper


@dataclass(frozen=True, eq=False, repr=False)
class FitAtConditions(GeneralFit):
    """Its `data` are the test's units, with each age carried to these conditions by the fitted laws."""

    _family: LivesAt
    _cautions: tuple[Caution, ...]

    @property
    def model_name(self) -> str:
        return "stress"

    @property
    def distribution(self) -> str:
        return self._family.distribution.name

    @property
    def label(self) -> str:
        return f"{self._family.distribution.label} with a life-stress law"

    @property
    def paper(self) -> Paper:
        assert isinstance(self.model, LocationScaleModel)
        return self.model.paper

    @property
    def parameter_labels(self) -> dict[str, str]:
        return {name: parameter.label for name, parameter in self._family.distribution.params.items()}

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
