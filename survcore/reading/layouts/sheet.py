"""What a layout works with, and what it gives back."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from survcore.basics.arrays import Flags, Floats, Ints
from survcore.life_data import ALL_UNITS, BLANK, RowFault
from survcore.reading.cells.dates import parse_dates
from survcore.reading.cells.dictionary_encoding import Codes
from survcore.reading.cells.grid import sample_rows
from survcore.reading.cells.numbers import Mark, Numbers, conversion
from survcore.reading.faults import Fault
from survcore.reading.questions import ReadSession, quoted
from survcore.reading.roles.conditions import group_columns, group_labels, stress_values
from survcore.reading.roles.names import ROLES
from survcore.reading.roles.spellings import merged
from survcore.reading.roles.status_mapping import settle_meanings
from survcore.reading.table.columns import Column
from survcore.reading.table.locale_detection import find_date_order, fix_swapped_day_month
from survcore.reading.table.table import Table
from survcore.reading.vocabulary.phrases import is_error, is_still_running, understand

FAILED, SUSPENDED, LEFT, INTERVAL, LEAVE_OUT = range(5)
_OUTCOMES = {
    "failed": FAILED,
    "suspended": SUSPENDED,
    "planned": SUSPENDED,
    "left-censored": LEFT,
    "interval-censored": INTERVAL,
    "leave-out": LEAVE_OUT,
}
UNSAID = -1
NEVER = np.array([-np.inf, np.inf])  # a look-up is faster than a choice that the processor cannot foresee
_DATED = tuple(name for name, role in ROLES.items() if role.holds == "dates")
PerRow = Floats | float


@dataclass(frozen=True, eq=False)
class Units:
    """The arguments of LifeData. `place` is each one's place in the table; None if there is one for each row."""

    lower: Floats
    upper: Floats
    count: PerRow = 1.0
    entry: PerRow = -np.inf
    cutoff: PerRow = np.inf
    place: Ints | None = None
    unit: str = ""
    kept: dict[str, pd.DataFrame] = field(default_factory=dict)


class Unusable(Exception):
    """Some rows are faulty: the layout is built again without them."""


@dataclass(eq=False)
class Sheet:
    """A table whose columns have roles. `group` names the group of all its rows, where a header does."""

    table: Table
    roles: dict[str, str]
    session: ReadSession
    group: str = ""
    faults: list[Fault] = field(default_factory=list)
    spoilt: Flags | None = None

    def __len__(self) -> int:
        return len(self.table)

    def has(self, *roles: str) -> bool:
        return any(role in roles for role in self.roles.values())

    def columns(self, *roles: str) -> list[Column]:
        return [column for name, column in self.table.columns.items() if self.roles.get(name) in roles]

    def column(self, *roles: str) -> Column:
        """Give the column of the first of these roles that has one."""
        return next(column for role in roles for column in self.columns(role))

    def fault(self, rows: Flags, column: Column, reason: RowFault) -> None:
        """Mark these rows as unusable. Each row is listed for the first fault found in it."""
        if rows.any():
            places = np.flatnonzero(rows if self.spoilt is None else rows & ~self.spoilt)
            self.spoilt = rows.copy() if self.spoilt is None else rows | self.spoilt
            if places.size:
                self.faults.append(
                    Fault(self.table.rows[places], column.name, column.letter, column.cells.take(places), reason)
                )

    def leave_out(self, rows: Flags, status: Column) -> None:
        """Mark the rows that the user has left out by their status."""
        if rows.any():
            self.session.note(
                "left-out", f"Rows left out for their {quoted(status.name)}, as you chose: {rows.sum():,}."
            )
            self.spoilt = rows if self.spoilt is None else self.spoilt | rows

    def check(self) -> None:
        """Stop the building, to start again without them, if any rows are marked."""
        if self.spoilt is not None:
            raise Unusable

    def numbers(self, column: Column, excused: Flags | np.bool_ = np.False_) -> Numbers:
        """Parse a column's numbers. A cell that is none makes its row faulty, unless the row is `excused`."""
        numbers = column.numbers(self.session.get("decimal"))
        self.fault(
            (numbers.mark == Mark.UNREADABLE) & ~excused,
            column,
            RowFault("not-a-number", "it is not a number", "Correct it."),
        )
        if scale := column.scale:
            reason = RowFault(
                "unit", f"its unit cannot be converted to {scale.unit}", "Correct it, or filter the rows by their unit."
            )
            self.fault(np.isnan(scale.factors) & (numbers.mark < Mark.BLANK), self.table.column(scale.source), reason)
        if numbers.converted:
            self.session.note("converted", f"{quoted(column.name)} mixes units; all were converted to {numbers.unit}.")
        return numbers

    def unit(self, *roles: str) -> str:
        """Find the unit of age: in the cells or header of the first such column that names one, or in a title."""
        for column in (column for role in roles for column in self.columns(role)):
            if unit := column.numbers(self.session.get("decimal")).unit or column.phrase.unit:
                return unit
        titles = [understand(line) for line in self.table.remarks]
        units = {
            title.unit
            for title in titles
            if title.unit and (title.says("time", "age") or title.says_only("unit", "number", "thing"))
        }
        return units.pop() if len(units) == 1 else ""

    def ages(self, role: str, unit: str, empty: float = np.nan) -> PerRow:
        """Read the plain ages of this role in this unit. Empty cells, and a missing column, give `empty`."""
        if not self.has(role):
            return empty
        column = self.column(role)
        numbers, own = self.numbers(column), self.unit(role)
        self.fault(
            (numbers.mark == Mark.RANGE) | (numbers.mark == Mark.BEFORE),
            column,
            RowFault("not-one-age", "it is not one age", "Correct it."),
        )
        factor = conversion(own, unit) if own and unit else 1.0
        if np.isnan(factor):
            self.fault(
                numbers.value > 0,
                column,
                RowFault("unit", f"it is in {own}, but the ages are in {unit}", "Convert it."),
            )
        return np.where(np.isnan(numbers.value), empty, numbers.value * factor)

    def counts(self, column: Column, empty: float | None = None) -> Floats:
        """Parse whole numbers of units. An empty cell stands for `empty`, or is a fault if that is None."""
        numbers = self.numbers(column)
        values, blank = numbers.value, numbers.mark == Mark.BLANK
        if empty is None:
            self.fault(blank, column, RowFault("missing-count", "the count is missing", "Give a whole number."))
        whole = (values >= 0) & (values < 2.0**53) & (values == np.floor(values)) & (numbers.mark == Mark.PLAIN)
        self.fault(
            ~whole & ~blank, column, RowFault("count", "it is not a whole number of units, 0 or more", "Correct it.")
        )
        return values if empty is None else np.where(blank, empty, values)

    def count(self) -> PerRow:
        """Read how many units each row stands for. Empty cells are asked about."""
        if not self.has("count"):
            return 1.0
        column = self.column("count")
        if not np.any(self.numbers(column).mark == Mark.BLANK):
            return self.counts(column)
        text, labels = (
            f"What does an empty cell mean under {quoted(column.name)}?",
            {"one": "One unit", "none": "No units", "mistake": "It is a mistake"},
        )
        return self.counts(column, {"one": 1.0, "none": 0.0}.get(self.session.ask("empty-count", text, labels)))

    def date_order(self, *extra: str) -> str:
        def texts() -> list[str]:
            dated = [c for c in self.columns(*ROLES) if self.roles[c.name] in _DATED or c.kind == "date"]
            return [*extra, *(text for c in dated for text in c.cells.take(sample_rows(len(self), 800)).texts())]

        return self.session.settle("date_order", lambda: find_date_order(texts(), self.session))

    def dates(self, role: str) -> Floats:
        """Read days since 1970, NaN where there is none. A word for "still running" is no date and no fault."""
        if not self.has(role):
            return np.broadcast_to(np.nan, len(self))
        column = self.column(role)
        days, unreadable = parse_dates(column.cells, self.date_order())
        if role != "start-date":
            unreadable &= ~column.holds(unreadable, lambda text: is_still_running(text) or text.strip() == "0")
        self.fault(unreadable, column, RowFault("not-a-date", "it is not a date", "Write it as 2024-03-31."))
        return fix_swapped_day_month(days, column, self.columns(*_DATED), self.session)

    def outcomes(self, *, told_otherwise: bool = False) -> Codes:
        """Read each row's outcome from its status, or UNSAID. `told_otherwise` if other columns can show it."""
        role = "status" if self.has("status") else "mode" if self.has("mode") and not told_otherwise else ""
        if not role:
            return np.broadcast_to(np.int8(UNSAID), len(self))
        column = self.column(role)
        all_failed = role == "mode" and any(age.phrase.says("failed") for age in self.columns("age"))
        meanings = settle_meanings(
            column, role, self.table, self.session, all_failed or (role == "status" and not told_otherwise)
        )
        codes = [_OUTCOMES.get(meanings.get(value, ""), UNSAID) for value in column.labels.categories]
        outcomes = np.array(codes, np.int8).take(column.labels.codes)
        if UNSAID in codes and (role == "status" or not told_otherwise) and not self.session.as_first_released:
            error = RowFault("formula-error", "it is a formula's error", "Mend the formula, or type the status.")
            self.fault(
                np.array([is_error(value) for value in column.labels.categories])[column.labels.codes], column, error
            )
        if not told_otherwise:
            self.fault(
                outcomes == UNSAID,
                column,
                RowFault("missing-status", "the status is missing", "Say whether the unit failed."),
            )
        if LEAVE_OUT in codes:
            self.leave_out(outcomes == LEAVE_OUT, column)
        return outcomes

    def groups(self) -> pd.Categorical | None:
        """Name each row's group, or return None if there are no groups."""
        if self.group:
            return pd.Categorical.from_codes(np.zeros(len(self), np.int8), [self.group])
        columns = group_columns(self.table, self.session.get("group", ""))
        if not columns:
            return None
        stresses, decimal = self.session.get("stresses", []), self.session.get("decimal")
        return with_blank_named(group_labels(columns, stresses, decimal, self.session.get("merged_names", {})))

    def merged_names(self, labels: pd.Categorical) -> pd.Categorical:
        return merged(labels, self.session.get("merged_names", {}))

    def stresses(self) -> dict[str, Floats | pd.Categorical]:
        """Give each row's value of each stress. A row without one is unusable."""
        stresses = {}
        for name in self.session.get("stresses", []):
            column = self.table.column(name)
            values = stress_values(column, self.session.get("decimal"))
            if isinstance(values, pd.Categorical):
                values = with_blank_named(self.merged_names(values))
            else:
                missing = RowFault("missing-stress", "the stress is missing, or not a number", "Correct it.")
                self.fault(~np.isfinite(values), column, missing)
            stresses[name] = values
        return stresses

    def group_names(self) -> pd.Categorical:
        groups = self.groups()
        return pd.Categorical.from_codes(np.zeros(len(self), np.int8), [ALL_UNITS]) if groups is None else groups

    def only(self, rows: Flags) -> Sheet:
        return replace(self, table=self.table.take(rows), spoilt=None)


def with_blank_named(labels: pd.Categorical) -> pd.Categorical:
    return labels.rename_categories({"": BLANK})
