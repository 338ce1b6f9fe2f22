"""The usual ways in which data are entered wrongly into a tool, and in which its parameters are read wrongly."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from survcore.basics.arrays import Floats, just_above
from survcore.errors import NotEstimable
from survcore.life_data import LifeData, with_columns


@dataclass(frozen=True)
class EntryMistake:
    """A way to enter the data wrongly. `words` follow "with". Two mistakes of one `kind` cannot both be made."""

    words: str
    kind: str
    possible: Callable[[LifeData], bool]
    made: Callable[[LifeData], LifeData]


def _with(data: LifeData, **changed: Floats) -> LifeData:
    return with_columns(data, **changed)


def _failing_at(data: LifeData, rows: np.ndarray, age: Floats) -> LifeData:
    """Rows that would then fail at their entry age are left out."""
    lower, upper = np.where(rows, age, data.lower), np.where(rows, age, data.upper)
    return data.take(~rows | (age > just_above(data.entry)), lower=lower, upper=upper)


def _reversed(data: LifeData) -> LifeData:
    return _with(data, upper=np.where(data.is_suspension, data.lower, np.inf))


def _midpoints(data: LifeData) -> LifeData:
    return _failing_at(data, data.is_interval, (np.maximum(data.lower, 0) + data.age) / 2)


ENTRY_MISTAKES = (
    EntryMistake(
        "the suspensions left out",
        "status",
        lambda data: bool(data.suspensions and data.failed),
        lambda data: data.take(~data.is_suspension),
    ),
    EntryMistake(
        "the suspensions counted as failures",
        "status",
        lambda data: bool(data.suspensions),
        lambda data: _failing_at(data, data.is_suspension, data.lower),
    ),
    EntryMistake(
        "the status reversed", "status", lambda data: bool(data.suspensions) and not data.has_intervals, _reversed
    ),
    EntryMistake(
        "the counts ignored",
        "count",
        lambda data: data.units > len(data),
        lambda data: _with(data, count=np.ones(len(data))),
    ),
    EntryMistake(
        "the entry ages ignored",
        "entry",
        lambda data: data.has_late_entry,
        lambda data: _with(data, entry=np.full(len(data), -np.inf)),
    ),
    EntryMistake(
        "the right truncation ignored",
        "cutoff",
        lambda data: data.has_cutoff,
        lambda data: _with(data, cutoff=np.full(len(data), np.inf)),
    ),
    EntryMistake(
        "each failure put at its interval's midpoint", "interval", lambda data: data.has_intervals, _midpoints
    ),
    EntryMistake(
        "each failure put at its interval's end",
        "interval",
        lambda data: data.has_intervals,
        lambda data: _failing_at(data, data.is_interval, data.upper),
    ),
)


def mistake_combinations(data: LifeData) -> Iterator[tuple[EntryMistake, ...]]:
    """No mistake, then each that these data allow, then each pair."""
    possible = [mistake for mistake in ENTRY_MISTAKES if mistake.possible(data)]
    for size in range(3):
        yield from (
            mistakes for mistakes in combinations(possible, size) if len({mistake.kind for mistake in mistakes}) == size
        )


def with_mistakes(data: LifeData, mistakes: tuple[EntryMistake, ...]) -> LifeData:
    """The data as the other tool would have had them. It refuses a mistake that the one before rules out."""
    for mistake in mistakes:
        if not mistake.possible(data):
            raise NotEstimable(f"These data cannot be entered with {mistake.words}.")
        data = mistake.made(data)
    return data


@dataclass(frozen=True)
class Notation:
    """How another tool writes a distribution's parameters. `words` follow "written as"."""

    words: str
    distributions: tuple[str, ...]
    written: Callable[..., tuple[float, ...]]


NOTATIONS = (
    Notation("1 / shape and log scale", ("weibull", "loglogistic"), lambda shape, scale: (1 / shape, math.log(scale))),
    Notation("shape and 1 / scale", ("weibull", "loglogistic"), lambda shape, scale: (shape, 1 / scale)),
    Notation("logarithms to base 10", ("lognormal",), lambda mu, sigma: (mu / math.log(10), sigma / math.log(10))),
    Notation("the median and σ", ("lognormal",), lambda mu, sigma: (math.exp(min(mu, 700)), sigma)),
    Notation("shape and 1 / rate", ("gamma",), lambda shape, rate: (shape, 1 / rate)),
    Notation("the mean life, 1 / rate", ("exponential",), lambda rate: (1 / rate,)),
)
