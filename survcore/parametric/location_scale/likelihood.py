"""The log-likelihood, written once for all distributions.

Ages are standardised to u, so that their unit does not matter, and z = slope × u - shift. In (shift, slope) the
log-likelihood of a location-scale family is concave, unless the data are truncated (Burridge, 1981).
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping

import numpy as np
from numpy.typing import ArrayLike

from survcore.basics.arrays import Floats, Numbers, Numeric, shaped_like
from survcore.life_data import LifeData
from survcore.parametric.likelihood_terms import LikelihoodTerms, likelihood_terms
from survcore.parametric.location_scale.distributions import Distribution
from survcore.parametric.location_scale.location_scale_model import LocationScaleModel, model
from survcore.parametric.location_scale.standard_variables import Standard, Term, log_complement

VALUE, SHIFT, SLOPE, SHIFT_SHIFT, SHIFT_SLOPE, SLOPE_SLOPE = range(6)
_SIGNS = np.array([[1.0], [-1], [1], [1], [-1], [1]])  # of those six: z falls as the shift rises
_CELLS = 40_000  # points × rows worked on at once: they fit in the processor's cache
_STEP_SIZE = 1e-4


class Likelihood:
    """The log-likelihood of one distribution, at one offset, as a function of (shift, slope)."""

    @np.errstate(all="ignore")
    def __init__(self, terms: LikelihoodTerms, distribution: Distribution, offset: Numbers | None = None) -> None:
        self.distribution, self.offset = distribution, None if offset is None else float(offset)
        self.terms = terms = terms.since(self.offset or 0.0) if distribution.positive else terms
        exact = distribution.axis(terms.exact.age)
        if not distribution.has_shape:  # its density is finite at age 0, and this near 0 it is the same
            exact = np.where(terms.exact.age == 0, np.log(max(terms.last_running, 1e-200)) - 60, exact)
        right, left, lower, upper = map(distribution.axis, (terms.right.age, terms.left.age, *terms.interval[:2]))
        failed = np.concatenate([exact, left, (lower + upper) / 2])
        weight = np.concatenate([terms.exact.weight, terms.left.weight, terms.interval.weight]).clip(0)
        self.failed = float(weight.sum())
        self.centre, self.spread = _centre_and_spread(failed, weight, distribution.axis(terms.last_running))
        if not distribution.has_shape:
            self.centre, self.spread = float(np.concatenate([failed, right]).max(initial=-700)), 1.0
        self._exact_count = float(terms.exact.weight.sum())
        self._constant = terms.constant - (terms.exact.weight @ exact if distribution.positive else 0)
        self._singles = [
            (kind, u, kind_terms.weight[:, None] * u[:, None] ** np.arange(3))
            for kind, x, kind_terms in (
                ("logpdf", exact, terms.exact),
                ("logsf", right, terms.right),
                ("logcdf", left, terms.left),
            )
            if (u := self.standardise(x)).size
        ]
        self._lower, self._upper = self.standardise(lower), self.standardise(upper)
        self.rows = failed.size + right.size

    def standardise(self, x: Numeric) -> Numeric:
        return (x - self.centre) / self.spread

    def standard(self, slope: Numbers) -> Standard:
        return self.distribution.standard(self.spread / slope)

    def model(self, shift: Numbers, slope: Numbers) -> LocationScaleModel:
        sigma = self.spread / slope
        return LocationScaleModel(self.distribution, self.centre + shift * sigma, sigma, self.offset)

    def point(self, model: LocationScaleModel) -> tuple[Numbers, Numbers]:
        """The model's shift and slope."""
        return (model.mu - self.centre) / model.sigma, self.spread / model.sigma

    @np.errstate(all="ignore")
    def along_shift(self, shift: Floats, slope: Floats) -> Floats:
        """The value and its derivatives, of which only those in the shift alone are sure to be right."""
        derivatives = np.zeros((6, shift.size))
        step = max(_CELLS // max(self.rows, 1), 1)
        for start in range(0, shift.size, step):
            part = slice(start, start + step)
            for kind_terms in self._terms(shift[part, None], slope[part, None]):
                derivatives[:, part] += kind_terms
        value = derivatives[VALUE] + (self._exact_count * np.log(slope / self.spread) + self._constant)
        by_slope = self._exact_count / slope
        derivatives[VALUE] = np.where(value < np.inf, value, -np.inf)
        derivatives[SLOPE] += by_slope
        derivatives[SLOPE_SLOPE] -= by_slope / slope
        return derivatives

    @np.errstate(all="ignore")
    def __call__(self, shift: Floats, slope: Floats) -> Floats:
        """The value and its derivatives, one column a point. The rows are VALUE to SLOPE_SLOPE."""
        if self.distribution.location_scale:
            return self.along_shift(shift, slope)
        # The gamma's standard variable moves with the slope, and that derivative has no closed form.
        slopes = np.concatenate([slope * (1 - _STEP_SIZE), slope, slope * (1 + _STEP_SIZE)])
        below, derivatives, above = self.along_shift(np.tile(shift, 3), slopes).reshape(6, 3, -1).swapaxes(0, 1)
        derivatives[[SLOPE, SHIFT_SLOPE]] = (above - below)[[VALUE, SHIFT]] / (2 * _STEP_SIZE * slope)
        derivatives[SLOPE_SLOPE] = (above[VALUE] - 2 * derivatives[VALUE] + below[VALUE]) / (_STEP_SIZE * slope) ** 2
        return derivatives

    def _terms(self, shift: Floats, slope: Floats) -> Iterator[Floats]:
        standard = self.standard(slope)
        for kind, u, weights in self._singles:
            value, first, second = getattr(standard, kind)(slope * u - shift)
            yield _SIGNS * np.concatenate([value @ weights[:, :1], first @ weights[:, :2], second @ weights], axis=1).T
        for start in range(0, self._lower.size, _CELLS):
            part = slice(start, start + _CELLS)
            kind_terms = interval_terms(standard, self._lower[part], self._upper[part], shift, slope)
            yield np.array([term @ self.terms.interval.weight[part] for term in kind_terms])


def interval_terms(standard: Standard, lower: Floats, upper: Floats, shift: Floats, slope: Floats) -> list[Floats]:
    """Each interval's log-probability and its five derivatives, in the order VALUE to SLOPE_SLOPE.

    It is log P₁ + log(1 - P₂ / P₁), where P is survival, or far in the lower tail the fraction failed.
    """
    z_lower, z_upper = slope * lower - shift, slope * upper - shift
    larger, smaller = standard.logsf(z_lower), standard.logsf(z_upper)
    if (early := smaller[0] > -1e-100).any():
        larger, smaller = (
            _where(early, standard.logcdf(z_upper), larger),
            _where(early, standard.logcdf(z_lower), smaller),
        )
        lower, upper = np.where(early, upper, lower), np.where(early, lower, upper)
    gap = larger[0] - smaller[0]
    odds = 1 / np.expm1(gap)
    if (is_negligible := odds == 0).any():  # the derivatives of P₂ may have overflowed, and count for nothing
        smaller = smaller[0], np.where(is_negligible, 0, smaller[1]), np.where(is_negligible, 0, smaller[2])
    by_shift, by_slope = smaller[1] - larger[1], larger[1] * lower - smaller[1] * upper
    more = 1 + odds
    near, far, pull_shift, pull_slope = more * larger[2], odds * smaller[2], odds * by_shift, odds * by_slope
    return [
        larger[0] + log_complement(gap),
        pull_shift - larger[1],
        pull_slope + larger[1] * lower,
        near - far - pull_shift * more * by_shift,
        far * upper - near * lower - pull_shift * more * by_slope,
        near * lower**2 - far * upper**2 - pull_slope * more * by_slope,
    ]


def _where(rows: np.ndarray, chosen: Term, other: Term) -> Term:
    return np.where(rows, chosen[0], other[0]), np.where(rows, chosen[1], other[1]), np.where(rows, chosen[2], other[2])


def _centre_and_spread(failed: Floats, weight: Floats, last_running: float) -> tuple[float, float]:
    """A centre and a spread at which no row lies far out in a tail, so that the search starts well."""
    counted = (weight > 0) & np.isfinite(failed)
    if not counted.any():
        return (float(last_running) if np.isfinite(last_running) else 0.0), 1.0
    failed, weight = failed[counted], weight[counted]
    centre = float((failed * weight).sum() / weight.sum())
    half_range = max(np.abs(failed - centre).max(), last_running - centre) or abs(last_running - centre)
    return centre, float(half_range / 2) if 0 < half_range < np.inf else abs(centre) or 1.0


@np.errstate(all="ignore")
def log_likelihood_of(terms: LikelihoodTerms, model: LocationScaleModel) -> Floats:
    """The log-likelihood of models that share one offset."""
    likelihood = Likelihood(terms, model.distribution, model.offset)
    shift, slope = np.broadcast_arrays(*likelihood.point(model))
    return likelihood.along_shift(shift.ravel(), slope.ravel())[VALUE].reshape(shift.shape)


def log_likelihood(data: LifeData, distribution: str, params: Mapping[str, ArrayLike]) -> Numbers:
    """The log-likelihood at given parameters: -inf where the data could not have happened.

    All parameters but the offset may be arrays, which broadcast: a grid of them gives the surface in one call.
    """
    values = log_likelihood_of(likelihood_terms(data), model(distribution, params))
    return shaped_like(values, values)
