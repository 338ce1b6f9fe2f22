"""Confidence limits for the columns of a table. Each end may miss with the chance `tail`."""

import numpy as np
from scipy.special import betainccinv, betaincinv, gammainccinv, gammaincinv, ndtri

from survcore.basics.arrays import Floats

Limits = tuple[Floats, Floats]


def ratio(top: Floats, bottom: Floats) -> Floats:
    """The quotient, or NaN where there is nothing to divide by."""
    return top / np.where(bottom > 0, bottom, np.nan)


def binomial_limits(failed: Floats, at_risk: Floats, tail: float) -> Limits:
    """Clopper and Pearson's limits on a proportion. The counts need not be whole."""
    survived = np.where(at_risk > 0, at_risk - failed, np.nan)
    lower = np.where(failed > 0, betaincinv(failed, survived + 1, tail), 0 * survived)
    return lower, np.where(survived == 0, 1, betainccinv(failed + 1, survived, tail))


def poisson_limits(failed: Floats, tail: float) -> Limits:
    """Garwood's limits on the expected number of failures."""
    return np.where(failed > 0, gammaincinv(failed, tail), 0), gammainccinv(failed + 1, tail)


def log_limits(estimate: Floats, error: Floats, tail: float) -> Limits:
    """Limits that are symmetric on the logarithmic scale, and so never below 0."""
    factor = np.exp(np.minimum(-ndtri(tail) * ratio(error, estimate), 300))
    return estimate / factor, estimate * factor


def reliability_columns(hazard: Floats, variance: Floats, worst: Floats, tail: float) -> dict[str, Floats]:
    """Reliability from the cumulative hazard and its variance, with log-log limits.

    Before the first failure those would claim certainty, so the lower limit there is `worst`.
    """
    survival, error = np.exp(-hazard), np.sqrt(np.where(np.isfinite(hazard), variance, np.nan))
    least, most = log_limits(hazard, error, tail)
    return {
        "survival": survival,
        "se_survival": survival * error,
        "survival_lower": np.where(hazard == 0, worst, np.exp(-most)),
        "survival_upper": np.where(hazard == 0, 1, np.exp(-least)),
    }


def worst_without_failures(surviving_lower: Floats) -> Floats:
    """At each break, the lower limit on reliability if nothing has failed: that of the thinnest interval so far."""
    return np.fmin.accumulate(np.append(1.0, surviving_lower))
