"""The fits drawn on probability paper."""

from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from survcore.analysis import Analysis
from survcore.basics.wording import b_life, listed, number, percent, with_unit
from survcore.charts.marks import Target, Tips
from survcore.charts.paper import Series, paper_plot
from survcore.life_data import LifeData
from survcore.parametric import HEURISTICS, Fit
from survcore.results.answers.group_fits import requirement_of
from survcore.results.fit_bounds import BoundedFit
from survcore.results.fit_data import fitted_groups
from survcore.results.fits import fit_settings, heuristic_of
from survcore.results.plot_points import MAX_POINTS, group_in_focus, plot_points, suspension_ages, truncated_probability
from survcore.sections.fit.wording import BoundedFits, bounded_life, bounds_kind, method_words
from survcore.sections.phrases import group_words
from survcore.sections.section import Chart, Figure


def paper_chart(fits: BoundedFits, analysis: Analysis) -> Chart:
    """Each group's points, line and bounds, and the requirement."""
    most = max(MAX_POINTS // len(fits), 150)
    series = [_fit_series(name, one, analysis, most) for name, one in fits.items()]
    if not any(one.start for one in series):  # a group with no fit has no offset to take from its ages
        unfitted = {name: data for name, data in fitted_groups(analysis).items() if name not in fits}
        series += [
            replace(point_series(name, data, analysis, most=most), suspended=suspension_ages(data))
            for name, data in unfitted.items()
        ]
    focus = group_in_focus(analysis, fits)[0]
    paper = max((one.fit for one in fits.values()), key=lambda fit: fit.data.failed).paper
    title = f"{paper.distribution.label} probability plot"
    edit, requirement = analysis.settings.charts.edit_of(title), requirement_of(analysis)
    spec = paper_plot(
        paper,
        series,
        analysis.unit,
        analysis.settings.b_life,
        names=list(analysis.groups),
        target=Target(requirement.age, requirement.fraction, "Requirement") if requirement else None,
        reach=[end for end in (edit.y_from, edit.y_to) if end is not None],
    )
    return Chart(title, spec, _caption(fits, analysis), facts=_facts(fits, analysis), focus=focus)


def _fit_series(name: str, fitted: BoundedFit, analysis: Analysis, most: int) -> Series:
    return replace(
        point_series(name, fitted.fit, analysis, most=most),
        model=fitted.fit.model,
        limits=partial(fitted.life_band, exact_at=analysis.settings.b_life) if fitted.method else None,
        shaded=analysis.settings.fit.shaded is not False,
        sides=fitted.sides,
        suspended=suspension_ages(fitted.fit.data),
        marked=bounded_life(fitted, analysis),
    )


def _caption(fits: BoundedFits, analysis: Analysis) -> str:
    fitted = [one.fit for one in fits.values()]
    kinds = listed(dict.fromkeys(bounds_kind(one) for one in fits.values() if one.method))
    several, fraction = len(fitted) > 1, analysis.settings.b_life
    lines = {
        f"Shaded: {kinds}.": kinds and analysis.settings.fit.shaded is not False,
        f"The line is the {percent(analysis.level, 4)} lower bound on life.": not fitted[0].has_point_estimate,
        f"The diamond marks {b_life(fraction)}.": any(0 < abs(fit.quantile(fraction)) < np.inf for fit in fitted),
        "Ticks along the foot are suspensions.": any(fit.data.suspensions for fit in fitted),
        "The points allow for the share that the fit puts outside the ages watched.": any(
            max(truncated_probability(fit)) > 1e-4 for fit in fitted
        ),
        "Each group's ages are less its own offset.": several and any(fit.model.start for fit in fitted),
        "Gamma paper depends on the shape: this is ruled for the group with the most failures.": several
        and fitted[0].distribution == "gamma",
    }
    return " ".join(text for text, holds in lines.items() if holds)


def _facts(fits: BoundedFits, analysis: Analysis) -> list[Figure]:
    """What a downloaded chart says of its lines: the method, and each group's B-life and parameters."""
    settings, fraction = fit_settings(analysis), analysis.settings.b_life
    facts = [Figure("Fit", listed(dict.fromkeys(method_words(one.fit, settings) for one in fits.values())))]
    for name, one in fits.items():
        label = b_life(fraction) + (f", {group_words(analysis, name)}" if len(fits) > 1 else "")
        life = ("" if one.fit.has_point_estimate else "at least ") + bounded_life(one, analysis)
        parameters = [f"{title} {number(one.fit.params[key], 3)}" for key, title in one.fit.parameter_labels.items()]
        facts.append(Figure(label, life, ", ".join(parameters)))
    return facts


def point_series(
    name: str,
    source: Fit | LifeData,
    analysis: Analysis,
    *,
    heuristic: str = "",
    most: int = MAX_POINTS,
    tips: bool = True,
) -> Series:
    """The points alone, placed for a fit's line if there is one."""
    data, start = (source.data, float(source.model.start)) if isinstance(source, Fit) else (source, 0.0)
    series, settings = Series(name, start), analysis.settings.fit
    if not data.failed:
        return series
    heuristic = heuristic or heuristic_of(data, settings)
    points = plot_points(source, settings, heuristic=heuristic, most=most)
    fractions = points["probability"].to_numpy()
    shown: Tips = {
        "Failed by" if data.has_intervals else "Age": (points["time"], lambda age: with_unit(age, analysis.unit)),
        "Unreliability": (fractions, percent),
        rank_title(heuristic): (points["rank"], number),
        "Source row": (source_rows(points, analysis), lambda row: f"{row:,}"),
    }
    return replace(series, ages=points["time"].to_numpy(), fractions=fractions, tips=shown if tips else {})


def rank_title(heuristic: str) -> str:
    return "Adjusted rank" if HEURISTICS[heuristic].from_rank else "Rank (failures so far)"


def source_rows(points: pd.DataFrame, analysis: Analysis) -> np.ndarray:
    return analysis.reading.source_rows[points["position"].to_numpy()]
