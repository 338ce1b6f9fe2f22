"""Histories that several test files use."""

import numpy as np
import pandas as pd

import survcore as sc
from survcore.home import ASSETS

# The U.S.S. Halfbeak's engine, in thousands of hours: Ascher and Feingold (1984), as in Meeker and Escobar (1998).
HALFBEAK_AGES = [
    *(1.382, 2.99, 4.124, 6.827, 7.472, 7.567, 8.845, 9.45, 9.794, 10.848, 11.993, 12.3, 15.413, 16.497, 17.352),
    *(17.632, 18.122, 19.067, 19.172, 19.299, 19.36, 19.686, 19.94, 19.944, 20.121, 20.132, 20.431, 20.525, 21.057),
    *(21.061, 21.309, 21.31, 21.378, 21.391, 21.456, 21.461, 21.603, 21.658, 21.688, 21.75, 21.815, 21.82, 21.822),
    *(21.888, 21.93, 21.943, 21.946, 22.181, 22.311, 22.634, 22.635, 22.669, 22.691, 22.846, 22.947, 23.149, 23.305),
    *(23.491, 23.526, 23.774, 23.791, 23.822, 24.006, 24.286, 25.0, 25.01, 25.048, 25.268, 25.4, 25.5, 25.518),
]
# ReliaWiki's growth test, as reproduced in the manual of the Python package reliability. It ends at its last failure.
GROWTH_AGES = [
    *(2.7, 10.3, 12.5, 30.6, 57.0, 61.3, 80.0, 109.5, 125.0, 128.6, 143.8, 167.9, 229.2, 296.7, 320.6, 328.2, 366.2),
    *(396.7, 421.1, 438.2, 501.2, 620.0),
]


def one_system(ages, end=None, **columns):
    return sc.RepairHistory("A", [*ages, end or max(ages)], [*np.ones(len(ages)), 0], **columns)


def valve_seats():
    rows = pd.read_csv(ASSETS / "examples" / "valve-seats.csv")
    return sc.RepairHistory(rows["Engine"], rows["Days"], rows["Event"] == "Replacement")


def untidy_rows(seed, systems=9):
    """Shuffled rows with late starts, ties within and between systems, counts above 1, and systems with no repair."""
    rng = np.random.default_rng(seed)
    start = rng.integers(0, 12, systems) * (rng.random(systems) < 0.5)
    start[0] = 0
    end = start + rng.integers(8, 30, systems)
    system = np.repeat(np.arange(systems), rng.poisson(4 * rng.random(systems)) + 3 * (np.arange(systems) == 0))
    repairs = pd.DataFrame(
        {
            "system": system,
            "age": rng.integers(start[system] + 1, end[system] + 1),
            "repairs": rng.integers(1, 3, system.size),
        }
    )
    rows = pd.concat([repairs, pd.DataFrame({"system": np.arange(systems), "age": end, "repairs": 0})])
    rows = rows.assign(start=start[rows["system"]], cost=rows["repairs"] * rng.uniform(1, 9, len(rows)))
    return rows.sample(frac=1, random_state=seed).reset_index(drop=True)
