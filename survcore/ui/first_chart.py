"""Holding back the rest of a new page or view, so that the browser draws the first chart before the rest."""

import time

import streamlit as st

_HEAD_START, _SENDING = 0.4, 0.05  # seconds
_TITLE, _LAST_TITLE, _GO_ON_AT = "first-chart", "first-chart-before", "first-chart-drawn-by"


def forget_first_chart() -> None:
    """Begin another run of a page."""
    st.session_state[_LAST_TITLE] = st.session_state.pop(_TITLE, None)


def note_chart(title: str) -> None:
    """Let the page's first chart be sent, and give it a head start if it is another than at the last click."""
    if _TITLE not in st.session_state:
        st.session_state[_TITLE] = title
        if title != st.session_state.get(_LAST_TITLE):
            st.session_state[_GO_ON_AT] = time.monotonic() + _HEAD_START
        time.sleep(_SENDING)  # the thread that sends the page is slow to get the interpreter's lock from a busy one


def wait_for_first_chart() -> None:
    """Wait for what is left of the head start, if anything is."""
    time.sleep(max(st.session_state.pop(_GO_ON_AT, 0.0) - time.monotonic(), 0.0))
