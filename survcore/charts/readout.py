"""What hovering shows: every line at that age, with its bounds."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from survcore.basics.arrays import Floats, just_above
from survcore.basics.wording import MISSING
from survcore.charts.axes import Axis
from survcore.charts.marks import Band, Line

_ROUND_AGES = 50
MAX_STEPS = 120


def readout(curves: Sequence[Line | Band], x: Axis, y: Axis, named: bool) -> tuple[pd.DataFrame, list[str]]:
    """One row an age, with the strip of the plot that it answers for; and a caption for each curve's column."""
    ages = _ages(curves, x)
    columns = {"x": ages, "start": ages, "x2": np.append(ages[1:], x.span[1]), "text": [x.text(age) for age in ages]}
    captions = []
    for place, curve in enumerate(curves):
        columns[f"tip{place}"] = _texts(curve, ages, x, y)
        caption = ", ".join(filter(None, [curve.name if named else "", curve.caption])) or y.title
        while caption in captions:
            caption += " "
        captions.append(caption)
    return pd.DataFrame(columns), captions


def _ages(curves: Sequence[Line | Band], x: Axis) -> Floats:
    """Round ages, and the steps themselves while there are few."""
    steps = [np.asarray(curve.x, dtype=float) for curve in curves if curve.step]
    if sum(ages.size for ages in steps) > MAX_STEPS * len(steps):
        ages = x.round_values(MAX_STEPS)
    else:
        ages = np.unique(np.concatenate([x.round_values(_ROUND_AGES), *steps]))
    return ages[(ages >= x.span[0]) & (ages <= x.span[1])]


def _texts(curve: Line | Band, ages: Floats, x: Axis, y: Axis) -> list[str]:
    def at(along: ArrayLike | None, heights: ArrayLike | None) -> Floats:
        if along is None or heights is None:
            return np.full(ages.size, np.nan)
        return _heights_at(ages, np.asarray(along, dtype=float), np.asarray(heights, dtype=float), curve.step, x)

    def text(value: float) -> str:
        return y.text(value) if np.isfinite(value) else MISSING

    if isinstance(curve, Line) and curve.left is not None:
        ends = zip(at(curve.right, curve.y), at(curve.left, curve.y), strict=True)
    else:
        ends = zip(at(curve.x, curve.lower), at(curve.x, curve.upper), strict=True)
    bounds = [f"{text(low)} to {text(high)}" if np.isfinite([low, high]).any() else "" for low, high in ends]
    if isinstance(curve, Band):
        return [both or MISSING for both in bounds]
    values = at(curve.x, curve.y)
    return [text(value) + (f"  ({both})" if both else "") for value, both in zip(values, bounds, strict=True)]


def _heights_at(ages: Floats, along: Floats, heights: Floats, step: bool, x: Axis) -> Floats:
    if step and along.size:
        last = np.searchsorted(along, just_above(ages), side="right") - 1
        return np.where((last >= 0) & (ages <= just_above(along[-1])), heights[last], np.nan)
    along = x.straightened(along)
    known = np.isfinite(along) & np.isfinite(heights)
    if not known.any():
        return np.full(ages.size, np.nan)
    return np.interp(x.straightened(ages), along[known], heights[known], left=np.nan, right=np.nan)
