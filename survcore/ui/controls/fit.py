"""The controls of the Probability plot page."""

import streamlit as st

from survcore.analysis import Analysis
from survcore.analysis.settings.fit import WEIBAYES
from survcore.basics.choices import Option
from survcore.charts.axes import age_title
from survcore.parametric import DISTRIBUTIONS
from survcore.parametric.other_tools.recipes import PRESETS
from survcore.sections.fit import choices
from survcore.sections.fit.alternatives import MAX_COMPARED
from survcore.sections.fit.drawing import focus
from survcore.sections.fit.fitted import free_shape, heuristic_of
from survcore.sections.fit.presets import preset_in_force, with_preset
from survcore.sections.fit.returns import WITHIN, as_fitted, has_returns
from survcore.sections.fit.wording import parameter_title
from survcore.ui import state, widgets
from survcore.ui.controls.shading import shading_control
from survcore.ui.frame import b_life_control
from survcore.ui.text import note

_ONE_GROUP_VIEWS = ("heuristics", "methods", "distributions", "functions", "other-tool")
_NO_PRESET = "none"
_BOX = 200  # pixels


def fit_controls(analysis: Analysis) -> str:
    """The view above the answer, with what it alone needs, and the fit in the sidebar. Returns the view."""
    analysis = as_fitted(analysis)
    with st.container(key="controls-fit"):
        view = widgets.switch("fit.view", "View")
        if view == "heuristics":
            help = "Each is overlaid on the paper, and tabled."
            options = choices.heuristics(distinct=True)
            widgets.several(
                "fit.compared",
                "Heuristics to compare",
                help,
                options=options,
                most=MAX_COMPARED,
                empty="The one in use, and a spread of others",
            )
        if view == "other-tool":
            _other_tool(analysis)
    with st.sidebar:
        if view in _ONE_GROUP_VIEWS and len(analysis.groups) > 1:
            groups = {name: Option(name, "") for name in analysis.groups}
            help = "Where this view has room for only one group."
            widgets.select("fit.group", "Group in focus", help, options=groups, usual=focus(analysis)[0])
        _fit(analysis, view)
    return view


def _fit(analysis: Analysis, view: str) -> None:
    settings = analysis.settings.fit
    assumed = settings.method == WEIBAYES
    widgets.select("fit.distribution", "Distribution", options=choices.distributions(settings), explain=False)
    widgets.select("fit.method", "Method", explain=settings.method != "mle")
    returns_control(analysis)
    if assumed:
        _assumed_shape()
    if settings.method == "mpp":
        widgets.select("fit.regress", "Regression", explain=False)
    if analysis.shown.failed:
        _heuristic(analysis)
    if not assumed:
        offered = choices.bounds(analysis)
        widgets.select("fit.bounds", "Bounds", options=offered, explain=bool(settings.bounds))
    b_life_control()
    help = "Reliability is given at each. Put semicolons between them."
    widgets.numbers("fit.ages", age_title(analysis.unit, "Reliability at ages"), help, empty="automatic")
    with widgets.folded("More choices", "fit") as is_open:
        if is_open:
            _more(analysis, view)


def returns_control(analysis: Analysis) -> None:
    if has_returns(analysis):
        help = "Off, each return is put at its period's end, as other tools do. That makes the fit too steep."
        widgets.toggle("fit.within_period", WITHIN, help)


def _heuristic(analysis: Analysis) -> None:
    settings = analysis.settings.fit
    help = "How each failure's height on the paper is estimated: its plotting position."
    usual = heuristic_of(focus(analysis)[1], settings)
    chosen = widgets.select(
        "fit.heuristic", "Plotting heuristic", help, options=choices.heuristics(), usual=usual, explain=False
    )
    for line in choices.heuristic_notes(chosen, analysis):
        note(line)


def _more(analysis: Analysis, view: str) -> None:
    settings = analysis.settings.fit
    if settings.method != WEIBAYES:
        widgets.select("fit.sides", "Sides")
        shading_control(analysis, "fit.shaded")
        if DISTRIBUTIONS[settings.distribution].positive:
            help = "A failure-free period: the third parameter. Use it only with a physical reason."
            widgets.toggle("fit.offset", "Fit an offset", help)
    widgets.select("fit.ties", "Failures at one age")
    if settings.method != "mpp" and view in ("heuristics", "methods"):
        widgets.select("fit.regress", "Regression")
    if view != "other-tool":
        _preset(analysis)


def _preset(analysis: Analysis) -> None:
    def follow(name: str) -> None:
        state.set_settings(with_preset(state.current_settings(), None if name == _NO_PRESET else name))

    preset = preset_in_force(analysis.settings)
    labels = {_NO_PRESET: "None"} | {name: one.label for name, one in PRESETS.items()}
    st.selectbox(
        "Follow another tool",
        list(labels),
        format_func=labels.__getitem__,
        help="Sets the method, ranks, regression, ties, bounds and level to that tool's published method.",
        **widgets.mirror("fit.preset", analysis.settings.fit.preset if preset else _NO_PRESET, follow),
    )
    if preset:
        note(preset.help)


def _other_tool(analysis: Analysis) -> None:
    distribution = DISTRIBUTIONS[free_shape(analysis.settings.fit).distribution]
    note(f"Does another tool say something else? Type its {distribution.label} parameters, to find out why.")
    with st.container(horizontal=True):
        for path, name in zip(("fit.other_first", "fit.other_second"), distribution.params, strict=False):
            with st.container(width=_BOX):
                label = parameter_title(distribution, name, analysis.unit)
                widgets.text(path, label, "Type every digit that the other tool shows.", empty="as printed")
        with st.container(width=2 * _BOX, gap="xsmall"):
            _preset(analysis)


def _assumed_shape() -> None:
    help = "From similar parts: 1 for random failures, about 2 for bearings and fatigue, 3 or more for steady wear."
    widgets.number("fit.assumed_shape", "Assumed shape", help, step=0.5)


def offer_weibayes(analysis: Analysis) -> None:
    """Where the failures are too few for a shape: the shape to assume, and one button."""

    def use() -> None:
        widgets.change("fit.method", WEIBAYES)
        widgets.change("fit.view", "paper")

    if choices.weibayes_would_help(as_fitted(analysis)):
        with st.container(horizontal=True, vertical_alignment="bottom", key="controls-weibayes"):
            with st.container(width=_BOX):
                _assumed_shape()
            st.button("Use Weibayes", type="primary", on_click=use)
            note("With too few failures to settle a shape, an assumed one gives a lower bound on life.")


def offer_calibration() -> None:
    with st.container(key="controls-calibration"):
        st.button("Draw the calibrated bounds", on_click=widgets.change, args=("fit.bounds", "calibrated"))
