"""A table of workings that stands beside the data, beyond an empty column, and may have more rows than they have."""

import numpy as np

from survcore.reading.faults import rows_named
from survcore.reading.questions import ReadSession
from survcore.reading.table.blocks import column_number
from survcore.reading.table.table import Table


def without_rows_of_side_tables(table: Table, roles: dict[str, str], session: ReadSession) -> Table:
    """Skip the rows that have cells only beyond an empty column from those in use."""
    places = {column_number(column.letter): column for column in table.columns.values() if column.letter}
    used = [place for place, column in places.items() if column.name in roles]
    if not used or session.as_first_released:
        return table
    left, right = min(used), max(used)
    while left - 1 in places:
        left -= 1
    while right + 1 in places:
        right += 1
    own = [column for place, column in places.items() if left <= place <= right]
    if len(own) == len(places):
        return table
    is_empty = np.all([column.cells.is_empty() for column in own], axis=0)
    if not is_empty.any() or is_empty.all():
        return table
    session.note("skipped-rows", f"Skipped {rows_named(table.rows[is_empty])}, with cells only beside the table.")
    return table.take(~is_empty)
