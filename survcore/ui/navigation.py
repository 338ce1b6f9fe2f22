"""The pages, their addresses, and the bar that leads to them."""

from dataclasses import dataclass

import streamlit as st

from survcore.analysis import Analysis
from survcore.home import HOME
from survcore.sections.modes import MODES
from survcore.sections.needs import Need
from survcore.sections.repairs.repair_words import LOG_OR_TOTALS
from survcore.sections.stress import STRESSES


@dataclass(frozen=True)
class Page:
    """A page that is `only_for` a kind of data joins the bar when the file holds them. Its address always works.

    `menu` names the menu of the bar that it stands in. Without `common_controls` it has no level and groups to set.
    """

    title: str
    only_for: Need | None = None
    menu: str = ""
    common_controls: bool = True


PAGES = {
    "data": Page("Data"),
    "repairs": Page("Repairs", only_for=LOG_OR_TOTALS),
    "curves": Page("Survival curves"),
    "probability-plot": Page("Probability plot"),
    "failure-modes": Page("Failure modes", only_for=MODES),
    "life-tables": Page("Life tables"),
    "stress": Page("Stress", only_for=STRESSES),
    "answers": Page("Answers"),
    "report": Page("Report"),
    "test-plan": Page("Test plan", menu="Plan", common_controls=False),
    "simulator": Page("Simulator", menu="Plan", common_controls=False),
}
"""By address, in the order of the bar. The script of "life-tables" is pages/life_tables.py."""


def bar(analysis: Analysis | None) -> st.Page:
    """Draw the bar of pages that suit this file, and return the page asked for."""
    menus: dict[str, list[st.Page]] = {}
    for address, entry in PAGES.items():
        menus.setdefault(entry.menu, []).append(page(address, is_listed=is_in_bar(address, analysis)))
    return st.navigation(menus, position="top")


def is_in_bar(address: str, analysis: Analysis | None) -> bool:
    need = PAGES[address].only_for
    if need is None:
        return True
    return analysis is not None and not analysis.reading.questions and need.is_met(analysis)


def page(address: str, *, is_listed: bool = True) -> st.Page:
    return st.Page(
        HOME / "pages" / f"{address.replace('-', '_')}.py",
        title=PAGES[address].title,
        url_path=address,
        default=address == "data",
        visibility="visible" if is_listed else "hidden",
    )


def link(address: str, label: str) -> None:
    st.page_link(page(address), label=label, icon=":material/arrow_forward:", icon_position="right")
