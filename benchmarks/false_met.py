"""How often a design whose true B-life only just reaches the requirement is judged "met" with 90% confidence.

That should happen in 10% of tests.

python -m benchmarks.false_met [SAMPLES] [PLAN ...]
"""

import sys
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

import survcore as sc
from survcore.parametric import LifeModel, LocationScaleModel, model
from survcore.parametric.models.composite_lives import SeriesLives

WEIBULL = model("weibull", {"shape": 2, "scale": 1000})
OFFSET = model("weibull", {"shape": 2, "scale": 1000, "offset": 500})
GAMMA = model("gamma", {"shape": 3, "rate": 0.003})


@dataclass(frozen=True)
class Plan:
    """`run` simulates one test of units whose lives are the `truth`. `options` go to `sc.fit`.

    The requirement is on the age by which `fraction` fails.
    """

    run: Callable[[np.random.Generator], sc.LifeData]
    truth: LifeModel = WEIBULL
    options: dict[str, Any] = field(default_factory=dict)
    fraction: float = 0.1


def _stopped(lives: np.ndarray, stop: float) -> sc.LifeData:
    return sc.LifeData(np.minimum(lives, stop), np.where(lives <= stop, lives, np.inf))


def _complete(truth: LocationScaleModel, units: int, **options: Any) -> Plan:
    return Plan(lambda rng: sc.LifeData.from_times(truth.sample(units, rng)), truth, options)


def _to_third_failure(rng: np.random.Generator) -> sc.LifeData:
    lives = WEIBULL.sample(10, rng)
    return _stopped(lives, np.sort(lives)[2])


def _inspected(rng: np.random.Generator) -> sc.LifeData:
    edges = np.r_[-np.inf, WEIBULL.quantile(0.3) * np.arange(1, 6) / 5, np.inf]
    cell = np.searchsorted(edges, WEIBULL.sample(20, rng))
    return sc.LifeData(edges[cell - 1], edges[cell])


def _after_a_run_in(rng: np.random.Generator) -> sc.LifeData:
    lives = WEIBULL.sample(8, rng, given=20)
    return sc.LifeData(lives, lives, entry=20)


def _two_modes(units: int, early: tuple[float, float], wear: tuple[float, float], fraction: float) -> Plan:
    """Every unit runs until it fails, by one of two recorded Weibull modes. Each is given as its shape and scale."""
    modes = {
        name: model("weibull", {"shape": shape, "scale": scale})
        for name, (shape, scale) in {"early": early, "wear": wear}.items()
    }

    def run(rng: np.random.Generator) -> sc.LifeData:
        lives = np.array([mode.sample(units, rng) for mode in modes.values()])
        return sc.LifeData(lives.min(axis=0), lives.min(axis=0), mode=np.array(list(modes))[lives.argmin(axis=0)])

    return Plan(run, SeriesLives(modes), {"model": "by-mode"}, fraction)


PLANS = {
    "10 units, stop at the 3rd failure": Plan(_to_third_failure),
    "20 units, inspected 5 times": Plan(_inspected),
    "8 units, late entry": Plan(_after_a_run_in),
    "Rank regression, 20 units to B30": Plan(
        lambda rng: _stopped(WEIBULL.sample(20, rng), WEIBULL.quantile(0.3)), options={"method": "mpp"}
    ),
    "Three-parameter Weibull, 15 units": _complete(OFFSET, 15, offset=True),
    "Gamma, 8 units": _complete(GAMMA, 8, distribution="gamma"),
    "Two recorded modes, 16 units": _two_modes(16, early=(1, 2000), wear=(4, 1400), fraction=0.1),
    "B1, with an early mode in 7% of 110 units": _two_modes(110, early=(0.7, 40_000), wear=(4, 1000), fraction=0.01),
    "B1, with an early mode in 3% of 150 units": _two_modes(150, early=(0.7, 130_000), wear=(4, 1000), fraction=0.01),
}


def false_met(plan: Plan, samples: int, seed: int = 0) -> float:
    """The share of simulated tests that are judged "met". Tests that give no fit are run again."""
    rng, outcomes = np.random.default_rng(seed), list[str]()
    requirement = sc.Requirement.b_life(plan.fraction, plan.truth.quantile(plan.fraction), confidence=0.9)
    while len(outcomes) < samples:
        try:
            fit = sc.fit(plan.run(rng), **plan.options)
        except sc.NotEstimable:
            continue
        outcomes.append(sc.judge(fit, requirement).outcome)
    return outcomes.count("met") / samples


if __name__ == "__main__":
    for name, plan in PLANS.items():
        if name.startswith(tuple(sys.argv[2:] or [""])):
            print(f"| {name} | {false_met(plan, int(sys.argv[1]) if sys.argv[1:] else 1000):.1%} |", flush=True)
