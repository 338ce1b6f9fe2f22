"""Who entered, joined, withdrew and failed in each interval of age."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from survcore.basics.arrays import Floats, Ints, as_floats, just_above, just_below, totals
from survcore.basics.cache import cached_on_owner
from survcore.basics.choices import Option
from survcore.basics.wording import number
from survcore.errors import DataError, NotEstimable
from survcore.life_data import LifeData
from survcore.tables.breaks import refuse_cuts

CLOSED = {
    "left": Option("On the left", "An age that equals a break belongs to the interval that starts there."),
    "right": Option("On the right", "An age that equals a break belongs to the interval that ends there."),
}
EXPOSURES = {
    "half": Option("Half the interval", "The textbook rule, sound when units leave evenly through an interval."),
    "watched": Option("The part watched", "For late entry, inspections, and units that all leave at one age."),
}


@dataclass(frozen=True, eq=False)
class IntervalCounts:
    """`entered` were under watch at the interval's start, and `joined` came under watch inside it.

    `unwatched` sums the shares of the interval that passed before a unit joined or after it was withdrawn.
    """

    breaks: Floats
    entered: Floats
    joined: Floats
    withdrawn: Floats
    failed: Floats
    unwatched: Floats

    def at_risk(self, exposure: str) -> Floats:
        """The effective number at risk. A failure counts to the interval's end."""
        seen = self.entered + self.joined
        unwatched = self.unwatched if exposure == "watched" else (self.joined + self.withdrawn) / 2
        at_risk = seen - unwatched
        # So brief a watch would put the chance of failing at 1 or more, though some units survived.
        return np.where((at_risk <= just_above(self.failed)) & (self.failed > 0), (seen + self.failed) / 2, at_risk)


def slots(ages: Floats, breaks: Floats, closed: str) -> Ints:
    """0 before the first break, 1 in the first interval, and so on. Age 0 is never before a break at 0."""
    if closed == "left":
        return np.searchsorted(just_below(breaks), ages, side="right")
    return np.searchsorted(np.where(breaks > 0, just_above(breaks), -1.0), ages)


def shares_passed(ages: Floats, slot: Ints, breaks: Floats) -> Floats:
    """How far through its interval each age lies, from 0 to 1."""
    start, width = np.append(0, breaks)[slot], np.concatenate([[np.inf], np.diff(breaks), [np.inf]])[slot]
    return np.clip((ages - np.minimum(start, ages)) / width, 0, 1)


def slot_totals(slot: Ints, weights: Floats, breaks: Floats) -> Floats:
    """The weight in each slot: before the first break, in each interval, and past the last."""
    return totals(slot, weights, breaks.size + 1)


@cached_on_owner
def count_units(data: LifeData, ages: tuple[float, ...], closed: str) -> IntervalCounts:
    """Count the units into the intervals between these ages."""
    breaks = np.array(ages)
    if data.has_cutoff:
        raise NotEstimable(
            "These data are right-truncated: units that fail late were never seen, so counting those at risk "
            "would understate reliability. Use Turnbull's curve, which takes such data."
        )
    slot = slots(data.age, breaks, closed)
    if data.has_intervals:
        refuse_cuts(data, breaks)
        slot[data.is_interval] = slots(data.upper[data.is_interval], breaks, "right")
    suspended = data.count * data.is_suspension
    leaving, withdrawn = slot_totals(slot, data.count, breaks), slot_totals(slot, suspended, breaks)
    unwatched = withdrawn - slot_totals(slot, suspended * shares_passed(data.age, slot, breaks), breaks)
    arrived, joined, missed = _arrivals(data, breaks)
    entered = np.cumsum(arrived - leaving) - joined + leaving
    counts = (entered, joined, withdrawn, leaving - withdrawn, unwatched + missed)
    if not (entered + joined)[1:-1].any():
        raise NotEstimable(
            f"No unit was watched between these breaks. The units' ages end at {number(data.age.max())}: "
            "choose breaks that span them."
        )
    return IntervalCounts(breaks, *(column[1:-1] for column in counts))


def _arrivals(data: LifeData, breaks: Floats) -> tuple[Floats, Floats, Floats]:
    """By slot: the units whose watch began in it, those of them that joined after its start, and what they missed."""
    if not data.has_late_entry:
        nobody = np.zeros(breaks.size + 1)
        return np.append(data.units, nobody[1:]), nobody, nobody
    slot = slots(data.entry, breaks, "left")
    entry = np.maximum(data.entry, 0)
    late = data.count * (entry > just_above(np.append(0, breaks))[slot])
    missed = late * shares_passed(entry, slot, breaks)
    return slot_totals(slot, data.count, breaks), slot_totals(slot, late, breaks), slot_totals(slot, missed, breaks)


def given_counts(breaks: Floats, entered: ArrayLike, failed: ArrayLike, withdrawn: ArrayLike) -> IntervalCounts:
    """One cohort, of which `entered` gives the size, or the number left at the start of each interval."""
    rows = breaks.size - 1
    failures, withdrawals = count_column(failed, "failed", rows), count_column(withdrawn, "withdrawn", rows)
    stated = count_column(entered, "entered", rows)
    left = stated[0] - np.append(0, np.cumsum(failures + withdrawals))
    if np.ndim(entered) and np.any(differs := np.abs(stated - left[:-1]) > 1e-9 * stated):
        row = int(np.argmax(differs))
        raise DataError(
            f"Row {row + 1}: {number(stated[row])} units entered, but the rows above leave {number(left[row])}, so "
            "these rows are not one cohort. If each row is a different set of units, use the period table."
        )
    if np.any(short := left[1:] < -1e-12 * stated[0]):
        row = int(np.argmax(short))
        raise DataError(
            f"Row {row + 1}: more units failed or were withdrawn than the {number(left[row])} that entered. "
            "Check the counts. If each row is a different set of units, use the period table."
        )
    if not stated[0]:
        raise DataError("No units entered. Give the size of the cohort as `entered`.")
    return IntervalCounts(breaks, np.maximum(left[:-1], 0), np.zeros(rows), withdrawals, failures, withdrawals / 2)


def count_column(values: ArrayLike, name: str, rows: int) -> Floats:
    """One count a row. One number stands for every row."""
    counts = as_floats(values, name)
    if counts.shape not in ((), (rows,)):
        raise DataError(f"{name} must be a flat list with one count for each of the {rows:,} intervals.")
    counts = np.broadcast_to(counts, rows) + 0.0
    if not np.all(sound := np.isfinite(counts) & (counts >= 0)):
        raise DataError(f"Row {np.argmin(sound) + 1}: {name} is negative or missing. Give a count, 0 or more.")
    return counts
