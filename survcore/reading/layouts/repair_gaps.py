"""A log of the times between failures: a row is how long a system ran until its next failure, in their order."""

import numpy as np
import pandas as pd

from survcore.reading.cells.numbers import DAYS
from survcore.reading.layouts.layout import Layout
from survcore.reading.layouts.log_rows import LOG_ROLES, Log, read_ages, read_events, with_ends
from survcore.reading.layouts.repair_ages import CLOCK_QUESTION
from survcore.reading.layouts.sheet import Sheet
from survcore.reading.roles.age_columns import named_clocks
from survcore.reading.roles.draft import Draft, column_branches
from survcore.reading.roles.log_columns import assign_log_columns, numbers_repairs
from survcore.reading.roles.status_column import named_statuses
from survcore.reading.roles.systems import possible_systems, system_score, systems_of
from survcore.reading.roles.tally_columns import has_tallies
from survcore.reading.roles.traits import kind_of_values
from survcore.reading.table.columns import Column

_UNLIKELY = -3.5


def detect(draft: Draft) -> None:
    """Assign the times between failures, and the names of the systems."""
    draft.require(not has_tallies(draft) and not draft.named("count", "lower"))
    clocks = list(named_clocks(draft))[:4]
    is_between = any(clock.phrase.says("between") for clock in clocks)
    system = next((c for c in possible_systems(draft) if is_between or system_score(c) > 0), None)
    evidence = {clock: _evidence(draft, clock, system) for clock in clocks}
    scores = {clock: score for clock, score in evidence.items() if score > _UNLIKELY}
    clock = draft.choose(*CLOCK_QUESTION, column_branches(scores))
    draft.row_evidence = scores[clock]
    draft.assign(clock, "repair-gap", 0)
    if system:
        draft.assign(system, "system", 0)
    assign_log_columns(draft)
    if draft.has("failed"):
        del draft.roles[draft.column("failed").name]


def _evidence(draft: Draft, clock: Column, system: Column | None) -> float:
    """Weigh the signs that these are successive gaps of these systems, against their being the lives of units."""
    if system is None and not clock.phrase.says("between") and not draft.unused("date"):
        return _UNLIKELY
    rows = systems_of(draft.table, system.name if system else "")
    gaps = rows.values(clock)
    steps = rows.steps(gaps)
    if steps.size < 2 or np.all(steps >= 0):  # sorted gaps have lost their order
        return _UNLIKELY
    is_named = system is not None and system_score(system) > 0
    if clock.phrase.says("between"):
        return 2.5 if is_named else 0.5
    if any(_are_days_between(gaps, rows.days(c), clock) for c in draft.table.columns.values() if _is_date(c)):
        return -0.5
    has_order = any(c.phrase.says("failed", "event", "repair") and numbers_repairs(c) for c in draft.unused("number"))
    if is_named and has_order:
        return 1
    has_downtimes = any(column.phrase.says("downtime") for column in draft.unused("number"))
    if is_named and has_downtimes and not named_statuses(draft) and not draft.unused("date"):
        return 0.5 if rows.sizes.mean() >= 2 else -2.5
    return -2.5 if is_named else _UNLIKELY


def _is_date(column: Column) -> bool:
    return kind_of_values(column) == "date"


def _are_days_between(gaps: np.ndarray, days: np.ndarray, clock: Column) -> bool:
    errors = np.abs(gaps[1:] * DAYS.get(clock.phrase.unit, 1) - np.diff(days))
    return errors.size > 1 and bool(np.mean(errors <= 1) > 0.6)


def build(sheet: Sheet) -> Log:
    """Build a log whose ages are the running sums of each system's gaps."""
    gaps, is_marked = read_ages(sheet, "repair-gap")
    events = with_ends(read_events(sheet), is_marked)
    sheet.check()
    age = pd.Series(gaps).groupby(events.system).cumsum().to_numpy()
    sheet.session.note("gaps-in-order", "The times between failures were taken to stand in the order of the failures.")
    assumed = "" if events.is_end.any() else "Each record is taken to end at its last failure."
    return Log(events, age, np.zeros(len(events.names)), events.greatest(age), sheet.unit("repair-gap"), assumed)


REPAIR_GAPS = Layout(
    "Times between failures",
    "A row is how long a system ran until its next failure.",
    ("repair-gap",),
    LOG_ROLES,
    detect,
    build,
    holds="repairs",
    repeatable="cost",
)
