"""Report: the analysis in writing, and the file that reopens it."""

import streamlit as st

from survcore.sections.section import Section
from survcore.ui.controls.report import download_buttons, prepare, preview, report_controls, section_ticks
from survcore.ui.draw import show
from survcore.ui.frame import current_analysis

analysis = current_analysis()
report_controls()
show(Section("Report", "A one-page summary, then the sections ticked below, just as they stand on their pages."))
download_buttons(analysis)
section_ticks(analysis)
left_out = st.container()
preview(analysis)
with left_out:
    prepare(analysis)
