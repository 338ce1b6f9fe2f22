"""What the fits of several parts have in common: their names, their paper and their general cautions."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

from survcore.cautions import Caution
from survcore.parametric.general import GeneralFit
from survcore.parametric.location_scale.fit_cautions import unobserved_age_cautions
from survcore.parametric.location_scale.model import LocationScaleModel
from survcore.parametric.paper import Paper
from survcore.parametric.protocols import Fit, LifeModel


@dataclass(frozen=True, eq=False, repr=False)
class CompositeFit(GeneralFit):
    """A fit whose parts are of the distribution of `_plain`, which is one line through the same data."""

    _plain: LocationScaleModel

    @property
    def distribution(self) -> str:
        return self._plain.distribution.name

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

    def _labels(self, part: str = "", suffix: str = "") -> dict[str, str]:
        """The labels of one part's parameters."""
        return {
            name + suffix: f"{each.label}, {part}" if part else each.label
            for name, each in self._plain.distribution.params.items()
        }
