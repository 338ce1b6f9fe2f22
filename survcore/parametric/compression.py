"""Gauss quadrature of the rows: a few weighted ages that stand for many in the likelihood."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import expit

from survcore.basics.arrays import Floats, Ints

_MAX_KEPT = 2000  # up to this many distinct ages, nothing is compressed
_MAX_SPANS = 20_000
_RUNS = 100
_RANK_RATIO = 1.12
_WIDEST_LOG = 0.04


class WeightedAges(NamedTuple):
    age: Floats
    weight: Floats


class WeightedIntervals(NamedTuple):
    lower: Floats
    upper: Floats
    weight: Floats


def compress_ages(age: Floats, count: Floats) -> WeightedAges:
    """Ages in order, with weights, that stand for these in any smooth sum. The youngest and oldest stay as they are."""
    if not age.size:
        return WeightedAges(age, count)
    if count.min() == count.max():
        age = np.sort(age)
    else:
        order = np.argsort(age)
        age, count = age[order], count[order]
    rises = age[1:] > age[:-1]
    if not rises.all():
        first = np.flatnonzero(np.append(True, rises))
        age, count = age[first], np.add.reduceat(count, first)
    return WeightedAges(age, count) if age.size <= _MAX_KEPT else _gauss(age, count, _run_starts(age))


def _run_starts(age: Floats) -> Ints:
    """Where each run of ages starts. Runs are narrow in age, log age and rank, and are single rows at both ends."""
    size, youngest = age.size, age[age.searchsorted(0, side="right")]
    from_end = (_RANK_RATIO ** np.arange(np.log(size / _RUNS * 8) / np.log(_RANK_RATIO))).astype(np.intp)
    by_rank = np.linspace(0, size, _RUNS, endpoint=False).astype(np.intp)
    by_log = np.exp(np.arange(np.log(youngest), np.log(age[-1]), _WIDEST_LOG))
    by_age = age.searchsorted(np.append(by_log, np.linspace(age[0], age[-1], _RUNS)))
    return np.unique(np.concatenate([by_rank, from_end, size - from_end, np.minimum(by_age, size - 1)]))


def _gauss(age: Floats, count: Floats, starts: Ints) -> WeightedAges:
    """The two-point Gauss rule of each run of ages: it has the run's count and its first three moments."""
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
    asymmetry = (third - 3 * mean * variance - mean**3) / np.where(variance > 1e-12, 2 * variance, np.inf)
    half_gap = np.sqrt(variance + asymmetry**2)
    share = 0.5 + 0.5 * asymmetry / np.where(half_gap > 0, half_gap, 1)
    nodes = np.clip(first + width * (mean + asymmetry + np.array([[-1], [1]]) * half_gap), first, last).T.ravel()
    weights = (total * np.array([share, 1 - share])).T.ravel()
    kept = np.flatnonzero(weights > 0)
    merged = np.flatnonzero(np.append(True, np.diff(nodes[kept]) > 0))
    return WeightedAges(nodes[kept][merged], np.add.reduceat(weights[kept], merged))


def compress_intervals(lower: Floats, upper: Floats, count: Floats) -> WeightedIntervals:
    """As `compress_ages`, for intervals that start after age 0. Four stand for each small cell of starts and widths."""
    if lower.size < 2:
        return WeightedIntervals(lower, upper, count)
    (start, starts), (end, ends) = pd.factorize(lower), pd.factorize(upper)
    row, pairs = pd.factorize(start * max(ends.size, 1) + end)
    spans = WeightedIntervals(
        starts[pairs // max(ends.size, 1)], ends[pairs % max(ends.size, 1)], np.bincount(row, count).astype(float)
    )
    return spans if pairs.size <= _MAX_SPANS else _four_a_cell(spans)


def _four_a_cell(spans: WeightedIntervals) -> WeightedIntervals:
    """Four intervals for each cell, with its count, means and covariance. A cell of up to four keeps its own."""
    x, y = np.log(spans.lower), np.log(np.log(spans.upper / spans.lower))
    cell = pd.factorize(_band(x, 100) * 1000 + _band(y, 48))[0]
    kept = np.bincount(cell)[cell] <= 4
    cell, x, y, weight = pd.factorize(cell[~kept])[0], x[~kept], y[~kept], spans.weight[~kept]
    total = np.bincount(cell, weight)
    mean_x, mean_y = np.bincount(cell, weight * x) / total, np.bincount(cell, weight * y) / total
    x, y = x - mean_x[cell], y - mean_y[cell]
    xx, xy, yy = (np.bincount(cell, weight * product) / total for product in (x * x, x * y, y * y))
    slope = xy / np.where(xx > 1e-24, xx, np.inf)
    across, up = np.sqrt(xx) * [[1], [1], [-1], [-1]], np.sqrt((yy - slope * xy).clip(0)) * [[1], [-1], [1], [-1]]
    lower = np.exp(mean_x + across)
    merged = lower, lower * np.exp(np.exp(mean_y + slope * across + up)), np.tile(total / 4, 4)
    return WeightedIntervals(*(np.append(column[kept], new) for column, new in zip(spans, merged, strict=True)))


def _band(values: Floats, bands: int) -> Ints:
    """Bands that are narrow both in value and in rank."""
    by_rank = np.sort(values)[(expit(np.linspace(-10, 10, bands)) * values.size).astype(np.intp)]
    return np.union1d(by_rank, np.linspace(by_rank[0], by_rank[-1], bands)).searchsorted(values)
