"""What a setting may be. Its annotation says so once, for the widgets, the saved file and the tests alike."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, fields, is_dataclass, replace
from functools import cache, reduce
from types import NoneType, UnionType
from typing import Annotated, Any, TypeVar, Union, get_args, get_origin, get_type_hints

from survcore.basics.choices import Option
from survcore.basics.wording import listed, number
from survcore.errors import DataError

Frozen = TypeVar("Frozen")

_LONGEST_LIST = 2000
_LONGEST_TEXT = 20_000
_KINDS = {bool: "true or false", int: "a whole number", float: "a number", str: "text"}


class SettingError(DataError):
    """A setting's value breaks its rule. `wanted` says what it must be."""

    def __init__(self, path: str, wanted: str) -> None:
        super().__init__(f"The setting {path} must be {wanted}.")
        self.wanted = wanted


@dataclass(frozen=True, eq=False)
class OneOf:
    """One of the names in a table of choices."""

    table: Mapping[str, Option]

    def fault(self, value: str) -> str:
        return "" if value in self.table else f"one of {listed(self.table, most=30, last='or')}"


@dataclass(frozen=True)
class Within:
    """A number between two ends, both included unless `above` leaves out the lower."""

    least: float = -math.inf
    most: float = math.inf
    above: bool = False

    def fault(self, value: float) -> str:
        if self.least <= value <= self.most and not (self.above and value == self.least):
            return ""
        lower = f"{'above' if self.above else 'at least'} {number(self.least, 8)}" if self.least > -math.inf else ""
        upper = f"at most {number(self.most, 8)}" if self.most < math.inf else ""
        return " and ".join(filter(None, [lower, upper]))


Age = Annotated[float, Within(0, 1e30)]
Positive = Annotated[float, Within(0, 1e30, above=True)]
Fraction = Annotated[float, Within(1e-6, 1 - 1e-6)]
Level = Annotated[float, Within(0.5, 0.9999)]


@dataclass(frozen=True)
class Shape:
    """An annotation taken apart: `tuple[Age, ...] | None` is many floats, within a rule, and optional."""

    kind: Any
    rule: OneOf | Within | None = None
    many: bool = False
    optional: bool = False


@cache
def shapes(settings: type) -> dict[str, Shape]:
    """The shape of each field of a class of settings."""
    hints = get_type_hints(settings, include_extras=True)
    return {field.name: _shape(hints[field.name]) for field in fields(settings)}


def _shape(hint: Any) -> Shape:
    origin, parts = get_origin(hint), get_args(hint)
    if origin in (Union, UnionType):
        return replace(_shape(next(part for part in parts if part is not NoneType)), optional=True)
    if origin is tuple:
        return replace(_shape(parts[0]), many=True)
    return Shape(*parts) if origin is Annotated else Shape(hint)


def shape_at(settings: type, path: str) -> Shape:
    """The shape of a setting such as "curves.estimator"."""
    return reduce(lambda shape, name: shapes(shape.kind)[name], path.split("."), Shape(settings))


def value_at(settings: object, path: str) -> Any:
    """The value of a setting such as "curves.estimator"."""
    return reduce(getattr, path.split("."), settings)


def with_value(settings: Frozen, path: str, value: object) -> Frozen:
    """The settings with one changed, and checked."""
    return _replaced(settings, path, checked(value, shape_at(type(settings), path), path))


def _replaced(settings: Any, path: str, value: object) -> Any:
    name, _, rest = path.partition(".")
    return replace(settings, **{name: _replaced(getattr(settings, name), rest, value) if rest else value})


def checked(value: Any, shape: Shape, path: str) -> Any:
    """Turn plain data into a setting of this shape, or raise DataError. A setting left out keeps its default."""
    if value is None and shape.optional:
        return None
    if shape.many:
        _require(isinstance(value, list | tuple) and len(value) <= _LONGEST_LIST, path, "a short list")
        return tuple(checked(item, replace(shape, many=False, optional=False), path) for item in value)
    if isinstance(shape.kind, type) and is_dataclass(shape.kind):
        return _checked_group(value, shape.kind, path)
    if shape.kind is float and isinstance(value, int | float) and not isinstance(value, bool):
        _require(abs(value) < 1e300, path, "a finite number")
        value = float(value)
    _require(type(value) is shape.kind, path, _KINDS[shape.kind])
    if shape.kind is str:
        _require(len(value) <= _LONGEST_TEXT, path, f"at most {_LONGEST_TEXT:,} characters")
    if shape.rule and (wanted := shape.rule.fault(value)):
        raise SettingError(path, wanted)
    return value


def _checked_group(value: Any, settings: type, path: str) -> Any:
    _require(isinstance(value, dict), path, "a group of settings")
    known = shapes(settings)
    if unknown := [name for name in value if name not in known]:
        raise DataError(f"There is no setting {listed(unknown)} in {path}. Remove it, or check its spelling.")
    return settings(**{name: checked(item, known[name], f"{path}.{name}") for name, item in value.items()})


def _require(holds: bool, path: str, wanted: str) -> None:
    if not holds:
        raise SettingError(path, wanted)
