"""How often the failures that follow fall outside a forecast's 90% range, on simulated fleets.

python -m benchmarks.forecast_coverage [SAMPLES]
"""

import sys
from dataclasses import dataclass

import numpy as np

from survcore.decisions import forecast
from survcore.errors import NotEstimable
from survcore.life_data import LifeData
from survcore.parametric import fit
from survcore.parametric.rounding import as_intervals


@dataclass(frozen=True)
class Plan:
    """Equal batches of Weibull lives, now of these ages. `counted` keeps only the period in which a unit failed."""

    ages: tuple[float, ...]
    batch: int
    shape: float
    scale: float
    ahead: float
    counted: bool = False
    within_period: bool = False


_YEAR = tuple(range(1, 13))
PLANS = {
    "About 6 failures among 1,200 units": Plan(_YEAR, 100, 2, 104, 6),
    "About 30 failures among 240 units": Plan(_YEAR, 20, 2, 19, 3),
    "About 270 failures among 12,000 units": Plan(_YEAR, 1000, 1.5, 85, 12),
    "Early failures, about 25 among 600 units": Plan(_YEAR, 50, 0.7, 560, 12),
    "One batch of 40 on test, about 9 failed": Plan((10,), 40, 3, 16, 5),
    "Monthly returns, each within its month": Plan((1, 2, 3), 130, 1.4, 15, 1, counted=True, within_period=True),
    "Monthly returns, each at its month's end": Plan((1, 2, 3), 130, 1.4, 15, 1, counted=True),
}


def misses(plan: Plan, samples: int, seed: int = 0) -> tuple[float, float]:
    """The shares of fleets with fewer failures than the range, and with more. Fleets that give no fit are skipped."""
    rng, age, found = np.random.default_rng(seed), np.repeat(plan.ages, plan.batch).astype(float), []
    while len(found) < samples:
        life = plan.scale * rng.weibull(plan.shape, age.size)
        failed, seen = life <= age, np.ceil(life) if plan.counted else life
        data = LifeData(np.where(failed, seen, age), np.where(failed, seen, np.inf))
        try:
            fitted = fit(as_intervals(data, "up") if plan.within_period else data)
        except NotEstimable:
            continue
        (lower,), (upper,) = forecast(fitted, plan.ahead, 1, seed=len(found)).interval(0.9)
        following = np.sum(~failed & (life <= age + plan.ahead))
        found.append((following < lower, following > upper))
    below, above = np.mean(found, axis=0)
    return float(below), float(above)


if __name__ == "__main__":
    for name, plan in PLANS.items():
        below, above = misses(plan, int(sys.argv[1]) if sys.argv[1:] else 1000)
        print(f"| {name} | {below:.1%} | {above:.1%} | {1 - below - above:.1%} |", flush=True)
