"""A fit of one distribution. `Fit` documents its methods."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtri

from survcore.basics.arrays import Floats, Interval, as_floats, as_probabilities, elementwise_interval, shaped_like
from survcore.basics.cache import cached_on_owner
from survcore.basics.choices import pick
from survcore.basics.confidence import keep_sides, tail
from survcore.cautions import Caution
from survcore.life_data import LifeData
from survcore.parametric.likelihood_terms import likelihood_terms
from survcore.parametric.location_scale.bounds import BOUNDS
from survcore.parametric.location_scale.bounds.bounds_protocol import Bounds, claimed_point
from survcore.parametric.location_scale.bounds.quantities import (
    ConditionalReliability,
    Mean,
    ParameterValue,
    Quantile,
    Quantity,
    Reliability,
)
from survcore.parametric.location_scale.likelihood import log_likelihood_of
from survcore.parametric.location_scale.location_scale_model import LocationScaleModel
from survcore.parametric.location_scale.methods.fit_request import FitRequest, PointEstimate
from survcore.parametric.location_scale.methods.regression import r_squared
from survcore.parametric.location_scale.single_fit_cautions import single_fit_cautions
from survcore.parametric.paper import Paper
from survcore.parametric.protocols import Fit, check_claim, parameters_text

_ONE_FIGURE = np.zeros((1, 1))


@dataclass(frozen=True, eq=False, repr=False)
class LocationScaleFit(Fit):
    """One distribution, with or without an offset, fitted by any of the methods."""

    data: LifeData
    _request: FitRequest
    _estimate: PointEstimate

    model_name = "single"

    @property
    def model(self) -> LocationScaleModel:
        return self._estimate.model

    @property
    def method(self) -> str:
        return self._request.method

    @property
    def label(self) -> str:
        return self._request.distribution.label + (" with an offset" if self._request.offset else "")

    @property
    def paper(self) -> Paper:
        return self.model.paper

    @property
    def parameter_labels(self) -> dict[str, str]:
        labels = self._request.distribution.parameter_labels
        return labels | {"offset": "Offset γ"} if self._request.offset else labels

    @property
    def bounds(self) -> tuple[str, ...]:
        return tuple(name for name, entry in BOUNDS.items() if not entry.obstacle(self.data, self._request))

    @cached_property
    def log_likelihood(self) -> float:
        mle = self._estimate.mle
        return mle.value if mle else float(log_likelihood_of(likelihood_terms(self.data), self.model))

    @cached_property
    def r_squared(self) -> float:
        return r_squared(self.data, self._request, self.model)

    @cached_property
    def cautions(self) -> tuple[Caution, ...]:
        return tuple(single_fit_cautions(self.data, self._request, self.model))

    def parameter_interval(
        self, name: str, level: float = 0.95, method: str | None = None, sides: str = "two"
    ) -> tuple[float, float]:
        pick(self.params, name, "parameter")
        parameter = ParameterValue(self.model.distribution, _ONE_FIGURE, name)
        lower, upper = self._interval(parameter, 0.0, level, method, sides)
        return float(lower), float(upper)

    @elementwise_interval
    def quantile_interval(
        self, p: ArrayLike, level: float = 0.95, method: str | None = None, sides: str = "two"
    ) -> Interval:
        return self._interval(Quantile(self.model.distribution, _column(as_probabilities(p))), p, level, method, sides)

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
        distribution = self.model.distribution
        if given is None or (distribution.positive and np.ndim(given) == 0 and given == 0):
            return self._interval(Reliability(distribution, _column(t)), t, level, method, sides)
        ages, survived = np.broadcast_arrays(as_floats(t, "An age"), as_floats(given, "The age survived"))
        conditional = ConditionalReliability(distribution, _column(ages), _column(survived))
        return self._interval(conditional, ages, level, method, sides)

    def mean_interval(self, level: float = 0.95, method: str | None = None, sides: str = "two") -> tuple[float, float]:
        lower, upper = self._interval(Mean(self.model.distribution, _ONE_FIGURE), 0.0, level, method, sides)
        return float(lower), float(upper)

    def quantile_confidence(self, p: float, age: float, method: str | None = None) -> float:
        check_claim(age, p)
        return self._confidence(Quantile(self.model.distribution, _column(as_probabilities(p))), float(age), method)

    def survival_confidence(self, t: float, reliability: float, method: str | None = None) -> float:
        check_claim(t, reliability)
        return self._confidence(Reliability(self.model.distribution, _column(t)), float(reliability), method)

    @np.errstate(all="ignore")
    def draws(self, count: int = 1000, seed: int = 0, method: str | None = None) -> LocationScaleModel:
        drawn = self._bounds(method).draws(count, np.random.default_rng(seed))
        offset = None if drawn.offset is None else _column(drawn.offset)
        return LocationScaleModel(drawn.distribution, _column(drawn.mu), _column(drawn.sigma), offset)

    def __repr__(self) -> str:
        return f"Fit({self.distribution} by {self.method}: {parameters_text(self.params)})"

    def _bounds(self, method: str | None) -> Bounds:
        return self._build_bounds(self.bounds[0] if method is None else method)

    @cached_on_owner
    def _build_bounds(self, method: str) -> Bounds:
        entry = pick(BOUNDS, method, "kind of bounds")
        if obstacle := entry.obstacle(self.data, self._request):
            raise obstacle
        return entry.build(self.data, self._request, self._estimate)

    @np.errstate(all="ignore")
    def _interval(self, quantity: Quantity, asked: ArrayLike, level: float, method: str | None, sides: str) -> Interval:
        score, bounds = float(ndtri(tail(level, sides))), self._bounds(method)
        is_missing = np.isnan(quantity.asked[:, 0])
        ends = []
        for direction, unwanted in ((1, "upper"), (-1, "lower")):
            limit = np.zeros(is_missing.size) if sides == unwanted else bounds.limit(quantity, direction * score)
            ends.append(shaped_like(asked, np.where(is_missing, np.nan, quantity.plain(limit))))
        return keep_sides(ends[0], ends[1], sides, (float(quantity.plain(-np.inf)), float(quantity.plain(np.inf))))

    @np.errstate(all="ignore")
    def _confidence(self, quantity: Quantile | Reliability, claim: float, method: str | None) -> float:
        bounds, (age, _) = self._bounds(method), claimed_point(quantity, claim)
        return 1.0 if age <= 0 and self.model.distribution.positive else bounds.confidence(quantity, claim)


def _column(values: ArrayLike) -> Floats:
    return as_floats(values, "An age").reshape(-1, 1)
