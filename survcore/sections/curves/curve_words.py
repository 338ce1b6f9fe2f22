"""Phrases that the sections on curves share."""

import math
from collections.abc import Callable, Mapping
from functools import partial

from survcore.analysis import Analysis
from survcore.basics.estimate import Estimate
from survcore.basics.wording import listed, number, percent, with_unit
from survcore.cautions import Caution
from survcore.life_data import LifeData
from survcore.nonparametric.estimator_table import ESTIMATORS
from survcore.nonparametric.estimators import VARIANCES
from survcore.nonparametric.intervals import INTERVAL_METHODS
from survcore.results.curve_bounds import BoundedCurve
from survcore.results.curves import Curves, curve_cautions, estimator_name, group_curves
from survcore.sections.phrases import BETA_PRODUCT, at_age, bounds, by_name, refusal_cautions


def curves_with_cautions(
    analysis: Analysis, groups: Mapping[str, LifeData] | None = None
) -> tuple[Curves, list[Caution]]:
    """Each group's curve, and the cautions and refusals with the names of their groups."""
    curves, refusals = group_curves(analysis, groups)
    among, doubts = len(groups or analysis.groups), {name: curve_cautions(bounded) for name, bounded in curves.items()}
    return curves, [*refusal_cautions(analysis, refusals, among=among), *by_name(analysis, doubts, among=among)]


def observed_life_words(bounded: BoundedCurve, age: float, unit: str = "") -> str:
    """A life, or the range of ages where the curve falls somewhere within an interval: "186 to 606 days"."""
    earliest = bounded.earliest(age)
    return f"{number(earliest)} to {with_unit(age, unit)}" if earliest < age else with_unit(age, unit)


def life_bounds(bounded: BoundedCurve, life: Estimate[float]) -> str:
    if not math.isfinite(life.lower):
        return f"beyond the oldest unit, at {number(bounded.curve.last_age)}"
    if life.lower == 0 and not math.isfinite(life.upper):
        return "too few units to bound it"
    return bounds(bounded.level, life.lower, life.upper, sides=bounded.sides)


def reliability_bounds(bounded: BoundedCurve, reliability: Estimate[float]) -> str:
    if math.isnan(reliability.value):
        return f"the oldest unit reached only {number(bounded.curve.last_age)}"
    text = partial(percent, digits=digits_apart(reliability.lower, reliability.upper, percent, 3))
    return bounds(bounded.level, reliability.lower, reliability.upper, text, bounded.sides)


def digits_apart(lower: float, upper: float, text: Callable[[float, int], str], least: int) -> int:
    """The fewest digits that tell two bounds apart: among billions of units, more than usual."""
    return next((digits for digits in range(least, 9) if text(lower, digits) != text(upper, digits)), least)


def percentage_points(gap: float) -> str:
    """A difference between two percentages."""
    return f"{number(100 * gap, 2)} percentage point{'' if number(100 * gap, 2) == '1' else 's'}"


def condition_words(analysis: Analysis) -> str:
    """The words that open a headline if the curves are conditional on survival to an age."""
    given = analysis.settings.curves.given
    return f"Counting only units that reached {at_age(given, analysis.unit)}: " if given else ""


def method_line(analysis: Analysis, curves: Curves) -> str:
    name = estimator_name(analysis)
    estimator = f"{ESTIMATORS[name].label} estimate"
    if name == "nelson-aalen":
        estimator += f" with {VARIANCES[analysis.settings.curves.variance].label}'s variance"
    late = ", allowing for late entry" if analysis.shown.has_late_entry else ""
    methods = listed(dict.fromkeys(_method_text(bounded) for bounded in curves.values()))
    sides = "one-sided" if all(bounded.sides == "lower" for bounded in curves.values()) else "two-sided"
    gloss = f" {BETA_PRODUCT}" if any(bounded.method == "beta-product" for bounded in curves.values()) else ""
    return (
        f"{estimator}{late}. Bounds: {methods}; {percent(analysis.level, 4)} {sides}, at each age taken alone.{gloss}"
    )


def _method_text(bounded: BoundedCurve) -> str:
    bootstrap = bounded.curve.steps.bootstrap
    if bounded.method == "bootstrap" and bootstrap:
        return f"bootstrap ({bootstrap.resamples} seeded resamples)"
    return INTERVAL_METHODS[bounded.method].label
