"""A slow, obvious twin of the likelihood, built on SciPy's special functions, and odd data to hold against it."""

import numpy as np
import pytest
from scipy import optimize, special

from survcore import LifeData


def _extreme(z):
    return z - np.exp(z), np.where(z < -30, z, np.log(-np.expm1(-np.exp(z)))), -np.exp(z)


def _gamma(z, sigma):
    shape = sigma**-2
    log_g = sigma * z + np.log(shape)
    density = shape * log_g - np.exp(log_g) - special.gammaln(shape) + np.log(sigma)
    failed = np.where(
        log_g < -600, np.exp(shape * log_g - special.gammaln(shape + 1)), special.gammainc(shape, np.exp(log_g))
    )
    return density, np.log(failed), np.log(np.where(log_g < -600, 1 - failed, special.gammaincc(shape, np.exp(log_g))))


def _normal(z, sigma):
    return -z * z / 2 - np.log(2 * np.pi) / 2, special.log_ndtr(z), special.log_ndtr(-z)


def _logistic(z, sigma):
    return special.log_expit(z) + special.log_expit(-z), special.log_expit(z), special.log_expit(-z)


LOGS = {  # of the density, the fraction failed and the fraction surviving
    "weibull": lambda z, sigma: _extreme(z),
    "exponential": lambda z, sigma: _extreme(z),
    "lognormal": _normal,
    "loglogistic": _logistic,
    "gamma": _gamma,
    "normal": _normal,
    "logistic": _logistic,
    "gumbel-min": lambda z, sigma: _extreme(z),
    "gumbel-max": lambda z, sigma: [_extreme(-z)[index] for index in (0, 2, 1)],
}


class Twin:
    """The log-likelihood row by row, in (mu, sigma), and a generic search for its top."""

    def __init__(self, data, name, offset=0.0):
        self.data, self.name, self.offset = data, name, offset
        self.logged = name in ("weibull", "exponential", "lognormal", "loglogistic", "gamma")

    def x(self, age):
        return np.log(np.maximum(age - self.offset, 0)) if self.logged else age

    def between(self, lower, upper, mu, sigma):
        (_, f_low, s_low), (_, f_up, s_up) = (
            LOGS[self.name]((self.x(age) - mu) / sigma, sigma) for age in (lower, upper)
        )
        return np.where(f_up < -0.7, f_up + np.log(-np.expm1(f_low - f_up)), s_low + np.log(-np.expm1(s_up - s_low)))

    @np.errstate(all="ignore")
    def __call__(self, mu, sigma):
        data = self.data
        x = self.x(data.lower)
        density = LOGS[self.name]((x - mu) / sigma, sigma)[0] - np.log(sigma) - (x if self.logged else 0)
        lower = np.where((data.lower <= 0) & data.is_interval, -np.inf, data.lower)
        terms = np.where(data.is_failure, density, self.between(lower, np.minimum(data.upper, data.cutoff), mu, sigma))
        if data.has_late_entry or data.has_cutoff:
            seen = self.between(np.where(data.entry > 0, data.entry, -np.inf), data.cutoff, mu, sigma)
            terms = np.where(seen < -1e7, -np.inf, terms - seen)  # that far out, the difference is rounding
        total = terms @ data.count
        return total if np.isfinite(total) else -1e300

    @np.errstate(all="ignore")
    def best(self, starts=((0, 0), (3, 1), (0, -2))):
        """The highest log-likelihood found, with its mu and sigma."""
        x = self.x(self.data.age[self.data.age > self.offset])
        centre, spread = np.median(x), np.ptp(x) or abs(x[0]) or 1

        def point(step):
            if self.name == "exponential":
                return centre + step[0] * max(spread, 1), 1.0
            return centre + spread * step[0], spread * np.exp(np.clip(step[1], -12, 8))

        def search(start):
            options = {"xatol": 1e-7, "fatol": 1e-10, "initial_simplex": start + np.array([[0, 0], [0.5, 0], [0, 0.5]])}
            return optimize.minimize(lambda step: -self(*point(step)), start, method="Nelder-Mead", options=options)

        found = min(map(search, starts), key=lambda result: result.fun)
        return -found.fun, *point(found.x)


def _odd_data(rng):
    """Few units or few failures, any shape, any unit, ties, counts, inspections and truncation, in any mix."""
    units, shape = rng.choice([2, 3, 5, 8, 20, 60]), rng.choice([0.3, 1, 2, 5, 40])
    life = rng.weibull(shape, units) if rng.random() < 0.7 else rng.lognormal(0, 1 / shape, units)
    if rng.random() < 0.3:
        life = np.ceil(life * 4 * shape) / (4 * shape)
    last = np.quantile(life, rng.choice([0.05, 0.3, 0.7]))
    stop = np.broadcast_to([np.inf, last, rng.uniform(0.1, 2, units) * last][rng.integers(3)], units)
    lower, upper = np.minimum(life, stop), np.where(life <= stop, life, np.inf)
    if (kind := rng.random()) < 0.2:
        inspected = np.isfinite(upper) & (rng.random(units) < rng.choice([0.5, 1]))
        lower = np.where(inspected, life * rng.uniform(-0.3, 1, units).clip(0) ** (1 / shape), lower)
        upper = np.where(inspected, life * rng.uniform(1, 2, units) ** (1 / shape), upper)
    elif kind < 0.35:
        seen = rng.choice(life, units) * rng.uniform(0.5, 1.5, units) ** (1 / shape)
        lower, upper = np.where(life <= seen, -np.inf, seen), np.where(life <= seen, seen, np.inf)
    age, unit = np.where(upper < np.inf, upper, lower), rng.choice([1e-9, 1, 1e3, 1e12])
    entry = lower.clip(0) * rng.uniform(rng.choice([-1, 0]), 1, units).clip(0) ** (1 / shape) * (rng.random() < 0.25)
    cutoff = age * rng.uniform(1, 3, units) ** (1 / shape) if rng.random() < 0.12 else np.inf
    count = np.where(upper == np.inf, rng.choice([1, 1, 1, 1000, 10**7]), rng.integers(1, rng.choice([2, 2, 9]), units))
    return LifeData(lower * unit, upper * unit, count=count, entry=entry * unit, cutoff=cutoff * unit)


@pytest.fixture(scope="session")
def twin():
    return Twin


@pytest.fixture(scope="session")
def odd_data():
    """The odd data set of a seed."""
    return lambda seed: _odd_data(np.random.default_rng(seed))
