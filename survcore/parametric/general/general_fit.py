"""A fit of any model that the general engine serves. `Fit` documents its methods."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import expit, logit, ndtr

from survcore.basics.arrays import Floats, Interval, as_floats, as_probabilities, elementwise_interval, shaped_like
from survcore.basics.cache import cached_on_owner
from survcore.basics.choices import pick
from survcore.basics.confidence import keep_sides, normal_score, opposite_sides, tail
from survcore.basics.wording import listed
from survcore.errors import NotEstimable
from survcore.life_data import LifeData
from survcore.parametric.general.bounds.delta_method import DeltaMethod
from survcore.parametric.general.bounds.general_bounds import LAST_AGE, GeneralBounds
from survcore.parametric.general.bounds.profile_bounds import ProfileBounds
from survcore.parametric.general.bounds.weighted_bootstrap import WeightedBootstrap
from survcore.parametric.general.model_interface import Family
from survcore.parametric.general.parameter_functions import (
    LogCumulativeHazard,
    LogMean,
    ParameterFunction,
    ScalarFunction,
)
from survcore.parametric.general.trust_region import Maximum
from survcore.parametric.location_scale.bounds import BOUNDS
from survcore.parametric.protocols import Fit, LifeModel, check_claim, parameters_text

_ROUNDING_WINS = 1e11  # a log-likelihood this large has lost the digits that a likelihood ratio needs
_FAR = 1e20  # a bound on a B-life that lies this many times from its estimate is no bound

Transform = Callable[[Floats], Floats]
_LINKS: dict[str, tuple[Transform, Transform]] = {
    "identity": (np.asarray, np.asarray),
    "log": (np.log, np.exp),
    "logit": (logit, expit),
}


@dataclass(frozen=True, eq=False)
class Inference:
    """A maximum of a likelihood with its bounds, which all the fits that rest on it share.

    `other_maxima` are the other points at which searches for the maximum ended.
    """

    maximum: Maximum
    other_maxima: Sequence[Maximum] = ()

    @property
    def methods(self) -> tuple[str, ...]:
        """The kinds of bounds that apply. A standard error means nothing at the edge of a parameter's range."""
        if self.maximum.on_limit:
            return "likelihood-ratio", "bootstrap"
        return "likelihood-ratio", "fisher", "bootstrap"

    def bounds(self, method: str | None) -> GeneralBounds:
        return self._bounds(self.methods[0] if method is None else method)

    def interval(
        self, function: Callable[[Floats], Floats], level: float = 0.95, method: str | None = None, sides: str = "two"
    ) -> tuple[float, float]:
        """Bounds on any smooth function, which gives one value for each row of θ. An open end is infinite."""
        lower, upper = self.limits(ScalarFunction(function), level, method, sides)[:, 0]
        return float(lower), float(upper)

    @np.errstate(all="ignore")
    def limits(self, quantity: ParameterFunction, level: float, method: str | None, sides: str) -> Floats:
        """A row of lower bounds and a row of upper bounds, on the quantity's working scale."""
        return both_ends(lambda scores: self.bounds(method).limits(quantity, scores), level, sides, -np.inf)

    @cached_on_owner
    @np.errstate(all="ignore")
    def _bounds(self, method: str) -> GeneralBounds:
        entry = pick(BOUNDS, method, "kind of bounds")
        if method not in self.methods:
            raise NotEstimable(
                f"{entry.label} bounds do not apply to this fit.",
                f"Use {listed(self.methods, last='or')} bounds.",
                code="bounds-do-not-apply",
            )
        return self.build(method)

    def build(self, method: str) -> GeneralBounds:
        """Make bounds of one of `methods`. A model with a further kind extends both."""
        if method == "bootstrap":
            return WeightedBootstrap(self.maximum)
        if method == "fisher" or abs(self.maximum.value) > _ROUNDING_WINS:
            return DeltaMethod(self.maximum)
        return ProfileBounds(self.maximum, self.other_maxima)


def both_ends(limits: Callable[[Floats], Floats], level: float, sides: str, least: float) -> Floats:
    """A row of lower bounds and a row of upper bounds. An end that was not asked for is `least`, or infinite."""
    score = normal_score(level, sides)
    if sides == "two":
        return limits(np.array([-score, score]))
    if sides == "lower":
        lower = limits(np.array([-score]))[0]
        return np.array([lower, np.full(lower.size, np.inf)])
    upper = limits(np.array([score]))[0]
    return np.array([np.full(upper.size, least), upper])


@dataclass(frozen=True, eq=False, repr=False)
class GeneralFit(Fit):
    """The lives of `family` at the maximum, with bounds that hold the uncertainty of every parameter.

    A model adds its names and cautions: `model_name`, `label`, `paper`, `parameter_labels`, `cautions`.
    """

    data: LifeData
    _inference: Inference
    _family: Family

    @cached_property
    def model(self) -> LifeModel:
        return self._family.model(self._inference.maximum.theta)

    @property
    def bounds(self) -> tuple[str, ...]:
        return self._inference.methods

    @property
    def log_likelihood(self) -> float:
        return self._inference.maximum.value

    @np.errstate(all="ignore")
    def parameter_interval(
        self, name: str, level: float = 0.95, method: str | None = None, sides: str = "two"
    ) -> tuple[float, float]:
        pick(self.params, name, "parameter")
        link, inverse = _LINKS[self._family.links[name]]

        def linked(theta: Floats) -> Floats:
            return link(np.broadcast_to(self._family.model(theta).params[name], (len(theta), 1))[:, 0])

        lower, upper = inverse(np.array(self._inference.interval(linked, level, method, sides)))
        return float(lower), float(upper)

    @elementwise_interval
    @np.errstate(all="ignore")
    def quantile_interval(
        self, p: ArrayLike, level: float = 0.95, method: str | None = None, sides: str = "two"
    ) -> Interval:
        fractions, bounds = as_probabilities(p).ravel(), self._inference.bounds(method)
        if not fractions.size:
            return fractions, fractions
        ends = both_ends(lambda scores: bounds.quantile_limits(self._family, fractions, scores), level, sides, 0.0)
        ratio = ends / self.model.quantile(fractions)
        lower, upper = np.where(ratio > _FAR, np.inf, np.where((ratio > 0) & (ratio < 1 / _FAR), 0, ends))
        return shaped_like(p, lower), shaped_like(p, upper)

    @elementwise_interval
    @np.errstate(all="ignore")
    def survival_interval(
        self,
        t: ArrayLike,
        level: float = 0.95,
        method: str | None = None,
        sides: str = "two",
        *,
        given: ArrayLike | None = None,
    ) -> Interval:
        tail(level, sides)
        earliest = 1 / LAST_AGE if self._has_positive_ages else -LAST_AGE
        survived = as_floats(-np.inf if given is None else given, "The age survived")
        ages, survived = np.broadcast_arrays(as_floats(t, "An age"), survived)
        estimates = np.ravel(self.survival(ages, given=survived))
        lower, upper = estimates.copy(), estimates.copy()
        if (asked := np.ravel((ages > survived) & (ages >= earliest))).any():
            before = survived.ravel()[asked].clip(earliest) if survived.max() >= earliest else None
            quantity = LogCumulativeHazard(self._family, ages.ravel()[asked].clip(max=LAST_AGE), before)
            log_hazards = self._inference.limits(quantity, level, method, opposite_sides(sides))
            upper[asked], lower[asked] = np.exp(-np.exp(log_hazards))
        return keep_sides(shaped_like(ages, lower), shaped_like(ages, upper), sides, (0, 1))

    @np.errstate(all="ignore")
    def mean_interval(self, level: float = 0.95, method: str | None = None, sides: str = "two") -> tuple[float, float]:
        lower, upper = np.exp(self._inference.limits(LogMean(self._family), level, method, sides)[:, 0])
        return float(lower), float(upper)

    @np.errstate(all="ignore")
    def quantile_confidence(self, p: float, age: float, method: str | None = None) -> float:
        bounds = self._inference.bounds(method)
        check_claim(age, p)
        if age <= 0:
            return self.survival_confidence(age, 1 - p, method)
        return float(ndtr(bounds.quantile_score(self._family, float(p), float(age))))

    @np.errstate(all="ignore")
    def survival_confidence(self, t: float, reliability: float, method: str | None = None) -> float:
        bounds = self._inference.bounds(method)
        check_claim(t, reliability)
        quantity = LogCumulativeHazard(self._family, np.array([float(t)]))
        if t <= 0 and self._has_positive_ages:
            return 1.0
        return float(ndtr(bounds.score(quantity, float(np.log(-np.log(reliability))))))

    @np.errstate(all="ignore")
    def draws(self, count: int = 1000, seed: int = 0, method: str | None = None) -> LifeModel:
        return self._family.model(self._inference.bounds(method).draws(count, np.random.default_rng(seed)))

    def __repr__(self) -> str:
        return f"Fit({self.model_name} {self.distribution}: {parameters_text(self.params)})"

    @property
    def _has_positive_ages(self) -> bool:
        return self.paper.distribution.positive
