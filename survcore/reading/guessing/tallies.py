"""Which columns count units, and which are only codes."""

import re

import numpy as np

from survcore.reading.cells.grid import sample_rows
from survcore.reading.guessing.claims import DATES, TALLIES, Claims, values_of
from survcore.reading.guessing.headings import is_number_sign
from survcore.reading.questions import quoted, slug
from survcore.reading.roles.status_words import is_flag, meaning_under
from survcore.reading.table.columns import Column
from survcore.reading.vocabulary.phrases import fold

_SAMPLE = 400


def find_tallies(claims: Claims) -> None:
    """Whether "Failed" and its like are numbers of units, or codes."""
    claims.drop("shipment")
    for column in [c for c in claims.of["failed"] if c.n_distinct > 1 and _repeats_an_age(c, claims)]:
        claims.move(column, "")
    claims.rename("shipped", "inspected" if claims.has("returns", "failed") else "count")
    claims.rename("returns", "failed")
    for column in [column for role in ("at-risk", "inspected") for column in claims.of[role] if is_flag(column)]:
        claims.move(column, "")
    _flags_as_tallies(claims)
    if fresh := [column for column in claims.of["failed"] if not column.phrase.says("cumulative")]:
        claims.of["failed"] = fresh
    if not claims.has("failed", "status") and claims.has("age") and any(map(_dwindles, claims.of["surviving"])):
        claims.drop("count", "withdrawn", "at-risk", "inspected")
    elif not claims.has("failed"):
        for column in [c for role in ("withdrawn", "surviving") for c in claims.of[role] if c.n_distinct <= 4]:
            claims.move(column, "status")
        claims.rename("inspected", "?")
        claims.rename("at-risk", "?")
        claims.drop(*TALLIES)
    elif not claims.has(*TALLIES):
        _lone_failed(claims, claims.of["failed"][0])
    elif claims.has("age", "lower"):
        claims.drop("status", "count", "entry", "right-truncation", *DATES)
        _survivors_or_suspensions(claims)


def _repeats_an_age(column: Column, claims: Claims) -> bool:
    """Whether it gives the age again for some units, and nothing for the others."""
    if column.filled_share == 1 or not claims.has("status"):
        return False
    values = values_of(column)
    filled = np.isfinite(values)
    return any(np.array_equal(values[filled], values_of(age)[filled]) for age in claims.of["age"])


def _dwindles(column: Column) -> bool:
    values = column.sampled_numbers
    return values.size > 2 and values[0] > 2 and bool(np.mean(np.diff(values) <= 0) > 0.8)


def _survivors_or_suspensions(claims: Claims) -> None:
    """Survivors that do not dwindle from row to row are other units in each."""
    if not claims.has("surviving") or claims.has("withdrawn", "at-risk", "inspected"):
        return
    column = claims.of["surviving"][0]
    values = np.nan_to_num(values_of(column))
    if (
        re.search(r"\b(pass|passed|ok|good)\b", fold(column.header))
        or np.mean(np.diff(values) <= 0) > 0.8
        or values.size < 2
    ):
        return
    labels = {
        "suspended": "At that age; the others had run that long",
        "inspected": "They were found failed when inspected at that age",
    }
    if (
        not values[:-1].any()
        or claims.session.ask("failed-when", "When did each row's failures happen?", labels) == "suspended"
    ):
        claims.rename("surviving", "withdrawn")


def _flags_as_tallies(claims: Claims) -> None:
    """Beside other tallies, 0 and 1 are numbers of units, unless the tallies just count the rows down."""
    flags = [column for column in claims.of["status"] if column.kind == "number" and is_flag(column)]
    failed = next((column for column in flags if column.phrase.says("failed", "event")), None)
    leaving = [column for column in flags if column.phrase.says("censored", "suspended") and column is not failed]
    stocks = [column for role in TALLIES for column in claims.of[role]]
    if failed and not claims.has("failed") and not claims.has("count"):
        counts_rows = any(set(np.diff(column.sampled_numbers[:100])) == {-1} for column in stocks)
        both_in_a_row = any(np.any((column.labels == "1") & (failed.labels == "1")) for column in leaving)
        if both_in_a_row or (stocks and not counts_rows):
            claims.move(failed, "failed")
    for column in leaving if claims.has("failed") else ():
        claims.move(column, "withdrawn")


def _lone_failed(claims: Claims, column: Column) -> None:
    if not claims.has("age", "lower"):
        claims.rename("failed", "count" if claims.has("start-date") else "age")
        return
    if claims.has("status") or not column.is_whole:
        claims.rename("failed", "count" if column.is_whole else "age")
        return
    if column.values == ["1"] and column.filled_share == 1:  # as a code or as a count, each row is one failure
        claims.rename("failed", "status")
        return
    could_be_codes = column.n_distinct <= 3 and column.sampled_numbers.max() <= 3
    if could_be_codes and (is_flag(column) or not column.phrase.says("count", "number", "plural")):
        labels = {"flag": "A code for failed or still running", "count": "The number that failed at that age"}
        if claims.session.ask("flag-or-count", f"What does {quoted(column.name)} hold?", labels) == "flag":
            claims.rename("failed", "status")
            return
    claims.rename("count", "inspected")
    claims.drop("entry", "right-truncation", *DATES)


def _is_vague(column: Column) -> bool:
    """A "Frequency" of just 10 and 30, row after row, is that of a test."""
    is_setting = fold(column.header).startswith("freq") and column.n_distinct <= min(3, len(column.sample) / 2)
    return is_setting or is_number_sign(column) or fold(column.header) in ("weight", "weights", "wt", "total")


def _is_often_zero(column: Column) -> bool:
    """As "Previous failures" is. Few rows would stand for no units."""
    return bool(column.phrase.unknown) and bool(np.mean(column.sampled_numbers == 0) > 0.2)


def pick_count(claims: Claims) -> None:
    """ "Weight" is a count in JMP and a mass elsewhere; "Repair count" counts no units."""
    counts = [column for column in claims.of["count"] if column.is_whole]
    plain = [column for column in counts if column.phrase.says_only("count", "number", "thing", "plural", "status")]
    sure = [column for column in plain if not _is_vague(column) or np.mean(column.sampled_numbers == 1) > 0.25]
    claims.of["count"] = sure
    if claims.has("status"):
        counts = [column for column in counts if column in plain or not _is_often_zero(column)]
    if not sure and counts and not claims.has("failed"):
        text = f"Does {quoted(counts[0].name)} say how many units each row stands for?"
        labels = {"yes": "Yes: it is a count", "no": "No: each row is one unit"}
        if (
            counts[0].n_distinct == 1 == counts[0].sampled_numbers[0]
            or claims.session.ask("is-count", text, labels) == "yes"
        ):
            claims.of["count"] = counts[:1]


def find_unnamed_count(claims: Claims) -> None:
    """Failures come one or a few at a time, and suspensions in batches. A covariate is much alike for both."""
    told = claims.of["status"] + claims.of["mode"]
    if not told or claims.has("count", "failed"):
        return
    things = [column for column in claims.of[""] if column.phrase.says_only("thing", "number")]
    for column in claims.unclaimed("number") + things:
        if column.is_whole and not column.is_row_number and _comes_in_batches(column, told[0]):
            labels = {"count": "How many units each row stands for", "nothing": "Nothing needed here"}
            role = claims.session.ask(f"role-{slug(column.name)}", f"What does {quoted(column.name)} hold?", labels)
            claims.move(column, role)
            if role == "count":
                return


def _comes_in_batches(column: Column, status: Column) -> bool:
    if column.n_distinct < 2 or np.mean(column.sampled_numbers == 0) > 0.1 or column.sampled_numbers.min() > 10:
        return False
    rows = sample_rows(len(column.cells), _SAMPLE)
    values, labels = values_of(column.take(rows)), status.take(rows).labels
    for code, label in enumerate(labels.categories[:_SAMPLE]):
        many, few = (values[side & np.isfinite(values)] for side in (labels.codes == code, labels.codes != code))
        if many.size and few.size and meaning_under(status, label) != "failed" and np.median(few) <= 10:
            are_single = few.size > 2 and np.all(few == 1) and many.max() > 2
            if are_single or (many.mean() >= 5 * few.mean() and many.max() >= 3 * few.max()):
                return True
    return False
