"""A newer file with the same columns is read in the same way. What was true only of the old rows is left behind."""

from survcore.errors import DataError
from survcore.reading.mapping import Mapping, checked
from survcore.reading.questions import ReadSession
from survcore.reading.table.filters import filtered
from survcore.reading.table.locating import locate
from survcore.reading.table.table import Table
from survcore.reading.workbook import Workbook

_REUSABLE_KEYS = ("roles", "group", "layout", "statuses", "file_unit", "unit", "modes", "filter")
_REUSABLE_ANSWERS = (
    "decimal-mark",
    "date-order",
    "ended-by",
    "first-period",
    "open-end",
    "readings",
    "return-columns",
    "suspended-at",
    "watched",
    "withdrawn-at",
)


def carry_over(mapping: Mapping, workbook: Workbook) -> Mapping | None:
    """The mapping for this workbook, or None if its columns differ. Bare columns with no header are never the same."""
    old = checked(mapping)
    if "roles" not in old or not old.get("header_row"):
        return None
    try:
        session = ReadSession({"sheet": old["sheet"]} if old.get("sheet") in workbook.sheet_names else {})
        table = locate(workbook, session)
    except DataError:
        return None
    if session.questions or set(table.columns) != set(old.get("columns", ())):
        return None
    answers = {name: choice for name, choice in old.get("answers", {}).items() if _lasts(name)}
    lasting = {name: old[name] for name in _REUSABLE_KEYS if name in old}
    if not _filter_keeps_rows(table, old):
        del lasting["filter"]
    return session.mapping | lasting | {"answers": answers}


def _lasts(question: str) -> bool:
    return question in _REUSABLE_ANSWERS or question.startswith("blank-")


def _filter_keeps_rows(table: Table, old: Mapping) -> bool:
    try:
        filtered(table, ReadSession(old))
    except DataError:
        return False
    return True
