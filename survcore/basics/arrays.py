"""Arrays of ages: when two ages are one, and answering a number with a number."""

from collections.abc import Iterator
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from survcore.errors import DataError

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.intp]
Flags: TypeAlias = NDArray[np.bool_]
Numbers: TypeAlias = Any  # a float where a number was asked about, an array where an array was
Interval: TypeAlias = tuple[Numbers, Numbers]

TIE = 1e-12
"""Ages this close, relatively, are one age."""

_BLOCK = 12_000


def blocks(size: int) -> Iterator[slice]:
    """Parts of a long array that fit in the processor's cache. Whole, each step of a formula needs fresh memory."""
    return (slice(start, start + _BLOCK) for start in range(0, size, _BLOCK))


def just_above(age: Numbers) -> Numbers:
    """The largest age that is the same as this one."""
    return age * (1 + TIE)


def just_below(age: Numbers) -> Numbers:
    """The smallest age that is the same as this one."""
    return age * (1 - TIE)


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
    shaped = np.asarray(answer, dtype=float).reshape(np.shape(asked))
    return float(shaped) if shaped.ndim == 0 else shaped
