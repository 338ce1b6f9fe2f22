"""The curves as a chart, in the view chosen."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from survcore.analysis import Analysis
from survcore.analysis.settings.curves import VIEWS
from survcore.basics.arrays import Floats
from survcore.basics.wording import number, with_unit
from survcore.cautions import Caution
from survcore.charts.axes import Axis, age_axis, percent_axis
from survcore.charts.curves import Height, Limits, at_risk_footer, curve_marks
from survcore.charts.marks import Line, Mark, Points, Rule, Spans
from survcore.charts.plot import plot
from survcore.errors import DataError, NotEstimable
from survcore.nonparametric import Curve
from survcore.nonparametric.bands import BAND_KINDS, band_range
from survcore.nonparametric.transforms import TRANSFORMS
from survcore.results.curves import Curves
from survcore.sections.many_groups import is_shaded, shading_words, with_shading
from survcore.sections.phrases import at_age, by_name
from survcore.sections.section import Chart


@dataclass(frozen=True)
class View:
    """`height` turns reliability into what is drawn."""

    name: str
    height: Height
    caption: str = ""


_VIEWS = {
    view.name: view
    for view in (
        View("reliability", np.asarray),
        View("unreliability", lambda reliability: 1 - reliability),
        View(
            "cumulative-hazard",
            lambda reliability: 0.0 - np.log(reliability),
            "A straight line means a constant failure rate; one that bends upward, wear-out.",
        ),
    )
}


def view_of(analysis: Analysis) -> View:
    """The view chosen, or reliability while the page shows the failure rate."""
    return _VIEWS.get(analysis.settings.curves.view, _VIEWS["reliability"])


def x_axis(analysis: Analysis, curves: Sequence[Curve]) -> Axis:
    """The age axis of these curves. A logarithmic one starts a little before the first failure."""
    ends = [curve.last_age for curve in curves]
    for curve in curves:
        early = np.concatenate([curve.starts[:2], curve.ages[:2] if curve.ages.size else [curve.last_age / 10]])
        room = 0.3 if curve.steps.has_intervals else 0.7
        ends += [max(room * age, curve.steps.table.first_watched) for age in early[early > 0]]
    return age_axis(analysis.unit, ends, log=analysis.settings.curves.log_age)


def curves_chart(analysis: Analysis, curves: Curves, *, with_bounds: bool = True) -> tuple[Chart, list[Caution]]:
    """The groups' curves with their bounds and bands, and the cautions of a band that cannot be drawn."""
    plain = {name: bounded.curve for name, bounded in curves.items()}
    x, height = x_axis(analysis, list(plain.values())), view_of(analysis).height
    bands, refusals = _bands(analysis, curves)
    marks = [
        mark
        for name, bounded in curves.items()
        for mark in curve_marks(
            name, bounded.curve, x, height, limits=bounded.limits if with_bounds else None, band=bands.get(name)
        )
    ]
    ticked = {mark.name for mark in marks if isinstance(mark, Points)}
    if any(curve.steps.table.suspended.any() and name not in ticked for name, curve in plain.items()):
        marks = [mark for mark in marks if not isinstance(mark, Points)]  # or one with too many would seem to have none
    notes = [_band_note(analysis, {name: plain[name] for name in bands})] if bands else []
    marks = with_shading(marks, is_shaded(analysis))
    return chart_of(analysis, marks, x, list(analysis.groups), plain, notes), refusals


def chart_of(
    analysis: Analysis,
    marks: Sequence[Mark],
    x: Axis,
    names: Sequence[str],
    at_risk: Mapping[str, Curve],
    notes: Sequence[str] = (),
) -> Chart:
    view, given = view_of(analysis), analysis.settings.curves.given
    label = VIEWS[view.name].label
    title = f"{label}, given survival to {at_age(given, analysis.unit)}" if given else label
    spec = plot([*marks, *age_rule(analysis)], x, _y_axis(view, marks), names=names, footer=at_risk_footer(at_risk, x))
    caption = " ".join(filter(None, [*_legend_words(analysis, marks), view.caption, *notes]))
    return Chart(title, spec, caption)


def age_rule(analysis: Analysis) -> list[Mark]:
    age = analysis.settings.curves.age
    return [Rule(x=age, label=with_unit(age, analysis.unit))] if age else []


def _y_axis(view: View, marks: Sequence[Mark]) -> Axis:
    """An axis that spans the curves, so that a few failures among thousands do not look like a flat line.

    A bound that flares where few units are left does not stretch it.
    """
    lines = [mark for mark in marks if isinstance(mark, Line)]
    start = float(view.height(np.ones(1))[0])

    def reach(values: object) -> Floats:
        distance = np.abs(np.asarray(values, dtype=float) - start)
        return distance[np.isfinite(distance)]

    of_curves = max(reach(line.y).max(initial=0) for line in lines)
    of_bounds = np.concatenate(
        [[0], *(reach(end) for line in lines for end in (line.lower, line.upper) if end is not None)]
    )
    if of_curves:
        most = 1.05 * np.clip(of_bounds.max(), of_curves, 2.5 * of_curves)
    elif of_bounds.any():
        most = 1.05 * min(of_bounds.max(), 4 * np.median(of_bounds[of_bounds > 0]))
    else:
        most = 1.05
    if view.name == "cumulative-hazard":
        return Axis(VIEWS[view.name].label, (0, most))
    most = 1.0 if most > 0.6 else most
    return percent_axis(VIEWS[view.name].label, (1 - most, 1) if start else (0, most))


def _legend_words(analysis: Analysis, marks: Sequence[Mark]) -> Iterator[str]:
    """A sentence for each kind of mark that the chart has."""
    if any(isinstance(mark, Line) and mark.lower is not None for mark in marks):
        yield shading_words(analysis)
    if any(isinstance(mark, Points) for mark in marks):
        yield "Ticks: suspensions."
    if any(isinstance(mark, Spans) for mark in marks):
        yield "Boxes: the curve falls somewhere within each."


def _bands(analysis: Analysis, curves: Curves) -> tuple[dict[str, Limits], list[Caution]]:
    settings = analysis.settings.curves
    if settings.band == "none":
        return {}, []
    bands: dict[str, Limits] = {}
    refusals = {}
    for name, bounded in curves.items():
        try:
            start, stop = band_range(bounded.curve.steps, settings.band_start, settings.band_stop)
        except (NotEstimable, DataError) as refusal:
            refusals[name] = [Caution(str(refusal), "no-band")]
            continue
        bands[name] = partial(_band, bounded.curve, analysis, start, stop)
    return bands, by_name(analysis, refusals, among=len(curves))


def _band(curve: Curve, analysis: Analysis, start: float, stop: float, ages: Floats) -> tuple[Floats, Floats]:
    settings = analysis.settings.curves
    return curve.band(ages, analysis.level, settings.band, settings.band_transform, start, stop)


def _band_note(analysis: Analysis, curves: Mapping[str, Curve]) -> str:
    settings = analysis.settings.curves
    ranges = {band_range(curve.steps, settings.band_start, settings.band_stop) for curve in curves.values()}
    start, stop = min(ranges)
    span = f"from {number(start)} to {with_unit(stop, analysis.unit)}" if len(ranges) == 1 else "that it spans"
    kind = f"{BAND_KINDS[settings.band].label} band ({TRANSFORMS[settings.band_transform].label.lower()})"
    return (
        f"Dashed edges: the {kind}. The bounds hold at any one age; the band holds at every age {span} at once, so "
        "it is wider."
    )
