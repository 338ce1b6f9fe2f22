"""This visitor's analysis. A token in the address finds it, and only in the browser that made it."""

import os
import secrets
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

import streamlit as st

from survcore.analysis import Analysis, Settings
from survcore.analysis.opening import FIRST_FILE, open_path
from survcore.errors import DataError, NotEstimable
from survcore.ui.server import COOKIE
from survcore.ui.store import STORE, Visit

_PARAMETER = "analysis"
_GONE = (
    "The analysis at this address is no longer held: survcore was restarted, it needed the room for other "
    "visitors, or the address came from another browser. Upload the file or the saved analysis again."
)


def _key() -> tuple[str, str] | None:
    token = st.session_state.get("token") or st.query_params.get(_PARAMETER)
    cookie = st.context.cookies.get(COOKIE)
    return (token, cookie if isinstance(cookie, str) else "") if token else None


def resume() -> None:
    """Find this visitor's work, or say that it is gone. Changing page clears the address, so the token is put back."""
    if _key() is None and FIRST_FILE in os.environ:
        set_analysis(_first_analysis())
    key = _key()
    if key is None:
        return
    if STORE.get(key) is None:
        st.session_state.pop("token", None)
        st.query_params.pop(_PARAMETER, None)
        tell(_GONE, "open")
        return
    st.session_state["token"] = key[0]
    if st.query_params.get(_PARAMETER) != key[0]:
        st.query_params[_PARAMETER] = key[0]


@cache
def _first_analysis() -> Analysis:
    return open_path(Path(os.environ[FIRST_FILE]))


def visit() -> Visit:
    return STORE.get(_key()) or Visit()


def _keep(changed: Visit) -> None:
    if STORE.get(_key()) is None:
        st.session_state["token"] = secrets.token_urlsafe(16)  # never a token that someone else could have chosen
    STORE.put(_key(), changed)


def held_analysis() -> Analysis | None:
    """The analysis, even while its file leaves a question open."""
    held = visit()
    return Analysis(held.source, held.settings) if held.source else None


def set_analysis(analysis: Analysis) -> None:
    _keep(Visit(analysis.source, analysis.settings))


def current_settings() -> Settings:
    return visit().settings


def set_settings(settings: Settings) -> None:
    if _key() is None or STORE.get(_key()):  # a click on a page whose data have gone must not hide that they have
        _keep(replace(visit(), settings=settings))


def set_mapping(mapping: dict[str, Any] | None) -> None:
    """Read the file again in another way. If it cannot be read so, say why and keep what there was."""
    if analysis := held_analysis():
        try:
            set_analysis(analysis.with_mapping(mapping))
        except (DataError, NotEstimable) as error:
            tell(f"That change was not made. {error}")


def tell(text: str, tone: str = "bad") -> None:
    """Show a message at the top of the page that is drawn next. For use in widgets' callbacks."""
    st.session_state["message"] = text, tone


def take_message() -> tuple[str, str] | None:
    return st.session_state.pop("message", None)


def go_to(page: str) -> None:
    """Open this page next. For use in widgets' callbacks."""
    st.session_state["destination"] = page


def set_presenting(wanted: bool) -> None:
    st.session_state["presenting"] = wanted


def is_presenting() -> bool:
    return bool(st.session_state.get("presenting"))
