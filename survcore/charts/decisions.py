"""The charts of the Answers page: ranges against a requirement, a fit past its data, failures to come, and costs."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from survcore.basics.arrays import Floats
from survcore.basics.estimate import Estimate
from survcore.basics.wording import number, percent
from survcore.charts.axes import Axis, named_age_axis, percent_axis, round_ticks, row_axis, span_of
from survcore.charts.layers import Spec
from survcore.charts.marks import Line, Mark, Points, Rule, Spans, Tips
from survcore.charts.plot import plot
from survcore.charts.style import COLOURS, INK
from survcore.decisions import Replacement
from survcore.decisions.requirement import MET, NOT_MET, NOT_SHOWN

OUTCOMES = {MET: "Met", NOT_SHOWN: "Not shown either way", NOT_MET: "Not met"}
NO_BOUNDS, OPTIMISTIC = "No bounds", "Met only by optimistic bounds"
_COLOURS = {
    "Met": COLOURS[2],
    "Not shown either way": COLOURS[1],
    "Not met": COLOURS[5],
    OPTIMISTIC: COLOURS[4],
    NO_BOUNDS: INK,
}
_FEWEST_SHOWN = 0.001  # failures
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
    """An axis for these lives, logarithmic if they are far apart. A bound far from every estimate runs off it."""
    ends = np.array([[row.figure.lower, row.figure.upper] for row in rows]).ravel()
    sure = np.array([required, *(row.figure.lower if np.isnan(row.figure.value) else row.figure.value for row in rows)])
    sure = sure[np.isfinite(sure)]
    if (positive := sure[sure > 0]).size and sure.min() >= 0:
        ends = np.clip(ends[np.isfinite(ends) & (ends > 0)], positive.min() / _FARTHEST, positive.max() * _FARTHEST)
    start, stop = span_of(sure, ends, log=True)
    log = bool(sure.size and sure.min() >= 0 and stop > 8 * start)
    return named_age_axis(name, unit, span_of(sure, ends, log=log, margin=0.1), log=log)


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
    y = row_axis([row.label for row in rows], headroom=1.1 if line else 0.6)  # room for the line's label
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
    """The bar between a row's bounds. An end within the chart has a cap, and any other an arrowhead."""
    along = x.evenly_spaced(_ARROWS_ACROSS)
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


def failures_to_come(
    expected: Mapping[str, Floats], total: pd.DataFrame | None, title: str, names: Sequence[str]
) -> Spec:
    """The groups' expected failures stacked in each period, and the prediction interval of their sum if it is known."""
    period = np.arange(1.0, len(next(iter(expected.values()))) + 1)
    base = upper = np.zeros(period.size)
    whiskers: list[Mark] = []
    range_tips: Tips = {}
    if total is not None:
        lower, upper = total["lower"].to_numpy(), total["upper"].to_numpy()
        whiskers, scope = period_whiskers(lower, upper), ", in all groups" if len(expected) > 1 else ""
        range_tips = {f"At least{scope}": (lower, number), f"At most{scope}": (upper, number)}
    marks: list[Mark] = []
    for name, failures in expected.items():
        tips: Tips = {"Period": (period, number), "Expected": (failures, lambda count: number(count, 3)), **range_tips}
        marks += period_bars(name, base, base + failures, tips)
        if len(expected) > 1:  # its marker names the group's part of the stack in a grey print
            marks.append(Points(name, 0.8, base[0] + failures[0] / 2))
        base = base + failures
    x = _period_axis(title, period.size, (0.4, period.size + 0.6))
    return plot([*marks, *whiskers], x, _failures_axis("Failures", base, upper), names=names, height=320)


def period_bars(name: str, foot: Floats | float, top: Floats, tips: Tips) -> list[Mark]:
    """A shaded bar with a firm top edge for each of the periods 1, 2, 3 and so on."""
    period = np.arange(1.0, top.size + 1)
    left, right = period - 0.36, period + 0.36
    return [Spans(name, left, foot, right, top, "box", tips), Spans(name, left, top, right, top)]


def period_whiskers(lower: Floats, upper: Floats) -> list[Mark]:
    """A capped whisker for the range of each of the periods 1, 2, 3 and so on."""
    period = np.arange(1.0, lower.size + 1)
    caps = [Spans("", period - 0.08, end, period + 0.08, end) for end in (lower, upper)]
    return [Spans("", period, lower, period, upper), *caps]


def forecast_against_actual(totals: pd.DataFrame, title: str) -> Spec:
    """An earlier forecast of the failures so far, with its range, and the `actual` failures over it."""
    period, expected, lower, upper, actual = (
        np.append(0, totals[name]) for name in ("period", "total", "total_lower", "total_upper", "actual")
    )
    tips: Tips = {"Period": (period[1:], number), "Failed so far": (actual[1:], number)}
    marks: list[Mark] = [
        Line("Forecast", period, expected, lower, upper),
        Points("What happened", period[1:], actual[1:], tips=tips),
    ]
    x = _period_axis(title, len(totals), (0, 1.04 * len(totals)))
    return plot(marks, x, _failures_axis("Failures so far", upper, actual), height=280)


def _period_axis(title: str, periods: int, span: tuple[float, float]) -> Axis:
    ticks = np.arange(1, periods + 1) if periods <= 12 else round_ticks(1, periods, 10)
    return Axis(title, span, ticks={float(tick): number(float(tick)) for tick in ticks}, grid=False)


def _failures_axis(title: str, *counts: Floats) -> Axis:
    """From 0, and up to a thousandth of a failure at least, however little is expected."""
    return Axis(title, span_of(*counts, [_FEWEST_SHOWN], zero=True, margin=0.08))


def cost_rates(
    curves: Mapping[str, tuple[Replacement, Floats, Estimate[Floats]]],
    stretch: float,
    unit: str,
    title: str,
    names: Sequence[str],
) -> Spec:
    """Each name's cost for a `stretch` of age against the age of replacement, with that of running to failure."""
    marks: list[Mark] = []
    heights, end = [], max(ages[-1] for _, ages, _ in curves.values())
    x = named_age_axis("Replace at age", unit, (0, end))
    for name, (best, ages, rate) in curves.items():
        lower, upper = (None, None) if np.isnan(rate.lower).all() else (stretch * rate.lower, stretch * rate.upper)
        marks.append(Line(name, ages, stretch * rate.value, lower, upper))
        running_on = stretch * best.run_to_failure_rate
        marks.append(Rule(y=running_on, label="Run to failure") if len(curves) == 1 else Rule(y=running_on, name=name))
        if best.age < np.inf:
            tips: Tips = {"Best age": ([best.age], x.text), title: ([stretch * best.cost_rate], number)}
            marks.append(Points(name, [best.age], [stretch * best.cost_rate], "marker", tips))
        heights.append(max(running_on, stretch * rate.value[ages.size // 2]))
    return plot(marks, x, Axis(title, (0, 1.6 * max(heights))), names=names, height=340)
