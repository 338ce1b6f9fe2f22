"""Layouts and roles that show only in how several columns go together."""

import re
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from survcore.basics.arrays import Floats
from survcore.reading.columns import Column, kind_of
from survcore.reading.dates import month_named
from survcore.reading.grid import distinct
from survcore.reading.headings import CLOCK, claim, holds_dates
from survcore.reading.phrases import is_summary, tokens, understand
from survcore.reading.questions import Inquiry, quoted
from survcore.reading.statuses import is_flag, word_meaning
from survcore.reading.table import Table

_PERIOD = re.compile(r"\D{0,24}\d+\D{0,20}")


def _values(column: Column) -> Floats:
    return max((column.numbers(mark).value for mark in ".,"), key=lambda values: np.isfinite(values).sum())


def wide_nevada(table: Table, inquiry: Inquiry) -> dict[str, str]:
    """A row a shipment, with its size and then a column a period."""
    columns = [column for column in table.columns.values() if not is_summary(column.header) or column.letter in "ABC"]
    periods = [column for column in columns[1:] if _names_period(column.header) and column.kind in ("number", "empty")]
    if len(periods) < 2 or not all(column.is_whole or column.kind == "empty" for column in periods):
        return {}
    others = [column for column in columns if column not in periods]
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
            -c.variety,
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


def long_nevada(table: Table, inquiry: Inquiry) -> dict[str, str]:
    """A row for each shipment and period."""
    columns = list(table.columns.values())
    numeric = [column for column in columns if column.kind == "number" and not holds_dates(column)]
    counted = {claim(column): column for column in sorted(numeric, key=lambda column: column.sampled_numbers.sum())}
    shipped = counted.get("shipped") or counted.get("count")
    returns = (
        counted.get("returns") or counted.get("failed") or (counted.get("status") if "shipped" in counted else None)
    )
    rest = [column for column in columns if column not in (shipped, returns) and column.kind != "empty"]
    shipment = next((column for column in rest if column.phrase.says("shipped")), None)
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


def lists_of_ages(table: Table, inquiry: Inquiry) -> dict[str, str]:
    """Failures in one column and suspensions in another; or a column, or a block of columns, for each group."""
    claims = {
        column: claim(column) for column in table.columns.values() if not holds_dates(column) or column.kind == "empty"
    }
    numeric = [
        c
        for c, role in claims.items()
        if c.kind == "number" and role in ("age", "failed", "withdrawn", "surviving", "?")
    ]
    if "age" not in claims.values():
        numeric = [c for c in claims if c in numeric or (c.kind == "number" and not claims[c] and _names_group(c))]
        claims |= {column: "?" for column in numeric if not claims[column]}
    numeric = [
        column for column in numeric if not is_flag(column) and not column.phrase.says("count", "number", "cumulative")
    ]
    if len(numeric) < 2 or any(role in ("lower", "at-risk", "inspected") for role in claims.values()):
        return {}
    sides = {column: _list_side(column) for column in numeric}
    clocks = [column for column in numeric if claims[column] == "age" and not sides[column]]
    companions = {
        c.name: role for c, role in claims.items() if role in ("status", "count", "mode") and c not in numeric
    }
    companions |= {
        c.name: "count"
        for c, role in claims.items()
        if role in ("failed", "withdrawn") and c.phrase.says("count", "number")
    }
    statuses = list(companions.values()).count("status")
    if set(sides.values()) >= {"failure-ages", "suspension-ages"} and not clocks and _are_lists(sides, inquiry):
        return {c.name: side for c, side in sides.items() if side} | {
            n: r for n, r in companions.items() if r != "status"
        }
    if statuses == len(numeric) and _alternate(claims, numeric):
        return dict.fromkeys((column.name for column in numeric), "group-ages") | companions
    if (
        statuses
        or any(holds_dates(c) for c in table.columns.values())
        or any(claims[c] not in ("age", "?") for c in numeric)
    ):
        return {}
    if len(clocks) == 1 or len({column.phrase.unit for column in numeric}) > 1 or companions:
        return {}
    return dict.fromkeys((column.name for column in numeric), "group-ages") if _are_groups(numeric, inquiry) else {}


def _names_group(column: Column) -> bool:
    """As "Design A" and "Temp 80" do, but not "Design" or "Lot number"."""
    phrase = column.phrase
    is_kind = phrase.says("group", "kind", "stress", "thing") and not phrase.says("identifier", "number", "other")
    return is_kind and len(tokens(column.header)) > 1 and not column.is_row_number


def _alternate(claims: dict[Column, str], ages: list[Column]) -> bool:
    """Whether ages and statuses take turns, as in blocks that stand side by side."""
    is_age = [column in ages for column, role in claims.items() if column in ages or role == "status"]
    return all(this != following for this, following in pairwise(is_age))


def _list_side(column: Column) -> str:
    phrase = column.phrase
    if phrase.says("suspended", "censored", "running") or (phrase.says("failed") and phrase.says("not")):
        return "suspension-ages" if not phrase.says("failed") or phrase.says("not") else ""
    return "failure-ages" if phrase.says("failed") else ""


def _are_lists(sides: dict[Column, str], inquiry: Inquiry) -> bool:
    """Not if each row is one unit, with its running age and perhaps its age at failure."""
    failures, suspensions = (next(c for c in sides if sides[c] == side) for side in ("failure-ages", "suspension-ages"))
    failed, running = np.isfinite(_values(failures)), np.isfinite(_values(suspensions))
    if not np.any(failed & running):
        return True
    if (
        not suspensions.phrase.says("suspended", "censored")
        and not suspensions.phrase.says("plural")
        and suspensions.phrase.says(*CLOCK)
    ):
        return not running.all()
    return bool(np.all(failed[:-1] >= failed[1:]) and np.all(running[:-1] >= running[1:]))


def _are_groups(columns: list[Column], inquiry: Inquiry) -> bool:
    filled = [np.isfinite(_values(column)) for column in columns]
    if not all(np.all(rows[:-1] >= rows[1:]) for rows in filled) and not all(
        c.phrase.says("group", "kind") for c in columns
    ):
        return False
    words = [set(tokens(column.header)) for column in columns]
    is_ragged = len({int(rows.sum()) for rows in filled}) > 1
    if all(c.phrase.says("group", "kind") for c in columns) or (is_ragged and all(words) and set.intersection(*words)):
        return True
    sizes = [np.median(np.abs(np.append(column.sampled_numbers, 0))) for column in columns]
    if max(sizes) > 30 * min(sizes):
        return False
    labels = {"groups": "Each column is a group of units", "one-unit": "Each row is one unit"}
    text = f"How do {quoted(columns[0].name)} and {quoted(columns[1].name)} go together?"
    return (
        inquiry.ask("columns", text, labels if is_ragged or all(words) else dict(reversed(labels.items()))) == "groups"
    )


PATTERNS = (wide_nevada, long_nevada, lists_of_ages)


def is_start_stop(start: Column, stop: Column, statuses: Sequence[Column], inquiry: Inquiry) -> bool:
    """Whether two ages are the span for which a unit was watched, as in R, and not bounds on its failure."""
    if not statuses or start.phrase.says("lower"):
        return False
    meanings = set(map(word_meaning, statuses[0].values))
    if (
        not np.all(_values(start) < _values(stop))
        or np.isinf(_values(stop)).any()
        or meanings & {"left-censored", "interval-censored"}
    ):
        return False
    text = f"What do {quoted(start.name)} and {quoted(stop.name)} mark?"
    labels = {
        "watch": "When watching began, and the age at failure or suspension",
        "interval": "Two inspections, between which a unit failed",
    }
    return inquiry.ask("start-and-end", text, labels) == "watch"


def fills_gaps(ages: Sequence[Column]) -> bool:
    """Whether the first is an age at failure, left empty for the units whose age is in the second."""
    if len(ages) != 2 or not ages[0].phrase.says("failed") or len({column.phrase.unit for column in ages} - {""}) > 1:
        return False
    gaps = np.isnan(_values(ages[0]))
    return bool(gaps.any() and np.isfinite(_values(ages[1])[gaps]).mean() > 0.8)


def say_the_same(statuses: Sequence[Column]) -> bool:
    """Whether these columns split the rows alike."""
    first, *others = (column.labels.codes.astype(np.int64) for column in statuses)
    pairs = (distinct(first * (other.max() + 1) + other).size for other in others)
    return len({*pairs, *(len(column.labels.categories) for column in statuses)}) == 1


def possible_roles(column: Column, taken: dict[str, Column]) -> list[str]:
    """What an unexplained column of numbers could be, the likeliest first. Empty if it can change nothing."""
    values, roles = _values(column), []
    age = _values(taken["age"]) if "age" in taken else None
    is_known = (
        bool(column.header)
        and len(column.header) > 2
        and taken.keys() & {"status", "count", "mode", "withdrawn", "at-risk", "inspected"}
    )
    if column.is_whole and "failed" in taken and not taken.keys() & {"withdrawn", "surviving", "at-risk", "inspected"}:
        falls = bool(np.all(values[1:] <= values[:-1]))
        roles += ["surviving", "at-risk", "withdrawn", "inspected"] if falls else ["withdrawn", "inspected", "at-risk"]
    elif column.is_whole and not taken.keys() & {"count", "failed"} and (not is_known or np.mean(values == 1) > 0.3):
        roles += ["count"] if "status" in taken or age is None else ["failed", "count"]
    if age is not None and not is_known and "failed" not in taken:
        both = np.isfinite(values) & np.isfinite(age)
        roles += ["upper"] if np.all(values[both] >= age[both]) else []
        if np.all(values[both] <= age[both]) and "entry" not in taken:
            roles += ["entry", "lower"] if "status" in taken else ["lower", "entry"]
    return [*roles, "nothing"] if roles else []
