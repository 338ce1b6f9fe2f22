"""How much speaks for a reading as lives. Almost any table of numbers allows one, so it starts with no evidence.

The clues that hold are added up, and the weightiest doubt is taken off. From `MARGIN` up no question is needed, and
above 0 lives are the likeliest answer.
"""

from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np

from survcore.reading.layouts.doubts import SIGNS, AsLives, has_planned_ends
from survcore.reading.roles.draft import MARGIN
from survcore.reading.roles.scores import UNEXPLAINED, guess_role
from survcore.reading.roles.status_words import is_flag, side_of, word_meaning, worded_share
from survcore.reading.roles.traits import CLOCK_IDEAS, has_vague_clock_header, names_life, names_stress
from survcore.reading.table.columns import Column
from survcore.reading.table.table import Table
from survcore.reading.vocabulary.phrases import fold, understand
from survcore.reading.vocabulary.words import UNITS_OF_USE, VALUE_HEADERS

PLAIN = 6.0
"""The weight of a column that tells failures from suspensions."""

_MOST_UNEXPLAINED, _MOST_COVARIATES = 6.0, 8


class Evidence(NamedTuple):
    """`weight` is the evidence for lives, and `rival` the kind of table that it is otherwise likeliest to be."""

    weight: float
    rival: str


def evidence_of_lives(table: Table, roles: Mapping[str, str]) -> Evidence:
    """Weigh the reading with these roles against the table's holding no lifetimes."""
    lives = AsLives(table, roles)
    if lives.columns("start-date"):
        return Evidence(sum(weight for weight, holds in _CLUES_OF_DATES if holds(lives)), "other")
    if not lives.ages or lives.age.kind != "number" or not any(column.header for column in table.columns.values()):
        return Evidence(MARGIN, "other")  # a Nevada chart is known by its shape, and bare numbers can be nothing else
    support = sum(weight for weight, holds in _CLUES if holds(lives))
    for sign in SIGNS:
        if support - sign.weight < MARGIN and sign.holds(lives):
            return Evidence(support - sign.weight, sign.kind)
    if support - _MOST_UNEXPLAINED >= MARGIN:
        return Evidence(support, "other")
    return Evidence(support - _weight_of_unexplained_columns(lives), "other")


def _weight_of_unexplained_columns(lives: AsLives) -> float:
    """Weigh the columns that the reading does not account for. The less the ages' header says, the more they count."""
    unexplained = [column for column in lives.table.columns.values() if guess_role(column) == UNEXPLAINED]
    classes = [c for c in unexplained if c not in lives.ages and c not in lives.spare and 1 < c.n_distinct <= 4]
    other_classes = max(len(classes) - 1, 0)  # one of them may be the status
    if _counts_use(lives):
        sensors = [column for column in lives.spare if names_stress(column) and not column.repeats]
        are_snapshots = len(sensors) >= 3 and len(lives.unrelated) >= 2
        return 4.0 if are_snapshots or len(lives.unrelated) > _MOST_COVARIATES else min(0.5 * len(lives.unrelated), 1.5)
    if lives.is_age_named and not has_vague_clock_header(lives.age):
        measured = sum(guess_role(column) != UNEXPLAINED for column in lives.unrelated)
        return min(0.5 * measured + 1.3 * (len(lives.unrelated) - measured + other_classes), 3.0)
    # With no sure age, neither a fall with it nor a guess at a count explains a column.
    falling = [c for c, correlation in lives.correlations.items() if correlation < 0 and not names_stress(c)]
    guessed = [column for column in lives.guessed_counts if len(column.header) > 2]
    others = len({*lives.unrelated, *falling, *guessed}) + other_classes
    return min(2.6 * others, 3.0) if lives.is_age_named else min(1.5 * others + bool(others), _MOST_UNEXPLAINED)


def _tells_failures(lives: AsLives) -> bool:
    """Test whether a header, a status word, an open end or a mark such as "900+" tells failures from suspensions."""
    if lives.columns("failure-date", "age-if-failed", "failure-ages", "suspension-ages"):
        return True
    for column in lives.columns("status", "failed", "withdrawn", "surviving"):
        is_headed = bool(side_of(column.phrase)) or column.phrase.says("censored")
        if is_headed or _has_plain_statuses(column) or (column.phrase.says("returned") and column.kind == "number"):
            return True
    for end in lives.columns("upper"):
        if "fail" in fold(end.header) or end.filled_share < 1 or np.isinf(end.row_values).any():
            return True
    if any(column.phrase.says("failed") or worded_share(column) for column in lives.columns("mode")):
        return True
    return any(text.endswith("+") or text.startswith(">") for column in lives.ages[:3] for text in column.sample[:100])


def _has_plain_statuses(column: Column) -> bool:
    """Test whether nearly all its cells are status words, or some speak of failure or censoring."""
    if column.kind != "text" or not worded_share(column):
        return False
    return worded_share(column) > 0.95 or any(
        word_meaning(text) == "failed" or understand(text).says("censored", "suspended") for text in set(column.sample)
    )


def _has_a_status(lives: AsLives) -> bool:
    """Test for a column of modes, or of codes or unknown words under a header such as "Status" or "delta"."""
    statuses = [column for column in lives.columns("status") if guess_role(column) == "status"]
    statuses = [c for c in statuses if c.kind != "text" or is_flag(c) or not c.phrase.says("vague")]
    is_coded = any(column.kind != "text" or not worded_share(column) or is_flag(column) for column in statuses)
    return not _tells_failures(lives) and (is_coded or bool(lives.columns("mode")))


def _counts_use(lives: AsLives) -> bool:
    """Test whether the ages are in hours, cycles, km or the like, as few other quantities are."""
    return lives.is_age_named and lives.age.phrase.unit.rpartition(" ")[2] in UNITS_OF_USE


def _is_the_only_quantity(lives: AsLives) -> bool:
    """Test whether unnamed ages are all that the table measures, so that it has no other use."""
    age = lives.age
    if lives.is_age_named or len(lives.ages) > 1 or lives.unrelated:
        return False
    if fold(age.header) in VALUE_HEADERS or age.header == "N" or age.phrase.says("failed"):
        return True
    if guess_role(age) != UNEXPLAINED or age.phrase.says("number"):
        return False
    return lives.is_ranked or not any(map(_is_another_quantity, lives.unused))


def _is_another_quantity(column: Column) -> bool:
    """Test for numbers headed as a time, a rate or a score. A cost or a downtime may belong to a failure."""
    says = column.phrase.says
    return column.kind == "number" and says("other", *CLOCK_IDEAS) and not says("cost", "downtime", "probability")


def _are_lists_of_one_quantity(lives: AsLives) -> bool:
    """Test whether columns with no word for age differ in length, or are headed as groups or as specimens."""
    lists = lives.columns("group-ages", "replicate-ages")
    if lives.is_age_named or not lists:
        return False
    if len({len(column.sample) for column in lists}) > 1 or any(map(names_stress, lives.unused)):
        return True
    return all(
        len(c.header) <= 1 or c.header[0].isdigit() or c.phrase.says("group", "kind", "stress", "thing") for c in lists
    )


def _has_a_title_about_lives(lives: AsLives) -> bool:
    return any(understand(line).says("failed", "censored") or "weibull" in fold(line) for line in lives.table.remarks)


_CLUES: tuple[tuple[float, Callable[[AsLives], bool]], ...] = (
    (PLAIN, _tells_failures),
    (5.0, lambda lives: any(map(names_life, lives.ages))),
    (3.0, _has_a_status),
    (2.5, lambda lives: lives.is_age_named),
    (2.3, _is_the_only_quantity),
    (2.3, _are_lists_of_one_quantity),
    (2.0, _has_a_title_about_lives),
    (1.0, _counts_use),
    (1.0, lambda lives: lives.is_age_named and len(lives.counts) > len(lives.guessed_counts)),
)

_CLUES_OF_DATES: tuple[tuple[float, Callable[[AsLives], bool]], ...] = (
    (PLAIN, _tells_failures),
    (2.5, lambda lives: guess_role(lives.columns("start-date")[0]) in ("start-date", "entry-date")),
    (2.5, lambda lives: not all(column.header for column in lives.used)),
    (-4.0, has_planned_ends),
)
