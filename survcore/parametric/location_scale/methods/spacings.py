"""Maximum product of spacings (Cheng and Amin, 1983): the likelihood of the gaps between failures."""

import numpy as np

from survcore.errors import NotEstimable
from survcore.life_data import LifeData
from survcore.nonparametric.risk_sets import tally
from survcore.parametric.likelihood_terms import terms_from_rows
from survcore.parametric.location_scale.methods.fit_request import FitRequest, PointEstimate
from survcore.parametric.location_scale.methods.maximum_likelihood import maximize_terms


def spacings(data: LifeData, request: FitRequest) -> PointEstimate:
    """The estimate that maximises the product of spacings. A repeated age counts by its density."""
    entry, cutoff = _common_window(data)
    if np.any(data.is_interval & (data.lower > entry)) or not data.failures:
        raise NotEstimable(
            "Spacings lie between failures at known ages, so this method cannot take failures found between "
            "inspections. Use maximum likelihood."
        )
    ages, failed = tally(data.lower[data.is_failure], data.count[data.is_failure])
    if ages.size < len(request.distribution.params) + request.offset:
        raise NotEstimable("There are fewer distinct failure ages than parameters to fit. Use maximum likelihood.")
    if request.distribution.positive and ages[0] == 0:
        raise NotEstimable("A failure at age 0 leaves no first spacing. Use maximum likelihood.")
    edges, censored, repeated = np.concatenate([[entry or -np.inf], ages, [cutoff]]), ~data.is_failure, failed > 1
    lower = np.concatenate([edges[:-1], ages[repeated], data.lower[censored]])
    upper = np.concatenate([edges[1:], ages[repeated], data.upper[censored]])
    count = np.concatenate([np.ones(ages.size + 1), failed[repeated] - 1, data.count[censored]])
    terms = terms_from_rows(
        lower, upper, count, np.broadcast_to(entry, lower.shape), np.broadcast_to(cutoff, lower.shape)
    )
    return PointEstimate(maximize_terms(terms, request).model)


def _common_window(data: LifeData) -> tuple[float, float]:
    entry, cutoff = max(data.entry.max(), 0.0), data.cutoff.min()
    if max(data.entry.min(), 0) < entry or data.cutoff.max() > cutoff:
        raise NotEstimable(
            "Spacings need every unit to have been watched over the same ages, but these entered or were cut off at "
            "different ones. Use maximum likelihood."
        )
    return entry, cutoff
