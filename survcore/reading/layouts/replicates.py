"""A row is a test condition, and several columns hold the lives of like units that were tested at it."""

import re
from collections import defaultdict
from dataclasses import replace

import numpy as np

from survcore.reading.cells.numbers import Mark
from survcore.reading.layouts import ages
from survcore.reading.layouts.layout import Layout
from survcore.reading.layouts.sheet import Sheet
from survcore.reading.questions import slug
from survcore.reading.roles.age_columns import named_clocks
from survcore.reading.roles.conditions import is_stress
from survcore.reading.roles.draft import Branch, Draft
from survcore.reading.roles.scores import NAMED, role_scores
from survcore.reading.roles.status_column import named_statuses
from survcore.reading.roles.status_words import is_flag
from survcore.reading.roles.traits import CLOCK_IDEAS, numbers_rows
from survcore.reading.table.columns import Column

_NUMBERED = re.compile(r"(.*?)(\d+|(?<=[\s_])[A-Z](?!\w))(\D*)")
_SIZES_DIFFER = 5


def detect(draft: Draft) -> None:
    """Assign a run of numbered columns as the lives of like units."""
    families = _families(draft)
    draft.require(families and not named_statuses(draft))
    branches = [
        Branch(slug(family[0].name), f"{family[0].name} to {family[-1].name}", family, _score(family))
        for family in families
    ]
    family = draft.choose("replicates", "Which columns hold the lives?", branches)
    draft.score -= max(branch.score for branch in branches) - 0.3
    for column in family:
        draft.assign(column, "replicate-ages", 0)
    conditions = [c for c in draft.unused("number", "text") if not numbers_rows(c) and not c.phrase.says("identifier")]
    draft.require(conditions and not named_clocks(draft))
    is_named = family[0].phrase.says(*CLOCK_IDEAS, "thing") and len(family) > 2
    is_test = any(is_stress(column) or column.phrase.says("group", "kind") for column in conditions)
    draft.score += max(role_scores(family[0])["age"], 1.2) + (NAMED if is_named and is_test else 0)
    draft.row_evidence = 0.3 if len(family) > 2 and _score(family) > 0 else -2
    text = f"How do “{family[0].name}” and “{family[1].name}” go together?"
    choice = ("replicates", f"Each cell from {family[0].name} to {family[-1].name} is the life of one unit")
    draft.declare("columns", text, choice, otherwise=("one-unit", "Each row is one unit"))
    draft.decisions["replicates"] = draft.decisions.pop("replicates")  # asked only once the rows are replicates


def _families(draft: Draft) -> list[list[Column]]:
    """Find the runs of columns whose headers differ only in a running number, and whose values are of one size."""
    runs: dict[tuple[str, str], dict[int, Column]] = defaultdict(dict)
    for column in draft.unused("number"):
        parts = _NUMBERED.fullmatch(column.header)
        if (
            parts
            and column.phrase.ideas <= {*CLOCK_IDEAS, "thing", "system", "failed", "number"}
            and not is_flag(column)
        ):
            runs[parts[1].strip(), parts[3]][int(parts[2]) if parts[2].isdigit() else ord(parts[2]) - 64] = column
    families = [list(run.values()) for run in runs.values() if len(run) > 1 and list(run) == [*range(1, len(run) + 1)]]
    return [family for family in families if _are_of_one_size(family)]


def _are_of_one_size(family: list[Column]) -> bool:
    sizes = [np.median(column.sampled_numbers) for column in family]
    return bool(min(sizes) > 0 and max(sizes) <= _SIZES_DIFFER * min(sizes))


def _score(family: list[Column]) -> float:
    """Prefer many columns of large numbers that are all different, as lives are and settings are not."""
    values = np.concatenate([column.sampled_numbers for column in family])
    return (
        0.3 * (np.unique(values).size / values.size)
        + 0.2 * (len(family) > 2)
        - 0.1
        - (0 if np.median(values) > 20 else 2.2)
    )


def parts(sheet: Sheet) -> list[Sheet]:
    """Split the table into a sheet for each column of lives, without its empty cells."""
    sheets = []
    for column in sheet.columns("replicate-ages"):
        filled = column.numbers(sheet.session.get("decimal")).mark != Mark.BLANK
        if filled.any():
            sheets.append(replace(sheet.only(filled), roles={column.name: "replicate-ages"}))
    return sheets


REPLICATES = Layout(
    "Replicates",
    "A row is a test condition, with the lives of several like units across it.",
    ("replicate-ages",),
    "",
    detect,
    ages.build,
    repeatable="replicate-ages",
    parts=parts,
)
