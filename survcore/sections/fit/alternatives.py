"""Does the choice matter? The plotting heuristics, and the five methods, side by side."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from survcore.analysis import Analysis
from survcore.analysis.settings.fit import FitSettings
from survcore.basics.progress import with_progress
from survcore.basics.wording import b_life, counted
from survcore.charts.paper import Series, paper_plot
from survcore.errors import NotEstimable
from survcore.life_data import LifeData
from survcore.parametric import HEURISTICS, METHODS, REGRESSIONS, Fit, default_heuristic, fit
from survcore.parametric.plotting_position_formulas import suits
from survcore.sections.fit.drawing import focus, points_of
from survcore.sections.fit.fitted import fit_of, free_shape, heuristic_of
from survcore.sections.fit.meaning import unsuited
from survcore.sections.fit.returns import fit_part
from survcore.sections.fit.wording import fit_columns, for_group, life_range, parameter_formats, two_places
from survcore.sections.phrases import bounds
from survcore.sections.section import Chart, Section, Table

MAX_COMPARED = 8
_USUALLY_COMPARED = ("benard", "mean", "hazen", "kaplan-meier", "nelson-aalen")
_MATTERS = 0.25  # of the width of the bounds on the B-life
_REASON = "Why not"

Tried = Mapping[str, Fit | str]
"""Each choice's fit, or the reason that it has none."""


def compared_heuristics(data: LifeData, settings: FitSettings) -> list[str]:
    """Those picked, or else the one in use and a spread of others."""
    usual = [heuristic_of(data, settings), *(name for name in _USUALLY_COMPARED if suits(name, data))]
    return list(dict.fromkeys(settings.compared or usual))[:MAX_COMPARED]


@fit_part("heuristics", "Plotting heuristics")
def heuristics_compared(analysis: Analysis) -> Section:
    (group, data), settings = focus(analysis), free_shape(analysis.settings.fit)
    title, usual, method = heuristics_compared.title, default_heuristic(data), METHODS[settings.method]
    if usual == "turnbull":
        reason = "Only Turnbull's estimator can place failures found at inspections or under right truncation."
        return Section(title, f"{reason} There is nothing to compare it with.", tables=[_catalogue()], tone="refused")
    by_points = settings if method.uses_positions else replace(settings, method="mpp")
    chosen = {HEURISTICS[name].label: name for name in compared_heuristics(data, settings)}
    tried = {
        label: _tried(data, replace(by_points, heuristic=name)) if suits(name, data) else unsuited(name, usual)
        for label, name in with_progress(chosen.items(), "Fitting with each heuristic")
    }
    fitted, own = _fitted(tried), None if method.uses_positions else _tried(data, settings)
    ruling = own if isinstance(own, Fit) else next(iter(fitted.values()))
    series = [Series("", ruling.model.start, lives=ruling.model)] if ruling is own else []
    for label, one in fitted.items():
        points = points_of(label, ruling, analysis, heuristic=chosen[label], most=150)
        series.append(replace(points, shape="ring", lives=None if ruling is own else one.model, style="thin"))
    spread = _spread(fitted, data, analysis)
    sentence = f"By heuristic, {spread}"
    if not method.uses_positions:
        sentence = (
            f"The line fitted by {method.label.lower()} does not depend on the heuristic: only the points move. "
            f"Under rank regression it would: {spread}"
        )
    keys = {"Heuristic": list(chosen), "Formula": [HEURISTICS[name].formula for name in chosen.values()]}
    table = _table("What each heuristic gives", keys, tried, analysis, "r²")
    caption = f"The grey line is the fit by {method.label.lower()}." if ruling is own else "Each has its own line."
    how = METHODS[by_points.method].label + f", {REGRESSIONS[settings.regress].label}" * (by_points.method == "mpp")
    chart = _chart("The points by heuristic", ruling, series, analysis, caption, list(fitted))
    return Section(title, for_group(group, analysis) + sentence, (), [chart], [table, _catalogue()], method=f"{how}.")


@fit_part("fitting-methods", "Fitting methods")
def methods_compared(analysis: Analysis) -> Section:
    (group, data), settings = focus(analysis), free_shape(analysis.settings.fit)
    tried = {
        METHODS[name].label: _tried(data, replace(settings, method=name))
        for name in with_progress(METHODS, "Fitting by each method")
    }
    fitted = _fitted(tried)
    ruling = fitted.get(METHODS[settings.method].label) or next(iter(fitted.values()))
    series = [Series(label, ruling.model.start, lives=one.model) for label, one in fitted.items()]
    chart = _chart("The line by method", ruling, [points_of("", ruling, analysis), *series], analysis, "", list(fitted))
    sentence = f"By method, {_spread(fitted, data, analysis)}"
    if len(fitted) < len(tried):
        sentence += f" {counted(len(tried) - len(fitted), 'method')} cannot take these data."
    method = (
        f"{ruling.model.distribution.label} distribution. Rank regression is {REGRESSIONS[settings.regress].label}; it "
        f"and least squares use {HEURISTICS[heuristic_of(data, settings)].label} positions."
    )
    table = _table("What each method gives", {"Method": list(tried)}, tried, analysis, "Log-likelihood")
    return Section(methods_compared.title, for_group(group, analysis) + sentence, (), [chart], [table], method=method)


def _tried(data: LifeData, settings: FitSettings) -> Fit | str:
    try:
        return fit_of(data, settings, level=0.5)
    except NotEstimable as refusal:
        return str(refusal)


def _fitted(tried: Tried) -> dict[str, Fit]:
    fitted = {label: one for label, one in tried.items() if isinstance(one, Fit)}
    if not fitted:
        raise NotEstimable(str(next(iter(tried.values()))))
    return fitted


def _spread(fitted: Mapping[str, Fit], data: LifeData, analysis: Analysis) -> str:
    """How far the B-lives differ, and whether that is much beside what chance alone could do."""
    fraction = analysis.settings.b_life
    lives = {label: one.quantile(fraction) for label, one in fitted.items()}
    if len(lives) == 1:
        return f"{life_range(lives, analysis).removesuffix(' by each')} ({next(iter(lives))})."
    try:
        lower, upper = fit(data, next(iter(fitted.values())).distribution).quantile_interval(fraction, analysis.level)
    except NotEstimable:
        return f"{life_range(lives, analysis)}."
    matters = np.ptp(list(lives.values())) > _MATTERS * (upper - lower)
    verdict = "The choice matters here: that is large" if matters else "The choice matters little: that is small"
    beside = f"the uncertainty in {b_life(fraction)} (likelihood-ratio {bounds(analysis.level, lower, upper)})"
    return f"{life_range(lives, analysis)}. {verdict} beside {beside}."


def _chart(title: str, ruling: Fit, series: list[Series], analysis: Analysis, caption: str, names: list[str]) -> Chart:
    spec = paper_plot(ruling.model.paper, series, analysis.unit, analysis.settings.b_life, names=names)
    return Chart(title, spec, caption)


def _table(title: str, keys: Mapping[str, list[str]], tried: Tried, analysis: Analysis, score: str) -> Table:
    def figures(one: Fit) -> dict[str, float]:
        return fit_columns(one, analysis) | {score: one.r_squared if score == "r²" else one.log_likelihood}

    frame = pd.DataFrame(keys).join(
        pd.DataFrame([figures(one) if isinstance(one, Fit) else {} for one in tried.values()])
    )
    if any(isinstance(one, str) for one in tried.values()):
        frame[_REASON] = [one if isinstance(one, str) else "" for one in tried.values()]
    formats = parameter_formats(_fitted(tried).values(), analysis.unit) | {"Log-likelihood": two_places}
    return Table(title, frame, formats)


def _catalogue() -> Table:
    rows = [
        (
            one.label,
            one.family,
            one.formula,
            f"Another name for {HEURISTICS[one.alias_of].label}." if one.alias_of else one.help,
        )
        for one in HEURISTICS.values()
    ]
    caption = (
        "k is the rank among n units, adjusted for suspensions by Johnson's rule. At each age, d fail among r at risk."
    )
    frame = pd.DataFrame(rows, columns=["Heuristic", "Kind", "Formula", "When to use it"])
    return Table(f"All {len(rows)} heuristics", frame, caption=caption, folded=True)
