"""Report: the analysis in writing, and the file that reopens it."""

import streamlit as st

from survcore.report.contents import report_of
from survcore.report.pdf import draw_pictures
from survcore.sections.needs import ANY_DATA
from survcore.sections.section import Section
from survcore.ui.controls.report import download_buttons, first_page, report_controls, section_ticks
from survcore.ui.draw import show
from survcore.ui.frame import current_analysis

analysis = current_analysis(ANY_DATA)
report_controls()
show(Section("Report", "A one-page summary, then the sections ticked, just as they stand on their pages."))
download_buttons(analysis)
with st.container(horizontal=True, gap="medium", key="report"):
    first_page(analysis)
    section_ticks(analysis)
draw_pictures(report_of(analysis))  # ahead of a download, where the work can show progress and be stopped
