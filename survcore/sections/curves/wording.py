"""Phrases that the sections on curves share."""

import math
from collections.abc import Callable
from functools import partial

from survcore.analysis import Analysis
from survcore.basics.wording import listed, number, percent, with_unit
from survcore.nonparametric.catalogue import ESTIMATORS
from survcore.nonparametric.curve import steps_of
from survcore.nonparametric.differences import WithBounds
from survcore.nonparametric.estimators import VARIANCES
from survcore.nonparametric.intervals import INTERVAL_METHODS
from survcore.sections.curves.estimates import Estimate, Estimates, estimator_name
from survcore.sections.phrases import BETA_PRODUCT, at_age, bounds


def life_text(estimate: Estimate, age: float, unit: str = "") -> str:
    """A life within a box is known only as a range: "186 to 606 days"."""
    earliest = estimate.earliest(age)
    return f"{number(earliest)} to {with_unit(age, unit)}" if earliest < age else with_unit(age, unit)


def life_bounds(estimate: Estimate, life: WithBounds) -> str:
    if not math.isfinite(life[1]):
        return f"beyond the oldest unit, at {number(estimate.curve.last_age)}"
    if life[1] == 0 and not math.isfinite(life[2]):
        return "too few units to bound it"
    return bounds(estimate.level, *life[1:], sides=estimate.sides)


def reliability_bounds(estimate: Estimate, reliability: WithBounds) -> str:
    if math.isnan(reliability[0]):
        return f"the oldest unit reached only {number(estimate.curve.last_age)}"
    text = partial(percent, digits=digits_apart(*reliability[1:], percent, 3))
    return bounds(estimate.level, *reliability[1:], text, estimate.sides)


def digits_apart(lower: float, upper: float, text: Callable[[float, int], str], least: int) -> int:
    """The fewest digits that tell two bounds apart: among billions of units, more than usual."""
    return next((digits for digits in range(least, 9) if text(lower, digits) != text(upper, digits)), least)


def points(gap: float) -> str:
    """A difference between two percentages."""
    return f"{number(100 * gap, 2)} percentage point{'' if number(100 * gap, 2) == '1' else 's'}"


def condition(analysis: Analysis) -> str:
    """The sentence that must come first if the curves are conditional."""
    given = analysis.settings.curves.given
    return f"Counting only units that reached {at_age(given, analysis.unit)}. " if given else ""


def method_line(analysis: Analysis, found: Estimates) -> str:
    name = estimator_name(analysis)
    estimator = f"{ESTIMATORS[name].label} estimate"
    if name == "nelson-aalen":
        estimator += f" with {VARIANCES[analysis.settings.curves.variance].label}'s variance"
    late = ", allowing for late entry" if analysis.shown.has_late_entry else ""
    methods = listed(dict.fromkeys(_method_text(estimate) for estimate in found.values()))
    sides = "one-sided" if all(estimate.sides == "lower" for estimate in found.values()) else "two-sided"
    gloss = f" {BETA_PRODUCT}" * any(estimate.method == "beta-product" for estimate in found.values())
    return (
        f"{estimator}{late}. Bounds: {methods}; {percent(analysis.level, 4)} {sides}, at each age taken alone.{gloss}"
    )


def _method_text(estimate: Estimate) -> str:
    bootstrap = steps_of(estimate.curve).bootstrap
    if estimate.method == "bootstrap" and bootstrap:
        return f"bootstrap ({bootstrap.resamples} seeded resamples)"
    return INTERVAL_METHODS[estimate.method].label
