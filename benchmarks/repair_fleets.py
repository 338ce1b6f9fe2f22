"""Simulated fleets of repairable systems, whose true figures are known."""

from dataclasses import dataclass

import numpy as np

from survcore.basics.arrays import Floats
from survcore.repair_history import RepairHistory

LONGEST = 1000.0
AHEAD = 250.0
"""How long each system runs on after its record, for a forecast to be checked against."""
MEAN_DOWNTIME = 0.5


@dataclass(frozen=True)
class Fleet:
    """A system expects `repairs` by age LONGEST, along a power law of this `shape`.

    Its rate is multiplied by a gamma variable with the coefficient of variation `spread`. Its gaps, on the scale on
    which its rate is constant, are gamma with the squared coefficient of variation `bursts`. `tilt` is the greatest
    slope of a linear trend of its own, up or down. Records end at ages from half of LONGEST up, unless there is one.
    With `late`, they start at ages up to 40% of it.
    """

    systems: int
    repairs: float
    shape: float = 1.0
    spread: float = 0.0
    bursts: float = 1.0
    tilt: float = 0.0
    late: bool = False

    def expected(self, age: float) -> float:
        return float(self.repairs * (age / LONGEST) ** self.shape)

    def rate(self, age: Floats) -> Floats:
        return self.repairs * self.shape / LONGEST * (age / LONGEST) ** (self.shape - 1)

    def draw(self, rng: np.random.Generator) -> tuple[RepairHistory, int]:
        """A history with lognormal downtimes, and the number of repairs that followed within AHEAD."""
        end = rng.uniform(LONGEST / 2, LONGEST, self.systems) if self.systems > 1 else np.array([LONGEST])
        start = rng.uniform(0, 0.4 * LONGEST, self.systems) if self.late else np.zeros(self.systems)
        start[: self.systems // 2] = 0
        ages = self._ages(rng)
        following = int(np.sum((ages > end[:, None]) & (ages <= end[:, None] + AHEAD)))
        system, place = np.nonzero((ages > start[:, None]) & (ages <= end[:, None]))
        age = np.append(ages[system, place], end)
        repairs = np.append(np.ones(system.size), np.zeros(self.systems))
        system = np.append(system, np.arange(self.systems))
        downtime = repairs * MEAN_DOWNTIME * rng.lognormal(-0.5, 1, age.size)
        return RepairHistory(system, age, repairs, start=start[system], downtime=downtime), following

    def _ages(self, rng: np.random.Generator) -> Floats:
        """Each system's ages at repair, a row each, to well past the end of any forecast."""
        level = np.full(self.systems, float(self.repairs))
        if self.spread:
            level *= rng.gamma(self.spread**-2, self.spread**2, self.systems)
        warm_up = 0.0 if self.bursts == 1 else 20.0  # so that the rate is settled by age 0
        most = level.max() * (1.3 * (LONGEST + AHEAD) / LONGEST) ** max(self.shape, 1) + warm_up
        gaps = rng.gamma(1 / self.bursts, self.bursts, (self.systems, int(most + 8 * np.sqrt(most * self.bursts) + 10)))
        passed = (np.cumsum(gaps, axis=1) - warm_up) / level[:, None]
        ages = LONGEST * np.maximum(passed, 0) ** (1 / self.shape)
        if self.tilt:  # by thinning, to the rate 1 + slope (2 age / LONGEST - 1)
            slope = rng.uniform(-self.tilt, self.tilt, (self.systems, 1))
            doubled = np.hstack([ages, LONGEST * np.cumsum(rng.exponential(size=ages.shape), axis=1) / level[:, None]])
            kept = (1 + slope * (2 * np.minimum(doubled / LONGEST, 1) - 1)) / 2
            ages = np.where(rng.random(doubled.shape) < kept, doubled, 0.0)
        return ages
