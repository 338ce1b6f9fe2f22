"""Which column says what became of a unit, and what the columns that are left could be."""

import re
from collections.abc import Sequence

import numpy as np

from survcore.reading.columns import Column
from survcore.reading.grid import distinct
from survcore.reading.guessing.claims import MOST_CHOICES, Claims, values_of
from survcore.reading.questions import quoted, slug
from survcore.reading.roles import ROLES
from survcore.reading.statuses import is_flag, word_meaning, worded_share

_MOST_PUZZLES = 3


def pick_status(claims: Claims) -> None:
    """Words that tell failures from suspensions beat a code. A column that might be the status is asked about."""
    statuses = sorted(claims.of["status"], key=lambda column: -worded_share(column))
    telling = [c for c in statuses if worded_share(c) > 0.5 and len(set(map(word_meaning, c.values)) - {""}) > 1]
    flagged = [c for c in statuses if is_flag(c) and c.phrase.says("failed", "event") and not c.phrase.unknown]
    claims.of["status"] = [c for c in telling if c.phrase.says("status", "censored")] or telling or flagged or statuses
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
    loose = [
        c for c in claims.of["?"] if c.kind != "date" and (is_flag(c) or 1 < c.variety <= min(3, len(c.sample) - 1))
    ]
    loose += [c for c in claims.of[""] if is_flag(c) and c.variety > 1 and not c.phrase.says("group", "identifier")]
    loose += [
        c for c in claims.of["?"] + claims.of[""] if c not in loose and worded_share(c) and c.phrase.ideas <= {"remark"}
    ]
    loose = [column for column in loose if column.kind == "text" or column.sampled_numbers.max(initial=0) <= 3]
    if loose and not any(c.filled_share < 1 or worded_share(c) for c in claims.of["mode"]):
        options = [
            (column.name, column.name, column) for column in sorted(loose, key=lambda c: not is_flag(c))[:MOST_CHOICES]
        ]
        none = [("none", "None: every unit failed", None)]
        likely = is_flag(options[0][2]) or options[0][2].variety == 2 or worded_share(options[0][2])
        text = "Which column says whether a unit failed?"
        if column := claims.inquiry.choose("status-column", text, [*options, *none] if likely else [*none, *options]):
            claims.move(column, "status")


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
        claims.inquiry.ask("row-is-unit", text, {"yes": "Yes: each row is one unit that failed"})
    loose = [column for column in claims.unclaimed("number") if column.filled_share > 0.3]
    if len(loose) > _MOST_PUZZLES or claims.has("start-date"):
        return
    for column in loose:
        if roles := _possible_roles(
            column, {role: found[0] for role, found in claims.of.items() if found and role in ROLES}
        ):
            labels = {role: ROLES[role].label if role in ROLES else "Nothing needed here" for role in roles}
            role = claims.inquiry.ask(f"role-{slug(column.name)}", f"What does {quoted(column.name)} hold?", labels)
            claims.move(column, role)
            if role in ("upper", "lower"):
                claims.rename("age", "lower" if role == "upper" else "upper")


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
    elif column.is_whole and not taken.keys() & {"count", "failed"} and (not is_known or np.mean(values == 1) > 0.3):
        roles += ["count"] if "status" in taken or age is None else ["failed", "count"]
    if age is not None and not is_known and "failed" not in taken:
        both = np.isfinite(values) & np.isfinite(age)
        roles += ["upper"] if np.all(values[both] >= age[both]) else []
        if np.all(values[both] <= age[both]) and "entry" not in taken:
            roles += ["entry", "lower"] if "status" in taken else ["lower", "entry"]
    return [*roles, "nothing"] if roles else []
