"""Counts that several estimators need, made once for each history."""

from dataclasses import dataclass

import numpy as np

from survcore.basics.arrays import Floats, Ints, just_above, just_below, sums_before, totals
from survcore.basics.cache import cached_on_owner
from survcore.basics.choices import Option, pick, require_kind
from survcore.errors import DataError, NotEstimable
from survcore.repair_history import RepairHistory

MEASURES = {
    "repairs": Option("Repairs", "The number of repairs."),
    "cost": Option("Cost", "What the repairs cost."),
    "downtime": Option("Downtime", "How long the repairs kept the systems down."),
}


@dataclass(frozen=True, eq=False)
class Events:
    """A history's repairs, with those of one system at one age as one event. Sorted by system and age.

    `first_row` is each event's first row in the history.
    """

    system: Ints
    age: Floats
    repairs: Floats
    first_row: Ints


@dataclass(frozen=True, eq=False)
class RiskSets:
    """The distinct ages at which repairs were made, and the numbers of repairs and of systems watched at each.

    `step` is each event's place in `age`. A system is watched at the places from `enters` up to, but not at, `leaves`.
    """

    age: Floats
    repairs: Floats
    at_risk: Floats
    step: Ints
    enters: Ints
    leaves: Ints

    def sum_by_age(self, values: Floats) -> Floats:
        """The sum, at each age, of a value given for each event."""
        return totals(self.step, values, self.age.size)

    def sum_over_records(self, values: Floats) -> Floats:
        """The sum, over each system's record, of a value given for each age."""
        running = sums_before(values)
        return running[self.leaves] - running[self.enters]


def require_history(history: object) -> None:
    """Refuse anything but a RepairHistory, such as the LifeData that the other estimators take."""
    remedy = "Build one with sc.RepairHistory, or take `.history` from a reading of a log of repairs."
    require_kind(history, RepairHistory, remedy)


def sum_by_system(history: RepairHistory, system: Ints, values: Floats) -> Floats:
    """The sum of the values of each system, in the order of the history's names."""
    return totals(system, values, history.systems)


@cached_on_owner
def events_of(history: RepairHistory) -> Events:
    """The history's events."""
    is_new = np.ones(history.age.size, bool)
    is_new[1:] = (history.system[1:] != history.system[:-1]) | (history.age[1:] > just_above(history.age[:-1]))
    first = np.flatnonzero(is_new)
    if first.size == history.age.size:
        return Events(history.system, history.age, history.repairs, first)
    return Events(history.system[first], history.age[first], np.add.reduceat(history.repairs, first), first)


@cached_on_owner
def interior_events(history: RepairHistory) -> Events:
    """The events strictly inside their records. One that begins or ends a record did not fall there by chance."""
    events = events_of(history)
    after_start = events.age > just_above(history.start)[events.system]
    inside = after_start & (events.age < just_below(history.end)[events.system])
    if inside.all():
        return events
    return Events(events.system[inside], events.age[inside], events.repairs[inside], events.first_row[inside])


@cached_on_owner
def risk_sets(history: RepairHistory) -> RiskSets:
    """The risk sets. A late record is watched only after its start, unless it has a repair at that very age."""
    events = events_of(history)
    order = age_order(events.age)
    ages, step, events_at_age = _distinct(events.age[order], order)
    repairs = events_at_age if history.total_repairs == order.size else np.bincount(step, events.repairs, ages.size)

    leaves, by_end = np.empty(history.systems, np.intp), age_order(history.end)
    leaves[by_end] = np.searchsorted(ages, just_above(history.end[by_end]), "right")  # in order, the search is quicker
    enters = np.where(history.start > 0, np.searchsorted(ages, just_above(history.start), "right"), 0)
    if history.start.any():
        at_start = np.flatnonzero(step < enters[events.system])
        enters[events.system[at_start]] = step[at_start]
    change = np.zeros(ages.size + 1)
    np.add.at(change, enters, 1.0)
    np.subtract.at(change, leaves, 1.0)
    return RiskSets(ages, repairs.astype(float, copy=False), np.cumsum(change, out=change)[:-1], step, enters, leaves)


def age_order(age: Floats) -> Ints:
    """As `np.argsort` for ages of 0 or more, but quicker on many.

    The bits of such floats sort as they do. With each one's place written over its last bits, a plain sort gives an
    order that is right but for nearly equal ages, which a stable sort then mends in about one pass.
    """
    place_bits = age.size.bit_length()
    keys = age.view(np.int64) >> place_bits << place_bits
    keys |= np.arange(age.size)
    keys.sort()
    order = keys & ((1 << place_bits) - 1)
    nearly_sorted = age[order]
    return order if np.all(nearly_sorted[1:] >= nearly_sorted[:-1]) else order[np.argsort(nearly_sorted, kind="stable")]


def _distinct(ordered: Floats, order: Ints) -> tuple[Floats, Ints, Floats]:
    """The distinct ages among these sorted ones, each event's place among them, and the number of events at each."""
    is_new = np.ones(order.size, bool)
    is_new[1:] = ordered[1:] > just_above(ordered[:-1])
    places = is_new.astype(np.intp)
    np.cumsum(places, out=places)
    places -= 1
    step = np.empty(order.size, np.intp)
    step[order] = places
    return ordered[is_new], step, np.bincount(places).astype(float)


def systems_watched(history: RepairHistory, ages: Floats) -> Floats:
    """The number of systems whose records hold each of these ages."""
    starts, ends = _sorted_starts_and_ends(history)
    begun = np.searchsorted(starts, np.maximum(just_below(ages), 0), "right")
    return (begun - np.searchsorted(ends, just_below(ages), "left")).astype(float)


@cached_on_owner
def _sorted_starts_and_ends(history: RepairHistory) -> tuple[Floats, Floats]:
    return np.sort(history.start), np.sort(history.end)


def has_amounts(history: RepairHistory, measure: str) -> bool:
    """Whether any repair has a cost, or a downtime, above 0."""
    amounts = getattr(history, measure)
    return amounts is not None and bool(np.any(amounts > 0))


def row_amounts(history: RepairHistory, measure: str) -> Floats:
    """Each row's repairs, cost or downtime. One that is not known is taken at the mean of the known repairs."""
    pick(MEASURES, measure, "measure")
    amounts = getattr(history, measure)
    if amounts is None:
        raise DataError(f"This history holds no {measure}.", f"Give each row's as `{measure}`.")
    unknown = np.isnan(amounts)
    if not unknown.any():
        return amounts
    if unknown.all():
        raise NotEstimable(f"No repair has a known {measure}.", "Count the repairs instead.")
    mean = amounts[~unknown].sum() / history.repairs[~unknown].sum()
    return np.where(unknown, mean * history.repairs, amounts)


def event_amounts(history: RepairHistory, measure: str) -> Floats:
    """Each event's repairs, cost or downtime."""
    amounts, first = row_amounts(history, measure), events_of(history).first_row
    return amounts if first.size == amounts.size else np.add.reduceat(amounts, first)
