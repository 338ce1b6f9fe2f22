"""Words that the sections of the Repairs page share."""

import math
from collections.abc import Callable

from numpy.typing import ArrayLike

from survcore.analysis import Analysis
from survcore.basics.arrays import Ints, rounded
from survcore.basics.estimate import Estimate
from survcore.basics.wording import listed, number, percent, with_unit
from survcore.charts.axes import Axis, age_axis, age_title
from survcore.results.repairs.fleet import (
    fleet_of,
    holds_repairs,
    holds_totals,
    log_of,
    measure_of,
    significance,
)
from survcore.results.repairs.trend_verdict import DETERIORATING, IMPROVING, NO_TREND, UNTESTED
from survcore.sections.needs import Need
from survcore.sections.phrases import bounds
from survcore.sections.section import Figure

_NEEDED = (
    "This page needs a log of repairs: a row for each failure of a system that goes on running, with its date or its "
    "age. It also takes totals: a row for each asset, with its running time and its number of failures."
)
LOG = Need(holds_repairs, _NEEDED, "plant-log", of_lives=False)
TOTALS = Need(holds_totals, _NEEDED, "plant-log", of_lives=False)
LOG_OR_TOTALS = Need(
    lambda analysis: holds_repairs(analysis) or holds_totals(analysis), _NEEDED, "plant-log", of_lives=False
)

VERDICTS = {
    DETERIORATING: "Deteriorating",
    IMPROVING: "Improving",
    NO_TREND: "No trend shown",
    UNTESTED: "Too few repairs",
}
_BOUNDS = {
    "robust": "Bounds allow for bursts of repairs and, from four systems up, for unlike systems.",
    "poisson": "Bounds assume a Poisson process and like systems.",
}


def three_digits(value: float) -> str:
    """The value to three significant digits, even if it happens to be a whole number."""
    return number(value, 3)


def duration(value: float, unit: str) -> str:
    """As in "410 hours"."""
    return with_unit(rounded(value, 3), unit, missing="unbounded")


def bounds_of(analysis: Analysis, figure: Estimate[float], text: Callable[[float], str] = three_digits) -> str:
    """As in "90% bounds 330 to 520"."""
    return bounds(analysis.level, figure.lower, figure.upper, text)


def mtbf_words(analysis: Analysis, mtbf: Estimate[float], whose: str = "") -> str:
    """As in "about 410 hours per system (90% bounds 330 to 520)", or "at least 900 hours (…)" with no failure."""
    if math.isfinite(mtbf.value):
        return f"about {duration(mtbf.value, analysis.unit)}{whose} ({bounds_of(analysis, mtbf)})"
    return (
        f"at least {duration(mtbf.lower, analysis.unit)}{whose} (the lower of the {percent(analysis.level, 4)} bounds)"
    )


def mtbf_figure(analysis: Analysis, label: str, mtbf: Estimate[float]) -> Figure:
    value = duration(mtbf.value, analysis.unit) if math.isfinite(mtbf.value) else "no failure yet"
    return Figure(label, value, bounds_of(analysis, mtbf))


def per_system(analysis: Analysis) -> str:
    return " per system" if fleet_of(analysis).systems > 1 else ""


def bounds_method(analysis: Analysis) -> str:
    return _BOUNDS[analysis.settings.repairs.bounds]


def why_stricter(analysis: Analysis) -> str:
    """A sentence, after a space, on why the tests are stricter than the level of the bounds; or "" if they are not."""
    if math.isclose(significance(analysis.level), 1 - analysis.level):
        return ""
    return (
        f" That is stricter than the {percent(1 - analysis.level, 4)} that goes with {percent(analysis.level, 4)} "
        "bounds, because this page makes several tests unasked, and each could raise a false alarm."
    )


def clock_title(analysis: Analysis) -> str:
    """The title of the time axis: "Age", unless the systems were not new when their records began."""
    return "Age" if log_of(analysis).new_at_zero else "Time in the log"


def clock_axis(analysis: Analysis, *ages: ArrayLike, log: bool = False) -> Axis:
    axis = age_axis(analysis.unit, *ages, log=log)
    return Axis(age_title(analysis.unit, clock_title(analysis)), axis.span, log=log, text=axis.text)


def system_names(analysis: Analysis, systems: Ints, most: int = 4) -> str:
    return listed(fleet_of(analysis).names[systems], most)


def measure_title(analysis: Analysis) -> str:
    """As in "repairs per system", or "downtime per system (hours)"."""
    measure = measure_of(analysis)
    unit = log_of(analysis).downtime_unit if measure == "downtime" else ""
    return age_title(unit, f"{measure}{per_system(analysis)}")
