"""The charts of the Answers page: ranges against a requirement, a fit past its data, and failures to come."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from survcore.basics.arrays import Floats
from survcore.basics.estimate import Estimate
from survcore.basics.wording import number, percent
from survcore.charts.axes import Axis, age_axis, percent_axis, round_ticks, span_of
from survcore.charts.layers import Spec
from survcore.charts.marks import Line, Mark, Points, Rule, Spans, Tips
from survcore.charts.plot import plot
from survcore.charts.style import COLOURS, INK
from survcore.decisions.requirement import MET, NOT_MET, NOT_SHOWN

OUTCOMES = {MET: "Met", NOT_SHOWN: "Not shown either way", NOT_MET: "Not met"}
NO_BOUNDS = "No bounds"
_COLOURS = {"Met": COLOURS[2], "Not shown either way": COLOURS[1], "Not met": COLOURS[5], NO_BOUNDS: INK}
_ROW, _FRAME = 30, 30  # pixels
_ARROWS_ACROSS = 50  # arrowheads that would span the axis
_FARTHEST = 20  # how far beyond the estimates a bound may stretch the axis, as a ratio


@dataclass(frozen=True)
class Range:
    """One row of a chart of ranges. `name` is a verdict in words, which gives its colour, or else any name."""

    label: str
    figure: Estimate[float]
    name: str


def life_axis(unit: str, name: str, rows: Sequence[Range], required: float = np.nan) -> Axis:
    """Logarithmic if the lives are far apart. A bound far from every estimate runs off the edge."""
    ends = np.array([[row.figure.lower, row.figure.upper] for row in rows]).ravel()
    sure = np.array([required, *(row.figure.lower if np.isnan(row.figure.value) else row.figure.value for row in rows)])
    sure = sure[np.isfinite(sure)]
    if (positive := sure[sure > 0]).size and sure.min() >= 0:
        ends = np.clip(ends[np.isfinite(ends) & (ends > 0)], positive.min() / _FARTHEST, positive.max() * _FARTHEST)
    start, stop = span_of(sure, ends, log=True)
    log = bool(sure.size and sure.min() >= 0 and stop > 8 * start)
    return Axis(
        f"{name} ({unit})" if unit else name, span_of(sure, ends, log=log, margin=0.1), log, text=age_axis(unit).text
    )


def reliability_axis(title: str, rows: Sequence[Range], required: float) -> Axis:
    lowest = float(np.nanmin([required, *(row.figure.lower or row.figure.value for row in rows)]))
    return percent_axis(title, (max(1 - 1.15 * (1 - lowest), 0.0), 1.0))


def ranges(rows: Sequence[Range], x: Axis, line: Rule | None = None) -> Spec:
    """Each row's estimate as a dot and its bounds as a bar, from the top down."""
    marks: list[Mark] = [line] if line else []
    for place, row in enumerate(rows):
        value, lower, upper = row.figure.value, row.figure.lower, row.figure.upper
        tips = {
            caption: ([figure], lambda figure: x.text(figure) if np.isfinite(figure) else "none")
            for caption, figure in {"Estimate": value, "Lower bound": lower, "Upper bound": upper}.items()
        }
        marks += _bar(row, x, -place, tips)
        marks.append(Points(row.name, [value], [-place], tips=tips))
    top = 1.1 if line else 0.6  # room for the line's label
    y = Axis("", (0.4 - len(rows), top), ticks={-place: row.label for place, row in enumerate(rows)}, grid=False)
    names = [name for name in _COLOURS if any(row.name == name for row in rows)]
    names = list(dict.fromkeys([*names, *(row.name for row in rows)]))
    palette = [_COLOURS.get(name, COLOURS[0]) for name in names]
    height = _ROW * (len(rows) + 2) + _FRAME * (1 + (len(names) > 1))
    return plot(marks, x, y, names=names, palette=palette, height=height)


def ranges_key(confidence: float) -> str:
    return (
        f"Dot: the estimate. Bar: between the {percent(confidence, 4)} one-sided bounds. "
        "An arrowhead: no bound on that side, or one beyond the chart."
    )


def _bar(row: Range, x: Axis, height: float, tips: Tips) -> list[Mark]:
    """An end within the chart gets a cap, and any other an arrowhead, lest it seem to stop at the edge."""
    along = (np.geomspace if x.log else np.linspace)(*x.span, _ARROWS_ACROSS)
    lower, upper, half = row.figure.lower, row.figure.upper, 0.24
    ends: list[Mark] = []
    if lower < x.span[0]:
        lower = along[1]
        ends.append(Spans(row.name, lower, [height - 1.6 * half, height + 1.6 * half], along[0], height))
    else:
        ends.append(Spans(row.name, lower, height - half, lower, height + half))
    if upper > x.span[1]:
        upper = max(along[-2], lower)
        ends.append(Spans(row.name, along[-2], [height - 1.6 * half, height + 1.6 * half], along[-1], height))
    else:
        ends.append(Spans(row.name, upper, height - half, upper, height + half))
    return [Spans(row.name, [lower], [height - half], [upper], [height + half], "box", tips), *ends]


def fitted_lines(
    name: str, ages: Floats, surviving: Estimate[Floats], watched: tuple[float, float], caption: str
) -> list[Mark]:
    """A fitted reliability with its bounds: solid where units were watched, and dashed elsewhere."""
    lower, upper = (None, None) if np.isnan(surviving.lower).all() else (surviving.lower, surviving.upper)
    within = (ages >= watched[0]) & (ages <= watched[1])
    return [
        Line(name, ages, surviving.value, lower, upper, style="dashed", caption=caption),
        Line(name, ages[within], surviving.value[within], read_out=False),
    ]


def failures_to_come(expected: Mapping[str, Floats], total: pd.DataFrame, title: str, names: Sequence[str]) -> Spec:
    """The groups' expected failures stacked in each period, and the prediction interval of their sum."""
    period, base = total["period"].to_numpy(float), np.zeros(len(total))
    marks: list[Mark] = []
    for name, failures in expected.items():
        tips = {"Period": (period, number), "Expected": (failures, lambda count: number(count, 3))}
        marks.append(Spans(name, period - 0.36, base, period + 0.36, base + failures, "box", tips))
        base = base + failures
        marks.append(Spans(name, period - 0.36, base, period + 0.36, base))
    lower, upper = total["lower"].to_numpy(), total["upper"].to_numpy()
    tips = {"Period": (period, number), "At least": (lower, number), "At most": (upper, number)}
    marks.append(Spans("", period, lower, period, upper, tips=tips))
    marks += [Spans("", period - 0.08, end, period + 0.08, end) for end in (lower, upper)]
    ticks = period if period.size <= 12 else round_ticks(1, period.size, 10)
    x = Axis(title, (0.4, period.size + 0.6), ticks={float(tick): number(tick) for tick in ticks}, grid=False)
    y = Axis("Failures", span_of(base, upper, zero=True))
    return plot(marks, x, y, names=names, height=320)
