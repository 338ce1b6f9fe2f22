"""The mean cumulative functions that are drawn, and the difference between two groups."""

from dataclasses import dataclass

import numpy as np

from survcore.analysis import Analysis
from survcore.basics.arrays import Floats
from survcore.basics.cache import cached_on_owner
from survcore.basics.estimate import Estimate
from survcore.repair_history import RepairHistory
from survcore.repairable import MeanCumulative, mean_cumulative
from survcore.repairable.mcf_comparison import PseudoScoreTest, mcf_difference, pseudo_score_test
from survcore.results.each_group import Refusals, estimate_each_group
from survcore.results.repairs.fleet import groups_of, measure_of, split_histories
from survcore.results.repairs.trend_verdict import law_of

_MAX_STEPS = 400
_MAX_WITH_LAWS = 4
"""Over more curves than this, their power laws would hide them."""


@dataclass(frozen=True, eq=False)
class DrawnCurve:
    """A curve at the ages that a chart can tell apart, and the power law's mean over the same span, if it is wanted."""

    curve: MeanCumulative
    ages: Floats
    mean: Estimate[Floats]
    law_ages: Floats | None
    law_mean: Floats | None


@dataclass(frozen=True, eq=False)
class GroupDifference:
    """The first group's curve less the second's. `at_common_age` is at the greatest age that half of each reached.

    `p_value` is the test's, multiplied by the number of `pairs` that could have been picked. As for any two groups,
    a difference `is_shown` at the level of the bounds.
    """

    first: str
    second: str
    ages: Floats
    gap: Estimate[Floats]
    common_age: float
    at_common_age: Estimate[float]
    test: PseudoScoreTest
    pairs: int
    p_value: float
    is_shown: bool


@cached_on_owner
def mean_curve_of(history: RepairHistory, measure: str) -> MeanCumulative:
    return mean_cumulative(history, measure)


def can_draw_laws(analysis: Analysis) -> bool:
    return measure_of(analysis) == "repairs" and len(split_histories(analysis)) <= _MAX_WITH_LAWS


def drawn_curves(analysis: Analysis) -> tuple[dict[str, DrawnCurve], Refusals]:
    """One curve for each group or failure mode, or one for the fleet."""
    settings, measure = analysis.settings.repairs, measure_of(analysis)

    histories = split_histories(analysis)
    with_laws = settings.power_law and can_draw_laws(analysis)

    def drawn(history: RepairHistory) -> DrawnCurve:
        curve = mean_curve_of(history, measure)
        ages = step_ages(curve.ages, curve.first_age, curve.last_age)
        mean = Estimate(curve.value(ages), *curve.interval(ages, analysis.level, method=settings.bounds))
        law = law_of(history) if with_laws else None
        if law is None:
            return DrawnCurve(curve, ages, mean, None, None)
        law_ages = np.linspace(curve.first_age, curve.last_age, 80)
        return DrawnCurve(curve, ages, mean, law_ages, law.expected(law_ages) - law.expected(curve.first_age))

    return estimate_each_group(histories, drawn)


def step_ages(times: Floats, first: float, last: float) -> Floats:
    """The two ends and the steps between them, or evenly spaced ages if the steps are too many to tell apart."""
    if times.size > _MAX_STEPS:
        return np.linspace(first, last, _MAX_STEPS + 1)
    return np.unique(np.concatenate([[first, last], times[(times > first) & (times < last)]]))


def compared_groups(analysis: Analysis) -> tuple[str, str] | None:
    """The two groups picked, or else the largest. None if there are not two."""
    groups, settings = groups_of(analysis), analysis.settings.repairs
    if len(groups) < 2:
        return None
    largest = sorted(groups, key=lambda name: -groups[name].systems)
    first = next(name for name in [settings.first_group, *largest] if name in groups)
    return first, next(name for name in [settings.second_group, *largest] if name in groups and name != first)


def group_difference(analysis: Analysis) -> GroupDifference | None:
    names = compared_groups(analysis)
    if names is None:
        return None
    groups, measure, method = groups_of(analysis), measure_of(analysis), analysis.settings.repairs.bounds
    one, other = (groups[name] for name in names)
    test = pseudo_score_test(one, other, measure, method)
    curves = mean_curve_of(one, measure), mean_curve_of(other, measure)
    first_age, last_age = max(curve.first_age for curve in curves), min(curve.last_age for curve in curves)
    ages = step_ages(np.concatenate([curve.ages for curve in curves]), first_age, last_age)
    common_age = float(min(np.median(one.end), np.median(other.end)))
    there = mcf_difference(*curves, np.array([common_age]), analysis.level, method)
    pairs = len(groups) * (len(groups) - 1) // 2
    p_value = min(pairs * test.p_value, 1.0)
    return GroupDifference(
        *names,
        ages=ages,
        gap=mcf_difference(*curves, ages, analysis.level, method),
        common_age=common_age,
        at_common_age=Estimate(float(there.value[0]), float(there.lower[0]), float(there.upper[0])),
        test=test,
        pairs=pairs,
        p_value=p_value,
        is_shown=p_value < 1 - analysis.level,
    )
