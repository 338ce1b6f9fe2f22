"""How wide the bounds on a B-life will be after a planned test."""

from dataclasses import dataclass

import numpy as np

from survcore.basics.arrays import Floats
from survcore.errors import NotEstimable
from survcore.life_data import LifeData
from survcore.parametric import fit
from survcore.simulation.scenario import Scenario
from survcore.simulation.study import study

_FEWEST_FAILURES = 2  # with fewer, no shape can be estimated


@dataclass(frozen=True)
class PrecisionTrial:
    """Each sample gives its B-life and two-sided bounds of the kind in `methods`, under the true distribution."""

    methods: tuple[str]
    fraction: float
    level: float
    width = 3

    def measure(self, sample: LifeData, scenario: Scenario, method: str) -> list[float]:
        if sample.failed < _FEWEST_FAILURES:
            raise NotEstimable("Fewer than two units failed.")
        fitted = fit(sample, scenario.truth.distribution)
        return [fitted.quantile(self.fraction), *fitted.quantile_interval(self.fraction, self.level, method)]


@dataclass(frozen=True, eq=False)
class Precision:
    """The B-life and its bounds in each simulated test. They are NaN where the test gave no fit."""

    estimate: Floats
    lower: Floats
    upper: Floats

    @property
    def share_without_fit(self) -> float:
        return float(np.mean(np.isnan(self.estimate)))

    @np.errstate(divide="ignore", invalid="ignore")
    def ratio(self, share: float = 0.5) -> float:
        """The ratio of upper to lower bound that this share of tests stay within. A test with no fit stays in none."""
        ratios = self.upper / self.lower
        return float(np.quantile(np.where(np.isnan(ratios), np.inf, ratios), share, method="inverted_cdf"))

    def typical_bounds(self) -> tuple[float, float]:
        """The median of each bound, among the tests that gave a fit."""
        return float(np.nanmedian(self.lower)), float(np.nanmedian(self.upper))


def precision(scenario: Scenario, trial: PrecisionTrial, samples: int) -> Precision:
    """Simulate the test so many times, and bound the B-life in each."""
    (outcome,) = study(scenario, trial, samples).values()
    return Precision(*outcome.values.T)
