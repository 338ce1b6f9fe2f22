"""The actuarial table's failure rate under the smoothed one, and its density."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from survcore.analysis import Analysis
from survcore.basics.wording import number, percent
from survcore.charts.axes import Axis
from survcore.charts.marks import Line
from survcore.charts.plot import plot
from survcore.charts.tables import height_span, interval_steps
from survcore.errors import NotEstimable
from survcore.nonparametric import smoothed_hazard
from survcore.results.life_tables import ActuarialTables, actuarial_tables, tables_by_exposure
from survcore.sections.many_groups import extremes_words, groups_to_highlight, is_shaded, shading_words, with_shading
from survcore.sections.phrases import at_age, bounds, by_name, group_in_sentence, group_words
from survcore.sections.section import Chart, Figure, Section, part
from survcore.sections.tables.actuarial_columns import (
    density_title,
    interval_words,
    rate_scale,
    table_axis,
    table_cautions,
    table_method,
)
from survcore.sections.tables.ratio_words import times
from survcore.tables.actuarial_summaries import average_rate, late_against_early

RATE_TITLE = "Failure rate by interval"
DENSITY_TITLE = "Density by interval"


@part("interval-failure-rate", RATE_TITLE)
def interval_failure_rate(analysis: Analysis) -> Section | None:
    cohorts = actuarial_tables(analysis)
    if cohorts is None:
        return None
    scale, alone = rate_scale(cohorts), len(analysis.groups) == 1
    steps = [
        replace(interval_steps(name, frame, "hazard", scale.per), caption="Life table", style="thin")
        for name, frame in cohorts.frames.items()
    ]
    smooth = [line for name in cohorts.frames if (line := _smoothed(cohorts, name))]
    lines = [replace(line, name=line.caption, caption="") if alone else line for line in [*steps, *smooth]]
    caption = f"Steps: the table's failure rate. {shading_words(analysis)}"
    caption += " Curve: the smoothed failure rate." if smooth else ""
    chart = Chart(RATE_TITLE, _plot(cohorts, lines, Axis(f"Failure rate ({scale.words})", height_span(steps))), caption)
    sentence, figures = _rates_in_words(cohorts)
    return Section(RATE_TITLE, sentence, figures, [chart], (), table_cautions(cohorts), table_method(cohorts))


@part("interval-density", DENSITY_TITLE)
def interval_density(analysis: Analysis) -> Section | None:
    cohorts = actuarial_tables(analysis)
    if cohorts is None:
        return None
    lines = [interval_steps(name, frame, "density", rate_scale(cohorts).per) for name, frame in cohorts.frames.items()]
    caption = "The area under a step is the share of all units that fail in its interval."
    caption += f" {shading_words(analysis)}"
    chart = Chart(
        DENSITY_TITLE, _plot(cohorts, lines, Axis(density_title(rate_scale(cohorts)), height_span(lines))), caption
    )
    sentence = _density_sentence(cohorts)
    return Section(DENSITY_TITLE, sentence, (), [chart], (), table_cautions(cohorts), table_method(cohorts))


def _plot(cohorts: ActuarialTables, lines: list[Line], y: Axis) -> dict[str, Any]:
    names = list(cohorts.analysis.groups)
    return plot(
        with_shading(lines, is_shaded(cohorts.analysis)),
        table_axis(cohorts),
        y,
        names=names if len(names) > 1 else None,
    )


def _smoothed(cohorts: ActuarialTables, name: str) -> Line | None:
    try:
        smooth = smoothed_hazard(cohorts.units[name])
    except NotEstimable:  # no failures, or right truncation: the sentence or a caution says so already
        return None
    ages = smooth.ages[smooth.ages <= cohorts.last_age]
    return Line(name, ages, rate_scale(cohorts).per * smooth.hazard(ages), caption="Smoothed")


def _rates_in_words(cohorts: ActuarialTables) -> tuple[str, list[Figure]]:
    analysis, scale = cohorts.analysis, rate_scale(cohorts)
    by_exposure = {group_words(analysis, name): frame for name, frame in tables_by_exposure(cohorts).items()}
    if not by_exposure:
        return "The failure rate in each interval, as Turnbull's curve implies it.", []
    averages = {name: scale.per * average_rate(frame, analysis.level) for name, frame in by_exposure.items()}
    figures = [
        Figure(
            "Average failure rate" if len(cohorts.units) == 1 else f"{name}, average",
            f"{_rate(averages[name][0])} {scale.words}",
            bounds(analysis.level, averages[name][1], averages[name][2], _rate),
        )
        for name in groups_to_highlight({name: average[0] for name, average in averages.items()})
    ]
    if len(by_exposure) == 1:
        trends = {name: [_trend(analysis, frame)] for name, frame in by_exposure.items()}
        return by_name(analysis, trends, among=len(cohorts.units))[0], figures
    extremes = extremes_words({name: average[0] for name, average in averages.items()}, _rate)
    return f"Over the ages watched, the average failure rate ({scale.words}) runs {extremes}.", figures


def _rate(rate: float) -> str:
    return number(rate, 3)


def _trend(analysis: Analysis, frame: pd.DataFrame) -> str:
    if not frame["failed"].any():
        return "No unit failed, so the failure rate has only an upper bound."
    age, late = late_against_early(frame, analysis.level)
    if np.isnan(late.estimate):
        return "There are too few intervals to show whether the failure rate changes with age."
    after = at_age(age, analysis.unit)
    if late.shows == "neither":
        return f"No difference was shown between the failure rates before and after {after}."
    return f"On average the failure rate is {late.shows} after {after} than before: {times(late, analysis.level)}."


def _density_sentence(cohorts: ActuarialTables) -> str:
    """The interval with the highest density: of the one group, of each of two, or among all of more."""
    analysis, peaks = cohorts.analysis, {}
    for name, frame in cohorts.frames.items():
        if (density := frame["density"].fillna(0).to_numpy()).any():
            peaks[name] = frame.iloc[density.argmax()]
    if not peaks:
        return "No unit failed within these intervals, so the density has only an upper bound."
    highest = max(peaks, key=lambda name: peaks[name]["density"])
    spans = {name: interval_words(row, analysis.unit) for name, row in peaks.items()}
    if len(cohorts.units) == 1:
        share = percent(peaks[highest]["survival"] * peaks[highest]["failing"])
        return f"Failures come thickest {spans[highest]}, where an estimated {share} of all units fail."
    named = list(peaks) if len(peaks) <= 2 else [highest]
    each = [f"{spans[name]} for {group_in_sentence(analysis, name)}" for name in named]
    return f"Failures come thickest {' and '.join(each)}."
