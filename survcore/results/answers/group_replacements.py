"""When to replace each group's units, and whether the data show that doing so early pays."""

import math
from dataclasses import dataclass

import numpy as np

from survcore.analysis import Analysis
from survcore.analysis.settings.answers import PERIODS, STATED
from survcore.basics.arrays import Floats
from survcore.basics.cache import cached_on_owner
from survcore.basics.estimate import Estimate, without_bounds
from survcore.basics.wording import counted
from survcore.decisions import Replacement, replacement_age
from survcore.decisions.extrapolation import Extrapolation, ages_watched
from survcore.errors import NotEstimable
from survcore.life_data import LifeData
from survcore.results.answers.forecast_inputs import running_choice, units_running, usage_rate
from survcore.results.answers.group_fits import MEDIAN, GroupFit, answered_units, fit_groups, typical_units
from survcore.results.each_group import Refusals, estimate_each_group
from survcore.results.fits import TOO_FEW_FOR_A_SHAPE

MARGIN = 0.02
"""A cost rate this close to the least counts as nearly as good."""
NO_FAILURE_COST, NEVER_PAYS, NOT_SHOWN, PAYS = "failure-costs-no-more", "never-pays", "not-shown", "pays"
_NEGLIGIBLE = 0.005  # a saving too small to be worth a schedule
_HOURS_A_YEAR = 24 * 365.25
_OLDEST_IN_YEARS = 200  # ages with no unit may be years only up to here
_POINTS = 60

_replacement_age = cached_on_owner(replacement_age)


@dataclass(frozen=True)
class GroupReplacement:
    """One group's best age, the `saving` there with its bounds, and the `finding` that those bounds support."""

    group: GroupFit
    best: Replacement
    saving: Estimate[float]
    finding: str

    @property
    def beyond(self) -> Extrapolation | None:
        """Why the best age is an extrapolation, if it is one."""
        return self.group.extrapolation(self.best.age) if self.best.age < math.inf else None


def has_costs(analysis: Analysis) -> bool:
    return None not in (analysis.settings.answers.planned_cost, analysis.settings.answers.failure_cost)


def yearly_usage(analysis: Analysis) -> float | None:
    """The age that a unit gains in a year, by which a yearly discount is converted. None if nothing says.

    Unless it is typed or follows from the forecast's usage, hours are taken as those of steady running, and small
    ages with no unit as years.
    """
    rate = usage_rate(analysis)
    if typed := analysis.settings.answers.yearly_usage:
        return typed
    if rate.period in PERIODS:
        return rate.usage * PERIODS["year"].days / PERIODS[rate.period].days
    if analysis.unit == "hours":
        return _HOURS_A_YEAR
    return 1.0 if not analysis.unit and ages_watched(typical_units(analysis))[1] <= _OLDEST_IN_YEARS else None


def discount_rate(analysis: Analysis) -> float:
    """The continuous discount for each unit of age."""
    if not (yearly := analysis.settings.answers.discount):
        return 0.0
    if (usage := yearly_usage(analysis)) is None:
        raise NotEstimable(
            "The discount is by the year, and the file does not say how fast the units age.",
            "Give the usage a year, or clear the discount.",
        )
    return yearly / usage


def best_replacement(analysis: Analysis, group: GroupFit) -> Replacement:
    """The cheapest age by one group's fit."""
    settings = analysis.settings.answers
    assert settings.planned_cost is not None and settings.failure_cost is not None
    if group.fit is None:
        raise NotEstimable(group.refusal)
    if group.data.failed <= TOO_FEW_FOR_A_SHAPE and not group.is_bound and group.fit.paper.distribution.has_shape:
        raise NotEstimable(
            f"The best age depends on the shape, which {counted(group.data.failed, 'failure')} cannot show.",
            "Use Weibayes, with a shape that you know from similar parts.",
            code="too-few-for-a-shape",
        )
    return _replacement_age(group.fit, settings.planned_cost, settings.failure_cost, discount=discount_rate(analysis))


def replacement_fits(analysis: Analysis) -> dict[str, GroupFit]:
    """Each group's fit. At an assumed shape, the median bound stands in for an estimate."""
    return {group.name: group for group in fit_groups(analysis, MEDIAN)}


def replace_groups(analysis: Analysis) -> tuple[dict[str, GroupReplacement], Refusals]:
    """Each group's best age, and why any group has none."""
    return estimate_each_group(replacement_fits(analysis), lambda group: _replace_group(analysis, group))


def _replace_group(analysis: Analysis, group: GroupFit) -> GroupReplacement:
    best, settings = best_replacement(analysis, group), analysis.settings.answers
    if (settings.planned_cost or 0) >= (settings.failure_cost or 0):
        return GroupReplacement(group, best, Estimate(0.0, 0.0, 0.0), NO_FAILURE_COST)
    saving = Estimate(best.saving, *best.saving_interval(analysis.level, group.method))
    if saving.lower > 0 and saving.value > _NEGLIGIBLE:
        return GroupReplacement(group, best, saving, PAYS)
    return GroupReplacement(group, best, saving, NOT_SHOWN if saving.upper > _NEGLIGIBLE else NEVER_PAYS)


def nearly_best_ages(best: Replacement) -> tuple[float, float]:
    """Round ages on either side of the best one, between which the cost rate is within `MARGIN` of the least."""
    earliest, latest = best.ages_within(MARGIN)
    room = min(best.age - earliest, latest - best.age)
    step = 10.0 ** math.floor(math.log10(max(room, 1e-6 * best.age) / 2))
    return float(f"{np.ceil(earliest / step) * step:.9g}"), float(f"{np.floor(latest / step) * step:.9g}")


def cost_curve(group: GroupFit, best: Replacement, end: float, level: float | None) -> tuple[Floats, Estimate[Floats]]:
    """Ages up to `end`, and the cost rate of replacing at each, with bounds if a level is given."""
    ages = end * np.linspace(0, 1, _POINTS + 1)[1:] ** 1.3
    ages = np.union1d(ages, [min(best.age, end)])
    rates = best.cost_rate_at(ages)
    if level is None:
        return ages, without_bounds(rates)
    return ages, Estimate(rates, *best.cost_rate_interval(ages, level, group.method))


def units_overdue(analysis: Analysis, replacement: GroupReplacement) -> LifeData | None:
    """The group's running units that are already past the best age. None if there are none."""
    if running_choice(analysis) == STATED or replacement.finding == NEVER_PAYS:
        return None
    try:
        running = units_running(analysis, answered_units(analysis)[replacement.group.name])
    except NotEstimable:
        return None
    overdue = running.lower > replacement.best.age
    return running.take(overdue) if overdue.any() else None
