"""Which columns measure a unit's life: one age, or the two ends of an interval."""

from collections.abc import Collection, Iterable
from itertools import product
from typing import NamedTuple

import numpy as np

from survcore.basics.cache import cached_on_owner
from survcore.reading.roles.count_columns import role_question
from survcore.reading.roles.draft import MAX_CHOICES, Draft, column_branches
from survcore.reading.roles.scores import NAMED, OTHER, UNEXPLAINED, role_scores
from survcore.reading.roles.status_words import is_flag, tells_bounds
from survcore.reading.roles.traits import CLOCK_IDEAS, kind_of_values
from survcore.reading.table.columns import Column
from survcore.reading.vocabulary.phrases import fold
from survcore.reading.vocabulary.words import CURVE_HEADERS, END_SUFFIXES, NUMBERED_ENDS, VAGUE_CLOCKS, VALUE_HEADERS

CLOCK_QUESTION = "Which clock measures a unit's life?"
UNNAMED_CLOCK = -2.3
"""The evidence that rows are lives, when no header names their ages."""
_OTHER_THAN_A_CLOCK = -4.6


class Ends(NamedTuple):
    start: Column
    stop: Column


def interval_ends(draft: Draft) -> Ends | None:
    """Find two columns that are the ends of an interval, or of the span for which a unit was watched."""
    lower, upper, ages = draft.named("lower"), draft.named("upper"), draft.named("age")
    if lower and upper:
        return Ends(draft.pick("lower", lower), draft.pick("upper", upper))
    if lower and ages and lower[0].phrase.says("lower"):  # Weibull++ has "Last inspected" beside its ages
        return Ends(lower[0], ages[-1])
    if not (ages or lower) and draft.named("entry") and draft.named("right-truncation"):
        return Ends(draft.named("entry")[0], draft.named("right-truncation")[0])
    numbered = [column for column in ages if fold(column.header).rstrip("0123456789") == "time"]
    if tuple(fold(column.header) for column in numbered) in NUMBERED_ENDS and draft.named("status", "failed"):
        pair = numbered
    elif suffixed := _suffixed_ends(draft):
        pair = suffixed
    elif not ages and not draft.named("lower", "upper", "start-date"):
        pair = _bounds_of_a_strength(draft)
    else:
        return None
    return Ends(*pair) if pair and np.mean(pair[0].row_values > pair[1].row_values) < 0.9 else None


def _suffixed_ends(draft: Draft) -> list[Column]:
    """Find two columns headed like "hoursl" and "hoursu", of which the first is never the greater."""
    columns = {fold(column.header): column for column in draft.named("age", UNEXPLAINED)}
    for (header, lower), (start, end) in product(columns.items(), END_SUFFIXES):
        upper = columns.get(header.removesuffix(start) + end) if header.endswith(start) else None
        if (
            upper is not None
            and any(map(tells_bounds, draft.named("status")))
            and not np.any(lower.row_values > upper.row_values)
        ):
            return [lower, upper]
    return []


def _bounds_of_a_strength(draft: Draft) -> list[Column]:
    spare = [c for c in draft.named(OTHER, UNEXPLAINED) if c.kind == "number" and not c.phrase.says("other")]
    lower, upper = ([column for column in spare if column.phrase.says(end)] for end in ("lower", "upper"))
    is_pair = len(lower) == len(upper) == 1 and not np.any(lower[0].row_values > upper[0].row_values)
    return lower + upper if is_pair and lower != upper else []


def named_clocks(draft: Draft) -> dict[Column, float]:
    """Score the columns whose headers name an age. One end of an interval, alone, is an age too."""
    clocks = {column: role_scores(column)["age"] for column in draft.named("age")}
    stops = [column for column in draft.named("upper") if column.kind != "empty"]
    if stops and (entries := draft.named("entry")):
        watched = stops[0].row_values - entries[0].row_values
        clocks = {c: score for c, score in clocks.items() if not np.mean(np.abs(c.row_values - watched) <= 1) > 0.9}
    starts = [] if clocks or stops else [column for column in draft.named("lower") if column.kind != "empty"]
    return clocks | {end: NAMED for end in stops + starts if end.phrase.says(*CLOCK_IDEAS) or not clocks}


def assign_clock(draft: Draft, also: dict[Column, float] | None = None) -> Column:
    """Give the role "age" to one column, and say how sure it then is that the rows are lives."""
    named = named_clocks(draft) | (also or {})
    unnamed = {column: _unnamed_score(column) for column in draft.unexplained("number") if not is_flag(column)}
    # In fatigue, N is the number of cycles.
    unnamed |= {c: 1.5 for c in draft.named("count") if c.header == "N" and c.sampled_numbers.min() >= 1000}
    scores = unnamed | {column: score + _score_among(column, named) for column, score in named.items()}
    if draft.answers:
        scores = {c: score for c, score in scores.items() if role_question(c)[0] not in draft.answers} or scores
    answer = draft.answers.get("clock")
    if not scores or (answer and answer in [branch.name for branch in column_branches(_last_resorts(draft))]):
        scores = _last_resorts(draft) | scores
    text = CLOCK_QUESTION if named else "Which column holds the ages?"
    clock = draft.choose("clock", text, column_branches(scores))
    draft.assign(clock, "age", 0)
    if clock in named:
        is_vague = fold(clock.header) in VAGUE_CLOCKS and not draft.named("status", "failed", "mode", "surviving")
        draft.row_evidence = UNNAMED_CLOCK if is_vague and len(draft.unused("number")) > 1 else 0
    elif clock in unnamed:
        draft.row_evidence = 0 if clock.header and fold(clock.header) in VALUE_HEADERS else UNNAMED_CLOCK
    else:
        draft.row_evidence = _OTHER_THAN_A_CLOCK + 0.5 * clock.phrase.says("failed")
    return clock


def _score_among(age: Column, clocks: Collection[Column]) -> float:
    """Score a named clock against the others. One with gaps, or with a few values that repeat, is less likely."""
    is_setting = age.n_distinct <= 3 and any(other.n_distinct >= 4 * age.n_distinct for other in clocks)
    has_gaps = age.filled_share < 0.8 and any(other.filled_share == 1 for other in clocks)
    is_probability = fold(age.header) in CURVE_HEADERS and len(clocks) > 1 and np.all(age.sampled_numbers <= 1)
    return _is_cut_short(age, clocks) - 3.0 * bool(is_probability) - 1.0 * is_setting - 0.5 * has_gaps


def _is_cut_short(age: Column, clocks: Iterable[Column]) -> bool:
    """Test whether it is another clock's age in some rows and less in the others, as an age when last seen is."""
    return any(
        np.all(age.row_values <= other.row_values) and 0.1 < np.mean(age.row_values == other.row_values) < 1
        for other in list(clocks)[:MAX_CHOICES]
        if other is not age
    )


@cached_on_owner
def _unnamed_score(column: Column) -> float:
    """Score a column by its values alone. Lives are many, different and above 0."""
    values = column.sampled_numbers
    is_like_lives = column.n_distinct > 12 and column.filled_share > 0.9
    distinct_share = column.n_distinct / max(len(column.sample), 1)
    return (
        0.3 + 0.8 * is_like_lives + 0.15 * distinct_share + 0.05 * bool(np.median(values) > 20) - np.mean(values <= 0)
    )


def _last_resorts(draft: Draft) -> dict[Column, float]:
    numeric = [column for column in draft.unused("number") if kind_of_values(column) == "number"]
    counts = draft.named("count")
    return {c: _unnamed_score(c) / 2 - 4 - 0.6 * c.is_row_number - 0.5 * (c in counts) for c in numeric}


def start_and_end_text(ends: Ends) -> str:
    return f"What are “{ends.start.name}” and “{ends.stop.name}”?"
