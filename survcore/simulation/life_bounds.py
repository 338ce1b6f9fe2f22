"""How often each kind of bounds on a B-life misses the true one."""

from dataclasses import dataclass

import numpy as np

from survcore.basics.confidence import tail
from survcore.life_data import LifeData
from survcore.parametric import fit
from survcore.simulation.monte_carlo import MissRate
from survcore.simulation.scenario import Scenario
from survcore.simulation.study import Outcome


@dataclass(frozen=True)
class BoundsTrial:
    """`methods` are kinds of bounds on a maximum-likelihood fit of `distribution`.

    Each sample gives the confidence that it reaches for "the B-life is at least the true one". A lower bound misses
    just when that exceeds its own confidence, so one test serves both ends and every level, with no root search.
    """

    methods: tuple[str, ...]
    distribution: str
    fraction: float
    width = 1

    def measure(self, sample: LifeData, scenario: Scenario, method: str) -> float:
        true = scenario.truth.life(self.fraction)
        return fit(sample, self.distribution).quantile_confidence(self.fraction, true, method)


@dataclass(frozen=True)
class Misses:
    """How often the lower bound was `too_high`, and the upper bound `too_low`."""

    samples: int
    too_high: MissRate
    too_low: MissRate


def misses(outcome: Outcome, level: float) -> Misses:
    confidence, allowed = outcome.values[:, 0], tail(level)
    among = int(np.sum(~np.isnan(confidence)))
    too_high, too_low = int(np.sum(confidence > 1 - allowed)), int(np.sum(confidence < allowed))
    return Misses(confidence.size, MissRate(too_high, among), MissRate(too_low, among))
