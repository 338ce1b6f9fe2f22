"""What reading a file gives."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from survcore.basics.arrays import Ints
from survcore.basics.wording import counted
from survcore.cautions import Caution
from survcore.life_data import LifeData, describe
from survcore.reading.faults import Fault
from survcore.reading.mapping import ReadMapping
from survcore.reading.questions import Question
from survcore.reading.table.table import Table
from survcore.repair_history import LogDetails, RepairHistory


@dataclass(eq=False)
class ReadDetails:
    """What the Data page shows and edits. While a question is open, it follows the likeliest answers.

    `considered` holds every question that came up, answered or not, so that an answer can be changed. `spellings`
    holds the names that could be merged, and have not been.
    """

    mapping: ReadMapping = field(default_factory=ReadMapping)
    table: Table | None = None
    data: LifeData | None = None
    history: RepairHistory | None = None
    totals: pd.DataFrame | None = None
    faults: list[Fault] = field(default_factory=list)
    modes: list[str] = field(default_factory=list)
    considered: dict[str, Question] = field(default_factory=dict)
    spellings: dict[str, str] = field(default_factory=dict)


@dataclass(frozen=True, eq=False, repr=False)
class Reading:
    """A file's data, and how they were found. `read` makes it.

    Attributes
    ----------
    questions : list of Question
        What the file leaves open. While there is any, the reading holds no data.
    holds : str
        What a row is: "lives", "repairs" or "totals". While a question is open, the likeliest.
    data : LifeData or None
        The units. For a log of repairs, the times between failures, if any is known. None for totals.
    history : RepairHistory or None
        The failures of a log. `log` has its dates, its planned stops, and what was assumed about its ends.
    totals : DataFrame or None
        For totals: `name`, `exposure` and `failures`, and where the file has them `units`, `downtime` and `group`.
    mapping : dict
        How the file was read, as plain data. Passed to `read`, it reads the file in the same way again.
    notes : list of Caution
        Everything that was assumed or skipped.
    layout, unit, group_name : str
        The layout's name; the unit of age; and the column or columns that name the groups. The last two may be "".
    end_age : float or None
        The age past which failures are not recorded, such as the end of a warranty, in `unit`.
    source_rows : ndarray
        ``source_rows[data.position]`` are the rows as the spreadsheet numbers them.
    register, period_counts, shipments : DataFrame or None
        What `data` has no place for, each for its own layout. `days_per_unit` goes with a register.

    Examples
    --------
    >>> import io
    >>> reading = sc.read(io.BytesIO(b"Hours,Status\\n450,Failed\\n2000,Running\\n"))
    >>> reading.holds, reading.unit, reading.data
    ('lives', 'hours', LifeData(2 units: 1 failure and 1 suspension))
    """

    data: LifeData | None
    mapping: ReadMapping
    notes: list[Caution]
    questions: list[Question]
    layout: str = ""
    unit: str = ""
    group_name: str = ""
    source_rows: Ints = field(default_factory=lambda: np.empty(0, np.intp))
    register: pd.DataFrame | None = None
    days_per_unit: float | None = None
    period_counts: pd.DataFrame | None = None
    shipments: pd.DataFrame | None = None
    holds: str = "lives"
    history: RepairHistory | None = None
    log: LogDetails | None = None
    totals: pd.DataFrame | None = None
    end_age: float | None = None
    _details: ReadDetails = field(default_factory=ReadDetails)

    def __repr__(self) -> str:
        if self.history is not None:
            return f"Reading({self.history!r})"
        if self.totals is not None:
            return f"Reading(totals in {counted(len(self.totals), 'row')})"
        return f"Reading({self.questions[0].text if self.data is None else describe(self.data)})"

    def to_frame(self) -> pd.DataFrame:
        """Give the data as a table, each row with its number in the spreadsheet.

        Returns
        -------
        DataFrame
            The columns of `LifeData.to_frame`, or those of `totals`, and `row`. Empty while a question is open.

        Examples
        --------
        >>> import io
        >>> sc.read(io.BytesIO(b"Hours,Status\\n450,Failed\\n2000,Running\\n")).to_frame()
            lower  upper  count  row
        0   450.0  450.0      1    2
        1  2000.0    inf      1    3
        """
        if self.totals is not None:
            return self.totals.assign(row=self.source_rows)
        if self.data is None:
            return pd.DataFrame()
        return self.data.to_frame().assign(row=self.source_rows[self.data.position])


def details_of(reading: Reading) -> ReadDetails:
    """Give what the Data page needs of a reading beyond its public attributes."""
    return reading._details
