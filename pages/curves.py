"""Survival curves."""

import streamlit as st

from survcore.sections.curves import page_parts, preview
from survcore.ui.controls.curves import curve_controls
from survcore.ui.draw import show
from survcore.ui.frame import current_analysis

analysis = current_analysis()
curve_controls(analysis)
opening, *rest = page_parts(analysis)

top = st.empty()
if early := preview(analysis):
    with top.container():
        show(early, titled=False)
answer = opening(analysis)
with top.container():
    show(answer, titled=False)
for later in rest:
    show(later(analysis))
