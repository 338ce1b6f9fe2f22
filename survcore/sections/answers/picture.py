"""The calculator's chart: the fit over the observed curve, and where the figures asked for lie on it."""

from collections.abc import Iterator

import numpy as np

from survcore.analysis import Analysis
from survcore.basics.arrays import Floats
from survcore.basics.cache import cached_on_owner
from survcore.basics.wording import percent
from survcore.charts.axes import Axis, age_axis, percent_axis
from survcore.charts.curves import curve_marks
from survcore.charts.decisions import fitted_lines
from survcore.charts.marks import Line, Mark, Points
from survcore.charts.plot import plot
from survcore.charts.tables import reliability_span
from survcore.decisions.estimates import watched
from survcore.parametric import Fit
from survcore.sections.answers.asked import Asked
from survcore.sections.answers.basis import Basis, groups_of
from survcore.sections.answers.questions import Answers, method_of, quoted, sides_of
from survcore.sections.section import Chart, Section

_TITLE = "Fitted and observed reliability"
_POINTS = 70
_FARTHEST = 10  # times the oldest age: a B-life past it is left off the chart
_MAX_SHADED = 2  # groups


def reliability_chart(analysis: Analysis, found: list[Basis], answers: dict[str, Answers], asked: Asked) -> Chart:
    oldest = max(watched(basis.data)[1] for basis in found)
    lives = [quoted(each.life.fitted) for each in answers.values()]
    x = age_axis(analysis.unit, [oldest, 1.1 * asked.age], [1.1 * age for age in lives if 0 < age < _FARTHEST * oldest])
    shaded = len(found) <= _MAX_SHADED
    marks = [mark for basis in found for mark in _lines(basis, x, analysis.level, shaded)]
    lowest, _ = reliability_span([mark for mark in marks if isinstance(mark, Line)])
    y = percent_axis("Reliability", (lowest, 1 + 0.03 * (1 - lowest)))  # room for a diamond at 100%
    for basis in found:
        own = answers[basis.name]
        ages = [quoted(own.life.fitted), asked.age]
        heights = [1 - analysis.settings.b_life, quoted(own.reliability.fitted)]
        marks.append(Points(basis.name, ages, heights, "marker", {"Age": (ages, x.text), y.title: (heights, percent)}))
    spec = plot(marks, x, y, names=list(groups_of(analysis)), height=330)
    return Chart(_TITLE, spec, _caption(analysis, found, shaded))


def fits_alone(analysis: Analysis, found: list[Basis], sentence: str) -> Section:
    """A first look: the fits over the observed curves, with no bounds."""
    x = age_axis(analysis.unit, [watched(basis.data)[1] for basis in found])
    marks = [mark for basis in found for mark in _lines(basis, x, analysis.level, shaded=False)]
    y = percent_axis("Reliability", reliability_span([mark for mark in marks if isinstance(mark, Line)]))
    spec = plot(marks, x, y, names=list(groups_of(analysis)), height=330)
    return Section("A first look", sentence, charts=[Chart(_TITLE, spec, "Thick: the fit. Thin: observed.")])


def _lines(basis: Basis, x: Axis, level: float, shaded: bool) -> Iterator[Mark]:
    if basis.curve:
        yield from curve_marks(basis.name, basis.curve, x, ticks=False, style="thin", caption="observed")
    if basis.fit:
        # Calibration simulates each age on its own, which a whole curve cannot wait for.
        method = basis.fit.bounds[0] if method_of(basis) == "calibrated" else method_of(basis)
        kind = (level, method, sides_of(basis)) if shaded and not basis.assumed else None
        ages, surviving, *limits = _fitted(basis.fit, x.span[1], kind)
        caption = "lower bound" if basis.assumed else "fitted"
        yield from fitted_lines(basis.name, ages, surviving, limits, watched(basis.data), caption)


@cached_on_owner
def _fitted(fit: Fit, end: float, bounds: tuple[float, str, str] | None) -> list[Floats]:
    ages = np.union1d(end * np.linspace(0, 1, _POINTS) ** 1.5, watched(fit.data))
    return [ages, fit.survival(ages), *(fit.survival_interval(ages, *bounds) if bounds else ())]


def _caption(analysis: Analysis, found: list[Basis], shaded: bool) -> str:
    level = percent(analysis.level, 4)
    if not any(basis.fit for basis in found):
        return "The observed curve."
    if all(basis.assumed for basis in found):
        line = f"the {level} lower bound"
    else:
        line = f"the fit, with {level} bounds shaded" if shaded else "the fit"
    return f"Thick: {line}; dashed where it is an extrapolation. Thin: observed. Diamonds: the figures asked for."
