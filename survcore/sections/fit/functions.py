"""The fit as curves over age: reliability over the step plot, the failure rate and the density."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from survcore.analysis import Analysis
from survcore.analysis.settings.fit import WEIBAYES
from survcore.basics.arrays import Floats
from survcore.basics.progress import with_progress
from survcore.basics.wording import listed, percent
from survcore.charts.axes import Axis, age_axis, age_title, percent_axis
from survcore.charts.curves import curve_marks
from survcore.charts.marks import Line, Mark
from survcore.charts.plot import plot
from survcore.charts.tables import height_span, reliability_span
from survcore.nonparametric import default_curve
from survcore.parametric import Fit
from survcore.sections.crowd import is_shaded, shading_words, with_shading
from survcore.sections.fit.bounded import BoundedFit, bounded
from survcore.sections.fit.drawing import focus, rescaled
from survcore.sections.fit.fitted import fits, method_words
from survcore.sections.fit.returns import fit_part
from survcore.sections.fit.tables import Found, tabled_ages
from survcore.sections.fit.wording import bound_text, bounds_of, for_group
from survcore.sections.phrases import at_age, per_stretch, rate_stretch
from survcore.sections.section import Chart, Section, Table

_TITLE = "Fitted curves"


@dataclass(frozen=True)
class _Rates:
    """Rates over a round stretch of age, as in "2.1% per 1,000 km". Each is rows: the rate, then any bounds."""

    stretch: float
    per: str

    def hazard(self, one: BoundedFit, ages: Floats) -> Floats:
        return self.stretch * one.hazard(ages)

    def density(self, one: BoundedFit, ages: Floats) -> Floats:
        return self.stretch * np.array([one.fit.density(ages)])


@fit_part("fitted-curves", _TITLE)
def fitted_curves(analysis: Analysis) -> Section:
    (fitted, cautions), settings = fits(analysis), analysis.settings.fit
    # Calibration works one age at a time, which is too slow for whole curves.
    quick = replace(settings, sides="two", bounds=None if settings.bounds == "calibrated" else settings.bounds)
    found = {name: bounded(fitted[name], analysis.with_settings(fit=quick)) for name in with_progress(fitted, "Bounds")}
    x = age_axis(analysis.unit, [one.data.age.max() for one in fitted.values()], settings.ages)
    charts = [_reliability_chart(found, x, analysis)]
    how = listed(dict.fromkeys(method_words(one, settings) for one in fitted.values()))
    if settings.method == WEIBAYES:
        sentence = f"The smooth line is the {percent(analysis.level, 4)} lower bound on reliability, at this shape."
        return Section(_TITLE, sentence, (), charts, (), cautions, f"{how}.")
    stretch = rate_stretch(max(one.data.age.max() for one in fitted.values()) or 1)
    rates = _Rates(stretch, per_stretch(stretch, analysis.unit))
    for title, rate, caption in (
        ("Failure rate", rates.hazard, "Of the units still running at each age, the share that fails."),
        ("Density", rates.density, "Of all the units, the share that fails at each age."),
    ):
        charts.append(Chart(title, _rate_plot(f"{title} ({rates.per})", rate, found, x, analysis), caption))
    method = f"{how}, with {listed(dict.fromkeys(one.words for one in found.values()))}."
    tables = [_table(found, rates, analysis)]
    return Section(_TITLE, _sentence(found, rates, analysis), (), charts, tables, cautions, method)


def _sentence(found: Found, rates: _Rates, analysis: Analysis) -> str:
    """At the first age typed, or else at a round one among the failures."""
    (name, data), typed, ages = focus(analysis, found), analysis.settings.fit.ages, tabled_ages(analysis)
    usual = np.average(data.age, weights=data.count * ~data.is_suspension)
    one, age = found[name], typed[0] if typed else ages[np.abs(ages - usual).argmin()]

    def worded(figure: Floats, unit: str = "") -> str:
        value = f"{percent(figure[0])} {unit}".strip() if np.isfinite(figure[0]) else "without limit"
        return value + (f" ({bounds_of(one, figure, percent)})" if np.isfinite(figure[1]) else "")

    reliability, rate = one.reliability([age])[:, 0], rates.hazard(one, np.array([age]))[:, 0]
    beyond = " That is an extrapolation, past the oldest unit." if age > data.age.max() else ""
    return (
        f"{for_group(name, analysis)}At {at_age(age, analysis.unit)} the fitted reliability is {worded(reliability)}, "
        f"and the failure rate is {worded(rate, rates.per)}.{beyond}"
    )


def _ages(one: BoundedFit, x: Axis) -> Floats:
    """Along the whole axis, and closer together where a steep fit does its failing."""
    failing = one.fit.quantile(np.append(np.linspace(0.01, 0.99, 25), [1e-4, 0.001, 0.997, 0.9999]))
    return np.union1d(
        np.append(x.round_values(50), x.span), failing[(failing > x.span[1] / 100) & (failing < x.span[1])]
    )


def _line(name: str, ages: Floats, figures: Floats, caption: str = "") -> Line:
    lower, upper = (None, None) if np.isnan(figures[1:]).all() else figures[1:]
    return Line(name, ages, figures[0], lower, upper, caption=caption)


def _reliability_chart(found: Found, x: Axis, analysis: Analysis) -> Chart:
    marks: list[Mark] = []
    for name, one in found.items():
        ages = _ages(one, x)
        marks += [_line(name, ages, one.reliability(ages), "fitted"), *_steps(name, one.fit, x)]
    y = percent_axis("Reliability", reliability_span([mark for mark in marks if isinstance(mark, Line)]))
    shaded = is_shaded(analysis, analysis.settings.fit.shaded)
    caption = "The steps are the data's own curve, which supposes no distribution."
    caption += f" {shading_words(analysis, shaded)}" * any(one.method for one in found.values())
    return Chart("Reliability", plot(with_shading(marks, shaded), x, y, names=list(analysis.groups)), caption)


def _steps(name: str, fitted: Fit, x: Axis) -> list[Mark]:
    def height(reliability: Floats) -> Floats:
        return 1 - rescaled(1 - reliability, fitted)

    return curve_marks(name, default_curve(fitted.data), x, height, style="thin", caption="data")


def _rate_plot(
    title: str, rate: Callable[[BoundedFit, Floats], Floats], found: Found, x: Axis, analysis: Analysis
) -> dict:
    """The height is set by the ages that some units reach: past those, a steep fit's rate would flatten all."""
    lines, reached = [], []
    for name, one in found.items():
        ages = _ages(one, x)[1:]
        figures = np.nan_to_num(rate(one, ages), nan=np.nan, posinf=np.nan)
        lines.append(_line(name, ages, figures))
        reached.append(_line(name, ages, np.where(one.fit.survival(ages) > 0.005, figures, np.nan)))
    marks = with_shading(lines, is_shaded(analysis, analysis.settings.fit.shaded))
    return plot(marks, x, percent_axis(title, height_span(reached)), names=list(analysis.groups), height=260)


def _table(found: Found, rates: _Rates, analysis: Analysis) -> Table:
    ages, density = tabled_ages(analysis), f"Density ({rates.per})"
    headings = [f"Failure rate ({rates.per})", "Rate, lower", "Rate, upper"]
    frames = [
        pd.DataFrame(
            {
                **({"Group": name} if len(found) > 1 else {}),
                age_title(analysis.unit): ages,
                "Reliability": one.fit.survival(ages),
                density: rates.density(one, ages)[0],
                **dict(zip(headings, rates.hazard(one, ages), strict=True)),
            }
        )
        for name, one in found.items()
    ]
    formats = dict.fromkeys(["Reliability", density, headings[0]], percent) | dict.fromkeys(
        headings[1:], bound_text(percent)
    )
    return Table("The curves by age", pd.concat(frames, ignore_index=True), formats, folded=len(found) > 1)
