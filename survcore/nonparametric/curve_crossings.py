"""Whether survival curves cross."""

from collections.abc import Mapping
from itertools import combinations

import numpy as np

from survcore.basics.arrays import Floats
from survcore.nonparametric.curve import Curve

_CLEAR = 1.5  # standard errors: curves that merely graze are not said to cross
_FEWEST_AT_RISK = 5


def crossings(curves: Mapping[str, Curve]) -> list[tuple[str, str, float]]:
    """The pairs in which each curve is clearly the higher at some age, with an age near which they change places."""
    shown = [
        curve.ages[np.linspace(0, curve.ages.size - 1, 60).astype(int)] for curve in curves.values() if curve.ages.size
    ]
    ages = np.unique(np.concatenate([np.empty(0), *shown]))
    read = {name: _read(curve, ages) for name, curve in curves.items()}
    crossed = []
    for first, second in combinations(curves, 2):
        gap, error = read[first][0] - read[second][0], np.hypot(read[first][1], read[second][1])
        clear = np.flatnonzero(np.abs(gap) > _CLEAR * error)
        turns = np.flatnonzero(np.diff(np.sign(gap[clear])))
        if turns.size:
            before = clear[turns[0]]
            crossed.append((first, second, float(ages[before + np.argmax(gap[before:] * gap[before] < 0)])))
    return crossed


def _read(curve: Curve, ages: Floats) -> tuple[Floats, Floats]:
    """Survival, and its error with the doubt of one more failure, which keeps it above 0 before the first."""
    at_risk = curve.at_risk(ages)
    error = np.hypot(curve.standard_error(ages), curve.survival(ages) / np.maximum(at_risk, 1))
    return curve.survival(ages), np.where(at_risk >= _FEWEST_AT_RISK, error, np.nan)
