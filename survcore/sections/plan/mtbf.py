"""The total test time that shows an MTBF."""

from dataclasses import replace

import numpy as np
import pandas as pd

from survcore.basics.wording import counted, number, percent, with_unit
from survcore.cautions import Caution, Weight
from survcore.charts import plans as charts
from survcore.charts.axes import age_title
from survcore.decisions.planning import MtbfPlan
from survcore.results.plans import LIKELY, PlanInputs, mtbf_is_typed, mtbf_plan, rounded_up, units_at_hand
from survcore.sections.plan import plan_words
from survcore.sections.plan.demonstration import claim_words
from survcore.sections.section import Chart, Figure, Section, Table

_FAILURES_TABLED = (0, 1, 2, 3, 5, 10)
_CONSTANT_SHAPES = (0.8, 1.25)
_METHOD = (
    "A test of fixed total time, in which failed units are repaired or replaced. With r failures allowed, it takes "
    "the MTBF times χ²(confidence; 2r + 2) / 2."
)


def mtbf_section(inputs: PlanInputs) -> Section:
    plan, unit, units = mtbf_plan(inputs), inputs.unit, units_at_hand(inputs)
    length = plan.total_time / inputs.acceleration
    claim = f"an MTBF of at least {with_unit(plan.mtbf, unit)}"
    if not mtbf_is_typed(inputs):
        claim = f"{claim_words(inputs.requirement, unit)} (an MTBF of {with_unit(plan.mtbf, unit)})"
    sentence = (
        f"Test for {_in_full(length, unit)} in all{plan_words.where_tested(inputs)}, with "
        f"{plan_words.allowed_words(plan.failures)}. That shows {claim}{plan_words.where_used(inputs)} with "
        f"{percent(plan.confidence, 4)} confidence, if the failure rate is constant."
    )
    needed = with_unit(rounded_up(plan.mtbf_passing_with(LIKELY)), unit)
    figures = [
        Figure("Total test time", _in_full(length, unit), plan_words.allowed_label(plan.failures).lower()),
        Figure(f"With {counted(units, 'unit')}", with_unit(rounded_up(length / units), unit), "each"),
        *plan_words.acceleration_figures(inputs),
        Figure(f"For an {percent(LIKELY)} chance of passing", f"MTBF {needed}", "the design must truly reach this"),
    ]
    return Section(
        plan_words.TITLE,
        sentence,
        figures,
        charts=[_passing_chart(inputs, plan)],
        tables=[_table(inputs, plan)],
        cautions=[*_ageing_cautions(inputs), *plan_words.acceleration_cautions(inputs, length)],
        method=_METHOD,
    )


def _in_full(length: float, unit: str) -> str:
    """A figure to be written into a test specification keeps its whole part."""
    return f"{length:,.0f} {unit}".strip() if 1000 <= length < 1e12 else with_unit(rounded_up(length), unit)


def _passing_chart(inputs: PlanInputs, plan: MtbfPlan) -> Chart:
    truths = np.geomspace(plan.mtbf / 2, max(plan.mtbf_passing_with(0.92), 2 * plan.mtbf), 120)
    chances = {
        plan_words.allowed_label(count): replace(plan, failures=count).chance_of_passing(truths)
        for count in plan_words.failures_compared(plan.failures)
    }
    spec = charts.chance_of_passing(charts.true_life_axis("True MTBF", inputs.unit, truths), truths, chances, plan.mtbf)
    return Chart(
        "Chance of passing", spec, "A longer test, with more failures allowed, lets a good design pass more surely."
    )


def _table(inputs: PlanInputs, plan: MtbfPlan) -> Table:
    plans = [replace(plan, failures=count) for count in sorted({*_FAILURES_TABLED, plan.failures})]
    needed = age_title(inputs.unit, f"True MTBF for an {percent(LIKELY)} chance of passing")
    columns = {
        "Failures allowed": [each.failures for each in plans],
        age_title(inputs.unit, "Total test time"): [each.total_time / inputs.acceleration for each in plans],
        needed: [each.mtbf_passing_with(LIKELY) for each in plans],
    }
    return Table("Other numbers of failures", pd.DataFrame(columns))


def _ageing_cautions(inputs: PlanInputs) -> list[Caution]:
    shape = inputs.start.shape
    if shape is None or _CONSTANT_SHAPES[0] <= shape <= _CONSTANT_SHAPES[1]:
        text = "Many short runs say nothing of wear-out. If the units may wear out, plan to show a requirement instead."
        return [Caution(text, "constant-rate-assumed", Weight.NOTE)]
    trend = "rises" if shape > 1 else "falls"
    text = (
        f"Your analysis has a Weibull shape of {number(shape)}, so its failure rate {trend} "
        "with age, and this plan may not hold. Plan to show a requirement instead."
    )
    return [Caution(text, "rate-not-constant", Weight.DECISIVE)]
