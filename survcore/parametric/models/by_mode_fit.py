"""The fit by failure mode, and the fits of its modes."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from survcore.basics.cache import cached_on_owner
from survcore.basics.wording import counted, listed, percent
from survcore.cautions import Caution, Weight
from survcore.errors import DataError, NotEstimable
from survcore.life_data import BLANK
from survcore.nonparametric.incidence import failures_by_mode
from survcore.parametric.general import maximize
from survcore.parametric.likelihood_ratio_test import ratio_test
from survcore.parametric.likelihood_terms import failure_ages
from survcore.parametric.models.composite_fit import CompositeFit, miss_rate_cautions
from survcore.parametric.models.composite_lives import SeriesLives
from survcore.parametric.models.mode_likelihood import CommonShapeLikelihood, Members, ModeLikelihood
from survcore.parametric.models.mode_protocol import FitByMode, ModeNames, as_mode_list, recorded_modes
from survcore.parametric.models.series_family import SeriesFamily
from survcore.parametric.protocols import Fit, LifeModel

_LEAST_SHARE = 0.05  # of all the failures, or of the first few: a rarer mode hardly moves the bounds on the whole
_FIRST_FEW = 5
_WIDE_INTERVALS = 0.1  # the chance of failing by another mode within the same interval, at which the bias shows


@dataclass(frozen=True, eq=False, repr=False)
class ModeFit(CompositeFit):
    """One mode, where it is no plain fit: its shape is that of the whole, or the data are right-truncated."""

    _has_own_shape: bool

    model_name = "single"

    @property
    def label(self) -> str:
        return self._plain.distribution.label + ("" if self._has_own_shape else " at the shape of the whole")

    @property
    def parameter_labels(self) -> dict[str, str]:
        return self._plain.distribution.parameter_labels

    def _own_cautions(self) -> Iterator[Caution]:
        if not self._has_own_shape:
            yield Caution(
                f"The shape is that of all the failures together, since this mode has {self.data.failed:,}. The "
                "bounds take that shape as known.",
                "shape-of-the-whole",
            )


@dataclass(frozen=True, eq=False, repr=False)
class ByModeFit(CompositeFit, FitByMode):
    """`FitByMode` documents what it adds to a fit. `_removed` holds the modes that are supposed designed out."""

    _family: SeriesFamily
    _likelihood: ModeLikelihood
    _fits: Mapping[str, Fit]
    _assumed_shapes: tuple[str, ...]
    _removed: tuple[Hashable, ...] = ()

    model_name = "by-mode"

    @property
    def label(self) -> str:
        names = dict.fromkeys(part.distribution.label for part in self._family.parts.values())
        return f"{listed(names)} by failure mode" + (f", without {listed(self._removed)}" if self._removed else "")

    @property
    def components(self) -> Mapping[str, Fit]:
        return {name: self._fits[name] for name in self._family.parts}

    @property
    def members(self) -> Members:
        members = self._likelihood.members
        return {name: tuple(mode for mode in members[name] if mode not in self._removed) for name in self._family.parts}

    @property
    def parameter_labels(self) -> dict[str, str]:
        return {
            f"{name}_{mode}": f"{label}, {mode}"
            for mode, fit in self.components.items()
            for name, label in fit.parameter_labels.items()
        }

    def has_own_shape(self, component: str) -> bool:
        return component not in self._assumed_shapes

    @cached_property
    def common_shape_p_value(self) -> float:
        """The test is among the modes that have a shape of their own."""
        likelihood, theta = self._likelihood, self._inference.maximum.theta
        parts = likelihood.family.parts
        tested = [name for name, part in parts.items() if part.distribution.has_shape and self.has_own_shape(name)]
        if len(tested) < 2 or len({parts[name].distribution for name in tested}) > 1:
            return np.nan
        places = np.array([parts[name].first for name in tested])
        common = CommonShapeLikelihood(likelihood, theta, places)
        log_slope = parts[tested[0]].point(self._plain.mu, self._plain.sigma)[1]
        maxima = maximize(common, np.append(theta[places], log_slope))
        return ratio_test(self.log_likelihood - maxima[0].value, len(tested) - 1).p_value

    def without(self, modes: ModeNames) -> ByModeFit:
        return self._without(tuple(dict.fromkeys([*self._removed, *self._recorded(modes)])))

    def lives_of(self, modes: ModeNames, lives: LifeModel | None = None) -> LifeModel:
        lives = self.model if lives is None else lives
        assert isinstance(lives, SeriesLives)
        shares = self._shares([mode for mode in self._recorded(modes) if mode not in self._removed])
        if not shares:
            raise DataError(f"This fit is without {listed(as_mode_list(modes))}. Choose from: {listed(self.members)}.")
        return SeriesLives({name: lives.parts[name] for name in shares}, _shares_below_one(shares))

    def draws(self, count: int = 1000, seed: int = 0, method: str | None = None) -> LifeModel:
        """Draw each mode by itself, since their likelihoods are separate."""
        if method not in (None, "likelihood-ratio") or self.data.has_cutoff:
            return super().draws(count, seed, method)
        seeds = dict(zip(self._fits, np.random.SeedSequence(seed).generate_state(len(self._fits)), strict=True))
        parts: dict[str, Any] = {name: _draws(self._fits[name], count, int(seeds[name])) for name in self._family.parts}
        return SeriesLives(parts, self._family.shares)

    @cached_on_owner
    def _without(self, removed: tuple[Hashable, ...]) -> ByModeFit:
        shares = self._shares([mode for mode in failures_by_mode(self.data) if mode not in removed])
        if not shares:
            raise NotEstimable(
                "With every recorded mode designed out, nothing is left to fail by.",
                "Keep at least one mode.",
                code="no-mode-left",
            )
        family = SeriesFamily({name: self._likelihood.family.parts[name] for name in shares}, _shares_below_one(shares))
        return replace(self, _family=family, _removed=removed)

    def _recorded(self, modes: ModeNames) -> list[Hashable]:
        """As `recorded_modes`, but it refuses a name by which no unit failed."""
        members, known, names = self._likelihood.members, failures_by_mode(self.data), as_mode_list(modes)
        if unknown := [name for name in names if name not in members and name not in known]:
            raise DataError(f"No unit failed by the mode {listed(unknown)}. The modes: {listed(known)}.")
        return recorded_modes(members, names)

    def _shares(self, modes: list[Hashable]) -> dict[str, float]:
        """The fraction of each part's failures that these modes account for, where they account for any."""
        failures, counted_modes = failures_by_mode(self.data), set(modes)
        shares = {
            name: sum(failures[mode] for mode in members if mode in counted_modes) / self._failures(name)
            for name, members in self._likelihood.members.items()
        }
        return {name: share for name, share in shares.items() if share}

    def _failures(self, component: str) -> int:
        failures = failures_by_mode(self.data)
        return sum(failures[mode] for mode in self._likelihood.members[component])

    def _own_cautions(self) -> Iterator[Caution]:
        for name, members in self.members.items():
            failures = counted(self._failures(name), "failure")
            if len(self._likelihood.members[name]) > 1:
                yield Caution(
                    f"The rarer modes are fitted together as “{name}”, with {failures}: {listed(members)}.",
                    "modes-fitted-together",
                    Weight.NOTE,
                )
            if not self.has_own_shape(name):
                yield Caution(
                    f"“{name}” has {failures}, which give it no shape of its own. It takes that of all the failures "
                    "together, and the bounds take that shape as known.",
                    "shape-of-the-whole",
                    Weight.NOTE,
                )
        failures_of = failures_by_mode(self.data)
        if (unnamed := failures_of.get(BLANK, 0) + failures_of.get("", 0)) and len(failures_of) > 1:
            yield Caution(
                f"No mode is recorded for {counted(unnamed, 'failure')}, which are fitted as a mode of their own. If "
                "they belong to the named modes, those are worse than they seem.",
                "failures-without-mode",
            )
        if (overlap := self._chance_of_another_mode()) > _WIDE_INTERVALS:
            yield Caution(
                f"The inspections are far apart: a failed unit had about a {percent(overlap, 2)} chance of meeting a "
                "second mode in the same interval. Fitted mode by mode, reliability then comes out too low. For the "
                "whole, go by one population or by the survival curve.",
                "modes-within-wide-intervals",
            )
        rarest = min(self._influential_modes(), key=self._failures)
        yield from miss_rate_cautions("by-mode", self._failures(rarest), f"“{rarest}”")

    def _influential_modes(self) -> list[str]:
        """The parts that have a fair share of all the failures, or of the first few, which settle the early B-lives."""
        failures = {name: failure_ages(self._likelihood.each[name]) for name in self._family.parts}
        first_few = np.sort(np.concatenate([own.age for own in failures.values()]))[:_FIRST_FEW][-1]
        in_all = np.array([own.weight.sum() for own in failures.values()])
        early = np.array([own.weight @ (own.age <= first_few) for own in failures.values()])
        shares = np.maximum(in_all / in_all.sum(), early / early.sum())
        return [name for name, share in zip(failures, shares, strict=True) if share >= _LEAST_SHARE]

    def _chance_of_another_mode(self) -> float:
        """The mean, over the failures, of the chance that another mode would occur within the failure's interval."""
        total, whole = 0.0, self._likelihood.family.model(self._inference.maximum.theta)
        for name, own in self._likelihood.each.items():
            if own.has_intervals:
                ends = np.array([own.lower[own.is_interval].clip(0), own.upper[own.is_interval]])
                start, end = whole.cumulative_hazard(ends) - whole.parts[name].cumulative_hazard(ends)
                total += float(own.count[own.is_interval] @ -np.expm1(start - end))
        return total / self.data.failed


def _shares_below_one(shares: Mapping[str, float]) -> dict[str, float]:
    return {name: share for name, share in shares.items() if share < 1}


@cached_on_owner
def _draws(fit: Fit, count: int, seed: int) -> LifeModel:
    """One mode's draws, which the fits without any other modes share."""
    return fit.draws(count, seed)
