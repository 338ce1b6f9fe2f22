"""A few cells far from the rest of a sheet, which would make it millions of cells large."""

import numpy as np

from survcore.basics.arrays import Ints
from survcore.reading import limits

ROW_GAP, COLUMN_GAP = 1_000, 100
"""How many empty rows or columns set a cell apart from the table."""
_MAX_STRAYS = 50
_SMALL_SHEET = 200_000  # cells


def is_worth_trimming(height: int, width: int) -> bool:
    return height * width > _SMALL_SHEET or width > limits.COLUMNS.most


def size_without_strays(rows: Ints, columns: Ints) -> tuple[int, int]:
    """Compute the height and width that hold all these filled cells but the stray ones."""
    if not rows.size:
        return 0, 0
    height = _end_before_gap(rows, ROW_GAP)
    width = _end_before_gap(columns[rows < height], COLUMN_GAP)
    return int(rows[(rows < height) & (columns < width)].max()) + 1, width


def _end_before_gap(places: Ints, gap: int) -> int:
    """Find where the table ends: at the first wide gap beyond which lie only a few cells."""
    ordered = np.sort(places)
    for before in (np.flatnonzero(np.diff(ordered) > gap) + 1).tolist():
        if ordered.size - before <= min(before, _MAX_STRAYS):
            return int(ordered[before - 1]) + 1
    return int(ordered[-1]) + 1
