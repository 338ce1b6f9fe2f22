"""How data come in: the upload and the examples."""

from typing import Literal

import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx

from survcore.analysis import Analysis, Settings, Source
from survcore.analysis.examples import EXAMPLES, Example
from survcore.analysis.saved import is_saved, load
from survcore.errors import DataError, NotEstimable
from survcore.report.markup import piece
from survcore.sections.section import Section
from survcore.ui import navigation, state
from survcore.ui.text import heading, literal, note

_WELCOME = Section(
    "Start with your data",
    "Drop in a spreadsheet of failures and suspensions, just as it was saved. "
    "You get survival curves, a probability plot, a life table and a B10 life with bounds.",
)


def offer_data() -> None:
    """For a page that has no data to show."""
    welcome()
    uploader()
    navigation.link("data", "Or paste cells, or type them in, on the Data page")
    example_cards()


def welcome() -> None:
    st.html(piece("answer", _WELCOME))


def uploader(label: str = "A CSV, Excel, ODS or Parquet file, or a saved analysis") -> None:
    key = f"upload-{st.session_state.get('uploads', 0)}"
    st.file_uploader(label, key=key, on_change=_take_upload, args=(key,))


def _take_upload(key: str) -> None:
    upload = st.session_state[key]
    if upload is None:
        return
    # A new key empties the box; Streamlit would still keep the file for as long as the tab is open.
    st.session_state["uploads"] = st.session_state.get("uploads", 0) + 1
    if context := get_script_run_ctx():
        context.uploaded_file_mgr.remove_file(context.session_id, upload.file_id)  # type: ignore[attr-defined]
    with st.spinner("Reading the file", show_time=True):
        open_file(upload.name, upload.getvalue())


def open_file(name: str, content: bytes, *, credit: str = "", simulated: bool = False) -> None:
    """Make this file the visitor's data. A bad one gets a message, and what was there stays. For callbacks."""
    try:
        if is_saved(content):
            analysis = load(content)
        else:
            analysis = _continued(Source.open(name, content, credit=credit, simulated=simulated))
    except (DataError, NotEstimable) as error:
        kept = " The data already loaded are kept." if state.held_analysis() else ""
        state.tell(f"{name} could not be opened. {error}{kept}")
        return
    state.set_analysis(analysis)
    if analysis.reading.questions:
        state.go_to("data")


def _continued(source: Source) -> Analysis:
    """A newer file with the same columns keeps the mapping and the settings, but never those of an example."""
    before = state.held_analysis()
    if before and not before.source.credit and not source.credit and (same := before.applied_to(source)):
        state.tell(
            f"The columns are those of {before.source.name}, so it is read in the same way, with the same settings.",
            "good",
        )
        return same
    return Analysis(source, Settings(simulator=state.current_settings().simulator))


def example_cards() -> None:
    heading("Or try an example")
    with st.grid(min_column_width=240, border=True):
        for name, example in EXAMPLES.items():
            with st.container(gap="xsmall"):
                st.button(literal(example.title), key=f"example-{name}", on_click=_open_example, args=(example,))
                note(example.shows)
                note(example.credit)


def example_menu(key: str = "examples", width: Literal["stretch", "content"] = "stretch") -> None:
    """The examples in little room, for when there are data already."""
    with st.popover("Open an example", width=width, key=key, on_change="rerun"):
        for name, example in EXAMPLES.items() if st.session_state.get(key) else ():
            st.button(
                literal(example.title),
                key=f"{key}-{name}",
                help=literal(f"{example.shows} {example.credit}"),
                type="tertiary",
                on_click=_open_example,
                args=(example,),
            )


def _open_example(example: Example) -> None:
    state.set_analysis(example.open())
    st.session_state["presented"] = False  # or that menu, which is on every page, would stay open
    state.go_to(example.page)
