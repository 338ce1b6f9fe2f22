"""A curve's quantiles with their limits, and its restricted mean."""

import numpy as np

from survcore.basics.arrays import Floats, sums_before, sums_from_here
from survcore.basics.cache import cached_on_owner
from survcore.nonparametric.intervals import pointwise
from survcore.nonparametric.steps import Steps, just_after

_FLAT = 1e-11  # a curve this close to a level, relatively, lies on it
_PROBES = 96


def quantile(steps: Steps, fractions: Floats) -> Floats:
    """The first age at which the curve passes each level, or the middle of a step that lies on it."""
    with np.errstate(divide="ignore"):
        level = -np.log1p(-fractions)
    ages = np.concatenate([[steps.table.first_watched], steps.age, [np.nan]])
    reaches = ages[np.searchsorted(steps.hazard, level * (1 - _FLAT))]
    leaves = ages[np.searchsorted(steps.hazard, level * (1 + _FLAT), side="right")]
    middle = (reaches + np.where(np.isnan(leaves), steps.last_age, leaves)) / 2
    return np.where((fractions == 0) | (fractions == 1), reaches, middle)


def quantile_limits(steps: Steps, fractions: Floats, tail: float, method: str) -> tuple[Floats, Floats]:
    """Brookmeyer and Crowley's limits: the first ages at which the lower and upper limits of survival pass a level.

    A long curve is probed at a few hundred ages, closely at its ends, and then again around each crossing.
    """
    ages = _turning_ages(steps)
    probed = _probes(0, ages.size - 1)
    coarse = _limits_from(steps, ages[probed], tail, method)
    ends = np.full((2, fractions.size), np.nan)
    for side, column in np.ndindex(ends.shape):
        rows, limits = probed, coarse[side]
        while (passed := limits <= 1 - fractions[column]).any():
            first = int(passed.argmax())
            ends[side, column] = ages[rows[first]]
            if first == 0 or rows[first] - rows[first - 1] == 1:
                break
            rows = _probes(rows[first - 1], rows[first])
            limits = _limits_from(steps, ages[rows], tail, method)[side]
    return ends[0], ends[1]


@cached_on_owner
def _turning_ages(steps: Steps) -> Floats:
    """Every age at which a limit can change."""
    ages = np.append(steps.table.first_watched, steps.table.age)
    return np.union1d(ages, steps.start) if steps.has_intervals else ages


def _probes(first: int, last: int) -> np.ndarray:
    if last - first <= 20 * _PROBES:
        return np.arange(first, last + 1)
    near = np.geomspace(1, last - first, _PROBES).astype(int)
    evenly = np.linspace(first, last, _PROBES).astype(int)
    return np.unique(np.concatenate([first + near, last - near, evenly, [first, last]]))


def _limits_from(steps: Steps, ages: Floats, tail: float, method: str) -> Floats:
    """The lower of each limit's values at an age and just after it."""
    limits = np.array(pointwise(steps, np.concatenate([ages, just_after(ages)]), tail, method))
    return np.fmin(limits[:, : ages.size], limits[:, ages.size :])


def restricted_mean(steps: Steps, ages: Floats, *, earliest: bool = False) -> Floats:
    """The area under the curve up to each age. With `earliest`, each drop is at the start of its interval."""
    corners = np.append(0, steps.start if earliest else steps.age)
    areas = sums_before(np.diff(corners) * steps.survival[:-1])
    taken = steps.begun(ages) if earliest else steps.taken(ages)
    within = np.clip(ages, 0, steps.last_age)
    return np.where(steps.unknown(ages), np.nan, areas[taken] + (within - corners[taken]) * steps.survival[taken])


def restricted_mean_error(steps: Steps, age: float) -> float:
    """The standard error of the area up to this age, by the delta method. NaN if no failure gives it one."""
    begun = int(steps.begun(np.array([age]))[0])
    areas = np.diff(np.minimum(np.append(steps.age[:begun], steps.last_age), age)) * steps.survival[1 : begun + 1]
    if steps.variance_of_sum is not None:
        variance = steps.variance_of_sum(np.append(areas, np.zeros(steps.age.size - begun)))
    else:
        beyond = sums_from_here(areas)[:-1]
        used = int(np.count_nonzero(beyond))
        with np.errstate(invalid="ignore"):
            variance = float(np.sum(beyond[:used] ** 2 * np.diff(steps.variance[: used + 1])))
    return float(np.sqrt(variance)) if 0 < variance < np.inf else np.nan
