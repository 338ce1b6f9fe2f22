"""How often the 90% bounds on B1 and B10, and a forecast's 90% range, miss under each model of several parts.

python -m benchmarks.model_coverage [SAMPLES] [MODEL ...]

Each end should miss 5% of the time. The run fails if one misses over 8%, by more than chance explains, in a plan whose
fits mostly carry no caution about it.
"""

import sys
from dataclasses import dataclass

import numpy as np
from scipy.stats import binom

import survcore as sc
from survcore.decisions.estimates import soundest_bounds
from survcore.parametric import LifeModel, model
from survcore.parametric.models.composite_lives import DefectiveLives, SeriesLives, TwoBatchLives

LEVEL, TOO_OFTEN = 0.9, 0.08
FRACTIONS = np.array([0.01, 0.1])
OLDEST, AHEAD = 1000.0, 250.0


def weibull(shape: float, scale: float):
    return model("weibull", {"shape": shape, "scale": scale})


@dataclass(frozen=True)
class Plan:
    """A fleet with these lives, whose units are now of any age from a tenth of `OLDEST` up to it."""

    model: str
    title: str
    lives: LifeModel
    units: int


_EARLY_AND_WEAR = SeriesLives({"Early": weibull(0.7, 12_000), "Wear": weibull(4, 1100)})
_FIVE_MODES = SeriesLives({f"Mode {shape}": weibull(shape, 1000 * 12 ** (1 / shape)) for shape in (0.8, 1, 1.5, 2, 3)})
_BATHTUB = SeriesLives({"1": weibull(0.6, 15_000), "2": weibull(5, 850)})
_WEAK_QUARTER = TwoBatchLives({"1": weibull(2.5, 120), "2": weibull(3, 850)}, (0.25, 0.75))
_LEVELLED, _CLIMBING = DefectiveLives(0.15, weibull(1.8, 250)), DefectiveLives(0.15, weibull(1.8, 800))
PLANS = [
    *(Plan("by-mode", "An early mode and wear-out", _EARLY_AND_WEAR, units) for units in (40, 100, 300)),
    *(Plan("by-mode", "Five modes", _FIVE_MODES, units) for units in (120, 400)),
    *(Plan("competing", "A bathtub", _BATHTUB, units) for units in (60, 200, 600)),
    *(Plan("mixture", "A weak quarter", _WEAK_QUARTER, units) for units in (40, 120, 400)),
    *(Plan("defective", "15% defective, levelled off", _LEVELLED, units) for units in (60, 200, 800)),
    *(Plan("defective", "15% defective, still climbing", _CLIMBING, units) for units in (200, 800, 3000)),
]


def trial(plan: Plan, rng: np.random.Generator) -> tuple[sc.Fit, list[bool]]:
    """One fleet's fit, and its misses: each B-life below and above its bounds, then the failures below and above."""
    age, modes = rng.uniform(OLDEST / 10, OLDEST, plan.units), None
    if plan.model == "by-mode":
        each = np.array([part.quantile(rng.random(plan.units)) for part in plan.lives.components.values()])
        life, modes = each.min(axis=0), np.array(list(plan.lives.components))[each.argmin(axis=0)]
    else:
        life = plan.lives.quantile(rng.random(plan.units))
    failed = life <= age
    fit = sc.fit(sc.LifeData(np.minimum(life, age), np.where(failed, life, np.inf), mode=modes), model=plan.model)
    method, truth = soundest_bounds(fit), plan.lives.quantile(FRACTIONS)
    lower, upper = fit.quantile_interval(FRACTIONS, LEVEL, method)
    (fewest,), (most,) = sc.forecast(fit, AHEAD, 1, method=method, seed=int(rng.integers(2**31))).interval(LEVEL)
    following = np.sum(~failed & (life <= age + AHEAD))
    return fit, [*np.column_stack([truth < lower, truth > upper]).ravel(), following < fewest, following > most]


def measure(plan: Plan, samples: int, seed: int = 0) -> tuple[float, float, np.ndarray, float]:
    """The mean number of failures, the share of fleets with a fit, each end's misses, and the share warned."""
    rng, rows, fleets = np.random.default_rng(seed), [], 0
    while len(rows) < samples:
        fleets += 1
        try:
            fit, misses = trial(plan, rng)
        except sc.NotEstimable:
            continue
        rows.append([fit.data.failed, any(caution.code == "bounds-may-miss" for caution in fit.cautions), *misses])
    failures, warned, *ends = np.mean(rows, axis=0)
    return failures, samples / fleets, np.array(ends), warned


def main(samples: int, models: list[str]) -> int:
    print("| Model | Population | Failures | Fitted | B1 | B10 | Forecast | Warned |\n" + "|---" * 8 + "|")
    unwarned = 0
    for plan in PLANS:
        if models and plan.model not in models:
            continue
        failures, fitted, ends, warned = measure(plan, samples)
        pairs = " | ".join(f"{below:.1%}, {above:.1%}" for below, above in ends.reshape(-1, 2))
        print(f"| {plan.model} | {plan.title} | {failures:.0f} | {fitted:.0%} | {pairs} | {warned:.0%} |", flush=True)
        unwarned += warned < 0.5 and binom.sf(round(ends.max() * samples) - 1, samples, TOO_OFTEN) < 0.05
    return 1 if unwarned else 0


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1]) if sys.argv[1:] else 1000, sys.argv[2:]))
