"""The period table: how long a unit would last at one period's failure rates."""

from collections.abc import Callable
from dataclasses import replace
from typing import Literal

import numpy as np
import pandas as pd

from survcore.analysis import Analysis
from survcore.basics.wording import number, p_value, percent, with_unit
from survcore.cautions import Caution
from survcore.charts.axes import age_axis, age_title, percent_axis, span_of
from survcore.charts.marks import Line
from survcore.charts.plot import plot
from survcore.charts.tables import interval_steps, reliability_line, reliability_span
from survcore.results.life_tables import common_start
from survcore.results.period_tables import PeriodTables, TableKey, first_watched_row, has_life_expectancy, period_tables
from survcore.sections.many_groups import (
    MAX_DETAILED_GROUPS,
    extremes_words,
    groups_to_highlight,
    is_shaded,
    shading_words,
    with_shading,
)
from survcore.sections.phrases import at_age, bounds, by_name, group_words
from survcore.sections.section import Chart, Figure, Section, Table, part
from survcore.sections.table import fine_percent
from survcore.sections.tables.life_table_columns import Column, group_tables, interval_columns, row_bounds
from survcore.sections.tables.ratio_words import factor, times
from survcore.tables.period import RADIX

TITLE = "Period life table"
_METHOD = (
    "Failures are put at mid-band. Bounds are exact for the probability of failing, log-log for reliability, and "
    "from Chiang's standard error for life expectancy."
)
_COMPARISON = (
    "The windows are compared by Mantel and Haenszel's rate ratio, within narrow bands of age and within groups, "
    "with score bounds."
)
_FINDINGS = {
    "higher": "{} was worse than {}",
    "lower": "{} was better than {}",
    "neither": "No difference was shown between {} and {}",
}
_TONES: dict[str, Literal["bad", "good", "open"]] = {"higher": "bad", "lower": "good", "neither": "open"}
_EXTRAPOLATION_CODES = ("extrapolated-expectancy", "expectancy-is-a-floor")
_EXTRAPOLATED = Caution(
    "Life expectancy is an extrapolation: over a tenth of it depends on how the last band is closed.",
    "extrapolated-expectancy",
)


@part("period-table", TITLE, usual=True)
def period_table(analysis: Analysis) -> Section | None:
    reading = analysis.reading
    if reading.period_counts is None and reading.register is None:
        return None
    periods = period_tables(analysis)
    frames = {_name(analysis, periods, key): frame for key, frame in periods.frames.items()}
    latest = {_name(analysis, periods, key): frame for key, frame in periods.frames.items() if not key.earlier}
    section = Section(
        TITLE,
        _sentence(analysis, periods),
        _figures(analysis, latest if len(frames) > MAX_DETAILED_GROUPS else frames),
        _charts(analysis, periods),
        _tables(analysis, frames),
        _cautions(analysis, periods, frames),
        f"{_source_words(analysis, periods)} {_METHOD}",
    )
    return _with_comparison(section, periods, analysis.level)


def _name(analysis: Analysis, periods: PeriodTables, key: TableKey) -> str:
    """What tells a table from the others shown: its group, its window, or both."""
    group = group_words(analysis, key.group)
    if periods.windows is None or not analysis.settings.tables.compare:
        return group
    window = periods.windows.other if key.earlier else periods.windows.chosen
    return f"{group} in {window}" if len(analysis.groups) > 1 else str(window)


def _source_words(analysis: Analysis, periods: PeriodTables) -> str:
    if periods.windows:
        return (
            "Each unit counts for the ages that it passed through inside the window, both days included. A band's "
            "failure rate is its failures over that exposure."
        )
    words = "Each row is a different set of units, so reliability is the running product of 1 − failed / at risk"
    if period := analysis.settings.tables.period:
        words += f", raised to the number of periods of {with_unit(period, analysis.unit)} in its band"
    return f"{words}."


def _with_comparison(section: Section, periods: PeriodTables, level: float) -> Section:
    """The section, led by the answer to "is this window worse than that one?" where two are compared."""
    ratio, windows = periods.ratio, periods.windows
    if ratio is None or windows is None:
        return section
    finding = _FINDINGS[ratio.shows].format(windows.chosen, windows.other)
    detail = f"{bounds(level, ratio.lower, ratio.upper, factor)}; {p_value(ratio.p_value)}"
    return replace(
        section,
        sentence=f"{finding}: at the same ages, the failure rate was {times(ratio, level)}.",
        figures=[Figure("Ratio of failure rates", factor(ratio.estimate), detail), *section.figures],
        method=f"{section.method} {_COMPARISON}",
        tone=_TONES[ratio.shows],
    )


def _cautions(analysis: Analysis, periods: PeriodTables, frames: dict[str, pd.DataFrame]) -> list[Caution]:
    """The refusals and the cautions. Among many tables, an extrapolation is said once for all."""
    reasons: dict[str, list[Caution]] = {name: [] for name in analysis.groups}
    for key, refusal in periods.refusals.items():
        reasons[key.group].append(Caution(str(refusal), "not-estimable"))
    doubts = {
        name: [
            _EXTRAPOLATED if len(frames) > 2 and one.code in _EXTRAPOLATION_CODES else one
            for one in frame.attrs["cautions"]
        ]
        for name, frame in frames.items()
    }
    return [*by_name(analysis, reasons), *periods.cautions, *by_name(analysis, doubts)]


def _last_known(frame: pd.DataFrame, most: float = np.inf) -> pd.Series:
    """The last row, up to this age, whose reliability is known."""
    known = frame[frame["survival"].notna()]
    return known.iloc[max(int(np.searchsorted(known["start"], most, side="right")) - 1, 1)]


def _sentence(analysis: Analysis, periods: PeriodTables) -> str:
    frames = {group_words(analysis, each.group): frame for each, frame in periods.frames.items() if not each.earlier}
    period, unit = periods.windows.chosen if periods.windows else "this period", analysis.unit
    opening = f"At the failure rates of {period},"
    age = min(_last_known(frame)["start"] for frame in frames.values())
    start = common_start([first_watched_row(frame)["start"] for frame in frames.values()], age)
    if start is None:
        return "Each group's table starts at the youngest age watched in it. These differ, so compare band by band."
    reached = f" that reach {at_age(start, unit)}" if start else ""
    if all(map(has_life_expectancy, frames.values())):
        rows = {name: first_watched_row(frame) for name, frame in frames.items()}
        lives = _range(analysis, rows, "life_expectancy", lambda life: with_unit(life, unit), number)
        return f"{opening} units{reached} would last on average {'a further ' if start else ''}{lives}."
    rows = {name: _last_known(frame, age) for name, frame in frames.items()}
    if any(row["start"] != age for row in rows.values()):
        return "The groups' bands end at different ages, so compare them on the charts."
    shares = _range(analysis, rows, "survival", percent, percent)
    whose = f" of units{reached}" if start else ""
    return f"{opening} reliability at {at_age(age, unit)}{whose} would be {shares}."


def _range(
    analysis: Analysis,
    rows: dict[str, pd.Series],
    column: str,
    text: Callable[[float], str],
    end: Callable[[float], str],
) -> str:
    """One value with its bounds, or the least and the greatest with their groups."""
    if len(rows) > 1:
        return extremes_words({name: row[column] for name, row in rows.items()}, text)
    (row,) = rows.values()
    return f"{text(row[column])} ({row_bounds(row, column, analysis.level, end)})"


def _figures(analysis: Analysis, frames: dict[str, pd.DataFrame]) -> list[Figure]:
    figures, named = [], len(frames) > 1 or len(analysis.groups) > 1
    sound = {
        name: first_watched_row(frame)["life_expectancy"]
        for name, frame in frames.items()
        if has_life_expectancy(frame)
    }
    for name in groups_to_highlight({name: sound.get(name, np.nan) for name in frames}):
        frame = frames[name]
        row, whose = first_watched_row(frame), f"{name}: life" if named else "Life"
        label = f"{whose} expectancy" + (f" at {at_age(row['start'], analysis.unit)}" if row["start"] else "")
        life = with_unit(row["life_expectancy"], analysis.unit, missing="unknown")
        detail = "see the cautions"
        if has_life_expectancy(frame):
            detail = row_bounds(row, "life_expectancy", analysis.level, number)
        figures.append(Figure(label + (", extrapolated" if frame.attrs["extrapolation"] else ""), life, detail))
    if not named:
        (frame,) = frames.values()
        figures.append(Figure("Failures in the period", number(frame["failed"].sum())))
    return figures


def _charts(analysis: Analysis, periods: PeriodTables) -> list[Chart]:
    grouped = len(analysis.groups) > 1

    def drawn(line_of: Callable[[str, pd.DataFrame], Line]) -> list[Line]:
        """A line for each table. A group keeps its colour, so its earlier window is dashed and unshaded."""
        lines = []
        for series, frame in periods.frames.items():
            line = line_of(series.group if grouped else _name(analysis, periods, series), frame)
            dashed = replace(line, style="dashed", caption="earlier", lower=None, upper=None)
            lines.append(dashed if grouped and series.earlier else line)
        return lines

    curves = drawn(lambda name, frame: reliability_line(name, frame, step=False))
    steps = drawn(lambda name, frame: interval_steps(name, frame, "failing", log=True))
    x, names = age_axis(analysis.unit, *(line.x for line in curves)), list(analysis.groups) if grouped else None
    least, most = span_of(*(line.y for line in steps), log=True, margin=0)
    if all(np.isnan(line.y).all() for line in steps):
        least, most = span_of(*(line.upper for line in steps if line.upper is not None), log=True, margin=0)
    log = percent_axis("Probability of failing in the band", (least / 3, min(2 * most, 1.0)), log=True)
    shaded = is_shaded(analysis)
    key = shading_words(analysis)
    key += " Dashed: the window compared with." if any(line.style == "dashed" for line in curves) else ""
    y = percent_axis("Reliability", reliability_span(curves))
    reliability = plot(with_shading(curves, shaded), x, y, names=names, height=340)
    failing = plot(with_shading(steps, shaded), x, log, names=names, height=340)
    caption = "Logarithmic axis. A band with no failures shows only its bounds, and a narrower band stands lower."
    return [
        Chart("Reliability at the period's rates", reliability, key),
        Chart("Probability of failing by age", failing, f"{caption} {key}"),
    ]


def _whole(units: float) -> str:
    return f"{units:,.0f}" if units >= 10 else number(units, 2)


def _tables(analysis: Analysis, frames: dict[str, pd.DataFrame]) -> list[Table]:
    lived = f"Unit-{analysis.unit}" if analysis.unit else "Unit-time"
    counted = "at_risk" in next(iter(frames.values()))
    columns = [
        *interval_columns(analysis.unit),
        Column("at_risk", "At risk") if counted else Column("exposure", f"Exposure ({lived.lower()})"),
        Column("failed", "Failed"),
        Column("failing", "Probability of failing", percent, short="Probability"),
        Column("survival", "Reliability at start", fine_percent, short="Reliability"),
        Column("survivors", f"Survivors of {RADIX:,}", _whole, minor=True),
        Column("failures", f"Failures of {RADIX:,}", _whole, minor=True),
        Column("lived", f"{lived} lived", minor=True),
        Column(
            "life_expectancy", age_title(analysis.unit, "Remaining life expectancy"), short="Expectancy", beside=True
        ),
    ]
    tables = group_tables("Period table", frames, columns, analysis.level)
    return [
        replace(table, caption=f"The last band is open. {frame.attrs['closing']} {table.caption}")
        for table, frame in zip(tables, frames.values(), strict=True)
    ]
