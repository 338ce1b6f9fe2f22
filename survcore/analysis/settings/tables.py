"""The settings of the Life tables page."""

from dataclasses import dataclass
from typing import Annotated

from survcore.analysis.settings.rules import Age, OneOf, Positive, Within
from survcore.basics.choices import Option
from survcore.tables.breaks import MAX_INTERVALS
from survcore.tables.counting import CLOSED, EXPOSURES
from survcore.tables.period import CLOSINGS


@dataclass(frozen=True)
class RateUnit(Option):
    per: float


KINDS = {
    "actuarial": Option("Actuarial", "Follows the units through intervals of age."),
    "period": Option("Period", "How long a unit would last at one period's failure rates."),
    "warranty": Option("Warranty", "Returns by age in service and by shipment, from a Nevada chart."),
}
VIEWS = {
    "reliability": Option("Reliability", "The table's curve over that of the exact ages."),
    "failure-rate": Option("Failure rate", "The bathtub picture: does the rate fall, hold or rise with age?"),
    "density": Option("Density", "At which ages the failures come."),
}
SPACINGS = {
    "automatic": Option("Automatic", "Round intervals, or the inspection ages if the data have them."),
    "width": Option("By width", "Equal intervals of the width that you give."),
    "number": Option("By number", "So many equal intervals."),
    "breaks": Option("My own breaks", "Unequal intervals. The last is open."),
}
RATE_UNITS = {
    "automatic": RateUnit("Automatic", "", 1),
    "unit": RateUnit("Per unit of age", "", 1),
    "thousand": RateUnit("Per 1,000", "", 1e3),
    "million": RateUnit("Per million", "", 1e6),
    "fit": RateUnit("FIT", "Failures in a billion hours.", 1e9),
}
_USUAL_SIDE = {
    "automatic": Option("Automatic", "Left, but right for inspections, late entry, or suspensions on the breaks.")
}
_USUAL_RULE = {"automatic": Option("Automatic", "Half, but the part watched where the data call for it.")}


@dataclass(frozen=True)
class TableSettings:
    """None and "" stand for what suits the data. The intervals serve the actuarial table and a register's age bands.

    Days are written as 2025-12-31. `period` is how long the units of period counts were watched.
    """

    kind: Annotated[str, OneOf(KINDS)] | None = None
    view: Annotated[str, OneOf(VIEWS)] = "reliability"
    spacing: Annotated[str, OneOf(SPACINGS)] = "automatic"
    width: Positive | None = None
    number: Annotated[int, Within(1, MAX_INTERVALS)] = 10
    breaks: tuple[Age, ...] = ()
    start: Age | None = None
    open_from: Positive | None = None
    closed: Annotated[str, OneOf(_USUAL_SIDE | CLOSED)] = "automatic"
    exposure: Annotated[str, OneOf(_USUAL_RULE | EXPOSURES)] = "automatic"
    rate_unit: Annotated[str, OneOf(RATE_UNITS)] = "automatic"
    rounded_up: bool = False
    closing: Annotated[str, OneOf(CLOSINGS)] = "last-rate"
    period: Positive | None = None
    first_day: str = ""
    last_day: str = ""
    compare: bool = False
    other_first_day: str = ""
    other_last_day: str = ""
