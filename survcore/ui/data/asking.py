"""The question that a file leaves open, and the rows that cannot be used."""

import streamlit as st

from survcore.analysis import Analysis
from survcore.errors import DataError
from survcore.reading import Question
from survcore.reading.mapping import LEAVE_OUT
from survcore.reading.result import details_of
from survcore.report.markup import piece
from survcore.sections.data import consequence
from survcore.sections.section import Section
from survcore.ui import state
from survcore.ui.data.correcting import correct_rows
from survcore.ui.text import literal, note


def ask(analysis: Analysis) -> None:
    """The first open question. Each choice is one click, and says what it would mean."""
    question, *later = analysis.reading.questions
    about_rows = question.name == LEAVE_OUT
    text = (
        f"{question.text.partition('. ')[0]}. Correct the cells, or leave the rows out."
        if about_rows
        else question.text
    )
    st.html(piece("answer", Section("A question about this file", text, tone="open")))
    with st.container(gap="xsmall", key="choices"):
        for place, choice in enumerate(question.choices):
            outcome = consequence(analysis.source, choice)
            st.button(
                literal(f"{choice.label}: {outcome}" if outcome else choice.label),
                key=f"choice-{question.name}-{place}",
                type="primary" if place == 0 else "secondary",
                on_click=state.set_mapping,
                args=(choice.mapping,),
                wrap=True,
            )
    if question.typed:
        _typed_answer(question)
    more = " The figures assume the likeliest answers to the questions that follow." if later else ""
    note(f"B10 is the age by which 10% fail, by a Weibull fit. You can change your answer later.{more}")
    if about_rows:
        correct_rows(details_of(analysis.reading))


def _typed_answer(question: Question) -> None:
    key = f"typed-{question.name}"

    def answer() -> None:
        try:
            state.set_mapping(question.answer(st.session_state[key]))
        except DataError as error:
            state.tell(str(error))

    with st.form(f"{key}-form", border=False, width=560), st.container(horizontal=True, vertical_alignment="bottom"):
        st.text_input(literal(question.typed), key=key)
        st.form_submit_button("Use this", on_click=answer)
