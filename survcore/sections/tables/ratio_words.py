"""A ratio of two failure rates, in words."""

import math

from survcore.basics.wording import number
from survcore.sections.phrases import bounds
from survcore.tables.rate_ratio import RateRatio


def factor(value: float) -> str:
    """A ratio, with the digits that tell it from 1."""
    gap = abs(value - 1)
    return number(value, min(max(3, 2 - math.floor(math.log10(gap))), 8) if 0 < gap < 1 else 3)


def times(ratio: RateRatio, level: float) -> str:
    """As in "1.7 times as high (90% bounds 1.3 to 2.2)"."""
    if ratio.estimate == math.inf:
        return f"at least {factor(ratio.lower)} times as high"
    if ratio.estimate == 0:
        return f"at most {factor(ratio.upper)} times as high"
    return f"{factor(ratio.estimate)} times as high ({bounds(level, ratio.lower, ratio.upper, factor)})"
