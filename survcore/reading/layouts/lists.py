"""Lists of ages side by side: failures and suspensions, or one list a group. Each is read as a table of its own."""

import re
from dataclasses import replace
from itertools import pairwise

import numpy as np

from survcore.reading.cells.numbers import Mark
from survcore.reading.layouts import ages
from survcore.reading.layouts.layout import Layout
from survcore.reading.layouts.sheet import Sheet
from survcore.reading.questions import quoted
from survcore.reading.roles.conditions import is_stress
from survcore.reading.roles.draft import Draft
from survcore.reading.roles.scores import NAMED, OTHER, UNEXPLAINED, role_scores
from survcore.reading.roles.status_words import is_flag
from survcore.reading.roles.traits import CLOCK_IDEAS, names_life
from survcore.reading.table.columns import Column
from survcore.reading.vocabulary.phrases import tokens, understand

_LISTS = ("failure-ages", "suspension-ages", "group-ages")
_SURE = 5 * NAMED
_ABOUT_AGE = ("time", "age", "unit", "failed", "plural", "suspended", "censored", "running", "not", "thousand", "upper")


def detect(draft: Draft) -> None:
    """Assign lists of failures and suspensions, or a list for each group."""
    lists = _possible_lists(draft)
    draft.require(len(lists) > 1 and not draft.named("lower", "at-risk", "inspected"))
    sides = {column: side for column in lists if (side := _side(column))}
    clocks = [c for c in draft.named("age") if c not in sides and (c in lists or c.phrase.says("number", "cumulative"))]
    companions = {column: role for role in ("status", "count", "mode") for column in draft.named(role)}
    companions |= {c: "count" for c in draft.named("failed", "withdrawn") if c.phrase.says("count", "number")}
    statuses = [column for column, role in companions.items() if role == "status"]
    if len(set(sides.values())) == 2 and not clocks and _are_two_lists(sides):
        roles = sides | {column: role for column, role in companions.items() if role != "status"}
        draft.score = _score_as_ages_and_not_counts(draft, list(sides))
    elif len(statuses) == len(lists) and _take_turns(draft, lists, statuses):
        roles = dict.fromkeys(lists, "group-ages") | companions
        draft.score = _SURE
    else:
        draft.require(not companions and len(clocks) != 1 and not draft.unused("date"))
        roles = dict.fromkeys(lists, "group-ages")
        draft.score = _score_as_groups(draft, lists)
    for column, role in roles.items():
        draft.assign(column, role, 0)


def _possible_lists(draft: Draft) -> list[Column]:
    """Find the columns of numbers that could each be a list of ages."""
    possible = set(draft.named("age", "failed", "withdrawn", "surviving", UNEXPLAINED))
    if draft.answers.get("columns") == "groups":
        possible |= {column for column in draft.named(OTHER) if column.phrase.says("measurement")}
    if not draft.named("age"):
        possible |= set(filter(_names_group, draft.named(OTHER)))
    columns = [column for column in draft.unused("number") if column in possible and not is_flag(column)]
    return [column for column in columns if not column.phrase.says("count", "number", "cumulative")]


def _names_group(column: Column) -> bool:
    """Test whether the header names one group, as "Design A" and "Temp 80" do, but not "Design" or "Lot number"."""
    says = column.phrase.says
    is_level = says("stress") and any(word.isdigit() or len(word) == 1 for word in column.phrase.unknown)
    is_kind = (is_level or says("group", "kind", "thing")) and not says("identifier", "number", "other")
    return is_kind and len(tokens(column.header)) > 1 and not column.is_row_number


def _side(column: Column) -> str:
    """Classify a header as that of a list of failures or of suspensions; "" if it names both or neither."""
    says = column.phrase.says
    is_running = says("suspended", "censored", "running")
    if not says("failed"):
        return "suspension-ages" if is_running else ""
    if says("not"):
        return "suspension-ages"
    return "" if is_running else "failure-ages"


def _is_filled_from_the_top(column: Column) -> bool:
    filled = np.isfinite(column.row_values)
    return bool(np.all(filled[:-1] >= filled[1:]))


def _are_two_lists(sides: dict[Column, str]) -> bool:
    """Test whether they are lists, and not a row for each unit with its running age and perhaps its age at failure."""
    failures, suspensions = (next(c for c in sides if sides[c] == side) for side in _LISTS[:2])
    failed, running = np.isfinite(failures.row_values), np.isfinite(suspensions.row_values)
    if not np.any(failed & running):
        return True
    if suspensions.phrase.says(*CLOCK_IDEAS) and not suspensions.phrase.says("suspended", "censored", "plural"):
        return not running.all()
    return _is_filled_from_the_top(failures) and _is_filled_from_the_top(suspensions)


def _score_as_ages_and_not_counts(draft: Draft, lists: list[Column]) -> float:
    """Score "Failures" and "Suspensions" as ages. They may count units, at the ages under an unknown header."""
    others = [c for c in draft.unexplained("number") if c not in lists and c.filled_share == 1]
    if not others or any(column.phrase.says(*CLOCK_IDEAS) or not column.is_whole for column in lists):
        return _SURE
    text = f"What do {quoted(lists[0].name)} and {quoted(lists[1].name)} hold?"
    counts = ("counts", f"Numbers of units, at the ages under {others[0].name}")
    draft.declare("counts-or-ages", text, ("ages", "Ages, one for each unit"), otherwise=counts)
    return 10


def _take_turns(draft: Draft, ages: list[Column], statuses: list[Column]) -> bool:
    """Test whether ages and statuses take turns, as in blocks that stand side by side."""
    is_age = [column in ages for column in draft.table.columns.values() if column in ages or column in statuses]
    return all(this != following for this, following in pairwise(is_age))


def _score_as_groups(draft: Draft, lists: list[Column]) -> float:
    """Score the columns as a group each. Unless their headers or lengths show it, that is no better than one age."""
    draft.require(len({column.phrase.unit for column in lists}) == 1)
    draft.require(not set(lists) & set(draft.named("failed", "withdrawn", "surviving")))
    name_groups = all(column.phrase.says("group", "kind") for column in lists)
    draft.require(name_groups or all(map(_is_filled_from_the_top, lists)))
    if not name_groups and draft.answers.get("columns") != "groups":
        draft.require(not any(is_stress(c) for c in draft.unused("number", "text") if c not in lists))
        draft.require(not _has_one_life(lists))
    words = [set(tokens(column.header)) for column in lists]
    is_ragged = len({int(np.isfinite(column.row_values).sum()) for column in lists}) > 1
    text = f"How do {quoted(lists[0].name)} and {quoted(lists[1].name)} go together?"
    draft.declare("columns", text, ("groups", "Each column is a group of units"), ("one-unit", "Each row is one unit"))
    if name_groups or (is_ragged and all(words) and set.intersection(*words)):
        return _SURE
    sizes = [np.median(np.abs(np.append(column.sampled_numbers, 0))) for column in lists]
    draft.require(max(sizes) <= 30 * min(sizes))
    as_one_age = max(0, *(role_scores(column)["age"] for column in lists))
    draft.row_evidence = 0 if as_one_age else -1 if is_ragged else -2
    is_likelier = is_ragged or (all(words) and (not as_one_age or bool(set.intersection(*words))))
    return max(as_one_age, 1) + (0.4 if is_likelier else -0.8)


def _has_one_life(lists: list[Column]) -> bool:
    """Test whether one header speaks of failure, and the others head a setting, a result or something unknown."""
    others = [column for column in lists if not names_life(column)]
    return len(others) == len(lists) - 1 and all(c.n_distinct == 1 or not c.phrase.ideas for c in others)


def parts(sheet: Sheet) -> list[Sheet]:
    """Split the table into a sheet for each list, with its own status, count and mode."""
    lists = sheet.columns(*_LISTS)
    groups = _group_names(lists, sheet)
    sheets = []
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
            sheets.append(replace(sheet.only(filled), roles=roles, group=groups[place]))
    return sheets


def _companion(sheet: Sheet, column: Column, others: list[Column]) -> Column | None:
    """Find a list's own status, count or mode: a column shared by lists that never overlap, or else the next one."""
    filled = [~each.cells.is_empty() for each in sheet.columns(*_LISTS)]
    if len(others) == 1 and np.sum(filled, axis=0).max() == 1:
        return others[0]
    order = sheet.columns(*_LISTS, sheet.roles[others[0].name])
    return next((other for other in order[order.index(column) + 1 :][:1] if other in others), None)


def _group_names(lists: list[Column], sheet: Sheet) -> list[str]:
    """Name each list's group by its header, less the words for age and status. A lone pair of lists has none."""
    roles = [sheet.roles[column.name] for column in lists]
    if "group-ages" not in roles and len(set(roles)) == len(roles):
        return [""] * len(lists)
    names = [_without_age(column.header) for column in lists]
    told_apart = all(names) and len(set(zip(names, roles, strict=True))) == len(lists)
    return names if told_apart else [column.name for column in lists]


def _without_age(header: str) -> str:
    words = re.sub(r"[(\[][^)\]]*[)\]]", lambda part: "" if understand(part[0]).unit else part[0], header)
    words = re.sub(r"(?i)\bto failure\b", "", words)
    kept = [word for word in re.split(r"[\s_]+", words) if not understand(word).says_only(*_ABOUT_AGE)]
    return " ".join(kept).strip(" -–:,")


LISTS = Layout(
    "Lists of ages",
    "Failures in one column and suspensions in another, or one column a group.",
    _LISTS,
    "status count mode",
    detect,
    ages.build,
    repeatable=" ".join([*_LISTS, "status count mode"]),
    parts=parts,
)
