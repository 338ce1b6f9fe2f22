"""An axis: its span, its ticks, and how a value on it reads."""

from __future__ import annotations

import json
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from survcore.basics.arrays import Floats
from survcore.basics.wording import number, percent, superscript, with_unit

_NUMBER = (
    "datum.value != 0 && (abs(datum.value) >= 1e10 || abs(datum.value) < 1e-5)"
    " ? format(datum.value, '.6~e') : format(datum.value, ',.10~r')"
)
_LABELS = {"labelFlush": False, "labelOverlap": "greedy", "labelSeparation": 3}
_MANY_ROWS = 20
_PERCENT = "format(datum.value * 100, ',.10~r') + '%'"


@dataclass(frozen=True)
class Axis:
    """An axis. `ticks` maps values to labels, "" for a minor grid line; without it, round values are found.

    An axis that shows probabilities on another scale, as probability paper does, has `position`, which takes a
    probability to its value on the axis, and `ruler`, which gives the ticks for any span. One that names
    so many `rows` never drops a label, since a bar would then be read against the wrong name.
    """

    title: str
    span: tuple[float, float]
    log: bool = False
    percent: bool = False
    ticks: Mapping[float, str] | None = None
    text: Callable[[float], str] = number
    grid: bool = True
    position: Callable[[float], Any] | None = None
    ruler: Callable[[tuple[float, float]], Mapping[float, str]] | None = None
    rows: int = 0

    @property
    def label_size(self) -> int | None:
        """Pixels, where the usual type would be too large for every row to have its label."""
        return 12 if self.rows > _MANY_ROWS else None

    @property
    def is_adjustable(self) -> bool:
        """Whether it measures something, as an axis of named rows does not."""
        return self.ticks is None or self.log or self.ruler is not None

    @property
    def takes_fractions(self) -> bool:
        return self.percent or self.position is not None

    def between(self, start: float | None, stop: float | None) -> Axis | None:
        """The axis over the range that a user asks for, or None if it cannot show that. None keeps an end."""
        with np.errstate(all="ignore"):
            low, high = (
                old if new is None else float(self.position(new) if self.position else new)
                for old, new in zip(self.span, (start, stop), strict=True)
            )
        if not self.is_adjustable or not -math.inf < low < high < math.inf or (self.log and low < 1e-100):
            return None
        if high - low <= max(1e-9 * abs(high), 1e-100):
            return None
        return replace(self, span=(low, high), ticks=self.ruler((low, high)) if self.ruler else None)

    def place(self, values: ArrayLike) -> Floats:
        """Where values fall: 0 at the start of the axis and 1 at its end. NaN or infinite if nowhere."""
        with np.errstate(divide="ignore", invalid="ignore"):
            start, stop = self.straightened(self.span)
            return (self.straightened(values) - start) / (stop - start)

    def straightened(self, values: ArrayLike) -> Floats:
        """The values on a scale that is linear along the axis: their logarithms, if it is logarithmic."""
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.log(values) if self.log else np.asarray(values, dtype=float)

    def drawable(self, values: ArrayLike) -> Floats:
        """Values far off the axis, infinite ones too, pulled in to where a browser can draw them."""
        start, stop = self.span
        if self.log:
            return np.clip(np.asarray(values, dtype=float), start * 1e-30, stop * 1e30)
        reach = 50 * abs(stop - start)
        return np.clip(np.asarray(values, dtype=float), min(start, stop) - reach, max(start, stop) + reach)

    def evenly_spaced(self, count: int) -> Floats:
        """So many values, evenly spaced along the axis from its start to its end."""
        return np.geomspace(*self.span, count) if self.log else np.linspace(*self.span, count)

    def round_values(self, about: int) -> Floats:
        """About so many round values, spread along the axis."""
        start, stop = sorted(self.span)
        if not self.log or stop < 4 * start:
            return round_ticks(start, stop, about)
        if about < 20:
            return np.array([value for value, label in _log_ticks(start, stop).items() if label])
        return np.unique([float(f"{value:.1e}") for value in np.geomspace(start, stop, about)])

    def encoding(self, labels: int) -> dict[str, Any]:
        """Its part of an x or y channel, for about so many labels."""
        ticks = self.ticks
        if ticks is None and self.log:
            ticks = _log_ticks(*self.span, text=percent if self.percent else None)
        automatic: dict[str, Any] = {"labelExpr": _PERCENT if self.percent else _NUMBER, "tickCount": labels}
        domain = [float(end) for end in self.span]
        axis: dict[str, Any] = {"title": self.title or None, "grid": self.grid}
        axis |= {"labelOverlap": False} if self.rows else _LABELS
        if self.label_size:
            axis["labelFontSize"] = self.label_size
        return {
            "scale": {"type": "log" if self.log else "linear", "domain": domain, "nice": False, "zero": False},
            "axis": axis | (automatic if ticks is None else _fixed_ticks(ticks)),
        }


def _fixed_ticks(ticks: Mapping[float, str]) -> dict[str, Any]:
    values = [float(value) for value in ticks]
    label = f"{json.dumps(list(ticks.values()))}[indexof({json.dumps(values)}, datum.value)]"
    faint = {"expr": f"{label} ? 1 : 0.5"}
    # Without a count as large as the list, Vega drops every other value.
    return {"values": values, "tickCount": len(values), "labelExpr": label, "gridOpacity": faint}


def _tick_text(value: float) -> str:
    return number(value, 8)


def _power_of_ten(value: float) -> str:
    return f"10{superscript(round(math.log10(value)))}"


def _log_ticks(start: float, stop: float, text: Callable[[float], str] | None = None) -> dict[float, str]:
    """Ticks like those of logarithmic paper, as fine as the number of decades allows."""
    decades = math.log10(stop / start)
    text = text or (_power_of_ten if decades > 3.2 and stop > 1e9 else _tick_text)
    if decades < 0.6:
        return {float(value): text(value) for value in round_ticks(start, stop, 6)}
    labelled = (1, 2, 5) if decades <= 3.2 else (1,)
    every = math.ceil(decades / 8)
    ticks = {
        float(f"{digit}e{power}"): digit in labelled and power % every == 0
        for power in range(math.floor(math.log10(start)), math.ceil(math.log10(stop)) + 1)
        for digit in (range(1, 10) if decades <= 7 else (1,))
    }
    return {value: text(value) if shown else "" for value, shown in ticks.items() if start <= value <= stop}


def round_ticks(start: float, stop: float, about: int) -> Floats:
    """Multiples of 1, 2 or 5 times a power of ten: those that Vega picks for so many ticks."""
    rough = (stop - start) / about
    power = 10.0 ** math.floor(math.log10(rough))
    step = power * min((10, 5, 2, 1), key=lambda factor: abs(math.log(factor * power / rough)))
    multiples = np.arange(math.ceil(start / step - 1e-9), math.floor(stop / step + 1e-9) + 1)
    return np.array([float(f"{multiple * step:.14g}") for multiple in multiples])


def span_of(*values: ArrayLike, log: bool = False, zero: bool = False, margin: float = 0.03) -> tuple[float, float]:
    """A span that holds every drawable value, with a margin. It is never empty."""
    known = np.concatenate([np.ravel(np.asarray(part, dtype=float)) for part in (*values, ())])
    known = known[np.isfinite(known) & ((known > 0) | (not log))]
    if not known.size:
        return (1.0, 10.0) if log else (0.0, 1.0)
    start, stop = float(known.min()), float(known.max())
    if log:
        room = (stop / start) ** margin if stop > start else 2.0
        return start / room, stop * room
    if zero:
        start = min(start, 0.0)
    room = margin * (stop - start) or 0.1 * abs(stop) or 1.0
    return (0.0 if zero and start == 0 else start - room), stop + room


def age_title(unit: str, name: str = "Age") -> str:
    return f"{name} ({unit})" if unit else name


def age_axis(unit: str, *ages: ArrayLike, log: bool = False) -> Axis:
    """An axis that holds these ages: from 0, unless it is logarithmic."""
    return named_age_axis("Age", unit, span_of(*ages, log=log, zero=True), log=log)


def named_age_axis(name: str, unit: str, span: tuple[float, float], *, log: bool = False) -> Axis:
    """An axis of some quantity in the unit of age, such as a B-life or the length of a test."""
    return Axis(age_title(unit, name), span, log=log, text=lambda age: with_unit(age, unit, missing="none"))


def row_axis(labels: Sequence[str], *, headroom: float = 0.6, grid: bool = False) -> Axis:
    """An axis of named rows, at 0, -1, -2 and so on from the top down."""
    ticks = {float(-row): label for row, label in enumerate(labels)}
    return Axis("", (0.4 - len(labels), headroom), ticks=ticks, grid=grid, rows=len(labels))


def percent_axis(title: str, span: tuple[float, float] = (0.0, 1.0), *, log: bool = False) -> Axis:
    return Axis(title, span, log=log, percent=True, text=percent)
