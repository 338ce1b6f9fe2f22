"""The estimators for failures at known ages, with suspensions, counts and late entry."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy.special import digamma, zeta

from survcore.basics.arrays import Floats, blocks
from survcore.basics.cache import cached_on_owner
from survcore.basics.choices import Option, pick
from survcore.life_data import LifeData, require_lives
from survcore.nonparametric.curve import Curve
from survcore.nonparametric.curve_cautions import curve_cautions
from survcore.nonparametric.risk_sets import risk_table
from survcore.nonparametric.steps import Steps

Term = Callable[[Floats, Floats], Floats]  # what one age adds to a sum, given the units failed and at risk


def kaplan_meier(data: LifeData) -> Curve:
    """The Kaplan-Meier curve: the running product of the fraction that survives each age.

    Parameters
    ----------
    data : LifeData
        Failures at known ages and suspensions, with counts and late entry.

    Returns
    -------
    Curve
        With Greenwood's variance.

    Examples
    --------
    >>> data = sc.LifeData.from_times([410, 650, 820, 1010], suspensions=[700, 1200, 1200, 1200])
    >>> sc.kaplan_meier(data).survival(700)
    0.75
    """
    require_lives(data)
    return _curve(data, "kaplan-meier", _log_survivors, greenwood)


def nelson_aalen(data: LifeData, variance: str = "aalen") -> Curve:
    """The Nelson-Aalen curve: the running sum of the fraction that fails at each age is its cumulative hazard.

    Parameters
    ----------
    data : LifeData
        Failures at known ages and suspensions, with counts and late entry.
    variance : {"aalen", "greenwood"}
        The formula for the variance. Greenwood's is the more cautious.

    Returns
    -------
    Curve

    Examples
    --------
    >>> data = sc.LifeData.from_times([410, 650, 820, 1010], suspensions=[700, 1200, 1200, 1200])
    >>> round(sc.nelson_aalen(data).cumulative_hazard(700), 3)
    0.268
    """
    require_lives(data)
    return _curve(data, "nelson-aalen", np.divide, pick(VARIANCES, variance, "variance").term)


def fleming_harrington(data: LifeData) -> Curve:
    """The Fleming-Harrington curve: Nelson-Aalen with tied failures taken one after another.

    The d failures among r units at one age add 1/r + … + 1/(r - d + 1) to the cumulative hazard.

    Parameters
    ----------
    data : LifeData
        Failures at known ages and suspensions, with counts and late entry.

    Returns
    -------
    Curve

    Examples
    --------
    >>> round(sc.fleming_harrington(sc.LifeData.from_times([5, 5], [9, 9])).cumulative_hazard(5), 3)
    0.583
    """
    require_lives(data)
    return _curve(data, "fleming-harrington", _harmonic, _harmonic_squares)


def greenwood(failed: Floats, at_risk: Floats) -> Floats:
    with np.errstate(divide="ignore"):
        return failed / (at_risk * (at_risk - failed))


def _aalen(failed: Floats, at_risk: Floats) -> Floats:
    return failed / at_risk**2


@dataclass(frozen=True)
class Variance(Option):
    term: Term


VARIANCES = {
    "aalen": Variance("Aalen", "Σ d/r², for d failures among r units. A little small with few at risk.", _aalen),
    "greenwood": Variance("Greenwood", "Σ d/(r(r − d)), as for Kaplan-Meier. The more cautious.", greenwood),
}


def _survivors(failed: Floats, at_risk: Floats) -> Floats:
    return (at_risk - failed) / at_risk


def _log_survivors(failed: Floats, at_risk: Floats) -> Floats:
    with np.errstate(divide="ignore"):
        return -np.log1p(-failed / at_risk)


def _harmonic(failed: Floats, at_risk: Floats) -> Floats:
    """1/r + … + 1/(r - d + 1): a difference of digammas or, where that would cancel, its expansion."""
    top, bottom = at_risk + 0.5, at_risk - failed + 0.5
    sums = np.log1p(failed / bottom) - failed * (top + bottom) / (24 * (top * bottom) ** 2)
    few = bottom < 2000
    sums[few] = digamma(top[few] + 0.5) - digamma(bottom[few] + 0.5)
    return np.where(failed == 1, 1 / at_risk, sums)


def _harmonic_squares(failed: Floats, at_risk: Floats) -> Floats:
    top, bottom = at_risk + 0.5, at_risk - failed + 0.5
    sums = failed / (top * bottom) * (1 - (1 / top**2 + 1 / (top * bottom) + 1 / bottom**2) / 12)
    few = bottom < 2000
    sums[few] = zeta(2, bottom[few] + 0.5) - zeta(2, top[few] + 0.5)
    return sums


@cached_on_owner
def _curve(data: LifeData, name: str, hazard_term: Term, variance_term: Term) -> Curve:
    table = risk_table(data)
    age, failed, at_risk = table.failures
    hazard = running(np.add, hazard_term, failed, at_risk)
    product = hazard_term is _log_survivors  # multiplied out, so that three of four is 0.75 to the last digit
    survival = running(np.multiply, _survivors, failed, at_risk) if product else np.exp(-hazard)
    variance = partial(running, np.add, variance_term, failed, at_risk)
    steps = Steps(table, age, age, failed, at_risk, survival, hazard, variance)
    return Curve(name, steps, curve_cautions(steps))


def running(operation: np.ufunc, term: Term, failed: Floats, at_risk: Floats) -> Floats:
    """The running sum or product of the terms, after a first 0 or 1."""
    accumulated = np.empty(failed.size + 1)
    accumulated[0] = operation.identity
    for part in blocks(failed.size):
        terms = term(failed[part], at_risk[part])
        terms[0] = operation(accumulated[part.start], terms[0])
        operation.accumulate(terms, out=accumulated[1:][part])
    return accumulated
