"""The examples, by the question that they answer: as cards with pictures, and as a menu."""

import base64
from functools import cache
from typing import Literal

import streamlit as st

from survcore.analysis.examples import EXAMPLES, Example, by_question
from survcore.charts.thumbnails import thumbnail_svg
from survcore.results.thumbnails import thumbnail
from survcore.ui import state
from survcore.ui.text import heading, literal, note


def example_cards() -> None:
    """A card for each question, with a button for each of its examples."""
    heading("Or try an example")
    with st.container(key="example-cards"), st.grid(min_column_width=250, border=True):
        for question, names in by_question().items():
            with st.container(gap="xsmall"):
                st.markdown(f"**{question}**")
                for name in names:
                    _button(name, f"example-{name}", f"![]({_picture(name)}) ")


def example_menu(key: str = "examples", width: Literal["stretch", "content"] = "stretch") -> None:
    """The examples in little room, for when there are data already."""
    with st.popover("Open an example", width=width, key=key, on_change="rerun"), st.container(gap=None):
        if not st.session_state.get(key):
            return
        for question, names in by_question().items():
            note(question)
            for name in names:
                _button(name, f"{key}-{name}")


def _button(name: str, key: str, picture: str = "") -> None:
    example = EXAMPLES[name]
    st.button(
        picture + literal(example.title),
        key=key,
        help=literal(f"{example.shows} {example.credit}"),
        type="tertiary",
        on_click=_open,
        args=(example,),
        wrap=True,
    )


@cache
def _picture(name: str) -> str:
    """The example's own data, as a data URL."""
    drawn = thumbnail(EXAMPLES[name].open(), EXAMPLES[name].page)
    return f"data:image/svg+xml;base64,{base64.b64encode(thumbnail_svg(drawn.mark, drawn.series).encode()).decode()}"


def _open(example: Example) -> None:
    state.set_analysis(example.open())
    st.session_state["presented"] = False  # or that menu, which is on every page, would stay open
    state.go_to(example.page)
