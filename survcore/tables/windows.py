"""A fleet register seen through a calendar window: exposure and failures by age."""

from __future__ import annotations

import datetime as dt
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from survcore.basics.arrays import Flags, Floats
from survcore.basics.cache import cached_on_owner
from survcore.basics.confidence import tail
from survcore.basics.wording import number
from survcore.errors import DataError, NotEstimable
from survcore.tables.age_bands import Bands, exposed_bands
from survcore.tables.breaks import spanning
from survcore.tables.counting import shares_passed, slot_totals, slots
from survcore.tables.rate_ratio import RateRatio, rate_ratio

EARLIEST, LATEST = dt.date(1800, 1, 1), dt.date(2200, 12, 31)
_EPOCH = dt.date(1970, 1, 1)
_DAY = dt.timedelta(days=1)
_ONE_DAY = np.timedelta64(1, "D")
_INSTANT = 1e-8  # days: less than any clock in a register shows
_MOSTLY = 0.75  # a last band that was watched for less than this share ends with the oldest unit
_STRATA = 100  # narrow enough that an ageing fleet is not mistaken for a worsening one


def as_day(given: dt.date | str) -> dt.date:
    """One end of a window, without any time of day."""
    try:
        day = dt.date.fromisoformat(f"{given:%Y-%m-%d}" if isinstance(given, dt.date) else given)
    except (TypeError, ValueError):
        raise DataError(f"The window's date “{given}” cannot be read. Write it as 2025-12-31.") from None
    if not EARLIEST <= day <= LATEST:
        raise DataError(f"The window's date {day} is out of range. Choose one from {EARLIEST} to {LATEST}.")
    return day


@dataclass(frozen=True)
class Window:
    """The days from `first` to `last`, both included."""

    first: dt.date
    last: dt.date

    def __post_init__(self) -> None:
        if self.last < self.first:
            raise DataError(f"The window ends on {self.last}, before it starts on {self.first}. Swap the two dates.")

    def __str__(self) -> str:
        if (self.first.month, self.first.day, self.last) == (1, 1, dt.date(self.first.year, 12, 31)):
            return str(self.first.year)
        return f"{self.first} to {self.last}"

    @classmethod
    def year_to(cls, last: dt.date) -> Window:
        return cls((pd.Timestamp(last + _DAY) - pd.DateOffset(years=1)).date(), last)

    @classmethod
    def year_from(cls, first: dt.date) -> Window:
        return cls(first, (pd.Timestamp(first) + pd.DateOffset(years=1)).date() - _DAY)

    def previous(self) -> Window:
        """The window just before, as long as this one: in whole months if this one is."""
        after = self.last + _DAY
        months = 12 * (after.year - self.first.year) + after.month - self.first.month
        length = pd.DateOffset(months=months) if after.day == self.first.day else after - self.first
        return Window((pd.Timestamp(self.first) - length).date(), self.first - _DAY)

    def overlaps(self, other: Window) -> bool:
        return self.first <= other.last and other.first <= self.last


@dataclass(frozen=True, eq=False)
class Stays:
    """The ages at which units came into a window and left it, and how many of each row failed on leaving."""

    entry: Floats
    exit: Floats
    count: Floats
    failed: Floats

    @cached_property
    def span(self) -> tuple[float, float]:
        """The youngest and the oldest age watched."""
        return float(self.entry.min()), float(self.exit.max())

    def by_age(self, breaks: Floats) -> tuple[Floats, Floats]:
        """The failures in each band, which is closed on the right, and the age lived through in it."""
        return self._by_age(tuple(breaks))

    def bands(self, breaks: Floats, level: float) -> Bands:
        """The bands between those breaks that the window reaches, from the youngest age that it shows."""
        oldest = self.span[1]
        ages = spanning(breaks, max(self.span[0], breaks[0]), oldest)
        if ages[-2] < oldest < ages[-2] + _MOSTLY * (ages[-1] - ages[-2]):
            ages[-1] = oldest
        failed, exposure = self.by_age(np.append(ages, max(oldest, 2 * ages[-1])))
        if not exposure[:-1].any():
            raise NotEstimable(
                f"The window holds ages from {number(self.span[0])} to {number(oldest)}, and none of the age bands "
                "does. Choose other bands."
            )
        return exposed_bands(ages, failed, exposure, tail(level))

    @cached_on_owner
    def _by_age(self, ages: tuple[float, ...]) -> tuple[Floats, Floats]:
        breaks = np.array(ages)
        came, left = slots(self.entry, breaks, "left"), slots(self.exit, breaks, "right")
        through = np.cumsum(slot_totals(came, self.count, breaks) - slot_totals(left, self.count, breaks))
        through += slot_totals(left, self.count * shares_passed(self.exit, left, breaks), breaks)
        through -= slot_totals(came, self.count * shares_passed(self.entry, came, breaks), breaks)
        watched = np.where(through > 1e-9, through, 0)[1:-1]
        return slot_totals(left, self.failed, breaks)[1:-1], watched * np.diff(breaks)


@dataclass(frozen=True, eq=False)
class Register:
    """Units in service from `start` to `end`, in days since 1970."""

    start: Floats
    end: Floats
    failed: Flags
    count: Floats
    days_per_unit: float

    @classmethod
    def of(cls, register: pd.DataFrame, days_per_unit: float) -> Register:
        """From the columns start, end, failed and count."""
        start, end = ((register[name].to_numpy() - np.datetime64(_EPOCH)) / _ONE_DAY for name in ("start", "end"))
        return cls(start, end, register["failed"].to_numpy(bool), register["count"].to_numpy(float), days_per_unit)

    @cached_property
    def dates(self) -> Window:
        """From the first day in service to the last day of the records."""
        return Window(*(_EPOCH + dt.timedelta(days=np.floor(day)) for day in (self.start.min(), self.end.max())))

    @cached_property
    def _lag(self) -> float:
        """How far a window starts before its first day: a whole day if the dates have no time of day, else none."""
        return 1.0 if np.all(self.end == np.floor(self.end)) else _INSTANT

    @cached_on_owner
    def within(self, window: Window) -> Stays:
        opens, closes = (window.first - _EPOCH).days - self._lag, (window.last - _EPOCH).days + 1 - self._lag
        inside = (self.end > opens) & (self.start <= closes) & (self.count > 0)
        start, end, count = self.start[inside], self.end[inside], self.count[inside]
        entry, exit = np.maximum(opens - start, 0), np.minimum(end, closes) - start
        if not np.any(exit > entry):
            raise NotEstimable(
                f"No unit was in service in the window {window}. The records run from {self.dates.first} to "
                f"{self.dates.last}: choose a window within them."
            )
        failed = count * (self.failed[inside] & (end <= closes))
        return Stays(entry / self.days_per_unit, exit / self.days_per_unit, count, failed)


def compare_windows(pairs: list[tuple[Stays, Stays]], level: float) -> RateRatio:
    """The failure rate in the first window over that in the second, at the same ages, and within each pair."""
    columns = []
    for first, second in pairs:
        breaks = np.linspace(0, max(first.span[1], second.span[1]), _STRATA + 1)
        columns.append([*first.by_age(breaks), *second.by_age(breaks)])
    failed, exposure, other_failed, other_exposure = np.concatenate(columns, axis=1)
    return rate_ratio(failed, exposure, other_failed, other_exposure, level)
