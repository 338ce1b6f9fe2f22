"""Whether a curve's intervals and bands hold the true curve."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from survcore.basics.arrays import TIE, Floats
from survcore.basics.cache import cached_on_owner
from survcore.errors import NotEstimable
from survcore.life_data import LifeData
from survcore.nonparametric import Curve, default_curve
from survcore.nonparametric.bands import BAND_KINDS
from survcore.nonparametric.transforms import TRANSFORMS
from survcore.simulation.monte_carlo import MissRate, SimulatedValue, mean
from survcore.simulation.sampling_plans import Ages
from survcore.simulation.scenario import Scenario
from survcore.simulation.study import Outcome
from survcore.simulation.truth import Truth

BANDS = {f"{kind} {transform}": (kind, transform) for kind in BAND_KINDS for transform in TRANSFORMS}

_ANYWHERE, _WIDTH, _AGES = 0, 1, 2  # the columns of an outcome


@cached_on_owner
def checkpoints(curve: Curve) -> Floats:
    """The ages that settle whether limits hold over the whole range: that of a band, by default.

    It runs from the first failure to the last that leaves units running. Limits change only where a unit enters or
    leaves and the true curve only falls, so the ends of each flat piece are enough. They come as rows of starts and
    ends; the first and last pieces are the range's own ends, alone.
    """
    steps = curve.steps
    drops = steps.age[steps.survival[1:] > 0]
    if not drops.size:
        return np.empty((2, 0))
    turns = np.union1d(steps.table.age, steps.table.entry_age)
    starts = np.append(drops[0], turns[(turns >= drops[0]) & (turns <= drops[-1])])
    return np.array([starts, np.maximum(np.append(starts[1:] * (1 - 3 * TIE), 0), starts)])


def missed_stretches(curve: Curve, limits: Callable[[Floats], tuple[Floats, Floats]], truth: Truth) -> Floats:
    """The stretches of the range in which the true curve lies outside the limits: one row each, from and to."""
    starts, ends = checkpoints(curve)
    if not starts.size:
        return np.empty((0, 2))
    lower, upper = limits(ends)[0], limits(starts)[1]
    above, below = truth.survival(starts) > upper, truth.survival(ends) < lower
    with np.errstate(divide="ignore"):
        back_in = np.clip(truth.age(-np.log(upper[above])), starts[above], ends[above])
        out_again = np.clip(truth.age(-np.log(lower[below])), starts[below], ends[below])
    begin, end = np.sort(np.append(starts[above], out_again)), np.sort(np.append(back_in, ends[below]))
    apart = begin[1:] > end[:-1] * (1 + 10 * TIE)
    return np.column_stack([np.append(begin[:1], begin[1:][apart]), np.append(end[:-1][apart], end[-1:])])


@dataclass(frozen=True)
class CurveTrial:
    """`methods` are interval methods or `BANDS`. The first of `ages` is the one asked about."""

    methods: tuple[str, ...]
    level: float
    ages: Ages

    @property
    def width(self) -> int:
        return _AGES + len(self.ages)

    def measure(self, sample: LifeData, scenario: Scenario, method: str) -> Floats:
        """At each age: 1 if the lower limit is too high, -1 if the upper is too low, else 0; NaN without limits."""
        curve, asked = default_curve(sample), len(self.ages)
        ages, true = _tested(curve, scenario.watched_truth, self.ages)
        lower, upper = self._limits(curve, method, ages)
        side = np.where(np.isnan(lower + upper), np.nan, 1.0 * (lower > true) - (upper < true))
        in_range = side[asked:][~np.isnan(side[asked:])]
        if np.isnan(side).all():
            raise NotEstimable("The curve has no limits at any of the ages.")
        return np.concatenate([[in_range.any() if in_range.size else np.nan, upper[0] - lower[0]], side[:asked]])

    def _limits(self, curve: Curve, method: str, ages: Floats) -> tuple[Floats, Floats]:
        if method in BANDS:
            return curve.band(ages, self.level, *BANDS[method])
        return curve.interval(ages, self.level, method)


@cached_on_owner
def _tested(curve: Curve, truth: Truth, asked: Ages) -> tuple[Floats, Floats]:
    ages = np.append(asked, checkpoints(curve))
    return ages, truth.survival(ages)


@dataclass(frozen=True, eq=False)
class Coverage:
    """One method's rates of missing: at the age asked about, at each of the other ages, and anywhere in the range."""

    samples: int
    missed: MissRate
    too_high: MissRate
    width: SimulatedValue
    by_age: list[MissRate]
    anywhere: MissRate


def coverage(outcome: Outcome) -> Coverage:
    values = outcome.values
    missed, *by_age = (MissRate.of(np.abs(sides)) for sides in values[:, _AGES:].T)
    too_high, widths = MissRate.of(np.maximum(values[:, _AGES], 0)), values[:, _WIDTH]
    width = mean(widths[~np.isnan(widths)])
    return Coverage(len(values), missed, too_high, width, by_age, MissRate.of(values[:, _ANYWHERE]))
