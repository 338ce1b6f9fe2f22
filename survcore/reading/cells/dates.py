"""Dates as people and spreadsheets write them."""

import datetime as dt
import math
import re
import unicodedata
from collections.abc import Callable, Iterable
from functools import lru_cache

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from survcore.basics.arrays import Flags, Floats
from survcore.reading.cells.dictionary_encoding import encode, is_constant
from survcore.reading.cells.grid import Cells, without_blanks
from survcore.reading.vocabulary.phrases import fold, is_missing
from survcore.reading.vocabulary.words import MONTHS

DATE_ORDERS = {"day-first": "Day first", "month-first": "Month first", "year-first": "Year first"}
_PLACES = {"day-first": (2, 1, 0), "month-first": (2, 0, 1), "year-first": (0, 1, 2)}
_MONTH = {name: number for number, names in enumerate(MONTHS, 1) for name in names.split()}
_IDLE_WORDS = {"de", "del", "of", "st", "nd", "rd", "th", "er", "年", "月", "日"}
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? ")
_WITH_TIME = r"(?s)^(?P<day>.*?)(?:,?[ T]+(?P<time>\d{1,2}:\d\d.*))?$"
_CLOCK = re.compile(r"(\d\d?):(\d\d)(?::(\d\d(?:[.,]\d+)?))? ?([ap]m)? ?(?:z|utc|gmt|uhr)?(?:([+-]\d\d):?(\d\d)?)?")
_DAY_NUMBER = re.compile(r"\d{5}(?:[.,]\d+)?")
_ERAS = {"令和": 2018, "平成": 1988, "昭和": 1925}
_EPOCH = dt.date(1970, 1, 1).toordinal()
_SERIAL_OF_EPOCH = 25569
_UNREADABLE = math.inf


def parse_dates(cells: Cells, order: str) -> tuple[Floats, Flags]:
    """Parse a column into days since 1970 (NaN where there is no date), and mark the unreadable cells."""
    if (days := _iso_dates(cells.text[:1] if is_constant(cells.text) else cells.text)) is not None:
        return np.broadcast_to(days, len(cells)), np.zeros(len(cells), bool)
    codes, texts = encode(cells.text)
    parts = pc.extract_regex(texts, _WITH_TIME)
    days = _each(parts.field("day"), lambda text: parse_day(text, order)) + _each(parts.field("time"), _time_of_day)
    if cells.day_offset:
        days += cells.day_offset * _each(parts.field("day"), lambda text: bool(_DAY_NUMBER.fullmatch(text.strip())))
    return np.where(np.isinf(days), np.nan, days)[codes], np.isinf(days)[codes]


def _iso_dates(text: pa.ChunkedArray) -> Floats | None:
    """Parse a column of ISO dates and empty cells quickly. None if it holds anything else."""
    for kind, whole, a_day in ((pa.date32(), pa.int32(), 1), (pa.timestamp("ms"), pa.int64(), 86_400_000)):
        counts = (without_blanks(chunk).cast(kind).view(whole) for chunk in text.chunks)
        try:
            days = _gathered(counts, len(text), a_day)
        except pa.ArrowInvalid:
            continue
        if np.fmin.reduce(days, initial=0) > -25_000 and np.fmax.reduce(days, initial=0) < 47_000:
            return days
    return None


def _gathered(chunks: Iterable[pa.Array], size: int, a_day: int) -> Floats:
    """Convert counts of time to days, chunk by chunk while each is in the processor's cache. Empty is NaN."""
    days, at = np.empty(size), 0
    for chunk in chunks:
        np.divide(chunk.to_numpy(zero_copy_only=False), a_day, out=days[at : at + len(chunk)])
        at += len(chunk)
    return days


def _each(texts: pa.Array, parse: Callable[[str], float]) -> Floats:
    codes, distinct = encode(pa.chunked_array([texts]))
    return np.array([parse(text) for text in distinct.to_pylist()], float)[codes]


def day_part(text: str) -> str:
    """Strip the time of day from a date."""
    match = re.match(_WITH_TIME, text[:80])
    return match["day"] if match else text


@lru_cache(maxsize=16384)
def parse_day(text: str, order: str) -> float:
    """Parse a date into days since 1970: NaN if it is empty or means "never", infinite if it is unreadable."""
    if is_missing(text) or re.match(r"\s*(?:9999\D|0000-00-00|00\D00\D0000|\d\d?\D\d\d?\D9999)", text):
        return math.nan
    text = _WEEKDAY.sub("", fold(text[:80]))
    if _DAY_NUMBER.fullmatch(text):
        serial = float(text.replace(",", "."))
        return serial - _SERIAL_OF_EPOCH if serial < 73_000 else _UNREADABLE
    try:
        year, month, day = _year_month_day(text, order)
        year += 0 if year >= 100 else 2000 if year < 50 else 1900
        return dt.date(year, month, day).toordinal() - _EPOCH if 1900 < year < 2100 else _UNREADABLE
    except (ValueError, OverflowError):
        return _UNREADABLE


def _year_month_day(text: str, order: str) -> tuple[int, ...]:
    """Split a date into year, month and day. Raises ValueError if it is none."""
    if match := re.fullmatch(r"(\d{4})(?:(\d\d)(\d\d)?)?(?:\.0)?", text):
        return tuple(int(part or 1) for part in match.groups())
    if match := re.fullmatch(r"(\d{4})[-/ ]?q([1-4])", text) or re.fullmatch(r"q([1-4])[-/ ]?(\d{4})", text):
        quarter, year = sorted(map(int, match.groups()))
        return year, 3 * quarter - 2, 1
    if match := re.fullmatch(r"(令和|平成|昭和)(\d+|元)(年.*)", text):
        text = f"{_ERAS[match[1]] + int(match[2].replace('元', '1'))}{match[3]}"
    digits = re.findall(r"\d+", text)
    numbers = [int(part) for part in digits]
    words = [word for word in re.findall(r"[^\W\d_]+", text) if word not in _IDLE_WORDS]
    if len(words) == 1 and words[0] in _MONTH and len(numbers) in (1, 2):
        year, day = (*numbers, 1)[:2] if len(numbers) == 1 or len(digits[0]) == 4 else numbers[::-1]
        return year, _MONTH[words[0]], day
    if words or not re.fullmatch(r"\d+(?:[-/.年月 ] ?\d+){1,2}[.日月]?", text):
        raise ValueError(text)
    if len(numbers) == 2 and 4 in map(len, digits):
        return max(numbers), min(numbers), 1
    if len(numbers) != 3:
        raise ValueError(text)
    if len(digits[0]) == 4 or "年" in text:
        return tuple(numbers)
    return tuple(numbers[place] for place in _PLACES[order])


def _time_of_day(text: str) -> float:
    """Parse a time on the clock into a fraction of a day, in UTC if it names a zone."""
    if not text:
        return 0.0
    match = _CLOCK.fullmatch(unicodedata.normalize("NFKC", text).strip().lower())
    if not match:
        return _UNREADABLE
    hour, minute, second, half, zone, zone_minutes = match.groups()
    hours = int(hour) % 12 + 12 * (half == "pm") if half else int(hour)
    offset = int(zone) + math.copysign(int(zone_minutes or 0) / 60, float(zone)) if zone else 0
    return (hours - offset + int(minute) / 60 + float((second or "0").replace(",", ".")) / 3600) / 24


def is_date(text: str) -> bool:
    """Test whether this is a date in some order, and could not be a number."""
    day = day_part(text).strip()
    if re.fullmatch(r"[\d ]*[.,]?\d*", day) or re.fullmatch(r"\d{1,3}-\d{4}|\d+(\.\d{3})+", day):
        return bool(re.fullmatch(r"0\d[-.]\d{4}", day))
    return any(math.isfinite(parse_day(day, order)) for order in DATE_ORDERS)


def month_named(text: str) -> int:
    """Give the number of the month that the text names: 1 for "Jan". 0 if it is not just a month's name."""
    numbered = re.fullmatch(r"(1[0-2]|[1-9])月", fold(text))
    return int(numbered[1]) if numbered else _MONTH.get(fold(text).rstrip("."), 0)


def as_date(days: float) -> dt.date:
    return dt.date.fromordinal(_EPOCH + math.floor(days))


def as_days(date: dt.date) -> float:
    return float(date.toordinal() - _EPOCH)
