"""The end of a warranty: finding the age past which failures are not recorded, and suspending the survivors there."""

from collections.abc import Callable
from dataclasses import replace
from operator import itemgetter

import numpy as np
import pandas as pd

from survcore.basics.arrays import Floats, just_above, just_below
from survcore.basics.wording import counted, number, with_unit
from survcore.errors import DataError
from survcore.reading.cells.numbers import DAYS
from survcore.reading.layouts.sheet import Sheet, Units
from survcore.reading.layouts.survivors import typed_age
from survcore.reading.questions import FreeValue, ReadSession

WARRANTY_END = "warranty-end"
_SAMPLE = 30_000
_MISSING_RETURNS_IF_EMPTY, _MISSING_RETURNS_IF_ZERO = 3.0, 8.0
"""How many returns must have been expected in the empty cells, or in the next three periods of zeros."""

_FEWEST_AGES, _FEWEST_FAILURES, _RECENT_FAILURES, _MISSING_FAILURES = 5, 40, 30, 12.0
"""Outside a Nevada chart: the ages and the failures that it takes, how many of the last failures give the rate, and
how many that rate must have given after the end."""

_WARRANTY_MONTHS = (1, 3, 6, 12, 18, 24, 30, 36, 48, 60, 72, 84, 96, 120)
_ROUND_STEPS = (1, 1.2, 1.5, 1.8, 2, 2.4, 2.5, 3, 3.6, 4, 4.8, 5, 6, 7, 7.5, 8, 10)


def ask_whether_returns_stop(sheet: Sheet, chart: pd.DataFrame, last_written: float, unit: str) -> None:
    """Ask whether a warranty ended, if a Nevada chart's returns stop at one age that several shipments have passed.

    `last_written` is the greatest age whose cell is not empty.
    """
    if sheet.session.as_first_released or sheet.session.get("end_age") or not chart["returned"].any():
        return
    by_age = chart.groupby("age")[["shipped", "returned"]].sum()
    last_return = by_age.index[by_age["returned"] > 0].max()
    are_empty = last_written < by_age.index.max()
    end = last_written if are_empty else last_return
    recent = by_age.loc[last_return - 3 : last_return]
    rate, later = recent["returned"].sum() / recent["shipped"].sum(), by_age["shipped"][by_age.index > end]
    if not are_empty:  # returns may also fade away, as those of a defective few do
        rate, later = min(rate, (recent["returned"] / recent["shipped"]).iloc[-1]), later.iloc[:3]
    expected = rate * later.sum()
    lots_past = chart["lot"][chart["age"] > end].nunique()
    if lots_past < 2 or expected < (_MISSING_RETURNS_IF_EMPTY if are_empty else _MISSING_RETURNS_IF_ZERO):
        return
    age = with_unit(end, unit or "periods")
    text = f"No return comes after {age} in service, though {lots_past:,} shipments are older. Does the warranty end?"
    _ask_about_end(sheet.session, text, end, age)


def ask_whether_failures_stop(session: ReadSession, parts: list[Units], unit: str) -> None:
    """Ask whether a warranty ended, if failures keep coming up to a round age and none of many older units failed."""
    if session.as_first_released or session.get("end_age") or "shipments" in parts[0].kept:
        return
    joined = np.concatenate if len(parts) > 1 else itemgetter(0)
    lower, upper, count, entry = (
        joined([np.broadcast_to(getattr(units, name), len(units.lower)) for units in parts])
        for name in ("lower", "upper", "count", "entry")
    )
    rows = slice(None, None, 1 + lower.size // _SAMPLE)  # of a long table, a sample will do
    is_failure = (upper[rows] < np.inf) & (count[rows] > 0)
    ages, units = np.where(is_failure, upper[rows], lower[rows]), count[rows]
    if units[is_failure].sum() < _FEWEST_FAILURES or ages.max() <= 1.1 * ages[is_failure].max():
        return

    def exposure(start: float, stop: float) -> float:
        return units @ np.clip(np.minimum(ages, stop) - np.maximum(entry[rows], start), 0, None)

    distinct, places = np.unique(ages[is_failure], return_inverse=True)
    end = _abrupt_end(distinct, np.bincount(places, units[is_failure]).astype(float), exposure, unit)
    if end is not None and not np.any((upper > just_above(end)) & (upper < np.inf) & (count > 0)):
        older, shown = counted(count[lower > end].sum(), "unit"), with_unit(end, unit)
        text = f"No failure comes after {shown}, though {older} ran longer. Does a warranty end there?"
        _ask_about_end(session, text, end, shown)


def _abrupt_end(ages: Floats, failures: Floats, exposure: Callable[[float, float], float], unit: str) -> float | None:
    """Find a round age at which the failures stop at their full rate, and do not fade away as a defective few do.

    `failures` holds their number at each of the rising `ages`. `exposure` gives the time at risk between two ages.
    """
    if ages.size < _FEWEST_AGES:
        return None
    enough = np.searchsorted(np.cumsum(failures[::-1]), min(_RECENT_FAILURES, failures.sum() / 2)) + 1
    recent = int(np.clip(enough, 3, ages.size - 1))
    start, last = float(ages[-recent - 1]), float(ages[-1])
    if not last > 0 or not exposure(start, last) > 0:
        return None
    rate, end = failures[-recent:].sum() / exposure(start, last), _next_round_age(last, unit)
    last_third = last - (last - start) / 3
    keeps_up = failures[ages > last_third].sum() >= 0.7 * rate * exposure(last_third, last)
    missing = rate * exposure(end, 1.5 * end)
    return end if keeps_up and rate * exposure(last, end) <= 4 and missing >= _MISSING_FAILURES else None


def _next_round_age(age: float, unit: str) -> float:
    """Give the first age from this one on at which a warranty could well end."""
    if unit in ("days", "weeks", "months"):
        ends = np.round(np.array(_WARRANTY_MONTHS) * DAYS["months"] / DAYS[unit])
        slack = 1 if unit == "days" else 0  # a leap year
        return max(age, float(ends[ends + slack >= age].min(initial=1e3 * age)))
    power = 10.0 ** np.floor(np.log10(age))
    return float(next(step * power for step in _ROUND_STEPS if just_above(step * power) >= age))


def _ask_about_end(session: ReadSession, text: str, end: float, shown: str) -> None:
    labels = {"ends": f"Yes: failures after {shown} are not recorded", "no-returns": "No: no unit failed after that"}
    answer = session.ask(WARRANTY_END, text, labels, FreeValue("It ends at this age", typed_age))
    if answer != "no-returns":
        session.record("end_age", float(end if answer == "ends" else answer))


def ended_at(units: Units, end: float) -> Units:
    """Suspend every unit at this age that was still running there. One that failed across it is suspended before."""
    size = len(units.lower)
    is_past = np.where(np.isinf(units.upper), units.lower, units.upper) > just_above(end)
    lower = np.where(is_past, np.clip(units.lower, 0, end), units.lower)
    is_unseen = is_past & (lower <= just_above(np.maximum(np.broadcast_to(units.entry, size), 0)))
    count = np.where(is_unseen, 0.0, units.count)
    if not count.any():
        raise DataError(f"No unit was watched before age {number(end)}.", "Choose a later end.", code="end-age")
    kept = {name: _KEPT_UNTIL[name](frame, end, units.unit) for name, frame in units.kept.items()}
    return replace(units, lower=lower, upper=np.where(is_past, np.inf, units.upper), count=count, kept=kept)


def _register_until(register: pd.DataFrame, end: float, unit: str) -> pd.DataFrame:
    longest = min(end * DAYS[unit], 200 * DAYS["years"])
    last_day = register["start"] + pd.Timedelta(seconds=round(longest * 86400)).as_unit("s")
    return register.assign(end=np.minimum(register["end"], last_day))


_KEPT_UNTIL = {
    "register": _register_until,
    "shipments": lambda chart, end, unit: chart[just_below(chart["age"].to_numpy(float)) <= end].reset_index(drop=True),
    "period_counts": lambda counts, end, unit: counts[counts["end"] <= just_above(end)].reset_index(drop=True),
}
