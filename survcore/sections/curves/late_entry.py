"""The curve beside the one that wrongly ignores when watching began."""

from collections.abc import Mapping

import pandas as pd

from survcore.analysis import Analysis
from survcore.basics.arrays import Floats
from survcore.basics.wording import b_life, percent
from survcore.charts.axes import Axis, age_title
from survcore.charts.curves import curve_marks
from survcore.charts.marks import Mark
from survcore.nonparametric import Curve
from survcore.results.curve_bounds import BoundedCurve
from survcore.results.curves import curve_of, entered_late, ignoring_entry, largest_gap, reading_age
from survcore.sections.curves.curve_chart import chart_of, view_of, x_axis
from survcore.sections.curves.curve_words import (
    condition_words,
    curves_with_cautions,
    method_line,
    observed_life_words,
    percentage_points,
)
from survcore.sections.many_groups import is_shaded, with_shading
from survcore.sections.phrases import at_age, group_in_sentence
from survcore.sections.section import Figure, Section, Table, part
from survcore.sections.table import fine_percent, stacked_by_group

ALLOWING, IGNORING = "Allowing for late entry", "Ignoring late entry"


@part("late-entry", "What late entry changes", usual=True)
def late_entry(analysis: Analysis) -> Section | None:
    if not entered_late(analysis.shown):
        return None
    curves, cautions = curves_with_cautions(analysis)
    naive = {name: curve_of(ignoring_entry(analysis.groups[name]), analysis) for name in curves}
    x = x_axis(analysis, [*naive.values(), *(bounded.curve for bounded in curves.values())])
    lone = len(analysis.groups) == 1
    marks = [
        mark for name in curves for mark in _pair_marks(analysis, "" if lone else name, curves[name], naive[name], x)
    ]
    plain = {name: bounded.curve for name, bounded in curves.items()}
    at_risk = {ALLOWING if lone else name: curve for name, curve in plain.items()}
    notes = ["Dashed: as if every unit had been watched from new, which leaves out those that failed unseen."]
    chart = chart_of(analysis, marks, x, [] if lone else list(analysis.groups), at_risk, notes)
    gaps = {name: largest_gap(curves[name].curve, naive[name]) for name in curves}
    name = max(curves, key=lambda name: abs(gaps[name][1]))
    sentence = _entry_sentence(
        analysis,
        "" if lone else f" for {group_in_sentence(analysis, name)}",
        curves[name].curve,
        naive[name],
        *gaps[name],
    )
    figures = _entry_figures(analysis, curves[name], naive[name], reading_age(analysis, curves)) if lone else []
    table = _entry_table(analysis, plain, naive, x.round_values(12))
    method = method_line(analysis, curves)
    return Section(
        "What late entry changes", condition_words(analysis) + sentence, figures, [chart], [table], cautions, method
    )


def _pair_marks(analysis: Analysis, name: str, bounded: BoundedCurve, naive: Curve, x: Axis) -> list[Mark]:
    height, limits = view_of(analysis).height, bounded.limits
    caption = "ignoring late entry" if name else ""
    allowing = curve_marks(name or ALLOWING, bounded.curve, x, height, limits=limits, ticks=False)
    return [
        *with_shading(allowing, is_shaded(analysis)),
        *curve_marks(name or IGNORING, naive, x, height, ticks=False, style="dashed", caption=caption),
    ]


def _entry_sentence(analysis: Analysis, whose: str, curve: Curve, naive: Curve, age: float, gap: float) -> str:
    if abs(gap) < 1e-9:
        return "Late entry changes nothing here: no unit entered after a failure in its own curve."
    return (
        f"Ignoring late entry would {'overstate' if gap > 0 else 'understate'} reliability by up to "
        f"{percentage_points(abs(gap))}{whose}: {percent(naive.survival(age))} instead of "
        f"{percent(curve.survival(age))} at {at_age(age, analysis.unit)}."
    )


def _entry_figures(analysis: Analysis, bounded: BoundedCurve, naive: Curve, age: float) -> list[Figure]:
    unit, fraction = analysis.unit, analysis.settings.b_life
    both = bounded, BoundedCurve(naive, bounded.method, bounded.level)
    texts = {
        f"Reliability at {at_age(age, unit)}": [percent(one.curve.survival(age), missing="unknown") for one in both]
    }
    for share, label in {fraction: b_life(fraction), 0.5: "Median"}.items():
        texts[label] = [observed_life_words(one, one.curve.quantile(share), unit) for one in both]
    return [Figure(label, right, f"{wrong} if late entry is ignored") for label, (right, wrong) in texts.items()]


def _entry_table(analysis: Analysis, curves: Mapping[str, Curve], naive: Mapping[str, Curve], ages: Floats) -> Table:
    frames = {
        name: pd.DataFrame(
            {
                age_title(analysis.unit): ages,
                "At risk": curve.at_risk(ages),
                "Reliability": curve.survival(ages),
                "At risk, ignoring entry": naive[name].at_risk(ages),
                "Reliability, ignoring entry": naive[name].survival(ages),
            }
        )[(ages > 0) & (ages <= curve.last_age)]
        for name, curve in curves.items()
    }
    formats = dict.fromkeys(["Reliability", "Reliability, ignoring entry"], fine_percent)
    return Table("With and without late entry", stacked_by_group(frames), formats)
