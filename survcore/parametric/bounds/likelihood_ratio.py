"""Likelihood-ratio bounds: the values that fit the data not much worse than the best."""

from dataclasses import replace

import numpy as np
from scipy.special import ndtr

from survcore.basics.arrays import Floats
from survcore.parametric.bounds.base import claimed_point
from survcore.parametric.bounds.held import through
from survcore.parametric.bounds.quantities import Life, Quantity, Reliability
from survcore.parametric.bounds.region import edge, log_slopes, sideways
from survcore.parametric.models import Model
from survcore.parametric.peak import Peak

_SCORES = np.linspace(-4.5, 4.5, 36)


class LikelihoodRatio:
    def __init__(self, peak: Peak) -> None:
        self._peak = peak

    def limit(self, quantity: Quantity, score: float) -> Floats:
        if abs(score) < 1e-4:
            return quantity.measure(self._peak.model)[:, 0]
        models, endless = edge(self._peak, abs(score))
        way = np.sign(score)
        measured = way * quantity.measure(models)
        measured = np.where(np.isnan(measured), -np.inf, measured)
        if not quantity.distribution.has_shape:
            return way * np.where(endless & quantity.runs_off & (measured >= measured[:, ::-1]), np.inf, measured).max(
                axis=1
            )
        highest = crest(measured)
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


def crest(values: Floats) -> Floats:
    """The highest value of each row, which runs around a closed curve, with a parabola between the points."""
    best, rows = values.argmax(axis=1), np.arange(len(values))
    before, top, after = (values[rows, (best + step) % values.shape[1]] for step in (-1, 0, 1))
    gain = (after - before) ** 2 / (8 * (2 * top - before - after))
    return top + np.where(gain < np.abs(top - np.maximum(before, after)) + 1e-3, gain, 0)
