"""A share d of the units is dead on arrival, and any model describes the rest: R = (1 - d) R₁.

The likelihood is a binomial one for d times that of the rest, so the two squared signed roots add. A bound at the root
z is the most extreme, over the angle φ, of the figure with the share at z cos φ and the rest at z sin φ.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import minimize_scalar
from scipy.special import expit, logit, ndtr, ndtri, xlog1py, xlogy

from survcore.basics.arrays import (
    Floats,
    Interval,
    Numbers,
    as_floats,
    as_probabilities,
    elementwise,
    elementwise_interval,
    plain,
    shaped_like,
)
from survcore.basics.cache import cached_on_owner
from survcore.basics.confidence import keep_sides, normal_score, opposite_sides
from survcore.basics.wording import counted, percent
from survcore.cautions import Caution, Weight
from survcore.errors import NotEstimable
from survcore.life_data import LifeData
from survcore.nonparametric.incidence import failures_by_mode
from survcore.parametric.models.composite_lives import SeriesLives
from survcore.parametric.models.mode_protocol import FitByMode, ModeNames, as_mode_list, recorded_modes
from survcore.parametric.paper import Paper
from survcore.parametric.protocols import Fit, LifeModel, check_claim, parameters_text
from survcore.parametric.root_finding import find_roots

SHARE = "dead_on_arrival"
_ANGLES = np.linspace(0, np.pi / 2, 5)
_HIGHEST_SCORE = 8.0
_END = {"lower": 0, "upper": 1}  # of an interval


def count_dead_on_arrival(data: LifeData) -> int:
    """The units that had failed at age 0."""
    return int(data.count @ (data.upper == 0)) if data.upper.min() == 0 else 0


@cached_on_owner
def alive_on_arrival(data: LifeData) -> LifeData:
    """The units that had not failed at age 0."""
    if not count_dead_on_arrival(data):
        return data
    if data.has_cutoff:
        raise NotEstimable(
            "Some units failed at age 0, and only units that failed could be seen, so the share that is dead on "
            "arrival is unknown.",
            "Leave out the failures at age 0, and report them apart.",
            code="dead-on-arrival",
        )
    if count_dead_on_arrival(data) == data.failed:
        raise NotEstimable(
            "Every failure was at age 0, so the data say nothing of when the other units fail.",
            "Report the share that was dead on arrival. For the rest, leave those units out and use Weibayes.",
            code="dead-on-arrival",
        )
    return data.take(data.upper > 0)


def with_dead_on_arrival(data: LifeData, fit_rest: Callable[[LifeData], Fit]) -> Fit:
    """Fit the units that were alive on arrival, and add the share that was not, if there is one."""
    rest, dead = fit_rest(alive_on_arrival(data)), count_dead_on_arrival(data)
    if not dead:
        return rest
    share = BinomialShare(dead, int(data.count @ (data.entry <= 0)))
    if share.count == share.total:
        raise NotEstimable(
            "Every unit that was watched from new was dead on arrival, so the share of such units is unknown.",
            "Leave out the failures at age 0, and report them apart.",
            code="dead-on-arrival",
        )
    return ByModeWithDead(data, rest, share) if isinstance(rest, FitByMode) else FitWithDead(data, rest, share)


@dataclass(frozen=True)
class BinomialShare:
    """The binomial likelihood of a share, from `count` units of `total`."""

    count: int
    total: int

    @property
    def estimate(self) -> float:
        return self.count / self.total

    def log_likelihood(self, share: Numbers) -> Floats:
        return xlogy(self.count, share) + xlog1py(self.total - self.count, -share)

    def signed_root(self, share: Floats) -> Floats:
        fall = self.log_likelihood(self.estimate) - self.log_likelihood(share)
        return np.sign(share - self.estimate) * np.sqrt(2 * fall.clip(0))

    def at(self, scores: Floats) -> Floats:
        """The shares whose signed roots of the likelihood ratio are these."""
        error = (self.count * (1 - self.estimate)) ** -0.5

        def shortfall(log_odds: Floats, which: np.ndarray) -> tuple[Floats, Floats]:
            root = self.signed_root(expit(log_odds))
            slope = np.where(np.abs(root) > 1e-3, (self.total * expit(log_odds) - self.count) / root, 1 / error)
            return scores[which] - root, -slope

        return expit(find_roots(shortfall, logit(self.estimate) + error * scores, -80, 36, error))


@dataclass(frozen=True, eq=False, repr=False)
class LivesWithDead(LifeModel):
    """Lives of which the `share` ends at age 0."""

    share: Numbers
    rest: LifeModel

    @property
    def params(self) -> dict[str, Numbers]:
        return {SHARE: self.share, **self.rest.params}

    @property
    def components(self) -> Mapping[str, LifeModel]:
        return self.rest.components

    @property
    def mean(self) -> Numbers:
        return (1 - self.share) * self.rest.mean

    @elementwise
    def cumulative_hazard(self, t: ArrayLike) -> Numbers:
        return plain(self.rest.cumulative_hazard(t) - np.log1p(-self.share) * (as_floats(t, "An age") >= 0))

    @elementwise
    def hazard(self, t: ArrayLike) -> Numbers:
        return self.rest.hazard(t)

    @elementwise
    def quantile(self, p: ArrayLike) -> Numbers:
        among_rest = _among_rest(as_probabilities(p), self.share)
        return plain(np.where(among_rest > 0, self.rest.quantile(among_rest), 0))


@dataclass(frozen=True, eq=False, repr=False)
class FitWithDead(Fit):
    """`rest` is the fit of the units that were alive on arrival. `Fit` documents the methods."""

    data: LifeData
    rest: Fit
    _share: BinomialShare

    @cached_property
    def model(self) -> LivesWithDead:
        return LivesWithDead(self._share.estimate, self.rest.model)

    @property
    def model_name(self) -> str:
        return self.rest.model_name

    @property
    def method(self) -> str:
        return self.rest.method

    @property
    def label(self) -> str:
        return f"{self.rest.label}, with a share dead on arrival"

    @property
    def paper(self) -> Paper:
        return self.rest.paper

    @property
    def parameter_labels(self) -> dict[str, str]:
        return {SHARE: "Share dead on arrival", **self.rest.parameter_labels}

    @property
    def bounds(self) -> tuple[str, ...]:
        return self.rest.bounds

    @property
    def components(self) -> Mapping[str, Fit | LifeModel]:
        return self.rest.components

    @property
    def log_likelihood(self) -> float:
        return self.rest.log_likelihood + float(self._share.log_likelihood(self._share.estimate))

    @property
    def cautions(self) -> tuple[Caution, ...]:
        note = Caution(
            f"{counted(self._share.count, 'unit')} of {self._share.total:,} ({percent(self._share.estimate, 2)}) "
            "failed at age 0. They have a share of their own, which reliability and the B-lives include. The other "
            "parameters describe the rest.",
            "dead-on-arrival",
            Weight.NOTE,
        )
        return note, *self.rest.cautions

    def parameter_interval(
        self, name: str, level: float = 0.95, method: str | None = None, sides: str = "two"
    ) -> tuple[float, float]:
        if name != SHARE:
            return self.rest.parameter_interval(name, level, method, sides)
        lower, upper = self._share.at(normal_score(level, sides) * np.array([-1, 1]))
        lower, upper = keep_sides(lower, upper, sides, (0, 1))
        return float(lower), float(upper)

    @elementwise_interval
    def quantile_interval(
        self, p: ArrayLike, level: float = 0.95, method: str | None = None, sides: str = "two"
    ) -> Interval:
        def limit(share: float, rest_level: float, side: str) -> Floats:
            among_rest = _among_rest(as_probabilities(p).ravel(), share)
            of_rest = self.rest.quantile_interval(among_rest, rest_level, method, side)[_END[side]]
            return np.where(among_rest > 0, of_rest, 0)

        return self._interval(limit, p, level, sides, np.inf)

    @elementwise_interval
    def survival_interval(
        self,
        t: ArrayLike,
        level: float = 0.95,
        method: str | None = None,
        sides: str = "two",
        *,
        given: ArrayLike | None = None,
    ) -> Interval:
        if given is not None:
            return self.rest.survival_interval(t, level, method, sides, given=given)
        ages = as_floats(t, "An age").ravel()

        def limit(share: float, rest_level: float, side: str) -> Floats:
            of_rest = self.rest.survival_interval(ages, rest_level, method, side)[_END[side]]
            return (1 - share * (ages >= 0)) * of_rest

        return self._interval(limit, t, level, sides, 1.0)

    def mean_interval(self, level: float = 0.95, method: str | None = None, sides: str = "two") -> tuple[float, float]:
        def limit(share: float, rest_level: float, side: str) -> Floats:
            return np.array([(1 - share) * self.rest.mean_interval(rest_level, method, side)[_END[side]]])

        lower, upper = self._interval(limit, 0.0, level, sides, np.inf)
        return float(lower), float(upper)

    def quantile_confidence(self, p: float, age: float, method: str | None = None) -> float:
        check_claim(age, p)
        return 1.0 if age <= 0 else self._confidence(p, age, lambda q: self.rest.quantile_confidence(q, age, method))

    def survival_confidence(self, t: float, reliability: float, method: str | None = None) -> float:
        check_claim(t, reliability)
        if t <= 0:
            return 1.0 if t < 0 else float(ndtr(self._share.signed_root(np.array(1 - reliability))))
        return self._confidence(1 - reliability, t, lambda q: self.rest.survival_confidence(t, 1 - q, method))

    def draws(self, count: int = 1000, seed: int = 0, method: str | None = None) -> LifeModel:
        shares = self._share.at(np.random.default_rng([seed, 2]).standard_normal(count))
        return LivesWithDead(shares[:, None], self.rest.draws(count, seed, method))

    def __repr__(self) -> str:
        return f"Fit({self.model_name} {self.distribution} by {self.method}: {parameters_text(self.params)})"

    def _interval(
        self, limit: Callable[[float, float, str], Floats], asked: ArrayLike, level: float, sides: str, top: float
    ) -> Interval:
        """The bounds on the whole, from the one-sided bound `limit(share, level of the rest, side)` at each angle."""
        score, ends = normal_score(level, sides), []
        for side, direction in (("lower", -1), ("upper", 1)):
            if sides == opposite_sides(side):
                ends.append(np.zeros(np.size(asked)))
                continue
            shares, levels = self._share.at(-direction * score * np.cos(_ANGLES)), ndtr(score * np.sin(_ANGLES))
            limits = np.array([limit(share, each, side) for share, each in zip(shares, levels, strict=True)])
            outward = direction * np.sign(score or 1)
            ends.append(np.clip(outward * _highest(outward * limits), 0, top))
        return keep_sides(shaped_like(asked, ends[0]), shaped_like(asked, ends[1]), sides, (0, top))

    def _confidence(self, fraction: float, age: float, of_rest: Callable[[float], float]) -> float:
        """The least signed root, over the shares, of a model in which just this fraction has failed by the age."""

        def squared_root(share: float) -> float:
            rest_root = np.clip(ndtri(of_rest(float(_among_rest(fraction, share)))), -_HIGHEST_SCORE, _HIGHEST_SCORE)
            return float(self._share.signed_root(np.array(share)) ** 2 + rest_root**2)

        is_met = self.model.probability(age) < fraction
        furthest = float(self._share.at(np.array([_HIGHEST_SCORE if is_met else -_HIGHEST_SCORE]))[0])
        low, high = sorted(min(share, fraction * (1 - 1e-9)) for share in (self._share.estimate, furthest))
        least = squared_root(low)
        if low < high:
            options = {"xatol": (high - low) * 1e-3}
            least = min(least, minimize_scalar(squared_root, bounds=(low, high), options=options).fun)
        return float(ndtr(np.sqrt(least) if is_met else -np.sqrt(least)))


@dataclass(frozen=True, eq=False, repr=False)
class ByModeWithDead(FitWithDead, FitByMode):
    """A fit by mode with a share dead on arrival. A mode that is designed out takes its part of that share with it."""

    rest: FitByMode
    _removed: tuple[Hashable, ...] = ()

    @property
    def components(self) -> Mapping[str, Fit]:
        return self.rest.components

    @property
    def members(self) -> Mapping[str, tuple[Hashable, ...]]:
        return self.rest.members

    @property
    def common_shape_p_value(self) -> float:
        return self.rest.common_shape_p_value

    def has_own_shape(self, component: str) -> bool:
        return self.rest.has_own_shape(component)

    def lives_of(self, modes: ModeNames, lives: LifeModel | None = None) -> LifeModel:
        return self.rest.lives_of(modes, lives.rest if isinstance(lives, LivesWithDead) else lives)

    def without(self, modes: ModeNames) -> FitByMode:
        dead, later = self._dead_by_mode, failures_by_mode(self.rest.data)
        names = as_mode_list(modes)
        removed = (*self._removed, *recorded_modes(self.members, names))
        rest = self.rest.without([name for name in names if name in later or name not in dead])
        count = sum(units for mode, units in dead.items() if mode not in removed)
        return ByModeWithDead(self.data, rest, BinomialShare(count, self._share.total), removed) if count else rest

    def lives_with_dead(self, modes: ModeNames, lives: LifeModel) -> LifeModel:
        """As `lives_of`, with these modes' share of the units that are dead on arrival. `lives` may be draws."""
        assert isinstance(lives, LivesWithDead)
        recorded = set(recorded_modes(self.members, as_mode_list(modes))) - set(self._removed)
        dead = sum(units for mode, units in self._dead_by_mode.items() if mode in recorded)
        share = -np.expm1(np.log1p(-lives.share) * dead / self._share.count)  # so the modes' hazards add up
        if dead and recorded.isdisjoint(failures_by_mode(self.rest.data)):
            return LivesWithDead(share, SeriesLives({}))
        return LivesWithDead(share, self.lives_of(modes, lives))

    @property
    def _dead_by_mode(self) -> Mapping[Any, int]:
        return failures_by_mode(self.data.take(self.data.upper == 0))


def _among_rest(fraction: Numbers, share: Numbers) -> Floats:
    """The fraction of the units alive on arrival that has failed, when this fraction of all has."""
    return np.clip((fraction - share) / (1 - share), 0, 1)


@np.errstate(all="ignore")
def _highest(values: Floats) -> Floats:
    """The highest value of each column over the angles: the top of the parabola through the best three."""
    middle = values.argmax(axis=0).clip(1, len(values) - 2)
    before, centre, after = np.take_along_axis(values, middle + np.array([[-1], [0], [1]]), axis=0)
    bend = 2 * centre - before - after
    is_between = (bend > 0) & (np.abs(after - before) < 2 * bend) & np.isfinite(bend) & (before * after != 0)
    return np.where(is_between, centre + (after - before) ** 2 / (8 * bend), values.max(axis=0))
