"""The period table: how long a unit would last at one period's failure rates."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pandas as pd

from survcore.analysis import Analysis
from survcore.basics.wording import number, percent, with_unit
from survcore.charts.axes import age_axis, age_title, percent_axis, span_of
from survcore.charts.marks import Line
from survcore.charts.plot import plot
from survcore.charts.tables import interval_steps, reliability_line, reliability_span
from survcore.sections.crowd import CROWD, featured, is_shaded, shading_words, with_shading
from survcore.sections.phrases import at_age, bounds, by_name, group_words
from survcore.sections.section import Chart, Figure, Section, Table, part
from survcore.sections.tables.choices import common_start
from survcore.sections.tables.columns import Column, chance, group_tables, interval_columns
from survcore.sections.tables.periods import Periods, from_counts, from_register
from survcore.tables.period import RADIX

TITLE = "Period life table"
_METHOD = (
    "Failures are put at mid-band. Bounds are exact for the probability of failing, log-log for reliability, and "
    "from Chiang's standard error for life expectancy."
)


@part("period-table", TITLE, usual=True)
def period_table(analysis: Analysis) -> Section | None:
    reading = analysis.reading
    if reading.period_counts is None and reading.register is None:
        return None
    periods = from_register(analysis) if reading.period_counts is None else from_counts(analysis)
    frames = {series.name: frame for series, frame in periods.frames.items()}
    latest = {series.name: frame for series, frame in periods.frames.items() if not series.earlier}
    verdict = periods.verdict or Section("", _sentence(analysis, periods))
    doubts = by_name(analysis, {name: _doubts(frame, briefly=len(frames) > 2) for name, frame in frames.items()})
    return Section(
        TITLE,
        verdict.sentence,
        [*verdict.figures, *_figures(analysis, latest if len(frames) > CROWD else frames)],
        _charts(analysis, periods),
        _tables(analysis, frames),
        [*periods.cautions, *verdict.cautions, *doubts],
        f"{periods.method} {_METHOD} {verdict.method}".strip(),
        verdict.tone,
    )


def _doubts(frame: pd.DataFrame, briefly: bool) -> list[str]:
    """Briefly, tables that share a doubt word it alike, so that it is said once."""
    shared = "Life expectancy is an extrapolation: over a tenth of it depends on how the last band is closed."
    return [shared if briefly and text == frame.attrs["extrapolation"] else text for text in frame.attrs["cautions"]]


def _first_row(frame: pd.DataFrame) -> pd.Series:
    return frame[frame["exposure"] > 0].iloc[0]


def _last_known(frame: pd.DataFrame, most: float = np.inf) -> pd.Series:
    """The last row, up to this age, whose reliability is known."""
    known = frame[frame["survival"].notna()]
    return known.iloc[max(int(np.searchsorted(known["start"], most, side="right")) - 1, 1)]


def _has_expectancy(frame: pd.DataFrame) -> bool:
    """Whether life expectancy rests on the data enough to lead with."""
    return bool(np.isfinite(_first_row(frame)["life_expectancy"])) and not frame.attrs["extrapolation"]


def _sentence(analysis: Analysis, periods: Periods) -> str:
    frames = {group_words(analysis, each.group): frame for each, frame in periods.frames.items() if not each.earlier}
    opening, unit = f"At the failure rates of {periods.when},", analysis.unit
    age = min(_last_known(frame)["start"] for frame in frames.values())
    start = common_start([_first_row(frame)["start"] for frame in frames.values()], age)
    if start is None:
        return "Each group's table starts at the youngest age watched in it. These differ, so compare band by band."
    reached = f" that reach {at_age(start, unit)}" if start else ""
    if all(map(_has_expectancy, frames.values())):
        rows = {name: _first_row(frame) for name, frame in frames.items()}
        lives = _range(analysis, rows, "life_expectancy", lambda life: with_unit(life, unit), number)
        return f"{opening} units{reached} would last on average {'a further ' if start else ''}{lives}."
    rows = {name: _last_known(frame, age) for name, frame in frames.items()}
    if any(row["start"] != age for row in rows.values()):
        return "The groups' bands end at different ages, so compare them on the charts."
    shares = _range(analysis, rows, "survival", percent, percent)
    return f"{opening} reliability at {at_age(age, unit)}{reached and ' of units' + reached} would be {shares}."


def _range(
    analysis: Analysis,
    rows: dict[str, pd.Series],
    column: str,
    text: Callable[[float], str],
    end: Callable[[float], str],
) -> str:
    """One value with its bounds, or the least and the greatest with their groups."""
    ranked = sorted(rows, key=lambda name: rows[name][column])
    if len(ranked) > 1:
        return "from " + " to ".join(f"{text(rows[name][column])} for {name}" for name in (ranked[0], ranked[-1]))
    return f"{text(rows[ranked[0]][column])} ({_bounds(analysis, rows[ranked[0]], column, end)})"


def _bounds(analysis: Analysis, row: pd.Series, column: str, text: Callable[[float], str] = number) -> str:
    return bounds(analysis.level, row[f"{column}_lower"], row[f"{column}_upper"], text)


def _figures(analysis: Analysis, frames: dict[str, pd.DataFrame]) -> list[Figure]:
    figures, named = [], len(frames) > 1 or len(analysis.groups) > 1
    sound = {name: _first_row(frame)["life_expectancy"] for name, frame in frames.items() if _has_expectancy(frame)}
    for name in featured({name: sound.get(name, np.nan) for name in frames}):
        frame = frames[name]
        row, whose = _first_row(frame), f"{name}: life" if named else "Life"
        label = f"{whose} expectancy" + (f" at {at_age(row['start'], analysis.unit)}" if row["start"] else "")
        life = with_unit(row["life_expectancy"], analysis.unit, missing="unknown")
        detail = _bounds(analysis, row, "life_expectancy") if _has_expectancy(frame) else "see the cautions"
        figures.append(Figure(label + (", extrapolated" if frame.attrs["extrapolation"] else ""), life, detail))
    if not named:
        (frame,) = frames.values()
        figures.append(Figure("Failures in the period", number(frame["failed"].sum())))
    return figures


def _charts(analysis: Analysis, periods: Periods) -> list[Chart]:
    grouped = len(analysis.groups) > 1

    def drawn(line_of: Callable[[str, pd.DataFrame], Line]) -> list[Line]:
        """A group keeps its colour, so its earlier window is dashed, and unshaded to keep the chart clear."""
        lines = []
        for series, frame in periods.frames.items():
            line = line_of(series.group if grouped else series.name, frame)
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
    shaded = is_shaded(analysis, analysis.settings.curves.shaded)
    key = shading_words(analysis, shaded)
    key += " Dashed: the window compared with." if any(line.style == "dashed" for line in curves) else ""
    return [
        Chart(
            "Reliability at the period's rates",
            plot(
                with_shading(curves, shaded),
                x,
                percent_axis("Reliability", reliability_span(curves)),
                names=names,
                height=340,
            ),
            key,
        ),
        Chart(
            "Probability of failing by age",
            plot(with_shading(steps, shaded), x, log, names=names, height=340),
            f"Logarithmic axis. A band with no failures shows only its bounds, and a narrower band stands lower. {key}",
        ),
    ]


def _whole(units: float) -> str:
    return number(units, 1) if units >= 10 else number(units, 2)


def _tables(analysis: Analysis, frames: dict[str, pd.DataFrame]) -> list[Table]:
    lived = f"Unit-{analysis.unit}" if analysis.unit else "Unit-time"
    counted = "at_risk" in next(iter(frames.values()))
    columns = [
        *interval_columns(analysis.unit),
        Column("at_risk", "At risk") if counted else Column("exposure", f"Exposure ({lived.lower()})"),
        Column("failed", "Failed"),
        Column("failing", "Probability of failing", chance, short="Probability"),
        Column("survival", "Reliability at start", chance, short="Reliability"),
        Column("survivors", f"Survivors of {RADIX:,}", _whole),
        Column("failures", f"Failures of {RADIX:,}", _whole),
        Column("lived", f"{lived} lived"),
        Column(
            "life_expectancy", age_title(analysis.unit, "Remaining life expectancy"), short="Expectancy", beside=True
        ),
    ]
    tables = group_tables("Period table", frames, columns, analysis.level)
    return [
        replace(table, caption=f"The last band is open. {frame.attrs['closing']} {table.caption}")
        for table, frame in zip(tables, frames.values(), strict=True)
    ]
