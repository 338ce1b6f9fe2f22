"""The innermost intervals, which alone can hold probability, and the maximum-likelihood hazard in each.

Ages are replaced by cells: cell 2k + 1 is the k-th distinct age, and cell 2k the gap before it.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from survcore.basics.arrays import Flags, Floats, Ints, just_above, sums_before
from survcore.life_data import LifeData
from survcore.nonparametric.npmle.expected_counts import ExpectedCounts
from survcore.nonparametric.npmle.solver import maximize_hazards
from survcore.nonparametric.npmle.turnbull_likelihood import Runs


@dataclass(frozen=True, eq=False)
class CellRows:
    """Units that failed within the cells from `first` up to `stop`, and would be seen from `entry` up to `cutoff`."""

    entry: Ints
    first: Ints
    stop: Ints
    cutoff: Ints
    count: Floats
    cells: int

    def recounted(self, count: Floats) -> CellRows:
        kept = np.flatnonzero(count)
        return CellRows(self.entry[kept], self.first[kept], self.stop[kept], self.cutoff[kept], count[kept], self.cells)

    def merged(self) -> CellRows:
        """Equal rows as one, in an order that does not depend on the order given."""
        columns = np.array([self.entry, self.first, self.stop, self.cutoff])
        order = np.lexsort(columns)
        new = np.flatnonzero(np.diff(columns[:, order], prepend=-1).any(axis=0))
        entry, first, stop, cutoff = columns[:, order[new]]
        return CellRows(entry, first, stop, cutoff, np.add.reduceat(self.count[order], new), self.cells)

    def mirrored(self) -> CellRows:
        """With age running backwards, so that right truncation becomes late entry."""
        end = self.cells
        return CellRows(end - self.cutoff, end - self.stop, end - self.first, end - self.entry, self.count, end)


@dataclass(frozen=True, eq=False)
class InnermostIntervals:
    """The innermost intervals that hold probability, with the hazard of each."""

    first: Ints
    stop: Ints
    hazard: Floats
    converged: bool


def as_cells(data: LifeData) -> tuple[Floats, CellRows]:
    """The distinct ages, from 0 to infinity, and the rows among their cells."""
    entered = bool(data.entry.max() >= 0)
    columns = [np.maximum(data.lower, 0), np.minimum(data.upper, data.cutoff)]
    if entered:
        columns.append(np.maximum(data.entry, 0))
    if data.has_cutoff:
        columns.append(data.cutoff)
    ages, ranks = _ranked(np.concatenate(columns))
    lower, upper, *window = 2 * ranks.reshape(len(columns), -1) + 2
    cells = 2 * ages.size
    # A unit found failed may have been dead on arrival, if any unit was.
    closed = (lower == upper) | ((data.lower < 0) & (upper.min() == 2))
    entry = np.where(data.entry < 0, 0, window[0]) if entered else np.zeros(len(data), dtype=np.intp)
    cutoff = window[-1] if data.has_cutoff else np.full(len(data), cells)
    return ages, CellRows(entry, lower - closed, upper, cutoff, data.count, cells)


def _ranked(values: Floats) -> tuple[Floats, Ints]:
    """The distinct ages, and each value's place among them."""
    inner = np.flatnonzero((values > 0) & (values < np.inf))
    order = inner[np.argsort(values[inner])]
    rising = np.append(0, values[order])
    new = rising[1:] > just_above(rising[:-1])
    ages = np.concatenate([[0], rising[1:][new], [np.inf]])
    ranks = np.where(values > 0, ages.size - 1, 0)
    ranks[order] = np.cumsum(new)
    return ages, ranks


def solve_npmle(rows: CellRows) -> InnermostIntervals:
    """The non-parametric maximum-likelihood estimate. Right truncation alone is solved with age reversed."""
    if rows.cutoff.min() == rows.cells or rows.entry.max() > rows.first.min():
        return _maximize_forwards(rows)
    back = _maximize_forwards(rows.mirrored())
    below = np.append(np.cumsum(back.hazard)[::-1], 0)  # minus the log of the fraction failed
    with np.errstate(divide="ignore"):
        cumulative = -np.where(below > 1, np.log1p(-np.exp(-below)), np.log(-np.expm1(-below)))
    hazard = np.diff(cumulative)
    held = hazard > 0
    first, stop = back.stop[::-1][held], back.first[::-1][held]
    return InnermostIntervals(rows.cells - first, rows.cells - stop, hazard[held], back.converged)


def failures_by_interval(rows: CellRows, drops: InnermostIntervals) -> Floats:
    """How many of the units that were seen to fail did so in each interval."""
    place = places(drops.first, rows.cells)
    failing = Runs(place[rows.first], place[rows.stop], rows.count, drops.first.size).take(rows.stop < rows.cells)
    return ExpectedCounts(failing, drops.hazard).failed()


def _maximize_forwards(rows: CellRows) -> InnermostIntervals:
    first, stop = _innermost(rows)
    place = places(first, rows.cells)
    survivors = Runs(place[rows.entry], place[rows.first], rows.count, first.size).covering(rows.count)
    runs = likelihood_runs(rows, place).merged()
    certain, runs = _infinite_hazards(runs, survivors)
    unknown = runs.covering(np.maximum(runs.weight, 0)) > 0
    hazard = np.where(certain, np.inf, 0.0)
    hazard[unknown], converged = maximize_hazards(runs.on(unknown), survivors[unknown])
    # Where the slope is 0 at a hazard of 0, rounding can leave a trace of a unit.
    hazard[hazard * (survivors + 1) < 1e-7] = 0
    if rows.cutoff.min() < rows.cells:
        hazard[hazard > 15 + np.log(rows.count.sum())] = np.inf  # windows hide it from `_infinite_hazards`
        converged &= not _has_no_maximum(rows, place, hazard)
    held = hazard > 0
    return InnermostIntervals(first[held], stop[held], hazard[held], converged)


def _has_no_maximum(rows: CellRows, place: Ints, hazard: Floats) -> bool:
    """Whether the likelihood rises without end, as it can under double truncation while some rows' chances vanish."""
    survival = np.exp(-sums_before(hazard))
    return bool(np.min(survival[place[rows.first]] - survival[place[rows.stop]]) < 1e-4 / rows.count.sum())


def _innermost(rows: CellRows) -> tuple[Ints, Ints]:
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


def likelihood_runs(rows: CellRows, place: Ints) -> Runs:
    """The rows' terms in the likelihood. One that reaches the last interval, in which all fail, has none."""
    size = int(place[-1])
    failing, windows = np.flatnonzero(place[rows.stop] < size), np.flatnonzero(place[rows.cutoff] < size)
    first, stop = (
        np.append(rows.first[failing], rows.entry[windows]),
        np.append(rows.stop[failing], rows.cutoff[windows]),
    )
    return Runs(place[first], place[stop], np.append(rows.count[failing], -rows.count[windows]), size)


def _infinite_hazards(runs: Runs, survivors: Floats) -> tuple[Flags, Runs]:
    """The intervals that no unit was seen to pass, whose hazard is infinite, and the runs that avoid them."""
    certain = np.arange(runs.size) == runs.size - 1
    while True:
        failing, windows = (runs.covering(np.maximum(sign * runs.weight, 0)) > 0 for sign in (1, -1))
        more = (survivors == 0) & failing & ~windows
        if not more.any():
            return certain, runs
        certain |= more
        runs = runs.take(runs.over(more.astype(float)) == 0)
