"""Probability paper: points, fitted lines with their bounds, suspensions along the foot, and a marked B-life."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import astuple, dataclass, field, replace
from typing import Literal

import numpy as np

from survcore.basics.arrays import Floats, Interval
from survcore.basics.estimate import Estimate
from survcore.basics.wording import b_life, with_unit
from survcore.charts.axes import Axis, age_title, span_of
from survcore.charts.layers import Spec
from survcore.charts.marks import Line, Mark, Points, Rule, Target, Tips
from survcore.charts.plot import plot
from survcore.charts.ruling import CHARACTERISTIC, age_ticks, probability_axis
from survcore.parametric import LifeModel, Paper

_ALONG_LINE, _ALONG_CURVE = 41, 61
_MAX_TICKS = 240


@dataclass(frozen=True, eq=False)
class Curve:
    """A model that is no straight line here. `failed` gives the fractions failed by some ages, with any bounds."""

    name: str
    failed: Callable[[Floats], Estimate[Floats]]
    style: Literal["solid", "dashed", "thin"] = "solid"
    caption: str = ""
    shaded: bool = True


@dataclass(frozen=True, eq=False)
class Series:
    """What one group, heuristic or method puts on the paper. Every age is drawn less `start`, the offset.

    `limits` gives bounds on the ages by which some fractions have failed, of which `sides` may be `shaded`.
    `suspended` are rising ages. `marked` is the text of the marker at the B-life, if there is to be one.
    A `model` that is not a line only sets the reach of the paper and the marker, and is drawn among the `curves`.
    """

    name: str
    start: float = 0.0
    ages: Floats = field(default_factory=lambda: np.empty(0))
    fractions: Floats = field(default_factory=lambda: np.empty(0))
    tips: Tips = field(default_factory=dict)
    shape: Literal["dot", "ring"] = "dot"
    model: LifeModel | None = None
    style: Literal["solid", "dashed", "thin"] = "solid"
    limits: Callable[[Floats], Interval] | None = None
    sides: str = "two"
    shaded: bool = True
    suspended: Floats = field(default_factory=lambda: np.empty(0))
    marked: str = ""
    is_line: bool = True
    curves: Sequence[Curve] = ()


def paper_plot(
    paper: Paper,
    series: Sequence[Series],
    unit: str,
    fraction: float,
    *,
    names: Sequence[str] | None = None,
    small: bool = False,
    target: Target | None = None,
    reach: Sequence[float] = (),
    out_to: Sequence[float] = (),
) -> Spec:
    """The series on this paper.

    `fraction` is that of the B-life of interest, which the paper reaches unless it is far from the data.
    `target` is a requirement, as an age and a fraction failed. The lines run on past the paper to the fractions in
    `reach`, for a user who widens it. The paper takes in the ages `out_to`, however far they lie from the data.
    """
    shifted = any(one.start for one in series)
    title = age_title(unit, "Age less offset" if shifted else "Age")
    after = " after the offset" if shifted else ""
    starts = {float(one.start) for one in series}
    target = replace(target, x=target.x - min(starts)) if target and len(starts) == 1 else None
    span = _age_span(paper, series, fraction, small, target)
    if out_to:
        span = span_of(span, out_to, log=paper.log_age, margin=1e-9)
    ticks = age_ticks(span) if paper.log_age and not small else None
    x = Axis("" if small else title, span, paper.log_age, ticks=ticks, text=lambda age: with_unit(age, unit) + after)
    y = probability_axis(paper, _height_span(paper, series, fraction, span[1], small, target), small=small)
    heights = span_of(y.span, paper.y(_inside(np.array(reach))), margin=0) if reach else y.span
    marks: list[Mark] = [Rule(y=float(paper.y(CHARACTERISTIC)))] if _is_weibull(paper) and not small else []
    for place, one in enumerate(series):
        marks += [*_line(one, paper, heights, fraction, small), *_rug(one, place, x)]
        marks += [_curve(curve, one, paper, x, fraction, small) for curve in one.curves]
        marks.append(Points(one.name, one.ages - one.start, paper.y(_inside(one.fractions)), one.shape, one.tips))
        if one.model and one.marked and one.model.quantile(fraction) < np.inf:
            tips: Tips = {b_life(fraction): ([one.marked], str)}
            marks.append(Points(one.name, one.model.quantile(fraction) - one.start, paper.y(fraction), "marker", tips))
    if target:
        marks.append(replace(target, y=float(paper.y(target.y))))
    return plot(marks, x, y, names=names, height=210 if small else 460, small=small)


def _is_weibull(paper: Paper) -> bool:
    return paper.distribution.name == "weibull"


def _inside(fractions: Floats) -> Floats:
    return np.where((fractions > 0) & (fractions < 1), fractions, np.nan)


def _age_span(
    paper: Paper, series: Sequence[Series], fraction: float, small: bool, target: Target | None
) -> tuple[float, float]:
    """A span that holds every failure and the oldest unit, and the B-life and its bounds if they are not too far."""
    seen = [np.append(one.ages, one.suspended[-1:]) - one.start for one in series]
    first, last = span_of(*seen, log=paper.log_age, margin=1e-9)
    wanted = [one.suspended[:1] - one.start for one in series]
    lives = [np.array([one.model.quantile(fraction) - one.start]) for one in series if one.model and not small]
    for one in series:
        if one.model and not small:
            lowest = min(fraction, np.nanmin(_inside(one.fractions), initial=1)) if one.ages.size else fraction / 10
            wanted.append(one.model.quantile([lowest, CHARACTERISTIC if _is_weibull(paper) else lowest]) - one.start)
        if one.limits:
            wanted.append(np.hstack(one.limits(np.array([fraction]))) - one.start)
    if target:
        lives.append(np.array([target.x]))

    def within(ages: list[Floats], factor: float, widths: float) -> Floats:
        """Those that lie within this factor of the data on a logarithmic axis, or so many of its widths on another."""
        every, reach = np.concatenate([[], *ages]), widths * (last - first)
        low, high = (first / factor, last * factor) if paper.log_age else (first - reach, last + reach)
        return every[(every >= low) & (every <= high)]

    kept = within(wanted, factor=8, widths=0.7), within(lives, factor=1e4, widths=4)
    return span_of([first, last], *kept, log=paper.log_age, zero=paper.distribution.through_origin, margin=0.05)


def _height_span(
    paper: Paper, series: Sequence[Series], fraction: float, right: float, small: bool, target: Target | None
) -> tuple[float, float]:
    """A span that holds every point, and each fit up to the age `right`. For a Weibull line it reaches 63.2%."""
    fractions = [_inside(one.fractions) for one in series]
    if not small:
        leaving = [min(one.model.probability(right + one.start), 0.99) for one in series if one.model]
        has_scale = _is_weibull(paper) and any(one.is_line for one in series)
        highest = max([*leaving, CHARACTERISTIC if has_scale else 0.0])
        fractions.append(_inside(np.array([highest, fraction if fraction <= highest or highest > 0.98 else np.nan])))
    if not any(one.ages.size for one in series):
        fractions.append(np.array([fraction / 10]))
    if target:
        fractions.append(np.array([target.y]))
    return span_of(*map(paper.y, fractions), zero=paper.distribution.through_origin, margin=0.08)


def _line(one: Series, paper: Paper, span: tuple[float, float], fraction: float, small: bool) -> Iterator[Line]:
    if one.model is None or not one.is_line:
        return
    fractions = np.unique(
        np.append(paper.probability(np.linspace(*span, _ALONG_LINE)), fraction).clip(1e-300, 1 - 1e-15)
    )
    ages, heights = one.model.quantile(fractions) - one.start, paper.y(fractions)
    left, right = (end - one.start for end in one.limits(fractions)) if one.limits else (None, None)
    if left is None or right is None or one.sides == "two":
        yield Line(
            one.name, ages, heights, left=left, right=right, style=one.style, read_out=not small, shaded=one.shaded
        )
        return
    bound = left if one.sides == "lower" else right
    yield Line(one.name, ages, heights, left=bound, right=ages, style=one.style, read_out=False, shaded=one.shaded)
    yield Line(one.name, ages, heights, style="thin")
    yield Line(one.name, bound, heights, style="dashed", caption=f"on the {one.sides} bound of life")


def _curve(curve: Curve, one: Series, paper: Paper, x: Axis, fraction: float, small: bool) -> Line:
    """The curve across the whole paper, through the series' B-life."""
    ages = x.evenly_spaced(_ALONG_CURVE) + one.start
    if one.model and ages[0] < (life := one.model.quantile(fraction)) < ages[-1]:
        ages = np.union1d(ages, [life])
    failed = curve.failed(ages)
    heights, lower, upper = (paper.y(np.clip(values, 1e-300, 1 - 1e-15)) for values in astuple(failed))
    line = Line(curve.name, ages - one.start, heights, style=curve.style, caption=curve.caption, read_out=not small)
    return line if np.isnan(lower).all() else replace(line, lower=lower, upper=upper, shaded=curve.shaded)


def _rug(one: Series, place: int, x: Axis) -> Iterator[Points]:
    """Ticks for the suspensions, along the foot. Each series has a row of its own, so that none hides another."""
    ages = one.suspended - one.start
    if ages.size > _MAX_TICKS:
        edges = x.evenly_spaced(_MAX_TICKS)
        ages = ages[np.unique(np.minimum(ages.searchsorted(edges), ages.size - 1))]
    if ages.size:
        yield Points(one.name, ages, place, "rug", {"Suspended at": (ages, x.text)})
