"""Tests for a trend in the rate of repairs, or in the gaps between them.

Each repair is set against its own system's record. The tests on the rate are thus conditional on each system's number
of repairs, so systems with unlike rates make no false trend.
"""

from collections.abc import Callable
from dataclasses import asdict, dataclass

import numpy as np
import pandas as pd
from scipy.special import chdtr, chdtrc, ndtr, stdtr

from survcore.basics.arrays import Floats, just_below
from survcore.basics.cache import cached_on_owner
from survcore.basics.choices import Option, pick
from survcore.basics.wording import number, p_value
from survcore.errors import NotEstimable
from survcore.repair_history import RepairHistory
from survcore.repairable import rate_bounds
from survcore.repairable.dispersion import dispersion, interior_repairs_by_system
from survcore.repairable.repair_counts import events_of, interior_events, require_history, sum_by_system


@dataclass(frozen=True, repr=False)
class TrendTest:
    """The outcome of a test for trend.

    Attributes
    ----------
    statistic : float
        Chi-squared for "mil-hdbk-189", and small when repairs come faster. For the others, positive when they do.
    p_value : float
        Two-sided.
    rising : bool
        Whether the repairs lean towards the ends of the records. It shows a trend only if the p-value is small.
    degrees_of_freedom : float
        Infinite for a normal statistic.

    Examples
    --------
    >>> sc.trend_test(sc.RepairHistory("A", [500, 800, 900, 950, 1000], [1, 1, 1, 1, 0])).rising
    True
    """

    statistic: float
    p_value: float
    rising: bool
    degrees_of_freedom: float = np.inf

    def to_frame(self) -> pd.DataFrame:
        """The outcome as a table.

        Returns
        -------
        DataFrame
            One row, with a column for each attribute.

        Examples
        --------
        >>> sc.trend_test(sc.RepairHistory("A", [500, 800, 1000], [1, 1, 0])).to_frame().shape
        (1, 4)
        """
        return pd.DataFrame([asdict(self)])

    def __repr__(self) -> str:
        leaning = "rising" if self.rising else "falling"
        return f"TrendTest(statistic {number(self.statistic, 3)}, towards a {leaning} rate, {p_value(self.p_value)})"


@cached_on_owner
def _laplace_scores(history: RepairHistory) -> tuple[Floats, Floats]:
    """Each system's sum of ages at repair, less the middle of its record, and that sum's variance with no trend."""
    events, longest = interior_events(history), history.exposure.max()
    repairs = interior_repairs_by_system(history)
    ages = sum_by_system(history, events.system, events.repairs * events.age)
    scores = (ages - repairs * (history.start + history.end) / 2) / longest
    return scores, repairs * (history.exposure / longest) ** 2 / 12


def _normal_test(score: float) -> TrendTest:
    return TrendTest(float(score), float(2 * ndtr(-abs(score))), bool(score > 0))


def _laplace(history: RepairHistory) -> TrendTest:
    scores, variances = _laplace_scores(history)
    return _normal_test(scores.sum() / np.sqrt(variances.sum()))


def _military_handbook(history: RepairHistory) -> TrendTest:
    events = interior_events(history)
    place = (events.age - history.start[events.system]) / history.exposure[events.system]
    statistic, degrees = float(-2 * events.repairs @ np.log(place)), float(2 * events.repairs.sum())
    below, above = chdtr(degrees, statistic), chdtrc(degrees, statistic)
    return TrendTest(statistic, float(2 * min(below, above)), bool(below < above), degrees)


def _lewis_robinson(history: RepairHistory) -> TrendTest:
    """Laplace's statistic over the gaps' coefficient of variation, pooled within systems.

    The squared coefficient of n exponential gaps is too low by n / (n + 1). That would add up over many short records,
    so each is brought to the bias of one record with all the gaps. For one system this changes nothing.
    """
    first = np.flatnonzero(np.diff(history.system, prepend=-1))
    gap = np.diff(history.age, prepend=0.0)
    gap[first] = history.age[first] - history.start[history.system[first]]
    count, total, squares = (np.add.reduceat(values, first) for values in (history.repairs, gap, gap**2))
    usable = (count > 1) & (total > 0)
    count, total, squares = count[usable], total[usable], squares[usable]
    scatter = np.sum(squares * (count / total) ** 2 - count)
    if scatter <= 1e-12 * count.sum():
        raise NotEstimable(
            "The Lewis-Robinson test needs a system with two or more unequal times between repairs.",
            "Use Laplace's test.",
            code="few-repairs",
        )
    degrees = np.sum((count - 1) * count / (count + 1)) * (count.sum() + 1) / count.sum()
    return _normal_test(_laplace(history).statistic / np.sqrt(scatter / degrees))


def _robust(history: RepairHistory) -> TrendTest:
    """Laplace's test, allowing for bursts or for the scatter of the systems' own trends, whichever shows less."""
    within = _normal_test(_laplace(history).statistic / np.sqrt(max(dispersion(history).value, 1)))
    scores, variances = _laplace_scores(history)
    systems = rate_bounds.effective_systems(variances)
    if systems < rate_bounds.MIN_SYSTEMS:
        return within
    residuals = rate_bounds.leverage_corrected(scores - variances * scores.sum() / variances.sum(), variances)
    if not residuals.any():
        return within
    statistic = float(scores.sum() / np.sqrt(residuals @ residuals))
    between = TrendTest(statistic, float(2 * stdtr(systems - 1, -abs(statistic))), statistic > 0, systems - 1)
    return max(within, between, key=lambda test: test.p_value)


@dataclass(frozen=True)
class TrendTestKind(Option):
    run: Callable[[RepairHistory], TrendTest]


TREND_TESTS = {
    "robust": TrendTestKind(
        "Robust Laplace", "Holds when repairs come in bursts, or systems have unlike trends.", _robust
    ),
    "laplace": TrendTestKind("Laplace", "Against a Poisson process. Best at finding an exponential trend.", _laplace),
    "mil-hdbk-189": TrendTestKind(
        "MIL-HDBK-189", "Against a Poisson process. Best at finding a power law.", _military_handbook
    ),
    "lewis-robinson": TrendTestKind(
        "Lewis-Robinson", "Against a renewal process, whose gaps may have any distribution.", _lewis_robinson
    ),
}


def trend_test(history: RepairHistory, test: str = "laplace") -> TrendTest:
    """Test whether repairs come faster or more slowly as the systems age.

    Each repair is set against its own system's record. Repairs that begin or end a record are left out.

    Parameters
    ----------
    history : RepairHistory
        The systems and their repairs.
    test : {"laplace", "mil-hdbk-189", "lewis-robinson", "robust"}
        The first two assume a Poisson process, and Lewis and Robinson's only a renewal process. "robust" is Laplace's
        test with allowance for bursts of repairs and for systems whose trends differ. The app's verdict is by it.

    Returns
    -------
    TrendTest

    Examples
    --------
    >>> outcome = sc.trend_test(sc.RepairHistory("A", [500, 800, 900, 950, 1000], [1, 1, 1, 1, 0]), "laplace")
    >>> round(outcome.statistic, 2), round(outcome.p_value, 3)
    (1.99, 0.046)
    """
    require_history(history)
    kind = pick(TREND_TESTS, test, "trend test")
    if not interior_events(history).age.size:
        raise NotEstimable(
            "A test for trend needs a repair that neither begins nor ends its system's record.",
            "Give the age to which each system was watched.",
            code="few-repairs",
        )
    return kind.run(history)


@cached_on_owner
def gap_trend_p_value(history: RepairHistory, new_at_zero: bool) -> float:
    """Cox's score test that a gap's length does not depend on the age at which it began. NaN if it cannot be told.

    Parts that wear out and are renewed have a rate of repairs that rises at first and then settles. A test on that
    rate finds a trend. This one does not, since their gaps are all alike.
    """
    events = events_of(history)
    is_last = np.diff(events.system, append=-1) != 0
    began = events.age
    length = np.where(is_last, history.end[events.system], np.roll(events.age, -1)) - began
    failed = ~is_last
    if new_at_zero:
        first_age, was_repaired = history.end.copy(), np.zeros(history.systems, bool)
        first = np.flatnonzero(np.diff(events.system, prepend=-1))
        first_age[events.system[first]], was_repaired[events.system[first]] = events.age[first], True
        from_new = history.start == 0
        began = np.append(began, np.zeros(np.count_nonzero(from_new)))
        length, failed = np.append(length, first_age[from_new]), np.append(failed, was_repaired[from_new])
    if not failed.any():
        return np.nan

    longest_first = np.argsort(-length)
    began, length, failed = (began - began.mean())[longest_first], length[longest_first], failed[longest_first]
    at_risk = np.searchsorted(-length, -just_below(length[failed]), "right")
    mean = np.cumsum(began)[at_risk - 1] / at_risk
    variance = np.sum(np.cumsum(began**2)[at_risk - 1] / at_risk - mean**2)
    if variance <= 0:
        return np.nan
    return float(2 * ndtr(-abs(np.sum(began[failed] - mean)) / np.sqrt(variance)))
