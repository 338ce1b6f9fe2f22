"""Data: bringing them in, settling how they are read, and seeing what they hold."""

import streamlit as st

from survcore.analysis import Analysis
from survcore.reading.questions import BY_HAND
from survcore.ui import comparing, intake, state
from survcore.ui.data import (
    ask,
    change_by_hand,
    data_controls,
    hidden_rows_choice,
    link_to_next_page,
    offer_to_merge_names,
    other_ways_in,
    point_at_columns,
    show_event_plot,
    show_overview,
    show_sheet,
)
from survcore.ui.examples import example_cards, example_menu
from survcore.ui.recent import recent_analyses

analysis = state.held_analysis()
if analysis is None:
    intake.welcome()
    intake.uploader()
    recent_analyses()
    example_cards()
    other_ways_in()
else:
    source, questions = analysis.source, analysis.reading.questions
    is_pointing = bool(questions) and questions[0].name == BY_HAND
    one_file = Analysis(source.in_focus, analysis.settings)
    with st.sidebar:
        intake.uploader("Open another file")
        if not questions:
            comparing.add_file_button()
        example_menu()
    data_controls(one_file)
    with st.container():
        comparing.compared_files(source)
        hidden_rows_choice(source)
        if is_pointing:
            point_at_columns(one_file)
        elif questions:
            ask(analysis)
        else:
            show_overview(analysis)
    with st.container(horizontal=True, vertical_alignment="center", key="controls-next"):
        if not is_pointing:
            comparing.sheets_button(source)
        if not questions:
            offer_to_merge_names(one_file)
            link_to_next_page(analysis)
    with st.container():
        if not questions:
            show_event_plot(analysis)
    with st.container():
        if not is_pointing:
            show_sheet(one_file)
    change_by_hand(one_file)
    other_ways_in()
    recent_analyses()
