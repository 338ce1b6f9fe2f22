"""What the layouts of counts share: the ages of each row, and the rows of each group in order."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from survcore.basics.arrays import Flags, Floats, Ints
from survcore.life_data import RowFault
from survcore.reading.cells.numbers import Mark
from survcore.reading.layouts.sheet import Sheet


@dataclass(frozen=True)
class Steps:
    """The rows by group and then by age. `place` is where each is in the table. `end` is NaN for a single age."""

    place: Ints
    start: Floats
    end: Floats
    is_first: Flags
    is_last: Flags
    unit: str

    @property
    def are_intervals(self) -> bool:
        return not np.isnan(self.end).all()

    @property
    def width(self) -> float:
        """The usual step between single ages, or NaN if they are not evenly spaced."""
        gaps = np.diff(self.start)[~self.is_first[1:]]
        if not gaps.size or gaps.min() <= 0:
            return np.nan
        return float(gaps.min()) if np.mean(np.isclose(gaps, gaps.min())) >= 0.8 else np.nan

    def before(self, values: Floats, first: Floats | float) -> Floats:
        return np.where(self.is_first, first, np.roll(values, 1))

    def after(self, values: Floats, last: Floats | float) -> Floats:
        return np.where(self.is_last, last, np.roll(values, -1))

    def in_table_order(self, rows: Flags) -> Flags:
        return rows[np.argsort(self.place)]


def steps(sheet: Sheet) -> Steps:
    """Read each row's age or interval, and sort the rows by group and age."""
    unit = sheet.unit("age", "upper", "lower")
    if sheet.has("age"):
        numbers = sheet.numbers(sheet.column("age"))
        start, end = numbers.value, np.where(numbers.mark == Mark.SUSPENDED, np.inf, numbers.end)
        start, end = np.where(numbers.mark == Mark.BEFORE, 0, start), np.where(numbers.mark == Mark.BEFORE, start, end)
    else:
        start, end = np.asarray(sheet.ages("lower", unit, 0.0)), np.asarray(sheet.ages("upper", unit, np.inf))
    column = sheet.column("age", "lower")
    sheet.fault(np.isnan(start), column, RowFault("missing-age", "the age is missing", "Give a number."))
    sheet.fault(
        (start < 0) | np.isinf(start), column, RowFault("negative-age", "an age must be 0 or more", "Correct it.")
    )
    group = _runs(sheet.group_names().codes, start)
    place = np.lexsort((start, group))
    is_first = np.append(True, np.diff(group[place]) != 0)
    is_last, start, end = np.roll(is_first, -1), start[place], end[place]
    if np.any(~is_last) and np.all((np.roll(start, -1) - end == 1)[~is_last]) and np.all(start == np.floor(start)):
        sheet.session.note(
            "ranges-meet", "Ranges such as 0-99 and 100-199 were taken to meet, with no gap between them."
        )
        start, end = (start - (start > 0), end) if start[0] == 1 or end[0] % 5 == 0 else (start, end + 1)
    return Steps(place, start, end, is_first, is_last, unit)


def _runs(group: Ints, age: Floats) -> Ints:
    """Number the sets of units. Another begins where a group's ages start again and repeat."""
    rows = pd.DataFrame({"group": group, "age": age})
    if not rows.duplicated().any():
        return group
    restarts = (rows.groupby("group")["age"].diff() < 0).groupby(group).cumsum().to_numpy()
    return group.astype(np.intp) * len(age) + restarts


def tally(sheet: Sheet, role: str, rows: Steps) -> Floats:
    """Read a column of counts. Among failures or withdrawals an empty cell is 0, and a running total is undone."""
    column = sheet.column(role)
    happenings = role in ("failed", "withdrawn")
    counts = sheet.counts(column, 0.0 if happenings else None)[rows.place]
    if happenings and column.phrase.says("cumulative"):
        counts = counts - rows.before(counts, 0)
        sheet.fault(
            rows.in_table_order(counts < 0),
            column,
            RowFault("total-falls", "a running total cannot fall", "Correct it."),
        )
    return counts


def refuse_excess(sheet: Sheet, rows: Steps, failed: Floats, among: Floats) -> None:
    reason = RowFault("too-many-failures", "more units failed than there were", "Are two columns swapped?")
    sheet.fault(rows.in_table_order(failed > among), sheet.column("failed"), reason)
    sheet.check()


class Stocks(NamedTuple):
    """Each row's failures and its units at risk, in the order of `rows`."""

    rows: Steps
    failed: Floats
    at_risk: Floats

    @property
    def unexplained_losses(self) -> Floats:
        """How many fewer each next row has at risk than survived this one. None is negative for one set of units."""
        return (self.at_risk - self.failed)[~self.rows.is_last] - self.at_risk[~self.rows.is_first]


def stocks(sheet: Sheet) -> Stocks:
    rows = steps(sheet)
    role = next(role for role in ("at-risk", "inspected", "surviving") if sheet.has(role))
    failed, stock = (sheet.counts(sheet.column(name), 0.0)[rows.place] for name in ("failed", role))
    return Stocks(rows, failed, stock + failed if role == "surviving" else stock)
