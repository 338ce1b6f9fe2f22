"""The same questions put to a fit and to a distribution-free curve, and whether an answer lies beyond the data."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from survcore.basics.arrays import just_above, just_below
from survcore.basics.cache import cached_on_owner
from survcore.errors import NotEstimable
from survcore.life_data import LifeData
from survcore.nonparametric import Curve, default_curve
from survcore.nonparametric.curve import steps_of
from survcore.parametric import MAX_CALIBRATED, Fit

_TOO_FEW_TO_SEE = 0.5  # failures expected among all the units
_MAX_RESAMPLED = 30  # distinct ages of a Turnbull curve: with more, resampling takes too long for a click


@dataclass(frozen=True)
class Bounded:
    """A figure and its bounds. NaN stands for a figure that the data do not give."""

    value: float = np.nan
    lower: float = np.nan
    upper: float = np.nan


def is_bound(fit: Fit) -> bool:
    """Whether the fitted line is itself a lower bound on life, and so no estimate."""
    return fit.method == "weibayes"


def soundest_bounds(fit: Fit) -> str:
    """Calibrated bounds wherever they apply and still make a difference, or else the fit's own first kind."""
    return "calibrated" if "calibrated" in fit.bounds and fit.data.failures <= MAX_CALIBRATED else fit.bounds[0]


def curve_bounds(curve: Curve) -> str:
    """Beta-product bounds hold with few failures or none, but need the numbers at risk."""
    if steps_of(curve).counted:
        return "beta-product"
    return "bootstrap" if steps_of(curve).table.age.size <= _MAX_RESAMPLED else "log-log"


@cached_on_owner
def life(source: Fit | Curve, fraction: float, level: float, sides: str, method: str) -> Bounded:
    """The age by which the fraction has failed."""
    lower, upper = source.quantile_interval(fraction, level, method, sides)
    if isinstance(source, Fit):
        return Bounded(np.nan if is_bound(source) else source.quantile(fraction), lower, upper)
    if method != "beta-product" and source.ages.size and lower <= just_above(source.ages[0]):
        lower = 0.0  # before the first drop such bounds have no width, so they vouch for nothing
    return Bounded(
        source.quantile(fraction), source.last_age if np.isnan(lower) else lower, np.inf if np.isnan(upper) else upper
    )


@cached_on_owner
def reliability(source: Fit | Curve, age: float, level: float, sides: str, method: str) -> Bounded:
    """The fraction that survives the age."""
    if isinstance(source, Fit):
        value = np.nan if is_bound(source) else source.survival(age)
        return Bounded(value, *source.survival_interval(age, level, method, sides))
    if age < just_below(steps_of(source).table.first_watched):
        return Bounded()
    value, (lower, upper) = source.survival(age), source.interval(age, level, method, sides)
    return Bounded(value) if np.isnan(value) or (lower == 1 and age > 0) else Bounded(value, lower, upper)


@cached_on_owner
def fitted_mission(fit: Fit, survived: float, end: float, level: float, sides: str, method: str) -> Bounded:
    """The chance that a unit which has survived one age also survives a later one."""
    value = np.nan if is_bound(fit) else fit.survival(end, given=survived)
    return Bounded(value, *fit.survival_interval(end, level, method, sides, given=survived))


@cached_on_owner
def observed_mission(data: LifeData, survived: float, end: float, level: float, sides: str) -> Bounded:
    """The same from the units that passed the first age. Where inspections hide which did, it has no bounds."""
    curve = default_curve(data)
    if survived < just_below(data.entry.min()) or not curve.survival(survived) > 0:
        return Bounded()
    if steps_of(curve).counted:
        with suppress(NotEstimable):
            later = default_curve(data.given(survived))
            return reliability(later, end, level, sides, curve_bounds(later))
    return Bounded(curve.survival(end) / curve.survival(survived))


@cached_on_owner
def mean_life(source: Fit | Curve, level: float, sides: str, method: str) -> Bounded:
    """A curve has one only if it falls to 0."""
    if isinstance(source, Fit):
        return Bounded(np.nan if is_bound(source) else source.mean, *source.mean_interval(level, method, sides))
    if not source.values.size or source.values[-1] > 0:
        return Bounded()
    end = source.last_age
    return Bounded(source.restricted_mean(end), *source.restricted_mean_interval(end, level, sides))


@cached_on_owner
def watched(data: LifeData) -> tuple[float, float]:
    """The ages between which some unit was watched."""
    return max(float(data.entry.min()), 0.0), float(data.age.max())


def extrapolation(data: LifeData, age: float, fraction: float) -> str:
    """Why a figure at this age, with this fraction failed, lies outside the data. Empty if it does not."""
    first, last = watched(data)
    if age > just_above(last):
        return "past the data"
    if age < just_below(first):
        return "before the data"
    if 0 < fraction * data.units < _TOO_FEW_TO_SEE and age < data.upper.min():
        return "too rare to see"
    return ""
