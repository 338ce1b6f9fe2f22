"""The test that shows a requirement: its units and length, their trade, and the chance of passing."""

from dataclasses import replace

import numpy as np
import pandas as pd

from survcore.basics.wording import b_life, counted, number, percent, with_unit
from survcore.cautions import Caution, Weight
from survcore.charts import plans as charts
from survcore.charts.axes import age_title
from survcore.decisions.planning import (
    DemonstrationPlan,
    fraction_passing_with,
    operating_characteristic,
    plan_test,
    true_b_life,
)
from survcore.decisions.requirement import Requirement
from survcore.errors import NotEstimable
from survcore.results.plans import LIKELY, PlanInputs, adverse_shape, demonstration_plan, rounded_up
from survcore.sections.phrases import at_age
from survcore.sections.plan import plan_words
from survcore.sections.section import Chart, Figure, Section, Table

_SHAPES_COMPARED = (1.0, 2.0, 3.0)
_LENGTHS_TABLED = (0.5, 0.75, 1, 1.5, 2, 3)  # of the required age
_METHOD = (
    "The count of failures is binomial. The plan is the smallest that a design which only just meets the requirement "
    "would pass with a chance of at most {risk}. {shape}A new test stands alone, with no credit for earlier data."
)
_BY_SHAPE = "Reliability at another age follows from the Weibull shape: R(t) = R(T)^((t / T)^shape). "


def demonstration_section(inputs: PlanInputs) -> Section:
    plan = demonstration_plan(inputs)
    risk = percent(1 - plan.requirement.confidence, 4)
    return Section(
        plan_words.TITLE,
        _sentence(inputs, plan),
        figures=_figures(inputs, plan),
        charts=[_trade_chart(inputs, plan), _passing_chart(inputs, plan)],
        tables=[_table(inputs, plan)] if plan.shape else [],
        cautions=_cautions(inputs, plan),
        method=_METHOD.format(risk=risk, shape=_BY_SHAPE if plan.shape else ""),
    )


def claim_words(requirement: Requirement, unit: str) -> str:
    """As in "a B10 of at least 8,000 hours"."""
    if requirement.on_life:
        return f"a {b_life(requirement.fraction)} of at least {with_unit(requirement.age, unit)}"
    return f"{percent(requirement.target, 6)} reliability at {at_age(requirement.age, unit)}"


def _length(inputs: PlanInputs, plan: DemonstrationPlan) -> float:
    """The time on test: as typed, or else rounded up."""
    length = plan.age / inputs.acceleration
    typed = plan.shape and inputs.settings.solve_for == "units" and inputs.settings.length
    return length if typed or length == plan.requirement.age else rounded_up(length)


def _sentence(inputs: PlanInputs, plan: DemonstrationPlan) -> str:
    length = plan_words.length_words(_length(inputs, plan), inputs.unit)
    length, where = length + plan_words.where_tested(inputs), plan_words.where_used(inputs)
    proviso = f", if the Weibull shape is {number(plan.shape)}" if plan.shape and adverse_shape(plan) else ""
    return (
        f"Run {counted(plan.units, 'unit')} for {length}, with {plan_words.allowed_words(plan.failures)}. That shows "
        f"{claim_words(plan.requirement, inputs.unit)}{where} with {percent(plan.requirement.confidence, 4)} "
        f"confidence{proviso}."
    )


def _on_life(plan: DemonstrationPlan) -> bool:
    """Whether a design's worth can be put as a B-life, which takes a shape."""
    return plan.requirement.on_life and plan.shape is not None


def _figures(inputs: PlanInputs, plan: DemonstrationPlan) -> list[Figure]:
    length, fraction, requirement = _length(inputs, plan), fraction_passing_with(plan, LIKELY), plan.requirement
    if _on_life(plan):
        needed = f"{b_life(requirement.fraction)} {with_unit(rounded_up(true_b_life(plan, fraction)), inputs.unit)}"
        detail = "the design must truly reach this"
    else:
        needed, detail = percent(1 - fraction), f"true reliability at {at_age(requirement.age, inputs.unit)}"
    in_all = with_unit(length * plan.units, inputs.unit)
    figures = [
        Figure("Units", f"{plan.units:,}", plan_words.allowed_label(plan.failures).lower()),
        Figure("Length", with_unit(length, inputs.unit), f"{in_all} over all units"),
        *plan_words.acceleration_figures(inputs),
        Figure(f"For an {percent(LIKELY)} chance of passing", needed, detail),
    ]
    if fit := inputs.start.fit:
        chance = plan_words.chance_words(plan.chance_of_passing(fit))
        least = "" if fit.has_point_estimate else "at least this, "
        figures.append(Figure("Chance of passing", chance, f"{least}by {plan_words.fit_words(inputs)}"))
    return figures


def _units(requirement: Requirement, shape: float, age: float, failures: int) -> float:
    """The units needed, or NaN where they are past counting."""
    try:
        return plan_test(requirement, shape=shape, age=age, failures=failures).units
    except NotEstimable:
        return np.nan


def _trade_chart(inputs: PlanInputs, plan: DemonstrationPlan) -> Chart:
    requirement = plan.requirement
    ends = min(0.5 * requirement.age, 0.8 * plan.age), max(3 * requirement.age, 1.25 * plan.age)
    ages = np.unique([*np.linspace(*ends, 100), requirement.age, plan.age])
    if plan.shape:
        kinds = {
            plan_words.allowed_label(count): (plan.shape, count)
            for count in plan_words.failures_compared(plan.failures)
        }
        caption = f"Every point on a line shows the requirement, at a Weibull shape of {number(plan.shape)}."
    else:
        kinds = {f"If the shape is {number(shape)}": (shape, plan.failures) for shape in _SHAPES_COMPARED}
        caption = "A test of any other length needs an assumed Weibull shape. The lines show what that would buy."
    units = {
        name: np.array([_units(requirement, shape, age, failures) for age in ages], dtype=float)
        for name, (shape, failures) in kinds.items()
    }
    factor = inputs.acceleration
    spec = charts.units_against_length(
        ages / factor, units, (plan.age / factor, plan.units), inputs.unit, requirement.age / factor
    )
    return Chart("Units against length", spec, f"The diamond is this plan. {caption}")


def _passing_chart(inputs: PlanInputs, plan: DemonstrationPlan) -> Chart:
    requirement, fit = plan.requirement, inputs.start.fit
    plans = {
        f"{counted(each.units, 'unit')}, {plan_words.allowed_label(each.failures).lower()}": each
        for each in (
            plan if count == plan.failures else plan_test(requirement, shape=plan.shape, age=plan.age, failures=count)
            for count in plan_words.failures_compared(plan.failures)
        )
    }
    worst = min(1.6 * requirement.fraction, (1 + requirement.fraction) / 2)
    if _on_life(plan):
        fractions = np.geomspace(worst, min(fraction_passing_with(plan, 0.95), requirement.fraction / 2), 120)
        truths = true_b_life(plan, fractions)
        x = charts.true_life_axis(f"True {b_life(requirement.fraction)}", inputs.unit, truths)
        required, fitted = requirement.age, fit.quantile(requirement.fraction) if fit else None
    else:
        fractions = np.linspace(worst, 0, 120)
        truths = 1 - fractions
        x = charts.true_reliability_axis(f"True reliability at {at_age(requirement.age, inputs.unit)}", truths)
        required, fitted = 1 - requirement.fraction, fit.survival(requirement.age) if fit else None
    chances = {name: np.asarray(operating_characteristic(each, fractions)) for name, each in plans.items()}
    caption = (
        "A design that only just meets the requirement will probably fail the test. More units, with more failures "
        "allowed, let a good design pass more surely."
    )
    return Chart("Chance of passing", charts.chance_of_passing(x, truths, chances, required, fitted), caption)


def _table(inputs: PlanInputs, plan: DemonstrationPlan) -> Table:
    assert plan.shape
    lengths = [rounded_up(multiple * plan.requirement.age / inputs.acceleration) for multiple in _LENGTHS_TABLED]
    units = {
        plan_words.allowed_label(count): [
            _units(plan.requirement, plan.shape, length * inputs.acceleration, count) for length in lengths
        ]
        for count in sorted({0, 1, 2, 3, plan.failures})
    }
    frame = pd.DataFrame({age_title(inputs.unit, "Length of the test"): lengths} | units)
    return Table(
        "Units needed for other lengths", frame, caption=f"At a Weibull shape of {number(plan.shape)}.", folded=True
    )


def _cautions(inputs: PlanInputs, plan: DemonstrationPlan) -> list[Caution]:
    cautions = plan_words.stand_in_cautions(inputs) + plan_words.acceleration_cautions(
        inputs, plan.age / inputs.acceleration
    )
    if shape := adverse_shape(plan):
        reached = 1 - float(operating_characteristic(replace(plan, shape=shape), plan.requirement.fraction))
        text = (
            f"The plan rests on the shape. If that is really {number(shape)}, passing gives only "
            f"{plan_words.chance_words(reached)} confidence. A test to the required age needs no shape."
        )
        cautions.append(Caution(text, "shape-assumed"))
    fit = inputs.start.fit
    if fit and fit.has_point_estimate and (chance := plan.chance_of_passing(fit)) < 0.5:
        hopeless = fit.survival(plan.requirement.age) < 1 - plan.requirement.fraction
        remedy = (
            "By that fit the design misses the requirement."
            if hopeless
            else "More units, with more failures allowed, would raise it."
        )
        text = (
            f"By {plan_words.fit_words(inputs)}, the chance of passing is {plan_words.chance_words(chance)}. {remedy}"
        )
        cautions.append(Caution(text, "unlikely-to-pass", Weight.DECISIVE))
    return cautions
