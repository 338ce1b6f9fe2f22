"""Bootstrap bounds: the fit's own method, run again on seeded resamples."""

from dataclasses import replace

import numpy as np
from scipy.special import ndtr

from survcore.basics.arrays import Floats
from survcore.basics.progress import tracked
from survcore.errors import NotEstimable
from survcore.life_data import LifeData
from survcore.parametric.bounds.quantities import Life, Quantity, Reliability
from survcore.parametric.methods import estimate
from survcore.parametric.methods.request import Estimate, Request
from survcore.parametric.models import Model

_SEED = 1


class Bootstrap:
    def __init__(self, data: LifeData, request: Request, fitted: Estimate) -> None:
        rng = np.random.default_rng(_SEED)
        request = replace(request, near=fitted.model, most_points=1000)
        found = []
        for _ in tracked(range(200 if request.offset else 1000), "Bootstrap"):
            count = rng.multinomial(data.units, data.count / data.units).astype(float)
            try:
                lives = estimate(data.take(count > 0, count=count), request).model
            except NotEstimable:
                continue
            found.append((lives.mu, lives.sigma, lives.start))
        mu, sigma, offset = np.array(found).T
        self._models = Model(request.distribution, mu, sigma, offset if request.offset else None)

    def limit(self, quantity: Quantity, score: float) -> Floats:
        return np.quantile(quantity.measure(self._models), ndtr(score), axis=1, method="inverted_cdf")

    def confidence(self, quantity: Life | Reliability, claim: float) -> float:
        measured = quantity.measure(self._models)
        return float(np.sum(measured >= quantity.working(claim)) / (measured.size + 1))

    def draws(self, count: int, rng: np.random.Generator) -> Model:
        lives = self._models
        rows = rng.integers(lives.mu.size, size=count)
        return Model(
            lives.distribution, lives.mu[rows], lives.sigma[rows], None if lives.offset is None else lives.offset[rows]
        )
