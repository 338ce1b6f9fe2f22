"""The fits drawn on probability paper."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from survcore.analysis import Analysis
from survcore.analysis.analysis import MAX_GROUPS
from survcore.basics.arrays import Floats
from survcore.basics.estimate import Estimate, without_bounds
from survcore.basics.wording import b_life, listed, number, percent, with_unit
from survcore.charts.marks import Target, Tips
from survcore.charts.paper import Curve, Series, paper_plot
from survcore.decisions import Requirement
from survcore.life_data import LifeData
from survcore.parametric import HEURISTICS, Fit, LifeModel, LocationScaleFit
from survcore.results.answers.group_fits import requirement_of
from survcore.results.fit_bounds import BoundedFit
from survcore.results.fit_cautions import model_words
from survcore.results.fit_data import fitted_groups
from survcore.results.fits import fit_settings, heuristic_of
from survcore.results.model_parts import model_parts
from survcore.results.plot_points import (
    MAX_POINTS,
    plot_points,
    suspension_ages,
    tabled_fractions,
    truncated_probability,
)
from survcore.results.stress import is_accelerated
from survcore.sections.fit.fit_words import BoundedFits, bounded_life, bounds_kind, method_words, shortest_lived
from survcore.sections.phrases import at_age, group_words
from survcore.sections.section import Chart, Figure

_SPARSE_POINTS, _SPARSE_TICKS = 150, 12
_PARTS = {
    "by-mode": "Thin lines: each mode alone",
    "competing": "Thin lines: each mode alone",
    "mixture": "Thin lines: the failures from each batch",
    "defective": "Thin line: the share that can fail",
}


def paper_chart(
    fits: BoundedFits, analysis: Analysis, suggested: Mapping[str, Fit] | None = None, *, sparse: bool = False
) -> Chart:
    """Each group's points, fit and bounds, the parts of the one in focus, any `suggested` fits and the requirement.

    A `sparse` chart has fewer points and ticks, so that a browser draws it sooner.
    """
    most = max(_SPARSE_POINTS // len(fits), 30) if sparse else max(MAX_POINTS // len(fits), 150)
    suggested, focus = suggested or {}, analysis.settings.fit.group
    if focus not in fits:
        focus = shortest_lived(fits, analysis)  # the one that the headline names
    series, names = [], list(analysis.groups)
    for name, one in fits.items():
        others = part_curves(one.fit) if name == focus else []
        if len(others) >= MAX_GROUPS or len(analysis.groups) > 1 or len(others) == 1:  # no colours of their own
            others = [replace(curve, name=name, caption=curve.name) for curve in others]
        names += [curve.name for curve in others if curve.name not in names]
        if name in suggested:
            others.append(Curve(name, _failed_by(suggested[name].model), "dashed", model_words(suggested[name])))
        own = _fit_series(name, one, analysis, most)
        if sparse and (ticks := suspension_ages(one.fit.data)).size > _SPARSE_TICKS:
            own = replace(own, suspended=ticks[np.linspace(0, ticks.size - 1, _SPARSE_TICKS).astype(int)])
        series.append(replace(own, curves=[*own.curves, *others]))
    if not any(one.start for one in series):  # a group with no fit has no offset to take from its ages
        unfitted = {name: data for name, data in fitted_groups(analysis).items() if name not in fits}
        series += [
            replace(point_series(name, data, analysis, most=most), suspended=suspension_ages(data))
            for name, data in unfitted.items()
        ]
    paper = max((one.fit for one in fits.values()), key=lambda fit: fit.data.failed).paper
    title = f"{paper.distribution.label} probability plot"
    edit, requirement = analysis.settings.charts.edit_of(title), _requirement_drawn(analysis)
    spec = paper_plot(
        paper,
        series,
        analysis.unit,
        analysis.settings.b_life,
        names=names,
        target=Target(requirement.age, requirement.fraction, "Requirement") if requirement else None,
        reach=[end for end in (edit.y_from, edit.y_to) if end is not None],
    )
    caption = " ".join(_caption(fits, analysis, focus, suggested))
    return Chart(title, spec, caption, facts=_facts(fits, analysis), focus=focus)


def _fit_series(name: str, fitted: BoundedFit, analysis: Analysis, most: int) -> Series:
    series = replace(
        fit_series(name, fitted.fit, analysis, most=most),
        shaded=analysis.settings.fit.shaded is not False,
        sides=fitted.sides,
        suspended=suspension_ages(fitted.fit.data),
        marked=bounded_life(fitted, analysis),
    )
    if not fitted.method:
        return series
    if series.is_line:
        fraction = analysis.settings.b_life  # several groups' B-lives are folded away, so fewer are calibrated
        nodes = tabled_fractions(analysis) if len(analysis.groups) == 1 else np.unique([fraction / 10, fraction, 0.5])
        return replace(series, limits=partial(fitted.life_band, exact_at=nodes))

    def failed(ages: Floats) -> Estimate[Floats]:
        running = fitted.reliability_band(ages, np.union1d(ages[::12], ages[-1:]))
        lower = fitted.fit.model.probability(ages) if fitted.sides == "lower" else 1 - running.upper
        upper = fitted.fit.model.probability(ages) if fitted.sides == "upper" else 1 - running.lower
        return Estimate(fitted.fit.model.probability(ages), lower, upper)

    return replace(series, curves=[Curve(name, failed, shaded=series.shaded)])


def fit_series(name: str, fit: Fit, analysis: Analysis, *, most: int, tips: bool = True) -> Series:
    """The points and the fit, without bounds."""
    series = replace(point_series(name, fit, analysis, most=most, tips=tips), model=fit.model)
    if isinstance(fit, LocationScaleFit):
        return series
    return replace(series, is_line=False, curves=[Curve(name, _failed_by(fit.model))])


def part_curves(fit: Fit) -> list[Curve]:
    """A thin line for each part of the model. A defective share has one part, so its line is the ceiling."""
    parts = model_parts(fit)
    if fit.model_name == "defective":
        ceiling = parts["defective"].share
        return [Curve("All that can fail", lambda ages: without_bounds(np.full(ages.shape, ceiling)), "thin")]
    return [Curve(part_name(fit, name), _failed_by(part.lives, part.share), "thin") for name, part in parts.items()]


def part_name(fit: Fit, name: str) -> str:
    """As in "Batch 1", or the name of a recorded mode."""
    return {"mixture": f"Batch {name}", "competing": f"Mode {name}"}.get(fit.model_name, str(name))


def _failed_by(lives: LifeModel, share: float = 1.0) -> Callable[[Floats], Estimate[Floats]]:
    return lambda ages: without_bounds(share * lives.probability(ages))


def _caption(fits: BoundedFits, analysis: Analysis, focus: str, suggested: Mapping[str, Fit]) -> Iterator[str]:
    """A sentence for each thing drawn."""
    fitted = [one.fit for one in fits.values()]
    kinds = listed(dict.fromkeys(bounds_kind(one) for one in fits.values() if one.method))
    several, fraction = len(fitted) > 1, analysis.settings.b_life
    if kinds and analysis.settings.fit.shaded is not False:
        yield f"Shaded: {kinds}."
    if not fitted[0].has_point_estimate:
        yield f"The line is the {percent(analysis.level, 4)} lower bound on life."
    if fits[focus].fit.components and (parts := _PARTS.get(fits[focus].fit.model_name)):
        yield f"{parts}, for {group_words(analysis, focus)}." if several else f"{parts}."
    if suggested:
        yield f"Dashed: the suggested fit, with {listed(dict.fromkeys(map(model_words, suggested.values())))}."
    if any(0 < abs(fit.quantile(fraction)) < np.inf for fit in fitted):
        yield f"The diamond marks {b_life(fraction)}."
    if required := _requirement_drawn(analysis):
        age = at_age(required.age, analysis.unit)
        yield f"The requirement: at most {percent(required.fraction, 4)} failed by {age}."
    if any(fit.data.suspensions for fit in fitted):
        yield "Ticks along the foot are suspensions."
    if any(max(truncated_probability(fit)) > 1e-4 for fit in fitted):
        yield "The points allow for the share that the fit puts outside the ages watched."
    if several and any(fit.model.start for fit in fitted):
        yield "Each group's ages are less its own offset."
    if several and fitted[0].distribution == "gamma":
        yield "Gamma paper depends on the shape: this is ruled for the group with the most failures."


def _requirement_drawn(analysis: Analysis) -> Requirement | None:
    """The requirement, unless it is for the use conditions of an accelerated test, which no line here is."""
    return None if is_accelerated(analysis) else requirement_of(analysis)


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
