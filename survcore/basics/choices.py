"""Tables of named choices: distributions, heuristics, interval methods and the like; and kinds of argument."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TypeVar

from survcore.errors import DataError

Entry = TypeVar("Entry")


@dataclass(frozen=True)
class Option:
    """What a picker shows for a choice. An entry of a table extends this with its formulas."""

    label: str
    help: str


def pick(table: Mapping[str, Entry], name: str, what: str) -> Entry:
    """The entry of that name, or an error that lists the names."""
    if not isinstance(name, str) or name not in table:
        raise DataError(f"There is no {what} named {name!r}. Choose from: {', '.join(table)}.")
    return table[name]


def require_kind(value: object, kind: type, remedy: str) -> None:
    """Refuse an argument of another type, such as a history where lives are needed."""
    if not isinstance(value, kind):
        raise DataError(f"This takes a {kind.__name__}, not a {type(value).__name__}.", remedy)
