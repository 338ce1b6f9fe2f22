"""The stresses and the groups of a reading, and what the user should know about them."""

from dataclasses import replace

import numpy as np
import pandas as pd

from survcore.basics.cache import get_or_compute
from survcore.basics.wording import listed
from survcore.cautions import Weight
from survcore.life_data import LifeData
from survcore.reading.layouts.sheet import Sheet
from survcore.reading.questions import ReadSession, quoted
from survcore.reading.roles.conditions import group_columns, guess_group, guess_stresses, is_complete, is_stress
from survcore.reading.roles.spellings import find_spellings, merged
from survcore.reading.roles.traits import rank_correlation
from survcore.reading.table.columns import Column
from survcore.reading.table.table import Table

POOLED_STRESSES = "pooled-stresses"
_LISTS_AS_GROUPS = "group-ages"


def settle_grouping(table: Table, roles: dict[str, str], holds: str, session: ReadSession) -> str:
    """Settle the mapping's `stresses` and `group`, and return the group."""
    stresses: list[str] = []
    if not session.as_first_released:
        has_stresses = holds == "lives" and _LISTS_AS_GROUPS not in roles.values()
        stresses = session.settle("stresses", lambda: guess_stresses(table, roles) if has_stresses else [])
    if holds == "lives":
        return session.settle("group", lambda: guess_group(table, roles, stresses, session.get("decimal")))
    return session.settle("group", lambda: _group_of_systems(table, roles))


def _group_of_systems(table: Table, roles: dict[str, str]) -> str:
    columns = {column.name: column for column in columns_that_group_systems(table, roles)}
    named = {name: column for name, column in columns.items() if column.phrase.says("group", "kind")}
    return guess_group(replace(table, columns=named), {})


def columns_that_group_systems(table: Table, roles: dict[str, str]) -> list[Column]:
    """Find the free columns that have one value for each system, and fewer values than there are systems."""
    return get_or_compute(
        table, columns_that_group_systems, tuple(roles.items()), lambda: _constant_columns(table, roles)
    )


def _constant_columns(table: Table, roles: dict[str, str]) -> list[Column]:
    free = [c for c in table.columns.values() if c.name not in roles and c.kind in ("text", "number") and c.repeats]
    names = [name for name, role in roles.items() if role == "system"]
    if not names:
        return free if "exposure" in roles.values() else []
    system = table.column(names[0]).labels.codes
    first_rows = np.unique(system, return_index=True)[1]
    first_row_of_system = first_rows[np.searchsorted(system[first_rows], system)]
    return [
        column
        for column in free
        if 1 < column.n_distinct < first_rows.size
        and np.array_equal(column.labels.codes, column.labels.codes[first_row_of_system])
    ]


def note_grouping(sheet: Sheet, lives: LifeData | None, unit_names: str) -> dict[str, str]:
    """Note pooled stresses, and names that repeat or are spelt in several ways. Return those spellings."""
    session = sheet.session
    grouping = group_columns(sheet.table, session.get("group"))
    if lives is not None:
        _note_repeated_names(sheet, unit_names)
        if not session.as_first_released and not sheet.has(_LISTS_AS_GROUPS):
            _note_pooled_stresses(sheet, lives, grouping)
            _note_incomplete_stresses(sheet, lives)
    if session.get("merged_names"):
        session.note("merged-names", f"Names were merged, as you chose: {_pairs(session.get('merged_names'))}.")
    spellings: dict[str, str] = {}
    for column in [*grouping, *sheet.columns("system")]:
        own = find_spellings(merged(column.labels, session.get("merged_names", {}))) if column.kind == "text" else {}
        if own and not session.as_first_released:
            text = f"{quoted(column.name)} seems to spell one name in several ways, which count apart until merged"
            session.note("spellings", f"{text}: {_pairs(own)}.", Weight.WARNING)
        spellings |= own
    return spellings


def _pairs(spellings: dict[str, str]) -> str:
    return listed((f"{quoted(spelling)} for {quoted(name)}" for spelling, name in spellings.items()), 4)


def _note_pooled_stresses(sheet: Sheet, lives: LifeData, grouping: list[Column]) -> None:
    """Warn if units at different stresses share a group. It is only a note if life does not follow them."""
    free = [column for column in sheet.table.columns.values() if column.name not in sheet.roles]
    stresses = [column for column in free if column not in grouping and is_stress(column) and column.n_distinct > 1]
    groups = np.zeros(len(stresses[0].some_rows.cells), int) if stresses else None
    keys = [column.some_rows.labels.codes for column in grouping] if stresses and grouping else groups
    pooled = [c for c in stresses if pd.Series(c.some_rows.labels.codes).groupby(keys).nunique().max() > 1]
    if pooled:
        names = listed(quoted(column.name) for column in pooled)
        has_page = any(column.name in lives.stress for column in pooled)
        remedy = "The Stress page fits life against it." if has_page else "Group or filter the rows by it."
        text = f"Units that differ in {names} are pooled, so the figures hold for no one condition. {remedy}"
        ages = [column.row_values for column in sheet.columns("age", "lower")]
        matters = not ages or any(c.repeats or abs(rank_correlation(ages[0], c.row_values)) > 0.4 for c in pooled)
        sheet.session.note(POOLED_STRESSES, text, Weight.WARNING if matters else Weight.NOTE)


def _note_incomplete_stresses(sheet: Sheet, lives: LifeData) -> None:
    """Warn of a stress that is not used because some rows have no value of it."""
    for name, column in sheet.table.columns.items():
        is_unused = name not in sheet.roles and name not in lives.stress
        if is_unused and is_stress(column) and column.n_distinct > 1 and not is_complete(column):
            text = (
                f"{quoted(name)} is not used as a stress, since some rows have no number there. Choose it under "
                "“Stresses” on the Data page to correct those rows or leave them out."
            )
            sheet.session.note("incomplete-stress", text, Weight.WARNING)


def _note_repeated_names(sheet: Sheet, unit_names: str) -> None:
    """Note that a column of units' names repeats, since each row is still taken as a life."""
    for column in sheet.table.columns.values():
        says = column.phrase.says
        names_units = says("identifier", "system") and not says("group", "kind") and column.kind != "empty"
        is_free = column.name not in (*sheet.roles, unit_names, sheet.session.get("group"))
        if names_units and is_free and column.repeats:
            text = f"{quoted(column.name)} repeats, but each row used was taken as a separate life."
            sheet.session.note("repeated-names", text)
            return
