"""The answer at the use conditions, over the probability plot of every condition."""

from dataclasses import replace
from functools import partial

import numpy as np

from survcore.analysis import MAX_GROUPS, Analysis
from survcore.analysis.settings.stress import IGNORED, SCALES
from survcore.basics.wording import b_life, listed, number, percent, with_unit
from survcore.cautions import Caution
from survcore.charts.marks import Target
from survcore.charts.paper import Series, paper_plot
from survcore.decisions.extrapolation import extrapolation
from survcore.errors import DataError, NotEstimable
from survcore.parametric import DISTRIBUTIONS, Fit
from survcore.results.answers.group_fits import requirement_of
from survcore.results.fit_bounds import BoundedFit
from survcore.results.plot_points import MAX_POINTS, suspension_ages
from survcore.results.stress import StressModel, stress_model
from survcore.results.stress.checks import life_over_longest_run
from survcore.results.stress.model import (
    NO_SCALE,
    Condition,
    acceleration_factor,
    conditions_of,
    life_at_use,
    slope_estimates,
    stress_bounds,
    takes_long,
    without_shown_effect,
)
from survcore.results.stress.plot_data import fit_of_condition
from survcore.results.stress.stresses import stresses_of
from survcore.sections.extrapolation import extrapolation_words
from survcore.sections.fit.fit_words import bounds_words
from survcore.sections.fit.paper_chart import point_series
from survcore.sections.phrases import bounds
from survcore.sections.section import Action, Chart, Figure, Section
from survcore.sections.stress import stress_words
from survcore.sections.stress.doubts import doubts_of

TITLE = "Life at the use conditions"

_BAND_NODES = (0.1, 0.5)  # fractions failed, at which a calibrated band is exact
_MANY_FAILURES = 2000  # from here every kind of bounds draws the same band, and Fisher's costs nothing


def life_at_use_section(analysis: Analysis) -> Section:
    try:
        model = stress_model(analysis)
    except (NotEstimable, DataError) as refusal:
        return _refusal(analysis, refusal)
    doubts = list(doubts_of(model, analysis))
    actions = [doubt.action for doubt in doubts if doubt.action and doubt.is_decisive]
    return Section(
        TITLE,
        _answer(model, analysis) if model.has_use else _invitation(model, analysis),
        figures=_figures(model, analysis),
        charts=[_paper(model, analysis, stress_bounds(model, analysis))],
        cautions=[*(doubt.caution for doubt in doubts), *_age_cautions(model, analysis)],
        actions=[*actions, *_put_back(analysis)],
        method=_method(model, analysis),
        tone="plain" if model.has_use else "open",
    )


def life_at_use_preview(analysis: Analysis) -> Section | None:
    """The estimate and the chart without bounds, where the bounds or the checks take long enough to be noticed."""
    model = stress_model(analysis)
    if not takes_long(model, analysis):
        return None
    sentence = "Working out the bounds, and checking the model."
    if model.has_use:
        fraction, where = analysis.settings.b_life, stress_words.condition_words(model.stresses, model.use)
        sentence = (
            f"At {where}, {b_life(fraction)} is {with_unit(model.life(model.use, fraction), analysis.unit)}. {sentence}"
        )
    return Section("A first look", sentence, charts=[_paper(model, analysis, "")])


def _refusal(analysis: Analysis, refusal: NotEstimable | DataError) -> Section:
    settings = analysis.settings.stress
    if refusal.code != NO_SCALE:
        categories = [each for each in stresses_of(analysis) if each.is_factor]
        without = [
            Action(
                f"Fit without {each.header.noun}", {"stress.stresses": settings.stresses_with(each.name, law=IGNORED)}
            )
            for each in categories
        ]
        return Section(TITLE, str(refusal), tone="refused", actions=[*without, *_put_back(analysis)])
    stress = next(each for each in stresses_of(analysis) if each.lacks_scale or each.is_below_absolute_zero)
    answers = [
        Action(scale.label, {"stress.stresses": settings.stresses_with(stress.name, scale=name)})
        for name, scale in SCALES.items()
    ]
    return Section(TITLE, str(refusal), tone="open", actions=answers)


def _age_cautions(model: StressModel, analysis: Analysis) -> list[Caution]:
    """The rule for extrapolation in age, applied to the ages carried to the use conditions."""
    if not model.has_use:
        return []
    fit, fraction = model.at(model.use), analysis.settings.b_life
    if not (beyond := extrapolation(fit.data, fit.quantile(fraction), fraction)):
        return []
    text = f"Even with every age carried to the use conditions, {b_life(fraction)} is "
    return [Caution(f"{text}{extrapolation_words(beyond, analysis.unit)}.", "extrapolation")]


def _put_back(analysis: Analysis) -> list[Action]:
    return [Action("Put every level back", {"stress.left_out": []})] if analysis.settings.stress.left_out else []


def _answer(model: StressModel, analysis: Analysis) -> str:
    life, unit = life_at_use(model, analysis), analysis.unit
    limits = bounds(analysis.level, life.lower, life.upper, sides=analysis.settings.fit.sides)
    where = stress_words.condition_words(model.stresses, model.use)
    answer = f"At {where}, {b_life(analysis.settings.b_life)} is {with_unit(life.value, unit)} ({limits})"
    if (times := life_over_longest_run(model, analysis.settings.b_life)) > 1.05:
        answer += f", an extrapolation to {number(float(f'{times:.2g}'))} times the longest run on test"
    answer += "."
    differing = [each for each in model.numeric_stresses if model.harshest[each.name] != model.use[each.name]]
    unshown = [each for each in differing if each in without_shown_effect(model, analysis)]
    if unshown == differing:
        return answer
    doubt = f", though no effect of {listed(each.header.noun for each in unshown)} was shown" if unshown else ""
    factor = acceleration_factor(model, model.harshest, analysis).value
    harshest = stress_words.condition_words(model.numeric_stresses, model.harshest)
    if not unit:
        return f"{answer} That is {number(factor, 3)} times the life at {harshest}{doubt}."
    return f"{answer} {stress_words.one_unit_of_age(unit)} at {harshest} counts for {number(factor, 3)} in use{doubt}."


def _invitation(model: StressModel, analysis: Analysis) -> str:
    if not model.lacking_use:
        return model.fault_of_use
    name, where = b_life(analysis.settings.b_life), stress_words.condition_words(model.stresses, model.harshest)
    life = with_unit(model.at(model.harshest).quantile(analysis.settings.b_life), analysis.unit)
    lacking = listed(stress.header.noun for stress in model.lacking_use)
    return f"Give the {lacking} in use, to get {name} there. The model's shortest on test is {life}, at {where}."


def _figures(model: StressModel, analysis: Analysis) -> list[Figure]:
    level, figures = analysis.level, []
    if model.has_use:
        life, name = life_at_use(model, analysis), b_life(analysis.settings.b_life)
        limits = bounds(level, life.lower, life.upper, sides=analysis.settings.fit.sides)
        figures.append(Figure(f"{name} in use", with_unit(life.value, analysis.unit), limits))
    if model.has_use and model.harshest != model.use:
        factor = acceleration_factor(model, model.harshest, analysis)
        label = f"Acceleration at {stress_words.condition_name(model.numeric_stresses, model.harshest)}"
        figures.append(Figure(label, number(factor.value, 3), bounds(level, factor.lower, factor.upper)))
    for stress in model.numeric_stresses:
        slope = slope_estimates(model, analysis)[stress.name]
        detail = "fixed" if stress.slope is not None else bounds(level, slope.lower, slope.upper)
        if stress in without_shown_effect(model, analysis):
            detail += "; no effect shown"
        value = f"{number(slope.value, 3)} {stress_words.slope_unit(stress)}".strip()
        figures.append(Figure(stress_words.slope_label(stress, model.stresses), value, detail))
    if DISTRIBUTIONS[model.fit.distribution].has_shape:
        fit = model.at(model.harshest)
        name = "shape" if "shape" in fit.params else "sigma"
        shape = BoundedFit(fit, stress_bounds(model, analysis), level).parameter(name)
        figures.append(
            Figure(fit.parameter_labels[name], number(shape.value, 3), bounds(level, shape.lower, shape.upper))
        )
    return figures


def _paper(model: StressModel, analysis: Analysis, method: str) -> Chart:
    """Each condition beside the line in use, or where there are too many to tell apart, all carried to one."""
    reference, fraction = model.use if model.has_use else model.harshest, analysis.settings.b_life
    fit, where = model.at(reference), stress_words.condition_words(model.stresses, reference)
    tested = conditions_of(model.tested, tuple(stress.name for stress in model.stresses))
    names = [
        stress_words.condition_name(model.stresses, each.values) + (" (left out)" if each in model.left_out else "")
        for each in tested
    ]
    if model.is_measured or not 0 < len(tested) <= MAX_GROUPS:
        series, names = [replace(point_series(where, fit, analysis), model=fit.model)], [where]
        caption = f"Each failure's age is carried to {where} by the fitted law, so all should follow one line."
        in_use = 0
    else:
        series = [_condition_series(model, each, analysis) for each in model.conditions]
        caption = "The lines are those of one model, so they are parallel. Each level's points should follow its own."
        in_use = next((place for place, each in enumerate(model.conditions) if each.values == reference), len(series))
        if model.has_use and in_use == len(series):
            series.append(Series("", model=fit.model))
            caption += f" Grey: in use, at {where}."
    target, out_to = None, []
    if model.has_use:
        series[in_use] = _with_bounds(series[in_use], fit, analysis, method)
        caption += f" The diamond marks {b_life(fraction)} in use."
        caption += f" Shaded: {percent(analysis.level, 4)} bounds on life in use." if method else ""
        out_to = [fit.quantile(fraction) / 1.5, 1.2 * fit.quantile(max(0.5, (1 + fraction) / 2))]
        if requirement := requirement_of(analysis):
            target = Target(requirement.age, requirement.fraction, "Requirement")
    spec = paper_plot(fit.paper, series, analysis.unit, fraction, names=names, target=target, out_to=out_to)
    return Chart(f"{DISTRIBUTIONS[model.fit.distribution].label} probability plot by stress", spec, caption)


def _with_bounds(series: Series, fit: Fit, analysis: Analysis, method: str) -> Series:
    """The series as the line in use: drawn in full, with its B-life marked, and shaded if there is a `method`."""
    fraction, sides = analysis.settings.b_life, analysis.settings.fit.sides
    series = replace(series, style="solid", marked=with_unit(fit.quantile(fraction), analysis.unit))
    if not method:
        return series
    bounded = BoundedFit(fit, "fisher" if fit.data.failed > _MANY_FAILURES else method, analysis.level, sides)
    return replace(series, limits=partial(bounded.life_band, exact_at=np.unique([fraction, *_BAND_NODES])), sides=sides)


def _condition_series(model: StressModel, condition: Condition, analysis: Analysis) -> Series:
    name, fit = stress_words.condition_name(model.stresses, condition.values), fit_of_condition(model, condition)
    points = point_series(name, fit, analysis, most=MAX_POINTS // len(model.conditions))
    return replace(points, model=fit.model, style="thin", suspended=suspension_ages(condition.data))


def _method(model: StressModel, analysis: Analysis) -> str:
    groups = " whichever groups are shown," if len(analysis.groups) < len(analysis.all_groups) else ""
    return (
        f"{stress_words.model_words(model)}, by maximum likelihood on {model.units.units:,} units,{groups} "
        f"with one shape. The {percent(analysis.level, 4)} {bounds_words(stress_bounds(model, analysis))} bounds hold "
        "the uncertainty of every parameter, but not that of the choice of law."
    )
