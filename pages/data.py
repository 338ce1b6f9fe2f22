"""Data: bringing them in, settling how they are read, and seeing what they hold."""

import streamlit as st

from survcore.analysis import Analysis
from survcore.sections.data import overview
from survcore.ui import comparing, intake, state
from survcore.ui.data import (
    ask,
    change_by_hand,
    data_controls,
    link_to_next_page,
    offer_to_merge_names,
    other_ways_in,
    show_sheet,
)
from survcore.ui.draw import show
from survcore.ui.examples import example_cards
from survcore.ui.recent import recent_analyses

analysis = state.held_analysis()
if analysis is None:
    intake.welcome()
    intake.uploader()
    recent_analyses()
    example_cards()
    other_ways_in()
else:
    is_settled = not analysis.reading.questions
    one_file = Analysis(analysis.source.in_focus, analysis.settings)
    data_controls(one_file)
    with st.container():
        comparing.compared_files(analysis.source)
        if is_settled:
            show(overview(analysis))
        else:
            ask(analysis)
    with st.container(horizontal=True, vertical_alignment="center", key="controls-next"):
        if is_settled:
            offer_to_merge_names(one_file)
            comparing.add_file_button()
        comparing.sheets_button(analysis.source)
        if is_settled:
            link_to_next_page(analysis)
    show_sheet(one_file)
    change_by_hand(one_file)
    other_ways_in()
    recent_analyses()
