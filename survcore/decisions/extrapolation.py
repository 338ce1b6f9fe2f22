"""The one rule for when a figure is an extrapolation."""

import math
from dataclasses import dataclass

from survcore.basics.arrays import just_above, just_below
from survcore.basics.cache import cached_on_owner
from survcore.life_data import LifeData

PAST_DATA, BEFORE_DATA, TOO_RARE, PAST_TEST = "past-data", "before-data", "too-rare", "past-test"
_TOO_FEW_TO_SEE = 0.5  # failures expected among all the units


@dataclass(frozen=True)
class Extrapolation:
    """Why a figure lies outside the data.

    `limit` is where the data end: the oldest age for `PAST_DATA`, the first age watched for `BEFORE_DATA`, the
    number of units for `TOO_RARE`, and the longest run of an accelerated test for `PAST_TEST`.
    """

    reason: str
    limit: float


@cached_on_owner
def ages_watched(data: LifeData) -> tuple[float, float]:
    """The ages between which some unit was watched."""
    return max(float(data.entry.min()), 0.0), float(data.age.max())


def extrapolation(
    data: LifeData, age: float, fraction: float = 0.0, longest_run: float = math.inf
) -> Extrapolation | None:
    """Why a figure at this age, with this fraction failed, lies outside the data, or None if it lies within them.

    It lies outside past the oldest unit, before any unit was watched, and before the first failure where the fraction
    comes to less than half a unit. Where the ages were carried from an accelerated test, it also lies outside past the
    `longest_run` that any unit really had.
    """
    first, last = ages_watched(data)
    if age > just_above(last):
        return Extrapolation(PAST_DATA, last)
    if age > just_above(longest_run):
        return Extrapolation(PAST_TEST, longest_run)
    if age < just_below(first):
        return Extrapolation(BEFORE_DATA, first)
    if 0 < fraction * data.units < _TOO_FEW_TO_SEE and age < data.upper.min():
        return Extrapolation(TOO_RARE, data.units)
    return None
