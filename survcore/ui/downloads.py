"""Buttons that give a file, and the line beneath a chart or a table that holds them."""

import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager

import streamlit as st

from survcore.ui.text import note


@contextmanager
def takeaway(key: str, caption: str) -> Iterator[None]:
    """The line beneath a chart or a table: its caption, and then the buttons drawn in this block."""
    with st.container(horizontal=True, wrap=False, horizontal_alignment="right"):
        if caption:
            note(caption)
        with st.container(horizontal=True, wrap=False, width="content", key=f"takeaway-{key}"):
            yield


def download_links(key: str, title: str, files: Mapping[str, Callable[[], bytes | str]]) -> None:
    """A small button for each kind of file, such as "CSV"."""
    for kind, make in files.items():
        download(kind, make, f"{file_stem(title)}.{kind.lower()}", key=f"{key}-{kind}", type="tertiary")


def download(label: str, make: Callable[[], bytes | str] | bytes, name: str, **look: object) -> None:
    """A button whose file is made only when it is clicked."""
    st.download_button(label, make, file_name=name, on_click="ignore", icon=":material/download:", **look)  # type: ignore[arg-type]


def file_stem(title: str) -> str:
    return re.sub(r"\W+", "-", title.lower()).strip("-")[:60] or "survcore"
