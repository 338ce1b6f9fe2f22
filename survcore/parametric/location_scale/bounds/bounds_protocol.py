"""What every kind of bounds can do."""

from typing import Protocol

import numpy as np

from survcore.basics.arrays import Floats
from survcore.parametric.location_scale.bounds.quantities import Quantile, Quantity, Reliability
from survcore.parametric.location_scale.location_scale_model import LocationScaleModel


class Bounds(Protocol):
    """Floating-point warnings are silenced by the caller: an end that does not exist is infinite."""

    def limit(self, quantity: Quantity, score: float) -> Floats:
        """On the working scale, the values that the figures lie below with confidence Φ(score)."""

    def confidence(self, quantity: Quantile | Reliability, claim: float) -> float:
        """The one-sided confidence that the one figure is at least `claim`, which is on its plain scale."""

    def draws(self, count: int, rng: np.random.Generator) -> LocationScaleModel:
        """Models that scatter as these bounds say."""


def claimed_point(quantity: Quantile | Reliability, claim: float) -> tuple[float, float]:
    """The age and the fraction failed through which a model passes if the claim is just true."""
    asked = float(quantity.asked[0, 0])
    return (claim, asked) if isinstance(quantity, Quantile) else (asked, 1 - claim)
