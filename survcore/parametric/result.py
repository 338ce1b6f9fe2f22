"""What fitting returns."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import ndtri

from survcore.basics.arrays import Floats, Interval, Numbers, as_floats, as_probabilities, shaped_like
from survcore.basics.choices import pick
from survcore.basics.confidence import keep_sides, tail
from survcore.basics.memo import remembered
from survcore.basics.wording import number
from survcore.errors import DataError, NotEstimable
from survcore.life_data import LifeData
from survcore.parametric.bounds import BOUNDS
from survcore.parametric.bounds.base import Bounds, claimed_point
from survcore.parametric.bounds.quantities import Life, Mean, Mission, Quantity, Reliability, Setting
from survcore.parametric.cautions import fit_cautions
from survcore.parametric.evidence import evidence_of
from survcore.parametric.likelihood import value_at
from survcore.parametric.methods.regression import r_squared
from survcore.parametric.methods.request import Estimate, Request
from survcore.parametric.models import Model

_ONE = np.zeros((1, 1))


@dataclass(frozen=True, eq=False, repr=False)
class Fit:
    """A distribution fitted to data.

    In every question about bounds, `method` is one of `.bounds`, and the first of them if left out. An end that does
    not exist is 0 or infinite. `distribution` and `method` are the names that the fit was asked for by.
    """

    data: LifeData
    _request: Request
    _estimate: Estimate

    @property
    def distribution(self) -> str:
        return self._request.distribution.name

    @property
    def method(self) -> str:
        return self._request.method

    @property
    def model(self) -> Model:
        """The fitted distribution alone, with its `.paper` and `.sample`."""
        return self._estimate.model

    @property
    def params(self) -> dict[str, float]:
        return self.model.params

    @property
    def bounds(self) -> tuple[str, ...]:
        """The kinds of bounds that this fit can have, with the default first."""
        return tuple(name for name, entry in BOUNDS.items() if not entry.obstacle(self.data, self._request))

    @cached_property
    def log_likelihood(self) -> float:
        peak = self._estimate.peak
        return peak.value if peak else float(value_at(evidence_of(self.data), self.model))

    @cached_property
    def r_squared(self) -> float:
        """The squared correlation of the points on the paper, whatever the line. NaN without two ages to draw."""
        return r_squared(self.data, self._request, self.model)

    @cached_property
    def cautions(self) -> tuple[str, ...]:
        return tuple(fit_cautions(self.data, self._request, self.model))

    @property
    def mean(self) -> float:
        """The mean life. It is infinite for a loglogistic whose shape is 1 or less."""
        return self.model.mean

    def survival(self, t: ArrayLike, *, given: ArrayLike | None = None) -> Numbers:
        """The fraction still running after age t: of all units, or of those that survived the age `given`."""
        if given is None:
            return self.model.survival(t)
        mission, shape = self._mission(t, given)
        with np.errstate(all="ignore"):
            return shaped_like(shape, mission.plain(mission.measure(self.model)))

    def density(self, t: ArrayLike) -> Numbers:
        """The fraction of all units that fails in one unit of age, at age t."""
        return self.model.density(t)

    def hazard(self, t: ArrayLike) -> Numbers:
        """The failure rate at age t."""
        return self.model.hazard(t)

    def cumulative_hazard(self, t: ArrayLike) -> Numbers:
        """Minus the logarithm of survival."""
        return self.model.cumulative_hazard(t)

    def quantile(self, p: ArrayLike) -> Numbers:
        """The age by which the fraction p has failed."""
        return self.model.quantile(p)

    def parameter_interval(
        self, name: str, level: float = 0.95, method: str | None = None, sides: str = "two"
    ) -> Interval:
        """Bounds on one of `.params`."""
        pick(self.params, name, "parameter")
        return self._interval(Setting(self.model.distribution, _ONE, name), 0.0, level, method, sides)

    def quantile_interval(
        self, p: ArrayLike, level: float = 0.95, method: str | None = None, sides: str = "two"
    ) -> Interval:
        """Bounds on the age by which the fraction p has failed."""
        return self._interval(Life(self.model.distribution, _column(as_probabilities(p))), p, level, method, sides)

    def survival_interval(
        self,
        t: ArrayLike,
        level: float = 0.95,
        method: str | None = None,
        sides: str = "two",
        *,
        given: ArrayLike | None = None,
    ) -> Interval:
        """Bounds on the fraction that survives age t: of all units, or of those that survived the age `given`."""
        if given is None or (self.model.distribution.positive and np.ndim(given) == 0 and given == 0):
            return self._interval(Reliability(self.model.distribution, _column(t)), t, level, method, sides)
        return self._interval(*self._mission(t, given), level, method, sides)

    def mean_interval(self, level: float = 0.95, method: str | None = None, sides: str = "two") -> Interval:
        """Bounds on the mean life."""
        return self._interval(Mean(self.model.distribution, _ONE), 0.0, level, method, sides)

    def quantile_confidence(self, p: float, age: float, method: str | None = None) -> float:
        """The one-sided confidence that the data reach for "the fraction p does not fail before this age"."""
        return self._confidence(Life(self.model.distribution, _column(as_probabilities(p))), float(age), method)

    def survival_confidence(self, t: float, reliability: float, method: str | None = None) -> float:
        """The one-sided confidence that the data reach for "at least this fraction survives age t"."""
        claim = float(as_probabilities(reliability))
        return self._confidence(Reliability(self.model.distribution, _column(t)), claim, method)

    @np.errstate(all="ignore")
    def draws(self, count: int = 1000, seed: int = 0, method: str | None = None) -> Model:
        """Models that scatter as the bounds say, as one Model whose parameters are columns of `count` rows.

        So `fit.draws(500).survival(ages)` has one row a draw, and one column an age.
        """
        drawn = self._bounds(method).draws(count, np.random.default_rng(seed))
        offset = None if drawn.offset is None else _column(drawn.offset)
        return Model(drawn.distribution, _column(drawn.mu), _column(drawn.sigma), offset)

    def to_frame(self, level: float = 0.95, method: str | None = None, sides: str = "two") -> pd.DataFrame:
        """One row a parameter, with its bounds."""
        rows = [
            (name, value, *self.parameter_interval(name, level, method, sides)) for name, value in self.params.items()
        ]
        return pd.DataFrame(rows, columns=["parameter", "estimate", "lower", "upper"])

    def __repr__(self) -> str:
        values = ", ".join(f"{name} {number(value)}" for name, value in self.params.items())
        return f"Fit({self.distribution} by {self.method}: {values})"

    def _mission(self, t: ArrayLike, given: ArrayLike) -> tuple[Mission, Floats]:
        ages, survived = np.broadcast_arrays(as_floats(t, "An age"), as_floats(given, "The age survived"))
        return Mission(self.model.distribution, _column(ages), _column(survived)), ages

    def _bounds(self, method: str | None) -> Bounds:
        return self._built(self.bounds[0] if method is None else method)

    @remembered
    def _built(self, method: str) -> Bounds:
        entry = pick(BOUNDS, method, "kind of bounds")
        if obstacle := entry.obstacle(self.data, self._request):
            raise NotEstimable(obstacle)
        return entry.build(self.data, self._request, self._estimate)

    @np.errstate(all="ignore")
    def _interval(self, quantity: Quantity, asked: ArrayLike, level: float, method: str | None, sides: str) -> Interval:
        score, bounds = float(ndtri(tail(level, sides))), self._bounds(method)
        ends = []
        for way, unwanted in ((1, "upper"), (-1, "lower")):
            found = np.zeros(len(quantity.asked)) if sides == unwanted else bounds.limit(quantity, way * score)
            ends.append(shaped_like(asked, np.where(np.isnan(quantity.asked[:, 0]), np.nan, quantity.plain(found))))
        return keep_sides(ends[0], ends[1], sides, (quantity.plain(-np.inf), quantity.plain(np.inf)))

    @np.errstate(all="ignore")
    def _confidence(self, quantity: Life | Reliability, claim: float, method: str | None) -> float:
        bounds, (age, fraction) = self._bounds(method), claimed_point(quantity, claim)
        if quantity.asked.size != 1 or not (0 < fraction < 1 and np.isfinite(age)):
            raise DataError("A claim needs one finite age, and one fraction that lies strictly between 0 and 1.")
        return 1.0 if age <= 0 and self.model.distribution.positive else bounds.confidence(quantity, claim)


def _column(values: ArrayLike) -> Floats:
    return as_floats(values, "An age").reshape(-1, 1)
