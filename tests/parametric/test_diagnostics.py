import numpy as np
import pytest

from survcore.life_data import LifeData
from survcore.parametric import fit
from survcore.parametric.plot_curvature import bend_of
from survcore.results.ageing import ageing


@pytest.mark.parametrize(
    ("lower", "upper", "shown"),
    [
        (2.08, 4.49, "wear-out"),
        (0.4, 0.95, "early"),
        (0.85, 1.2, "random"),
        (1.001, 1.002, "random"),
        (0.99, 4, "open"),
        (0.7, 1.5, "open"),
        (0, np.inf, "open"),
        (np.nan, np.nan, "open"),
    ],
)
def test_ageing_is_claimed_only_where_the_bounds_support_it(lower, upper, shown):
    assert ageing(lower, upper) == shown


def two_modes(rng, units):
    return np.minimum(3 * rng.weibull(0.7, units), rng.weibull(6, units))


@pytest.mark.parametrize(
    ("lives", "kind"),
    [
        (two_modes, "steepens"),
        (lambda rng, units: 1 + rng.weibull(1.2, units), "flattens"),
        (lambda rng, units: rng.weibull(4, units) * rng.choice([1, 8], units), "steps"),
    ],
)
@pytest.mark.parametrize("unit", [1e-9, 1e12])
def test_each_bend_is_named_in_any_unit(lives, kind, unit):
    assert bend_of(fit(LifeData.from_times(unit * lives(np.random.default_rng(1), 150)))).kind == kind


def test_an_offset_straightens_a_failure_free_period():
    data = LifeData.from_times(1 + np.random.default_rng(2).weibull(1.6, 300))
    assert bend_of(fit(data))
    assert bend_of(fit(data, offset=True)) is None


def test_a_bend_is_found_from_inspections():
    edges = np.append(np.geomspace(0.01, 1.3, 12), np.inf)
    found = edges.searchsorted(two_modes(np.random.default_rng(3), 500))
    assert bend_of(fit(LifeData(np.append(0, edges)[found], edges[found]))).kind == "steepens"


def test_straight_samples_are_seldom_doubted():
    """Late entry bends a plot that ignores it, so it is the harder case."""
    rng, doubted = np.random.default_rng(4), 0
    for _ in range(80):
        lives, entry = rng.weibull(2, 80), rng.random(80)
        lives, entry = lives[lives > entry], entry[lives > entry]
        data = LifeData(np.minimum(lives, entry + 1), np.where(lives < entry + 1, lives, np.inf), entry=entry)
        doubted += bend_of(fit(data)) is not None
    assert doubted <= 2


def test_a_bend_too_slight_to_see_is_not_reported_however_many_the_units():
    ages = (-np.log1p(-(np.arange(2000) + 0.5) / 2000)) ** 0.5
    assert bend_of(fit(LifeData(ages + 0.01, ages + 0.01, count=1e6))) is None
