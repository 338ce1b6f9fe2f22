"""The controls of the Failure modes page."""

from contextlib import suppress
from functools import partial

import streamlit as st

from survcore.analysis import Analysis
from survcore.analysis.settings.modes import VIEWS
from survcore.basics.choices import Option
from survcore.errors import NotEstimable
from survcore.nonparametric.incidence import failures_by_mode
from survcore.parametric import DISTRIBUTIONS
from survcore.reading.mapping import changed
from survcore.reading.mode_names import merged
from survcore.results.modes.between_groups import compared_mode, mode_tests
from survcore.results.modes.mode_fit import listed_modes
from survcore.results.modes.ranking import fixed_modes
from survcore.ui import state, widgets
from survcore.ui.frame import b_life_control
from survcore.ui.text import literal, note

_MAX_OFFERED = 1000  # names, the commonest first
_CHOSEN, _NEW_NAME = "modes-to-merge", "merged-mode-name"


def mode_controls(analysis: Analysis) -> str:
    """Draw the views above the answer, and the fit and the modes' names in the sidebar. Return the view."""
    views = {name: option for name, option in VIEWS.items() if name != "groups" or len(analysis.groups) > 1}
    with st.container(key="controls-modes"):
        view = widgets.switch("modes.view", "View", options=views)
        with suppress(NotEstimable):  # the section gives the reason
            if view == "fixed":
                _tick_boxes(analysis)
            elif view == "groups":
                options = {test.mode: Option(test.mode, "") for test in mode_tests(analysis)[0]}
                widgets.select("modes.compared", "Mode", options=options, usual=compared_mode(analysis).mode)
    with st.sidebar:
        b_life_control()
        if view == "fixed":
            note("The forecast is for the units and the periods that are set on the Answers page.")
        usable = {name: each for name, each in DISTRIBUTIONS.items() if each.positive}
        help = "Of each mode. The Probability plot uses it too."
        widgets.select("fit.distribution", "Distribution", help, options=usable, explain=False)
        with widgets.folded("Merge names") as is_open:
            if is_open:
                _merging(analysis)
    return view


def _tick_boxes(analysis: Analysis) -> None:
    fixed = fixed_modes(analysis)

    def tick(name: str, is_ticked: bool) -> None:
        others = [other for other in fixed if other != name]
        widgets.change("modes.fixed", [*others, name] if is_ticked else others)

    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown("Designed out:", width="content")
        for place, name in enumerate(listed_modes(analysis)):
            st.checkbox(literal(name), **widgets.mirror(f"fixed-mode-{place}", name in fixed, partial(tick, name)))


def _merging(analysis: Analysis) -> None:
    failures, names = failures_by_mode(analysis.data), analysis.reading.mapping.get("mode_names", {})
    chosen = st.multiselect(
        "Names of one mode",
        sorted(failures, key=lambda mode: -failures[mode])[:_MAX_OFFERED],
        format_func=lambda mode: f"{mode} ({failures.get(mode, 0):,})",
        placeholder="Type to search",
        help="They then count as one mode on every page.",
        key=_CHOSEN,
    )
    st.text_input("Call it", placeholder=chosen[0] if chosen else "", max_chars=80, key=_NEW_NAME)
    st.button("Merge", disabled=not chosen, on_click=_merge, args=(analysis,))
    for place, new_name in enumerate(dict.fromkeys(names.values())):
        note(f"{new_name}: {', '.join(old for old in names if names[old] == new_name)}")
        rest = {old: new for old, new in names.items() if new != new_name}
        st.button("Undo", key=f"unmerge-{place}", on_click=_rename, args=(analysis, rest))


def _merge(analysis: Analysis) -> None:
    chosen = st.session_state[_CHOSEN]
    if not chosen:
        return
    new_name = st.session_state[_NEW_NAME].strip() or chosen[0]
    if {*failures_by_mode(analysis.data)} - {*chosen} <= {new_name}:
        state.tell("That would leave only one mode, and nothing to compare. Leave at least one name out.")
        return
    st.session_state[_CHOSEN], st.session_state[_NEW_NAME] = [], ""
    _rename(analysis, merged(analysis.reading.mapping.get("mode_names", {}), chosen, new_name))


def _rename(analysis: Analysis, names: dict[str, str]) -> None:
    state.set_mapping(changed(analysis.reading.mapping, mode_names=names or None))
