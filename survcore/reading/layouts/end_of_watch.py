"""An age past which failures are not recorded: the end of a warranty, or of a test whose run-outs have no status."""

from dataclasses import replace

import numpy as np
import pandas as pd

from survcore.basics.arrays import Flags, Floats, just_above, just_below
from survcore.basics.wording import counted, number, with_unit
from survcore.errors import DataError
from survcore.reading.cells.numbers import DAYS
from survcore.reading.layouts.sheet import Sheet, Units
from survcore.reading.layouts.survivors import typed_age
from survcore.reading.questions import FreeValue

WARRANTY_END = "warranty-end"
_MAX_SEARCHED_BY_GROUP = 100_000
_MISSING_RETURNS_IF_EMPTY, _MISSING_RETURNS_IF_ZERO = 3.0, 8.0
"""How many returns must have been expected in the empty cells, or in the next three periods of zeros."""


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
    fewest = 5 if at_end.sum() == 1 else 3 if within_a_group else 2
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


def ask_about_warranty_end(sheet: Sheet, chart: pd.DataFrame, last_written: float, unit: str) -> None:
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
    labels = {"ends": f"Yes: failures after {age} are not recorded", "no-returns": "No: no unit failed after that"}
    answer = sheet.session.ask(WARRANTY_END, text, labels, FreeValue("It ends at this age", typed_age))
    if answer != "no-returns":
        sheet.session.record("end_age", float(end if answer == "ends" else answer))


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
