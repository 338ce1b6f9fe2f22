"""The probability plot: the section on which the page opens."""

from dataclasses import replace

import numpy as np

from survcore.analysis import Analysis
from survcore.analysis.settings.fit import WEIBAYES
from survcore.basics.progress import with_progress
from survcore.basics.wording import b_life, listed, number, percent
from survcore.charts.paper import Series, paper_plot
from survcore.errors import NotEstimable
from survcore.parametric import HEURISTICS, MAX_CALIBRATED, METHODS
from survcore.sections.crowd import CROWD, is_shaded, shading_words
from survcore.sections.fit import tables
from survcore.sections.fit.bounded import BoundedFit, bounded, is_pending
from survcore.sections.fit.drawing import MAX_POINTS, points_of, suspension_ages, unseen_shares
from survcore.sections.fit.fitted import fits, group_cautions, heuristic_of, method_words
from survcore.sections.fit.groups import groups_sentence
from survcore.sections.fit.meaning import doubts, extrapolation, meaning
from survcore.sections.fit.period_ends import returns_cautions, returns_note
from survcore.sections.fit.presets import preset_in_force
from survcore.sections.fit.returns import fit_part
from survcore.sections.fit.tables import Found
from survcore.sections.fit.weibayes import weibayes_answer
from survcore.sections.fit.wording import (
    bounded_life,
    bounds_of,
    for_group,
    parameter_label,
    parameter_unit,
    precise,
    two_places,
)
from survcore.sections.phrases import at_age, group_words, life_words
from survcore.sections.section import Chart, Figure, Section

_TITLE = "Probability plot"


@fit_part("probability-plot", _TITLE, usual=True)
def probability_plot(analysis: Analysis) -> Section:
    fitted, cautions = fits(analysis)
    found = {name: bounded(fitted[name], analysis) for name in with_progress(fitted, "Working out the bounds")}
    notes = {name: list(doubts(one, analysis)) for name, one in found.items()}
    if analysis.settings.fit.method == WEIBAYES:
        section = weibayes_answer(_TITLE, found, analysis)
    else:
        section = _answer(found, analysis)
    returns = {name: returns_cautions(one.data, analysis) for name, one in fitted.items()}
    points = tables.points_table(fitted, analysis)
    return replace(
        section,
        sentence=f"{section.sentence} {returns_note(analysis)}".strip(),
        charts=[_chart(found, analysis)],
        tables=[*section.tables, *([points] if len(points) else [])],
        cautions=[*group_cautions(returns, analysis), *cautions, *section.cautions, *group_cautions(notes, analysis)],
    )


@fit_part("probability-plot-preview", _TITLE)
def _without_bounds(analysis: Analysis) -> Section:
    found = {name: BoundedFit(fitted) for name, fitted in fits(analysis)[0].items()}
    sentence = f"{_sentence(found, analysis)} The bounds are being worked out."
    return Section("The line without bounds", sentence, _figures(found, analysis), [_chart(found, analysis)])


def paper_so_far(analysis: Analysis) -> Section | None:
    """The points and the lines alone, to look at while slow bounds are worked out. None once those are at hand."""
    try:
        pending = any(is_pending(fitted, analysis) for fitted in fits(analysis)[0].values())
    except NotEstimable:
        return None
    return _without_bounds(analysis) if pending else None


def _answer(found: Found, analysis: Analysis) -> Section:
    shown = [tables.groups_table(found, analysis)] if len(found) > 1 else []
    shown += [make(found, analysis) for make in (tables.lives_table, tables.reliability_table, tables.parameters_table)]
    beyond = {name: text for name, one in found.items() if (text := extrapolation(one.fit, analysis))}
    sentence, cautions = [_sentence(found, analysis), meaning(found, analysis)], []
    if len(found) == 1:
        sentence[1:1] = beyond.values()
    else:
        sentence[0] = groups_sentence(sentence[0], analysis)
    if len(found) > 1 and beyond:
        life = b_life(analysis.settings.b_life)
        names = listed(group_words(analysis, name) for name in beyond)
        cautions.append(f"{life} is an extrapolation, past the oldest unit, for {names}.")
    text, figures = " ".join(filter(None, sentence)), _figures(found, analysis)
    return Section(_TITLE, text, figures, tables=shown, cautions=cautions, method=_method(found, analysis))


def _sentence(found: Found, analysis: Analysis) -> str:
    fraction = analysis.settings.b_life
    shortest, *rest = sorted(found, key=lambda name: found[name].fit.quantile(fraction))
    first = bounded_life(found[shortest], analysis)
    if not rest:
        return (
            f"{for_group(shortest, analysis)}{percent(fraction, 6)} fail by {'' if analysis.unit else 'age '}{first}."
        )
    shortest = group_words(analysis, shortest)
    longest = f"{group_words(analysis, rest[-1])}, at {bounded_life(found[rest[-1]], analysis)}"
    life = f"{b_life(fraction)}, the age by which the first {percent(fraction, 6)} fail,"
    return f"The fitted {life} is shortest for {shortest}, at {first}, and longest for {longest}."


def _figures(found: Found, analysis: Analysis) -> list[Figure]:
    fraction, unit = analysis.settings.b_life, analysis.unit

    def life(label: str, one: BoundedFit) -> Figure:
        figure = one.life([fraction])[:, 0]
        return Figure(label, life_words(figure[0], unit), bounds_of(one, figure))

    if len(found) > 1:
        named = {f"{b_life(fraction)}, {group_words(analysis, name)}": one for name, one in found.items()}
        return [life(label, one) for label, one in named.items() if len(found) <= CROWD]
    (one,) = found.values()
    figures, distribution = [life(b_life(fraction), one)], one.fit.model.distribution
    for name in one.fit.params:
        figure = one.parameter(name)
        value = f"{precise(figure[0])} {parameter_unit(distribution, name, unit)}".strip().replace(" 1/", " /")
        figures.append(Figure(parameter_label(distribution, name), value, bounds_of(one, figure)))
    for age in analysis.settings.fit.ages[:1]:
        figure = one.reliability([age])[:, 0]
        figures.append(
            Figure(f"Reliability at {at_age(age, unit)}", percent(figure[0]), bounds_of(one, figure, percent))
        )
    return figures


def _chart(found: Found, analysis: Analysis) -> Chart:
    most = max(MAX_POINTS // len(found), 150)
    series = [_series(name, one, analysis, most) for name, one in found.items()]
    if not any(one.start for one in series):  # a group with no fit has no offset to take from its ages
        unfitted = {name: data for name, data in analysis.groups.items() if name not in found}
        series += [
            replace(points_of(name, data, analysis, most=most), suspended=suspension_ages(data))
            for name, data in unfitted.items()
        ]
    lives = max((one.fit for one in found.values()), key=lambda fitted: fitted.data.failed).model
    spec = paper_plot(lives.paper, series, analysis.unit, analysis.settings.b_life, names=list(analysis.groups))
    return Chart(f"{lives.distribution.label} probability plot", spec, _caption(found, analysis))


def _series(name: str, one: BoundedFit, analysis: Analysis, most: int) -> Series:
    return replace(
        points_of(name, one.fit, analysis, most=most),
        lives=one.fit.model,
        limits=one.limits if one.method else None,
        shaded=is_shaded(analysis, analysis.settings.fit.shaded),
        sides=one.sides,
        suspended=suspension_ages(one.fit.data),
        marked=bounded_life(one, analysis),
    )


def _caption(found: Found, analysis: Analysis) -> str:
    fitted = [one.fit for one in found.values()]
    kinds = dict.fromkeys(one.words for one in found.values() if one.method)
    shaded = is_shaded(analysis, analysis.settings.fit.shaded)
    lines = {
        f"Shaded: {listed(kinds)}." if shaded else shading_words(analysis, shaded): bool(kinds),
        f"The line is the {percent(analysis.level, 4)} lower bound on life.": fitted[0].method == WEIBAYES,
        f"The diamond marks {b_life(analysis.settings.b_life)}.": True,
        "Ticks along the foot are suspensions.": any(one.data.suspensions for one in fitted),
        "The points allow for the share that the fit puts outside the ages watched.": any(
            max(unseen_shares(one)) > 1e-4 for one in fitted
        ),
        "Each group's ages are less its own offset.": len(fitted) > 1 and any(one.model.start for one in fitted),
        "Gamma paper depends on the shape: this is ruled for the group with the most failures.": len(fitted) > 1
        and fitted[0].distribution == "gamma",
    }
    return " ".join(text for text, holds in lines.items() if holds)


def _method(found: Found, analysis: Analysis) -> str:
    settings, first = analysis.settings.fit, next(iter(found.values()))
    how = listed(dict.fromkeys(method_words(one.fit, settings) for one in found.values()))
    lines = [f"{how}, with {listed(dict.fromkeys(one.words for one in found.values()))}."]
    if any(one.method == "calibrated" and one.fit.data.failures > MAX_CALIBRATED for one in found.values()):
        lines.append(f"Past {MAX_CALIBRATED} failures the correction vanishes, and likelihood-ratio bounds stand in.")
    if not METHODS[settings.method].uses_positions:
        labels = dict.fromkeys(HEURISTICS[heuristic_of(one.fit.data, settings)].label for one in found.values())
        lines.append(f"The points are at {listed(labels)} positions; the line does not depend on them.")
    if len(found) == 1:
        straight = first.fit.r_squared if settings.method == "mpp" else np.nan
        lines.append(
            f"Log-likelihood {two_places(first.fit.log_likelihood)}." if np.isfinite(first.fit.log_likelihood) else ""
        )
        lines.append(f"r² {number(straight)}." if np.isfinite(straight) else "")
    if preset := preset_in_force(analysis.settings):
        lines.append(preset.help)
    return " ".join(filter(None, lines))
