"""Telling lists of ages that stand side by side from the columns of one table."""

from itertools import pairwise

import numpy as np

from survcore.reading.guessing.claims import values_of
from survcore.reading.guessing.headings import CLOCK, claim, holds_dates
from survcore.reading.questions import ReadSession, quoted
from survcore.reading.roles.status_words import is_flag
from survcore.reading.table.columns import Column
from survcore.reading.table.table import Table
from survcore.reading.vocabulary.phrases import tokens


def lists_of_ages(table: Table, session: ReadSession) -> dict[str, str]:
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
    if (
        set(sides.values()) >= {"failure-ages", "suspension-ages"}
        and not clocks
        and _are_lists(sides)
        and not _are_tallies(sides, table, session)
    ):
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
    return dict.fromkeys((column.name for column in numeric), "group-ages") if _are_groups(numeric, session) else {}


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


def _are_lists(sides: dict[Column, str]) -> bool:
    """Not if each row is one unit, with its running age and perhaps its age at failure."""
    failures, suspensions = (next(c for c in sides if sides[c] == side) for side in ("failure-ages", "suspension-ages"))
    failed, running = np.isfinite(values_of(failures)), np.isfinite(values_of(suspensions))
    if not np.any(failed & running):
        return True
    if (
        not suspensions.phrase.says("suspended", "censored")
        and not suspensions.phrase.says("plural")
        and suspensions.phrase.says(*CLOCK)
    ):
        return not running.all()
    return bool(np.all(failed[:-1] >= failed[1:]) and np.all(running[:-1] >= running[1:]))


def _are_tallies(sides: dict[Column, str], table: Table, session: ReadSession) -> bool:
    """Whether "Failures" and "Suspensions" count units, at the ages in a column whose header is not known."""
    lists = [column for column, side in sides.items() if side]
    others = [c for c in table.columns.values() if c not in lists and c.kind == "number" and claim(c) in ("", "?")]
    others = [c for c in others if c.filled_share == 1 and not c.phrase.says("identifier", "thing", "other", "stress")]
    if not others or any(column.phrase.says(*CLOCK) or not column.is_whole for column in lists):
        return False
    labels = {"counts": f"Numbers of units, at the ages under {others[0].name}", "ages": "Ages, one for each unit"}
    text = f"What do {quoted(lists[0].name)} and {quoted(lists[1].name)} hold?"
    return session.ask("counts-or-ages", text, labels) == "counts"


def _are_groups(columns: list[Column], session: ReadSession) -> bool:
    filled = [np.isfinite(values_of(column)) for column in columns]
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
        session.ask("columns", text, labels if is_ragged or all(words) else dict(reversed(labels.items()))) == "groups"
    )
