"""Bands, which hold the whole true curve over a range of ages. Their constants are computed, for any level."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.optimize import brentq
from scipy.special import ndtr, ndtri

from survcore.basics.arrays import Floats, just_above, just_below
from survcore.basics.choices import Option, pick
from survcore.basics.wording import number
from survcore.errors import DataError, NotEstimable
from survcore.nonparametric.steps import Steps
from survcore.nonparametric.transforms import TRANSFORMS, limit

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(96)


def _density(x: Floats | float, variance: float = 1.0) -> Floats:
    return np.exp(-np.square(x) / (2 * variance)) / np.sqrt(2 * np.pi * variance)


def bridge_stays_within(height: float, start: float, stop: float) -> float:
    """The chance that a Brownian bridge stays within ±height from `start` to `stop`, by the method of images."""
    half = min(height, 9 * np.sqrt(start))
    x, weight = (half * _NODES, half * _WEIGHTS * _density(half * _NODES, start)) if start else (np.zeros(1), 1.0)
    pull = (1 - stop) / (1 - start)
    deviation = np.sqrt((stop - start) * pull)
    images = int(min(2 + 2 * np.sqrt(stop - start) / height, 200))
    offsets = 4 * height * np.arange(-images, images + 1)[:, None]

    def arrives(source: Floats) -> Floats:
        inside = ndtr((height - source * pull) / deviation) - ndtr((-height - source * pull) / deviation)
        return _density(source, 1 - start) * inside

    return float(np.sum(weight * (arrives(offsets + x) - arrives(offsets + 2 * height - x))) / _density(0.0))


@lru_cache(maxsize=256)
def hall_wellner_constant(miss: float, start: float, stop: float) -> float:
    """The height that a Brownian bridge passes, between `start` and `stop`, with the chance `miss`."""
    middle = min(max(0.5, start), stop)
    pointwise = -float(ndtri(miss / 2)) * np.sqrt(middle * (1 - middle))
    if stop - start <= 1e-9 * middle * (1 - middle):
        return float(pointwise)
    highest = pointwise + 6 * np.sqrt(middle * (1 - middle))
    return float(brentq(lambda k: bridge_stays_within(k, start, stop) - 1 + miss, pointwise / 2, highest, xtol=1e-300))


def equal_precision_constant(miss: float, start: float, stop: float) -> float:
    """Miller and Siegmund's approximation, and never less than the pointwise score."""
    pointwise = -float(ndtri(miss / 2))
    span = np.log(stop * (1 - start) / (start * (1 - stop)))

    def excess(score: float) -> float:
        return float(_density(score) * (4 / score + (score - 1 / score) * span)) - miss

    return float(brentq(excess, 1, 40)) if span > 0 and excess(1) > 0 else pointwise


def _hall_wellner(variance: Floats, ends: Floats, units: float, miss: float) -> Floats:
    start, stop = units * ends / (1 + units * ends)
    return hall_wellner_constant(miss, start, stop) * (1 + units * variance) / np.sqrt(units)


def _equal_precision(variance: Floats, ends: Floats, units: float, miss: float) -> Floats:
    return equal_precision_constant(miss, *(units * ends / (1 + units * ends))) * np.sqrt(variance)


@dataclass(frozen=True)
class BandKind(Option):
    margin: Callable[[Floats, Floats, float, float], Floats]
    first_step: int  # the earliest step at which the band exists


BAND_KINDS = {
    "hall-wellner": BandKind("Hall-Wellner", "Narrowest in the middle of the range.", _hall_wellner, 0),
    "equal-precision": BandKind(
        "Equal precision", "Nair's: the pointwise interval, widened. Narrower at the ends.", _equal_precision, 1
    ),
}


def band_range(steps: Steps, start: float | None, stop: float | None) -> tuple[float, float]:
    """The ages that a band covers: by default, from the first failure to the last that has a standard error."""
    if not steps.counted:
        raise NotEstimable(
            "A band needs the number at risk at each failure, which overlapping inspection intervals and right "
            "truncation leave unknown. Use the pointwise bounds."
        )
    if any(end is not None and not end >= 0 for end in (start, stop)):
        raise DataError("A band's range must be given as ages of 0 or more.")
    if start is not None and stop is not None and start > stop:
        raise DataError(f"The band starts at {number(start)}, after it stops at {number(stop)}. Swap the two.")
    usable = int(np.isfinite(steps.variance + steps.hazard).sum()) - 1
    if not usable:
        raise NotEstimable("A band needs a failure that leaves some units running. Use beta-product bounds.")
    first, last = float(steps.age[0]), float(steps.age[usable - 1])
    end = steps.last_age if usable == steps.age.size else float(steps.age[usable]) * (1 - 1e-9)
    start, stop = first if start is None else start, last if stop is None else min(stop, end)
    if start > just_above(stop) or stop < just_below(first):
        raise NotEstimable(
            f"The band's range misses the failures, which run from {number(first)} to {number(last)}. Widen it."
        )
    return start, stop


def band(
    steps: Steps, ages: Floats, miss: float, kind: str, transform: str, start: float | None, stop: float | None
) -> tuple[Floats, Floats]:
    """Both edges at each age, NaN outside the range. The curve leaves the band somewhere with the chance `miss`."""
    shape, scale = pick(BAND_KINDS, kind, "kind of band"), pick(TRANSFORMS, transform, "transform")
    start, stop = band_range(steps, start, stop)
    first_step = shape.first_step if transform == "linear" else 1
    ends = steps.variance[np.maximum(steps.taken(np.array([start, stop])), shape.first_step)]
    inside = (ages >= just_below(start)) & (ages <= just_above(stop)) & (steps.taken(ages) >= first_step)
    edges = []
    for side, taken in ((-1, steps.begun(ages)), (1, steps.taken(ages))):
        margin = shape.margin(steps.variance[taken], ends, float(steps.table.at_risk.max()), miss)
        edge = np.nan_to_num(limit(scale.limit, steps.hazard[taken], side * margin))
        edges.append(np.where(inside, edge, np.nan))
    return edges[0], edges[1]
