"""The curves themselves: the section on which the page opens."""

import math
from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np

from survcore.analysis import Analysis
from survcore.basics.wording import b_life, number, percent, with_unit
from survcore.cautions import Caution, with_codes
from survcore.errors import NotEstimable
from survcore.results.curve_bounds import BoundedCurve
from survcore.results.curve_comparison import group_test, worst_group
from survcore.results.curves import Curves, awaits_resampling, group_curves, reading_age, restricted_mean_age
from survcore.sections.curves.curve_chart import curves_chart
from survcore.sections.curves.curve_tables import curve_table, lives_table
from survcore.sections.curves.curve_words import (
    condition_words,
    curves_with_cautions,
    digits_apart,
    life_bounds,
    method_line,
    observed_life_words,
    reliability_bounds,
)
from survcore.sections.curves.group_comparison import comparison_cautions, comparison_sentence
from survcore.sections.many_groups import groups_to_highlight
from survcore.sections.phrases import BETA_PRODUCT, TOO_FEW, at_age, bounds, by_name, group_words
from survcore.sections.pooled_stresses import without_pooled_figures
from survcore.sections.section import Figure, Section, part

_TITLE = "Survival curves"


def _preview(analysis: Analysis) -> Section | None:
    """The curves alone, to look at while their bounds are resampled."""
    curves, _ = group_curves(analysis)
    if not any(map(awaits_resampling, curves.values())):
        return None
    chart, _ = curves_chart(analysis, curves, with_bounds=False)
    return Section("Curves without bounds", "The units are being resampled to find the bounds.", charts=[chart])


@part("survival-curves", _TITLE, usual=True, preview=_preview)
def survival_curves(analysis: Analysis) -> Section:
    curves, cautions = curves_with_cautions(analysis)
    chart, band_cautions = curves_chart(analysis, curves)
    tables = [curve_table(analysis, curves)]
    if len(curves) > 1:
        sentence, figures = comparison_sentence(analysis, curves), _group_figures(analysis, curves)
        tables.insert(0, lives_table(analysis, curves))
        cautions = [*comparison_cautions(analysis, curves), *cautions]
        with suppress(NotEstimable):
            if worst := worst_group(group_test(analysis)):
                chart = replace(chart, focus=str(worst.name))
    else:
        (bounded,) = curves.values()
        sentence, figures = _sentence(analysis, bounded, reading_age(analysis, curves)), _figures(analysis, curves)
    cautions += [*band_cautions, *_early_life_cautions(analysis, curves)]
    section = Section(
        _TITLE, condition_words(analysis) + sentence, figures, [chart], tables, cautions, _method(analysis, curves)
    )
    return without_pooled_figures(section, analysis)


def _sentence(analysis: Analysis, bounded: BoundedCurve, age: float) -> str:
    unit, fraction, curve = analysis.unit, analysis.settings.b_life, bounded.curve
    if not curve.ages.size:
        age = min(age, curve.last_age)
        return (
            f"No unit failed. With {percent(analysis.level, 4)} confidence, reliability at {at_age(age, unit)} is at "
            f"least {percent(bounded.reliability(age).lower)}."
        )
    life = bounded.life(fraction)
    if math.isnan(life.value):
        last = bounded.reliability(curve.last_age)
        return (
            f"{percent(1 - last.value)} fail by {at_age(curve.last_age, unit)}, the age of the oldest unit "
            f"({bounds(analysis.level, 1 - last.upper, 1 - last.lower, percent)}). "
            f"Too few have failed to read {b_life(fraction)} without a distribution."
        )
    half = curve.quantile(0.5)
    rest = f"Half fail {_when(bounded, half, unit)}." if math.isfinite(half) else "More than half outlast the data."
    first = f"{percent(fraction, 6)} fail {_when(bounded, life.value, unit)} ({life_bounds(bounded, life)})."
    if not analysis.settings.curves.given:
        first = f"As observed, {first}"  # the fit gives another figure for the same B-life
    return first if fraction == 0.5 else f"{first} {rest}"


def _when(bounded: BoundedCurve, age: float, unit: str) -> str:
    earliest = bounded.earliest(age)
    if 0 < earliest < age:
        return f"by some age between {number(earliest)} and {with_unit(age, unit)}"
    return f"by {at_age(age, unit)}{' or sooner' if earliest < age else ''}"


def _figures(analysis: Analysis, curves: Curves) -> list[Figure]:
    (bounded,) = curves.values()
    unit, age, horizon = analysis.unit, reading_age(analysis, curves), restricted_mean_age(analysis, curves)
    figures = [_reliability(f"Reliability at {at_age(age, unit)}", bounded, age)]
    if not bounded.curve.ages.size:
        return [*figures, _life(b_life(analysis.settings.b_life), bounded, analysis.settings.b_life, unit)]
    lives = {analysis.settings.b_life: b_life(analysis.settings.b_life), 0.5: "Median"}
    figures += [_life(label, bounded, fraction, unit) for fraction, label in lives.items()]
    return [*figures, _mean(f"Mean life up to {at_age(horizon, unit)}", bounded, horizon, unit)]


def _mean(label: str, bounded: BoundedCurve, age: float, unit: str) -> Figure:
    mean = bounded.mean(age)
    if not math.isfinite(mean.value):
        return Figure(label, "unknown", reliability_bounds(bounded, mean))
    text = partial(number, digits=digits_apart(mean.lower, mean.upper, number, 3))
    value = f"{'at most ' if bounded.curve.steps.has_intervals else ''}{text(mean.value)} {unit}"
    return Figure(label, value.strip(), bounds(bounded.level, mean.lower, mean.upper, text))


def _life(label: str, bounded: BoundedCurve, fraction: float, unit: str) -> Figure:
    life = bounded.life(fraction)
    return Figure(
        label,
        observed_life_words(bounded, life.value, unit) if math.isfinite(life.value) else TOO_FEW,
        life_bounds(bounded, life),
    )


def _reliability(label: str, bounded: BoundedCurve, age: float) -> Figure:
    """The reliability at an age, or its range if the curve falls somewhere in an interval around that age."""
    reliability, steps = bounded.reliability(age), bounded.curve.steps
    value, lowest = reliability.value, steps.survival[steps.begun(np.array([age]))[0]]
    exact = percent(value, digits_apart(reliability.lower, reliability.upper, percent, 3), missing="unknown")
    text = f"{percent(lowest)} to {percent(value)}" if lowest < value else exact
    return Figure(label, text, reliability_bounds(bounded, reliability))


def _group_figures(analysis: Analysis, curves: Curves) -> list[Figure]:
    age = analysis.settings.curves.age
    if age is None:
        return []
    return [
        _reliability(f"{group_words(analysis, name)} at {at_age(age, analysis.unit)}", curves[name], age)
        for name in groups_to_highlight({name: bounded.curve.survival(age) for name, bounded in curves.items()})
    ]


def _early_life_cautions(analysis: Analysis, curves: Curves) -> list[Caution]:
    fraction = analysis.settings.b_life
    text = Caution(
        f"The lower bound on {b_life(fraction)} is merely the first failure, and with so few units the true life may "
        "well be shorter. Set the bounds to Automatic, which allows for that.",
        "bound-at-first-failure",
    )
    doubted = [name for name, one in curves.items() if not one.guarded and one.safer_bound(fraction) is not None]
    return by_name(analysis, {name: [text] for name in doubted}, among=len(curves))


def _method(analysis: Analysis, curves: Curves) -> str:
    lives = (analysis.settings.b_life, 0.5)
    guarded = any(one.guarded and one.safer_bound(life) is not None for one in curves.values() for life in lives)
    advised = any(
        one.curve.steps.counted and with_codes(one.curve.cautions, "no-failures", "few-failures-for-curve")
        for one in curves.values()
    )
    sentences = [method_line(analysis, curves)]
    if len(curves) > 1:
        horizon = with_unit(restricted_mean_age(analysis, curves), analysis.unit)
        sentences.append(f"Mean life is counted up to {horizon} (the restricted mean).")
    if guarded:
        sentences.append("A lower bound on a life that would be merely the first failure is the beta-product one.")
    if (guarded or advised) and not any(one.method == "beta-product" for one in curves.values()):
        sentences.append(BETA_PRODUCT)
    return " ".join(sentences)
