"""The age at which replacing a unit before it fails costs least (Barlow and Proschan's age replacement)."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from numbers import Real

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.optimize import brentq, minimize_scalar

from survcore.basics.arrays import Floats, Interval, Numbers, as_floats, elementwise, elementwise_interval, shaped_like
from survcore.basics.cache import cached_on_owner
from survcore.basics.confidence import tail
from survcore.basics.wording import number, percent
from survcore.cautions import Caution
from survcore.errors import DataError, NotEstimable
from survcore.parametric import Fit, LifeModel
from survcore.parametric.location_scale.distributions import DISTRIBUTIONS
from survcore.parametric.location_scale.location_scale_model import LocationScaleModel
from survcore.parametric.protocols import require_fit

_HAZARDS = np.geomspace(1e-10, 36, 90)  # cumulative hazards, at whose ages the integrals are split
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(4)
_LEAST_SAVING = 1e-6  # a smaller one is rounding, or comes from an age that no unit reaches
_DRAWS = 500


@dataclass(frozen=True, eq=False)
class _Costs:
    """The cost rate of replacing at an age or at failure, whichever comes first. `grid` splits its integral.

    With W(t) = R(t) exp(-discount t), the rate is (failure (1 - W) + planned W) / ∫ W - discount × failure.
    """

    planned: float
    failure: float
    discount: float
    grid: Floats

    @np.errstate(all="ignore")
    def rate(self, model: LifeModel, ages: Floats) -> Floats:
        """The rate at finite ages. Draws of a model give one row each."""
        exponent = -model.cumulative_hazard(ages) - self.discount * ages
        cost = self.planned * np.exp(exponent) - self.failure * np.expm1(exponent)
        return cost / self._service(model, ages) - self.discount * self.failure

    def run_to_failure_rate(self, model: LifeModel) -> Floats:
        """The rate with no planned replacement, as a column."""
        service = self._service(model, self.grid[-1:])
        if not self.discount:  # the mean holds a tail beyond the grid, and the integral leaves out negative ages
            service = np.fmax(service, model.mean)
        return np.maximum(self.failure / service - self.discount * self.failure, 0)

    def _service(self, model: LifeModel, ages: Floats) -> Floats:
        """The expected, discounted running time up to each age, by Gauss's rule between the ages of the grid."""
        ends = np.union1d(self.grid[self.grid < ages.max()], np.append(ages, 0))
        half = np.diff(ends)[:, None] / 2
        nodes = (ends[:-1, None] + half * (1 + _NODES)).ravel()
        terms = np.exp(-model.cumulative_hazard(nodes) - self.discount * nodes) * (half * _WEIGHTS).ravel()
        running = np.cumsum(np.insert(terms, 0, 0, axis=-1), axis=-1)
        return running[..., _NODES.size * ends.searchsorted(ages)]


@dataclass(frozen=True, eq=False, repr=False)
class Replacement:
    """The cheapest age at which to replace a unit that has not failed, as `replacement_age` returns it.

    A cost rate is the long-run cost of keeping one position filled, for each unit of age. With a discount it is the
    steady rate of spending that has the same present value.

    Attributes
    ----------
    age : float
        The best age. It is infinite if replacing early never pays.
    cost_rate : float
        The cost rate at that age.
    run_to_failure_rate : float
        The cost rate if units are replaced only when they fail.
    cautions : tuple of Caution
        The doubts about the fit.

    Examples
    --------
    >>> fit = sc.fit(sc.LifeData.from_times([410, 650, 820, 1010], suspensions=[1200] * 6))
    >>> sc.replacement_age(fit, planned_cost=100, failure_cost=900)
    Replacement(at age 583: 46% cheaper than running to failure)
    """

    age: float
    cost_rate: float
    run_to_failure_rate: float
    _fit: Fit
    _costs: _Costs

    @property
    def saving(self) -> float:
        """The fraction of the cost of running to failure that is saved."""
        return 1 - self.cost_rate / self.run_to_failure_rate if self.age < math.inf else 0.0

    @property
    def cautions(self) -> tuple[Caution, ...]:
        """The doubts about the fit."""
        return self._fit.cautions

    @elementwise
    def cost_rate_at(self, age: ArrayLike) -> Numbers:
        """The cost rate if units are replaced at another age.

        Parameters
        ----------
        age : float or array
            The age of replacement.

        Returns
        -------
        float or ndarray

        Examples
        --------
        >>> fit = sc.fit(sc.LifeData.from_times([410, 650, 820, 1010], suspensions=[1200] * 6))
        >>> sc.replacement_age(fit, 100, 900).cost_rate_at([300, 600, 1200]).round(3)
        array([0.416, 0.338, 0.42 ])
        """
        return shaped_like(age, self._rates(self._fit.model, age))

    @elementwise_interval
    def cost_rate_interval(self, age: ArrayLike, level: float = 0.95, method: str | None = None) -> Interval:
        """Confidence bounds on the cost rate at an age, from the fit's seeded draws.

        Parameters
        ----------
        age : float or array
            The age of replacement. Infinity stands for running to failure.
        level : float
            The confidence level.
        method : str, optional
            One of the fit's `bounds`. By default, the first.

        Returns
        -------
        lower, upper : float or ndarray

        Examples
        --------
        >>> fit = sc.fit(sc.LifeData.from_times([410, 650, 820, 1010], suspensions=[1200] * 6))
        >>> np.round(sc.replacement_age(fit, 100, 900).cost_rate_interval(600, level=0.9), 1)
        array([0.2, 0.7])
        """
        lower, upper = _ends(self._rates(_draws(self._fit, method), age), level)
        return shaped_like(age, lower), shaped_like(age, upper)

    @np.errstate(divide="ignore", invalid="ignore")
    def saving_interval(self, level: float = 0.95, method: str | None = None) -> tuple[float, float]:
        """Confidence bounds on the fraction saved by replacing at `age`. Below 0, it costs more than it saves.

        If `age` is infinite, they are bounds on the most that any age could save. They are percentiles of the fit's
        draws, which are too narrow with few failures. So while "calibrated" bounds on a Weibull's shape allow a
        constant failure rate, the lower one is the loss at that rate.

        Parameters
        ----------
        level : float
            The confidence level.
        method : str, optional
            One of the fit's `bounds`. By default, the first.

        Returns
        -------
        lower, upper : float
            The data show that replacing early pays only if the lower one is above 0.

        Examples
        --------
        >>> fit = sc.fit(sc.LifeData.from_times([410, 650, 820, 1010], suspensions=[1200] * 6))
        >>> sc.replacement_age(fit, 100, 900).saving_interval(0.9)[0] > 0
        False
        """
        ages = [self.age] if self.age < math.inf else [*self._costs.grid, math.inf]
        rates = self._rates(_draws(self._fit, method), [*ages, math.inf])
        replacing, running_on = np.nanmin(rates[:, :-1], axis=1), rates[:, -1]
        lower, upper = _ends(np.where(replacing == running_on, 0, 1 - replacing / running_on), level)
        if lower > 0 and self.age < math.inf and method == "calibrated" and _allows_constant_rate(self._fit, level):
            mean_life = self.age / self._fit.cumulative_hazard(self.age)
            constant = LocationScaleModel(DISTRIBUTIONS["exponential"], np.log(mean_life), 1.0)
            replacing, running_on = self._rates(constant, [self.age, math.inf])
            lower = 1 - replacing / running_on
        return float(lower), float(upper)

    def ages_within(self, margin: float = 0.02) -> tuple[float, float]:
        """The ages around the best one at which the cost rate is nearly as low.

        Parameters
        ----------
        margin : float
            How far above the least the rate may be: 0.02 for 2%.

        Returns
        -------
        earliest, latest : float
            The latest is infinite if no later age costs more than that.

        Examples
        --------
        >>> fit = sc.fit(sc.LifeData.from_times([410, 650, 820, 1010], suspensions=[1200] * 6))
        >>> np.round(sc.replacement_age(fit, 100, 900).ages_within(0.02))
        array([477., 714.])
        """
        if not margin > 0:
            raise DataError(f"The margin must be above 0, not {margin}: write 0.02 for 2%.")
        most = self.cost_rate * (1 + margin)

        def crossing(low: float, high: float) -> float:
            return high * float(brentq(lambda share: self.cost_rate_at(share * high) / most - 1, low / high, 1))

        ages = np.union1d(self._costs.grid, [self.age] if self.age < math.inf else [])
        dear = np.flatnonzero(self.cost_rate_at(ages) > most)
        before, after = dear[ages[dear] < self.age], dear[ages[dear] > self.age]
        if before.size and before[-1] == ages.size - 1:
            return math.inf, math.inf
        earliest = crossing(*ages[before[-1] : before[-1] + 2]) if before.size else 0.0
        return earliest, crossing(*ages[after[0] - 1 : after[0] + 1]) if after.size else math.inf

    def to_frame(self) -> pd.DataFrame:
        """The result as a table.

        Returns
        -------
        DataFrame
            One row, with the columns age, cost_rate, run_to_failure_rate and saving.

        Examples
        --------
        >>> fit = sc.fit(sc.LifeData.from_times([410, 650, 820, 1010], suspensions=[1200] * 6))
        >>> sc.replacement_age(fit, 100, 900).to_frame().round(2)
              age  cost_rate  run_to_failure_rate  saving
        0  583.14       0.34                 0.62    0.46
        """
        return pd.DataFrame(
            [{name: getattr(self, name) for name in ("age", "cost_rate", "run_to_failure_rate", "saving")}]
        )

    def __repr__(self) -> str:
        if self.age == math.inf:
            return "Replacement(only at failure: replacing early never pays)"
        return f"Replacement(at age {number(self.age, 3)}: {percent(self.saving, 2)} cheaper than running to failure)"

    def _rates(self, model: LifeModel, age: ArrayLike) -> Floats:
        ages = as_floats(age, "An age").ravel()
        if not np.all(ages > 0):
            raise DataError("An age of replacement must be above 0.")
        never = ages == math.inf
        rates = self._costs.rate(model, np.where(never, self._costs.grid[0], ages))
        return np.where(never, self._costs.run_to_failure_rate(model), rates) if never.any() else rates


def replacement_age(fit: Fit, planned_cost: float, failure_cost: float, *, discount: float = 0) -> Replacement:
    """Find the age at which to replace units, so that the long-run cost is least.

    Each unit is replaced by a new one at that age, or when it fails if that is sooner.

    Parameters
    ----------
    fit : Fit
        A fit of any model. A Weibayes line is a lower bound on life, and so gives an early age.
    planned_cost : float
        The cost of a planned replacement.
    failure_cost : float
        The whole cost of a failure: the replacement, and all that comes of it.
    discount : float
        A continuous rate of discount for each unit of age: 0.04 for about 4% a year, if ages are in years.

    Returns
    -------
    Replacement
        Its `age` is infinite if replacing early never pays.

    Examples
    --------
    >>> fit = sc.fit(sc.LifeData.from_times([410, 650, 820, 1010], suspensions=[1200] * 6))
    >>> best = sc.replacement_age(fit, planned_cost=100, failure_cost=900)
    >>> round(best.age), round(best.cost_rate, 3), round(best.run_to_failure_rate, 3)
    (583, 0.338, 0.623)
    """
    require_fit(fit)
    for name, cost in {"a planned replacement": planned_cost, "a failure": failure_cost}.items():
        if not (isinstance(cost, Real) and 0 < cost < math.inf):
            raise DataError(f"The cost of {name} must be a number above 0, not {cost}.")
    if not (isinstance(discount, Real) and 0 <= discount < math.inf):
        raise DataError(f"The discount must be 0 or more, not {discount}: write 0.04 for 4% in each unit of age.")
    costs = _Costs(float(planned_cost), float(failure_cost), float(discount), _grid(fit.model, discount))
    running_on = float(costs.run_to_failure_rate(fit.model)[0])
    never = Replacement(math.inf, running_on, running_on, fit, costs)
    if planned_cost >= failure_cost:
        return never
    place = int(np.nanargmin(costs.rate(fit.model, costs.grid)))
    low, high = costs.grid[[max(place - 1, 0), min(place + 1, costs.grid.size - 1)]]
    least = minimize_scalar(
        lambda share: never.cost_rate_at(share * high), bounds=(low / high, 1), options={"xatol": 1e-10}
    )
    if not least.fun < running_on * (1 - _LEAST_SAVING):
        return never
    return replace(never, age=float(least.x * high), cost_rate=float(least.fun))


def _grid(model: LifeModel, discount: float) -> Floats:
    """Ages that lie close together in cumulative hazard, in their logarithm and in the discount."""
    ages = model.quantile(-np.expm1(-_HAZARDS))
    ages = ages[(ages > 0) & (ages < math.inf)]
    if not ages.size:
        raise NotEstimable("By this fit no unit fails at any age above 0, so there is no best age to replace one.")
    last = min(ages[-1] * 1e3, np.finfo(float).max / 1e3) if model.survival(ages[-1]) > 1e-9 else ages[-1]
    first = max(min(ages[0], last * 1e-8), last * 1e-30, np.finfo(float).tiny)
    discounted = _HAZARDS[-30:] / discount if discount else np.empty(0)
    grid = np.unique(np.concatenate([ages, np.geomspace(first, last, 60), discounted, np.ravel(model.start)]))
    return grid[grid >= first]


def _allows_constant_rate(fit: Fit, level: float) -> bool:
    """Whether this is one Weibull, whose calibrated bounds on the shape reach down to 1."""
    if fit.distribution != "weibull" or "shape" not in fit.params or fit.has_offset:
        return False
    return fit.parameter_interval("shape", level, "calibrated")[0] <= 1


@cached_on_owner
def _draws(fit: Fit, method: str | None) -> LifeModel:
    return fit.draws(_DRAWS, method=method)


def _ends(draws: Floats, level: float) -> Floats:
    return np.nanquantile(draws, [tail(level), 1 - tail(level)], axis=0, method="inverted_cdf")
