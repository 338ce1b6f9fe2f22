"""A life table's columns as marks."""

import numpy as np
import pandas as pd

from survcore.basics.arrays import Floats
from survcore.charts.marks import Line


def _bounds(table: pd.DataFrame, column: str, factor: float = 1) -> list[Floats | None]:
    ends = f"{column}_lower", f"{column}_upper"
    return [factor * table[name].to_numpy() if name in table else None for name in ends]


def reliability_line(name: str, table: pd.DataFrame, *, step: bool = True) -> Line:
    """Reliability at each interval's start. As steps, it drops at the interval's end, where the table knows it."""
    lower, upper = _bounds(table, "survival")
    ages, survival = table["start"].to_numpy(), table["survival"].to_numpy()
    return Line(name, ages, survival, lower, upper, step=step)


def interval_steps(name: str, table: pd.DataFrame, column: str, factor: float = 1, *, log: bool = False) -> Line:
    """A column that holds through each interval. The open one is left out, as are zeros on a logarithmic axis."""
    closed = table[np.isfinite(table["end"])]
    values = _with_last_repeated(factor * closed[column].to_numpy())
    lower, upper = (None if end is None else _with_last_repeated(end) for end in _bounds(closed, column, factor))
    ages = np.append(closed["start"], closed["end"][-1:])
    return Line(name, ages, np.where(values > 0, values, np.nan) if log else values, lower, upper, step=True)


def _with_last_repeated(values: Floats) -> Floats:
    return np.append(values, values[-1:])


def height_span(lines: list[Line]) -> tuple[float, float]:
    """From 0 to above every line. Bounds may run off the top: those of the last, thin intervals would flatten all."""
    highest = max((np.nanmax(line.y, initial=0) for line in lines), default=0)
    bound = max((np.nanmax(line.upper, initial=0) for line in lines if line.upper is not None), default=0)
    return 0.0, 1.04 * float(min(max(bound, highest), 1.6 * highest) or bound or 1)


def reliability_span(lines: list[Line]) -> tuple[float, float]:
    """The whole scale, unless the curves stay near the top of it."""
    ends = [end for line in lines for end in (line.y, line.lower) if end is not None]
    fall = 1 - min(float(np.nanmin(end, initial=1)) for end in ends)
    return (1 - 1.15 * fall if 1e-13 < fall < 0.5 else 0.0), 1.0
