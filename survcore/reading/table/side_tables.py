"""A table of workings that stands beside the data, beyond an empty column, and may have more rows than they have."""

import numpy as np

from survcore.reading.faults import rows_named
from survcore.reading.questions import ReadSession
from survcore.reading.table.blocks import column_number
from survcore.reading.table.columns import Column
from survcore.reading.table.table import Table


def summary_beside(table: Table) -> list[Column]:
    """Find the short tables of labels and figures, with no ages, that stand beyond an empty column from the data."""
    blocks: list[list[Column]] = []
    for column in (column for column in table.columns.values() if column.letter):
        if not blocks or column_number(column.letter) > column_number(blocks[-1][-1].letter) + 1:
            blocks.append([])
        blocks[-1].append(column)
    return [column for block in blocks[1:] if _is_a_summary(block) for column in block]


def _is_a_summary(block: list[Column]) -> bool:
    has_ages = any(column.phrase.says("time", "age", "unit") or column.kind == "date" for column in block)
    is_short = all(column.filled_share < 0.5 for column in block)
    return is_short and not has_ages and block[0].kind == "text" and block[-1].kind == "number"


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
