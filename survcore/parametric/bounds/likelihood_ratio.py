"""Likelihood-ratio bounds: the values that fit the data not much worse than the best."""

from dataclasses import replace

import numpy as np
from scipy.special import ndtr

from survcore.basics.arrays import Floats
from survcore.parametric.bounds.base import claimed_point
from survcore.parametric.bounds.held import through
from survcore.parametric.bounds.quantities import Life, Quantity, Reliability
from survcore.parametric.bounds.region import MOST_NODES, edge, log_slopes, sideways
from survcore.parametric.models import Model
from survcore.parametric.peak import Peak

_SCORES = np.linspace(-4.5, 4.5, 36)


class LikelihoodRatio:
    def __init__(self, peak: Peak, most_nodes: int = MOST_NODES) -> None:
        self._peak, self._most_nodes = peak, most_nodes

    def limit(self, quantity: Quantity, score: float) -> Floats:
        if abs(score) < 1e-4:
            return quantity.measure(self._peak.model)[:, 0]
        models, endless = edge(self._peak, abs(score), self._most_nodes)
        way = np.sign(score)
        measured = way * quantity.measure(models)
        measured = np.where(np.isnan(measured), -np.inf, measured)
        if not quantity.distribution.has_shape:
            return way * np.where(endless & quantity.runs_off & (measured >= measured[:, ::-1]), np.inf, measured).max(
                axis=1
            )
        highest = _crest(measured)
        # A B-life cannot fall below the offset, however far the other parameters run.
        if quantity.runs_off and not (way < 0 and isinstance(quantity, Life) and self._peak.likelihood.offset):
            highest[endless[measured.argmax(axis=1)] & (highest > -np.inf)] = np.inf
        return way * highest

    def confidence(self, quantity: Life | Reliability, claim: float) -> float:
        age, fraction = claimed_point(quantity, claim)
        return confidence_from(self._peak, through(self._peak.likelihood, age, fraction)[0], age, fraction)

    def draws(self, count: int, rng: np.random.Generator) -> Model:
        """The signed roots of the slope, and of the shift given the slope, are drawn as standard normals."""
        peak, (first, second) = self._peak, rng.standard_normal((2, count))
        if not peak.likelihood.distribution.has_shape:
            log_slope = np.zeros(count)
        else:
            log_slope = np.interp(first, _SCORES, log_slopes(peak, _SCORES))
        shift = sideways(peak, log_slope, second, *peak.ridge(log_slope))
        lives = peak.likelihood.model(shift, np.exp(log_slope))
        return lives if lives.offset is None else replace(lives, offset=np.full(count, lives.offset))


def confidence_from(peak: Peak, held: float, age: float, fraction: float) -> float:
    """The confidence that less than this fraction fails by this age, given the log-likelihood if just that does."""
    root = np.sqrt(2 * max(peak.value - held, 0))
    return float(ndtr(root if peak.model.probability(age) < fraction else -root))


def _crest(values: Floats) -> Floats:
    """The highest value of each row, which runs around a closed curve. Where it is smooth, a parabola's top."""
    around = np.take_along_axis(values, (values.argmax(axis=1)[:, None] + np.arange(-2, 3)) % values.shape[1], axis=1)
    bends = -np.diff(around, 2)
    smooth = np.ptp(bends, axis=1) < bends[:, 1] / 2
    return around[:, 2] + np.where(smooth, (around[:, 3] - around[:, 1]) ** 2 / (8 * bends[:, 1]), 0)
