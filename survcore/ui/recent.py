"""The list of this browser's recent analyses, and what the pages say about saving."""

import datetime as dt

import streamlit as st

from survcore.analysis.data_folder import Entry
from survcore.ui import state
from survcore.ui.text import heading, literal, message, note

_PAGE_ROWS = 4
_MAX_TITLE = 80
_EDITING = "recent-editing"


def recent_analyses() -> None:
    """The latest few, each to reopen, rename or delete, and a line that says how they are kept."""
    entries = state.recent_analyses()
    with st.container(gap="xsmall", key="controls-recent"):
        if entries:
            heading("Recent analyses")
            pages = -(-len(entries) // _PAGE_ROWS)
            pager = f"recent-of-{pages}"
            first = _PAGE_ROWS * (st.session_state.get(pager, 1) - 1)
            for entry in entries[first : first + _PAGE_ROWS]:
                with st.container(horizontal=True, vertical_alignment="center", key=f"recent-row-{entry.token}"):
                    _row(entry)
            if pages > 1:
                st.pagination(pages, key=pager)
        note(_how_kept())


def warn_if_unsaved(wait: float = 0.0) -> bool:
    """Say so if this tab's analysis could not be saved, and return whether that was said."""
    failure = state.save_failure(wait)
    if failure:
        message(f"This analysis is not saved. {failure} You can go on, and download it from the Report page.", "open")
        st.button("Try to save it again", on_click=state.retry_save)
    return bool(failure)


def when_stopped() -> str:
    """What an open tab says once it has lost the server."""
    if state.is_saved_to_disk():
        return "survcore has stopped, or cannot be reached. Your work is saved: start it again to carry on here."
    return "survcore has stopped, or cannot be reached. This tab carries on if it was only the connection."


def _how_kept() -> str:
    autosaver = state.workspace().autosaver
    if not state.has_cookie():
        return (
            "This browser sends no cookie, so your work is not saved, and a refresh loses it. "
            "To keep it, download the saved analysis from the Report page."
        )
    if autosaver is None:
        return (
            "Autosave is off: your work is held in memory until survcore stops or needs the room. "
            "To keep it, download the saved analysis from the Report page."
        )
    if state.save_failure():
        return "Autosave is on, but this analysis could not be saved: the top of the page says why."
    return f"Autosave is on: your work is saved as it changes, in {autosaver.folder.path}. Only this browser lists it."


def _row(entry: Entry) -> None:
    editing = st.session_state.get(_EDITING)
    if editing == ("rename", entry.token):
        _renaming(entry)
    elif editing == ("delete", entry.token):
        _deleting(entry)
    else:
        _listing(entry)


def _listing(entry: Entry) -> None:
    token, is_open = entry.token, entry.token == state.open_token()
    st.button(
        literal(entry.title),
        key=f"reopen-{token}",
        icon=":material/description:",
        type="tertiary",
        disabled=is_open or bool(entry.fault),
        on_click=state.reopen,
        args=(token,),
    )
    note(" · ".join(filter(None, [entry.fault or entry.summary, "open in this tab" if is_open else _when(entry)])))
    if not entry.fault:
        st.button("Rename", key=f"rename-{token}", type="tertiary", on_click=_edit, args=("rename", token))
    st.button("Delete", key=f"delete-{token}", type="tertiary", on_click=_edit, args=("delete", token))


def _when(entry: Entry) -> str:
    changed = dt.datetime.fromtimestamp(entry.changed)
    day = {0: "today", 1: "yesterday"}.get((dt.date.today() - changed.date()).days)
    return f"{day} at {changed:%H:%M}" if day else f"{changed.day} {changed:%B %Y}"


def _edit(action: str = "", token: str = "") -> None:
    st.session_state[_EDITING] = action, token


def _renaming(entry: Entry) -> None:
    box = f"title-{entry.token}"

    def rename() -> None:
        state.rename(entry.token, " ".join(st.session_state[box].split()) or entry.title)
        _edit()

    with st.form("renaming", border=False), st.container(horizontal=True, vertical_alignment="center"):
        st.text_input("New name", entry.title, max_chars=_MAX_TITLE, key=box, label_visibility="collapsed")
        st.form_submit_button("Use this name", type="primary", on_click=rename)
        st.form_submit_button("Cancel", on_click=_edit)


def _deleting(entry: Entry) -> None:
    def delete() -> None:
        state.delete(entry.token)
        _edit()

    note(f"Delete “{entry.title}”, with its settings and survcore's copy of its data? Your own file is not touched.")
    st.button("Delete it", type="primary", on_click=delete)
    st.button("Keep it", on_click=_edit)
