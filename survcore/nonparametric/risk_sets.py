"""Who was at risk, who failed and who was suspended at each age. The counts are made once, with one sort."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from survcore.basics.arrays import (
    Flags,
    Floats,
    Numbers,
    as_floats,
    blocks,
    elementwise,
    just_above,
    just_below,
    shaped_like,
    sums_from_here,
    totals,
)
from survcore.basics.cache import cached_on_owner
from survcore.errors import NotEstimable
from survcore.life_data import LifeData


@dataclass(frozen=True, eq=False)
class RiskTable:
    """One row for each distinct age at which a unit left. A unit is at risk on (entry, exit].

    `entry_age` and `entered` list the units that came under watch at a stated age; the rest were always watched.
    """

    age: Floats
    failed: Floats
    suspended: Floats
    entry_age: Floats
    entered: Floats

    @cached_property
    def at_risk(self) -> Floats:
        leaving = self._yet_to_leave[:-1]
        return leaving - self._waiting(self.age) if self.entered.size else leaving

    @cached_property
    def failures(self) -> tuple[Floats, Floats, Floats]:
        """The ages at which units failed, how many did, and how many were at risk."""
        rows = np.flatnonzero(self.failed > 0)
        return self.age.take(rows), self.failed.take(rows), self.at_risk.take(rows)

    @cached_property
    def first_watched(self) -> float:
        """The age at which the first unit came under watch."""
        everyone_entered = self.entered.size and self.entered.sum() > self._yet_to_leave[0] - 0.5
        return float(self.entry_age[0]) if everyone_entered else 0.0

    @elementwise
    def at_risk_at(self, ages: ArrayLike) -> Numbers:
        """The units at risk at any age."""
        asked = as_floats(ages, "An age").ravel()
        leaving = self._yet_to_leave[np.searchsorted(self.age, just_below(asked))]
        at_risk = leaving - self._waiting(asked) if self.entered.size else leaving
        return shaped_like(ages, np.where(np.isnan(asked), np.nan, at_risk))

    def counts_along(self, ages: Floats) -> tuple[Floats, Floats]:
        """The units failed and at risk at many ages in order, among which are all the failure ages in their span."""
        lowest = just_below(ages)
        start, stop = np.searchsorted(self.age, lowest[0]), np.searchsorted(self.age, just_above(ages[-1]), "right")
        reached = np.searchsorted(lowest, self.age[start:stop], side="right")
        gone = np.bincount(reached, minlength=ages.size)[: ages.size].cumsum()
        at_risk = self._yet_to_leave[start:].take(gone)
        failed = totals(reached, self.failed[start:stop], ages.size + 1)[1:]
        return failed, at_risk - self._waiting(ages) if self.entered.size else at_risk

    def to_frame(self) -> pd.DataFrame:
        return pd.DataFrame({name: getattr(self, name) for name in ("age", "at_risk", "failed", "suspended")})

    @cached_property
    def _yet_to_leave(self) -> Floats:
        return sums_from_here(self.failed + self.suspended)

    @cached_property
    def _yet_to_enter(self) -> Floats:
        return sums_from_here(self.entered)

    def _waiting(self, ages: Floats) -> Floats:
        return self._yet_to_enter[np.searchsorted(self.entry_age, just_below(ages))]


class _OneByOne(RiskTable):
    """A risk table in which one unit left at each age and none entered late, so that a row's place gives its count."""

    _failing: Flags

    def __init__(self, age: Floats, failing: Flags) -> None:
        vars(self).update(age=age, _failing=failing, entry_age=np.empty(0), entered=np.empty(0))

    @cached_property
    def failed(self) -> Floats:
        return self._failing.astype(float)

    @cached_property
    def suspended(self) -> Floats:
        return 1 - self.failed

    @cached_property
    def failures(self) -> tuple[Floats, Floats, Floats]:
        rows = np.flatnonzero(self._failing)
        return self.age.take(rows), np.broadcast_to(1.0, rows.size), np.subtract(self.age.size, rows, dtype=float)

    @cached_property
    def _yet_to_leave(self) -> Floats:
        return np.arange(self.age.size, -1, -1, dtype=float)


@cached_on_owner
def risk_table(data: LifeData) -> RiskTable:
    """The counts behind every estimator, for failures at known ages and suspensions."""
    if data.has_intervals:
        raise NotEstimable(
            "Some units failed at an unknown age, before or between inspections, so who was at risk at each age "
            "is unknown. Use Turnbull's estimator, which takes such data."
        )
    if data.has_cutoff:
        raise NotEstimable(
            "These data are right-truncated: units that fail late were never seen, so counting those at risk "
            "would understate reliability. Use Turnbull's estimator, which takes such data."
        )
    entry_age, entered = entries(data)
    if data.units == len(data):
        age, failing = _in_order(data)
        if not entered.size and _distinct(age).all():
            return _OneByOne(age, failing)
        age, failed, suspended = merge_ties(age, failing.astype(float), (~failing).astype(float))
    else:
        suspended = data.count * data.is_suspension
        age, failed, suspended = tally(data.lower, data.count - suspended, suspended)
    return RiskTable(age, failed, suspended, entry_age, entered)


def _in_order(data: LifeData) -> tuple[Floats, Flags]:
    """The rows' ages in order, and which are failures."""
    # The bits of a float that is not negative sort as it does, and its sign bit is free to carry a flag.
    keys = data.lower.view(np.uint64) << np.uint64(1)
    keys |= data.is_suspension
    keys.sort()
    failing = keys.astype(np.uint8) & 1 == 0
    keys >>= np.uint64(1)
    return keys.view(float), failing


def entries(data: LifeData) -> tuple[Floats, Floats]:
    """The distinct entry ages, and the units that entered at each."""
    if data.entry.max() < 0:
        return np.empty(0), np.empty(0)
    stated = data.entry >= 0
    if data.units == len(data):
        ages, entered = merge_ties(np.sort(data.entry[stated]), data.count[stated])
    else:
        ages, entered = tally(data.entry[stated], data.count[stated])
    return ages, entered


def tally(ages: Floats, *counts: Floats) -> tuple[Floats, ...]:
    """The distinct ages in order, and the total of each column of counts at each."""
    order = np.argsort(ages)
    return merge_ties(ages[order], *(column[order] for column in counts))


def merge_ties(ages: Floats, *counts: Floats) -> tuple[Floats, ...]:
    """As `tally`, for ages that are in order already."""
    new = _distinct(ages)
    if new.all():
        return ages, *counts
    if np.count_nonzero(new) < 0.9 * new.size:
        first = np.flatnonzero(new)
        return ages[first], *(np.add.reduceat(column, first) for column in counts)
    # With few repeats, it is quicker to add just those.
    repeats, merged = np.flatnonzero(~new), [column[new] for column in counts]
    for total, column in zip(merged, counts, strict=True):
        np.add.at(total, repeats - np.arange(1, repeats.size + 1), column[repeats])
    return ages[new], *merged


def _distinct(ages: Floats) -> Flags:
    """Of ages in order, those that are not one with the age before."""
    new = np.ones(ages.size, dtype=bool)
    for part in blocks(ages.size - 1):
        new[1:][part] = ages[1:][part] > just_above(ages[:-1][part])
    return new
