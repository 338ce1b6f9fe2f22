"""A likelihood's terms, merged down to about a hundred of each kind, for trying many starting points."""

from dataclasses import replace

import numpy as np

from survcore.basics.arrays import Floats, Ints
from survcore.parametric.compression import WeightedAges, WeightedIntervals
from survcore.parametric.likelihood_terms import LikelihoodTerms

_MAX_AGES = 120
_MAX_INTERVALS = 400
_FROM_EITHER_END = np.array([0, 1, 2, 3, 5, 9])


def coarsened(terms: LikelihoodTerms) -> LikelihoodTerms:
    """Nearly the same sum from far fewer terms. Those of truncation, whose weights are negative, are merged apart."""
    return replace(
        terms,
        exact=_ages(terms.exact, 20),
        right=_ages(terms.right, 10),
        left=_ages(terms.left, 10),
        interval=_intervals(terms.interval),
    )


def _ages(terms: WeightedAges, bands: int) -> WeightedAges:
    """Two ages stand for each band: they have its weight, and the mean and variance of its log ages."""
    if terms.age.size <= _MAX_AGES:
        return terms
    x = np.log(terms.age)
    cell = np.unique(2 * _band(x, bands) + (terms.weight < 0), return_inverse=True)[1]
    weight = np.bincount(cell, terms.weight)
    mean = np.bincount(cell, terms.weight * x) / weight
    deviation = np.sqrt(np.bincount(cell, terms.weight * (x - mean[cell]) ** 2) / weight)
    is_spread = deviation > 1e-9
    nodes = np.append(mean - deviation, (mean + deviation)[is_spread])
    return WeightedAges(np.exp(nodes), np.append(weight / (1 + is_spread), weight[is_spread] / 2))


def _intervals(terms: WeightedIntervals) -> WeightedIntervals:
    """One interval stands for each cell of starts and widths."""
    if terms.weight.size <= _MAX_INTERVALS:
        return terms
    start, width = np.log(terms.lower), np.log(np.log(terms.upper / terms.lower))
    cell = np.unique(2 * (_band(start, 16) * 100 + _band(width, 5)) + (terms.weight < 0), return_inverse=True)[1]
    weight = np.bincount(cell, terms.weight).astype(float)
    start, width = (np.bincount(cell, terms.weight * values) / weight for values in (start, width))
    return WeightedIntervals(np.exp(start), np.exp(start + np.exp(width)), weight)


def _band(values: Floats, bands: int) -> Ints:
    """Bands that are narrow in value and in rank, and that shrink to single values at both ends."""
    ordered = np.sort(values)
    ranks = np.concatenate(
        [_FROM_EITHER_END, np.linspace(0, values.size - 1, bands), values.size - 2 - _FROM_EITHER_END]
    )
    return np.union1d(ordered[ranks.astype(np.intp)], np.linspace(ordered[0], ordered[-1], bands)).searchsorted(values)
