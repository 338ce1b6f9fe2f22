"""What the fits of several parts have in common: their paper, their labels and their cautions."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from survcore.basics.arrays import Floats
from survcore.basics.wording import counted
from survcore.cautions import Caution
from survcore.life_data import LifeData
from survcore.parametric.general import GeneralFit
from survcore.parametric.likelihood_terms import failure_ages
from survcore.parametric.location_scale.location_scale_model import LocationScaleModel
from survcore.parametric.location_scale.single_fit_cautions import unobserved_age_cautions
from survcore.parametric.paper import Paper
from survcore.parametric.protocols import Fit, LifeModel

FEWEST_FAILURES = {"by-mode": 15, "competing": 100, "mixture": 10, "defective": 35}
"""The failures that the smallest part needs. They are set from `benchmarks.model_coverage`, and err towards warning."""
_VERY_FEW = 5
BOUNDS_MAY_MISS = "bounds-may-miss"


@dataclass(frozen=True, eq=False, repr=False)
class CompositeFit(GeneralFit):
    """A fit whose parts are of the distribution of `_plain`, which is one line through the same data."""

    _plain: LocationScaleModel

    @property
    def paper(self) -> Paper:
        return self._plain.paper

    @property
    def components(self) -> Mapping[str, Fit | LifeModel]:
        return self.model.components

    @cached_property
    def cautions(self) -> tuple[Caution, ...]:
        return *self._own_cautions(), *unobserved_age_cautions(self.data, self.model)

    @abstractmethod
    def _own_cautions(self) -> Iterator[Caution]:
        """The doubts that belong to this model."""

    def _labels(self, part: str, suffix: str) -> dict[str, str]:
        """The labels of one part's parameters, as in "shape_1": "Shape β, batch 1"."""
        return {name + suffix: f"{label}, {part}" for name, label in self._plain.distribution.parameter_labels.items()}


def miss_rate_cautions(model: str, failures: float, part: str) -> Iterator[Caution]:
    """Warn if this part, named as the subject of a sentence, rests on fewer failures than the model's bounds need."""
    if failures < FEWEST_FAILURES[model]:
        how_often = "up to a quarter of the time" if failures < _VERY_FEW else "8% of the time or more"
        yield Caution(
            f"{part} rests on {counted(max(round(failures), 1), 'failure')}. With so few, this model's bounds and "
            "forecast range can be too narrow: a lower bound meant to be wrong 5% of the time may be wrong "
            f"{how_often}, most of all on an early B-life. Leave a margin.",
            BOUNDS_MAY_MISS,
        )


@np.errstate(all="ignore")
def failures_by_part(data: LifeData, rates: Callable[[Floats], Sequence[Floats]]) -> Floats:
    """The failures that each part accounts for, when each failure is shared out in proportion to `rates` at its age."""
    ages, weights = failure_ages(data)
    each = np.array(rates(ages))
    return np.nan_to_num(each / each.sum(axis=0)) @ weights
