"""A true distribution, a number of units and a plan: all that it takes to draw a sample."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from survcore.basics.arrays import Floats, just_above, rounded
from survcore.basics.wording import number
from survcore.errors import NotEstimable
from survcore.life_data import LifeData
from survcore.simulation.sampling import Windows
from survcore.simulation.sampling_plans import Ages, Inspections, SamplingPlan
from survcore.simulation.truth import Truth

MAX_ROWS = 20_000
"""In one sample, on average. Units that stop together share a row, so there may be billions of them."""
MAX_UNITS = 10**12
"""With more, one failure is lost in the rounding of a reliability near 1."""
MAX_LISTED = 200
"""Ages in one list of a plan."""

_MAX_PAIRS = 5000
_SHARES = np.array([0.02, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 0.98])
_WITHIN = np.linspace(0.005, 0.995, 100)
_UNREACHED = 100.0  # a cumulative hazard that no unit survives


@dataclass(frozen=True)
class Scenario:
    """Each unit comes under watch at one of `entries`, having survived to it. With none, all are watched from new."""

    truth: Truth
    units: int
    plan: SamplingPlan
    entries: Ages = ()
    seed: int = 0

    def sample(self, index: int) -> LifeData:
        """The sample of this number. It is the same whichever others have been drawn."""
        return self.plan.draw(self.truth, self.units, self._entries, np.random.default_rng([self.seed, index]))

    def check(self) -> None:
        """Refuse what cannot be drawn."""
        self.truth.check()
        if self.units > MAX_UNITS:
            raise NotEstimable(f"The simulator takes at most {MAX_UNITS:,} units in a sample.")
        lists = [self.entries, *(value for value in vars(self.plan).values() if isinstance(value, tuple))]
        if max(map(len, lists)) > MAX_LISTED:
            raise NotEstimable(f"A list of ages may hold at most {MAX_LISTED}. Leave some out.")
        if math.prod(len(set(ages)) or 1 for ages in (self.entries, getattr(self.plan, "spans", ()))) > _MAX_PAIRS:
            raise NotEstimable(f"The entry ages and the spans make over {_MAX_PAIRS:,} pairs. Leave some out.")
        if not self.truth.hazard(latest := self._entries.max()) < _UNREACHED:
            raise NotEstimable(f"No unit lives to enter at age {number(latest)}. Give earlier entry ages.")
        if self.rows > MAX_ROWS:
            raise NotEstimable(
                f"A sample would have about {number(rounded(self.rows, 2))} distinct ages, and the limit is "
                f"{MAX_ROWS:,}. Lower the number of units, or choose a plan in which most of them stop together: "
                "at an age, as a staggered fleet or at inspections."
            )

    @cached_property
    def failures(self) -> float:
        """How many units fail in a sample, on average."""
        return self.units * float(self._windows.share @ self._windows.hazards(self.truth)[1])

    @property
    def rows(self) -> float:
        return self.plan.rows(self.units, self.failures, self._windows)

    @cached_property
    def watched_truth(self) -> Truth:
        """What a curve can estimate: the lives that reach the earliest entry age."""
        return replace(self.truth, given=float(self._windows.entry.min()))

    @property
    def first_gap(self) -> tuple[float, float] | None:
        """The first ages, after watching began, at which no unit can be under watch."""
        entry, reached = self._windows.entry, np.maximum.accumulate(self._windows.stop)
        gaps = np.flatnonzero(entry[1:] > just_above(reached[:-1]))
        return (float(reached[gaps[0]]), float(entry[gaps[0] + 1])) if gaps.size else None

    @cached_property
    def ages(self) -> Ages:
        """Round ages across those at which failures are seen. With inspections, each is the age of one."""
        return tuple(np.unique(self._seen_by).tolist())

    @property
    def middle_age(self) -> float:
        """The round age by which half of a sample's failures are seen."""
        return float(self._seen_by[_SHARES.size // 2])

    @cached_property
    def _seen_by(self) -> Floats:
        start, chance = self._windows.hazards(self.truth)
        hazard = (start[:, None] - np.log1p(-chance[:, None] * _WITHIN)).ravel()
        order = np.argsort(hazard)
        seen = np.cumsum(np.repeat(self._windows.share * chance, _WITHIN.size)[order])
        ages = self.truth.age(hazard[order][seen.searchsorted(_SHARES * seen[-1])])
        if self.plan.inspects:
            inspection_ages = np.unique(
                self.plan.inspections if isinstance(self.plan, Inspections) else self._windows.stop
            )
            return inspection_ages[np.minimum(inspection_ages.searchsorted(ages), inspection_ages.size - 1)]
        ages = np.where(ages > 0, ages, self._windows.stop.min())
        digits = 2 + int(np.clip(-np.log10(max(1 - ages[0] / ages[-1], 1e-9) / 5), 0, 9))
        return np.minimum([rounded(age, digits) for age in ages], self._windows.stop.max())

    @cached_property
    def _entries(self) -> Floats:
        return np.array(self.entries or [0.0])

    @cached_property
    def _windows(self) -> Windows:
        return self.plan.windows(self.truth, self.units, self._entries)
