"""Rows that a filter or a user has hidden in a workbook. They are read unless the mapping says to leave them out."""

import numpy as np

from survcore.basics.wording import counted
from survcore.cautions import Weight
from survcore.errors import DataError
from survcore.reading.cells.grid import Grid
from survcore.reading.questions import ReadSession
from survcore.reading.table.table import Table

HIDDEN_ROWS = "hidden-rows"
"""The code of the note, either way."""


def with_rows_chosen(table: Table, grid: Grid, session: ReadSession) -> Table:
    """Give the table with or without its hidden rows, and a note that says which."""
    if not grid.hidden_rows.size:
        return table
    is_hidden = np.isin(table.rows, grid.hidden_rows + 1)
    if not is_hidden.any():
        return table
    hiding = f"The sheet hides {is_hidden.sum():,} of its {counted(len(table), 'row')}, by a filter or by hand."
    if session.get("hidden_rows") != "leave-out":
        session.note(HIDDEN_ROWS, f"{hiding} Hidden rows are included.", Weight.WARNING)
        return table
    if is_hidden.all():
        raise DataError("Every row of this sheet is hidden.", "Include the hidden rows, or clear the filter.")
    session.note(HIDDEN_ROWS, f"{hiding} Hidden rows are left out.", Weight.WARNING)
    return table.take(~is_hidden)
