"""A Nevada chart's return rates by shipment and age, pooled into no more cells than a chart can show."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from survcore.basics.arrays import Floats
from survcore.tables.column_limits import ratio
from survcore.tables.warranty import Returns

_MAX_CELLS = 48  # along either side
_ENOUGH_RETURNS = 5


@dataclass(frozen=True, eq=False)
class PooledReturns:
    """One row for each block of shipments, and one column for each block of ages."""

    returned: Floats
    at_risk: Floats

    @property
    def rate(self) -> Floats:
        """NaN where no unit was at risk."""
        return ratio(self.returned, self.at_risk)


def pooled_returns(returns: Returns) -> PooledReturns:
    """The counts, with neighbouring cells added where there are too many."""
    return PooledReturns(block_sums(returns.returned), block_sums(returns.at_risk))


def highest_firm_rate(groups: Iterable[PooledReturns]) -> float:
    """The highest rate among cells with several returns or many units, so not that of one return from a few."""
    counts = [(each.returned.ravel(), each.at_risk.ravel()) for each in groups]
    returned, at_risk = np.concatenate(counts, axis=1)
    is_firm = (returned >= _ENOUGH_RETURNS) | (at_risk >= np.median(at_risk[at_risk > 0]))
    rates = ratio(returned, at_risk)
    return float(np.nanmax(rates[is_firm]) or np.nanmax(rates))


def block_starts(size: int) -> range:
    """The first place of each block, along a side of so many cells."""
    return range(0, size, -(-size // _MAX_CELLS))


def block_sums(counts: Floats) -> Floats:
    """The sum of each block, along every axis."""
    for axis, size in enumerate(counts.shape):
        counts = np.add.reduceat(counts, block_starts(size), axis)
    return counts
