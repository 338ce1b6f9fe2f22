"""Life against each stress, with the acceleration factors and the parameters."""

import math
from functools import partial

import numpy as np
import pandas as pd

from survcore.analysis import Analysis
from survcore.basics.arrays import Floats
from survcore.basics.wording import b_life, number, percent
from survcore.charts.axes import age_title
from survcore.charts.stress import LifeStressChart, StressScale, life_against_stress
from survcore.errors import DataError, NotEstimable
from survcore.parametric.models.stress import LAWS
from survcore.reading.vocabulary.stress_headers import MECHANICAL
from survcore.results.stress import StressModel, stress_model
from survcore.results.stress.model import (
    acceleration_factor,
    life_at_use,
    slope_estimates,
    takes_long,
    without_shown_effect,
)
from survcore.results.stress.plot_data import life_against, step_down
from survcore.results.stress.stresses import Stress
from survcore.sections.fit.fit_words import bound_text, precise
from survcore.sections.section import Chart, Section, Table
from survcore.sections.stress import stress_words

TITLE = "Life against stress"

_MAX_UNFOLDED = 12  # conditions


def life_stress_section(analysis: Analysis) -> Section | None:
    """Nothing where there is no model: the opening section gives the reason."""
    try:
        model = stress_model(analysis)
    except (NotEstimable, DataError):
        return None
    return Section(
        TITLE,
        _sentence(model, analysis),
        charts=[_chart(model, stress, analysis) for stress in model.numeric_stresses],
        tables=[*_conditions_table(model, analysis), _parameters_table(model, analysis)],
    )


def life_stress_preview(analysis: Analysis) -> Section | None:
    """The charts without bounds, where those take long."""
    model = stress_model(analysis)
    if not takes_long(model, analysis):
        return None
    charts = [_chart(model, stress, analysis, with_bounds=False) for stress in model.numeric_stresses]
    return Section("A first look", "Working out the bounds.", charts=charts)


def _sentence(model: StressModel, analysis: Analysis) -> str:
    effects, unshown = [], without_shown_effect(model, analysis)
    for stress in sorted(model.numeric_stresses, key=lambda stress: stress in unshown):
        if stress in unshown:
            effects.append(f"No effect of {stress.header.noun} on life was shown.")
            continue
        step = step_down(model, stress)
        change = f"{stress.header.noun} from {number(step.start, 5)} to {stress_words.amount_words(stress, step.end)}"
        effects.append(f"Lowering the {change} multiplies life by {number(step.life_ratio, 3)}.")
    return " ".join(effects[:2]) or "Each category has a life of its own."


def _position(stress: Stress, values: Floats) -> Floats:
    """The law's x, turned so as to rise with the stress."""
    x = LAWS[stress.law].x
    return x(stress.for_law(values)) * np.sign(np.diff(x(np.array([1.0, 2.0])))[0])


def _is_fatigue(stress: Stress, analysis: Analysis) -> bool:
    return stress.header.kind == MECHANICAL and analysis.unit in ("cycles", "reversals")


def _chart(model: StressModel, stress: Stress, analysis: Analysis, *, with_bounds: bool = True) -> Chart:
    fraction, is_fatigue = analysis.settings.b_life, _is_fatigue(stress, analysis)
    lines = life_against(model, stress, tuple(dict.fromkeys([fraction, 0.1, 0.5, 0.9])))
    in_use = None
    if stress.use == model.reference[stress.name]:
        in_use = stress.use, life_at_use(model, analysis) if model.has_use and with_bounds else None
    levels = sorted({each.values[stress.name] for each in (*model.conditions, *model.left_out)})
    chart = LifeStressChart(
        StressScale(
            stress_words.stress_title(stress), partial(_position, stress), partial(stress_words.amount_words, stress)
        ),
        lines.levels,
        {b_life(each): lives for each, lives in lines.lives.items()},
        lines.failed_within,
        np.array(([stress.use] if in_use else []) + (levels if len(levels) <= 8 else [])),
        lines.fitted,
        lines.left_out,
        in_use,
    )
    caption = (
        f"On the axis of the law ({stress_words.law_words(stress)}). Dashed: beyond the levels at which units failed."
    )
    if is_fatigue:
        caption = f"The S-N curve, with run-outs as rings. {caption}"
    if in_use and in_use[1]:
        caption += f" Bar: {percent(analysis.level, 4)} bounds on {b_life(fraction)} in use."
    if others := [each for each in model.stresses if each is not stress]:
        caption += f" Every age is carried to {stress_words.condition_words(others, model.reference)}."
    title = "S-N curve" if is_fatigue else f"Life against {stress.header.noun}"
    return Chart(title, life_against_stress(chart, analysis.unit, as_sn_curve=is_fatigue), caption)


def _conditions_table(model: StressModel, analysis: Analysis) -> list[Table]:
    conditions, life = model.conditions, age_title(analysis.unit, b_life(analysis.settings.b_life))
    if not conditions:
        return []
    rows = [
        {
            "Condition": stress_words.condition_name(model.stresses, each.values),
            "Units": each.data.units,
            "Failed": each.data.failed,
            life: model.life(each.values, analysis.settings.b_life),
        }
        for each in conditions
    ]
    caption = f"{b_life(analysis.settings.b_life)} is by the model."
    if model.has_use:
        for row, each in zip(rows, conditions, strict=True):
            factor = acceleration_factor(model, each.values, analysis)
            row |= {"Acceleration factor": factor.value, "Lower": factor.lower, "Upper": factor.upper}
        caption += f" The factor is life in use over life at the condition, with {percent(analysis.level, 4)} bounds."
    formats = {column: bound_text(number) for column in (life, "Acceleration factor", "Lower", "Upper")}
    title = "Acceleration factors" if model.has_use else "The conditions tested"
    return [Table(title, pd.DataFrame(rows), formats, caption, folded=len(rows) > _MAX_UNFOLDED)]


def _parameters_table(model: StressModel, analysis: Analysis) -> Table:
    labels = {}
    for stress in model.numeric_stresses:
        labels[stress.name] = age_title(
            stress_words.slope_unit(stress), stress_words.slope_label(stress, model.stresses)
        )
    rows = [
        (labels.get(name, f"Effect of {name}"), slope.value, slope.lower, slope.upper)
        for name, slope in slope_estimates(model, analysis).items()
    ]
    rows += [("Intercept", model.fit.intercept, math.nan, math.nan), ("Scale σ", model.fit.sigma, math.nan, math.nan)]
    rows.append(("Log-likelihood", model.fit.log_likelihood, math.nan, math.nan))
    frame = pd.DataFrame(rows, columns=["Parameter", "Estimate", "Lower", "Upper"])
    caption = (
        f"μ, the location of ln life, is the intercept plus each slope times its law's x. Temperatures are in kelvin. "
        f"{percent(analysis.level, 4)} bounds."
    )
    formats = {"Estimate": precise, "Lower": bound_text(precise), "Upper": bound_text(precise)}
    return Table("Parameters of the model", frame, formats, caption, folded=True)
