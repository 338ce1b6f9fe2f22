"""Marks on two axes, as one interactive chart: hover to read, click the legend to highlight, zoom and reset."""

import json
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache

import altair as alt
import numpy as np
import pandas as pd

from survcore.charts import layers
from survcore.charts.axes import Axis
from survcore.charts.layer_data import Layer, badges, rows_of
from survcore.charts.layers import Spec
from survcore.charts.marks import Band, Footer, Line, Mark, Points, Rule, Spans, Target
from survcore.charts.readout import readout
from survcore.charts.style import DASHES, MARKERS, PRINTED_WIDTH, TYPE, colours

AGE_LABELS = 7
"""How many labels a linear x axis aims at. `x.round_values(AGE_LABELS)` gives them, for a footer."""

_LETTER, _LARGE_LETTER = 7, 11  # pixels, the second in the type of a slide
_LONGEST_NAME, _LONGEST_LABEL, _LONGEST_ROW_NAME = 46, 28, 20  # letters: in a legend, on an axis, in a footer
_LINE_SYMBOL = "M-2.6,0H2.6"
_SYMBOLS = {  # in a legend, by the shape or the style of a mark
    **dict.fromkeys(["solid", "dashed", "thin"], _LINE_SYMBOL),
    **dict.fromkeys(["bar", "box"], "square"),
    "cross": layers.CROSS,
    "ring": "M-1,0A1,1 0 1 0 1,0A1,1 0 1 0 -1,0A1,1 0 1 1 1,0A1,1 0 1 1 -1,0",  # there and back, so nothing is filled
    "upright": "M0,-1.3V1.3",
}
_HEAD_COLUMNS = ("x", "text", "name", "row", "align", "limit")
# Not the plot's `width`: fitting changes that after the legend's height is settled. It only says when to look again.
_LEGEND_ROOM = f"((containerSize()[0] || {PRINTED_WIDTH}) - 160 + 0 * width)"
_LEGEND = alt.Legend(
    orient="top",
    title=None,
    labelExpr=f"truncate(datum.label, {_LONGEST_NAME}, 'center')",
    labelLimit=500,
    symbolOpacity=1,
    symbolSize=100,
    offset=10,
).to_dict()

Filled = tuple[Spec, pd.DataFrame]
"""A layer and its data."""


@dataclass(frozen=True)
class _Key:
    """How names are told apart: whether there is a legend, and whether markers and dashes back up the colours."""

    legend: bool
    markers: bool = False
    dashes: bool = False


def plot(
    marks: Sequence[Mark],
    x: Axis,
    y: Axis,
    *,
    names: Sequence[str] | None = None,
    palette: Sequence[str] = (),
    footer: Footer | None = None,
    height: int = 380,
    small: bool = False,
    legend: bool = True,
) -> Spec:
    """A Vega-Lite specification whose "datasets" are DataFrames, with its two "axes" beside it.

    `names` fixes the colours: pass every group shown, drawn or not, so that each keeps its colour on every page.
    A `palette` gives each name a colour of its own choosing, where colours have a meaning.
    A `small` chart is one of many: it has fewer labels, and no legend or zoom.
    """
    drawn = dict.fromkeys(mark.name for mark in marks if mark.name)
    names = list(dict.fromkeys([*(names or ()), *drawn]))
    key = _Key(legend and len(names) > 1 and not small)
    if len(names) > 1 and not palette:
        key = _key_for_grey_print(marks, key.legend)
    under, over = _mark_layers(marks, x, y, key)
    filled = [
        _frame(x, y, names, palette, _legend(names, marks, key), small),
        *_rule_layers([mark for mark in marks if isinstance(mark, Rule)]),
        *under,
        *_readout_layers(marks, x, y, named=len(names) > 1),
        *over,
        *_target_layers([mark for mark in marks if isinstance(mark, Target)]),
        *(_footer_layers(footer) if footer else ()),
    ]
    return compose(filled, height) | {"usermeta": {"zooms": not small}, "axes": (x, y)}


def _key_for_grey_print(marks: Sequence[Mark], legend: bool) -> _Key:
    """The key for several names. Lines differ by dash, or by markers where a dashed line already means something."""
    styles = {mark.style for mark in marks if isinstance(mark, Line) and mark.name}
    has_points = any(_names_with_points(marks))
    return _Key(legend, markers=has_points or "dashed" in styles, dashes=bool(styles) and "dashed" not in styles)


def _names_with_points(marks: Sequence[Mark]) -> set[str]:
    points = [mark for mark in marks if isinstance(mark, Points) and mark.shape in ("dot", "ring")]
    return {mark.name for mark in points if np.size(mark.x)}


def compose(filled: Sequence[Filled], height: int) -> Spec:
    """Layers and their data as one chart that takes the width it is given."""
    sources = {id(frame): frame for _, frame in filled}
    labels = {key: f"data{place}" for place, key in enumerate(sources)}
    return {
        "$schema": alt.SCHEMA_URL,
        "height": height,
        "autosize": {"type": "fit-x", "contains": "padding"},
        "padding": {"left": 4, "right": 8, "top": 6, "bottom": 6},
        "config": TYPE,
        "layer": [layer | {"data": {"name": labels[id(frame)]}} for layer, frame in filled],
        "datasets": {labels[key]: frame for key, frame in sources.items()},
    }


def relabelled(spec: Spec, labels: Mapping[str, str]) -> Spec:
    """The chart, with these words in its legend and footer in place of the names that they stand for."""
    frame, *rest = spec["layer"]
    colour = frame.get("encoding", {}).get("color", {})
    if not colour.get("legend") or not labels.keys() & colour["scale"].get("domain", ()):
        return spec
    text = f"truncate({json.dumps(labels)}[datum.label] || datum.label, {_LONGEST_NAME}, 'center')"
    legend = (
        colour["legend"] | _columns(labels.get(name, name) for name in colour["scale"]["domain"]) | {"labelExpr": text}
    )
    frame = frame | {"encoding": frame["encoding"] | {"color": colour | {"legend": legend}}}
    heads = {
        key: rows.assign(text=[labels.get(name, text) for name, text in zip(rows["name"], rows["text"], strict=True)])
        for key, rows in spec["datasets"].items()
        if tuple(rows.columns) == _HEAD_COLUMNS
    }
    return spec | {"layer": [frame, *rest], "datasets": spec["datasets"] | heads}


def _columns(names: Iterable[str]) -> Spec:
    """The legend's number of columns: one for each name if a line holds them all, or else as many as fit."""
    widths = [_LETTER * min(len(name), _LONGEST_NAME) + 52 for name in names]
    fitting = f"max(1, floor({_LEGEND_ROOM} / {max(widths)}))"
    return {"columns": {"expr": f"{_LEGEND_ROOM} < {sum(widths)} ? {fitting} : {len(widths)}"}}


def _frame(x: Axis, y: Axis, names: list[str], palette: Sequence[str], legend: Spec | None, small: bool) -> Filled:
    """An unseen layer that carries the axes, the colours, the legend and the interactions."""
    scale = {"domain": names or [""], "range": list(palette) or colours(names or [""])}
    encoding = {
        "x": {"field": "x", "type": "quantitative", **x.encoding(4 if small else AGE_LABELS)},
        "y": {"field": "y", "type": "quantitative", **y.encoding(4 if small else 6)},
        "color": {"field": "name", "type": "nominal", "scale": scale, "legend": legend},
    }
    layer = _unseen() | {"encoding": encoding}
    if params := layers.interactions(legend is not None, not small):
        layer["params"] = params
    return layer, pd.DataFrame({"x": [float(x.span[0])], "y": [float(y.span[0])], "name": names[:1] or [""]})


def _legend(names: list[str], marks: Sequence[Mark], key: _Key) -> Spec | None:
    """A legend that shows each name as the chart draws it, or None if there is to be none."""
    if not key.legend:
        return None
    kinds = {mark.name: _kind(mark) for mark in reversed(marks)}
    with_points = _names_with_points(marks)
    shapes, dashes = [], []
    for place, name in enumerate(names):
        is_line = key.dashes and name not in with_points
        dashes.append(DASHES[place % len(DASHES)] if is_line else DASHES[0])
        if is_line:
            shapes.append(_LINE_SYMBOL)
        else:
            shapes.append(MARKERS[place % len(MARKERS)] if key.markers else _SYMBOLS.get(kinds.get(name, ""), "circle"))
    colour = "scale('color', datum.value)"
    legend = _LEGEND | _columns(names) | {"symbolType": layers.by_place(shapes, "datum.value")}
    legend |= {"symbolStrokeColor": {"expr": colour}, "symbolStrokeWidth": 2.4}
    if _LINE_SYMBOL in shapes:
        legend |= {"symbolDash": layers.by_place(dashes, "datum.value"), "labelOffset": 14, "columnPadding": 22}
    return legend


def _kind(mark: Mark) -> str:
    """The mark's key among `_SYMBOLS`."""
    if isinstance(mark, Points):
        return mark.shape
    if isinstance(mark, Spans) and mark.style == "stroke":
        return "upright" if mark.x is mark.x2 else "solid"
    return mark.style if isinstance(mark, Line | Spans) else ""


@cache
def _unseen() -> Spec:
    return layers.as_layer(alt.Chart(alt.NamedData("data")).mark_circle(size=0, clip=True, aria=False))


def _mark_layers(marks: Sequence[Mark], x: Axis, y: Axis, key: _Key) -> tuple[list[Filled], list[Filled]]:
    """The layers that go under the readout, and those with tips of their own, which go over it."""
    parts: defaultdict[Layer, list[Spec]] = defaultdict(list)
    has_markers = {""} | _names_with_points(marks)
    for mark in marks:
        rows = list(rows_of(mark, x, y))
        if key.markers and not key.dashes and isinstance(mark, Line) and mark.name not in has_markers:
            rows += badges(mark, x, y)
            has_markers.add(mark.name)
        for layer, columns in rows:
            if size := len(columns["x"]):
                parts[layer].append(
                    columns | {"name": [mark.name] * size, "key": np.full(size, float(len(parts[layer])))}
                )
    under: list[Filled] = []
    over: list[Filled] = []
    for layer in sorted(parts, key=lambda layer: list(layers.LAYERS).index(layer.kind)):
        frame = pd.DataFrame({name: np.concatenate([part[name] for part in parts[layer]]) for name in parts[layer][0]})
        (over if layer.captions else under).append((_spec(layer, key), frame))
    return under, over


def _spec(layer: Layer, key: _Key) -> Spec:
    spec = layers.mark_layer(layer.kind, layer.step, key.legend, key.markers, key.dashes)
    return layers.with_tips(spec, layer.captions, "name" if key.legend else "") if layer.captions else spec


def _readout_layers(marks: Sequence[Mark], x: Axis, y: Axis, named: bool) -> Iterator[Filled]:
    curves = [m for m in marks if isinstance(m, Band) or (isinstance(m, Line) and m.read_out and not m.path)]
    if curves:
        frame, captions = readout(curves, x, y, named)
        hairline, strips = layers.readout_layers()
        yield hairline, frame
        yield layers.with_tips(strips, captions, "text"), frame


def _rule_layers(rules: list[Rule]) -> Iterator[Filled]:
    for axis in ("x", "y"):
        rows = [(float(at), rule.label, rule.name) for rule in rules if (at := getattr(rule, axis)) is not None]
        if rows:
            frame = pd.DataFrame(rows, columns=[axis, "text", "name"])
            line, label = layers.rule_layers(axis)
            yield line, frame
            if frame["text"].any():
                yield label, frame


def _target_layers(targets: list[Target]) -> list[Filled]:
    if not targets:
        return []
    frame = pd.DataFrame([(float(one.x), float(one.y), one.label) for one in targets], columns=["x", "y", "text"])
    return [(layer, frame) for layer in layers.target_layers()]


def _footer_layers(footer: Footer) -> Iterator[Filled]:
    ages = np.asarray(footer.x, dtype=float)
    figures = [
        (age, text, name, float(row))
        for row, (name, texts) in enumerate(footer.rows.items())
        for age, text in zip(ages, texts, strict=True)
    ]
    gap = -12 - _LARGE_LETTER / 2 * max((len(texts[0]) for texts in footer.rows.values() if len(texts)), default=0)
    if len(footer.rows) == 1:
        heads = [(gap, footer.title, "", 0.0, "right", 150.0)]
    else:
        heads = [
            (gap, shortened(name, _LONGEST_ROW_NAME), name, float(row), "right", 200.0)
            for row, name in enumerate(footer.rows)
        ]
        heads.append((gap, footer.title, "", -1.0, "right", 150.0))
    figure_layer, head_layer = layers.footer_layers()
    yield figure_layer, pd.DataFrame(figures, columns=["x", "text", "name", "row"])
    yield head_layer, pd.DataFrame(heads, columns=_HEAD_COLUMNS)


def shortened(name: str, most: int = _LONGEST_LABEL) -> str:
    """The name cut to so many letters. It loses its middle, since names tend to differ at their ends."""
    half = most // 2
    return name if len(name) <= most else f"{name[: half - 1]}…{name[-half:]}"


def standalone(spec: Spec, **properties: object) -> Spec:
    """The chart as plain JSON data, for use outside the app."""
    datasets = {name: _records(frame) for name, frame in spec["datasets"].items()}
    return with_datasets(spec, datasets) | properties


def with_datasets(spec: Spec, datasets: Mapping[str, object]) -> Spec:
    """The specification as Vega-Lite takes it: with these data, and without our "axes"."""
    return {key: value for key, value in spec.items() if key != "axes"} | {"datasets": datasets}


def _records(frame: pd.DataFrame) -> list[Spec]:
    return json.loads(json.dumps(frame.to_dict("records")), parse_constant=lambda _: None)
