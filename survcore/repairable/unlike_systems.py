"""Whether the systems differ by more than chance, and which of them have too many repairs."""

from dataclasses import dataclass

import numpy as np
from scipy.special import betainc, chdtrc

from survcore.basics.arrays import Floats, Ints
from survcore.basics.cache import cached_on_owner
from survcore.basics.confidence import holm
from survcore.repair_history import RepairHistory
from survcore.repairable.dispersion import dispersion
from survcore.repairable.repair_counts import risk_sets


@dataclass(frozen=True, eq=False)
class SystemComparison:
    """Each system's repairs against those expected if it were like the others that were watched at the same ages.

    `excess_p_values` are the chances of so many repairs or more, adjusted by Holm's method for the number of systems.
    `p_value` is that of the test that all are alike, or NaN if no two were watched together. `spread` estimates the
    coefficient of variation of the systems' true rates.
    """

    repairs: Floats
    expected: Floats
    excess_p_values: Floats
    p_value: float
    spread: float

    @property
    def worst_first(self) -> Ints:
        """The systems by their p-values and then, since most of those are 1, by their excess in standard deviations."""
        excess = (self.repairs - self.expected) / np.sqrt(np.maximum(self.expected, 1e-12))
        return np.lexsort((-excess, self.excess_p_values))


@cached_on_owner
def compare_systems(history: RepairHistory) -> SystemComparison:
    """Compare the systems. If they are alike, each repair falls on any of those then watched with equal chance."""
    sets = risk_sets(history)
    increments = sets.repairs / sets.at_risk
    expected = sets.sum_over_records(increments)
    variance = sets.sum_over_records(increments * (1 - 1 / sets.at_risk))
    return compare_counts(history.repairs_by_system, expected, variance, max(dispersion(history).value, 1))


def compare_totals(failures: Floats, exposure: Floats) -> SystemComparison:
    """Compare rows of totals, each against its share of the whole exposure."""
    share = exposure / exposure.sum()
    return compare_counts(failures, failures.sum() * share, failures.sum() * share * (1 - share), 1.0)


def compare_counts(repairs: Floats, expected: Floats, variance: Floats, bursts: float) -> SystemComparison:
    """Compare counts with their means and variances under chance. Bursts multiply those variances."""
    compared = variance > 1e-9 * expected
    excess = np.ones(repairs.size)
    if np.count_nonzero(compared) < 2:
        return SystemComparison(repairs, expected, excess, np.nan, 0.0)
    counts, means, variances = repairs[compared] / bursts, expected[compared] / bursts, variance[compared] / bursts
    excess[compared] = holm(_binomial_tail(counts, means, variances))

    # Dean's score statistic, referred to a scaled chi-squared. With equal records it is Pearson's test.
    residuals = counts - means
    statistic = np.sum(residuals**2 - residuals * variances / means)
    degrees = variances.sum() ** 2 / np.square(variances).sum() * (counts.size - 1) / counts.size
    p_value = chdtrc(degrees, max(statistic, 0) / variances.sum() * degrees)
    spread = np.sqrt(max(statistic - variances.sum(), 0) / (means @ variances))
    return SystemComparison(repairs, expected, excess, float(p_value), float(spread))


def _binomial_tail(counts: Floats, means: Floats, variances: Floats) -> Floats:
    """The chance of these counts or more, by the binomial of the same mean and variance: exact for equal records."""
    chance = np.maximum(1 - variances / means, 1e-9)
    spare_trials = np.maximum(means / chance - counts, 0)
    return np.where(counts > 0, betainc(np.maximum(counts, 1e-9), spare_trials + 1, chance), 1.0)
