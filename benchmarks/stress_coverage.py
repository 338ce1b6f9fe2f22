"""How often 90% bounds on B10 at the use conditions miss: `python -m benchmarks.stress_coverage [SAMPLES [PLAN ...]]`.

Lives follow Arrhenius's law at 0.7 eV. Each end should miss in 5% of the simulated tests.
"""

import sys
from dataclasses import dataclass

import numpy as np

import survcore as sc
from survcore.parametric import DISTRIBUTIONS
from survcore.parametric.models.stress.laws import BOLTZMANN

ENERGY, SIGMA, USE = 0.7, 0.5, 323.15
OVENS = np.array([358.15, 378.15, 398.15])
METHODS = ("fisher", "likelihood-ratio", "calibrated")
ALLOWED = (0.03, 0.07)


@dataclass(frozen=True)
class Plan:
    """So many `units` in each oven. All stop at one age, by which the share `failing` of the middle oven has failed.

    With `each_oven`, every oven stops when that share of its own is expected to have failed.
    """

    title: str
    distribution: str = "weibull"
    units: int = 10
    failing: float = 0.5
    each_oven: bool = False
    inspections: int = 0

    def life(self, kelvin: np.ndarray | float, fraction: np.ndarray | float) -> np.ndarray:
        z = DISTRIBUTIONS[self.distribution].standard(SIGMA).quantile(np.asarray(fraction))
        return np.exp(ENERGY / BOLTZMANN * (1 / kelvin - 1 / OVENS[1]) + SIGMA * z) * 1000

    def sample(self, random: np.random.Generator) -> sc.LifeData:
        kelvin = np.repeat(OVENS, self.units)
        lives = self.life(kelvin, random.random(kelvin.size))
        stop = self.life(kelvin if self.each_oven else OVENS[1], self.failing)
        lower, upper = lives, lives
        if self.inspections:
            step = stop / self.inspections
            lower, upper = np.floor(lives / step) * step, np.ceil(lives / step) * step
        failed = lives <= stop
        return sc.LifeData(np.where(failed, lower, stop), np.where(failed, upper, np.inf), stress={"kelvin": kelvin})


PLANS = {
    "weibull": Plan("Weibull, 10 units an oven, all stopped at one age"),
    "lognormal": Plan("Lognormal, the same", "lognormal"),
    "each-oven": Plan("Weibull, each oven stopped at its own median", each_oven=True),
    "five": Plan("Weibull, 5 units an oven, stopped at one age", units=5),
    "inspected": Plan("Weibull, 10 units an oven, inspected 6 times", inspections=6),
}


def confidences(plan: Plan, samples: int) -> np.ndarray:
    """For each test that has a fit, the confidence that each method reaches for the true B10."""
    random, true, reached = np.random.default_rng(17), float(plan.life(USE, 0.1)), []
    for _ in range(samples):
        try:
            fit = sc.fit_stress(plan.sample(random), plan.distribution, {"kelvin": "arrhenius"}).at({"kelvin": USE})
        except sc.NotEstimable:
            continue
        reached.append([fit.quantile_confidence(0.1, true, method) for method in METHODS])
    return np.array(reached)


def main(samples: int, names: list[str]) -> int:
    print(f"Lower bound too high / upper bound too low.\n\n| Plan | Tests fitted | {' | '.join(METHODS)} |")
    print("|---" * (2 + len(METHODS)) + "|")
    held = True
    for name in names or PLANS:
        reached = confidences(PLANS[name], samples)
        misses = np.array([(reached > 0.95).mean(axis=0), (reached < 0.05).mean(axis=0)]).T
        cells = " | ".join(f"{high:.1%} / {low:.1%}" for high, low in misses)
        print(f"| {PLANS[name].title} | {len(reached):,} | {cells} |", flush=True)
        held &= bool(np.all((ALLOWED[0] <= misses[-1]) & (misses[-1] <= ALLOWED[1])))
    return 0 if held else 1


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1]) if sys.argv[1:] else 2000, sys.argv[2:]))
