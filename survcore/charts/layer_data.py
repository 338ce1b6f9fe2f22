"""Marks as rows of data for their layers, thinned to what the pixels can show."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import singledispatch
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from survcore.basics.arrays import Floats, Ints
from survcore.charts.axes import Axis
from survcore.charts.marks import Area, Band, Line, Mark, Points, Spans, Tips
from survcore.charts.thinning import along_line, scattered

_SPAN_LAYERS = {"stroke": "stroke", "dashed": "dashed-stroke", "box": "box", "bar": "bar"}


@dataclass(frozen=True)
class Layer:
    """Which layer draws the rows. Marks that share one are drawn together."""

    kind: str
    step: bool = False
    captions: tuple[str, ...] = ()


Rows = Iterator[tuple[Layer, dict[str, Any]]]


@singledispatch
def rows_of(mark: Mark, x: Axis, y: Axis) -> Rows:
    """The layers that draw this mark, each with its columns. A rule has layers of its own."""
    return iter(())


@rows_of.register
def _line(line: Line, x: Axis, y: Axis) -> Rows:
    along, height = x.drawable(line.x), y.drawable(line.y)
    bounds = [y.drawable(end) for end in (line.lower, line.upper) if end is not None]
    kept = np.arange(along.size) if line.path else along_line(x.place(along), height, *bounds)
    if line.shaded and line.left is not None and line.right is not None:
        sides = {"x": x.drawable(line.left)[kept], "x2": x.drawable(line.right)[kept]}
        yield Layer("sideways"), sides | {"y": height[kept]}
    if line.shaded and bounds:
        yield Layer("bounds", line.step), _shading(along[kept], bounds[0][kept], bounds[1][kept], line.step)
    yield Layer(line.style, line.step), _stroke(along[kept], height[kept], line.step)


@rows_of.register
def _band(band: Band, x: Axis, y: Axis) -> Rows:
    along, lower, upper = x.drawable(band.x), y.drawable(band.lower), y.drawable(band.upper)
    kept = along_line(x.place(along), lower, upper)
    yield Layer("band", band.step), _shading(along[kept], lower[kept], upper[kept], band.step)
    for edge in (lower, upper):
        yield Layer("edge", band.step), _stroke(along[kept], edge[kept], band.step)


@rows_of.register
def _area(area: Area, x: Axis, y: Axis) -> Rows:
    along, lower, upper = x.drawable(area.x), y.drawable(area.lower), y.drawable(area.upper)
    yield Layer("area", step=True), _shading(along, lower, upper, step=True)


@rows_of.register
def _points(points: Points, x: Axis, y: Axis) -> Rows:
    across, up = _alike(points.x, points.y)
    kept = scattered(x.place(across), y.place(up))
    columns = {"x": across[kept], "y": up[kept]} | _tips(points.tips, kept)
    yield Layer(points.shape, captions=tuple(points.tips)), columns


@rows_of.register
def _spans(spans: Spans, x: Axis, y: Axis) -> Rows:
    ends = _alike(x.drawable(spans.x), y.drawable(spans.y), x.drawable(spans.x2), y.drawable(spans.y2))
    has_start = ~np.isnan(ends[0]) & ~np.isnan(ends[1])
    kept = scattered(np.where(has_start, x.place(ends[2]), np.nan), y.place(ends[3]), cells=500)
    columns = {name: end[kept] for name, end in zip(("x", "y", "x2", "y2"), ends, strict=True)}
    yield Layer(_SPAN_LAYERS[spans.style], captions=tuple(spans.tips)), columns | _tips(spans.tips, kept)


def badges(line: Line, x: Axis, y: Axis) -> Rows:
    """A few markers along a line, which say whose it is where its dash cannot."""
    along, height = np.asarray(line.x, dtype=float), np.asarray(line.y, dtype=float)
    across, up = x.place(along), y.place(height)
    visible = np.flatnonzero((across >= 0) & (across <= 1) & (up >= 0) & (up <= 1))
    kept = np.unique(visible[(np.array([0.3, 0.6, 0.9]) * visible.size).astype(int)]) if visible.size else visible
    yield Layer("badge"), {"x": along[kept], "y": height[kept]}


def _alike(*values: ArrayLike) -> tuple[Floats, ...]:
    return np.broadcast_arrays(*(np.atleast_1d(np.asarray(part, dtype=float)) for part in values))


def _tips(tips: Tips, kept: Ints) -> dict[str, list[str]]:
    return {
        f"tip{place}": [text(value) for value in np.atleast_1d(values)[kept].tolist()]
        for place, (values, text) in enumerate(tips.values())
    }


def _stroke(along: Floats, height: Floats, step: bool) -> dict[str, Floats]:
    along, (height,) = _with_gaps(along, [height], step)
    return {"x": along, "y": height}


def _shading(along: Floats, lower: Floats, upper: Floats, step: bool) -> dict[str, Floats]:
    along, (lower, upper) = _with_gaps(along, [lower, upper], step)
    return {"x": along, "y": lower, "y2": upper}


def _with_gaps(along: Floats, heights: list[Floats], step: bool) -> tuple[Floats, list[Floats]]:
    """The columns, with every height missing where one is. A step runs on to where its gap starts."""
    missing = np.logical_or.reduce(np.isnan(heights))
    heights = [np.where(missing, np.nan, height) for height in heights]
    if not step:
        return along, heights
    gaps = np.flatnonzero(missing[1:] & ~missing[:-1]) + 1
    return np.insert(along, gaps, along[gaps]), [np.insert(height, gaps, height[gaps - 1]) for height in heights]
