"""Data without a file: pasted cells, a grid to type into, and a template to fill in."""

from typing import Any

import pandas as pd
import streamlit as st

from survcore.report.template import template_workbook
from survcore.ui import state
from survcore.ui.draw import download
from survcore.ui.intake import open_file
from survcore.ui.text import note
from survcore.ui.widgets import folded

_TYPES = {"Age": "float64", "Status": "str", "Count": "Int64", "Group": "str"}
_EMPTY_ROWS = 5
_UNITS = ("hours", "cycles", "km", "miles", "days", "weeks", "months", "years")


def other_ways_in() -> None:
    with st.container(key="controls-ways-in"):
        for label, draw in (("Type the data in", _typing), ("Paste cells", _pasting)):
            with folded(label) as is_open:
                if is_open:
                    draw()
        download(
            "A template workbook, with sheets for the usual layouts",
            template_workbook,
            "survcore-template.xlsx",
            type="tertiary",
        )


def _pasting() -> None:
    def use() -> None:
        open_file("Pasted cells", st.session_state["pasted"].encode(errors="replace"))

    with st.form("pasting", border=False):
        st.text_area("Cells copied from a spreadsheet, with their header", key="pasted", height=180)
        st.form_submit_button("Use these cells", type="primary", on_click=use)


def _typing() -> None:
    """What was typed before is offered again, so that a slip can be mended."""
    rows, running, age, unit = st.session_state.get("typed", (_frame([{}] * _EMPTY_ROWS), None, None, _UNITS[0]))
    grid = f"grid-{st.session_state.get('typings', 0)}"
    with st.form("typing", border=False, enter_to_submit=False):
        with st.container(horizontal=True):
            st.number_input(
                "Units still running", 0, value=running, key="typed-running", placeholder="how many", width=200
            )
            st.number_input(
                "Their age",
                0.0,
                value=age,
                step=100.0,
                format="%.10g",
                key="typed-age",
                placeholder="how long they ran",
                width=240,
            )
            st.selectbox("Unit of age", _UNITS, _UNITS.index(unit), key="typed-unit", width=180)
        note(
            "Type each failure's age in the grid, or leave it empty if none failed. "
            "A row is one failure unless its status or count says otherwise."
        )
        st.data_editor(
            rows,
            key=grid,
            num_rows="dynamic",
            hide_index=True,
            column_config=_grid_columns(),
            width=720,
            placeholder="",
        )
        st.form_submit_button("Use these data", type="primary", on_click=_use_typed, args=(rows, grid))


def _grid_columns() -> dict[str, Any]:
    column = st.column_config
    return {
        "Age": column.NumberColumn(min_value=0, help="At failure, or when last seen running."),
        "Status": column.SelectboxColumn(options=["Failed", "Running"], default="Failed"),
        "Count": column.NumberColumn(min_value=1, step=1, default=1, help="How many like units the row stands for."),
        "Group": column.TextColumn(help="To compare designs or suppliers. It may stay empty."),
    }


def _frame(records: list[dict[str, Any]]) -> pd.DataFrame:
    return pd.DataFrame(records, columns=list(_TYPES)).astype(_TYPES)


def _use_typed(before: pd.DataFrame, grid: str) -> None:
    edits = st.session_state[grid]
    kept = [
        row | edits["edited_rows"].get(place, {})
        for place, row in enumerate(before.to_dict("records"))
        if place not in edits["deleted_rows"]
    ]
    rows = _frame([*kept, *edits["added_rows"]]).dropna(subset=["Age", "Group"], how="all").reset_index(drop=True)
    running, age, unit = (st.session_state[f"typed-{name}"] for name in ("running", "age", "unit"))
    if bool(running) != (age is not None):
        state.tell("Give both the number of units still running and their age, or leave both empty.")
    elif rows.empty and not running:
        state.tell("Nothing is typed yet. Give the units still running and their age, or add a row to the grid.")
    else:
        st.session_state.update(
            typed=(rows.reindex(range(len(rows) + 2)), running, age, unit),
            typings=st.session_state.get("typings", 0) + 1,
        )
        survivors = _frame([{"Age": age, "Status": "Running", "Count": running}] if running else [])
        units = (
            pd.concat([rows.fillna({"Status": "Failed"}), survivors])
            .fillna({"Count": 1})
            .rename(columns={"Age": f"Age ({unit})"})
        )
        open_file(
            "Typed data", (units if units["Group"].any() else units.drop(columns="Group")).to_csv(index=False).encode()
        )
