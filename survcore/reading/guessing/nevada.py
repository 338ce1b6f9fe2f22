"""Telling a Nevada chart by its shape."""

import re

from survcore.reading.cells.dates import month_named
from survcore.reading.guessing.headings import claim, holds_dates
from survcore.reading.questions import ReadSession
from survcore.reading.table.columns import kind_of
from survcore.reading.table.table import Table
from survcore.reading.vocabulary.phrases import is_summary, understand

_PERIOD = re.compile(r"\D{0,24}\d+\D{0,20}")


def wide_nevada(table: Table, session: ReadSession) -> dict[str, str]:
    """A row a shipment, with its size and then a column a period."""
    columns = [column for column in table.columns.values() if not is_summary(column.header) or column.letter in "ABC"]
    periods = [column for column in columns[1:] if _names_period(column.header) and column.kind in ("number", "empty")]
    if len(periods) < 2 or not all(column.is_whole or column.kind == "empty" for column in periods):
        return {}
    others = [column for column in columns if column not in periods and not _names_period(column.header)]
    sizes = [column for column in others if column.is_whole and not holds_dates(column) and not column.is_row_number]
    sizes = [c for c in sizes if claim(c) in ("shipped", "count", "at-risk", "inspected")] or [
        c for c in sizes if claim(c) == "?"
    ]
    is_told = any(column.phrase.says("shipped", "returned") for column in columns)
    if not sizes or not (is_told or all(kind_of(c.header) == "date" or month_named(c.header) for c in periods)):
        return {}
    labels = [column for column in others if column is not sizes[0] and column.kind != "empty"]
    labels.sort(
        key=lambda c: (
            not c.phrase.says("shipped"),
            not holds_dates(c),
            not c.phrase.says("unit", "period"),
            -c.n_distinct,
        )
    )
    return (
        {column.name: "shipment" for column in labels[:1]}
        | {sizes[0].name: "shipped"}
        | {c.name: "returns" for c in periods}
    )


def _names_period(header: str) -> bool:
    if kind_of(header) in ("date", "number") or month_named(header):
        return True
    phrase = understand(header)
    words = [word for word in phrase.unknown if not word.isdigit() and len(word) > 1]
    if any(map(month_named, words)) and phrase.says("returned", "failed"):
        return True
    return (
        bool(_PERIOD.fullmatch(header))
        and not words
        and phrase.ideas <= {"unit", "period", "returned", "failed", "plural", "age", "in-service"}
    )


def long_nevada(table: Table, session: ReadSession) -> dict[str, str]:
    """A row for each shipment and period."""
    columns = list(table.columns.values())
    numeric = [column for column in columns if column.kind == "number" and not holds_dates(column)]
    counted = {claim(column): column for column in sorted(numeric, key=lambda column: column.sampled_numbers.sum())}
    shipped = (
        counted.get("shipped") or counted.get("count") or (counted.get("at-risk") if "returns" in counted else None)
    )
    returns = (
        counted.get("returns") or counted.get("failed") or (counted.get("status") if "shipped" in counted else None)
    )
    rest = [column for column in columns if column not in (shipped, returns) and column.kind != "empty"]
    shipment = next((column for column in rest if column.phrase.says("shipped")), None)
    if shipment is None and counted.keys() & {"shipped", "returns"}:
        shipment = next((column for column in rest if claim(column) == "start-date"), None)
    if shipment is None and "shipped" in counted:
        shipment = next((c for c in rest if c.phrase.says("kind") or holds_dates(c) or c.kind == "text"), None)
    rest = [column for column in rest if column is not shipment]
    age = next((column for column in rest if claim(column) == "age" and not column.phrase.says("returned")), None)
    period = next(
        (c for c in rest if c.phrase.says("returned", "failed") and c.phrase.says("unit", "period", "date")), None
    )
    period = period or next((column for column in rest if holds_dates(column)), None)
    when = age or period
    if not (shipped and returns and shipment and when):
        return {}
    return {
        shipment.name: "shipment",
        shipped.name: "shipped",
        when.name: "age" if age else "return-period",
        returns.name: "returns",
    }
