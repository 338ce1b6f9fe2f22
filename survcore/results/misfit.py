"""Where a fitted curve and the observed curve disagree, and in which direction."""

from dataclasses import dataclass

import numpy as np

from survcore.basics.cache import cached_on_owner
from survcore.nonparametric import default_curve
from survcore.parametric import Fit
from survcore.results.plot_points import adjusted_for_truncation

_CHECKED_AT = np.linspace(0.05, 1, 20)  # quantiles of the ages at failure
_MIN_AT_RISK = 10  # units, for the oldest age checked
_VISIBLE = np.log(1.1)  # as a ratio of cumulative hazards


@dataclass(frozen=True)
class Gap:
    """The fractions failed by one `age`, by the fit and as observed, and how many standard errors apart they lie.

    `is_old` marks an age past three quarters of the failures.
    """

    age: float
    fitted: float
    observed: float
    standard_errors: float
    is_old: bool


@cached_on_owner
@np.errstate(all="ignore")
def gaps_from_curve(fit: Fit) -> list[Gap]:
    """The visible gaps between the fit and the distribution-free curve, by rising age.

    They are measured on the logarithm of the cumulative hazard, on which the curve's error is nearest to normal.
    """
    data, curve = fit.data, default_curve(fit.data)
    failed = ~data.is_suspension
    quantiles = np.quantile(data.age[failed], _CHECKED_AT, weights=data.count[failed], method="inverted_cdf")
    last = np.quantile(data.age, max(1 - _MIN_AT_RISK / data.units, 0), weights=data.count, method="inverted_cdf")
    ages = np.union1d(quantiles, [max(last, quantiles[0])])
    survival, fitted = curve.survival(ages), fit.model.probability(ages)
    observed = adjusted_for_truncation(1 - survival, fit)
    if not data.has_intervals:  # a line that passes through a step of tied failures agrees with it
        observed = fitted.clip(adjusted_for_truncation(1 - curve.survival(ages * (1 - 1e-6)), fit), observed)
    hazard = -np.log1p(-observed)
    distance = np.abs(np.log(fit.cumulative_hazard(ages) / hazard))
    errors = distance / (curve.standard_error(ages) / survival / hazard)
    is_old = ages >= quantiles[_CHECKED_AT.searchsorted(0.75)]
    rows = np.flatnonzero(np.isfinite(errors) & (distance > _VISIBLE))
    return [Gap(ages[row], fitted[row], observed[row], errors[row], bool(is_old[row])) for row in rows]


def significant_gaps(fit: Fit, standard_errors: float) -> list[Gap]:
    """Of the gaps beyond so many standard errors: the oldest, and before it the widest in the other direction."""
    gaps = [gap for gap in gaps_from_curve(fit) if gap.standard_errors > standard_errors]
    if not gaps:
        return []
    oldest = gaps[-1]
    opposite = [gap for gap in gaps if (gap.fitted > gap.observed) != (oldest.fitted > oldest.observed)]
    return [max(opposite, key=lambda gap: gap.standard_errors), oldest] if opposite else [oldest]
