"""Maximum likelihood, and the cases in which there is no maximum."""

import numpy as np

from survcore.basics.arrays import just_above
from survcore.basics.wording import number
from survcore.errors import NotEstimable
from survcore.life_data import LifeData
from survcore.parametric.distributions import Distribution
from survcore.parametric.evidence import Evidence, evidence_of
from survcore.parametric.likelihood import Likelihood
from survcore.parametric.methods.request import Estimate, Request
from survcore.parametric.offsets import Profile, best_closeness
from survcore.parametric.peak import Peak, summit

_INSTEAD = "Use Weibayes, with a shape that you know from similar parts, or the exponential distribution."


def maximum_likelihood(data: LifeData, request: Request) -> Estimate:
    return maximised(evidence_of(data), request)


def maximised(evidence: Evidence, request: Request) -> Estimate:
    distribution = request.distribution
    _require_maximum(evidence, distribution, request.offset)
    if not request.offset:
        peak = _required(summit(Likelihood(evidence, distribution), request.near)[0], evidence)
        return Estimate(peak.model, peak)
    profile = Profile(evidence, distribution)
    if _rises_to_first_failure(evidence, distribution):
        profile.best = np.inf
    else:
        profile.best = best_closeness(profile.value, profile.grid, profile.limit, rough=request.near is not None)
    peak = _required(profile.peak(profile.best), evidence)
    return Estimate(peak.model, peak, profile)


def _rises_to_first_failure(evidence: Evidence, distribution: Distribution) -> bool:
    """The exponential's density is finite at its start, so the first failure itself is its best offset."""
    inspected = evidence.by.age.size or evidence.within.lower.size
    return not distribution.has_shape and not inspected


def _require_maximum(evidence: Evidence, distribution: Distribution, offset: bool) -> None:
    oldest, first = evidence.last_running, evidence.first_failed
    if oldest <= (0 if distribution.positive else -np.inf):
        raise NotEstimable(
            "No unit is known to have survived for any time: each had failed when first seen, so the lives could "
            "be as short as you like. Add the units that were still running, or inspect earlier."
        )
    if first == np.inf:
        raise NotEstimable(
            "No unit is known to have failed before its cutoff age, so these data say nothing about when units fail. "
            "Give the ages at failure."
        )
    if oldest <= just_above(first) and (distribution.has_shape or offset):
        where = f"at age {number(first)}" if first <= just_above(oldest) else f"just before age {number(first)}"
        raise NotEstimable(
            f"Every failure could have happened {where}, and no unit is known to have run longer. The steeper the "
            f"line, the better it fits, so there is no best one. {_INSTEAD}"
        )


def _required(peak: Peak | None, evidence: Evidence) -> Peak:
    if peak:
        return peak
    if evidence.truncated:
        raise NotEstimable(
            "The likelihood has no maximum: with the units watched over only part of their lives, the fit keeps "
            "improving as its parameters run off without limit. Try another distribution, such as the exponential, "
            "or add units watched from new."
        )
    raise NotEstimable(
        "The likelihood has no maximum: the fraction found failed does not rise with age, so the flatter the line, "
        f"the better it fits. Check the ages and the status column. {_INSTEAD}"
    )
