import numpy as np
import pytest

from survcore.decisions import influential_rows
from survcore.decisions.alternatives import other_distributions
from survcore.decisions.influence import without
from survcore.life_data import LifeData
from survcore.parametric import fit


def sample(kind):
    rng = np.random.default_rng(3)
    entry = rng.uniform(0, 40, 90) if kind == "late entry" else np.zeros(90)
    life, stop = np.sqrt(entry**2 + 1e4 * rng.exponential(size=90)), rng.uniform(50, 150, 90)
    lower, upper = np.minimum(life, stop), np.where(life < stop, life, np.inf)
    if kind == "intervals":
        lower, upper = np.where(life < stop, life // 15 * 15, stop), np.where(life < stop, life // 15 * 15 + 15, np.inf)
    return LifeData(lower, upper, entry=entry, count=rng.integers(1, 6, 90))


@pytest.mark.parametrize("kind", ["suspensions", "intervals", "late entry"])
def test_the_screened_rows_are_those_that_trying_every_row_finds(kind):
    data = sample(kind)
    every = np.array([fit(without(data, row)).quantile(0.1) for row in range(len(data))])
    change = every / fit(data).quantile(0.1) - 1
    found = influential_rows(data)
    assert found["change"].tolist() == pytest.approx(change[np.argsort(-np.abs(change))[:5]].tolist())
    assert found["life"].tolist() == pytest.approx(every[found["row"]].tolist())


def test_a_row_without_which_no_fit_is_left_comes_first():
    found = influential_rows(LifeData.from_times([300], [500, 600, 700]))
    assert found["row"][0] == 0
    assert np.isnan(found["life"]).tolist() == [True, False, False, False]


def test_implausible_distributions_are_left_out():
    lives = 100 * (-np.log1p(-(np.arange(60) + 0.5) / 60)) ** (1 / 1.8)
    plausible, ruled_out = other_distributions(LifeData.from_times(lives))
    assert plausible[0].label == "Weibull"
    assert {"Exponential", "Normal"} <= set(ruled_out)
