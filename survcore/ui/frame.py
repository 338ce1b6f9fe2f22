"""What every page has: the line that says which data these are, and the settings that hold throughout."""

import streamlit as st

from survcore.analysis import MAX_GROUPS, Analysis
from survcore.analysis.examples import EXAMPLES
from survcore.basics.choices import Option
from survcore.sections.needs import ANY_DATA, LIVES, Need
from survcore.sections.phrases import totals_words
from survcore.ui import navigation, present, state, widgets
from survcore.ui.examples import example_menu
from survcore.ui.intake import offer_data
from survcore.ui.text import literal, message, note


def current_analysis(needs: Need = LIVES) -> Analysis:
    """The visitor's analysis. If it lacks what the page needs, the page ends here, saying so and offering data."""
    analysis = state.held_analysis()
    if analysis is None:
        if needs not in (LIVES, ANY_DATA):
            _offer_example(needs)
        offer_data()
        st.stop()
    if analysis.reading.data is None and analysis.reading.questions:
        message(f"The file leaves a question open: {analysis.reading.questions[0].text}", "open")
        navigation.link("data", "Answer it on the Data page")
        st.stop()
    if not needs.is_met(analysis):
        if needs is LIVES:
            message(needs.text)
            navigation.link("repairs", "See the failure rates on the Repairs page")
        else:
            _offer_example(needs)
        navigation.link("data", "Or see how this file was read, on the Data page")
        st.stop()
    return analysis


def _offer_example(need: Need) -> None:
    """Say what the page needs, with a button that opens an example on this same page."""
    example = EXAMPLES[need.example]
    message(need.text)
    st.button(
        literal(f"Open an example: {example.title}"),
        help=literal(f"{example.shows} {example.credit}"),
        type="primary",
        on_click=lambda: state.set_analysis(example.open()),
    )


def top_line(place: int) -> None:
    """Say which data these are, and offer to present. `place` is how far a presenter has stepped."""
    analysis = state.held_analysis()
    with st.container(
        horizontal=True, wrap=False, horizontal_alignment="right", vertical_alignment="center", key="top"
    ):
        note(_which_data(analysis) if analysis else "")
        if state.is_presenting():
            present.step_buttons(place)
            example_menu("presented", width="content")
        help = "Fit the finding and its chart to the screen. The arrow keys then step through the report."
        key = f"present-{state.is_presenting()}"  # a new switch drops the focus, which would swallow the arrow keys
        st.toggle("Present", help=help, **widgets.mirror(key, state.is_presenting(), state.set_presenting))


def _which_data(analysis: Analysis) -> str:
    if analysis.reading.data is None and analysis.reading.questions:
        return analysis.source.name
    facts = [analysis.source.name, totals_words(analysis)]
    if analysis.reading.data is not None and len(analysis.groups) < len(analysis.all_groups):
        facts.append(f"showing {len(analysis.groups)} of {len(analysis.all_groups):,} groups")
    if analysis.source.simulated:
        facts.append("simulated data")
    return " · ".join(facts)


def b_life_control() -> None:
    widgets.percentage("b_life", "B-life (% failed)", "10 gives B10, the age by which 10% have failed, on every page.")


def common_controls() -> None:
    analysis = state.held_analysis()
    if analysis is None or analysis.reading.questions:
        return
    with st.sidebar:
        widgets.percentage(
            "level", "Confidence level (%)", "One level for every page. 90% is usual in reliability work.", step=5
        )
        names = analysis.all_groups if analysis.reading.data is not None else {}
        if len(names) > 1:
            widgets.several(
                "groups",
                "Groups shown",
                f"Up to {MAX_GROUPS} at once, on every page.",
                options={name: Option(name, "") for name in names},
                most=MAX_GROUPS,
                empty="All" if len(names) <= MAX_GROUPS else f"The {MAX_GROUPS} largest",
            )
