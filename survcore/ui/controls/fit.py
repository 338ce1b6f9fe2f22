"""The controls of the Probability plot page."""

import streamlit as st

from survcore.analysis import Analysis
from survcore.analysis.presets import preset_in_force, with_preset
from survcore.analysis.settings.fit import WEIBAYES
from survcore.basics.choices import Option
from survcore.charts.axes import age_title
from survcore.parametric import BOUNDS, DISTRIBUTIONS, HEURISTICS, METHODS, MODELS, default_heuristic
from survcore.parametric.other_tools.recipes import PRESETS
from survcore.parametric.rounding import EXACT, ROUNDINGS
from survcore.results.assumed_shape import offered_shape
from survcore.results.fit_alternatives import MAX_COMPARED, heuristic_obstacle
from survcore.results.fit_bounds import usual_bounds
from survcore.results.fit_data import fitted_groups, has_returns, rounding_of
from survcore.results.fits import (
    assumes_shape,
    fit_settings,
    heuristic_of,
    one_distribution,
    reads,
    weibayes_would_help,
)
from survcore.results.plot_points import group_in_focus
from survcore.sections.fit.fit_words import WITHIN, parameter_title
from survcore.ui import state, widgets
from survcore.ui.frame import b_life_control
from survcore.ui.text import note

_ONE_GROUP_VIEWS = ("heuristics", "methods", "distributions", "functions", "other-tool")
_NO_PRESET = "none"
_BOX = 200  # pixels


def fit_controls(analysis: Analysis) -> str:
    """The view above the answer, with what it alone needs, and the fit in the sidebar. Returns the view."""
    with st.container(key="controls-fit"):
        view = widgets.switch("fit.view", "View")
        if view == "heuristics":
            help = "Each is overlaid on the paper, and tabled."
            options = heuristic_options(distinct=True)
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
            widgets.select("fit.group", "Group in focus", help, options=groups, usual=group_in_focus(analysis)[0])
        _fit(analysis, view)
    return view


def _fit(analysis: Analysis, view: str) -> None:
    settings = fit_settings(analysis)
    method = one_distribution(settings).method
    models = {name: entry for name, entry in MODELS.items() if name != "by-mode" or analysis.data.mode is not None}
    widgets.select("fit.model", "Model", options=models, usual=str(settings.model), explain=settings.model != "single")
    if reads(settings, "distribution"):
        widgets.select("fit.distribution", "Distribution", explain=False)
    if reads(settings, "method"):
        widgets.select("fit.method", "Method", explain=method != "mle")
    if has_returns(analysis) or settings.rounding not in (None, EXACT):
        timing_control(analysis)
    if assumes_shape(settings):
        _assumed_shape()
    if method == "mpp":
        widgets.select("fit.regress", "Regression", explain=False)
    if analysis.shown.failed:
        _heuristic(analysis)
    if not assumes_shape(settings):
        _bounds(analysis)
    b_life_control()
    with widgets.folded("More choices", "fit") as is_open:
        if is_open:
            _more(analysis, view)


def _bounds(analysis: Analysis) -> None:
    settings = fit_settings(analysis)
    is_mle = one_distribution(settings).method == "mle"
    offered = dict(BOUNDS) if is_mle else {"bootstrap": BOUNDS["bootstrap"]}
    if settings.model != "single":
        offered.pop("calibrated", None)
    usual = usual_bounds(analysis) if is_mle else ""
    widgets.select("fit.bounds", "Bounds", options=offered, explain=bool(settings.bounds), usual=usual)


def timing_control(analysis: Analysis) -> None:
    """How the ages at failure were recorded: for warranty returns a switch, and otherwise a list and a step."""
    if not has_returns(analysis):
        help = "Ages that were rounded, or noted at inspections, are fitted as the intervals that they stand for."
        rounding = widgets.select("fit.rounding", "Ages at failure", help, explain=False)
        if ROUNDINGS[rounding].has_step:
            label = age_title(analysis.unit, "Rounded to steps of")
            widgets.number("fit.rounding_step", label, empty=f"{rounding_of(analysis)[1]:g}")
    returns_control(analysis)


def returns_control(analysis: Analysis) -> None:
    if has_returns(analysis):
        help = "Off, each return is put at its period's end, as other tools do. That makes the fit too steep."
        widgets.toggle("fit.within_period", WITHIN, help)


def _heuristic(analysis: Analysis) -> None:
    settings = analysis.settings.fit
    help = "How each failure's height on the paper is estimated: its plotting position."
    usual = heuristic_of(group_in_focus(analysis)[1], settings)
    chosen = widgets.select(
        "fit.heuristic", "Plotting heuristic", help, options=heuristic_options(), usual=usual, explain=False
    )
    for data in fitted_groups(analysis).values():
        if obstacle := heuristic_obstacle(chosen, data):
            note(f"{obstacle} {HEURISTICS[default_heuristic(data)].label} stands in.")
            return
    moves_line = METHODS[one_distribution(settings).method].uses_positions
    note(f"F = {HEURISTICS[chosen].formula}")
    if settings.heuristic:
        note(HEURISTICS[chosen].help + ("" if moves_line else " It moves the points, not this line."))


def heuristic_options(*, distinct: bool = False) -> dict[str, Option]:
    """Rank formulas, then estimators, each marked as such, and each alias under the name that it repeats."""
    options = {}
    for name, one in HEURISTICS.items():
        if not one.alias_of:
            options[name] = Option(f"{one.family.split()[0]} · {one.label}", one.help)
        elif not distinct:
            options[name] = Option(f"↳ {one.label} = {HEURISTICS[one.alias_of].label}", one.help)
    return options


def _more(analysis: Analysis, view: str) -> None:
    settings = fit_settings(analysis)
    help = "Reliability is given at each. Put semicolons between them."
    widgets.numbers("fit.ages", age_title(analysis.unit, "Reliability at ages"), help, empty="automatic")
    if analysis.data.failures and not has_returns(analysis) and settings.rounding in (None, EXACT):
        timing_control(analysis)
    if not assumes_shape(settings):
        widgets.select("fit.sides", "Sides")
        widgets.toggle("fit.shaded", "Shade the bounds", usual=True)
        if len(analysis.groups) > 1:
            help = "For the groups together. Off, one distribution is fitted to all their units, which is too wide."
            widgets.toggle("fit.mix_groups", "Mix the groups' own fits", help)
        if reads(settings, "offset") and DISTRIBUTIONS[settings.distribution].positive:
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
    distribution = DISTRIBUTIONS[one_distribution(analysis.settings.fit).distribution]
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
        if shape := offered_shape(analysis):
            widgets.change("fit.assumed_shape", shape)
        widgets.change("fit.model", WEIBAYES)
        widgets.change("fit.view", "paper")

    if weibayes_would_help(analysis):
        with st.container(horizontal=True, vertical_alignment="bottom", key="controls-weibayes"):
            if common := offered_shape(analysis):
                st.button(f"Use Weibayes with shape {common:g}", on_click=use)
                note("Some groups have too few failures for a shape. The groups' common one gives each a lower bound.")
                return
            with st.container(width=_BOX):
                _assumed_shape()
            st.button("Use Weibayes", type="primary", on_click=use)
            note("With too few failures to settle a shape, an assumed one gives a lower bound on life.")
