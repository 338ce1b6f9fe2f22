"""The edge of a likelihood region: all (shift, slope) at which the log-likelihood has dropped by a given amount.

At a fixed slope, every B-life and every reliability rises with the shift, so its extremes lie on this edge. One
edge therefore gives the likelihood-ratio bounds of every quantity at once.
"""

from typing import NamedTuple

import numpy as np

from survcore.basics.arrays import Flags, Floats, Ints, Numbers
from survcore.basics.memo import remembered
from survcore.parametric.likelihood import SHIFT, SHIFT_SHIFT, SLOPE, VALUE
from survcore.parametric.models import Model
from survcore.parametric.peak import FLATTEST, STEEPEST, Peak, farthest
from survcore.parametric.roots import roots

_FIRST_NODES, MOST_NODES, _DRAWN = 8, 256, 512  # on each side
_TOLERANCE = 1e-4


class Edge(NamedTuple):
    """Models around a closed curve. `open` marks those that stand for parameters without limit."""

    models: Model
    open: Flags


@remembered
def edge(peak: Peak, reach: float, most_nodes: int = MOST_NODES) -> Edge:
    """Where the signed root of the likelihood ratio is `reach`."""
    if peak.likelihood.distribution.has_shape:
        shift, log_slope = _traced(peak, reach, most_nodes)
    else:
        log_slope = np.zeros(2)
        shift = sideways(peak, log_slope, np.array([reach, -reach]), *peak.ridge(log_slope))
    slope = np.exp(log_slope)
    endless = (np.abs(shift) >= 0.99 * farthest(slope)) | (log_slope < FLATTEST + 0.1) | (log_slope > STEEPEST - 0.1)
    return Edge(peak.likelihood.model(shift, slope), endless)


def log_slopes(peak: Peak, scores: Floats) -> Floats:
    """Where the signed root of the ridge's likelihood ratio takes each value."""
    best, error = np.log(peak.slope), np.sqrt(peak.covariance[1, 1])
    way, target = np.where(scores < 0, -1, 1), np.abs(scores)

    def short(distance: Floats, which: Ints) -> tuple[Floats, Floats]:
        log_slope = best + way[which] * distance
        sums = peak.ridge(log_slope)[1]
        root = np.sqrt(2 * np.maximum(peak.value - sums[VALUE], 0))
        return target[which] - root, way[which] * sums[SLOPE] * np.exp(log_slope) / root

    room = np.where(way < 0, best - FLATTEST, STEEPEST - best)
    return best + way * roots(short, np.minimum(target * error, 1), 0, room, min(error, 1), _TOLERANCE)


def sideways(peak: Peak, log_slope: Floats, scores: Floats, top: Floats, sums: Floats, guess: Numbers = None) -> Floats:
    """The shift, at each slope, at which the signed root from the ridge (`top`, with its `sums`) takes each value."""
    slope, way, target = np.exp(log_slope), np.where(scores < 0, -1, 1), np.abs(scores)
    error = np.fmin(np.abs(sums[SHIFT_SHIFT]) ** -0.5, 3)

    def short(distance: Floats, which: Ints) -> tuple[Floats, Floats]:
        there = peak.likelihood.along_shift(top[which] + way[which] * distance, slope[which])
        root = np.sqrt(2 * np.maximum(sums[VALUE, which] - there[VALUE], 0))
        at_top = target[which] < 1e-5
        return np.where(at_top, -distance, target[which] - root), np.where(at_top, -1, way[which] * there[SHIFT] / root)

    start = target * error if guess is None else np.where(way * (guess - top) > 0, way * (guess - top), target * error)
    return top + way * roots(short, start, 0, farthest(slope) - way * top, error, _TOLERANCE)


def _traced(peak: Peak, reach: float, most_nodes: int) -> tuple[Floats, Floats]:
    """The log slope runs as a cosine, so a closed edge is a smooth periodic curve, which few points settle.

    Their number doubles until the new ones lie where the old ones foretold.
    """
    low, high = log_slopes(peak, np.array([-reach, reach]))

    def log_slope(nodes: int) -> Floats:
        return (low + high) / 2 + (high - low) / 2 * np.cos(np.arange(2 * nodes) * np.pi / nodes)

    nodes, closed = _FIRST_NODES, low > FLATTEST + 1e-9 and high < STEEPEST - 1e-9
    upper, lower = _across(peak, reach, log_slope(nodes)[: nodes + 1], None)
    shift = np.append(upper, lower[-2:0:-1])
    if closed:
        shift[[0, nodes]] = (upper + lower)[[0, nodes]] / 2
    while nodes < most_nodes:
        nodes *= 2
        smooth = closed and np.abs(shift).max() < farthest(0)
        foretold = _resampled(shift, 2 * nodes)[1::2] if smooth else (shift + np.roll(shift, -1)) / 2
        half = nodes // 2
        guess = np.array([foretold[:half], foretold[: half - 1 : -1]])
        upper, lower = _across(peak, reach, log_slope(nodes)[1:nodes:2], guess)
        found = np.append(upper, lower[::-1])
        shift = np.column_stack([shift, found]).ravel()
        if smooth and np.abs(found - foretold).max() < _TOLERANCE * min((upper - lower).max(), 1):
            return _resampled(shift, 2 * _DRAWN), log_slope(_DRAWN)
    return shift, log_slope(nodes)


def _across(peak: Peak, reach: float, log_slope: Floats, guess: Floats | None) -> Floats:
    """The upper and the lower shift of the edge at each slope."""
    top, sums = peak.ridge(log_slope, None if guess is None else guess.mean(axis=0))
    left = np.sqrt(np.maximum(reach**2 - 2 * (peak.value - sums[VALUE]), 0))
    both = np.tile(log_slope, 2), np.append(left, -left), np.tile(top, 2), np.tile(sums, 2)
    return sideways(peak, *both, None if guess is None else guess.ravel()).reshape(2, -1)


def _resampled(values: Floats, size: int) -> Floats:
    """Trigonometric interpolation."""
    waves = np.fft.rfft(values)
    waves[-1] /= 2
    return np.fft.irfft(waves, size) * size / values.size
