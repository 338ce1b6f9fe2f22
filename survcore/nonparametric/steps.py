"""The arrays behind a curve, which the interval methods and the bands read."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from survcore.basics.arrays import TIE, Flags, Floats, Ints, Numbers, just_above, just_below
from survcore.nonparametric.npmle.turnbull_bootstrap import TurnbullBootstrap
from survcore.nonparametric.risk_sets import RiskTable


@dataclass(frozen=True, eq=False)
class Steps:
    """A curve that drops somewhere within (start, age] at each step. The two are equal for a failure at a known age.

    `failed` and `at_risk` have one value a step. `survival`, `hazard` (cumulative) and `variance` (that of the
    cumulative hazard) have one more, in front, for the ages before the first step: index them with `taken`.
    """

    table: RiskTable
    start: Floats
    age: Floats
    failed: Floats
    at_risk: Floats
    survival: Floats
    hazard: Floats
    find_variance: Callable[[], Floats]
    # Only where the counts are estimates, so that the steps are correlated: the variance of Σ weight × hazard.
    variance_of_sum: Callable[[Floats], float] | None = None
    bootstrap: TurnbullBootstrap | None = None

    def __post_init__(self) -> None:
        for values in (self.start, self.age, self.survival, self.hazard):
            values.flags.writeable = False

    @cached_property
    def variance(self) -> Floats:
        return self.find_variance()

    @property
    def counted(self) -> bool:
        """Whether the units at risk and failed at each step are known, and not estimated."""
        return self.variance_of_sum is None

    @cached_property
    def has_intervals(self) -> bool:
        """Whether any step lies somewhere within an interval."""
        return self.start is not self.age and bool(np.any(self.start < self.age))

    @property
    def last_age(self) -> float:
        return float(self.table.age[-1])

    def taken(self, ages: Floats) -> Ints:
        """How many steps are surely behind each age."""
        if ages.size == self.age.size and np.array_equal(ages, self.age):
            return np.arange(1, ages.size + 1)
        return np.asarray(np.searchsorted(self.age, just_above(ages), side="right"))

    def begun(self, ages: Floats) -> Ints:
        """How many steps may be behind each age: one more than `taken` inside a step's interval."""
        return np.maximum(np.searchsorted(self.start, just_below(ages)), self.taken(ages))

    def unknown(self, ages: Floats) -> Flags:
        """The ages of which the data say nothing."""
        return np.isnan(ages) if self.survival[-1] == 0 else ~(ages <= just_above(self.last_age))

    def read(self, values: Floats, ages: Floats) -> Floats:
        return np.where(self.unknown(ages), np.nan, values[self.taken(ages)])


def just_after(ages: Numbers) -> Floats:
    """The nearest ages that count as later than these."""
    return np.maximum(ages * (1 + 3 * TIE), 1e-300)
