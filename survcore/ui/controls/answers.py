"""The controls of the Answers page."""

import streamlit as st

from survcore.analysis import Analysis
from survcore.analysis.settings.answers import PERIODS, RUNNING, STATED
from survcore.basics.choices import Option
from survcore.basics.wording import b_life, number
from survcore.charts.axes import age_title
from survcore.nonparametric.incidence import failures_by_mode
from survcore.parametric import MODELS
from survcore.results.answers.backtest import backtest_period, can_backtest, periods_back
from survcore.results.answers.calculator import calculator_inputs
from survcore.results.answers.forecast_inputs import USUAL_UNITS, fleet_choices, periods_ahead, usage_rate, usual_period
from survcore.results.answers.group_fits import answered_units, shapes_assumed, suited_view
from survcore.results.answers.group_forecasts import warranty_lengths
from survcore.results.answers.group_replacements import yearly_usage
from survcore.results.fit_data import has_returns
from survcore.results.fits import assumes_shape, fit_settings
from survcore.results.stress import is_accelerated
from survcore.results.stress.model import STRESS_DISTRIBUTIONS, stress_distribution
from survcore.sections.fit.fit_words import WITHIN
from survcore.sections.phrases import life_words
from survcore.ui import widgets
from survcore.ui.controls.fit import returns_control
from survcore.ui.controls.stress import use_controls
from survcore.ui.frame import b_life_control
from survcore.ui.text import heading, note


def answer_controls(analysis: Analysis) -> None:
    """The view above the answer, and its questions in the sidebar."""
    with st.container(key="controls-answers"):
        view = widgets.switch("answers.view", "Question", usual=suited_view(analysis))
    with st.sidebar:
        if is_accelerated(analysis):
            heading("Use conditions")
            use_controls(analysis)
        _VIEWS[view](analysis)
        if len(analysis.groups) > 1 and not is_accelerated(analysis):
            help = "One answer for a unit taken at random from the groups shown."
            widgets.toggle("answers.pooled", "Take the groups together", help)


def _life(analysis: Analysis) -> None:
    _requirement(analysis)
    _fit(analysis)
    returns_control(analysis)
    heading("Calculator")
    asked, unit = calculator_inputs(analysis), analysis.unit
    if analysis.settings.answers.requirement != "b-life":
        b_life_control()
    widgets.number("answers.age", age_title(unit, "Reliability at age"), empty=number(asked.age))
    if analysis.settings.answers.beta_product:
        help = "For the distribution-free figures. Off, they have the bounds of the Survival curves page."
        widgets.toggle("answers.beta_product", "Beta-product bounds", help)
    with widgets.folded("A further mission", "mission") as is_open:
        if is_open:
            help = "The chance is for a unit that has reached this age without failing."
            widgets.number(
                "answers.unit_age", age_title(unit, "Age of the unit now"), help, empty=number(asked.unit_age)
            )
            widgets.number("answers.mission", age_title(unit, "Length of the mission"), empty=number(asked.mission))


def _choices(analysis: Analysis) -> None:
    if len(answered_units(analysis)) > 1:
        groups = {"": Option("The shortest-lived", "")} | {name: Option(name, "") for name in answered_units(analysis)}
        widgets.select("answers.group", "Group examined", options=groups, explain=False)
    _requirement(analysis)
    _fit(analysis)
    returns_control(analysis)


def _requirement(analysis: Analysis) -> None:
    heading("Requirement")
    unit, help = analysis.unit, "Type it to get a verdict. Clear it to have none."
    if widgets.switch("answers.requirement", "The requirement is") == "b-life":
        label = age_title(unit, f"Required {b_life(analysis.settings.b_life)}")
        widgets.number("answers.required_age", label, help, empty="type it for a verdict")
        b_life_control()
    else:
        widgets.number("answers.required_age", age_title(unit, "Required at age"), help, empty="type it for a verdict")
        widgets.percentage("answers.required_reliability", "Required reliability (%)")
    if analysis.settings.answers.required_age is None:
        return
    widgets.percentage(
        "answers.confidence",
        "Required confidence (%)",
        "One-sided, since a requirement says only “at least”. If empty, it is the confidence level's number.",
        empty=number(100 * analysis.level),
        step=5,
    )
    with widgets.folded("Planning a test", "test") as is_open:
        if is_open:
            help = "If the requirement is not shown, the test that would show it is planned at this Weibull shape."
            widgets.number("answers.test_shape", "Shape for the test", help, empty="as fitted or assumed", step=0.5)


def _fit(analysis: Analysis) -> None:
    if is_accelerated(analysis):
        help, usual = "The fit is that of the Stress page.", stress_distribution(analysis)
        widgets.select(
            "fit.distribution", "Distribution", help, options=STRESS_DISTRIBUTIONS, usual=usual, explain=False
        )
        return
    assumed, settings = shapes_assumed(analysis), fit_settings(analysis)
    help = "The fit is that of the Probability plot page: a change here holds there too."
    if settings.model != "single":
        widgets.select("fit.model", "Model", help, usual=str(settings.model), options=MODELS, explain=False)
    if not all(assumed) or (analysis.shown.failed and not assumes_shape(settings)):
        widgets.select("fit.distribution", "Distribution", help, explain=False)
    if any(assumed):
        help = "From similar parts: 1 is a constant failure rate, and wear-out is usually from 1.5 to 4."
        widgets.number("fit.assumed_shape", "Assumed Weibull shape", help, step=0.5)


def _forecast(analysis: Analysis) -> None:
    unit, rate, usual = analysis.unit, usage_rate(analysis), usual_period(analysis)
    period = analysis.settings.answers.period or usual
    if not rate.by_calendar:
        _usage(unit, period, "type it for dates")
    if not rate.period:
        note(f"Until it is given, a period is {life_words(rate.usage, unit or 'units of age')} of use.")
    widgets.number("answers.periods", "Periods ahead", empty=number(periods_ahead(analysis)))
    help = "In any currency. With it the forecast gives the reserve, and prices several warranties."
    widgets.number("answers.claim_cost", "Cost of each failure", help, empty="type it for a reserve")
    fleets = {name: RUNNING[name] for name in fleet_choices(analysis)}
    if widgets.select("answers.running", "Still running", options=fleets) == STATED:
        widgets.number("answers.stated_units", "Number of units", empty=number(USUAL_UNITS))
        widgets.number("answers.stated_age", age_title(unit, "Their age now"))
    with widgets.folded("Warranty and shipments", "warranty") as is_open:
        if is_open:
            _warranty(analysis)
    with widgets.folded("More choices", "forecast") as is_open:
        if not is_open:
            return
        if rate.period:
            widgets.select("answers.period", "Period", options={usual: PERIODS[usual]} | PERIODS, explain=False)
        if rate.by_calendar:
            _usage(unit, period, number(rate.usage))
        help = "The chance that the spares, or the reserve with its margin, cover every failure."
        widgets.percentage("answers.service", "Service level (%)", help)
        _mode(analysis)
        if analysis.settings.answers.within_period is None:
            returns_control(analysis)
        elif has_returns(analysis):
            help = (
                "For the forecast alone. Off, each return is put at its period's end, which overstates what is to come."
            )
            widgets.toggle("answers.within_period", WITHIN, help)
        _fit(analysis)


def _warranty(analysis: Analysis) -> None:
    unit = analysis.unit
    usual_end = number(analysis.reading.end_age) if analysis.reading.end_age else "any age"
    help = "The end of the warranty, or the age at which units are retired."
    widgets.number("answers.until", age_title(unit, "Count failures up to age"), help, empty=usual_end)
    help = "New units going into service: one number for every period, or a list with one for each."
    widgets.numbers("answers.shipments", "Planned shipments", help, empty="none")
    help = "Up to six lengths, to be set side by side."
    usual = "; ".join(map(number, warranty_lengths(analysis))) or "as in 12; 24; 36"
    widgets.numbers("answers.warranty_lengths", age_title(unit, "Warranties to compare"), help, empty=usual)
    if can_backtest(analysis):
        label, help = (
            f"Back-test from ({backtest_period(analysis)[0]}s ago)",
            "The data are refitted as they stood then.",
        )
        widgets.number("answers.periods_back", label, help, empty=number(periods_back(analysis)))


def _mode(analysis: Analysis) -> None:
    if not is_accelerated(analysis) and fit_settings(analysis).model == "by-mode":
        modes = {"": Option("Every mode", "")} | {
            str(mode): Option(str(mode), "") for mode in failures_by_mode(analysis.shown)
        }
        help = "The other modes go on removing units, so the modes' forecasts add up to the whole."
        widgets.select("answers.mode", "Count the failures of", help, options=modes, explain=False)


def _replacement(analysis: Analysis) -> None:
    help = "Parts and labour, for a unit that has not failed. In any currency."
    widgets.number("answers.planned_cost", "Cost of a planned replacement", help, empty="type it")
    help = "All of it: the replacement, the downtime and the damage."
    widgets.number("answers.failure_cost", "Cost of a failure", help, empty="type it")
    _fit(analysis)
    with widgets.folded("Discounting", "discount") as is_open:
        if not is_open:
            return
        help = "A continuous rate. It favours replacing later, and matters for lives of many years."
        widgets.percentage("answers.discount", "Discount (% a year)", help, empty="none")
        if analysis.settings.answers.discount:
            label, usage = age_title(analysis.unit, "Usage a year"), yearly_usage(analysis)
            help = "The age that a unit gains in a year."
            widgets.number("answers.yearly_usage", label, help, empty=number(usage) if usage else "type it")


def _usage(unit: str, period: str, empty: str) -> None:
    help = "The age that each running unit gains in one period."
    widgets.number("answers.usage", age_title(unit, f"Usage a {period}"), help, empty=empty)


_VIEWS = {"life": _life, "choices": _choices, "forecast": _forecast, "replacement": _replacement}
