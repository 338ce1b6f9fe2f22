"""This tab's analysis. A token in the address finds it, and only in the browser that made it."""

import hashlib
import os
import secrets
import time
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

import streamlit as st
from streamlit import runtime
from streamlit.runtime.scriptrunner import get_script_run_ctx

from survcore.analysis import Analysis, Settings, Source
from survcore.analysis.data_folder import DataFolder, Entry, Key
from survcore.analysis.opening import AUTOSAVE_TO, FIRST_FILE, open_path
from survcore.errors import DataError, NotEstimable
from survcore.reading.mapping import AnyMapping
from survcore.ui.store import Visit
from survcore.ui.workspace import Workspace

COOKIE = "survcore_browser"

_PARAMETER = "analysis"
_GONE = (
    "The analysis at this address is no longer held: {}, or the address came from another browser. "
    "Upload the file or the saved analysis again."
)
_COPIED = "This analysis is open in another tab, so this tab has a copy of it. A change to one leaves the other alone."
_CLOSING_TIME = 1.0  # seconds in which the page before a refresh may still seem to be there


def _is_connected(tab: str) -> bool:
    return runtime.exists() and runtime.get_instance().is_active_session(tab)


@cache
def workspace() -> Workspace:
    """The process's one workspace."""
    folder = os.environ.get(AUTOSAVE_TO)
    return Workspace(DataFolder(Path(folder)) if folder else None, _is_connected)


def has_cookie() -> bool:
    """Whether this browser can be recognised again."""
    cookie = st.context.cookies.get(COOKIE)
    return isinstance(cookie, str) and bool(cookie)


def _browser() -> str:
    """A name for this browser, from which its cookie cannot be had. Without a cookie, each tab is a stranger."""
    if "browser" not in st.session_state:
        secret = st.context.cookies[COOKIE] if has_cookie() else secrets.token_urlsafe()
        st.session_state["browser"] = hashlib.sha256(secret.encode(errors="replace")).hexdigest()[:32]
    return str(st.session_state["browser"])


def _tab() -> str:
    context = get_script_run_ctx()
    return context.session_id if context else ""


def _key() -> Key | None:
    token = st.session_state.get("token")
    return Key(_browser(), token) if token else None


def resume() -> None:
    """Find this tab's work, or say that it is gone. Changing page clears the address, so the token is put back."""
    is_new_tab = "browser" not in st.session_state
    _browser()
    token = st.session_state.get("token") or (st.query_params.get(_PARAMETER) if is_new_tab else None)
    if token:
        reopen(token)
    elif is_new_tab and FIRST_FILE in os.environ:
        set_analysis(_first_analysis())
    if (key := _key()) is None:
        st.query_params.pop(_PARAMETER, None)
    elif st.query_params.get(_PARAMETER) != key.token:
        st.query_params[_PARAMETER] = key.token


@cache
def _first_analysis() -> Analysis:
    return open_path(Path(os.environ[FIRST_FILE]))


def reopen(token: str) -> None:
    """Open one of this browser's analyses in this tab, or a copy of it if another tab has it."""
    key = Key(_browser(), token)
    try:
        held = workspace().get(key)
        why = (
            "it was deleted, it was never saved"
            if workspace().autosaver
            else "survcore was restarted, it needed the room"
        )
        problem = _GONE.format(why), "open"
    except (DataError, NotEstimable) as error:
        held, problem = None, (f"That analysis could not be opened. {error}", "bad")
    if held is None:
        tell(*problem)
        if key == _key():
            del st.session_state["token"]
    elif _claim(key):
        _switch_to(key)
    else:
        _start(replace(held, title=f"{held.name} (copy)"), workspace().new_key(key.browser))
        tell(_COPIED, "refused")


def _claim(key: Key) -> bool:
    deadline = time.monotonic() + _CLOSING_TIME
    while not workspace().claim(key, _tab()):
        if time.monotonic() > deadline:
            return False
        time.sleep(0.05)
    return True


def _switch_to(key: Key) -> None:
    if key != _key():
        st.session_state["token"] = key.token
        workspace().release_saved(key.browser)


def _start(new: Visit, key: Key) -> None:
    workspace().claim(key, _tab())
    workspace().put(key, new, save=has_cookie())
    _switch_to(key)


def _held() -> Visit | None:
    key = _key()
    try:
        return workspace().get(key) if key else None
    except (DataError, NotEstimable):  # `resume` says so
        return None


def visit() -> Visit:
    """This tab's work, which is empty at first."""
    return _held() or Visit()


def _update(**changes: Any) -> None:
    """Change this tab's work. A click on a page whose data have gone must not hide that they have."""
    if key := _key():
        reopen(key.token)  # another tab may have taken it while this one was cut off
        if (key := _key()) and (held := _held()):
            workspace().put(key, replace(held, **changes), save=has_cookie())
    else:
        _start(Visit(**changes), workspace().new_key(_browser()))


def held_analysis() -> Analysis | None:
    """The analysis, even while its file leaves a question open."""
    return visit().analysis


def set_analysis(analysis: Analysis) -> None:
    """Open this as a new analysis. The one that was open stays among the recent ones."""
    new = Visit(analysis.source, analysis.settings)
    if twin := workspace().twin_of(_browser(), new, _tab()):
        _start(replace(new, title="" if twin.title == new.name else twin.title), Key(_browser(), twin.token))
    else:
        _start(new, workspace().new_key(_browser()))


def set_source(source: Source) -> None:
    """Change the files of the open analysis, or how they are read."""
    _update(source=source)


def current_settings() -> Settings:
    return visit().settings


def set_settings(settings: Settings) -> None:
    _update(settings=settings)


def set_mapping(mapping: AnyMapping | None) -> None:
    """Read the file again in another way. If it cannot be read so, say why and keep what there was."""
    if analysis := held_analysis():
        try:
            set_source(analysis.with_mapping(mapping).source)
        except (DataError, NotEstimable) as error:
            tell(f"That change was not made. {error}")


def open_token() -> str:
    """The token of this tab's analysis, or ""."""
    return str(st.session_state.get("token", ""))


def recent_analyses() -> list[Entry]:
    """This browser's analyses, the latest first."""
    return workspace().recent(_browser())


def rename(token: str, title: str) -> None:
    """Give one of this browser's analyses another title."""
    try:
        workspace().rename(Key(_browser(), token), title, save=has_cookie())
    except DataError as error:
        tell(f"The analysis was not renamed. {error}")


def delete(token: str) -> None:
    """Delete one of this browser's analyses. If it is the one open, the tab is left empty."""
    try:
        workspace().delete(Key(_browser(), token))
    except DataError as error:
        tell(f"The analysis was not deleted. {error}")
        return
    if token == open_token():
        del st.session_state["token"]


def is_saved_to_disk() -> bool:
    """Whether this tab's work outlasts the server."""
    return bool(workspace().autosaver and has_cookie() and not save_failure())


def save_failure(wait: float = 0.0) -> str:
    """Why this tab's analysis could not be saved, or "". A save under way gets `wait` seconds to finish."""
    key, autosaver = _key(), workspace().autosaver
    if key is None or autosaver is None:
        return ""
    autosaver.wait(key, wait)
    return autosaver.failure(key)


def retry_save() -> None:
    """Try again to save this tab's analysis, as after room has been made."""
    if save_failure():
        _update()
        save_failure(wait=0.5)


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
