"""The fit as curves over age: reliability over the step plot, the failure rate and the density."""

from collections.abc import Callable
from dataclasses import astuple, dataclass, replace

import numpy as np
import pandas as pd

from survcore.analysis import Analysis
from survcore.analysis.analysis import MAX_GROUPS
from survcore.basics.arrays import Floats
from survcore.basics.estimate import Estimate, without_bounds
from survcore.basics.progress import with_progress
from survcore.basics.wording import listed, percent
from survcore.charts.axes import Axis, age_axis, age_title, percent_axis
from survcore.charts.curves import curve_marks
from survcore.charts.marks import Line, Mark
from survcore.charts.plot import plot
from survcore.charts.tables import height_span, reliability_span
from survcore.decisions.extrapolation import extrapolation
from survcore.nonparametric import default_curve
from survcore.parametric import Fit
from survcore.results.fit_bounds import BoundedFit, bounded, bounds_method, is_slow
from survcore.results.fit_cautions import fit_cautions
from survcore.results.fits import assumes_shape, fit_settings, group_fits
from survcore.results.model_parts import model_parts
from survcore.results.plot_points import adjusted_for_truncation, group_in_focus
from survcore.sections.extrapolation import extrapolation_words
from survcore.sections.fit.doubts import doubt_actions
from survcore.sections.fit.fit_headline import bathtub_sentence
from survcore.sections.fit.fit_tables import tabled_ages
from survcore.sections.fit.fit_words import (
    BoundedFits,
    bound_text,
    bounds_kind,
    bounds_of,
    cautions_by_group,
    for_group,
    method_words,
)
from survcore.sections.fit.paper_chart import part_name
from survcore.sections.many_groups import with_shading
from survcore.sections.phrases import at_age, per_stretch, rate_stretch, refusal_cautions
from survcore.sections.section import Chart, LazyRows, Section, Table, part
from survcore.sections.table import stacked_by_group

_TITLE = "Fitted curves"


@dataclass(frozen=True)
class _Rates:
    """Rates over a round stretch of age, as in "2.1% per 1,000 km"."""

    stretch: float
    per: str
    calibrated_at: Floats

    def scaled(self, rate: Estimate) -> Estimate:
        return Estimate(self.stretch * rate.value, self.stretch * rate.lower, self.stretch * rate.upper)

    def hazard(self, one: BoundedFit, ages: Floats) -> Estimate[Floats]:
        return self.scaled(one.hazard_band(ages, self.calibrated_at))

    def density(self, one: BoundedFit, ages: Floats) -> Estimate[Floats]:
        return without_bounds(self.stretch * one.fit.density(ages))


def _without_bounds(analysis: Analysis) -> Section | None:
    """The reliability alone, to look at while slow bounds are worked out."""
    fits = {name: BoundedFit(fit) for name, fit in group_fits(analysis).fits.items()}
    if not any(is_slow(one.fit, bounds_method(one.fit, analysis.settings.fit)) for one in fits.values()):
        return None
    chart = _reliability_chart(fits, _age_axis(fits, analysis), analysis)
    return Section("The curve without bounds", "The bounds are being worked out.", charts=[chart])


def _calibrated_ages(analysis: Analysis) -> Floats:
    """Where the shading is exact: at the tabled ages, or at two of them where groups fold the table away."""
    ages = tabled_ages(analysis)
    return ages if len(analysis.groups) == 1 else np.unique(ages[[ages.size // 4, -1 - ages.size // 4]])


def _age_axis(fits: BoundedFits, analysis: Analysis) -> Axis:
    return age_axis(analysis.unit, [one.fit.data.age.max() for one in fits.values()], analysis.settings.fit.ages)


@part("fitted-curves", _TITLE, preview=_without_bounds)
def fitted_curves(analysis: Analysis) -> Section:
    fitted, refusals = group_fits(analysis)
    cautions = cautions_by_group({name: fit_cautions(one, analysis) for name, one in fitted.items()}, analysis)
    fits = {name: bounded(fitted[name], analysis) for name in with_progress(fitted, "Working out the bounds")}
    section = _section(fits, analysis)
    return replace(
        section,
        cautions=cautions + refusal_cautions(analysis, refusals),
        actions=doubt_actions(analysis, fitted.values(), cautions),
    )


def _section(fits: BoundedFits, analysis: Analysis) -> Section:
    fitted, settings = {name: one.fit for name, one in fits.items()}, fit_settings(analysis)
    x = _age_axis(fits, analysis)
    charts = [_reliability_chart(fits, x, analysis)]
    how = listed(dict.fromkeys(method_words(one, settings) for one in fitted.values()))
    if assumes_shape(settings):
        sentence = f"The smooth line is the {percent(analysis.level, 4)} lower bound on reliability, at this shape."
        return Section(_TITLE, sentence, (), charts, method=f"{how}.")
    stretch = rate_stretch(max(one.data.age.max() for one in fitted.values()) or 1)
    rates = _Rates(stretch, per_stretch(stretch, analysis.unit), _calibrated_ages(analysis))
    for title, rate, caption in (
        ("Failure rate", rates.hazard, "Of the units still running at each age, the share that fails."),
        ("Density", rates.density, "Of all the units, the share that fails at each age."),
    ):
        parts = _mode_rates(fits, rates, x, analysis) if rate == rates.hazard else []
        spec = _rate_plot(f"{title} ({rates.per})", rate, fits, x, analysis, parts)
        charts.append(Chart(title, spec, caption + (" Thin lines: each mode alone." if parts else "")))
    method = f"{how}, with {listed(dict.fromkeys(bounds_kind(one) for one in fits.values()))}."
    tables = [_table(fits, rates, analysis)]
    return Section(_TITLE, _sentence(fits, rates, analysis), (), charts, tables, method=method)


def _sentence(fits: BoundedFits, rates: _Rates, analysis: Analysis) -> str:
    """The reliability and the failure rate at the first age typed, or else at a round one among the failures."""
    (name, data), typed, ages = group_in_focus(analysis, fits), analysis.settings.fit.ages, tabled_ages(analysis)
    usual = np.average(data.age, weights=data.count * ~data.is_suspension)
    one, age = fits[name], typed[0] if typed else ages[np.abs(ages - usual).argmin()]

    def worded(figure: Estimate[float], unit: str = "") -> str:
        value = f"{percent(figure.value)} {unit}".strip() if np.isfinite(figure.value) else "without limit"
        return value + (f" ({bounds_of(one, figure, percent)})" if not np.isnan(figure.lower) else "")

    reliability, rate = one.reliability(float(age)), rates.scaled(one.hazard(float(age)))
    outside = extrapolation(data, age, 1 - reliability.value)
    beyond = f" That is {extrapolation_words(outside, analysis.unit)}." if outside else ""
    bathtub = f" {bathtub_sentence(one, analysis)}".rstrip()
    return (
        f"{for_group(name, analysis)}At {at_age(age, analysis.unit)} the fitted reliability is {worded(reliability)}, "
        f"and the failure rate is {worded(rate, rates.per)}.{beyond or bathtub}"
    )


def _ages(one: BoundedFit, x: Axis) -> Floats:
    """The ages at which a fit is drawn: along the whole axis, and closer together where a steep fit falls."""
    failing = one.fit.quantile(np.append(np.linspace(0.01, 0.99, 25), [1e-4, 0.001, 0.997, 0.9999]))
    early = x.span[1] * np.array([0.002, 0.005, 0.01] if one.fit.components else [])  # the near side of a bathtub
    return np.union1d(
        np.concatenate([x.round_values(50), x.span, early]),
        failing[(failing > x.span[1] / 100) & (failing < x.span[1])],
    )


def _line(name: str, ages: Floats, curve: Estimate[Floats], caption: str = "") -> Line:
    if np.isnan([curve.lower, curve.upper]).all():
        return Line(name, ages, curve.value, caption=caption)
    return Line(name, ages, curve.value, curve.lower, curve.upper, caption=caption)


def _reliability_chart(fits: BoundedFits, x: Axis, analysis: Analysis) -> Chart:
    marks: list[Mark] = []
    for name, one in fits.items():
        ages = _ages(one, x)
        marks += [
            _line(name, ages, one.reliability_band(ages, _calibrated_ages(analysis)), "fitted"),
            *_steps(name, one.fit, x),
        ]
    y = percent_axis("Reliability", reliability_span([mark for mark in marks if isinstance(mark, Line)]))
    shaded = analysis.settings.fit.shaded is not False
    caption = "The steps are the data's own curve, which supposes no distribution."
    if shaded and (kinds := dict.fromkeys(bounds_kind(one) for one in fits.values() if one.method)):
        caption += f" Shaded: {listed(kinds)}."
    return Chart("Reliability", plot(with_shading(marks, shaded), x, y, names=list(analysis.groups)), caption)


def _steps(name: str, fitted: Fit, x: Axis) -> list[Mark]:
    def height(reliability: Floats) -> Floats:
        return 1 - adjusted_for_truncation(1 - reliability, fitted)

    return curve_marks(name, default_curve(fitted.data), x, height, style="thin", caption="data")


def _mode_rates(fits: BoundedFits, rates: _Rates, x: Axis, analysis: Analysis) -> list[Line]:
    """The failure rate of each mode of the group in focus, where the modes' rates add up to the whole."""
    group = group_in_focus(analysis, fits)[0]
    fit, ages = fits[group].fit, _ages(fits[group], x)[1:]
    if fit.model_name not in ("by-mode", "competing"):
        return []
    lines = [
        Line(part_name(fit, name), ages, rates.stretch * part.lives.hazard(ages), style="thin")
        for name, part in model_parts(fit).items()
    ]
    if len(analysis.groups) > 1 or len(lines) >= MAX_GROUPS:  # colours are kept for the groups
        return [replace(line, name=group, caption=line.name) for line in lines]
    return lines


def _rate_plot(
    title: str,
    rate: Callable[[BoundedFit, Floats], Estimate[Floats]],
    fits: BoundedFits,
    x: Axis,
    analysis: Analysis,
    parts: list[Line],
) -> dict:
    """A chart of a rate. Its axis spans the ages that some units reach, or a steep fit would flatten the rest."""
    lines, reached = [], []
    for name, one in fits.items():
        ages = _ages(one, x)[1:]
        rows = np.nan_to_num(astuple(rate(one, ages)), nan=np.nan, posinf=np.nan)
        lines.append(_line(name, ages, Estimate(*rows)))
        reached.append(_line(name, ages, Estimate(*np.where(one.fit.survival(ages) > 0.005, rows, np.nan))))
    marks = with_shading([*lines, *parts], analysis.settings.fit.shaded is not False)
    names = list(dict.fromkeys([*analysis.groups, *(line.name for line in parts)]))
    return plot(marks, x, percent_axis(title, height_span(reached)), names=names, height=260)


def _table(fits: BoundedFits, rates: _Rates, analysis: Analysis) -> Table:
    ages, density = tabled_ages(analysis), f"Density ({rates.per})"
    headings = [f"Failure rate ({rates.per})", "Rate, lower", "Rate, upper"]

    def frame_of(fitted: BoundedFit) -> pd.DataFrame:
        columns = {age_title(analysis.unit): ages, "Reliability": fitted.fit.survival(ages)}
        columns[density] = rates.density(fitted, ages).value
        columns |= zip(headings, astuple(rates.scaled(fitted.hazard(ages))), strict=True)
        return pd.DataFrame(columns)

    formats = dict.fromkeys(["Reliability", density, headings[0]], percent)
    rows = LazyRows.at_once(
        len(fits) * ages.size, lambda: stacked_by_group({name: frame_of(one) for name, one in fits.items()})
    )
    bounds = dict.fromkeys(headings[1:], bound_text(percent))
    return Table("The curves by age", rows, formats | bounds, folded=len(fits) > 1)
