"""Limits that are symmetric on some scale. `reach` is a signed distance on the scale of log survival."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import expit

from survcore.basics.arrays import Floats
from survcore.basics.choices import Option

Limit = Callable[[Floats, Floats], Floats]


def linear(hazard: Floats, reach: Floats) -> Floats:
    return np.exp(-hazard) * (1 + reach)


def log(hazard: Floats, reach: Floats) -> Floats:
    return np.exp(reach - hazard)


def log_log(hazard: Floats, reach: Floats) -> Floats:
    return np.exp(-hazard * np.exp(-reach / hazard))


def logit(hazard: Floats, reach: Floats) -> Floats:
    return expit(reach / -np.expm1(-hazard) - np.log(np.expm1(hazard)))


def arcsine(hazard: Floats, reach: Floats) -> Floats:
    root_odds = np.sqrt(np.expm1(hazard))
    return np.cos(np.clip(np.arctan(root_odds) - reach / (2 * root_odds), 0, np.pi / 2)) ** 2


def wilson(hazard: Floats, reach: Floats) -> Floats:
    """Wilson's limit for a proportion, at the sample size that the variance implies."""
    survival, failed = np.exp(-hazard), -np.expm1(-hazard)
    pull = reach**2 * survival / failed  # z² / size
    return (survival + pull / 2 + np.sign(reach) * np.sqrt(pull * survival * failed + pull**2 / 4)) / (1 + pull)


def limit(transform: Limit, hazard: Floats, reach: Floats) -> Floats:
    """The limit, within [0, 1]. It is the estimate where the reach is 0, and NaN where either is infinite."""
    with np.errstate(all="ignore"):
        end = transform(hazard, reach).clip(0, 1)
    if not reach.all():
        end[reach == 0] = np.exp(-hazard[reach == 0])
    end[~(np.isfinite(hazard) & np.isfinite(reach))] = np.nan
    return end


@dataclass(frozen=True)
class Transform(Option):
    limit: Limit


TRANSFORMS = {
    "log-log": Transform("Log-log", "Holds its level with few failures, but is very wide at the first ones.", log_log),
    "arcsine": Transform("Arcsine", "Holds its level with few failures, and is narrower at the first ones.", arcsine),
    "linear": Transform("Linear", "Symmetric about the curve. It needs many failures.", linear),
}
