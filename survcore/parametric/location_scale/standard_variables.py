"""The standard variables behind the distributions. Each is log-concave, so the likelihood is concave in location.

Each term is a logarithm with its first two derivatives in z, written so that it keeps its digits in both tails.
Callers silence overflow: far out, an infinite term is the right answer.
"""

from __future__ import annotations

from abc import ABC, abstractmethod

import numpy as np
from scipy.special import erfcx, expit, gammaln, log_ndtr, logit, ndtri, ndtri_exp

from survcore.basics.arrays import Floats, Numbers

Term = tuple[Floats, Floats, Floats]


class Standard(ABC):
    """A distribution with no location or scale. A new one must give every abstract method here."""

    mean: Numbers = 0.0
    variance: Numbers = 1.0

    @abstractmethod
    def logpdf(self, z: Floats) -> Term:
        """The log density, with its first two derivatives."""

    @abstractmethod
    def logsf(self, z: Floats) -> Term:
        """The log of survival, with its first two derivatives."""

    @abstractmethod
    def logcdf(self, z: Floats) -> Term:
        """The log of the fraction failed, with its first two derivatives."""

    @abstractmethod
    def quantile(self, p: Floats) -> Floats:
        """The z by which the fraction p has failed."""

    @abstractmethod
    def inverse_cumulative_hazard(self, hazard: Floats) -> Floats:
        """The z at which the cumulative hazard reaches this value."""

    @abstractmethod
    def log_moment(self, power: Numbers) -> Numbers:
        """The logarithm of the mean of exp(power × z), which is infinite where that does not exist."""

    @abstractmethod
    def tail_power(self) -> Numbers:
        """The limit of the log density's slope as z falls, which settles the density at age 0."""


class SymmetricStandard(Standard):
    """A standard variable that is symmetric about 0."""

    def logcdf(self, z: Floats) -> Term:
        return _mirrored(self.logsf(-z))


class SmallestExtreme(Standard):
    mean, variance = -np.euler_gamma, np.pi**2 / 6

    def logpdf(self, z: Floats) -> Term:
        fall = -np.exp(z)
        return z + fall, 1 + fall, fall

    def logsf(self, z: Floats) -> Term:
        fall = -np.exp(z)
        return fall, fall, fall

    def logcdf(self, z: Floats) -> Term:
        hazard = np.exp(np.clip(z, -40, 6.6))
        slope = hazard / np.expm1(hazard)
        return np.where(z < -40, z, log_complement(hazard)), slope, slope * (1 - hazard - slope)

    def quantile(self, p: Floats) -> Floats:
        return np.log(-np.log1p(-p))

    def inverse_cumulative_hazard(self, hazard: Floats) -> Floats:
        return np.log(hazard)

    def log_moment(self, power: Numbers) -> Numbers:
        return gammaln(1 + power)

    def tail_power(self) -> Numbers:
        return 1.0


class LargestExtreme(Standard):
    mean, variance = np.euler_gamma, np.pi**2 / 6

    def logpdf(self, z: Floats) -> Term:
        return _mirrored(SMALLEST_EXTREME.logpdf(-z))

    def logsf(self, z: Floats) -> Term:
        return _mirrored(SMALLEST_EXTREME.logcdf(-z))

    def logcdf(self, z: Floats) -> Term:
        return _mirrored(SMALLEST_EXTREME.logsf(-z))

    def quantile(self, p: Floats) -> Floats:
        return -np.log(-np.log(p))

    def inverse_cumulative_hazard(self, hazard: Floats) -> Floats:
        return np.where(hazard > 40, hazard, -np.log(-log_complement(hazard)))

    def log_moment(self, power: Numbers) -> Numbers:
        return np.where(power < 1, gammaln(1 - np.minimum(power, 1)), np.inf)

    def tail_power(self) -> Numbers:
        return np.inf


class Normal(SymmetricStandard):
    def logpdf(self, z: Floats) -> Term:
        return -0.5 * (z * z + np.log(2 * np.pi)), -z, np.full_like(z, -1)

    def logsf(self, z: Floats) -> Term:
        rate = np.sqrt(2 / np.pi) / erfcx(z / np.sqrt(2))
        return log_ndtr(-z), -rate, np.where(z > 1e4, -1, rate * (z - rate))

    def quantile(self, p: Floats) -> Floats:
        return ndtri(p)

    def inverse_cumulative_hazard(self, hazard: Floats) -> Floats:
        return -ndtri_exp(-hazard)

    def log_moment(self, power: Numbers) -> Numbers:
        return power**2 / 2

    def tail_power(self) -> Numbers:
        return np.inf


class Logistic(SymmetricStandard):
    variance = np.pi**2 / 3

    def logpdf(self, z: Floats) -> Term:
        value, slope, bend = self.logsf(z)
        return z + 2 * value, 1 + 2 * slope, 2 * bend

    def logsf(self, z: Floats) -> Term:
        small = np.exp(-np.abs(z))
        return -np.maximum(z, 0) - np.log1p(small), -expit(z), -small / (1 + small) ** 2

    def quantile(self, p: Floats) -> Floats:
        return logit(p)

    def inverse_cumulative_hazard(self, hazard: Floats) -> Floats:
        return hazard + log_complement(hazard)

    def log_moment(self, power: Numbers) -> Numbers:
        return np.where(power < 1, -np.log(np.sinc(np.minimum(power, 1))), np.inf)

    def tail_power(self) -> Numbers:
        return 1.0


def log_complement(hazard: Floats) -> Floats:
    """log(1 - exp(-hazard)), by Mächler's two branches."""
    return np.where(hazard < 0.7, np.log(-np.expm1(-hazard)), np.log1p(-np.exp(-hazard)))


def _mirrored(term: Term) -> Term:
    return term[0], -term[1], term[2]


SMALLEST_EXTREME, LARGEST_EXTREME, NORMAL, LOGISTIC = SmallestExtreme(), LargestExtreme(), Normal(), Logistic()
