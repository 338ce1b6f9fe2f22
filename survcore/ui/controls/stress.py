"""The controls of the Stress page. Answers shows those of the use conditions too."""

from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from survcore.analysis import Analysis
from survcore.analysis.settings.stress import IGNORED, LAW_CHOICES, SCALES
from survcore.basics.choices import Option
from survcore.errors import DataError, NotEstimable
from survcore.parametric import BOUNDS
from survcore.reading.vocabulary.stress_headers import TEMPERATURE
from survcore.results.stress import stress_model
from survcore.results.stress.model import (
    STRESS_DISTRIBUTIONS,
    conditions_of,
    needs_fixed_slope,
    stress_bounds,
    tested_units,
)
from survcore.results.stress.stresses import Stress, candidate_stresses, is_peck, level_key, stresses_of
from survcore.sections.stress import stress_words
from survcore.ui import state, widgets
from survcore.ui.frame import b_life_control
from survcore.ui.text import heading, literal, note

_BOX_WIDTH = 220  # pixels


def stress_controls(analysis: Analysis) -> tuple[str, DeltaGenerator]:
    """Draw the use conditions and the views above the answer, and the model in the sidebar.

    Return the view, and the row for `slope_controls`. Nothing is fitted, so that no control holds up the first chart.
    """
    stresses = stresses_of(analysis)
    with (row := st.container(horizontal=True, vertical_alignment="bottom", key="controls-stress")):
        use_controls(analysis, width=_BOX_WIDTH)
        view = widgets.switch("stress.view", "View")
    with st.sidebar:
        heading("Model")
        for stress in candidate_stresses(analysis):
            _law(stress)
        if is_peck(stresses):
            note("Arrhenius with a power of humidity is Peck's model.")
        help = "The same as on the Probability plot page: a change here holds there too."
        widgets.select("fit.distribution", "Distribution", help, options=STRESS_DISTRIBUTIONS, explain=False)
        _left_out(analysis, stresses)
        b_life_control()
        with widgets.folded("More choices", "stress") as is_open:
            if is_open and not needs_fixed_slope(analysis):
                _slopes(stresses)
            if is_open:
                _bounds(analysis)
    return view, row


def slope_controls(analysis: Analysis) -> None:
    """A box for each known slope, if one is fixed or the model cannot be fitted without."""
    if needs_fixed_slope(analysis):
        _slopes(stresses_of(analysis), width=_BOX_WIDTH)


def use_controls(analysis: Analysis, **look: Any) -> None:
    """A box for each stress's value in use."""
    for stress in stresses_of(analysis):
        if stress.is_factor:
            levels = [level_key(level) for level in stress.column.levels]
            chosen = level_key(_level_in_use(analysis, stress))
            st.selectbox(
                literal(f"{stress.header.label} in use"), levels, **_bound(stress, "use_level", chosen), **look
            )
            continue
        label = f"{stress.header.label} in use" + (f" ({stress.unit})" if stress.unit else "")
        _number(
            label, "The level in ordinary service.", "type it for an answer", _bound(stress, "use", stress.use), look
        )


def _level_in_use(analysis: Analysis, stress: Stress) -> object:
    try:
        return stress_model(analysis).reference[stress.name]
    except (NotEstimable, DataError):
        return stress.column.levels[0] if stress.use is None else stress.use


def _bound(stress: Stress, field: str, shown: object, **also: object) -> dict[str, Any]:
    """Arguments that bind a widget to one choice of one stress. A change to it `also` makes these."""
    return widgets.mirror(f"stress-{field}-{stress.name}", shown, partial(_choose, stress.name, field, also))


def _choose(name: str, field: str, also: dict[str, object], value: object) -> None:
    try:
        widgets.change("stress.stresses", state.current_settings().stress.stresses_with(name, **{field: value}, **also))
    except DataError:
        state.tell("That number is too large. Check it for a slip of the keyboard.")


def _number(label: str, help: str, empty: str, bound: dict[str, Any], look: dict[str, Any]) -> None:
    box: Callable[..., object] = st.number_input
    box(literal(label), value=None, step=1.0, format="%.10g", placeholder=empty, help=literal(help), **bound, **look)


def _law(stress: Stress) -> None:
    """A slope belongs to its law, so a change of law clears a fixed one."""
    options = {name: LAW_CHOICES[name] for name in stress.possible_laws}
    st.selectbox(
        literal(f"Law for {stress.header.noun}"),
        list(options),
        format_func=lambda name: options[name].label,
        help="\n".join(f"- **{literal(option.label)}**: {literal(option.help)}" for option in options.values()),
        **_bound(stress, "law", stress.law, slope=None),
    )
    if stress.law != IGNORED and not stress.is_factor and (stress.is_temperature or stress.header.kind == TEMPERATURE):
        st.segmented_control(
            literal(f"Scale of {stress.header.noun}"),
            list(SCALES),
            format_func=lambda name: SCALES[name].label,
            **_bound(stress, "scale", stress.scale),
        )


def _slopes(stresses: tuple[Stress, ...], **look: Any) -> None:
    for stress in stresses:
        if not stress.is_factor:
            unit = f" ({stress_words.slope_unit(stress)})" if stress_words.slope_unit(stress) else ""
            label = stress_words.slope_label(stress, stresses)
            help = (
                "A value known from other tests or a handbook, which is then not estimated. An activation energy is "
                "positive. An exponent is negative if stress shortens life."
            )
            bound = _bound(stress, "slope", stress.slope)
            _number(f"Known {label[0].lower()}{label[1:]}{unit}", help, "estimate it", bound, look)


def _left_out(analysis: Analysis, stresses: tuple[Stress, ...]) -> None:
    conditions = conditions_of(tested_units(analysis), tuple(stress.name for stress in stresses))
    if len(conditions) > 1:
        options = {each.key: Option(stress_words.condition_name(stresses, each.values), "") for each in conditions}
        help = "Leave out a level at which the units fail in another way than they would in use."
        widgets.several("stress.left_out", "Levels left out", help, options=options, empty="None")


def _bounds(analysis: Analysis) -> None:
    try:
        model = stress_model(analysis)
    except (NotEstimable, DataError):
        return
    options = {name: BOUNDS[name] for name in model.fit.bounds}
    widgets.select("fit.bounds", "Bounds", options=options, usual=stress_bounds(model, analysis))
