"""How the units of a simulated sample are watched."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import ClassVar

import numpy as np

from survcore.basics.arrays import Floats, just_above, rounded
from survcore.basics.choices import Option
from survcore.basics.wording import counted, number
from survcore.errors import NotEstimable
from survcore.life_data import LifeData
from survcore.simulation.sampling import Windows, inspected, merged, paired, past, timed
from survcore.simulation.truth import Truth

Ages = tuple[float, ...]


@dataclass(frozen=True)
class SamplingPlan:
    """Every unit is watched until it fails. A plan's fields are named as the settings that fill them."""

    inspects: ClassVar[bool] = False

    @classmethod
    def usual(cls, truth: Truth, units: int, latest_entry: float) -> SamplingPlan:
        """The plan at values that suit these lives."""
        return cls()

    def windows(self, truth: Truth, units: int, entries: Floats) -> Windows:
        return paired(entries, np.array([np.inf]))

    def rows(self, units: int, failures: float, windows: Windows) -> float:
        """About how many rows a sample has."""
        return failures + min(units - failures, windows.stop.size)

    def draw(self, truth: Truth, units: int, entries: Floats, rng: np.random.Generator) -> LifeData:
        windows = self.windows(truth, units, entries)
        return timed(truth, windows, rng.multinomial(units, windows.share), rng)


@dataclass(frozen=True)
class Random(SamplingPlan):
    suspension_rate: float

    @classmethod
    def usual(cls, truth: Truth, units: int, latest_entry: float) -> SamplingPlan:
        return cls(rounded(0.4 / float(truth.age(1.0)), 2))

    def windows(self, truth: Truth, units: int, entries: Floats) -> Windows:
        """Windows with evenly spread stops, which stand for the exponential in expectations, never in a draw."""
        return paired(entries, -np.log(np.linspace(0.0025, 0.9975, 200)) / self.suspension_rate)

    def rows(self, units: int, failures: float, windows: Windows) -> float:
        return units

    def draw(self, truth: Truth, units: int, entries: Floats, rng: np.random.Generator) -> LifeData:
        entry, ones = rng.choice(entries, units), np.ones(units, dtype=np.int64)
        stop = past(entry, entry + rng.standard_exponential(units) / self.suspension_rate)
        return timed(truth, Windows(entry, stop, ones / units), ones, rng)


@dataclass(frozen=True)
class StopAtAge(SamplingPlan):
    stop_age: float

    @classmethod
    def usual(cls, truth: Truth, units: int, latest_entry: float) -> SamplingPlan:
        return cls(rounded(truth.age(truth.hazard(latest_entry) + np.log(2))))

    def windows(self, truth: Truth, units: int, entries: Floats) -> Windows:
        _require_entry_before(entries, self.stop_age, "the test stops")
        return merged(entries, np.full(entries.size, self.stop_age))


@dataclass(frozen=True)
class StopAtFailure(SamplingPlan):
    stop_failure: int

    @classmethod
    def usual(cls, truth: Truth, units: int, latest_entry: float) -> SamplingPlan:
        return cls(min(-(-units // 2), 100))

    def windows(self, truth: Truth, units: int, entries: Floats) -> Windows:
        """The age by which so many failures are expected. It serves expectations only, never a draw."""
        if self.stop_failure > units:
            raise NotEstimable(
                f"A test of {counted(units, 'unit')} never reaches failure {self.stop_failure:,}. "
                "Stop at an earlier failure, or add units."
            )
        stop = np.inf if self.stop_failure == units else truth.life(self.stop_failure / units)
        return paired(np.zeros(1), np.array([stop]))

    def draw(self, truth: Truth, units: int, entries: Floats, rng: np.random.Generator) -> LifeData:
        """A sample, by Rényi's (1953) exponential spacings of the cumulative hazard."""
        failed = self.stop_failure
        ages = truth.age(np.cumsum(rng.standard_exponential(failed) / (units - np.arange(failed))))
        count = np.append(np.ones(failed), units - failed)
        return LifeData(np.append(ages, ages[-1]), np.append(ages, np.inf), count=count)


@dataclass(frozen=True)
class Staggered(SamplingPlan):
    spans: Ages

    @classmethod
    def usual(cls, truth: Truth, units: int, latest_entry: float) -> SamplingPlan:
        return cls(_evenly(0, truth.life(0.9)))

    def windows(self, truth: Truth, units: int, entries: Floats) -> Windows:
        return paired(entries, np.array(self.spans))


@dataclass(frozen=True)
class OneShot(Staggered):
    inspects = True

    def rows(self, units: int, failures: float, windows: Windows) -> float:
        return min(units, 2 * windows.stop.size)

    def draw(self, truth: Truth, units: int, entries: Floats, rng: np.random.Generator) -> LifeData:
        windows = self.windows(truth, units, entries)
        inspection_ages = np.array([windows.entry, windows.stop])
        return inspected(truth, windows, inspection_ages, rng.multinomial(units, windows.share), rng)


@dataclass(frozen=True)
class Inspections(SamplingPlan):
    inspections: Ages
    spans: Ages = ()
    inspects = True

    @classmethod
    def usual(cls, truth: Truth, units: int, latest_entry: float) -> SamplingPlan:
        return cls(_evenly(latest_entry, float(truth.age(truth.hazard(latest_entry) + np.log(10)))))

    def windows(self, truth: Truth, units: int, entries: Floats) -> Windows:
        """Windows from the inspection before each entry to the one nearest the end of each span."""
        ages = self._edges
        _require_entry_before(entries, ages[-1], "the last inspection is")
        joined = ages[ages.searchsorted(just_above(entries), side="right") - 1]
        entry, stop, share = paired(joined, np.array(self.spans or [np.inf]))
        nearest = np.searchsorted((ages[:-1] + ages[1:]) / 2, stop)
        return merged(entry, ages[np.maximum(nearest, ages.searchsorted(entry) + 1)], share)

    def rows(self, units: int, failures: float, windows: Windows) -> float:
        inspection_ages = self._edges.searchsorted(windows.stop) - self._edges.searchsorted(windows.entry)
        return min(units, float(np.sum(inspection_ages + 1)))

    def draw(self, truth: Truth, units: int, entries: Floats, rng: np.random.Generator) -> LifeData:
        windows = self.windows(truth, units, entries)
        inspection_ages = np.clip(self._edges[:, None], windows.entry, windows.stop)
        return inspected(truth, windows, inspection_ages, rng.multinomial(units, windows.share), rng)

    @property
    def _edges(self) -> Floats:
        return np.unique([0.0, *self.inspections])


@dataclass(frozen=True)
class PlanChoice(Option):
    kind: type[SamplingPlan] = field(repr=False)
    late_entry: bool = True


PLANS: Mapping[str, PlanChoice] = {
    "none": PlanChoice("No censoring", "Every unit runs until it fails.", SamplingPlan),
    "random": PlanChoice("Random censoring", "Units are suspended at a constant rate, whatever their age.", Random),
    "age": PlanChoice("Stop at an age", "A test of fixed length: type I censoring.", StopAtAge),
    "failure": PlanChoice("Stop at a failure", "A test to a fixed count: type II censoring.", StopAtFailure, False),
    "staggered": PlanChoice("Staggered fleet", "Each unit is watched for one of several spans.", Staggered),
    "inspections": PlanChoice("Inspections", "A failure is found only at the next inspection.", Inspections),
    "one-shot": PlanChoice("One inspection each", "Each unit is looked at once, and found failed or sound.", OneShot),
}


def _evenly(start: float, stop: float) -> Ages:
    """Six ages after `start`, at a round step that ends near `stop`."""
    step = rounded((stop - start) / 6, 2)
    return tuple(rounded(start + step * place, 10) for place in range(1, 7))


def _require_entry_before(entries: Floats, end: float, event: str) -> None:
    if just_above(entries.max()) >= end:
        raise NotEstimable(
            f"Some units enter at age {number(entries.max())}, but {event} at age {number(end)}. "
            "Give earlier entry ages, or watch for longer."
        )
