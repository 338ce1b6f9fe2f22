"""The pages and their addresses."""

import streamlit as st

from survcore.home import HOME

TITLES = {
    "data": "Data",
    "curves": "Survival curves",
    "probability-plot": "Probability plot",
    "life-tables": "Life tables",
    "answers": "Answers",
    "report": "Report",
    "simulator": "Simulator",
}


def page(address: str) -> st.Page:
    script = HOME / "pages" / f"{address.replace('-', '_')}.py"
    return st.Page(script, title=TITLES[address], url_path=address, default=address == "data")


def link(address: str, label: str) -> None:
    st.page_link(page(address), label=label, icon=":material/arrow_forward:", icon_position="right")
