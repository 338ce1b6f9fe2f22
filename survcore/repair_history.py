"""The repairs of systems that go on running. A history is checked once, when built; nothing later checks it again."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NoReturn

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from survcore.basics.arrays import Flags, Floats, Ints, as_floats, just_above, just_below
from survcore.basics.cache import cached_on_owner
from survcore.basics.wording import counted, listed
from survcore.errors import DataError, NotEstimable
from survcore.life_data import BLANK, LifeData, checked_column, checked_labels

ALL_SYSTEMS = "All systems"
_ROW_COLUMNS = ("age", "repairs", "cost", "downtime", "mode", "position")
_SYSTEM_COLUMNS = ("names", "start", "end", "group")


class RepairHistory:
    """The repairs of one or more systems: at this age, this system had this many repairs.

    A row with 0 repairs only says that the system was watched until then. A system's record ends at its greatest
    age, so give such a row for every system that ran on after its last repair, or never needed one.

    Parameters
    ----------
    system : array_like
        Each row's system, by name or number. One name stands for every row.
    age : array_like
        The system's age since it was new, not the time since its last repair.
    repairs : array_like
        The number of repairs at that age. One number stands for every row.
    start : array_like, optional
        The age at which the row's system was first watched: 0 by default. The rows of a system must agree.
    cost, downtime : array_like, optional
        The total for the row's repairs, in any unit. NaN where it is not known.
    group : array_like, optional
        The group of the row's system. The rows of a system must agree.
    mode : array_like, optional
        The failure mode of the row's repairs.

    Attributes
    ----------
    names, start, end, group : array
        One value for each system, in the order in which the systems first appear.
    system, age, repairs, cost, downtime, mode, position : array
        One value for each row with a repair, sorted by system and age. `system` is the place in `names`, and
        `position` the row's place in the arrays that were passed in.

    Examples
    --------
    >>> sc.RepairHistory(["A", "A", "A", "B"], [410, 650, 900, 800], [1, 1, 0, 0])
    RepairHistory(2 systems, 2 repairs)
    """

    names: np.ndarray
    start: Floats
    end: Floats
    group: pd.Categorical | None
    system: Ints
    age: Floats
    repairs: Floats
    cost: Floats | None
    downtime: Floats | None
    mode: pd.Categorical | None
    position: Ints

    def __init__(
        self,
        system: ArrayLike,
        age: ArrayLike,
        repairs: ArrayLike,
        *,
        start: ArrayLike | None = None,
        cost: ArrayLike | None = None,
        downtime: ArrayLike | None = None,
        group: ArrayLike | None = None,
        mode: ArrayLike | None = None,
    ) -> None:
        rows = as_floats(age, "age").size
        if not rows:
            raise DataError("There are no systems.", "Give at least one row.")
        codes, names = _system_codes(system, rows)
        ages, counts = checked_column(age, "age", rows), checked_column(repairs, "repairs", rows)
        starts = checked_column(0 if start is None else start, "start", rows)
        costs = None if cost is None else checked_column(cost, "cost", rows)
        downtimes = None if downtime is None else checked_column(downtime, "downtime", rows)
        groups, modes = checked_labels(group, "group", rows), checked_labels(mode, "mode", rows)
        _check_rows(ages, counts, starts, costs, downtimes)

        order = _order_by_system_and_age(codes, ages)
        sizes = np.bincount(codes)
        last_rows = order[np.cumsum(sizes) - 1]
        if start is not None:
            _refuse(starts != starts[last_rows][codes], "its system has another start on another row. Give it one")
        if groups is not None:
            disagree = groups.codes != groups.codes[last_rows][codes]
            _refuse(disagree, "its system is in another group on another row. Give each system one group")

        counts = counts[order]
        is_repair = counts > 0
        repaired = order[is_repair]
        self._fill(
            names=names,
            start=starts[last_rows],
            end=ages[last_rows],
            group=_taken(groups, last_rows),
            system=np.repeat(np.arange(sizes.size), sizes)[is_repair],
            age=ages[repaired],
            repairs=counts[is_repair],
            cost=_taken(costs, repaired),
            downtime=_taken(downtimes, repaired),
            mode=None if modes is None else modes[repaired].remove_unused_categories(),
            position=repaired,
        )

    def _fill(self, **columns: Any) -> None:
        for values in columns.values():
            if isinstance(values, np.ndarray):
                values.flags.writeable = False
        vars(self).update(columns)

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError("RepairHistory is frozen: build a new one instead.")

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_memo"}

    def __repr__(self) -> str:
        return f"RepairHistory({counted(self.systems, 'system')}, {counted(self.total_repairs, 'repair')})"

    @property
    def systems(self) -> int:
        """The number of systems, with those that had no repair."""
        return len(self.names)

    @cached_property
    def total_repairs(self) -> int:
        """The number of repairs of all the systems."""
        return int(self.repairs.sum())

    @cached_property
    def repairs_by_system(self) -> Floats:
        """The number of repairs of each system, in the order of `names`."""
        return np.bincount(self.system, self.repairs, self.systems).astype(float)

    @cached_property
    def exposure(self) -> Floats:
        """How long each system was watched, in the order of `names`."""
        return np.maximum(self.end - self.start, 0)

    def by_group(self) -> dict[Any, RepairHistory]:
        """Split the systems by group.

        Returns
        -------
        dict
            Each group's history, in the natural order of the names. Without groups, all systems under one name.

        Examples
        --------
        >>> sc.RepairHistory(["A", "B"], [410, 800], [1, 0], group=["Old", "New"]).by_group()
        {'New': RepairHistory(1 system, 0 repairs), 'Old': RepairHistory(1 system, 1 repair)}
        """
        return {ALL_SYSTEMS: self} if self.group is None else dict(self._groups())

    @cached_on_owner
    def _groups(self) -> dict[Any, RepairHistory]:
        assert self.group is not None
        codes, names = self.group.codes, self.group.categories.tolist()
        systems, rows = _places_by_code(codes, len(names)), _places_by_code(codes[self.system], len(names))
        return {name: self._subset(systems[code], rows[code]) for code, name in enumerate(names) if systems[code].size}

    def for_modes(self, names: Iterable[Hashable] | str) -> RepairHistory:
        """Keep only the repairs of some failure modes.

        Parameters
        ----------
        names : str or list
            The modes to keep.

        Returns
        -------
        RepairHistory
            The same systems, watched over the same ages.

        Examples
        --------
        >>> sc.RepairHistory("A", [410, 650], 1, mode=["Seal", "Bearing"]).for_modes("Seal")
        RepairHistory(1 system, 1 repair)
        """
        if self.mode is None:
            raise DataError("This history names no failure modes.", "Give each repair's cause as `mode`.")
        wanted = [names] if isinstance(names, str) else list(names)
        if unknown := [name for name in wanted if name not in self.mode.categories]:
            raise DataError(
                f"There is no failure mode {listed(unknown)}.", f"The modes: {listed(self.mode.categories)}."
            )
        return self._subset(np.arange(self.systems), np.flatnonzero(self.mode.isin(wanted)))

    def without_opening_repairs(self) -> RepairHistory:
        """Leave out the repairs at the very start of their records.

        If a record is taken to begin at a repair, that repair did not fall there by chance, and would raise every rate.

        Returns
        -------
        RepairHistory
            The same systems, watched over the same ages.

        Examples
        --------
        >>> sc.RepairHistory("A", [0, 410, 650], 1).without_opening_repairs()
        RepairHistory(1 system, 2 repairs)
        """
        return self._subset(np.arange(self.systems), np.flatnonzero(self.age > just_above(self.start)[self.system]))

    def _subset(self, systems: Ints, rows: Ints) -> RepairHistory:
        """Some systems and some of their rows. Both lists must rise."""
        subset = object.__new__(RepairHistory)
        subset._fill(
            system=np.searchsorted(systems, self.system[rows]),
            **{name: _taken(getattr(self, name), systems) for name in _SYSTEM_COLUMNS},
            **{name: _taken(getattr(self, name), rows) for name in _ROW_COLUMNS},
        )
        return subset

    def gaps(self, *, new_at_zero: bool = True, downtime_factor: float = 0.0) -> LifeData:
        """The times between repairs, as lives. They are lives only if each repair makes the system as good as new.

        The time from the last repair to the end of a record is a suspension. Several repairs at one age are one
        renewal. The time before the first repair of a record that starts late is left out, since it began at an
        unknown age.

        Parameters
        ----------
        new_at_zero : bool
            False if age 0 is only where the log begins. Every system's first gap is then left out.
        downtime_factor : float
            If the ages run on while a system is down, the length of one unit of downtime in the unit of age: 1 / 24
            for hours and days. Each gap then starts at the return to service.

        Returns
        -------
        LifeData
            With each system's group, and the mode of the repair that ended the gap. Its `position` counts the
            history's repairs, and then the ends of its records.

        Examples
        --------
        >>> sc.RepairHistory("A", [410, 650, 900], [1, 1, 0]).gaps().age
        array([410., 240., 250.])
        """
        rows = self.age.size
        system = np.concatenate([self.system, np.arange(self.systems)])
        ends = np.concatenate([self.age, self.end])
        back_in_service = self.age
        if downtime_factor and self.downtime is not None:
            back_in_service = self.age + downtime_factor * np.nan_to_num(self.downtime)
            back_in_service = pd.Series(back_in_service).groupby(self.system).cummax().to_numpy()  # stops may overlap

        begins = np.where((self.start == 0) & new_at_zero, 0.0, np.nan)[system]
        follows_a_repair = np.flatnonzero(self.system[1:] == self.system[:-1]) + 1
        begins[follows_a_repair] = back_in_service[follows_a_repair - 1]
        last_repairs = np.flatnonzero(np.diff(self.system, append=-1))
        begins[rows + self.system[last_repairs]] = back_in_service[last_repairs]

        is_known = ends > just_above(begins)
        if not is_known.any():
            raise NotEstimable(
                "No time between repairs is known.", "One needs a system that was watched from new, or after a repair."
            )
        length, failed = np.where(is_known, ends - begins, 0.0), np.arange(ends.size) < rows
        mode = None
        if self.mode is not None:
            codes = np.append(self.mode.codes, np.full(self.systems, -1))
            mode = pd.Categorical.from_codes(codes, self.mode.categories)
        upper, group = np.where(failed, length, np.inf), _taken(self.group, system)
        return LifeData(length, upper, count=is_known.astype(float), group=group, mode=mode)

    def to_frame(self) -> pd.DataFrame:
        """The history as a table, whose columns are the arguments that would build it again.

        Returns
        -------
        DataFrame
            Each system's repairs, and then a row with 0 repairs at the end of its record.

        Examples
        --------
        >>> sc.RepairHistory("A", [410, 900], [1, 0]).to_frame()
          system    age  repairs
        0      A  410.0        1
        1      A  900.0        0
        """
        system = np.concatenate([self.system, np.arange(self.systems)])
        nothing = np.zeros(self.systems)
        columns: dict[str, Any] = {
            "system": self.names[system],
            "age": np.concatenate([self.age, self.end]),
            "repairs": np.concatenate([self.repairs, nothing]).astype(np.int64),
        }
        if self.start.any():
            columns["start"] = self.start[system]
        for name, amounts in (("cost", self.cost), ("downtime", self.downtime)):
            if amounts is not None:
                columns[name] = np.concatenate([amounts, nothing])
        if self.group is not None:
            columns["group"] = self.group[system]
        if self.mode is not None:
            codes = np.append(self.mode.codes, np.full(self.systems, -1))
            columns["mode"] = pd.Categorical.from_codes(codes, self.mode.categories)
        return pd.DataFrame(columns).iloc[np.argsort(system, kind="stable")].reset_index(drop=True)


@dataclass(frozen=True, eq=False)
class LogDetails:
    """The dates, planned stops and units of a log of repairs, as a reading gives them in `.log`.

    Attributes
    ----------
    origin : array of datetime64, optional
        The date of each system's age 0, in the order of the history's `names`. None if the ages are not from dates.
    age_step : Timedelta, optional
        The length of one unit of age on the calendar. Given with `origin`. Such ages run on while a system is down.
    new_at_zero : bool
        False if age 0 is only where the log begins.
    planned : RepairHistory, optional
        The planned stops, on the same clock and under the same names. They are not in the history.
    downtime_unit : str
        The unit of the downtimes, such as "hours".
    downtime_factor : float, optional
        One unit of downtime in the unit of age: 1 / 24 for hours and days. None if the ages are not times.
    assumed : str
        One sentence on when the records were taken to begin and end. Empty if the file says.

    Examples
    --------
    >>> history = sc.RepairHistory("A", [40, 100], [1, 0], downtime=[48, 0])
    >>> log = sc.LogDetails(downtime_unit="hours", downtime_factor=1 / 24)
    >>> float(sc.repair_summary(history, log).loc["availability", "estimate"].round(3))
    0.98
    """

    origin: np.ndarray | None = None
    age_step: pd.Timedelta | None = None
    new_at_zero: bool = True
    planned: RepairHistory | None = None
    downtime_unit: str = ""
    downtime_factor: float | None = None
    assumed: str = ""


def of_systems(history: RepairHistory, kept: Flags) -> RepairHistory:
    """The history of the systems marked, in the order of its `names`."""
    return history if kept.all() else history._subset(np.flatnonzero(kept), np.flatnonzero(kept[history.system]))


def _system_codes(system: Any, rows: int) -> tuple[Ints, np.ndarray]:
    """Each row's place among the names, and the names in the order in which they first appear."""
    if np.isscalar(system):
        return np.zeros(rows, np.intp), np.array([system], dtype=object)
    values = system if hasattr(system, "dtype") else np.array(system, dtype=object)
    if values.ndim != 1 or len(values) != rows:
        raise DataError(f"system must be a flat list with one name for each of the {rows:,} rows.")
    codes, names = pd.factorize(values)
    _refuse(codes < 0, f"it names no system. Give the system's name, or call it {BLANK}")
    return codes, np.array(names, dtype=object)


def _check_rows(age: Floats, repairs: Floats, start: Floats, cost: Floats | None, downtime: Floats | None) -> None:
    _refuse(~np.isfinite(age), "its age is missing. Give a number, or leave the row out")
    _refuse(age < 0, "its age is negative. Ages count from 0, when the system was new")
    whole = np.isfinite(repairs) & (repairs >= 0) & (repairs == np.floor(repairs))
    _refuse(~whole, "the repairs are not a whole number, 0 or more. Correct the count")
    _refuse(~(start >= 0), "its start is missing or negative. Give 0 or more")
    _refuse(age < just_below(start), "its age is before the start of its record. Correct one of the two")
    for name, amounts in (("cost", cost), ("downtime", downtime)):
        if amounts is not None:
            _refuse((amounts < 0) | np.isinf(amounts), f"its {name} is negative or infinite. Give 0 or more, or NaN")


def _refuse(faulty: Flags, fault: str) -> None:
    """Raise a DataError that names the first faulty row, if there is one."""
    if faulty.any():
        rows = np.flatnonzero(faulty)
        others = f" (and {counted(rows.size - 1, 'more row')})" if rows.size > 1 else ""
        raise DataError(f"Row {rows[0] + 1}{others}: {fault}.")


def _order_by_system_and_age(system: Ints, age: Floats) -> Ints:
    """As `np.lexsort((age, system))`, but quicker on many rows.

    One integer holds a row's system, its age coarsely and its place. A plain sort of those is right but for the rows of
    one system whose coarse ages are equal, which are then sorted among themselves.
    """
    place_bits = age.size.bit_length()
    age_bits = min(62 - place_bits - int(system.max()).bit_length(), 50)
    keys = (age / (age.max() or 1) * (2.0**age_bits - 1)).astype(np.int64)
    keys |= system << age_bits
    keys <<= place_bits
    keys |= np.arange(age.size)
    keys.sort()
    order = keys & ((1 << place_bits) - 1)
    keys >>= place_bits
    as_next = np.flatnonzero(keys[1:] == keys[:-1])
    if np.any(age[order[as_next]] > age[order[as_next + 1]]):
        tied = np.union1d(as_next, as_next + 1)
        order[tied] = order[tied][np.lexsort((age[order[tied]], keys[tied]))]
    return order


def _places_by_code(codes: np.ndarray, size: int) -> list[Ints]:
    """The places at which each code stands."""
    return np.split(np.argsort(codes, kind="stable"), np.cumsum(np.bincount(codes, minlength=size))[:-1])


def _taken(column: Any, index: Ints) -> Any:
    return None if column is None else column[index]
