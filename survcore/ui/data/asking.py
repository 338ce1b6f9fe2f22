"""The question that a file leaves open, and the rows that cannot be used."""

from typing import Literal

import streamlit as st

from survcore.analysis import Analysis
from survcore.errors import DataError, Refusal
from survcore.reading import Question
from survcore.reading.faults import count_faults
from survcore.reading.layouts.no_lives import NO_LIVES
from survcore.reading.mapping import LEAVE_OUT, ReadMapping
from survcore.reading.questions import BY_HAND
from survcore.reading.result import details_of
from survcore.report.markup import piece
from survcore.sections.data import consequence
from survcore.sections.section import Section
from survcore.ui import state
from survcore.ui.data.correcting import correct_rows
from survcore.ui.text import literal, note


def ask(analysis: Analysis) -> None:
    """Draw the first open question. Each choice is one click, and says what it would mean.

    Beside a box to type in, no choice is coloured: it would look selected, and waiting for the box's button.
    """
    question, *later = analysis.reading.questions
    details = details_of(analysis.reading)
    about_rows = question.name == LEAVE_OUT and bool(details.faults)
    text = f"{count_faults(details.faults)} Correct the cells, or leave the rows out." if about_rows else question.text
    st.html(piece("answer", Section("A question about this file", text, tone="open")))
    with st.container(gap="xsmall", key="choices"):
        for place, choice in enumerate(question.choices):
            if choice.name != BY_HAND:
                outcome = consequence(analysis.source, choice)
                label = f"{choice.label}: {outcome}" if outcome else choice.label
                _button(question, place, label, "primary" if place == 0 and not question.typed else "secondary")
        if question.typed:
            _typed_answer(question)
        if question.choices[-1].name == BY_HAND:
            _button(question, len(question.choices) - 1, question.choices[-1].label, "secondary")
    hints = ["You can change your answer later."]
    if analysis.reading.holds == "lives":
        hints.insert(0, "B10 is the age by which 10% fail, by a Weibull fit.")
    if later:
        hints.append("The figures assume the likeliest answers to the questions that follow.")
    note(" ".join(hints))
    if about_rows:
        correct_rows(details)


def _button(question: Question, place: int, label: str, kind: Literal["primary", "secondary"]) -> None:
    key, mapping = f"choice-{question.name}-{place}", question.choices[place].mapping
    st.button(literal(label), key=key, type=kind, on_click=_answer, args=(mapping,), wrap=True)


def _answer(mapping: ReadMapping) -> None:
    """Read the file with this answer. If it then holds no lifetimes, say what would work, and keep the question."""
    if analysis := state.held_analysis():
        try:
            state.set_source(analysis.with_mapping(mapping).source)
        except Refusal as error:
            state.tell(str(error) if error.code == NO_LIVES else f"That change was not made. {error}")


def _typed_answer(question: Question) -> None:
    key = f"typed-{question.name}"

    def answer() -> None:
        if not st.session_state[key].strip():
            state.tell("Nothing is typed in the box. Click one of the answers above it, or type your own.", "open")
            return
        try:
            state.set_mapping(question.answer(st.session_state[key]))
        except DataError as error:
            state.tell(str(error))

    with st.form(f"{key}-form", width=620):
        note("Or, in place of those, type an answer of your own.")
        with st.container(horizontal=True, vertical_alignment="bottom"):
            st.text_input(literal(question.typed), key=key)
            st.form_submit_button("Use what I typed", on_click=answer)
