"""Lives drawn within windows of observation. Only a failure at a known age takes a row of its own."""

from typing import NamedTuple

import numpy as np

from survcore.basics.arrays import TIE, Floats, Ints
from survcore.life_data import LifeData
from survcore.simulation.truth import Truth


class Windows(NamedTuple):
    """The `share` of the units that is watched from each `entry` until each `stop`."""

    entry: Floats
    stop: Floats
    share: Floats

    def hazards(self, truth: Truth) -> tuple[Floats, Floats]:
        """The cumulative hazard at entry, and the chance of failing while watched."""
        start = truth.hazard(self.entry)
        return start, _failing(start, truth.hazard(self.stop))


def paired(entries: Floats, spans: Floats) -> Windows:
    """Every entry age with every span, each pair as likely as any other."""
    entry = np.repeat(entries, spans.size)
    return merged(entry, past(entry, entry + np.tile(spans, entries.size)))


def merged(entry: Floats, stop: Floats, share: Floats | None = None) -> Windows:
    """Each window once, in order of entry."""
    distinct, place = np.unique(np.column_stack([entry, stop]), axis=0, return_inverse=True)
    total = np.bincount(place.ravel(), share)
    return Windows(distinct[:, 0], distinct[:, 1], total / total.sum())


def past(entry: Floats, ages: Floats) -> Floats:
    """The ages, but none so close to its entry that the two are one age."""
    return np.maximum(ages, entry * (1 + 10 * TIE))


def timed(truth: Truth, windows: Windows, units: Ints, rng: np.random.Generator) -> LifeData:
    """So many units in each window, whose failures are seen as they happen."""
    start, chance = windows.hazards(truth)
    failed = rng.binomial(units, chance)
    own = np.repeat(np.arange(failed.size), failed)
    ages = past(windows.entry[own], truth.age(start[own] - np.log1p(-rng.random(own.size) * chance[own])))
    return _sample(ages, ages, np.ones(own.size), windows.entry[own], windows, units - failed)


def inspected(
    truth: Truth, windows: Windows, inspection_ages: Floats, units: Ints, rng: np.random.Generator
) -> LifeData:
    """So many units in each window, seen only at `inspection_ages`: one column a window, from its entry to its stop."""
    hazard = truth.hazard(inspection_ages)
    chance = _failing(hazard[:-1], hazard[1:])
    failed = np.zeros(chance.shape, dtype=np.int64)
    for inspection, failing in enumerate(chance):
        failed[inspection] = rng.binomial(units, failing)
        units = units - failed[inspection]
    has_failures = failed > 0
    entry = np.broadcast_to(windows.entry, has_failures.shape)
    return _sample(
        inspection_ages[:-1][has_failures],
        inspection_ages[1:][has_failures],
        failed[has_failures].astype(float),
        entry[has_failures],
        windows,
        units,
    )


def _failing(before: Floats, after: Floats) -> Floats:
    with np.errstate(invalid="ignore"):  # past an infinite hazard no unit is left to fail
        return np.nan_to_num(-np.expm1(before - after)).clip(0, 1)


def _sample(lower: Floats, upper: Floats, count: Floats, entry: Floats, windows: Windows, running: Ints) -> LifeData:
    """These failures, and the units still running at the end of each window."""
    left = running > 0
    entry = np.append(entry, windows.entry[left])
    return LifeData(
        np.append(lower, windows.stop[left]),
        np.append(upper, np.full(left.sum(), np.inf)),
        count=np.append(count, running[left]),
        entry=np.where(entry > 0, entry, -np.inf) if entry.any() else None,
    )
