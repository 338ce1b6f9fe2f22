"""The scenario that is most like some real data."""

from dataclasses import dataclass, replace

import numpy as np

from survcore.basics.arrays import Floats, just_below, rounded
from survcore.basics.wording import counted, number
from survcore.errors import NotEstimable
from survcore.life_data import LifeData
from survcore.nonparametric import kaplan_meier
from survcore.nonparametric.risk_sets import tally
from survcore.parametric import DISTRIBUTIONS, fit
from survcore.simulation.sampling_plans import (
    Ages,
    Inspections,
    OneShot,
    SamplingPlan,
    Staggered,
    StopAtAge,
    StopAtFailure,
)
from survcore.simulation.scenario import MAX_LISTED, Scenario
from survcore.simulation.truth import MAX_NEGATIVE, Truth

MAX_FAILURES = 500
"""At known ages. Beyond this a study is slow and tells nothing new, so the units are scaled down."""

_SPANS, _ENTRIES, _SET_AGES = 40, 40, 125
_DIGITS = 7
_NEARLY = 0.9  # of the oldest age
_FARTHEST = 1.5  # times the last span: to stretch it further would add failures that the data could not have had


@dataclass(frozen=True)
class MatchingScenario:
    """`notes` say where the truth came from, and in what the scenario differs from the data."""

    scenario: Scenario
    notes: tuple[str, ...]


def matching_scenario(
    data: LifeData, distribution: str = "weibull", assumed_shape: float | None = None
) -> MatchingScenario:
    """The scenario most like these data. With an `assumed_shape`, the truth is the Weibull of that shape."""
    watched = data.age > 0
    if not watched.any():
        raise NotEstimable("Every age is 0, so these data suggest no lives to simulate.")
    notes = [] if watched.all() else [f"It leaves out {counted(data.count[~watched].sum(), 'unit')} of age 0."]
    data = data if watched.all() else data.take(watched)
    truth, origin = _assumed(data, assumed_shape, "as for Weibayes") if assumed_shape else _fitted(data, distribution)
    entries = _entries(data) if data.has_late_entry else ()
    scenario = Scenario(truth, data.units, _plan(data), entries if any(entries) else ())
    notes = [origin, *notes, *_differences(data, scenario)]
    if not scenario.plan.inspects and scenario.failures > MAX_FAILURES:
        scenario = _scaled(scenario, MAX_FAILURES / scenario.failures)
        notes.append(
            f"The {data.units:,} units are scaled down to {scenario.units:,}, to keep the study quick. With more "
            "failures, bounds only come closer to their stated level and estimates spread less."
        )
    scenario.check()
    return MatchingScenario(scenario, tuple(notes))


def _fitted(data: LifeData, distribution: str) -> tuple[Truth, str]:
    """The fit asked for; failing that a Weibull; failing that a constant rate."""
    for name in dict.fromkeys([distribution, "weibull"]):
        try:
            truth = Truth.near(name, fit(data, name).params)
            truth.check()
        except NotEstimable:
            continue
        if truth.model.probability(0.0) <= MAX_NEGATIVE * data.failed / data.units:
            origin = f"The true distribution is the maximum-likelihood {DISTRIBUTIONS[name].label} fit"
            unfit = f", since the {DISTRIBUTIONS[distribution].label} has no fit whose lives are all positive"
            return truth, f"{origin}{'' if name == distribution else unfit}."
    return _assumed(data, 1.0, "since these data have no fit" if data.failed else "since no unit has failed")


def _assumed(data: LifeData, shape: float, why: str) -> tuple[Truth, str]:
    oldest = data.age.max()
    exposure = data.count @ ((data.age / oldest) ** shape - (np.maximum(data.entry, 0) / oldest) ** shape)
    scale = oldest * (exposure / (data.failed or np.log(2))) ** (1 / shape)
    chosen = "gives as many failures as yours" if data.failed else "makes no failure as likely as not"
    origin = f"The true shape is an assumption, {why}, and the scale is the one that {chosen}. Try other shapes."
    return Truth.near("weibull", {"shape": shape, "scale": scale}), origin


def _plan(data: LifeData) -> SamplingPlan:
    if data.failed - data.failures > data.failures:
        return _inspection_plan(data)
    stops = data.age[data.is_suspension]
    if not stops.size:
        return SamplingPlan()
    oldest = float(data.age.max())
    if stops.min() < just_below(oldest):
        return Staggered(_spans(data))
    ends_on_failure = np.any(data.age[data.is_failure] >= just_below(oldest))
    return StopAtFailure(data.failed) if ends_on_failure and not data.has_late_entry else StopAtAge(oldest)


def _inspection_plan(data: LifeData) -> SamplingPlan:
    entry = np.maximum(data.entry, 0)
    seen_once = np.all(data.lower[data.is_interval] <= entry[data.is_interval])
    if seen_once and not data.has_late_entry:
        return OneShot(_typical(data.age, data.count, _SPANS))
    ages = np.unique(np.concatenate([data.lower[data.is_interval].clip(0), data.age[~data.is_failure], entry]))
    ages = ages[ages > 0]
    if ages.size > _SET_AGES:
        return _equal_steps(data)
    to_the_end = np.all(data.age[data.is_suspension] >= just_below(ages[-1]))
    return Inspections(_shortest_list(ages), () if to_the_end else _spans(data))


def _equal_steps(data: LifeData) -> SamplingPlan:
    """Inspections at the usual interval, to stand in for each unit's own."""
    oldest, widths = data.age.max(), (data.upper - data.lower.clip(0))[data.is_interval]
    step = rounded(np.clip(np.median(widths), oldest / _SPANS, oldest / 2), 2)
    ages = [rounded(step * place, _DIGITS) for place in range(1, int(np.ceil(oldest / step)) + 1)]
    return Inspections(tuple(ages), _spans(data))


def _spans(data: LifeData) -> Ages:
    """Equally likely lengths of watch, by Kaplan-Meier with the roles reversed: a failure hides a unit's stop."""
    spans = data.age - np.maximum(data.entry, 0)
    ends = LifeData(
        np.where(data.is_suspension, spans, spans * (1 - 1e-9)),
        np.where(data.is_suspension, spans, np.inf),
        count=data.count,
    )
    stopping = kaplan_meier(ends)
    longest = spans.max()
    few, many = (
        np.append(stopping.ages, longest)[np.searchsorted(1 - stopping.values, _shares(min(data.units, most)))]
        for most in (_SPANS, MAX_LISTED)
    )
    if data.has_late_entry or few[-1] >= _NEARLY * longest:
        return _shortest_list(few)
    # The few oldest units weigh most in a fit, so the list is made long enough to hold them.
    return _shortest_list(np.append(many[:-1], longest) if longest <= _FARTHEST * many[-1] else many)


def _entries(data: LifeData) -> Ages:
    """Equally likely entry ages. Set ages, as in period counts, are all kept, so that no gap opens in the watch."""
    ages, entered = tally(np.maximum(data.entry, 0), data.count)
    if ages.size > _SET_AGES:
        return _typical(ages, entered, _ENTRIES)
    spare = MAX_LISTED - ages.size
    repeats = entered if data.units <= MAX_LISTED else np.maximum(np.floor(spare * entered / data.units), 1)
    return _shortest_list(np.repeat(ages, repeats.astype(np.intp)))


def _typical(ages: Floats, count: Floats, most: int) -> Ages:
    """Equally likely ages that spread as these do."""
    order = np.argsort(ages)
    so_far = np.cumsum(count[order])
    return _shortest_list(ages[order[so_far.searchsorted(_shares(int(min(so_far[-1], most))) * so_far[-1])]])


def _shares(count: int) -> Floats:
    return (np.arange(count) + 0.5) / count


def _shortest_list(ages: Floats) -> Ages:
    """The values, with no more repeats than their proportions need."""
    distinct, repeats = np.unique([rounded(age, _DIGITS) for age in ages], return_counts=True)
    return tuple(np.repeat(distinct, repeats // np.gcd.reduce(repeats)).tolist())


def _differences(data: LifeData, scenario: Scenario) -> list[str]:
    notes = []
    if data.failures and data.has_intervals:
        kind = "found at inspections" if scenario.plan.inspects else "at known ages"
        notes.append(f"Every failure is simulated as most of yours are: {kind}.")
    if not scenario.plan.inspects and np.unique(data.age[data.is_failure]).size < data.failures / 3:
        notes.append("Simulated failures have exact ages, while many of yours share one.")
    if isinstance(scenario.plan, Inspections) and np.unique(data.age[~data.is_failure]).size > _SET_AGES:
        notes.append("Your units were inspected at ages of their own; equal steps of the usual length stand in.")
    longest = max(getattr(scenario.plan, "spans", ()), default=np.inf)
    if not data.has_late_entry and longest < _NEARLY * data.age.max():
        notes.append(f"Your units past age {number(longest)}, up to {number(data.age.max())}, are too rare to imitate.")
    if data.has_cutoff:
        notes.append("Right truncation is not simulated, so your own results are less sure than these.")
    if not isinstance(scenario.plan, StopAtFailure) and data.suspensions:
        notes.append(
            f"At your number of units, about {number(rounded(scenario.failures), 2)} fail in a sample; "
            f"in your data, {data.failed:,} did."
        )
    return notes


def _scaled(scenario: Scenario, factor: float) -> Scenario:
    plan = StopAtFailure(MAX_FAILURES) if isinstance(scenario.plan, StopAtFailure) else scenario.plan
    return replace(scenario, units=max(round(scenario.units * factor), MAX_FAILURES), plan=plan)
