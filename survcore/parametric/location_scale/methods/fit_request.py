"""What a fitting method is asked for, and what it answers."""

from dataclasses import dataclass

from survcore.basics.choices import Option
from survcore.parametric.location_scale.distributions import Distribution
from survcore.parametric.location_scale.location_scale_model import LocationScaleModel
from survcore.parametric.location_scale.offsets import OffsetProfile
from survcore.parametric.location_scale.optimize import MleResult

REGRESSIONS = {
    "x": Option("X on Y", "Age is the response, since it holds the scatter. The usual choice in reliability work."),
    "y": Option("Y on X", "The probability is the response, as with a spreadsheet's trend line."),
}


@dataclass(frozen=True)
class FitRequest:
    """The choices of one fit. A bootstrap sets `near`, a model to start from, and `max_points` of the plot."""

    distribution: Distribution
    method: str
    heuristic: str
    regress: str
    ties: str
    offset: bool
    near: LocationScaleModel | None = None
    max_points: int | None = None


@dataclass(frozen=True)
class PointEstimate:
    """The fitted `model`. Maximum likelihood also gives its `mle`, and with an offset the `profile` over offsets."""

    model: LocationScaleModel
    mle: MleResult | None = None
    profile: OffsetProfile | None = None
