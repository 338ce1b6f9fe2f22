"""Ages at failure that were rounded, or noted only at inspections, taken as the intervals that they stand for."""

from dataclasses import dataclass

import numpy as np

from survcore.basics.arrays import Floats, rounded
from survcore.basics.cache import cached_on_owner
from survcore.basics.choices import Option
from survcore.life_data import LifeData, with_columns


@dataclass(frozen=True)
class Rounding(Option):
    """A failure recorded at an age happened from `before` steps earlier to `after` steps later."""

    before: float = 0.0
    after: float = 0.0

    @property
    def has_step(self) -> bool:
        return self.before + self.after > 0


EXACT, INSPECTIONS = "exact", "inspections"
ROUNDINGS = {
    EXACT: Rounding("Exact", "Each failure happened at the age in the file."),
    "up": Rounding("Rounded up", "Month 3 means between 2 and 3, as with evenly spaced inspections.", before=1),
    "down": Rounding("Rounded down", "Month 3 means between 3 and 4, as with completed months.", after=1),
    "nearest": Rounding("Rounded to the nearest", "Month 3 means between 2.5 and 3.5.", before=0.5, after=0.5),
    INSPECTIONS: Rounding("Found at inspections", "Each happened since its group's last inspection that found one."),
}

_OFF_GRID = 0.05  # of a step: how far an age may lie from the grid, as when twelfths are printed to two decimals
_MIN_TIED = 4  # failures that share their age with another
_TIES_AT_INSPECTIONS = 3  # failures to an age, on average, for uneven ages to look like inspections


@cached_on_owner
def as_intervals(data: LifeData, rounding: str, step: float = 1.0) -> LifeData:
    """The data with each failure at a known age widened to its interval. Suspensions keep their ages."""
    entry = ROUNDINGS[rounding]
    if rounding == EXACT or not data.failures:
        return data
    start = _previous_inspection(data) if rounding == INSPECTIONS else data.lower - entry.before * step
    lower = np.where(data.is_failure, np.maximum(start, np.maximum(data.entry, 0)), data.lower)
    upper = np.where(data.is_failure, np.minimum(data.upper + entry.after * step, data.cutoff), data.upper)
    return with_columns(data, lower=lower, upper=upper)


def _previous_inspection(data: LifeData) -> Floats:
    """For each failure, the next lower age at which its group has a failure, or 0. Groups may differ in schedule."""
    previous = np.zeros(len(data))
    codes = np.zeros(len(data), int) if data.group is None else data.group.codes
    failures = np.flatnonzero(data.is_failure)
    failures = failures[np.argsort(codes[failures], kind="stable")]
    for rows in np.split(failures, np.flatnonzero(np.diff(codes[failures])) + 1):
        ages, place = np.unique(data.lower[rows], return_inverse=True)
        previous[rows] = np.append(0, ages)[place]
    return previous


@cached_on_owner
def _tied_ages(data: LifeData) -> tuple[Floats, Floats]:
    """The distinct ages at failure, and the number of failures at each."""
    ages, place = np.unique(data.lower[data.is_failure], return_inverse=True)
    return ages, np.bincount(place, data.count[data.is_failure]).astype(float)


@cached_on_owner
def grid_step(data: LifeData) -> float:
    """The largest step of which every age at failure is a multiple, or else the smallest gap between two of them."""
    ages = _tied_ages(data)[0]
    ages = ages[ages > 0]
    if not ages.size:
        return 1.0
    gaps = np.diff(ages, prepend=0)
    for parts in range(1, 11):
        multiples = np.cumsum(np.round(gaps / gaps.min() * parts))
        step = ages @ multiples / (multiples @ multiples)
        if np.abs(ages / step - multiples).max() <= _OFF_GRID / parts:
            return rounded(step, 6)
    return rounded(gaps.min(), 6)


@cached_on_owner
def likely_rounding(data: LifeData) -> str:
    """The rounding that the ties among the failures suggest: "exact" unless at least half of them are tied."""
    ages, failures = _tied_ages(data)
    tied = failures[failures > 1].sum()
    if tied < max(_MIN_TIED, failures.sum() / 2):
        return EXACT
    if ages.size == 1 or np.median(np.diff(ages)) < 1.2 * grid_step(data):
        return "down" if ages[0] == 0 and ages.size > 1 else "up"
    return INSPECTIONS if failures.mean() >= _TIES_AT_INSPECTIONS else EXACT
