"""The "Edit" menu beneath a chart: its title, its axis ranges and the group in focus."""

from dataclasses import asdict, replace
from functools import partial

import streamlit as st

from survcore.analysis.settings.charts import ChartEdit
from survcore.charts.adjusting import axes_of
from survcore.charts.axes import Axis
from survcore.sections.chart_edits import edit_in_force, edited_axes, focus_of, names_to_focus_on
from survcore.sections.section import Chart
from survcore.ui import state, widgets
from survcore.ui.text import literal, message, note

_MAX_EDITS = 100
_EVERY_LINE = ""


def edit_menu(chart: Chart, key: str) -> None:
    """`chart` is as its section made it, before any edit."""
    menu = st.popover("Edit", type="tertiary", key=f"{key}-edit", on_change="rerun")
    if not menu.open:
        return
    edit = edit_in_force(chart, state.current_settings().charts)
    with menu, st.container(width=380, gap="xsmall"):
        title = widgets.mirror(f"{key}-title", edit.title, partial(_change, chart, "title"))
        st.text_input("Chart title", placeholder=chart.title, max_chars=200, **title)
        if axes := axes_of(chart.spec):
            for name, axis, adjusted in zip("xy", axes, edited_axes(axes, edit), strict=True):
                if axis.is_adjustable:
                    _range_boxes(chart, edit, name, axis, key)
                if adjusted is None:
                    message(_why_refused(axis), "open")
        _focus_control(chart, key)
        note("These hold on the page, in downloads and in reports. Clear a box to undo it.")
        if chart.spec.get("usermeta", {}).get("zooms"):
            note("For a closer look, Ctrl + scroll zooms the chart, dragging pans it, and a double click resets it.")


def _range_boxes(chart: Chart, edit: ChartEdit, name: str, axis: Axis, key: str) -> None:
    factor = 100 if axis.takes_fractions else 1
    title = axis.title or f"{name} axis"
    if axis.takes_fractions and "%" not in title:
        title += " (%)"

    def store(field: str, typed: float | None) -> None:
        _change(chart, field, None if typed is None else typed / factor)

    with st.container(horizontal=True, wrap=False, vertical_alignment="bottom"):
        for end in ("from", "to"):
            field = f"{name}_{end}"
            value = getattr(edit, field)
            shown = None if value is None else float(f"{value * factor:.13g}")
            bound = widgets.mirror(f"{key}-{field}", shown, partial(store, field))
            label = literal(f"{title}, {end}")
            st.number_input(label, -1e15, 1e15, value=None, step=1.0, format="%.10g", placeholder="automatic", **bound)


def _why_refused(axis: Axis) -> str:
    rule = "the start must be below the end"
    if axis.position:
        rule += ", and both between 0% and 100%"
    elif axis.log:
        rule += ", and above 0 on this logarithmic axis"
    return f"That range is not used: {rule}."


def _change(chart: Chart, field: str, value: object) -> None:
    settings = state.current_settings().charts
    edit = replace(edit_in_force(chart, settings), **{field: value})  # type: ignore[arg-type]
    others = [other for other in settings.edits if other.chart != chart.title]
    widgets.change("charts.edits", [asdict(each) for each in [*others, edit][-_MAX_EDITS:]])


def _focus_control(chart: Chart, key: str) -> None:
    if names := names_to_focus_on(chart):
        labels = {name: chart.legend.get(name, name) for name in names} | {_EVERY_LINE: "Every line"}
        bound = widgets.mirror(f"{key}-focus", focus_of(chart, state.current_settings().charts), _focus_on)
        st.selectbox("Shade the bounds of", list(labels), format_func=labels.__getitem__, **bound)


def _focus_on(name: str) -> None:
    widgets.change("charts.focus", name)
    widgets.change("charts.shade_all", name == _EVERY_LINE)
