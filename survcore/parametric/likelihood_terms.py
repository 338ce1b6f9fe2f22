"""The data sorted into the four kinds of term that a likelihood has."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from survcore.basics.arrays import Flags, Floats, just_above, just_below
from survcore.basics.cache import cached_on_owner
from survcore.life_data import LifeData
from survcore.parametric.compression import WeightedAges, WeightedIntervals, compress_ages, compress_intervals

_NARROW = 1e-5  # of the spread of the failures: such an interval's probability is its width times the density
# Far out, a unit's term and its truncation term are huge and cancel. Just under 1, this keeps their sum below 0.
_TRUNCATION_WEIGHT = 1 - 1e-14


@dataclass(frozen=True, eq=False)
class LikelihoodTerms:
    """Weighted ages of units that failed at an `exact` age, or are `right`-, `left`- or `interval`-censored.

    Truncation divides by the chance of being seen, so it enters as terms of negative weight.
    Some unit is known to have reached `last_running`, and some unit to have failed by `first_failed`.
    """

    exact: WeightedAges
    right: WeightedAges
    left: WeightedAges
    interval: WeightedIntervals
    constant: float
    last_running: float
    first_failed: float

    @property
    def truncated(self) -> bool:
        return any(terms.weight.min(initial=0) < 0 for terms in (self.right, self.left, self.interval))

    def since(self, start: float) -> LikelihoodTerms:
        """The terms for lives that cannot end before `start`, with ages counted from there."""
        running, inside = self.right.age > start, self.interval.lower > start
        lower, upper, weight = self.interval
        return replace(
            self,
            exact=WeightedAges(self.exact.age - start, self.exact.weight),
            right=WeightedAges(self.right.age[running] - start, self.right.weight[running]),
            left=WeightedAges(
                np.append(self.left.age, upper[~inside]) - start, np.append(self.left.weight, weight[~inside])
            ),
            interval=WeightedIntervals(lower[inside] - start, upper[inside] - start, weight[inside]),
            last_running=self.last_running - start,
            first_failed=self.first_failed - start,
        )


@cached_on_owner
def likelihood_terms(data: LifeData) -> LikelihoodTerms:
    """The data's terms, compressed where the rows are many."""
    if data.has_intervals or data.has_cutoff or data.has_late_entry:
        return terms_from_rows(data.lower, data.upper, data.count, data.entry, data.cutoff)
    exact_terms, right = (
        compress_ages(*_rows(rows, data.lower, data.count)) for rows in (data.is_failure, data.is_suspension)
    )
    none = np.empty(0)
    oldest, first = float(data.lower.max()), float(exact_terms.age.min(initial=np.inf))
    return LikelihoodTerms(
        exact_terms, right, WeightedAges(none, none), WeightedIntervals(none, none, none), 0.0, oldest, first
    )


def failure_ages(data: LifeData) -> WeightedAges:
    """Rough ages of the failures, compressed as the terms are. One within an interval is put at its middle."""
    terms = likelihood_terms(data).since(0.0)
    ages = np.concatenate([terms.exact.age, terms.left.age / 2, (terms.interval.lower + terms.interval.upper) / 2])
    return WeightedAges(ages, np.concatenate([terms.exact.weight, terms.left.weight, terms.interval.weight]).clip(0))


def terms_from_rows(lower: Floats, upper: Floats, count: Floats, entry: Floats, cutoff: Floats) -> LikelihoodTerms:
    """The terms of rows as LifeData has them. To enter at 0, or to fail after 0, is no condition at all."""
    exact = lower == upper
    lower = np.where((lower > 0) | exact | (upper == np.inf), lower, -np.inf)
    entry = np.where(entry > 0, entry, -np.inf)
    upper = np.where(exact, upper, np.minimum(upper, cutoff))
    ran, ended = exact | (lower > just_above(entry)), exact | (upper < just_below(cutoff))
    lower, upper, count, entry, cutoff = _rows(ran | ended, lower, upper, count, entry, cutoff)
    ran, ended = _rows(ran | ended, ran, ended)
    last_running, first_failed = lower.max(where=ran, initial=-np.inf), upper.min(where=ended, initial=np.inf)
    narrow = _narrow(lower, upper)
    width = upper[narrow] - lower[narrow]
    exact_terms = compress_ages(lower[narrow] + width / 2, count[narrow])
    constant = float(count[narrow] @ np.log(np.where(width > 0, width, 1)))
    seen, window = _kinds(*_rows(~narrow, lower, upper, count)), _kinds(entry, cutoff, count)
    right, left, interval = (
        [np.append(*pair) for pair in zip(plus, (*minus[:-1], -_TRUNCATION_WEIGHT * minus[-1]), strict=True)]
        for plus, minus in zip(seen, window, strict=True)
    )
    return LikelihoodTerms(
        exact_terms,
        WeightedAges(*right),
        WeightedAges(*left),
        WeightedIntervals(*interval),
        constant,
        float(last_running),
        float(first_failed),
    )


def _rows(rows: Flags, *columns: np.ndarray) -> list[np.ndarray]:
    index = np.flatnonzero(rows)
    return [
        np.full(index.size, column[0]) if column.strides == (0,) and index.size else column[index] for column in columns
    ]


def _narrow(lower: Floats, upper: Floats) -> Flags:
    """The failures at known ages, and intervals so narrow that a difference of two probabilities would lose digits."""
    if np.all((lower == upper) | (upper - lower > _NARROW * lower.clip(0))):  # whatever the spread may be
        return lower == upper
    ends = upper[(lower > -np.inf) & (upper < np.inf)]
    spread = np.subtract(*np.quantile(ends[:: ends.size // 1000 + 1], [0.75, 0.25])) if ends.size else 0
    return upper - lower <= _NARROW * np.clip(lower, 0, spread)


def _kinds(lower: Floats, upper: Floats, count: Floats) -> tuple[WeightedAges, WeightedAges, WeightedIntervals]:
    begins, ends = lower > -np.inf, upper < np.inf
    right, left = (
        compress_ages(*_rows(begins & ~ends, lower, count)),
        compress_ages(*_rows(ends & ~begins, upper, count)),
    )
    return right, left, compress_intervals(*_rows(begins & ends, lower, upper, count))
