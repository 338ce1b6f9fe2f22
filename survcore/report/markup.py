"""The pieces of a section as HTML. The pages and the HTML report share them, and all text is escaped here."""

import unicodedata
from functools import cache
from typing import Any

import jinja2

from survcore.home import ASSETS


@cache
def templates() -> jinja2.Environment:
    loader = jinja2.FileSystemLoader(ASSETS / "templates")
    return jinja2.Environment(loader=loader, autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True)


def piece(name: str, *values: Any) -> str:
    """One of the macros in pieces.html."""
    return str(getattr(templates().get_template("pieces.html").module, name)(*values))


@cache
def asset_text(name: str) -> str:
    """A style sheet or a script, as it stands."""
    return (ASSETS / "templates" / name).read_text(encoding="utf-8")


def printable(text: str) -> str:
    """The text with spaces for control characters, which XML forbids and which could take over a terminal."""
    return "".join(" " if unicodedata.category(c) in ("Cc", "Cs") or c in "\ufffe\uffff" else c for c in text)
