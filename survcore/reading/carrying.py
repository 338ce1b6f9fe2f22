"""A newer file with the same columns is read in the same way. What was true only of the old rows is left behind."""

from survcore.errors import DataError
from survcore.reading.filters import filtered
from survcore.reading.locating import locate
from survcore.reading.mapping import Mapping, checked
from survcore.reading.questions import Inquiry
from survcore.reading.table import Table
from survcore.reading.workbook import Workbook

_LASTING = ("roles", "group", "layout", "statuses", "file_unit", "unit", "modes", "filter")
_LASTING_ANSWERS = (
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
        inquiry = Inquiry({"sheet": old["sheet"]} if old.get("sheet") in workbook.sheet_names else {})
        table = locate(workbook, inquiry)
    except DataError:
        return None
    if inquiry.questions or set(table.columns) != set(old.get("columns", ())):
        return None
    answers = {name: choice for name, choice in old.get("answers", {}).items() if _lasts(name)}
    lasting = {name: old[name] for name in _LASTING if name in old}
    if not _filter_keeps_rows(table, old):
        del lasting["filter"]
    return inquiry.mapping | lasting | {"answers": answers}


def _lasts(question: str) -> bool:
    return question in _LASTING_ANSWERS or question.startswith("blank-")


def _filter_keeps_rows(table: Table, old: Mapping) -> bool:
    try:
        filtered(table, Inquiry(old))
    except DataError:
        return False
    return True
