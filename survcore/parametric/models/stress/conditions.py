"""The conditions of a test: which units ran at the same levels of every stress."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from survcore.basics.arrays import Floats, Ints
from survcore.basics.cache import cached_on_owner
from survcore.life_data import LifeData

MAX_CONDITIONS = 60

_FEW_LEVELS = 12
_CLEAR_GAP = 2.0  # clusters of measured values lie this many of their own widths apart


@dataclass(frozen=True, eq=False)
class Cells:
    """`codes` gives each row's condition, and `values` each condition's stresses, in rising order.

    Where a stress was measured for each unit around a few set points, a level's value is the mean of its units'.
    """

    codes: Ints
    values: list[dict[str, Any]]
    is_measured: bool

    def __len__(self) -> int:
        return len(self.values)


@cached_on_owner
def cells_of(data: LifeData, stresses: tuple[str, ...]) -> Cells | None:
    """The conditions that these stresses make, or None if the units share too few of them: the stress is continuous."""
    codes, levels, is_measured = np.zeros(len(data), dtype=np.intp), [], False
    for name in stresses:
        if (of_stress := _levels(data.stress[name], data.units)) is None:
            return None
        level_codes, values, is_clustered = of_stress
        codes = pd.factorize(codes * len(values) + level_codes, sort=True)[0]
        levels.append((level_codes, values))
        is_measured |= is_clustered
    count = int(codes.max()) + 1
    if count > MAX_CONDITIONS or data.units < 2 * count:
        return None
    row = np.zeros(count, dtype=np.intp)
    row[codes] = np.arange(len(data))
    values = [
        {name: values[level_codes[each]] for name, (level_codes, values) in zip(stresses, levels, strict=True)}
        for each in row
    ]
    return Cells(codes, values, is_measured)


def _levels(values: Any, units: int) -> tuple[Ints, list[Any], bool] | None:
    """Each row's level, the levels' values, and whether they are the means of clusters."""
    if isinstance(values, pd.Categorical):
        return values.codes.astype(np.intp), values.categories.tolist(), False
    distinct = np.unique(values)
    if distinct.size > _FEW_LEVELS or units < 2 * distinct.size:
        if (starts := _cluster_starts(distinct, units)) is not None:
            codes = starts.searchsorted(values, side="right") - 1
            return codes, (np.bincount(codes, values) / np.bincount(codes)).tolist(), True
        if distinct.size > MAX_CONDITIONS or units < 3 * distinct.size:
            return None
    return distinct.searchsorted(values), distinct.tolist(), False


def _cluster_starts(distinct: Floats, units: int) -> Floats | None:
    """The least value of each cluster, in the finest split whose gaps are all wide beside the clusters."""
    gaps = np.diff(distinct)
    widest_first = np.argsort(-gaps)
    for clusters in range(min(_FEW_LEVELS, units // 3, distinct.size // 2), 1, -1):
        cuts = np.sort(widest_first[: clusters - 1])
        starts, ends = distinct[np.append(0, cuts + 1)], distinct[np.append(cuts, -1)]
        if gaps[cuts].min() > _CLEAR_GAP * (ends - starts).max():
            return starts
    return None
