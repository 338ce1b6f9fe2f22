"""The settings of the Test plan page."""

from dataclasses import dataclass
from typing import Annotated

from survcore.analysis.settings.answers import REQUIREMENTS
from survcore.analysis.settings.rules import Fraction, Level, OneOf, Positive, Within
from survcore.basics.choices import Option

VIEWS = {
    "requirement": Option("Show a requirement", "How many units, for how long, to show a B-life or a reliability?"),
    "mtbf": Option("Show an MTBF", "How much test time in all, if the failure rate is constant?"),
    "estimate": Option("Estimate a B-life", "How wide will the bounds be after such a test?"),
}
UNKNOWNS = {
    "units": Option("Units", "You know how long the test may run."),
    "length": Option("Length", "You know how many units you have."),
}
MTBF_TARGETS = {
    "mtbf": Option("An MTBF", "As in “an MTBF of at least 3,000 hours”."),
    "requirement": Option("A reliability or B-life", "It is turned into the MTBF that just meets it."),
}
STOPS = {
    "age": Option("At a set length", "You know when the test ends, but not how many will have failed."),
    "failure": Option("At a set failure", "You know how many will have failed, but not when the test ends."),
}


@dataclass(frozen=True)
class PlanSettings:
    """None stands for what the open analysis gives, or else for a usual value.

    `length` is time on test, and `acceleration` the age in use that one unit of it counts for. `unit` serves only
    where no file names one. The last five fields plan a test that estimates a B-life, which is expected to be
    `expected_life`.
    """

    view: Annotated[str, OneOf(VIEWS)] = "requirement"
    unit: str = ""
    requirement: Annotated[str, OneOf(REQUIREMENTS)] | None = None
    required_age: Positive | None = None
    required_reliability: Fraction | None = None
    b_life: Fraction | None = None
    confidence: Level | None = None
    failures: Annotated[int, Within(0, 1000)] = 0
    assume_shape: bool | None = None
    shape: Annotated[float, Within(0.05, 50)] | None = None
    acceleration: Annotated[float, Within(1e-3, 1e12)] | None = None
    solve_for: Annotated[str, OneOf(UNKNOWNS)] = "units"
    units: Annotated[int, Within(1, 10**9)] | None = None
    length: Positive | None = None
    mtbf_target: Annotated[str, OneOf(MTBF_TARGETS)] | None = None
    mtbf: Positive | None = None
    expected_life: Positive | None = None
    sample_size: Annotated[int, Within(2, 5000)] = 20
    stop: Annotated[str, OneOf(STOPS)] = "age"
    stop_length: Positive | None = None
    stop_failure: Annotated[int, Within(2, 5000)] | None = None
