"""The frozen value from which every section is made."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from survcore.analysis.comparison import read_again
from survcore.analysis.settings import Settings
from survcore.analysis.source import Source
from survcore.basics.cache import cached_on_owner
from survcore.errors import DataError, NotEstimable
from survcore.life_data import LifeData
from survcore.reading import Reading, carry_over
from survcore.reading.mapping import AnyMapping

MAX_GROUPS = 8
"""Groups drawn at once: as many as there are colours that can be told apart."""


@dataclass(frozen=True)
class Analysis:
    """A file, how it is read, and every setting."""

    source: Source
    settings: Settings = field(default_factory=Settings)

    def with_settings(self, **changes: Any) -> Analysis:
        """The same data, with these entries of the settings replaced."""
        return replace(self, settings=replace(self.settings, **changes))

    def with_mapping(self, mapping: AnyMapping | None) -> Analysis:
        """The same settings, with the file read in another way."""
        return replace(self, source=read_again(self.source, mapping))

    def applied_to(self, source: Source) -> Analysis | None:
        """This mapping and these settings on a newer file, or None if its columns differ."""
        mapping = carry_over(self.reading.mapping, source.workbook)
        return None if mapping is None else Analysis(source.with_mapping(mapping), self.settings)

    @property
    def reading(self) -> Reading:
        return self.source.reading

    @property
    def data(self) -> LifeData:
        """Every unit, of every group."""
        if self.reading.questions:
            raise DataError(f"The file leaves a question open: {self.reading.questions[0].text}", code="open-question")
        if self.reading.data is None:
            raise NotEstimable("This file holds no ages of single units.", "See the Repairs page.", code="totals")
        return self.reading.data

    @property
    def unit(self) -> str:
        """The unit of age, or "" if the file names none."""
        return self.reading.unit

    @property
    def level(self) -> float:
        return self.settings.level

    @property
    def all_groups(self) -> dict[str, LifeData]:
        """Every group's units, by its name as text."""
        return {str(name): units for name, units in self.data.by_group().items()}

    @property
    def groups(self) -> dict[str, LifeData]:
        """The groups shown: those picked, or else the largest. Their order gives each its colour."""
        every = self.all_groups
        picked = [name for name in self.settings.groups if name in every]
        shown = set((picked or sorted(every, key=lambda name: -every[name].units))[:MAX_GROUPS])
        return {name: units for name, units in every.items() if name in shown}

    @property
    def shown(self) -> LifeData:
        """The units of the groups shown, together."""
        return _of_groups(self.data, tuple(self.groups))


@cached_on_owner
def _of_groups(data: LifeData, names: tuple[str, ...]) -> LifeData:
    if data.group is None or len(names) == len(data.by_group()):
        return data
    wanted = np.array([str(name) in names for name in data.group.categories])
    return data.take(wanted[data.group.codes])
