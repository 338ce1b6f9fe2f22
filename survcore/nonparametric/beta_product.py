"""Fay, Brittain and Proschan's beta-product limits, with the product replaced by the beta of equal moments.

Without suspensions the product is itself a beta, and the limits are Clopper and Pearson's.
"""

import numpy as np
from scipy.special import betaincinv, expit, ndtri

from survcore.basics.arrays import Floats, Ints, just_above, just_below, sums_before
from survcore.basics.cache import cached_on_owner
from survcore.nonparametric.risk_sets import RiskTable
from survcore.nonparametric.steps import Steps

_LARGE = 3000.0  # from here the expansion is within 1e-6 of a standard deviation of the exact quantile


def lower_limit(steps: Steps, ages: Floats, tail: float) -> Floats:
    """The lower limit on survival, which counts one more unit as about to fail."""
    survivors = fewest_survivors(steps.table, ages)
    some = np.maximum(survivors, 1)
    log_mean, log_spread = _moments(steps, steps.begun(ages))
    limits = _quantile(log_mean - np.log1p(1 / some), log_spread + np.log1p(1 / (some * (some + 2))), tail)
    return np.where(survivors > 0, limits, 0.0)


def upper_limit(steps: Steps, ages: Floats, tail: float) -> Floats:
    """The upper limit on survival."""
    taken = steps.taken(ages)
    limits = np.ones(ages.size)
    limits[taken > 0] = _quantile(*_moments(steps, taken[taken > 0]), 1 - tail)
    return limits


def fewest_survivors(table: RiskTable, ages: Floats) -> Floats:
    """The fewest units seen to survive any age up to each of these.

    Without late entry that is the number seen to survive the age itself. With it, an unseen failure could hide
    best where the watch was thinnest, so that is the number on which the limit must rest.
    """
    row = np.searchsorted(table.age, just_below(ages))
    on_row = np.append(table.age, np.inf)[row] <= just_above(ages)
    survivors = table.at_risk_at(ages) - on_row * np.append(table.failed, 0)[row]
    if not table.entered.size:
        return survivors
    later = table.entry_age > table.first_watched
    before_entries = np.minimum.accumulate(np.append(np.inf, table.at_risk_at(table.entry_age[later])))
    before_exits = np.minimum.accumulate(np.append(np.inf, table.at_risk - table.failed))
    fewest = np.minimum(before_entries[np.searchsorted(table.entry_age[later], just_below(ages))], before_exits[row])
    unwatched = (ages <= just_above(table.first_watched)) & (survivors == 0)
    return np.where(unwatched, table.entered[0], np.minimum(survivors, fewest))


def _moments(steps: Steps, taken: Ints) -> tuple[Floats, Floats]:
    log_mean, log_spread = _running_moments(steps)
    return log_mean[taken], log_spread[taken]


@cached_on_owner
def _running_moments(steps: Steps) -> tuple[Floats, Floats]:
    """log E[X] and log(E[X²] / E[X]²) of the running product of Beta(at risk - failed + 1, failed)."""
    failed, left = steps.failed, steps.at_risk - steps.failed + 1
    return -sums_before(np.log1p(failed / left)), sums_before(np.log1p(failed / (left * (steps.at_risk + 2))))


def _quantile(log_mean: Floats, log_spread: Floats, probability: float) -> Floats:
    with np.errstate(all="ignore"):  # a mean too small for a float gives no beta, and a limit of 0
        size = np.expm1(-log_mean) / np.expm1(log_spread) - 1
        good, bad = np.exp(log_mean) * size, -np.expm1(log_mean) * size
        large = np.minimum(good, bad) > _LARGE
        limits = np.empty(size.size)
        limits[large] = _large_beta_quantile(good[large], bad[large], probability)
        limits[~large] = betaincinv(good[~large], bad[~large], probability)
    return np.nan_to_num(limits)


def _large_beta_quantile(good: Floats, bad: Floats, probability: float) -> Floats:
    """The Cornish-Fisher expansion of the logit, whose cumulants are polygamma functions."""
    a, b, z = 1 / (good - 0.5), 1 / (bad - 0.5), ndtri(probability)
    deviation = np.sqrt(a + b)
    skew, kurtosis = (b * b - a * a) / deviation**3, 2 * (a**3 + b**3) / deviation**4
    score = z + skew * (z**2 - 1) / 6 + kurtosis * (z**3 - 3 * z) / 24 - skew**2 * (2 * z**3 - 5 * z) / 36
    return expit(np.log(b / a) + (a * a - b * b) / 24 + deviation * score)
