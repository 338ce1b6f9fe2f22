"""How many will fail, and how many spares are needed?"""

from collections.abc import Iterator
from functools import partial

import pandas as pd

from survcore.analysis import Analysis
from survcore.analysis.settings.answers import STATED
from survcore.basics.wording import counted, number, percent
from survcore.charts.decisions import failures_to_come
from survcore.decisions.forecasting import together
from survcore.sections.answers.basis import fit_words, groups_of
from survcore.sections.answers.foretelling import Foretold, forecast_bases, forecast_cautions, foretold
from survcore.sections.answers.outlook import Pace, fleet_of, is_set_up, pace_of, periods_of
from survcore.sections.answers.picture import fits_alone
from survcore.sections.answers.questions import method_of, with_slow_bounds
from survcore.sections.answers.waiting import is_awaited, mark_answered
from survcore.sections.phrases import group_words
from survcore.sections.section import Chart, Figure, Section, Table, part

TITLE = "How many will fail?"
_METHOD = (
    "Each unit's chance of failing is worked out from its own age. The range is a prediction interval from seeded "
    "simulation: it holds both the uncertainty of the fit and chance. Failed units are not replaced."
)
_FORMATS = dict.fromkeys(["Expected", "Expected in all"], partial(number, digits=3))


@part("forecast", TITLE, usual=True)
def failure_forecast(analysis: Analysis) -> Section | None:
    """The page shows a forecast on trial settings too, but a report does not."""
    return forecast_shown(analysis) if is_set_up(analysis) else None


@part("forecast-shown", TITLE)
def forecast_shown(analysis: Analysis) -> Section:
    settings, pace = analysis.settings.answers, pace_of(analysis)
    found, left_out = foretold(analysis, by_period=settings.within_period)
    mark_answered([each.basis for each in found], TITLE)
    frame = together([each.forecast for each in found]).to_frame(analysis.level, settings.service)
    return Section(
        TITLE,
        _sentence(analysis, found, frame, pace),
        _figures(analysis, frame, pace),
        [_chart(analysis, found, frame, pace)],
        [*_group_table(analysis, found, pace), _period_table(analysis, frame, pace)],
        [*left_out, *forecast_cautions(analysis, found)],
        f"{fit_words((each.basis, method_of(each.basis)) for each in found)}. {_METHOD}",
    )


def forecast_so_far(analysis: Analysis) -> Section | None:
    found = forecast_bases(analysis, by_period=analysis.settings.answers.within_period)
    if not is_awaited(with_slow_bounds(found), TITLE):
        return None
    return fits_alone(analysis, found, "The forecast from this fit follows once its range is simulated.")


def _range(row: pd.Series) -> str:
    return f"{number(row['total_lower'])} to {number(row['total_upper'])}"


def _ends(frame: pd.DataFrame, pace: Pace, unit: str) -> dict[str, pd.Series]:
    """The first period and the last, each under the words for how far ahead it ends."""
    return {pace.ahead(place + 1, unit): frame.iloc[place] for place in (0, len(frame) - 1)}


def _sentence(analysis: Analysis, found: list[Foretold], frame: pd.DataFrame, pace: Pace) -> str:
    units = counted(sum(each.forecast.running for each in found), "unit")
    which = units if fleet_of(analysis) == STATED else f"the {units} still running"
    usage = "" if pace.by_calendar or not pace.period else f", at {pace.words(analysis.unit)}"
    (soon, first), *later = _ends(frame, pace, analysis.unit).items()
    failures = f"{number(first['total'], 2)} failure{'s' * (number(first['total'], 2) != '1')}"
    sentence = f"Among {which}{usage}, expect {failures} in {soon} ({percent(analysis.level, 4)} range {_range(first)})"
    sentence += "".join(f", and {number(row['total'], 2)} in {ahead} ({_range(row)})" for ahead, row in later)
    assumed = [each.basis for each in found if each.basis.assumed]
    where = " where too few have failed to tell" * (len(assumed) < len(found))
    return f"{sentence}, {assumed[0].proviso}{where}." if assumed else f"{sentence}."


def _figures(analysis: Analysis, frame: pd.DataFrame, pace: Pace) -> list[Figure]:
    level, service = percent(analysis.level, 4), percent(analysis.settings.answers.service, 4)
    ends = _ends(frame, pace, analysis.unit).items()
    return [
        *(Figure(f"Failures in {when}", number(row["total"], 2), f"{level} range {_range(row)}") for when, row in ends),
        *(Figure(f"Spares for {when}", number(row["spares"]), f"{service} sure to be enough") for when, row in ends),
    ]


def _chart(analysis: Analysis, found: list[Foretold], frame: pd.DataFrame, pace: Pace) -> Chart:
    title = f"{pace.period.capitalize()}s ahead" if pace.period else f"Periods ahead, at {pace.words(analysis.unit)}"
    spec = failures_to_come({e.basis.name: e.forecast.expected for e in found}, frame, title, list(groups_of(analysis)))
    whose = " of all the groups together" if len(found) > 1 else ""
    caption = (
        f"Bars: expected. Lines: the {percent(analysis.level, 4)} range{whose}. Periods count from the data's end."
    )
    return Chart("Failures in each period", spec, caption)


def _totals(analysis: Analysis) -> dict[str, str]:
    spares = f"Spares for {percent(analysis.settings.answers.service, 4)} service"
    return {"total": "Expected in all", "total_lower": "In all, from", "total_upper": "In all, to", "spares": spares}


def _period_table(analysis: Analysis, frame: pd.DataFrame, pace: Pace) -> Table:
    headers = {"period": (pace.period or "period").capitalize(), "expected": "Expected", "lower": "From", "upper": "To"}
    caption = f"From and to give the {percent(analysis.level, 4)} range. Spares cover all failures to the period's end."
    return Table("Forecast by period", frame.rename(columns=headers | _totals(analysis)), _FORMATS, caption)


def _group_table(analysis: Analysis, found: list[Foretold], pace: Pace) -> Iterator[Table]:
    if len(groups_of(analysis)) == 1:
        return
    headers, rows = _totals(analysis), []
    for each in found:
        last = each.forecast.to_frame(analysis.level, analysis.settings.answers.service).iloc[-1]
        figures = {header: last[name] for name, header in headers.items()}
        rows.append({"Group": group_words(analysis, each.basis.name), "Running": each.forecast.running} | figures)
    ahead = pace.ahead(periods_of(analysis), analysis.unit)
    caption = f"Failures in {ahead}. One stock that the groups share can be smaller than the sum of theirs."
    yield Table("Forecast by group", pd.DataFrame(rows), _FORMATS, caption)
