"""The rows that cannot be used: listed in full, and corrected in place."""

import numpy as np
import streamlit as st

from survcore.basics.cache import cached_on_owner
from survcore.reading.faults import fault_list, faulty_rows
from survcore.reading.result import ReadDetails
from survcore.sections.section import LazyRows, Table
from survcore.ui.data.editing import change
from survcore.ui.draw import show_table
from survcore.ui.text import heading, literal, note

_ROWS_AT_ONCE = 8
_CELLS_A_ROW = 5
_HEADERS = {"row": "Row", "cell": "Cell", "column": "Column", "text": "Holds", "reason": "Why it cannot be used"}


def correct_rows(details: ReadDetails) -> None:
    listing = _listing(details)
    faults = fault_list(details.faults, slice(_ROWS_AT_ONCE)).drop_duplicates("row")
    boxes: dict[str, tuple[int, str, str]] = {}
    with st.form("corrections"):
        heading("Correct them here")
        for row, _, column, _, reason in faults.itertuples(index=False):
            note(f"Row {row}, “{column}”: {reason}")
            with st.container(horizontal=True):
                for name, text in _cells(details, row, column).items():
                    key = f"correct-{row}-{name}-{text}"
                    boxes[key] = row, name, text
                    st.text_input(literal(f"{name} in row {row}"), text, key=key, width=140)
        st.form_submit_button("Use these corrections", on_click=_correct, args=(details, boxes))
        note("Your file is not changed. The corrections are kept with the analysis, and noted in its report.")
    if faulty_rows(details.faults).size > len(faults):
        show_table(listing, "unusable-rows")


@cached_on_owner
def _listing(details: ReadDetails) -> Table:
    size = sum(fault.rows.size for fault in details.faults)
    rows = LazyRows(size, lambda part: fault_list(details.faults, part).rename(columns=_HEADERS))
    return Table("All the rows that cannot be used", rows, {"Row": str}, private=True)


def _cells(details: ReadDetails, row: int, faulty: str) -> dict[str, str]:
    """The faulty cell and the others in use, since the slip may be in either."""
    table = details.table
    assert table is not None
    names = list(dict.fromkeys([faulty, *details.mapping["roles"]]))[:_CELLS_A_ROW]
    place = np.searchsorted(table.rows, [row])
    return {name: column.cells.take(place).texts()[0] for name, column in table.columns.items() if name in names}


def _correct(details: ReadDetails, boxes: dict[str, tuple[int, str, str]]) -> None:
    texts = {(old["row"], old["column"]): old["text"] for old in details.mapping.get("corrections", [])}
    texts |= {
        (row, name): st.session_state[key] for key, (row, name, was) in boxes.items() if st.session_state[key] != was
    }
    change(corrections=[{"row": row, "column": name, "text": text} for (row, name), text in texts.items()] or None)
