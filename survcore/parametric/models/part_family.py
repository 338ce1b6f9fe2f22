"""One distribution as a part of a larger model."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from survcore.basics.arrays import Floats, Numbers, plain
from survcore.basics.choices import pick
from survcore.basics.wording import listed
from survcore.errors import NotEstimable
from survcore.parametric.general import Limits, columns
from survcore.parametric.general.censored_likelihood import AnalyticFamily
from survcore.parametric.general.log_terms import LogTerms, row_sums
from survcore.parametric.location_scale.distributions import DISTRIBUTIONS, Distribution
from survcore.parametric.location_scale.location_scale_model import LocationScaleModel

MAX_SHIFT = 5000.0
LOG_SLOPE_RANGE = -6.0, 9.0
_Z_RANGE = -700.0, 150.0  # beyond these, a Weibull's terms or their squares overflow
_STEP = 1e-4


@dataclass(frozen=True, eq=False)
class PartFamily(AnalyticFamily):
    """Lives whose standard variable is z = slope × (log age - centre) / spread - shift.

    The shift is θ[first], and the log slope is θ[first + 1], plus θ[relative_to] if that is given.
    """

    distribution: Distribution
    centre: float
    spread: float
    first: int = 0
    relative_to: int | None = None

    @property
    def links(self) -> Mapping[str, str]:
        return self.distribution.links

    @property
    def limits(self) -> Limits:
        """The range of the shift and the log slope. The exponential's slope is fixed."""
        low, high = LOG_SLOPE_RANGE if self.distribution.has_shape else (np.log(self.spread),) * 2
        return Limits(np.array([-MAX_SHIFT, low]), np.array([MAX_SHIFT, high]))

    def model(self, theta: Floats) -> LocationScaleModel:
        shift, log_slope = self._own(theta)
        sigma = self.spread * np.exp(-log_slope)
        return LocationScaleModel(self.distribution, plain(self.centre + shift * sigma), plain(sigma))

    def point(self, mu: Numbers, sigma: Numbers) -> Floats:
        """The shift and the log slope of lives with this location and scale of log age, along the last axis."""
        return np.stack(np.broadcast_arrays((mu - self.centre) / sigma, np.log(self.spread / sigma)), axis=-1)

    def logpdf(self, theta: Floats, log_age: Floats) -> LogTerms:
        return self._terms("logpdf", theta, log_age)

    def logsf(self, theta: Floats, log_age: Floats) -> LogTerms:
        return self._terms("logsf", theta, log_age)

    def logcdf(self, theta: Floats, log_age: Floats) -> LogTerms:
        return self._terms("logcdf", theta, log_age)

    def accurate_logsf(self, theta: Floats, log_age: Floats) -> LogTerms:
        return self.logsf(theta, log_age)

    def _own(self, theta: Floats) -> tuple[Floats, Floats]:
        values = columns(theta)
        return values[self.first], sum((values[place] for place in self._slope_places[1:]), values[self.first + 1])

    @property
    def _slope_places(self) -> list[int]:
        return [self.first + 1] if self.relative_to is None else [self.first + 1, self.relative_to]

    def _terms(self, kind: str, theta: Floats, log_age: Floats) -> LogTerms:
        shift, log_slope = self._own(theta)
        scaled_age = np.exp(log_slope) * ((log_age - self.centre) / self.spread)

        def at(change: float) -> tuple[Floats, Floats, Floats]:
            """The term and its derivatives in z, at a slightly changed log slope."""
            standard = self.distribution.standard(self.spread * np.exp(-log_slope - change))
            z = (scaled_age * np.exp(change) if change else scaled_age) - shift
            return getattr(standard, kind)(np.clip(z, *_Z_RANGE))

        value, first, second = at(0.0)
        by_slope, differences = first * scaled_age, None
        if not self.distribution.location_scale:  # the gamma's standard variable moves with its slope
            above, below = at(_STEP), at(-_STEP)
            by_slope = (above[0] - below[0]) / (2 * _STEP)
            differences = (above[1] - below[1]) / (2 * _STEP), (above[0] - 2 * value + below[0]) / _STEP**2

        def add_hessian(weights: Floats, total: Floats) -> None:
            if differences is None:
                mixed = second * scaled_age
                twice_by_slope = (mixed + first) * scaled_age
            else:
                mixed, twice_by_slope = differences
            total[:, self.first, self.first] += row_sums(weights, second)
            cross, bend = row_sums(weights, mixed), row_sums(weights, twice_by_slope)
            for place in self._slope_places:
                total[:, self.first, place] -= cross
                total[:, place, self.first] -= cross
                for other in self._slope_places:
                    total[:, place, other] += bend

        if kind == "logpdf":
            value, by_slope = value + (log_slope - np.log(self.spread)), by_slope + 1
        return LogTerms(value, {self.first: -first} | dict.fromkeys(self._slope_places, by_slope), add_hessian)


def positive_distribution(name: str) -> Distribution:
    """The distribution of that name, if it can be a part: it must not let units fail before age 0."""
    distribution = pick(DISTRIBUTIONS, name, "distribution")
    if not distribution.positive:
        usable = [each.label for each in DISTRIBUTIONS.values() if each.positive]
        raise NotEstimable(
            f"The {distribution.label} distribution lets units fail before age 0, so it cannot be part of this model.",
            f"Choose the {listed(usable, last='or')} distribution.",
            code="distribution-does-not-apply",
        )
    return distribution
