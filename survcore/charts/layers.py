"""The Altair layers that draw marks. They hold no data and no users' words, so each is built once and kept.

A layer's data are named "name" (its colour), "key" (which line), "x", "y", "x2", "y2" and "text".
"""

import json
from collections.abc import Sequence
from functools import cache
from typing import Any

import altair as alt

from survcore.charts.style import DASHES, INK, MARKERS, REQUIREMENT

Spec = dict[str, Any]

SHADING = "shading"
"""The description of the layers that draw bounds."""

CROSS = "M-1,-1L1,1M-1,1L1,-1"

_COLOUR = alt.ExprRef("datum.name ? scale('color', datum.name) : " + json.dumps(INK))
_DASH = [6, 4]
_ON_AXIS = "inrange(scale('x', datum.x), [-1, width + 1])"
_FOOTER_ROW = "height + 68 + 19 * datum.row"
_ALONG_FOOT = {"expr": "height - 6 - 4 * datum.y"}
_STRETCH = {"clip": True, "aria": False, "invalid": "break-paths-show-domains"}
_LINE = {"type": "line", "strokeJoin": "round", "order": False, **_STRETCH}
_AREA = {"type": "area", "order": False, **_STRETCH}
_POINT = {"type": "point", "clip": True, "aria": False}
_SPAN = {"clip": True, "aria": False}

# In the order of drawing: mark, the fields that place it, opacity.
LAYERS: dict[str, tuple[dict[str, Any], str, float]] = {
    "band": (_AREA, "x y y2 key", 0.08),
    "bounds": (_AREA, "x y y2 key", 0.17),
    "sideways": ({**_AREA, "orient": "horizontal"}, "x x2 y key", 0.17),
    "area": (_AREA, "x y y2 key", 0.55),
    "box": ({**_SPAN, "type": "rect"}, "x y x2 y2", 0.3),
    "bar": ({**_SPAN, "type": "rect"}, "x y x2 y2", 0.8),
    "edge": ({**_LINE, "strokeWidth": 1, "strokeDash": [4, 3]}, "x y key", 0.8),
    "dashed-stroke": ({**_SPAN, "type": "rule", "strokeWidth": 1.5, "strokeDash": _DASH}, "x y x2 y2", 0.9),
    "stroke": ({**_SPAN, "type": "rule", "strokeWidth": 1.8}, "x y x2 y2", 0.9),
    "thin": ({**_LINE, "strokeWidth": 1.2}, "x y key", 1),
    "solid": ({**_LINE, "strokeWidth": 2.4}, "x y key", 1),
    "dashed": ({**_LINE, "strokeWidth": 2, "strokeDash": _DASH}, "x y key", 1),
    "tick": ({**_POINT, "shape": "M0,-1V1", "size": 130, "strokeWidth": 1.4}, "x y", 1),
    "rug": ({**_POINT, "shape": "M0,-1V1", "size": 130, "strokeWidth": 1.4, "y": _ALONG_FOOT}, "x", 1),
    "arrow": ({**_POINT, "shape": "triangle-right", "size": 45, "strokeWidth": 1.4}, "x y", 1),
    "ring": ({**_POINT, "size": 50, "strokeWidth": 1.6}, "x y", 1),
    "cross": ({**_POINT, "shape": CROSS, "size": 60, "strokeWidth": 2}, "x y", 1),
    "badge": ({**_POINT, "size": 70, "strokeWidth": 1.6}, "x y", 1),
    "dot": ({**_POINT, "filled": True, "size": 60}, "x y", 0.9),
    "marker": ({**_POINT, "shape": "diamond", "size": 220, "strokeWidth": 2.2}, "x y", 1),
    "label": ({**_SPAN, "type": "text", "text": {"expr": "datum.name"}, "align": "left", "dx": 4, "dy": -10}, "x y", 1),
}

_CHANNELS = {"x": {"x": "x:Q"}, "y": {"y": "y:Q"}, "x2": {"x2": "x2"}, "y2": {"y2": "y2"}, "key": {"detail": "key:N"}}
"""The encoding of each field."""


def as_layer(chart: alt.Chart) -> Spec:
    """The chart's own part of a specification. The tests validate charts whole, which is too slow for a click."""
    spec = chart.to_dict(validate=False)
    return {key: value for key, value in spec.items() if key not in ("$schema", "config", "data", "datasets")}


def _chart(**mark: Any) -> alt.Chart:
    return alt.Chart(alt.NamedData("data"), mark=alt.MarkDef(**mark))


def by_place(choices: Sequence[object], name: str = "datum.name") -> Spec:
    """An expression that picks one of the choices by a name's place in the legend."""
    return {"expr": f"{json.dumps(choices)}[max(0, indexof(domain('color'), {name})) % {len(choices)}]"}


@cache
def mark_layer(kind: str, step: bool, legend: bool, markers: bool = False, dashes: bool = False) -> Spec:
    """The layer for one kind of mark. With a legend, it fades unless its name is the one picked there.

    With `markers` and `dashes`, each name's points and solid lines have a marker and a dash of their own.
    """
    mark, fields, opacity = LAYERS[kind]
    channels: dict[str, Any] = dict(item for field in fields.split() for item in _CHANNELS[field].items())
    fading = {"condition": {"param": "picked", "value": opacity}, "value": opacity * 0.15}
    chart = _chart(**mark, color=_COLOUR, **({"interpolate": "step-after"} if step else {}))
    layer = as_layer(chart.encode(**channels))
    layer["encoding"]["opacity"] = fading if legend else {"value": opacity}
    if markers and kind in ("dot", "ring", "badge"):
        layer["mark"]["shape"] = by_place(MARKERS)
    if dashes and kind in ("solid", "thin"):
        layer["mark"]["strokeDash"] = by_place(DASHES)
    if kind in ("band", "bounds", "sideways", "edge"):
        layer["description"] = SHADING
    return layer


def with_tips(layer: Spec, captions: Sequence[str], heading: str) -> Spec:
    """The layer, showing the fields "tip0", "tip1", … under these captions and a heading field when hovered over.

    Captions may be users' words. They are quoted here, and end in a space so that none is a name that means
    something to the tooltip, such as "image".
    """
    pairs = [f"{json.dumps(caption + chr(0xA0))}: datum.tip{place}" for place, caption in enumerate(captions)]
    tip = "{" + ", ".join([f"title: datum.{heading}", *pairs] if heading else pairs) + "}"
    return layer | {"mark": layer["mark"] | {"tooltip": {"expr": tip}}}


@cache
def readout_layers() -> tuple[Spec, Spec]:
    """A hairline at the age under the pointer, and the unseen strips that find that age."""
    hover = alt.selection_point(name="hover", fields=["x"], on="pointerover", clear="pointerout", empty=False)
    hairline = as_layer(_chart(type="rule", color=INK, clip=True, aria=False).encode(x="x:Q"))
    strips = _chart(type="rect", fill="transparent", clip=True, aria=False).encode(x="start:Q", x2="x2")
    return (
        hairline | {"transform": [{"filter": {"param": "hover", "empty": False}}]},
        as_layer(strips) | {"params": [hover.param.to_dict()]},
    )


@cache
def rule_layers(axis: str) -> tuple[Spec, Spec]:
    """A rule across the plot at a value on this axis, and its label."""
    at = {axis: f"{axis}:Q"}
    corner: dict[str, Any] = {"x": alt.ExprRef("width"), "align": "right", "dx": -4, "dy": -8}
    if axis == "x":
        on_right = "scale('x', datum.x) > width / 2"
        corner = {
            "y": 10,
            "align": alt.ExprRef(f"{on_right} ? 'right' : 'left'"),
            "dx": alt.ExprRef(f"{on_right} ? -5 : 5"),
        }
    line = _chart(type="rule", color=_COLOUR, strokeDash=[5, 4], strokeWidth=1.3, clip=True, aria=False)
    label = _chart(type="text", color=_COLOUR, clip=True, aria=False, **corner)
    return as_layer(line.encode(**at)), as_layer(label.encode(text="text:N", **at))


@cache
def target_layers() -> list[Spec]:
    """A requirement's lines to the two axes, its cross-hair and its label."""
    look: dict[str, Any] = {"color": REQUIREMENT, "clip": True, "aria": False}
    line = {"type": "rule", "strokeDash": [2, 3], "strokeWidth": 1.5, **look}
    on_right = "scale('x', datum.x) > width - 11 * length(datum.text)"
    cross_hair = "M-1.5,0H1.5M0,-1.5V1.5M-.8,0A.8,.8 0 1 0 .8,0A.8,.8 0 1 0 -.8,0"
    charts = [
        _chart(**line).encode(x2=alt.value(0)),
        _chart(**line).encode(y2=alt.value("height")),
        _chart(type="point", shape=cross_hair, size=220, strokeWidth=2, opacity=1, **look),
        _chart(
            type="text",
            fontWeight="bold",
            align=alt.ExprRef(f"{on_right} ? 'right' : 'left'"),
            dx=alt.ExprRef(f"{on_right} ? -12 : 12"),
            dy=alt.ExprRef("scale('y', datum.y) > height - 30 ? -14 : 16"),
            **look,
        ).encode(text="text:N"),
    ]
    return [as_layer(chart.encode(x="x:Q", y="y:Q")) for chart in charts]


@cache
def footer_layers() -> tuple[Spec, Spec]:
    """The figures beneath the axis, which follow a zoom, and the names of their rows."""
    row = {"type": "text", "color": _COLOUR, "y": alt.ExprRef(_FOOTER_ROW), "aria": False, "clip": False}
    figures = _chart(
        **row, text=alt.ExprRef(f"{_ON_AXIS} ? datum.text : ''"), x=alt.ExprRef("clamp(scale('x', datum.x), 0, width)")
    )
    names = _chart(**row, x=alt.ExprRef("datum.x"), align=alt.ExprRef("datum.align"), limit=alt.ExprRef("datum.limit"))
    return as_layer(figures), as_layer(names.encode(text="text:N"))


@cache
def interactions(legend: bool, zoom: bool) -> list[Spec]:
    """The parameters for picking in the legend and for zooming, by Ctrl and the wheel, which a pinch also sends."""
    params = []
    if legend:
        params.append(alt.selection_point(name="picked", fields=["name"], bind="legend"))
    if zoom:
        wheel = "wheel![event.ctrlKey || event.metaKey]"
        params.append(alt.selection_interval(name="zoom", bind="scales", zoom=wheel, encodings=["x", "y"]))
    return [param.param.to_dict() for param in params]
