"""The charts of the Failure modes page."""

from collections.abc import Mapping, Sequence

import numpy as np

from survcore.basics.arrays import Floats
from survcore.basics.estimate import Estimate
from survcore.basics.wording import number, percent
from survcore.charts.axes import Axis, age_axis, percent_axis, row_axis, span_of
from survcore.charts.layers import Spec
from survcore.charts.marks import Area, Line, Mark, Points, Spans, Tips
from survcore.charts.plot import plot, shortened
from survcore.charts.style import colours

_HALF_BAR = 0.34
_ROW = 38  # pixels
_RUNNING_TOTAL = "Running total"


def has_running_total(failures: Mapping[str, int]) -> bool:
    """Whether there are enough bars for their running total to say more than they do."""
    return len(failures) > 3


def pareto(failures: Mapping[str, int], coloured: Sequence[str]) -> Spec:
    """One bar a mode, from the top down, with their running total. Those not `coloured` take the last colour."""
    counts, rows = np.array(list(failures.values()), dtype=float), -np.arange(len(failures), dtype=float)
    shares = counts / counts.sum()
    labels = [f"{shortened(name)} ({count:,})" for name, count in failures.items()]
    marks: list[Mark] = []
    for name, count, share, row in zip(failures, counts, shares, rows, strict=True):
        tips: Tips = {"Mode": ([name], str), "Failures": ([count], number), "Share": ([share], percent)}
        marks.append(Spans(name, [0.0], [row - _HALF_BAR], [share], [row + _HALF_BAR], "bar", tips))
    running: Tips = {_RUNNING_TOTAL: (shares.cumsum(), percent)}
    if has_running_total(failures):
        marks += [
            Line("", shares.cumsum(), rows, path=True, style="thin"),
            Points("", shares.cumsum(), rows, tips=running),
        ]
    colour_of = dict(zip(coloured, colours(coloured), strict=True))
    x = percent_axis("Share of the failures", (0.0, 1.02))
    y = row_axis(labels)
    palette = [colour_of.get(name, colour_of[coloured[-1]]) for name in failures]
    return plot(marks, x, y, names=list(failures), palette=palette, height=max(_ROW * len(failures), 130), legend=False)


def stacked_incidence(ages: Floats, fractions: Mapping[str, Floats], unit: str) -> Spec:
    """Each mode's fraction failed, as steps laid one on another. The top edge is the fraction failed by any mode."""
    tops = np.cumsum(list(fractions.values()), axis=0)
    marks: list[Mark] = []
    for (name, own), top in zip(fractions.items(), tops, strict=True):
        marks += [Area(name, ages, top - own, top), Line(name, ages, top, step=True, read_out=False)]
    marks.reverse()  # where a mode has yet to occur, the edge is that of the one beneath
    marks.append(Line("", ages, tops[-1], step=True, style="thin", caption="by any mode"))
    return plot(marks, age_axis(unit, ages), _failed_axis(tops[-1]), names=list(fractions), height=340)


def incidence_with_bounds(ages: Floats, curves: Mapping[str, Estimate[Floats]], unit: str) -> Spec:
    """Each mode's fraction failed from a common floor, with its bounds."""
    marks = [Line(name, ages, each.value, each.lower, each.upper, step=True) for name, each in curves.items()]
    y = _failed_axis(*(each.value for each in curves.values()), *(each.upper for each in curves.values()))
    return plot(marks, age_axis(unit, ages), y, names=list(curves), height=300)


def reliability_before_and_after(ages: Floats, curves: Mapping[str, Estimate[Floats]], unit: str) -> Spec:
    """Fitted reliability with its bounds, as things are and as they would be."""
    marks = [Line(name, ages, each.value, each.lower, each.upper) for name, each in curves.items()]
    lowest = min(float(np.nanmin(np.fmin(each.value, each.lower))) for each in curves.values())
    room = 0.03 * (1 - lowest) or 0.01
    y = percent_axis("Reliability", (max(lowest - room, 0.0), 1 + room))
    return plot(marks, age_axis(unit, ages), y, names=list(curves))


def forecasts_before_and_after(title: str, totals: Mapping[str, Estimate[Floats]]) -> Spec:
    """The failures up to the end of each period, with their ranges. `title` names the periods."""
    marks = []
    for name, each in totals.items():
        expected, lower, upper = (np.append(0, values) for values in (each.value, each.lower, each.upper))
        marks.append(Line(name, np.arange(expected.size), expected, lower, upper))
    periods = max(each.value.size for each in totals.values())
    highest = [np.fmax(each.value, each.upper) for each in totals.values()]
    y = Axis("Failures so far", span_of(*highest, zero=True), text=lambda count: number(count, 3))
    return plot(marks, Axis(title, (0.0, float(periods))), y, names=list(totals), height=280)


def _failed_axis(*fractions: Floats) -> Axis:
    return percent_axis("Units failed", (0.0, min(span_of(*fractions, zero=True, margin=0.05)[1], 1.02)))
