"""The innermost intervals, which alone can hold probability, and the likeliest hazard in each.

Ages are replaced by cells: cell 2k + 1 is the k-th distinct age, and cell 2k the gap before it.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from survcore.basics.arrays import Flags, Floats, Ints, just_above
from survcore.life_data import LifeData
from survcore.nonparametric.ascent import maximum
from survcore.nonparametric.interval_likelihood import Runs
from survcore.nonparametric.risk_sets import sums_before
from survcore.nonparametric.shares import Shares


@dataclass(frozen=True, eq=False)
class Rows:
    """Units that failed within the cells from `first` up to `stop`, and would be seen from `entry` up to `cutoff`."""

    entry: Ints
    first: Ints
    stop: Ints
    cutoff: Ints
    count: Floats
    cells: int

    def recounted(self, count: Floats) -> Rows:
        kept = np.flatnonzero(count)
        return Rows(self.entry[kept], self.first[kept], self.stop[kept], self.cutoff[kept], count[kept], self.cells)

    def merged(self) -> Rows:
        """Equal rows as one, in an order that does not depend on the order given."""
        columns = np.array([self.entry, self.first, self.stop, self.cutoff])
        order = np.lexsort(columns)
        new = np.flatnonzero(np.diff(columns[:, order], prepend=-1).any(axis=0))
        entry, first, stop, cutoff = columns[:, order[new]]
        return Rows(entry, first, stop, cutoff, np.add.reduceat(self.count[order], new), self.cells)

    def mirrored(self) -> Rows:
        """With age running backwards, so that right truncation becomes late entry."""
        end = self.cells
        return Rows(end - self.cutoff, end - self.stop, end - self.first, end - self.entry, self.count, end)


@dataclass(frozen=True, eq=False)
class Drops:
    """The innermost intervals that hold probability, with the hazard of each."""

    first: Ints
    stop: Ints
    hazard: Floats
    converged: bool


def as_cells(data: LifeData) -> tuple[Floats, Rows]:
    """The distinct ages, from 0 to infinity, and the rows among their cells."""
    entered = bool(data.entry.max() >= 0)
    columns = [np.maximum(data.lower, 0), np.minimum(data.upper, data.cutoff)]
    columns += [np.maximum(data.entry, 0)] * entered + [data.cutoff] * data.has_cutoff
    ages, ranks = _ranked(np.concatenate(columns))
    lower, upper, *window = 2 * ranks.reshape(len(columns), -1) + 2
    cells = 2 * ages.size
    # A unit found failed may have been dead on arrival, if any unit was.
    closed = (lower == upper) | ((data.lower < 0) & (upper.min() == 2))
    entry = np.where(data.entry < 0, 0, window[0]) if entered else np.zeros(len(data), dtype=np.intp)
    cutoff = window[-1] if data.has_cutoff else np.full(len(data), cells)
    return ages, Rows(entry, lower - closed, upper, cutoff, data.count, cells)


def _ranked(values: Floats) -> tuple[Floats, Ints]:
    inner = np.flatnonzero((values > 0) & (values < np.inf))
    order = inner[np.argsort(values[inner])]
    rising = np.append(0, values[order])
    new = rising[1:] > just_above(rising[:-1])
    ages = np.concatenate([[0], rising[1:][new], [np.inf]])
    ranks = np.where(values > 0, ages.size - 1, 0)
    ranks[order] = np.cumsum(new)
    return ages, ranks


def likeliest(rows: Rows) -> Drops:
    """The maximum of the likelihood."""
    if rows.cutoff.min() == rows.cells or rows.entry.max() > rows.first.min():
        return _forwards(rows)
    back = _forwards(rows.mirrored())
    below = np.append(np.cumsum(back.hazard)[::-1], 0)  # minus the log of the fraction failed
    with np.errstate(divide="ignore"):
        cumulative = -np.where(below > 1, np.log1p(-np.exp(-below)), np.log(-np.expm1(-below)))
    hazard = np.diff(cumulative)
    held = hazard > 0
    first, stop = back.stop[::-1][held], back.first[::-1][held]
    return Drops(rows.cells - first, rows.cells - stop, hazard[held], back.converged)


def expected_failures(rows: Rows, drops: Drops) -> Floats:
    """How many of the units that were seen to fail did so in each interval."""
    place = places(drops.first, rows.cells)
    failing = Runs(place[rows.first], place[rows.stop], rows.count, drops.first.size).take(rows.stop < rows.cells)
    return Shares(failing, drops.hazard).failed()


def _forwards(rows: Rows) -> Drops:
    first, stop = _innermost(rows)
    place = places(first, rows.cells)
    survivors = Runs(place[rows.entry], place[rows.first], rows.count, first.size).covering(rows.count)
    runs = likelihood_runs(rows, place).merged()
    certain, runs = _certain(runs, survivors)
    unknown = runs.covering(np.maximum(runs.weight, 0)) > 0
    hazard = np.where(certain, np.inf, 0.0)
    hazard[unknown], converged = maximum(runs.on(unknown), survivors[unknown])
    # Where the slope is 0 at a hazard of 0, rounding can leave a trace of a unit.
    hazard[hazard * (survivors + 1) < 1e-7] = 0
    if rows.cutoff.min() < rows.cells:
        hazard[hazard > 15 + np.log(rows.count.sum())] = np.inf  # windows hide it from `_certain`
        converged &= not _adrift(rows, place, hazard)
    held = hazard > 0
    return Drops(first[held], stop[held], hazard[held], converged)


def _adrift(rows: Rows, place: Ints, hazard: Floats) -> bool:
    """Under double truncation the likelihood can rise for ever, as some rows' probabilities shrink to nothing."""
    survival = np.exp(-sums_before(hazard))
    return bool(np.min(survival[place[rows.first]] - survival[place[rows.stop]]) < 1e-4 / rows.count.sum())


def _innermost(rows: Rows) -> tuple[Ints, Ints]:
    """Each left end that is followed by a right end, truncation ages included (Frydman, 1994), that a row covers."""
    opens, closes = np.zeros((2, rows.cells + 1), dtype=bool)
    opens[rows.first] = opens[rows.cutoff] = closes[rows.stop] = closes[rows.entry] = True
    ends = np.flatnonzero(opens | closes)
    pairs = np.flatnonzero(opens[ends[:-1]] & closes[ends[1:]])
    first, stop = ends[pairs], ends[pairs + 1]
    covered = Runs(rows.first, rows.stop, rows.count, rows.cells).covering(rows.count)[first] > 0
    return first[covered], stop[covered]


def places(first: Ints, cells: int) -> Ints:
    """How many of the intervals start before each cell."""
    return np.cumsum(np.bincount(first + 1, minlength=cells + 1))


def likelihood_runs(rows: Rows, place: Ints) -> Runs:
    """The rows' terms in the likelihood. One that reaches the last interval, in which all fail, has none."""
    size = int(place[-1])
    failing, windows = np.flatnonzero(place[rows.stop] < size), np.flatnonzero(place[rows.cutoff] < size)
    first, stop = (
        np.append(rows.first[failing], rows.entry[windows]),
        np.append(rows.stop[failing], rows.cutoff[windows]),
    )
    return Runs(place[first], place[stop], np.append(rows.count[failing], -rows.count[windows]), size)


def _certain(runs: Runs, survivors: Floats) -> tuple[Flags, Runs]:
    """The intervals that no unit was seen to pass, whose hazard is infinite, and the runs that avoid them."""
    certain = np.arange(runs.size) == runs.size - 1
    while True:
        failing, windows = (runs.covering(np.maximum(sign * runs.weight, 0)) > 0 for sign in (1, -1))
        more = (survivors == 0) & failing & ~windows
        if not more.any():
            return certain, runs
        certain |= more
        runs = runs.take(runs.over(more.astype(float)) == 0)
