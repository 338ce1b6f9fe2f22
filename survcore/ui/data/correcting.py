"""The rows that cannot be used: listed in full, and corrected in place."""

import numpy as np
import streamlit as st

from survcore.basics.cache import cached_on_owner
from survcore.reading.faults import fault_list, faulty_rows
from survcore.reading.result import Workings
from survcore.sections.section import LazyRows, Table
from survcore.ui.data.editing import change
from survcore.ui.draw import show_table
from survcore.ui.text import heading, literal, note

_ROWS_AT_ONCE = 8
_CELLS_A_ROW = 5
_HEADERS = {"row": "Row", "cell": "Cell", "column": "Column", "text": "Holds", "reason": "Why it cannot be used"}


def correct_rows(workings: Workings) -> None:
    listing = _listing(workings)
    faults = fault_list(workings.faults, slice(_ROWS_AT_ONCE)).drop_duplicates("row")
    boxes: dict[str, tuple[int, str, str]] = {}
    with st.form("corrections"):
        heading("Correct them here")
        for row, _, column, _, reason in faults.itertuples(index=False):
            note(f"Row {row}, “{column}”: {reason}{'.' * (reason[-1] != '?')}")
            with st.container(horizontal=True):
                for name, text in _cells(workings, row, column).items():
                    key = f"correct-{row}-{name}-{text}"
                    boxes[key] = row, name, text
                    st.text_input(literal(f"{name} in row {row}"), text, key=key, width=140)
        st.form_submit_button("Use these corrections", on_click=_correct, args=(workings, boxes))
        note("Your file is not changed. The corrections are kept with the analysis, and noted in its report.")
    if faulty_rows(workings.faults).size > len(faults):
        show_table(listing, "unusable-rows")


@cached_on_owner
def _listing(workings: Workings) -> Table:
    size = sum(fault.rows.size for fault in workings.faults)
    rows = LazyRows(size, lambda part: fault_list(workings.faults, part).rename(columns=_HEADERS))
    return Table("All the rows that cannot be used", rows, {"Row": str}, private=True)


def _cells(workings: Workings, row: int, faulty: str) -> dict[str, str]:
    """The faulty cell and the others in use, since the slip may be in either."""
    table = workings.table
    assert table is not None
    names = list(dict.fromkeys([faulty, *workings.mapping["roles"]]))[:_CELLS_A_ROW]
    place = np.searchsorted(table.rows, [row])
    return {name: column.cells.take(place).texts()[0] for name, column in table.columns.items() if name in names}


def _correct(workings: Workings, boxes: dict[str, tuple[int, str, str]]) -> None:
    texts = {(old["row"], old["column"]): old["text"] for old in workings.mapping.get("corrections", [])}
    texts |= {
        (row, name): st.session_state[key] for key, (row, name, was) in boxes.items() if st.session_state[key] != was
    }
    change(corrections=[{"row": row, "column": name, "text": text} for (row, name), text in texts.items()] or None)
