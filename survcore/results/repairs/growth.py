"""Crow-AMSAA: the cumulative and the present MTBF, and the age at which a target is reached."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq

from survcore.analysis import Analysis
from survcore.basics.arrays import Floats
from survcore.basics.estimate import Estimate
from survcore.repairable import PowerLaw, power_law
from survcore.results.repairs.fleet import fleet_of, time_spent_in
from survcore.results.repairs.mean_curves import mean_curve_of
from survcore.results.repairs.trend_verdict import IMPROVING, Trend, fleet_trend

REACHED, AHEAD, NOT_GROWING = "reached", "ahead", "not-growing"
_FARTHEST = 1e6  # times the age now
_DRAWN_TO = 30  # times the age now
_MAX_POINTS = 300


@dataclass(frozen=True)
class Target:
    """`age` is that at which the power law's MTBF reaches the target. It is infinite beyond all reason, or never.

    `is_shown` is whether even the lower bound on the MTBF now reaches it. `on_the_clock` is the target with downtime.
    """

    mtbf: float
    state: str
    is_shown: bool
    age: Estimate[float] | None = None
    on_the_clock: float = np.nan


@dataclass(frozen=True, eq=False)
class Growth:
    """The power law, and what its charts show. `age_now` is the mean age of the systems, at the ends of their records.

    `observed` is the mean cumulative function at `ages`, with the law's repairs for any ages before the first record.
    """

    trend: Trend
    law: PowerLaw
    shape: Estimate[float]
    scale: Estimate[float]
    crows_lambda: Estimate[float]
    age_now: float
    target: Target | None
    ages: Floats
    observed: Floats
    observed_mtbf: Floats
    law_ages: Floats
    expected: Estimate[Floats]
    cumulative_mtbf: Floats
    instantaneous_mtbf: Estimate[Floats]


def growth_of(analysis: Analysis) -> Growth:
    fleet, trend, method = fleet_of(analysis), fleet_trend(analysis), analysis.settings.repairs.bounds
    law = trend.law or power_law(fleet)  # which raises the reason why none fits
    level, share = analysis.level, time_spent_in(analysis, fleet).running_share
    age_now = float(fleet.end[fleet.exposure > 0].mean())
    target = _target(analysis, trend, law, age_now)

    curve = mean_curve_of(fleet, "repairs")
    ages = curve.ages[curve.ages > 0]
    if ages.size > _MAX_POINTS:
        ages = np.unique(ages[np.searchsorted(ages, np.geomspace(ages[0], ages[-1], _MAX_POINTS)[:-1])])
    observed = curve.value(ages) + (law.expected(curve.first_age) if curve.first_age else -curve.value(0.0))
    last = curve.last_age
    if target and target.age:
        last = max(last, min(1.15 * target.age.value, _DRAWN_TO * last))
    law_ages = np.geomspace(ages[0], last, 60)
    lower, upper = law.mtbf_interval(law_ages, level, method=method)
    return Growth(
        trend=trend,
        law=law,
        shape=Estimate(law.shape, *map(float, law.parameter_interval("shape", level, method=method))),
        scale=Estimate(law.scale, *map(float, law.parameter_interval("scale", level, method=method))),
        crows_lambda=Estimate(law.expected(1.0), *law.expected_interval(1.0, level, method=method)),
        age_now=age_now,
        target=target,
        ages=ages,
        observed=observed,
        observed_mtbf=share * ages / observed,
        law_ages=law_ages,
        expected=Estimate(law.expected(law_ages), *law.expected_interval(law_ages, level, method=method)),
        cumulative_mtbf=share * law.shape * law.mtbf(law_ages),
        instantaneous_mtbf=Estimate(share * law.mtbf(law_ages), share * lower, share * upper),
    )


def _target(analysis: Analysis, trend: Trend, law: PowerLaw, age_now: float) -> Target | None:
    """Whether and when the target MTBF is reached. It has no age unless the trend test shows growth."""
    wanted, method = analysis.settings.repairs.target_mtbf, analysis.settings.repairs.bounds
    if wanted is None:
        return None
    if trend.mtbf.value >= wanted:
        return Target(wanted, REACHED, trend.mtbf.lower >= wanted)
    if not (trend.follows_law and trend.verdict == IMPROVING):
        return Target(wanted, NOT_GROWING, False)
    on_the_clock = wanted / time_spent_in(analysis, law.history).running_share

    def first_age(mtbf: Callable[[float], float]) -> float:
        """The first age from now at which this MTBF reaches the target."""
        ages = age_now * np.geomspace(1, _FARTHEST, 61)
        reached = next((place for place, age in enumerate(ages) if mtbf(age) >= on_the_clock), None)
        if not reached:
            return np.inf if reached is None else age_now
        return float(brentq(lambda age: mtbf(age) - on_the_clock, ages[reached - 1], ages[reached], rtol=1e-9))

    soonest = first_age(lambda age: law.mtbf_interval(age, analysis.level, method=method)[1])
    latest = first_age(lambda age: law.mtbf_interval(age, analysis.level, method=method)[0])
    return Target(wanted, AHEAD, False, Estimate(first_age(law.mtbf), soonest, latest), on_the_clock)
