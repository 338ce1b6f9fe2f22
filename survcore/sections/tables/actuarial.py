"""The actuarial table, and its curve over Kaplan-Meier's."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from survcore.analysis import Analysis
from survcore.basics.wording import counted, percent, with_unit
from survcore.charts.axes import percent_axis
from survcore.charts.curves import curve_marks
from survcore.charts.marks import Line
from survcore.charts.plot import plot
from survcore.charts.tables import reliability_line, reliability_span
from survcore.nonparametric import kaplan_meier, needs_turnbull
from survcore.results.life_tables import ActuarialTables, actuarial_tables, common_start
from survcore.sections.curves.observed_curves import survival_curves
from survcore.sections.many_groups import (
    MAX_DETAILED_GROUPS,
    extremes_words,
    groups_to_highlight,
    is_shaded,
    shading_words,
    with_shading,
)
from survcore.sections.phrases import TOO_FEW, at_age, group_words
from survcore.sections.pooled_stresses import without_pooled_figures
from survcore.sections.section import Chart, Figure, Section, part
from survcore.sections.tables.actuarial_columns import (
    interval_words,
    table_axis,
    table_cautions,
    table_method,
    table_views,
)
from survcore.sections.tables.life_table_columns import row_bounds
from survcore.tables.actuarial_summaries import rounded_up

TITLE = "Actuarial life table"


@part("actuarial-table", TITLE, usual=True)
def actuarial_table(analysis: Analysis) -> Section | None:
    cohorts = actuarial_tables(analysis)
    if cohorts is None:
        return None
    sentence, figures = _headline(cohorts)
    if len(cohorts.units) == 1 and not analysis.shown.failed and (curves := survival_curves(analysis)):
        sentence, figures = curves.sentence, []  # the one-sided claim; the table's bounds are two-sided
    section = Section(
        TITLE,
        sentence,
        figures,
        [_chart(cohorts)],
        table_views(cohorts),
        table_cautions(cohorts),
        table_method(cohorts),
    )
    return without_pooled_figures(section, analysis)


def _chart(cohorts: ActuarialTables) -> Chart:
    alone = len(cohorts.analysis.groups) == 1
    lines = [
        replace(line, name=line.caption, caption="") if alone else line
        for name in cohorts.frames
        for line in _lines(cohorts, name)
    ]
    y = percent_axis("Reliability", reliability_span(lines))
    shaded = is_shaded(cohorts.analysis)
    spec = plot(
        with_shading(lines, shaded), table_axis(cohorts), y, names=None if alone else list(cohorts.analysis.groups)
    )
    keys = {
        "thin": "Thin line: Kaplan-Meier, from the exact ages.",
        "dashed": "Dashed: the same, from ages rounded up.",
    }
    drawn = [key for style, key in keys.items() if not alone and any(line.style == style for line in lines)]
    caption = f"The table's curve drops at each interval's end. {shading_words(cohorts.analysis)}"
    return Chart("Reliability by interval", spec, " ".join([caption, *drawn]))


def _lines(cohorts: ActuarialTables, name: str) -> Iterator[Line]:
    data, table, x = cohorts.units[name], cohorts.frames[name], table_axis(cohorts)
    line = reliability_line(name, table)
    ages = np.where(np.isnan(line.y), np.minimum(line.x, data.age.max()), line.x)  # the last step ends with the data
    yield replace(line, x=ages, caption="Life table")
    rounded = cohorts.analysis.settings.tables.rounded_up
    if needs_turnbull(data) or (len(cohorts.units) > MAX_DETAILED_GROUPS and not rounded):
        return
    marks = curve_marks(name, kaplan_meier(data), x, ticks=False, style="thin", caption="Kaplan-Meier")
    if rounded and table["at_risk"].iloc[:-1].any():
        grouped = kaplan_meier(rounded_up(table))
        marks += curve_marks(name, grouped, x, ticks=False, style="dashed", caption="Kaplan-Meier, ages rounded up")
    yield from (mark for mark in marks if isinstance(mark, Line))


def _headline(cohorts: ActuarialTables) -> tuple[str, list[Figure]]:
    """The sentence and the key figures: reliability at one break."""
    age = cohorts.headline_age
    rows = {group_words(cohorts.analysis, name): cohorts.headline_row(name) for name in cohorts.frames}
    if len(cohorts.units) > 1:
        values = {name: row["survival"] if row["start"] == age else np.nan for name, row in rows.items()}
        return _of_several(cohorts, rows, age), [
            _reliability(cohorts, name, rows[name]) for name in groups_to_highlight(values)
        ]
    ((frame, row),) = zip(cohorts.frames.values(), rows.values(), strict=True)
    figures = [_reliability(cohorts, "Reliability", row), _median(frame, cohorts.analysis.unit)]
    return _of_one(cohorts, frame, row), figures


def _bounds(cohorts: ActuarialTables, row: pd.Series) -> str:
    if row["survival"] == 0:
        return "every unit at risk failed"
    return row_bounds(row, "survival", cohorts.analysis.level)


def _reliability(cohorts: ActuarialTables, name: str, row: pd.Series) -> Figure:
    age = at_age(row["start"], cohorts.analysis.unit)
    return Figure(f"{name} at {age}", percent(row["survival"]), _bounds(cohorts, row))


def _median(frame: pd.DataFrame, unit: str) -> Figure:
    median = frame["start"].iloc[0] + frame["median_remaining"].iloc[0]
    if np.isnan(median):
        return Figure("Median life", TOO_FEW)
    row = frame.iloc[np.searchsorted(frame["end"], median)]
    return Figure("Median life", with_unit(median, unit), f"interpolated {interval_words(row, unit)}")


def _of_one(cohorts: ActuarialTables, frame: pd.DataFrame, row: pd.Series) -> str:
    unit, first = cohorts.analysis.unit, frame["start"].iloc[0]
    opening = f"Of units that reach {at_age(first, unit)}, reliability" if first else "Reliability"
    sentence = f"{opening} at {at_age(row['start'], unit)} is {percent(row['survival'])} ({_bounds(cohorts, row)})."
    return f"{sentence} {_where_failures_came(frame, unit)}" if "failed" in frame else sentence


def _where_failures_came(frame: pd.DataFrame, unit: str) -> str:
    failed = frame["failed"].to_numpy()
    if not failed.any():
        return "No unit failed at these ages."
    row = frame.iloc[failed.argmax()]
    if failed.max() < 3 or np.sum(failed == failed.max()) > 1 or np.isinf(row["end"]):
        return f"The table rests on {counted(failed.sum(), 'failure')}."
    return (
        f"The interval {interval_words(row, unit)} had the most failures: {row['failed']:,.0f} of {failed.sum():,.0f}."
    )


def _of_several(cohorts: ActuarialTables, rows: dict[str, pd.Series], age: float) -> str:
    if common_start([frame["start"].iloc[0] for frame in cohorts.frames.values()], age) is None:
        return "The groups' tables start at different ages. To compare them, set one first age under More choices."
    survival = {name: row["survival"] for name, row in rows.items() if row["start"] == age}
    if len(survival) < 2:
        return "The groups were watched at different ages, so their tables do not compare at any one."
    opening = f"Reliability at {at_age(age, cohorts.analysis.unit)}"
    among = "" if len(survival) == len(rows) else ", among the groups whose tables reach that age"
    if min(survival.values()) == max(survival.values()):
        return f"{opening} is {percent(min(survival.values()))} in each table{among}."
    return f"{opening} runs {extremes_words(survival, percent)}{among}."
