"""The charts of the Repairs page."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from survcore.basics.arrays import Flags, Floats
from survcore.basics.estimate import Estimate
from survcore.basics.wording import number
from survcore.charts.axes import Axis, round_ticks, row_axis, span_of
from survcore.charts.decisions import period_bars, period_whiskers
from survcore.charts.layers import Spec
from survcore.charts.marks import Footer, Mark, Points, Spans, Tips
from survcore.charts.plot import AGE_LABELS, plot, shortened
from survcore.charts.style import COLOURS, INK

FAILURE, PLANNED = "Failure", "Planned stop"
BAD_ACTOR, WITHIN_CHANCE, EXPECTED = "Bad actor", "Within chance", "Expected"
_DATE_STEPS = (  # the least span in days, the ticks' frequency, and their format
    (365 * 40, "10YS", "%Y"),
    (365 * 16, "5YS", "%Y"),
    (365 * 8, "2YS", "%Y"),
    (365 * 4, "YS", "%Y"),
    (365 * 2.2, "2QS", "%b %Y"),
    (300, "QS", "%b %Y"),
    (70, "MS", "%b %Y"),
    (14, "W-MON", "%d %b %Y"),
    (2, "D", "%d %b %Y"),
    (0, "6h", "%d %b %H:%M"),
)


@dataclass(frozen=True)
class Stops:
    """Points on a timeline: where along it, in which row, and what hovering shows."""

    place: Floats
    row: np.ndarray
    tips: Tips


def _date_words(days: float) -> str:
    """A number of days since 1970 as "9 Jan 2024"."""
    day = pd.Timestamp(round(days * 86400), unit="s")
    return f"{day.day} {day:%b %Y}"


def date_axis(*days: Floats) -> Axis:
    """An axis of days since 1970, labelled at round dates."""
    span = span_of(*days, margin=0.015)
    _, frequency, style = next(step for step in _DATE_STEPS if span[1] - span[0] >= step[0])
    first, last = (pd.Timestamp(round(end * 86400), unit="s") for end in span)
    dates = pd.date_range(first.ceil("D"), last, freq=frequency)
    ticks = {date.timestamp() / 86400: date.strftime(style).lstrip("0") for date in dates}
    return Axis("", span, ticks=ticks, text=_date_words)


def systems_footer(watched: Mapping[str, Callable[[Floats], Floats]], x: Axis) -> Footer:
    """The systems at risk under each label of the axis."""
    ages = x.round_values(AGE_LABELS)
    return Footer("At risk", ages, {name: [f"{count:,.0f}" for count in at(ages)] for name, at in watched.items()})


def timeline(names: Sequence[str], start: Floats, end: Floats, failures: Stops, planned: Stops, x: Axis) -> Spec:
    """A line for each system's record, from the top down, with crosses for failures and rings for planned stops."""
    height = -np.arange(len(names), dtype=float)
    marks: list[Mark] = [
        Spans("", start, height, end, height),
        Points("", end, height, "tick"),
        Points(FAILURE, failures.place, -failures.row, "cross", failures.tips),
    ]
    if planned.place.size:
        marks.append(Points(PLANNED, planned.place, -planned.row, "ring", planned.tips))
    return plot(
        marks, x, row_axis([*map(shortened, names)]), palette=[COLOURS[5], COLOURS[0]], height=110 + 19 * len(names)
    )


def repairs_by_system(names: Sequence[str], repairs: Floats, expected: Floats, is_bad_actor: Flags) -> Spec:
    """A bar for each system's repairs, from the top down, crossed by a stroke at the number expected."""
    height = -np.arange(len(names), dtype=float)
    colours = {BAD_ACTOR: COLOURS[5], WITHIN_CHANCE: COLOURS[4]}
    marks: list[Mark] = []
    for name, rows in ((BAD_ACTOR, is_bad_actor), (WITHIN_CHANCE, ~is_bad_actor)):
        tips: Tips = {
            "System": (np.array(names, dtype=object)[rows], str),
            "Repairs": (repairs[rows], number),
            EXPECTED: (expected[rows], lambda count: number(count, 3)),
        }
        if rows.any():
            marks.append(Spans(name, 0, height[rows] - 0.3, repairs[rows], height[rows] + 0.3, "bar", tips))
    drawn = [mark.name for mark in marks]
    marks.append(Spans(EXPECTED, expected, height - 0.46, expected, height + 0.46))
    span = span_of(repairs, expected, zero=True)
    x = Axis("Repairs", span, ticks=_whole_ticks(span[1]))
    palette = [*(colours[name] for name in drawn), INK]
    return plot(marks, x, row_axis([*map(shortened, names)]), palette=palette, height=110 + 24 * len(names))


def repairs_to_come(repairs: Estimate[Floats], title: str, labels: Sequence[str]) -> Spec:
    """A bar for the expected repairs of each period, and a whisker for their prediction range."""
    period = np.arange(1.0, len(labels) + 1)
    tips: Tips = {
        "Period": (np.array(labels, dtype=object), str),
        "Expected": (repairs.value, lambda count: number(count, 3)),
        "At least": (repairs.lower, number),
        "At most": (repairs.upper, number),
    }
    marks = [*period_bars("Repairs", 0, repairs.value, tips), *period_whiskers(repairs.lower, repairs.upper)]
    x = Axis(title, (0.4, period.size + 0.6), ticks=dict(zip(period.tolist(), labels, strict=True)), grid=False)
    span = span_of(repairs.value, repairs.upper, zero=True, margin=0.08)
    return plot(marks, x, Axis("Repairs", span, ticks=_whole_ticks(span[1])), height=320)


def _whole_ticks(most: float) -> dict[float, str]:
    return {float(tick): number(tick) for tick in round_ticks(0, most, 6) if tick == round(tick)}
