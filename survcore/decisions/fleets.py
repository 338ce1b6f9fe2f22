"""Which units a forecast is for. A suspension says that a unit had not failed, not that it is still running."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from survcore.basics.arrays import Flags, just_below
from survcore.basics.cache import cached_on_owner
from survcore.basics.choices import Option
from survcore.errors import NotEstimable
from survcore.life_data import LifeData, with_columns
from survcore.reading import Reading
from survcore.reading.result import details_of


@dataclass(frozen=True)
class Fleet(Option):
    """A choice of running units. `rows` picks the running units from a reading's data. `assumption` words that."""

    rows: Callable[[Reading, LifeData], Flags]
    assumption: str


def _suspended(reading: Reading, data: LifeData) -> Flags:
    """The suspensions, less the units that failed by a mode which is not counted."""
    if data.mode is None or not reading.mapping.get("modes"):
        return data.is_suspension
    return data.is_suspension & ~np.asarray(data.mode.isin(details_of(reading).modes))


def _oldest(reading: Reading, data: LifeData) -> Flags:
    rows = _suspended(reading, data)
    return rows & (data.lower >= just_below(data.lower.max(where=rows, initial=0)))


def _at_cut_off(reading: Reading, data: LifeData) -> Flags:
    assert reading.register is not None and reading.data is not None
    ends = reading.register["end"].to_numpy().astype("datetime64[D]")
    last = np.datetime64(
        reading.mapping.get("cut_off") or ends[reading.data.is_suspension].max(initial=ends.min()), "D"
    )
    return _suspended(reading, data) & (ends[reading.data.position.searchsorted(data.position)] >= last)


FLEETS = {
    "suspended": Fleet(
        "Every suspended unit",
        "None was withdrawn: each is still in service, at the age in the file.",
        _suspended,
        "Every suspended unit is taken to be still running, at the age in the file. If some were withdrawn, fewer "
        "will fail.",
    ),
    "oldest": Fleet(
        "The oldest suspended units",
        "All started together, so a unit suspended earlier than the others was withdrawn.",
        _oldest,
        "Only the units suspended at the greatest age are taken to be still running.",
    ),
    "cut-off": Fleet(
        "Those in service at the cut-off",
        "Units removed before the cut-off date are left out.",
        _at_cut_off,
        "Units removed before the cut-off date are left out, and no more are taken to be removed.",
    ),
}


@cached_on_owner
def other_modes(data: LifeData, reading: Reading) -> LifeData | None:
    """The units with only the modes that are not counted as their failures. None if every mode is counted."""
    removed = data.is_suspension & ~_suspended(reading, data)
    if not removed.any():
        return None
    age = data.lower.clip(0)
    return with_columns(data, lower=age, upper=np.where(removed, age, np.inf))


@cached_on_owner
def running_units(data: LifeData, reading: Reading, fleet: str) -> LifeData:
    """The units of some of a reading's data that are still running, by one of `FLEETS`."""
    rows = FLEETS[fleet].rows(reading, data)
    if not rows.any():
        raise NotEstimable("No unit is still running, so none is left to fail.")
    return data.take(rows)
