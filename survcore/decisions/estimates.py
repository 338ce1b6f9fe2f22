"""B-life, reliability, mission and mean life with their bounds, from a fit or from a distribution-free curve."""

from contextlib import suppress

import numpy as np

from survcore.basics.arrays import just_above, just_below
from survcore.basics.cache import cached_on_owner
from survcore.basics.estimate import UNKNOWN, Estimate, without_bounds
from survcore.errors import NotEstimable
from survcore.life_data import LifeData
from survcore.nonparametric import Curve, default_curve
from survcore.parametric import Fit, calibration_matters

_MAX_RESAMPLED = 30  # distinct ages of a Turnbull curve: with more, resampling takes too long for a click


def soundest_bounds(source: Fit | Curve) -> str:
    """The kind of bounds that best keeps its level.

    For a fit, that is calibrated bounds wherever they apply and still make a difference. For a curve it is
    beta-product bounds, which hold with few failures or none but need the numbers at risk.
    """
    if isinstance(source, Curve):
        if source.steps.counted:
            return "beta-product"
        return "bootstrap" if source.steps.table.age.size <= _MAX_RESAMPLED else "log-log"
    return "calibrated" if "calibrated" in source.bounds and calibration_matters(source.data) else source.bounds[0]


@cached_on_owner
def life(source: Fit | Curve, fraction: float, level: float, sides: str, method: str) -> Estimate[float]:
    """The age by which the fraction has failed."""
    lower, upper = source.quantile_interval(fraction, level, method, sides)
    if not isinstance(source, Curve):
        return _of_fit(source, source.quantile(fraction), lower, upper)
    if method != "beta-product" and source.ages.size and lower <= just_above(source.ages[0]):
        lower = 0.0  # before the first drop such bounds have no width, so they vouch for nothing
    return Estimate(
        source.quantile(fraction), source.last_age if np.isnan(lower) else lower, np.inf if np.isnan(upper) else upper
    )


@cached_on_owner
def reliability(source: Fit | Curve, age: float, level: float, sides: str, method: str) -> Estimate[float]:
    """The fraction that survives the age."""
    if not isinstance(source, Curve):
        return _of_fit(source, source.survival(age), *source.survival_interval(age, level, method, sides))
    if age < just_below(source.steps.table.first_watched):
        return UNKNOWN
    value, (lower, upper) = source.survival(age), source.interval(age, level, method, sides)
    return without_bounds(value) if np.isnan(value) or (lower == 1 and age > 0) else Estimate(value, lower, upper)


@cached_on_owner
def fitted_mission(fit: Fit, survived: float, end: float, level: float, sides: str, method: str) -> Estimate[float]:
    """The chance that a unit which has survived one age also survives a later one."""
    bounds = fit.survival_interval(end, level, method, sides, given=survived)
    return _of_fit(fit, fit.survival(end, given=survived), *bounds)


@cached_on_owner
def observed_mission(
    data: LifeData, survived: float, end: float, level: float, sides: str, method: str
) -> Estimate[float]:
    """The same chance, from the units that passed the first age. Where inspections hide which did, it has no bounds."""
    curve = default_curve(data)
    if survived < just_below(data.entry.min()) or not curve.survival(survived) > 0:
        return UNKNOWN
    if curve.steps.counted:
        with suppress(NotEstimable):
            later = default_curve(data.given(survived))
            return reliability(later, end, level, sides, method)
    return without_bounds(curve.survival(end) / curve.survival(survived))


@cached_on_owner
def mean_life(source: Fit | Curve, level: float, sides: str, method: str) -> Estimate[float]:
    """The mean life. A curve has one only if it falls to 0."""
    if not isinstance(source, Curve):
        return _of_fit(source, source.mean, *source.mean_interval(level, method, sides))
    if not source.values.size or source.values[-1] > 0:
        return UNKNOWN
    end = source.last_age
    return Estimate(source.restricted_mean(end), *source.restricted_mean_interval(end, level, sides))


def estimate_or_lower_bound(figure: Estimate[float]) -> float:
    """The figure to quote: a fit with no point estimate has only its lower bound."""
    return figure.lower if np.isnan(figure.value) else figure.value


def _of_fit(fit: Fit, value: float, lower: float, upper: float) -> Estimate[float]:
    return Estimate(value if fit.has_point_estimate else np.nan, lower, upper)
