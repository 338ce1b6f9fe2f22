"""The smoothed failure rate: do units wear out?"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from survcore.analysis import Analysis
from survcore.basics.arrays import Floats
from survcore.basics.wording import listed, number, percent
from survcore.charts.axes import Axis, age_title, percent_axis
from survcore.charts.curves import at_risk_footer
from survcore.charts.marks import Line, Mark
from survcore.charts.plot import plot
from survcore.life_data import LifeData
from survcore.nonparametric import Curve, SmoothedHazard, smoothed_hazard
from survcore.nonparametric.curve import steps_of
from survcore.sections.crowd import featured, is_shaded, shading_words
from survcore.sections.curves.drawing import age_rule, x_axis
from survcore.sections.curves.estimates import conditional, estimates, reading_age
from survcore.sections.curves.late_entry import ALLOWING, IGNORING, entered_late, ignoring_entry
from survcore.sections.curves.wording import condition
from survcore.sections.phrases import at_age, bounds, by_name, for_each_group, group_words, per_stretch, rate_stretch
from survcore.sections.section import Chart, Figure, Section, Table, part

_TITLE = "Failure rate"
_ENOUGH = 10  # units at risk, for an age to set the height of the axis


@dataclass(frozen=True)
class _Rate:
    """A group's failure rate over a round stretch of age, `per`, as in "2.1% per 1,000 km"."""

    smoothed: SmoothedHazard
    curve: Curve
    per: float
    level: float

    def at(self, ages: Floats | float) -> Floats:
        """Three rows: the rate, and its lower and upper bounds."""
        return self.per * np.array([self.smoothed.hazard(ages), *self.smoothed.interval(ages, self.level)])


@part("failure-rate", _TITLE)
def failure_rate(analysis: Analysis) -> Section:
    found, _ = estimates(analysis)
    groups = {name: analysis.groups[name] for name in found}
    smoothed, refusals = for_each_group(analysis, groups, lambda data: _smoothed(data, analysis))
    per = rate_stretch(max(estimate.curve.last_age for estimate in found.values()))
    rates = {name: _Rate(rate, found[name].curve, per, analysis.level) for name, rate in smoothed.items()}
    age, unit = reading_age(analysis, {name: found[name] for name in rates}), per_stretch(per, analysis.unit)
    x = x_axis(analysis, [rate.curve for rate in rates.values()])
    named = featured({name: rate.at(age)[0] for name, rate in rates.items()})
    figures = [_figure(name, rates[name], age, analysis, unit) for name in named] if len(groups) > 1 else []
    return Section(
        _TITLE,
        condition(analysis) + _sentence(analysis, rates, age, unit),
        figures,
        [_chart(analysis, rates, x, unit)],
        [_table(analysis, rates, x.round_values(14), unit)],
        [*refusals, *by_name(analysis, {name: rate.cautions for name, rate in smoothed.items()}, among=len(groups))],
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


def _smoothed(data: LifeData, analysis: Analysis, bandwidth: float | None = None) -> SmoothedHazard:
    return smoothed_hazard(conditional(data, analysis), bandwidth or analysis.settings.curves.bandwidth)


def _sentence(analysis: Analysis, rates: Mapping[str, _Rate], age: float, unit: str) -> str:
    read = {name: values for name, rate in rates.items() if np.isfinite((values := rate.at(age))[0])}
    if not read:
        return f"No unit was at risk near {at_age(age, analysis.unit)}, so the failure rate there is unknown."
    name = max(read, key=lambda name: read[name][0])
    value, lower, upper = read[name]
    among = "" if len(read) == len(rates) else ", of the groups with units at risk,"
    whose = "" if len(analysis.groups) == 1 else f"highest{among} for {group_words(analysis, name)}: "
    return (
        f"At {at_age(age, analysis.unit)} the failure rate is {whose}{percent(value)} {unit} "
        f"({bounds(analysis.level, lower, upper, percent)}). {_trend(rates[name])}"
    )


def _trend(rate: _Rate) -> str:
    """Early, middle and late among the failures. A change is claimed only where the bounds do not overlap."""
    steps = steps_of(rate.curve)
    marks = np.searchsorted(np.cumsum(steps.failed), steps.failed.sum() * np.array([0.1, 0.5, 0.9]))
    _, lower, upper = rate.at((steps.start[marks] + steps.age[marks]) / 2)
    above = lower[:, None] > upper
    trends = {
        "It falls and then rises with age.": above[0, 1] and above[2, 1],
        "It rises and then falls with age.": above[1, 0] and above[1, 2],
        "It rises with age.": above[2, 0],
        "It falls with age.": above[0, 2],
    }
    return next((text for text, holds in trends.items() if holds), "The smoothed rate shows no clear trend with age.")


def _figure(name: str, rate: _Rate, age: float, analysis: Analysis, unit: str) -> Figure:
    value, lower, upper = rate.at(age)
    if np.isnan(value):
        return Figure(group_words(analysis, name), "unknown", "no unit at risk")
    return Figure(
        group_words(analysis, name), f"{percent(value)} {unit}", bounds(analysis.level, lower, upper, percent)
    )


def _chart(analysis: Analysis, rates: Mapping[str, _Rate], x: Axis, unit: str) -> Chart:
    settings, lone = analysis.settings.curves, len(analysis.groups) == 1
    overlaid = settings.compare == "late-entry" and entered_late(analysis.shown)
    marks: list[Mark] = []
    top, shaded = 0.0, is_shaded(analysis, settings.shaded)
    for name, rate in rates.items():
        ages = np.union1d(rate.smoothed.ages, np.geomspace(*x.span, 100) if x.log else x.round_values(50))
        value, lower, upper = rate.at(ages)
        marks.append(Line(ALLOWING if overlaid and lone else name, ages, value, lower, upper, shaded=shaded))
        at_risk = rate.curve.at_risk(ages)
        sound = at_risk >= min(_ENOUGH, at_risk.max() / 2)
        highest = np.nanmax(value, where=sound, initial=0)
        top = max(top, min(np.nanmax(upper, where=sound, initial=0), 1.6 * highest))
        if overlaid:
            naive = rate.per * _smoothed(
                ignoring_entry(analysis.groups[name]), analysis, rate.smoothed.bandwidth
            ).hazard(ages)
            marks.append(
                Line(IGNORING if lone else name, ages, naive, style="dashed", caption="" if lone else IGNORING)
            )
    y = percent_axis(f"Failure rate ({unit})", (0, 1.05 * top or 1))
    footer = at_risk_footer({ALLOWING if overlaid and lone else name: rate.curve for name, rate in rates.items()}, x)
    spec = plot([*marks, *age_rule(analysis)], x, y, names=[] if lone else list(analysis.groups), footer=footer)
    caption = "Of the units still running at each age, the share that fails. A rising rate means wear-out."
    return Chart(
        _TITLE, spec, f"{caption} {shading_words(analysis, shaded)}" + " Dashed: ignoring late entry." * overlaid
    )


def _table(analysis: Analysis, rates: Mapping[str, _Rate], ages: Floats, unit: str) -> Table:
    headers = [f"Failure rate ({unit})", "Lower", "Upper"]
    frames = [
        pd.DataFrame(
            {
                **({"Group": name} if len(rates) > 1 else {}),
                age_title(analysis.unit): ages,
                "At risk": rate.curve.at_risk(ages),
                **dict(zip(headers, rate.at(ages), strict=True)),
            }
        ).dropna()
        for name, rate in rates.items()
    ]
    caption = f"Lower and upper are the {percent(analysis.level, 4)} bounds."
    frame = pd.concat(frames, ignore_index=True)
    return Table("The failure rate by age", frame, dict.fromkeys(headers, percent), caption, folded=len(rates) > 1)
