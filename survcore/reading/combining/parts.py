"""One of several readings that are joined, and the names of its rows' groups and modes."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from survcore.life_data import BLANK
from survcore.reading.result import Reading


@dataclass(frozen=True)
class Part:
    """One of the readings. Its ages times `factor` are in the common unit."""

    label: str
    reading: Reading
    factor: float

    def groups(self, own: Any, rows: int) -> pd.Categorical:
        """Give the group of each row: the label, and after it the row's own group if the reading has several."""
        if own is None or len(self._own_groups()) < 2:
            return pd.Categorical.from_codes(np.zeros(rows, np.int8), [self.label])
        return pd.Categorical(own).rename_categories(lambda name: f"{self.label} · {name}")

    def _own_groups(self) -> list[Any]:
        reading = self.reading
        if reading.totals is not None:
            return list(reading.totals.get("group", pd.Series()).unique())
        rows = reading.data if reading.history is None else reading.history
        return [] if rows is None else list(rows.by_group())


def joined_labels(columns: list[pd.Categorical]) -> pd.Categorical:
    """Join the columns end to end, with their names as text."""
    names = list(dict.fromkeys(str(name) for column in columns for name in column.categories))
    place = {name: code for code, name in enumerate(names)}
    codes = [np.array([place[str(name)] for name in column.categories], int)[column.codes] for column in columns]
    return pd.Categorical.from_codes(np.concatenate(codes), names)


def joined_modes(columns: list[tuple[pd.Categorical | None, int]]) -> pd.Categorical | None:
    """Join the readings' modes, given with their numbers of rows. A reading that names none gets a blank one."""
    if all(modes is None for modes, _ in columns):
        return None
    return joined_labels([pd.Categorical([BLANK]).repeat(rows) if modes is None else modes for modes, rows in columns])
