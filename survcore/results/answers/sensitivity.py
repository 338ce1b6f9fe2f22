"""How much the B-life and the verdict depend on the analyst's choices, and on single rows."""

from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from survcore.analysis import Analysis
from survcore.analysis.settings.fit import FitSettings
from survcore.basics.cache import cached_on_owner
from survcore.basics.estimate import Estimate
from survcore.basics.progress import with_progress
from survcore.decisions import Requirement, influential_rows, judge
from survcore.decisions.alternatives import PLAUSIBLE, Alternative, other_distributions, other_methods, other_shapes
from survcore.decisions.estimates import soundest_bounds
from survcore.decisions.influence import without
from survcore.decisions.requirement import MET, life_either_way, outcome_of
from survcore.errors import NotEstimable
from survcore.life_data import LifeData
from survcore.parametric import DISTRIBUTIONS, LocationScaleFit, fit
from survcore.parametric.models.group_mixture import GroupMixture
from survcore.parametric.models.stress import LAWS
from survcore.results.ageing import ageing
from survcore.results.answers.group_fits import (
    GroupFit,
    answered_units,
    confidence_of,
    fit_groups,
    fit_named,
    fraction_of,
    requirement_of,
    with_fit_settings,
)
from survcore.results.answers.rival_fits import RivalFit, better_fits
from survcore.results.fit_cautions import OTHER_MODEL
from survcore.results.fit_data import as_fitted
from survcore.results.fits import fit_of
from survcore.results.stress import stress_model
from survcore.results.stress.checks import rivals_of

_FIRM = 0.95  # the level at which one group's shape alone rules out a constant failure rate
_USUAL_DISTRIBUTIONS = ("weibull", "lognormal", "loglogistic")
_TRENDS = ("wear-out", "early")


@dataclass(frozen=True)
class LifeByChoice:
    """The B-life between one-sided bounds under one choice.

    It has no `outcome` without a requirement or bounds, nor where only optimistic bounds would call it met.
    """

    label: str
    life: Estimate[float]
    outcome: str | None


@dataclass(frozen=True)
class Sensitivity:
    """The B-life under each fit, the user's own first, and from the curve. `ruled_out` names distributions."""

    fitted: list[LifeByChoice]
    observed: LifeByChoice | None
    ruled_out: list[str]


def examined_group(analysis: Analysis) -> GroupFit:
    """The group picked, or else that of the shortest B-life, in which a verdict is most in doubt."""
    groups, fraction = fit_groups(analysis), fraction_of(analysis)
    picked = [group for group in groups if group.name == analysis.settings.answers.group]
    return min(picked or groups, key=lambda group: group.fit.quantile(fraction) if group.fit else np.inf)


def sensitivity_of(analysis: Analysis, group: GroupFit) -> Sensitivity:
    """The group's B-life and verdict under every defensible choice."""
    fraction, confidence, requirement = fraction_of(analysis), confidence_of(analysis), requirement_of(analysis)
    alternatives, ruled_out = alternatives_of(analysis, group)
    fitted: list[LifeByChoice] = []
    observed = None
    for alternative in with_progress(alternatives, "Trying every choice"):
        if requirement and not alternative.is_optimistic:
            verdict = judge(alternative.fit, replace(requirement, on_life=True))
            life = Estimate(verdict.estimate, verdict.lower, verdict.upper)
            fitted.append(LifeByChoice(alternative.label, life, verdict.outcome))
            continue
        life = alternative.life(fraction, confidence)
        outcome = outcome_of(life, requirement.age) if requirement and not np.isnan(life.lower) else None
        is_unfounded = outcome == MET and fitted[0].outcome != MET
        fitted.append(LifeByChoice(alternative.label, life, None if is_unfounded else outcome))
    if curve := group.curve:
        life = life_either_way(curve, fraction, confidence, soundest_bounds(curve))
        observed = LifeByChoice("Distribution-free", life, judge(curve, requirement).outcome if requirement else None)
    return Sensitivity(fitted, observed, ruled_out)


def alternatives_of(analysis: Analysis, group: GroupFit) -> tuple[list[Alternative], list[str]]:
    """The fits that an analyst could have defended, the user's own first, and the distributions ruled out."""
    own, settings = group.fit, group.settings
    if own is None:
        return _plausible(analysis, group.data)
    if group.is_bound:
        shapes = other_shapes(group.data, settings.assumed_shape, confidence_of(analysis))
        return [shapes.pop(settings.assumed_shape), *shapes.values()], []
    if group.is_carried:
        return _other_laws(analysis)
    rivals = [
        Alternative(_rival_label(each), each.fit, soundest_bounds(each.fit)) for each in better_fits(analysis, group)
    ]
    if not isinstance(own, LocationScaleFit):
        same_model, ruled_out = _same_model(analysis, group)
        return [Alternative(own.label, own, soundest_bounds(own)), *same_model, *rivals], ruled_out
    methods = list(other_methods(lambda name: fit_of(group.data, replace(settings, method=name), analysis.level)))
    yours = next(each for each in methods if each.fit.method == own.method)
    yours = replace(yours, bounds=soundest_bounds(own), is_optimistic=False)
    try:
        plausible, ruled_out = _plausible(analysis, group.data)
    except NotEstimable:
        plausible, ruled_out = [], []
    others = [each for each in plausible if each.label != own.label]
    return [yours, *rivals, *others, *(each for each in methods if each.label != yours.label)], ruled_out


def _other_laws(analysis: Analysis) -> tuple[list[Alternative], list[str]]:
    """The fit at the use conditions under each plausible distribution and law of stress, the chosen one first."""
    alternatives = []
    for rival in rivals_of(stress_model(analysis)):
        if rival.is_chosen or rival.is_plausible:
            at_use, label = rival.model.at(rival.model.use), DISTRIBUTIONS[rival.model.fit.distribution].label
            if rival.changed:
                label += f", {LAWS[rival.changed.law].label} for {rival.changed.header.noun}"
            alternatives.append(Alternative(label, at_use, soundest_bounds(at_use)))
    return alternatives, []


def _rival_label(rival: RivalFit) -> str:
    return rival.fit.label if rival.code == OTHER_MODEL else "Failures as intervals"


def _same_model(analysis: Analysis, group: GroupFit) -> tuple[list[Alternative], list[str]]:
    """A richer model with each other usual distribution that is plausible, and the labels of those that are not."""
    assert group.fit is not None
    fits = [group.fit]
    for name in _USUAL_DISTRIBUTIONS:
        with suppress(NotEstimable):
            other = with_fit_settings(analysis, model=group.settings.model, distribution=name)
            if name != group.fit.distribution and (fitted := fit_named(other, group.name).fit):
                fits.append(fitted)
    least = max(each.log_likelihood for each in fits) - PLAUSIBLE / 2
    plausible = [each for each in fits[1:] if each.log_likelihood >= least]
    ruled_out = [each.label for each in fits if each.log_likelihood < least]
    return [Alternative(each.label, each, soundest_bounds(each)) for each in plausible], ruled_out


def _plausible(analysis: Analysis, data: LifeData) -> tuple[list[Alternative], list[str]]:
    """The plausible distributions, less the exponential where the failure rate is shown to change.

    AICc credits the exponential for its lone parameter, and so can keep it even then.
    """
    plausible, ruled_out = other_distributions(data)
    rest = [each for each in plausible if each.fit.distribution != "exponential"]
    if 0 < len(rest) < len(plausible) and _rate_changes(analysis, data):
        return rest, [*ruled_out, *(each.label for each in plausible if each not in rest)]
    return plausible, ruled_out


def _rate_changes(analysis: Analysis, data: LifeData) -> bool:
    """Whether this group shows so firmly, or each of several groups shows the same trend."""
    if _trend(analysis, data, _FIRM) in _TRENDS:
        return True
    groups = answered_units(analysis).values()
    if len(groups) < 2:
        return False
    trends = {_trend(analysis, as_fitted(analysis, each), analysis.level) for each in groups}
    return len(trends) == 1 and trends.pop() in _TRENDS


def _trend(analysis: Analysis, data: LifeData, level: float) -> str:
    """What a Weibull's shape shows. Returns at their periods' ends must show the same within their periods."""
    try:
        timings = dict.fromkeys([data, as_fitted(analysis, data, within_period=True)])
        trends = {ageing(*fit(each).parameter_interval("shape", level)) for each in timings}
    except NotEstimable:
        return "open"
    return trends.pop() if len(trends) == 1 else "open"


@dataclass(frozen=True, eq=False)
class Influence:
    """`rows` is as `influential_rows` gives it. With a requirement, `outcomes` has the verdict without each row.

    An outcome is None where no fit is left. `changed` counts those that differ from the verdict on all the rows.
    """

    rows: pd.DataFrame
    outcomes: list[str | None]
    changed: int


def influence_of(analysis: Analysis, group: GroupFit) -> Influence | None:
    """The rows that move the group's B-life most, or None where it has no fit or only one row."""
    if group.fit is None or len(group.data) == 1:
        return None
    if isinstance(group.fit, GroupMixture):
        raise NotEstimable("Rows are left out within one group's fit.", "Switch off “Take the groups together”.")
    if group.is_carried:
        raise NotEstimable(
            "In an accelerated test it is whole conditions that sway the answer, more than single rows.",
            "The Stress page tests each, and can leave one out.",
        )
    level = confidence_of(analysis) if group.is_bound else analysis.level  # such a line is the bound at its level
    rows = _influential_rows(group.data, group.settings, level, fraction_of(analysis))
    if (requirement := requirement_of(analysis)) is None:
        return Influence(rows, [], 0)
    outcomes = [
        _outcome_without(group.data, group.settings, row, requirement)
        for row in with_progress(rows["row"].tolist(), "Judging without each row")
    ]
    whole = judge(group.fit, requirement).outcome
    return Influence(rows, outcomes, sum(outcome != whole for outcome in outcomes))


@cached_on_owner
def _influential_rows(data: LifeData, settings: FitSettings, level: float, fraction: float) -> pd.DataFrame:
    return influential_rows(data, fraction, lambda rows: fit_of(rows, settings, level))


@cached_on_owner
def _outcome_without(data: LifeData, settings: FitSettings, row: int, requirement: Requirement) -> str | None:
    try:
        return judge(fit_of(without(data, row), settings, requirement.confidence), requirement).outcome
    except NotEstimable:
        return None
