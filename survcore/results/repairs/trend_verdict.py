"""The verdict on the trend, and the time between failures that goes with it."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from survcore.analysis import Analysis
from survcore.basics.cache import cached_on_owner
from survcore.basics.confidence import holm
from survcore.basics.estimate import Estimate
from survcore.errors import NotEstimable
from survcore.repair_history import RepairHistory
from survcore.repairable import PowerLaw, TrendTest, power_law, trend_test
from survcore.repairable.mtbf_availability import TimeSpent, reciprocal, repair_rate
from survcore.repairable.power_law_process import fleet_mtbf
from survcore.repairable.trend_tests import TREND_TESTS
from survcore.results.repairs.fleet import fleet_of, significance, split_histories, time_spent_in

DETERIORATING, IMPROVING, NO_TREND, UNTESTED = "deteriorating", "improving", "no-trend", "untested"
EARLY_SHARE = 0.25
"""The part of each record over which the earlier time between failures is averaged."""
_FEWEST_TO_TEST = 4
_HINTED_AT = 0.2


@dataclass(frozen=True, eq=False)
class Trend:
    """A history's verdict. The times between failures are for one system, and leave downtime out.

    `law` is the fitted power law, if any fits. `present` is by it, and `earlier` is its mean over the first part of the
    records. `average` is the running time over the repairs.
    """

    verdict: str
    p_value: float
    law: PowerLaw | None
    present: Estimate[float] | None
    earlier: float
    average: Estimate[float]

    @property
    def is_shown(self) -> bool:
        return self.verdict in (DETERIORATING, IMPROVING)

    @property
    def is_hinted(self) -> bool:
        """Whether a trend is not shown, but comes near enough to it that the power law's figure is worth a word."""
        return self.verdict == NO_TREND and self.p_value < _HINTED_AT

    @property
    def follows_law(self) -> bool:
        """Whether a trend is shown and the power law runs the same way. If not, the rate is taken as constant."""
        return self.is_shown and self.law is not None and (self.law.shape > 1) == (self.verdict == DETERIORATING)

    @property
    def mtbf(self) -> Estimate[float]:
        """The one figure for the time between failures: the present one under a trend, and else the average."""
        return self.present if self.follows_law and self.present else self.average


def verdict_of(test: TrendTest | None, p_value: float, level: float) -> str:
    if test is None:
        return UNTESTED
    if p_value >= significance(level):
        return NO_TREND
    return DETERIORATING if test.rising else IMPROVING


def deciding_test(method: str) -> str:
    """The test that gives the verdict under this kind of bounds."""
    return "robust" if method == "robust" else "laplace"


@cached_on_owner
def trend_tests(history: RepairHistory) -> dict[str, TrendTest]:
    """Each test that can be made, by name."""
    tests = {}
    for name in TREND_TESTS if history.total_repairs >= _FEWEST_TO_TEST else ():
        with suppress(NotEstimable):
            tests[name] = trend_test(history, name)
    return tests


@cached_on_owner
def law_of(history: RepairHistory) -> PowerLaw | None:
    try:
        return power_law(history)
    except NotEstimable:
        return None


@cached_on_owner
def trend_of(history: RepairHistory, time: TimeSpent, level: float, method: str, p_value: float | None = None) -> Trend:
    """The trend of one history. `p_value` stands in for the test's own, where that was adjusted."""
    test, law = trend_tests(history).get(deciding_test(method)), law_of(history)
    if p_value is None:
        p_value = test.p_value if test else np.nan
    average = reciprocal(repair_rate(history, time.uptime, level, method))
    present, earlier = None, np.nan
    if law is not None:
        present = fleet_mtbf(law, time.running_share, level, method)
        early = EARLY_SHARE * history.exposure
        expected = np.sum(law.expected(history.start + early) - law.expected(history.start))
        earlier = time.running_share * early.sum() / expected if expected > 0 else np.inf
    return Trend(verdict_of(test, p_value, level), p_value, law, present, float(earlier), average)


def fleet_trend(analysis: Analysis) -> Trend:
    fleet = fleet_of(analysis)
    return trend_of(fleet, time_spent_in(analysis, fleet), analysis.level, analysis.settings.repairs.bounds)


def split_trends(analysis: Analysis) -> dict[str, Trend]:
    """The trend of each curve that has running time, with the p-values adjusted for their number by Holm's method."""
    method = analysis.settings.repairs.bounds
    times = {name: (history, time_spent_in(analysis, history)) for name, history in split_histories(analysis).items()}
    times = {name: pair for name, pair in times.items() if pair[1].uptime.any()}
    tests = {name: trend_tests(history).get(deciding_test(method)) for name, (history, _) in times.items()}
    p_values = {name: test.p_value for name, test in tests.items() if test}
    adjusted = dict(zip(p_values, holm(np.array(list(p_values.values()))).tolist(), strict=True))
    return {name: trend_of(*pair, analysis.level, method, adjusted.get(name)) for name, pair in times.items()}
