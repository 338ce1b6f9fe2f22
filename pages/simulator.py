"""Simulator: can I trust this, with a sample like mine?"""

import streamlit as st

from survcore.sections.simulator import answers
from survcore.ui.controls.simulator import simulator_controls
from survcore.ui.draw import show

settings = simulator_controls()
place = st.empty()
for section in answers(settings):
    with place.container():
        show(section, titled=False)
