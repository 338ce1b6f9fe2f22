"""The log-likelihood of failures whose modes were recorded."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from survcore.basics.arrays import Floats, Ints
from survcore.basics.cache import get_or_compute
from survcore.life_data import LifeData, with_columns
from survcore.parametric.general import Derivatives, Limits, LogLikelihood
from survcore.parametric.general.censored_likelihood import CensoredLikelihood
from survcore.parametric.models.series_family import SeriesFamily

Members = Mapping[str, tuple[Hashable, ...]]
"""The recorded modes that each part of a fit stands for."""


def without_cutoffs(data: LifeData) -> LifeData:
    """The same units, as if a failure at any age would have been seen."""
    if not data.has_cutoff:
        return data
    upper = np.where(data.is_interval, np.minimum(data.upper, data.cutoff), data.upper)
    changed = {"upper": upper, "cutoff": np.broadcast_to(np.inf, len(data))}
    return get_or_compute(data, without_cutoffs, (), lambda: with_columns(data, **changed))


@dataclass(frozen=True, eq=False)
class ModeLikelihood(LogLikelihood):
    """The sum over the parts of the log-likelihood in `each`, where the other modes' failures are suspensions.

    Right truncation ties the modes together, since a unit is seen if it fails by any of them. It adds the terms by
    which it changes the log-likelihood of the whole.
    """

    data: LifeData
    family: SeriesFamily
    members: Members
    each: Mapping[str, LifeData]
    limits: Limits

    def for_data(self, data: LifeData) -> ModeLikelihood:
        each = {name: without_cutoffs(data).for_modes(modes) for name, modes in self.members.items()}
        return replace(self, data=data, each=each)

    def __call__(self, theta: Floats) -> Derivatives:
        total = Derivatives(np.zeros(len(theta)), np.zeros(theta.shape), np.zeros((*theta.shape, theta.shape[1])))
        for own, likelihood in self._separate:
            part = likelihood(theta[:, own])
            total.value[:] += part.value
            total.gradient[:, own], total.hessian[:, own, own] = part.gradient, part.hessian
        if self.data.has_cutoff:
            truncated, untruncated = self._wholes
            total += truncated(theta) + untruncated(theta).times(-1.0)
        return total

    @cached_property
    def _separate(self) -> list[tuple[slice, LogLikelihood]]:
        return [
            (
                slice(part.first, part.first + 2),
                CensoredLikelihood(self.each[name], replace(part, first=0), part.limits),
            )
            for name, part in self.family.parts.items()
        ]

    @cached_property
    def _wholes(self) -> list[LogLikelihood]:
        return [CensoredLikelihood(data, self.family, self.limits) for data in (self.data, without_cutoffs(self.data))]


@dataclass(frozen=True, eq=False)
class CommonShapeLikelihood(LogLikelihood):
    """The modes' likelihood when those whose shifts stand at `places` have one shape. The others stay as in `fitted`.

    θ holds those shifts, and then the common log slope.
    """

    modes: ModeLikelihood
    fitted: Floats
    places: Ints

    def __post_init__(self) -> None:
        kept, limits = np.append(self.places, self.places[0] + 1), self.modes.limits
        vars(self).update(data=self.modes.data, limits=Limits(limits.lower[kept], limits.upper[kept]))

    def for_data(self, data: LifeData) -> CommonShapeLikelihood:
        return replace(self, modes=self.modes.for_data(data))

    def __call__(self, theta: Floats) -> Derivatives:
        matrix = np.zeros((self.fitted.size, theta.shape[1]))
        matrix[self.places, np.arange(self.places.size)] = matrix[self.places + 1, -1] = 1
        return self.modes(theta @ matrix.T + self.fitted * ~matrix.any(axis=1)).through(matrix)
