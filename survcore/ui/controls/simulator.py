"""The controls of the Simulator page."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import fields, replace
from typing import Any

import streamlit as st

from survcore.analysis.settings.simulator import LAST_SAMPLE, SimulatorSettings
from survcore.basics.wording import number
from survcore.charts.axes import age_title
from survcore.errors import DataError, NotEstimable
from survcore.parametric import DISTRIBUTIONS
from survcore.sections.simulator import like_my_data, sample_file, takes_bootstrap
from survcore.simulation.sampling_plans import PLANS
from survcore.ui import state, widgets
from survcore.ui.intake import open_file
from survcore.ui.text import note

# For each field of a plan: its widget, its label, whether it is in the unit of age, and its help.
_PLAN_FIELDS: Mapping[str, tuple[Callable[..., None], str, bool, str]] = {
    "suspension_rate": (widgets.number, "Rate of suspension", False, "Per unit of age: one over the mean watch."),
    "stop_age": (widgets.number, "Stop at", True, "The age at which the units still running are suspended."),
    "stop_failure": (widgets.number, "Stop at failure", False, "The units still running are suspended then."),
    "spans": (widgets.numbers, "Watched for", True, "Each unit draws one of these. Repeat one to make it likelier."),
    "inspections": (widgets.numbers, "Inspected at", True, "Units join and leave only at these ages."),
}


def simulator_controls() -> SimulatorSettings:
    """The view and its buttons above the answer, and the scenario in the sidebar."""
    settings = state.current_settings().simulator
    with st.container(horizontal=True, horizontal_alignment="distribute", key="controls-simulator"):
        if widgets.switch("simulator.view", "View") == "one":
            _sample_buttons()
        else:
            widgets.switch("simulator.study", "Question")
    if analysis := state.held_analysis():
        note(f"Simulated from the settings in the sidebar: these are not the units of {analysis.source.name}.")
    with st.sidebar:
        _like_my_data()
        _truth(settings)
        _plan(settings)
        _question(settings)
        with widgets.folded("More choices", "simulator") as is_open:
            if is_open:
                _more(settings)
    return settings


def _keep(simulator: SimulatorSettings) -> None:
    state.set_settings(replace(state.current_settings(), simulator=simulator))


def _sample_buttons() -> None:
    with st.container(horizontal=True, width="content"):
        st.button("Draw another", type="primary", on_click=_draw_another)
        replaces = " It takes the place of the data now loaded." if state.held_analysis() else ""
        st.button(
            "Send to the Data page", help=f"Analyse this sample, labelled as simulated.{replaces}", on_click=_send
        )


def _draw_another() -> None:
    settings = state.current_settings().simulator
    _keep(replace(settings, sample=settings.sample % LAST_SAMPLE + 1))


def _send() -> None:
    try:
        name, content, credit = sample_file(state.current_settings().simulator)
    except (NotEstimable, DataError):
        state.tell("There is no sample to send until the settings are mended.")
        return
    state.tell(credit, "good")
    open_file(name, content, credit=credit, simulated=True)
    state.go_to("data")


def _like_my_data() -> None:
    analysis = state.held_analysis()
    if analysis is None or analysis.reading.data is None:
        st.button("Like my data", disabled=True, width="stretch", help="Load data on the Data page first.")
        return
    groups = analysis.groups
    group = min(groups, key=lambda name: groups[name].failed)
    if len(groups) > 1:
        help = "Each group is fitted alone. The one with the fewest failures is the hardest to trust."
        group = st.selectbox("Group to imitate", list(groups), list(groups).index(group), help=help)
    help = "Sets the distribution, the units and the plan to resemble your data."
    st.button("Like my data", width="stretch", help=help, on_click=_imitate, args=(group,))


def _imitate(group: str) -> None:
    analysis = state.held_analysis()
    if analysis is None or analysis.reading.data is None or group not in analysis.groups:
        return
    try:
        simulator, account = like_my_data(analysis, group)
    except NotEstimable as refusal:
        state.tell(str(refusal))
        return
    _keep(simulator)
    state.tell(account, "good")


def _truth(settings: SimulatorSettings) -> None:
    st.selectbox(
        "True distribution",
        list(DISTRIBUTIONS),
        format_func=lambda name: DISTRIBUTIONS[name].label,
        help="What the lives are drawn from. Another family starts as close to this one as it can.",
        **widgets.mirror("simulator.distribution", settings.distribution, _recast),
    )
    params = DISTRIBUTIONS[settings.distribution].params
    for (name, parameter), column in zip(params.items(), st.columns(len(params), gap="xsmall"), strict=True):
        with column:
            widgets.number(f"simulator.{name}", parameter.label)
    widgets.number("simulator.units", "Units", "In one sample.")


def _recast(distribution: str) -> None:
    settings = replace(before := state.current_settings().simulator, distribution=distribution)
    with suppress(NotEstimable):  # the page says what is wrong with the parameters
        settings = before.with_truth(before.truth.recast(distribution))
    _keep(settings)


def _plan(settings: SimulatorSettings) -> None:
    widgets.select("simulator.plan", "Plan", explain=False)
    usual: dict[str, Any] = {}
    with suppress(NotEstimable):
        usual = vars(settings.usual_plan())
    for field in fields(PLANS[settings.plan].kind):
        widget, label, aged, help = _PLAN_FIELDS[field.name]
        label = age_title(settings.unit, label) if aged else label
        widget(f"simulator.{field.name}", label, help, empty=_stand_in(usual.get(field.name)))


def _stand_in(value: float | tuple[float, ...] | None) -> str:
    """What an empty box stands for."""
    if isinstance(value, tuple):
        return "; ".join(map(number, value)) or "until the last inspection"
    return "automatic" if value is None else f"{number(value)} (automatic)"


def _question(settings: SimulatorSettings) -> None:
    study = settings.study if settings.view == "many" else ""
    figure = ""
    if study in ("methods", "positions"):
        figure = widgets.select("simulator.figure", "Figure estimated", explain=False)
    if study in ("curve-bounds", "estimators") or figure == "failed":
        help = "If empty, the age by which half of a sample's failures are seen."
        usual = None
        with suppress(NotEstimable):
            usual = settings.scenario().middle_age
        widgets.number("simulator.age", age_title(settings.unit, "At age"), help, empty=_stand_in(usual))
    if study == "life-bounds" or figure == "b-life":
        _b_life()
    if study in ("", "curve-bounds", "life-bounds"):
        widgets.percentage("simulator.level", "Confidence level (%)", "Two-sided. This page has its own.", step=5)
    if study:
        help = "Four times as many halve the simulation error. Those already drawn are kept."
        widgets.number("simulator.samples", "Samples", help, step=500)


def _b_life() -> None:
    widgets.percentage("simulator.b_life", "B-life (% failed)", "10 gives B10.")


def _more(settings: SimulatorSettings) -> None:
    if settings.view == "one":
        widgets.select("simulator.interval", "Interval")
        widgets.select("simulator.band_transform", "Scale of the band")
        _b_life()
    elif takes_bootstrap(settings):
        help = "Each takes up to a second, so 0 leaves them out."
        widgets.number("simulator.bootstrap_samples", "Samples for bootstrap bounds", help, step=100)
    if settings.view == "one" or settings.study not in ("curve-bounds", "estimators"):
        widgets.select(
            "simulator.fitted", "Distribution fitted", "Pick another to see what a wrong model costs.", explain=False
        )
    if PLANS[settings.plan].late_entry:
        help = "Each unit draws one of these, and is seen only from then on."
        widgets.numbers("simulator.entries", age_title(settings.unit, "Late entry at"), help, empty="all from new")
    widgets.number("simulator.seed", "Seed", "The same seed gives the same samples.")
    st.button("Back to the defaults", width="stretch", on_click=_keep, args=(SimulatorSettings(view=settings.view),))
