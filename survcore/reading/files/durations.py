"""Lengths of time in a workbook. A cell shown as h:mm holds a number of days, which may well be more than one."""

import datetime as dt
import re
from collections.abc import Sequence
from typing import Any

LONGEST = 20_000
"""In days. A larger number shown as h:mm is a date and time, of 1954 or later."""

_ISO = re.compile(r"(-?)P(?:(\d+)D)?T(?:(\d+)H)?(?:(\d+)M)?(?:(\d+(?:\.\d+)?)S)?")
_MARCH_1900 = dt.datetime(1900, 3, 1)


def as_clock(days: float) -> str:
    """Write a duration as a clock, as in "30:15:00"."""
    minutes, seconds = divmod(round(abs(days) * 86_400_000), 60_000)
    sign = "-" if days < 0 else ""
    return f"{sign}{minutes // 60:02d}:{minutes % 60:02d}:{seconds / 1000:06.3f}".removesuffix(".000")


def from_iso(text: str) -> str:
    """Rewrite OpenDocument's "PT30H15M00S" as a clock. Other text is returned as it is."""
    match = _ISO.fullmatch(text)
    if match is None or not any(match.groups()[1:]) or len(text) > 40:
        return text
    days, hours, minutes, seconds = (float(part or 0) for part in match.groups()[1:])
    return as_clock((days + hours / 24 + minutes / 1440 + seconds / 86400) * (-1 if match[1] else 1))


def with_durations_restored(column: Sequence[Any], is_1904: bool) -> Sequence[Any]:
    """Restore h:mm past 24 hours in xls or xlsb, which calamine gives as dates soon after the first day.

    Those are durations if no date in the column is recent, and some value has a time of day.
    """
    moments = [value for value in column if isinstance(value, dt.date | dt.time)]
    days = [_days(value, is_1904) for value in moments if isinstance(value, dt.date)]
    if not days or max(days) >= LONGEST or all(type(value) is dt.date for value in moments):
        return column
    return [_duration_text(value, is_1904) if isinstance(value, dt.date) else value for value in column]


def _days(value: dt.date, is_1904: bool) -> float:
    moment = value if isinstance(value, dt.datetime) else dt.datetime.combine(value, dt.time())
    zero = dt.datetime(1904, 1, 1) if is_1904 else dt.datetime(1899, 12, 30 if moment >= _MARCH_1900 else 31)
    return (moment - zero) / dt.timedelta(days=1)


def _duration_text(value: dt.date, is_1904: bool) -> str:
    days = _days(value, is_1904)
    if not is_1904 and 59 <= days < 60:  # Excel counts a 29 February 1900, and calamine gives both days as the 28th
        return f"either {as_clock(days)} or {as_clock(days + 1)}"
    return as_clock(days)
