"""How many will fail, and how many spares are needed?"""

from collections.abc import Iterator
from functools import partial

import pandas as pd

from survcore.analysis import Analysis
from survcore.analysis.settings.answers import STATED
from survcore.basics.wording import counted, number, percent
from survcore.cautions import Caution, Weight, reworded
from survcore.charts.decisions import failures_to_come
from survcore.decisions.extrapolation import ages_watched
from survcore.decisions.fleets import FLEETS
from survcore.results.answers.forecast import FleetForecast, forecast_fits, forecast_groups
from survcore.results.answers.forecast_inputs import (
    ALL_FAILED,
    USUAL_UNITS,
    fleet_of,
    is_set_up,
    periods_ahead,
    usage_rate,
    why_no_fleet,
)
from survcore.results.answers.group_fits import answered_units
from survcore.results.fit_data import has_returns
from survcore.sections.answers.reliability_chart import fits_without_bounds
from survcore.sections.answers.wording import fit_cautions, fit_words, proviso, scope_cautions, under_group_names
from survcore.sections.phrases import at_age, group_words, life_words, refusal_cautions
from survcore.sections.section import Chart, Figure, Section, Table, part

TITLE = "How many will fail?"
_METHOD = (
    "Each unit's chance of failing is worked out from its own age. The range is a prediction interval from seeded "
    "simulation: it holds both the uncertainty of the fit and chance. Failed units are not replaced."
)
_FORMATS = dict.fromkeys(["Expected", "Expected in all"], partial(number, digits=3))
_NO_FLEET = {
    "period-counts": "Period counts follow no unit over time, so they are no fleet to forecast for.",
    "inspections": "Units that were each inspected once are a sample, not a fleet to forecast for.",
    ALL_FAILED: "Every unit has failed.",
}
_MEDIAN_BOUND = Caution(
    "Weibayes has no best estimate. Its 50% bound stands in, so the forecast errs towards more failures.",
    "forecast-from-bound",
)


def _preview(analysis: Analysis) -> Section | None:
    groups = list(forecast_fits(analysis).values())
    return fits_without_bounds(analysis, groups, "The forecast from this fit follows once its range is simulated.")


@part("forecast", TITLE, usual=True)
def failure_forecast(analysis: Analysis) -> Section | None:
    """The report's forecast. The page shows one on trial settings too, but a report does not."""
    return forecast_shown(analysis) if is_set_up(analysis) else None


@part("forecast-shown", TITLE, preview=_preview)
def forecast_shown(analysis: Analysis) -> Section:
    coming = forecast_groups(analysis)
    frame = coming.total.to_frame(analysis.level, analysis.settings.answers.service)
    return Section(
        TITLE,
        _sentence(analysis, coming, frame),
        _figures(analysis, frame),
        [_chart(analysis, coming, frame)],
        [*_group_table(analysis, coming), _period_table(analysis, frame)],
        list(_cautions(analysis, coming)),
        f"{fit_words((each.group, each.group.method) for each in coming.groups)}. {_METHOD}",
    )


def _ahead(analysis: Analysis, periods: int) -> str:
    """As in "the next 12 months", or "their next 600 hours"."""
    rate = usage_rate(analysis)
    if not rate.period:
        return f"their next {life_words(periods * rate.usage, analysis.unit or 'units of age')}"
    return f"the next {rate.period}" if periods == 1 else f"the next {periods} {rate.period}s"


def _usage_words(analysis: Analysis) -> str:
    rate = usage_rate(analysis)
    return f"{life_words(rate.usage, analysis.unit)} a {rate.period or 'period'}"


def _range(row: pd.Series) -> str:
    return f"{number(row['total_lower'])} to {number(row['total_upper'])}"


def _ends(analysis: Analysis, frame: pd.DataFrame) -> dict[str, pd.Series]:
    """The first period and the last, each under the words for how far ahead it ends."""
    return {_ahead(analysis, place + 1): frame.iloc[place] for place in (0, len(frame) - 1)}


def _sentence(analysis: Analysis, coming: FleetForecast, frame: pd.DataFrame) -> str:
    units, rate = counted(coming.total.running, "unit"), usage_rate(analysis)
    which = units if fleet_of(analysis) == STATED else f"the {units} still running"
    usage = "" if rate.by_calendar or not rate.period else f", at {_usage_words(analysis)}"
    (soon, first), *later = _ends(analysis, frame).items()
    expected = number(first["total"], 2)
    failures = f"{expected} {'failure' if expected == '1' else 'failures'}"
    sentence = f"Among {which}{usage}, expect {failures} in {soon} ({percent(analysis.level, 4)} range {_range(first)})"
    sentence += "".join(f", and {number(row['total'], 2)} in {ahead} ({_range(row)})" for ahead, row in later)
    assumed = [each.group for each in coming.groups if each.group.is_bound]
    where = " where too few have failed to tell" if len(assumed) < len(coming.groups) else ""
    return f"{sentence}, {proviso(assumed[0])}{where}." if assumed else f"{sentence}."


def _figures(analysis: Analysis, frame: pd.DataFrame) -> list[Figure]:
    level, service = percent(analysis.level, 4), percent(analysis.settings.answers.service, 4)
    ends = _ends(analysis, frame).items()
    return [
        *(Figure(f"Failures in {when}", number(row["total"], 2), f"{level} range {_range(row)}") for when, row in ends),
        *(Figure(f"Spares for {when}", number(row["spares"]), f"{service} sure to be enough") for when, row in ends),
    ]


def _chart(analysis: Analysis, coming: FleetForecast, frame: pd.DataFrame) -> Chart:
    period, level = usage_rate(analysis).period, percent(analysis.level, 4)
    title = f"{period.capitalize()}s ahead" if period else f"Periods ahead, at {_usage_words(analysis)}"
    expected = {each.group.name: each.forecast.expected for each in coming.groups}
    whose = " of all the groups together" if len(expected) > 1 else ""
    caption = f"Bars: expected. Lines: the {level} range{whose}. Periods count from the data's end."
    spec = failures_to_come(expected, frame, title, list(answered_units(analysis)))
    return Chart("Failures in each period", spec, caption)


def _total_headers(analysis: Analysis) -> dict[str, str]:
    spares = f"Spares for {percent(analysis.settings.answers.service, 4)} service"
    return {"total": "Expected in all", "total_lower": "In all, from", "total_upper": "In all, to", "spares": spares}


def _period_table(analysis: Analysis, frame: pd.DataFrame) -> Table:
    period = (usage_rate(analysis).period or "period").capitalize()
    headers = {"period": period, "expected": "Expected", "lower": "From", "upper": "To"} | _total_headers(analysis)
    caption = f"From and to give the {percent(analysis.level, 4)} range. Spares cover all failures to the period's end."
    return Table("Forecast by period", frame.rename(columns=headers), _FORMATS, caption)


def _group_table(analysis: Analysis, coming: FleetForecast) -> Iterator[Table]:
    if len(answered_units(analysis)) == 1:
        return
    headers, rows = _total_headers(analysis), []
    for each in coming.groups:
        last = each.forecast.to_frame(analysis.level, analysis.settings.answers.service).iloc[-1]
        figures = {header: last[name] for name, header in headers.items()}
        rows.append({"Group": group_words(analysis, each.group.name), "Running": each.forecast.running} | figures)
    ahead = _ahead(analysis, periods_ahead(analysis))
    caption = f"Failures in {ahead}. One stock that the groups share can be smaller than the sum of theirs."
    yield Table("Forecast by group", pd.DataFrame(rows), _FORMATS, caption)


def _cautions(analysis: Analysis, coming: FleetForecast) -> Iterator[Caution]:
    unit = analysis.unit
    for reason in refusal_cautions(analysis, coming.refusals, among=len(answered_units(analysis))):
        yield reworded(reason, f"Left out of the forecast. {reason}")
    yield Caution(_fleet_words(analysis), "fleet-assumed", Weight.NOTE)
    if not usage_rate(analysis).period:
        text = "The file does not say how fast the units age. Give their usage to have this forecast by the calendar."
        yield Caution(text, "usage-unknown", Weight.NOTE)
    if until := analysis.settings.answers.until:
        yield Caution(f"Failures past {at_age(until, unit)} are not counted.", "counted-until", Weight.NOTE)
    if has_returns(analysis) and analysis.shown.failed:
        yield _returns_caution(analysis, coming)
    if furthest := coming.furthest_extrapolated:
        yield Caution(
            f"This is an extrapolation: it takes units to {at_age(furthest.oldest, unit)}, where the data end at "
            f"{at_age(ages_watched(furthest.group.data)[1], unit)}. The range holds only if the distribution does.",
            "extrapolation",
        )
    if coming.replacements_matter:
        text = "So many fail that some of their replacements would fail too, and those are not counted."
        yield Caution(text, "replacements-not-counted")
    yield from scope_cautions(analysis)
    doubts = {each.group.name: fit_cautions(each.group) for each in coming.groups}
    for each in coming.groups:
        if each.group.is_bound:
            doubts[each.group.name].append(_MEDIAN_BOUND)
    yield from under_group_names(analysis, doubts)


def _fleet_words(analysis: Analysis) -> str:
    """Which units the forecast is for."""
    settings, fleet = analysis.settings.answers, fleet_of(analysis)
    if fleet != STATED:
        in_use = "Every unit not returned is taken to be in use. Shipments still to come are not counted."
        return in_use if analysis.reading.shipments is not None else FLEETS[fleet].assumption
    age = f"units of age {number(settings.stated_age)}" if settings.stated_age else "new units"
    each = " in each group" if len(answered_units(analysis)) > 1 else ""
    units = f"{settings.stated_units or USUAL_UNITS:,} {age}{each}"
    return f"{_NO_FLEET.get(why_no_fleet(analysis), '')} This forecast is for {units}, not those of the file.".strip()


def _returns_caution(analysis: Analysis, coming: FleetForecast) -> Caution:
    if not all(each.group.data.has_intervals for each in coming.groups if each.group.data.failed):
        return Caution(
            "Each return is put at the end of its period. That makes the failure rate climb too steeply, so this "
            "forecast is likely too high.",
            "returns-at-period-ends",
        )
    at_ends = forecast_groups(analysis, within_period=False).total.expected[0]
    return Caution(
        "Each return is taken to have failed at some time within its period. Putting it at the period's end, as many "
        "tools do and the probability plot does by default, makes the failure rate climb too steeply: that gives "
        f"{number(at_ends, 2)} in {_ahead(analysis, 1)}.",
        "returns-within-periods",
        Weight.NOTE,
    )
