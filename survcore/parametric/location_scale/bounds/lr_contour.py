"""A contour of the likelihood ratio: all (shift, slope) at which the log-likelihood has dropped by a given amount.

At a fixed slope, every B-life and every reliability rises with the shift, so its extremes lie on this contour. One
contour therefore gives the likelihood-ratio bounds of every quantity at once.
"""

from typing import NamedTuple

import numpy as np

from survcore.basics.arrays import Flags, Floats, Ints
from survcore.basics.cache import cached_on_owner
from survcore.parametric.location_scale.likelihood import SHIFT, SHIFT_SHIFT, SLOPE, VALUE
from survcore.parametric.location_scale.location_scale_model import LocationScaleModel
from survcore.parametric.location_scale.optimize import MAX_LOG_SLOPE, MIN_LOG_SLOPE, MleResult, max_shift
from survcore.parametric.root_finding import find_roots

_FIRST_NODES, MAX_NODES, _DRAWN = 8, 256, 512  # on each side
_TOLERANCE = 1e-4


class Contour(NamedTuple):
    """Models around a closed curve. `open` marks those that stand for parameters without limit."""

    models: LocationScaleModel
    open: Flags


@cached_on_owner
def lr_contour(mle: MleResult, signed_root: float, max_nodes: int = MAX_NODES) -> Contour:
    """The contour at which the signed root of the likelihood ratio has this size."""
    if mle.likelihood.distribution.has_shape:
        shift, log_slope = _trace_contour(mle, signed_root, max_nodes)
    else:
        log_slope = np.zeros(2)
        shift = solve_shift(mle, log_slope, np.array([signed_root, -signed_root]), *mle.profile_over_shift(log_slope))
    slope = np.exp(log_slope)
    unbounded = (
        (np.abs(shift) >= 0.99 * max_shift(slope))
        | (log_slope < MIN_LOG_SLOPE + 0.1)
        | (log_slope > MAX_LOG_SLOPE - 0.1)
    )
    return Contour(mle.likelihood.model(shift, slope), unbounded)


def solve_log_slope(mle: MleResult, scores: Floats) -> Floats:
    """The log slopes at which the signed root of the slope's profile likelihood equals each score."""
    best, error = np.log(mle.slope), np.sqrt(mle.covariance[1, 1])
    direction, target = np.where(scores < 0, -1, 1), np.abs(scores)

    def shortfall(distance: Floats, which: Ints) -> tuple[Floats, Floats]:
        log_slope = best + direction[which] * distance
        derivatives = mle.profile_over_shift(log_slope)[1]
        root = np.sqrt(2 * np.maximum(mle.value - derivatives[VALUE], 0))
        return target[which] - root, direction[which] * derivatives[SLOPE] * np.exp(log_slope) / root

    room = np.where(direction < 0, best - MIN_LOG_SLOPE, MAX_LOG_SLOPE - best)
    return best + direction * find_roots(shortfall, np.minimum(target * error, 1), 0, room, min(error, 1), _TOLERANCE)


def solve_shift(
    mle: MleResult, log_slope: Floats, scores: Floats, top: Floats, derivatives: Floats, guess: Floats | None = None
) -> Floats:
    """The shift at each slope where the signed root, from the best shift `top`, equals each score."""
    slope, direction, target = np.exp(log_slope), np.where(scores < 0, -1, 1), np.abs(scores)
    error = np.fmin(np.abs(derivatives[SHIFT_SHIFT]) ** -0.5, 3)

    def shortfall(distance: Floats, which: Ints) -> tuple[Floats, Floats]:
        there = mle.likelihood.along_shift(top[which] + direction[which] * distance, slope[which])
        root = np.sqrt(2 * np.maximum(derivatives[VALUE, which] - there[VALUE], 0))
        at_top = target[which] < 1e-5
        derivative = np.where(at_top, -1, direction[which] * there[SHIFT] / root)
        return np.where(at_top, -distance, target[which] - root), derivative

    start = target * error
    if guess is not None:
        start = np.where(direction * (guess - top) > 0, direction * (guess - top), start)
    return top + direction * find_roots(shortfall, start, 0, max_shift(slope) - direction * top, error, _TOLERANCE)


def _trace_contour(mle: MleResult, signed_root: float, max_nodes: int) -> tuple[Floats, Floats]:
    """The shifts and log slopes around the contour.

    The log slope runs as a cosine, so a closed contour is a smooth periodic curve. The number of points doubles until
    the new ones agree with those interpolated from the old.
    """
    low, high = solve_log_slope(mle, np.array([-signed_root, signed_root]))

    def log_slope(nodes: int) -> Floats:
        return (low + high) / 2 + (high - low) / 2 * np.cos(np.arange(2 * nodes) * np.pi / nodes)

    nodes, closed = _FIRST_NODES, low > MIN_LOG_SLOPE + 1e-9 and high < MAX_LOG_SLOPE - 1e-9
    upper, lower = _contour_shifts(mle, signed_root, log_slope(nodes)[: nodes + 1], None)
    shift = np.append(upper, lower[-2:0:-1])
    if closed:
        shift[[0, nodes]] = (upper + lower)[[0, nodes]] / 2
    while nodes < max_nodes:
        nodes *= 2
        smooth = closed and np.abs(shift).max() < max_shift(0)
        interpolated = _resampled(shift, 2 * nodes)[1::2] if smooth else (shift + np.roll(shift, -1)) / 2
        half = nodes // 2
        guess = np.array([interpolated[:half], interpolated[: half - 1 : -1]])
        upper, lower = _contour_shifts(mle, signed_root, log_slope(nodes)[1:nodes:2], guess)
        solved = np.append(upper, lower[::-1])
        shift = np.column_stack([shift, solved]).ravel()
        if smooth and np.abs(solved - interpolated).max() < _TOLERANCE * min((upper - lower).max(), 1):
            return _resampled(shift, 2 * _DRAWN), log_slope(_DRAWN)
    return shift, log_slope(nodes)


def _contour_shifts(mle: MleResult, signed_root: float, log_slope: Floats, guess: Floats | None) -> Floats:
    """The upper and the lower shift of the contour at each slope."""
    top, derivatives = mle.profile_over_shift(log_slope, None if guess is None else guess.mean(axis=0))
    left = np.sqrt(np.maximum(signed_root**2 - 2 * (mle.value - derivatives[VALUE]), 0))
    both = np.tile(log_slope, 2), np.append(left, -left), np.tile(top, 2), np.tile(derivatives, 2)
    return solve_shift(mle, *both, None if guess is None else guess.ravel()).reshape(2, -1)


def _resampled(values: Floats, size: int) -> Floats:
    """Trigonometric interpolation."""
    waves = np.fft.rfft(values)
    waves[-1] /= 2
    return np.fft.irfft(waves, size) * size / values.size
