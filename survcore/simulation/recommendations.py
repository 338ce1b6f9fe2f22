"""Which method a study recommends. Where its samples cannot tell methods apart, theory decides, and not luck."""

import math
from collections.abc import Mapping

from survcore.basics.confidence import tail
from survcore.simulation.accuracy import Accuracy
from survcore.simulation.coverage import Coverage
from survcore.simulation.life_bounds import Misses
from survcore.simulation.monte_carlo import MissVerdict, SimulatedValue

SOUND = ("kept", "cautious")
"""The verdicts on bounds that keep their level."""

_BOUNDS_BY_THEORY = ("calibrated", "likelihood-ratio")


def best_life_bounds(misses: Mapping[str, Misses], level: float) -> str | None:
    """The kind of bounds to trust, if any keeps its lower bound. Among those that do, the upper bound decides."""
    allowed = tail(level)

    def preference(name: str) -> tuple[bool, int]:
        rank = _BOUNDS_BY_THEORY.index(name) if name in _BOUNDS_BY_THEORY else len(_BOUNDS_BY_THEORY)
        return misses[name].too_low.against(allowed) == "short", rank

    return min(
        (name for name in misses if misses[name].too_high.against(allowed) in SOUND), key=preference, default=None
    )


def interval_verdict(coverage: Coverage, level: float) -> MissVerdict:
    """Whether a pointwise interval keeps its level at the age asked about, and its lower limit alone does too."""
    return "short" if coverage.too_high.against(tail(level)) == "short" else coverage.missed.against(1 - level)


def ages_short(coverage: Coverage, level: float) -> int:
    """At how many of the other ages an interval misses too often."""
    return sum(rate.against(1 - level) == "short" for rate in coverage.by_age)


def best_interval(sound: Mapping[str, Coverage], level: float) -> str:
    """The one to trust among intervals that keep their level: not a needlessly wide one, and log-log if it can be."""

    def preference(name: str) -> tuple[bool, bool, int]:
        return interval_verdict(sound[name], level) == "cautious", name != "log-log", ages_short(sound[name], level)

    return min(sound, key=preference)


def less_accurate(accuracies: Mapping[str, Accuracy]) -> list[str]:
    """The methods whose typical miss is shown to exceed the least."""
    least = min(accuracy.typical_miss for accuracy in accuracies.values())
    return [name for name, accuracy in accuracies.items() if _exceeds(accuracy.typical_miss, least)]


def median_bias(accuracy: Accuracy) -> str:
    """The side to which the estimates are shown to lean: "high", "low", or "" for neither."""
    median, error = accuracy.median
    if abs(median) <= 2.5 * error:
        return ""
    return "high" if median > 0 else "low"


def _exceeds(one: SimulatedValue, other: SimulatedValue) -> bool:
    """Whether one is higher by two errors. Methods share their samples, so taking them as independent is cautious."""
    return one.value - other.value > 2 * math.hypot(one.error, other.error)
