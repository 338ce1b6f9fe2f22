"""A non-parametric curve as marks: its steps, shaded bounds, suspension ticks and Turnbull's boxes."""

from collections.abc import Callable, Mapping
from typing import Literal

import numpy as np

from survcore.basics.arrays import Floats, Ints
from survcore.basics.wording import number
from survcore.charts.axes import Axis
from survcore.charts.marks import Band, Footer, Line, Mark, Points, Spans
from survcore.charts.plot import AGE_LABELS
from survcore.charts.readout import MAX_STEPS
from survcore.charts.thinning import COLUMNS
from survcore.nonparametric import Curve
from survcore.nonparametric.steps import just_after

Height = Callable[[Floats], Floats]
"""From reliability to what the y axis shows."""
Limits = Callable[[Floats], tuple[Floats, Floats]]
"""From ages to the lower and upper limits of reliability."""

_ROWS = 320
_ENDS = 25  # the first and last steps are the tallest, and are always drawn
_MAX_TICKS = 150


def curve_marks(
    name: str,
    curve: Curve,
    x: Axis,
    height: Height = np.asarray,
    *,
    limits: Limits | None = None,
    band: Limits | None = None,
    ticks: bool = True,
    style: Literal["solid", "dashed", "thin"] = "solid",
    caption: str = "",
) -> list[Mark]:
    """The curve on this age axis. It is read only at the ages that the pixels can tell apart.

    For bounds, pass `limits=lambda ages: curve.interval(ages, level)`; for unreliability, `height=lambda r: 1 - r`.
    """
    with np.errstate(divide="ignore", invalid="ignore"):
        ages = _drawn_ages(curve, x, height)
        columns = [height(curve.survival(ages)), *(_sorted(limits(ages), height) if limits else ())]
        along, y, *ends = _changes(ages, columns)
        lower, upper = ends or (None, None)
        marks: list[Mark] = [Line(name, along, y, lower, upper, step=True, style=style, caption=caption)]
        if band:
            edges = _changes(ages, list(_sorted(band(ages), height)))
            marks.append(Band(name, edges[0], edges[1], edges[2], step=True))
        if curve.steps.has_intervals and style == "solid":
            marks.append(_boxes(name, curve, x, height))
        if ticks:
            marks += _ticks(name, curve, x, height)
    return marks


def at_risk_footer(curves: Mapping[str, Curve], x: Axis) -> Footer:
    """The numbers at risk under each label of the axis. At age 0, those who start there."""
    ages = x.round_values(AGE_LABELS)
    asked = np.where(ages == 0, just_after(ages), ages)
    rows = {name: np.maximum(curve.at_risk(ages), curve.at_risk(asked)) for name, curve in curves.items()}
    return Footer("At risk", ages, {name: [_units(units) for units in row] for name, row in rows.items()})


def _units(units: float) -> str:
    for size, letter in ((1e12, "T"), (1e9, "B"), (1e6, "M")):
        if units >= size:
            return f"{number(units / size, 3)}{letter}"
    return f"{units:,.0f}"


def _sorted(limits: tuple[Floats, Floats], height: Height) -> tuple[Floats, Floats]:
    one, other = height(limits[0]), height(limits[1])
    return np.minimum(one, other), np.maximum(one, other)


def _drawn_ages(curve: Curve, x: Axis, height: Height) -> Floats:
    """The ages at which the curve or a limit can change, and those that hovering reads out."""
    steps = curve.steps
    first = max(steps.table.first_watched, x.span[0] if x.log else 0)
    drops = _visible_steps(curve, x, height)
    turns = [steps.age[drops], x.round_values(MAX_STEPS), np.append([first, curve.last_age], just_after(first))]
    if steps.has_intervals:
        turns += [steps.start[drops], just_after(steps.start[drops])]
    for ages in (steps.table.age, steps.table.entry_age):
        if ages.size <= COLUMNS:
            turns += [ages, just_after(ages)]
    ages = np.unique(np.concatenate(turns))
    return ages[(ages >= first) & (ages <= curve.last_age)]


def _visible_steps(curve: Curve, x: Axis, height: Height) -> Ints:
    """The steps to draw. Of many: those at either end, and the last in each column of pixels that shows a move."""
    size = curve.ages.size
    if size <= _ROWS:
        return np.arange(size)
    edges = x.evenly_spaced(COLUMNS)
    last = np.unique(np.maximum(np.searchsorted(curve.ages, edges, side="right") - 1, 0))
    up = height(curve.values[last])
    row = np.floor(up * _ROWS / (np.ptp(np.append(up[np.isfinite(up)], height(curve.values[:1]))) or 1))
    moved = last[1:][row[1:] != row[:-1]]
    return np.unique(np.concatenate([np.arange(_ENDS), moved, size - 1 - np.arange(_ENDS)]))


def _changes(ages: Floats, columns: list[Floats]) -> list[Floats]:
    """The ages and the columns, without the rows that repeat the one before. The last row stays."""
    values = np.array(columns)
    same = (values[:, 1:] == values[:, :-1]) | (np.isnan(values[:, 1:]) & np.isnan(values[:, :-1]))
    kept = np.ones(ages.size, dtype=bool)
    kept[1:-1] = ~same.all(axis=0)[:-1]
    return [ages[kept], *values[:, kept]]


def _boxes(name: str, curve: Curve, x: Axis, height: Height) -> Spans:
    steps = curve.steps
    kept = _visible_steps(curve, x, height)
    kept = kept[steps.start[kept] < steps.age[kept]]
    before, after = height(steps.survival[kept]), height(steps.survival[kept + 1])
    return Spans(name, np.maximum(steps.start[kept], x.span[0] if x.log else 0), before, steps.age[kept], after, "box")


def _ticks(name: str, curve: Curve, x: Axis, height: Height) -> list[Mark]:
    """A tick on the curve at each suspension, unless they would be so many as to hide it."""
    table = curve.steps.table
    suspended = table.suspended > 0
    if not 0 < np.count_nonzero(suspended) <= _MAX_TICKS:
        return []
    ages = table.age[suspended]
    return [Points(name, ages, height(curve.survival(ages)), "tick")]
