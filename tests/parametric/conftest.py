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
        return np.where(np.isfinite(total), total, -1e300)[()]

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


@pytest.fixture
def automotive():
    """The worked example in the manual of the Python package reliability: distances run by an automotive part."""
    failures = [5248, 7454, 16890, 17200, 38700, 45000, 49390, 69040, 72280, 131900]
    early = [3961, 4007, 4734, 6054, 7298, 10190, 23060, 27160, 28690, 37100, 40060]
    late = [45670, 53000, 67000, 69630, 77350, 78470, 91680, 105700, 106300, 150400]
    return LifeData.from_times(failures, early + late)


@pytest.fixture
def bearing_cage():
    """Abernethy's bearing cages, as in Meeker and Escobar, Example 8.16: 6 failures among 1,703."""
    failures, stops = [230, 334, 423, 990, 1009, 1510], [*range(50, 1700, 100), 1850, 2050]
    running = [288, 148, 124, 111, 106, 99, 110, 114, 119, 127, 123, 93, 47, 41, 27, 11, 6, 1, 2]
    return LifeData(failures + stops, failures + [np.inf] * len(stops), count=[1] * 6 + running)


@pytest.fixture
def cracked_parts():
    """Nelson, Applied Life Data Analysis: 167 parts, inspected eight times for cracks; months."""
    ages = [6.12, 19.92, 29.64, 35.4, 39.72, 45.24, 52.32, 63.48]
    return LifeData([-np.inf, *ages], [*ages, np.inf], count=[5, 16, 12, 18, 18, 2, 6, 17, 73])


@pytest.fixture
def late_starters():
    """Simulated lives with a failure-free period, and one suspension before it ends."""
    early = [1088, 1134, 1167, 1194, 1216, 1236, 1258, 1282, 1307]
    return LifeData.from_times([*early, 1333, 1357, 1377, 1396, 1415, 1438, 1468, 1506, 1555], [1620, 1620, 300])
