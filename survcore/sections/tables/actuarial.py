"""The actuarial table, and its curve over Kaplan-Meier's."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from survcore.analysis import Analysis
from survcore.charts.axes import percent_axis
from survcore.charts.curves import curve_marks
from survcore.charts.marks import Line
from survcore.charts.plot import plot
from survcore.charts.tables import reliability_line, reliability_span
from survcore.nonparametric import kaplan_meier, needs_turnbull
from survcore.sections.crowd import CROWD, is_shaded, shading_words, with_shading
from survcore.sections.section import Chart, Section, part
from survcore.sections.tables.cohorts import Cohorts, cohorts_of
from survcore.sections.tables.headline import headline
from survcore.tables.rounding import rounded_up

TITLE = "Actuarial life table"


@part("actuarial-table", TITLE, usual=True)
def actuarial_table(analysis: Analysis) -> Section | None:
    cohorts = cohorts_of(analysis)
    if cohorts is None:
        return None
    sentence, figures = headline(cohorts)
    return Section(TITLE, sentence, figures, [_chart(cohorts)], cohorts.tables(), cohorts.cautions(), cohorts.method())


def _chart(cohorts: Cohorts) -> Chart:
    alone = len(cohorts.analysis.groups) == 1
    lines = [
        replace(line, name=line.caption, caption="") if alone else line
        for name in cohorts.frames
        for line in _lines(cohorts, name)
    ]
    y = percent_axis("Reliability", reliability_span(lines))
    shaded = is_shaded(cohorts.analysis, cohorts.analysis.settings.curves.shaded)
    spec = plot(
        with_shading(lines, shaded), cohorts.age_axis(), y, names=None if alone else list(cohorts.analysis.groups)
    )
    keys = {
        "thin": "Thin line: Kaplan-Meier, from the exact ages.",
        "dashed": "Dashed: the same, from ages rounded up.",
    }
    drawn = [key for style, key in keys.items() if not alone and any(line.style == style for line in lines)]
    caption = f"The table's curve drops at each interval's end. {shading_words(cohorts.analysis, shaded)}"
    return Chart("Reliability by interval", spec, " ".join([caption, *drawn]))


def _lines(cohorts: Cohorts, name: str) -> Iterator[Line]:
    data, table, x = cohorts.units[name], cohorts.frames[name], cohorts.age_axis()
    line = reliability_line(name, table)
    ages = np.where(np.isnan(line.y), np.minimum(line.x, data.age.max()), line.x)  # the last step ends with the data
    yield replace(line, x=ages, caption="Life table")
    rounded = cohorts.analysis.settings.tables.rounded_up
    if needs_turnbull(data) or (len(cohorts.units) > CROWD and not rounded):
        return
    marks = curve_marks(name, kaplan_meier(data), x, ticks=False, style="thin", caption="Kaplan-Meier")
    if rounded and table["at_risk"].iloc[:-1].any():
        grouped = kaplan_meier(rounded_up(table))
        marks += curve_marks(name, grouped, x, ticks=False, style="dashed", caption="Kaplan-Meier, ages rounded up")
    yield from (mark for mark in marks if isinstance(mark, Line))
