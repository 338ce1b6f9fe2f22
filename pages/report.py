"""Report: the analysis in writing, and the file that reopens it."""

import streamlit as st

from survcore.report.pdf import printing_faults
from survcore.sections.needs import ANY_DATA
from survcore.sections.section import Section
from survcore.ui.controls.report import download_buttons, first_page, report_controls, section_ticks
from survcore.ui.draw import show
from survcore.ui.frame import current_analysis
from survcore.ui.text import message

analysis = current_analysis(ANY_DATA)
report_controls()
show(Section("Report", "A one-page summary, then the sections ticked, with long tables and methods in an appendix."))
download_buttons(analysis)
faults = st.container()
with st.container(horizontal=True, gap="medium", key="report"):
    first_page(analysis)
    section_ticks(analysis)
with faults:  # the charts are drawn ahead of a download, where the work can show progress and be stopped
    for fault in printing_faults(analysis):
        message(fault, "open")
