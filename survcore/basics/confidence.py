"""Confidence levels, two-sided and one-sided, and the allowance for many tests."""

import numpy as np
from scipy.special import ndtri

from survcore.basics.arrays import Floats, Interval, Numbers, shaped_like
from survcore.basics.choices import Option, pick
from survcore.errors import DataError

SIDES = {
    "two": Option("Two-sided", "An interval, with the risk split between its ends."),
    "lower": Option("Lower only", "For a claim of “at least”: all the risk is at the lower end."),
    "upper": Option("Upper only", "For a claim of “at most”: all the risk is at the upper end."),
}


def tail(level: float, sides: str = "two") -> float:
    """The chance with which one end of the interval may miss."""
    pick(SIDES, sides, "choice of sides")
    if not 0 < level < 1:
        raise DataError(f"A confidence level must lie between 0 and 1, not {level}: write 0.9 for 90%.")
    return (1 - level) / 2 if sides == "two" else 1 - level


def normal_score(level: float, sides: str = "two") -> float:
    """How many standard errors an end lies from the estimate."""
    return -float(ndtri(tail(level, sides)))


def opposite_sides(sides: str) -> str:
    """The sides of the bounds on a figure that falls as the one asked about rises."""
    return {"lower": "upper", "upper": "lower"}.get(sides, sides)


def keep_sides(lower: Numbers, upper: Numbers, sides: str, span: tuple[float, float]) -> Interval:
    """The interval, with the end that was not asked for at the edge of the quantity's span."""
    if sides == "lower":
        upper = shaped_like(upper, np.full(np.shape(upper), span[1]))
    if sides == "upper":
        lower = shaped_like(lower, np.full(np.shape(lower), span[0]))
    return lower, upper


def holm(p_values: Floats) -> Floats:
    """Holm's adjusted p-values, which hold the chance of any false alarm among them. A NaN is no test, and stays."""
    order = np.argsort(p_values)[: np.count_nonzero(~np.isnan(p_values))]
    adjusted = np.full(p_values.size, np.nan)
    adjusted[order] = np.minimum(np.maximum.accumulate(p_values[order] * np.arange(order.size, 0, -1)), 1)
    return adjusted
