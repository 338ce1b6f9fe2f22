"""The design matrix of an accelerated life model: from stresses and laws to covariates."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from survcore.basics.arrays import Floats
from survcore.basics.choices import pick
from survcore.basics.wording import listed, number
from survcore.errors import DataError, NotEstimable
from survcore.life_data import LifeData
from survcore.parametric.models.stress.laws import FACTOR, LAWS

MAX_FACTOR_LEVELS = 30

_COLDEST_KELVIN = 150.0  # a test that is wholly colder than this has its temperatures in °C, almost surely
_COLLINEAR = 1e-9  # an eigenvalue of the covariates' correlation matrix

Conditions = Mapping[str, Any]
"""A value for each stress, by name."""


@dataclass(frozen=True)
class Design:
    """`laws` are by stress, `levels` lists the values of each factor, and `fixed` holds the slopes not estimated."""

    laws: Mapping[str, str]
    levels: Mapping[str, tuple[Any, ...]]
    fixed: Mapping[str, float]

    @property
    def stress_of(self) -> dict[str, str]:
        """The name of every slope, with the stress that it belongs to."""
        names: dict[str, str] = {}
        for stress in self.laws:
            if stress in self.levels:
                names |= {f"{stress}={_level_name(level)}": stress for level in self.levels[stress][1:]}
            else:
                names[stress] = stress
        return names

    @property
    def estimated(self) -> list[str]:
        """The names of the slopes to estimate, in the order of the covariates."""
        return [name for name in self.stress_of if name not in self.fixed]

    def covariates(self, stresses: Mapping[str, Any]) -> tuple[Floats, Floats]:
        """A row of x for each estimated slope, and the part of μ that is known. Each has a column for each unit."""
        rows: list[Floats] = []
        offset = np.zeros(len(stresses[next(iter(self.laws))]))
        for stress, name in self.laws.items():
            values, law = stresses[stress], LAWS[name]
            if name == FACTOR:
                rows += [np.asarray(values == level, dtype=float) for level in self.levels[stress][1:]]
                continue
            rows.append(law.x(values))
            if law.offset:
                offset += law.offset(values)
        by_name = dict(zip(self.stress_of, rows, strict=True))
        for name, slope in self.fixed.items():
            offset += slope * by_name.pop(name)
        return np.array(list(by_name.values())).reshape(len(by_name), offset.size), offset

    def at(self, conditions: Conditions) -> tuple[Floats, float]:
        """The covariates and the known part of μ at one set of conditions, which are checked."""
        if not isinstance(conditions, Mapping) or set(conditions) != set(self.laws):
            raise DataError(f"The conditions must be a dict with a value for each of {listed(map(repr, self.laws))}.")
        for stress, value in conditions.items():
            self._check_value(stress, value)
        x, offset = self.covariates(
            {
                stress: np.array([value], dtype=object if stress in self.levels else float)
                for stress, value in conditions.items()
            }
        )
        return x[:, 0], float(offset[0])

    def _check_value(self, stress: str, value: object) -> None:
        law = LAWS[self.laws[stress]]
        if stress in self.levels:
            if value not in self.levels[stress]:
                tested = listed(map(_level_name, self.levels[stress]), most=12)
                raise DataError(f"No unit was tested at {stress} {value!r}.", f"Choose from {tested}.")
        elif not (isinstance(value, Real) and np.isfinite(float(value))):
            raise DataError(f"The value of {stress} must be a finite number, not {value!r}.")
        elif law.positive and value <= 0:
            raise DataError(f"“{law.label}” needs {stress} above 0{' K' if law.needs_kelvin else ''}, not {value}.")


def design_of(data: LifeData, laws: Mapping[str, str], fixed: Mapping[str, float]) -> Design:
    """The design for these laws, once it is checked that the data's stresses suit them."""
    if not data.stress:
        raise DataError("These data have no stresses.", "Give them as LifeData(…, stress={name: values}).")
    if not isinstance(laws, Mapping) or not laws:
        raise DataError(f"Give the laws as a dict by stress, such as {{{next(iter(data.stress))!r}: 'power'}}.")
    levels = {}
    for stress, name in laws.items():
        values = pick(data.stress, stress, "stress")
        pick(LAWS, name, "law")
        if name == FACTOR:
            levels[stress] = _factor_levels(stress, values)
        else:
            _check_numbers(stress, values, name)
    design = Design(dict(laws), levels, dict(fixed))
    for name, slope in fixed.items():
        pick(design.stress_of, name, "slope")
        if not (isinstance(slope, Real) and np.isfinite(slope)):
            raise DataError(f"The fixed slope of {name} must be a finite number, not {slope!r}.")
    return design


def looks_like_celsius(kelvin: Floats) -> bool:
    """Whether temperatures given as kelvin are too cold to believe."""
    return bool(kelvin.max() < _COLDEST_KELVIN)


def check_identified(design: Design, covariates: Floats, data: LifeData) -> None:
    """Refuse a design in which the units, or the failures among them, cannot tell the slopes apart."""
    if not data.failed:
        raise NotEstimable(
            "No unit has failed, so the effect of stress cannot be estimated.",
            "Run the test for longer, or at a higher stress.",
            code="no-failures",
        )
    _check_rank(design, covariates, among_failures=False)
    _check_rank(design, covariates[:, ~data.is_suspension], among_failures=True)


def _check_rank(design: Design, covariates: Floats, *, among_failures: bool) -> None:
    names, stress_of = np.array(design.estimated), design.stress_of
    for name in names[np.ptp(covariates, axis=1) == 0].tolist():
        if stress_of[name] in design.levels:
            raise NotEstimable(
                f"The failures do not cover every value of {stress_of[name]}, so they cannot be compared.",
                "Leave out the value that has no failure, or fit without this category.",
                code="factor-without-failures",
            )
        raise NotEstimable(
            f"{'Every failure came' if among_failures else 'Every unit ran'} at one level of {name}, so its effect "
            "on life cannot be estimated.",
            "Fix its slope at a known value, or get failures at a second level.",
            code="one-level",
        )
    if names.size < 2:
        return
    eigenvalues, axes = np.linalg.eigh(np.corrcoef(covariates))
    if eigenvalues[0] < _COLLINEAR:
        together = dict.fromkeys(stress_of[name] for name in names[np.abs(axes[:, 0]) > 1e-4].tolist())
        if len(together) == 1:
            raise NotEstimable(
                f"The failures do not cover every value of {listed(together)}, so they cannot be compared.",
                "Leave out the value that has no failure, or fit without this category.",
                code="factor-without-failures",
            )
        raise NotEstimable(
            f"{listed(together)} move together {'among the failures' if among_failures else 'in this test'}, so "
            "their effects cannot be told apart.",
            "Fix the slope of one at a known value, or test a condition that changes only one.",
            code="stresses-move-together",
        )


def _factor_levels(stress: str, values: Any) -> tuple[Any, ...]:
    """The values that some unit has, in order. The first is the baseline."""
    if isinstance(values, pd.Categorical):
        levels = values.remove_unused_categories().categories.tolist()
    else:
        levels = np.unique(values).tolist()
    if len(levels) > MAX_FACTOR_LEVELS:
        raise DataError(
            f"{stress} has {len(levels):,} values, and a category may have at most {MAX_FACTOR_LEVELS}.",
            "Choose another law for it, or leave it out.",
        )
    return tuple(levels)


def _check_numbers(stress: str, values: Any, name: str) -> None:
    law = LAWS[name]
    if isinstance(values, pd.Categorical):
        raise DataError(f"{stress} holds text, so “{law.label}” cannot apply to it.", "Enter it as a factor.")
    if law.positive and (least := values.min()) <= 0:
        remedy = "Give temperatures in kelvin." if law.needs_kelvin else "The exponential law takes any value."
        raise DataError(f"“{law.label}” needs {stress} above 0, and it goes down to {number(least)}.", remedy)


def _level_name(level: object) -> str:
    return f"{level:.12g}" if isinstance(level, float) else str(level)
