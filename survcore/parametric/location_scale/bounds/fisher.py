"""Fisher-matrix bounds: the observed information, carried to each quantity by the delta method."""

import numpy as np
from scipy.special import ndtr

from survcore.basics.arrays import Floats
from survcore.errors import NotEstimable
from survcore.parametric.location_scale.bounds.quantities import Quantile, Quantity, Reliability
from survcore.parametric.location_scale.location_scale_model import LocationScaleModel
from survcore.parametric.location_scale.methods.fit_request import PointEstimate
from survcore.parametric.location_scale.offsets import OffsetProfile
from survcore.parametric.location_scale.optimize import MleResult

_STEP_SIZE = 1e-5


class Fisher:
    def __init__(self, estimate: PointEstimate) -> None:
        assert estimate.mle
        self._mle = mle = estimate.mle
        # Each row of `_moves` changes (mu, log sigma, offset) by one standard error; the rows are independent.
        variances, axes = np.linalg.eigh(mle.covariance)
        by_shift, by_log_slope = axes * np.sqrt(variances.clip(0))
        by_mu = mle.model.sigma * (by_shift - mle.shift * by_log_slope)
        self._moves = np.column_stack([by_mu, -by_log_slope, np.zeros(2)])
        if estimate.profile:
            self._moves = np.vstack([self._moves, _along_offsets(estimate.profile, mle)])

    def limit(self, quantity: Quantity, score: float) -> Floats:
        value, error = self._standard_error(quantity)
        return np.where(np.isinf(value), value, value + score * error)

    def confidence(self, quantity: Quantile | Reliability, claim: float) -> float:
        value, error = self._standard_error(quantity)
        margin = value[0] - quantity.working(claim)
        return float(ndtr(margin / error[0])) if np.isfinite(margin) else float(not margin < 0)

    def draws(self, count: int, rng: np.random.Generator) -> LocationScaleModel:
        return self._moved(rng.standard_normal((count, len(self._moves))) @ self._moves)

    def _moved(self, moves: Floats) -> LocationScaleModel:
        model = self._mle.model
        offset = None if model.offset is None else np.maximum(model.offset + moves[:, 2], 0)
        return LocationScaleModel(model.distribution, model.mu + moves[:, 0], model.sigma * np.exp(moves[:, 1]), offset)

    def _standard_error(self, quantity: Quantity) -> tuple[Floats, Floats]:
        model = self._mle.model
        sizes = np.abs(self._moves / [model.sigma, 1, model.start or 1]).max(axis=1)
        step = _STEP_SIZE / np.where(sizes > 0, sizes, 1)
        moves = self._moves * step[:, None]
        measured = quantity.measure(self._moved(np.vstack([np.zeros(3), moves, -moves])))
        above, below = np.split(measured[:, 1:], 2, axis=1)
        error = np.sqrt((((above - below) / (2 * step)) ** 2).sum(axis=1))
        return measured[:, 0], np.where(np.isnan(error), np.inf, error)


def _along_offsets(profile: OffsetProfile, mle: MleResult) -> Floats:
    """One standard error of the offset, from the profile's curvature, and how the other parameters follow it."""
    step = min(2e-3, profile.best / 2)
    below, above = (
        (profile.mle(profile.best + direction * step) for direction in (-1, 1))
        if 0 < profile.best < np.inf
        else (None, None)
    )
    if not below or not above or (fall := 2 * mle.value - below.value - above.value) <= 0:
        raise NotEstimable(
            "The offset lies at the end of its range, where the Fisher matrix says nothing.",
            "Use likelihood-ratio bounds, or fit without an offset.",
        )
    ends = np.array([[model.mu, np.log(model.sigma), model.offset] for model in (below.model, above.model)])
    return (ends[1] - ends[0]) / (2 * np.sqrt(fall))
