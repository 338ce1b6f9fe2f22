"""Likelihood-ratio bounds on an accelerated life model, with critical values from a parametric bootstrap.

For each end of a figure's bounds, repeats of the test are simulated from the best fit with the figure held near that
end. The signed root of the likelihood ratio in those repeats gives the root that belongs to each normal score. A claim
that a fraction fails by an age is always calibrated at that fraction, so bounds on a B-life and on reliability agree.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import ndtri

from survcore.basics.arrays import Floats, Ints
from survcore.basics.cache import get_or_compute
from survcore.parametric.general import Family, Inference, Maximum
from survcore.parametric.general.bounds.general_bounds import GeneralBounds
from survcore.parametric.general.parameter_functions import LogCumulativeHazard, ParameterFunction
from survcore.parametric.general.profile_search import SearchEnds, Searches, follow_profile
from survcore.parametric.location_scale.bounds.calibrated import MAX_CALIBRATED
from survcore.parametric.models.stress.at_conditions import LivesAt, Percentiles
from survcore.parametric.models.stress.regression_likelihood import RegressionLikelihood
from survcore.parametric.models.stress.stress_resamples import ObservationWindows, StressResamples, observation_windows

_MAX_WINDOWS = 1000
_MIN_RESAMPLES = 100  # with fewer that can be fitted, a figure is left uncorrected
_SMOOTHED = np.linspace(-2.5, 2.5, 21)
_SCORES = np.concatenate([[-9.0], _SMOOTHED, [9.0]])
_NODES = np.array([1e-9, 1e-3, 0.01, 0.1, 0.5, 0.999])  # fractions failed, between which roots are interpolated
_HELD_AT = 1.7  # the signed root: about that of a 90% interval
_ROUNDS = 3


@dataclass(frozen=True, eq=False)
class StressInference(Inference):
    """The general engine's kinds of bounds, and calibrated ones."""

    @property
    def methods(self) -> tuple[str, ...]:
        plain = super().methods
        if self.maximum.likelihood.data.has_cutoff or (self._is_small and self._windows.rows.size > _MAX_WINDOWS):
            return plain
        return *plain[:-1], "calibrated", plain[-1]

    def build(self, method: str) -> GeneralBounds:
        if method != "calibrated":
            return super().build(method)
        plain = self.bounds("likelihood-ratio")
        if not self._is_small:
            return plain
        return CalibratedStress(self.maximum, plain, self.likelihood, self._windows)

    @property
    def _is_small(self) -> bool:
        """Whether the failures are few enough for calibration to change anything."""
        return self.maximum.likelihood.data.failed <= MAX_CALIBRATED

    @cached_property
    def _windows(self) -> ObservationWindows:
        return observation_windows(self.likelihood)

    @property
    def likelihood(self) -> RegressionLikelihood:
        assert isinstance(self.maximum.likelihood, RegressionLikelihood)
        return self.maximum.likelihood


class CalibratedStress(GeneralBounds):
    """The calibrated bounds. A figure's critical roots are the signed roots of its limits at each of `_SCORES`."""

    def __init__(
        self, maximum: Maximum, plain: GeneralBounds, likelihood: RegressionLikelihood, windows: ObservationWindows
    ) -> None:
        self._maximum, self._plain, self._likelihood, self._windows = maximum, plain, likelihood, windows

    def limits(self, quantity: ParameterFunction, scores: Floats) -> Floats:
        estimates = quantity.values(self._maximum.theta[None])[0]
        figures, wanted = np.tile(np.arange(estimates.size), scores.size), np.repeat(scores, estimates.size)
        if isinstance(quantity, LogCumulativeHazard) and quantity.given is None:
            limits = self._limits_at(quantity, figures, wanted)
            for _ in range(_ROUNDS):  # the critical roots are those of the fraction failed at the limit itself
                tables = [self._critical_roots_of_hazard(quantity.family, limit) for limit in limits]
                limits = self._limits_at(quantity, figures, _roots_at(tables, wanted))
        else:
            tables = [self._critical_roots_of_figure(quantity, figure) for figure in range(estimates.size)]
            limits = self._limits_at(quantity, figures, _roots_at(tables * scores.size, wanted))
        return limits.reshape(scores.size, -1)

    def quantile_limits(self, family: Family, fractions: Floats, scores: Floats) -> Floats:
        assert isinstance(family, LivesAt)
        percentiles = Percentiles(family, family.standard.quantile(fractions))
        return percentiles.ages(self.limits(percentiles, scores))

    def score(self, quantity: LogCumulativeHazard, claim: float) -> float:
        critical = self._critical_roots_of_hazard(quantity.family, claim)
        return float(np.interp(self._plain.score(quantity, claim), critical, _SCORES))

    def draws(self, count: int, rng: np.random.Generator) -> Floats:
        """The likelihood ratio's draws, since calibration is of one figure at a time."""
        return self._plain.draws(count, rng)

    def _profile(self, quantity: ParameterFunction, figures: Ints, roots: Floats) -> SearchEnds:
        """Where the profile of each of these figures has the signed root beside it."""
        best = self._maximum
        searches = Searches(quantity, figures, np.where(roots < 0, -1.0, 1.0), best.value - roots**2 / 2)
        at = best.likelihood(best.theta[None])[np.zeros(figures.size, dtype=np.intp)]
        return follow_profile(best.likelihood, searches, np.tile(best.theta, (figures.size, 1)), at)

    def _limits_at(self, quantity: ParameterFunction, figures: Ints, roots: Floats) -> Floats:
        limits = self._profile(quantity, figures, roots).figure
        return np.where(np.isnan(limits), quantity.values(self._maximum.theta[None])[0, figures], limits)

    def _critical_roots_of_figure(self, quantity: ParameterFunction, figure: int) -> Floats:
        if isinstance(quantity, Percentiles):
            return self._critical_roots_of_percentile(quantity.lives, float(quantity.z[figure]))
        return self._critical_roots(quantity, figure)

    def _critical_roots_of_hazard(self, lives: Family, log_hazard: float) -> Floats:
        """Those of the B-life, reversed: the hazard by an age is too low just when the B-life is too high."""
        assert isinstance(lives, LivesAt)
        z = float(lives.standard.inverse_cumulative_hazard(np.exp([log_hazard]))[0])
        return -self._critical_roots_of_percentile(lives, z)[::-1]

    def _critical_roots_of_percentile(self, lives: LivesAt, z: float) -> Floats:
        nodes = Percentiles(lives, lives.standard.quantile(_NODES))
        place = float(np.interp(np.nan_to_num(z), nodes.z, np.arange(_NODES.size)).round(9))
        below, above = (self._critical_roots(nodes, node) for node in (math.floor(place), math.ceil(place)))
        return below + (above - below) * (place % 1)

    def _critical_roots(self, quantity: ParameterFunction, figure: int) -> Floats:
        """One figure's critical roots, shared by all that rise in its direction of θ, as acceleration factors do."""
        gradient = quantity.derivatives(self._maximum.theta[None], np.array([figure])).gradient[0]
        direction = np.round(gradient / np.linalg.norm(gradient), 4)
        if not np.isfinite(direction).all():
            return _SCORES
        return get_or_compute(
            self, "critical roots", tuple(direction), lambda: self._simulate_critical_roots(quantity, figure)
        )

    def _simulate_critical_roots(self, quantity: ParameterFunction, figure: int) -> Floats:
        """Simulate each tail with the figure held on that side, and interpolate between the two."""
        figures = np.array([figure, figure])
        held = self._profile(quantity, figures, np.array([-_HELD_AT, _HELD_AT])).theta
        low, high = (
            _smoothed_quantiles(StressResamples(self._likelihood, truth, self._windows).signed_roots(gradient))
            for truth, gradient in zip(held, quantity.derivatives(held, figures).gradient, strict=True)
        )
        return np.maximum.accumulate(low + (high - low) * np.interp(_SCORES, [-1, 1], [0, 1]))


def _smoothed_quantiles(roots: Floats) -> Floats:
    """The quantiles of the roots at `_SCORES`, smoothed by a cubic that runs straight on in the far tails."""
    if roots.size < _MIN_RESAMPLES:
        return _SCORES
    scores = ndtri((np.arange(roots.size) + 0.5) / roots.size)
    inner = np.abs(scores) <= _SMOOTHED[-1]
    smooth = np.polyval(np.polyfit(scores[inner], np.sort(roots)[inner], 3), _SMOOTHED)
    tail = max(roots.std(), 1.0) * (_SCORES[-1] - _SMOOTHED[-1])
    return np.concatenate([[smooth[0] - tail], smooth, [smooth[-1] + tail]])


def _roots_at(tables: list[Floats], scores: Floats) -> Floats:
    return np.array([np.interp(score, _SCORES, critical) for critical, score in zip(tables, scores, strict=True)])
