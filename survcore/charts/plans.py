"""The charts of the Test plan page."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from survcore.basics.arrays import Floats
from survcore.basics.wording import number, percent
from survcore.charts.axes import Axis, named_age_axis, percent_axis, span_of
from survcore.charts.layers import Spec
from survcore.charts.marks import Line, Mark, Points, Rule, Spans, Tips
from survcore.charts.plot import plot

_HEIGHT = 320
_WIDEST = 30.0  # how far from the true life the axis of simulated bounds may reach, as a ratio


def units_against_length(
    lengths: Floats, units: Mapping[str, Floats], chosen: tuple[float, int], unit: str, required: float
) -> Spec:
    """A line for each kind of plan, with the chosen plan's length and units marked. `required` is a length."""
    x = named_age_axis("Length of the test", unit, span_of(lengths, margin=0.01))
    y = Axis("Units on test", span_of(*units.values(), log=True, margin=0.06), log=True)
    tips: Tips = {"This plan": ([chosen[1]], lambda count: f"{number(count)} units"), "Length": ([chosen[0]], x.text)}
    marks: list[Mark] = [Line(name, lengths, counts, step=True) for name, counts in units.items()]
    if lengths[0] <= required <= lengths[-1]:
        marks.append(Rule(x=required, label="Required age"))
    return plot([*marks, Points("", [chosen[0]], [chosen[1]], "marker", tips)], x, y, height=_HEIGHT)


def chance_of_passing(
    x: Axis, truths: Floats, chances: Mapping[str, Floats], required: float, fitted: float | None = None
) -> Spec:
    """The operating characteristic of each plan, with rules at the requirement and at the present fit."""
    marks: list[Mark] = [Line(name, truths, chance) for name, chance in chances.items()]
    marks.append(Rule(x=required, label="Required"))
    if fitted is not None and abs(x.place(fitted) - 0.5) < 0.5 and abs(x.place(fitted) - x.place(required)) > 0.07:
        marks.append(Rule(x=fitted, label="Present fit"))
    return plot(marks, x, percent_axis("Chance of passing", (0.0, 1.04)), height=_HEIGHT)


def true_life_axis(title: str, unit: str, lives: Floats) -> Axis:
    log = bool(lives.max() > 12 * lives.min())
    return named_age_axis(title, unit, span_of(lives, log=log, margin=0), log=log)


def true_reliability_axis(title: str, reliabilities: Floats) -> Axis:
    return replace(percent_axis(title, (float(reliabilities.min()), 1.0)), text=lambda share: percent(share, 4))


def simulated_bounds(estimate: Floats, lower: Floats, upper: Floats, true: float, name: str, unit: str) -> Spec:
    """One upright bar for each simulated test, from its lower bound to its upper, in order of the estimate."""
    order = np.argsort(estimate)[: np.count_nonzero(~np.isnan(estimate))]
    estimate, lower, upper = estimate[order], lower[order], upper[order]
    span = span_of(true, np.clip([lower, upper], true / _WIDEST, true * _WIDEST), log=True)
    y = named_age_axis(name, unit, span, log=True)
    place = np.arange(1.0, order.size + 1)
    tips: Tips = {"Estimate": (estimate, y.text), "Lower bound": (lower, y.text), "Upper bound": (upper, y.text)}
    marks: list[Mark] = [
        Spans(name, place, np.clip(lower, *span), place, np.clip(upper, *span)),
        Points(name, place, estimate, tips=tips),
        Rule(y=true, label=f"True {name}"),
    ]
    x = Axis("Simulated tests, in order of their estimates", (0.0, 1.1 * (order.size + 1)), grid=False)
    return plot(marks, x, y, height=_HEIGHT + 40)
