"""How many will fail, and how many spares are needed?"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from survcore.analysis import Analysis
from survcore.analysis.settings.answers import STATED
from survcore.basics.memo import remembered
from survcore.basics.progress import tracked
from survcore.basics.wording import counted, number, percent
from survcore.charts.decisions import failures_to_come
from survcore.decisions import Forecast, forecast
from survcore.decisions.estimates import watched
from survcore.decisions.fleets import within_periods
from survcore.decisions.forecasting import together
from survcore.errors import NotEstimable
from survcore.sections.answers.basis import Basis, bases, basis_of, fit_words, named
from survcore.sections.answers.outlook import Pace, assumption, fleet_of, no_fleet, pace_of, units_running
from survcore.sections.answers.questions import method_of
from survcore.sections.section import Chart, Figure, Section, Table, part
from survcore.sections.tables.choices import age_words, group_words

TITLE = "How many will fail?"
_MANY = 0.2  # of the running units: past it, their replacements' failures begin to count

_forecast = remembered(forecast)


@dataclass(frozen=True)
class Foretold:
    """One group's forecast. `oldest` is the age that its oldest running unit will reach."""

    basis: Basis
    forecast: Forecast
    oldest: float


@part("forecast", TITLE, usual=True)
def failure_forecast(analysis: Analysis) -> Section | None:
    """For a report, only where the file or the user has said which units run, and how fast."""
    unasked = no_fleet(analysis) and analysis.settings.answers.running is None
    unasked = unasked and (analysis.settings.answers.stated_units, analysis.settings.answers.stated_age) == (1000, 0)
    return None if unasked or not pace_of(analysis).period else forecast_shown(analysis)


@part("forecast-shown", TITLE)
def forecast_shown(analysis: Analysis) -> Section:
    settings, pace = analysis.settings.answers, pace_of(analysis)
    found, left_out = _foretold(analysis, pace, by_period=settings.within_period)
    total = together([each.forecast for each in found])
    frame = total.to_frame(analysis.level, settings.service)
    return Section(
        TITLE,
        _sentence(analysis, found, frame, pace),
        _figures(analysis, found, frame, pace),
        [_chart(analysis, found, frame, pace)],
        [*_group_table(analysis, found, pace), _period_table(analysis, frame, pace)],
        [assumption(analysis), *left_out, *_cautions(analysis, found, pace)],
        f"{fit_words((each.basis, method_of(each.basis)) for each in found)}. Each unit's chance of failing is worked "
        "out from its own age. The range is a prediction interval from seeded simulation: it holds both the "
        "uncertainty of the fit and chance. Failed units are not replaced.",
    )


def _foretold(analysis: Analysis, pace: Pace, by_period: bool) -> tuple[list[Foretold], list[str]]:
    """The groups' forecasts, and why any group has none."""
    settings, found, refusals = analysis.settings.answers, [], {}
    until = settings.until or np.inf
    for seed, basis in enumerate(tracked(bases(analysis), "Forecasting")):
        try:
            running = units_running(analysis, basis.data)
            basis = _by_period(basis, analysis.level) if by_period and analysis.reading.shipments is not None else basis
            if basis.fit is None:
                raise NotEstimable(basis.refusal)
            options = {"running": running, "until": until, "method": method_of(basis), "seed": seed}
            coming = _forecast(basis.fit, pace.usage, settings.periods, **options)  # type: ignore[arg-type]
            found.append(Foretold(basis, coming, min(watched(running)[1] + pace.usage * settings.periods, until)))
        except NotEstimable as refusal:
            refusals[basis.name] = [str(refusal)]
    reasons = named(analysis, refusals)
    if not found:
        raise NotEstimable(" ".join(reasons))
    return found, [f"Left out of the forecast. {reason}" for reason in reasons]


def _by_period(basis: Basis, level: float) -> Basis:
    again = basis_of(basis.name, within_periods(basis.data), basis.settings, level)
    return again if again.fit and again.assumed == basis.assumed else basis


def _count(failures: float) -> str:
    return number(failures, 2)


def _range(lower: float, upper: float) -> str:
    return number(upper) if lower == upper else f"{number(lower)} to {number(upper)}"


def _ends(frame: pd.DataFrame) -> list[pd.Series]:
    """The first period and the last."""
    return [frame.iloc[row] for row in dict.fromkeys([0, len(frame) - 1])]


def _sentence(analysis: Analysis, found: list[Foretold], frame: pd.DataFrame, pace: Pace) -> str:
    unit, level, running = analysis.unit, percent(analysis.level, 4), sum(each.forecast.running for each in found)
    which = (
        counted(running, "unit") if fleet_of(analysis) == STATED else f"the {counted(running, 'unit')} still running"
    )
    usage = "" if pace.by_calendar or not pace.period else f" at {pace.words(unit)}"
    cautious = [each.basis for each in found if each.basis.assumed]
    first, *later = (
        f"{_count(row['total'])}{' are expected to fail' * (place == 0)} {pace.ahead(int(row['period']), unit)} "
        f"({f'{level} range ' * (place == 0)}{_range(row['total_lower'], row['total_upper'])})"
        for place, row in enumerate(_ends(frame))
    )
    failures = ", and ".join([first, *later])
    if cautious:
        return f"Of {which}{usage}, at most {failures}, {cautious[0].proviso}."
    return f"Of {which}{usage}, about {failures}."


def _figures(analysis: Analysis, found: list[Foretold], frame: pd.DataFrame, pace: Pace) -> list[Figure]:
    level, service, unit = percent(analysis.level, 4), percent(analysis.settings.answers.service, 4), analysis.unit
    most = "at most " if any(each.basis.assumed for each in found) else ""
    failures, spares = [], []
    for row in _ends(frame):
        ahead, within = pace.ahead(int(row["period"]), unit), _range(row["total_lower"], row["total_upper"])
        failures.append(Figure(f"Failures {ahead}", most + _count(row["total"]), f"{level} range {within}"))
        spares.append(Figure(f"Spares {ahead}", number(row["spares"]), f"enough with a chance of {service}"))
    return failures + spares


def _chart(analysis: Analysis, found: list[Foretold], frame: pd.DataFrame, pace: Pace) -> Chart:
    title = f"{pace.period.capitalize()}s from now" if pace.period else f"Periods, at {pace.words(analysis.unit)}"
    expected = {each.basis.name: each.forecast.expected for each in found}
    whose = " of all the groups together" if len(found) > 1 else ""
    caption = f"Bars: expected. Lines: the {percent(analysis.level, 4)} range{whose}."
    return Chart("Failures in each period", failures_to_come(expected, frame, title, list(analysis.groups)), caption)


def _totals(analysis: Analysis) -> dict[str, str]:
    spares = f"Spares for {percent(analysis.settings.answers.service, 4)} service"
    return {"total": "Expected in all", "total_lower": "In all, from", "total_upper": "In all, to", "spares": spares}


def _period_table(analysis: Analysis, frame: pd.DataFrame, pace: Pace) -> Table:
    headers = {"period": (pace.period or "period").capitalize(), "expected": "Expected", "lower": "From", "upper": "To"}
    formats = dict.fromkeys(["Expected", "Expected in all"], lambda failures: number(failures, 3))
    caption = (
        f"From and to are the {percent(analysis.level, 4)} range. Spares cover every failure up to that period's end."
    )
    return Table("Forecast by period", frame.rename(columns=headers | _totals(analysis)), formats, caption)


def _group_table(analysis: Analysis, found: list[Foretold], pace: Pace) -> Iterator[Table]:
    if len(analysis.groups) == 1:
        return
    settings, headers = analysis.settings.answers, _totals(analysis)
    rows = [
        {"Group": group_words(analysis, each.basis.name), "Running": each.forecast.running}
        | each.forecast.to_frame(analysis.level, settings.service).iloc[-1][list(headers)].rename(headers).to_dict()
        for each in found
    ]
    caption = f"Failures {pace.ahead(settings.periods, analysis.unit)}. A stock that the groups share can be smaller."
    yield Table("Forecast by group", pd.DataFrame(rows), {"Expected in all": lambda total: number(total, 3)}, caption)


def _cautions(analysis: Analysis, found: list[Foretold], pace: Pace) -> Iterator[str]:
    unit, until = analysis.unit, analysis.settings.answers.until
    if not pace.period:
        yield "The file does not say how fast the units age. Give their usage to have this forecast by the calendar."
    if until:
        yield f"Failures past {age_words(until, unit)} are not counted."
    if beyond := [each for each in found if each.oldest > watched(each.basis.data)[1]]:
        furthest = max(beyond, key=lambda each: each.oldest - watched(each.basis.data)[1])
        yield (
            f"This is an extrapolation: it takes units to {age_words(furthest.oldest, unit)}, where the data end at "
            f"{age_words(watched(furthest.basis.data)[1], unit)}. The range holds only if the distribution does."
        )
    if any(each.forecast.expected.sum() > _MANY * each.forecast.running for each in found):
        yield "So many fail that some of their replacements would fail too, and those are not counted."
    if any(each.basis.data is not analysis.groups[each.basis.name] for each in found):
        yield _by_period_words(analysis, pace)
    own = {each.basis.name: each.basis.cautions() for each in found}
    yield from named(analysis, own)


def _by_period_words(analysis: Analysis, pace: Pace) -> str:
    plain = sum(each.forecast.expected[0] for each in _foretold(analysis, pace, by_period=False)[0])
    return (
        "Returns are counted by period, so this forecast's fit has each one fail somewhere within its period. Putting "
        "each at the period's end, as the probability plot and many tools do, makes the failure rate climb too "
        f"steeply, and gives {_count(plain)} {pace.ahead(1, analysis.unit)}."
    )
