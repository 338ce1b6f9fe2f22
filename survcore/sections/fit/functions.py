"""The fit as curves over age: reliability over the step plot, the density and the failure rate."""

from collections.abc import Callable, Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from survcore.analysis import Analysis
from survcore.analysis.settings.fit import WEIBAYES
from survcore.basics.arrays import Floats
from survcore.basics.progress import tracked
from survcore.basics.wording import listed, number, percent
from survcore.charts.axes import Axis, age_axis, age_title, percent_axis
from survcore.charts.curves import curve_marks
from survcore.charts.marks import Line, Mark
from survcore.charts.plot import plot
from survcore.charts.tables import height_span, reliability_span
from survcore.nonparametric import default_curve
from survcore.parametric import Fit
from survcore.sections.curves.wording import at_age
from survcore.sections.fit.bounded import Bounded, bounded
from survcore.sections.fit.drawing import focus, rescaled
from survcore.sections.fit.fitted import fits, method_words
from survcore.sections.fit.tables import Found, tabled_ages
from survcore.sections.fit.wording import bound_text, bounds_of, for_group
from survcore.sections.section import Chart, Section, Table, part

_TITLE = "Fitted curves"
_MOMENT = 1e-3  # of an age: the failure rate's bounds are those of the chance of failing within so short a time


@part("fitted-curves", _TITLE)
def fitted_curves(analysis: Analysis) -> Section:
    fitted, cautions = fits(analysis)
    settings = analysis.settings.fit
    # Calibration works one age at a time, which is too slow for whole curves.
    quick = replace(settings, sides="two", bounds=None if settings.bounds == "calibrated" else settings.bounds)
    found = {name: bounded(fitted[name], analysis.with_settings(fit=quick)) for name in tracked(fitted, "Bounds")}
    x = age_axis(analysis.unit, [one.data.age.max() for one in fitted.values()], settings.ages)
    ages = np.union1d(np.linspace(*x.span, 70)[1:], x.round_values(50)[1:])
    per = f"per {analysis.unit.removesuffix('s') if len(analysis.unit) > 3 else analysis.unit or 'unit of age'}"
    charts = [_reliability_chart(found, x, np.append(0, ages), analysis)]
    if settings.method != WEIBAYES:
        charts += [
            _rate_chart(
                "Failure rate", per, {name: _hazard(one, ages) for name, one in found.items()}, x, ages, analysis
            ),
            _rate_chart("Density", per, {name: [one.density(ages)] for name, one in fitted.items()}, x, ages, analysis),
        ]
    how = listed(dict.fromkeys(method_words(one, settings) for one in fitted.values()))
    method = f"{how}, with {listed(dict.fromkeys(one.words for one in found.values()))}."
    if settings.method == WEIBAYES:
        sentence = (
            f"The smooth line is the {percent(analysis.level, 4)} lower bound on reliability, at the shape assumed."
        )
        return Section(_TITLE, sentence, (), charts, (), cautions, f"{how}.")
    return Section(
        _TITLE, _sentence(found, per, analysis), (), charts, [_table(found, per, analysis)], cautions, method
    )


@np.errstate(divide="ignore", invalid="ignore")
def _hazard(one: Bounded, ages: Floats) -> Floats:
    """Three rows: the failure rate, and its lower and upper bounds."""
    rate = one.fit.hazard(ages)
    if not one.method:
        return np.array([rate, rate * np.nan, rate * np.nan])
    first, last = ages * (1 - _MOMENT / 2), ages * (1 + _MOMENT / 2)
    lowest, highest = one.fit.survival_interval(last, one.level, one.method, given=first)
    ends = np.abs(np.log([highest, lowest])) / (last - first)
    return np.array([rate, *np.where(rate * (last - first) > 1e-13, ends, np.nan)])


def _sentence(found: Found, per: str, analysis: Analysis) -> str:
    name = focus(analysis)[0] if focus(analysis)[0] in found else next(iter(found))
    one, typed = found[name], analysis.settings.fit.ages
    ages = tabled_ages(analysis)
    age = typed[0] if typed else ages[len(ages) // 2]
    reliability, rate = one.reliability([age])[:, 0], _hazard(one, np.array([age]))[:, 0]

    def worded(figure: Floats, text: Callable[[float], str], unit: str = "") -> str:
        value = f"{text(figure[0])} {unit}".strip() if np.isfinite(figure[0]) else "without limit"
        return value + (f" ({bounds_of(one, figure, text)})" if np.isfinite(figure[1]) else "")

    beyond = " That is an extrapolation, past the oldest unit." if age > one.fit.data.age.max() else ""
    return (
        f"{for_group(name, analysis)}At {at_age(age, analysis.unit)} the fitted reliability is "
        f"{worded(reliability, percent)}, and the failure rate is {worded(rate, _rate_text, per)}.{beyond}"
    )


def _rate_text(rate: float) -> str:
    return number(rate, 3)


def _reliability_chart(found: Found, x: Axis, ages: Floats, analysis: Analysis) -> Chart:
    lines = [Line(name, ages, *_or_no_bounds(one.reliability(ages)), caption="fitted") for name, one in found.items()]
    steps = [mark for name, one in found.items() for mark in _steps(name, one.fit, x)]
    y = percent_axis("Reliability", reliability_span([*lines, *(mark for mark in steps if isinstance(mark, Line))]))
    caption = "The steps are the data's own curve, which supposes no distribution. A good fit runs through them."
    return Chart("Reliability", plot([*lines, *steps], x, y, names=list(analysis.groups)), caption)


def _steps(name: str, fitted: Fit, x: Axis) -> list[Mark]:
    def height(reliability: Floats) -> Floats:
        return 1 - rescaled(1 - reliability, fitted)

    return curve_marks(name, default_curve(fitted.data), x, height, style="thin", caption="data")


def _or_no_bounds(figures: Floats | list[Floats]) -> list[Floats]:
    return list(figures[:1] if np.isnan(figures[1:]).all() else figures)


def _rate_chart(
    title: str, per: str, rates: Mapping[str, Floats | list[Floats]], x: Axis, ages: Floats, analysis: Analysis
) -> Chart:
    lines = [Line(name, ages, *_or_no_bounds(np.where(np.isinf(rate), np.nan, rate))) for name, rate in rates.items()]
    y = Axis(f"{title} ({per})", height_span(lines), text=_rate_text)
    caption = {
        "Failure rate": "Of the units still running at each age, the share that fails in one unit of age.",
        "Density": "Of all the units, the share that fails in one unit of age: where the failures fall.",
    }[title]
    return Chart(title, plot(lines, x, y, names=list(analysis.groups), height=260), caption)


def _table(found: Found, per: str, analysis: Analysis) -> Table:
    ages, rates = tabled_ages(analysis), [f"Failure rate ({per})", "Rate, lower", "Rate, upper"]
    frames = [
        pd.DataFrame(
            {
                **({"Group": name} if len(found) > 1 else {}),
                age_title(analysis.unit): ages,
                "Reliability": one.fit.survival(ages),
                f"Density ({per})": one.fit.density(ages),
                **dict(zip(rates, _hazard(one, ages), strict=True)),
            }
        )
        for name, one in found.items()
    ]
    formats = {"Reliability": percent} | dict.fromkeys(rates[1:], bound_text(number))
    return Table("The curves by age", pd.concat(frames, ignore_index=True), formats, folded=len(found) > 1)
