"""Telling a Nevada chart by its shape."""

import re

import numpy as np

from survcore.reading.cells.dates import month_named
from survcore.reading.roles.draft import Draft
from survcore.reading.roles.scores import UNEXPLAINED
from survcore.reading.roles.traits import kind_of_values
from survcore.reading.table.columns import Column, kind_of
from survcore.reading.vocabulary.phrases import is_summary, understand

_PERIOD = re.compile(r"\D{0,24}\d+\D{0,20}")
_SHAPE_SCORE = 30.0
"""No other layout explains a table of this shape."""


def detect(draft: Draft) -> None:
    roles = _wide_roles(draft) or _long_roles(draft)
    draft.require(roles)
    for column, role in roles.items():
        draft.assign(column, role, 0)
    draft.score, draft.row_evidence = _SHAPE_SCORE, 4


def _wide_roles(draft: Draft) -> dict[Column, str]:
    """Find a row for each shipment, with its size and then a column for each period."""
    columns = [
        c for c in draft.unused("number", "text", "date", "empty") if not is_summary(c.header) or c.letter in "ABC"
    ]
    periods = [column for column in columns[1:] if column.kind in ("number", "empty") and _names_period(column.header)]
    if len(periods) < 2 or not all(column.is_whole or column.kind == "empty" for column in periods):
        return {}
    others = [column for column in columns if not _names_period(column.header)]
    numbers = [c for c in others if c.is_whole and kind_of_values(c) == "number" and not c.is_row_number]
    sizes = [column for column in numbers if column in draft.named("shipped", "count", "at-risk", "inspected")]
    sizes = sizes or [column for column in numbers if column in draft.named(UNEXPLAINED)]
    is_told = any(column.phrase.says("shipped", "returned") for column in columns)
    if not sizes or not (is_told or all(kind_of(c.header) == "date" or month_named(c.header) for c in periods)):
        return {}
    labels = sorted((c for c in others if c is not sizes[0] and c.kind != "empty"), key=_shipment_score, reverse=True)
    return dict.fromkeys(labels[:1], "shipment") | {sizes[0]: "shipped"} | dict.fromkeys(periods, "returns")


def _shipment_score(column: Column) -> tuple[bool, bool, bool, int]:
    says = column.phrase.says
    return says("shipped"), kind_of_values(column) == "date", says("unit", "period"), column.n_distinct


def _names_period(header: str) -> bool:
    """Test whether a header names a period of return, as "2024-03", "Mar" and "Month 3" do."""
    if kind_of(header) in ("date", "number") or month_named(header):
        return True
    phrase = understand(header)
    words = [word for word in phrase.unknown if not word.isdigit() and len(word) > 1]
    if any(map(month_named, words)) and phrase.says("returned", "failed"):
        return True
    is_about_periods = phrase.ideas <= {"unit", "period", "returned", "failed", "plural", "age", "in-service"}
    return bool(_PERIOD.fullmatch(header)) and not words and is_about_periods


def _long_roles(draft: Draft) -> dict[Column, str]:
    """Find a row for each shipment and period. No more units come back than were shipped."""

    def largest(role: str) -> Column | None:
        columns = [column for column in draft.named(role) if column.kind == "number"]
        return max(columns, key=lambda column: column.sampled_numbers.sum(), default=None)

    shipped = largest("shipped") or largest("count") or (largest("at-risk") if largest("returns") else None)
    returns = largest("returns") or largest("failed") or (largest("status") if largest("shipped") else None)
    if not shipped or not returns or np.mean(returns.row_values > shipped.row_values) > 0.5:
        return {}
    rest = [column for column in draft.unused("number", "text", "date") if column not in (shipped, returns)]
    shipments = [column for column in rest if column.phrase.says("shipped")]
    if largest("shipped") or largest("returns"):
        shipments += draft.named("start-date")
    if largest("shipped"):
        shipments += [c for c in rest if c.phrase.says("kind") or kind_of_values(c) != "number"]
    rest = [column for column in rest if column not in shipments[:1]]
    ages = [column for column in rest if column in draft.named("age") and not column.phrase.says("returned")]
    periods = [c for c in rest if c.phrase.says("returned", "failed") and c.phrase.says("unit", "period", "date")]
    periods += [column for column in rest if kind_of_values(column) == "date" and column.kind != "empty"]
    if not shipments or not (ages or periods):
        return {}
    when = {ages[0]: "age"} if ages else {periods[0]: "return-period"}
    return {shipments[0]: "shipment", shipped: "shipped", **when, returns: "returns"}
