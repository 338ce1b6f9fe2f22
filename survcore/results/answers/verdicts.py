"""Each group's verdict on the requirement, and the test that would show one left open."""

import math
from dataclasses import dataclass

from survcore.analysis import Analysis
from survcore.basics.progress import with_progress
from survcore.decisions import Requirement, Verdict, judge
from survcore.decisions.alternatives import other_shapes
from survcore.decisions.extrapolation import Extrapolation, extrapolation
from survcore.decisions.planning import DemonstrationPlan, further_running, plans_by_length
from survcore.decisions.requirement import MET, NOT_MET, NOT_SHOWN
from survcore.errors import NotEstimable
from survcore.parametric import fit
from survcore.results.answers.group_fits import GroupFit, answered_units, fit_group, fit_groups
from survcore.results.fit_data import as_fitted, at_period_ends
from survcore.results.groups import NoGroupEstimable


@dataclass(frozen=True)
class GroupVerdict:
    """`verdict` is the fit's, or the curve's where there is no fit. `nonparametric` is always the curve's."""

    group: GroupFit
    verdict: Verdict
    nonparametric: Verdict | None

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
    def curve_contradicts(self) -> bool:
        """Whether the distribution-free verdict is the opposite."""
        return self.nonparametric is not None and {self.verdict.outcome, self.nonparametric.outcome} == {MET, NOT_MET}

    @property
    def beyond(self) -> Extrapolation | None:
        """Why the verdict is an extrapolation, if it is one."""
        requirement = self.verdict.requirement
        return extrapolation(self.group.data, requirement.age, requirement.fraction) if self.group.fit else None


def judge_groups(analysis: Analysis, requirement: Requirement) -> list[GroupVerdict]:
    """Judge each group on its own."""
    verdicts = []
    for group in with_progress(fit_groups(analysis), "Judging the requirement"):
        nonparametric = judge(group.curve, requirement) if group.curve else None
        verdict = judge(group.fit, requirement) if group.fit else nonparametric
        if verdict is None:
            raise NoGroupEstimable({group.name: NotEstimable(group.refusal)})
        verdicts.append(GroupVerdict(group, verdict, nonparametric))
    return verdicts


def overall_outcome(verdicts: list[GroupVerdict]) -> str:
    """The worst of the outcomes. One that hangs on a shape which nobody chose counts as not shown."""
    outcomes = {
        NOT_SHOWN if each.group.stands_in and each.shapes_against else each.verdict.outcome for each in verdicts
    }
    return next(outcome for outcome in (NOT_MET, NOT_SHOWN, MET) if outcome in outcomes)


def outcome_within_periods(analysis: Analysis, judged: GroupVerdict) -> str | None:
    """The outcome with each warranty return within its period, if they are now at the periods' ends and it differs."""
    if not at_period_ends(analysis):
        return None
    group, requirement = judged.group, judged.verdict.requirement
    data = as_fitted(analysis, answered_units(analysis)[group.name], within_period=True)
    refit = fit_group(group.name, data, group.settings, requirement.confidence).fit
    outcome = judge(refit, requirement).outcome if refit else None
    return None if outcome == judged.verdict.outcome else outcome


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
    unsettled = [each.group for each in judge_groups(analysis, requirement) if each.verdict.outcome == NOT_SHOWN]
    if not unsettled:
        return None
    shape, first = planning_shape(analysis, unsettled), unsettled[0]
    plans, chances, further = plans_by_length(requirement, shape.value), [], 0.0
    if len(unsettled) == 1 and first.fit and not first.is_bound:
        chances = [plan.chance_of_passing(first.fit) for plan in plans]
    if len(answered_units(analysis)) == 1 and not first.data.failed:
        further = further_running(first.data, requirement, shape.value)
    return Demonstration(shape, plans, chances, further)


def planning_shape(analysis: Analysis, groups: list[GroupFit]) -> PlanningShape:
    """The shape typed, or else the lowest of these groups', since that gives a longer test the least credit."""
    if typed := analysis.settings.answers.test_shape:
        return PlanningShape(typed, "given")
    assumed, fitted = analysis.settings.fit.assumed_shape, [_weibull_shape(analysis, group) for group in groups]
    lowest = min(assumed if math.isnan(shape) else shape for shape in fitted)
    return PlanningShape(float(f"{lowest:.2g}"), "fitted") if lowest in fitted else PlanningShape(assumed, "assumed")


def _weibull_shape(analysis: Analysis, group: GroupFit) -> float:
    """The fitted shape, or NaN. Returns are taken within their periods: at the ends they give too high a shape."""
    if group.is_bound:
        return math.nan
    try:
        return fit(as_fitted(analysis, answered_units(analysis)[group.name], within_period=True)).params["shape"]
    except NotEstimable:
        return math.nan
