"""Signs that the ages in a file are not what a fit takes them for: rounded, made up, or from unlike conditions."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from scipy.special import ndtr

from survcore.analysis import Analysis
from survcore.analysis.settings.stress import IGNORED
from survcore.basics.cache import cached_on_owner
from survcore.errors import NotEstimable
from survcore.life_data import LifeData, with_columns
from survcore.parametric import fit_single
from survcore.parametric.models.dead_on_arrival import alive_on_arrival
from survcore.parametric.rounding import EXACT, as_intervals, grid_step, likely_rounding
from survcore.results.fit_data import at_period_ends, has_returns

# Rounding matters if it moves a figure by more than both of these. Half a standard error doubles how often a bound
# misses.
_STANDARD_ERRORS, _RELATIVE_SHIFT = 0.5, 0.02
_ONE_STANDARD_ERROR = float(2 * ndtr(1) - 1)  # as a two-sided level

# A stand-in age is shared by at least so many suspensions, this share of the suspensions, and this share of the units.
_MIN_PILED, _OF_SUSPENSIONS, _OF_UNITS = 3, 0.3, 0.1
_FAR_BELOW = 0.05  # of the median age at failure


def timing_changes(analysis: Analysis) -> dict[str, object]:
    """The changes to the fit's settings that take the failures as intervals, where that matters and is not yet done.

    It matters for returns put at the ends of their periods, and for ages that look rounded, until the user has said
    how they were recorded.
    """
    if has_returns(analysis):
        return {"within_period": True} if at_period_ends(analysis) else {}
    if analysis.settings.fit.rounding or (rounding := likely_rounding(analysis.data)) == EXACT:
        return {}
    step, fraction = analysis.settings.fit.rounding_step or grid_step(analysis.data), analysis.settings.b_life
    matters = any(_rounding_matters(data, rounding, step, fraction) for data in analysis.groups.values())
    return {"rounding": rounding} if matters else {}


def other_timing(analysis: Analysis) -> Analysis | None:
    """The analysis with `timing_changes` made, so that an answer can be given both ways. None if there are none."""
    changes: dict = timing_changes(analysis)
    return analysis.with_settings(fit=replace(analysis.settings.fit, **changes)) if changes else None


@cached_on_owner
@np.errstate(all="ignore")
def _rounding_matters(data: LifeData, rounding: str, step: float, fraction: float) -> bool:
    """Whether a Weibull's shape or B-life moves by enough, once the ages are taken as intervals."""
    if data.failures < 2:
        return False
    try:
        exact = fit_single(alive_on_arrival(data))
        widened = fit_single(alive_on_arrival(as_intervals(data, rounding, step)))
        bounds = [
            exact.parameter_interval("shape", _ONE_STANDARD_ERROR, "fisher"),
            exact.quantile_interval(fraction, _ONE_STANDARD_ERROR, "fisher"),
        ]
    except NotEstimable:  # a fit that exists only one way depends wholly on the choice
        return bool(data.lower[data.is_failure].mean() < step / _RELATIVE_SHIFT or rounding == "inspections")
    errors = np.diff(np.log(bounds))[:, 0] / 2
    before, after = np.log([[fit.params["shape"], fit.quantile(fraction)] for fit in (exact, widened)])
    return bool(np.any(np.abs(after - before) > np.maximum(_STANDARD_ERRORS * errors, _RELATIVE_SHIFT)))


@dataclass(frozen=True)
class StandIn:
    """An `age` at which so many `units` are suspended that it seems to stand for "unknown".

    `corrected` are the data with those units suspended at `other_age`: the greatest age of any other unit.
    """

    age: float
    units: int
    other_age: float
    corrected: LifeData


@cached_on_owner
def stand_in_age(data: LifeData) -> StandIn | None:
    """A pile of suspensions at the youngest age, far below the failures, or at an age like 9999, far above them."""
    if not data.failed or data.suspensions < _MIN_PILED:
        return None
    ages, failed = data.lower[data.is_suspension], ~data.is_suspension
    for age in (float(ages.min()), float(ages.max())):
        piled = data.is_suspension & (data.lower == age)
        units = int(data.count @ piled)
        if units < max(_MIN_PILED, _OF_SUSPENSIONS * data.suspensions, _OF_UNITS * data.units):
            continue
        other_age = float(data.age[~piled].max())
        typical = np.quantile(data.age[failed], 0.5, weights=data.count[failed], method="inverted_cdf")
        is_all_nines = age >= 999 and set(f"{age:.15g}") <= set("9.")
        if age <= _FAR_BELOW * typical or (is_all_nines and age > 2 * other_age):
            corrected = with_columns(data, lower=np.where(piled, other_age, data.lower))
            return StandIn(age, units, other_age, corrected)
    return None


def varying_stresses(data: LifeData, analysis: Analysis) -> tuple[str, ...]:
    """The stresses that differ among these units, so that one fit to them all describes no condition.

    Those that the user has set aside in the analysis do not count.
    """
    names = _varying_stresses(data)
    return tuple(name for name in names if analysis.settings.stress.choice(name).law != IGNORED)


@cached_on_owner
def _varying_stresses(data: LifeData) -> tuple[str, ...]:
    return tuple(name for name, values in data.stress.items() if pd.Series(values).nunique() > 1)
