"""Which column says what became of a unit, and what the columns that are left could be."""

import re
from collections.abc import Sequence

import numpy as np

from survcore.reading.cells.grid import distinct
from survcore.reading.guessing.claims import MAX_CHOICES, Claims, values_of
from survcore.reading.questions import quoted, slug
from survcore.reading.roles.names import ROLES
from survcore.reading.roles.status_mapping import legend_of
from survcore.reading.roles.status_words import is_flag, tells_bounds, word_meaning, worded_share
from survcore.reading.table.columns import Column
from survcore.reading.vocabulary.phrases import is_still_running, tokens

_MAX_PUZZLES = 3


def pick_status(claims: Claims) -> None:
    """A column that might be the status is asked about."""
    claims.of["status"] = _likeliest(claims.of["status"])
    if len(claims.of["status"]) > 1 and _say_the_same(claims.of["status"]):
        del claims.of["status"][1:]
    if claims.has("status", "failed", "failure-date", "age-if-failed") or any(
        c.filled_share < 1 for c in claims.of["upper"]
    ):
        return
    if any(
        re.search(r"[+>]", text) for column in claims.of["age"] for text in column.sample if "e+" not in text.lower()
    ):
        return
    loose = _possible_statuses(claims)
    explained = [c for c in loose if c.values and len(legend_of(c, claims.table.remarks)) == len(c.values)]
    if len(explained) == 1:
        claims.move(explained[0], "status")
    elif loose and not any(c.filled_share < 1 or worded_share(c) for c in claims.of["mode"]):
        options = [
            (column.name, column.name, column) for column in sorted(loose, key=lambda c: not is_flag(c))[:MAX_CHOICES]
        ]
        none = [("none", "None: every unit failed", None)]
        likely = is_flag(options[0][2]) or options[0][2].n_distinct == 2 or worded_share(options[0][2])
        text = "Which column says whether a unit failed?"
        if column := claims.session.choose("status-column", text, [*options, *none] if likely else [*none, *options]):
            claims.move(column, "status")


def _likeliest(statuses: list[Column]) -> list[Column]:
    """Words beat a code, unless their header speaks of something else, such as a type of work, and they disagree."""
    statuses = sorted(statuses, key=lambda column: (not tells_bounds(column), -worded_share(column)))
    telling = [c for c in statuses if worded_share(c) > 0.5 and len(set(map(word_meaning, c.values)) - {""}) > 1]
    flags = [c for c in statuses if is_flag(c) and c not in telling and not c.phrase.unknown]
    if headed := [c for c in telling if c.phrase.says("status", "censored")]:
        return headed
    if telling and (rivals := [c for c in flags if c.n_distinct > 1 and not _say_the_same([telling[0], c])]):
        return rivals + [column for column in telling if column.filled_share == 1]
    return telling or [c for c in flags if c.phrase.says("failed", "event")] or statuses


def _possible_statuses(claims: Claims) -> list[Column]:
    """Bounds need no status, so beside them a few unknown words are no reason to ask."""
    loose = [
        c for c in claims.of["?"] if c.kind != "date" and (is_flag(c) or 1 < c.n_distinct <= min(3, len(c.sample) - 1))
    ]
    loose = [c for c in loose if not claims.has("lower") or c.kind == "number" or is_flag(c)]
    loose += [c for c in claims.of[""] if is_flag(c) and c.n_distinct > 1 and not c.phrase.says("group", "identifier")]
    loose += [c for c in claims.of["?"] + claims.of[""] if c not in loose and _has_status_words(c)]
    return [column for column in loose if column.kind == "text" or column.sampled_numbers.max(initial=0) <= 3]


def _has_status_words(column: Column) -> bool:
    """Under "Type", "Censored" is a status, but "C" or "Left" is only a type."""
    if column.phrase.ideas <= {"remark"}:
        return bool(worded_share(column))
    return column.kind == "text" and column.phrase.says("kind") and any(map(is_still_running, column.values))


def _say_the_same(statuses: Sequence[Column]) -> bool:
    """Whether these columns split the rows alike."""
    first, *others = (column.labels.codes.astype(np.int64) for column in statuses)
    pairs = (distinct(first * (other.max() + 1) + other).size for other in others)
    return len({*pairs, *(len(column.labels.categories) for column in statuses)}) == 1


def ask_the_rest(claims: Claims) -> None:
    """In a narrow table, a column of numbers that nothing explains may change every result."""
    shares = [
        c for c in claims.of[""] if c.kind != "empty" and c.phrase.says("failed", "running") and c.phrase.says("other")
    ]
    if shares and not claims.has("status", "failed", "mode", "start-date") and not shares[0].phrase.unknown:
        text = f"{quoted(shares[0].name)} holds no numbers of units, so it cannot be used. Is each row one failed unit?"
        claims.session.ask("row-is-unit", text, {"yes": "Yes: each row is one unit that failed"})
    loose = [column for column in claims.unclaimed("number") if column.filled_share > 0.3]
    if len(loose) > _MAX_PUZZLES or claims.has("start-date"):
        return
    for column in loose:
        if roles := _possible_roles(
            column, {role: found[0] for role, found in claims.of.items() if found and role in ROLES}
        ):
            labels = {role: ROLES[role].label if role in ROLES else "Nothing needed here" for role in roles}
            role = claims.session.ask(f"role-{slug(column.name)}", f"What does {quoted(column.name)} hold?", labels)
            claims.move(column, role)
            if role == "failed":
                claims.rename("count", "at-risk")
            if role in ("upper", "lower"):
                claims.rename("age", "lower" if role == "upper" else "upper")


def _looks_like_counts(column: Column) -> bool:
    """Counts have many ones. So have flags, and the codes of a few classes that are all common."""
    values = column.sampled_numbers
    ones = np.mean(values == 1)
    if tokens(column.header)[:2] in (("number", "of"), ("no", "of")) and values.min() > 0:
        return True
    are_codes = values.size >= 20 and values.max() <= 4 and ones < 0.7
    return bool(ones > 0.3) and not are_codes and not is_flag(column)


def _possible_roles(column: Column, taken: dict[str, Column]) -> list[str]:
    """What an unexplained column of numbers could be, the likeliest first. Empty if it can change nothing."""
    values, roles = values_of(column), []
    age = values_of(taken["age"]) if "age" in taken else None
    is_known = (
        bool(column.header)
        and len(column.header) > 2
        and taken.keys() & {"status", "count", "mode", "withdrawn", "at-risk", "inspected"}
    )
    if column.is_whole and "failed" in taken and not taken.keys() & {"withdrawn", "surviving", "at-risk", "inspected"}:
        falls = bool(np.all(values[1:] <= values[:-1]))
        roles += ["surviving", "at-risk", "withdrawn", "inspected"] if falls else ["withdrawn", "inspected", "at-risk"]
    elif column.is_whole and not taken.keys() & {"count", "failed"} and (not is_known or _looks_like_counts(column)):
        roles += ["count"] if "status" in taken or age is None else ["failed", "count"]
    elif column.is_whole and taken.keys() == {"age", "count"} and np.all(values <= values_of(taken["count"])):
        roles += ["failed"]
    if age is not None and not is_known and "failed" not in taken and not is_flag(column):
        both = np.isfinite(values) & np.isfinite(age)
        roles += ["upper"] if np.all(values[both] >= age[both]) else []
        if np.all(values[both] <= age[both]) and "entry" not in taken:
            roles += ["entry", "lower"] if "status" in taken else ["lower", "entry"]
    return [*roles, "nothing"] if roles else []
