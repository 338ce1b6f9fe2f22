"""Reading a file, step by step. Each step takes what the mapping gives, and finds or asks the rest."""

from typing import Any

import numpy as np

from survcore.basics.wording import counted, listed
from survcore.errors import DataError, NotEstimable
from survcore.life_data import LifeData
from survcore.reading.assembling import Assembly, assemble
from survcore.reading.blocks import filled_down
from survcore.reading.faults import Fault, described, faulty_rows, rows_named
from survcore.reading.filters import filtered
from survcore.reading.guessing import guess_group, guess_roles
from survcore.reading.layouts.choosing import settle_layout
from survcore.reading.layouts.sheet import Sheet
from survcore.reading.locating import locate
from survcore.reading.logs import last_readings
from survcore.reading.mapping import LEAVE_OUT, Mapping, checked
from survcore.reading.numbers import DAYS
from survcore.reading.questions import Inquiry, quoted
from survcore.reading.result import Reading, Workings
from survcore.reading.roles import ROLES
from survcore.reading.row_units import in_one_unit
from survcore.reading.spelling import find_decimal
from survcore.reading.table import Table
from survcore.reading.workbook import Source, Workbook, open_source


def read(source: Source, mapping: Mapping | None = None) -> Reading:
    """Read a spreadsheet, given by its path or as a binary file. Pass a choice's mapping to answer a question."""
    return read_workbook(open_source(source), mapping)


def read_workbook(workbook: Workbook, mapping: Mapping | None = None) -> Reading:
    inquiry, workings = Inquiry(checked(mapping)), Workings()
    found: dict[str, Any] = {}
    try:
        with np.errstate(all="ignore"):  # cells may hold any number; each row is checked before it is used
            found = _read(workbook, inquiry, workings)
    except (DataError, NotEstimable) as error:
        if not inquiry.questions:  # or else it may be only the likeliest answer that leads nowhere
            raise DataError(str(error)) from None
    workings.mapping = inquiry.mapping | inquiry.assumed
    if inquiry.questions:
        return Reading(None, inquiry.mapping, inquiry.notes, list(inquiry.questions.values()), _workings=workings)
    return Reading(workings.data, inquiry.mapping, inquiry.notes, [], **found, _workings=workings)


def _read(workbook: Workbook, inquiry: Inquiry, workings: Workings) -> dict[str, Any]:
    workings.table = table = _corrected(locate(workbook, inquiry), inquiry)
    inquiry.record("columns", list(table.columns))
    roles = inquiry.settle("roles", lambda: guess_roles(table, inquiry))
    workings.table = table = filled_down(table, roles, inquiry)
    used = [table.column(name) for name in roles]
    ages, counts = (
        [column for column in used if ROLES[roles[column.name]].holds == kind] for kind in ("ages", "counts")
    )
    inquiry.settle("decimal", lambda: find_decimal(ages, counts, list(table.columns.values()), inquiry))
    sheet, ids = last_readings(in_one_unit(Sheet(filtered(table, inquiry), roles, inquiry, faults=workings.faults)))
    group = inquiry.settle("group", lambda: guess_group(table, [*roles, ids]))
    assembly = assemble(sheet, settle_layout(sheet))
    _ask_about(workings.faults, inquiry)
    workings.modes = _modes_of(assembly.data)
    workings.data = data = _for_modes(assembly.data, workings.modes, inquiry)
    return _beside(assembly, data) | {
        "layout": inquiry.get("layout"),
        "group_name": "" if data.group is None else group or "Group",
    }


def _corrected(table: Table, inquiry: Inquiry) -> Table:
    for note in table.notes:
        inquiry.note(note)
    if corrections := inquiry.get("corrections"):
        rows = rows_named([correction["row"] for correction in corrections])
        inquiry.note(f"{counted(len(corrections), 'cell')} corrected by hand, in {rows}.")
        return table.corrected(corrections)
    return table


def _ask_about(faults: list[Fault], inquiry: Inquiry) -> None:
    if faults:
        total = faulty_rows(faults).size
        inquiry.ask(
            LEAVE_OUT,
            described(faults),
            {"leave-out": f"Leave out {'this row' if total == 1 else f'these {total:,} rows'}"},
        )
    for fault in [] if LEAVE_OUT in inquiry.questions else faults:
        inquiry.note(
            f"Left out {rows_named(fault.rows)}, for {quoted(fault.column)}: {fault.reason.partition('. ')[0]}."
        )


def _modes_of(data: LifeData) -> list[str]:
    """The modes by which some unit failed."""
    if data.mode is None:
        return []
    return data.mode.categories[np.flatnonzero(np.bincount(data.mode.codes[~data.is_suspension]))].tolist()


def _for_modes(data: LifeData, modes: list[str], inquiry: Inquiry) -> LifeData:
    wanted = {mode.casefold() for mode in inquiry.get("modes", [])}
    if not wanted:
        return data
    counting = [mode for mode in modes if mode.casefold() in wanted]
    inquiry.note(f"Only failures by {listed(inquiry.get('modes'), 12)} count. Those by other modes are suspensions.")
    return data.for_modes(counting)


def _beside(assembly: Assembly, data: LifeData) -> dict[str, Any]:
    """What the reading keeps beside the data."""
    found: dict[str, Any] = {"unit": assembly.unit, "source_rows": assembly.source_rows, **assembly.kept}
    if (register := assembly.kept.get("register")) is not None:
        register = register if len(register) == len(data) else register.iloc[data.position].reset_index(drop=True)
        found |= {"register": register.assign(failed=~data.is_suspension), "days_per_unit": DAYS[assembly.unit]}
    return found
