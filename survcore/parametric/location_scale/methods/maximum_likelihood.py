"""Maximum likelihood, and the cases in which there is no maximum."""

import numpy as np

from survcore.basics.arrays import just_above
from survcore.basics.wording import number
from survcore.errors import NotEstimable
from survcore.life_data import LifeData
from survcore.parametric.likelihood_terms import LikelihoodTerms, likelihood_terms
from survcore.parametric.location_scale.distributions import Distribution
from survcore.parametric.location_scale.likelihood import Likelihood
from survcore.parametric.location_scale.methods.fit_request import FitRequest, PointEstimate
from survcore.parametric.location_scale.offsets import OffsetProfile, maximize_over_offsets
from survcore.parametric.location_scale.optimize import MleResult, maximize_likelihood

_INSTEAD = "Use Weibayes, with a shape that you know from similar parts, or the exponential distribution."


def maximum_likelihood(data: LifeData, request: FitRequest) -> PointEstimate:
    """The maximum-likelihood estimate."""
    return maximize_terms(likelihood_terms(data), request)


def maximize_terms(terms: LikelihoodTerms, request: FitRequest) -> PointEstimate:
    distribution = request.distribution
    _require_maximum(terms, distribution, request.offset)
    if not request.offset:
        mle = _required(maximize_likelihood(Likelihood(terms, distribution), request.near)[0], terms)
        return PointEstimate(mle.model, mle)
    profile = OffsetProfile(terms, distribution)
    if _rises_to_first_failure(terms, distribution):
        profile.best = np.inf
    else:
        profile.best = maximize_over_offsets(profile.value, profile.grid, profile.limit, rough=request.near is not None)
    mle = _required(profile.mle(profile.best), terms)
    return PointEstimate(mle.model, mle, profile)


def _rises_to_first_failure(terms: LikelihoodTerms, distribution: Distribution) -> bool:
    """Whether the best offset is the first failure itself, as for the exponential, whose density starts finite."""
    inspected = terms.left.age.size or terms.interval.lower.size
    return not distribution.has_shape and not inspected


def _require_maximum(terms: LikelihoodTerms, distribution: Distribution, offset: bool) -> None:
    oldest, first = terms.last_running, terms.first_failed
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


def _required(mle: MleResult | None, terms: LikelihoodTerms) -> MleResult:
    if mle:
        return mle
    if terms.truncated:
        raise NotEstimable(
            "The likelihood has no maximum: with the units watched over only part of their lives, the fit keeps "
            "improving as its parameters run off without limit. Try another distribution, such as the exponential, "
            "or add units watched from new."
        )
    raise NotEstimable(
        "The likelihood has no maximum: the fraction found failed does not rise with age, so the flatter the line, "
        f"the better it fits. Check the ages and the status column. {_INSTEAD}"
    )
