"""The period table of a file that was read as a fleet register."""

import datetime as dt
from collections.abc import Hashable

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from survcore.basics.cache import cached_on_owner
from survcore.basics.wording import listed
from survcore.errors import DataError, NotEstimable
from survcore.reading import Reading
from survcore.tables.breaks import checked_breaks
from survcore.tables.period import table_with_open_band
from survcore.tables.rows_by_group import rows_by_group
from survcore.tables.windows import Register, Window, as_day


def period_table_from_register(
    reading: Reading,
    first_day: dt.date | str,
    last_day: dt.date | str,
    breaks: ArrayLike,
    *,
    group: Hashable | None = None,
    closing: str = "last-rate",
    level: float = 0.95,
) -> pd.DataFrame:
    """The period life table of a fleet register, for a window of the calendar.

    Parameters
    ----------
    reading : Reading
        Of a file with the dates on which units entered service and failed.
    first_day, last_day : date or str
        The window, both days included: "2025-12-31".
    breaks : array
        The ages that bound the bands, in the reading's unit.
    group : optional
        The name of one group. By default, all the units.
    closing : {"last-rate", "all-fail"}
        Whether units that outlive the last band go on failing at its rate, or fail at once.
    level : float
        The confidence level.

    Returns
    -------
    DataFrame
        As that of `period_table`, for the bands that the window reaches, with a last row for all later ages.

    Examples
    --------
    >>> import io
    >>> dates = {"Installed": ["2023-01-01", "2024-01-01", "2024-06-01"], "Failure date": ["2025-03-01", "", ""]}
    >>> file = io.BytesIO(pd.DataFrame(dates).to_csv(index=False).encode())
    >>> reading = sc.read(file, {"cut_off": "2025-12-31", "unit": "days"})
    >>> table = sc.period_table_from_register(reading, "2025-01-01", "2025-12-31", [0, 700, 1400])
    >>> table["failed"].tolist()
    [0.0, 1.0, 0.0]
    """
    fleets = registers_by_group(reading)
    if group is not None and str(group) not in fleets:
        raise DataError(f"There is no group “{group}”. The groups: {listed(fleets)}.")
    fleet = _fleet(reading, reading.register) if group is None else fleets[str(group)]
    stays = fleet.within(Window(as_day(first_day), as_day(last_day)))
    ages = checked_breaks(breaks)
    return table_with_open_band(stays.bands(checked_breaks(ages[np.isfinite(ages)]), level), closing)


@cached_on_owner
def registers_by_group(reading: Reading) -> dict[str, Register]:
    if reading.data is None:
        raise DataError(f"The file leaves a question open: {reading.questions[0].text}")
    if reading.register is None:
        raise NotEstimable("This file gives no dates in service, so it has no calendar. Use `life_table` on its data.")
    return {name: _fleet(reading, rows) for name, rows in rows_by_group(reading.register).items()}


def _fleet(reading: Reading, rows: pd.DataFrame | None) -> Register:
    assert rows is not None and reading.days_per_unit
    return Register.of(rows, reading.days_per_unit)
