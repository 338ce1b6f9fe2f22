"""Distributions of life that are made of others, at given parameters."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import reduce

import numpy as np
from numpy.typing import ArrayLike

from survcore.basics.arrays import Floats, Numbers, as_floats, as_probabilities, elementwise, plain
from survcore.parametric.location_scale.location_scale_model import LocationScaleModel
from survcore.parametric.protocols import LifeModel

_LOG_AGE_RANGE = -700.0, 700.0
_MAX_STEPS = 100
# The cumulative hazards between which the integral of reliability is taken by Gauss's rule, for each part.
_PANEL_ENDS = np.array([1e-12, 1e-6, 1e-3, 0.03, 0.2, 0.7, 1.8, 4, 8, 15, 26, 40])
_GAUSS_NODES, _GAUSS_WEIGHTS = np.polynomial.legendre.leggauss(8)


class CompositeLives(LifeModel):
    """Lives on positive ages whose B-lives have no formula, and are sought between two ages that enclose them."""

    @abstractmethod
    def _enclosing_ages(self, p: Floats) -> tuple[Floats, Floats]:
        """An age by which at most the fraction p has failed, and one by which at least that fraction has."""

    @elementwise
    @np.errstate(all="ignore")
    def quantile(self, p: ArrayLike) -> Numbers:
        """The B-life, by Newton's method on the logarithms of age and cumulative hazard, guarded by bisection."""
        fractions = as_probabilities(p)
        earliest, latest = self._enclosing_ages(fractions)
        low, high = (np.clip(np.log(age), *_LOG_AGE_RANGE) for age in (earliest, latest))
        wanted, log_age, last_step = np.log(-np.log1p(-fractions)), (low + high) / 2, high - low
        for _ in range(_MAX_STEPS):
            age = np.exp(log_age)
            hazard = self.cumulative_hazard(age)
            excess = np.log(hazard) - wanted
            low, high = np.where(excess < 0, log_age, low), np.where(excess < 0, high, log_age)
            step = -excess * hazard / (age * self.hazard(age))
            is_sound = (log_age + step >= low) & (log_age + step <= high) & (np.abs(step) <= last_step / 2)
            step = np.where(is_sound | (np.abs(step) < 1e-12), step, (low + high) / 2 - log_age)
            log_age, last_step = log_age + step, np.abs(step)
            if not np.any(last_step > 1e-12):
                break
        ages = np.where(log_age > _LOG_AGE_RANGE[1] - 1, np.inf, np.exp(log_age))
        return plain(np.where(earliest >= latest, earliest, ages))


@dataclass(frozen=True, eq=False, repr=False)
class SeriesLives(CompositeLives):
    """Units that fail by whichever of several independent modes comes first: R = R₁ R₂ …

    `shares` holds the fraction of a part's failure rate that counts, where that is not all of it.
    """

    parts: Mapping[str, LocationScaleModel]
    shares: Mapping[str, float] = field(default_factory=dict)

    @property
    def components(self) -> Mapping[str, LifeModel]:
        return {
            name: SeriesLives({name: lives}, self.shares) if name in self.shares else lives
            for name, lives in self.parts.items()
        }

    @property
    def params(self) -> dict[str, Numbers]:
        return _params_by_part(self.parts)

    @elementwise
    def cumulative_hazard(self, t: ArrayLike) -> Numbers:
        return plain(sum(self._share(name) * lives.cumulative_hazard(t) for name, lives in self.parts.items()))

    @elementwise
    def hazard(self, t: ArrayLike) -> Numbers:
        return plain(sum(self._share(name) * lives.hazard(t) for name, lives in self.parts.items()))

    @property
    @np.errstate(all="ignore")
    def mean(self) -> Numbers:
        log_ages, weights = self.quadrature()
        ages = np.exp(log_ages)
        mean = (weights * ages * self.survival(ages)).sum(axis=-1, keepdims=True)
        return plain(mean[0] if mean.ndim == 1 else mean)

    def quadrature(self) -> tuple[Floats, Floats]:
        """Log ages and weights along the last axis, such that the mean is the weighted sum of age × reliability.

        The first node stands for all earlier ages. The last stands for the tail, which falls as a power of age.
        """
        ends = np.array(
            np.broadcast_arrays(*(self._log_age(name, _PANEL_ENDS) for name in self.parts)), dtype=float
        ).clip(*_LOG_AGE_RANGE)
        first, last = ends[..., :1].min(axis=0), ends[..., -1:].min(axis=0)
        # Well before the median, reliability is near 1, and it is the age itself that varies.
        approach = ends[..., 5:6].min(axis=0) - np.array([3.0, 7, 14, 25])
        ends = np.sort(np.concatenate([*ends, approach], axis=-1).clip(np.maximum(first, approach[..., -1:]), last))
        middle, half = (ends[..., 1:] + ends[..., :-1])[..., None] / 2, np.diff(ends)[..., None] / 2
        shape = *ends.shape[:-1], -1
        nodes, weights = (middle + half * _GAUSS_NODES).reshape(shape), (half * _GAUSS_WEIGHTS).reshape(shape)
        power = np.exp(last) * self.hazard(np.exp(last))
        tail = np.where((power > 1) & (last < _LOG_AGE_RANGE[1]), 1 / (power - 1), np.inf)
        return (
            np.concatenate([ends[..., :1], nodes, last], axis=-1),
            np.concatenate([np.ones(last.shape), weights, tail], axis=-1),
        )

    def _share(self, name: str) -> float:
        return self.shares.get(name, 1.0)

    def _log_age(self, name: str, hazard: Floats) -> Floats:
        """Where one part alone has gathered this hazard."""
        lives = self.parts[name]
        return lives.mu + lives.sigma * lives.standard.inverse_cumulative_hazard(hazard / self._share(name))

    def _enclosing_ages(self, p: Floats) -> tuple[Floats, Floats]:
        earliest, latest = (
            np.exp(np.min(np.broadcast_arrays(*(self._log_age(name, hazard) for name in self.parts)), axis=0))
            for hazard in (-np.log1p(-p) / len(self.parts), -np.log1p(-p))
        )
        return earliest, latest


@dataclass(frozen=True, eq=False, repr=False)
class MixtureLives(LifeModel):
    """Units drawn at random from several populations, in the given shares: R = w₁ R₁ + w₂ R₂ + …"""

    parts: Mapping[str, LifeModel]
    shares: Sequence[Numbers]

    @property
    def components(self) -> Mapping[str, LifeModel]:
        return self.parts

    @property
    def mean(self) -> Numbers:
        return plain(sum(share * part.mean for share, part in self._weighted_parts))

    @elementwise
    @np.errstate(all="ignore")
    def cumulative_hazard(self, t: ArrayLike) -> Numbers:
        hazards = [(share, part.cumulative_hazard(t)) for share, part in self._weighted_parts]
        failed = -sum(share * np.expm1(-hazard) for share, hazard in hazards)
        log_survival = reduce(np.logaddexp, (np.log(share) - hazard for share, hazard in hazards))
        return plain(np.where(failed < 0.5, -np.log1p(-failed), -log_survival))

    @elementwise
    @np.errstate(all="ignore")
    def hazard(self, t: ArrayLike) -> Numbers:
        """Each part's rate, weighted by its share of the survivors. Where none survive, the lowest rate."""
        whole, rate, lowest = self.cumulative_hazard(t), np.zeros(()), np.full((), np.inf)
        for share, part in self._weighted_parts:
            of_survivors, own = share * np.exp(whole - part.cumulative_hazard(t)), part.hazard(t)
            rate, lowest = rate + np.where(of_survivors == 0, 0, of_survivors * own), np.minimum(lowest, own)
        return plain(np.where(whole == np.inf, lowest, rate))

    @property
    def _weighted_parts(self) -> list[tuple[Numbers, LifeModel]]:
        return list(zip(self.shares, self.parts.values(), strict=True))


class TwoBatchLives(MixtureLives, CompositeLives):
    """A mixture of two distributions on positive ages, named "1" and "2"."""

    @property
    def params(self) -> dict[str, Numbers]:
        return {"weight": plain(self.shares[0])} | _params_by_part(self.parts)

    def _enclosing_ages(self, p: Floats) -> tuple[Floats, Floats]:
        first, second = (part.quantile(p) for part in self.parts.values())
        return np.minimum(first, second), np.maximum(first, second)


@dataclass(frozen=True, eq=False, repr=False)
class DefectiveLives(LifeModel):
    """Only the share `fraction` can fail, and those units have the lives `defective`: R = 1 - p + p R₁."""

    fraction: Numbers
    defective: LocationScaleModel

    @property
    def components(self) -> Mapping[str, LifeModel]:
        return {"defective": self.defective}

    @property
    def params(self) -> dict[str, Numbers]:
        return {"fraction": plain(self.fraction)} | self.defective.params

    @property
    def mean(self) -> Numbers:
        return plain(np.where(self.fraction < 1, np.inf, self.defective.mean))

    @elementwise
    @np.errstate(all="ignore")
    def cumulative_hazard(self, t: ArrayLike) -> Numbers:
        hazard = self.defective.cumulative_hazard(t)
        failed = -self.fraction * np.expm1(-hazard)
        late = -np.logaddexp(np.log1p(-self.fraction), np.log(self.fraction) - hazard)
        return plain(np.where(failed < 0.5, -np.log1p(-failed), late))

    @elementwise
    @np.errstate(all="ignore")
    def hazard(self, t: ArrayLike) -> Numbers:
        ages = as_floats(t, "An age")
        share = self.fraction * np.exp(self.cumulative_hazard(ages) - self.defective.cumulative_hazard(ages))
        share = np.where(self.fraction < 1, share, 1)
        return plain(np.where(share == 0, 0, share * self.defective.hazard(ages)))

    @elementwise
    @np.errstate(all="ignore")
    def quantile(self, p: ArrayLike) -> Numbers:
        fractions = as_probabilities(p)
        return self.defective.quantile(np.where(fractions == 0, 0, np.minimum(fractions / self.fraction, 1)))


def _params_by_part(parts: Mapping[str, LifeModel]) -> dict[str, Numbers]:
    return {f"{name}_{key}": value for key, part in parts.items() for name, value in part.params.items()}
