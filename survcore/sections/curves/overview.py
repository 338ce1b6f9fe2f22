"""The curves themselves: the section on which the page opens."""

import math
from functools import partial

import numpy as np

from survcore.analysis import Analysis
from survcore.basics.wording import b_life, number, percent, with_unit
from survcore.nonparametric.curve import steps_of
from survcore.sections.crowd import featured
from survcore.sections.curves.drawing import curves_chart
from survcore.sections.curves.estimates import Estimate, Estimates, estimates, mean_age, reading_age
from survcore.sections.curves.tables import curve_table, lives_table
from survcore.sections.curves.verdict import crossing_cautions, uneven_start, verdict
from survcore.sections.curves.wording import (
    condition,
    digits_apart,
    life_bounds,
    life_text,
    method_line,
    reliability_bounds,
)
from survcore.sections.phrases import BETA_PRODUCT, TOO_FEW, at_age, bounds, by_name, group_words
from survcore.sections.section import Figure, Section, part

_TITLE = "Survival curves"


@part("survival-curves", _TITLE, usual=True)
def survival_curves(analysis: Analysis) -> Section:
    found, cautions = estimates(analysis)
    chart, band_cautions = curves_chart(analysis, found)
    tables = [curve_table(analysis, found)]
    if len(found) > 1:
        sentence, figures = verdict(analysis), _group_figures(analysis, found)
        tables.insert(0, lives_table(analysis, found))
        cautions = [*(uneven_start(analysis, found) or crossing_cautions(analysis, found)), *cautions]
    else:
        (estimate,) = found.values()
        sentence, figures = _sentence(analysis, estimate, reading_age(analysis, found)), _figures(analysis, found)
    cautions += [*band_cautions, *_early_life_cautions(analysis, found)]
    return Section(_TITLE, condition(analysis) + sentence, figures, [chart], tables, cautions, _method(analysis, found))


@part("curves-preview", _TITLE)
def _without_bounds(analysis: Analysis) -> Section | None:
    found, _ = estimates(analysis)
    if not any(estimate.pending for estimate in found.values()):
        return None
    chart, _ = curves_chart(analysis, found, bounded=False)
    return Section("Curves without bounds", "The units are being resampled to find the bounds.", charts=[chart])


def preview(analysis: Analysis) -> Section | None:
    """The curves alone, to look at while their bounds are resampled. None once those are at hand."""
    section = _without_bounds(analysis)
    if section is None or section.tone == "refused":
        return None
    return section if any(estimate.pending for estimate in estimates(analysis)[0].values()) else None


def _sentence(analysis: Analysis, estimate: Estimate, age: float) -> str:
    unit, fraction, curve = analysis.unit, analysis.settings.b_life, estimate.curve
    if not curve.ages.size:
        age = min(age, curve.last_age)
        return (
            f"No unit failed. With {percent(analysis.level, 4)} confidence, reliability at {at_age(age, unit)} is at "
            f"least {percent(estimate.reliability(age)[1])}."
        )
    life = estimate.life(fraction)
    if math.isnan(life[0]):
        value, lower, upper = estimate.reliability(curve.last_age)
        return (
            f"{percent(1 - value)} fail by {at_age(curve.last_age, unit)}, the age of the oldest unit "
            f"({bounds(analysis.level, 1 - upper, 1 - lower, percent)}). "
            f"Too few have failed to read {b_life(fraction)} without a distribution."
        )
    half = curve.quantile(0.5)
    rest = f"Half fail {_when(estimate, half, unit)}." if math.isfinite(half) else "More than half outlast the data."
    first = f"{percent(fraction, 6)} fail {_when(estimate, life[0], unit)} ({life_bounds(estimate, life)})."
    return first if fraction == 0.5 else f"{first} {rest}"


def _when(estimate: Estimate, age: float, unit: str) -> str:
    earliest = estimate.earliest(age)
    if 0 < earliest < age:
        return f"by some age between {number(earliest)} and {with_unit(age, unit)}"
    return f"by {at_age(age, unit)}{' or sooner' if earliest < age else ''}"


def _figures(analysis: Analysis, found: Estimates) -> list[Figure]:
    (estimate,) = found.values()
    unit, age, horizon = analysis.unit, reading_age(analysis, found), mean_age(analysis, found)
    figures = [_reliability(f"Reliability at {at_age(age, unit)}", estimate, age)]
    if not estimate.curve.ages.size:
        return [*figures, _life(b_life(analysis.settings.b_life), estimate, analysis.settings.b_life, unit)]
    lives = {analysis.settings.b_life: b_life(analysis.settings.b_life), 0.5: "Median"}
    figures += [_life(label, estimate, fraction, unit) for fraction, label in lives.items()]
    mean, lower, upper = estimate.mean(horizon)
    known = math.isfinite(mean)
    digits = digits_apart(lower, upper, number, 4)
    value = (
        f"{'at most ' if steps_of(estimate.curve).has_boxes else ''}{number(mean, digits)} {unit}"
        if known
        else "unknown"
    )
    detail = (
        bounds(analysis.level, lower, upper, partial(number, digits=digits))
        if known
        else reliability_bounds(estimate, (mean, lower, upper))
    )
    return [*figures, Figure(f"Mean life up to {at_age(horizon, unit)}", value.strip(), detail)]


def _life(label: str, estimate: Estimate, fraction: float, unit: str) -> Figure:
    life = estimate.life(fraction)
    return Figure(
        label, life_text(estimate, life[0], unit) if math.isfinite(life[0]) else TOO_FEW, life_bounds(estimate, life)
    )


def _reliability(label: str, estimate: Estimate, age: float) -> Figure:
    """Inside a box, it is known only as a range."""
    reliability, steps = estimate.reliability(age), steps_of(estimate.curve)
    value, lowest = reliability[0], steps.survival[steps.begun(np.array([age]))[0]]
    exact = percent(value, digits_apart(*reliability[1:], percent, 3), missing="unknown")
    text = f"{percent(lowest)} to {percent(value)}" if lowest < value else exact
    return Figure(label, text, reliability_bounds(estimate, reliability))


def _group_figures(analysis: Analysis, found: Estimates) -> list[Figure]:
    age = analysis.settings.curves.age
    if age is None:
        return []
    return [
        _reliability(f"{group_words(analysis, name)} at {at_age(age, analysis.unit)}", found[name], age)
        for name in featured({name: estimate.curve.survival(age) for name, estimate in found.items()})
    ]


def _early_life_cautions(analysis: Analysis, found: Estimates) -> list[str]:
    fraction = analysis.settings.b_life
    text = (
        f"The lower bound on {b_life(fraction)} is merely the first failure, and with so few units the true life may "
        "well be shorter. Set the bounds to Automatic, which allows for that."
    )
    doubted = [name for name, one in found.items() if not one.guarded and one.safer_bound(fraction) is not None]
    return by_name(analysis, {name: [text] for name in doubted}, among=len(found))


def _method(analysis: Analysis, found: Estimates) -> str:
    lives = (analysis.settings.b_life, 0.5)
    guarded = any(one.guarded and one.safer_bound(life) is not None for one in found.values() for life in lives)
    guard = " A lower bound on a life that would be merely the first failure is the beta-product one."
    line = method_line(analysis, found)
    advised = any("beta-product" in text.lower() for one in found.values() for text in one.curve.cautions)
    return line + guard * guarded + f" {BETA_PRODUCT}" * ((guarded or advised) and BETA_PRODUCT not in line)
