"""What a forecast's settings come to for these data: which units, and how far they run in a period."""

from dataclasses import dataclass

import numpy as np

from survcore.analysis import Analysis
from survcore.analysis.settings.answers import PERIODS, STATED
from survcore.basics.cache import cached_on_owner
from survcore.decisions.extrapolation import ages_watched
from survcore.decisions.fleets import running_units
from survcore.life_data import LifeData
from survcore.results.answers.group_fits import age_reached, answered_units, rounded_down, typical_units
from survcore.results.stress import is_accelerated

USUAL_UNITS = 1000
ALL_FAILED, ON_TEST = "all-failed", "on-test"
_NO_FLEET = ("period-counts", "inspections")  # layouts that follow no unit over time
_ENDINGS = {"end-date", "removal-date", "status", "mode"}  # roles by which a register can end a unit that did not fail
_YEAR = 365  # days


@dataclass(frozen=True)
class UsageRate:
    """Each unit ages by `usage` in a `period`, such as "month". That is empty if nobody has said how long it takes."""

    usage: float
    period: str
    by_calendar: bool = False


def usage_rate(analysis: Analysis) -> UsageRate:
    """The usage typed, or that which the calendar implies, or else a round share of the ages seen."""
    settings, unit = analysis.settings.answers, _calendar_unit(analysis)
    period = settings.period or usual_period(analysis)
    if settings.usage:
        return UsageRate(settings.usage, period)
    if unit:
        return UsageRate(PERIODS[period].days / PERIODS[unit].days, period, by_calendar=True)
    if analysis.reading.days_per_unit:
        return UsageRate(PERIODS[period].days / analysis.reading.days_per_unit, period, by_calendar=True)
    if analysis.reading.shipments is not None:
        return UsageRate(1.0, "period", by_calendar=True)
    return UsageRate(rounded_down(age_reached(typical_units(analysis), 0.25) / 24) or 1.0, "")


def usual_period(analysis: Analysis) -> str:
    """One unit of age, unless lives of years are counted in days."""
    unit = _calendar_unit(analysis)
    long_lived = (
        unit == "day" and analysis.reading.shipments is None and age_reached(typical_units(analysis), 0.25) > _YEAR
    )
    return "month" if long_lived or not unit else unit


def _calendar_unit(analysis: Analysis) -> str:
    """The period in which ages are counted, if they are counted on the calendar. Hours are hours of use."""
    unit = analysis.unit.removesuffix("s")
    return unit if unit in PERIODS else ""


def periods_ahead(analysis: Analysis) -> int:
    """The periods typed, or a dozen, but no further ahead than the data reach back, and no more than five years."""
    rate = usage_rate(analysis)
    covered = min(ages_watched(typical_units(analysis))[1] / rate.usage, 5 if rate.period == "year" else 12)
    return analysis.settings.answers.periods or max(int(covered), 3)


def counted_until(analysis: Analysis) -> float:
    """The age past which failures are not counted: that typed, or else the end of the warranty that the file gives."""
    return analysis.settings.answers.until or analysis.reading.end_age or np.inf


def planned_shipments(analysis: Analysis) -> dict[str, tuple[int, ...]]:
    """Each group's new units in each period. Those typed are shared out as the units of the data are."""
    typed, periods, groups = analysis.settings.answers.shipments, periods_ahead(analysis), answered_units(analysis)
    planned = np.round(np.repeat(typed, periods) if len(typed) == 1 else typed[:periods])
    shares = np.cumsum([0, *(data.units for data in groups.values())], dtype=float)
    shipped = np.diff(np.round(np.outer(shares / shares[-1], planned)), axis=0).astype(np.int64)
    return {name: tuple(row) for name, row in zip(groups, shipped.tolist(), strict=True)}


def is_set_up(analysis: Analysis) -> bool:
    """Whether the file or the user has said which units run, and how fast."""
    settings = analysis.settings.answers
    asked = settings.running, settings.stated_units, settings.stated_age, settings.shipments, settings.claim_cost
    return (running_choice(analysis) != STATED or any(asked)) and bool(usage_rate(analysis).period)


def why_no_fleet(analysis: Analysis) -> str:
    """Why the suspensions are no fleet to forecast for: the layout, `ON_TEST` or `ALL_FAILED`. Empty if they are."""
    if is_accelerated(analysis):
        return ON_TEST
    if analysis.reading.layout in _NO_FLEET:
        return analysis.reading.layout
    return "" if analysis.shown.suspensions else ALL_FAILED


def fleet_choices(analysis: Analysis) -> list[str]:
    """The choices of running units that these data allow, with the usual one first."""
    reading = analysis.reading
    if reason := why_no_fleet(analysis):
        return [STATED, "suspended"] if reason == "inspections" else [STATED]
    if reading.register is not None and _ENDINGS.intersection(reading.mapping.get("roles", {}).values()):
        return ["cut-off", "suspended", STATED]
    if reading.register is None and reading.shipments is None:
        return ["suspended", "oldest", STATED]
    return ["suspended", STATED]


def running_choice(analysis: Analysis) -> str:
    """The running units chosen, or the usual ones where these data do not allow that choice."""
    choices, chosen = fleet_choices(analysis), analysis.settings.answers.running
    return chosen if chosen and chosen in choices else choices[0]


def units_running(analysis: Analysis, data: LifeData) -> LifeData:
    """The units of one group that the forecast is for."""
    settings, fleet = analysis.settings.answers, running_choice(analysis)
    if fleet == STATED:
        return _stated(data, settings.stated_units or USUAL_UNITS, settings.stated_age)
    return running_units(data, analysis.reading, fleet)


@cached_on_owner
def _stated(_: LifeData, units: int, age: float) -> LifeData:
    return LifeData([age], [np.inf], count=[units])
