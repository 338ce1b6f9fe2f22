"""A progress bar for whatever takes long on a page."""

import time
from collections.abc import Iterator
from contextlib import contextmanager

import streamlit as st

from survcore.basics.progress import listening
from survcore.ui.text import literal

_QUIET, _PAUSE = 0.5, 0.15  # seconds before the bar first shows, and between its updates


@contextmanager
def progress_shown() -> Iterator[None]:
    """Each update also lets Streamlit stop the work, if the user has moved on."""
    slot = st.container(key="progress").empty()
    due = time.monotonic() + _QUIET

    def update(label: str, done: float) -> None:
        nonlocal due
        if time.monotonic() >= due:
            slot.progress(done, text=literal(label))
            due = time.monotonic() + _PAUSE

    with listening(update):
        yield
    slot.empty()
