"""Which column says what became of a unit."""

import re
from collections.abc import Sequence

import numpy as np

from survcore.reading.cells.grid import distinct
from survcore.reading.questions import slug
from survcore.reading.roles.conditions import is_stress
from survcore.reading.roles.draft import Branch, Draft, column_branches
from survcore.reading.roles.scores import NAMED, OTHER, UNEXPLAINED, role_scores
from survcore.reading.roles.status_mapping import legend_of
from survcore.reading.roles.status_words import is_flag, tells_bounds, word_meaning, worded_share
from survcore.reading.table.columns import Column
from survcore.reading.vocabulary.phrases import is_still_running, understand

_QUESTION = "Which column says whether a unit failed?"


def named_statuses(draft: Draft) -> list[Column]:
    """Find the columns that are plainly the status, the likeliest first. Those that say the same count once."""
    statuses = [column for column in draft.named("status") if not _is_doubtful(column, draft)]
    if not draft.named("failed", "returns"):
        statuses += [column for column in draft.named("withdrawn", "surviving") if column.n_distinct <= 4]
    statuses = _likeliest(statuses)
    return statuses[:1] if len(statuses) > 1 and _say_the_same(statuses) else statuses


def _is_doubtful(column: Column, draft: Draft) -> bool:
    """Test whether only a vague word names it, as in "surface_condition".

    An answer about its codes removes the doubt.
    """
    phrase = column.phrase
    is_vague = phrase.ideas == {"status", "vague"} and bool(phrase.unknown) and not worded_share(column)
    answered = [name for name in draft.answers if name == "failed-code" or name.startswith("status-")]
    return is_vague and (not answered or "status-column" in answered)


def assign_status(draft: Draft, *, told_otherwise: bool = False) -> None:
    """Give the role "status" to the column that plainly has it, or ask about those that might.

    `told_otherwise` is true if the columns in use already tell the failures from the suspensions.
    """
    if draft.has("status"):
        return
    if statuses := named_statuses(draft):
        score = max(NAMED, *(role_scores(column).get("status", 0) for column in statuses))
        draft.assign(draft.pick("status", statuses), "status", score)
        return
    if told_otherwise or (draft.has("age") and _has_marks(draft.column("age"))):
        return
    possible = _possible_statuses(draft)
    possible += [
        c for c in draft.unused("text") if slug(c.name) == draft.answers.get("status-column") and c not in possible
    ]
    explained = [c for c in possible if c.values and len(legend_of(c, draft.table.remarks)) == len(c.values)]
    if len(explained) == 1:
        draft.assign(explained[0], "status", NAMED)
    elif possible and not any(mode.filled_share < 1 or worded_share(mode) for mode in draft.named("mode")):
        branches: list[Branch[Column | None]] = [
            *column_branches({column: _doubtful_score(column, draft) for column in possible}),
            Branch("none", "None: every unit failed", None),
        ]
        if column := draft.choose("status-column", _QUESTION, branches):
            draft.assign(column, "status", 0)


def _has_marks(age: Column) -> bool:
    return any(re.search(r"[+>]", text) for text in age.sample if "e+" not in text.lower())


def _doubtful_score(column: Column, draft: Draft) -> float:
    """Score a possible status against none. The score is always close enough to 0 to be asked about."""
    if (
        column.n_distinct == 1
        or column.phrase.says("vague")
        or (draft.has("age") and draft.column("age").phrase.says("failed"))
    ):
        return -0.3 + 0.1 * is_flag(column)
    if is_flag(column):
        return 0.4
    return 0.3 if column.n_distinct == 2 or worded_share(column) else -0.4


def _likeliest(statuses: list[Column]) -> list[Column]:
    """Prefer words to a code, unless their header speaks of something else, such as a type of work, and they differ."""
    statuses = sorted(statuses, key=lambda column: (not tells_bounds(column), -worded_share(column)))
    telling = [c for c in statuses if worded_share(c) > 0.5 and len(set(map(word_meaning, set(c.sample))) - {""}) > 1]
    flags = [c for c in statuses if is_flag(c) and c not in telling and not c.phrase.unknown]
    if headed := [c for c in telling if c.phrase.says("status", "censored")]:
        return headed
    if telling and (rivals := [c for c in flags if c.n_distinct > 1 and not _say_the_same([telling[0], c])]):
        return rivals + [column for column in telling if column.filled_share == 1]
    return telling or [c for c in flags if c.phrase.says("failed", "event")] or statuses


def _possible_statuses(draft: Draft) -> list[Column]:
    """Find the columns of flags or of a few codes. Bounds need no status, so beside them words are no reason to ask."""
    unexplained, others = draft.named(UNEXPLAINED, "status"), draft.named(OTHER)
    possible = [
        column
        for column in unexplained
        if column.kind != "date" and (is_flag(column) or 1 < column.n_distinct <= min(3, len(column.sample) - 1))
    ]
    if draft.has("lower"):
        possible = [column for column in possible if column.kind == "number" or is_flag(column)]
    possible += [c for c in others if c.n_distinct > 1 and is_flag(c) and not c.phrase.says("group", "identifier")]
    possible += [column for column in unexplained + others if column not in possible and _has_status_words(column)]
    return [
        column for column in possible if (column.kind == "text" and not is_stress(column)) or _are_small_codes(column)
    ]


def _are_small_codes(column: Column) -> bool:
    values = column.sampled_numbers
    return column.kind != "text" and bool(np.all((values <= 3) & (values == np.round(values))))


def _has_status_words(column: Column) -> bool:
    """Test whether some cells are status words. Under "Type", "Censored" is one, but "C" or "Left" is only a type."""
    if column.phrase.ideas <= {"remark"}:
        return bool(worded_share(column))
    if column.kind != "text" or not column.phrase.says("kind"):
        return False
    return any(is_still_running(value) or understand(value).says_only("unplanned") for value in column.values)


def _say_the_same(statuses: Sequence[Column]) -> bool:
    """Test whether these columns split the rows alike."""
    first, *others = (column.labels.codes.astype(np.int64) for column in statuses)
    pairs = (distinct(first * (other.max() + 1) + other).size for other in others)
    return len({*pairs, *(len(column.labels.categories) for column in statuses)}) == 1
