"""The power-law process (Crow-AMSAA), fitted by maximum likelihood."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.optimize import brentq
from scipy.special import lambertw, ndtri, stdtrit

from survcore.basics.arrays import (
    Floats,
    Interval,
    Numbers,
    as_floats,
    elementwise,
    elementwise_interval,
    shaped_like,
)
from survcore.basics.cache import cached_on_owner
from survcore.basics.choices import pick
from survcore.basics.confidence import keep_sides, tail
from survcore.basics.estimate import Estimate
from survcore.basics.wording import counted, number
from survcore.cautions import Caution, Weight
from survcore.errors import DataError
from survcore.repair_history import RepairHistory
from survcore.repairable import rate_bounds
from survcore.repairable.dispersion import dispersion
from survcore.repairable.power_law_likelihood import (
    MAX_SHAPE,
    MIN_SHAPE,
    ShapeLikelihood,
    fitted_shape,
    shape_likelihood,
)
from survcore.repairable.repair_counts import require_history

FEW_REPAIRS = 10
_CONTOUR_POINTS = 41

LogQuantity = Callable[[float, float], Numbers]
"""The log of a quantity, from the shape and the log of the repairs expected by the greatest age."""


@dataclass(frozen=True, eq=False, repr=False)
class PowerLaw:
    """A fitted power law: a system expects (t / scale)^shape repairs by age t. `sc.power_law` makes it.

    A shape above 1 means that repairs come ever faster, and one below 1 that reliability grows. Each `_interval`
    method takes `method="robust"` or `"poisson"`. Poisson bounds are by the likelihood ratio. Robust bounds are never
    narrower: they also allow for bursts of repairs and, from four systems up, for the scatter between systems.

    Attributes
    ----------
    history : RepairHistory
        The systems and their repairs.
    params : dict
        "shape" and "scale", which are also attributes. Crow's lambda is `expected(1)`, and the growth rate 1 - shape.
    log_likelihood : float
        At its maximum.
    cautions : tuple of Caution
        Doubts about the estimate.

    Examples
    --------
    >>> sc.power_law(sc.RepairHistory("A", [10, 40, 120, 300, 500], [1, 1, 1, 1, 0]))
    PowerLaw(shape=0.478, scale=27.4)
    """

    history: RepairHistory
    shape: float
    _likelihood: ShapeLikelihood

    def __repr__(self) -> str:
        return f"PowerLaw(shape={number(self.shape)}, scale={number(self.scale)})"

    @property
    def scale(self) -> float:
        """The age by which a system expects one repair."""
        return float(self._value(self._log_scale))

    @property
    def log_likelihood(self) -> float:
        """The log-likelihood at its maximum."""
        of_the_number = self._repairs * (np.log(self._repairs / self._likelihood.greatest_age) - 1)
        return float(self._likelihood.log_likelihood(self.shape) + of_the_number)

    @property
    def params(self) -> dict[str, float]:
        """The shape and the scale."""
        return {"shape": self.shape, "scale": self.scale}

    @property
    def cautions(self) -> tuple[Caution, ...]:
        """Doubts about the fit."""
        cautions = []
        if self._repairs < FEW_REPAIRS:
            text = f"The power law rests on only {counted(self._repairs, 'repair')}, so its shape tends to be too high."
            cautions.append(Caution(text, "few-repairs"))
        if left_out := self.history.total_repairs - self._repairs:
            text = f"The power law leaves out {counted(left_out, 'repair')} at age 0 or in a record of no length."
            cautions.append(Caution(text, "repairs-at-zero", Weight.NOTE))
        return tuple(cautions)

    @elementwise
    def expected(self, t: ArrayLike) -> Numbers:
        """The repairs that a system is expected to have had by age t.

        Parameters
        ----------
        t : float or array
            The age.

        Returns
        -------
        float or ndarray

        Examples
        --------
        >>> round(sc.power_law(sc.RepairHistory("A", [10, 40, 120, 300, 500], [1, 1, 1, 1, 0])).expected(500), 6)
        4.0
        """
        return shaped_like(t, self._value(self._log_expected(t)))

    @elementwise
    def rate(self, t: ArrayLike) -> Numbers:
        """The rate of repairs of a system at age t, for each unit of age.

        Parameters
        ----------
        t : float or array
            The age.

        Returns
        -------
        float or ndarray

        Examples
        --------
        >>> round(sc.power_law(sc.RepairHistory("A", [10, 40, 120, 300, 500], [1, 1, 1, 1, 0])).rate(500), 5)
        0.00382
        """
        return shaped_like(t, self._value(self._log_rate(t)))

    @elementwise
    def mtbf(self, t: ArrayLike) -> Numbers:
        """The instantaneous mean time between failures at age t: 1 / rate. The cumulative one is t / expected(t).

        Parameters
        ----------
        t : float or array
            The age.

        Returns
        -------
        float or ndarray

        Examples
        --------
        >>> round(sc.power_law(sc.RepairHistory("A", [10, 40, 120, 300, 500], [1, 1, 1, 1, 0])).mtbf(500))
        262
        """
        return shaped_like(t, self._value(_reciprocal(self._log_rate(t))))

    @elementwise_interval
    def expected_interval(
        self, t: ArrayLike, level: float = 0.95, method: str = "robust", sides: str = "two"
    ) -> Interval:
        """Confidence bounds on the expected repairs. They are not a range for what one system will have.

        Parameters
        ----------
        t : float or array
            The age.
        level : float
            The confidence level.
        method : {"robust", "poisson"}
            Robust bounds also allow for unlike systems, and for bursts of repairs.
        sides : {"two", "lower", "upper"}
            An interval, or one bound that takes all the risk.

        Returns
        -------
        lower, upper : float or ndarray

        Examples
        --------
        >>> law = sc.power_law(sc.RepairHistory("A", [10, 40, 120, 300, 500], [1, 1, 1, 1, 0]))
        >>> np.round(law.expected_interval(500, 0.9), 1)
        array([1.5, 8.2])
        """
        return self._interval(t, self._log_expected(t), level, method, sides)

    @elementwise_interval
    def rate_interval(self, t: ArrayLike, level: float = 0.95, method: str = "robust", sides: str = "two") -> Interval:
        """Confidence bounds on the rate of repairs.

        Parameters
        ----------
        t : float or array
            The age.
        level : float
            The confidence level.
        method : {"robust", "poisson"}
            Robust bounds also allow for unlike systems, and for bursts of repairs.
        sides : {"two", "lower", "upper"}
            An interval, or one bound that takes all the risk.

        Returns
        -------
        lower, upper : float or ndarray

        Examples
        --------
        >>> law = sc.power_law(sc.RepairHistory("A", [10, 40, 120, 300, 500], [1, 1, 1, 1, 0]))
        >>> np.round(law.rate_interval(500, 0.9), 4)
        array([0.0011, 0.011 ])
        """
        return self._interval(t, self._log_rate(t), level, method, sides)

    @elementwise_interval
    def mtbf_interval(self, t: ArrayLike, level: float = 0.95, method: str = "robust", sides: str = "two") -> Interval:
        """Confidence bounds on the instantaneous mean time between failures.

        Parameters
        ----------
        t : float or array
            The age.
        level : float
            The confidence level.
        method : {"robust", "poisson"}
            Robust bounds also allow for unlike systems, and for bursts of repairs.
        sides : {"two", "lower", "upper"}
            An interval, or one bound that takes all the risk.

        Returns
        -------
        lower, upper : float or ndarray

        Examples
        --------
        >>> law = sc.power_law(sc.RepairHistory("A", [10, 40, 120, 300, 500], [1, 1, 1, 1, 0]))
        >>> np.round(law.mtbf_interval(500, 0.9))
        array([ 91., 948.])
        """
        return self._interval(t, _reciprocal(self._log_rate(t)), level, method, sides)

    def parameter_interval(
        self, name: str, level: float = 0.95, method: str = "robust", sides: str = "two"
    ) -> Interval:
        """Confidence bounds on a parameter.

        Parameters
        ----------
        name : {"shape", "scale"}
            The parameter.
        level : float
            The confidence level.
        method : {"robust", "poisson"}
            Robust bounds also allow for unlike systems, and for bursts of repairs.
        sides : {"two", "lower", "upper"}
            An interval, or one bound that takes all the risk.

        Returns
        -------
        lower, upper : float

        Examples
        --------
        >>> law = sc.power_law(sc.RepairHistory("A", [10, 40, 120, 300, 500], [1, 1, 1, 1, 0]))
        >>> np.round(law.parameter_interval("shape", 0.9), 2)
        array([0.18, 0.98])
        """
        quantities: dict[str, LogQuantity] = {"shape": lambda shape, _: np.log(shape), "scale": self._log_scale}
        return self._interval(0.0, pick(quantities, name, "parameter"), level, method, sides)

    def to_frame(self, level: float = 0.95, method: str = "robust", sides: str = "two") -> pd.DataFrame:
        """The parameters as a table.

        Parameters
        ----------
        level : float
            The confidence level.
        method : {"robust", "poisson"}
            Robust bounds also allow for unlike systems, and for bursts of repairs.
        sides : {"two", "lower", "upper"}
            An interval, or one bound that takes all the risk.

        Returns
        -------
        DataFrame
            A row for each parameter.

        Examples
        --------
        >>> sc.power_law(sc.RepairHistory("A", [10, 40, 120, 300, 500], [1, 1, 1, 1, 0])).to_frame().shape
        (2, 4)
        """
        rows = [
            (name, value, *self.parameter_interval(name, level, method, sides)) for name, value in self.params.items()
        ]
        return pd.DataFrame(rows, columns=["parameter", "estimate", "lower", "upper"])

    @cached_property
    def _repairs(self) -> float:
        return float(self._likelihood.repairs.sum())

    @cached_property
    def _log_level(self) -> float:
        return self._log_level_at(self.shape)

    def _log_level_at(self, shape: float) -> float:
        """The log of the repairs that a system expects by the greatest age, at its best for this shape."""
        return float(np.log(self._repairs / self._likelihood.exposures(shape).sum()))

    def _log_ages(self, t: ArrayLike) -> Floats:
        ages = as_floats(t, "An age").ravel()
        if np.any(ages < 0):
            raise DataError("An age cannot be negative.", "Ages count from 0, when the system was new.")
        with np.errstate(divide="ignore"):
            return np.log(ages / self._likelihood.greatest_age)

    def _log_scale(self, shape: float, log_level: float) -> float:
        return float(np.log(self._likelihood.greatest_age) - log_level / shape)

    def _log_expected(self, t: ArrayLike) -> LogQuantity:
        log_ages = self._log_ages(t)
        return lambda shape, log_level: log_level + shape * log_ages

    def _log_rate(self, t: ArrayLike) -> LogQuantity:
        log_ages, greatest = self._log_ages(t), self._likelihood.greatest_age
        return lambda shape, log_level: log_level + np.log(shape / greatest) + (shape - 1) * log_ages

    def _value(self, quantity: LogQuantity) -> Floats:
        with np.errstate(over="ignore", invalid="ignore"):
            return np.exp(np.asarray(quantity(self.shape, self._log_level)))

    def _interval(self, t: ArrayLike, quantity: LogQuantity, level: float, method: str, sides: str) -> Interval:
        risk, robust = tail(level, sides), rate_bounds.is_robust(method)
        deviance = ndtri(risk) ** 2 * (dispersion(self.history).factor if robust else 1.0)
        with np.errstate(over="ignore", invalid="ignore"):
            on_contour = np.array([quantity(*point) for point in self._contour(float(deviance))])
            bounds = np.exp(on_contour.min(axis=0)), np.exp(on_contour.max(axis=0))
            if risk > 0.5:  # a one-sided bound at under 50% lies on the far side of the estimate
                bounds = bounds[::-1]
            if robust and rate_bounds.has_scatter(self._expected_by_system):
                bounds = rate_bounds.wider(bounds, self._sandwich_bounds(quantity, risk))
        return keep_sides(shaped_like(t, bounds[0]), shaped_like(t, bounds[1]), sides, (0, np.inf))

    @cached_on_owner
    def _contour(self, deviance: float) -> list[tuple[float, float]]:
        """Points (shape, log level) around the edge of the likelihood-ratio region.

        At each shape, the deviance that it leaves is spent on the expected number of repairs. For a ratio r of that to
        the observed number N, the deviance is 2 N (r - 1 - ln r), which Lambert's W inverts.
        """
        highest = self._likelihood.log_likelihood(self.shape)

        def left_over(log_shape: float) -> float:
            return deviance - 2 * (highest - self._likelihood.log_likelihood(float(np.exp(log_shape))))

        centre = np.log(self.shape)
        low, high = (
            brentq(left_over, centre, limit, xtol=1e-10) if left_over(limit) < 0 < left_over(centre) else limit
            for limit in np.log([MIN_SHAPE, MAX_SHAPE] if deviance > 1e-9 else [self.shape, self.shape])
        )
        cosines = np.cos(np.linspace(0, np.pi, _CONTOUR_POINTS))
        points = []
        for log_shape in centre + cosines * np.where(cosines > 0, high - centre, centre - low):
            shape, excess = float(np.exp(log_shape)), max(left_over(log_shape), 0) / (2 * self._repairs)
            if excess < 1e-6:  # W is inexact near its branch point, where the deviance is a parabola
                log_ratios = np.sqrt(2 * excess) * np.array([-1, 1])
            else:
                log_ratios = np.log(-lambertw(-np.exp(-1 - excess), [0, -1]).real)
            points += [(shape, float(log_level)) for log_level in self._log_level_at(shape) + log_ratios]
        return points

    @cached_property
    def _expected_by_system(self) -> Floats:
        return np.exp(self._log_level) * self._likelihood.exposures(self.shape)

    @cached_property
    def _sandwich_covariance(self) -> Floats:
        """The covariance of (shape, log of the total expected), from the scatter of the systems' scores."""
        likelihood, shape, expected = self._likelihood, self.shape, self._expected_by_system
        count_score = likelihood.repairs - expected
        expected_log_ages = np.exp(self._log_level) * likelihood.exposures(shape, 1) - expected / shape
        shape_score = likelihood.log_ages - expected_log_ages - count_score * likelihood.mean_log_age(shape)
        influence = np.array([shape_score / likelihood.information(shape), count_score / self._repairs])
        influence = rate_bounds.leverage_corrected(influence, expected)
        return influence @ influence.T

    def _sandwich_bounds(self, quantity: LogQuantity, risk: float) -> rate_bounds.Bounds:
        step = 1e-6 * self.shape
        at_fit = np.asarray(quantity(self.shape, self._log_level))
        by_shape = (quantity(self.shape + step, self._log_level_at(self.shape + step)) - at_fit) / step
        by_level = quantity(self.shape, self._log_level + 1) - at_fit
        (of_shape, cross), (_, of_level) = self._sandwich_covariance
        variance = np.maximum(by_shape**2 * of_shape + 2 * by_shape * by_level * cross + by_level**2 * of_level, 0)
        degrees = rate_bounds.degrees_between(rate_bounds.effective_systems(self._expected_by_system))
        margin = -stdtrit(degrees, risk) * np.sqrt(variance)
        return np.exp(at_fit - margin), np.exp(at_fit + margin)


def _reciprocal(quantity: LogQuantity) -> LogQuantity:
    return lambda shape, log_level: -quantity(shape, log_level)


def shape_variance(law: PowerLaw, method: str) -> float:
    """The variance of the fitted shape: the greater of the model's and, for robust bounds, that between systems."""
    variance = 1 / law._likelihood.information(law.shape)
    if not rate_bounds.is_robust(method):
        return variance
    variance *= dispersion(law.history).factor
    if rate_bounds.has_scatter(law._expected_by_system):
        return max(variance, float(law._sandwich_covariance[0, 0]))
    return variance


def fleet_mtbf(law: PowerLaw, running_share: float, level: float, method: str) -> Estimate[float]:
    """The running time between failures of a system, now that each is at the end of its record.

    `running_share` is the part of the time watched for which the systems ran.
    """
    ages, systems = np.unique(law.history.end[law.history.exposure > 0], return_counts=True)
    log_rate, weights = law._log_rate(ages), systems / systems.sum()

    def log_mtbf(shape: float, log_level: float) -> float:
        return float(np.log(running_share / (weights @ np.exp(log_rate(shape, log_level)))))

    lower, upper = law._interval(0.0, log_mtbf, level, method, "two")
    return Estimate(float(law._value(log_mtbf)), float(lower), float(upper))


def power_law(history: RepairHistory) -> PowerLaw:
    """Fit the power-law process (Crow-AMSAA) by maximum likelihood, with no correction for bias.

    It takes each repair to leave the system as it was just before the failure. All the systems share one law.

    Parameters
    ----------
    history : RepairHistory
        With at least two repairs. Records may start late. Repairs at age 0 are left out.

    Returns
    -------
    PowerLaw

    Examples
    --------
    >>> law = sc.power_law(sc.RepairHistory("A", [10, 40, 120, 300, 500], [1, 1, 1, 1, 0]))
    >>> round(law.params["shape"], 3), round(law.mtbf(500))
    (0.478, 262)
    """
    require_history(history)
    return PowerLaw(history, fitted_shape(history), shape_likelihood(history))
