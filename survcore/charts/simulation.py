"""A sample beside the truth, and figures from many samples with their simulation errors."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np

from survcore.basics.arrays import Floats
from survcore.basics.wording import percent
from survcore.charts.axes import Axis, age_axis, percent_axis, row_axis, span_of
from survcore.charts.layers import Spec
from survcore.charts.marks import Line, Mark, Points, Rule, Spans, Tips
from survcore.charts.plot import plot
from survcore.charts.style import COLOURS
from survcore.simulation.accuracy import Accuracy
from survcore.simulation.monte_carlo import SimulatedValue
from survcore.simulation.truth import Truth

TRUE_CURVE = "True curve"

_ROW = 27  # pixels
_QUANTILES = {"Median": "median", "Nine in ten, from": "low", "to": "high"}
_FARTHEST = 3.0  # an estimate four times the truth: anything wilder would flatten the rest


def true_curve(truth: Truth, x: Axis) -> Line:
    ages = x.span[1] * np.linspace(0, 1, 500) ** 2  # closest at the start, where a shape below 1 falls steeply
    return Line(TRUE_CURVE, ages, truth.survival(ages))


def miss_marks(name: str, stretches: Floats, truth: Truth, axes: tuple[Axis, Axis], lane: int) -> list[Mark]:
    """Each stretch as a bar in this lane along the foot of the plot, and as a mark on the true curve."""
    x, y = axes
    (start, stop), middle = stretches.T, stretches.mean(axis=1)
    foot, top = (y.span[0] + (y.span[1] - y.span[0]) * 0.025 * edge for edge in (lane, lane + 0.85))
    tips: Tips = {"From": (start, x.text), "To": (stop, x.text)}
    return [
        Spans(name, start, foot, np.maximum(stop, start + x.span[1] / 400), top, "bar"),
        Points(name, middle, truth.survival(middle), "marker" if lane else "cross", tips),
    ]


def rates_chart(series: Mapping[str, Mapping[str, SimulatedValue]], title: str, promised: float) -> Spec:
    """One row a method and one dot a series, with whiskers of two simulation errors."""
    rows = list(dict.fromkeys(row for figures in series.values() for row in figures))
    marks: list[Mark] = [Rule(x=promised, label=f"Promised: {percent(promised, 4)}")]
    reached: list[Floats] = []
    for place, (name, figures) in enumerate(series.items()):
        value, error = np.array([*figures.values()]).reshape(-1, 2).T
        height = -np.array([rows.index(row) + 0.3 * (place - (len(series) - 1) / 2) for row in figures])
        low, high = np.clip([value - 2 * error, value + 2 * error], 0, 1)
        tips: Tips = {"Method": (list(figures), str), title: (value, percent), "Simulation error": (error, _error)}
        marks += [Spans(name, low, height, high, height), Points(name, value, height, tips=tips)]
        reached += [low, high]
    start, stop = span_of(promised, *reached, zero=promised < 0.5)
    x = percent_axis(title, (max(start, 0), min(stop, 1)))
    return _by_rows(marks, x, rows, list(series), _ROW if len(rows) > 5 else 48)


def rates_by_age_chart(ages: Floats, rates: Mapping[str, Sequence[SimulatedValue]], unit: str, promised: float) -> Spec:
    """One line a method. Those beyond the colours that can be told apart are dashed."""
    values = {name: np.array([figure.value for figure in figures]) for name, figures in rates.items()}
    lines = [
        Line(name, ages, covered, style="solid" if place < len(COLOURS) else "dashed")
        for place, (name, covered) in enumerate(values.items())
    ]
    y = percent_axis("Samples covered", (max(span_of(promised, *values.values())[0], 0), 1))
    x = age_axis(unit, ages, log=ages[-1] > 30 * ages[0])
    return plot([Rule(y=promised), *lines], x, y, height=320)


def accuracy_chart(accuracies: Mapping[str, Accuracy], title: str, text: Callable[[SimulatedValue], str]) -> Spec:
    """One row a method: the median error, within the stretch that holds nine errors in ten."""
    figures = {caption: [getattr(one, part) for one in accuracies.values()] for caption, part in _QUANTILES.items()}
    middle, low, high = (np.array([figure.value for figure in column]) for column in figures.values())
    height, name = -np.arange(len(accuracies)), "Estimates"
    tips: Tips = {"Method": (list(accuracies), str)} | {
        caption: ([text(figure) for figure in column], str) for caption, column in figures.items()
    }
    marks: list[Mark] = [
        Rule(x=0, label="Truth"),
        Spans(name, low, height - 0.22, high, height + 0.22, "box"),
        Points(name, middle, height, tips=tips),
    ]
    farthest = max(_FARTHEST, 2 * float(np.median(middle)))
    x = percent_axis(title, span_of(0, low, np.minimum(high, farthest)))
    return _by_rows(marks, x, list(accuracies), [name], _ROW)


def _by_rows(marks: list[Mark], x: Axis, rows: list[str], names: list[str], pixels: int) -> Spec:
    return plot(marks, x, row_axis(rows, headroom=1.0, grid=True), names=names, height=pixels * (len(rows) + 1))


def _error(error: float) -> str:
    return f"± {percent(error, 2)}"
