"""The one type for a figure with its confidence bounds."""

from dataclasses import dataclass
from typing import Generic, TypeVar

import numpy as np

from survcore.basics.arrays import Floats

Value = TypeVar("Value", float, Floats)


@dataclass(frozen=True)
class Estimate(Generic[Value]):
    """A figure and its bounds, as numbers or as arrays of one shape. NaN stands for what the data do not give."""

    value: Value
    lower: Value
    upper: Value


UNKNOWN = Estimate(np.nan, np.nan, np.nan)


def without_bounds(value: Value) -> Estimate[Value]:
    """The figure alone."""
    return Estimate(value, value * np.nan, value * np.nan)


def difference(first: Estimate[Value], second: Estimate[Value]) -> Estimate[Value]:
    """The first less the second. Its limits square and add their own (Newcombe, 1998), and so keep their skew."""
    gap = first.value - second.value
    below = np.hypot(first.value - first.lower, second.upper - second.value)
    above = np.hypot(first.upper - first.value, second.value - second.lower)
    return Estimate(gap, gap - below, gap + above)
