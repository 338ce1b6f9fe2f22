"""A Nevada chart in colour: one cell for each shipment and age."""

import json
from collections.abc import Mapping, Sequence
from functools import cache

import altair as alt
import numpy as np
import pandas as pd

from survcore.basics.arrays import Floats
from survcore.charts.layers import Spec, as_layer, with_tips
from survcore.charts.plot import compose

# Light to dark whatever the theme, so that the figures in the cells can be black or white by their value alone.
_SHADES = ["#fdf3dc", "#fbc878", "#ee8a3a", "#c8432b", "#7a1330"]
_ROW, _LETTER = 26, 6.5  # pixels
_TALLEST = 640


def heat_map(
    rates: Floats,
    rows: Sequence[str],
    columns: Sequence[str],
    tips: Mapping[str, Sequence[str]],
    *,
    titles: tuple[str, str, str],
    highest: float,
) -> Spec:
    """A cell for each rate that is not NaN, with `tips` row by row. `titles` name the rows, columns and colour."""
    row, column = np.nonzero(~np.isnan(rates))
    shown = rates[row, column]
    decimals = int(np.clip(np.ceil(-np.log10(highest or 1) - 0.5), 0, 6))  # two or three digits in the darkest cell
    cells = pd.DataFrame(
        {
            "row": row.astype(float),
            "column": column.astype(float),
            "rate": shown,
            "text": [f"{rate:.{decimals}%}" for rate in shown],
            "dark": shown > 0.62 * highest,
            **{f"tip{place}": texts for place, texts in enumerate(tips.values())},
        }
    )
    cells["room"] = _LETTER * float(cells["text"].str.len().max())  # the figures show in every cell or in none
    scale = alt.Scale(domain=np.linspace(0, highest or 1, len(_SHADES)).tolist(), range=_SHADES, clamp=True)
    legend = alt.Legend(title=titles[2], orient="top", format=".2~p", gradientLength=280, tickCount=3, titleLimit=400)
    places = {
        "y": alt.Y(field="row", type="ordinal", axis=_axis(titles[0], rows)).to_dict(validate=False),
        "x": alt.X(field="column", type="ordinal", axis=_axis(titles[1], columns)).to_dict(validate=False),
    }
    colour = alt.Color(field="rate", type="quantitative", scale=scale, legend=legend).to_dict(validate=False)
    boxes, figures = (with_tips(layer, list(tips), "") for layer in _layers())
    filled = [(boxes | {"encoding": places | {"color": colour}}, cells)]
    if len(rows) * _ROW <= _TALLEST:
        filled.append((figures | {"encoding": places}, cells))
    return compose(filled, min(max(len(rows) * _ROW, 120), _TALLEST))


def _axis(title: str, labels: Sequence[str]) -> alt.Axis:
    label = f"{json.dumps(list(labels))}[datum.value]"
    return alt.Axis(title=title, labelExpr=label, labelAngle=0, labelOverlap="greedy", labelLimit=200, labelFlush=False)


@cache
def _layers() -> tuple[Spec, Spec]:
    chart = alt.Chart(alt.NamedData("data"))
    figures = chart.mark_text(
        text=alt.ExprRef("bandwidth('x') > datum.room ? datum.text : ''"),
        color=alt.ExprRef("datum.dark ? 'white' : '#222'"),
        fontSize=12,
        aria=False,
    )
    return as_layer(chart.mark_rect(stroke="#80889340", strokeWidth=0.5, aria=False)), as_layer(figures)
