"""The periods of a Nevada chart, as whole numbers in time order."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from survcore.basics.arrays import Floats
from survcore.reading.cells.dates import as_date, month_named, parse_day
from survcore.reading.layouts.sheet import Sheet
from survcore.reading.table.columns import kind_of
from survcore.reading.vocabulary.phrases import tokens

_MONTHS_IN = {1: "months", 3: "quarters", 12: "years"}


@dataclass(frozen=True)
class Periods:
    """`kind` is "dates", "months" (with no year), "numbers" or "names". Only names are numbered by their order."""

    numbers: Floats
    kind: str
    unit: str = ""


def periods(labels: Sequence[str], sheet: Sheet) -> Periods:
    """Number the periods that these labels name: dates, months, weeks, numbers or mere names."""
    texts = [re.sub(r"(?i)^(?:returns?|failures?)(?: in)?[ _]", "", label) for label in labels]
    if all(kind_of(text) == "date" or re.fullmatch(r"(?:19|20)\d\d(?:0[1-9]|1[0-2])", text) for text in texts):
        days = np.array([parse_day(text, _order(texts, sheet)) for text in texts])
        if np.isfinite(days).all():
            return _dated(days)
    months = [next(filter(None, map(month_named, [text, *tokens(text)])), 0) for text in texts]
    if all(months):
        return Periods(np.array(months, float), "months", "months")
    digits = [re.findall(r"\d{1,9}", text) for text in texts]
    if all(len(own) == 1 for own in digits):
        return Periods(np.array([float(own[0]) for own in digits]), "numbers")
    if all(len(own) == 2 and len(own[0]) == 4 and "w" in text.lower() for own, text in zip(digits, texts, strict=True)):
        mondays = [parse_day(f"{year}-01-04", "year-first") + 7 * (int(week) - 1) for year, week in digits]
        if all(map(math.isfinite, mondays)):
            return Periods((np.array(mondays) + 3) // 7, "dates", "weeks")
    order = {text: place for place, text in enumerate(dict.fromkeys(texts))}
    return Periods(np.array([order[text] for text in texts], float), "names")


def _order(texts: Sequence[str], sheet: Sheet) -> str:
    """Find the order of day and month. Dates that are all the first of a month show which part is the day."""
    for order in ("day-first", "month-first"):
        days = [parse_day(text, order) for text in texts]
        if all(math.isfinite(day) and as_date(day).day == 1 for day in days):
            return order
    return sheet.date_order(*texts)


def _dated(days: Floats) -> Periods:
    """Number dates by days, weeks, months, quarters or years, whichever their spacing shows."""
    gaps = np.diff(np.unique(np.floor(days)))
    if gaps.size and gaps.min() < 28:
        weekly = bool(np.all(gaps % 7 == 0))
        if weekly or np.median(gaps) < 5:
            return Periods(np.floor(days) // (7 if weekly else 1), "dates", "weeks" if weekly else "days")
    months = np.array([12 * (date := as_date(day)).year + date.month - 1 for day in days])
    step = int(np.gcd.reduce(months - months.min()))
    step = step if step in _MONTHS_IN else 1
    return Periods((months // step).astype(float), "dates", _MONTHS_IN[step])


def months_in_sequence(months: Floats) -> Floats:
    """Number months that have no year in the order given, counting on past December."""
    return months + 12 * np.cumsum(np.append(0, np.diff(months) < 0))
