"""When each mode strikes: its cumulative incidence, and its line on probability paper."""

import math
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from survcore.analysis import Analysis
from survcore.basics.arrays import Floats
from survcore.basics.estimate import Estimate
from survcore.basics.wording import b_life, listed, number, p_value, percent
from survcore.charts.axes import age_title, round_ticks
from survcore.charts.modes import incidence_with_bounds, stacked_incidence
from survcore.charts.paper import Series, paper_plot
from survcore.decisions.extrapolation import ages_watched
from survcore.nonparametric.incidence import Incidence
from survcore.parametric import FitByMode
from survcore.parametric.model_choice import SHAPES_DIFFER
from survcore.results.fit_bounds import BoundedFit
from survcore.results.modes.mode_fit import drawn_modes, incidence_cautions, incidence_curves, mode_fit, names_a_cause
from survcore.results.modes.ranking import mode_figures, with_mode_bounds
from survcore.results.plot_points import MAX_POINTS
from survcore.sections.fit.fit_words import bounded_life, bounds_kind
from survcore.sections.fit.paper_chart import point_series
from survcore.sections.modes.mode_words import MODES
from survcore.sections.phrases import at_age
from survcore.sections.section import Chart, Figure, Section, Table, part

_INCIDENCE, _PAPER = "When does each mode strike?", "Each mode's line"
_MAX_STEPS = 400
_KINDS = {"early": "early failure", "random": "random", "wear-out": "wear-out"}


@part("mode-incidence", _INCIDENCE, needs=MODES)
def mode_incidence(analysis: Analysis) -> Section:
    curves, unit, oldest = incidence_curves(analysis), analysis.unit, ages_watched(analysis.shown)[1]
    ages, level = _step_ages(curves, oldest), percent(analysis.level, 4)
    drawn = {name: _estimate(curve, ages, analysis.level) for name, curve in curves.items()}
    at_end = {name: float(each.value[-1]) for name, each in drawn.items()}
    ranked = sorted(at_end, key=lambda name: (not names_a_cause(name), -at_end[name]))
    shares = [f"{percent(at_end[name], 2)} by {name}" for name in ranked]
    if len(shares) > 3:
        shares[2:] = ["the rest by other modes"]
    stack = stacked_incidence(ages, {name: each.value for name, each in drawn.items()}, unit)
    return Section(
        _INCIDENCE,
        f"By {at_age(oldest, unit)}, {percent(sum(at_end.values()), 2)} of the units have failed: {listed(shares)}.",
        charts=[
            Chart("Units failed, by mode", stack, "The modes are stacked: the top edge is the share failed by any."),
            Chart("Each mode with its bounds", incidence_with_bounds(ages, drawn, unit), f"Shaded: {level} bounds."),
        ],
        tables=[_incidence_table(analysis, curves, oldest)],
        cautions=incidence_cautions(analysis),
        method="Aalen and Johansen's cumulative incidence, with log-log bounds. It supposes no distribution, nor that "
        "the modes are independent.",
    )


def _step_ages(curves: dict[str, Incidence], oldest: float) -> Floats:
    """The ages of the steps, or an even grid where there are more of them than can be seen."""
    steps = np.unique(np.concatenate([[0.0, oldest], *(curve.ages for curve in curves.values())]))
    return steps if steps.size <= _MAX_STEPS else np.linspace(0, oldest, _MAX_STEPS)


def _estimate(curve: Incidence, ages: Floats, level: float) -> Estimate[Floats]:
    return Estimate(curve.probability(ages), *curve.interval(ages, level))


def _incidence_table(analysis: Analysis, curves: dict[str, Incidence], oldest: float) -> Table:
    ages = np.union1d(round_ticks(0, oldest, 5)[1:] if oldest else [], [oldest])
    frames = []
    for name, curve in curves.items():
        each = _estimate(curve, ages, analysis.level)
        columns = {"Failed": each.value, "From": each.lower, "To": each.upper}
        frames.append(pd.DataFrame({"Mode": name, age_title(analysis.unit): ages, **columns}))
    caption = f"The share of all units failed by that mode and age, with {percent(analysis.level, 4)} bounds."
    formats = dict.fromkeys(["Failed", "From", "To"], percent)
    return Table("Cumulative incidence", pd.concat(frames, ignore_index=True), formats, caption, folded=True)


def _paper_preview(analysis: Analysis) -> Section:
    """The lines alone, to look at while the bounds are worked out."""
    fit = mode_fit(analysis)
    return Section("A first look", _shape_test_words(fit), charts=[_paper_chart(analysis, fit, BoundedFit(fit))])


@part("mode-paper", _PAPER, preview=_paper_preview, needs=MODES)
def mode_paper(analysis: Analysis) -> Section:
    fit = mode_fit(analysis)
    return Section(
        _PAPER,
        f"{_shape_test_words(fit)} {_ageing_words(analysis)}".strip(),
        charts=[_paper_chart(analysis, fit, with_mode_bounds(fit, analysis))],
        method=f"{fit.label}, by maximum likelihood. The shapes are compared by the likelihood-ratio test.",
    )


def _paper_chart(analysis: Analysis, fit: FitByMode, whole: BoundedFit) -> Chart:
    sets, fraction = drawn_modes(analysis), analysis.settings.b_life
    fitted = {mode for modes in fit.members.values() for mode in modes}
    series = []
    for name, modes in sets.items():
        if own := [mode for mode in modes if mode in fitted]:
            series.append(replace(_points(analysis, fit, name, len(sets)), model=fit.lives_of(own), style="thin"))
    limits = partial(whole.life_band, exact_at=np.array([fraction])) if whole.method else None
    series.append(Series("", model=fit.model, limits=limits, marked=bounded_life(whole, analysis)))
    spec = paper_plot(fit.paper, series, analysis.unit, fraction, names=list(sets))
    with_bounds = f", with its {bounds_kind(whole)}" if whole.method else ""
    caption = (
        "A thin line and its points are one mode as if it acted alone. The thick grey curve is the whole"
        f"{with_bounds}. The diamond marks {b_life(fraction)}."
    )
    facts = [Figure(b_life(fraction), bounded_life(whole, analysis))]
    for name, component in fit.components.items():
        if name in sets:
            values = [f"{title} {number(component.params[key])}" for key, title in component.parameter_labels.items()]
            facts.append(Figure(name, ", ".join(values)))
    return Chart(f"{fit.paper.distribution.label} plot of each mode", spec, caption, facts=facts)


def _points(analysis: Analysis, fit: FitByMode, name: str, count: int) -> Series:
    """A mode's points. There are none for several fits drawn as one, or where truncation would displace them."""
    if name not in fit.components or set(fit.members[name]) != set(drawn_modes(analysis)[name]) or fit.data.has_cutoff:
        return Series(name)
    return point_series(name, fit.components[name], analysis, most=max(MAX_POINTS // count, 100))


def _shape_test_words(fit: FitByMode) -> str:
    p = fit.common_shape_p_value
    if math.isnan(p):
        return "No two modes have shapes of their own to compare."
    if p < SHAPES_DIFFER:
        return f"The modes differ in shape ({p_value(p)}), so one line would misjudge the whole."
    return f"The modes were not shown to differ in shape ({p_value(p)})."


def _ageing_words(analysis: Analysis) -> str:
    shown = [f"{row.name} is {_KINDS[row.ageing]}" for row in mode_figures(analysis) if row.ageing in _KINDS]
    return f"{listed(shown[:3])}." if shown else ""
