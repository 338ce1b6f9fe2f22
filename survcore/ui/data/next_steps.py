"""What the Data page offers once a file is read: names to merge, and the page that suits the file."""

import streamlit as st

from survcore.analysis import Analysis
from survcore.basics.wording import counted
from survcore.cautions import Weight, with_codes
from survcore.reading.grouping import POOLED_STRESSES
from survcore.reading.result import details_of
from survcore.ui import navigation
from survcore.ui.data.editing import change

_LINKS = {
    "repairs": "Next: the failure rates, and which systems fail most",
    "stress": "Next: life against stress",
    "failure-modes": "Next: which failure mode matters most",
    "probability-plot": "Next: the probability plot and the B10 life",
}
"""By the page's address. The first page that is in the bar for this file is the one that suits it."""


def next_page(analysis: Analysis) -> str:
    """Give the address of the page that suits the file."""
    suitable = [address for address in _LINKS if navigation.is_in_bar(address, analysis)]
    # Readings that are taken beside the lives, and do not seem to drive them, make no accelerated test.
    are_covariates = any(note.weight == Weight.NOTE for note in with_codes(analysis.reading.notes, POOLED_STRESSES))
    return next(address for address in suitable if not (address == "stress" and are_covariates))


def link_to_next_page(analysis: Analysis) -> None:
    address = next_page(analysis)
    navigation.link(address, _LINKS[address])


def offer_to_merge_names(analysis: Analysis) -> None:
    """Draw a button that merges the names that are spelt in several ways, or one that undoes that."""
    merged, spellings = analysis.reading.mapping.get("merged_names", {}), details_of(analysis.reading).spellings
    if spellings:
        names = {spelling: spellings.get(name, name) for spelling, name in merged.items()} | spellings
        label = f"Merge {counted(len(spellings), 'spelling')} into {counted(len(set(spellings.values())), 'name')}"
        st.button(label, key="merge-names", type="primary", on_click=lambda: change(merged_names=names))
    elif merged:
        st.button("Undo the merging of names", key="unmerge-names", on_click=lambda: change(merged_names=None))
