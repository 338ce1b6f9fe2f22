"""The signed root of the likelihood ratio in every resample of a test, all fitted at once."""

import numpy as np

from survcore.basics.arrays import Flags, Floats
from survcore.parametric.location_scale.bounds.resamples import FAR_LEFT, Resamples
from survcore.parametric.location_scale.likelihood import interval_terms
from survcore.parametric.location_scale.standard_variables import Standard

_CELLS = 30_000  # worked on at once: they fit in the processor's cache
_TOLERANCE = 2e-3  # a Newton step that predicts a smaller gain than this predicts it to a thousandth
_MIN_SLOPE = 1e-3  # of the true one: a fit this flat has no maximum
_BY_HEIGHT = np.array([[1], [-1], [1], [1], [-1], [1]])  # the height is minus the shift of `interval_terms`


def signed_roots(resamples: Resamples, standard: Standard, pivot: float | None, has_shape: bool) -> Floats:
    """The signed roots of the test of the true age at z = `pivot`, or with no pivot of the true sigma.

    A root is positive where the resample's own estimate is too high, and NaN where its likelihood has no maximum.
    """
    height = pivot or 0.0
    resamples = resamples.shifted(-height)
    truth = np.array([[height], [1.0]]).repeat(resamples.failed.shape[1], axis=1)
    at_truth = log_likelihoods(resamples, standard, truth)
    best, point = maximize_each(resamples, standard, truth, at_truth, (True, has_shape))
    held, _ = maximize_each(resamples, standard, truth, at_truth, (pivot is None, has_shape and pivot is not None))
    excess = 1 - point[1] if pivot is None else height - point[0]
    return np.where(point[1] > _MIN_SLOPE, np.sign(excess) * np.sqrt(2 * np.maximum(best - held, 0)), np.nan)


def can_be_fitted(resamples: Resamples, has_shape: bool, *, two_ages: bool) -> Flags:
    """The resamples in which some unit is known to have outlived a failure, so that the steepest line is not best.

    With `two_ages`, failures must also have been found at two ages or more.
    """
    failed_by = np.vstack([resamples.failures, resamples.upper])
    has_failed = np.vstack([resamples.failed, resamples.inspected]) > 0
    running_at = np.vstack([resamples.failures, resamples.lower, resamples.stops])
    is_running = np.vstack([has_failed, resamples.suspended > 0])
    first, last = (
        failed_by.min(0, where=has_failed, initial=np.inf),
        failed_by.max(0, where=has_failed, initial=-np.inf),
    )
    oldest = running_at.max(axis=0, where=is_running, initial=-np.inf)
    if not has_shape:
        return oldest > FAR_LEFT
    return (oldest > first + 1e-9) & (last > first + 1e-9 if two_ages else True)


def maximize_each(
    resamples: Resamples, standard: Standard, start: Floats, derivatives: Floats, free: tuple[bool, bool]
) -> tuple[Floats, Floats]:
    """Each resample's highest log-likelihood, and its (height, slope), where z = height + slope × age.

    It is Newton's method, with steps shortened until they gain. `derivatives` are the `log_likelihoods` at `start`.
    """
    highest, maxima = derivatives[0].copy(), start.copy()
    which, point, length = np.arange(highest.size), start, np.ones(highest.size)
    for _ in range(100):
        step = _newton_step(derivatives, free)
        predicted = (step * derivatives[1:3]).sum(axis=0) / 2
        done = predicted < _TOLERANCE
        highest[which] = derivatives[0] + np.where(done, predicted, 0)
        maxima[:, which] = point + np.where(done, step, 0)
        going = (predicted >= _TOLERANCE) & (length > 1e-9) & (point[1] > _MIN_SLOPE)
        if not going.any():
            break
        if going.mean() < 0.8:
            resamples = resamples.take(going)
            state = which, length, point, derivatives, step
            which, length, point, derivatives, step = (values[..., going] for values in state)
        trial = point + step * length / np.maximum(1, -step[1] / (0.7 * point[1]))
        there = log_likelihoods(resamples, standard, trial)
        gained = there[0] >= derivatives[0]
        point, derivatives = np.where(gained, trial, point), np.where(gained, there, derivatives)
        length = np.where(gained, 1, length / 3)
    return highest, maxima


def _newton_step(derivatives: Floats, free: tuple[bool, bool]) -> Floats:
    """Newton's step. Late entry can make the surface curve up; that curvature is mirrored, so that the step climbs."""
    _, by_height, by_slope, first, cross, second = derivatives
    if not all(free):
        return np.array([by_height / (np.abs(first) + 1e-12) * free[0], by_slope / (np.abs(second) + 1e-12) * free[1]])
    largest_eigenvalue = (first + second) / 2 + np.hypot((first - second) / 2, cross)
    damping = 2 * np.maximum(largest_eigenvalue, 0)
    first, second = first - damping, second - damping
    step = np.array([cross * by_slope - second * by_height, cross * by_height - first * by_slope])
    return step / (first * second - cross**2)


def log_likelihoods(resamples: Resamples, standard: Standard, point: Floats) -> Floats:
    """Each resample's log-likelihood at its (height, slope), with two first derivatives and three second ones."""
    sums, failures = np.zeros((6, point.shape[1])), resamples.failed.sum(axis=0)
    exact, right = (resamples.failures, resamples.failed), (resamples.stops, resamples.suspended)
    for term, (ages, weights) in ((standard.logpdf, exact), (standard.logsf, right)):
        for part in _column_blocks(ages):
            age, weight = ages[:, part], weights[:, part]
            value, first, second = term(point[0, part] + point[1, part] * age)
            moment = weight * age
            factors = zip((value, first, first), (weight, weight, moment), strict=True)
            curvatures = ((second, weight), (second, moment), (second, moment * age))
            sums[:, part] += [np.einsum("ij,ij->j", *pair) for pair in (*factors, *curvatures)]
    for part in _column_blocks(resamples.lower):
        lower, upper, weight = resamples.lower[:, part], resamples.upper[:, part], resamples.inspected[:, part]
        terms = interval_terms(standard, lower, upper, -point[0, part], point[1, part])
        sums[:, part] += _BY_HEIGHT * [np.einsum("ij,ij->j", term, weight) for term in terms]
    sums[[0, 2, 5]] += failures * np.array([np.log(point[1]), 1 / point[1], -(point[1] ** -2)])
    return sums


def _column_blocks(ages: Floats) -> list[slice]:
    rows, columns = ages.shape
    if not rows:
        return []
    width = max(_CELLS // rows, 1)
    return [slice(start, start + width) for start in range(0, columns, width)]
