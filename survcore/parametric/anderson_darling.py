"""Anderson and Darling's distance between the data and a model."""

import numpy as np

from survcore.basics.arrays import Floats
from survcore.basics.cache import cached_on_owner
from survcore.life_data import LifeData
from survcore.nonparametric import kaplan_meier, needs_turnbull
from survcore.parametric.location_scale.location_scale_model import LocationScaleModel
from survcore.parametric.location_scale.standard_variables import log_complement


@np.errstate(all="ignore")
def anderson_darling(data: LifeData, model: LocationScaleModel) -> float:
    """n ∫ (Fₙ - F)² / (F (1 - F)) dF, up to the oldest unit, with Kaplan-Meier as Fₙ.

    For complete data this is the usual A², and with one stopping age that of Pettitt and Stephens (1976).
    It is NaN for inspections and truncation, and where the model gives a failure no room, as at age 0.
    """
    if needs_turnbull(data) or data.has_late_entry:
        return np.nan
    ages, by_log_failed, by_hazard, last = _steps(data)
    hazard = model.cumulative_hazard(ages)
    log_failed = log_complement(hazard)
    # Over a step at height c the integral is c² log F + (1 - c)² H - F. These are its sums by parts.
    total = by_log_failed @ log_failed + by_hazard @ hazard - (-np.expm1(-hazard[-1]) if last else 1)
    return float(data.units * total) if np.isfinite(total) else np.nan


@cached_on_owner
def _steps(data: LifeData) -> tuple[Floats, Floats, Floats, float]:
    """The failure ages and the oldest age; what multiplies log F and H at each; and the survival at the end."""
    curve = kaplan_meier(data)
    survival, last = np.append(1, curve.values), float(curve.values[-1])
    by_log_failed, by_hazard = -np.diff((1 - survival) ** 2), -np.diff(survival**2)
    if not last:
        return curve.ages, by_log_failed, by_hazard, last
    ends = np.append(by_log_failed, (1 - last) ** 2), np.append(by_hazard, last**2)
    return np.append(curve.ages, curve.last_age), *ends, last
