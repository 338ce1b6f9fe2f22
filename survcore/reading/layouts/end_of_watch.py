"""An age past which failures are not recorded: the end of a warranty, or of a test whose run-outs have no status."""

from collections.abc import Callable
from dataclasses import replace
from operator import itemgetter

import numpy as np
import pandas as pd

from survcore.basics.arrays import Flags, Floats, just_above, just_below
from survcore.basics.wording import counted, number, with_unit
from survcore.errors import DataError
from survcore.reading.cells.grid import sample_rows
from survcore.reading.cells.numbers import DAYS
from survcore.reading.layouts.sheet import Sheet, Units
from survcore.reading.layouts.survivors import typed_age
from survcore.reading.questions import FreeValue, ReadSession

WARRANTY_END = "warranty-end"
_MAX_SEARCHED_BY_GROUP, _SAMPLE = 100_000, 2_000
_MISSING_RETURNS_IF_EMPTY, _MISSING_RETURNS_IF_ZERO = 3.0, 8.0
"""How many returns must have been expected in the empty cells, or in the next three periods of zeros."""

_FEWEST_AGES, _FEWEST_FAILURES, _RECENT_FAILURES, _MISSING_FAILURES = 5, 40, 30, 12.0
"""Outside a Nevada chart: the ages and the failures that it takes, how many of the last failures give the rate, and
how many that rate must have given after the end."""

_WARRANTY_MONTHS = (1, 3, 6, 12, 18, 24, 30, 36, 48, 60, 72, 84, 96, 120)
_ROUND_STEPS = (1, 1.2, 1.5, 1.8, 2, 2.4, 2.5, 3, 3.6, 4, 4.8, 5, 6, 7, 7.5, 8, 10)


def find_run_outs(sheet: Sheet, age: Floats, count: Floats | float) -> Flags:
    """Ask whether the units tied at the greatest age were still running, and give their rows if so."""
    count = np.broadcast_to(count, age.shape)
    tied = _tied_at_the_end(age, count)
    groups = sheet.groups() if len(sheet) <= _MAX_SEARCHED_BY_GROUP else None
    if groups is not None and len(groups.categories) <= 60:
        for code in range(len(groups.categories)):
            rows = np.flatnonzero(groups.codes == code)
            tied[rows] |= _tied_at_the_end(age[rows], count[rows], within_a_group=True)
    if not tied.any() or (tied.all() and len(sheet) < 3):
        return np.zeros(len(sheet), bool)
    units, ends = counted(count[tied].sum(), "unit"), np.unique(age[tied])
    where = f"at exactly {number(ends[0], 9)}, the greatest age" if ends.size == 1 else "at their group's greatest age"
    text = f"{units} stop {where}, and nothing says whether they failed. Was the test stopped there?"
    labels = {"suspended": "Yes: they were still running (run-outs)", "failed": "No: they failed at that age"}
    if sheet.session.ask("run-outs", text, labels) == "failed":
        return np.zeros(len(sheet), bool)
    sheet.session.note("run-outs", f"{units} {where} were taken as still running, as you said. The others failed.")
    return tied


def _tied_at_the_end(age: Floats, count: Floats, within_a_group: bool = False) -> Flags:
    """Find the rows at the greatest age, if far more units share it than any other. Two do only if it is round."""
    greatest = np.fmax.reduce(age, initial=0)
    at_end = age == greatest
    tied = count[at_end].sum()
    is_round = float(f"{greatest:.1e}") == greatest >= 100
    fewest = 3 if within_a_group else 2
    if at_end.sum() == 1:  # one row, with a count
        fewest = 5 if is_round else 10
    if tied < fewest or not 0 < greatest < np.inf or (within_a_group and not is_round):
        return np.zeros(len(age), bool)
    others = pd.Series(count[~at_end]).groupby(age[~at_end]).sum()
    most_elsewhere = others.max() if len(others) else 1
    are_round_too = np.mean([float(f"{own:.1e}") == own for own in others.index[-20:]]) > 0.5 if len(others) else False
    if is_round and not are_round_too:
        is_unusual = tied > most_elsewhere
    else:
        is_unusual = tied >= max(3, (2 if is_round else 3) * most_elsewhere)
    return at_end & is_unusual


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
    if len(parts) == 1 and not _may_outlast_the_failures(parts[0]):
        return
    joined = np.concatenate if len(parts) > 1 else itemgetter(0)
    lower, upper, count, entry = (
        joined([np.broadcast_to(getattr(units, name), len(units.lower)) for units in parts])
        for name in ("lower", "upper", "count", "entry")
    )
    failed = np.flatnonzero((upper < np.inf) & (count > 0))
    if count[failed].sum() < _FEWEST_FAILURES:
        return
    latest = failed[np.argpartition(upper[failed], max(failed.size - _SAMPLE, 0))[-_SAMPLE:]]
    rows = slice(None, None, 1 + lower.size // (10 * _SAMPLE))  # enough of them to tell the time at risk
    ages = np.where(upper[rows] < np.inf, upper[rows], lower[rows])

    def exposure(start: float, stop: float) -> float:
        return rows.step * count[rows] @ np.clip(np.minimum(ages, stop) - np.maximum(entry[rows], start), 0, None)

    end = _abrupt_end(pd.Series(count[latest]).groupby(upper[latest]).sum(), exposure, unit)
    if end is not None:
        older, shown = counted(count[lower > end].sum(), "unit"), with_unit(end, unit)
        text = f"No failure comes after {shown}, though {older} ran longer. Does a warranty end there?"
        _ask_about_end(session, text, end, shown)


def _may_outlast_the_failures(units: Units) -> bool:
    """Test, on a sample of the rows, whether some unit ran well past the last failure."""
    rows = sample_rows(len(units.lower), _SAMPLE)
    upper = units.upper[rows]
    return bool(units.lower[rows].max() > 1.1 * upper.max(where=np.isfinite(upper), initial=0))


def _abrupt_end(failures: pd.Series, exposure: Callable[[float, float], float], unit: str) -> float | None:
    """Find a round age at which the failures stop at their full rate, and do not fade away as a defective few do.

    `failures` holds their number at each age, and `exposure` gives the time that all units ran between two ages.
    """
    if len(failures) < _FEWEST_AGES or not failures.index[-1] > 0:
        return None
    last, from_the_end = float(failures.index[-1]), failures.iloc[::-1].cumsum()
    ages_used = np.clip(
        np.searchsorted(from_the_end, min(_RECENT_FAILURES, failures.sum() / 2)) + 1, 3, len(failures) - 1
    )
    start = float(failures.index[-ages_used - 1])
    if not exposure(start, last) > 0:
        return None
    rate, end = failures.iloc[-ages_used:].sum() / exposure(start, last), _next_round_age(last, unit)
    last_third = last - (last - start) / 3
    keeps_up = failures[failures.index > last_third].sum() >= 0.7 * rate * exposure(last_third, last)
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
