"""How a file is read, as plain data. It is part of the saved format; docs/reader.md describes each entry."""

import copy
import datetime as dt
import math
import re
from collections.abc import Callable, Collection, Mapping
from typing import Any, TypeAlias, TypedDict, cast

from survcore.errors import DataError
from survcore.reading.cells.dates import DATE_ORDERS
from survcore.reading.files.delimited import SEPARATORS
from survcore.reading.files.encodings import ENCODINGS
from survcore.reading.roles.names import MEANINGS, ROLES

AnyMapping: TypeAlias = Mapping[str, Any]
"""A mapping as a caller gives it, not yet checked."""
Test: TypeAlias = Callable[[Any], bool]

CELL_RANGE = r"([A-Z]{1,3})([1-9][0-9]{0,8}):([A-Z]{1,3})([1-9][0-9]{0,8})?"


class Correction(TypedDict):
    row: int
    column: str
    text: str


class ReadMapping(TypedDict, total=False):
    """How a file is read: a plain dict of JSON data, in which every entry is optional.

    What is not given is found or asked. The reference page of the reader describes each entry.

    Examples
    --------
    >>> import io
    >>> mapping = {"roles": {"a": "age", "b": "status"}, "statuses": {"1": "failed", "0": "suspended"}}
    >>> sc.read(io.BytesIO(b"a,b\\n48,1\\n96,0\\n"), mapping).data
    LifeData(2 units: 1 failure and 1 suspension)
    """

    encoding: str
    separator: str
    sheet: str
    hidden_rows: str
    cells: str
    transposed: bool
    header_row: int
    columns: list[str]
    roles: dict[str, str]
    stresses: list[str]
    group: str
    merged_names: dict[str, str]
    layout: str
    decimal: str
    date_order: str
    statuses: dict[str, str]
    cut_off: str
    end_age: float
    file_unit: str
    unit: str
    mode_names: dict[str, str]
    modes: list[str]
    filter: list[dict[str, Any]]
    corrections: list[Correction]
    answers: dict[str, str]


def _text(value: Any) -> bool:
    return type(value) is str and not re.search("[\ud800-\udfff]", value)


def _whole(value: Any) -> bool:
    return type(value) is int and 0 <= value < 2**31


def _number(value: Any) -> bool:
    return (type(value) is int and abs(value) < 2**63) or (type(value) is float and math.isfinite(value))


def _date(value: Any) -> bool:
    try:
        return dt.date.fromisoformat(value).isoformat() == value and "1901" < value < "2100"
    except (TypeError, ValueError):
        return False


def _one_of(names: Collection[str]) -> tuple[Test, str]:
    return lambda value: _text(value) and value in names, f"one of {', '.join(map(repr, names))}"


def _list_of(test: Test) -> Test:
    return lambda value: type(value) is list and all(map(test, value))


def _named(test: Test) -> Test:
    return lambda value: type(value) is dict and all(_text(name) and test(entry) for name, entry in value.items())


def _record(**tests: Test) -> Test:
    return lambda value: (
        type(value) is dict and value.keys() == tests.keys() and all(test(value[name]) for name, test in tests.items())
    )


def _condition(value: Any) -> bool:
    def end(bound: Any) -> bool:
        return bound is None or _number(bound) or _date(bound)

    return _record(column=_text, values=_list_of(_text))(value) or _record(column=_text, least=end, most=end)(value)


_ENTRIES: dict[str, tuple[Test, str]] = {
    "encoding": _one_of(ENCODINGS),
    "separator": _one_of(SEPARATORS),
    "sheet": (_text, "a sheet's name"),
    "hidden_rows": _one_of(("keep", "leave-out")),
    "cells": (lambda value: _text(value) and bool(re.fullmatch(CELL_RANGE, value)), "a range such as 'B4:F9'"),
    "transposed": (lambda value: type(value) is bool, "true or false"),
    "header_row": (_whole, "a row number, or 0 for none"),
    "columns": (_list_of(_text), "a list of column names"),
    "roles": (_named(_one_of(ROLES)[0]), f"a role for each column's name, {_one_of(ROLES)[1]}"),
    "stresses": (_list_of(_text), "a list of column names"),
    "group": (_text, "a column's name, several joined by ' × ', or ''"),
    "merged_names": (_named(_text), "for each spelling, the name to use in its place"),
    "layout": (_text, "a layout's name"),
    "decimal": _one_of((".", ",")),
    "date_order": _one_of(DATE_ORDERS),
    "statuses": (_named(_one_of(MEANINGS)[0]), f"a meaning for each status value, {_one_of(MEANINGS)[1]}"),
    "cut_off": (_date, "a date such as '2025-12-31'"),
    "end_age": (lambda value: _number(value) and value > 0, "an age above 0"),
    "file_unit": (lambda value: _text(value) and len(value) <= 40, "the name of a unit, in at most 40 letters"),
    "unit": (_text, "the name of a unit"),
    "mode_names": (_named(_text), "a new name for each failure mode that is renamed"),
    "modes": (_list_of(_text), "a list of failure modes"),
    "filter": (_list_of(_condition), "a list of {column, values} or {column, least, most}"),
    "corrections": (_list_of(_record(row=_whole, column=_text, text=_text)), "a list of {row, column, text}"),
    "answers": (_named(_text), "a choice's name for each question's name"),
}

_FROM_ROLES = (
    "mode_names",
    "stresses",
    "end_age",
    "layout",
    "decimal",
    "date_order",
    "statuses",
    "file_unit",
    "unit",
    "modes",
    "answers",
)
_FROM_HEADER = ("columns", "roles", "group", "merged_names", "filter", "corrections", "cut_off", *_FROM_ROLES)
_FROM_GRID = ("transposed", "header_row", *_FROM_HEADER)
_FOLLOWING = {
    "encoding": ("separator", *_FROM_GRID),
    "separator": _FROM_GRID,
    "sheet": ("hidden_rows", "cells", *_FROM_GRID),
    "cells": _FROM_GRID,
    "transposed": _FROM_GRID,
    "header_row": _FROM_HEADER,
    "roles": _FROM_ROLES,
    "statuses": ("modes",),
    "mode_names": ("modes",),
    "date_order": ("cut_off",),
    "file_unit": ("unit",),
}
"""What was worked out from each entry, and must be worked out again when it changes."""
_HARMLESS = {"mode_names", "unit", "file_unit", "modes", "corrections", "merged_names", "end_age"}
"""Entries that cannot make other rows unusable than those that the user has seen listed."""
LEAVE_OUT = "unusable-rows"


def checked(mapping: object) -> ReadMapping:
    """Check a mapping, and give a private copy. None stands for an entry that is not given."""
    if mapping is None:
        return {}
    if not isinstance(mapping, dict):
        raise DataError("A mapping must be a dict, as `reading.mapping` is.")
    given = {name: value for name, value in mapping.items() if value is not None}
    for name, value in given.items():
        if name not in _ENTRIES:
            raise DataError(f"A mapping has no entry {name!r}. Its entries: {', '.join(_ENTRIES)}.")
        if not _ENTRIES[name][0](value):
            raise DataError(f"The mapping's “{name}” must be {_ENTRIES[name][1]}.")
    return cast(ReadMapping, copy.deepcopy(given))


def is_from_first_release(mapping: AnyMapping) -> bool:
    """Test whether the first release settled this mapping. Later ones record `stresses` before they record a layout."""
    return "layout" in mapping and "columns" in mapping and "stresses" not in mapping


def changed(mapping: AnyMapping, **entries: Any) -> ReadMapping:
    """Give the mapping with these entries, less what followed from their old values. None removes an entry."""
    stale = {name for entry in entries for name in _FOLLOWING.get(entry, ())}
    kept = {name: value for name, value in mapping.items() if name not in stale}
    if "answers" in kept and not _HARMLESS.issuperset(entries):
        kept["answers"] = {name: choice for name, choice in kept["answers"].items() if name != LEAVE_OUT}
    return cast(ReadMapping, {name: value for name, value in (kept | entries).items() if value is not None})
