"""Keeping only some rows: those with certain values in a column, or within a range."""

import datetime as dt
from typing import Any

import numpy as np

from survcore.basics.arrays import Flags
from survcore.basics.wording import listed
from survcore.errors import DataError
from survcore.life_data import BLANK
from survcore.reading.cells.dates import as_days, parse_dates
from survcore.reading.questions import ReadSession, quoted
from survcore.reading.table.columns import Column
from survcore.reading.table.locale_detection import find_date_order, find_decimal
from survcore.reading.table.table import Table


def filtered(table: Table, session: ReadSession) -> Table:
    """Keep the rows that meet every condition of the mapping's filter."""
    for condition in session.get("filter", []):
        column = table.column(condition["column"])
        kept, rule = (
            _by_values(column, condition["values"]) if "values" in condition else _by_range(column, condition, session)
        )
        if not kept.any():
            raise DataError(f"The filter on {quoted(column.name)} keeps no row. Widen it.")
        session.note("filter", f"A filter keeps {kept.sum():,} of {len(table):,} rows: {quoted(column.name)} {rule}.")
        table = table.take(kept)
    return table


def _by_values(column: Column, values: list[str]) -> tuple[Flags, str]:
    """Mark the rows with these values, and describe them. A note names groups, but never a serial number."""
    wanted = {value.casefold() for value in values}
    kept = np.array([name.casefold() in wanted for name in column.labels.categories])[column.labels.codes]
    return (
        kept,
        f"is {listed((value or BLANK for value in values), last='or')}" if column.repeats else "has a chosen value",
    )


def _by_range(column: Column, condition: dict[str, Any], session: ReadSession) -> tuple[Flags, str]:
    """Mark the rows within a range of numbers or dates, and describe the range."""
    least, most = condition["least"], condition["most"]
    if isinstance(least, str) or isinstance(most, str):
        order = find_date_order(column.sample, session)
        values = np.floor(parse_dates(column.cells, order)[0])
    else:
        values = column.numbers(find_decimal([column], [], [], session)).value
    low, high = (as_days(dt.date.fromisoformat(end)) if isinstance(end, str) else end for end in (least, most))
    kept = (values >= (-np.inf if low is None else low)) & (values <= (np.inf if high is None else high))
    ends = [
        f"{word} {end if isinstance(end, str) else format(end, ',.12g')}"
        for word, end in (("from", least), ("up to", most))
        if end is not None
    ]
    return kept, f"is {' '.join(ends) or 'filled'}"
