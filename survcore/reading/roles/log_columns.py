"""The columns that any log of repairs may have beside its clock: status, mode, number of repairs, downtime and cost."""

import re

import numpy as np

from survcore.basics.cache import cached_on_owner
from survcore.reading.questions import slug
from survcore.reading.roles.draft import Branch, Draft, column_branches
from survcore.reading.roles.status_column import named_statuses
from survcore.reading.roles.status_words import is_flag, log_meaning
from survcore.reading.roles.tally_columns import counts_of_failures
from survcore.reading.table.columns import Column
from survcore.reading.vocabulary.phrases import fold, is_any_failure
from survcore.reading.vocabulary.words import PART_HEADER, PLACE_HEADER

_MAX_KINDS_OF_WORK = 15
_AMOUNT = re.compile(r"(?:\w{0,2}[$€£¥₹]|[A-Z]{3} )?\s*[\d.,' ]+(?:[$€£¥₹]|[A-Z]{3}|kr)?")


def log_status(draft: Draft) -> Column | None:
    """Find the column that tells failures from planned work and from the ends of records."""
    worded = {column: _worded_score(column) for column in draft.unused("text")}
    if worded and max(worded.values()) > 0:
        return max(worded, key=worded.__getitem__)
    coded = [column for column in named_statuses(draft) if is_flag(column) or column.kind == "number"]
    coded = [column for column in coded if not column.phrase.says("vague") or not column.phrase.unknown]
    flags = [column for column in counts_of_failures(draft) if is_flag(column)]
    return next(iter(coded + flags), None)


@cached_on_owner
def _worded_score(column: Column) -> float:
    """Score a column by its words. One of modes or actions is the status only if it also marks what is no failure."""
    if column.n_distinct > _MAX_KINDS_OF_WORK or column.phrase.says("identifier", "system") or is_flag(column):
        return 0
    if re.search(PLACE_HEADER, fold(column.header)) and not column.phrase.says("status"):
        return 0  # a station may be called "Inspection"
    shortest = 1 if "f" in map(str.lower, column.values) else 2  # "C" is a status only beside "F"
    meanings = [log_meaning(text) if shortest <= len(text) < 40 else "" for text in column.sample]
    share = np.mean([bool(meaning) for meaning in meanings])
    marks_others = not {"planned", "suspended"}.isdisjoint(meanings)
    if column.phrase.says("mode") and share < 1 and any(map(is_any_failure, column.values)):
        return 0.1  # reasons to stop, of which a breakdown is only one
    if (
        column.phrase.says("mode", "remark")
        or share < 0.5
        or "failed" not in map(log_meaning, column.labels.categories[:100])
    ):
        is_status = column.phrase.says("status", "censored", "event", "kind") and not column.phrase.says("mode")
        return float(share) if is_status and marks_others and (share < 1 or "planned" in meanings) else 0
    is_headed = column.phrase.says("status", "censored", "event", "kind", "work-order")
    return float(share + is_headed + marks_others) if is_headed or marks_others else 0


def assign_log_columns(draft: Draft) -> None:
    """Give the roles that every log takes."""
    if (status := log_status(draft)) and _is_the_status(status, draft):
        draft.assign(status, "status", 0)
    faults = [c for c in draft.unused("text") if c.phrase.says_only("failed", "kind") and not is_flag(c) and c.repeats]
    faults = [
        column for column in faults if column.phrase.says("failed") or re.search(PART_HEADER, fold(column.header))
    ]
    if modes := draft.named("mode") or faults:
        draft.assign(max(modes, key=_mode_score), "mode", 0)
    for column in draft.unused("number", "text"):
        if column.phrase.says("planned") and is_flag(column) and not draft.has("planned"):
            draft.assign(column, "planned", 0)
    if counts := counts_of_repairs(draft):
        draft.assign(counts[0], "failed", 0)
    numbers = draft.unused("number")
    downtimes = [c for c in numbers if c.phrase.says("downtime") and not c.phrase.says("cost", "rate", "identifier")]
    if downtimes and not draft.has("downtime"):
        draft.assign(downtimes[0], "downtime", 0)
    with_currency = [c for c in draft.unused("text") if all(map(_AMOUNT.fullmatch, c.sample[:20]))]
    costs = [
        column for column in numbers + with_currency if column.phrase.says("cost") or set(column.header) & set("$€£")
    ]
    costs = [column for column in costs if not column.phrase.says("rate", "cumulative")]
    for column in [column for column in costs if column.phrase.says("number")][:1] or costs:  # as in "Total cost"
        draft.assign(column, "cost", 0)


def _is_the_status(column: Column, draft: Draft) -> bool:
    """Ask about a flag whose header has unknown words. It may only say something more of each failure."""
    if not (is_flag(column) and column.phrase.unknown and column.n_distinct > 1):
        return True
    is_said = column.phrase.says("failed", "censored")
    branches = [
        Branch(slug(column.name), column.name, True, 0.1 if is_said else -0.1),
        Branch("none", "None: every row is a failure", False),
    ]
    return draft.choose("status-column", "Which column says whether a row is a failure?", branches)


def assign_unnamed_system(draft: Draft) -> None:
    """Ask which column names the systems, if none has that role and some names repeat under an unknown header."""
    unexplained = draft.unexplained("text")
    names = [
        column
        for column in draft.unused("text")
        if (column in unexplained and not column.phrase.ideas) or re.search(PLACE_HEADER, fold(column.header))
    ]
    names = [column for column in names if column.repeats and column.n_distinct > 1 and not is_flag(column)]
    if names and not draft.has("system"):
        none: Branch[Column | None] = Branch("none", "None: it is all one system", None)
        branches = [*column_branches({column: 0.2 - 0.01 * place for place, column in enumerate(names)}), none]
        if system := draft.choose("system-column", "Which column names the machine or asset?", branches):
            draft.assign(system, "system", 0)


def counts_of_repairs(draft: Draft) -> list[Column]:
    """Find the columns that count each row's failures or repairs. One that only numbers the rows counts none."""
    named = [c for c in draft.unused("number") if c.phrase.says_only("repair", "replaced", "other", "number", "count")]
    named = [c for c in named if c.phrase.says("repair", "replaced")]
    columns = [column for column in counts_of_failures(draft) + named if column.is_whole]
    return [column for column in columns if column.phrase.says("cumulative") or not numbers_repairs(column)]


def numbers_repairs(column: Column) -> bool:
    """Test whether it numbers the failures 1, 2, 3, starting again for each system."""
    values = column.row_values[:100]
    steps = np.diff(values)
    return values.size > 3 and bool(np.all((steps == 1) | (values[1:] == 1)) and np.mean(steps == 1) >= 0.5)


def _mode_score(column: Column) -> tuple[bool, bool, bool]:
    """Prefer a failure mode to a cause, words to codes, and a few names to free text."""
    are_words = not any(character.isdigit() for text in column.sample[:20] for character in text)
    return column.repeats, "cause" not in column.header.lower(), are_words
