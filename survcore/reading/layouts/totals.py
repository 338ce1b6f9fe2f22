"""A row is an asset or a model: how long it ran in all, and how many failures it had in that time."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from survcore.life_data import RowFault
from survcore.reading.cells.numbers import DAYS
from survcore.reading.layouts.layout import Layout
from survcore.reading.layouts.log_rows import amounts
from survcore.reading.layouts.sheet import Sheet
from survcore.reading.questions import quoted
from survcore.reading.roles.age_columns import named_clocks
from survcore.reading.roles.draft import Draft, column_branches
from survcore.reading.roles.log_columns import counts_of_repairs
from survcore.reading.roles.scores import OTHER, UNEXPLAINED
from survcore.reading.roles.status_column import named_statuses
from survcore.reading.roles.status_words import is_flag
from survcore.reading.roles.systems import system_score
from survcore.reading.roles.tally_columns import could_be_codes
from survcore.reading.roles.traits import are_calendar_years, has_vague_clock_header
from survcore.reading.table.columns import Column
from survcore.reading.vocabulary.words import TOTAL_EXPOSURE, UNITS_PER_SYSTEM

_OF_ALL_UNITS = re.compile(TOTAL_EXPOSURE)
_LONGEST_LIFE = 100 * DAYS["years"]


@dataclass(frozen=True, eq=False)
class Totals:
    frame: pd.DataFrame
    unit: str


def detect(draft: Draft) -> None:
    """Assign the failures and the running time, and weigh the evidence that each row is an asset."""
    counts = [column for column in counts_of_repairs(draft) if not is_flag(column) or column.phrase.says("plural")]
    removals = [column for column in draft.named("withdrawn") if column.phrase.says("removed")]
    counts = counts or removals
    draft.require(counts)
    has_rate = any(column.phrase.says("rate") for column in draft.unused("number"))
    tells_outcomes = {*named_statuses(draft), *draft.named("withdrawn", "surviving")} - {counts[0]}
    names_each_row = _has_a_name_for_each_row(draft)
    has_total_time = any(_OF_ALL_UNITS.search(column.header) for column in named_clocks(draft))
    only_counts_removals = has_total_time and tells_outcomes <= set(removals) and not any(map(is_flag, removals))
    draft.require(not tells_outcomes or (names_each_row and (has_rate or only_counts_removals)))
    failures = draft.pick("failed", list(dict.fromkeys([counts[0], *removals])))
    draft.assign(failures, "failed", 0)
    exposures = [c for c in draft.unused("number") if "exposure" in c.header.lower()] or named_clocks(draft)
    scores = {column: _exposure_score(column) for column in exposures}
    exposure = draft.choose("exposure-column", "Which column holds the running time?", column_branches(scores))
    draft.assign(exposure, "exposure", 0)
    name = _name_column(draft)
    if name:
        draft.assign(name, "system", 0)
    mtbf = exposure.row_values / failures.row_values
    has_ratio = any(
        np.mean(np.isclose(c.row_values, mtbf, rtol=0.01, atol=0)) > 0.7 for c in draft.unused("number")[:20]
    )
    is_test, is_life_table = bool(draft.named("inspected", "shipped")), bool(draft.named("at-risk"))
    if units := [column for column in _unit_counts(draft) if column.is_whole]:
        draft.assign(units[0], "count", 0)
    if downtimes := [column for column in draft.unused("number") if column.phrase.says("downtime")]:
        draft.assign(downtimes[0], "downtime", 0)
    steps = np.diff(exposure.row_values)
    is_of_all = bool(_OF_ALL_UNITS.search(exposure.header))
    is_shared = is_of_all and exposure.n_distinct == 1  # one fleet's running time, beside each of its parts
    is_in_order = bool(np.mean(steps > 0) >= 0.75 or np.all(steps >= 0)) and not is_shared
    are_counts = has_rate or (is_of_all and failures.phrase.says("plural")) or not could_be_codes(failures)
    clues = [
        (3.5, name is not None),
        (1.0, name is not None and system_score(name) > 1),
        (2.5, not is_in_order),
        (1.0, is_of_all),
        (1.5, is_of_all and not is_in_order),
        (1.5, has_rate),
        (3.0, has_ratio and failures.n_distinct > 1),
        (1.0, draft.has("downtime")),
        (-4.0, (is_test or (is_life_table and is_in_order)) and not is_of_all),
        (-3.5, not are_counts),
    ]
    draft.row_evidence = -5 + sum(weight for weight, holds in clues if holds)
    draft.require(draft.row_evidence > -4)


def _has_a_name_for_each_row(draft: Draft) -> bool:
    name = _name_column(draft)
    return name is not None and name.kind == "text" and not name.repeats


def _exposure_score(column: Column) -> float:
    """Score a column as the running time. A header such as "Total hours" speaks for it."""
    if np.all(column.sampled_numbers <= 1) or column.is_row_number:
        return -5
    return (
        2.0 * bool(_OF_ALL_UNITS.search(column.header))
        - 0.5 * len(column.phrase.unknown)
        - 2 * column.phrase.says("failed")
    )


def _name_column(draft: Draft) -> Column | None:
    """Find the column that gives each row a name of its own, or else names the assets."""
    columns = [
        column
        for column in draft.named(OTHER, UNEXPLAINED)
        if not column.phrase.says("other", "remark", "stress")
        and (column.kind in ("text", "date") or (column.is_whole and column.phrase.says("thing", "kind")))
    ]
    columns += [column for column in draft.named(OTHER) if are_calendar_years(column)]
    columns += [c for c in draft.named("age") if c.is_row_number and has_vague_clock_header(c)]  # "Week" 1, 2, 3
    columns = [c for c in columns if c.n_distinct >= 0.9 * len(c.sample) > 0 or system_score(c) > 1]
    return max(columns, key=system_score, default=None)


def _unit_counts(draft: Draft) -> list[Column]:
    numbered = [c for c in draft.unexplained("number") if c.phrase.says("number")]
    per_system = [c for c in draft.named(OTHER) if _counts_units_per_system(c)]
    return draft.named("count", "at-risk", "inspected", "shipped") + per_system + numbered


def _counts_units_per_system(column: Column) -> bool:
    """Test for a header such as "Quantity per aircraft". The running time beside it is the systems', not the parts'."""
    says = column.phrase.says
    is_a_quantity = says("count") and not says("failed", "removed", "repair", "unit", "time")
    return is_a_quantity and bool(re.search(UNITS_PER_SYSTEM, column.header.replace("_", " ")))


def build(sheet: Sheet) -> Totals:
    """Build the table of totals."""
    column, unit = sheet.column("exposure"), sheet.unit("exposure")
    exposure = np.asarray(sheet.ages("exposure", unit))
    is_known = np.isfinite(exposure) & (exposure > 0)
    sheet.fault(~is_known, column, RowFault("exposure", "the running time is missing, or not above 0", "Correct it."))
    names = sheet.merged_names(sheet.column("system").labels) if sheet.has("system") else np.full(len(sheet), "")
    frame = pd.DataFrame(
        {
            "name": [name or f"Row {row}" for name, row in zip(names, sheet.table.rows, strict=True)],
            "exposure": exposure,
            "failures": sheet.counts(sheet.column("failed")),
        }
    )
    if sheet.has("count"):
        frame["units"] = sheet.counts(sheet.column("count"))
    sheet.check()
    if sheet.has("count") and _is_for_each_unit(sheet, frame, unit):
        frame["exposure"] *= frame["units"].clip(lower=1)
    if sheet.has("downtime"):
        frame["downtime"] = amounts(sheet, sheet.column("downtime"))
    return Totals(frame.astype({name: np.int64 for name in ("failures", "units") if name in frame}), unit)


def _is_for_each_unit(sheet: Sheet, frame: pd.DataFrame, unit: str) -> bool:
    """Test whether the running time is each unit's, and not that of all together. If nothing says, ask."""
    name, units = sheet.column("exposure").name, quoted(sheet.column("count").name)
    is_too_long = frame["exposure"].max() * DAYS.get(unit, 0) > _LONGEST_LIFE or unit == "million hours"
    is_of_all = bool(_OF_ALL_UNITS.search(name)) or is_too_long
    is_settled = (is_of_all and not _counts_units_per_system(sheet.column("count"))) or frame["units"].max() <= 1
    labels = {"total": "Of all the row's units together", "each": f"Of each unit: multiply it by {units}"}
    if not is_settled:
        labels = dict(reversed(labels.items()))
    settle = sheet.session.assume if is_settled else sheet.session.ask
    if settle("exposure", f"Whose running time is {quoted(name)}?", labels) == "total":
        return False
    sheet.session.note("exposure", f"Each row's running time is {quoted(name)} times {units}.")
    return True


TOTALS = Layout(
    "Totals",
    "A row is an asset or a model, with its running time and its number of failures.",
    ("exposure failed",),
    "system count downtime",
    detect,
    build,
    holds="totals",
)
