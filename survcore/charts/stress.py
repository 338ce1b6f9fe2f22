"""The charts of an accelerated test: parallel lines on probability paper, life against stress, and residuals."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np

from survcore.basics.arrays import Flags, Floats
from survcore.basics.estimate import Estimate
from survcore.basics.wording import number, percent
from survcore.charts.axes import Axis, named_age_axis, round_ticks, span_of
from survcore.charts.layers import Spec
from survcore.charts.marks import Line, Mark, Points, Rule, Spans, Tips
from survcore.charts.plot import plot
from survcore.charts.style import COLOURS, INK

FAILURE, LEFT_OUT = "Failure", "Left out"

_FARTHEST_BOUND = 30.0  # how far beyond the rest a bound may stretch the axis of life, as a ratio
_LINE_COLOURS = (COLOURS[5], COLOURS[1], COLOURS[2], COLOURS[6])
_BESIDE = 0.01  # of an axis: a suspension is set this far aside, so that no failure hides it
_LABEL_ROOM = 0.06  # of an axis, between two labels


class Units(Protocol):
    """Rows of units, placed at `across`. Each failed within (`lower`, `upper`], or was suspended at `lower`."""

    @property
    def across(self) -> Floats: ...
    @property
    def lower(self) -> Floats: ...
    @property
    def upper(self) -> Floats: ...
    @property
    def count(self) -> Floats: ...
    @property
    def is_suspension(self) -> Flags: ...


@dataclass(frozen=True)
class StressScale:
    """A stress on its law's own axis. `position` rises with the stress, and `text` words a value of it."""

    title: str
    position: Callable[[Floats], Floats]
    text: Callable[[float], str]

    def axis(self, levels: Floats, tested: Floats) -> Axis:
        """An axis over these rising levels, labelled first at the `tested` ones and then at round values."""
        places = self.position(levels)
        span = span_of(places, margin=0.07)
        ticks: dict[float, str] = {}
        rounded = round_ticks(levels[0], levels[-1], 10) if levels[-1] > levels[0] else levels
        for value in (*tested, *rounded):
            place = float(self.position(np.asarray(value)))
            if all(abs(place - other) > _LABEL_ROOM * (span[1] - span[0]) for other in ticks):
                ticks[place] = number(value, 4)
        return Axis(
            self.title,
            span,
            ticks=dict(sorted(ticks.items())),
            text=lambda place: self.text(float(f"{np.interp(place, places, levels):.4g}")),
        )


@dataclass(frozen=True, eq=False)
class LifeStressChart:
    """`lives` are lines over `levels`, by name; they are solid only `within` the range in which units failed.

    `labelled` are the levels that the axis names first. `in_use` is a level, with the first line's bounds there.
    """

    scale: StressScale
    levels: Floats
    lives: Mapping[str, Floats]
    within: tuple[float, float]
    labelled: Floats
    units: Units
    left_out: Units | None = None
    in_use: tuple[float, Estimate[float] | None] | None = None


def life_against_stress(chart: LifeStressChart, unit: str, *, as_sn_curve: bool = False) -> Spec:
    """Life up the side and stress across. An S-N curve is drawn the other way round, as is the custom in fatigue."""
    suspension = "Run-out" if as_sn_curve else "Suspension"
    across = chart.scale.axis(chart.levels, chart.labelled)
    life = named_age_axis("Life", unit, _life_span(chart), log=True)
    places = chart.scale.position(chart.levels)
    is_within = (chart.levels >= chart.within[0]) & (chart.levels <= chart.within[1])
    marks: list[Mark] = []
    for name, lives in chart.lives.items():
        marks.append(Line(name, places, lives, style="dashed"))
        marks.append(Line(name, places[is_within], lives[is_within], read_out=False))
        marks.append(Points(name, places[places.size // 9], lives[places.size // 9], "label"))  # for a grey print
    marks += _unit_marks(chart.units, chart.scale.position(chart.units.across), across, life, (FAILURE, suspension))
    if chart.left_out is not None:
        place = chart.scale.position(chart.left_out.across)
        marks += _unit_marks(chart.left_out, place, across, life, (LEFT_OUT, LEFT_OUT))
    if chart.in_use is not None:
        marks += _use_marks(chart, life)
    colours = dict(zip(chart.lives, _LINE_COLOURS, strict=False)) | {FAILURE: COLOURS[0], suspension: INK}
    colours |= {LEFT_OUT: COLOURS[3]}
    names = [name for name in colours if any(mark.name == name for mark in marks)]
    x, y = (life, across) if as_sn_curve else (across, life)
    marks = [_transposed(mark) for mark in marks] if as_sn_curve else marks
    return plot(marks, x, y, names=names, palette=[colours[name] for name in names], height=420)


def _life_span(chart: LifeStressChart) -> tuple[float, float]:
    ages = [ends for units in (chart.units, chart.left_out) if units for ends in (units.lower, units.upper)]
    first, last = span_of(*ages, *chart.lives.values(), log=True, margin=1e-9)
    life = chart.in_use[1] if chart.in_use else None
    bounds = np.clip([life.lower, life.upper], first / _FARTHEST_BOUND, last * _FARTHEST_BOUND) if life else np.empty(0)
    return span_of([first, last], bounds, log=True, margin=0.05)


def _use_marks(chart: LifeStressChart, life: Axis) -> Iterator[Mark]:
    assert chart.in_use
    (level, estimate), name = chart.in_use, next(iter(chart.lives))
    place = float(chart.scale.position(np.asarray(level)))
    yield Rule(x=place, label="In use")
    if estimate:
        half = 0.006 * float(np.ptp(chart.scale.position(chart.levels)) or abs(place) or 1)
        lower, upper = np.clip([estimate.lower, estimate.upper], *life.span)
        figures = {name: estimate.value, "Lower bound": estimate.lower, "Upper bound": estimate.upper}
        tips: Tips = {caption: ([value], life.text) for caption, value in figures.items()}
        yield Spans(name, place - half, lower, place + half, upper, "box")
        yield Points(name, place, estimate.value, "marker", tips)


def _unit_marks(units: Units, places: Floats, x: Axis, y: Axis, names: tuple[str, str]) -> Iterator[Mark]:
    """A dot for each failure, a stroke for one between inspections, and a ring for each suspension."""
    is_exact = units.lower == units.upper
    is_interval = ~is_exact & ~units.is_suspension

    def tips(rows: Flags, caption: str, values: Floats) -> Tips:
        return {x.title: (places[rows], x.text), caption: (values[rows], y.text), "Units": (units.count[rows], number)}

    if (rows := ~units.is_suspension).any():
        caption = "Failed by" if is_interval.any() else "Failed at"
        yield Points(names[0], places[rows], units.upper[rows], tips=tips(rows, caption, units.upper))
    if (rows := is_interval).any():
        yield Spans(names[0], places[rows], units.lower[rows].clip(y.span[0]), places[rows], units.upper[rows])
    if (rows := units.is_suspension).any():
        width = float(np.ptp(x.straightened(x.span)))
        beside = places[rows] * np.exp(_BESIDE * width) if x.log else places[rows] + _BESIDE * width
        yield Points(names[1], beside, units.lower[rows], "ring", tips(rows, "Still running at", units.lower))


def _transposed(mark: Mark) -> Mark:
    if isinstance(mark, Line):
        order = np.argsort(np.asarray(mark.y))
        return replace(mark, x=np.asarray(mark.y)[order], y=np.asarray(mark.x)[order])
    if isinstance(mark, Spans):
        return replace(mark, x=mark.y, y=mark.x, x2=mark.y2, y2=mark.x2)
    assert isinstance(mark, Points | Rule)
    return replace(mark, x=mark.y, y=mark.x)  # type: ignore[arg-type]


def residual_plot(residuals: Units, quantiles: Mapping[float, float], unit: str) -> Spec:
    """Residuals against fitted median life, with a rule at each of the model's `quantiles`, by fraction."""
    x = named_age_axis("Fitted median life", unit, span_of(residuals.across, log=True, margin=0.12), log=True)
    ends: Sequence[Floats] = residuals.upper, residuals.lower[residuals.lower > min(quantiles.values()) - 6]
    y = Axis("Standardized residual", span_of(*ends, list(quantiles.values()), margin=0.06))
    marks: list[Mark] = [Rule(y=height, label=percent(fraction)) for fraction, height in quantiles.items()]
    marks += _unit_marks(residuals, residuals.across, x, y, (FAILURE, "Suspension"))
    return plot(marks, x, y, names=[FAILURE, "Suspension"], palette=[COLOURS[0], INK], height=320)
