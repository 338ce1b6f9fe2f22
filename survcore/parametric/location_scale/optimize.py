"""Maximising the likelihood of a location and a scale."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from survcore.basics.arrays import Floats, Ints, Numbers
from survcore.parametric.location_scale.likelihood import (
    SHIFT,
    SHIFT_SHIFT,
    SHIFT_SLOPE,
    SLOPE,
    SLOPE_SLOPE,
    VALUE,
    Likelihood,
)
from survcore.parametric.location_scale.location_scale_model import LocationScaleModel
from survcore.parametric.root_finding import find_roots

MIN_LOG_SLOPE, MAX_LOG_SLOPE = np.log(1e-4), np.log(1e9)  # of the slope: past these it is as good as 0, or infinite
_MIN_CURVATURE = 1e-7  # a curvature below this is no maximum: it is a standard error of 3,000
_TRIAL_SHIFTS = np.array([[0, -2, 2, 4, 0, 0, 0, 0], [0, 0, 0, 0, -2, -1, 1, 2]])  # in z, and in standardised age


@dataclass(frozen=True, eq=False)
class MleResult:
    """A maximum. `covariance` is the inverse of the observed information in (shift, log slope)."""

    likelihood: Likelihood
    shift: float
    slope: float
    value: float
    covariance: Floats

    @property
    def model(self) -> LocationScaleModel:
        return self.likelihood.model(self.shift, self.slope)

    def profile_over_shift(self, log_slope: Floats, guess: Floats | None = None) -> tuple[Floats, Floats]:
        """The best shift at each slope, and the log-likelihood with its derivatives there."""
        regression = self.covariance[0, 1] / self.covariance[1, 1] if self.covariance[1, 1] else 0.0
        start = self.shift + regression * np.expm1(np.minimum(log_slope - np.log(self.slope), 2))
        if guess is not None:
            start = np.where(np.abs(guess) < 100, guess, start)
        return profile_over_shift(self.likelihood, np.exp(log_slope), start)


def max_shift(slope: Numbers) -> Numbers:
    """A shift as good as infinite."""
    return 1e5 * (1 + slope)


def profile_over_shift(likelihood: Likelihood, slope: Floats, start: Floats) -> tuple[Floats, Floats]:
    """The best shift at each slope, and the log-likelihood with its derivatives there."""

    def gradient(shift: Floats, which: Ints) -> tuple[Floats, Floats]:
        derivatives = likelihood.along_shift(shift, slope[which])
        lost = ~np.isfinite(derivatives[VALUE] + derivatives[SHIFT])
        first = np.where(lost & ~np.isinf(derivatives[SHIFT]), -shift, derivatives[SHIFT])
        return first, np.where(lost, np.nan, derivatives[SHIFT_SHIFT])

    shift = find_roots(gradient, start, -max_shift(slope), max_shift(slope), tolerance=1e-5)
    return shift, likelihood(shift, slope)


@np.errstate(all="ignore")
def maximize_likelihood(
    likelihood: Likelihood, near: LocationScaleModel | None = None
) -> tuple[MleResult | None, float]:
    """The maximum, if there is one, and the highest log-likelihood that can be approached.

    `near` is a model to start from, next to the local maximum that is wanted.
    """
    shift, slope = map(float, likelihood.point(near)) if near else (_initial_shift(likelihood), 1.0)
    if not likelihood.distribution.has_shape:
        shifts, derivatives = profile_over_shift(likelihood, np.ones(1), np.array([shift]))
        return _checked_maximum(likelihood, shifts[0], 1.0, derivatives[:, 0]), float(derivatives[VALUE, 0])
    if (near or not likelihood.terms.truncated) and (mle := _newton(likelihood, shift, slope)):
        return mle, mle.value
    return _grid_search(likelihood)


def _initial_shift(likelihood: Likelihood) -> float:
    """A starting shift, at which half of the fraction that failed does so before the centre."""
    fraction = likelihood.failed / (likelihood.failed + likelihood.terms.right.weight.clip(0).sum())
    return -float(likelihood.standard(1.0).quantile(np.asarray(fraction / 2)))


def _newton(likelihood: Likelihood, shift: float, slope: float) -> MleResult | None:
    """Newton's method, with steps shortened until they gain."""
    point = np.array([shift, slope])
    derivatives = likelihood(point[:1], point[1:])[:, 0]
    length = 1.0
    for _ in range(100):
        if not np.isfinite(derivatives).all() or not MIN_LOG_SLOPE < np.log(point[1]) < MAX_LOG_SLOPE:
            return None
        step = _newton_step(derivatives, point[1])
        arrived = max(abs(step[0]) / (1 + abs(point[0])), abs(step[1]) / point[1]) < 1e-6
        trial = point + step * length / max(1, -step[1] / (0.8 * point[1]))
        there = likelihood(trial[:1], trial[1:])[:, 0]
        if arrived:
            return _checked_maximum(likelihood, trial[0], trial[1], there)
        if there[VALUE] >= derivatives[VALUE] - 1e-12 * (abs(derivatives[VALUE]) + likelihood.failed):
            point, derivatives, length = trial, there, 1.0
        else:
            length /= 3
    return None


def _information(derivatives: Floats, slope: float) -> Floats:
    """Minus the second derivatives, with the slope measured in units of itself."""
    cross = -derivatives[SHIFT_SLOPE] * slope
    return np.array([[-derivatives[SHIFT_SHIFT], cross], [cross, -derivatives[SLOPE_SLOPE] * slope**2]])


def _inverse(information: Floats) -> Floats | None:
    """The inverse in closed form, which is several times as quick; None unless the matrix is plainly definite."""
    (first, cross), (_, second) = information.tolist()
    determinant = first * second - cross * cross
    if first > 0 and determinant > 1e-6 * (first + second) * (first + second):
        return np.array([[second, -cross], [-cross, first]]) / determinant
    return None


def _newton_step(derivatives: Floats, slope: float) -> Floats:
    """Newton's step. Where the surface curves up, its curvature is mirrored, so that the step still climbs."""
    information, scale = _information(derivatives, slope), np.array([1, slope])
    gradient = derivatives[SHIFT : SLOPE + 1] * scale
    if (inverse := _inverse(information)) is not None:
        return inverse @ gradient * scale
    curvature, axes = np.linalg.eigh(information)
    along = gradient @ axes / np.maximum(np.abs(curvature), 1e-14 * np.abs(curvature).max())
    return axes @ along * scale


def _checked_maximum(likelihood: Likelihood, shift: float, slope: float, derivatives: Floats) -> MleResult | None:
    """The result at this point, or None if the likelihood is flat or infinite there."""
    free = len(likelihood.distribution.params)
    information = _information(derivatives, slope)[:free, :free]
    if not np.isfinite([*information.ravel(), derivatives[VALUE]]).all() or abs(shift) >= max_shift(slope):
        return None
    if np.linalg.eigvalsh(information)[0] < _MIN_CURVATURE + 1e-14 * likelihood.failed:
        return None
    covariance = np.zeros((2, 2))
    covariance[:free, :free] = np.linalg.inv(information)
    return MleResult(likelihood, float(shift), float(slope), float(derivatives[VALUE]), covariance)


def _grid_search(likelihood: Likelihood) -> tuple[MleResult | None, float]:
    """Search a grid of slopes, then refine the best. Truncated data can have several maxima, or none."""
    log_slope = np.concatenate([np.linspace(MIN_LOG_SLOPE, -3, 7)[:-1], np.arange(-3, 4, 0.35), np.arange(4, 13.0)])
    for _ in range(6):
        shift, derivatives = profile_over_shift(
            likelihood, np.exp(log_slope), _starting_shifts(likelihood, np.exp(log_slope))
        )
        best = int(np.argmax(derivatives[VALUE]))
        highest = float(derivatives[VALUE, best])
        if log_slope[best] <= MIN_LOG_SLOPE:
            break
        mle = _newton(likelihood, shift[best], np.exp(log_slope[best]))
        if mle and mle.value >= highest - 1e-9 * (1 + abs(highest)):
            return mle, mle.value
        log_slope = np.linspace(log_slope[max(best - 1, 0)], log_slope[min(best + 1, log_slope.size - 1)], 13)
    return None, highest


def _starting_shifts(likelihood: Likelihood, slope: Floats) -> Floats:
    """The best of a few shifts at each slope, so that the search does not start on a plateau."""
    shifts = _initial_shift(likelihood) + _TRIAL_SHIFTS[0] + _TRIAL_SHIFTS[1] * slope[:, None]
    values = likelihood.along_shift(shifts.ravel(), slope.repeat(_TRIAL_SHIFTS.shape[1]))[VALUE].reshape(shifts.shape)
    return shifts[np.arange(slope.size), values.argmax(axis=1)]
