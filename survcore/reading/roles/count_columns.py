"""Which column says how many units a row stands for, and what a column with no telling header could be."""

import numpy as np

from survcore.reading.questions import quoted, slug
from survcore.reading.roles.draft import MARGIN, Branch, Draft
from survcore.reading.roles.names import ROLES
from survcore.reading.roles.scores import NAMED, OTHER
from survcore.reading.roles.status_words import is_flag, meaning_under
from survcore.reading.roles.traits import is_number_sign
from survcore.reading.table.columns import Column
from survcore.reading.vocabulary.phrases import fold, tokens
from survcore.reading.vocabulary.words import ELEMENTS, VAGUE_COUNTS

UNLIKELY = -2 * MARGIN
_MAX_ASKED_ABOUT = 3
_MAX_STATUS_VALUES = 400
_LABELS = {"count": "How many units each row stands for", "nothing": "Nothing needed here"}


def assign_count(draft: Draft, also: list[Column] | None = None) -> None:
    """Give the role "count". "Weight" is a count in JMP and a mass elsewhere, and "Repair count" counts no units."""
    shipped = [] if draft.named("returns", "failed") else [c for c in draft.named("shipped") if not c.phrase.unknown]
    counts = [column for column in [*draft.named("count"), *shipped, *(also or [])] if column.is_whole]
    plain = [c for c in counts if c.phrase.says_only("count", "number", "thing", "system", "plural", "status", "vague")]
    if sure := [column for column in plain if not _is_doubtful(column, draft)]:
        draft.assign(draft.pick("count", sure), "count", NAMED)
        return
    if draft.has("status"):
        counts = [column for column in counts if column in plain or not _is_often_zero(column)]
    if not counts:
        return
    column = counts[0]
    is_an_element = len(column.header) == 2 and column.header in ELEMENTS.split() and not is_number_sign(column)
    score = 0.2 if np.all(column.sampled_numbers > 0) and not is_an_element else -0.2
    branches = [Branch("yes", "Yes: it is a count", True, score), Branch("no", "No: each row is one unit", False)]
    text = f"Does {quoted(column.name)} say how many units each row stands for?"
    if column.values == ["1"] or draft.choose("is-count", text, branches):
        draft.assign(column, "count", 0)


def _is_doubtful(column: Column, draft: Draft) -> bool:
    """Test whether a short or vague header is all that speaks for a count. Counts have many ones and few zeros."""
    header, values = fold(column.header), column.sampled_numbers
    if np.mean(values == 1) > 0.25 and np.mean(values == 0) <= (0.1 if len(header) <= 2 else 1):
        return False
    if header == "n":
        is_load = values.min() >= 50 and column.repeats
        is_told = draft.has("status", "lower") or bool(draft.named("mode"))
        return not is_told or is_load or np.mean(values == 0) > 0.35
    if header == "nb":
        return not any(other.phrase.foreign for other in draft.table.columns.values() if other is not column)
    is_test_frequency = header.startswith("freq") and column.n_distinct <= min(3, len(column.sample) / 2)
    return is_test_frequency or is_number_sign(column) or header in VAGUE_COUNTS


def _is_often_zero(column: Column) -> bool:
    """Test whether it is often 0, as "Previous failures" is. Few rows would stand for no units."""
    return bool(column.phrase.unknown) and bool(np.mean(column.sampled_numbers == 0) > 0.2)


def role_question(column: Column) -> tuple[str, str]:
    """Give the name and the text of the question of what this column holds."""
    return f"role-{slug(column.name)}", f"What does {quoted(column.name)} hold?"


def choose_role(draft: Draft, column: Column, scores: dict[str, float]) -> str:
    """Give an unexplained column one of these roles, or none. Unlikely roles are offered only beside a likelier one."""
    name, text = role_question(column)
    if not scores or (max(scores.values()) <= UNLIKELY and name not in draft.answers):
        return ""
    branches = [Branch(role, _LABELS.get(role) or ROLES[role].label, role, score) for role, score in scores.items()]
    role = draft.choose(name, text, [*branches, Branch("nothing", _LABELS["nothing"], "")])
    if role:
        draft.assign(column, role, 0)
    return role


def puzzling_columns(draft: Draft) -> list[Column]:
    """Find the unexplained columns of numbers. In a wide table they are taken for covariates, and none is given."""
    columns = [column for column in draft.unexplained("number") if column.filled_share > 0.3]
    return columns if len(columns) <= _MAX_ASKED_ABOUT else []


def has_bare_header(column: Column) -> bool:
    return len(column.header) <= 2


def assign_unnamed_count(draft: Draft) -> None:
    """Ask about a column that no header calls a count, if its values are like counts."""
    told = [draft.column(role) for role in ("status", "mode") if draft.has(role)]
    things = [column for column in draft.named(OTHER) if column.phrase.says_only("thing", "system", "number")]
    puzzling = puzzling_columns(draft) + draft.named("at-risk", "inspected")
    for column in dict.fromkeys(draft.unexplained("number") + puzzling + things):
        if draft.has("count") or not column.is_whole or column.is_row_number:
            continue
        if told and _comes_in_batches(column, told[0]):
            score = 0.5
        elif column in puzzling and _looks_like_counts(column):
            score = 0.3
        elif column in puzzling and _may_be_a_frequency(column, draft):
            score = -0.2
        else:
            score = UNLIKELY
        choose_role(draft, column, {"count": score} | _as_entry_age(column, draft))


def _may_be_a_frequency(column: Column, draft: Draft) -> bool:
    """Test for a letter or two over whole numbers in a narrow table, as in a frequency table headed "x" and "f"."""
    is_bare = has_bare_header(column) and not column.phrase.ideas
    return is_bare and not is_flag(column) and len(draft.table.columns) <= 4


def _as_entry_age(column: Column, draft: Draft) -> dict[str, float]:
    if not draft.has("age") or draft.has("entry") or np.any(column.row_values > draft.column("age").row_values):
        return {}
    return {"entry": -0.5 if may_be_an_age(column, draft) else UNLIKELY}


def assign_unnamed_entry(draft: Draft) -> None:
    """Ask about a column of fractions that no header calls an entry age, if its values are like one."""
    for column in puzzling_columns(draft):
        if not column.is_whole:
            choose_role(draft, column, _as_entry_age(column, draft))


def may_be_an_age(column: Column, draft: Draft) -> bool:
    """Test whether it could be a second age: it is of the ages' size, and its header or theirs says nothing."""
    age = draft.column("age")
    says_nothing = has_bare_header(column) or not (age.phrase.ideas or draft.has("status", "count", "mode"))
    if is_flag(column) or not says_nothing:
        return False
    size, own = np.median(age.sampled_numbers), np.median(column.sampled_numbers)
    return bool(size / 10 <= own <= size * 10)


def _looks_like_counts(column: Column) -> bool:
    """Test whether it has many ones, and is neither a flag nor the codes of a few classes that are all common."""
    values = column.sampled_numbers
    ones = np.mean(values == 1)
    if tokens(column.header)[:2] in (("number", "of"), ("no", "of")) and values.min() > 0:
        return True
    are_codes = values.size >= 20 and values.max() <= 4 and ones < 0.7
    return bool(ones > 0.3 and np.mean(values == 0) <= 0.2) and not are_codes and not is_flag(column)


def _comes_in_batches(column: Column, status: Column) -> bool:
    """Test whether it is small for failures and large for suspensions, as counts are. A covariate is alike for both."""
    if column.n_distinct < 2 or np.mean(column.sampled_numbers == 0) > 0.1 or column.sampled_numbers.min() > 10:
        return False
    values, labels = column.row_values, status.some_rows.labels
    for code, label in enumerate(labels.categories[:_MAX_STATUS_VALUES]):
        many, few = (values[side & np.isfinite(values)] for side in (labels.codes == code, labels.codes != code))
        if many.size and few.size and meaning_under(status, label) != "failed" and np.median(few) <= 10:
            are_single = few.size > 2 and np.all(few == 1) and many.max() > 2
            if are_single or (many.mean() >= 5 * few.mean() and many.max() >= 3 * few.max()):
                return True
    return False
