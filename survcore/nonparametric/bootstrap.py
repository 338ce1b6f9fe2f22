"""Percentile limits on Turnbull's curve, from units drawn again with replacement. Counts are never expanded."""

from dataclasses import dataclass, field

import numpy as np

from survcore.basics.arrays import Floats, Ints, just_above, just_below
from survcore.basics.memo import remembered
from survcore.basics.progress import tracked
from survcore.nonparametric.innermost import Rows, likeliest
from survcore.nonparametric.risk_sets import sums_before

_SEED = 1976
_MOST_CELLS = 4000


@dataclass(frozen=True, eq=False)
class Bootstrap:
    """Inside a resample's box the drop may or may not be behind: each limit supposes the worse for it."""

    ages: Floats
    rows: Rows
    _done: list[bool] = field(default_factory=list)

    @property
    def resamples(self) -> int:
        return 399 if self.rows.count.size <= 2000 else 199

    @property
    def drawn(self) -> bool:
        """Whether the slow part is done."""
        return bool(self._done)

    def limits(self, ages: Floats, tail: float) -> tuple[Floats, Floats]:
        """Both limits at each age, each of which may miss with the chance `tail`."""
        kept, lower, upper = self._limits(tail)
        cell = np.searchsorted(self.ages, just_below(ages)) + np.searchsorted(self.ages, just_above(ages), side="right")
        after, before = np.searchsorted(kept, cell), np.searchsorted(kept, cell, side="right") - 1
        return lower[np.minimum(after, kept.size - 1)], upper[before]

    @remembered
    def _limits(self, tail: float) -> tuple[Ints, Floats, Floats]:
        kept, lowest, highest = self._curves()
        lower, upper = (
            np.quantile(curves, p, axis=0, method="weibull") for curves, p in ((lowest, tail), (highest, 1 - tail))
        )
        return kept, lower, upper

    @remembered
    def _curves(self) -> tuple[Ints, Floats, Floats]:
        """Some cells, and each resample's survival in them with every drop at its earliest, and at its latest."""
        rows, random = self.rows.merged(), np.random.default_rng(_SEED)
        kept, units = _spread_cells(rows), rows.count.sum()
        lowest, highest = np.empty((2, self.resamples, kept.size))
        for draw in tracked(range(len(lowest)), "Resampling the units"):
            drops = likeliest(rows.recounted(random.multinomial(int(units), rows.count / units).astype(float)))
            survival = np.exp(-sums_before(drops.hazard))
            ending = drops.stop < rows.cells
            lowest[draw] = survival[np.searchsorted(drops.first[ending], kept, side="right")]
            highest[draw] = survival[np.searchsorted(drops.stop[ending] - 1, kept, side="right")]
        self._done.append(True)
        return kept, lowest, highest


def _spread_cells(rows: Rows) -> Ints:
    """All the cells or, of very many, some that lie closest where the first units fail."""
    if rows.cells <= _MOST_CELLS:
        return np.arange(rows.cells)
    ends = np.sort(rows.stop) - 1
    early = ends[np.geomspace(1, ends.size, _MOST_CELLS // 8).astype(int) - 1]
    return np.unique(np.concatenate([early, early - 1, np.linspace(0, rows.cells - 1, _MOST_CELLS // 2).astype(int)]))
