"""The exported script's lines for the Stress and Test plan pages."""

import numpy as np

from survcore.analysis import Analysis
from survcore.analysis.settings.stress import SCALES
from survcore.basics.wording import b_life
from survcore.report.script_steps.fit import rounding_lines
from survcore.report.script_steps.lines import Steps, print_with_bounds
from survcore.results.plan_start import starting_point
from survcore.results.plans import demonstration_plan, plan_inputs
from survcore.results.stress import StressModel, stress_model
from survcore.results.stress.model import Condition, stress_bounds


def _model_lines(analysis: Analysis) -> list[str]:
    """The lines that make `model`, from every unit of the file."""
    model = stress_model(analysis)
    lines = ["data = reading.data", *rounding_lines(analysis), "rows = data.to_frame()"]
    lines += [
        f'rows[{f"stress:{each.name}"!r}] = rows["group"]'
        for each in model.stresses
        if each.name not in analysis.data.stress
    ]
    lines += [f"rows = rows[~({_is_at(each, model)})].copy()  # a level left out" for each in model.left_out]
    for stress in model.stresses:
        if stress.is_temperature and stress.scale and stress.scale != "kelvin":
            column, scale = f"rows[{f'stress:{stress.name}'!r}]", SCALES[stress.scale]
            lines.append(f"{column} = ({column} + {-scale.absolute_zero!r}) * {scale.kelvin_per_degree!r}  # kelvin")
    fixed = f", fixed={model.fit.fixed!r}" if model.fit.fixed else ""
    return [
        *lines,
        f"model = sc.fit_stress(sc.LifeData(**rows), {model.fit.distribution!r}, {model.fit.laws!r}{fixed})",
    ]


def fit_at_use_lines(analysis: Analysis) -> list[str]:
    """The lines that make `fit`, at the use conditions. Raises NotEstimable until these are given."""
    model = stress_model(analysis)
    return [*_model_lines(analysis), f"use = {model.for_fit(model.use)!r}", "fit = model.at(use)"]


def _is_at(condition: Condition, model: StressModel) -> str:
    """An expression that flags the condition's rows. A measured stress lies within a range."""
    tests = []
    for stress in model.stresses:
        column = f"rows[{f'stress:{stress.name}'!r}]"
        if stress.column.is_text:
            tests.append(f"({column} == {condition.values[stress.name]!r})")
        else:
            values = np.asarray(condition.data.stress[stress.name])
            tests.append(f"{column}.between({float(values.min())!r}, {float(values.max())!r})")
    return " & ".join(tests)


def _stress(analysis: Analysis) -> Steps:
    model, fraction = stress_model(analysis), analysis.settings.b_life
    method, sides = stress_bounds(model, analysis), analysis.settings.fit.sides
    lines = fit_at_use_lines(analysis) if model.has_use else _model_lines(analysis)
    lines += [
        f"test = {model.for_fit(model.harshest)!r}",
        f"print(model.to_frame(level, {method!r}))",
        f'print("At", test, model.at(test).to_frame(level, {method!r}), sep="\\n")',
    ]
    if model.has_use:
        lines += [
            print_with_bounds(f"{b_life(fraction)} in use", "fit", "quantile", fraction, how=f"{method!r}, {sides!r}"),
            'print("Acceleration factor", model.acceleration(test, use))',
            f'print("  its bounds", *model.acceleration_interval(test, use, level, {method!r}))',
        ]
    yield None, lines


def _test_plan(analysis: Analysis) -> Steps:
    inputs = plan_inputs(analysis.settings.plan, starting_point(analysis))
    if inputs.settings.view != "requirement" or analysis.reading.data is None:
        return
    plan = demonstration_plan(inputs)
    asked = plan.requirement
    given = f"units={plan.units}" if plan.shape and inputs.settings.solve_for == "length" else f"age={plan.age!r}"
    lines = [
        f"requirement = sc.Requirement.b_life({asked.fraction!r}, {asked.age!r}, {asked.confidence!r})",
        f"plan = sc.plan_test(requirement, shape={plan.shape!r}, {given}, failures={plan.failures})",
        f'print("Units", plan.units, "time on test", plan.age / {inputs.acceleration!r})',
    ]
    yield None, lines


STEPS = {"stress": _stress, "test-plan": _test_plan}
