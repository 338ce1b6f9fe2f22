"""The distribution that simulated lives come from."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from survcore.basics.arrays import Numbers, elementwise, rounded
from survcore.basics.wording import percent
from survcore.errors import NotEstimable
from survcore.life_data import LifeData
from survcore.parametric import DISTRIBUTIONS, LocationScaleModel, fit_single, model

MAX_NEGATIVE = 1e-3
"""The share of lives below 0 that a whole-line distribution may have. They are left out of the truth."""

_EXTREMES = np.array([1e-12, 40.0])  # cumulative hazards between which every life that is ever drawn lies


@dataclass(frozen=True)
class Truth:
    """`values` are the distribution's parameters, in their usual order. Lives are those that pass the age `given`."""

    distribution: str
    values: tuple[float, ...]
    given: float = 0.0

    @classmethod
    def near(cls, distribution: str, params: Mapping[str, Numbers]) -> Truth:
        """With the parameters cut to the digits that matter, for a person to read and change."""
        lives = model(distribution, params)
        spread = lives.sigma if lives.distribution.positive else lives.sigma / (abs(float(lives.mu)) or 1)
        digits = 4 + int(np.clip(-np.log10(10 * spread), 0, 8))
        return cls(distribution, tuple(rounded(float(value), digits) for value in params.values()))

    @property
    def params(self) -> dict[str, float]:
        return dict(zip(DISTRIBUTIONS[self.distribution].params, self.values, strict=True))

    @cached_property
    def model(self) -> LocationScaleModel:
        return model(self.distribution, self.params)

    @elementwise
    def hazard(self, age: ArrayLike) -> Numbers:
        """The cumulative hazard since the age `given`."""
        return np.maximum(self.model.cumulative_hazard(age) - self._passed, 0)

    @elementwise
    @np.errstate(all="ignore")
    def age(self, hazard: ArrayLike) -> Numbers:
        """The age at which the cumulative hazard reaches this value."""
        return np.maximum(
            self.model.age(self.model.standard.inverse_cumulative_hazard(np.add(hazard, self._passed))), 0
        )

    @elementwise
    def survival(self, age: ArrayLike) -> Numbers:
        return np.exp(-self.hazard(age))

    def life(self, fraction: float) -> float:
        """The age by which this fraction has failed."""
        return float(self.age(-np.log1p(-fraction)))

    def check(self) -> None:
        """Refuse parameters whose lives are no ages."""
        if (negative := self.model.probability(0.0)) > MAX_NEGATIVE:
            raise NotEstimable(
                f"This distribution gives {percent(negative)} of the units a life below 0. Raise its location, lower "
                "its spread, or choose one on positive ages, such as the Weibull."
            )
        shortest, longest = self.age(_EXTREMES)
        if not 1e-100 < shortest <= longest < 1e100:
            raise NotEstimable(
                "These parameters give lives too long or too short to compute with. Choose less extreme ones."
            )
        if self.life(0.75) < self.life(0.25) * (1 + 1e-6):
            raise NotEstimable("These parameters give every unit the same life, to six digits. Widen the spread.")

    def recast(self, distribution: str) -> Truth:
        """The closest truth of another family. One on the whole line is narrowed until its lives are positive."""
        self.check()
        lives = fit_single(LifeData.from_times(self.age(-np.log(np.linspace(0.01, 0.99, 50)))), distribution).model
        if not lives.distribution.positive:
            widest = -lives.mu / float(lives.standard.quantile(np.asarray(MAX_NEGATIVE / 10)))
            lives = LocationScaleModel(lives.distribution, lives.mu, np.minimum(lives.sigma, widest))
        return Truth.near(distribution, lives.params)

    @cached_property
    def _passed(self) -> float:
        return float(self.model.cumulative_hazard(self.given))
