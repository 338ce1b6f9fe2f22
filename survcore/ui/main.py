"""The script that Streamlit runs at every click: the frame, then the page."""

import streamlit as st

from survcore.home import ASSETS
from survcore.report.markup import asset_text
from survcore.ui import navigation, present, state
from survcore.ui.draw import start_page
from survcore.ui.frame import common_controls, top_line
from survcore.ui.progress import progress_shown
from survcore.ui.recent import warn_if_unsaved, when_stopped
from survcore.ui.text import message

st.set_page_config(page_icon=ASSETS / "icon.svg", layout="wide", initial_sidebar_state=270)
st.logo(ASSETS / "logo.svg", icon_image=ASSETS / "icon.svg", size="large")
state.resume()
current = navigation.bar(state.held_analysis())
st.set_page_config(page_title=f"{current.title} · survcore")
if destination := st.session_state.pop("destination", None):
    st.switch_page(navigation.page(destination))

sheets = ["pieces.css", "app.css", "workspace.css", *(["presenting.css"] if state.is_presenting() else [])]
st.html(f"<style>{''.join(map(asset_text, sheets))}</style>")
watcher = f'<i data-when-stopped="{when_stopped()}"></i><script>{asset_text("tab.js")}</script>'
st.html(watcher, unsafe_allow_javascript=True)
start_page()
with progress_shown():
    place = present.place_in_report(current.url_path)
    top_line(place)
    with (messages := st.container()):
        if told := state.take_message():
            message(*told)
        has_warned = warn_if_unsaved()
    if place:
        present.show_report_at(place)
    else:
        current.run()
    if navigation.PAGES[current.url_path or "data"].common_controls:
        common_controls()
if not has_warned:
    with messages:
        warn_if_unsaved(wait=0.2)  # the page is drawn by now, and the save has nearly always ended before it
