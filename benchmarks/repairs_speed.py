"""A log of repairs against Kaplan-Meier on as many rows, in processor time and memory.

python -m benchmarks.repairs_speed
"""

import time
import tracemalloc
from collections.abc import Callable

import numpy as np

import survcore as sc

SIZES = ((100_000, 10_000), (1_000_000, 100_000))  # repairs, systems
_ROUNDS = 5
_AGES = np.linspace(0, 500, 400)

Job = Callable[[], object]


def jobs(repairs: int, systems: int) -> dict[str, Job]:
    """Each job starts from plain arrays. The rows are in random order, and no two ages are alike."""
    rng = np.random.default_rng(0)
    end, weight = rng.uniform(500, 1000, systems), rng.gamma(2, size=systems)
    owner = rng.choice(systems, repairs, p=weight / weight.sum())
    order = rng.permutation(repairs + systems)
    system = np.append(owner, np.arange(systems))[order]
    age = np.append(end[owner] * rng.random(repairs) ** (1 / 1.3), end)[order]
    count = np.append(np.ones(repairs), np.zeros(systems))[order]
    upper = np.where(count > 0, age, np.inf)

    def history() -> sc.RepairHistory:
        return sc.RepairHistory(system, age, count)

    def everything() -> object:
        log = history()
        law = sc.power_law(log)
        return sc.mean_cumulative(log).interval(_AGES), law.mtbf_interval(750), sc.trend_test(log, "robust")

    return {
        "Kaplan-Meier with bounds": lambda: sc.kaplan_meier(sc.LifeData(age, upper)).interval(_AGES),
        "Mean cumulative function with bounds": lambda: sc.mean_cumulative(history()).interval(_AGES),
        "Power law with bounds": lambda: sc.power_law(history()).mtbf_interval(750),
        "Trend test": lambda: sc.trend_test(history(), "robust"),
        "All three": everything,
    }


def seconds(job: Job) -> float:
    started = time.process_time()
    job()
    return time.process_time() - started


def megabytes(job: Job) -> float:
    tracemalloc.start()
    job()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


if __name__ == "__main__":
    print("| Repairs | Systems | Job | Seconds | Times Kaplan-Meier | Peak MB |\n|---|---|---|---|---|---|")
    for repairs, systems in SIZES:
        work = jobs(repairs, systems)
        times = np.median([[seconds(job) for job in work.values()] for _ in range(_ROUNDS)], axis=0)
        for (name, job), taken in zip(work.items(), times, strict=True):
            figures = f"{taken:.3f} | {taken / times[0]:.1f} | {megabytes(job):.0f}"
            print(f"| {repairs:,} | {systems:,} | {name} | {figures} |", flush=True)
