"""Weibayes: a Weibull of assumed shape, which needs no failures (Nelson, 1985)."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import gammainc, gammaincinv, logsumexp, ndtr

from survcore.basics.arrays import Floats
from survcore.basics.cache import cached_on_owner
from survcore.basics.choices import pick
from survcore.basics.confidence import tail
from survcore.basics.wording import number
from survcore.cautions import Caution, Weight
from survcore.errors import DataError, NotEstimable
from survcore.life_data import LifeData, require_lives
from survcore.parametric.location_scale.bounds import BOUNDS
from survcore.parametric.location_scale.bounds.bounds_protocol import Bounds, claimed_point
from survcore.parametric.location_scale.bounds.quantities import ParameterValue, Quantile, Quantity, Reliability
from survcore.parametric.location_scale.distributions import DISTRIBUTIONS
from survcore.parametric.location_scale.location_scale_fit import LocationScaleFit
from survcore.parametric.location_scale.location_scale_model import LocationScaleModel
from survcore.parametric.location_scale.methods.fit_request import FitRequest, PointEstimate
from survcore.parametric.plotting_position_formulas import default_heuristic
from survcore.parametric.protocols import Fit

CHI_SQUARE = "chi-square"
_WEIBULL = DISTRIBUTIONS["weibull"]


def weibayes(data: LifeData, shape: float, level: float = 0.95) -> Fit:
    """Lower confidence bound on a Weibull life, for few or no failures and a known shape.

    A failure found at an inspection is put at the end of its interval that widens the bounds.

    Parameters
    ----------
    data : LifeData
        Failures and suspensions.
    shape : float
        The assumed Weibull shape, from similar parts.
    level : float
        One-sided confidence.

    Returns
    -------
    Fit
        Its scale, B-lives and reliabilities are lower bounds, not estimates. Its intervals are chi-square bounds, at
        any level.

    Examples
    --------
    >>> round(sc.weibayes(sc.LifeData.from_times([], suspensions=[650] * 10), 2, 0.9).quantile(0.1))
    440
    """
    require_lives(data)
    return _fitted(data, float(shape), float(level))


@cached_on_owner
def _fitted(data: LifeData, shape: float, level: float) -> Weibayes:
    if not 0 < shape < np.inf:
        raise DataError(f"The assumed shape must be above 0, not {shape}. Wear-out usually has one from 1.5 to 4.")
    if data.has_cutoff:
        raise NotEstimable("Weibayes cannot take right-truncated data. Use maximum likelihood.")
    bounds = ChiSquare(shape, data.failed, _log_exposure(data, data.lower, shape), _log_exposure(data, data.age, shape))
    if bounds.least == -np.inf:
        raise NotEstimable("No unit is known to have run for any time. Add the units that are still running.")
    request = FitRequest(_WEIBULL, "weibayes", default_heuristic(data), "x", "each", offset=False)
    return Weibayes(data, request, PointEstimate(bounds.model(tail(level, "lower"), lower=True)), bounds)


@np.errstate(all="ignore")
def _log_exposure(data: LifeData, age: Floats, shape: float) -> float:
    """log Σ (ageᵝ - entryᵝ), in logarithms so that no unit of age overflows."""
    ran = age > np.maximum(data.entry, 0)
    age, entry = age[ran], np.maximum(data.entry[ran], 0)
    watched = -np.expm1(shape * np.log(entry / age))
    return float(logsumexp(shape * np.log(age), b=data.count[ran] * watched)) if age.size else -np.inf


@dataclass(frozen=True)
class ChiSquare:
    """The failures are Poisson in Σ (age / scale)ᵝ. `least` and `most` are the logarithm of Σ ageᵝ."""

    shape: float
    failed: int
    least: float
    most: float

    def model(self, miss: float | Floats, lower: bool) -> LocationScaleModel:
        """The lower or upper bound on the scale that misses with this chance."""
        if lower:
            mu = self.least - np.log(gammaincinv(self.failed + 1, 1 - miss))
        else:
            mu = self.most - np.log(gammaincinv(self.failed, miss)) if self.failed else np.inf
        return LocationScaleModel(_WEIBULL, mu / self.shape, 1 / self.shape)

    def limit(self, quantity: Quantity, score: float) -> Floats:
        if isinstance(quantity, ParameterValue) and quantity.name == "shape":
            return np.log([self.shape])
        return quantity.measure(self.model(ndtr(-abs(score)), lower=score <= 0))[:, 0]

    def confidence(self, quantity: Quantile | Reliability, claim: float) -> float:
        age, fraction = claimed_point(quantity, claim)
        return float(gammainc(self.failed + 1, -np.log1p(-fraction) * np.exp(self.least - self.shape * np.log(age))))

    def draws(self, count: int, rng: np.random.Generator) -> LocationScaleModel:
        """Their quantiles are the lower bounds, so a forecast from them errs towards more failures."""
        return LocationScaleModel(
            _WEIBULL, self.model(rng.random(count), lower=True).mu, np.full(count, 1 / self.shape)
        )


@dataclass(frozen=True, eq=False, repr=False)
class Weibayes(LocationScaleFit):
    """The result of `weibayes`: a Weibull line that is itself a lower bound on life."""

    _chi_square: ChiSquare

    model_name = "weibayes"
    has_point_estimate = False
    bounds = (CHI_SQUARE,)

    @cached_property
    def cautions(self) -> tuple[Caution, ...]:
        assumed = Caution(
            f"The shape of {number(self._chi_square.shape)} is assumed, not estimated, and the bounds hold only if it "
            "is right. Try the lowest and the highest shape that you find plausible.",
            "assumed-shape",
        )
        inspected = Caution(
            "Each failure found at an inspection is put at the end of its interval that widens the bounds.",
            "weibayes-intervals",
            Weight.NOTE,
        )
        return (assumed, inspected) if self.data.has_intervals else (assumed,)

    def _bounds(self, method: str | None) -> Bounds:
        if method not in (None, CHI_SQUARE):
            raise NotEstimable(
                f"{pick(BOUNDS, str(method), 'kind of bounds').label} bounds do not apply to Weibayes, whose bounds "
                "are exact chi-square ones. Leave the method out."
            )
        return self._chi_square
