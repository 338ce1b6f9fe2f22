"""A distribution at given parameters."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from survcore.basics.arrays import (
    Floats,
    Ints,
    Numbers,
    as_floats,
    as_probabilities,
    elementwise,
    plain,
)
from survcore.basics.choices import pick
from survcore.basics.wording import listed
from survcore.errors import DataError
from survcore.parametric.location_scale.distributions import DISTRIBUTIONS, Distribution
from survcore.parametric.location_scale.standard_variables import Standard
from survcore.parametric.paper import Paper
from survcore.parametric.protocols import LifeModel


@dataclass(frozen=True, eq=False, repr=False)
class LocationScaleModel(LifeModel):
    """Lives for which (x - mu) / sigma is the distribution's standard variable; x is the age or log(age - offset).

    The parameters may be arrays, for many models at once. They broadcast against the ages asked about.
    """

    distribution: Distribution
    mu: Numbers
    sigma: Numbers
    offset: Numbers | None = None

    @property
    @np.errstate(all="ignore")
    def params(self) -> dict[str, Numbers]:
        values = {}
        for name, parameter in self.distribution.params.items():
            value = parameter.on_mu * self.mu + parameter.on_log_sigma * np.log(self.sigma)
            values[name] = plain(np.exp(value) if parameter.positive else value)
        return values if self.offset is None else values | {"offset": plain(self.offset)}

    @property
    def paper(self) -> Paper:
        """The paper on which this model is a straight line."""
        return Paper(self.distribution, float(self.sigma))

    @property
    def standard(self) -> Standard:
        return self.distribution.standard(self.sigma)

    @property
    def start(self) -> Numbers:
        """The offset, or 0 without one."""
        return 0.0 if self.offset is None else self.offset

    @np.errstate(all="ignore")
    def z(self, t: ArrayLike) -> Floats:
        """The standard variable at age t."""
        return np.asarray((self.distribution.axis(as_floats(t, "An age") - self.start) - self.mu) / self.sigma)

    @elementwise
    @np.errstate(all="ignore")
    def age(self, z: ArrayLike) -> Numbers:
        """The age at which the standard variable is z."""
        x = self.mu + self.sigma * np.asarray(z)
        return plain(self.start + np.exp(x) if self.distribution.positive else x)

    @elementwise
    @np.errstate(all="ignore")
    def cumulative_hazard(self, t: ArrayLike) -> Numbers:
        """Minus the logarithm of survival."""
        z = self.z(t)
        return plain(np.where(z == np.inf, np.inf, 0.0 - self.standard.logsf(z)[0]))

    @elementwise
    @np.errstate(all="ignore")
    def hazard(self, t: ArrayLike) -> Numbers:
        """The failure rate at age t."""
        rate = -self.standard.logsf(self.z(t))[1] / self.sigma
        if not self.distribution.positive:
            return plain(rate)
        since = as_floats(t, "An age") - self.start
        power = self.standard.tail_power() / self.sigma  # near its start the fraction failed grows as this power
        at_start = np.where(np.abs(power - 1) < 1e-12, np.exp(-self.mu), np.where(power > 1, 0, np.inf))
        return plain(np.where(since < 0, 0, np.where(since == 0, at_start, rate / since)))

    @elementwise
    @np.errstate(all="ignore")
    def quantile(self, p: ArrayLike) -> Numbers:
        """The age by which the fraction p has failed."""
        return self.age(self.standard.quantile(as_probabilities(p)))

    @property
    @np.errstate(all="ignore")
    def mean(self) -> Numbers:
        """The mean life. It is infinite for a loglogistic whose shape is 1 or less."""
        if self.distribution.positive:
            return plain(self.start + np.exp(self.mu + self.standard.log_moment(self.sigma)))
        return plain(self.mu + self.sigma * self.standard.mean)

    @np.errstate(all="ignore")
    def sample(self, size: int | tuple[int, ...], rng: np.random.Generator, given: ArrayLike = -np.inf) -> Floats:
        """Random lives, of units that have survived to the age `given`. A whole-line model can give negative ones."""
        hazard = self.cumulative_hazard(given) + rng.standard_exponential(size)
        return self.age(self.standard.inverse_cumulative_hazard(hazard))

    def take(self, index: int | Ints) -> LocationScaleModel:
        """Some of many models."""
        offset = None if self.offset is None else np.take(self.offset, index)
        return LocationScaleModel(self.distribution, np.take(self.mu, index), np.take(self.sigma, index), offset)


def model(distribution: str, params: Mapping[str, ArrayLike]) -> LocationScaleModel:
    """The distribution at parameters named as in a fit's `.params`, with or without an `offset`."""
    entry = pick(DISTRIBUTIONS, distribution, "distribution")
    if set(params) - ({"offset"} if entry.positive else set()) != set(entry.params):
        raise DataError(f"The {entry.label} distribution takes {listed(entry.params)}, not {listed(params) or 'none'}.")
    values = {name: as_floats(value, f"The {name}") for name, value in params.items()}
    for name, value in values.items():
        rule, is_valid = "finite", np.isfinite(value)
        if name == "offset":
            rule, is_valid = "0 or more", is_valid & (value >= 0)
        elif entry.params[name].positive:
            rule, is_valid = "above 0", is_valid & (value > 0)
        if not is_valid.all():
            raise DataError(f"The {name} must be {rule}, not {value}.")
    linear = [np.log(values[name]) if parameter.positive else values[name] for name, parameter in entry.params.items()]
    weights = [[parameter.on_mu, parameter.on_log_sigma] for parameter in entry.params.values()]
    if not entry.has_shape:
        linear, weights = [*linear, np.zeros(())], [*weights, [0, 1]]
    mu, log_sigma = (row[0] * linear[0] + row[1] * linear[1] for row in np.linalg.inv(weights))
    return LocationScaleModel(entry, plain(mu), plain(np.exp(log_sigma)), values.get("offset"))
