"""The event plot: a line for each row, from the start of watching to its failure or suspension."""

from collections.abc import Iterator, Mapping
from typing import Literal

import numpy as np

from survcore.basics.arrays import Floats, Ints
from survcore.basics.wording import number, with_unit
from survcore.charts.axes import Axis, age_axis
from survcore.charts.layers import Spec
from survcore.charts.marks import Mark, Points, Spans, Tips
from survcore.charts.plot import plot, shortened
from survcore.charts.style import colours
from survcore.life_data import LifeData

MAX_LINES = 80
_MAX_LABELLED = 40
_ENDS: dict[str, Literal["cross", "ring", "arrow"]] = {
    "Failed at": "cross",
    "Found failed at": "ring",
    "Still running at": "arrow",
}


def drawn_rows(groups: Mapping[str, LifeData]) -> dict[str, LifeData]:
    """Every row, or so many of each group as there is room for, youngest first."""
    fits = sum(map(len, groups.values())) <= MAX_LINES
    return {name: _sample(data, MAX_LINES if fits else MAX_LINES // len(groups)) for name, data in groups.items()}


def _sample(data: LifeData, most: int) -> LifeData:
    """At most so many rows, spread over the ages. Failures and suspensions keep their shares, but neither vanishes."""
    failed, running = np.flatnonzero(~data.is_suspension), np.flatnonzero(data.is_suspension)
    room = int(np.clip(round(most * failed.size / len(data)), 2, most - 2))
    room = min(failed.size, max(room, most - running.size))
    rows = np.concatenate([_evenly(failed, data.age, room), _evenly(running, data.age, most - room)])
    return data.take(rows[np.lexsort((data.is_suspension[rows], data.age[rows]))])


def _evenly(rows: Ints, age: Floats, most: int) -> Ints:
    if rows.size <= most:
        return rows
    rows = rows[:: 1 + rows.size // 100_000]
    return rows[np.argsort(age[rows])[np.linspace(0, rows.size - 1, most).round().astype(int)]]


def event_plot(groups: Mapping[str, LifeData], unit: str, source_rows: Ints) -> Spec:
    """The event plot of `drawn_rows`. A line that stands for several units is labelled with their number."""
    marks: list[Mark] = []
    labels: dict[float, str] = {}
    for name, data in groups.items():
        lines = -np.arange(len(labels), len(labels) + len(data), dtype=float)
        marks += _lines(name, data, lines, unit, source_rows[data.position], len(groups) > 1)
        labels |= {
            line: f"× {count:,.0f}" if count > 1 else ""
            for line, count in zip(lines.tolist(), data.count.tolist(), strict=True)
        }
    ticks = {line: label for line, label in labels.items() if label and len(labels) <= _MAX_LABELLED}
    if len(groups) > 1:  # each is named at its first line, for a grey print
        firsts = -np.cumsum([0.0, *map(len, groups.values())])
        for first, name in zip(firsts.tolist(), groups, strict=False):
            ticks[first] = f"{shortened(name)} {ticks.get(first, '')}".strip()
    y = Axis("", (-len(labels) - 0.2, 1.2), ticks=dict(sorted(ticks.items())), grid=False)
    x = age_axis(unit, *(data.age for data in groups.values()))
    height = int(np.clip(90 + 15 * len(labels), 180, 600 if ticks and len(labels) <= _MAX_LABELLED else 440))
    return plot(marks, x, y, names=list(groups), palette=colours(list(groups)), height=height)


def _lines(name: str, data: LifeData, height: Floats, unit: str, rows: Ints, is_one_of_several: bool) -> Iterator[Mark]:
    """One group's lines and their ends. If it is the only group, suspensions are grey, so that failures stand out."""
    start, last_running = np.maximum(data.entry, 0), np.maximum(data.lower, 0)
    running_name = name if is_one_of_several else ""
    for owner, kind in ((name, ~data.is_suspension), (running_name, data.is_suspension)):
        yield Spans(owner, start[kind], height[kind], last_running[kind], height[kind])
    within = data.is_interval
    yield Spans(name, last_running[within], height[within], data.upper[within], height[within], style="dashed")
    for (caption, shape), kind in zip(_ENDS.items(), (data.is_failure, within, data.is_suspension), strict=True):
        tips: Tips = {
            caption: (data.age[kind], lambda age: with_unit(age, unit)),
            "Units": (data.count[kind], number),
            "Row": (rows[kind], str),
        }
        yield Points(running_name if shape == "arrow" else name, data.age[kind], height[kind], shape, tips)
