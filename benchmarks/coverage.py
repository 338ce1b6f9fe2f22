"""How often each kind of 90% bounds misses the truth, on simulated tests.

    python -m benchmarks.coverage [STUDY ...] [--plans TEXT ...] [--samples N] [--seed S]

Each cell is the percentage of tests whose lower end was too high / whose upper end was too low; 5 / 5 is right.
Tests with fewer than two failures are drawn again. An end misses exactly when the confidence that the data reach
for the true value passes 95% or falls short of 5%, so that is what is computed: it takes half the time.
"""

import argparse
import sys
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).parents[1]))

from survcore import LifeData, NotEstimable
from survcore.basics.arrays import Floats
from survcore.parametric import BOUNDS, Fit, LocationScaleModel, fit, model

WEIBULL = model("weibull", {"shape": 2, "scale": 1000})
WITH_OFFSET = model("weibull", {"shape": 2, "scale": 1000, "offset": 500})
LOGNORMAL = model("lognormal", {"mu": 6.7, "sigma": 0.6})
MISS = 0.05


@dataclass(frozen=True)
class Plan:
    """Units stop at a failure's number, or at the age by which a fraction fails.

    If `staggered`, each stops at an age of its own, drawn evenly up to that one. With `inspections`, failures are
    found at so many equal steps; in a `one_shot` test, each unit at just one of them. Units with an `entry_fraction`
    enter at ages drawn evenly up to that B-life, and are watched for as long as the stopping age.
    """

    units: int
    failure: int | None = None
    fraction: float = 1.0
    staggered: bool = False
    inspections: int = 0
    one_shot: bool = False
    entry_fraction: float = 0.0

    def run(self, truth: LocationScaleModel, rng: np.random.Generator) -> LifeData:
        """One test, drawn again until it has failures at two ages."""
        while True:
            data = self._inspected(truth, rng) if self.inspections else self._timed(truth, rng)
            if np.unique(data.upper[~data.is_suspension]).size >= 2:
                return data

    def _timed(self, truth: LocationScaleModel, rng: np.random.Generator) -> LifeData:
        entry = truth.quantile(self.entry_fraction) * rng.random(self.units) if self.entry_fraction else None
        lives = truth.sample(self.units, rng, given=-np.inf if entry is None else entry)
        stops = np.sort(lives)[self.failure - 1] if self.failure else truth.quantile(self.fraction)
        stops = stops * (rng.random(self.units) if self.staggered else 1) + (0 if entry is None else entry)
        return LifeData(np.minimum(lives, stops), np.where(lives <= stops, lives, np.inf), entry=entry)

    def _inspected(self, truth: LocationScaleModel, rng: np.random.Generator) -> LifeData:
        lives = truth.sample(self.units, rng)
        ages = truth.quantile(self.fraction) * np.arange(1, self.inspections + 1) / self.inspections
        if self.one_shot:
            own = np.resize(ages, self.units)
            return LifeData(np.where(lives <= own, -np.inf, own), np.where(lives <= own, own, np.inf))
        edges = np.concatenate([[-np.inf], ages, [np.inf]])
        return LifeData(edges[edges.searchsorted(lives) - 1], edges[edges.searchsorted(lives)])


PLANS = {
    "5 units, all fail": Plan(5),
    "10 units, all fail": Plan(10),
    "30 units, all fail": Plan(30),
    "20 units, stop at the 5th failure": Plan(20, failure=5),
    "20 units, stop at B30": Plan(20, fraction=0.3),
    "10 units, stop at B50": Plan(10, fraction=0.5),
    "30 units, random suspensions": Plan(30, fraction=0.895, staggered=True),
    "200 units, staggered, 2 to 3% fail": Plan(200, fraction=0.089, staggered=True),
    "100 units, stop at B5": Plan(100, fraction=0.05),
    "20 units, inspected 5 times, to B30": Plan(20, fraction=0.3, inspections=5),
    "100 units, one-shot at 5 ages, to B30": Plan(100, fraction=0.3, inspections=5, one_shot=True),
    "15 units, late entry": Plan(15, fraction=0.15, entry_fraction=0.3),
}


def for_b10(fitted: Fit, truth: LocationScaleModel, bounds: str) -> float:
    return fitted.quantile_confidence(0.1, truth.quantile(0.1), bounds)


def for_reliability(fitted: Fit, truth: LocationScaleModel, bounds: str) -> float:
    """At the age that 98% survive."""
    return fitted.survival_confidence(truth.quantile(0.02), 0.98, bounds)


@dataclass(frozen=True)
class Study:
    truth: LocationScaleModel
    confidence: Callable[[Fit, LocationScaleModel, str], float]
    method: str = "mle"
    bounds: tuple[str, ...] = ("fisher", "likelihood-ratio", "calibrated")

    def one_test(self, plan: Plan, rng: np.random.Generator) -> list[float]:
        try:
            fitted = fit(
                plan.run(self.truth, rng),
                self.truth.distribution.name,
                self.method,
                offset=self.truth.offset is not None,
            )
        except NotEstimable:
            return self.one_test(plan, rng)
        return [
            self.confidence(fitted, self.truth, kind if kind in fitted.bounds else fitted.bounds[0])
            for kind in self.bounds
        ]


STUDIES = {
    "weibull-b10": Study(WEIBULL, for_b10),
    "lognormal-b10": Study(LOGNORMAL, for_b10),
    "weibull-reliability": Study(WEIBULL, for_reliability),
    "regression-b10": Study(WEIBULL, for_b10, method="mpp", bounds=("bootstrap",)),
    "offset-b10": Study(WITH_OFFSET, for_b10, bounds=("likelihood-ratio", "calibrated")),
}


def misses(confidence: Floats) -> str:
    return f"{100 * np.mean(confidence > 1 - MISS):.1f} / {100 * np.mean(confidence < MISS):.1f}"


def main() -> None:
    parser = argparse.ArgumentParser(description="Count how often 90% bounds miss the truth.")
    parser.add_argument("studies", nargs="*", metavar="STUDY", help=f"any of: {', '.join(STUDIES)}")
    parser.add_argument("--plans", nargs="+", default=[""], help="only the plans whose names hold one of these")
    parser.add_argument("--samples", type=int, default=2000)
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    if unknown := set(options.studies) - set(STUDIES):
        parser.error(f"no study is named {unknown.pop()}")
    error = 100 * np.sqrt(MISS * (1 - MISS) / options.samples)
    for name in options.studies or STUDIES:
        study = STUDIES[name]
        print(f"\n{name}: {options.samples:,} tests a plan, so a figure near 5 has a standard error of {error:.1f}\n")
        print("| Plan |", " | ".join(BOUNDS[bounds].label for bounds in study.bounds), "|")
        print("|---" * (len(study.bounds) + 1) + "|")
        for number, (label, plan) in enumerate(PLANS.items()):
            if not any(text in label for text in options.plans):
                continue
            rng = np.random.default_rng([options.seed, number])
            found = np.array([study.one_test(plan, rng) for _ in range(options.samples)])
            print(f"| {label} |", " | ".join(misses(column) for column in found.T), "|", flush=True)


if __name__ == "__main__":
    main()
