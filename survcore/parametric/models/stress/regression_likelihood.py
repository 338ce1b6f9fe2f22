"""The log-likelihood of a regression on a location-scale family, with any censoring and truncation.

Covariates are whitened to w, whose first row is 1, and ages are turned into scaled least-squares residuals u, so that
no unit of measure matters. Then z = slope × u - shifts · w, and θ is the shifts followed by the slope. In θ the
log-likelihood is concave unless the data are truncated (Burridge, 1981).
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from survcore.basics.arrays import Flags, Floats, Ints
from survcore.errors import NotEstimable
from survcore.life_data import LifeData
from survcore.parametric.compression import compress_ages, compress_intervals
from survcore.parametric.general import Derivatives, Limits, LogLikelihood, Maximum, maximize
from survcore.parametric.location_scale.distributions import Distribution
from survcore.parametric.location_scale.likelihood import interval_terms
from survcore.parametric.location_scale.standard_variables import Standard
from survcore.parametric.models.stress.conditions import MAX_CONDITIONS

EXACT, RIGHT, LEFT, INTERVAL = "logpdf", "logsf", "logcdf", "interval"

_CELLS = 16_000  # worked on at once: they fit in the processor's cache
_MANY_ROWS = 20_000  # of one kind of term: from here those at each condition are compressed
_LARGEST_U = 50.0
_NARROW = 1e-6  # in u: such an interval's probability is its width times the density
_SLOPES = (1e-5, 1e7)
_LARGEST_SHIFT = 1e9
_TRUNCATED_SLOPES = (1.0, 0.3, 3.0)  # the starts, where the likelihood may have several maxima

Regressors = Callable[[LifeData], tuple[Floats, Floats]]
"""Gives the covariates of some units, one row a covariate, and the known part of each unit's μ."""


class Terms(NamedTuple):
    """Terms of one `kind`, with rows along the last axis. Truncation enters with negative weights.

    An interval runs from `u` to `upper`. The arrays may have a first axis with one entry for each θ, as resamples do.
    """

    kind: str
    w: Floats
    u: Floats
    upper: Floats
    weight: Floats

    def rows(self, part: slice) -> Terms:
        return Terms(self.kind, self.w[..., part], self.u[..., part], self.upper[..., part], self.weight[..., part])

    def resamples(self, which: Ints | slice) -> Terms:
        return Terms(self.kind, self.w[which], self.u[which], self.upper[which], self.weight[which])


def sum_of_terms(terms: Iterable[Terms], standard: Standard, theta: Floats) -> Derivatives:
    """The log-likelihood at each row of θ, but for a constant, with its derivatives."""
    count, size = theta.shape
    value, gradient, hessian = np.zeros(count), np.zeros((count, size)), np.zeros((count, size, size))
    slope = theta[:, -1]
    for part in terms:
        shift = (theta[:, None, :-1] @ part.w)[:, 0]
        log_probability, by_shift, by_slope, shift_shift, shift_slope, slope_slope = _weighted(
            part, standard, shift, slope[:, None]
        )
        transposed = part.w.swapaxes(-1, -2)
        value += log_probability.sum(axis=1)
        gradient[:, :-1] += (by_shift[:, None] @ transposed)[:, 0]
        gradient[:, -1] += by_slope.sum(axis=1)
        hessian[:, :-1, :-1] += (part.w * shift_shift[:, None]) @ transposed
        hessian[:, -1, :-1] += (shift_slope[:, None] @ transposed)[:, 0]
        hessian[:, -1, -1] += slope_slope.sum(axis=1)
        if part.kind == EXACT:
            failures = part.weight.sum(axis=-1)
            value += failures * np.log(slope)
            gradient[:, -1] += failures / slope
            hessian[:, -1, -1] -= failures / slope**2
    hessian[:, :-1, -1] = hessian[:, -1, :-1]
    return Derivatives(value, gradient, hessian)


def _compressed(terms: Terms) -> Terms:
    """Far fewer terms with the same sum, where many rows share a few conditions. Otherwise the terms themselves."""
    if terms.weight.size < _MANY_ROWS:
        return terms
    ends = (terms.u, terms.upper) if terms.kind == INTERVAL else (terms.u,)
    condition = _condition_codes(terms.w)
    if condition is None or max(np.abs(end).max() for end in ends) > _LARGEST_U:
        return terms
    compress: Callable[..., tuple[Floats, ...]] = compress_ages
    if terms.kind == INTERVAL:
        compress = compress_intervals
    sign, parts = np.sign(terms.weight[0]), []
    for code in range(condition.max() + 1):
        rows = np.flatnonzero(condition == code)
        *ages, weight = compress(*(np.exp(end[rows]) for end in ends), np.abs(terms.weight[rows]))
        w = terms.w[:, rows[:1]].repeat(weight.size, axis=1)
        parts.append((w, np.log(ages[0]), np.log(ages[-1]), sign * weight))
    return Terms(terms.kind, *(np.concatenate(columns, axis=-1) for columns in zip(*parts, strict=True)))


def _condition_codes(w: Floats) -> Ints | None:
    """A code for each column of w, the same for equal columns. None if too many differ."""
    codes = np.zeros(w.shape[1], dtype=np.intp)
    for covariate in w[1:]:
        if np.unique(covariate[:_MANY_ROWS]).size > MAX_CONDITIONS:
            return None
        level, values = pd.factorize(covariate)
        codes, conditions = pd.factorize(codes * values.size + level)
        if conditions.size > MAX_CONDITIONS:
            return None
    return codes


def _weighted(terms: Terms, standard: Standard, shift: Floats, slope: Floats) -> list[Floats]:
    """Each row's weighted term, with its two first and three second derivatives in shift and slope."""
    if terms.kind == INTERVAL:
        return [terms.weight * term for term in interval_terms(standard, terms.u, terms.upper, shift, slope)]
    value, first, second = (terms.weight * term for term in getattr(standard, terms.kind)(slope * terms.u - shift))
    moment = second * terms.u
    return [value, -first, first * terms.u, second, -moment, moment * terms.u]


@dataclass(frozen=True, eq=False)
class Scaling:
    """The change of variables: w = (1, whitening @ (x - centre)), and u = (y - offset - trend · w) / spread."""

    centre: Floats
    whitening: Floats
    trend: Floats
    spread: float

    def whiten(self, covariates: Floats) -> Floats:
        """The w of each column of covariates."""
        return np.vstack([np.ones(covariates.shape[1]), self.whitening @ (covariates - self.centre[:, None])])

    def sigma(self, theta: Floats) -> Floats:
        return self.spread / theta[..., -1]

    def coefficients(self, theta: Floats) -> Floats:
        """Those of μ on w."""
        return self.trend + self.spread * theta[..., :-1] / theta[..., -1:]

    def slopes(self, theta: Floats) -> Floats:
        """Those of μ on the covariates themselves."""
        return self.coefficients(theta)[..., 1:] @ self.whitening


def _scaling(data: LifeData, distribution: Distribution, covariates: Floats, offset: Floats) -> Scaling:
    """By least squares on the ages at which the rows were last seen, so that no row starts far out in a tail."""
    centre = covariates.mean(axis=1)
    centred = covariates - centre[:, None]
    whitening = np.linalg.inv(np.linalg.cholesky(centred @ centred.T / len(data)))
    whitened = whitening @ centred
    y = distribution.axis(data.age) - offset
    y = np.where(np.isfinite(y), y, np.mean(y, where=np.isfinite(y)))
    slopes = whitened @ y / len(data)
    residuals = y - y.mean() - slopes @ whitened
    spread = max(residuals.std(), np.abs(residuals).max() / 5, 1e-3 * y.std(), 1e-9 * np.abs(y).max()) or 1.0
    return Scaling(centre, whitening, np.append(y.mean(), slopes), float(spread) if distribution.has_shape else 1.0)


class RegressionLikelihood(LogLikelihood):
    """The log-likelihood of lives whose μ is linear in the covariates that `regressors` gives, with one σ."""

    @np.errstate(divide="ignore", invalid="ignore")
    def __init__(
        self, data: LifeData, distribution: Distribution, regressors: Regressors, scaling: Scaling | None = None
    ) -> None:
        if distribution.positive and data.upper.min() <= 0:
            raise NotEstimable(
                f"A unit failed at age 0, which the {distribution.label} distribution cannot hold.",
                "Leave such units out as dead on arrival, or enter them as failed before a first inspection.",
                code="failure-at-zero",
            )
        covariates, offset = regressors(data)
        self.data, self.distribution, self._regressors = data, distribution, regressors
        self.standard = distribution.standard(1.0)
        self.scaling = scaling or _scaling(data, distribution, covariates, offset)
        self.w = self.scaling.whiten(covariates)
        self.origin = offset + self.scaling.trend @ self.w
        self.is_unimodal = not (data.has_late_entry or data.has_cutoff)
        slopes, shifts = _SLOPES if distribution.has_shape else (1.0, 1.0), np.full(len(self.w), _LARGEST_SHIFT)
        self.limits = Limits(np.append(-shifts, slopes[0]), np.append(shifts, slopes[1]))
        self._constant = 0.0
        self._terms = [_compressed(terms) for terms in self._all_terms() if terms.weight.size]

    def standardize(self, ages: Floats, rows: Ints | slice = slice(None)) -> Floats:
        """The u of an age of each of these rows."""
        return (self.distribution.axis(ages) - self.origin[rows]) / self.scaling.spread

    def mu(self, theta: Floats) -> Floats:
        """The location of each row's lives."""
        return self.origin + self.scaling.sigma(theta) * (theta[:-1] @ self.w)

    @np.errstate(all="ignore")
    def __call__(self, theta: Floats) -> Derivatives:
        step = max(_CELLS // len(theta), 100)
        parts = (
            terms.rows(slice(start, start + step)) for terms in self._terms for start in range(0, terms.u.size, step)
        )
        total = sum_of_terms(parts, self.standard, theta)
        return Derivatives(total.value + self._constant, total.gradient, total.hessian)

    def for_data(self, data: LifeData) -> RegressionLikelihood:
        return RegressionLikelihood(data, self.distribution, self._regressors, self.scaling)

    def maximum(self) -> Maximum:
        """The highest point that the search reaches. It is no maximum unless it `is_interior`."""
        starts = np.zeros((1 if self.is_unimodal else len(_TRUNCATED_SLOPES), len(self.w) + 1))
        starts[:, 0] = -self.standard.quantile(np.asarray(max(self.data.failed, 0.5) / self.data.units / 2))
        starts[:, -1] = _TRUNCATED_SLOPES[: len(starts)]
        if not (maxima := maximize(self, starts)):
            raise NotEstimable("These ages lie too far apart for this distribution.", "Try the lognormal.")
        return maxima[0]

    def _all_terms(self) -> Iterator[Terms]:
        data = self.data
        lower = self.standardize(np.where((data.lower > 0) | ~data.is_interval, data.lower, -np.inf))
        if data.has_intervals or data.has_cutoff:
            upper = self.standardize(np.minimum(data.upper, data.cutoff))
        else:  # this saves the logarithms
            upper = np.where(data.is_failure, lower, np.inf)
        is_exact = data.is_failure | (upper - lower < _NARROW)
        rows = np.flatnonzero(is_exact)
        middle, count = (lower[rows] + upper[rows]) / 2, data.count[rows]
        log_jacobian = np.full(rows.size, np.log(self.scaling.spread))
        if self.distribution.positive:
            log_jacobian += np.log(data.upper[rows])
        self._constant = float(count @ np.where(data.is_failure[rows], -log_jacobian, np.log((upper - lower)[rows])))
        yield Terms(EXACT, self.w[:, rows], middle, middle, count)
        yield from self._censored(~is_exact, lower, upper, data.count)
        if not self.is_unimodal:
            entry = self.standardize(np.where(data.entry > 0, data.entry, -np.inf))
            yield from self._censored(np.full(len(data), True), entry, self.standardize(data.cutoff), -data.count)

    def _censored(self, among: Flags, lower: Floats, upper: Floats, weight: Floats) -> Iterator[Terms]:
        """The chance of failing between two ends, either of which may be infinite."""
        begins, ends = among & (lower > -np.inf), among & (upper < np.inf)
        for kind, is_kind, u in (
            (RIGHT, begins & ~ends, lower),
            (LEFT, ends & ~begins, upper),
            (INTERVAL, begins & ends, lower),
        ):
            rows = np.flatnonzero(is_kind)
            yield Terms(kind, self.w[:, rows], u[rows], upper[rows], weight[rows])
