"""What a test plan takes from the open analysis: its requirement, its fit and its acceleration factor."""

from dataclasses import dataclass

from survcore.analysis import Analysis
from survcore.basics.estimate import Estimate
from survcore.decisions.requirement import Requirement
from survcore.parametric import Fit


@dataclass(frozen=True)
class StartingPoint:
    """None stands for what the analysis does not give. With no analysis, that is everything.

    `fit` is that of the shortest-lived `group`, and `shape` its Weibull shape. `acceleration` is from the harshest
    condition tested to the use conditions.
    """

    unit: str = ""
    level: float = 0.9
    b_life: float = 0.1
    requirement: Requirement | None = None
    fit: Fit | None = None
    group: str = ""
    shape: float | None = None
    acceleration: Estimate[float] | None = None
    acceleration_between: str = ""


def starting_point(analysis: Analysis | None) -> StartingPoint:
    """What the analysis gives a plan to start from."""
    if analysis is None or analysis.reading.data is None:
        return StartingPoint()
    return StartingPoint(analysis.unit, analysis.level, analysis.settings.b_life)
