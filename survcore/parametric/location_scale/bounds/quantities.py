"""What bounds are put on. Each quantity is measured on a scale without ends, which rises with it."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Hashable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from survcore.basics.arrays import Floats, Numbers
from survcore.parametric.location_scale.distributions import Distribution
from survcore.parametric.location_scale.location_scale_model import LocationScaleModel
from survcore.parametric.protocols import hazard_between


@dataclass(frozen=True, eq=False)
class Quantity(ABC):
    """Some figures of one kind. `asked` is a column with one row a figure, so that it broadcasts against models."""

    distribution: Distribution
    asked: Floats

    can_diverge = True  # whether it is without limit where the parameters are; a probability has a limit there

    @abstractmethod
    def measure(self, model: LocationScaleModel) -> Floats:
        """The figures on their working scale: one row a figure, one column a model."""

    def row(self, row: int) -> Quantity:
        """One of the figures."""
        columns: dict[str, Any] = {name: value[[row]] for name, value in vars(self).items() if np.ndim(value)}
        return replace(self, **columns)

    @property
    def key(self) -> Hashable:
        """What tells one figure from any other, for a cache."""
        return type(self), *(np.ravel(value)[0] for value in vars(self).values())

    @property
    def logged(self) -> bool:
        return self.distribution.positive

    def plain(self, measured: Numbers) -> Numbers:
        """From the working scale."""
        return np.exp(measured) if self.logged else measured

    def working(self, plain: Numbers) -> Numbers:
        """To the working scale."""
        return np.log(np.maximum(plain, 0)) if self.logged else plain


class Quantile(Quantity):
    """The ages by which the fractions `asked` have failed."""

    def measure(self, model: LocationScaleModel) -> Floats:
        return _since_new(model, model.mu + model.sigma * model.standard.quantile(self.asked))


class Mean(Quantity):
    def measure(self, model: LocationScaleModel) -> Floats:
        beyond = model.standard.log_moment(model.sigma) if self.logged else model.sigma * model.standard.mean
        return _since_new(model, model.mu + beyond + self.asked)


@dataclass(frozen=True, eq=False)
class ParameterValue(Quantity):
    """The parameter that has this name."""

    name: str

    @property
    def logged(self) -> bool:
        return self.name == "offset" or self.distribution.params[self.name].positive

    def measure(self, model: LocationScaleModel) -> Floats:
        if self.name == "offset":
            return np.log(model.start + 0 * model.mu + self.asked)
        parameter = self.distribution.params[self.name]
        return parameter.on_mu * model.mu + parameter.on_log_sigma * np.log(model.sigma) + self.asked


class Reliability(Quantity):
    """The fractions that survive the ages `asked`. The scale is the standard variable, as in Meeker and Escobar."""

    can_diverge = False

    def measure(self, model: LocationScaleModel) -> Floats:
        if self.distribution.location_scale:
            return -model.z(self.asked)
        return -np.log(model.cumulative_hazard(self.asked))

    def plain(self, measured: Numbers) -> Numbers:
        if self.distribution.location_scale:
            return np.exp(self.distribution.standard(1.0).logsf(np.asarray(-measured))[0])
        return np.exp(-np.exp(-measured))

    def working(self, plain: Numbers) -> Numbers:
        if self.distribution.location_scale:
            return -self.distribution.standard(1.0).inverse_cumulative_hazard(-np.log(plain))
        return -np.log(-np.log(plain))


@dataclass(frozen=True, eq=False)
class ConditionalReliability(Quantity):
    """The fractions that survive the ages `asked`, of those that survived the ages `given`."""

    given: Floats

    can_diverge = False

    def measure(self, model: LocationScaleModel) -> Floats:
        return -np.log(hazard_between(model, self.given, self.asked))

    def plain(self, measured: Numbers) -> Numbers:
        return np.exp(-np.exp(-measured))

    def working(self, plain: Numbers) -> Numbers:
        return -np.log(-np.log(plain))


def _since_new(model: LocationScaleModel, x: Floats) -> Floats:
    return x if model.offset is None else np.logaddexp(np.log(model.offset), x)
