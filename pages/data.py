"""Data: bringing them in, settling how they are read, and seeing what they hold."""

import streamlit as st

from survcore.sections.data import overview
from survcore.ui import intake, navigation, state
from survcore.ui.data import ask, change_by_hand, data_controls, other_ways_in, show_sheet
from survcore.ui.draw import show

analysis = state.held_analysis()
if analysis is None:
    intake.welcome()
    intake.uploader()
    other_ways_in()
    intake.example_cards()
else:
    data_controls(analysis)
    with st.container():
        if analysis.reading.questions:
            ask(analysis)
        else:
            show(overview(analysis))
    show_sheet(analysis)
    change_by_hand(analysis)
    other_ways_in()
    if not analysis.reading.questions:
        navigation.link("probability-plot", "Next: the probability plot and the B10 life")
