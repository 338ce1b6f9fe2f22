"""Ticks and grid lines for probability paper: round percentages and round ages, as many as there is room for."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from survcore.basics.arrays import Floats
from survcore.basics.wording import number, percent
from survcore.charts.axes import Axis
from survcore.parametric import Paper

CHARACTERISTIC = float(-np.expm1(-1))
"""The 63.2% that have failed at a Weibull's scale, whatever its shape."""

_DECADES = [10.0**-power for power in range(2, 17)]
_NINES = [1 - 10.0**-power for power in range(2, 13)]
# In the order in which they claim their room.
_LABELLED = [
    *(0.1, 0.5, 0.9, *_DECADES, *_NINES, 0.05, 0.2, 0.3, 0.8, 0.95),
    *(digit * decade for digit in (5, 2) for decade in _DECADES),
    *(0.4, 0.7, 0.6, 0.98, 0.995),
    *(3 * decade for decade in _DECADES),
]
_MINOR = [
    *(digit * decade for digit in (5, 2, 3, 4, 6, 7, 8, 9) for decade in (0.1, *_DECADES)),
    *(0.15, 0.25, 0.35, 0.45, 0.75, 0.85),
]
_AGE_DIGITS = ("1", "5", "2", "3", "7", "1.5", "4", "6", "8", "9", "2.5")


def probability_axis(paper: Paper, span: tuple[float, float], *, small: bool = False) -> Axis:
    """The vertical axis of probability paper. `span` is in the paper's own heights."""
    first = [CHARACTERISTIC] if paper.distribution.name == "weibull" else []

    def ruler(heights: tuple[float, float]) -> dict[float, str]:
        ticks = _spaced(first + _LABELLED, [] if small else _MINOR, paper.y, heights, 8 if small else 20)
        return {float(paper.y(fraction)): percent(fraction) if shown else "" for fraction, shown in ticks.items()}

    return Axis(
        "" if small else "Unreliability (% failed)",
        span,
        ticks=ruler(span),
        text=lambda y: percent(float(paper.probability(y))),
        position=paper.y,
        ruler=ruler,
    )


def age_ticks(span: tuple[float, float]) -> dict[float, str] | None:
    """Ticks for a logarithmic axis of about a decade or two, which would otherwise have few labels."""
    if not 4 <= span[1] / span[0] <= 300:
        return None
    powers = range(math.floor(math.log10(span[0])), math.ceil(math.log10(span[1])))
    ages = [float(f"{digit}e{power}") for digit in _AGE_DIGITS for power in powers]
    minor = [float(f"{digit}e{power}") for digit in range(1, 10) for power in powers]
    ticks = _spaced(ages, minor, np.log, (math.log(span[0]), math.log(span[1])), 11)
    return {age: number(age, 8) if shown else "" for age, shown in ticks.items()}


def _spaced(
    labelled: Sequence[float],
    minor: Sequence[float],
    place: Callable[[Floats], Floats],
    span: tuple[float, float],
    most: int,
) -> dict[float, bool]:
    """The values that find room, in order, and whether each has a label."""
    taken: dict[float, tuple[float, bool]] = {}
    for values, shown in ((labelled, True), (minor, False)):
        room = (span[1] - span[0]) / (most if shown else 110)
        for value, at in zip(values, place(np.array(values)).tolist(), strict=True):
            if span[0] <= at <= span[1] and all(abs(at - other) >= room for other, _ in taken.values()):
                taken[value] = at, shown
    return {value: taken[value][1] for value in sorted(taken)}
