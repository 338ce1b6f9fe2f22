"""Does the choice matter? The plotting heuristics, and the five methods, side by side."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace

import pandas as pd

from survcore.analysis import Analysis
from survcore.basics.choices import Option
from survcore.basics.wording import b_life
from survcore.charts.paper import Series, paper_plot
from survcore.errors import NotEstimable
from survcore.parametric import HEURISTICS, METHODS, REGRESSIONS, Fit, default_heuristic
from survcore.results.fit_alternatives import choice_matters, compared_heuristics, fits_by_heuristic, fits_by_method
from survcore.results.fits import Attempts, fit_of, heuristic_of, one_distribution
from survcore.results.plot_points import group_in_focus
from survcore.sections.fit.fit_words import fit_columns, for_group, life_range, parameter_formats, two_places
from survcore.sections.fit.paper_chart import point_series
from survcore.sections.section import Chart, Section, Table, part


@part("heuristics", "Plotting heuristics")
def heuristics_compared(analysis: Analysis) -> Section:
    (group, data), settings = group_in_focus(analysis), one_distribution(analysis.settings.fit)
    title, method = heuristics_compared.title, METHODS[settings.method]
    if default_heuristic(data) == "turnbull":
        reason = "Only Turnbull's estimator can place failures found at inspections or under right truncation."
        return Section(title, f"{reason} There is nothing to compare it with.", tables=[_catalogue()], tone="refused")
    by_points = settings if method.uses_positions else replace(settings, method="mpp")
    tried, names = fits_by_heuristic(data, by_points), compared_heuristics(data, settings)
    fitted = _by_label(tried, HEURISTICS)
    paper_fit, series, caption = next(iter(fitted.values())), [], "Each has its own line."
    if not method.uses_positions:
        with suppress(NotEstimable):
            paper_fit = fit_of(data, settings, analysis.level)
            series.append(Series("", float(paper_fit.model.start), model=paper_fit.model))
            caption = f"The grey line is the fit by {method.label.lower()}."
    own_lines = not series
    for name, fit in tried.fits.items():
        points = point_series(HEURISTICS[name].label, paper_fit, analysis, heuristic=name, most=150)
        series.append(replace(points, shape="ring", model=fit.model if own_lines else None, style="thin"))
    if method.uses_positions:
        sentence = _spread_sentences("heuristic", fitted, analysis)
    else:
        sentence = (
            f"The heuristic moves only the points, not the line by {method.label.lower()}. "
            f"Under rank regression, {_spread(fitted, analysis)}."
        )
    keys = {name: {"Heuristic": HEURISTICS[name].label, "Formula": HEURISTICS[name].formula} for name in names}
    table = _table("What each heuristic gives", keys, tried, analysis, "r²")
    how = METHODS[by_points.method].label
    if by_points.method == "mpp":
        how += f", {REGRESSIONS[settings.regress].label}"
    chart = _chart("The points by heuristic", paper_fit, series, analysis, caption, list(fitted))
    return Section(title, for_group(group, analysis) + sentence, (), [chart], [table, _catalogue()], method=f"{how}.")


@part("fitting-methods", "Fitting methods")
def methods_compared(analysis: Analysis) -> Section:
    (group, data), settings = group_in_focus(analysis), one_distribution(analysis.settings.fit)
    tried = fits_by_method(data, settings)
    fitted = _by_label(tried, METHODS)
    paper_fit = tried.fits.get(settings.method) or next(iter(fitted.values()))
    series = [point_series("", paper_fit, analysis)]
    series += [Series(label, float(paper_fit.model.start), model=fit.model) for label, fit in fitted.items()]
    chart = _chart("The line by method", paper_fit, series, analysis, "", list(fitted))
    sentence = _spread_sentences("method", fitted, analysis)
    method = (
        f"{paper_fit.paper.distribution.label} distribution. "
        f"Rank regression is {REGRESSIONS[settings.regress].label}; it "
        f"and least squares use {HEURISTICS[heuristic_of(data, settings)].label} positions."
    )
    keys = {name: {"Method": one.label} for name, one in METHODS.items()}
    table = _table("What each method gives", keys, tried, analysis, "Log-likelihood")
    return Section(methods_compared.title, for_group(group, analysis) + sentence, (), [chart], [table], method=method)


def _by_label(tried: Attempts, options: Mapping[str, Option]) -> dict[str, Fit]:
    return {options[name].label: fit for name, fit in tried.fits.items()}


def _spread_sentences(choice: str, fitted: Mapping[str, Fit], analysis: Analysis) -> str:
    """Whether the choice of heuristic or method matters, and then how far the B-lives differ."""
    spread = f"By {choice}, {_spread(fitted, analysis)}."
    if len(fitted) == 1:
        return spread
    try:
        matters = choice_matters(fitted, analysis)
    except NotEstimable:
        return spread
    uncertainty = f"the uncertainty in {b_life(analysis.settings.b_life)}"
    return f"The choice matters {'here' if matters else 'little'}, beside {uncertainty}. {spread}"


def _spread(fitted: Mapping[str, Fit], analysis: Analysis) -> str:
    return life_range({label: fit.quantile(analysis.settings.b_life) for label, fit in fitted.items()}, analysis)


def _chart(
    title: str, paper_fit: Fit, series: list[Series], analysis: Analysis, caption: str, names: list[str]
) -> Chart:
    spec = paper_plot(paper_fit.paper, series, analysis.unit, analysis.settings.b_life, names=names)
    return Chart(title, spec, caption)


def _table(title: str, keys: Mapping[str, Mapping], tried: Attempts, analysis: Analysis, score: str) -> Table:
    """One row a choice: its `keys`, then its figures or the reason that it has none."""
    rows = {name: dict(cells) for name, cells in keys.items()}
    for name, fit in tried.fits.items():
        rows[name] |= fit_columns(fit, analysis) | {score: fit.r_squared if score == "r²" else fit.log_likelihood}
    frame = pd.DataFrame(rows.values())
    if tried.refusals:
        frame["Why not"] = [str(tried.refusals.get(name, "")) for name in rows]
    return Table(title, frame, parameter_formats(tried.fits.values(), analysis.unit) | {"Log-likelihood": two_places})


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
