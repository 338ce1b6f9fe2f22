"""From what each column claims to one set of roles. Where columns compete, or say nothing, the user is asked."""

import re
from collections import defaultdict

import numpy as np

from survcore.errors import DataError
from survcore.reading import patterns
from survcore.reading.columns import Column
from survcore.reading.dates import parse_dates
from survcore.reading.headings import claim, holds_dates
from survcore.reading.numbers import DAYS
from survcore.reading.phrases import fold
from survcore.reading.questions import Inquiry, quoted, slug
from survcore.reading.roles import ROLES
from survcore.reading.statuses import is_flag, word_meaning, worded_share
from survcore.reading.table import Table

_DATES = ("start-date", "failure-date", "removal-date", "end-date", "cut-off-date", "entry-date")
_TALLIES = ("withdrawn", "surviving", "at-risk", "inspected")
_OFTEN_NO_CLOCK = ("age", "day", "week", "month", "year")
_MOST_CHOICES = 12
_MOST_PUZZLES = 3


class _Claims:
    """The columns that claim each role."""

    def __init__(self, table: Table, inquiry: Inquiry) -> None:
        self.table, self.inquiry = table, inquiry
        self.of: dict[str, list[Column]] = defaultdict(list)
        for column in table.columns.values():
            self.of[claim(column)].append(column)

    def has(self, *roles: str) -> bool:
        return any(self.of[role] for role in roles)

    def move(self, column: Column, role: str) -> None:
        for columns in self.of.values():
            columns[:] = [other for other in columns if other is not column]
        self.of[role].append(column)

    def rename(self, old: str, new: str) -> None:
        self.of[new] += self.of.pop(old, [])

    def drop(self, *roles: str) -> None:
        for role in roles:
            self.rename(role, "")

    def unclaimed(self, kind: str) -> list[Column]:
        return [column for column in self.of["?"] if ("date" if holds_dates(column) else column.kind) == kind]


def guess_roles(table: Table, inquiry: Inquiry) -> dict[str, str]:
    for pattern in patterns.PATTERNS:
        if roles := pattern(table, inquiry):
            return roles
    claims = _Claims(table, inquiry)
    for step in (_pair_dates, _pair_bounds, _find_tallies, _pick_clock, _pick_status, _pick_count, _ask_the_rest):
        step(claims)
    roles = {}
    for role, columns in claims.of.items():
        if role in ROLES and columns:
            options = [(column.name, column.name, column) for column in columns[:_MOST_CHOICES]]
            text = f"Which column holds the {ROLES[role].label.lower()}?"
            lone = len(columns) == 1 or role == "mode"
            roles[(columns[0] if lone else inquiry.choose(f"{role}-column", text, options)).name] = role
    return {name: roles[name] for name in table.columns if name in roles}


def _pair_dates(claims: _Claims) -> None:
    """Dates with no telling header start and end a life in their order; a date in service beats one of sale."""
    if in_service := [column for column in claims.of["start-date"] if not column.phrase.says("shipped")]:
        claims.of["start-date"] = in_service
    if not claims.has("start-date") and claims.has("entry-date"):
        claims.rename("entry-date", "start-date")
    if claims.has("failure-date"):
        claims.rename("end-date", "removal-date")
    if claims.has("age", "lower"):
        return
    if not claims.has("start-date") and (loose := claims.unclaimed("date")):
        claims.move(
            min(loose, key=lambda column: np.nanmedian(np.append(parse_dates(column.cells, "day-first")[0], np.inf))),
            "start-date",
        )
    if not claims.has("failure-date", "end-date"):
        for column in claims.unclaimed("date"):
            claims.move(column, "end-date")


def _pair_bounds(claims: _Claims) -> None:
    """One end alone is an age, or the entry age beside one. "Last inspected" pairs with an age, as in Weibull++."""
    if claims.has("entry") and claims.has("right-truncation") and not claims.has("age", "lower"):
        claims.rename("entry", "lower")
        claims.rename("right-truncation", "upper")
    lower, upper, ages = claims.of["lower"], claims.of["upper"], claims.of["age"]
    for ends, others in ((lower, upper), (upper, lower)):
        for column in [column for column in ends if not others and column.phrase.unknown and len(column.header) < 4]:
            claims.move(column, "?")
    if lower and not upper and ages:
        if lower[0].phrase.says("lower"):
            claims.move(ages[-1], "upper")
        else:
            claims.rename("lower", "entry")
    if not (claims.of["lower"] and claims.of["upper"]):
        claims.of["age"] += [
            c
            for c in claims.of["lower"] + claims.of["upper"]
            if c.kind != "empty" and (c.phrase.says("time", "age", "unit") or not ages)
        ]
        claims.of["lower"], claims.of["upper"] = [], []
    elif not claims.has("failed") and patterns.is_start_stop(
        claims.of["lower"][0], claims.of["upper"][0], claims.of["status"], claims.inquiry
    ):
        claims.rename("lower", "entry")
        claims.of["age"] = claims.of.pop("upper")


def _find_tallies(claims: _Claims) -> None:
    """Whether "Failed" and its like are numbers of units, or codes."""
    claims.drop("shipment")
    claims.rename("shipped", "inspected" if claims.has("returns", "failed") else "count")
    claims.rename("returns", "failed")
    for column in [column for role in ("at-risk", "inspected") for column in claims.of[role] if is_flag(column)]:
        claims.move(column, "")
    _flags_as_tallies(claims)
    if fresh := [column for column in claims.of["failed"] if not column.phrase.says("cumulative")]:
        claims.of["failed"] = fresh
    if not claims.has("failed"):
        for column in [c for role in ("withdrawn", "surviving") for c in claims.of[role] if c.variety <= 4]:
            claims.move(column, "status")
        claims.rename("inspected", "?")
        claims.rename("at-risk", "?")
        claims.drop(*_TALLIES)
    elif not claims.has(*_TALLIES):
        _lone_failed(claims, claims.of["failed"][0])
    elif claims.has("age", "lower"):
        claims.drop("status", "count", "entry", "right-truncation", *_DATES)


def _flags_as_tallies(claims: _Claims) -> None:
    """Beside other tallies, 0 and 1 are numbers of units, unless the tallies just count the rows down."""
    flags = [column for column in claims.of["status"] if column.kind == "number" and is_flag(column)]
    failed = next((column for column in flags if column.phrase.says("failed", "event")), None)
    leaving = [column for column in flags if column.phrase.says("censored", "suspended") and column is not failed]
    stocks = [column for role in _TALLIES for column in claims.of[role]]
    if failed and not claims.has("failed") and not claims.has("count"):
        counts_rows = any(np.all(np.diff(column.sampled_numbers[:100]) == -1) for column in stocks)
        both_in_a_row = any(np.any((column.labels == "1") & (failed.labels == "1")) for column in leaving)
        if both_in_a_row or (stocks and not counts_rows):
            claims.move(failed, "failed")
    for column in leaving if claims.has("failed") else ():
        claims.move(column, "withdrawn")


def _lone_failed(claims: _Claims, column: Column) -> None:
    if not claims.has("age", "lower"):
        claims.rename("failed", "count" if claims.has("start-date") else "age")
        return
    if claims.has("status") or not column.is_whole:
        claims.rename("failed", "count" if column.is_whole else "age")
        return
    could_be_codes = column.variety <= 3 and column.sampled_numbers.max() <= 3
    if could_be_codes and (is_flag(column) or not column.phrase.says("count", "number", "plural")):
        labels = {"flag": "A code for failed or still running", "count": "The number that failed at that age"}
        if claims.inquiry.ask("flag-or-count", f"What does {quoted(column.name)} hold?", labels) == "flag":
            claims.rename("failed", "status")
            return
    claims.rename("count", "inspected")
    claims.drop("entry", "right-truncation", *_DATES)


def _pick_clock(claims: _Claims) -> None:
    has_dates = claims.has("start-date") and claims.has("failure-date", "end-date", "removal-date", "cut-off-date")
    if claims.has("lower"):
        claims.drop("age", *_DATES)
        return
    ages = sorted(
        claims.of["age"],
        key=lambda c: (is_flag(c), not c.phrase.says("failed"), not c.phrase.says("time"), len(c.phrase.unknown)),
    )
    ages = [column for column in ages if not is_flag(column)] or ages
    named = bool(ages)
    if not ages and not has_dates:
        ages = _possible_clocks(claims)
    if len(ages) == 1 and fold(ages[0].header) in _OFTEN_NO_CLOCK:
        ages += [c for c in claims.unclaimed("number") if c.variety > 12 and c.filled_share > 0.9 and c is not ages[0]]
    if patterns.fills_gaps(ages):
        claims.of["age-if-failed"], ages = ages[:1], ages[1:]
    clocks: list[Column | None] = [*ages[:_MOST_CHOICES]]
    if has_dates and not (len(ages) == 1 and _agrees_with_dates(ages[0], claims)):
        clocks.insert(sum(len(column.sample) >= len(claims.of["start-date"][0].sample) for column in ages), None)
    options = [(c.name, c.name, c) if c else ("dates", "The time between the dates", None) for c in clocks]
    text = "Which clock measures a unit's life?" if named else "Which column holds the ages?"
    clock = clocks[0] if len(clocks) == 1 else claims.inquiry.choose("clock", text, options)
    claims.drop("age")
    if clock is None:
        claims.drop("entry", "right-truncation", "age-if-failed")
    else:
        claims.move(clock, "age")
        claims.drop(*(role for role in _DATES if role != "failure-date" or claims.has("status")))


def _possible_clocks(claims: _Claims) -> list[Column]:
    numeric = [
        column for column in claims.table.columns.values() if column.kind == "number" and not holds_dates(column)
    ]
    unnamed = [column for column in claims.unclaimed("number") if not is_flag(column)]
    if unnamed:
        return sorted(unnamed, key=lambda column: -column.variety)
    if not numeric:
        raise DataError(
            "No column holds ages, and there is no pair of dates to work them out from. Give each unit's age as a "
            "number, under a header such as “Hours”, or its dates under “In service” and “Failed”."
        )
    if len(numeric) == 1 and numeric[0].header and not numeric[0].phrase.says("count", "number"):
        text = f"No header names an age. Does {quoted(numeric[0].name)} hold the ages?"
        claims.inquiry.ask("clock", text, {slug(numeric[0].name): f"Yes: {numeric[0].name}"})
    return sorted(numeric, key=lambda column: (column.is_row_number, -column.variety))


def _agrees_with_dates(age: Column, claims: _Claims) -> bool:
    """Whether this column is just the time between the dates, and has it for every unit."""
    ends = claims.of["failure-date"] + claims.of["end-date"]
    if not ends or len(age.sample) < len(claims.of["start-date"][0].sample):
        return False
    for order, mark in (("day-first", "."), ("month-first", "."), ("day-first", ",")):
        days = parse_dates(ends[0].cells, order)[0] - parse_dates(claims.of["start-date"][0].cells, order)[0]
        gaps = np.abs(days / DAYS.get(age.phrase.unit, 1) - age.numbers(mark).value)
        if np.isfinite(gaps).any() and np.nanmax(gaps) <= 1:
            return True
    return False


def _pick_status(claims: _Claims) -> None:
    """Words that tell failures from suspensions beat a code. A column that might be the status is asked about."""
    statuses = sorted(claims.of["status"], key=lambda column: -worded_share(column))
    telling = [c for c in statuses if worded_share(c) > 0.5 and len(set(map(word_meaning, c.values)) - {""}) > 1]
    flagged = [c for c in statuses if is_flag(c) and c.phrase.says("failed", "event") and not c.phrase.unknown]
    claims.of["status"] = [c for c in telling if c.phrase.says("status", "censored")] or telling or flagged or statuses
    if len(claims.of["status"]) > 1 and patterns.say_the_same(claims.of["status"]):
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
    loose += [
        c
        for c in claims.of["?"] + claims.of[""]
        if c not in loose and worded_share(c) > 0 and c.phrase.ideas <= {"remark"}
    ]
    loose = [column for column in loose if column.kind == "text" or column.sampled_numbers.max(initial=0) <= 3]
    if loose and not any(c.filled_share < 1 or worded_share(c) for c in claims.of["mode"]):
        options = [
            (column.name, column.name, column) for column in sorted(loose, key=lambda c: not is_flag(c))[:_MOST_CHOICES]
        ]
        none = [("none", "None: every unit failed", None)]
        likely = is_flag(options[0][2]) or options[0][2].variety == 2
        text = "Which column says whether a unit failed?"
        if column := claims.inquiry.choose("status-column", text, [*options, *none] if likely else [*none, *options]):
            claims.move(column, "status")


def _pick_count(claims: _Claims) -> None:
    """ "Weight" is a count in JMP and a mass elsewhere; "Repair count" counts no units."""
    counts = [column for column in claims.of["count"] if column.is_whole]
    plain = [column for column in counts if column.phrase.says_only("count", "number", "thing", "plural", "status")]
    vague = ("weight", "weights", "wt", "total", "number")
    sure = [
        column for column in plain if fold(column.header) not in vague or np.mean(column.sampled_numbers == 1) > 0.25
    ]
    claims.of["count"] = sure
    if not sure and counts and not claims.has("failed"):
        text = f"Does {quoted(counts[0].name)} say how many units each row stands for?"
        labels = {"yes": "Yes: it is a count", "no": "No: each row is one unit"}
        if (
            counts[0].variety == 1 == counts[0].sampled_numbers[0]
            or claims.inquiry.ask("is-count", text, labels) == "yes"
        ):
            claims.of["count"] = counts[:1]


def _ask_the_rest(claims: _Claims) -> None:
    """In a narrow table, a column of numbers that nothing explains may change every result."""
    loose = [column for column in claims.unclaimed("number") if column.filled_share > 0.3]
    if len(loose) > _MOST_PUZZLES or claims.has("start-date"):
        return
    for column in loose:
        if roles := patterns.possible_roles(
            column, {role: found[0] for role, found in claims.of.items() if found and role in ROLES}
        ):
            labels = {role: ROLES[role].label if role in ROLES else "Nothing needed here" for role in roles}
            role = claims.inquiry.ask(f"role-{slug(column.name)}", f"What does {quoted(column.name)} hold?", labels)
            claims.move(column, role)
            if role in ("upper", "lower"):
                claims.rename("age", "lower" if role == "upper" else "upper")


def guess_group(table: Table, roles: dict[str, str]) -> str:
    """The column likeliest to name groups that are meant to be compared, or ""."""
    free = [c for c in table.columns.values() if c.name not in roles and c.kind in ("text", "number") and c.variety > 1]
    free = [column for column in free if not column.phrase.says("other", "mode", "truncation", "censored", "status")]
    plain = [column for column in free if column.kind == "text" and not column.phrase.says("identifier", "remark")]
    candidates = [
        *(column for column in free if column.phrase.says("group") and (column.repeats or len(table) < 12)),
        *(column for column in free if column.phrase.says("kind") and column.repeats and column.variety <= 12),
        *(column for column in free if column.phrase.says("stress") and column.repeats and column.variety <= 8),
        *(
            column
            for column in plain
            if len(plain) == 1 and column.repeats and column.variety <= 8 and not worded_share(column)
        ),
    ]
    return candidates[0].name if candidates else ""
