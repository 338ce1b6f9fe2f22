"""Independent modes in series, of which the first to occur fails the unit: R = R₁ R₂ …"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import reduce
from operator import add

import numpy as np

from survcore.basics.arrays import Floats
from survcore.parametric.general import Derivatives
from survcore.parametric.general.censored_likelihood import AnalyticFamily
from survcore.parametric.general.log_terms import LogTerms, add_outer_products, log_one_minus, log_sum
from survcore.parametric.models.composite_lives import SeriesLives
from survcore.parametric.models.part_family import PartFamily


@dataclass(frozen=True, eq=False)
class SeriesFamily(AnalyticFamily):
    """`shares` is as for `SeriesLives`. A family that has some gives figures and bounds, and is never fitted."""

    parts: Mapping[str, PartFamily]
    shares: Mapping[str, float] = field(default_factory=dict)

    @property
    def links(self) -> Mapping[str, str]:
        return {f"{name}_{key}": link for key, part in self.parts.items() for name, link in part.links.items()}

    def model(self, theta: Floats) -> SeriesLives:
        return SeriesLives({name: part.model(theta) for name, part in self.parts.items()}, self.shares)

    def logsf(self, theta: Floats, log_age: Floats) -> LogTerms:
        terms = {name: part.logsf(theta, log_age) for name, part in self.parts.items()}
        return reduce(
            add, (each.times(self.shares[name]) if name in self.shares else each for name, each in terms.items())
        )

    def accurate_logsf(self, theta: Floats, log_age: Floats) -> LogTerms:
        return self.logsf(theta, log_age)

    def logcdf(self, theta: Floats, log_age: Floats) -> LogTerms:
        return log_one_minus(self.logsf(theta, log_age))

    def logpdf(self, theta: Floats, log_age: Floats) -> LogTerms:
        """Each mode is added in turn, by f = f₁ R₂ + R₁ f₂."""
        first, *others = self.parts.values()
        density, running = first.logpdf(theta, log_age), first.logsf(theta, log_age)
        for part in others:
            surviving = part.logsf(theta, log_age)
            density = log_sum(density + surviving, running + part.logpdf(theta, log_age))
            running += surviving
        return density

    def log_mean(self, theta: Floats) -> Derivatives:
        """The mean is the integral of reliability, which is differentiated under the integral sign."""
        log_ages, weights = self.model(theta).quadrature()
        terms = self.logsf(theta, log_ages)
        areas = weights * np.exp(log_ages + terms.value)
        sums = terms.total(areas, theta.shape[1])
        add_outer_products(terms.gradient, areas, sums.hessian)
        return Derivatives(areas.sum(axis=1), sums.gradient, sums.hessian).log()
