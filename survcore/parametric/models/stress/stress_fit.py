"""`fit_stress`, and the accelerated life model that it gives."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from survcore.basics.arrays import Floats
from survcore.basics.cache import cached_on_owner, get_or_compute
from survcore.basics.choices import pick
from survcore.basics.confidence import keep_sides, tail
from survcore.basics.wording import counted, number
from survcore.cautions import Caution, Weight
from survcore.errors import DataError, NotEstimable
from survcore.life_data import LifeData, require_lives, with_columns
from survcore.parametric.likelihood_ratio_test import LikelihoodRatioTest
from survcore.parametric.location_scale.distributions import DISTRIBUTIONS
from survcore.parametric.models.stress.at_conditions import FitAtConditions, LivesAt
from survcore.parametric.models.stress.conditions import cells_of
from survcore.parametric.models.stress.design_matrix import (
    Conditions,
    Design,
    check_identified,
    design_of,
    looks_like_celsius,
)
from survcore.parametric.models.stress.laws import LAWS
from survcore.parametric.models.stress.regression_likelihood import RegressionLikelihood
from survcore.parametric.models.stress.stress_calibration import StressInference
from survcore.parametric.models.stress.stress_diagnostics import StressDiagnostics
from survcore.parametric.protocols import Fit

_FEW_FAILURES = 3  # for each parameter


@dataclass(frozen=True, eq=False, repr=False)
class StressFit:
    """An accelerated life model, as `fit_stress` returns it: μ = intercept + Σ slope × x, with one σ.

    Attributes
    ----------
    data : LifeData
        The data that were fitted.
    intercept, sigma, log_likelihood : float
        For a Weibull, the scale is exp(μ) and the shape is 1 / σ.
    slopes : dict
        By stress. A factor has one for each level but the first, named ``"stress=level"``.
    common_shape, lack_of_fit : LikelihoodRatioTest
        Each with `statistic`, `degrees_of_freedom` and `p_value`.
    bounds : tuple of str
        The kinds of bounds that it can have, with the default first.
    cautions : tuple of Caution
        Doubts about the fit.

    Examples
    --------
    >>> hours = [2900, 4310, 5200, 640, 910, 1500, 150, 260, 330]
    >>> data = sc.LifeData(hours, hours, stress={"volts": [10] * 3 + [20] * 3 + [40] * 3})
    >>> fit = sc.fit_stress(data, "weibull", {"volts": "power"})
    >>> fit
    StressFit(weibull: volts -2.01, sigma 0.264)
    >>> round(fit.lack_of_fit.p_value, 2)
    0.7
    """

    data: LifeData
    _design: Design
    _inference: StressInference

    @property
    def distribution(self) -> str:
        """The name of the distribution, such as ``"weibull"``."""
        return self._likelihood.distribution.name

    @property
    def laws(self) -> dict[str, str]:
        """The name of each stress's law."""
        return dict(self._design.laws)

    @property
    def fixed(self) -> dict[str, float]:
        """The slopes that were given, and not estimated."""
        return dict(self._design.fixed)

    @property
    def intercept(self) -> float:
        """The μ at which every x is 0."""
        scaling = self._likelihood.scaling
        return float(scaling.coefficients(self._theta)[0] - scaling.slopes(self._theta) @ scaling.centre)

    @property
    def slopes(self) -> dict[str, float]:
        """The slope of μ on each x: an activation energy in eV, an exponent, or a factor's effect."""
        estimates = self._likelihood.scaling.slopes(self._theta).tolist()
        known = dict(zip(self._design.estimated, estimates, strict=True)) | self.fixed
        return {name: float(known[name]) for name in self._design.stress_of}

    @property
    def sigma(self) -> float:
        """The spread that all conditions share. For a Weibull it is 1 / shape."""
        return float(self._likelihood.scaling.sigma(self._theta))

    @property
    def log_likelihood(self) -> float:
        """The log-likelihood of the data at the estimates."""
        return self._inference.maximum.value

    @property
    def bounds(self) -> tuple[str, ...]:
        """The kinds of bounds that this fit can have, with the default first."""
        return self._inference.methods

    @cached_property
    def cautions(self) -> tuple[Caution, ...]:
        """Doubts about the fit that do not stop it."""
        return tuple(self._cautions())

    @cached_property
    def common_shape(self) -> LikelihoodRatioTest:
        """The test of one σ against one for each condition, each with its own μ.

        It compares the conditions that have two failures or more. Under a continuous stress, it compares three bands
        of fitted life. Without two to compare, it raises NotEstimable.
        """
        return diagnostics_of(self).common_shape()

    @cached_property
    def lack_of_fit(self) -> LikelihoodRatioTest:
        """The test of the laws against a μ for each condition, under one σ.

        Under a continuous stress, the laws are tested against adding the square of each x. With no more conditions
        than the laws have parameters, it raises NotEstimable.
        """
        if cells_of(self.data, tuple(self.laws)) is not None:
            return diagnostics_of(self).lack_of_fit()
        covariates = self._design.covariates(self.data.stress)[0]
        return diagnostics_of(self).curvature(covariates[[np.unique(row).size > 2 for row in covariates]])

    def slope_interval(
        self, name: str, level: float = 0.95, method: str | None = None, sides: str = "two"
    ) -> tuple[float, float]:
        """Confidence bounds on a slope.

        Parameters
        ----------
        name : str
            One of `slopes`. A fixed slope is its own bounds.
        level : float
            The confidence level.
        method : {"likelihood-ratio", "fisher", "calibrated", "bootstrap"}, optional
            By default, the first.
        sides : {"two", "lower", "upper"}
            An interval, or one bound that takes all the risk.

        Returns
        -------
        lower, upper : float

        Examples
        --------
        >>> hours = [2900, 4310, 5200, 640, 910, 1500, 150, 260, 330]
        >>> data = sc.LifeData(hours, hours, stress={"volts": [10] * 3 + [20] * 3 + [40] * 3})
        >>> np.round(sc.fit_stress(data, "weibull", {"volts": "power"}).slope_interval("volts", level=0.9), 2)
        array([-2.31, -1.72])
        """
        slope, scaling = pick(self.slopes, name, "slope"), self._likelihood.scaling
        if name in self.fixed:
            tail(level, sides)
            lower, upper = keep_sides(slope, slope, sides, (-np.inf, np.inf))
            return float(lower), float(upper)
        place = self._design.estimated.index(name)
        unit = float(np.linalg.norm(scaling.whitening[:, place])) * self._unit_of_mu
        lower, upper = self._inference.interval(
            lambda theta: scaling.slopes(theta)[:, place] / unit, level, method, sides
        )
        return lower * unit, upper * unit

    def at(self, conditions: Conditions) -> Fit:
        """The fit at one set of conditions, with bounds that hold the uncertainty of every parameter.

        Parameters
        ----------
        conditions : dict
            A value for each stress that has a law. Temperatures are in kelvin.

        Returns
        -------
        Fit
            It has every method of a fit. Its `data` are the test's units, with their ages carried to these conditions.

        Examples
        --------
        >>> hours = [2900, 4310, 5200, 640, 910, 1500, 150, 260, 330]
        >>> data = sc.LifeData(hours, hours, stress={"volts": [10] * 3 + [20] * 3 + [40] * 3})
        >>> in_use = sc.fit_stress(data, "weibull", {"volts": "power"}).at({"volts": 5})
        >>> round(in_use.quantile(0.1)), np.round(in_use.quantile_interval(0.1, level=0.9))
        (10023, array([ 5348., 15813.]))
        """
        lives = self._lives_at(conditions)
        key = tuple(conditions[name] for name in self.laws)
        return get_or_compute(
            self, "at", key, lambda: FitAtConditions(self._carried(lives), self._inference, lives, self.cautions)
        )

    def acceleration(self, test: Conditions, use: Conditions) -> float:
        """The acceleration factor: life at `use` over life at `test`.

        Parameters
        ----------
        test, use : dict
            A value for each stress that has a law. Temperatures are in kelvin.

        Returns
        -------
        float
            It is the same for every B-life, except under a distribution on the whole line, such as the normal, for
            which it is the ratio of the medians.

        Examples
        --------
        >>> hours = [2900, 4310, 5200, 640, 910, 1500, 150, 260, 330]
        >>> data = sc.LifeData(hours, hours, stress={"volts": [10] * 3 + [20] * 3 + [40] * 3})
        >>> round(sc.fit_stress(data, "weibull", {"volts": "power"}).acceleration({"volts": 40}, {"volts": 5}))
        65
        """
        with np.errstate(over="ignore"):
            return float(np.exp(self._log_acceleration(test, use)(self._theta[None])[0]))

    def acceleration_interval(
        self, test: Conditions, use: Conditions, level: float = 0.95, method: str | None = None, sides: str = "two"
    ) -> tuple[float, float]:
        """Confidence bounds on the acceleration factor.

        Parameters
        ----------
        test, use : dict
            A value for each stress that has a law. Temperatures are in kelvin.
        level : float
            The confidence level.
        method : {"likelihood-ratio", "fisher", "calibrated", "bootstrap"}, optional
            By default, the first.
        sides : {"two", "lower", "upper"}
            An interval, or one bound that takes all the risk.

        Returns
        -------
        lower, upper : float

        Examples
        --------
        >>> hours = [2900, 4310, 5200, 640, 910, 1500, 150, 260, 330]
        >>> data = sc.LifeData(hours, hours, stress={"volts": [10] * 3 + [20] * 3 + [40] * 3})
        >>> fit = sc.fit_stress(data, "weibull", {"volts": "power"})
        >>> np.round(fit.acceleration_interval({"volts": 40}, {"volts": 5}, level=0.9))
        array([ 35., 121.])
        """
        if np.array_equal(self._lives_at(test).w, self._lives_at(use).w):  # no estimated slope comes into it
            tail(level, sides)
            factor = self.acceleration(test, use)
            lower, upper = keep_sides(factor, factor, sides, (0.0, np.inf))
        else:
            with np.errstate(over="ignore"):
                lower, upper = np.exp(self._inference.interval(self._log_acceleration(test, use), level, method, sides))
        return float(lower), float(upper)

    def to_frame(self, level: float = 0.95, method: str | None = None, sides: str = "two") -> pd.DataFrame:
        """A table of the slopes and σ, with their bounds.

        Parameters
        ----------
        level : float
            The confidence level.
        method : {"likelihood-ratio", "fisher", "calibrated", "bootstrap"}, optional
            By default, the first.
        sides : {"two", "lower", "upper"}
            An interval, or one bound that takes all the risk.

        Returns
        -------
        DataFrame
            One row a parameter, with the columns parameter, estimate, lower and upper.

        Examples
        --------
        >>> hours = [2900, 4310, 5200, 640, 910, 1500, 150, 260, 330]
        >>> data = sc.LifeData(hours, hours, stress={"volts": [10] * 3 + [20] * 3 + [40] * 3})
        >>> sc.fit_stress(data, "weibull", {"volts": "power"}).to_frame(level=0.9).round(2)
          parameter  estimate  lower  upper
        0     volts     -2.01  -2.31  -1.72
        1     sigma      0.26   0.18   0.43
        """
        rows = [(name, slope, *self.slope_interval(name, level, method, sides)) for name, slope in self.slopes.items()]
        if self._likelihood.distribution.has_shape:
            scaling = self._likelihood.scaling
            lower, upper = self._inference.interval(lambda theta: np.log(scaling.sigma(theta)), level, method, sides)
            rows.append(("sigma", self.sigma, np.exp(lower), np.exp(upper)))
        return pd.DataFrame(rows, columns=["parameter", "estimate", "lower", "upper"])

    def __repr__(self) -> str:
        slopes = ", ".join(f"{name} {number(slope)}" for name, slope in self.slopes.items())
        return f"StressFit({self.distribution}: {slopes}, sigma {number(self.sigma)})"

    @property
    def _theta(self) -> Floats:
        return self._inference.maximum.theta

    @property
    def _likelihood(self) -> RegressionLikelihood:
        return self._inference.likelihood

    @property
    def _unit_of_mu(self) -> float:
        """A large change in μ: a factor of e in life, or on the whole line the spread of the ages."""
        return 1.0 if self._likelihood.distribution.positive else self._likelihood.scaling.spread

    def _lives_at(self, conditions: Conditions) -> LivesAt:
        return LivesAt(self._likelihood.distribution, self._likelihood.scaling, *self._design.at(conditions))

    def _log_acceleration(self, test: Conditions, use: Conditions) -> Callable[[Floats], Floats]:
        tested, used = self._lives_at(test), self._lives_at(use)
        if self._likelihood.distribution.positive:
            return lambda theta: used.mu(theta) - tested.mu(theta)
        if min(tested.model(self._theta).quantile(0.5), used.model(self._theta).quantile(0.5)) <= 0:
            raise NotEstimable(
                "The fitted median life is not above 0 at these conditions, so lives there have no ratio.",
                "Use a distribution on positive ages, such as the Weibull.",
            )
        return lambda theta: np.log(used.model(theta).quantile([0.5]) / tested.model(theta).quantile([0.5]))[:, 0]

    @np.errstate(over="ignore")
    def _carried(self, lives: LivesAt) -> LifeData:
        """The units, at the ages that are as far through their lives at these conditions as they were on test."""
        data, shift = self.data, lives.mu(self._theta) - self._likelihood.mu(self._theta)
        if np.abs(shift).max() > 230 * self._unit_of_mu:
            raise NotEstimable("These conditions lie so far from the test that life there cannot be computed.")
        ages = {name: getattr(data, name) for name in ("lower", "upper", "entry", "cutoff")}
        ages = {name: values for name, values in ages.items() if np.isfinite(values).any()}
        if lives.distribution.positive:
            factor = np.exp(shift)
            carried = {name: values * factor for name, values in ages.items()}
        else:
            carried = {
                name: np.where(np.isinf(values), values, (values + shift).clip(0)) for name, values in ages.items()
            }
        return with_columns(data, **carried)

    def _cautions(self) -> Iterator[Caution]:
        parameters = int(self._likelihood.limits.is_free.sum())
        if self.data.failed < _FEW_FAILURES * parameters:
            yield Caution(
                f"The fit has {counted(parameters, 'parameter')} and rests on {counted(self.data.failed, 'failure')}, "
                "so one more could change it greatly. Go by the bounds, or fix a slope at a known value.",
                "few-failures",
            )
        for stress, law in self.laws.items():
            if LAWS[law].needs_kelvin and looks_like_celsius(np.asarray(self.data.stress[stress])):
                yield Caution(
                    f"{stress} is taken to be in kelvin, which puts the whole test below −120 °C. If it is in °C, "
                    "add 273.15.",
                    "not-kelvin",
                    Weight.DECISIVE,
                )


@cached_on_owner
def diagnostics_of(fit: StressFit) -> StressDiagnostics:
    """The tests and the residuals of the fit."""
    return StressDiagnostics(fit._likelihood, fit._inference.maximum, cells_of(fit.data, tuple(fit.laws)))


def at_with_data(fit: StressFit, conditions: Conditions, data: LifeData) -> Fit:
    """The fit at these conditions, with the units that ran there as its data."""
    return FitAtConditions(data, fit._inference, fit._lives_at(conditions), fit.cautions)


def mu_at(fit: StressFit, stresses: Conditions) -> Floats:
    """The fitted μ at many conditions, which are not checked. Each stress is one value or an array."""
    size = max(np.size(values) for values in stresses.values())
    columns = {name: np.full(size, values) if np.ndim(values) == 0 else values for name, values in stresses.items()}
    covariates, offset = fit._design.covariates(columns)
    scaling = fit._likelihood.scaling
    return offset + scaling.coefficients(fit._theta) @ scaling.whiten(covariates)


def fit_stress(
    data: LifeData, distribution: str, laws: Mapping[str, str], *, fixed: Mapping[str, float] | None = None
) -> StressFit:
    """Fit an accelerated life model by maximum likelihood: μ = intercept + Σ slope × x, with one σ.

    μ is the location of the logarithm of life, or of life itself under a distribution on the whole line. Conditions
    with no failure count in the fit.

    Parameters
    ----------
    data : LifeData
        Failures and suspensions with their `stress`, under any censoring and truncation.
    distribution : str
        "weibull", "lognormal", "loglogistic", "exponential", "normal", "logistic", "gumbel-min" or "gumbel-max".
    laws : dict
        The law of each stress s to use: "arrhenius" (x = 1 / kT, with T in kelvin; the slope is the activation energy
        in eV), "eyring" (the same, and μ gains −ln T), "power" (x = ln s), "exponential" (x = s), "reciprocal"
        (x = 1 / s) or "factor" (0 or 1 for each level but the first).
    fixed : dict, optional
        Slopes known from elsewhere, by name. They are taken as exact.

    Returns
    -------
    StressFit
        Its `at(conditions)` is an ordinary fit.

    Raises
    ------
    NotEstimable
        If all failures came at one level of a stress, or two stresses move together. Fix a slope.

    Examples
    --------
    >>> hours = [2900, 4310, 5200, 640, 910, 1500, 150, 260, 330]
    >>> data = sc.LifeData(hours, hours, stress={"kelvin": [358] * 3 + [378] * 3 + [398] * 3})
    >>> fit = sc.fit_stress(data, "lognormal", {"kelvin": "arrhenius"})
    >>> round(fit.slopes["kelvin"], 2), round(fit.at({"kelvin": 323}).quantile(0.1))
    (0.87, 58691)
    """
    require_lives(data)
    family = pick(DISTRIBUTIONS, distribution, "distribution")
    if not family.location_scale:
        raise DataError(
            f"The {family.label} is no location-scale family, so it takes no life-stress law.",
            "Use the Weibull or the lognormal.",
        )
    design = design_of(data, laws, fixed or {})
    check_identified(design, design.covariates(data.stress)[0], data)
    maximum = RegressionLikelihood(data, family, lambda units: design.covariates(units.stress)).maximum()
    if not maximum.is_interior:
        raise NotEstimable(
            "The likelihood has no maximum: the failures are too few, or too alike, to give both the slopes and the "
            "spread of lives.",
            "Fix a slope at a known value, or get more failures.",
            code="no-maximum",
        )
    return StressFit(data, design, StressInference(maximum))
