"""Text on a page. Streamlit reads most strings as Markdown, so users' words go through here."""

import re

import streamlit as st

from survcore.report.markup import piece


def literal(text: object) -> str:
    """Text that reads as typed in a label, a button or a help line.

    Backslashes stop Markdown, and go only where needed, since a screen reader is given a label as it stands.
    A word joiner, which is unseen, stops arrows, dashes, emoji codes and bare links.
    """
    joined = re.sub(r"(?<=[<>:@~])(?=\S)|(?<=-)(?=[->])|(?<=www)(?=\.)", "\u2060", " ".join(str(text).split()))
    escaped = re.sub(r"([\\`*_\[\]<>~$|#&]|^[-+=])", r"\\\1", joined)
    return re.sub(r"^(\d+)([.)] )", r"\1\\\2", escaped)


def heading(text: str) -> None:
    st.html(piece("heading", text))


def note(text: str) -> None:
    """A small, quiet line."""
    st.html(piece("note", text))


def message(text: str, tone: str = "refused") -> None:
    """A line that stands out: "good", "bad", "open" or "refused"."""
    st.html(piece("message", text, tone))
