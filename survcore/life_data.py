"""The one data type. It is checked once, when built; nothing later checks it again."""

from __future__ import annotations

import re
from collections.abc import Hashable, Iterable, Mapping
from functools import cached_property
from typing import Any, NamedTuple, NoReturn

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from survcore.basics.arrays import Flags, Floats, Ints, as_floats, just_above, just_below
from survcore.basics.cache import cached_on_owner
from survcore.basics.choices import require_kind
from survcore.basics.wording import counted, listed, number
from survcore.errors import DataError, NotEstimable

ALL_UNITS = "All units"
BLANK = "(blank)"
STRESS_PREFIX = "stress:"
_GIVEN_ORDER = "in given order"
_SAMPLE = 1000
_MAX_UNITS = 2.0**53  # floats count exactly up to here

_COLUMNS = ("lower", "upper", "count", "entry", "cutoff", "group", "mode")


class LifeData:
    """Rows of units, each of which failed within (lower, upper].

    Parameters
    ----------
    lower, upper : array_like
        The ends of each row's interval. A failure has ``lower == upper``, a suspension has ``upper == inf``, and a
        left-censored row has ``lower == -inf``.
    count : array_like, optional
        The number of units that each row stands for; 1 by default. Rows with a count of 0 are left out.
    entry : array_like, optional
        The age at which watching began (left truncation), or -inf. An interval that starts earlier starts here instead.
    cutoff : array_like, optional
        The age past which the unit would never have been seen (right truncation), or inf.
    group : array_like, optional
        The name of each row's group.
    mode : array_like, optional
        The cause of each row's failure.
    stress : dict, optional
        Each stress's name, and its value in each row: numbers, or text for the levels of a factor.
    **stress_columns : array_like
        Stresses under the names that `to_frame` gives them (``"stress:Voltage"``), so that
        ``LifeData(**data.to_frame())`` rebuilds `data`.

    Attributes
    ----------
    lower, upper, count, entry, cutoff : ndarray
        As above, read-only, with one value for each row.
    group, mode : pandas.Categorical or None
        The names, in natural order ("Batch 2" before "Batch 10").
    stress : dict
        Each stress's values: an array of floats, or a `pandas.Categorical` for a factor. Empty if there is none.

    Raises
    ------
    DataError
        If a row cannot be right. The message names the row and the remedy.

    Examples
    --------
    >>> sc.LifeData([410, 650, 500], [410, np.inf, 600], count=[1, 8, 2])
    LifeData(11 units: 1 failure, 2 failed between inspections and 8 suspensions)
    >>> sc.LifeData([90, 40], [90, 40], stress={"Volts": [200, 300]}).stress
    {'Volts': array([200., 300.])}
    """

    lower: Floats
    upper: Floats
    count: Floats
    entry: Floats
    cutoff: Floats
    group: pd.Categorical | None
    mode: pd.Categorical | None
    stress: dict[str, Any]

    def __init__(
        self,
        lower: ArrayLike,
        upper: ArrayLike,
        *,
        count: ArrayLike | None = None,
        entry: ArrayLike | None = None,
        cutoff: ArrayLike | None = None,
        group: ArrayLike | None = None,
        mode: ArrayLike | None = None,
        stress: Mapping[str, ArrayLike] | None = None,
        **stress_columns: Any,
    ) -> None:
        rows = as_floats(lower, "lower").size
        columns: dict[str, Any] = {
            "lower": checked_column(lower, "lower", rows),
            "upper": checked_column(upper, "upper", rows),
            "count": checked_column(1 if count is None else count, "count", rows),
            "entry": checked_column(-np.inf if entry is None else entry, "entry", rows),
            "cutoff": checked_column(np.inf if cutoff is None else cutoff, "cutoff", rows),
            "group": checked_labels(group, "group", rows),
            "mode": checked_labels(mode, "mode", rows),
            "stress": _stresses(stress, stress_columns, rows),
        }
        _check(columns)
        columns["lower"] = _tidy_lower(columns)
        self._fill(columns)
        if count is not None and not self.count.all():
            vars(self).update(vars(self.take(self.count > 0)))

    def _fill(self, columns: dict[str, Any]) -> None:
        for values in [*columns.values(), *columns["stress"].values()]:
            if isinstance(values, np.ndarray):
                values.flags.writeable = False
        vars(self).update(columns)

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError("LifeData is frozen: build a new one instead.")

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_memo"}

    @classmethod
    def from_times(cls, failures: ArrayLike, suspensions: ArrayLike = ()) -> LifeData:
        """Build the data from a list of ages at failure and a list of ages at suspension, one unit each.

        Parameters
        ----------
        failures, suspensions : array_like
            The ages. Either may be empty.

        Returns
        -------
        LifeData

        Examples
        --------
        >>> sc.LifeData.from_times([410, 650], suspensions=[700, 700, 700])
        LifeData(5 units: 2 failures and 3 suspensions)
        """
        failed, running = as_floats(failures, "failures").ravel(), as_floats(suspensions, "suspensions").ravel()
        return cls(np.concatenate([failed, running]), np.concatenate([failed, np.full(running.size, np.inf)]))

    @classmethod
    def from_risk_table(cls, times: ArrayLike, *, at_risk: ArrayLike, failed: ArrayLike) -> LifeData:
        """Build the data from a risk table.

        Units missing from the next row were suspended at this age, and those added to it entered at this age.

        Parameters
        ----------
        times : array_like
            Rising ages.
        at_risk, failed : array_like
            The number of units at risk just before each age, and the number that failed at it.

        Returns
        -------
        LifeData

        Examples
        --------
        >>> sc.LifeData.from_risk_table([100, 200], at_risk=[10, 7], failed=[2, 1])
        LifeData(10 units: 3 failures and 7 suspensions)
        """
        ages = as_floats(times, "times").ravel()
        risk, deaths = checked_column(at_risk, "at_risk", ages.size), checked_column(failed, "failed", ages.size)
        if np.any(np.diff(ages) <= 0):
            raise DataError("The ages of a risk table must rise from row to row. Sort the rows and merge repeats.")
        if np.any(deaths > risk):
            row = int(np.argmax(deaths > risk))
            raise DataError(f"Row {row + 1}: more units failed than were at risk. Are the two columns swapped?")
        left = risk - deaths - np.append(risk[1:], 0)
        lower, upper = np.tile(ages, 2), np.concatenate([ages, np.full(ages.size, np.inf)])
        if np.all(left >= 0):
            return cls(lower, upper, count=np.concatenate([deaths, left]))
        # With entrants, each row is its own short watch from the age before: the likelihood is the same.
        entry = np.tile(np.append(-np.inf, ages[:-1]), 2)
        return cls(lower, upper, count=np.concatenate([deaths, risk - deaths]), entry=entry)

    def __len__(self) -> int:
        return len(self.lower)

    def __repr__(self) -> str:
        return f"LifeData({describe(self)})"

    @cached_property
    def position(self) -> Ints:
        """Each row's place in the arrays that were passed in. Subsets keep it."""
        return np.arange(len(self))

    @cached_property
    def is_failure(self) -> Flags:
        """The rows that failed at a known age."""
        return self.lower == self.upper

    @cached_property
    def is_suspension(self) -> Flags:
        """The rows that had not failed when last seen."""
        return self.upper == np.inf

    @cached_property
    def is_interval(self) -> Flags:
        """The rows that failed at an unknown age: left-censored or interval-censored."""
        return ~(self.is_failure | self.is_suspension)

    @cached_property
    def age(self) -> Floats:
        """The age at which each row was last seen: running, failing or found failed."""
        return np.where(self.is_suspension, self.lower, self.upper) if self.has_intervals else self.lower

    @cached_property
    def units(self) -> int:
        """The number of units."""
        return int(self.count.sum())

    @cached_property
    def failures(self) -> int:
        """Units that failed at a known age."""
        return self._total(self.is_failure)

    @cached_property
    def suspensions(self) -> int:
        """Units that had not failed when last seen."""
        return self._total(self.is_suspension)

    @cached_property
    def left_censored(self) -> int:
        """Units that had failed by their first inspection."""
        return self._total(self.is_interval & (self.lower <= 0))

    @cached_property
    def interval_censored(self) -> int:
        """Units that failed between two inspections."""
        return self._total(self.is_interval & (self.lower > 0))

    @property
    def failed(self) -> int:
        """Units that failed, at a known age or not."""
        return self.units - self.suspensions

    @cached_property
    def has_intervals(self) -> bool:
        """Whether any unit failed at an unknown age."""
        return bool(self.is_interval.any())

    @cached_property
    def has_late_entry(self) -> bool:
        """Whether any unit was first watched at an age above 0."""
        return bool(_once(self.entry).max() > 0)

    @cached_property
    def has_cutoff(self) -> bool:
        """Whether any unit is right-truncated."""
        return bool(_once(self.cutoff).min() < np.inf)

    def _total(self, rows: Flags) -> int:
        if self.count.strides == (0,):
            return int(self.count[0]) * int(np.count_nonzero(rows))
        return int(self.count @ rows)

    def take(self, rows: Flags | Ints, **changed: Any) -> LifeData:
        """Select some rows, with their groups, modes and stresses.

        Parameters
        ----------
        rows : ndarray
            A flag for each row, or the places of the rows to keep.
        **changed : ndarray
            Whole columns (`lower`, `upper`, `count`, `entry`, `cutoff`), or a dict `stress`, to use in place of the
            data's own. They are not checked.

        Returns
        -------
        LifeData

        Examples
        --------
        >>> data = sc.LifeData.from_times([410, 650], suspensions=[700])
        >>> data.take(data.age > 500)
        LifeData(2 units: 1 failure and 1 suspension)
        """
        index = np.flatnonzero(rows) if rows.dtype == bool else np.asarray(rows, dtype=np.intp)
        if not index.size:
            raise NotEstimable("No units are left to analyse.")
        columns = {name: _taken(changed.get(name, getattr(self, name)), index) for name in _COLUMNS}
        columns["stress"] = {name: _taken(values, index) for name, values in changed.get("stress", self.stress).items()}
        subset = object.__new__(LifeData)
        subset._fill(columns | {"position": self.position[index] if "position" in vars(self) else index.view()})
        return subset

    def by_group(self) -> dict[Any, LifeData]:
        """Split the units by group.

        Returns
        -------
        dict
            Each group's name and its `LifeData`, in the natural order of the names. Without groups, all units
            under the name "All units".

        Examples
        --------
        >>> list(sc.LifeData([5, 7, 9], [5, 7, 9], group=["Lot 10", "Lot 2", "Lot 2"]).by_group())
        ['Lot 2', 'Lot 10']
        """
        return {ALL_UNITS: self} if self.group is None else dict(self._groups())

    @cached_on_owner
    def _groups(self) -> dict[Any, LifeData]:
        assert self.group is not None
        codes, names = self.group.codes, self.group.categories.tolist()
        if len(names) <= 8:  # a pass for each is quicker than a sort
            parts = [np.flatnonzero(codes == code) for code in range(len(names))]
        else:
            parts = np.split(np.argsort(codes, kind="stable"), np.cumsum(np.bincount(codes))[:-1])
        return {names[code]: self.take(rows) for code, rows in enumerate(parts) if rows.size}

    def given(self, age: float) -> LifeData:
        """Condition on survival to an age: keep the units that passed it, each entering there.

        Parameters
        ----------
        age : float
            The age survived.

        Returns
        -------
        LifeData

        Raises
        ------
        NotEstimable
            If no unit passed that age, or it lies inside an interval in which a unit failed.

        Examples
        --------
        >>> sc.LifeData.from_times([20, 410, 650]).given(100).entry
        array([100., 100.])
        """
        if not 0 <= age < np.inf:
            raise DataError(f"The age survived must be 0 or more, not {age}.")
        passed = self.age > just_above(age)
        if np.any(passed & self.is_interval & (np.maximum(self.lower, 0) < just_below(age))):
            raise NotEstimable(
                f"Some units failed within an interval that spans age {number(age)}, so it is unknown whether they "
                "reached it. Choose an inspection age, or divide the whole curve by its value at that age."
            )
        if not passed.any():
            raise NotEstimable(f"No unit was seen past age {number(age)}. Choose one below {number(self.age.max())}.")
        return self.take(passed, lower=np.maximum(self.lower, age), entry=np.maximum(self.entry, age))

    def for_modes(self, names: Iterable[Hashable] | str) -> LifeData:
        """Count only some modes as failures. A unit that failed otherwise is suspended when last known to be running.

        Parameters
        ----------
        names : str or iterable
            The modes that count.

        Returns
        -------
        LifeData

        Examples
        --------
        >>> sc.LifeData([5, 7, 9], [5, 7, 9], mode=["Seal", "Bearing", "Seal"]).for_modes("Seal")
        LifeData(3 units: 2 failures and 1 suspension)
        """
        if self.mode is None:
            raise DataError("These data name no failure modes. Give each failure's cause as `mode`.")
        wanted = [names] if isinstance(names, str) else list(names)
        if unknown := [name for name in wanted if name not in self.mode.categories]:
            raise DataError(f"There is no failure mode {listed(unknown)}. The modes: {listed(self.mode.categories)}.")
        other = ~self.is_suspension & ~np.asarray(self.mode.isin(wanted))
        lower = np.where(other, np.maximum(self.lower, 0), self.lower)
        never_seen_running = other & (lower <= just_above(self.entry))
        suspended = with_columns(self, lower=lower, upper=np.where(other, np.inf, self.upper))
        return suspended.take(~never_seen_running) if never_seen_running.any() else suspended

    def to_frame(self) -> pd.DataFrame:
        """Give the rows as a table, from which ``LifeData(**frame)`` rebuilds them.

        Returns
        -------
        pandas.DataFrame
            `lower`, `upper` and `count`; then `entry`, `cutoff`, `group` and `mode` where the data have them; then a
            column ``stress:NAME`` for each stress.

        Examples
        --------
        >>> sc.LifeData([90, 40], [np.inf, 40], stress={"Volts": [200, 300]}).to_frame()
           lower  upper  count  stress:Volts
        0   90.0    inf      1         200.0
        1   40.0   40.0      1         300.0
        """
        columns = {
            "lower": self.lower,
            "upper": self.upper,
            "count": self.count.astype(np.int64),
            "entry": self.entry if self.entry.max() > -np.inf else None,
            "cutoff": self.cutoff if self.has_cutoff else None,
            "group": self.group,
            "mode": self.mode,
            **{STRESS_PREFIX + name: values for name, values in self.stress.items()},
        }
        return pd.DataFrame({name: values for name, values in columns.items() if values is not None})


def describe(data: LifeData) -> str:
    """As in "38 units: 11 failures and 27 suspensions"."""
    kinds = [counted(data.failures, "failure")] if data.failures or not data.failed else []
    if data.left_censored:
        kinds.append(f"{data.left_censored:,} failed before the first inspection")
    if data.interval_censored:
        kinds.append(f"{data.interval_censored:,} failed between inspections")
    return f"{counted(data.units, 'unit')}: {listed([*kinds, counted(data.suspensions, 'suspension')])}"


class RowFault(NamedTuple):
    """One way in which a row cannot be right. `cause` is a clause, and `remedy` a sentence."""

    code: str
    cause: str
    remedy: str

    def __str__(self) -> str:
        return f"{self.cause}. {self.remedy}"


_MISSING_AGE = RowFault("missing-age", "an age is missing", "Give a number, or leave the row out.")
_NEGATIVE_AGE = RowFault("negative-age", "an age is negative", "Ages count from 0, when the unit was new.")
_INFINITE_AGE = RowFault("infinite-age", "it has no finite age", "Give the age at which it failed or was last seen.")
_REVERSED = RowFault("interval-reversed", "its interval ends before it starts", "Are the two ends swapped?")
_BAD_COUNT = RowFault("count", "the count is not a whole number of units, 0 or more", "Correct it.")
_BAD_ENTRY = RowFault("entry", "its entry age is missing or negative", "Give 0 or more.")
_BEFORE_ENTRY = RowFault("before-entry", "it leaves at or before its entry age", "Correct one of the two ages.")
_PAST_CUTOFF = RowFault(
    "past-truncation", "it lies past its right-truncation age, so could not have been seen", "Correct one of the two."
)


def row_faults(lower: Floats, upper: Floats, count: Floats, entry: Floats, cutoff: Floats) -> dict[RowFault, Flags]:
    """Find each way in which a row cannot be right, and the rows that are so. Empty if all is well."""
    entry, cutoff, count = _once(entry), _once(cutoff), _once(count)
    faults = {} if _plainly_right(lower, upper) else _age_faults(lower, upper)
    faults[_BAD_COUNT] = ~np.isfinite(count) | (count < 0) | (count != np.floor(count))
    if not np.all(entry == -np.inf):
        last_seen = np.where(upper == np.inf, lower, upper)
        faults[_BAD_ENTRY] = ~((entry >= 0) | (entry == -np.inf))
        faults[_BEFORE_ENTRY] = last_seen <= just_above(entry)
    if not np.all(cutoff == np.inf):
        seen = np.where(lower >= just_below(upper), upper <= just_above(cutoff), np.maximum(lower, 0) < cutoff)
        faults[_PAST_CUTOFF] = ~seen
    of_units = {fault: rows & (count != 0) for fault, rows in faults.items() if rows.any()}
    return {fault: np.broadcast_to(rows, lower.shape) for fault, rows in of_units.items() if rows.any()}


def _plainly_right(lower: Floats, upper: Floats) -> bool:
    """Whether no age can be faulty, by a quick look that spares most data the search for each fault."""
    return bool(lower.min(initial=0) >= 0 and lower.max(initial=0) < np.inf and np.all(lower <= upper))


def _age_faults(lower: Floats, upper: Floats) -> dict[RowFault, Flags]:
    return {
        _MISSING_AGE: np.isnan(lower) | np.isnan(upper),
        _NEGATIVE_AGE: ((lower < 0) & (lower > -np.inf)) | (upper < 0),
        _INFINITE_AGE: np.isinf(lower) & (upper == np.inf),
        _REVERSED: lower > just_above(upper),
    }


def _check(columns: dict[str, Any]) -> None:
    faults = row_faults(*(columns[name] for name in ("lower", "upper", "count", "entry", "cutoff")))
    for fault, rows in faults.items():
        where = np.flatnonzero(rows)
        others = f" (and {counted(where.size - 1, 'more row')})" if where.size > 1 else ""
        raise DataError(f"Row {where[0] + 1}{others}: {fault.cause}.", fault.remedy, code=fault.code)
    count = _once(columns["count"])
    if not count.any():
        raise DataError("There are no units. Give at least one row with a count above 0.")
    if count.max() > _MAX_UNITS or count.sum() > _MAX_UNITS:
        raise DataError(f"There are more than {number(_MAX_UNITS, 1)} units. Check the count column.")


def _tidy_lower(columns: dict[str, Any]) -> Floats:
    """No interval starts before its entry age, and one whose ends are the same age is a failure."""
    lower, upper, entry = columns["lower"], columns["upper"], _once(columns["entry"])
    if entry.max(initial=-np.inf) > -np.inf or not lower.flags.writeable:
        lower = np.maximum(lower, entry)
    spans = np.flatnonzero((lower != upper) & (upper < np.inf))
    nearly = spans[lower[spans] >= just_below(upper[spans])]
    lower[nearly] = upper[nearly]
    return lower


def checked_column(values: ArrayLike, name: str, rows: int) -> Floats:
    """A private copy of the values, as floats. One number stands for every row, and takes no memory."""
    column = as_floats(values, name)
    if column.ndim == 0:
        return np.broadcast_to(column + 0.0, rows)
    if column.shape != (rows,):
        raise DataError(f"{name} must be a flat list with one value for each of the {rows:,} rows.")
    return column + 0.0  # also turns -0.0 into 0.0


def _once(column: Floats) -> Floats:
    """A column that repeats one number, as that number alone."""
    return column[:1] if column.strides == (0,) else column


def with_columns(data: LifeData, **changed: Any) -> LifeData:
    """The same rows, with some columns replaced as in `LifeData.take`. Nothing is copied or checked."""
    columns = {name: getattr(data, name) for name in _COLUMNS} | {"stress": dict(data.stress)} | changed
    if "position" in vars(data):
        columns["position"] = data.position
    result = object.__new__(LifeData)
    result._fill(columns)
    return result


def _taken(column: Any, index: Ints) -> Any:
    if isinstance(column, np.ndarray) and column.strides == (0,):
        return np.broadcast_to(column[0], index.size)
    return None if column is None else column[index]


def _stresses(stress: Mapping[str, ArrayLike] | None, columns: dict[str, Any], rows: int) -> dict[str, Any]:
    """Each stress's checked values, from the `stress` argument and from columns named as `to_frame` names them."""
    for name in columns:
        if not name.startswith(STRESS_PREFIX):
            raise TypeError(f"LifeData got an unexpected keyword argument {name!r}")
    if stress is not None and not hasattr(stress, "items"):
        raise DataError('stress must name each stress, as in stress={"Voltage": [200, 250, 300]}.')
    named = {} if stress is None else {str(name): values for name, values in stress.items()}
    named |= {name.removeprefix(STRESS_PREFIX): values for name, values in columns.items()}
    return {name: _stress(values, f"The stress {name!r}", rows) for name, values in named.items()}


def _stress(values: Any, name: str, rows: int) -> Floats | pd.Categorical | None:
    """One stress: floats if every value is a number, and otherwise the levels of a factor."""
    if isinstance(values, str):
        values = [values] * rows
    if np.ndim(values) == 1 and pd.api.types.infer_dtype(values) in ("string", "categorical", "mixed", "mixed-integer"):
        return checked_labels(pd.Categorical(values) if isinstance(values, pd.Series) else values, name, rows)
    column = checked_column(values, name, rows)
    missing = np.flatnonzero(~np.isfinite(_once(column)))
    if missing.size:
        raise DataError(
            f"Row {missing[0] + 1}: {name[0].lower()}{name[1:]} is missing.", "Give a number, or leave the row out."
        )
    return column


def in_given_order(labels: pd.Categorical) -> pd.Categorical:
    """The labels, marked so that `checked_labels` keeps the order of their names. None may be missing."""
    return pd.Categorical.from_codes(labels.codes, labels.categories.rename(_GIVEN_ORDER))


def checked_labels(values: Any, name: str, rows: int) -> pd.Categorical | None:
    """The names as a Categorical in natural order, unless they are `in_given_order`. Missing ones are "(blank)"."""
    if values is None:
        return None
    if np.ndim(values) != 1 or len(values) != rows:
        raise DataError(f"{name} must be a flat list with one name for each of the {rows:,} rows.")
    if isinstance(values, pd.Categorical) and values.categories.name == _GIVEN_ORDER:
        return values.remove_unused_categories()
    codes, names = _coded(values)
    if np.any(codes < 0):
        names = list(dict.fromkeys([*names, BLANK]))
        codes = np.where(codes < 0, np.intp(names.index(BLANK)), codes)
    order = sorted(range(len(names)), key=lambda code: _natural_key(names[code]))
    places = np.argsort(order).astype(np.min_scalar_type(-len(order) - 1))
    return pd.Categorical.from_codes(places[codes], [names[code] for code in order], validate=False)


def _coded(values: Any) -> tuple[Ints, list[Any]]:
    """Each value's place among the names, or -1 if it is missing. Codes are kept if the first rows use them all."""
    codes, names = np.empty(0, np.intp), []
    if isinstance(values, pd.Categorical):
        codes, names = values.codes, values.categories.tolist()
    elif (
        isinstance(values, np.ndarray)
        and values.dtype.kind == "i"
        and 0 == values.min(initial=1) <= values.max() < _SAMPLE
    ):
        codes, names = values, list(range(values.max() + 1))
    if names and np.isin(np.arange(len(names)), codes[:_SAMPLE]).all():
        return codes, names
    codes, distinct = pd.factorize(values if hasattr(values, "dtype") else np.array(values, dtype=object))
    return codes, distinct.tolist()


def _natural_key(name: Hashable) -> tuple[object, ...]:
    """Sorts "Batch 2" before "Batch 10", and blanks last."""
    if isinstance(name, int | float):
        return False, ["", name], ""
    parts = re.split(r"([0-9]+(?:\.[0-9]+)?)", str(name).casefold())
    return name == BLANK, [float(part) if place % 2 else part for place, part in enumerate(parts)], str(name)


def require_lives(data: object) -> None:
    """Refuse anything but LifeData, such as a list of ages or a history of repairs."""
    require_kind(data, LifeData, "Build one with sc.LifeData, or take a reading's `.data` or a history's `.gaps()`.")
