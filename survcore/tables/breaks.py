"""The ages that bound a table's intervals."""

import math

import numpy as np
from numpy.typing import ArrayLike

from survcore.basics.arrays import TIE, Flags, Floats, as_floats, just_above, just_below
from survcore.basics.cache import cached_on_owner
from survcore.basics.wording import listed, number
from survcore.errors import DataError, NotEstimable
from survcore.life_data import LifeData
from survcore.nonparametric.risk_sets import merge_ties

MAX_INTERVALS = 2000
_ROUND_INTERVALS = 15


def checked_breaks(breaks: ArrayLike) -> Floats:
    """Two or more ages, rising. Only the last may be infinite, for an open last interval."""
    ages = as_floats(breaks, "breaks") + 0.0
    if ages.ndim != 1 or ages.size < 2:
        raise DataError("Give at least two breaks, as a flat list: the start and the end of the first interval.")
    if not np.all(ages >= 0):
        raise DataError("A break is negative or missing. Ages count from 0, when the unit was new.")
    if np.any(stalls := ages[1:] <= just_above(ages[:-1])):
        before, after = (number(age, missing="infinity") for age in ages[np.argmax(stalls) :][:2])
        raise DataError(f"Breaks must rise, but {after} follows {before}. Sort them and remove repeats.")
    return ages


def round_width(reach: float, most: int = _ROUND_INTERVALS) -> float:
    """The least of 1, 2 or 5 times a power of ten that spans this reach in so many intervals."""
    if reach <= 0:
        return 1.0
    power = math.floor(math.log10(reach / most))
    widths = (float(f"{digit}e{power}") for digit in (1, 2, 5, 10))
    return next(width for width in widths if just_above(width * most) >= reach)


def breaks_of_width(width: float, start: float, stop: float) -> Floats:
    """From `start`, by the multiples of the width, to the first that reaches `stop`."""
    if (stop - start) / width > MAX_INTERVALS:
        raise DataError(
            f"A width of {number(width)} makes more than {MAX_INTERVALS:,} intervals. "
            f"Choose {number(round_width(stop - start, MAX_INTERVALS))} or more."
        )
    first = math.floor(just_above(start) / width) + 1
    multiples = range(first, max(math.ceil(just_below(stop) / width), first) + 1)
    return np.array([start, *(float(f"{multiple * width:.15g}") for multiple in multiples)])


def breaks_of_number(intervals: int, start: float, stop: float) -> Floats:
    """So many equal intervals from `start` that reach `stop`, their width rounded up to a few digits."""
    exact = (stop - start) / intervals or 1.0
    digit = 10.0 ** math.floor(math.log10(exact / intervals))
    width = math.ceil(just_below(exact) / digit) * digit
    return np.array([float(f"{start + place * width:.15g}") for place in range(intervals + 1)])


def spanning(breaks: Floats, youngest: float, oldest: float) -> Floats:
    """From the youngest age, the breaks up to the first that reaches the oldest."""
    later = breaks[breaks > just_above(youngest)]
    if not later.size:
        raise NotEstimable(f"No unit was watched before age {number(youngest)}, past the last break. Add later breaks.")
    return np.append(youngest, later[: np.searchsorted(later, just_below(oldest)) + 1])


def on_multiples(ages: Floats, width: float) -> bool:
    """Whether every age is a whole number of widths."""
    steps = (part / width for part in (ages[:100], ages))  # the first few settle most cases
    return all(np.all(np.abs(step - np.round(step)) <= TIE * step) for step in steps)


@cached_on_owner
def censoring_intervals(data: LifeData) -> tuple[Floats, Floats]:
    """The starts and the ends of the intervals within which units failed, each in order."""
    return np.sort(np.maximum(data.lower[data.is_interval], 0)), np.sort(data.upper[data.is_interval])


@cached_on_owner
def inspection_ages(data: LifeData) -> Floats:
    """The distinct ages that bound a censoring interval."""
    ages = np.unique(np.concatenate(censoring_intervals(data)))
    return merge_ties(ages)[0] if ages.size else ages


def cutting(data: LifeData, breaks: Floats) -> Flags:
    """The breaks that lie strictly inside a censoring interval."""
    starts, ends = censoring_intervals(data)
    begun, ended = np.searchsorted(starts, just_below(breaks)), np.searchsorted(ends, just_above(breaks), side="right")
    return np.greater(begun, ended)


def name_cuts(data: LifeData, cuts: Floats) -> str:
    """A sentence that names these breaks, and an interval that the first of them cuts."""
    row = np.argmax(data.is_interval & (data.lower < just_below(cuts[0])) & (data.upper > just_above(cuts[0])))
    ages = listed(number(age, 6) for age in cuts)
    subject = f"The break at {ages} cuts" if cuts.size == 1 else f"The breaks at {ages} cut"
    return (
        f"{subject} through a censoring interval: a unit failed somewhere between "
        f"{number(max(data.lower[row], 0), 6)} and {number(data.upper[row], 6)}, on an unknown side of "
        f"{number(cuts[0], 6)}."
    )


def refuse_cuts(data: LifeData, breaks: Floats) -> None:
    cuts = breaks[cutting(data, breaks)]
    if not cuts.size:
        return
    inspected = inspection_ages(data)
    whole = inspected[~cutting(data, inspected)]
    remedy = f"Put breaks at inspection ages that cut none: {listed((number(age, 6) for age in whole), most=12)}."
    if whole.size <= 2 < inspected.size:
        remedy = "The intervals overlap at every inspection age, so use Turnbull's curve, which takes such data."
    raise NotEstimable(f"{name_cuts(data, cuts)} {remedy}")
