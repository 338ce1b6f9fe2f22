"""What a plot can hold. Each mark belongs to a `name`: a legend entry with its colour, or "" for neutral ink."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from numpy.typing import ArrayLike

Tips = Mapping[str, tuple[ArrayLike, Callable[[Any], str]]]
"""What hovering shows: for each caption, one value a point and how it reads. Only drawn points are worded."""


@dataclass(frozen=True)
class Line:
    """A curve over rising x, with its bounds shaded. NaN leaves a gap. Hovering reads it out.

    With `step`, each value holds until the next x. Bounds are on y (`lower`, `upper`) or, for a rising line,
    on x (`left`, `right`). With `path`, the points are joined in the order given, as for a contour.
    `caption` tells apart two lines of one name when they are read out. Bounds not `shaded` are still read out.
    """

    name: str
    x: ArrayLike
    y: ArrayLike
    lower: ArrayLike | None = None
    upper: ArrayLike | None = None
    left: ArrayLike | None = None
    right: ArrayLike | None = None
    step: bool = False
    path: bool = False
    style: Literal["solid", "dashed", "thin"] = "solid"
    caption: str = ""
    read_out: bool = True
    shaded: bool = True


@dataclass(frozen=True)
class Band:
    """A fainter shading with a dashed edge and no line of its own."""

    name: str
    x: ArrayLike
    lower: ArrayLike
    upper: ArrayLike
    step: bool = False
    caption: str = "band"


@dataclass(frozen=True)
class Area:
    """A solid fill between two step curves, as one layer of a stack."""

    name: str
    x: ArrayLike
    lower: ArrayLike
    upper: ArrayLike


@dataclass(frozen=True)
class Points:
    """Points of one shape.

    `tick` is the upright stroke of a suspension, `marker` a large diamond that singles out a point, and `label` the
    name in words. A `rug` is a tick along the foot of the plot, whatever its range, and its y counts rows of ticks.
    """

    name: str
    x: ArrayLike
    y: ArrayLike
    shape: Literal["dot", "ring", "cross", "arrow", "tick", "rug", "marker", "label"] = "dot"
    tips: Tips = field(default_factory=dict)


@dataclass(frozen=True)
class Spans:
    """Straight strokes, shaded boxes or solid bars, from (x, y) to (x2, y2)."""

    name: str
    x: ArrayLike
    y: ArrayLike
    x2: ArrayLike
    y2: ArrayLike
    style: Literal["stroke", "dashed", "box", "bar"] = "stroke"
    tips: Tips = field(default_factory=dict)


@dataclass(frozen=True)
class Rule:
    """A dashed line across the whole plot, at an x or at a y."""

    x: float | None = None
    y: float | None = None
    label: str = ""
    name: str = ""


@dataclass(frozen=True)
class Target:
    """A requirement: a labelled cross-hair at (x, y), with dotted lines to both axes. Give the axes room for it."""

    x: float
    y: float
    label: str
    name: str = ""


@dataclass(frozen=True)
class Footer:
    """Rows of figures beneath the axis, such as the numbers at risk: for each name, one text an x."""

    title: str
    x: ArrayLike
    rows: Mapping[str, Sequence[str]]


Mark = Line | Band | Area | Points | Spans | Rule | Target
