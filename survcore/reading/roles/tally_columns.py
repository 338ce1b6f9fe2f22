"""Which columns count the units that failed, left, survived or were at risk. Three layouts of counts share this."""

import re

import numpy as np

from survcore.reading.questions import quoted
from survcore.reading.roles.age_columns import assign_clock, interval_ends, named_clocks
from survcore.reading.roles.count_columns import UNLIKELY, choose_role, has_bare_header, puzzling_columns
from survcore.reading.roles.draft import Branch, Draft
from survcore.reading.roles.scores import NAMED
from survcore.reading.roles.status_column import named_statuses
from survcore.reading.roles.status_words import is_flag
from survcore.reading.roles.traits import names_life
from survcore.reading.table.columns import Column
from survcore.reading.vocabulary.phrases import fold
from survcore.reading.vocabulary.words import PASSED_HEADER

TALLIES = ("withdrawn", "surviving", "at-risk", "inspected")
_TALLY_SCORE = 5.0


def assign_tallies(draft: Draft) -> None:
    """Assign the roles of a table of counts by age. A status beside the tallies only repeats them."""
    if ends := interval_ends(draft):
        draft.assign(ends.start, "lower", NAMED)
        draft.assign(ends.stop, "upper", NAMED)
    else:
        assign_clock(draft)
    failed, tallies = _failure_counts(draft), _other_tallies(draft)
    if not failed:
        _assign_without_failures(draft, tallies)
    elif any(tallies.values()):
        draft.assign(draft.pick("failed", failed), "failed", _TALLY_SCORE)
        _assign_beside_failures(draft, tallies)
    else:
        _assign_lone_failures(draft, draft.pick("failed", failed))
    if draft.has("failed") and not draft.has("inspected"):
        draft.assign_named("mode")


def counts_of_failures(draft: Draft) -> list[Column]:
    """Find the columns headed as numbers of failures, but for those that only give the failures' ages again."""
    columns = [column for column in draft.named("failed", "returns") if not _repeats_an_age(column, draft)]
    return [column for column in columns if not column.phrase.says("cumulative")] or columns


def has_tallies(draft: Draft) -> bool:
    return any(_other_tallies(draft).values())


def could_be_codes(column: Column) -> bool:
    """Test whether a column headed "Failures" or "Event" may hold codes for the status."""
    are_few = column.n_distinct <= 3 and column.sampled_numbers.max() <= 3
    return are_few and (is_flag(column) or not column.phrase.says("count", "number", "plural"))


def is_all_ones(column: Column) -> bool:
    """Test whether each row is one failure, be the column a code or a count."""
    return column.values == ["1"] and column.filled_share == 1


def _repeats_an_age(column: Column, draft: Draft) -> bool:
    if column.filled_share == 1 or column.n_distinct < 2 or not (draft.named("status") or draft.has("status")):
        return False
    filled = np.isfinite(column.row_values)
    ages = [*draft.named("age"), *([draft.column("age")] if draft.has("age") else [])]
    return any(np.array_equal(column.row_values[filled], age.row_values[filled]) for age in ages)


def _other_tallies(draft: Draft) -> dict[str, list[Column]]:
    """Find the columns that count withdrawn, surviving, at-risk or inspected units, by role."""
    tallies = {role: draft.named(role) for role in TALLIES}
    tallies["inspected"] += draft.named("shipped")
    for role in ("at-risk", "inspected"):
        tallies[role] = [column for column in tallies[role] if not is_flag(column)]
    if _failure_counts(draft):
        tallies["withdrawn"] += _flags_saying(draft, "censored", "suspended")
    return tallies


def _flags_saying(draft: Draft, *ideas: str) -> list[Column]:
    return [c for c in draft.named("status") if c.kind == "number" and is_flag(c) and c.phrase.says(*ideas)]


def _failure_counts(draft: Draft) -> list[Column]:
    """Find the counts of failures. Beside other tallies, 0 and 1 are counts, unless those just count the rows down."""
    if named := counts_of_failures(draft):
        return named
    flags = _flags_saying(draft, "failed", "event")[:1]
    if not flags or draft.named("count"):
        return []
    stocks = [column for column in draft.named(*TALLIES) if not is_flag(column)]
    counts_rows = any(set(np.diff(column.sampled_numbers[:100])) == {-1} for column in stocks)
    leaving = [column for column in _flags_saying(draft, "censored", "suspended") if column is not flags[0]]
    both_in_a_row = any(np.any((column.labels == "1") & (flags[0].labels == "1")) for column in leaving)
    return flags if both_in_a_row or (stocks and not counts_rows) else []


def _assign_beside_failures(draft: Draft, tallies: dict[str, list[Column]]) -> None:
    """Assign the other tallies of a table that counts its failures."""
    tallies = {role: [c for c in columns if c.name not in draft.roles] for role, columns in tallies.items()}
    tallies = {role: columns for role, columns in tallies.items() if columns}
    for role, columns in tallies.items():
        column = draft.pick(role, columns)
        is_withdrawn = list(tallies) == ["surviving"] and _are_other_units_in_each_row(column, draft)
        draft.assign(column, "withdrawn" if is_withdrawn else role, _TALLY_SCORE)
    draft.score += NAMED * bool(named_statuses(draft))


def _are_other_units_in_each_row(surviving: Column, draft: Draft) -> bool:
    """Test whether survivors that do not dwindle from row to row were suspended there, and not inspected."""
    values = np.nan_to_num(surviving.row_values)
    if values.size < 2 or re.search(PASSED_HEADER, fold(surviving.header)):
        return False
    if np.mean(np.diff(values) <= 0) > 0.8:
        return False
    branches = [
        Branch("suspended", "At that age; the others had run that long", True, 0.1),
        Branch("inspected", "They were found failed when inspected at that age", False),
    ]
    return not values[:-1].any() or draft.choose("failed-when", "When did each row's failures happen?", branches)


def _assign_lone_failures(draft: Draft, failed: Column) -> None:
    """Assign a count of failures that has no other tally beside it, and so may be a code or a list of ages."""
    draft.require(failed.is_whole and not is_all_ones(failed) and not named_statuses(draft))
    values = failed.sampled_numbers
    are_like_ages = failed.n_distinct == values.size > 2 and values.min() > 10 and draft.row_evidence < 0
    draft.assign(failed, "failed", 0 if are_like_ages else _TALLY_SCORE)
    if could_be_codes(failed):
        flag = ("flag", "A code for failed or still running")
        count = ("count", "The number that failed at that age")
        draft.declare("flag-or-count", f"What does {quoted(failed.name)} hold?", count, otherwise=flag)
    if counts := draft.named("count"):
        draft.assign(draft.pick("inspected", counts), "inspected", NAMED)
    else:
        _assign_unnamed_tally(draft)


def _assign_without_failures(draft: Draft, tallies: dict[str, list[Column]]) -> None:
    """Read survivors that dwindle; or else ask whether a column with no telling header counts the failures."""
    draft.require(draft.has("age") and not draft.named("status"))
    if dwindling := list(filter(_dwindles, tallies["surviving"])):
        draft.assign(draft.pick("surviving", dwindling), "surviving", 2 * _TALLY_SCORE)
        return
    stocks = draft.named("count", "at-risk", "inspected")[:1]
    for column in puzzling_columns(draft):
        fits_stock = all(np.all(np.nan_to_num(column.row_values) <= stock.row_values) for stock in stocks)
        if column.is_whole and fits_stock and not draft.has("failed") and not draft.named("mode"):
            choose_role(draft, column, {"failed": _score_as_failures(column, draft, bool(stocks))})
    draft.require(draft.has("failed"))
    if stocks:
        draft.assign(stocks[0], "inspected" if stocks[0].phrase.says("inspected") else "at-risk", 0.3)
    else:
        _assign_unnamed_tally(draft)


def _score_as_failures(column: Column, draft: Draft, has_stock: bool) -> float:
    """Score an unexplained column as counts of failures. Those stand beside ages in order."""
    ages = draft.column("age").row_values
    are_in_order = len(ages) > 1 and np.mean(np.diff(ages) >= 0) > 0.9
    if is_flag(column) or not (are_in_order and (has_stock or has_bare_header(column))):
        return UNLIKELY
    return -0.3 if _dwindles(column) or names_life(draft.column("age")) else 0.35


def _assign_unnamed_tally(draft: Draft) -> None:
    """Ask whether an unexplained column of whole numbers is one of the other tallies."""
    for column in puzzling_columns(draft):
        if column.is_whole and not draft.has(*TALLIES):
            falls = bool(np.all(column.row_values[1:] <= column.row_values[:-1]))
            roles = (
                ["surviving", "at-risk", "withdrawn", "inspected"] if falls else ["withdrawn", "inspected", "at-risk"]
            )
            choose_role(draft, column, {role: 0.2 - 0.01 * place for place, role in enumerate(roles)})


def _dwindles(column: Column) -> bool:
    values = column.sampled_numbers
    return values.size > 2 and values[0] > 2 and bool(np.mean(np.diff(values) <= 0) > 0.8)


def failures_as_ages(draft: Draft) -> dict[Column, float]:
    """Score the columns headed "Failures" that may list the ages at failure."""
    if has_tallies(draft) and named_clocks(draft):
        return {}
    are_needed = not named_clocks(draft) and not draft.named("start-date")
    return {column: NAMED for column in counts_of_failures(draft) if are_needed or not column.is_whole}
