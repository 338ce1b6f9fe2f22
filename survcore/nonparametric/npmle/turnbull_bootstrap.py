"""Percentile limits on Turnbull's curve, from units drawn again with replacement. Counts are never expanded."""

from dataclasses import dataclass

import numpy as np

from survcore.basics.arrays import Floats, Ints, just_above, just_below, sums_before
from survcore.basics.cache import cached_on_owner, is_cached
from survcore.basics.progress import with_progress
from survcore.life_data import LifeData
from survcore.nonparametric.npmle.innermost_intervals import CellRows, as_cells, solve_npmle

_SEED = 1976
_MAX_CELLS = 4000


@dataclass(frozen=True, eq=False)
class TurnbullBootstrap:
    """The resampled curves. Within an interval of a resample's drop, each limit takes the wider of the two ends."""

    data: LifeData
    since: float | None = None  # the age to which survival is given

    @property
    def resamples(self) -> int:
        return 399 if len(self.data) <= 2000 else 199

    @property
    def drawn(self) -> bool:
        """Whether the resamples have been drawn."""
        return is_cached(TurnbullBootstrap._curves, self)

    def limits(self, ages: Floats, tail: float) -> tuple[Floats, Floats]:
        """Both limits at each age, each of which may miss with the chance `tail`."""
        kept, lower, upper = self._limits(tail)
        cell = self._cells(ages)
        after, before = np.searchsorted(kept, cell), np.searchsorted(kept, cell, side="right") - 1
        return lower[np.minimum(after, kept.size - 1)], upper[before]

    @cached_on_owner
    def _ranked(self) -> tuple[Floats, CellRows]:
        return as_cells(self.data)

    def _cells(self, ages: Floats) -> Ints:
        known = self._ranked()[0]
        return np.asarray(np.searchsorted(known, just_below(ages)) + np.searchsorted(known, just_above(ages), "right"))

    @cached_on_owner
    def _limits(self, tail: float) -> tuple[Ints, Floats, Floats]:
        kept, lowest, highest = self._curves()
        lower, upper = (
            np.quantile(curves, p, axis=0, method="weibull") for curves, p in ((lowest, tail), (highest, 1 - tail))
        )
        return kept, lower, upper

    @cached_on_owner
    def _curves(self) -> tuple[Ints, Floats, Floats]:
        """Some cells, and each resample's survival in them with every drop at its earliest, and at its latest."""
        rows, random = self._ranked()[1].merged(), np.random.default_rng(_SEED)
        kept, units = _spread_cells(rows), rows.count.sum()
        origin = -1 if self.since is None else self._cells(np.array([self.since]))[0]
        lowest, highest = np.empty((2, self.resamples, kept.size))
        for draw in with_progress(range(len(lowest)), "Resampling the units"):
            drops = solve_npmle(rows.recounted(random.multinomial(int(units), rows.count / units).astype(float)))
            ending = drops.stop < rows.cells
            first, last, hazard = drops.first[ending], drops.stop[ending] - 1, drops.hazard[ending]
            lowest[draw] = _survival(first[last > origin], hazard[last > origin], kept)
            highest[draw] = _survival(last[first > origin], hazard[first > origin], kept)
        return kept, lowest, highest


def _survival(drop_cells: Ints, hazard: Floats, cells: Ints) -> Floats:
    return np.exp(-sums_before(hazard))[np.searchsorted(drop_cells, cells, side="right")]


def _spread_cells(rows: CellRows) -> Ints:
    """All the cells or, of very many, some that lie closest where the first units fail."""
    if rows.cells <= _MAX_CELLS:
        return np.arange(rows.cells)
    ends = np.sort(rows.stop) - 1
    early = ends[np.geomspace(1, ends.size, _MAX_CELLS // 8).astype(int) - 1]
    return np.unique(np.concatenate([early, early - 1, np.linspace(0, rows.cells - 1, _MAX_CELLS // 2).astype(int)]))
