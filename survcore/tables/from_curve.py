"""A life table read off Turnbull's curve, for data whose failures cannot be counted into intervals."""

import numpy as np
import pandas as pd

from survcore.basics.arrays import Floats, just_above, just_below
from survcore.basics.wording import number, percent
from survcore.cautions import Caution
from survcore.nonparametric import Curve
from survcore.nonparametric.curve_cautions import bounds_cautions
from survcore.tables.actuarial import central_rate, median_remaining
from survcore.tables.column_limits import ratio

_LARGE_DROP = 0.01  # the least drop of undetermined age that earns a caution


def table_from_curve(curve: Curve, breaks: Floats, level: float, method: str) -> pd.DataFrame:
    """The columns of the actuarial table that need no counts. Intervals are closed on the right."""
    ages = np.where(np.isfinite(breaks), breaks, np.nan)
    survival = np.append(1, curve.survival(ages[1:]))
    lower, upper = curve.interval(ages[1:-1], level, method)
    failing, width = 1 - ratio(survival[1:], survival[:-1]), np.diff(ages)
    table = pd.DataFrame(
        {
            "start": breaks[:-1],
            "end": breaks[1:],
            "failing": failing,
            "surviving": 1 - failing,
            "survival": survival[:-1],
            "se_survival": np.append(0, curve.standard_error(ages[1:-1])),
            "survival_lower": np.append(1, lower),
            "survival_upper": np.append(1, upper),
            "density": -np.diff(survival) / width,
            "hazard": central_rate(failing, width),
            "median_remaining": median_remaining(breaks, survival),
        }
    )
    table.attrs["cautions"] = (
        *curve.cautions,
        *bounds_cautions(curve.steps, method),
        *_undetermined(curve, breaks),
    )
    return table


def clear_of_drops(curve: Curve, breaks: Floats) -> Floats:
    """The breaks, with any that cuts through a drop of the curve moved to that drop's end."""
    large = _cut_drops(curve, breaks) >= _LARGE_DROP
    starts, ends = just_above(curve.starts[large]), curve.ages[large]
    inside = np.searchsorted(starts, breaks) > np.searchsorted(just_below(ends), breaks, side="right")
    return np.union1d(breaks[~inside], ends)


def _cut_drops(curve: Curve, breaks: Floats) -> Floats:
    """The size of each drop of the curve that a break cuts through, and 0 for the others."""
    cut = np.searchsorted(breaks, just_below(curve.ages)) > np.searchsorted(breaks, just_above(curve.starts), "right")
    return -np.diff(curve.values, prepend=1) * cut


def _undetermined(curve: Curve, breaks: Floats) -> list[Caution]:
    drops = _cut_drops(curve, breaks)
    if drops.max(initial=0) < _LARGE_DROP:
        return []
    start, end = curve.starts[drops.argmax()], curve.ages[drops.argmax()]
    text = (
        f"The break at {number(breaks[breaks > just_above(start)][0], 6)} cuts through a drop of the curve: "
        f"{percent(drops.max())} of units fail somewhere between {number(start, 6)} and {number(end, 6)}, and the "
        f"table puts them all at {number(end, 6)}. Put breaks at inspection ages to avoid that."
    )
    return [Caution(text, "break-cuts-drop")]
