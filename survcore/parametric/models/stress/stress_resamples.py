"""Simulated repeats of an accelerated test, and the signed root of the likelihood ratio in each.

Only the failures are drawn one by one. The units that share a condition, an entry age and a stopping age stay a count.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from survcore.basics.arrays import Flags, Floats, Ints, just_below
from survcore.life_data import LifeData
from survcore.parametric.general import Derivatives
from survcore.parametric.location_scale.bounds.censoring_plans import is_one_shot
from survcore.parametric.location_scale.bounds.inspection_schedules import inspection_schedule
from survcore.parametric.models.stress.regression_likelihood import (
    EXACT,
    INTERVAL,
    LEFT,
    RIGHT,
    RegressionLikelihood,
    Terms,
    sum_of_terms,
)

_RESAMPLES = (600, 2000)
_ALL_CELLS = 200_000  # resamples × terms: it sets the number of resamples, within those limits
_CELLS = 12_000  # worked on at once: they fit in the processor's cache
_TOLERANCE = 1e-3  # a Newton step that predicts a smaller gain than this predicts it well enough
_MAX_STEPS = 30
_FARTHEST = 200.0  # from the true θ, as a multiple of its slope: a search that goes further has no maximum to find


@dataclass(frozen=True, eq=False)
class ObservationWindows:
    """Spans of observation: so many `units`, at the stresses of data row `rows`, watched from `entries` to `stops`."""

    rows: Ints
    entries: Floats
    stops: Floats
    units: Ints


def observation_windows(likelihood: RegressionLikelihood) -> ObservationWindows:
    """A suspended unit keeps its stopping age, and so does a unit inspected only once.

    A failed unit takes that of a random later suspension, from its own condition if that has one.
    """
    data = likelihood.data
    keeps_stop = np.full(len(data), True) if is_one_shot(data) else data.is_suspension
    failed = np.repeat(np.flatnonzero(~keeps_stop), data.count[~keeps_stop].astype(np.intp))
    rows, rng = np.append(np.flatnonzero(keeps_stop), failed), np.random.default_rng(3)
    stops = np.append(data.age[keeps_stop], [_later_stop(data, row, likelihood.w, rng) for row in failed.tolist()])
    keys = np.vstack([likelihood.w[:, rows], likelihood.origin[rows], data.entry[rows].clip(0), stops])
    _, first, window = np.unique(keys, axis=1, return_index=True, return_inverse=True)
    units = np.bincount(window.ravel(), np.append(data.count[keeps_stop], np.ones(failed.size)))
    entries = data.entry[rows[first]]
    return ObservationWindows(rows[first], np.where(entries > 0, entries, -np.inf), stops[first], units.astype(np.intp))


def _later_stop(data: LifeData, row: int, covariates: Floats, rng: np.random.Generator) -> float:
    is_later = data.is_suspension & (data.lower >= just_below(data.upper[row]))
    for among in (is_later & (covariates[:, row] == covariates.T).all(axis=1), is_later):
        if among.any():
            return float(rng.choice(data.lower[among], p=data.count[among] / data.count[among].sum()))
    return np.inf


class StressResamples:
    """Repeats of the test with lives from the model at `truth`, each fitted. Those that have no fit are dropped."""

    @np.errstate(all="ignore")
    def __init__(self, likelihood: RegressionLikelihood, truth: Floats, windows: ObservationWindows) -> None:
        self._standard, self._truth = likelihood.standard, truth
        self._free = np.flatnonzero(likelihood.limits.is_free)
        size = int(np.clip(_ALL_CELLS / (1.5 * likelihood.data.failed + windows.rows.size), *_RESAMPLES))
        terms, is_identified = _simulate(likelihood, truth, windows, size)
        self._terms = [each.resamples(np.flatnonzero(is_identified)) for each in terms]
        self._at_truth = self._evaluate(np.tile(truth, (is_identified.sum(), 1)), np.arange(is_identified.sum()))
        self._estimates, self._highest = self._maximize(None)

    @np.errstate(all="ignore")
    def signed_roots(self, gradient: Floats) -> Floats:
        """The roots of the test that gradient · θ has its true value: positive where the estimate is too low."""
        _, held = self._maximize(gradient[self._free])
        roots = np.sign((self._truth - self._estimates) @ gradient) * np.sqrt(2 * (self._highest - held).clip(0))
        return roots[np.isfinite(roots)]

    def _evaluate(self, theta: Floats, which: Ints) -> Derivatives:
        count, size = theta.shape
        at = Derivatives(np.empty(count), np.empty((count, size)), np.empty((count, size, size)))
        step = max(_CELLS // sum(each.u.shape[1] for each in self._terms), 1)
        for start in range(0, count, step):
            part = np.arange(start, min(start + step, count))
            at[part] = sum_of_terms((each.resamples(which[part]) for each in self._terms), self._standard, theta[part])
        return at

    def _maximize(self, normal: Floats | None) -> tuple[Floats, Floats]:
        """Each resample's best θ and log-likelihood, within the plane through the truth that has this normal.

        It is Newton's method, with steps shortened until they gain. The log-likelihood is NaN without a maximum.
        """
        count = self._at_truth.value.size
        theta, at = np.tile(self._truth, (count, 1)), self._at_truth[np.arange(count)]
        going, length, highest = np.flatnonzero(at.is_finite), np.ones(count), np.full(count, np.nan)
        for _ in range(_MAX_STEPS):
            step = self._newton_step(at[going], normal)
            predicted = (step * at.gradient[going]).sum(axis=1) / 2
            is_done = predicted < _TOLERANCE
            highest[going[is_done]] = (at.value[going] + predicted)[is_done]
            theta[going[is_done]] += step[is_done]
            is_near = np.abs(theta[going] - self._truth).max(axis=1) < _FARTHEST * self._truth[-1]
            going, step = going[~is_done & is_near], step[~is_done & is_near]
            if not going.size:
                break
            share = length[going] / np.maximum(1, -step[:, -1] / (0.7 * theta[going, -1]))
            trial = theta[going] + share[:, None] * step
            there = self._evaluate(trial, going)
            gained = there.is_finite & (there.value >= at.value[going])
            theta[going[gained]], at[going[gained]] = trial[gained], there[gained]
            length[going] = np.where(gained, 1, length[going] / 3)
        return theta, highest

    def _newton_step(self, at: Derivatives, normal: Floats | None) -> Floats:
        free = self._free
        basis = np.eye(free.size) if normal is None else np.linalg.svd(normal[None])[2][1:].T
        information = -basis.T @ at.hessian[:, free[:, None], free] @ basis + 1e-9 * np.eye(basis.shape[1])
        gradient = at.gradient[:, free] @ basis
        along = np.linalg.solve(information, gradient[:, :, None])[:, :, 0]
        along *= np.sign((along * gradient).sum(axis=1, keepdims=True))  # late entry can make the surface curve up
        step = np.zeros(at.gradient.shape)
        step[:, free] = along @ basis.T
        return step


def _simulate(
    likelihood: RegressionLikelihood, truth: Floats, windows: ObservationWindows, size: int
) -> tuple[list[Terms], Flags]:
    """The terms of so many repeats, and the repeats whose failures tell all the slopes apart."""
    rng, standard, w = np.random.default_rng(5), likelihood.standard, likelihood.w[:, windows.rows]
    shift, slope = truth[:-1] @ w, truth[-1]
    entry, stop = (likelihood.standardize(ages, windows.rows) for ages in (windows.entries, windows.stops))
    at_entry = np.where(entry > -np.inf, -standard.logsf(slope * entry - shift)[0], 0)
    at_stop = np.where(stop < np.inf, -standard.logsf(slope * stop - shift)[0], np.inf)
    chance = np.nan_to_num(-np.expm1(at_entry - at_stop)).clip(0, 1)
    failed = rng.binomial(windows.units, chance, (size, chance.size))

    is_drawn = np.arange(max(failed.sum(axis=1).max(), 1)) < failed.sum(axis=1, keepdims=True)
    window = np.zeros(is_drawn.shape, dtype=np.intp)
    window[is_drawn] = np.repeat(np.tile(np.arange(chance.size), size), failed.ravel())
    hazard = at_entry[window] - np.log1p(-chance[window] * rng.random(window.shape))
    u = (standard.inverse_cumulative_hazard(hazard) + shift[window]) / slope
    lower, upper = _as_inspected(likelihood, windows, window, u, rng)

    of_failures, of_windows = w.T[window].swapaxes(1, 2), np.broadcast_to(w, (size, *w.shape))
    is_exact, is_left = lower >= upper, lower == -np.inf
    terms = [
        _terms(EXACT, of_failures, u, u, is_drawn & is_exact),
        _terms(LEFT, of_failures, upper, upper, is_drawn & is_left),
        _terms(INTERVAL, of_failures, lower, upper, is_drawn & ~is_exact & ~is_left),
        _terms(RIGHT, of_windows, stop, stop, (windows.units - failed) * np.isfinite(stop)),
        _terms(RIGHT, of_windows, entry, entry, np.broadcast_to(-windows.units * (entry > -np.inf), failed.shape)),
    ]
    moments = (of_windows * failed[:, None]) @ w.T
    is_identified = (np.linalg.eigvalsh(moments)[:, 0] > 1e-9) & (failed.sum(axis=1) >= likelihood.limits.is_free.sum())
    return [each for each in terms if each.u.shape[1]], is_identified


def _as_inspected(
    likelihood: RegressionLikelihood, windows: ObservationWindows, window: Ints, u: Floats, rng: np.random.Generator
) -> tuple[Floats, Floats]:
    """The u of the inspections before and after each failure. Both are the failure's own where its age is known."""
    if (schedule := inspection_schedule(likelihood.data)) is None:
        return u, u
    rows = windows.rows[window]
    y = likelihood.origin[rows] + likelihood.scaling.spread * u
    lower, upper = schedule.around(np.exp(y) if likelihood.distribution.positive else y, rng.random(u.shape))
    lower, upper = np.maximum(lower, windows.entries[window]), np.minimum(upper, windows.stops[window])
    upper = np.where(np.isfinite(upper), upper, 2 * np.abs(lower))
    return likelihood.standardize(np.where(lower > 0, lower, -np.inf), rows), likelihood.standardize(upper, rows)


def _terms(kind: str, w: Floats, u: Floats, upper: Floats, weight: Ints | Flags) -> Terms:
    """Without the columns that no resample uses, and with harmless ages wherever the weight is 0."""
    used, counts = np.flatnonzero(weight.any(axis=0)), weight != 0
    u, upper = np.where(counts, u, -1.0), np.where(counts, upper, 0.0)
    return Terms(
        kind, np.where(counts[:, None], w, 0)[..., used], u[:, used], upper[:, used], weight[:, used].astype(float)
    )
