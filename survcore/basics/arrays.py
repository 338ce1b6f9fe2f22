"""Arrays: their types, when two ages are one, answering a number with a number, and running sums."""

from collections.abc import Callable, Iterator
from typing import Any, Concatenate, ParamSpec, Protocol, TypeAlias, TypeVar, cast, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from survcore.errors import DataError

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.intp]
Flags: TypeAlias = NDArray[np.bool_]
Numbers: TypeAlias = float | Floats  # a float where a number was asked about, an array where an array was
Interval: TypeAlias = tuple[Numbers, Numbers]
Numeric = TypeVar("Numeric", float, Floats)  # one or the other throughout a function
Options = ParamSpec("Options")

TIE = 1e-12
"""Ages this close, relatively, are one age."""

_BLOCK = 12_000


class Elementwise(Protocol[Options]):
    """For type checkers: a method that answers a number with a number, and an array with an array."""

    @overload
    def __call__(self, at: float, /, *args: Options.args, **options: Options.kwargs) -> float: ...
    @overload
    def __call__(self, at: ArrayLike, /, *args: Options.args, **options: Options.kwargs) -> Floats: ...


class ElementwiseInterval(Protocol[Options]):
    """For type checkers: a method that answers a number with two numbers, and an array with two arrays."""

    @overload
    def __call__(self, at: float, /, *args: Options.args, **options: Options.kwargs) -> tuple[float, float]: ...
    @overload
    def __call__(self, at: ArrayLike, /, *args: Options.args, **options: Options.kwargs) -> tuple[Floats, Floats]: ...


def elementwise(method: Callable[Concatenate[Any, ArrayLike, Options], Numbers]) -> Elementwise[Options]:
    """Tell type checkers that the method answers in the kind of its first argument. The method is unchanged."""
    return cast(Elementwise[Options], method)


def elementwise_interval(
    method: Callable[Concatenate[Any, ArrayLike, Options], Interval],
) -> ElementwiseInterval[Options]:
    """As `elementwise`, for a method that gives a lower and an upper bound."""
    return cast(ElementwiseInterval[Options], method)


def plain(values: ArrayLike) -> Numbers:
    """A float in place of an array with no dimensions."""
    array = np.asarray(values, dtype=float)
    return float(array) if array.ndim == 0 else array


def blocks(size: int) -> Iterator[slice]:
    """Parts of a long array that fit in the processor's cache. Whole, each step of a formula needs fresh memory."""
    return (slice(start, start + _BLOCK) for start in range(0, size, _BLOCK))


def just_above(age: Numeric) -> Numeric:
    """The largest age that is the same as this one."""
    return age * (1 + TIE)


def just_below(age: Numeric) -> Numeric:
    """The smallest age that is the same as this one."""
    return age * (1 - TIE)


def rounded(value: float, digits: int = 3) -> float:
    """The value to so many significant digits."""
    return float(f"{value:.{digits}g}")


def as_floats(values: ArrayLike, name: str) -> Floats:
    """The values as floats, in the shape that they have."""
    try:
        return np.asarray(values, dtype=float)
    except (TypeError, ValueError) as error:
        raise DataError(f"{name} must be a number or a list of numbers: {error}.") from None


def as_probabilities(values: ArrayLike) -> Floats:
    """The values as fractions from 0 to 1."""
    fractions = as_floats(values, "A probability")
    if not np.all((fractions >= 0) & (fractions <= 1)):
        raise DataError("A probability must lie between 0 and 1: write 0.1 for 10%.")
    return fractions


def shaped_like(asked: ArrayLike, answer: ArrayLike) -> Numbers:
    """The answer as a float if a number was asked about, else as an array of the same shape."""
    return plain(np.reshape(answer, np.shape(asked)))


def totals(place: Ints, values: Floats, size: int = 0) -> Floats:
    """The sum of the values at each place."""
    return np.asarray(np.bincount(place, values, size), dtype=float)


def sums_from_here(values: Floats) -> Floats:
    """The sum of each value and all later ones, then a final 0."""
    sums = np.zeros(values.size + 1)
    np.add.accumulate(values[::-1], out=sums[-2::-1] if values.size else sums[:0])
    return sums


def sums_before(values: Floats) -> Floats:
    """A first 0, then the running sum."""
    sums = np.zeros(values.size + 1)
    np.add.accumulate(values, out=sums[1:])
    return sums
