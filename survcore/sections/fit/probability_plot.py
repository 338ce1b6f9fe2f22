"""The probability plot: the section on which the page opens."""

import math
from collections.abc import Iterator
from dataclasses import replace

from survcore.analysis import Analysis
from survcore.analysis.presets import preset_in_force
from survcore.basics.progress import with_progress
from survcore.basics.wording import b_life, counted, listed, number
from survcore.cautions import Caution, Weight
from survcore.parametric import HEURISTICS, METHODS, calibration_matters
from survcore.results.fit_alternatives import heuristic_obstacle
from survcore.results.fit_bounds import BoundedFit, bounded, bounds_are_pending, bounds_obstacle, life_extrapolation
from survcore.results.fit_cautions import POOLED_STRESS, fit_cautions, one_condition_cautions
from survcore.results.fits import assumes_shape, fit_settings, group_fits, heuristic_of
from survcore.results.model_check import check_is_pending, suggestion
from survcore.results.plot_points import plot_points
from survcore.sections.extrapolation import extrapolation_words
from survcore.sections.fit import fit_tables
from survcore.sections.fit.doubts import compared_lives, doubt_actions
from survcore.sections.fit.fit_headline import caveat_headline, headline, key_figures, life_sentence, pooled_stresses
from survcore.sections.fit.fit_words import (
    BoundedFits,
    bounds_kind,
    bounds_words,
    cautions_by_group,
    for_their_groups,
    method_words,
    timing_note,
    two_places,
)
from survcore.sections.fit.paper_chart import paper_chart
from survcore.sections.fit.weibayes import weibayes_answer
from survcore.sections.phrases import refusal_cautions
from survcore.sections.section import Section, part

_TITLE = "Probability plot"


def _without_bounds(analysis: Analysis) -> Section | None:
    """The points and the lines alone, to look at while slow bounds are worked out and the model is checked."""
    fits = {name: BoundedFit(fit) for name, fit in group_fits(analysis).fits.items()}
    if not any(bounds_are_pending(one.fit, analysis) or check_is_pending(one.fit, analysis) for one in fits.values()):
        return None
    sentence = caveat_headline(fits, analysis) or f"{life_sentence(fits, analysis)} The bounds are being worked out."
    chart = paper_chart(fits, analysis, sparse=True)
    return Section("The line without bounds", sentence, key_figures(fits, analysis), [chart])


@part("probability-plot", _TITLE, usual=True, preview=_without_bounds)
def probability_plot(analysis: Analysis) -> Section:
    fitted, refusals = group_fits(analysis)
    fits = {name: bounded(fitted[name], analysis) for name in with_progress(fitted, "Working out the bounds")}
    is_bound = assumes_shape(fit_settings(analysis))
    section = weibayes_answer(_TITLE, fits, analysis) if is_bound else _answer(fits, analysis)
    if pooled_stresses(fits, analysis):
        folded = [replace(table, folded=True) for table in section.tables]
        section = replace(section, sentence=caveat_headline(fits, analysis), figures=(), tables=folded)
    doubts = {name: [*fit_cautions(one.fit, analysis), *_plot_cautions(one, analysis)] for name, one in fits.items()}
    cautions = [
        *one_condition_cautions(analysis),
        *cautions_by_group(doubts, analysis),
        *refusal_cautions(analysis, refusals),
    ]
    suggested = {name: better for name, fit in fitted.items() if (better := suggestion(fit, analysis))}
    points = fit_tables.points_table(fitted, analysis)
    return replace(
        section,
        charts=[paper_chart(fits, analysis, suggested)],
        tables=[*section.tables, points] if len(points) else section.tables,
        cautions=[caution for caution in cautions if caution.code != POOLED_STRESS],  # that is the headline
        method=f"{section.method} {timing_note(analysis)}".strip(),
        actions=doubt_actions(analysis, fitted.values(), cautions),
        compared=compared_lives(fitted, analysis) if len(fits) > 1 else (),
    )


def _answer(fits: BoundedFits, analysis: Analysis) -> Section:
    shown = [fit_tables.groups_table(fits, analysis)] if len(fits) > 1 else []
    shown += [
        make(fits, analysis)
        for make in (fit_tables.lives_table, fit_tables.reliability_table, fit_tables.parameters_table)
    ]
    figures = key_figures(fits, analysis)
    return Section(_TITLE, headline(fits, analysis), figures, tables=shown, method=_method(fits, analysis))


def _plot_cautions(fitted: BoundedFit, analysis: Analysis) -> Iterator[Caution]:
    """Cautions about this page alone: its B-life, settings that the data cannot follow, and points off the paper."""
    fit, settings = fitted.fit, analysis.settings.fit
    if beyond := life_extrapolation(fit, analysis):
        why = extrapolation_words(beyond, analysis.unit) if len(analysis.groups) == 1 else "an extrapolation"
        yield Caution(f"{b_life(analysis.settings.b_life)} is {why}.", "extrapolation")
    if fitted.refusal:
        yield Caution(f"The line has no bounds. {fitted.refusal}", "no-bounds")
    elif fit.method == "mle" and settings.bounds and (obstacle := bounds_obstacle(fit, settings.bounds)):
        text = f"{obstacle.reason} The bounds shown are {bounds_words(fitted.method)} ones."
        yield Caution(text, "other-bounds", Weight.NOTE)
    if not fit.data.failed:
        return
    if settings.heuristic and (reason := heuristic_obstacle(settings.heuristic, fit.data)):
        used = HEURISTICS[heuristic_of(fit.data, settings)].label
        yield Caution(f"The points are {used}'s. {reason}", "other-heuristic", Weight.NOTE)
    points = plot_points(fit, settings)
    if fit.method != "mpp" and (lost := points["weight"][points["probability"].isin((0, 1))].sum()):
        text = f"The paper cannot show {counted(lost, 'point')} at 0% or 100%. The fit still counts every failure."
        yield Caution(text, "points-off-paper", Weight.NOTE)


def _method(fits: BoundedFits, analysis: Analysis) -> str:
    settings, first = fit_settings(analysis), next(iter(fits.values())).fit
    how = listed(dict.fromkeys(method_words(one.fit, settings) for one in fits.values()))
    kinds = for_their_groups({name: bounds_kind(one) for name, one in fits.items()}, analysis)
    lines = [f"{how}, with {', and '.join(kinds)}."]
    if any(one.method == "calibrated" and not calibration_matters(one.fit.data) for one in fits.values()):
        lines.append("With so many failures the correction vanishes, and likelihood-ratio bounds stand in.")
    if not METHODS[first.method].uses_positions:
        labels = dict.fromkeys(HEURISTICS[heuristic_of(one.fit.data, settings)].label for one in fits.values())
        lines.append(f"The points are at {listed(labels)} positions; the line does not depend on them.")
    if len(fits) == 1 and math.isfinite(first.log_likelihood):
        lines.append(f"Log-likelihood {two_places(first.log_likelihood)}.")
    if len(fits) == 1 and first.method == "mpp" and math.isfinite(first.r_squared):
        lines.append(f"r² {number(first.r_squared, 4)}.")
    if preset := preset_in_force(analysis.settings):
        lines.append(preset.help)
    return " ".join(lines)
