"""Reading a file, step by step. Each step takes what the mapping gives, and finds or asks the rest."""

from typing import Any

import numpy as np

from survcore.basics.wording import counted, listed
from survcore.errors import DataError, NotEstimable
from survcore.life_data import LifeData
from survcore.reading.assembling import Assembly, assemble
from survcore.reading.cells.numbers import DAYS
from survcore.reading.faults import Fault, described, faulty_rows, rows_named
from survcore.reading.guessing import guess_group, guess_roles
from survcore.reading.layouts.choosing import settle_layout
from survcore.reading.layouts.repeated_readings import last_readings
from survcore.reading.layouts.row_units import in_one_unit
from survcore.reading.layouts.sheet import Sheet
from survcore.reading.mapping import LEAVE_OUT, Mapping, checked
from survcore.reading.questions import ReadSession, quoted
from survcore.reading.result import ReadDetails, Reading
from survcore.reading.roles.names import ROLES
from survcore.reading.table.fill_down import filled_down
from survcore.reading.table.filters import filtered
from survcore.reading.table.locale_detection import find_decimal
from survcore.reading.table.locating import locate
from survcore.reading.table.table import Table
from survcore.reading.workbook import Source, Workbook, open_source


def read(source: Source, mapping: Mapping | None = None) -> Reading:
    """Read a spreadsheet, given by its path or as a binary file. Pass a choice's mapping to answer a question."""
    return read_workbook(open_source(source), mapping)


def read_workbook(workbook: Workbook, mapping: Mapping | None = None) -> Reading:
    session, details = ReadSession(checked(mapping)), ReadDetails()
    found: dict[str, Any] = {}
    try:
        with np.errstate(all="ignore"):  # cells may hold any number; each row is checked before it is used
            found = _read(workbook, session, details)
    except (DataError, NotEstimable) as error:
        if not session.questions:  # or else it may be only the likeliest answer that leads nowhere
            raise DataError(str(error)) from None
    details.mapping = session.mapping | session.assumed
    if session.questions:
        return Reading(None, session.mapping, session.notes, list(session.questions.values()), _details=details)
    return Reading(details.data, session.mapping, session.notes, [], **found, _details=details)


def _read(workbook: Workbook, session: ReadSession, details: ReadDetails) -> dict[str, Any]:
    details.table = table = _corrected(locate(workbook, session), session)
    session.record("columns", list(table.columns))
    roles = session.settle("roles", lambda: guess_roles(table, session))
    details.table = table = filled_down(table, roles, session)
    used = [table.column(name) for name in roles]
    ages, counts = (
        [column for column in used if ROLES[roles[column.name]].holds == kind] for kind in ("ages", "counts")
    )
    session.settle("decimal", lambda: find_decimal(ages, counts, list(table.columns.values()), session))
    sheet, ids = last_readings(in_one_unit(Sheet(filtered(table, session), roles, session, faults=details.faults)))
    group = session.settle("group", lambda: guess_group(table, [*roles, ids]))
    assembly = assemble(sheet, settle_layout(sheet))
    _ask_about(details.faults, session)
    details.modes = _modes_of(assembly.data)
    details.data = data = _for_modes(assembly.data, details.modes, session)
    return _beside(assembly, data) | {
        "layout": session.get("layout"),
        "group_name": "" if data.group is None else group or "Group",
    }


def _corrected(table: Table, session: ReadSession) -> Table:
    for note in table.notes:
        session.note(note)
    if corrections := session.get("corrections"):
        rows = rows_named([correction["row"] for correction in corrections])
        session.note(f"{counted(len(corrections), 'cell')} corrected by hand, in {rows}.")
        return table.corrected(corrections)
    return table


def _ask_about(faults: list[Fault], session: ReadSession) -> None:
    if faults:
        total = faulty_rows(faults).size
        session.ask(
            LEAVE_OUT,
            described(faults),
            {"leave-out": f"Leave out {'this row' if total == 1 else f'these {total:,} rows'}"},
        )
    for fault in [] if LEAVE_OUT in session.questions else faults:
        session.note(
            f"Left out {rows_named(fault.rows)}, for {quoted(fault.column)}: {fault.reason.partition('. ')[0]}."
        )


def _modes_of(data: LifeData) -> list[str]:
    """The modes by which some unit failed."""
    if data.mode is None:
        return []
    return data.mode.categories[np.flatnonzero(np.bincount(data.mode.codes[~data.is_suspension]))].tolist()


def _for_modes(data: LifeData, modes: list[str], session: ReadSession) -> LifeData:
    wanted = {mode.casefold() for mode in session.get("modes", [])}
    if not wanted:
        return data
    counting = [mode for mode in modes if mode.casefold() in wanted]
    session.note(f"Only failures by {listed(session.get('modes'), 12)} count. Those by other modes are suspensions.")
    return data.for_modes(counting)


def _beside(assembly: Assembly, data: LifeData) -> dict[str, Any]:
    """What the reading keeps beside the data."""
    found: dict[str, Any] = {"unit": assembly.unit, "source_rows": assembly.source_rows, **assembly.kept}
    if (register := assembly.kept.get("register")) is not None:
        register = register if len(register) == len(data) else register.iloc[data.position].reset_index(drop=True)
        found |= {"register": register.assign(failed=~data.is_suspension), "days_per_unit": DAYS[assembly.unit]}
    return found
