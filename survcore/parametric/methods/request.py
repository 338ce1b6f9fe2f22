"""What a fitting method is asked for, and what it answers."""

from dataclasses import dataclass

from survcore.basics.choices import Option
from survcore.parametric.distributions import Distribution
from survcore.parametric.models import Model
from survcore.parametric.offsets import Profile
from survcore.parametric.peak import Peak

REGRESSIONS = {
    "x": Option("X on Y", "Age is the response, since it holds the scatter. The usual choice in reliability work."),
    "y": Option("Y on X", "The probability is the response, as with a spreadsheet's trend line."),
}


@dataclass(frozen=True)
class Request:
    """A bootstrap sets `near`, a model to start from, and `most_points`, to thin the plotting positions."""

    distribution: Distribution
    method: str
    heuristic: str
    regress: str
    ties: str
    offset: bool
    near: Model | None = None
    most_points: int | None = None


@dataclass(frozen=True)
class Estimate:
    """Maximum likelihood also gives its `peak`, and with an offset the `profile` of peaks over offsets."""

    model: Model
    peak: Peak | None = None
    profile: Profile | None = None
