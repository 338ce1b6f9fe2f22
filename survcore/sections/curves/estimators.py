"""Every estimator on the same units, and where they differ."""

from collections.abc import Mapping
from typing import Literal

import numpy as np
import pandas as pd

from survcore.analysis import Analysis
from survcore.basics.wording import counted, percent
from survcore.charts.axes import age_title
from survcore.charts.curves import curve_marks
from survcore.life_data import ALL_UNITS
from survcore.nonparametric import Curve, needs_turnbull
from survcore.nonparametric.estimator_table import ESTIMATORS
from survcore.results.curves import EXACT_AGE_ESTIMATORS, curve_of, estimator_gap, reading_age
from survcore.results.data_checks import varying_stresses
from survcore.sections.curves.curve_chart import chart_of, view_of, x_axis
from survcore.sections.curves.curve_words import condition_words, curves_with_cautions, method_line, percentage_points
from survcore.sections.many_groups import is_shaded
from survcore.sections.phrases import at_age
from survcore.sections.section import Figure, Format, LazyRows, Section, Table, part
from survcore.sections.table import exact_age, fine_percent

_STYLES: tuple[Literal["solid", "dashed"], ...] = ("solid", "solid", "dashed")


@part("estimators", "Estimators compared")
def estimators_compared(analysis: Analysis) -> Section | None:
    if needs_turnbull(analysis.shown):
        return None
    curves = {ESTIMATORS[name].label: curve_of(analysis.shown, analysis, name) for name in EXACT_AGE_ESTIMATORS}
    pooled, cautions = curves_with_cautions(analysis, {ALL_UNITS: analysis.shown})
    chosen, settings = pooled[ALL_UNITS], analysis.settings.curves
    x, marks = x_axis(analysis, [chosen.curve]), []
    shaded = ESTIMATORS[settings.estimator if settings.estimator in EXACT_AGE_ESTIMATORS else "kaplan-meier"].label
    height = view_of(analysis).height
    for (name, curve), style in zip(curves.items(), _STYLES, strict=True):
        limits = chosen.limits if name == shaded and is_shaded(analysis) else None
        marks += curve_marks(name, curve, x, height, limits=limits, ticks=False, style=style)
    notes = [f"The bounds are {shaded}'s. On these data Turnbull's estimate equals Kaplan-Meier's."]
    if len(analysis.groups) > 1:
        notes.append("The groups shown are pooled.")
    chart = chart_of(analysis, marks, x, list(curves), {"": chosen.curve}, notes)
    age = reading_age(analysis, pooled)
    figures = [
        Figure(name, percent(curve.survival(age), missing="unknown"), f"reliability at {at_age(age, analysis.unit)}")
        for name, curve in curves.items()
    ]
    sentence = condition_words(analysis) + _largest_gap_sentence(curves, analysis.unit)
    table = _side_by_side(curves, analysis.unit)
    if varying_stresses(analysis.shown, analysis):
        figures = []  # a reliability pooled over stress levels describes no condition
    return Section("Estimators compared", sentence, figures, [chart], [table], cautions, method_line(analysis, pooled))


def _largest_gap_sentence(curves: Mapping[str, Curve], unit: str) -> str:
    """The sentence that says where the estimators differ most, and why."""
    ages = next(iter(curves.values())).ages
    if not ages.size:
        return "No unit failed, so every estimator stays at 100%."
    gap = estimator_gap(*curves.values())
    if gap.size < 0.001:
        return "The estimators agree to within 0.1 of a percentage point at every age, so the choice does not matter."
    cause = f"failures came with only {counted(gap.fewest_at_risk, 'unit')} at risk"
    if gap.from_ties:
        cause = "many failures are tied at one age, which Nelson-Aalen undercounts"
    widest = f"differ most at {at_age(ages[gap.step], unit)}, by {percentage_points(gap.size)}, mainly because {cause}"
    if 0 < gap.first_step < gap.step:
        return f"The estimators agree to 1 percentage point before {at_age(ages[gap.first_step], unit)}. They {widest}."
    return f"The estimators {widest}."


def _side_by_side(curves: Mapping[str, Curve], unit: str) -> Table:
    steps = next(iter(curves.values())).steps

    def build(rows: slice) -> pd.DataFrame:
        values = {name: curve.values[rows] for name, curve in curves.items()}
        counts = {age_title(unit): steps.age[rows], "At risk": steps.at_risk[rows], "Failed": steps.failed[rows]}
        return pd.DataFrame({**counts, **values, "Widest gap": np.ptp(list(values.values()), axis=0)})

    formats: dict[str, Format] = {age_title(unit): exact_age, "Widest gap": percent}
    formats |= dict.fromkeys(curves, fine_percent)
    return Table("Reliability under each estimator", LazyRows(steps.age.size, build), formats)
