"""Doubts about an actuarial table that do not stop it."""

import numpy as np

from survcore.basics.arrays import Flags, Floats
from survcore.basics.wording import counted, number
from survcore.cautions import Caution
from survcore.tables.counting import IntervalCounts

_THIN = 10  # units at risk
_UNEVEN = 0.2  # how far halves may be from the part watched, relatively


def actuarial_cautions(counts: IntervalCounts, exposure: str) -> tuple[Caution, ...]:
    at_risk = counts.at_risk(exposure)
    cautions = (
        starts_late(counts.breaks, at_risk > 0),
        _empties(counts, at_risk) or _unwatched(counts, at_risk) or _thin_start(counts, at_risk),
        _uneven(counts) if exposure == "half" else None,
    )
    return tuple(caution for caution in cautions if caution)


def first_interval(breaks: Floats, rows: Flags) -> str:
    """As in "between ages 10 and 20"."""
    row = int(np.argmax(rows))
    return f"between ages {number(breaks[row], 6)} and {number(breaks[row + 1], 6)}"


def starts_late(breaks: Floats, watched: Flags) -> Caution | None:
    start = breaks[np.argmax(watched)]
    text = f"The table starts at age {number(start, 6)}, so it holds for units that reach that age."
    return Caution(text, "table-starts-late") if start else None


def inner_gaps(watched: Flags) -> Flags:
    """The unwatched intervals that have watched ones on both sides."""
    return ~watched & np.logical_or.accumulate(watched) & np.logical_or.accumulate(watched[::-1])[::-1]


def _empties(counts: IntervalCounts, at_risk: Floats) -> Caution | None:
    wiped_out = (counts.failed > 0) & (counts.failed >= at_risk) & (at_risk[::-1].cumsum()[::-1] > at_risk)
    if not wiped_out.any():
        return None
    return Caution(
        f"Every unit at risk {first_interval(counts.breaks, wiped_out)} failed before later units entered, so "
        "reliability from there on is not to be trusted. Start the breaks at a later age.",
        "risk-set-empties",
    )


def _unwatched(counts: IntervalCounts, at_risk: Floats) -> Caution | None:
    gaps = inner_gaps(at_risk > 0)
    if not gaps.any():
        return None
    return Caution(
        f"No unit was at risk {first_interval(counts.breaks, gaps)}, and reliability from there on supposes that none "
        "would have failed. Widen the intervals, or start the breaks at a later age.",
        "risk-set-gap",
    )


def _thin_start(counts: IntervalCounts, at_risk: Floats) -> Caution | None:
    most_later = np.maximum.accumulate(counts.entered[::-1])[::-1]
    thin = (counts.failed > 0) & (at_risk < _THIN) & (most_later >= 3 * (counts.entered + counts.joined))
    if not thin.any():
        return None
    return Caution(
        f"Few units were at risk {first_interval(counts.breaks, thin)}, and their failures lower reliability at "
        "every later age. Breaks that start at a later age give a steadier table.",
        "small-early-risk-set",
    )


def _uneven(counts: IntervalCounts) -> Caution | None:
    half, watched, partial = counts.at_risk("half"), counts.at_risk("watched"), counts.withdrawn + counts.joined
    uneven = (counts.failed > 0) & (partial >= _THIN) & (np.abs(half - watched) > _UNEVEN * watched)
    uneven &= np.isfinite(counts.breaks[1:])
    if not uneven.any():
        return None
    row = np.argmax(uneven)
    return Caution(
        f"The {counted(partial[row], 'unit')} that left or joined {first_interval(counts.breaks, uneven)} did not do "
        f"so evenly: halves put {number(half[row])} at risk, and the part watched {number(watched[row])}. "
        "Narrow the intervals, or count each unit for the part watched.",
        "uneven-withdrawals",
    )
