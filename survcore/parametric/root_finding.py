"""Many roots at once, each by Newton's method within a bracket."""

from collections.abc import Callable

import numpy as np

from survcore.basics.arrays import Floats, Ints, Numbers

DecreasingFunctions = Callable[[Floats, Ints], tuple[Floats, Floats]]


@np.errstate(all="ignore")
def find_roots(
    falling: DecreasingFunctions,
    start: Floats,
    low: Numbers,
    high: Numbers,
    stride: Numbers = 1.0,
    tolerance: float = 1e-7,
) -> Floats:
    """Where each falling function crosses 0, or `low` or `high` if it does not cross between them.

    `falling(x, which)` gives the values and slopes of the functions numbered `which`. `stride` is the longest first
    step. The search ends with a Newton step shorter than `tolerance` strides, whose error is about its square.
    """
    low, high, stride = (np.array(np.broadcast_to(values, start.shape), dtype=float) for values in (low, high, stride))
    solutions = np.clip(start, low, high)
    which, x, close = np.arange(start.size), solutions.copy(), tolerance * stride
    left, right, last = np.full(x.size, -np.inf), np.full(x.size, np.inf), np.full(x.size, np.inf)
    for _ in range(200):
        value, slope = falling(x, which)
        rising = value > 0
        left, right = np.where(rising, x, left), np.where(rising, right, x)
        step = np.where((slope < 0) & (slope > -np.inf), -value / slope, np.nan)
        settled = np.abs(step) <= close
        brisk = settled | (np.abs(step) < 0.6 * last)
        bracketed = np.isfinite(right - left)
        inside = settled | (brisk & (x + step > left) & (x + step < right))
        outward = np.where(brisk & (np.abs(step) < stride), step, np.where(rising, stride, -stride))
        moved = np.clip(np.where(bracketed, np.where(inside, x + step, (left + right) / 2), x + outward), low, high)
        stride = np.where(np.abs(outward) < stride, stride, 3 * stride)
        last, solutions[which] = np.abs(moved - x), moved
        going = ~settled & (last > 1e-3 * close)
        if not going.any():
            break
        x = moved
        if not going.all():
            state = (which, x, left, right, last, low, high, stride, close)
            which, x, left, right, last, low, high, stride, close = (values[going] for values in state)
    return solutions
