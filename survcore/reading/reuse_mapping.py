"""A newer file with the same columns is read in the same way. What was true only of the old rows is left behind."""

from survcore.errors import DataError
from survcore.reading.mapping import AnyMapping, ReadMapping, checked
from survcore.reading.questions import ReadSession
from survcore.reading.table.filters import filtered
from survcore.reading.table.locating import locate
from survcore.reading.table.table import Table
from survcore.reading.workbook import Workbook

_REUSABLE_KEYS = (
    "mode_names",
    "roles",
    "stresses",
    "group",
    "merged_names",
    "end_age",
    "layout",
    "statuses",
    "file_unit",
    "unit",
    "modes",
    "filter",
)
_REUSABLE_ANSWERS = (
    "decimal-mark",
    "date-order",
    "ended-by",
    "first-period",
    "open-end",
    "readings",
    "exposure",
    "return-columns",
    "suspended-at",
    "warranty-end",
    "watched",
    "withdrawn-at",
)


def carry_over(mapping: AnyMapping, workbook: Workbook) -> ReadMapping | None:
    """Give the mapping for this workbook, or None if its columns differ. Columns with no header always do."""
    old: AnyMapping = checked(mapping)
    if "roles" not in old or not old.get("header_row"):
        return None
    try:
        session = ReadSession({"sheet": old["sheet"]} if old.get("sheet") in workbook.sheet_names else {})
        table = locate(workbook, session)
    except DataError:
        return None
    if session.questions or set(table.columns) != set(old.get("columns", ())):
        return None
    answers = {name: choice for name, choice in old.get("answers", {}).items() if _is_reusable(name)}
    reused = {name: old[name] for name in _REUSABLE_KEYS if name in old}
    if not _filter_keeps_rows(table, old):
        del reused["filter"]
    return checked({**session.mapping, **reused, "answers": answers})


def _is_reusable(question: str) -> bool:
    return question in _REUSABLE_ANSWERS or question.startswith("blank-")


def _filter_keeps_rows(table: Table, old: AnyMapping) -> bool:
    try:
        filtered(table, ReadSession(old))
    except DataError:
        return False
    return True
