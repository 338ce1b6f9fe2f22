import numpy as np
import pytest

import survcore as sc
from survcore.parametric import DISTRIBUTIONS

INF = np.inf
NAMES = list(DISTRIBUTIONS)

AUTOMOTIVE = {  # R's survreg; the last two from SurPyval 0.30
    "weibull": (1.1544266713432, 134651.037435803),
    "lognormal": (11.5477134778679, 1.3847513404415),
    "loglogistic": (1.3164805979764, 100616.49597571),
    "exponential": (6.7086358928132e-06,),
    "normal": (95872.0228602372, 56479.9286303234),
    "logistic": (94407.8322148789, 33944.9466384698),
    "gumbel-min": (119671.138828107, 45371.3924351879),
    "gamma": (1.20771107312, 9.13259414824e-06),
    "gumbel-max": (70631.7587453, 55729.7106321),
}


@pytest.mark.parametrize("name", DISTRIBUTIONS)
def test_every_distribution_agrees_with_r_or_surpyval(automotive, name):
    tolerance = 1e-4 if name in ("gamma", "gumbel-max") else 1e-7
    assert tuple(sc.fit(automotive, name).params.values()) == pytest.approx(AUTOMOTIVE[name], rel=tolerance)


def test_published_fits(automotive, bearing_cage, cracked_parts):
    assert sc.fit(automotive, "weibull").log_likelihood == pytest.approx(-128.97383225876)  # R's survreg
    assert sc.fit(bearing_cage, "weibull").log_likelihood == pytest.approx(-76.436896)  # Weibull++
    assert sc.fit(bearing_cage, "weibull").quantile(0.1) == pytest.approx(3903, abs=0.5)  # Meeker and Escobar
    nelson = {"shape": 1.485506, "scale": 71.68742}
    assert sc.fit(cracked_parts, "weibull").params == pytest.approx(nelson, rel=2e-4)


def test_a_steep_shape_with_a_stray_early_suspension():
    data = sc.LifeData.from_times([49962, 49985, 49994, 50003, 50011, 50018, 50026], [50030, 20000])
    assert sc.fit(data, "weibull").params == pytest.approx({"shape": 2595.26991438, "scale": 50015.206548})  # survreg


def test_billions_of_units():
    count = np.array([3, 9, 50, 16, 21, 401]) * 1e7
    data = sc.LifeData([100, 200, 200, 300, 400, 400], [100, 200, INF, 300, 400, INF], count=count)
    assert sc.fit(data, "weibull").params == pytest.approx({"shape": 3.41074130362, "scale": 758.006102933})  # survreg


@pytest.mark.parametrize("seed", range(63))
def test_on_odd_data_a_generic_search_finds_nothing_higher(odd_data, twin, seed):
    data, name = odd_data(seed), NAMES[seed % 9]
    slow = twin(data, name)
    try:
        fitted = sc.fit(data, name)
    except sc.NotEstimable:
        assert (
            not data.failed
            or data.lower.max() <= data.upper.min()
            or not _is_a_clear_maximum(slow, *slow.best([(0, 0)]))
        )
        return
    value = slow(fitted.model.mu, fitted.model.sigma)
    assert fitted.log_likelihood == pytest.approx(value, rel=1e-7, abs=1e-7)
    assert slow.best([(0, 0)])[0] <= value + 1e-6 * (1 + abs(value))


def _is_a_clear_maximum(slow, value, mu, sigma):
    """Whether other locations, and steeper and flatter lines at their best locations, all fit worse."""
    rivals = [slow(mu - sigma, sigma), slow(mu + sigma, sigma)]
    for other in sigma * np.array([] if slow.name == "exponential" else [0.5, 2, 1000]):
        best = np.median(slow.x(slow.data.age))
        for reach in 400, 4, 0.04:
            places = best + other * reach * np.linspace(-1, 1, 201)
            best = places[slow(places[:, None], other).argmax()]
        rivals.append(slow(best, other))
    return max(rivals) < value - 1e-4


@pytest.mark.parametrize("name", ["weibull", "lognormal", "gamma", "normal"])
@pytest.mark.parametrize(
    ("columns", "reason"),
    [
        ({"lower": [5, 8], "upper": [INF, INF]}, "No unit has failed"),
        ({"lower": [5, 8, 9], "upper": [INF, INF, 9]}, "at age 9"),
        ({"lower": [90, 250], "upper": [INF, 250], "count": [1, 5]}, "at age 250"),
        ({"lower": [0, 0], "upper": [4, 9]}, "No unit is known to have survived"),
        ({"lower": [2, 4, 0, 0], "upper": [INF, INF, 6, 8]}, "just before age 6"),
        ({"lower": [0, 5], "upper": [5, INF], "count": [3, 7]}, "at age 5"),
        ({"lower": [0, 2, 0, 9], "upper": [2, INF, 9, INF], "count": [6, 4, 2, 8]}, "does not rise with age"),
        ({"lower": [0, 2, 0, 9], "upper": [2, INF, 9, INF], "count": [3, 7, 3, 7]}, "does not rise with age"),
        ({"lower": [1, 9.9, 19.99], "upper": [1, 9.9, 19.99], "cutoff": [2, 10, 20]}, "run off"),
    ],
)
def test_no_maximum_is_no_number(name, columns, reason):
    with pytest.raises(sc.NotEstimable, match=reason):
        sc.fit(sc.LifeData(**columns), name)


def test_a_failure_at_age_zero_suits_only_some():
    data = sc.LifeData.from_times([0, 14, 37], [49])
    assert sc.fit(data, "exponential").params == pytest.approx({"rate": 0.03})
    assert sc.fit(data, "exponential").log_likelihood == pytest.approx(3 * np.log(0.03) - 3)
    assert "before age 0" in sc.fit(data, "normal").cautions[0]
    with pytest.raises(sc.NotEstimable, match="dead on arrival"):
        sc.fit(data, "weibull")


@pytest.mark.parametrize("name", ["weibull", "normal"])
def test_entering_at_zero_or_failing_after_zero_is_no_condition(cracked_parts, name):
    data = cracked_parts
    from_zero = sc.LifeData(data.lower.clip(0), data.upper, count=data.count, entry=0)
    assert sc.fit(from_zero, name).params == pytest.approx(sc.fit(data, name).params)


def test_a_very_narrow_interval_is_a_failure_times_its_width():
    ages = np.array([3.0, 7, 12, 20])
    exact, narrow = sc.fit(sc.LifeData(ages, ages)), sc.fit(sc.LifeData(ages, ages + 2.0**-30))
    assert narrow.params == pytest.approx(exact.params, rel=1e-8)
    assert narrow.log_likelihood == pytest.approx(exact.log_likelihood - 4 * 30 * np.log(2))


@pytest.mark.parametrize("name", ["weibull", "lognormal", "gumbel-max"])
@pytest.mark.parametrize("inspected", [False, True])
def test_condensing_a_long_table_moves_neither_the_top_nor_its_height(twin, name, inspected):
    rng = np.random.default_rng(0)
    life, stop = rng.weibull(1.5, 50_000), rng.uniform(0, 2, 50_000)
    before, after = rng.uniform(0, 0.4, (2, life.size)) * inspected
    lower, upper = np.where(life < stop, life * (1 - before), stop), np.where(life < stop, life + after, INF)
    data = sc.LifeData(lower, upper, entry=lower * rng.uniform(-2, 0.5, life.size).clip(0))
    fitted, slow = sc.fit(data, name), twin(data, name)
    mu, sigma = fitted.model.mu, fitted.model.sigma
    top, nudge = slow(mu, sigma), 1e-4 * sigma  # a fiftieth of a standard error
    assert fitted.log_likelihood == pytest.approx(top, abs=0.02 if inspected else 1e-4)
    assert all(slow(mu + a, sigma + b) < top for a, b in [(nudge, 0), (-nudge, 0), (0, nudge), (0, -nudge)])


def test_cautions_come_only_with_a_reason(automotive):
    assert sc.fit(automotive).cautions == ()
    assert "rests on 1 failure" in sc.fit(sc.LifeData.from_times([740], [310, 900, 1450])).cautions[0]
    late = sc.LifeData([22, 25, 31, 38, 47, 60], [22, 25, 31, 38, 47, 60], entry=20)
    assert "when no unit was yet watched" in sc.fit(late, "exponential").cautions[0]
    assert "suppose that none failed by then" in sc.fit(late, method="mpp").cautions[0]


@pytest.mark.parametrize(
    "choice",
    [{"distribution": "Weibull"}, {"method": "ols"}, {"heuristic": "bernard"}, {"regress": "z"}, {"ties": "all"}],
)
def test_an_unknown_choice_lists_the_known(automotive, choice):
    with pytest.raises(sc.DataError, match="Choose from"):
        sc.fit(automotive, **choice)
