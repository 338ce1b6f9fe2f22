"""The stresses of an analysis, each with its law and its value in use."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from survcore.analysis import Analysis
from survcore.analysis.settings.stress import IGNORED, SCALES, StressChoice
from survcore.basics.cache import cached_on_owner
from survcore.life_data import LifeData, with_columns
from survcore.parametric.models.stress.design_matrix import MAX_FACTOR_LEVELS
from survcore.parametric.models.stress.laws import FACTOR, LAWS
from survcore.reading.result import Reading, details_of
from survcore.reading.roles.conditions import written_unit
from survcore.reading.vocabulary.stress_headers import HUMIDITY, TEMPERATURE, Header, read_header

_PLAUSIBLE = {TEMPERATURE: ("arrhenius", "eyring", "exponential"), None: ("power", "exponential", "reciprocal")}


@dataclass(frozen=True)
class Column:
    """What a stress's values allow. `levels` are the distinct ones, if they are few enough for a category."""

    is_text: bool
    least: float
    levels: tuple[Any, ...]


@dataclass(frozen=True)
class Stress:
    """One stress, with the user's choices or the defaults. `use` is in the file's unit, and `slope` a fixed one."""

    name: str
    header: Header
    column: Column
    law: str
    scale: str | None
    use: Any
    slope: float | None

    @property
    def is_factor(self) -> bool:
        return self.law == FACTOR

    @property
    def is_temperature(self) -> bool:
        """Whether its law takes kelvin."""
        if self.law not in LAWS:
            return False
        return LAWS[self.law].needs_kelvin or (self.header.kind == TEMPERATURE and LAWS[self.law].positive)

    @property
    def lacks_scale(self) -> bool:
        return self.is_temperature and self.scale is None

    @property
    def is_below_absolute_zero(self) -> bool:
        return self.is_temperature and self.scale is not None and self.for_law(self.column.least) <= 0

    @property
    def unit(self) -> str:
        if self.scale and (self.is_temperature or self.header.kind == TEMPERATURE):
            return SCALES[self.scale].label
        return self.header.unit

    @property
    def possible_laws(self) -> list[str]:
        """The laws that its values allow."""
        if self.column.is_text:
            return [FACTOR, IGNORED]
        can_be_logged = self.column.least > 0 or self.header.kind == TEMPERATURE
        laws = [name for name, law in LAWS.items() if law.needs_kelvin or can_be_logged or not law.positive]
        return [name for name in laws if name != FACTOR or self.column.levels] + [IGNORED]

    @property
    def plausible_laws(self) -> list[str]:
        """Its own law, and those that an engineer might have chosen instead. A fixed slope belongs to one law."""
        if self.is_factor or self.slope is not None:
            return [self.law]
        kind = TEMPERATURE if self.scale and (self.is_temperature or self.header.kind == TEMPERATURE) else None
        return list(dict.fromkeys([self.law, *(law for law in _PLAUSIBLE[kind] if law in self.possible_laws)]))

    def for_law(self, values: Any) -> Any:
        """Values in the file's unit, as the law takes them."""
        if not (self.is_temperature and self.scale):
            return values
        return (values - SCALES[self.scale].absolute_zero) * SCALES[self.scale].kelvin_per_degree


def is_accelerated(analysis: Analysis) -> bool:
    """Whether the units ran at several levels of a stress, so that no figure may pool them. It is quick."""
    return has_stresses(analysis) and bool(stresses_of(analysis))


def has_stresses(analysis: Analysis) -> bool:
    """Whether the file has a stress column, even one that the user has set aside."""
    return analysis.reading.data is not None and bool(analysis.reading.data.stress)


def stresses_of(analysis: Analysis) -> tuple[Stress, ...]:
    """The stresses in the model."""
    return tuple(stress for stress in candidate_stresses(analysis) if stress.law != IGNORED)


def candidate_stresses(analysis: Analysis) -> list[Stress]:
    """The file's stresses, and then its group if that can enter as a category. By default the group does not."""
    group_name, stresses = analysis.reading.group_name or "Group", []
    data = with_group_as_stress(analysis.data, group_name)
    for name in data.stress:
        is_optional = name not in analysis.data.stress
        header, choice = _header(analysis.reading, name), analysis.settings.stress.choice(name)
        stresses.append(_stress(header, _column(data, name), choice, is_optional))
    return stresses


def is_peck(stresses: tuple[Stress, ...]) -> bool:
    """Whether the model is Peck's: Arrhenius's law for temperature, and a power of humidity."""
    laws = {(stress.header.kind, stress.law) for stress in stresses}
    return {(TEMPERATURE, "arrhenius"), (HUMIDITY, "power")} <= laws


@cached_on_owner
def with_group_as_stress(data: LifeData, name: str) -> LifeData:
    """The data with their group as one more stress, unless the group only names the levels of the others."""
    if data.group is None or name in data.stress or not 1 < len(data.group.categories) <= MAX_FACTOR_LEVELS:
        return data
    for values in data.stress.values():
        by_group = pd.Series(values.codes if isinstance(values, pd.Categorical) else values).groupby(data.group.codes)
        if (by_group.min() == by_group.max()).all():
            return data
    return with_columns(data, stress={**data.stress, name: data.group})


@cached_on_owner
def _column(data: LifeData, name: str) -> Column:
    values = data.stress[name]
    if isinstance(values, pd.Categorical):
        return Column(True, np.nan, tuple(values.categories.tolist()))
    distinct = np.unique(values)
    return Column(False, float(distinct[0]), tuple(distinct.tolist()) if distinct.size <= MAX_FACTOR_LEVELS else ())


@cached_on_owner
def _header(reading: Reading, name: str) -> Header:
    """The unit may stand in the cells, as in "85 °C", and not in the header."""
    header, table = read_header(name), details_of(reading).table
    if header.unit or header.scale or table is None or name not in table.columns:
        return header
    unit = written_unit(table.column(name))
    return read_header(f"{name} ({unit})") if unit else header


def _stress(header: Header, column: Column, choice: StressChoice, is_optional: bool) -> Stress:
    name = choice.name
    stress = Stress(name, header, column, IGNORED, choice.scale or header.scale, None, None)
    law = choice.law if choice.law in stress.possible_laws else IGNORED if is_optional else _usual_law(header, column)
    assert law is not None
    if law == FACTOR:
        use = next((level for level in column.levels if level_key(level) == choice.use_level), None)
        return Stress(name, header, column, law, stress.scale, use, None)
    return Stress(name, header, column, law, stress.scale, choice.use, choice.slope)


def _usual_law(header: Header, column: Column) -> str:
    if column.is_text:
        return FACTOR
    if header.kind == TEMPERATURE:
        return "arrhenius"
    return "power" if column.least > 0 else "exponential"


def level_key(value: object) -> str:
    """A level as the settings name it."""
    return f"{value:.6g}" if isinstance(value, float) else str(value)
