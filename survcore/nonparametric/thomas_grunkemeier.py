"""Thomas and Grunkemeier's likelihood-ratio limits.

The likeliest curve through a given reliability is Kaplan-Meier with `shift` units added to every risk set. A limit
is that curve at the shift whose deviance is z². Risk sets far larger than the shift enter through a power series,
which leaves a few hundred to be summed one by one however many steps there are.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import xlog1py

from survcore.basics.arrays import Floats, Ints, sums_before
from survcore.basics.cache import cached_on_owner
from survcore.basics.progress import with_progress
from survcore.nonparametric.steps import Steps

_FAR = 8  # a risk set this many times the shift goes into the series
_POWERS = np.arange(1, 12)[:, None]
_BLOCK = 256
_CELLS = 100_000  # in one matrix of limits by risk sets


def limit(steps: Steps, taken: Ints, score: float) -> Floats:
    """The limit after so many steps: above the curve for a positive normal score, below it for a negative one."""
    wanted, place = np.unique(taken, return_inverse=True)
    log_limit = _log_survival(steps)[wanted]
    movable = np.flatnonzero((wanted > 0) & (np.isfinite(log_limit) | (score > 0)) & (score != 0))
    widest = np.inf  # the shift shrinks from step to step, so each one bounds those that follow
    for batch in with_progress(_batches(steps, wanted[movable]), "Finding likelihood-ratio bounds"):
        rows = movable[batch]
        log_limit[rows], widest = _solve_batch(steps, wanted[rows], score, widest)
    return np.exp(log_limit)[place]


def _batches(steps: Steps, taken: Ints) -> list[Ints]:
    """Runs of steps whose shifts are alike. The first of each goes alone, to bound the rest closely."""
    if not taken.size or taken.size * taken[-1] <= _CELLS // 4:
        return [np.arange(taken.size)] if taken.size else []
    scale = np.floor(np.log2(_running(steps)[2][taken - 1]) / 2)
    first = np.flatnonzero(np.diff(scale, prepend=-np.inf))
    return [batch for batch in np.split(np.arange(taken.size), np.union1d(first, first + 1)) if batch.size]


def _solve_batch(steps: Steps, taken: Ints, score: float, widest: float) -> tuple[Floats, float]:
    fewest_left, fewest_at_risk, variance = _running(steps)
    skipped = _BLOCK * (np.count_nonzero(fewest_left[: taken[0] : _BLOCK][1:] > _FAR * widest))
    failed, at_risk = steps.failed[skipped : taken[-1]], steps.at_risk[skipped : taken[-1]]
    near = at_risk - failed <= _FAR * widest
    near_taken = np.append(0, np.cumsum(near, dtype=np.intp))[taken - skipped]
    series = _series(failed[~near], at_risk[~near], taken - skipped - near_taken, widest)
    if skipped:
        series += _block_series(steps)[:, [skipped // _BLOCK]] * widest ** np.arange(len(series))[:, None]
    smallest = (fewest_at_risk if score > 0 else fewest_left)[taken - 1]
    guess = score / np.sqrt(variance[taken - 1])
    near_failed, near_risk = failed[near], at_risk[near]
    logs = []
    for rows in np.array_split(np.arange(taken.size), min(taken.size, 1 + taken.size * (near_risk.size + 9) // _CELLS)):
        included = np.arange(near_risk.size) < near_taken[rows, None]
        sums = _Sums(near_failed * included, np.where(included, near_risk, 1e300), series[:, rows], widest)
        shift = _root(sums, score, guess[rows], smallest[rows])
        logs.append(sums.log_survival(shift))
    return np.concatenate(logs), abs(float(shift[-1]))


@cached_on_owner
def _log_survival(steps: Steps) -> Floats:
    with np.errstate(divide="ignore"):
        return sums_before(np.log1p(-steps.failed / steps.at_risk))


@cached_on_owner
def _running(steps: Steps) -> tuple[Floats, Floats, Floats]:
    """Up to each step: the fewest survivors, the fewest at risk, and Aalen's variance."""
    fewest = (np.minimum.accumulate(units) for units in (steps.at_risk - steps.failed, steps.at_risk))
    return next(fewest), next(fewest), np.cumsum(steps.failed / steps.at_risk**2)


@cached_on_owner
def _block_series(steps: Steps) -> Floats:
    """The series up to each block of steps, kept because a long curve's first risk sets are far for every limit."""
    usable = np.count_nonzero(_running(steps)[0])
    return _series(steps.failed[:usable], steps.at_risk[:usable], np.arange(0, usable + 1, _BLOCK), 1.0)


def _series(failed: Floats, at_risk: Floats, taken: Ints, unit: float) -> Floats:
    """Row 0 is log survival; row p is Σ (unit / survivors)^p - (unit / at risk)^p."""
    rows = np.zeros((_POWERS.size + 1, taken.size))
    rows[0] = sums_before(np.log1p(-failed / at_risk))[taken]
    after, before = unit / (at_risk - failed), unit / at_risk
    term = carried = after * failed / at_risk
    for power in range(1, len(rows)):
        rows[power] = sums_before(term)[taken]
        carried = carried * before
        term = term * after + carried
    return rows


@dataclass(frozen=True)
class _Sums:
    """One row for each limit sought: the near risk sets one by one, and the series for the far ones."""

    failed: Floats
    at_risk: Floats
    series: Floats
    unit: float

    def deviance(self, shift: Floats) -> tuple[Floats, Floats]:
        """The deviance, and its slope in the shift."""
        added, left, terms = shift[:, None], self.at_risk - self.failed, self._terms(shift)
        share = self.failed / (left + added)
        near = self.failed * np.log1p(added / self.at_risk) + xlog1py(left, -share * added / self.at_risk)
        half = near.sum(axis=1) + shift * (terms / (_POWERS + 1)).sum(axis=0)
        return 2 * half, 2 * (shift * (share / (self.at_risk + added)).sum(axis=1) + terms.sum(axis=0))

    def log_survival(self, shift: Floats) -> Floats:
        near = np.log1p(-self.failed / (self.at_risk + shift[:, None])).sum(axis=1)
        return near + self.series[0] + (self._terms(shift) / _POWERS).sum(axis=0)

    def _terms(self, shift: Floats) -> Floats:
        return -np.cumprod(np.broadcast_to(-shift / self.unit, self.series[1:].shape), axis=0) * self.series[1:]


def _root(sums: _Sums, score: float, guess: Floats, smallest: Floats) -> Floats:
    """Newton's method within a bracket, on the log of the factor by which the smallest risk set changes."""
    side = np.sign(score)
    with np.errstate(all="ignore"):
        farthest = side * np.log1p(np.maximum(side * sums.unit * 1.001 / smallest, -1))
        low, high = np.zeros(guess.size), np.minimum(farthest, 200 if score > 0 else 34)
        log_factor = np.minimum(np.log1p(np.abs(guess) / smallest), high)
        for _ in range(100):
            shift = smallest * np.expm1(side * log_factor)
            deviance, slope = sums.deviance(shift)
            root = np.sqrt(np.maximum(deviance, 0))
            low, high = np.where(root < abs(score), log_factor, low), np.where(root < abs(score), high, log_factor)
            step = (abs(score) - root) * 2 * root / (side * slope * (smallest + shift))
            settled = np.abs(step) <= 1e-9 * log_factor
            inside = settled | ((log_factor + step > low) & (log_factor + step < high))
            log_factor = np.where(inside, log_factor + step, (low + high) / 2)
            if np.all(settled | (high - low <= 1e-9 * log_factor)):
                break
    return smallest * np.expm1(side * log_factor)
