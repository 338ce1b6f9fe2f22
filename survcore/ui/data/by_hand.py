"""Changing by hand how the file is read: each column's role, each status value's meaning, and the file's format."""

import zlib
from collections.abc import Mapping
from typing import Any

import streamlit as st

from survcore.analysis import Analysis
from survcore.reading import Workbook
from survcore.reading.cells.dates import DATE_ORDERS
from survcore.reading.files.delimited import SEPARATORS
from survcore.reading.files.encodings import ENCODINGS
from survcore.reading.layouts import LAYOUTS
from survcore.reading.mapping import AnyMapping
from survcore.reading.questions import by_hand
from survcore.reading.result import ReadDetails, details_of
from survcore.reading.roles.names import MEANINGS, ROLES
from survcore.ui import state
from survcore.ui.data.editing import bound, change
from survcore.ui.text import heading, literal, note
from survcore.ui.widgets import folded, mirror

_MAX_BOXES = 60
_UNUSED = "unused"
_DECIMALS = {".": "Point: 1,234.5", ",": "Comma: 1.234,5"}


def change_by_hand(analysis: Analysis) -> None:
    """Draw the fold in which every entry of the mapping can be set."""
    details = details_of(analysis.reading)
    with st.container(key="controls-by-hand"), folded("Change how the file is read", "by-hand") as is_open:
        if is_open:
            _roles(details)
            _statuses(details.mapping.get("statuses", {}))
            _format(analysis.source.workbook, details.mapping)
            help = "Forget every answer and change, and read the file as if it were new."
            with st.container(horizontal=True):
                pointing = by_hand(analysis.reading.mapping)
                st.button("Point at the columns", on_click=state.set_mapping, args=(pointing,))
                st.button("Read it afresh", help=help, on_click=state.set_mapping, args=(None,))


def _roles(details: ReadDetails) -> None:
    """Draw a list of roles for each column, in a form, since a change of layout takes several changes of role."""
    if details.table is None:
        return
    roles = details.mapping.get("roles", {})
    shown = set(sorted(details.table.columns, key=lambda name: name not in roles)[:_MAX_BOXES])
    stamp = zlib.crc32(repr(roles).encode())
    keys = {name: f"role-{stamp}-{name}" for name in details.table.columns if name in shown}
    labels = {_UNUSED: "Not used"} | {name: role.label for name, role in ROLES.items()}

    def store() -> None:
        chosen = roles | {name: st.session_state[key] for name, key in keys.items()}
        used = {name: role for name, role in chosen.items() if role != _UNUSED}
        change(roles=used, **({"group": None} if details.mapping.get("group") in used else {}))

    with st.form("roles", border=False):
        heading("What each column holds")
        with st.grid(min_column_width=200):
            for name, key in keys.items():
                role = roles.get(name, _UNUSED)
                help = literal(ROLES[role].help) if role in ROLES else None
                st.selectbox(literal(name), list(labels), list(labels).index(role), labels.__getitem__, key, help)
        st.form_submit_button("Use these roles", on_click=store)


def _statuses(meanings: dict[str, str]) -> None:
    if not meanings:
        return
    heading("What each status value means")
    with st.grid(min_column_width=200):
        for value in sorted(meanings, key=lambda value: meanings[value] == "failed")[:_MAX_BOXES]:

            def store(meaning: str, value: str = value) -> None:
                change(statuses=meanings | {value: meaning})

            label = literal(f"“{value}” means" if value else "An empty cell means")
            st.selectbox(
                label,
                list(MEANINGS),
                format_func=lambda name: MEANINGS[name].label,
                **mirror(f"status-{value}", meanings[value], store),
            )
    if len(meanings) > _MAX_BOXES:
        note(f"{_MAX_BOXES} of the {len(meanings):,} values are shown.")


def _format(workbook: Workbook, mapping: AnyMapping) -> None:
    roles = set(mapping.get("roles", {}).values())
    pickers: dict[str, tuple[str, Mapping[Any, str]]] = {
        "layout": ("Layout", {name: layout.label for name, layout in LAYOUTS.items() if layout.fits(roles)}),
        "sheet": ("Sheet", {name: name for name in workbook.sheet_names}),
        "separator": ("Separator", SEPARATORS),
        "encoding": ("Encoding", {name: name for name in ENCODINGS}),
        "transposed": ("Each unit is", {False: "A row", True: "A column"}),
        "decimal": ("Decimal mark", _DECIMALS),
        "date_order": ("Dates", DATE_ORDERS),
    }
    heading("The file")
    with st.grid(min_column_width=200):
        for entry, (label, options) in pickers.items():
            if mapping.get(entry) in options and len(options) > 1:
                st.selectbox(label, list(options), format_func=options.__getitem__, **bound(entry, mapping[entry]))
        if "header_row" in mapping:
            st.number_input(
                "Header row", min_value=0, help="0 if there is none.", **bound("header_row", mapping["header_row"])
            )
