"""Limits that are symmetric on some scale. `margin` is a signed distance on the scale of log survival."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import expit

from survcore.basics.arrays import Floats
from survcore.basics.choices import Option

Limit = Callable[[Floats, Floats], Floats]


def linear(hazard: Floats, margin: Floats) -> Floats:
    return np.exp(-hazard) * (1 + margin)


def log(hazard: Floats, margin: Floats) -> Floats:
    return np.exp(margin - hazard)


def log_log(hazard: Floats, margin: Floats) -> Floats:
    return np.exp(-hazard * np.exp(-margin / hazard))


def logit(hazard: Floats, margin: Floats) -> Floats:
    return expit(margin / -np.expm1(-hazard) - np.log(np.expm1(hazard)))


def arcsine(hazard: Floats, margin: Floats) -> Floats:
    root_odds = np.sqrt(np.expm1(hazard))
    return np.cos(np.clip(np.arctan(root_odds) - margin / (2 * root_odds), 0, np.pi / 2)) ** 2


def wilson(hazard: Floats, margin: Floats) -> Floats:
    """Wilson's limit for a proportion, at the sample size that the variance implies."""
    survival, failed = np.exp(-hazard), -np.expm1(-hazard)
    pull = margin**2 * survival / failed  # z² / size
    return (survival + pull / 2 + np.sign(margin) * np.sqrt(pull * survival * failed + pull**2 / 4)) / (1 + pull)


def limit(transform: Limit, hazard: Floats, margin: Floats) -> Floats:
    """The limit, within [0, 1]. It is the estimate where the margin is 0, and NaN where either is infinite."""
    with np.errstate(all="ignore"):
        end = transform(hazard, margin).clip(0, 1)
    if not margin.all():
        end[margin == 0] = np.exp(-hazard[margin == 0])
    end[~(np.isfinite(hazard) & np.isfinite(margin))] = np.nan
    return end


@dataclass(frozen=True)
class Transform(Option):
    limit: Limit


TRANSFORMS = {
    "log-log": Transform("Log-log", "Holds its level with few failures, but is very wide at the first ones.", log_log),
    "arcsine": Transform("Arcsine", "Holds its level with few failures, and is narrower at the first ones.", arcsine),
    "linear": Transform("Linear", "Symmetric about the curve. It needs many failures.", linear),
}
