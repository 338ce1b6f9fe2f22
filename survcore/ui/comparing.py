"""Comparing files on the Data page: adding one, taking each sheet as a group, and choosing the one to look at."""

from collections.abc import Callable

import streamlit as st

from survcore.analysis import Source
from survcore.analysis.comparison import with_file_added, with_label, with_sheets_as_groups, without_file
from survcore.analysis.saved import is_saved, load
from survcore.basics.wording import listed
from survcore.errors import DataError, NotEstimable
from survcore.reading.table.locating import data_sheets
from survcore.ui import state
from survcore.ui.intake import open_data, uploader
from survcore.ui.text import literal, note
from survcore.ui.widgets import mirror

_ADDING = "adding-a-file"


def add_file_button() -> None:
    """Opens a box for a file to compare with those that are here."""
    with st.popover("Add another file", icon=":material/add:", width="stretch", key=_ADDING, on_change="rerun"):
        if st.session_state.get(_ADDING):
            uploader("Before and after, or two suppliers: each file becomes a group", _add_file)


def sheets_button(source: Source) -> None:
    """Offers to compare the sheets of the file in focus, if several hold data and are not compared yet."""
    file = source.in_focus
    names = data_sheets(file.workbook)
    if len(names) > 1 and sum(other.workbook is file.workbook for other in source.files) == 1:
        st.button(
            "Each sheet is a group",
            icon=":material/tab:",
            help=literal(f"Compare the sheets {listed(names)}."),
            on_click=_change,
            args=(with_sheets_as_groups,),
        )


def compared_files(source: Source) -> None:
    """The files compared, of which one is in focus: the page's questions, sheet and sidebar are about that one."""
    if not source.compared:
        return
    place, file = source.focus, source.in_focus
    with st.container(border=True, gap="xsmall", key="controls-compared"):
        with st.container(horizontal=True, vertical_alignment="bottom"):
            st.segmented_control(
                "Files compared",
                [each.label for each in source.files],
                format_func=literal,
                required=True,
                wrap=True,
                disabled=bool(source.reading.questions),
                **mirror("file-in-focus", file.label, _focus_on),
            )
            st.text_input(
                "Name of this group",
                width=220,
                **mirror("file-label", file.label, lambda label: _change(lambda now: with_label(now, place, label))),
            )
            st.button("Remove this file", on_click=_change, args=(lambda now: without_file(now, place),))
        sheet = file.reading.mapping.get("sheet") if len(file.workbook.sheet_names) > 1 else ""
        which = f"the sheet “{sheet}” of {file.name}" if sheet else file.name
        if source.reading.questions:
            note(f"The question is about {which}.")
        else:
            note(f"The sheet below and the choices in the sidebar are those of {which}.")


def _focus_on(label: str) -> None:
    _change(lambda now: Source.of_files(now.files, [file.label for file in now.files].index(label)))


def _add_file(name: str, content: bytes) -> None:
    def add(source: Source) -> Source:
        if not is_saved(content):
            return with_file_added(source, open_data(name, content))
        for file in load(content).source.files:
            source = with_file_added(source, file, as_it_is=True)
        return source

    st.session_state[_ADDING] = False
    _change(add, f"{name} was not added.")


def _change(change: Callable[[Source], Source], refused: str = "That change was not made.") -> None:
    if analysis := state.held_analysis():
        try:
            state.set_source(change(analysis.source))
        except (DataError, NotEstimable) as error:
            state.tell(f"{refused} {error}")
