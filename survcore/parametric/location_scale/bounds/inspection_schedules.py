"""The inspections at which a failure would have been found, had it come at another age.

The data show only the two inspections around each failure, so the rest of the schedule is inferred from them.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from survcore.basics.arrays import Floats
from survcore.life_data import LifeData
from survcore.parametric.location_scale.bounds.censoring_plans import is_one_shot

_SAME = 1e-6  # of an interval's width: inspections this close are one
_MAX_UNSEEN = 200  # inspections inferred within one gap


class Schedule(Protocol):
    @property
    def inspections(self) -> Floats | None:
        """The ages at which every unit is inspected, or None if the units have schedules of their own."""

    def around(self, ages: Floats, uniform: Floats) -> tuple[Floats, Floats]:
        """The inspections before and after each age. The caller cuts them to the unit's window of observation."""


@dataclass(frozen=True, eq=False)
class CommonSchedule:
    """Every unit is inspected at the same ages, and at the end of its window. A one-shot test has only that last."""

    inspections: Floats

    def around(self, ages: Floats, uniform: Floats) -> tuple[Floats, Floats]:
        edges = np.concatenate([[-np.inf], self.inspections, [np.inf]])
        after = edges.searchsorted(ages).clip(1, edges.size - 1)
        return edges[after - 1], edges[after]


@dataclass(frozen=True, eq=False)
class OwnSchedules:
    """A failure lies at random within an interval as wide as that of the nearest real failure: 0 for an exact age."""

    middles: Floats
    widths: Floats
    inspections = None

    def around(self, ages: Floats, uniform: Floats) -> tuple[Floats, Floats]:
        width = self.widths[np.searchsorted((self.middles[1:] + self.middles[:-1]) / 2, ages)]
        return ages - uniform * width, ages + (1 - uniform) * width


def inspection_schedule(data: LifeData) -> Schedule | None:
    """The schedule that the data imply, or None if every failure's age is known."""
    if not data.has_intervals:
        return None
    if is_one_shot(data):
        return CommonSchedule(np.empty(0))
    failed = ~data.is_suspension
    lower, upper = np.unique([np.maximum(data.lower[failed], 0), data.upper[failed]], axis=1)
    widths = upper - lower
    if np.all(widths > 0) and np.all(lower[1:] >= upper[:-1] - _SAME * widths[1:]):
        return CommonSchedule(_with_unseen_inspections(lower, upper, float(data.age.max())))
    order = np.argsort(lower + upper)
    return OwnSchedules((lower + upper)[order] / 2, widths[order])


def _with_unseen_inspections(lower: Floats, upper: Floats, oldest: float) -> Floats:
    """The ends of these intervals, which do not overlap, and inspections at like steps in the gaps between them.

    Past the oldest unit they go on to three times its age, for the units whose watch had no known end.
    """
    widths = upper - lower
    starts, ends = np.append(0, upper), np.append(lower, oldest)
    steps = (np.append(widths[0], widths) + np.append(widths, widths[-1])) / 2
    counts = np.round((ends - starts) / steps).clip(0, _MAX_UNSEEN).astype(int)
    gaps = [np.linspace(start, end, count + 1)[1:] for start, end, count in zip(starts, ends, counts, strict=True)]
    later = oldest + widths[-1] * np.arange(1, min(np.ceil(2 * oldest / widths[-1]), _MAX_UNSEEN) + 1)
    return np.unique(np.concatenate([upper, *gaps, later]))
