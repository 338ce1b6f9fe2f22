"""Reading a file by pointing at its columns: the few columns to ask for, by what a row is."""

from dataclasses import dataclass

from survcore.basics.choices import Option
from survcore.reading.cells.grid import Grid, column_letter
from survcore.reading.mapping import AnyMapping, ReadMapping, changed, checked
from survcore.reading.questions import by_hand
from survcore.reading.table.columns import Column
from survcore.reading.table.table import Table, transposed
from survcore.reading.workbook import Workbook

_WHERE_THE_TABLE_IS = ("encoding", "separator", "sheet", "hidden_rows", "cells", "transposed", "header_row")


@dataclass(frozen=True)
class Step:
    """One column to point at. `without` is what it means to have none, or "" if it is needed."""

    role: str
    what: str
    without: str = ""


@dataclass(frozen=True)
class RowKind(Option):
    steps: tuple[Step, ...]


_SYSTEM = Step("system", "the name of the machine or asset", "It is all one system")
ROW_KINDS = {
    "ages": RowKind(
        "A unit and its age",
        "Hours, km or cycles, at failure or when last seen.",
        (
            Step("age", "each unit's age"),
            Step("status", "whether the unit failed or is still running", "There is no such column"),
        ),
    ),
    "dates": RowKind(
        "A unit and its dates",
        "When it went into service, and when it failed.",
        (
            Step("start-date", "the date in service"),
            Step("failure-date", "the date of failure or removal"),
            Step("status", "whether the unit failed or is still running", "Every unit with that date failed"),
        ),
    ),
    "intervals": RowKind(
        "Between two ages",
        "The unit was found failed at an inspection.",
        (
            Step("lower", "the age when last seen working"),
            Step("upper", "the age when found failed"),
            Step("count", "the number of units", "Each row is one unit"),
        ),
    ),
    "counts": RowKind(
        "Counts at an age",
        "How many failed there, and how many left without failing.",
        (
            Step("age", "the ages"),
            Step("failed", "the number that failed"),
            Step("withdrawn", "the number suspended", "There is no such column"),
        ),
    ),
    "repairs": RowKind(
        "A repair",
        "Of a system that goes on running, at a date or a meter's reading.",
        (Step("repair-age", "the date or the meter's reading at each failure"), _SYSTEM),
    ),
    "gaps": RowKind(
        "A time between repairs",
        "How long a system ran since the failure before.",
        (Step("repair-gap", "the time between failures"), _SYSTEM),
    ),
    "totals": RowKind(
        "An asset's totals",
        "Its whole running time, and its number of failures.",
        (
            Step("exposure", "the total running time"),
            Step("failed", "the number of failures"),
            Step("system", "the name of the asset", "There is no such column"),
        ),
    ),
}


def roles_of(kind: str, columns: list[Column | None]) -> dict[str, str]:
    """Give the roles for the columns pointed at so far, one for each step. None is a step that was passed over."""
    steps = zip(ROW_KINDS[kind].steps, columns, strict=False)
    by_role = {step.role: column for step, column in steps if column is not None}
    if "repair-age" in by_role and by_role["repair-age"].kind == "date":
        by_role["repair-date"] = by_role.pop("repair-age")
    if "failure-date" in by_role and "status" in by_role:
        by_role["end-date"] = by_role.pop("failure-date")
    return {column.name: role for role, column in by_role.items()}


def roles_of_block(table: Table, *, are_groups: bool) -> dict[str, str]:
    """Give the roles by which every number in the table is one unit's age."""
    role = "group-ages" if are_groups else "replicate-ages"
    return {name: role for name, column in table.columns.items() if column.kind == "number"}


def with_roles(mapping: AnyMapping, roles: dict[str, str]) -> ReadMapping:
    """Give the mapping that reads the same table with these roles, and keeps none of the reader's other guesses."""
    return checked({**_table_entries(mapping), "roles": roles})


def with_table_moved(mapping: AnyMapping, **entries: object) -> ReadMapping:
    """Give the mapping that goes on pointing, on another sheet or in another block of cells."""
    moved = changed(_table_entries(mapping), **entries)
    return by_hand({**moved, "transposed": False} if moved.get("cells") else moved)


def block_name(rows: tuple[int, int], columns: tuple[int, int]) -> str:
    """Give as in "B4:F9", from two corners counted from 0."""
    return f"{column_letter(min(columns))}{min(rows) + 1}:{column_letter(max(columns))}{max(rows) + 1}"


def sheet_grid(workbook: Workbook, mapping: AnyMapping) -> Grid:
    """Give all the cells of the sheet that the mapping reads. Raises DataError if there are none to be had."""
    if workbook.is_text:
        encoding = mapping.get("encoding") or workbook.likely_encoding
        grid = workbook.text(encoding, mapping.get("separator", workbook.likely_separator(encoding)))
    else:
        grid = workbook.sheet(mapping.get("sheet", workbook.sheet_names[0]))
    return transposed(grid) if mapping.get("transposed") else grid


def _table_entries(mapping: AnyMapping) -> dict[str, object]:
    return {name: value for name, value in mapping.items() if name in _WHERE_THE_TABLE_IS}
