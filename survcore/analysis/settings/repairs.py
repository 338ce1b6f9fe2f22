"""The settings of the Repairs page."""

from dataclasses import dataclass
from typing import Annotated

from survcore.analysis.settings.answers import PERIODS
from survcore.analysis.settings.rules import OneOf, Positive, Within
from survcore.basics.choices import Option
from survcore.repairable.rate_bounds import RATE_BOUNDS
from survcore.repairable.repair_counts import MEASURES

VIEWS = {
    "trend": Option("Trend", "Is the fleet getting better or worse?"),
    "timeline": Option("Timeline", "Every system's repairs, on one chart."),
    "bad-actors": Option("Bad actors", "Which systems have more repairs than chance explains?"),
    "availability": Option("MTBF and availability", "How long between failures, and how long down?"),
    "growth": Option("Crow-AMSAA", "How fast is the MTBF changing, and when will it reach a target?"),
    "forecast": Option("Forecast", "How many repairs are coming?"),
}
SPLITS = {
    "group": Option("Group", "To compare kinds of system, sites or makers."),
    "mode": Option("Failure mode", "To see which fault is growing."),
    "none": Option("The whole fleet", "One curve for all the systems."),
}
CLOCKS = {
    "date": Option("Calendar date", "To see what happened at one time: a season, a bad batch, a new crew."),
    "age": Option("Age", "To see what happens at one age."),
}
RATES = {
    "automatic": Option("As the trend test says", "The power law if a trend is shown, and else a constant rate."),
    "constant": Option("A constant rate", "If the trend is over, or you do not believe it."),
    "power-law": Option("The power law", "To carry a trend on, shown or not."),
}


@dataclass(frozen=True)
class RepairSettings:
    """None stands for what suits the data, but with no `target_mtbf` there is no target.

    `split` says what each curve is for. `first_group` and `second_group` are compared; by default, the two largest.
    `rows` is the most that a timeline, or a chart of totals, draws.
    A forecast is by the calendar's `period` if the log has dates, and else by periods of `length`, in the unit of age.
    """

    view: Annotated[str, OneOf(VIEWS)] = "trend"
    measure: Annotated[str, OneOf(MEASURES)] = "repairs"
    split: Annotated[str, OneOf(SPLITS)] = "group"
    power_law: bool = True
    first_group: str = ""
    second_group: str = ""
    clock: Annotated[str, OneOf(CLOCKS)] = "date"
    rows: Annotated[int, Within(1, 200)] | None = None
    bounds: Annotated[str, OneOf(RATE_BOUNDS)] = "robust"
    target_mtbf: Positive | None = None
    rate: Annotated[str, OneOf(RATES)] = "automatic"
    period: Annotated[str, OneOf(PERIODS)] | None = None
    length: Positive | None = None
    periods: Annotated[int, Within(1, 120)] | None = None
