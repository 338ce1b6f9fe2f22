"""Answers: life, a requirement's verdict, what it depends on, and a forecast."""

import streamlit as st

from survcore.sections.answers import page_parts, preview
from survcore.ui.controls.answers import answer_controls
from survcore.ui.draw import show
from survcore.ui.frame import current_analysis

analysis = current_analysis()
answer_controls(analysis)
opening, *rest = page_parts(analysis)

top = st.empty()
if early := preview(analysis):
    with top.container():
        show(early)
if answer := opening(analysis):
    with top.container():
        show(answer)
for later in rest:
    show(later(analysis))
