"""The smoothed failure rate: do units wear out?"""

from collections.abc import Mapping
from dataclasses import astuple

import numpy as np
import pandas as pd

from survcore.analysis import Analysis
from survcore.basics.arrays import Floats
from survcore.basics.wording import listed, number, percent
from survcore.charts.axes import Axis, age_title, percent_axis
from survcore.charts.curves import at_risk_footer
from survcore.charts.marks import Line, Mark
from survcore.charts.plot import plot
from survcore.nonparametric import SmoothedHazard
from survcore.results.curves import entered_late, group_curves, ignoring_entry, reading_age
from survcore.results.each_group import estimate_each_group
from survcore.results.smoothed_rates import ScaledRate, smoothed_rate
from survcore.sections.curves.curve_chart import age_rule, x_axis
from survcore.sections.curves.curve_words import condition_words
from survcore.sections.curves.late_entry import ALLOWING, IGNORING
from survcore.sections.many_groups import groups_to_highlight, is_shaded, shading_words
from survcore.sections.phrases import (
    at_age,
    bounds,
    by_name,
    group_in_sentence,
    group_words,
    per_stretch,
    rate_stretch,
    refusal_cautions,
)
from survcore.sections.section import Chart, Figure, Section, Table, part
from survcore.sections.table import stacked_by_group

_TITLE = "Failure rate"
_MIN_AT_RISK = 10  # units at risk, for an age to set the height of the axis


_TRENDS = {
    "bathtub": "It falls and then rises with age.",
    "hump": "It rises and then falls with age.",
    "rising": "It rises with age.",
    "falling": "It falls with age.",
    "unclear": "The smoothed rate shows no clear trend with age.",
}


@part("failure-rate", _TITLE)
def failure_rate(analysis: Analysis) -> Section:
    curves, _ = group_curves(analysis)
    groups = {name: analysis.groups[name] for name in curves}
    smoothed, refusals = estimate_each_group(groups, lambda data: smoothed_rate(data, analysis))
    per = rate_stretch(max(bounded.curve.last_age for bounded in curves.values()))
    rates = {name: ScaledRate(rate, curves[name].curve, per, analysis.level) for name, rate in smoothed.items()}
    age, unit = reading_age(analysis, {name: curves[name] for name in rates}), per_stretch(per, analysis.unit)
    x = x_axis(analysis, [rate.curve for rate in rates.values()])
    named = groups_to_highlight({name: rate.at(age).value for name, rate in rates.items()})
    figures = [_figure(name, rates[name], age, analysis, unit) for name in named] if len(groups) > 1 else []
    return Section(
        _TITLE,
        condition_words(analysis) + _sentence(analysis, rates, age, unit),
        figures,
        [_chart(analysis, rates, x, unit)],
        [_table(analysis, rates, x.round_values(14), unit)],
        [
            *refusal_cautions(analysis, refusals, among=len(groups)),
            *by_name(analysis, {name: rate.cautions for name, rate in smoothed.items()}, among=len(groups)),
        ],
        _method(analysis, smoothed),
    )


def _method(analysis: Analysis, smoothed: Mapping[str, SmoothedHazard]) -> str:
    widths = listed(dict.fromkeys(number(rate.bandwidth) for rate in smoothed.values()), most=8)
    bandwidth = f"{widths} {analysis.unit}".rstrip()
    chosen = "" if analysis.settings.curves.bandwidth else ", chosen from the data"
    return (
        "Failures over time at risk, smoothed with an Epanechnikov kernel and corrected at the ends. "
        f"Bandwidth {bandwidth}{chosen}. The bounds are on the rate as smoothed."
    )


def _sentence(analysis: Analysis, rates: Mapping[str, ScaledRate], age: float, unit: str) -> str:
    at_the_age = {name: rate.at(age) for name, rate in rates.items()}
    read = {name: rate for name, rate in at_the_age.items() if np.isfinite(rate.value)}
    if not read:
        return f"No unit was at risk near {at_age(age, analysis.unit)}, so the failure rate there is unknown."
    name = max(read, key=lambda name: read[name].value)
    value, lower, upper = astuple(read[name])
    among = "" if len(read) == len(rates) else ", of the groups with units at risk,"
    whose = "" if len(analysis.groups) == 1 else f"highest{among} for {group_in_sentence(analysis, name)}: "
    return (
        f"At {at_age(age, analysis.unit)} the failure rate is {whose}{percent(value)} {unit} "
        f"({bounds(analysis.level, lower, upper, percent)}). {_TRENDS[rates[name].trend()]}"
    )


def _figure(name: str, rate: ScaledRate, age: float, analysis: Analysis, unit: str) -> Figure:
    value, lower, upper = astuple(rate.at(age))
    if np.isnan(value):
        return Figure(group_words(analysis, name), "unknown", "no unit at risk")
    return Figure(
        group_words(analysis, name), f"{percent(value)} {unit}", bounds(analysis.level, lower, upper, percent)
    )


def _chart(analysis: Analysis, rates: Mapping[str, ScaledRate], x: Axis, unit: str) -> Chart:
    settings, lone = analysis.settings.curves, len(analysis.groups) == 1
    overlaid = settings.compare == "late-entry" and entered_late(analysis.shown)
    marks: list[Mark] = []
    top, shaded = 0.0, is_shaded(analysis)
    for name, rate in rates.items():
        ages = np.union1d(rate.smoothed.ages, np.geomspace(*x.span, 100) if x.log else x.round_values(50))
        value, lower, upper = astuple(rate.at(ages))
        marks.append(Line(ALLOWING if overlaid and lone else name, ages, value, lower, upper, shaded=shaded))
        at_risk = rate.curve.at_risk(ages)
        sound = at_risk >= min(_MIN_AT_RISK, at_risk.max() / 2)
        highest = np.nanmax(value, where=sound, initial=0)
        top = max(top, min(np.nanmax(upper, where=sound, initial=0), 1.6 * highest))
        if overlaid:
            naive = rate.per * smoothed_rate(
                ignoring_entry(analysis.groups[name]), analysis, rate.smoothed.bandwidth
            ).hazard(ages)
            marks.append(
                Line(IGNORING if lone else name, ages, naive, style="dashed", caption="" if lone else IGNORING)
            )
    y = percent_axis(f"Failure rate ({unit})", (0, 1.05 * top or 1))
    footer = at_risk_footer({ALLOWING if overlaid and lone else name: rate.curve for name, rate in rates.items()}, x)
    spec = plot([*marks, *age_rule(analysis)], x, y, names=[] if lone else list(analysis.groups), footer=footer)
    caption = "Of the units still running at each age, the share that fails. A rising rate means wear-out."
    caption += f" {shading_words(analysis)}"
    return Chart(_TITLE, spec, f"{caption} Dashed: ignoring late entry." if overlaid else caption)


def _table(analysis: Analysis, rates: Mapping[str, ScaledRate], ages: Floats, unit: str) -> Table:
    headers = [f"Failure rate ({unit})", "Lower", "Upper"]
    frames = {
        name: pd.DataFrame(
            {
                age_title(analysis.unit): ages,
                "At risk": rate.curve.at_risk(ages),
                **dict(zip(headers, astuple(rate.at(ages)), strict=True)),
            }
        ).dropna()
        for name, rate in rates.items()
    }
    caption = f"Lower and upper are the {percent(analysis.level, 4)} bounds."
    frame = stacked_by_group(frames)
    return Table("The failure rate by age", frame, dict.fromkeys(headers, percent), caption, folded=len(rates) > 1)
