"""Likelihood-ratio bounds: the extremes of a figure over all θ that fit the data not much worse than the best."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from survcore.basics.arrays import Floats, Ints
from survcore.basics.cache import cached_on_owner
from survcore.parametric.general.bounds.general_bounds import LAST_AGE, GeneralBounds
from survcore.parametric.general.bounds.signed_root_draws import signed_root_draws
from survcore.parametric.general.derivatives import Derivatives
from survcore.parametric.general.model_interface import Family
from survcore.parametric.general.parameter_functions import Coordinates, LogCumulativeHazard, ParameterFunction
from survcore.parametric.general.profile_search import SearchEnds, Searches, follow_profile
from survcore.parametric.general.trust_region import Maximum

_HIGHEST_SCORE = 8.0
_MAX_ROUNDS = 12
_MAX_RETRIES = 4
_SAME_AGE = 2e-3  # of the distance from the estimate. The error after such a round is about the square of that


class ProfileBounds(GeneralBounds):
    """Profile-likelihood bounds. The confidence region may have a part around each of `other_maxima`."""

    def __init__(self, maximum: Maximum, other_maxima: Sequence[Maximum] = ()) -> None:
        self._maximum, self._other_maxima, self._likelihood = maximum, other_maxima, maximum.likelihood

    def limits(self, quantity: ParameterFunction, scores: Floats) -> Floats:
        estimates = quantity.values(self._maximum.theta[None])[0]
        searches = self._searches(quantity, estimates.size, scores)
        ends = self._search(searches, self._far_points(float(np.abs(scores).min())))
        limits = np.where(np.isnan(ends.figure), estimates[searches.figures], ends.figure)
        return limits.reshape(scores.size, -1)

    def quantile_limits(self, family: Family, fractions: Floats, scores: Floats) -> Floats:
        """The limits on B-lives: bound the fraction failed at the best age so far, take that model's B-life, repeat.

        Every round improves on the last, and no round needs the derivatives of a B-life, which may be infinite.
        """
        searches = self._searches(Coordinates(), fractions.size, -scores)
        wanted, later = fractions[searches.figures], -searches.direction
        searches = replace(searches, figures=np.arange(wanted.size))
        points = np.vstack([self._maximum.theta, self._far_points(float(np.abs(scores).min()))])
        candidates = np.log(np.broadcast_to(family.model(points).quantile(wanted), (len(points), wanted.size)))
        estimates, starts = candidates[0], np.nan_to_num(later * candidates, nan=-np.inf).argmax(axis=0)
        # Each B-life is sought from the estimate, and also from the far point at which it is most extreme.
        rows = np.append(searches.figures, np.flatnonzero(starts))
        starts = np.append(np.zeros_like(starts), starts[starts > 0])
        theta, log_age = points[starts], candidates[starts, rows]
        going = np.flatnonzero((wanted[rows] > 0) & (wanted[rows] < 1) & (later[rows] * log_age < np.inf))
        for round_number in range(_MAX_ROUNDS):
            if not going.size:
                break
            row = rows[going]
            quantity = LogCumulativeHazard(family, np.exp(log_age[going]).clip(1 / LAST_AGE, LAST_AGE))
            pushes = replace(searches.take(row), quantity=quantity, figures=np.arange(going.size))
            ends = self._run(pushes, None if round_number == 0 and not starts.any() else theta[going])
            reached = np.log(family.model(ends.theta).quantile(wanted[row, None])[:, 0])
            gained = later[row] * (reached - log_age[going])
            better = gained > 0
            theta[going[better]], log_age[going[better]] = ends.theta[better], reached[better]
            distance = np.minimum(np.abs(np.nan_to_num(reached - estimates[row])), 1)
            going = going[(gained > _SAME_AGE * distance) & np.isfinite(reached)]
        furthest = np.full(wanted.size, -np.inf)
        np.maximum.at(furthest, rows, later[rows] * log_age)
        return np.exp(later * furthest).reshape(scores.size, -1)

    def score(self, quantity: LogCumulativeHazard, claim: float) -> float:
        estimate = float(quantity.values(self._maximum.theta[None])[0, 0])
        side = 1.0 if claim > estimate else -1.0
        searches = replace(self._searches(quantity, 1, np.array([side * _HIGHEST_SCORE])), goal=np.array([claim]))
        score = self._score_reached(searches, None)
        if not self._likelihood.is_unimodal and score > 1e-3:
            # The limit at that score passes the claim if another branch of the profile is higher.
            trial = min(score, 4.0)
            ends = self._search(self._searches(quantity, 1, np.array([side * trial])), self._far_points(trial))
            if side * (ends.figure[0] - claim) > 1e-3 * abs(claim - estimate):
                score = min(trial, self._score_reached(searches, ends.theta))
        return side * score

    def draws(self, count: int, rng: np.random.Generator) -> Floats:
        return signed_root_draws(self._maximum, self._profile_of_least_normal, count, rng)

    def _score_reached(self, searches: Searches, starts: Floats | None) -> float:
        assert searches.goal is not None
        ends = self._run(searches, starts)
        shortfall = searches.direction[0] * (searches.goal[0] - ends.figure[0])
        if not shortfall < 1e-3:
            return _HIGHEST_SCORE
        return float(np.sqrt(np.clip(2 * (self._maximum.value - ends.log_likelihood[0]), 0, _HIGHEST_SCORE**2)))

    def _searches(self, quantity: ParameterFunction, size: int, scores: Floats) -> Searches:
        each = np.repeat(scores, size)
        level = self._maximum.value - np.maximum(each**2, 1e-12) / 2
        return Searches(quantity, np.tile(np.arange(size), scores.size), np.where(each < 0, -1.0, 1.0), level)

    def _run(self, searches: Searches, starts: Floats | None) -> SearchEnds:
        """Run the searches from these starts, or from the maximum."""
        if starts is not None:
            return follow_profile(self._likelihood, searches, starts, self._likelihood(starts))
        best, rows = self._maximum, np.zeros(searches.figures.size, dtype=np.intp)
        at = Derivatives(np.array([best.value]), best.gradient[None], best.hessian[None])
        return follow_profile(self._likelihood, searches, best.theta[None][rows], at[rows])

    def _search(self, searches: Searches, far_points: Floats) -> SearchEnds:
        """Run the searches from the maximum, and again from any known point of the region that does better."""
        ends = self._run(searches, None)
        if self._likelihood.is_unimodal:
            return ends
        for _ in range(_MAX_RETRIES):
            if not self._retry(searches, ends, far_points):
                break
        return ends

    def _retry(self, searches: Searches, ends: SearchEnds, far_points: Floats) -> bool:
        """Improve the ends that a far point or the end of another search beats. Say whether there were any."""
        is_inner = searches.level >= searches.level.max()
        points = np.vstack([far_points, ends.theta[is_inner]])
        values = searches.direction * searches.quantity.values(points)[:, searches.figures]
        values = np.where(np.isnan(values), -np.inf, values)
        best, highest, reached = values.argmax(axis=0), values.max(axis=0), searches.direction * ends.figure
        again: Ints = np.flatnonzero(highest > np.where(np.isnan(reached), -np.inf, reached) + 1e-4)
        if again.size:
            retried = self._run(searches.take(again), points[best[again]])
            direction = searches.direction[again]
            ends.theta[again] = retried.theta
            ends.figure[again] = direction * np.fmax(direction * retried.figure, highest[again])
        return bool(again.size)

    @cached_on_owner
    def _far_points(self, score: float) -> Floats:
        """Far points of the confidence region: where each parameter is least and greatest, and the other maxima."""
        size = self._maximum.theta.size
        if self._likelihood.is_unimodal:
            return np.empty((0, size))
        level = self._maximum.value - score**2 / 2
        other_maxima = [other.theta for other in self._other_maxima if other.value > level]
        searches = self._searches(Coordinates(), size, np.array([-score, score]))
        searches = searches.take(np.flatnonzero(self._likelihood.limits.is_free[searches.figures]))
        count, centres = searches.figures.size, np.array([self._maximum.theta, *other_maxima[:3]])
        repeated = searches.take(np.tile(np.arange(count), len(centres)))
        return np.vstack([self._run(repeated, np.repeat(centres, count, axis=0)).theta, *other_maxima])

    @cached_on_owner
    def _profile_of_least_normal(self, scores: tuple[float, ...]) -> tuple[int, Floats]:
        """The parameter whose profile is least like a parabola, and θ along that profile at these scores."""
        size, best = self._maximum.theta.size, self._maximum
        ends = self._run(self._searches(Coordinates(), size, np.array([-2.0, 2.0])), None)
        distances = np.abs(ends.figure.reshape(2, size) - best.theta) / (2 * np.sqrt(best.covariance.diagonal()))
        distortion = np.abs(np.log(distances.clip(1e-3, 1e3))).sum(axis=0)
        parameter = int(np.where(self._likelihood.limits.is_free, distortion, -1).argmax())
        searches = self._searches(Coordinates(), 1, np.array(scores))
        return parameter, self._run(replace(searches, figures=searches.figures + parameter), None).theta
