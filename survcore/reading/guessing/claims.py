"""The columns that claim each role, as the guessing narrows them down."""

from collections import defaultdict

import numpy as np

from survcore.basics.arrays import Floats
from survcore.reading.guessing.headings import claim, holds_dates
from survcore.reading.questions import ReadSession
from survcore.reading.table.columns import Column
from survcore.reading.table.table import Table

DATES = ("start-date", "failure-date", "removal-date", "end-date", "cut-off-date", "entry-date")
TALLIES = ("withdrawn", "surviving", "at-risk", "inspected")
MAX_CHOICES = 12


class Claims:
    """The columns that claim each role."""

    def __init__(self, table: Table, session: ReadSession) -> None:
        self.table, self.session = table, session
        self.of: dict[str, list[Column]] = defaultdict(list)
        for column in table.columns.values():
            self.of[claim(column)].append(column)

    def has(self, *roles: str) -> bool:
        return any(self.of[role] for role in roles)

    def move(self, column: Column, role: str) -> None:
        for columns in self.of.values():
            columns[:] = [other for other in columns if other is not column]
        self.of[role].append(column)

    def rename(self, old: str, new: str) -> None:
        moved = self.of.pop(old, [])
        self.of[new] += moved

    def drop(self, *roles: str) -> None:
        for role in roles:
            self.rename(role, "")

    def unclaimed(self, kind: str) -> list[Column]:
        return [column for column in self.of["?"] if ("date" if holds_dates(column) else column.kind) == kind]


def values_of(column: Column) -> Floats:
    return max((column.numbers(mark).value for mark in column.marks), key=lambda values: np.isfinite(values).sum())
