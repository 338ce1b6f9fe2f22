"""The repairs to expect in the coming periods."""

from collections.abc import Iterator

import pandas as pd

from survcore.analysis import Analysis
from survcore.basics.wording import counted, number, percent, with_unit
from survcore.cautions import Caution, Weight
from survcore.charts.axes import age_title
from survcore.charts.repairs import repairs_to_come
from survcore.results.repairs.fleet import fleet_of, log_of
from survcore.results.repairs.repair_forecast import RepairForecast, forecast_of
from survcore.results.repairs.trend_verdict import fleet_trend
from survcore.sections.repairs.repair_cautions import misfit_cautions, record_cautions, scatter_cautions
from survcore.sections.repairs.repair_words import LOG, VERDICTS, bounds_method, duration, three_digits
from survcore.sections.section import Chart, Figure, Section, Table, part


@part("repairs-forecast", "Repairs to come", usual=True, needs=LOG)
def forecast(analysis: Analysis) -> Section:
    coming, systems = forecast_of(analysis), fleet_of(analysis).systems
    total, level = coming.prediction.cumulative, percent(analysis.level, 4)
    span = f"{level} prediction range {total.lower[-1]:,.0f} to {total.upper[-1]:,.0f}"
    basis = "the trend goes on" if coming.law else "the rate stays as it has been"
    model = "by the power law" if coming.law else "at a constant rate"
    runs = {1: "the system runs on", 2: "both systems run on"}.get(systems, f"all {systems:,} systems run on")
    title, labels = _period_labels(analysis, coming)
    caption = f"Bar: the repairs expected. Whisker: the {level} prediction range."
    return Section(
        forecast.title,
        f"Expect about {_count(total.value[-1])} repairs in the next {_horizon(analysis, coming)} ({span}). "
        f"That is if {runs}, and {basis}.",
        figures=[Figure("Repairs expected", _count(total.value[-1]), span), *_amounts(analysis, coming)],
        charts=[Chart("Repairs in each period", repairs_to_come(coming.prediction.each, title, labels), caption)],
        tables=[_table(analysis, coming, title, labels)],
        cautions=[
            *_cautions(analysis, coming),
            *misfit_cautions(analysis, coming.law.shape if coming.law else None),
            *record_cautions(analysis),
            *scatter_cautions(analysis),
        ],
        method=(
            f"Each system runs on from the end of its record, {model}. "
            "The range is negative binomial, and holds both chance and the error in the rate. "
            f"{bounds_method(analysis)}"
        ),
    )


def _count(expected: float) -> str:
    return three_digits(round(expected)) if expected >= 10 else number(expected, 2)


def _horizon(analysis: Analysis, coming: RepairForecast) -> str:
    if coming.period:
        return coming.period if coming.periods == 1 else counted(coming.periods, coming.period)
    return with_unit(coming.length * coming.periods, analysis.unit or "units of age")


def _period_labels(analysis: Analysis, coming: RepairForecast) -> tuple[str, list[str]]:
    numbers = range(1, coming.periods + 1)
    if not coming.period:
        return age_title(analysis.unit, "Further running, up to"), [number(coming.length * place) for place in numbers]
    day = coming.last_day
    after = "the end of the records" if day is None else f"{day.day} {day:%b %Y}"
    return f"{coming.period.capitalize()} after {after}", [str(place) for place in numbers]


def _amounts(analysis: Analysis, coming: RepairForecast) -> Iterator[Figure]:
    if "cost" in coming.amounts:
        yield Figure("Cost expected", three_digits(coming.amounts["cost"].sum()), "at the mean cost so far")
    if "downtime" in coming.amounts:
        downtime = duration(coming.amounts["downtime"].sum(), log_of(analysis).downtime_unit)
        yield Figure("Downtime expected", downtime, "at the mean downtime so far")


def _cautions(analysis: Analysis, coming: RepairForecast) -> Iterator[Caution]:
    trend = fleet_trend(analysis)
    if trend.is_shown and coming.law is None:
        text = f"The log is {VERDICTS[trend.verdict].lower()}, but this forecast is at its average rate."
        yield Caution(text, "average-under-trend", Weight.DECISIVE)
    if coming.reaches_far:
        text = (
            "This looks ahead for more than half as long as the systems were watched. The range does not allow for a "
            "change of trend."
        )
        yield Caution(text, "extrapolation", Weight.DECISIVE if coming.law else Weight.WARNING)
    if coming.law:
        yield from coming.law.cautions


def _table(analysis: Analysis, coming: RepairForecast, title: str, labels: list[str]) -> Table:
    each, total = coming.prediction.each, coming.prediction.cumulative
    columns = {title: labels, "Expected": each.value, "At least": each.lower, "At most": each.upper}
    columns |= {"Expected in all": total.value, "In all, at least": total.lower, "In all, at most": total.upper}
    names = {"cost": "Cost", "downtime": age_title(log_of(analysis).downtime_unit, "Downtime")}
    columns |= {names[measure]: amounts for measure, amounts in coming.amounts.items()}
    caption = f"At least and at most: the {percent(analysis.level, 4)} prediction range."
    return Table(
        "Repairs to come", pd.DataFrame(columns), caption=caption, more=[names[name] for name in coming.amounts]
    )
