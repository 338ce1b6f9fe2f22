"""Long sums made short.

A log-likelihood is a sum of one smooth function over many ages. Within a narrow run of ages, two weighted ages that
have the run's count and first three moments (Gauss's rule) give the same sum but for the fourth power of the run's
width. A million rows become about a thousand, once, for every distribution.
"""

from typing import NamedTuple

import numpy as np

from survcore.basics.arrays import Floats, Ints

_MOST_KEPT = 2000  # up to this many distinct ages, nothing is condensed
_RUNS = 100
_RANK_RATIO = 1.12
_WIDEST_LOG = 0.04


class Ages(NamedTuple):
    age: Floats
    weight: Floats


def condensed(age: Floats, count: Floats) -> Ages:
    """Ages in order, with weights, that stand for these in any smooth sum. The youngest and oldest stay as they are."""
    if not age.size:
        return Ages(age, count)
    if count.min() == count.max():
        age = np.sort(age)
    else:
        order = np.argsort(age)
        age, count = age[order], count[order]
    rises = age[1:] > age[:-1]
    if not rises.all():
        first = np.flatnonzero(np.append(True, rises))
        age, count = age[first], np.add.reduceat(count, first)
    return Ages(age, count) if age.size <= _MOST_KEPT else _gauss(age, count, _run_starts(age))


def _run_starts(age: Floats) -> Ints:
    """Runs are narrow in age, in its logarithm and in rank, and shrink to single rows at both ends."""
    size, youngest = age.size, age[age.searchsorted(0, side="right")]
    from_end = (_RANK_RATIO ** np.arange(np.log(size / _RUNS * 8) / np.log(_RANK_RATIO))).astype(np.intp)
    by_rank = np.linspace(0, size, _RUNS, endpoint=False).astype(np.intp)
    by_log = np.exp(np.arange(np.log(youngest), np.log(age[-1]), _WIDEST_LOG))
    by_age = age.searchsorted(np.append(by_log, np.linspace(age[0], age[-1], _RUNS)))
    return np.unique(np.concatenate([by_rank, from_end, size - from_end, np.minimum(by_age, size - 1)]))


def _gauss(age: Floats, count: Floats, starts: Ints) -> Ages:
    sizes = np.diff(starts, append=age.size)
    first, last = age[starts], age[starts + sizes - 1]
    width = np.where(sizes > 1, last - first, 1)
    place = age - np.repeat(first, sizes)
    place /= np.repeat(width, sizes)
    total, power, moments = np.add.reduceat(count, starts), count.copy(), []
    for _ in range(3):
        power *= place
        moments.append(np.add.reduceat(power, starts) / total)
    mean, second, third = moments
    variance = np.maximum(second - mean**2, 0)
    lean = (third - 3 * mean * variance - mean**3) / np.where(variance > 1e-12, 2 * variance, np.inf)
    reach = np.sqrt(variance + lean**2)
    share = 0.5 + 0.5 * lean / np.where(reach > 0, reach, 1)
    nodes = np.clip(first + width * (mean + lean + np.array([[-1], [1]]) * reach), first, last).T.ravel()
    weights = (total * np.array([share, 1 - share])).T.ravel()
    kept = np.flatnonzero(weights > 0)
    merged = np.flatnonzero(np.append(True, np.diff(nodes[kept]) > 0))
    return Ages(nodes[kept][merged], np.add.reduceat(weights[kept], merged))
