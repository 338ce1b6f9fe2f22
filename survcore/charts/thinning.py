"""Choosing the points of a line or a scatter that the pixels can show, so that the browser is sent no more."""

import numpy as np
import pandas as pd

from survcore.basics.arrays import Floats, Ints

COLUMNS = 900
_EARLIEST = 30  # the first failures always stay: they are what a zoom goes looking for
_FEW = 600


def along_line(place: Floats, *heights: Floats, columns: int = COLUMNS) -> Ints:
    """The points that draw the same line. `place` rises from 0 to 1 along the axis.

    Each column of pixels keeps its first and last point, and the highest and lowest of each height given.
    Leave the heights out for a curve that only falls or only rises.
    """
    if place.size <= _FEW:
        return np.arange(place.size)
    starts = np.searchsorted(place, np.linspace(0, 1, columns + 1))
    starts = np.unique(np.append(0, starts[starts < place.size]))
    stops = np.append(starts[1:], place.size)
    kept = [np.arange(_EARLIEST), starts, stops - 1]
    for height in heights:
        for extreme in (np.fmin, np.fmax):
            hits = np.flatnonzero(height == np.repeat(extreme.reduceat(height, starts), stops - starts))
            kept.append(hits[np.unique(np.searchsorted(starts, hits, side="right"), return_index=True)[1]])
    return np.unique(np.concatenate(kept))


def scattered(across: Floats, up: Floats, cells: int = 220) -> Ints:
    """One point for each cell of a grid about half a dot wide. Points that lie nowhere on the axes are left out."""
    drawable = np.flatnonzero(np.isfinite(across) & np.isfinite(up))
    if drawable.size <= _FEW // 2:
        return drawable
    column, row = (np.clip(place[drawable] * cells, -1, cells + 1).astype(np.int32) for place in (across, up))
    first_in_cell = ~pd.Series(column * (cells + 3) + row).duplicated().to_numpy()
    first_in_cell[:_EARLIEST] = True
    return drawable[first_in_cell]
