"""What a forecast's settings come to for these data: which units, and how far they run in a period."""

from dataclasses import dataclass

import numpy as np

from survcore.analysis import Analysis
from survcore.analysis.settings.answers import PERIODS, RUNNING, STATED
from survcore.basics.cache import cached_on_owner
from survcore.basics.choices import Option
from survcore.basics.wording import number
from survcore.decisions.estimates import watched
from survcore.decisions.fleets import FLEETS, running_units
from survcore.life_data import LifeData
from survcore.reading import Reading
from survcore.sections.answers.asked import age_reached, rounded_down
from survcore.sections.answers.basis import groups_of
from survcore.sections.phrases import life_words

_NO_FLEET = {
    "period-counts": "Period counts follow no unit over time, so they are no fleet to forecast for.",
    "inspections": "Units that were each inspected once are a sample, not a fleet to forecast for.",
}
_ENDINGS = {"end-date", "removal-date", "status", "mode"}  # roles by which a register can end a unit that did not fail
_YEAR = 365  # days
USUAL_UNITS = 1000


@dataclass(frozen=True)
class Pace:
    """Each unit ages by `usage` in a `period`, such as "month". That is empty if nobody has said how long it takes."""

    usage: float
    period: str
    by_calendar: bool = False

    def ahead(self, periods: int, unit: str) -> str:
        """As in "the next 12 months", or "their next 600 hours"."""
        if not self.period:
            return f"their next {life_words(periods * self.usage, unit or 'units of age')}"
        return f"the next {self.period}" if periods == 1 else f"the next {periods} {self.period}s"

    def words(self, unit: str) -> str:
        return f"{life_words(self.usage, unit)} a {self.period or 'period'}"


def calendar_unit(analysis: Analysis) -> str:
    """The period in which ages are counted, if they are counted on the calendar. Hours are hours of use."""
    unit = analysis.unit.removesuffix("s")
    return unit if unit in PERIODS else ""


def usual_period(analysis: Analysis) -> str:
    """One unit of age, unless lives of years are counted in days."""
    unit = calendar_unit(analysis)
    long_lived = unit == "day" and analysis.reading.shipments is None and age_reached(analysis.shown, 0.25) > _YEAR
    return "month" if long_lived or not unit else unit


def pace_of(analysis: Analysis) -> Pace:
    settings, unit = analysis.settings.answers, calendar_unit(analysis)
    period = settings.period or usual_period(analysis)
    if settings.usage:
        return Pace(settings.usage, period)
    if unit:
        return Pace(PERIODS[period].days / PERIODS[unit].days, period, by_calendar=True)
    if analysis.reading.days_per_unit:
        return Pace(PERIODS[period].days / analysis.reading.days_per_unit, period, by_calendar=True)
    if analysis.reading.shipments is not None:
        return Pace(1.0, "period", by_calendar=True)
    return Pace(rounded_down(age_reached(analysis.shown, 0.25) / 24) or 1.0, "")


def periods_of(analysis: Analysis) -> int:
    """By default a dozen, but no further ahead than the data reach back, and no more than five years."""
    pace = pace_of(analysis)
    covered = min(watched(analysis.shown)[1] / pace.usage, 5 if pace.period == "year" else 12)
    return analysis.settings.answers.periods or max(int(covered), 3)


def is_set_up(analysis: Analysis) -> bool:
    """Whether the file or the user has said which units run, and how fast."""
    settings = analysis.settings.answers
    fleet = fleet_of(analysis) != STATED or settings.running or settings.stated_units or settings.stated_age
    return bool(fleet and pace_of(analysis).period)


def no_fleet(analysis: Analysis) -> str:
    """Why the suspensions of these data are not the units to forecast for. Empty if they may be."""
    return _NO_FLEET.get(analysis.reading.layout) or ("" if analysis.shown.suspensions else "Every unit has failed.")


def fleet_choices(analysis: Analysis) -> dict[str, Option]:
    """The choices of running units that these data allow, with the usual one first."""
    reading = analysis.reading
    if no_fleet(analysis):
        names = [STATED, *["suspended"] * (reading.layout == "inspections")]
    elif reading.register is not None and _ENDINGS.intersection(reading.mapping.get("roles", {}).values()):
        names = ["cut-off", "suspended", STATED]
    else:
        names = ["suspended", *["oldest"] * (reading.register is None and reading.shipments is None), STATED]
    return {name: RUNNING[name] for name in names}


def fleet_of(analysis: Analysis) -> str:
    choices, chosen = fleet_choices(analysis), analysis.settings.answers.running
    return chosen if chosen and chosen in choices else next(iter(choices))


def units_running(analysis: Analysis, data: LifeData) -> LifeData:
    settings, fleet = analysis.settings.answers, fleet_of(analysis)
    if fleet == STATED:
        return _stated(data, settings.stated_units or USUAL_UNITS, settings.stated_age)
    return _running(data, analysis.reading, fleet)


@cached_on_owner
def _stated(_: LifeData, units: int, age: float) -> LifeData:
    return LifeData([age], [np.inf], count=[units])


@cached_on_owner
def _running(data: LifeData, reading: Reading, fleet: str) -> LifeData:
    return running_units(reading, data, fleet)


def assumption(analysis: Analysis) -> str:
    """Which units the forecast is for, in a sentence."""
    settings, fleet = analysis.settings.answers, fleet_of(analysis)
    if fleet != STATED:
        in_use = "Every unit not returned is taken to be in use. Shipments still to come are not counted."
        return in_use if analysis.reading.shipments is not None else FLEETS[fleet].assumption
    age = f"units of age {number(settings.stated_age)}" if settings.stated_age else "new units"
    each = " in each group" if len(groups_of(analysis)) > 1 else ""
    units = f"{settings.stated_units or USUAL_UNITS:,} {age}{each}"
    return f"{no_fleet(analysis)} This forecast is for {units}, not those of the file.".strip()
