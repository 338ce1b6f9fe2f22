"""Changes to a finished chart: other axis ranges, and shading for one name only."""

import json

from survcore.charts.axes import Axis
from survcore.charts.layers import SHADING, Spec
from survcore.charts.plot import AGE_LABELS

_MAX_SHADED = 2
"""More overlapping bands than this cannot be told apart."""


def axes_of(spec: Spec) -> tuple[Axis, Axis] | None:
    """The x and y axes, if the chart was made by `plot`."""
    return spec.get("axes")


def with_axes(spec: Spec, x: Axis, y: Axis) -> Spec:
    """The same marks on other axes."""
    frame, *rest = spec["layer"]
    encoding = frame["encoding"]
    encoding = encoding | {"x": encoding["x"] | x.encoding(AGE_LABELS), "y": encoding["y"] | y.encoding(6)}
    return spec | {"layer": [frame | {"encoding": encoding}, *rest], "axes": (x, y)}


def competing_for_shade(spec: Spec) -> list[str]:
    """The names whose bounds are shaded, in the legend's order, if they are too many to show at once."""
    colour = spec["layer"][0].get("encoding", {}).get("color", {})
    frames = [spec["datasets"][layer["data"]["name"]] for layer in spec["layer"] if _is_shading(layer)]
    shaded = {name for frame in frames for name in frame["name"].unique()}
    if len(shaded) <= _MAX_SHADED or not colour.get("legend"):
        return []
    return [name for name in colour["scale"]["domain"] if name in shaded]


def with_focus(spec: Spec, name: str) -> Spec:
    """The chart with only this name's bounds shaded, until another is picked in the legend."""
    at_rest = f"!length(data('picked_store')) && datum.name === {json.dumps(name)}"

    def focused(layer: Spec) -> Spec:
        opacity = layer["encoding"]["opacity"]["condition"]["value"]
        shown = [{"param": "picked", "empty": False, "value": opacity}, {"test": at_rest, "value": opacity}]
        return layer | {"encoding": layer["encoding"] | {"opacity": {"condition": shown, "value": 0}}}

    return spec | {"layer": [focused(layer) if _is_shading(layer) else layer for layer in spec["layer"]]}


def _is_shading(layer: Spec) -> bool:
    return layer.get("description") == SHADING
