"""How often the Stress page's tests find a fault in a sound model: `python -m benchmarks.stress_checks [SAMPLES]`."""

import sys

import numpy as np

import survcore as sc
from benchmarks.stress_coverage import PLANS
from survcore.reading.vocabulary.stress_headers import read_header
from survcore.results.stress.checks import CLEAR, SUSPECT, highest_check, law_check, shape_check
from survcore.results.stress.model import model_of
from survcore.results.stress.stresses import Column, Stress

KELVIN = Stress("kelvin", read_header("kelvin"), Column(False, 358.15, ()), "arrhenius", "kelvin", None, None)


def p_values(name: str, samples: int) -> np.ndarray:
    """One row for each simulated test that has a fit. A check that cannot be made gives NaN."""
    plan, random, rows = PLANS[name], np.random.default_rng(18), []
    for _ in range(samples):
        try:
            model = model_of(plan.sample(random), (KELVIN,), plan.distribution, ())
        except sc.NotEstimable:
            continue
        rows.append(
            [check.p_value for check in (shape_check(model.fit), law_check(model.fit), highest_check(model).check)]
        )
    return np.array(rows)


def main(samples: int) -> None:
    print(f"Findings at p < {SUSPECT}, among the simulated tests that have a fit.\n")
    print(f"| Plan | Shape | Law | Highest level | Any at p < {CLEAR} |\n|---|---|---|---|---|")
    for name, plan in PLANS.items():
        results = p_values(name, samples)
        rates = (results < SUSPECT).mean(axis=0)
        cells = " | ".join(f"{rate:.1%}" for rate in (*rates, (results < CLEAR).any(axis=1).mean()))
        print(f"| {plan.title} | {cells} |", flush=True)


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 500)
