"""Presenting: the arrow keys step from the page through the report's summary and sections."""

from dataclasses import replace

import streamlit as st

from survcore.analysis import Analysis
from survcore.report.contents import findings_of, sections_of, subject_of, title_of
from survcore.report.markup import piece
from survcore.sections.section import Section
from survcore.ui import state
from survcore.ui.draw import show
from survcore.ui.text import note

_PLACE = "presenting-place"
"""In the session: 0 for the page itself, 1 for the summary, and then one for each section."""
_PAGE = "presenting-page"


def place_in_report(page: str) -> int:
    """How far the presenter has stepped. Opening another page, or ending the presentation, goes back to 0."""
    if _presented() is None or st.session_state.get(_PAGE) != page:
        st.session_state[_PLACE] = 0
    st.session_state[_PAGE] = page
    return st.session_state[_PLACE]


def _presented() -> Analysis | None:
    analysis = state.held_analysis() if state.is_presenting() else None
    return analysis if analysis and not analysis.reading.questions else None


def step_buttons(place: int) -> None:
    """Previous and next, which the arrow keys press. The report is not worked out until the first step."""
    analysis = _presented()
    if analysis is None:
        return
    last = 1 + len(sections_of(analysis)) if place else 1
    with st.container(horizontal=True, wrap=False, width="content", vertical_alignment="center", key="steps"):
        st.button("Back", shortcut="Left", disabled=place == 0, type="tertiary", on_click=_step, args=(-1,))
        note(f"{min(place, last)} of {last}" if place else "The report")
        st.button("Next", shortcut="Right", disabled=place >= last, type="tertiary", on_click=_step, args=(1,))


def _step(by: int) -> None:
    st.session_state[_PLACE] = max(st.session_state.get(_PLACE, 0) + by, 0)


def show_report_at(place: int) -> None:
    analysis = _presented()
    assert analysis is not None
    sections = sections_of(analysis)
    place = st.session_state[_PLACE] = min(place, 1 + len(sections))
    if place > 1:
        show(_with_evidence_open(sections[place - 2]))
        return
    settings = analysis.settings.report
    summary = title_of(analysis), settings.author, subject_of(analysis), settings.remarks, findings_of(analysis)
    with st.container(key="presented-summary"):
        st.html(piece("summary", *summary))


def _with_evidence_open(section: Section) -> Section:
    """The section with its first table unfolded, if it has no chart to fill the screen."""
    if section.charts or not section.tables:
        return section
    first, *others = section.tables
    return replace(section, tables=[replace(first, folded=False), *others])
