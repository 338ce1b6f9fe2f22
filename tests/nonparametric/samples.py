"""Data that the tests of the non-parametric estimators share."""

import numpy as np
from hypothesis import strategies as st

from survcore import LifeData

INF = np.inf


def written(text, **columns):
    """From ages as a textbook writes them: "13+" is a suspension."""
    ages = np.array([float(word.rstrip("+")) for word in text.split()])
    return LifeData(ages, np.where([word.endswith("+") for word in text.split()], INF, ages), **columns)


# Miller (1981), Survival Analysis; weeks.
AML = written(
    "9 13 13+ 18 23 28+ 31 34 45+ 48 161+ 5 5 8 8 12 16+ 23 27 30 33 43 45",
    group=["Maintained"] * 11 + ["Nonmaintained"] * 12,
)


@st.composite
def right_censored(draw, late_entry=True):
    """Ties, counts, three groups and perhaps late entry."""
    row = st.tuples(st.integers(1, 12), st.booleans(), st.integers(1, 4), st.integers(0, 11), st.integers(0, 2))
    age, failed, count, entry, group = np.array(draw(st.lists(row, min_size=1, max_size=25)), dtype=float).T
    entry = entry % age if late_entry and draw(st.booleans()) else None
    return LifeData(age, np.where(failed, age, INF), count=count, entry=entry, group=group.astype(int))


def rebuilt(data, rows=slice(None), scale=1.0, count=None):
    return LifeData(
        data.lower[rows] * scale,
        data.upper[rows] * scale,
        count=data.count[rows] if count is None else count,
        entry=data.entry[rows] * scale,
        cutoff=data.cutoff[rows] * scale,
        group=None if data.group is None else np.asarray(data.group)[rows],
    )


def one_row_a_unit(data):
    return rebuilt(data, np.repeat(np.arange(len(data)), data.count.astype(int)), count=1)


def fleet(units, seed, shape=1.5):
    """Simulated Weibull lives of scale 1,000, with random suspensions."""
    random = np.random.default_rng(seed)
    life, stop = 1000 * random.weibull(shape, units), random.uniform(0, 2000, units)
    return LifeData(np.minimum(life, stop), np.where(life <= stop, life, INF), group=random.integers(0, 3, units))


def inspected(life, random, reach=1.0, **columns):
    """Each unit inspected twice, at ages of its own."""
    first = reach * random.uniform(1, 1000, life.size)
    second = first + reach * random.uniform(100, 1000, life.size)
    found = [life <= first, life <= second]
    return LifeData(np.select(found, [-INF, first], second), np.select(found, [first, second], INF), **columns)
