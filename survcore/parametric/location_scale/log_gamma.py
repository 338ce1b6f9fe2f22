"""The gamma distribution as a standard variable: z = log(G / shape) / sigma, with sigma = 1 / √shape.

This is Prentice's (1974) form. It tends to the normal as the shape grows, so steep fits stay well conditioned.
"""

import numpy as np
from scipy.special import gammainc, gammaincc, gammainccinv, gammaincinv, gammaln

from survcore.basics.arrays import Floats, Numbers
from survcore.parametric.location_scale.standard_variables import Standard, Term

_UNDERFLOW = 1e-280
_TINY_LOG = -40.0  # below this log G, the first term of the series is the whole probability


class LogGamma(Standard):
    def __init__(self, sigma: Numbers) -> None:
        self.sigma = np.asarray(sigma, dtype=float)
        self.shape = self.sigma**-2

    def logpdf(self, z: Floats) -> Term:
        y = self.sigma * z
        rise = np.expm1(y)
        excess = np.where(np.abs(y) < 1e-3, y * y * (1 / 2 + y * (1 / 6 + y * (1 / 24 + y / 120))), rise - y)
        return -self.shape * excess - _stirling(self.shape), -rise / self.sigma, -np.exp(y)

    def logsf(self, z: Floats) -> Term:
        return self._tail(z, -1)

    def logcdf(self, z: Floats) -> Term:
        return self._tail(z, 1)

    def _tail(self, z: Floats, sign: int) -> Term:
        density, slope, _ = self.logpdf(z)
        shape, log_g = np.broadcast_arrays(self.shape, self.sigma * z + np.log(self.shape))
        g = shape * np.exp(self.sigma * z)
        early = g < np.maximum(shape - 1 / 3, 0.5 ** (1 / shape))  # near the median: the smaller tail is computed
        small = np.empty(g.shape)
        small[early], small[~early] = gammainc(shape[early], g[early]), gammaincc(shape[~early], g[~early])
        log_small = np.log(small, out=np.empty(g.shape))
        if (far := small < _UNDERFLOW).any():
            ratio = np.where(early[far], _lower_ratio(shape[far], g[far]), _upper_ratio(shape[far], g[far]))
            log_small[far] = density[far] + np.log(ratio * np.sqrt(shape[far]))
        value = np.where(early == (sign > 0), log_small, np.log1p(-small))
        if (tiny := log_g < _TINY_LOG).any():
            log_failed = shape * log_g - gammaln(shape + 1)
            by_series = np.where(log_failed < -0.7, np.log1p(-np.exp(log_failed)), np.log(-np.expm1(log_failed)))
            value = np.where(tiny, log_failed if sign > 0 else by_series, value)
        rate = sign * np.exp(density - value)
        if sign < 0 and far.any():  # there the difference of two huge logarithms has no digits left
            rate = np.where(far & ~early, -1 / (_upper_ratio(shape, g) * np.sqrt(shape)), rate)
        return value, rate, np.where(rate == 0, 0, rate * (slope - rate))

    def quantile(self, p: Floats) -> Floats:
        return self._from_g(gammaincinv(self.shape, p), np.log(p))

    def inverse_cumulative_hazard(self, hazard: Floats) -> Floats:
        failed = -np.expm1(-hazard)
        g = np.where(hazard < 0.7, gammaincinv(self.shape, failed), gammainccinv(self.shape, np.exp(-hazard)))
        return self._from_g(g, np.log(failed))

    def _from_g(self, g: Floats, log_failed: Floats) -> Floats:
        by_series = (log_failed + gammaln(self.shape + 1)) / self.shape
        return np.where(by_series < _TINY_LOG, by_series - np.log(self.shape), np.log(g / self.shape)) / self.sigma

    def log_moment(self, power: Numbers) -> Numbers:
        """The logarithm of the mean of exp(power × z), for the first three moments of age."""
        return sum(np.where(power > (step + 0.5) * self.sigma, np.log1p(step * self.sigma**2), 0) for step in (1, 2))

    def tail_power(self) -> Numbers:
        return 1 / self.sigma


def _stirling(shape: Floats) -> Floats:
    """log Γ(k) - (k - ½) log k + k, which cancels for large k: there, Stirling's series."""
    inverse = shape**-2
    series = 0.5 * np.log(2 * np.pi) + (1 / 12 - inverse * (1 / 360 - inverse * (1 / 1260 - inverse / 1680))) / shape
    return np.where(shape > 20, series, gammaln(shape) - (shape - 0.5) * np.log(shape) + shape)


def _upper_ratio(shape: Floats, g: Floats) -> Floats:
    """Γ(k, g) / (gᵏ exp(-g)) far above the mean, by Legendre's continued fraction (DLMF 8.9)."""
    rest = np.zeros(g.shape)
    for step in range(8, 0, -1):
        rest = step * (shape - step) / (g - shape + 2 * step + 1 + rest)
    return 1 / (g - shape + 1 + rest)


def _lower_ratio(shape: Floats, g: Floats) -> Floats:
    """γ(k, g) / (gᵏ exp(-g)) far below the mean, by the continued fraction of DLMF 8.9.1."""
    rest = np.zeros(g.shape)
    for step in range(8, 0, -1):
        rest = (shape + step - 1) * g / (shape + 2 * step - 1 + step * g / (shape + 2 * step - rest))
    return 1 / (shape - rest)
