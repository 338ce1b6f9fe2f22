"""What every model of life and every fit can do."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from survcore.basics.arrays import (
    Floats,
    Interval,
    Numbers,
    as_floats,
    as_probabilities,
    elementwise,
    elementwise_interval,
    plain,
)
from survcore.basics.confidence import opposite_sides
from survcore.basics.wording import precise_number
from survcore.cautions import Caution
from survcore.errors import DataError
from survcore.life_data import LifeData
from survcore.parametric.paper import Paper

_MOMENT = 1e-4  # of an age: short enough for the failure rate to be constant over it


class LifeModel(ABC):
    """A distribution of lives at given parameters, without data or bounds: a part of a fit, or its random draws.

    For draws, the parameters are columns with one row a draw. They broadcast against the ages asked about.

    Attributes
    ----------
    params : dict
        The parameters, by name.
    mean : float
        The mean life, which is infinite where it does not exist.

    Examples
    --------
    >>> returns = sc.LifeData.from_times([1, 2, 2, 3, 3, 4, 5, 7], suspensions=[24] * 192)
    >>> weak_units = sc.fit(returns, model="defective").components["defective"]
    >>> round(weak_units.mean, 1)
    3.4
    """

    @property
    @abstractmethod
    def params(self) -> Mapping[str, Numbers]:
        """The parameters, by name."""

    @property
    @abstractmethod
    def mean(self) -> Numbers:
        """The mean life, which is infinite where it does not exist."""

    @property
    def start(self) -> Numbers:
        """The end of the failure-free period, or 0 without one."""
        return 0.0

    @property
    def components(self) -> Mapping[str, LifeModel]:
        """The lives of each part alone, by name. A single distribution has no parts."""
        return {}

    @elementwise
    @abstractmethod
    def cumulative_hazard(self, t: ArrayLike) -> Numbers:
        """Minus the logarithm of reliability.

        Parameters
        ----------
        t : float or array
            The age.

        Returns
        -------
        float or ndarray

        Examples
        --------
        >>> model = sc.fit(sc.LifeData.from_times([410, 650, 820, 1010], suspensions=[1200] * 6)).model
        >>> round(model.cumulative_hazard(800), 3)
        0.229
        """

    @elementwise
    @abstractmethod
    def hazard(self, t: ArrayLike) -> Numbers:
        """The failure rate among the units still running.

        Parameters
        ----------
        t : float or array
            The age.

        Returns
        -------
        float or ndarray

        Examples
        --------
        >>> model = sc.fit(sc.LifeData.from_times([410, 650, 820, 1010], suspensions=[1200] * 6)).model
        >>> round(model.hazard(800), 6)
        0.000593
        """

    @elementwise
    @abstractmethod
    def quantile(self, p: ArrayLike) -> Numbers:
        """A B-life: the age by which a fraction has failed. It is infinite if that many never fail.

        Parameters
        ----------
        p : float or array
            The fraction failed: 0.1 for B10.

        Returns
        -------
        float or ndarray

        Examples
        --------
        >>> model = sc.fit(sc.LifeData.from_times([410, 650, 820, 1010], suspensions=[1200] * 6)).model
        >>> round(model.quantile(0.1))
        550
        """

    @elementwise
    def survival(self, t: ArrayLike) -> Numbers:
        """Reliability: the fraction still running after an age.

        Parameters
        ----------
        t : float or array
            The age.

        Returns
        -------
        float or ndarray

        Examples
        --------
        >>> model = sc.fit(sc.LifeData.from_times([410, 650, 820, 1010], suspensions=[1200] * 6)).model
        >>> round(model.survival(800), 3)
        0.795
        """
        return plain(np.exp(-self.cumulative_hazard(t)))

    @elementwise
    def probability(self, t: ArrayLike) -> Numbers:
        """The fraction failed by an age.

        Parameters
        ----------
        t : float or array
            The age.

        Returns
        -------
        float or ndarray

        Examples
        --------
        >>> model = sc.fit(sc.LifeData.from_times([410, 650, 820, 1010], suspensions=[1200] * 6)).model
        >>> round(model.probability(800), 3)
        0.205
        """
        return plain(-np.expm1(-self.cumulative_hazard(t)))

    @elementwise
    @np.errstate(all="ignore")
    def density(self, t: ArrayLike) -> Numbers:
        """The fraction of all units that fails in one unit of age.

        Parameters
        ----------
        t : float or array
            The age.

        Returns
        -------
        float or ndarray

        Examples
        --------
        >>> model = sc.fit(sc.LifeData.from_times([410, 650, 820, 1010], suspensions=[1200] * 6)).model
        >>> round(model.density(800), 6)
        0.000471
        """
        survival = self.survival(t)
        return plain(np.where(survival == 0, 0, survival * self.hazard(t)))

    def __repr__(self) -> str:
        if any(np.ndim(value) for value in self.params.values()):
            return f"LifeModel(draws of {', '.join(self.params)})"
        return f"LifeModel({parameters_text(self.params)})"


class Fit(ABC):
    """A model of life fitted to data, as `fit` and `weibayes` return it.

    A method that takes an age or a fraction takes a number or an array, and answers in kind. An interval is
    ``(lower, upper)``; an end that does not exist is 0 or infinite.

    Attributes
    ----------
    data : LifeData
        The data that were fitted.
    params : dict
        The estimates, by name.
    log_likelihood, mean : float
        The log-likelihood at the estimates, and the mean life.
    model : LifeModel
        The fitted distribution alone.
    components : dict
        The parts of a model that has several, by name.
    bounds : tuple of str
        The kinds of bounds that this fit can have, with the default first.
    cautions : tuple of Caution
        Doubts about the fit.

    Examples
    --------
    >>> fit = sc.fit(sc.LifeData.from_times([410, 650, 820, 1010], suspensions=[1200] * 6))
    >>> fit
    Fit(weibull by mle: shape 2.071, scale 1,630)
    >>> fit.bounds
    ('likelihood-ratio', 'fisher', 'calibrated', 'bootstrap')
    """

    data: LifeData

    @property
    @abstractmethod
    def model(self) -> LifeModel:
        """The fitted distribution of lives alone, without the data or the bounds."""

    @property
    @abstractmethod
    def model_name(self) -> str:
        """The name of the model, such as ``"single"``."""

    @property
    def distribution(self) -> str:
        """The name of the distribution, such as ``"weibull"``."""
        return self.paper.distribution.name

    @property
    def method(self) -> str:
        """The name of the fitting method, such as ``"mle"``."""
        return "mle"

    @property
    @abstractmethod
    def label(self) -> str:
        """What was fitted, for a reader: "Weibull with an offset"."""

    @property
    @abstractmethod
    def paper(self) -> Paper:
        """The probability paper on which to draw the fit."""

    @property
    @abstractmethod
    def parameter_labels(self) -> dict[str, str]:
        """The name of each of `params` for a reader: "Shape β"."""

    @property
    @abstractmethod
    def bounds(self) -> tuple[str, ...]:
        """The kinds of bounds that this fit can have, with the default first."""

    @property
    @abstractmethod
    def log_likelihood(self) -> float:
        """The log-likelihood of the data at the estimates."""

    @property
    @abstractmethod
    def cautions(self) -> tuple[Caution, ...]:
        """Doubts about the fit that do not stop it."""

    @property
    def has_point_estimate(self) -> bool:
        """Whether the fitted line is an estimate. A Weibayes line is itself a lower bound on life."""
        return True

    @property
    def has_offset(self) -> bool:
        """Whether a failure-free period was fitted."""
        return "offset" in self.params

    @property
    def components(self) -> Mapping[str, Fit | LifeModel]:
        """The parts of a model that has several, by name. A single distribution has none."""
        return {}

    @property
    def params(self) -> dict[str, float]:
        """The estimates of the parameters, by name."""
        return {name: float(value) for name, value in self.model.params.items()}

    @property
    def r_squared(self) -> float:
        """The squared correlation of the points on the paper. NaN where the model is no straight line there."""
        return np.nan

    @property
    def mean(self) -> float:
        """The mean life. It is infinite where it does not exist, as for a loglogistic whose shape is 1 or less."""
        return float(self.model.mean)

    @elementwise
    def survival(self, t: ArrayLike, *, given: ArrayLike | None = None) -> Numbers:
        """Reliability: the fraction still running after an age.

        Parameters
        ----------
        t : float or array
            The age.
        given : float or array, optional
            An age already survived. The result is then a fraction of the units that reached it.

        Returns
        -------
        float or ndarray

        Examples
        --------
        >>> fit = sc.fit(sc.LifeData.from_times([410, 650, 820, 1010], suspensions=[1200] * 6))
        >>> round(fit.survival(800), 3), round(fit.survival(800, given=500), 3)
        (0.795, 0.867)
        """
        if given is None:
            return self.model.survival(t)
        return plain(np.exp(-hazard_between(self.model, as_floats(given, "The age survived"), as_floats(t, "An age"))))

    @elementwise
    def density(self, t: ArrayLike) -> Numbers:
        """The probability density: the fraction of all units that fails in one unit of age.

        Parameters
        ----------
        t : float or array
            The age.

        Returns
        -------
        float or ndarray

        Examples
        --------
        >>> fit = sc.fit(sc.LifeData.from_times([410, 650, 820, 1010], suspensions=[1200] * 6))
        >>> round(fit.density(800), 6)
        0.000471
        """
        return self.model.density(t)

    @elementwise
    def hazard(self, t: ArrayLike) -> Numbers:
        """The failure rate among the units still running.

        Parameters
        ----------
        t : float or array
            The age.

        Returns
        -------
        float or ndarray
            Failures for each unit of age.

        Examples
        --------
        >>> fit = sc.fit(sc.LifeData.from_times([410, 650, 820, 1010], suspensions=[1200] * 6))
        >>> round(fit.hazard(800), 6)
        0.000593
        """
        return self.model.hazard(t)

    @elementwise
    def cumulative_hazard(self, t: ArrayLike) -> Numbers:
        """Minus the logarithm of reliability.

        Parameters
        ----------
        t : float or array
            The age.

        Returns
        -------
        float or ndarray

        Examples
        --------
        >>> fit = sc.fit(sc.LifeData.from_times([410, 650, 820, 1010], suspensions=[1200] * 6))
        >>> round(fit.cumulative_hazard(800), 3)
        0.229
        """
        return self.model.cumulative_hazard(t)

    @elementwise
    def quantile(self, p: ArrayLike) -> Numbers:
        """A B-life: the age by which a fraction has failed.

        Parameters
        ----------
        p : float or array
            The fraction failed: 0.1 for B10.

        Returns
        -------
        float or ndarray
            Infinite if that many never fail.

        Examples
        --------
        >>> fit = sc.fit(sc.LifeData.from_times([410, 650, 820, 1010], suspensions=[1200] * 6))
        >>> round(fit.quantile(0.1))
        550
        """
        return self.model.quantile(p)

    @abstractmethod
    def parameter_interval(
        self, name: str, level: float = 0.95, method: str | None = None, sides: str = "two"
    ) -> tuple[float, float]:
        """Confidence bounds on a parameter.

        Parameters
        ----------
        name : str
            One of `params`.
        level : float
            The confidence level.
        method : str, optional
            One of `bounds`, such as "likelihood-ratio", "fisher", "calibrated" or "bootstrap". By default, the first.
        sides : {"two", "lower", "upper"}
            An interval, or one bound that takes all the risk.

        Returns
        -------
        lower, upper : float

        Examples
        --------
        >>> fit = sc.fit(sc.LifeData.from_times([410, 650, 820, 1010], suspensions=[1200] * 6))
        >>> np.round(fit.parameter_interval("shape", level=0.9), 2)
        array([0.85, 4.06])
        """

    @elementwise_interval
    @abstractmethod
    def quantile_interval(
        self, p: ArrayLike, level: float = 0.95, method: str | None = None, sides: str = "two"
    ) -> Interval:
        """Confidence bounds on a B-life.

        Parameters
        ----------
        p : float or array
            The fraction failed: 0.1 for B10.
        level : float
            The confidence level.
        method : str, optional
            One of `bounds`, such as "likelihood-ratio", "fisher", "calibrated" or "bootstrap". By default, the first.
        sides : {"two", "lower", "upper"}
            An interval, or one bound that takes all the risk.

        Returns
        -------
        lower, upper : float or ndarray

        Examples
        --------
        >>> fit = sc.fit(sc.LifeData.from_times([410, 650, 820, 1010], suspensions=[1200] * 6))
        >>> np.round(fit.quantile_interval(0.1, level=0.9))
        array([169., 899.])
        """

    @elementwise_interval
    @abstractmethod
    def survival_interval(
        self,
        t: ArrayLike,
        level: float = 0.95,
        method: str | None = None,
        sides: str = "two",
        *,
        given: ArrayLike | None = None,
    ) -> Interval:
        """Confidence bounds on reliability.

        Parameters
        ----------
        t : float or array
            The age.
        level : float
            The confidence level.
        method : str, optional
            One of `bounds`, such as "likelihood-ratio", "fisher", "calibrated" or "bootstrap". By default, the first.
        sides : {"two", "lower", "upper"}
            An interval, or one bound that takes all the risk.
        given : float or array, optional
            An age already survived. The bounds are then on a fraction of the units that reached it.

        Returns
        -------
        lower, upper : float or ndarray

        Examples
        --------
        >>> fit = sc.fit(sc.LifeData.from_times([410, 650, 820, 1010], suspensions=[1200] * 6))
        >>> np.round(fit.survival_interval(500, level=0.9, sides="lower"), 3)
        array([0.786, 1.   ])
        """

    @elementwise_interval
    @np.errstate(divide="ignore", invalid="ignore")
    def hazard_interval(
        self, t: ArrayLike, level: float = 0.95, method: str | None = None, sides: str = "two"
    ) -> Interval:
        """Confidence bounds on the failure rate, from those on the chance of surviving a moment.

        Parameters
        ----------
        t : float or array
            The age.
        level : float
            The confidence level.
        method : str, optional
            One of `bounds`, such as "likelihood-ratio", "fisher", "calibrated" or "bootstrap". By default, the first.
        sides : {"two", "lower", "upper"}
            An interval, or one bound that takes all the risk.

        Returns
        -------
        lower, upper : float or ndarray
            NaN where the chance of surviving a moment rounds to 0 or 1.

        Examples
        --------
        >>> fit = sc.fit(sc.LifeData.from_times([410, 650, 820, 1010], suspensions=[1200] * 6))
        >>> np.round(fit.hazard_interval(800, level=0.9), 5)
        array([0.00022, 0.00125])
        """
        ages = as_floats(t, "An age")
        first, last = ages * (1 - _MOMENT / 2), ages * (1 + _MOMENT / 2)
        lowest, highest = self.survival_interval(last, level, method, opposite_sides(sides), given=first)
        gained = self.hazard(ages) * (last - first)
        ends = np.abs(np.log([highest, lowest])) / (last - first)
        lower, upper = np.where((gained > 1e-13) & (gained < 100), ends, np.nan)
        return plain(lower), plain(upper)

    @abstractmethod
    def mean_interval(self, level: float = 0.95, method: str | None = None, sides: str = "two") -> tuple[float, float]:
        """Confidence bounds on the mean life.

        Parameters
        ----------
        level : float
            The confidence level.
        method : str, optional
            One of `bounds`, such as "likelihood-ratio", "fisher", "calibrated" or "bootstrap". By default, the first.
        sides : {"two", "lower", "upper"}
            An interval, or one bound that takes all the risk.

        Returns
        -------
        lower, upper : float

        Examples
        --------
        >>> fit = sc.fit(sc.LifeData.from_times([410, 650, 820, 1010], suspensions=[1200] * 6))
        >>> np.round(fit.mean_interval(level=0.9))
        array([1017., 4135.])
        """

    @abstractmethod
    def quantile_confidence(self, p: float, age: float, method: str | None = None) -> float:
        """The one-sided confidence that the data reach for "this B-life is at least this age".

        Parameters
        ----------
        p : float
            The fraction failed: 0.1 for B10.
        age : float
            The life claimed.
        method : str, optional
            One of `bounds`, such as "likelihood-ratio", "fisher", "calibrated" or "bootstrap". By default, the first.

        Returns
        -------
        float
            The level at which the lower bound just equals the claim.

        Examples
        --------
        >>> fit = sc.fit(sc.LifeData.from_times([410, 650, 820, 1010], suspensions=[1200] * 6))
        >>> round(fit.quantile_confidence(0.1, 300), 2)
        0.86
        """

    @abstractmethod
    def survival_confidence(self, t: float, reliability: float, method: str | None = None) -> float:
        """The one-sided confidence that the data reach for "at least this fraction survives this age".

        Parameters
        ----------
        t : float
            The age.
        reliability : float
            The fraction claimed.
        method : str, optional
            One of `bounds`, such as "likelihood-ratio", "fisher", "calibrated" or "bootstrap". By default, the first.

        Returns
        -------
        float
            The level at which the lower bound just equals the claim.

        Examples
        --------
        >>> fit = sc.fit(sc.LifeData.from_times([410, 650, 820, 1010], suspensions=[1200] * 6))
        >>> round(fit.survival_confidence(300, 0.9), 2)
        0.86
        """

    @abstractmethod
    def draws(self, count: int = 1000, seed: int = 0, method: str | None = None) -> LifeModel:
        """Random models that scatter as the bounds say, to carry the fit's uncertainty into another figure.

        Parameters
        ----------
        count : int
            How many.
        seed : int
            The same seed gives the same draws.
        method : str, optional
            One of `bounds`, such as "likelihood-ratio", "fisher", "calibrated" or "bootstrap". By default, the first.

        Returns
        -------
        LifeModel
            Its parameters are columns of `count` rows, so its answers have one row a draw and one column an age.

        Examples
        --------
        >>> fit = sc.fit(sc.LifeData.from_times([410, 650, 820, 1010], suspensions=[1200] * 6))
        >>> fit.draws(500).survival([300, 600, 900]).shape
        (500, 3)
        """

    def to_frame(self, level: float = 0.95, method: str | None = None, sides: str = "two") -> pd.DataFrame:
        """A table of the parameters with their bounds.

        Parameters
        ----------
        level : float
            The confidence level.
        method : str, optional
            One of `bounds`, such as "likelihood-ratio", "fisher", "calibrated" or "bootstrap". By default, the first.
        sides : {"two", "lower", "upper"}
            An interval, or one bound that takes all the risk.

        Returns
        -------
        DataFrame
            One row a parameter, with the columns parameter, estimate, lower and upper.

        Examples
        --------
        >>> fit = sc.fit(sc.LifeData.from_times([410, 650, 820, 1010], suspensions=[1200] * 6))
        >>> fit.to_frame(level=0.9).round(1)
          parameter  estimate   lower   upper
        0     shape       2.1     0.8     4.1
        1     scale    1630.1  1148.3  4109.6
        """
        rows = [
            (name, value, *self.parameter_interval(name, level, method, sides)) for name, value in self.params.items()
        ]
        return pd.DataFrame(rows, columns=["parameter", "estimate", "lower", "upper"])


@np.errstate(all="ignore")
def hazard_between(model: LifeModel, start: Floats, end: Floats) -> Floats:
    """The cumulative hazard from one age to a later one. It is infinite if no unit reaches the first."""
    gained = model.cumulative_hazard(end) - model.cumulative_hazard(start)
    gained = np.where(np.isnan(gained) & ~np.isnan(start + end), np.inf, gained)
    return np.where(end <= start, 0, gained.clip(0))


def check_claim(age: float, fraction: float) -> None:
    """Refuse a claim that is not one point of a curve."""
    ages, fractions = as_floats(age, "An age"), as_probabilities(fraction)
    if ages.size != 1 or fractions.size != 1 or not (0 < fractions < 1 and np.isfinite(ages)):
        raise DataError("A claim needs one finite age, and one fraction that lies strictly between 0 and 1.")


def require_fit(fit: object) -> None:
    """Refuse what is no fit, such as its data or a distribution-free curve."""
    if not hasattr(fit, "quantile_confidence"):
        raise DataError(f"This takes a Fit, not a {type(fit).__name__}.", "Make one with sc.fit or sc.weibayes.")


def parameters_text(params: Mapping[str, Numbers]) -> str:
    """The parameters as a fit prints them: "shape 2.071, scale 1,630"."""
    return ", ".join(f"{name} {precise_number(float(value))}" for name, value in params.items())
