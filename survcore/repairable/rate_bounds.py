"""The two kinds of bounds on a rate, and the rule that joins them.

Poisson bounds hold if the systems are alike. Bounds from the scatter between systems hold whether or not they are, but
that scatter can come out small by chance. A robust interval therefore takes the wider of the two at each end.
"""

import numpy as np
from scipy.special import gammainccinv, gammaincinv, stdtrit

from survcore.basics.arrays import Floats, Numbers
from survcore.basics.choices import Option, pick

RATE_BOUNDS = {
    "robust": Option("Allow for unlike systems", "Holds when systems differ, or repairs come in bursts."),
    "poisson": Option("Poisson", "The textbook's bounds. Too narrow unless the systems are alike."),
}
MIN_SYSTEMS = 4
"""The scatter between fewer systems says next to nothing. Bounds are then for those systems, not for their kind."""
_GREATEST_SHARE = 0.75

Bounds = tuple[Floats, Floats]


def is_robust(method: str | None) -> bool:
    """Whether this name, which must be one of RATE_BOUNDS, is that of the robust bounds. None is the default."""
    return method is None or pick(RATE_BOUNDS, method, "kind of bounds") is RATE_BOUNDS["robust"]


def poisson_bounds(total: Numbers, variance: Numbers, step: Numbers, risk: float) -> Bounds:
    """Fay and Feuer's gamma bounds on a weighted sum of Poisson counts. With equal weights they are the exact ones.

    `step` is what one more event would add, and `risk` the chance with which each end may miss.
    """
    with np.errstate(divide="ignore", invalid="ignore"):
        scale = np.divide(variance, total)
        lower = np.where(np.greater(total, 0), scale * gammaincinv(total / scale, risk), 0.0)
        next_total = np.add(total, step)
        next_scale = (variance + np.square(step)) / next_total
        return lower, next_scale * gammainccinv(next_total / next_scale, risk)


def student_bounds(value: Numbers, variance: Numbers, degrees_of_freedom: Numbers, risk: float) -> Bounds:
    """Student's bounds, on the log scale, on a positive value. NaN where the value is 0."""
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        factor = np.exp(-stdtrit(degrees_of_freedom, risk) * np.sqrt(variance) / value)
        return value / factor, value * factor


def wider(first: Bounds, second: Bounds) -> Bounds:
    """The wider of two intervals at each end. An end that is NaN gives way to the other."""
    return np.fmin(first[0], second[0]), np.fmax(first[1], second[1])


def effective_systems(weights: Floats) -> float:
    """Kish's effective number: how many systems of equal weight would tell as much as these."""
    total = weights.sum()
    return float(1 / np.square(weights / total).sum()) if total > 0 else 0.0


def degrees_between(systems: Numbers) -> Floats:
    """The degrees of freedom of the scatter between this effective number of systems."""
    return np.maximum(np.subtract(systems, 1), MIN_SYSTEMS - 2)


def leverage_corrected(residuals: Floats, weights: Floats) -> Floats:
    """Each system's residual, enlarged for the share that the system itself had in the estimate."""
    return residuals / np.sqrt(np.maximum(1 - weights / weights.sum(), 1e-12))


def has_scatter(weights: Floats) -> bool:
    """Whether the scatter between systems can be used: enough of them carry weight, and none nearly all of it."""
    return bool(np.count_nonzero(weights) >= MIN_SYSTEMS and weights.max() <= _GREATEST_SHARE * weights.sum())
