"""Reading a file, step by step. Each step takes what the mapping gives, and finds or asks the rest."""

from typing import Any

import numpy as np
import pandas as pd

from survcore.basics.wording import counted, listed
from survcore.cautions import Weight
from survcore.errors import DataError, Refusal
from survcore.life_data import LifeData
from survcore.reading.assembling import Assembly, assemble
from survcore.reading.cells.numbers import DAYS
from survcore.reading.faults import Fault, count_faults, describe_faults, faulty_rows, rows_named
from survcore.reading.grouping import note_grouping, settle_grouping
from survcore.reading.guessing import explain_refusal, guess_roles
from survcore.reading.layouts import LAYOUTS
from survcore.reading.layouts.choosing import fitting_layouts, settle_layout
from survcore.reading.layouts.repeated_readings import last_readings
from survcore.reading.layouts.row_units import in_one_unit
from survcore.reading.layouts.sheet import Sheet
from survcore.reading.mapping import LEAVE_OUT, AnyMapping, checked
from survcore.reading.mode_names import with_mode_names
from survcore.reading.questions import BY_HAND, ReadSession, quoted
from survcore.reading.result import ReadDetails, Reading
from survcore.reading.roles.names import ROLES
from survcore.reading.table.fill_down import filled_down
from survcore.reading.table.filters import filtered
from survcore.reading.table.locale_detection import find_decimal
from survcore.reading.table.locating import locate
from survcore.reading.table.side_tables import without_rows_of_side_tables
from survcore.reading.table.table import Table
from survcore.reading.workbook import Source, Workbook, open_source

_GAPS = (
    "This is a log of repairs, so its lives are the times between failures. Those are lives only if each repair makes "
    "the system as good as new: the Repairs page tests that."
)


def read(source: Source, mapping: AnyMapping | None = None) -> Reading:
    """Read a spreadsheet of lives, a log of repairs, or totals for each asset.

    Parameters
    ----------
    source : path or binary file
        Text such as CSV, a workbook, or Parquet. The content decides the format, and not the name.
    mapping : dict, optional
        How to read it. What is not given is found or asked. To answer a question, pass the mapping of a choice.

    Returns
    -------
    Reading
        With the data, or with the `questions` that the file leaves open.

    Raises
    ------
    DataError
        If the file cannot be read, or holds no life data. The message says what it seems to be and what would work.

    Examples
    --------
    >>> import io
    >>> file = io.BytesIO(b"Hours,Censored\\n120,0\\n340,0\\n400,1\\n")
    >>> question = sc.read(file).questions[0]
    >>> question.text
    '“Censored” holds “0” and “1”. Which means failed?'
    >>> sc.read(file, question.answer("1-running")).data
    LifeData(3 units: 2 failures and 1 suspension)
    """
    return read_workbook(open_source(source), mapping)


def read_workbook(workbook: Workbook, mapping: AnyMapping | None = None) -> Reading:
    """Read a file that is already open, as `read` does."""
    session, details = ReadSession(checked(mapping)), ReadDetails()
    attributes: dict[str, Any] = {}
    try:
        with np.errstate(all="ignore"):  # cells may hold any number; each row is checked before it is used
            attributes = _read(workbook, session, details)
    except Refusal as error:
        # With a question open, it may be only the likeliest answer that leads nowhere.
        if not session.questions and BY_HAND not in session.answers:
            raise DataError(error.reason, error.remedy, code=error.code) from None
    if BY_HAND in session.answers:
        session.ask_to_point("" if details.table is None or session.get("roles") else explain_refusal(details.table))
    details.mapping, details.considered = session.likeliest_mapping, session.considered
    holds = LAYOUTS[session.get("layout")].holds if session.get("layout") in LAYOUTS else "lives"
    questions = list(session.questions.values())
    if questions:
        return Reading(None, session.mapping, session.notes, questions, holds=holds, _details=details)
    return Reading(details.data, session.mapping, session.notes, [], holds=holds, **attributes, _details=details)


def _read(workbook: Workbook, session: ReadSession, details: ReadDetails) -> dict[str, Any]:
    """Read the file into `details`, and return the other attributes of the Reading."""
    details.table = table = _corrected(locate(workbook, session), session)
    session.record("columns", list(table.columns))
    roles = session.settle("roles", lambda: guess_roles(table, session))
    used = [table.column(name) for name in roles]
    holds = next(iter(fitting_layouts(set(roles.values())).values())).holds
    details.table = table = filled_down(without_rows_of_side_tables(table, roles, session), roles, session)
    ages, counts = ([c for c in used if ROLES[roles[c.name]].holds == kind] for kind in ("ages", "counts"))
    session.settle("decimal", lambda: find_decimal(ages, counts, list(table.columns.values()), session))
    sheet, unit_names = last_readings(
        in_one_unit(Sheet(filtered(table, session), roles, session, faults=details.faults))
    )
    group = settle_grouping(table, roles | {unit_names: ""}, holds, session)
    assembly = assemble(sheet, settle_layout(sheet))
    _ask_about(details.faults, session)
    details.spellings = note_grouping(sheet, assembly.data if holds == "lives" else None, unit_names)
    attributes = _with_chosen_modes(assembly, details, session)
    if holds == "repairs":
        session.note("gaps-as-lives", _GAPS, Weight.WARNING)
    is_grouped = bool(group) or (details.data is not None and details.data.group is not None)
    return attributes | {"layout": session.get("layout"), "group_name": (group or "Group") if is_grouped else ""}


def _corrected(table: Table, session: ReadSession) -> Table:
    """Pass on the table's notes, and apply the user's corrections."""
    for note in table.notes:
        session.note(note.code, note, note.weight)
    if corrections := session.get("corrections"):
        rows = rows_named([correction["row"] for correction in corrections])
        session.note("corrected", f"{counted(len(corrections), 'cell')} corrected by hand, in {rows}.")
        return table.corrected(corrections)
    return table


def _ask_about(faults: list[Fault], session: ReadSession) -> None:
    """Ask whether to leave out the faulty rows, or note that they were left out."""
    if not faults:
        return
    total = faulty_rows(faults).size
    label = f"Leave out {'this row' if total == 1 else f'these {total:,} rows'}"
    session.ask(LEAVE_OUT, f"{count_faults(faults)} {describe_faults(faults)}", {"leave-out": label})
    if LEAVE_OUT not in session.questions:
        for fault in faults:
            text = f"Left out {rows_named(fault.rows)}, for {quoted(fault.column)}: {fault.reason.cause}."
            session.note("left-out", text)


def _with_chosen_modes(assembly: Assembly, details: ReadDetails, session: ReadSession) -> dict[str, Any]:
    """Apply the mapping's names and choice of modes, store the data in `details`, and return the rest."""
    data, beside = assembly.data, {"unit": assembly.unit, "source_rows": assembly.source_rows, **assembly.beside}
    data, history = data and with_mode_names(data, session), beside.get("history")
    if history is None:
        details.modes = _modes_of(data)
    elif history.mode is not None:
        details.modes = list(history.mode.categories)
    if chosen := session.get("modes"):
        wanted = {mode.casefold() for mode in chosen}
        counting = [mode for mode in details.modes if mode.casefold() in wanted]
        session.note(
            "chosen-modes", f"Only failures by {listed(chosen, 12)} count. Those by other modes are suspensions."
        )
        if history is not None:
            beside["history"] = history.for_modes(counting)
        if data is not None:
            data = data.for_modes(counting)
    details.data, details.history, details.totals = data, beside.get("history"), beside.get("totals")
    if data is not None and "register" in beside:
        beside |= {"register": _register_of(data, beside["register"]), "days_per_unit": DAYS[assembly.unit]}
    return beside


def _modes_of(data: LifeData | None) -> list[str]:
    """List the modes by which some unit failed."""
    if data is None or data.mode is None:
        return []
    return data.mode.categories[np.flatnonzero(np.bincount(data.mode.codes[~data.is_suspension]))].tolist()


def _register_of(data: LifeData, register: pd.DataFrame) -> pd.DataFrame:
    if len(register) != len(data):
        register = register.iloc[data.position].reset_index(drop=True)
    return register.assign(failed=~data.is_suspension)
