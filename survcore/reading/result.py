"""What reading a file gives."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from survcore.basics.arrays import Ints
from survcore.life_data import LifeData, describe
from survcore.reading.faults import Fault
from survcore.reading.mapping import Mapping
from survcore.reading.questions import Question
from survcore.reading.table.table import Table
from survcore.repair_history import LogDetails, RepairHistory


@dataclass(eq=False)
class ReadDetails:
    """What the Data page shows and edits. While a question is open, it follows the likeliest answers."""

    mapping: Mapping = field(default_factory=dict)
    table: Table | None = None
    data: LifeData | None = None
    faults: list[Fault] = field(default_factory=list)
    modes: list[str] = field(default_factory=list)


@dataclass(frozen=True, eq=False, repr=False)
class Reading:
    """A file's units, and how they were found. `data` is None while a question is open.

    `source_rows[data.position]` are the rows as the spreadsheet numbers them. `register`, `period_counts` and
    `shipments` keep what LifeData has no place for, each for its own layout.
    """

    data: LifeData | None
    mapping: Mapping
    notes: list[str]
    questions: list[Question]
    layout: str = ""
    unit: str = ""
    group_name: str = ""
    source_rows: Ints = field(default_factory=lambda: np.empty(0, np.intp))
    register: pd.DataFrame | None = None
    days_per_unit: float | None = None
    period_counts: pd.DataFrame | None = None
    shipments: pd.DataFrame | None = None
    history: RepairHistory | None = None
    log: LogDetails | None = None
    totals: pd.DataFrame | None = None
    _details: ReadDetails = field(default_factory=ReadDetails)

    def __repr__(self) -> str:
        return f"Reading({self.questions[0].text if self.data is None else describe(self.data)})"

    def to_frame(self) -> pd.DataFrame:
        """The units, each with its row in the spreadsheet. Empty while a question is open."""
        if self.data is None:
            return pd.DataFrame()
        return self.data.to_frame().assign(row=self.source_rows[self.data.position])


def details_of(reading: Reading) -> ReadDetails:
    return reading._details
