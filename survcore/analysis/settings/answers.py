"""The settings of the Answers page."""

from dataclasses import dataclass
from typing import Annotated

from survcore.analysis.settings.rules import Age, Fraction, Level, OneOf, Positive, Within
from survcore.basics.choices import Option
from survcore.decisions.fleets import FLEETS
from survcore.decisions.forecasting import MAX_PERIODS

Cost = Annotated[float, Within(0, 1e15, above=True)]


@dataclass(frozen=True)
class Period(Option):
    days: float


VIEWS = {
    "life": Option("Life and requirement", "How long do they last, and is that enough?"),
    "choices": Option("Do my choices matter?", "The same B-life by every plausible distribution and method."),
    "forecast": Option("Forecast", "How many of the units still running will fail, and what will that cost?"),
    "replacement": Option("When to replace", "Does it pay to replace units before they fail, and at what age?"),
}
REQUIREMENTS = {
    "b-life": Option("A B-life", "As in “B10 at least 10,000 km”."),
    "reliability": Option("A reliability", "As in “99% must survive 1,000 hours”."),
}
PERIODS = {
    "day": Period("Day", "", 1),
    "week": Period("Week", "", 7),
    "month": Period("Month", "", 365.25 / 12),
    "quarter": Period("Quarter", "", 365.25 / 4),
    "year": Period("Year", "", 365.25),
}
STATED = "stated"
RUNNING = {**FLEETS, STATED: Option("A number that I give", "So many units of one age: a new batch, say.")}


@dataclass(frozen=True)
class AnswerSettings:
    """None stands for what suits the data, but with no `required_age` there is no requirement.

    `pooled` takes the groups shown as one. A required B-life is the analysis's own. `confidence` is
    one-sided, and by default the analysis's level.
    `age` is that at which reliability is asked, and `mission` a further run by a unit of `unit_age`.
    `usage` is the age gained in a `period`, and `until` the age past which failures are not counted.
    `within_period` times a forecast's warranty returns, where that is to differ from the fit's own setting.
    `shipments` are the new units of each period; a lone number holds for all. `claim_cost` is that of a failure in
    the forecast, `mode` the one mode that it counts, and `periods_back` how far a back-test goes.
    `discount` is a continuous rate a year, in which a unit gains the age `yearly_usage`.
    With `beta_product`, distribution-free figures have those bounds, and not the bounds of the Survival curves page.
    """

    view: Annotated[str, OneOf(VIEWS)] | None = None
    pooled: bool = False
    requirement: Annotated[str, OneOf(REQUIREMENTS)] = "b-life"
    required_age: Positive | None = None
    required_reliability: Fraction = 0.9
    confidence: Level | None = None
    test_shape: Annotated[float, Within(0.05, 50)] | None = None
    age: Positive | None = None
    unit_age: Age | None = None
    mission: Positive | None = None
    group: str = ""
    period: Annotated[str, OneOf(PERIODS)] | None = None
    usage: Positive | None = None
    periods: Annotated[int, Within(1, MAX_PERIODS)] | None = None
    service: Annotated[float, Within(0.5, 0.999)] = 0.95
    running: Annotated[str, OneOf(RUNNING)] | None = None
    stated_units: Annotated[int, Within(1, 10**12)] | None = None
    stated_age: Age = 0.0
    until: Positive | None = None
    within_period: bool | None = None
    mode: str = ""
    claim_cost: Cost | None = None
    shipments: tuple[Annotated[float, Within(0, 1e12)], ...] = ()
    warranty_lengths: tuple[Positive, ...] = ()
    periods_back: Annotated[int, Within(1, MAX_PERIODS)] | None = None
    planned_cost: Cost | None = None
    failure_cost: Cost | None = None
    discount: Annotated[float, Within(0, 1)] | None = None
    yearly_usage: Positive | None = None
    beta_product: bool = False
