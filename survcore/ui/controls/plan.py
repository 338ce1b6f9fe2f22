"""The controls of the Test plan page."""

from contextlib import suppress
from dataclasses import replace

import streamlit as st

from survcore.analysis.settings.plan import PlanSettings
from survcore.basics.wording import b_life, listed, number
from survcore.charts.axes import age_title
from survcore.errors import NotEstimable
from survcore.results.plan_start import starting_point
from survcore.results.plans import (
    USUAL_SHAPE,
    PlanInputs,
    estimation_plan,
    mtbf_is_typed,
    mtbf_plan,
    plan_inputs,
    units_at_hand,
)
from survcore.sections.catalog import ticked
from survcore.sections.plan import planned_test
from survcore.ui import state, widgets
from survcore.ui.controls.report import tick_section
from survcore.ui.text import heading, note


def plan_controls() -> PlanInputs:
    """The kind of plan above the answer, and its inputs in the sidebar."""
    analysis = state.held_analysis()
    inputs = plan_inputs(state.current_settings().plan, starting_point(analysis))
    has_report = analysis is not None and not analysis.reading.questions
    with st.container(horizontal=True, horizontal_alignment="distribute", key="controls-plan"):
        view = widgets.switch("plan.view", "The test is to")
        if has_report:
            in_report = planned_test in ticked(state.current_settings().report)
            st.toggle("Put this plan in the report", **widgets.mirror("plan-in-report", in_report, _put_in_report))
    if analysis and (taken := _taken_from_analysis(inputs)):
        note(f"From {analysis.source.name}: {listed(taken)}.")
    with st.sidebar:
        _VIEWS[view](inputs)
        help = "The age in use that one unit of time on test counts for. It is 1 for a test at the use conditions."
        widgets.number("plan.acceleration", "Acceleration factor", help, empty=number(inputs.acceleration))
        if not inputs.start.unit:
            widgets.text("plan.unit", "Unit of age", empty=inputs.unit)
        if inputs.settings != PlanSettings(view=view):
            st.button("Start again", help="Clear all that was typed on this page.", on_click=_start_again)
    return inputs


def _taken_from_analysis(inputs: PlanInputs) -> list[str]:
    start, settings, taken = inputs.start, inputs.settings, []
    if start.requirement == inputs.requirement and settings.view != "estimate":
        taken.append("the requirement")
    if start.fit and settings.view == "estimate" and not (settings.expected_life and settings.shape):
        taken.append("the fit")
    if start.shape and settings.view == "requirement" and inputs.shape and not settings.shape:
        taken.append(f"the Weibull shape, {number(start.shape)}")
    if inputs.uses_fitted_acceleration:
        taken.append(f"the acceleration factor, {number(inputs.acceleration)}")
    return taken


def _put_in_report(wanted: bool) -> None:
    tick_section(planned_test.name, wanted)


def _start_again() -> None:
    settings = state.current_settings()
    state.set_settings(replace(settings, plan=PlanSettings(view=settings.plan.view)))


def _requirement(inputs: PlanInputs) -> None:
    requirement, unit = inputs.requirement, inputs.unit
    usual = "b-life" if requirement.on_life else "reliability"
    if widgets.switch("plan.requirement", "The requirement is", usual=usual) == "b-life":
        label = age_title(unit, f"Required {b_life(requirement.fraction)}")
        widgets.number("plan.required_age", label, empty=number(requirement.age, 8))
        _b_life(requirement.fraction)
    else:
        widgets.number("plan.required_age", age_title(unit, "Required at age"), empty=number(requirement.age, 8))
        widgets.percentage(
            "plan.required_reliability", "Required reliability (%)", empty=number(100 * requirement.target, 8)
        )


def _b_life(fraction: float) -> None:
    help = "10 gives B10, the age by which 10% have failed."
    widgets.percentage("plan.b_life", "B-life (% failed)", help, empty=number(100 * fraction))


def _confidence_and_failures(inputs: PlanInputs) -> None:
    help = "One-sided, since a requirement says only “at least”."
    usual = number(100 * inputs.requirement.confidence)
    widgets.percentage("plan.confidence", "Required confidence (%)", help, empty=usual, step=5)
    heading("Test")
    help = "Allowing failures takes more testing, but a good design is then less likely to fail the test by bad luck."
    widgets.number("plan.failures", "Failures allowed", help)


def _shape(usual: str) -> None:
    help = "From similar parts: 1 is a constant failure rate, and wear-out is usually from 1.5 to 4."
    widgets.number("plan.shape", "Weibull shape", help, empty=usual, step=0.5)


def _demonstration(inputs: PlanInputs) -> None:
    heading("Requirement")
    _requirement(inputs)
    _confidence_and_failures(inputs)
    help = "With a shape, a longer test makes up for fewer units. Without one, every unit runs to the required age."
    widgets.toggle("plan.assume_shape", "Assume a Weibull shape", help, usual=inputs.shape is not None)
    if inputs.shape is None:
        return
    _shape(number(inputs.shape))
    if widgets.switch("plan.solve_for", "Solve for", labelled=True) == "units":
        usual = number(inputs.requirement.age / inputs.acceleration)
        widgets.number("plan.length", age_title(inputs.unit, "Length of the test"), empty=usual)
    else:
        widgets.number("plan.units", "Units at hand", empty=number(units_at_hand(inputs)))


def _mtbf(inputs: PlanInputs) -> None:
    heading("Requirement")
    usual = "mtbf" if mtbf_is_typed(inputs) else "requirement"
    if widgets.select("plan.mtbf_target", "Stated as", usual=usual, explain=False) == "mtbf":
        widgets.number("plan.mtbf", age_title(inputs.unit, "Required MTBF"), empty=number(mtbf_plan(inputs).mtbf))
    else:
        _requirement(inputs)
    _confidence_and_failures(inputs)
    widgets.number("plan.units", "Units at hand", "They share the total time.", empty=number(units_at_hand(inputs)))


def _estimation(inputs: PlanInputs) -> None:
    settings, unit = inputs.settings, inputs.unit
    fraction, usual = settings.b_life or inputs.start.b_life, {"life": "", "length": "", "failure": ""}
    with suppress(NotEstimable):
        plan = estimation_plan(inputs)
        usual["life"], usual["length"] = number(plan.true_life), number(plan.expected_end / inputs.acceleration)
        usual["failure"] = number(round(plan.scenario.failures))
    heading("What you expect")
    widgets.number("plan.expected_life", age_title(unit, f"Expected {b_life(fraction)}"), empty=usual["life"])
    _b_life(fraction)
    _shape("as fitted" if inputs.start.fit else number(USUAL_SHAPE))
    heading("Test")
    widgets.number("plan.sample_size", "Units on test", step=5)
    if widgets.select("plan.stop", "The test stops", explain=False) == "age":
        widgets.number("plan.stop_length", age_title(unit, "Length of the test"), empty=usual["length"])
    else:
        widgets.number("plan.stop_failure", "Stop at failure", empty=usual["failure"])
    help = "Of the two-sided bounds on the B-life."
    widgets.percentage("plan.confidence", "Confidence level (%)", help, empty=number(100 * inputs.start.level), step=5)


_VIEWS = {"requirement": _demonstration, "mtbf": _mtbf, "estimate": _estimation}
