"""How a file comes in: the upload, and what is opened from it."""

from collections.abc import Callable
from dataclasses import replace

import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx

from survcore.analysis import Analysis, Settings, Source
from survcore.analysis.saved import is_saved, load
from survcore.errors import DataError, NotEstimable
from survcore.reading.questions import by_hand
from survcore.report.markup import piece
from survcore.sections.section import Section
from survcore.ui import navigation, state
from survcore.ui.examples import example_cards

_WELCOME = Section(
    "Start with your data",
    "Drop in a spreadsheet of failures and suspensions, just as it was saved. "
    "You get survival curves, a probability plot, a life table and a B10 life with bounds.",
)


def offer_data() -> None:
    """Offer the upload and the examples, on a page that has no data to show."""
    welcome()
    uploader()
    navigation.link("data", "Or reopen a recent analysis, paste cells or type them in, on the Data page")
    example_cards()


def welcome() -> None:
    st.html(piece("answer", _WELCOME))


def open_file(name: str, content: bytes, *, credit: str = "", simulated: bool = False) -> None:
    """Open this file as a new analysis. A bad one gets a message, and what was there stays. For callbacks."""
    try:
        if is_saved(content):
            analysis = load(content)
        else:
            analysis = _with_settings_in_use(replace(open_data(name, content), credit=credit, simulated=simulated))
    except (DataError, NotEstimable) as error:
        kept = " The data already loaded are kept." if state.held_analysis() else ""
        state.tell(f"{name} could not be opened. {error}{kept}")
        return
    state.set_analysis(analysis)
    if analysis.reading.questions:
        state.go_to("data")


def open_data(name: str, content: bytes) -> Source:
    """Read a data file. A table in which no life data are found opens all the same, for the user to point at."""
    try:
        return Source.open(name, content)
    except DataError as error:
        if error.code != "no-lives":
            raise
    return Source.open(name, content, by_hand())


def uploader(
    label: str = "A CSV, Excel, ODS or Parquet file, or a saved analysis",
    take: Callable[[str, bytes], None] = open_file,
) -> None:
    """A box for one file, whose name and bytes go to `take`."""
    key = f"upload-{take.__name__}-{st.session_state.get('uploads', 0)}"
    st.file_uploader(label, key=key, on_change=_take_upload, args=(key, take))


def _take_upload(key: str, take: Callable[[str, bytes], None]) -> None:
    upload = st.session_state[key]
    if upload is None:
        return
    # A new key empties the box; Streamlit would still keep the file for as long as the tab is open.
    st.session_state["uploads"] = st.session_state.get("uploads", 0) + 1
    if context := get_script_run_ctx():
        context.uploaded_file_mgr.remove_file(context.session_id, upload.file_id)  # type: ignore[attr-defined]
    with st.spinner("Reading the file", show_time=True):
        take(upload.name, upload.getvalue())


def _with_settings_in_use(source: Source) -> Analysis:
    """A newer file with the same columns keeps the mapping and the settings, but never those of an example."""
    before = state.held_analysis()
    if before and not before.source.credit and not source.credit and (same := before.applied_to(source)):
        state.tell(
            f"The columns are those of {before.source.in_focus.name}, so it is read in the same way, with the same "
            "settings. The earlier analysis is among the recent ones, on the Data page.",
            "good",
        )
        return same
    return Analysis(source, Settings(simulator=state.current_settings().simulator))
