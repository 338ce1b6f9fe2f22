"""Every estimator on the same units, and where they part."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from survcore.analysis import Analysis
from survcore.basics.wording import counted, listed, percent
from survcore.charts.axes import age_title
from survcore.charts.curves import curve_marks
from survcore.life_data import ALL_UNITS
from survcore.nonparametric import Curve, needs_turnbull
from survcore.nonparametric.catalogue import ESTIMATORS
from survcore.nonparametric.curve import steps_of
from survcore.sections.curves.drawing import chart_of, view_of, x_axis
from survcore.sections.curves.estimates import curve_of, estimates, reading_age
from survcore.sections.curves.tables import COUNTING, age_text, fine_percent
from survcore.sections.curves.wording import condition, method_line
from survcore.sections.phrases import at_age
from survcore.sections.section import Figure, LazyRows, Section, Table, part


@part("estimators", "Estimators compared")
def estimators_compared(analysis: Analysis) -> Section | None:
    if needs_turnbull(analysis.shown):
        return None
    curves = {ESTIMATORS[name].label: curve_of(analysis.shown, analysis, name) for name in COUNTING}
    found, cautions = estimates(analysis, {ALL_UNITS: analysis.shown})
    chosen, settings = found[ALL_UNITS], analysis.settings.curves
    x, marks = x_axis(analysis, [chosen.curve]), []
    shaded = ESTIMATORS[settings.estimator if settings.estimator in COUNTING else "kaplan-meier"].label
    for (name, curve), dashed in zip(curves.items(), (False, False, True), strict=True):
        limits = chosen.limits if name == shaded and settings.shaded is not False else None
        style = "dashed" if dashed else "solid"
        marks += curve_marks(name, curve, x, view_of(analysis).height, limits=limits, ticks=False, style=style)  # type: ignore[arg-type]
    notes = [f"The bounds are {shaded}'s. On these data Turnbull's estimate equals Kaplan-Meier's."]
    if len(analysis.groups) > 1:
        notes.append("The groups are pooled: pick one under “Groups shown” to see it alone.")
    chart = chart_of(analysis, marks, x, list(curves), {"": chosen.curve}, notes)
    age = reading_age(analysis, found)
    figures = [
        Figure(name, percent(curve.survival(age), missing="unknown"), f"reliability at {at_age(age, analysis.unit)}")
        for name, curve in curves.items()
    ]
    sentence = condition(analysis) + _where_they_part(curves, analysis.unit)
    table = _side_by_side(curves, analysis.unit)
    return Section("Estimators compared", sentence, figures, [chart], [table], cautions, method_line(analysis, found))


def _where_they_part(curves: Mapping[str, Curve], unit: str) -> str:
    """Ties alone lift Nelson-Aalen above Fleming-Harrington, and few at risk lift that above Kaplan-Meier."""
    product, plain, untied = curves.values()
    if not product.ages.size:
        return "No unit failed, so every estimator stays at 100%."
    gap = plain.values - product.values
    step, ages = int(gap.argmax()), product.ages
    if gap[step] < 0.001:
        return "The estimators agree to within 0.1 of a percentage point at every age, so the choice does not matter."
    ties = plain.values[step] - untied.values[step] > untied.values[step] - product.values[step]
    at_risk = counted(steps_of(product).at_risk[: step + 1].min(), "unit")
    why = "many failures are tied at one age, which Nelson-Aalen undercounts" if ties else f"only {at_risk} at risk"
    apart = int(np.argmax(gap > 0.01))
    agree = f"agree to within 1 percentage point before {at_age(ages[apart], unit)}, and " if 0 < apart < step else ""
    values = listed(f"{name} {percent(curve.values[step])}" for name, curve in curves.items())
    cause = f"because {why}" if ties else f"because failures came with {why}"
    return f"The estimators {agree}part most at {at_age(ages[step], unit)} ({values}), mainly {cause}."


def _side_by_side(curves: Mapping[str, Curve], unit: str) -> Table:
    steps = steps_of(next(iter(curves.values())))

    def build(rows: slice) -> pd.DataFrame:
        values = {name: curve.values[rows] for name, curve in curves.items()}
        counts = {age_title(unit): steps.age[rows], "At risk": steps.at_risk[rows], "Failed": steps.failed[rows]}
        return pd.DataFrame({**counts, **values, "Widest gap": np.ptp(list(values.values()), axis=0)})

    formats = dict.fromkeys(curves, fine_percent) | {age_title(unit): age_text, "Widest gap": percent}
    return Table("Reliability under each estimator", LazyRows(steps.age.size, build), formats)
