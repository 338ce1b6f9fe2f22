"""How this file spells numbers and dates: its decimal mark, and day or month first."""

import math
import re
from collections import Counter
from collections.abc import Sequence

import numpy as np
import pandas as pd

from survcore.basics.arrays import Floats
from survcore.basics.wording import number
from survcore.reading.cells.dates import DATE_ORDERS, as_date, day_part, parse_day
from survcore.reading.cells.grid import sample_rows
from survcore.reading.cells.numbers import parse_cell
from survcore.reading.questions import ReadSession, quoted
from survcore.reading.table.columns import Column

_OTHER_MARK = {".": ",", ",": "."}
_MARK_NAMES = {".": "point", ",": "comma"}
_YEAR_LAST = re.compile(r"(\d\d?)[/.-](\d\d?)[/.-]\d\d")
_ISO = re.compile(r"\d{4}-\d\d-\d\d")
_MAX_DATES = 2_000


def find_decimal(
    ages: Sequence[Column], counts: Sequence[Column], every: Sequence[Column], session: ReadSession
) -> str:
    """Find the decimal mark by the cells that read only one way. With only "1.200" to go by, it may be asked."""
    typed = [text for column in (*ages, *counts) for text in _typed(column)]
    if shown := _mark_shown(typed):
        return shown
    doubtful = [text for text in typed if _reads_both_ways(text)]
    if not doubtful:
        return "."
    if shown := _mark_shown([text for column in every if column.kind == "number" for text in _typed(column)]):
        return shown
    mark = "," if "," in doubtful[0] else "."
    separator, other = session.get("separator"), _OTHER_MARK[mark]
    is_foreign = separator == ";" or any(column.phrase.foreign for column in every)
    mixed = [column for column in ages if _mixes_whole_numbers(column)]
    # A format with three decimals would give them to every cell, and one without would drop a last 0.
    if (
        any(_has_doubtful(column, r"[.,]\d\d0") for column in mixed)
        or any(_has_doubtful(column, r"[.,](?!000)") for column in counts)
        or (mark == "." and separator == ";" and _are_continental_thousands(doubtful, ages, every))
    ):
        session.note("thousands", f"A {_MARK_NAMES[mark]} within a number was read as separating thousands.")
        return other
    if not is_foreign and (separator == "," or (mark == "." and not mixed)):
        return "."
    order = [other, mark] if mixed or (mark == ".") == is_foreign else [mark, other]
    options = [(_MARK_NAMES[each], _spelt_out(doubtful[0], each, mark), each) for each in order]
    return session.choose("decimal-mark", f"What number is {quoted(doubtful[0])}?", options)


def _are_continental_thousands(doubtful: list[str], ages: Sequence[Column], every: Sequence[Column]) -> bool:
    """Test whether points mark thousands, by semicolons and the language, and by round numbers or whole cycles."""
    are_round = len(set(doubtful)) > 1 and all(re.search(r"\.\d\d0", text) for text in doubtful)
    are_whole = any(column.phrase.unit in ("cycles", "operations", "landings") for column in ages)
    return any(column.phrase.foreign for column in every) and (are_round or are_whole)


def _mixes_whole_numbers(column: Column) -> bool:
    """Test whether it has numbers with no mark, and all of them are below a thousand."""
    bare = [text for text in column.sample if not re.search(r"[.,]", text)]
    return bool(bare) and not any(re.search(r"\d{4}", text) for text in bare)


def _has_doubtful(column: Column, pattern: str) -> bool:
    return any(_reads_both_ways(text) and re.search(pattern, text) for text in _typed(column))


def _spelt_out(text: str, decimal: str, mark: str) -> str:
    value = number(parse_cell(text, decimal).value, 9).replace(",", "")
    return f"{value}: the {_MARK_NAMES[mark]} {'is the decimal mark' if decimal == mark else 'separates thousands'}"


def _typed(column: Column) -> list[str]:
    """List the cells that were typed as text. A workbook's true numbers have no decimal mark."""
    if column.cells.stored is None:
        return column.sample
    rows = np.flatnonzero(np.isnan(column.cells.stored))
    return column.cells.take(rows[sample_rows(rows.size, 400)]).texts()


def _mark_shown(texts: list[str]) -> str:
    """Find the decimal mark that most cells need in order to be numbers; "" if none needs one."""
    votes: Counter[str] = Counter()
    for text in [text for text in texts if "." in text or "," in text][:300]:
        if max(votes.values(), default=0) > 15:
            break
        marks = [mark for mark in ".," if parse_cell(text, mark).is_value]
        votes.update(marks if len(marks) == 1 else ())
    return votes.most_common(1)[0][0] if votes else ""


def _reads_both_ways(text: str) -> bool:
    if "." not in text and "," not in text:
        return False
    point, comma = (parse_cell(text, mark) for mark in ".,")
    return point.is_value and comma.is_value and (point.value != comma.value or abs(point.end - comma.end) > 0)


def find_date_order(texts: Sequence[str], session: ReadSession) -> str:
    """Give the order in which the most cells are dates. If two orders read them all, but differently, it is asked."""
    unlike_iso = (text for text in texts if not _ISO.match(text))
    days = [
        day
        for day in dict.fromkeys(map(day_part, filter(None, unlike_iso)))
        if re.match(r"\s*\D*\d\d?\D+\d\d?\D+\d", day)
    ][:_MAX_DATES]
    if not days:
        return "year-first"
    read = {order: [parse_day(day, order) for day in days] for order in DATE_ORDERS}
    good = {order: sum(map(math.isfinite, values)) for order, values in read.items()}
    orders = [order for order in DATE_ORDERS if good[order] == max(good.values())]
    if all("." in day for day in days) and "day-first" in orders:
        return "day-first"  # nobody writes month.day.year
    example = next((at for at in range(len(days)) if len({str(read[order][at]) for order in orders}) > 1), None)
    if example is None or not all(math.isfinite(read[order][example]) for order in orders):
        return orders[0]
    orders.sort(key=lambda order: _span(read[order]) if order == "year-first" or len(orders) == 2 else 0)
    if "year-first" in orders and len(orders) == 2 and _span(read[orders[1]]) > 3 * _span(read[orders[0]]) + 3650:
        return orders[0]
    if "year-first" not in orders:
        orders.sort(key=lambda order: (order == "day-first") == (session.get("separator") == ","))
    labels = {order: f"{DATE_ORDERS[order]}: {date_in_words(read[order][example])}" for order in orders}
    return session.ask("date-order", f"What date is {quoted(days[example])}?", labels)


def _span(days: list[float]) -> float:
    known = [day for day in days if math.isfinite(day)]
    return max(known) - min(known)


def date_in_words(days: float) -> str:
    """Write a date out, as in "3 April 2024"."""
    date = as_date(days)
    return f"{date.day} {date:%B %Y}"


def fix_swapped_day_month(days: Floats, column: Column, dated: Sequence[Column], session: ReadSession) -> Floats:
    """Undo the swap of day and month that a spreadsheet makes where it can, leaving the other dates as text."""
    texts = set().union(*(each.sample for each in dated))
    left = list(filter(None, map(_YEAR_LAST.match, texts)))
    converted = set(filter(_ISO.match, texts)) if left else set()
    if len(converted) < 3 or not left or any(int(text[8:10]) > 12 for text in converted):
        return days
    if any(max(int(parts[1]), int(parts[2])) <= 12 for parts in left):
        return days
    text = "The spreadsheet converted only the dates whose day could be a month. Did it swap day and month?"
    if session.ask("swapped-dates", text, {"swapped": "Yes: swap them back", "right": "No: they are right"}) == "right":
        return days
    session.note("swapped-dates", "Day and month were swapped back in the dates that the spreadsheet had converted.")
    swap = column.holds(np.isfinite(days), lambda text: bool(_ISO.match(text)))
    dates = pd.to_datetime(np.floor(days[swap]), unit="D")
    mended = pd.to_datetime({"year": dates.year, "month": dates.day, "day": dates.month}, errors="coerce")
    days = days.copy()
    days[swap] += (mended - dates).dt.days.fillna(0).to_numpy()
    return days
