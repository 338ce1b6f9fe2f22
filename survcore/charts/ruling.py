"""The probability axis of a paper: round percentages, as many as there is room for."""

import numpy as np

from survcore.basics.wording import percent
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
    *(digit * decade for digit in (3, 4, 8, 6) for decade in _DECADES),
]
_MINOR = [digit * decade for digit in (5, 2, 3, 4, 6, 7, 8, 9) for decade in (0.1, *_DECADES)]


def probability_axis(paper: Paper, span: tuple[float, float], *, small: bool = False) -> Axis:
    """`span` is in the paper's own heights."""
    first = [CHARACTERISTIC] if paper.distribution.name == "weibull" else []
    ticks: dict[float, str] = {}
    for fractions, labelled, most in ((first + _LABELLED, True, 8 if small else 22), (_MINOR, False, 110)):
        room = (span[1] - span[0]) / most
        for fraction, height in zip(fractions, paper.y(fractions).tolist(), strict=True):
            if span[0] <= height <= span[1] and all(abs(height - taken) >= room for taken in ticks):
                ticks[height] = percent(fraction) if labelled else ""
        if small:
            break
    title = "" if small else "Unreliability (% failed)"
    return Axis(title, span, ticks=dict(sorted(ticks.items())), text=lambda y: percent(float(paper.probability(y))))
