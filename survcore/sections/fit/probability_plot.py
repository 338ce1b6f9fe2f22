"""The probability plot: the section on which the page opens."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from survcore.analysis import Analysis
from survcore.analysis.presets import preset_in_force
from survcore.basics.progress import with_progress
from survcore.basics.wording import b_life, counted, listed, number, percent
from survcore.cautions import Caution, Weight
from survcore.charts.paper import Series, paper_plot
from survcore.parametric import HEURISTICS, MAX_CALIBRATED, METHODS
from survcore.results.ageing import OWN_SHAPE, ageing_of
from survcore.results.fit_alternatives import (
    heuristic_obstacle,
)
from survcore.results.fit_bounds import BoundedFit, bounded, bounds_method, bounds_obstacle, is_slow
from survcore.results.fit_cautions import fit_cautions
from survcore.results.fit_data import fitted_groups
from survcore.results.fits import (
    assumes_shape,
    fit_settings,
    group_fits,
    heuristic_of,
)
from survcore.results.plot_points import (
    MAX_POINTS,
    plot_points,
    suspension_ages,
    truncated_probability,
)
from survcore.sections.crowd import CROWD, is_shaded, shading_words
from survcore.sections.fit import tables
from survcore.sections.fit.groups import groups_sentence
from survcore.sections.fit.period_ends import returns_cautions
from survcore.sections.fit.series import point_series
from survcore.sections.fit.weibayes import weibayes_answer
from survcore.sections.fit.wording import (
    AGEING,
    BoundedFits,
    bounded_life,
    bounds_kind,
    bounds_of,
    bounds_words,
    extrapolation_sentence,
    for_group,
    group_cautions,
    method_words,
    parameter_label,
    parameter_unit,
    precise,
    returns_note,
    two_places,
)
from survcore.sections.phrases import at_age, group_words, life_words, refusal_cautions
from survcore.sections.section import Chart, Figure, Section, part

_TITLE = "Probability plot"
_CLAIMS = {
    "wear-out": "the failure rate rises with age: wear-out",
    "early": "the failure rate falls with age: early failures",
    "random": "the failure rate is close to constant: random failures",
    "open": "the data do not show whether the failure rate rises or falls with age",
}


def _without_bounds(analysis: Analysis) -> Section | None:
    """The points and the lines alone, to look at while slow bounds are worked out."""
    fits = {name: BoundedFit(fit) for name, fit in group_fits(analysis).fits.items()}
    if not any(is_slow(one.fit, bounds_method(one.fit, analysis.settings.fit)) for one in fits.values()):
        return None
    sentence = f"{_sentence(fits, analysis)} The bounds are being worked out."
    return Section("The line without bounds", sentence, _figures(fits, analysis), [_chart(fits, analysis)])


@part("probability-plot", _TITLE, usual=True, preview=_without_bounds)
def probability_plot(analysis: Analysis) -> Section:
    fitted, refusals = group_fits(analysis)
    fits = {name: bounded(fitted[name], analysis) for name in with_progress(fitted, "Working out the bounds")}
    if assumes_shape(fit_settings(analysis)):
        section = weibayes_answer(_TITLE, fits, analysis)
    else:
        section = _answer(fits, analysis)
    returns = {name: returns_cautions(fit.data, analysis) for name, fit in fitted.items()}
    doubts = {name: [*fit_cautions(one.fit, analysis), *_plot_cautions(one, analysis)] for name, one in fits.items()}
    points = tables.points_table(fitted, analysis)
    return replace(
        section,
        sentence=f"{section.sentence} {returns_note(analysis)}".strip(),
        charts=[_chart(fits, analysis)],
        tables=[*section.tables, *([points] if len(points) else [])],
        cautions=[
            *group_cautions(returns, analysis),
            *refusal_cautions(analysis, refusals),
            *section.cautions,
            *group_cautions(doubts, analysis),
        ],
    )


def _plot_cautions(fitted: BoundedFit, analysis: Analysis) -> Iterator[Caution]:
    """Cautions about the drawing alone: settings that these data cannot follow, and points off the paper."""
    fit, settings = fitted.fit, analysis.settings.fit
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


def _ageing_sentence(fits: BoundedFits, analysis: Analysis) -> str:
    """One sentence, which claims only what the bounds on the shape support."""
    first = next(iter(fits.values())).fit
    if not any(one.method for one in fits.values()):
        return ""
    holders: dict[str, list[str]] = {}
    for name, one in fits.items():
        holders.setdefault(ageing_of(one, analysis), []).append(group_words(analysis, name))
    lead = "after the offset, " if first.model.start else ""
    if first.distribution not in OWN_SHAPE:
        lead = "judged by a Weibull's shape, "
    if len(holders) == 1:
        text = f"{lead}{'in each group ' if len(fits) > 1 else ''}{_CLAIMS[next(iter(holders))]}."
    else:
        shown = [
            f"{AGEING[kind].lower()} for {listed(names) if len(names) <= 2 else counted(len(names), 'group')}"
            for kind, names in holders.items()
            if kind != "open"
        ]
        text = f"{lead}the bounds on the shape show {listed(shown)}."
    return text[0].upper() + text[1:]


def _answer(fits: BoundedFits, analysis: Analysis) -> Section:
    shown = [tables.groups_table(fits, analysis)] if len(fits) > 1 else []
    shown += [make(fits, analysis) for make in (tables.lives_table, tables.reliability_table, tables.parameters_table)]
    beyond = {name: text for name, one in fits.items() if (text := extrapolation_sentence(one.fit, analysis))}
    sentence, cautions = [_sentence(fits, analysis), _ageing_sentence(fits, analysis)], []
    if len(fits) == 1:
        sentence[1:1] = beyond.values()
    else:
        sentence[0] = groups_sentence(sentence[0], analysis)
    if len(fits) > 1 and beyond:
        life = b_life(analysis.settings.b_life)
        names = listed(group_words(analysis, name) for name in beyond)
        cautions.append(Caution(f"{life} is an extrapolation for {names}.", "extrapolation"))
    text, figures = " ".join(filter(None, sentence)), _figures(fits, analysis)
    return Section(_TITLE, text, figures, tables=shown, cautions=cautions, method=_method(fits, analysis))


def _sentence(fits: BoundedFits, analysis: Analysis) -> str:
    fraction = analysis.settings.b_life
    shortest, *rest = sorted(fits, key=lambda name: fits[name].fit.quantile(fraction))
    first = bounded_life(fits[shortest], analysis)
    if not rest:
        return (
            f"{for_group(shortest, analysis)}{percent(fraction, 6)} fail by {'' if analysis.unit else 'age '}{first}."
        )
    shortest = group_words(analysis, shortest)
    longest = f"{group_words(analysis, rest[-1])}, at {bounded_life(fits[rest[-1]], analysis)}"
    life = f"{b_life(fraction)}, the age by which the first {percent(fraction, 6)} fail,"
    return f"The fitted {life} is shortest for {shortest}, at {first}, and longest for {longest}."


def _figures(fits: BoundedFits, analysis: Analysis) -> list[Figure]:
    fraction, unit = analysis.settings.b_life, analysis.unit

    def life(label: str, one: BoundedFit) -> Figure:
        figure = one.life(fraction)
        return Figure(label, life_words(figure.value, unit), bounds_of(one, figure))

    if len(fits) > 1:
        named = {f"{b_life(fraction)}, {group_words(analysis, name)}": one for name, one in fits.items()}
        return [life(label, one) for label, one in named.items() if len(fits) <= CROWD]
    (one,) = fits.values()
    figures, distribution = [life(b_life(fraction), one)], one.fit.paper.distribution
    for name in one.fit.params:
        figure = one.parameter(name)
        value = f"{precise(figure.value)} {parameter_unit(distribution, name, unit)}".strip().replace(" 1/", " /")
        figures.append(Figure(parameter_label(distribution, name), value, bounds_of(one, figure)))
    for age in analysis.settings.fit.ages[:1]:
        figure = one.reliability(age)
        figures.append(
            Figure(f"Reliability at {at_age(age, unit)}", percent(figure.value), bounds_of(one, figure, percent))
        )
    return figures


def _chart(fits: BoundedFits, analysis: Analysis) -> Chart:
    most = max(MAX_POINTS // len(fits), 150)
    series = [_series(name, one, analysis, most) for name, one in fits.items()]
    if not any(one.start for one in series):  # a group with no fit has no offset to take from its ages
        unfitted = {name: data for name, data in fitted_groups(analysis).items() if name not in fits}
        series += [
            replace(point_series(name, data, analysis, most=most), suspended=suspension_ages(data))
            for name, data in unfitted.items()
        ]
    paper = max((one.fit for one in fits.values()), key=lambda fitted: fitted.data.failed).paper
    spec = paper_plot(paper, series, analysis.unit, analysis.settings.b_life, names=list(analysis.groups))
    return Chart(f"{paper.distribution.label} probability plot", spec, _caption(fits, analysis))


def _series(name: str, one: BoundedFit, analysis: Analysis, most: int) -> Series:
    return replace(
        point_series(name, one.fit, analysis, most=most),
        model=one.fit.model,
        limits=one.band if one.method else None,
        shaded=is_shaded(analysis, analysis.settings.fit.shaded),
        sides=one.sides,
        suspended=suspension_ages(one.fit.data),
        marked=bounded_life(one, analysis),
    )


def _caption(fits: BoundedFits, analysis: Analysis) -> str:
    fitted = [one.fit for one in fits.values()]
    kinds = dict.fromkeys(bounds_kind(one) for one in fits.values() if one.method)
    shaded = is_shaded(analysis, analysis.settings.fit.shaded)
    lines = {
        f"Shaded: {listed(kinds)}." if shaded else shading_words(analysis, shaded): bool(kinds),
        f"The line is the {percent(analysis.level, 4)} lower bound on life.": not fitted[0].has_point_estimate,
        f"The diamond marks {b_life(analysis.settings.b_life)}.": True,
        "Ticks along the foot are suspensions.": any(one.data.suspensions for one in fitted),
        "The points allow for the share that the fit puts outside the ages watched.": any(
            max(truncated_probability(one)) > 1e-4 for one in fitted
        ),
        "Each group's ages are less its own offset.": len(fitted) > 1 and any(one.model.start for one in fitted),
        "Gamma paper depends on the shape: this is ruled for the group with the most failures.": len(fitted) > 1
        and fitted[0].distribution == "gamma",
    }
    return " ".join(text for text, holds in lines.items() if holds)


def _method(fits: BoundedFits, analysis: Analysis) -> str:
    settings, first = analysis.settings.fit, next(iter(fits.values()))
    how = listed(dict.fromkeys(method_words(one.fit, settings) for one in fits.values()))
    lines = [f"{how}, with {listed(dict.fromkeys(bounds_kind(one) for one in fits.values()))}."]
    if any(one.method == "calibrated" and one.fit.data.failures > MAX_CALIBRATED for one in fits.values()):
        lines.append(f"Past {MAX_CALIBRATED} failures the correction vanishes, and likelihood-ratio bounds stand in.")
    if not METHODS[settings.method].uses_positions:
        labels = dict.fromkeys(HEURISTICS[heuristic_of(one.fit.data, settings)].label for one in fits.values())
        lines.append(f"The points are at {listed(labels)} positions; the line does not depend on them.")
    if len(fits) == 1:
        straight = first.fit.r_squared if settings.method == "mpp" else np.nan
        lines.append(
            f"Log-likelihood {two_places(first.fit.log_likelihood)}." if np.isfinite(first.fit.log_likelihood) else ""
        )
        lines.append(f"r² {number(straight)}." if np.isfinite(straight) else "")
    if preset := preset_in_force(analysis.settings):
        lines.append(preset.help)
    return " ".join(filter(None, lines))
