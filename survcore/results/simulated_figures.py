"""The figures whose estimates the Simulator judges: their true values, and how to read each from a fit."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from survcore.analysis.settings.simulator import SimulatorSettings
from survcore.basics.arrays import Numbers
from survcore.basics.wording import with_unit
from survcore.errors import NotEstimable
from survcore.parametric import LocationScaleModel
from survcore.simulation.truth import Truth


@dataclass(frozen=True)
class Estimand:
    """A figure that is estimated."""

    read: Callable[[LocationScaleModel], Numbers]
    true: float


def true_life(truth: Truth, fraction: float) -> Estimand:
    """The age by which the fraction fails."""
    return Estimand(lambda lives: lives.quantile(fraction), truth.life(fraction))


def true_fraction_failed(truth: Truth, age: float, unit: str) -> Estimand:
    """The fraction that fails by this age. Raises NotEstimable if that is none."""
    true = -math.expm1(-truth.hazard(age))
    if true < 1e-100:
        raise NotEstimable(f"No unit fails by an age of {with_unit(age, unit)}.", "Ask about a later age.")
    return Estimand(lambda lives: lives.probability(age), true)


def true_shape(truth: Truth, settings: SimulatorSettings) -> Estimand:
    """The shape, or σ. Raises NotEstimable unless the distribution fitted is the true one, and has one."""
    name = next((name for name in truth.params if name in ("shape", "sigma")), None)
    if name is None or settings.fitted_distribution != settings.distribution:
        raise NotEstimable(
            "There is a true shape to compare with only if the distribution fitted is the true one, and not the "
            "exponential. Choose another figure, such as the B-life."
        )
    return Estimand(lambda lives: lives.params[name], truth.params[name])
