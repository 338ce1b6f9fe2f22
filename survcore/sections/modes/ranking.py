"""Which mode should we fix first?"""

from collections.abc import Iterator
from functools import partial

import pandas as pd

from survcore.analysis import Analysis
from survcore.basics.progress import with_progress
from survcore.basics.wording import b_life, counted, listed, number, percent
from survcore.cautions import Caution
from survcore.charts.axes import age_title
from survcore.charts.decisions import Range, life_axis, ranges
from survcore.charts.modes import has_running_total, pareto
from survcore.charts.plot import shortened
from survcore.errors import NotEstimable
from survcore.nonparametric.incidence import failures_by_mode
from survcore.parametric.models.by_mode import OTHER
from survcore.results.fit_bounds import BoundedFit
from survcore.results.modes.mode_fit import count_failures, drawn_modes, listed_modes, mode_fit, names_a_cause
from survcore.results.modes.ranking import (
    TOO_FEW,
    ModeFigures,
    Priority,
    mode_figures,
    priority,
    ranked_by_gain,
    with_mode_bounds,
)
from survcore.sections.fit.fit_words import bound_text, bounds_of
from survcore.sections.modes.mode_words import (
    INDEPENDENT,
    MODES,
    extrapolation_cautions,
    fleet_words,
    horizon_words,
    mode_cautions,
)
from survcore.sections.phrases import life_words
from survcore.sections.section import Action, Chart, Figure, Section, Table, part

TITLE = "Which mode should we fix first?"
_MEANINGS = {
    "early": "Early failure",
    "random": "Random",
    "wear-out": "Wear-out",
    "open": "Not yet clear",
    TOO_FEW: "Too few to say",
}
_TO_COME = "Share to come"
_MAX_GAINS = 5  # modes


def _preview(analysis: Analysis) -> Section:
    """The estimates alone, to look at while their bounds are worked out."""
    charts = [*_gain_chart(analysis, with_bounds=False), _pareto(analysis)]
    return Section("A first look", f"{_commonest_words(analysis)} The bounds are being worked out.", charts=charts)


@part("failure-modes", TITLE, usual=True, preview=_preview, needs=MODES)
def which_mode(analysis: Analysis) -> Section:
    chart = _pareto(analysis)
    try:
        fit = mode_fit(analysis)
    except NotEstimable as refusal:
        caution = Caution(f"The modes have no fit, so they are only counted. {refusal}", refusal.code or "no-fit")
        return Section(TITLE, _commonest_words(analysis), [], [chart], list(_rare_table(analysis)), [caution])
    rows, chosen = {row.name: row for row in mode_figures(analysis)}, priority(analysis)
    cautions, name = mode_cautions(analysis), b_life(analysis.settings.b_life)
    if chosen:
        cautions += extrapolation_cautions(analysis, fit.without([chosen.first]), f"{name} without {chosen.first}")
    actions = [Action("See what fixing it would buy", {"modes.view": "fixed"}, "failure-modes")] if chosen else []
    return Section(
        TITLE,
        _sentence(analysis, rows, chosen),
        list(_figures(analysis, rows, chosen)),
        [*_gain_chart(analysis, with_bounds=True), chart],
        [_mode_table(analysis, list(rows.values())), *_rare_table(analysis)],
        cautions,
        f"{fit.label}, by maximum likelihood, with the other modes' failures as suspensions. The mode to fix first is "
        f"the one without which {name} is longest. {INDEPENDENT}",
        actions=actions,
    )


def _failures(analysis: Analysis) -> dict[str, int]:
    return {name: count_failures(analysis.shown, modes) for name, modes in listed_modes(analysis).items()}


def _gain_chart(analysis: Analysis, *, with_bounds: bool) -> Iterator[Chart]:
    """The B-life today, and without each of the modes whose removal would lengthen it most."""
    if not (ranked := ranked_by_gain(analysis)):
        return
    fit, fraction, name = mode_fit(analysis), analysis.settings.b_life, b_life(analysis.settings.b_life)
    cases = {"Today": fit} | {f"Without {mode}": fit.without([mode]) for mode in ranked[:_MAX_GAINS]}
    fits = {
        label: with_mode_bounds(each, analysis) if with_bounds else BoundedFit(each)
        for label, each in with_progress(cases.items(), "Working out the bounds")
    }
    rows = [Range(shortened(label, 36), fitted.life(fraction), name) for label, fitted in fits.items()]
    caption = f"Dot: the estimate. Bar: its {percent(analysis.level, 4)} bounds."
    if {fitted.method for fitted in fits.values()} == {"likelihood-ratio", "calibrated"}:
        caption += " Where one mode is left they are calibrated, and so a little wider."
    yield Chart(f"{name} if one mode were fixed", ranges(rows, life_axis(analysis.unit, name, rows)), caption)


def _pareto(analysis: Analysis) -> Chart:
    failures = _failures(analysis)
    caption = "Bars: each mode's share of the failures, with their number in brackets."
    if has_running_total(failures):
        caption += " Line: the running total."
    return Chart("Failures by mode", pareto(failures, list(drawn_modes(analysis))), caption)


def _commonest_words(analysis: Analysis) -> str:
    failures = failures_by_mode(analysis.shown)
    most, total = max(failures.values(), default=0), counted(analysis.shown.failed, "failure")
    leaders = [mode for mode in failures if failures[mode] == most]
    if len(leaders) > 3:
        return f"No mode stands out: none caused more than {most:,} of the {total}."
    return f"{listed(leaders)} {'each ' if len(leaders) > 1 else ''}caused {most:,} of the {total}."


def _sentence(analysis: Analysis, rows: dict[str, ModeFigures], chosen: Priority | None) -> str:
    if chosen is None:
        return f"{_commonest_words(analysis)} That is too few to say what fixing one mode would gain."
    name, unit, first = b_life(analysis.settings.b_life), analysis.unit, rows[chosen.first]
    today = number(mode_fit(analysis).quantile(analysis.settings.b_life))
    rise = f"{name} would go from {today} to {life_words(first.life_without, unit)}"
    if chosen.rival:
        return (
            f"{first.name} and {chosen.rival} are too close to rank. Without {first.name}, {rise}; without "
            f"{chosen.rival}, to {number(rows[chosen.rival].life_without)}."
        )
    most_to_come = max(rows.values(), key=lambda row: row.to_come if row.to_come > 0 else 0)
    if most_to_come is not first and most_to_come.to_come > 0.5:
        whose = most_to_come.name if names_a_cause(most_to_come.name) else f"“{most_to_come.name}”"
        fleet = fleet_words(analysis)
        second = f"But among {fleet}, {whose} should cause {percent(most_to_come.to_come, 2)} of the next failures."
    else:
        second = f"It caused {first.failures:,} of the {counted(analysis.shown.failed, 'failure')}."
    return f"Fix {first.name} first: without it, {rise}. {second}"


def _figures(analysis: Analysis, rows: dict[str, ModeFigures], chosen: Priority | None) -> Iterator[Figure]:
    fit, fraction = mode_fit(analysis), analysis.settings.b_life
    cases = {f"{b_life(fraction)} today": fit}
    for name in filter(None, (chosen.first, chosen.rival) if chosen else ()):
        cases[f"{b_life(fraction)} without {name}"] = fit.without([name])
    for label, each in cases.items():
        fitted = with_mode_bounds(each, analysis)
        life = fitted.life(fraction)
        yield Figure(label, life_words(life.value, analysis.unit), bounds_of(fitted, life))
    for row in list(rows.values())[:2]:
        if row.ageing != TOO_FEW and names_a_cause(row.name):
            yield Figure(row.name, _MEANINGS[row.ageing], f"Weibull shape {number(row.shape.value)}")


def _mode_table(analysis: Analysis, rows: list[ModeFigures]) -> Table:
    name, level = b_life(analysis.settings.b_life), percent(analysis.level, 4)
    alone, without = age_title(analysis.unit, f"{name} alone"), age_title(analysis.unit, f"{name} if fixed")
    frame = pd.DataFrame(
        {
            "Mode": row.name,
            "Failures": row.failures,
            "Shape": row.shape.value,
            "Shape from": row.shape.lower,
            "Shape to": row.shape.upper,
            "Meaning": _MEANINGS[row.ageing],
            alone: row.life.value,
            f"{name} from": row.life.lower,
            f"{name} to": row.life.upper,
            without: row.life_without,
            _TO_COME: row.to_come,
        }
        for row in rows
    )
    bounds = ["Shape from", "Shape to", f"{name} from", f"{name} to"]
    formats = dict.fromkeys(["Shape", alone, without], number) | dict.fromkeys(bounds, bound_text(number))
    caption = (
        f"The meaning is what the {level} bounds on the Weibull shape show. “Alone” is if no other mode could occur, "
        "and “if fixed” is the whole without this mode."
    )
    if frame[_TO_COME].notna().any():
        fleet = fleet_words(analysis)
        caption += f" The share to come is of the failures among {fleet}, in {horizon_words(analysis)}."
    return Table("Each mode", frame, formats | {_TO_COME: partial(percent, digits=2)}, caption, more=bounds)


def _rare_table(analysis: Analysis) -> Iterator[Table]:
    members, failures = listed_modes(analysis).get(OTHER, ()), failures_by_mode(analysis.shown)
    if len(members) > 1:
        ordered = sorted(members, key=lambda mode: -failures[mode])
        frame = pd.DataFrame({"Mode": ordered, "Failures": [failures[mode] for mode in ordered]})
        caption = "Names that mean the same can be merged, in the sidebar of the Failure modes page."
        yield Table(f"The modes in “{OTHER}”", frame, caption=caption, folded=True)
