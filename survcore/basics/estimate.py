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
