"""The bias and spread of estimates, as fractions of the true value."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from survcore.basics.arrays import Floats, Numbers
from survcore.basics.wording import number
from survcore.errors import NotEstimable
from survcore.life_data import LifeData
from survcore.nonparametric.estimator_table import ESTIMATORS
from survcore.parametric import METHODS, Distribution, LocationScaleModel, fit_single
from survcore.simulation.monte_carlo import SimulatedValue, deviation, mean, quantile
from survcore.simulation.scenario import Scenario
from survcore.simulation.study import Outcome

_WILDEST = 1e30  # keeps fourth powers finite


@dataclass(frozen=True)
class FitTrial:
    """`methods` are fitting methods, or plotting positions for rank regression. Any figure follows from the fits."""

    methods: tuple[str, ...]
    distribution: str
    width = 2

    def measure(self, sample: LifeData, scenario: Scenario, method: str) -> tuple[float, float]:
        how, heuristic = (method, None) if method in METHODS else ("mpp", method)
        model = fit_single(sample, self.distribution, how, heuristic=heuristic).model
        return float(model.mu), float(model.sigma)


def figure_of_fits(
    outcome: Outcome, distribution: Distribution, figure: Callable[[LocationScaleModel], Numbers]
) -> Outcome:
    """The outcome of a FitTrial, with one figure in place of each fit."""
    mu, sigma = outcome.values.T
    fitted, figures = ~np.isnan(mu), np.full((mu.size, 1), np.nan)
    figures[fitted, 0] = figure(LocationScaleModel(distribution, mu[fitted], sigma[fitted]))
    return Outcome(figures, outcome.reason, outcome.code)


@dataclass(frozen=True)
class EstimatorTrial:
    """`methods` are estimators of the curve. Each gives the fraction failed by `age`."""

    methods: tuple[str, ...]
    age: float
    width = 1

    def measure(self, sample: LifeData, scenario: Scenario, method: str) -> float:
        hazard = ESTIMATORS[method].estimate(sample).cumulative_hazard(self.age)
        if np.isnan(hazard):
            raise NotEstimable(f"No unit was watched until age {number(self.age)}. Ask about an earlier age.")
        return float(-np.expm1(-hazard))


@dataclass(frozen=True)
class Accuracy:
    """Figures of estimate / truth - 1 over the samples `answered`. Nine in ten lie from `low` to `high`."""

    samples: int
    answered: int
    bias: SimulatedValue
    spread: SimulatedValue
    median: SimulatedValue
    typical_miss: SimulatedValue
    low: SimulatedValue
    high: SimulatedValue


def accuracy(outcome: Outcome, true: float) -> Accuracy:
    estimates: Floats = outcome.values[:, 0]
    with np.errstate(over="ignore"):
        errors = np.clip(estimates[~np.isnan(estimates)] / true - 1, -_WILDEST, _WILDEST)
    return Accuracy(
        estimates.size,
        errors.size,
        bias=mean(errors),
        spread=deviation(errors),
        median=quantile(errors),
        typical_miss=quantile(np.abs(errors)),
        low=quantile(errors, 0.05),
        high=quantile(errors, 0.95),
    )
