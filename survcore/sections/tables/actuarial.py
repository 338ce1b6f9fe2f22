"""The actuarial table, and its curve over Kaplan-Meier's."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from survcore.analysis import Analysis
from survcore.basics.wording import counted, number, percent, with_unit
from survcore.charts.axes import percent_axis
from survcore.charts.curves import curve_marks
from survcore.charts.marks import Line
from survcore.charts.plot import plot
from survcore.charts.tables import reliability_line, reliability_span
from survcore.nonparametric import kaplan_meier, needs_turnbull
from survcore.sections.phrases import bounds
from survcore.sections.section import Chart, Figure, Section, part
from survcore.sections.tables.choices import age_words
from survcore.sections.tables.cohorts import Cohorts, cohorts_of
from survcore.tables.rounding import rounded_up

TITLE = "Actuarial life table"
_WELL_WATCHED = 0.1  # of the most units that entered any interval


@part("actuarial-table", TITLE, usual=True)
def actuarial_table(analysis: Analysis) -> Section | None:
    cohorts = cohorts_of(analysis)
    if cohorts is None:
        return None
    rows = _headline_rows(cohorts)
    sentence, figures = _of_one(cohorts, rows) if len(cohorts.units) == 1 else _of_several(analysis, rows)
    return Section(TITLE, sentence, figures, [_chart(cohorts)], cohorts.tables(), cohorts.cautions(), cohorts.method())


def _headline_rows(cohorts: Cohorts) -> dict[str, pd.Series]:
    """Each group's row at the last break that all still have a fair number of units to speak for."""
    age = min(_well_watched(frame) for frame in cohorts.frames.values())
    return {
        name: frame.iloc[max(np.searchsorted(frame["start"], age, side="right") - 1, 1)]
        for name, frame in cohorts.frames.items()
    }


def _well_watched(frame: pd.DataFrame) -> float:
    left = frame["survival"].to_numpy()
    if "entered" in frame:
        left = np.append(frame["entered"].max(), _watched_to_end(frame))
    return float(frame["start"].iloc[np.flatnonzero(left >= _WELL_WATCHED * left[0])[-1]])


def _watched_to_end(frame: pd.DataFrame) -> np.ndarray:
    """Those that enter the next interval, and those withdrawn just as this one ends."""
    seen, staying = frame["entered"] + frame["joined"], frame["at_risk"] - frame["failed"]
    return np.where(frame["at_risk"] >= seen * (1 - 1e-9), staying, frame["entered"].shift(-1))[:-1]


def _bounds(analysis: Analysis, row: pd.Series) -> str:
    return bounds(analysis.level, row["survival_lower"], row["survival_upper"], percent)


def _of_one(cohorts: Cohorts, rows: dict[str, pd.Series]) -> tuple[str, list[Figure]]:
    analysis, ((name, row),) = cohorts.analysis, rows.items()
    frame, age = cohorts.frames[name], age_words(row["start"], analysis.unit)
    first = frame["start"].iloc[0]
    reached = f" that reach {age_words(first, analysis.unit)}" if first else ""
    sentence = f"{percent(row['survival'])} of units{reached} outlast {age}"
    sentence += f" ({_bounds(analysis, row)})." if row["survival"] > 0 else "."
    if "failed" in frame:
        sentence += f" {_where_failures_came(frame, analysis.unit)}"
    median = with_unit(first + frame["median_remaining"].iloc[0], analysis.unit)
    return sentence, [
        Figure(f"Reliability at {age}", percent(row["survival"]), _bounds(analysis, row)),
        Figure("Median life", median, "read between the table's breaks"),
    ]


def _where_failures_came(frame: pd.DataFrame, unit: str) -> str:
    failed = frame["failed"].to_numpy()
    if not failed.any():
        return "No unit failed, so the lower bound is the figure to quote."
    row = frame.iloc[failed.argmax()]
    if np.sum(failed == failed.max()) > 1 or np.isinf(row["end"]):
        return f"The table rests on {counted(failed.sum(), 'failure')}."
    between = f"between {number(row['start'], 6)} and {with_unit(row['end'], unit)}"
    return f"The interval {between} had the most failures: {row['failed']:,.0f} of {failed.sum():,.0f}."


def _of_several(analysis: Analysis, rows: dict[str, pd.Series]) -> tuple[str, list[Figure]]:
    ranked = sorted(rows, key=lambda name: rows[name]["survival"])
    worst, best = (f"{percent(rows[name]['survival'])} for {name}" for name in (ranked[0], ranked[-1]))
    ages = {float(row["start"]) for row in rows.values()}
    figures = [
        Figure(f"{name} at {age_words(row['start'], analysis.unit)}", percent(row["survival"]), _bounds(analysis, row))
        for name, row in rows.items()
    ]
    if len(ages) > 1:
        return "The groups were watched at different ages, so each has intervals of its own.", figures
    age = age_words(ages.pop(), analysis.unit)
    if rows[ranked[0]]["survival"] == rows[ranked[-1]]["survival"]:
        return f"Reliability at {age} is {percent(rows[ranked[0]]['survival'])} in each table.", figures
    return f"Reliability at {age} runs from {worst} to {best}.", figures


def _chart(cohorts: Cohorts) -> Chart:
    alone = len(cohorts.analysis.groups) == 1
    lines = [
        replace(line, name=line.caption, caption="") if alone else line
        for name in cohorts.frames
        for line in _lines(cohorts, name)
    ]
    y = percent_axis("Reliability", reliability_span(lines))
    spec = plot(lines, cohorts.age_axis(), y, names=None if alone else list(cohorts.analysis.groups))
    keys = {
        "thin": "Thin line: Kaplan-Meier, from the exact ages.",
        "dashed": "Dashed: the same, from ages rounded up.",
    }
    drawn = [key for style, key in keys.items() if not alone and any(line.style == style for line in lines)]
    caption = f"The table's curve drops at each interval's end; {percent(cohorts.analysis.level, 4)} bounds are shaded."
    return Chart("Reliability by interval", spec, " ".join([caption, *drawn]))


def _lines(cohorts: Cohorts, name: str) -> Iterator[Line]:
    data, table, x = cohorts.units[name], cohorts.frames[name], cohorts.age_axis()
    yield replace(reliability_line(name, table), caption="Life table")
    if needs_turnbull(data):
        return
    marks = curve_marks(name, kaplan_meier(data), x, ticks=False, style="thin", caption="Kaplan-Meier")
    if cohorts.analysis.settings.tables.rounded_up and table["at_risk"].iloc[:-1].any():
        grouped = kaplan_meier(rounded_up(table))
        marks += curve_marks(name, grouped, x, ticks=False, style="dashed", caption="Kaplan-Meier, ages rounded up")
    yield from (mark for mark in marks if isinstance(mark, Line))
