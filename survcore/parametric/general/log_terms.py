"""Logarithms of probabilities and densities that carry their own derivatives.

A model of several parts writes its likelihood with `+`, `log_sum` and `log_difference`, and the chain rule is applied
here. The Hessian of each term is never formed: only its weighted sum over the ages is.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from survcore.basics.arrays import Flags, Floats
from survcore.parametric.general.derivatives import Derivatives
from survcore.parametric.location_scale.standard_variables import log_complement

Gradient = dict[int, Floats]


@dataclass(frozen=True, eq=False)
class LogTerms:
    """One row a point θ, and one column an age.

    `gradient` holds the derivative for each parameter that matters, by its place in θ. `add_hessian(weights, total)`
    adds the weighted sum of the terms' Hessians to `total`.
    """

    value: Floats
    gradient: Gradient
    add_hessian: Callable[[Floats, Floats], None]

    def __add__(self, other: LogTerms) -> LogTerms:
        """The logarithm of the product."""

        def add_hessian(weights: Floats, total: Floats) -> None:
            self.add_hessian(weights, total)
            other.add_hessian(weights, total)

        gradient = self.gradient | other.gradient
        for place in self.gradient.keys() & other.gradient.keys():
            gradient[place] = self.gradient[place] + other.gradient[place]
        return LogTerms(self.value + other.value, gradient, add_hessian)

    def times(self, factor: float) -> LogTerms:
        """The logarithm of a power."""
        gradient = {place: factor * slope for place, slope in self.gradient.items()}
        return LogTerms(factor * self.value, gradient, lambda weights, total: self.add_hessian(factor * weights, total))

    def total(self, weights: Floats, size: int) -> Derivatives:
        """The weighted sum over the ages, as a function of `size` parameters."""
        weights = np.broadcast_to(weights, self.value.shape)
        gradient, hessian = np.zeros((len(weights), size)), np.zeros((len(weights), size, size))
        for place, slope in self.gradient.items():
            gradient[:, place] = row_sums(weights, slope)
        self.add_hessian(weights, hessian)
        return Derivatives(row_sums(weights, self.value), gradient, hessian)


def row_sums(weights: Floats, values: Floats) -> Floats:
    """The weighted sum of each row."""
    return np.einsum("mn,mn->m", weights, values)


def of_parameter(place: int, value: Floats, slope: Floats, curvature: Floats) -> LogTerms:
    """A term that is the same at every age, and depends on one parameter. Each array is a column."""

    def add_hessian(weights: Floats, total: Floats) -> None:
        total[:, place, place] += weights.sum(axis=1) * curvature[:, 0]

    return LogTerms(value, {place: slope}, add_hessian)


def certainty(like: Floats) -> LogTerms:
    """The logarithm of 1."""
    return LogTerms(np.zeros(like.shape), {}, lambda weights, total: None)


def log_sum(first: LogTerms, second: LogTerms) -> LogTerms:
    """The logarithm of the sum of two probabilities."""
    lead = first.value - second.value
    ratio = np.exp(-np.abs(lead))
    larger = 1 / (1 + ratio)
    smaller, first_leads = ratio * larger, lead > 0
    value = np.maximum(first.value, second.value) + np.log1p(ratio)
    shares = np.where(first_leads, larger, smaller), np.where(first_leads, smaller, larger)
    return _combined(value, first, second, *shares)


def log_difference(first: LogTerms, second: LogTerms) -> LogTerms:
    """The logarithm of the first probability less the second."""
    gap = np.maximum(first.value - second.value, 1e-150)
    odds = 1 / np.expm1(gap)
    return _combined(first.value + log_complement(gap), first, second, 1 + odds, -odds)


def log_one_minus(terms: LogTerms) -> LogTerms:
    """The logarithm of the complement of a probability."""
    return log_difference(certainty(terms.value), terms)


def where(condition: Flags, first: LogTerms, second: LogTerms) -> LogTerms:
    """The first terms where the condition holds, and the second elsewhere."""

    def add_hessian(weights: Floats, total: Floats) -> None:
        first.add_hessian(weights * condition, total)
        second.add_hessian(weights * ~condition, total)

    places = first.gradient.keys() | second.gradient.keys()
    gradient = {
        place: np.where(condition, first.gradient.get(place, 0.0), second.gradient.get(place, 0.0)) for place in places
    }
    return LogTerms(np.where(condition, first.value, second.value), gradient, add_hessian)


def add_outer_products(gradient: Gradient, weights: Floats, total: Floats) -> None:
    """Add the weighted sum, over the ages, of the gradient's outer product with itself to `total`."""
    places = np.array(list(gradient))
    stacked = np.empty((len(weights), places.size, weights.shape[1]))
    for row, slope in enumerate(gradient.values()):
        stacked[:, row] = slope
    total[:, places[:, None], places] += (stacked * weights[:, None, :]) @ stacked.swapaxes(1, 2)


def _combined(value: Floats, first: LogTerms, second: LogTerms, share: Floats, other_share: Floats) -> LogTerms:
    """The terms whose probabilities are the sum or difference of two, given the share of each in the result."""
    gradient = {place: share * slope for place, slope in first.gradient.items()}
    contrast = dict(first.gradient)
    for place, slope in second.gradient.items():
        gradient[place] = gradient[place] + other_share * slope if place in gradient else other_share * slope
        contrast[place] = contrast[place] - slope if place in contrast else -slope

    def add_hessian(weights: Floats, total: Floats) -> None:
        weighted = weights * share
        first.add_hessian(weighted, total)
        second.add_hessian(weights * other_share, total)
        add_outer_products(contrast, weighted * other_share, total)

    return LogTerms(value, gradient, add_hessian)
