"""The signed root of the likelihood ratio in every repeat of a test, all fitted at once."""

import numpy as np

from survcore.basics.arrays import Floats
from survcore.parametric.location_scale.bounds.resamples import Resamples
from survcore.parametric.location_scale.standard_variables import Standard

_CELLS = 30_000  # worked on at once: they fit in the processor's cache
_CLOSE = 2e-3  # a Newton step that promises less than this keeps its promise to a thousandth of it


def signed_roots(repeats: Resamples, standard: Standard, pivot: float | None, has_shape: bool) -> Floats:
    """The test is of the true age at z = `pivot`, or with no pivot of the true sigma.

    A root is positive where the repeat's own estimate is too high.
    """
    height = pivot or 0.0
    repeats = repeats._replace(failures=repeats.failures - height, stops=repeats.stops - height)
    truth = np.array([[height], [1.0]]).repeat(repeats.failed.shape[1], axis=1)
    derivatives = _sums(repeats, standard, truth)
    best, point = _maximised(repeats, standard, truth, derivatives, (True, has_shape))
    held, _ = _maximised(repeats, standard, truth, derivatives, (pivot is None, has_shape and pivot is not None))
    excess = 1 - point[1] if pivot is None else height - point[0]
    return np.sign(excess) * np.sqrt(2 * np.maximum(best - held, 0))


def _maximised(
    repeats: Resamples, standard: Standard, start: Floats, derivatives: Floats, free: tuple[bool, bool]
) -> tuple[Floats, Floats]:
    """Newton's method in (height, slope), where z = height + slope × age, with steps shortened until they gain."""
    best, found = derivatives[0].copy(), start.copy()
    which, point, length = np.arange(best.size), start, np.ones(best.size)
    for _ in range(100):
        step = _newton_step(derivatives, free)
        promise = (step * derivatives[1:3]).sum(axis=0) / 2
        done = promise < _CLOSE
        best[which], found[:, which] = derivatives[0] + np.where(done, promise, 0), point + np.where(done, step, 0)
        if not (going := ~done & (length > 1e-9)).any():
            break
        if going.mean() < 0.8:
            repeats = Resamples(*(values[:, going] for values in repeats))
            which, length, point, derivatives, step = (
                values[..., going] for values in (which, length, point, derivatives, step)
            )
        trial = point + step * length / np.maximum(1, -step[1] / (0.7 * point[1]))
        there = _sums(repeats, standard, trial)
        gained = there[0] >= derivatives[0]
        point, derivatives, length = (
            np.where(gained, trial, point),
            np.where(gained, there, derivatives),
            np.where(gained, 1, length / 3),
        )
    return best, found


def _newton_step(derivatives: Floats, free: tuple[bool, bool]) -> Floats:
    _, by_height, by_slope, first, cross, second = derivatives
    if all(free):
        return np.array([cross * by_slope - second * by_height, cross * by_height - first * by_slope]) / (
            first * second - cross**2
        )
    return np.array([-by_height / first * free[0], -by_slope / second * free[1]])


def _sums(repeats: Resamples, standard: Standard, point: Floats) -> Floats:
    """The log-likelihood, its two first derivatives and its three second ones."""
    derivatives, failures = np.zeros((6, point.shape[1])), repeats.failed.sum(axis=0)
    for term, ages, weights in ((standard.logpdf, *repeats[:2]), (standard.logsf, *repeats[2:])):
        width = _CELLS // max(len(ages), 1)
        for start in range(0, point.shape[1], width):
            part = slice(start, start + width)
            age, weight = ages[:, part], weights[:, part]
            value, first, second = term(point[0, part] + point[1, part] * age)
            moment = weight * age
            pairs = (
                (value, weight),
                (first, weight),
                (first, moment),
                (second, weight),
                (second, moment),
                (second, moment * age),
            )
            derivatives[:, part] += [np.einsum("ij,ij->j", *pair) for pair in pairs]
    derivatives[[0, 2, 5]] += failures * np.array([np.log(point[1]), 1 / point[1], -(point[1] ** -2)])
    return derivatives
