"""What one period showed of each band of age: the input of a period table."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from survcore.basics.arrays import Flags, Floats, as_floats, just_above, just_below
from survcore.basics.wording import number
from survcore.errors import DataError
from survcore.tables import column_limits
from survcore.tables.column_limits import ratio
from survcore.tables.counting import count_column


@dataclass(frozen=True, eq=False)
class Bands:
    """Adjoining bands. `exposure` is the age that the watched units lived through in each; 0 if none was watched.

    `hazard` is minus the logarithm of the chance of surviving the band, `variance` is its variance, and
    `failing_limits` are on the chance of failing in the band. `failed` and `exposure` have one more value, for all
    ages past the last band.
    """

    breaks: Floats
    at_risk: Floats | None
    failed: Floats
    exposure: Floats
    hazard: Floats
    variance: Floats
    failing_limits: column_limits.Limits
    tail: float

    @property
    def watched(self) -> Flags:
        return self.exposure[:-1] > 0


def counted_bands(
    age: ArrayLike, end: ArrayLike | None, failed: ArrayLike, at_risk: ArrayLike, period: float | None, tail: float
) -> Bands:
    """Bands from counts of units that were watched for the whole band or, if `period` is given, for that long."""
    starts, ends = _ages(age, end)
    failures, units = count_column(failed, "failed", starts.size), count_column(at_risk, "at_risk", starts.size)
    if np.any(failures > units):
        row = np.argmax(failures > units)
        raise DataError(f"Row {row + 1}: more units failed than were at risk. Are the two columns swapped?")
    if not units.any():
        raise DataError("No units were at risk. Give at least one row with a count above 0.")
    if period is not None and not 0 < period < np.inf:
        raise DataError(f"The length of the period must be above 0, not {period}.")
    gaps = np.flatnonzero(starts[1:] > just_above(ends[:-1])) + 1
    breaks = np.append(np.insert(starts, gaps, ends[gaps - 1]), ends[-1])
    failures, units = np.insert(failures, gaps, 0), np.insert(units, gaps, 0)
    width = np.diff(breaks)
    watch = width if period is None else np.full(width.size, period)
    stretch, fraction = width / watch, ratio(failures, units)
    with np.errstate(divide="ignore"):
        hazard, lower, upper = (
            -stretch * np.log1p(-chance) for chance in (fraction, *column_limits.binomial_limits(failures, units, tail))
        )
    variance = stretch**2 * ratio(fraction, units - failures)
    seen = np.append(failures, 0), np.append((units - failures / 2) * watch, 0)
    return Bands(breaks, units, *seen, hazard, variance, (-np.expm1(-lower), -np.expm1(-upper)), tail)


def exposed_bands(breaks: Floats, failed: Floats, exposure: Floats, tail: float) -> Bands:
    """Bands from failures and exposure, with a constant failure rate within each."""
    within, each = failed[:-1], ratio(np.diff(breaks), exposure[:-1])
    lower, upper = (-np.expm1(-expected * each) for expected in column_limits.poisson_limits(within, tail))
    return Bands(breaks, None, failed, exposure, within * each, within * each**2, (lower, upper), tail)


def _ages(age: ArrayLike, end: ArrayLike | None) -> tuple[Floats, Floats]:
    """Each band's start and end. A last band without an end is as wide as the one before, or 1 if it is alone."""
    starts = as_floats(age, "age") + 0.0
    if starts.ndim != 1 or not starts.size or not np.all(np.isfinite(starts) & (starts >= 0)):
        raise DataError("age must be a flat list of the ages, 0 or more, at which the bands start.")
    if np.any(stalls := starts[1:] <= just_above(starts[:-1])):
        raise DataError(
            f"Row {np.argmax(stalls) + 2}: ages must rise from row to row. Sort the rows and merge repeats."
        )
    ends = np.append(starts[1:], np.inf) if end is None else as_floats(end, "end") + 0.0
    if ends.shape != starts.shape:
        raise DataError(f"end must be a flat list with one age for each of the {starts.size:,} bands.")
    if not np.isfinite(ends[-1]):
        ends[-1] = starts[-1] + (ends[-2] - starts[-2] if starts.size > 1 else 1)
    if not np.all(sound := (ends > just_above(starts)) & (just_below(ends) <= np.append(starts[1:], np.inf))):
        row = int(np.argmin(sound))
        raise DataError(
            f"Row {row + 1}: the band from age {number(starts[row])} must end after it starts, and no later than "
            "the next band starts. Correct its end."
        )
    return starts, ends
