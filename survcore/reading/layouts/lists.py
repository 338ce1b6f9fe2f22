"""Lists of ages side by side: failures and suspensions, or one list a group. Each is read as a table of its own."""

import re
from dataclasses import replace

import numpy as np

from survcore.reading.cells.numbers import Mark
from survcore.reading.layouts import ages
from survcore.reading.layouts.sheet import Layout, Sheet
from survcore.reading.table.columns import Column
from survcore.reading.vocabulary.phrases import understand

_LISTS = ("failure-ages", "suspension-ages", "group-ages")
_ABOUT_AGE = ("time", "age", "unit", "failed", "plural", "suspended", "censored", "running", "not", "thousand", "upper")


def parts(sheet: Sheet) -> list[Sheet]:
    lists = sheet.columns(*_LISTS)
    groups = _group_names(lists, sheet)
    found = []
    for place, column in enumerate(lists):
        roles = {column.name: sheet.roles[column.name]}
        for role in ("status", "count", "mode"):
            others = sheet.columns(role)
            if len(others) == len(lists):
                roles[others[place].name] = role
            elif others and (own := _companion(sheet, column, others)):
                roles[own.name] = role
        filled = column.numbers(sheet.session.get("decimal")).mark != Mark.BLANK
        if filled.any():
            found.append(replace(sheet.only(filled), roles=roles, group=groups[place]))
    return found


def _companion(sheet: Sheet, column: Column, others: list[Column]) -> Column | None:
    """The one that is filled wherever this list is, if the lists take turns; or else the one just after it."""
    filled = [~each.cells.is_empty() for each in sheet.columns(*_LISTS)]
    if len(others) == 1 and np.sum(filled, axis=0).max() == 1:
        return others[0]
    order = sheet.columns(*_LISTS, sheet.roles[others[0].name])
    return next((other for other in order[order.index(column) + 1 :][:1] if other in others), None)


def _group_names(lists: list[Column], sheet: Sheet) -> list[str]:
    """Each header without its words for age and status. A lone pair of failures and suspensions has no groups."""
    roles = [sheet.roles[column.name] for column in lists]
    if "group-ages" not in roles and len(set(roles)) == len(roles):
        return [""] * len(lists)
    names = [_without_age(column.header) for column in lists]
    told_apart = all(names) and len(set(zip(names, roles, strict=True))) == len(lists)
    return names if told_apart else [column.name for column in lists]


def _without_age(header: str) -> str:
    words = re.sub(r"[(\[][^)\]]*[)\]]", lambda found: "" if understand(found[0]).unit else found[0], header)
    words = re.sub(r"(?i)\bto failure\b", "", words)
    kept = [word for word in re.split(r"[\s_]+", words) if not understand(word).says_only(*_ABOUT_AGE)]
    return " ".join(kept).strip(" -–:,")


LISTS = Layout(
    "Lists of ages",
    "Failures in one column and suspensions in another, or one column a group.",
    _LISTS,
    "status count mode",
    ages.build,
    parts,
)
