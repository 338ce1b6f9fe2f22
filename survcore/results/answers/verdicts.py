"""Each group's verdict on the requirement, and the test that would show one left open."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from survcore.analysis import Analysis
from survcore.basics.arrays import rounded
from survcore.basics.progress import with_progress
from survcore.decisions import Requirement, Verdict, judge
from survcore.decisions.alternatives import other_shapes
from survcore.decisions.extrapolation import Extrapolation
from survcore.decisions.planning import USUAL_LENGTHS, DemonstrationPlan, further_running, plans_by_length
from survcore.decisions.requirement import MET, NOT_MET, NOT_SHOWN, required_estimate
from survcore.errors import NotEstimable
from survcore.parametric import Fit, fit
from survcore.parametric.models.dead_on_arrival import FitWithDead
from survcore.results.answers.group_fits import GroupFit, answered_units, fit_groups, requirement_of
from survcore.results.answers.rival_fits import RivalFit, better_fits, equally_good_fits
from survcore.results.each_group import NoGroupEstimable
from survcore.results.fit_data import as_fitted
from survcore.results.fits import TOO_FEW_FOR_A_SHAPE
from survcore.results.stress.checks import rivals_of
from survcore.results.stress.model import stress_model, weibull_shape

_SHAPES = 0.05, 50  # the least and the greatest at which a test is planned


class Dispute(NamedTuple):
    """Another verdict on the same units, by a `rival` fit, `by_law` of stress, or else by the curve."""

    verdict: Verdict
    rival: RivalFit | None = None
    by_law: bool = False


@dataclass(frozen=True)
class GroupVerdict:
    """`own` is the fit's verdict, or the curve's where there is no fit. `nonparametric` is always the curve's.

    `disputes` are the verdicts that overturn a "met" or a "not met" of its own.
    """

    group: GroupFit
    own: Verdict
    nonparametric: Verdict | None
    disputes: list[Dispute]

    @property
    def verdict(self) -> Verdict:
        """Its own verdict or, if that is disputed, "not shown" with only what every side shows."""
        if not self.disputes:
            return self.own
        sides = [self.own, *(dispute.verdict for dispute in self.disputes)]
        lower, reached = (float(np.nanmin([getattr(each, name) for each in sides])) for name in ("lower", "confidence"))
        upper = float(np.nanmax([each.upper for each in sides]))
        return replace(self.own, outcome=NOT_SHOWN, lower=lower, upper=upper, confidence=reached)

    @property
    def rests_on_shape(self) -> bool:
        """Whether only an assumed shape settles it."""
        if not self.group.is_bound or self.verdict.outcome == NOT_SHOWN:
            return False
        agreed = self.nonparametric is not None and self.nonparametric.outcome == self.verdict.outcome
        return not agreed or self.group.data.entry.min() > 0

    @property
    def shapes_against(self) -> list[float]:
        """The usual shapes at which a verdict that rests on a shape would be another."""
        if not self.rests_on_shape:
            return []
        requirement, outcome = self.verdict.requirement, self.verdict.outcome
        others = other_shapes(self.group.data, self.group.settings.assumed_shape, requirement.confidence)
        return [shape for shape, other in others.items() if judge(other.fit, requirement).outcome != outcome]

    @property
    def beyond(self) -> Extrapolation | None:
        """Why the verdict is an extrapolation, if it is one."""
        requirement = self.verdict.requirement
        return self.group.extrapolation(requirement.age, requirement.fraction) if self.group.fit else None

    @property
    def life_beyond(self) -> Extrapolation | None:
        """Why the estimate of a required B-life is an extrapolation, as it can be though the age required is not."""
        requirement, estimate = self.verdict.requirement, self.verdict.estimate
        if not (self.group.fit and requirement.on_life and math.isfinite(estimate)):
            return None
        return self.group.extrapolation(estimate, requirement.fraction)


def judge_groups(analysis: Analysis, requirement: Requirement) -> list[GroupVerdict]:
    """Judge each group on its own."""
    groups = with_progress(fit_groups(analysis), "Judging the requirement")
    return [judge_group(analysis, group, requirement) for group in groups]


def judge_group(analysis: Analysis, group: GroupFit, requirement: Requirement) -> GroupVerdict:
    """A verdict stands only if each fit that the data back as well agrees, and the curve does not show the opposite."""
    nonparametric = judge(group.curve, requirement) if group.curve else None
    own = judge(group.fit, requirement) if group.fit else nonparametric
    if own is None:
        raise NoGroupEstimable({group.name: NotEstimable(group.refusal)})
    disputes = []
    if own.outcome != NOT_SHOWN:
        # A mere hint of another model arises by chance in plain samples, so it disputes only a model with parts.
        close = equally_good_fits(analysis, group) if group.fit and group.fit.components else []
        for rival in [*better_fits(analysis, group), *close]:
            if (other := judge(rival.fit, requirement)).outcome != own.outcome:
                disputes.append(Dispute(other, rival))
        if group.is_carried and (dispute := _contradicting_law(analysis, own)):
            disputes.append(dispute)
    if nonparametric and {own.outcome, nonparametric.outcome} == {MET, NOT_MET}:
        only_of_survivors = nonparametric.outcome == MET and group.data.entry.min() > 0
        if not only_of_survivors:
            disputes.append(Dispute(nonparametric))
    return GroupVerdict(group, own, nonparametric, disputes)


def _contradicting_law(analysis: Analysis, own: Verdict) -> Dispute | None:
    """The verdict under the plausible law or distribution whose estimate is furthest on the other side, if any is."""
    requirement, sign = own.requirement, 1 if own.outcome == MET else -1
    fits = [each.model.at(each.model.use) for each in rivals_of(stress_model(analysis)) if each.is_plausible]
    furthest = min(fits, key=lambda each: sign * required_estimate(each, requirement))
    contradicts = sign * (required_estimate(furthest, requirement) - requirement.target) < 0
    return Dispute(judge(furthest, requirement), by_law=True) if contradicts else None


def overall_outcome(verdicts: list[GroupVerdict]) -> str:
    """The worst of the outcomes. One that hangs on a shape which nobody chose counts as not shown."""
    outcomes = {
        NOT_SHOWN if each.group.stands_in and each.shapes_against else each.verdict.outcome for each in verdicts
    }
    return next(outcome for outcome in (NOT_MET, NOT_SHOWN, MET) if outcome in outcomes)


@dataclass(frozen=True)
class PlanningShape:
    """The Weibull shape at which a test is planned. Its `origin` is "given", "fitted" or "assumed"."""

    value: float
    origin: str


@dataclass(frozen=True)
class Demonstration:
    """Tests of the usual lengths that would show the requirement if no unit fails.

    `chances` are those of passing each, by the present fit, where one group with an estimate is left open.
    `further` is how much longer the present units would have to run in place of a test, or 0 if that cannot show it.
    """

    shape: PlanningShape
    plans: list[DemonstrationPlan]
    chances: list[float]
    further: float


def demonstration_of(analysis: Analysis, requirement: Requirement) -> Demonstration | None:
    """The tests that would settle the groups left open, or None if every group is settled."""
    left_open = [each for each in judge_groups(analysis, requirement) if each.verdict.outcome == NOT_SHOWN]
    if not left_open:
        return None
    unsettled = [each.group for each in left_open]
    shape, first = planning_shape(analysis, unsettled), unsettled[0]
    plans, chances, further = plans_by_length(requirement, shape.value), [], 0.0
    if len(unsettled) == 1 and first.fit and not first.is_bound and not left_open[0].disputes:
        chances = [plan.chance_of_passing(first.fit) for plan in plans]
    if len(answered_units(analysis)) == 1 and not first.data.failed:
        further = further_running(first.data, requirement, shape.value)
    return Demonstration(shape, plans, chances, further)


def planning_shape(analysis: Analysis, groups: list[GroupFit]) -> PlanningShape:
    """The shape typed, or else the lowest of these groups', since that gives a longer test the least credit."""
    if typed := analysis.settings.answers.test_shape:
        return PlanningShape(typed, "given")
    return min((_group_shape(analysis, group) for group in groups), key=lambda shape: shape.value)


def _group_shape(analysis: Analysis, group: GroupFit) -> PlanningShape:
    """The fitted shape, or else the assumed one. A shape from very few failures counts only if it is the lower."""
    assumed, fitted = analysis.settings.fit.assumed_shape, _weibull_shape(analysis, group)
    if math.isnan(fitted) or (group.data.failed <= TOO_FEW_FOR_A_SHAPE and fitted > assumed):
        return PlanningShape(assumed, "assumed")
    return PlanningShape(rounded(fitted, 2), "fitted")


def _weibull_shape(analysis: Analysis, group: GroupFit) -> float:
    """The fitted shape, or NaN. Returns are taken within their periods: at the ends they give too high a shape."""
    if group.is_bound:
        return math.nan
    try:
        if group.is_carried:
            return weibull_shape(stress_model(analysis))
        if group.fit and (group.fit.components or isinstance(group.fit, FitWithDead)):
            return _local_shape(analysis, group.fit)
        units = answered_units(analysis)[group.name]
        return fit(as_fitted(analysis, units, within_period=True)).params["shape"]
    except NotEstimable:
        return math.nan


def _local_shape(analysis: Analysis, fitted: Fit) -> float:
    """The least slope of a curved fit on Weibull paper, from the required age to each usual length of test."""
    requirement = requirement_of(analysis)
    age = requirement.age if requirement else fitted.quantile(analysis.settings.b_life)
    lengths = np.array(USUAL_LENGTHS[1:])
    with np.errstate(all="ignore"):
        slopes = np.log(fitted.cumulative_hazard(age * lengths) / fitted.cumulative_hazard(age)) / np.log(lengths)
    return float(np.clip(slopes.min(), *_SHAPES))
