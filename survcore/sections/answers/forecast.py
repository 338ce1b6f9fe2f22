"""How many will fail, and how many spares are needed, and what will it cost?"""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import pandas as pd

from survcore.analysis import Analysis
from survcore.analysis.settings.answers import STATED
from survcore.basics.arrays import Floats, rounded
from survcore.basics.estimate import Estimate
from survcore.basics.wording import counted, number, percent
from survcore.cautions import Caution, Weight, reworded
from survcore.charts.decisions import failures_to_come
from survcore.decisions import Forecast
from survcore.decisions.fleets import FLEETS
from survcore.results.answers.forecast_inputs import (
    ALL_FAILED,
    ON_TEST,
    USUAL_UNITS,
    counted_until,
    is_set_up,
    periods_ahead,
    running_choice,
    usage_rate,
    why_no_fleet,
)
from survcore.results.answers.group_fits import answered_units
from survcore.results.answers.group_forecasts import (
    FleetForecast,
    as_forecast,
    expected_by_group,
    forecast_fits,
    forecast_groups,
    priced,
    rival_forecasts,
    total_failures,
)
from survcore.results.answers.rival_fits import RivalFit
from survcore.results.fit_data import at_period_ends, has_returns
from survcore.results.repairs.fleet import holds_repairs
from survcore.sections.answers.answer_words import (
    FIRST_LOOK,
    actions_for,
    backing_words,
    fit_words,
    group_cautions,
    proviso,
    rival_labels,
    scope_cautions,
    scope_words,
    under_group_names,
)
from survcore.sections.phrases import at_age, group_words, life_words, refusal_cautions
from survcore.sections.section import Action, Chart, Figure, Section, Table, part

TITLE = "How many will fail?"
_METHOD = (
    "Each unit's chance of failing is worked out from its own age. The range is a prediction interval from seeded "
    "simulation: it holds both the uncertainty of the fit and chance. Failed units are not replaced."
)
_FORMATS = dict.fromkeys(["Expected", "Expected in all", "Cost in all"], partial(number, digits=3))
_NO_FLEET = {
    "period-counts": "Period counts follow no unit over time, so they are no fleet to forecast for.",
    "inspections": "Units that were each inspected once are a sample, not a fleet to forecast for.",
    ON_TEST: "The units of an accelerated test are no fleet at the use conditions.",
    ALL_FAILED: "Every unit has failed.",
}
_MEDIAN_BOUND = Caution(
    "Weibayes has no best estimate. Its 50% bound stands in, so the forecast errs towards more failures.",
    "forecast-from-bound",
)


def _preview(analysis: Analysis) -> Section:
    """The expected failures alone, while their range is simulated and the model is checked."""
    analysis = as_forecast(analysis)
    chart = _chart(analysis, expected_by_group(analysis, forecast_fits(analysis)), None)
    return Section(FIRST_LOOK, "The forecast follows once its range is simulated.", charts=[chart])


@part("forecast", TITLE, usual=True)
def failure_forecast(analysis: Analysis) -> Section | None:
    """The report's forecast. The page shows one on trial settings too, but a report does not."""
    return forecast_shown(analysis) if is_set_up(analysis) else None


@part("forecast-shown", TITLE, preview=_preview)
def forecast_shown(analysis: Analysis) -> Section:
    analysis = as_forecast(analysis)
    coming = forecast_groups(analysis)
    frame = coming.total.to_frame(analysis.level, analysis.settings.answers.service)
    groups, cautions = [each.group for each in coming.groups], list(_cautions(analysis, coming))
    # The forecast's own timing of returns gives way to that of the fit, which an action may change.
    actions = [
        replace(action, changes={**action.changes, "answers.within_period": None})
        if "fit.within_period" in action.changes
        else action
        for action in actions_for(analysis, groups, cautions)
    ]
    if holds_repairs(analysis):
        actions.append(Action("Forecast every repair", {"repairs.view": "forecast"}, page="repairs"))
    rivals = rival_forecasts(analysis, coming)
    doubts = {
        caution.code
        for group in groups
        for caution in group_cautions(analysis, group)
        if caution.weight == Weight.DECISIVE
    }
    in_doubt = [(rival, other) for rival, other in rivals if rival.code in doubts]
    sentence = _sentence(analysis, coming, is_brief=bool(in_doubt))
    if in_doubt:  # the last is of another model, if any is
        sentence += f" {_rival_sentence(analysis, coming, *in_doubt[-1])}"
    return Section(
        TITLE,
        sentence,
        _figures(analysis, coming.total, in_doubt=bool(doubts)),
        [_chart(analysis, {each.group.name: each.forecast.expected for each in coming.groups}, frame)],
        [*_group_table(analysis, coming), _period_table(analysis, frame)],
        cautions,
        f"{fit_words(analysis, ((group, group.method) for group in groups))}. {_METHOD}",
        actions=actions,
        compared=list(dict.fromkeys(_compared(analysis, coming, rivals))),
    )


def ahead_words(analysis: Analysis, periods: int) -> str:
    """As in "the next 12 months", or "their next 600 hours"."""
    rate = usage_rate(analysis)
    if not rate.period:
        return f"their next {life_words(periods * rate.usage, analysis.unit or 'units of age')}"
    return f"the next {rate.period}" if periods == 1 else f"the next {periods} {rate.period}s"


def count_words(expected: float) -> str:
    """An expected count or cost: to two digits under 10, whole up to 1,000, and to three digits beyond."""
    return number(expected, 2 if expected < 99.5 else 3)


def range_words(figure: Estimate[float]) -> str:
    return f"{count_words(figure.lower)} to {count_words(figure.upper)}"


def _usage_words(analysis: Analysis) -> str:
    rate = usage_rate(analysis)
    return f"{life_words(rate.usage, analysis.unit)} a {rate.period or 'period'}"


def _sentence(analysis: Analysis, coming: FleetForecast, *, is_brief: bool) -> str:
    """The forecast by the fits in use. A brief one is one sentence, and leaves the ranges to the figures compared."""
    total, rate, settings = coming.total, usage_rate(analysis), analysis.settings.answers
    failures, first = total_failures(total, analysis.level), coming.groups[0]
    units = counted(total.running, "unit")
    units = units if running_choice(analysis) == STATED else f"the {units} still running"
    if total.shipped:
        units += f" and {total.shipped:,} to be shipped"
    if first.group.is_carried:
        units += scope_words(analysis, first.group)
    if rate.period and not rate.by_calendar:
        units += f", at {_usage_words(analysis)}"
    expected = count_words(failures.value)
    what = ("failure" if expected == "1" else "failures") + (f" by {settings.mode}" if first.request.mode else "")
    sentence = f"Among {units}, expect {expected} {what} in {ahead_words(analysis, total.expected.size)}"
    if not is_brief:
        sentence += f" ({percent(analysis.level, 4)} range {range_words(failures)})"
    if assumed := [each.group for each in coming.groups if each.group.is_bound]:
        where = " where too few have failed to tell" if len(assumed) < len(coming.groups) else ""
        sentence += f", {proviso(assumed[0])}{where}"
    if not settings.claim_cost:
        return f"{sentence}."
    cost = priced(failures, settings.claim_cost)
    if is_brief:
        return f"{sentence}, and reserve {count_words(cost.value)}."
    reserve = f"{count_words(cost.value)} ({range_words(cost)})"
    return f"{sentence}. At {number(settings.claim_cost)} each, reserve {reserve}."


def _rival_sentence(analysis: Analysis, coming: FleetForecast, rival: RivalFit, other: FleetForecast) -> str:
    """As in "But with a defective share, as the data suggest, expect 82 and reserve 14,700"."""
    group = next(each.group for each in coming.groups if each.group.name == rival.group.name)
    failures, cost = total_failures(other.total, analysis.level).value, analysis.settings.answers.claim_cost
    reserve = f" and reserve {count_words(cost * failures)}" if cost else ""
    return f"But with {rival_labels(group, rival)[1]}, {backing_words(rival)}, expect {count_words(failures)}{reserve}."


def _figures(analysis: Analysis, total: Forecast, *, in_doubt: bool) -> list[Figure]:
    """The failures and the spares of the first period and of all; or, given a cost, those of all and their cost."""
    settings, last = analysis.settings.answers, total.expected.size - 1
    enough, spares = f"{percent(settings.service, 4)} sure to be enough", total.spares(settings.service)
    if in_doubt:
        enough = "by a fit that is in doubt"
    periods = dict.fromkeys([last] if settings.claim_cost else [0, last])
    ends = {ahead_words(analysis, period + 1): period for period in periods}
    figures = [
        _ranged(analysis, f"Failures in {when}", total_failures(total, analysis.level, period))
        for when, period in ends.items()
    ]
    figures += [Figure(f"Spares for {when}", number(spares[period]), enough) for when, period in ends.items()]
    if cost := settings.claim_cost:
        figures.append(_ranged(analysis, "Reserve, as expected", priced(total_failures(total, analysis.level), cost)))
        figures.append(Figure("Reserve, with a margin", count_words(cost * spares[last]), enough))
    return figures


def _ranged(analysis: Analysis, label: str, figure: Estimate[float]) -> Figure:
    return Figure(label, count_words(figure.value), f"{percent(analysis.level, 4)} range {range_words(figure)}")


def _compared(
    analysis: Analysis, coming: FleetForecast, rivals: list[tuple[RivalFit, FleetForecast]]
) -> Iterator[Figure]:
    """The failures to come, or their cost, by the fits in use and by each rival."""
    groups, cost = {each.group.name: each.group for each in coming.groups}, analysis.settings.answers.claim_cost
    for rival, other in rivals:
        for fleet, how in zip((coming, other), rival_labels(groups[rival.group.name], rival), strict=True):
            failures = total_failures(fleet.total, analysis.level)
            yield _ranged(analysis, f"{'Reserve' if cost else 'Failures'}, {how}", priced(failures, cost or 1))


def _chart(analysis: Analysis, expected: dict[str, Floats], total: pd.DataFrame | None) -> Chart:
    period, level = usage_rate(analysis).period, percent(analysis.level, 4)
    title = f"{period.capitalize()}s ahead" if period else f"Periods ahead, at {_usage_words(analysis)}"
    whose = " of all the groups together" if len(expected) > 1 else ""
    lines = "" if total is None else f" Lines: the {level} range{whose}."
    spec = failures_to_come(expected, total, title, list(answered_units(analysis)))
    return Chart("Failures in each period", spec, f"Bars: expected.{lines} Periods count from the data's end.")


def _total_headers(analysis: Analysis) -> dict[str, str]:
    spares = f"Spares for {percent(analysis.settings.answers.service, 4)} service"
    return {"total": "Expected in all", "total_lower": "In all, from", "total_upper": "In all, to", "spares": spares}


def _period_table(analysis: Analysis, frame: pd.DataFrame) -> Table:
    period, more = (usage_rate(analysis).period or "period").capitalize(), []
    headers = {"period": period, "expected": "Expected", "lower": "From", "upper": "To"} | _total_headers(analysis)
    if cost := analysis.settings.answers.claim_cost:
        costs = {"total": "Cost in all", "total_lower": "Cost, from", "total_upper": "Cost, to"}
        frame, more = frame.assign(**{header: cost * frame[name] for name, header in costs.items()}), ["From", "To"]
    caption = f"From and to give the {percent(analysis.level, 4)} range. Spares cover all failures to the period's end."
    return Table("Forecast by period", frame.rename(columns=headers), _FORMATS, caption, folded=True, more=more)


def _group_table(analysis: Analysis, coming: FleetForecast) -> Iterator[Table]:
    if len(answered_units(analysis)) == 1:
        return
    headers, rows = _total_headers(analysis), []
    for each in coming.groups:
        last = each.forecast.to_frame(analysis.level, analysis.settings.answers.service).iloc[-1]
        figures = {header: last[name] for name, header in headers.items()}
        rows.append({"Group": group_words(analysis, each.group.name), "Running": each.forecast.running} | figures)
    ahead = ahead_words(analysis, periods_ahead(analysis))
    caption = f"Failures in {ahead}. One stock that the groups share can be smaller than the sum of theirs."
    yield Table("Forecast by group", pd.DataFrame(rows), _FORMATS, caption)


def _cautions(analysis: Analysis, coming: FleetForecast) -> Iterator[Caution]:
    unit = analysis.unit
    for reason in refusal_cautions(analysis, coming.refusals, among=len(answered_units(analysis))):
        yield reworded(reason, f"Left out of the forecast. {reason}")
    doubts = {each.group.name: group_cautions(analysis, each.group) for each in coming.groups}
    for each in coming.groups:
        if each.group.is_bound:
            doubts[each.group.name].append(_MEDIAN_BOUND)
    yield from under_group_names(analysis, doubts)
    if furthest := coming.furthest_extrapolated:
        reached = at_age(rounded(furthest.oldest, 3), unit)
        yield Caution(
            f"This is an extrapolation: it takes units to {reached}, where the data end at "
            f"{at_age(furthest.group.ages_covered[1], unit)}. The range holds only if the distribution does.",
            "extrapolation",
        )
    if holds_repairs(analysis):
        text = (
            "This counts only the next failure of each system, and leaves out any whose age is not known or whose "
            "record ends at a repair. Use the forecast on the Repairs page, which counts every repair of every system."
        )
        yield Caution(text, "next-failure-only", Weight.DECISIVE)
    elif coming.replacements_matter:
        text = "So many fail that some of their replacements would fail too, and those are not counted."
        yield Caution(text, "replacements-not-counted")
    yield from scope_cautions(analysis)
    yield Caution(" ".join(_assumptions(analysis, coming)), "forecast-assumptions", Weight.NOTE)
    if not usage_rate(analysis).period:
        text = "The file does not say how fast the units age. Give their usage to have this forecast by the calendar."
        yield Caution(text, "usage-unknown", Weight.NOTE)


def _assumptions(analysis: Analysis, coming: FleetForecast) -> Iterator[str]:
    """Sentences on which units and which failures are counted."""
    yield _fleet_words(analysis)
    if coming.total.shipped:
        shared = ", shared among the groups as the file's units are" if len(answered_units(analysis)) > 1 else ""
        yield f"Planned shipments go into service at the start of their periods{shared}."
    elif analysis.reading.shipments is not None:
        yield "Shipments still to come are not counted."
    if has_returns(analysis) and not at_period_ends(analysis):
        yield "Each return is taken to have failed at some time within its period."
    if (until := counted_until(analysis)) < math.inf:
        yield f"Failures past {at_age(until, analysis.unit)} are not counted."
    if any(each.request.mode or each.request.removals for each in coming.groups):
        yield "The modes that are not counted go on removing units, so no unit fails twice."


def _fleet_words(analysis: Analysis) -> str:
    """Which units the forecast is for."""
    settings, fleet = analysis.settings.answers, running_choice(analysis)
    if fleet != STATED:
        in_use = "Every unit not returned is taken to be in use."
        return in_use if analysis.reading.shipments is not None else FLEETS[fleet].assumption
    age = f"units of age {number(settings.stated_age)}" if settings.stated_age else "new units"
    each = " in each group" if len(answered_units(analysis)) > 1 else ""
    units = f"{settings.stated_units or USUAL_UNITS:,} {age}{each}"
    return f"{_NO_FLEET.get(why_no_fleet(analysis), '')} This forecast is for {units}, not those of the file.".strip()
