"""One trial, repeated over a scenario's samples. Finished samples are kept, so a study goes on from where it was."""

from collections.abc import Hashable
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import ArrayLike

from survcore.basics.arrays import Floats
from survcore.basics.progress import with_progress
from survcore.errors import NotEstimable
from survcore.life_data import LifeData
from survcore.simulation.scenario import Scenario

MAX_SAMPLES = 10_000
MAX_STUDIES = 12
"""Studies kept at once, for all visitors together. The largest takes about 25 MB."""


class Trial(Hashable, Protocol):
    """What is measured on each sample: for each of `methods`, `width` numbers."""

    @property
    def methods(self) -> tuple[str, ...]: ...

    @property
    def width(self) -> int: ...

    def measure(self, sample: LifeData, scenario: Scenario, method: str) -> ArrayLike:
        """The method's numbers for this sample. Raises `NotEstimable` if it has none."""


class Outcome(NamedTuple):
    """One row a sample, all NaN where the method had no answer. `reason` is why, in the first one, with its `code`."""

    values: Floats
    reason: str
    code: str = ""


@dataclass
class _Progress:
    """A study's finished samples, by number, so that two visitors who fill it at once write the same entries."""

    values: dict[int, Floats] = field(default_factory=dict)
    reasons: dict[str, tuple[int, str, str]] = field(default_factory=dict)


@lru_cache(maxsize=MAX_STUDIES)
def _progress_of(scenario: Scenario, trial: Trial) -> _Progress:
    return _Progress()


def finished(scenario: Scenario, trial: Trial) -> int:
    """How many samples need no more work."""
    return len(_progress_of(scenario, trial).values)


def study(scenario: Scenario, trial: Trial, samples: int) -> dict[str, Outcome]:
    """Each method's outcome on the first so many samples."""
    progress = _progress_of(scenario, trial)
    for index in with_progress(range(samples), f"Simulating {samples:,} samples"):
        if index not in progress.values:
            progress.values[index] = _measured(scenario, trial, index, progress.reasons)
    values = np.array([progress.values[index] for index in range(samples)])
    reasons = {method: why for method, (index, *why) in tuple(progress.reasons.items()) if index < samples}
    return {method: Outcome(values[:, place], *reasons.get(method, [""])) for place, method in enumerate(trial.methods)}


def _measured(scenario: Scenario, trial: Trial, index: int, reasons: dict[str, tuple[int, str, str]]) -> Floats:
    sample, values = scenario.sample(index), np.full((len(trial.methods), trial.width), np.nan)
    for place, method in enumerate(trial.methods):
        try:
            values[place] = trial.measure(sample, scenario, method)
        except NotEstimable as refusal:
            reasons.setdefault(method, (index, str(refusal), refusal.code))
    return values
