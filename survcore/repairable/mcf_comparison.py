"""The difference between the mean cumulative functions of two groups of systems, and a test of it."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, stdtr

from survcore.basics.arrays import Floats, just_below
from survcore.basics.estimate import Estimate, difference
from survcore.errors import NotEstimable
from survcore.repair_history import RepairHistory
from survcore.repairable import rate_bounds
from survcore.repairable.dispersion import dispersion
from survcore.repairable.mean_cumulative_function import MeanCumulative
from survcore.repairable.repair_counts import event_amounts, events_of, risk_sets, sum_by_system, systems_watched


@dataclass(frozen=True)
class PseudoScoreTest:
    """`statistic` is positive when the first group has more."""

    statistic: float
    p_value: float


@dataclass(frozen=True)
class _Score:
    """One group's weighted sum of increments, and its variance by the model and by the scatter between systems."""

    total: float
    poisson_variance: float
    scatter: float
    degrees_of_freedom: float


def mcf_difference(
    first: MeanCumulative, second: MeanCumulative, ages: Floats, level: float, method: str
) -> Estimate[Floats]:
    """The first curve less the second, with bounds from those of each (Zou and Donner's MOVER)."""
    if abs(first.first_age - second.first_age) > 0.02 * min(first.last_age, second.last_age):
        raise NotEstimable(
            "The records of the two groups begin at different ages, so their curves do not count from the same point.",
            code="unlike-starts",
        )
    one, other = (Estimate(curve.value(ages), *curve.interval(ages, level, method)) for curve in (first, second))
    return difference(one, other)


def pseudo_score_test(first: RepairHistory, second: RepairHistory, measure: str, method: str) -> PseudoScoreTest:
    """Lawless and Nadeau's test that two mean cumulative functions are equal, over the ages that both were watched.

    Its robust variance is taken only where it shows less than the Poisson one.
    """
    robust = rate_bounds.is_robust(method)
    one, other = _score(first, second, measure, robust), _score(second, first, measure, robust)
    gap, variance = one.total - other.total, one.poisson_variance + other.poisson_variance
    if variance <= 0:
        raise NotEstimable("No repair fell at an age at which both groups were watched.", code="no-common-ages")
    tests = [PseudoScoreTest(gap / np.sqrt(variance), float(2 * ndtr(-abs(gap) / np.sqrt(variance))))]
    scatter = one.scatter + other.scatter
    if robust and scatter > 0 and min(one.degrees_of_freedom, other.degrees_of_freedom) < np.inf:
        uncertainty = sum((score.scatter / scatter) ** 2 / score.degrees_of_freedom for score in (one, other))
        welch = 1 / uncertainty if uncertainty else np.inf
        tests.append(PseudoScoreTest(gap / np.sqrt(scatter), float(2 * stdtr(welch, -abs(gap) / np.sqrt(scatter)))))
    return max(tests, key=lambda test: test.p_value)


def _score(history: RepairHistory, rival: RepairHistory, measure: str, robust: bool) -> _Score:
    sets, events, amounts = risk_sets(history), events_of(history), event_amounts(history, measure)
    rivals = systems_watched(rival, np.maximum(just_below(sets.age), 0))
    weight = rivals / (sets.at_risk + rivals)
    weighted = amounts * weight[sets.step]
    # With no difference, a repair would have fallen on this group with the chance 1 - weight, and else on the rival.
    null_variance = np.sum(amounts**2 / events.repairs * (weight * (1 - weight))[sets.step])
    factor = dispersion(history).factor if robust else 1.0
    expected = sets.sum_over_records(weight * sets.sum_by_age(amounts) / sets.at_risk)
    if not rate_bounds.has_scatter(expected):
        return _Score(weighted.sum(), factor * null_variance, factor * np.sum(weighted**2 / events.repairs), np.inf)
    residuals = rate_bounds.leverage_corrected(sum_by_system(history, events.system, weighted) - expected, expected)
    degrees = float(rate_bounds.degrees_between(rate_bounds.effective_systems(expected)))
    return _Score(weighted.sum(), factor * null_variance, float(residuals @ residuals), degrees)
