import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import survcore as sc
from survcore.parametric import DISTRIBUTIONS, METHODS, LocationScaleModel, model

POSITIVE = [name for name, entry in DISTRIBUTIONS.items() if entry.positive]
EIGHT = sc.LifeData.from_times([1, 4, 5, 7, 8, 9, 12, 14])  # the worked example in SurPyval's manual


@pytest.mark.parametrize(
    ("name", "method", "expected"),
    [
        ("weibull", "mom", (1.97303638523, 8.4605494873)),
        ("weibull", "mps", (1.38277191529, 8.65195467321)),
        ("weibull", "mse", (1.69370481274, 8.46805790971)),
        ("lognormal", "mps", (1.77359098821, 1.02531143217)),
        ("normal", "mom", (7.49999999405, 3.96862693784)),
        ("normal", "mse", (7.02318509763, 4.75408239003)),
        ("gamma", "mom", (3.57142792759, 0.476190441871)),
        ("gamma", "mps", (1.46596170279, 0.180498131199)),
        ("gamma", "mse", (2.47895966394, 0.319454364704)),
        ("exponential", "mps", (0.119938924704,)),
        ("exponential", "mse", (0.113645775351,)),
    ],
)
def test_methods_agree_with_surpyval(name, method, expected):
    fitted = sc.fit(EIGHT, name, method, heuristic="fleming-harrington")
    assert tuple(fitted.params.values()) == pytest.approx(expected, rel=1e-4)


def test_suspensions_agree_with_surpyval(automotive):
    assert sc.fit(automotive, "weibull", "mps").params == pytest.approx(
        {"shape": 0.9479361, "scale": 162589.6}, rel=1e-4
    )
    assert sc.fit(automotive, "lognormal", "mpp").params == pytest.approx({"mu": 11.5483996277, "sigma": 1.51455651691})


def test_published_regressions():
    rivets = sc.LifeData.from_times([30, 49, 82, 90, 96], [10, 45, 100])
    assert sc.fit(rivets, "weibull", "mpp").params == pytest.approx(
        {"shape": 2.024, "scale": 94.998}, abs=5e-4
    )  # Abernethy
    six = sc.fit(sc.LifeData.from_times([16, 34, 53, 75, 93, 120]), "weibull", "mpp", heuristic="exact", regress="y")
    assert (six.params["shape"], six.r_squared**0.5) == pytest.approx((1.4301, 0.9956), abs=1e-4)  # ReliaWiki
    warranty = sc.LifeData([100, 125, 175, 200], [100, 125, 175, np.inf], count=[2, 3, 5, 1500])
    grouped = sc.fit(warranty, "weibull", "mpp", heuristic="exact", ties="highest")
    assert grouped.params == pytest.approx({"shape": 3.199832, "scale": 814.293442}, rel=3e-6)  # Weibull++


def _truth(name, sigma):
    entry = DISTRIBUTIONS[name]
    return LocationScaleModel(entry, 5.0 if entry.positive else 20.0, sigma if entry.has_shape else 1.0)


@pytest.mark.parametrize("method", METHODS)
@given(name=st.sampled_from(list(DISTRIBUTIONS)), sigma=st.floats(0.05, 0.25), seed=st.integers(0, 99))
def test_each_method_recovers_known_parameters(method, name, sigma, seed):
    truth = _truth(name, sigma)
    lives = truth.quantile((np.arange(800) + np.random.default_rng(seed).uniform(0.2, 0.8, 800)) / 800)
    stop = np.inf if method == "mom" else truth.quantile(0.7)
    fitted = sc.fit(sc.LifeData.from_times(lives[lives <= stop], lives[lives > stop] * 0 + stop), name, method).model
    assert fitted.mu == pytest.approx(truth.mu, abs=0.02 * truth.sigma)
    assert fitted.sigma == pytest.approx(truth.sigma, rel=0.04)


@pytest.mark.parametrize("method", METHODS)
@given(name=st.sampled_from(list(DISTRIBUTIONS)), power=st.integers(-12, 12), seed=st.integers(0, 99))
def test_neither_the_unit_of_age_nor_the_layout_of_rows_matters(method, name, power, seed):
    rng = np.random.default_rng(seed)
    ages, count = rng.weibull(2, 12) + 0.1, rng.integers(1, 3, 12)
    upper = np.where((np.arange(12) < 4) & (method != "mom"), np.inf, ages)
    rows = rng.permutation(np.repeat(np.arange(12), count))
    plain = sc.fit(sc.LifeData(ages, upper, count=count), name, method)
    scaled = sc.fit(sc.LifeData(ages[rows] * 10.0**power, upper[rows] * 10.0**power), name, method)
    assert scaled.quantile([0.3, 0.9]) / 10.0**power == pytest.approx(plain.quantile([0.3, 0.9]), rel=1e-5)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("name", POSITIVE)
def test_each_method_recovers_an_offset_in_any_unit(method, name):
    entry = DISTRIBUTIONS[name]
    sigma = {"exponential": 1.0, "loglogistic": 0.12}.get(name, 0.45)
    truth = LocationScaleModel(entry, np.log(1e-9), sigma, offset=2e-9)
    data = sc.LifeData.from_times(truth.quantile((np.arange(1000) + 0.5) / 1000))
    if (method, name) == ("mom", "exponential"):  # these even quantiles lack the far tail, so their spread is short
        with pytest.raises(sc.NotEstimable, match="after the first failure"):
            sc.fit(data, name, method, offset=True)
        return
    fitted = sc.fit(data, name, method, offset=True)
    assert fitted.params["offset"] * 1e9 == pytest.approx(2, abs=0.15 if method == "mom" else 0.03)
    assert fitted.quantile([0.1, 0.9]) * 1e9 == pytest.approx(truth.quantile([0.1, 0.9]) * 1e9, rel=0.005)


def test_moments_with_an_offset_match_three_moments():
    ages = model("weibull", {"shape": 2, "scale": 10, "offset": 50}).sample(200, np.random.default_rng(3))
    shape, scale, offset = sc.fit(sc.LifeData.from_times(ages), "weibull", "mom", offset=True).params.values()
    assert stats.weibull_min(shape, offset, scale).stats("mvs") == pytest.approx(
        (ages.mean(), ages.var(), stats.skew(ages))
    )


def test_the_likelihoods_offset_is_its_interior_peak_or_zero_or_none(late_starters):
    """The figures are from a profile over R's survreg."""
    peak = sc.fit(late_starters, "weibull", offset=True)
    assert peak.params == pytest.approx(
        {"shape": 1.64562730701, "scale": 326.858230459, "offset": 1067.895931}, rel=1e-5
    )
    falling = sc.fit(sc.LifeData.from_times([31, 58, 70, 79, 85, 90, 94, 98, 101, 105]), "weibull", offset=True)
    assert falling.params == pytest.approx({"shape": 4.88119068492, "scale": 88.732977221, "offset": 0})
    rising = sc.LifeData.from_times([203, 207, 216, 238, 275, 360, 520, 910])
    with pytest.raises(sc.NotEstimable, match="nears the first failure, at age 203"):
        sc.fit(rising, "weibull", offset=True)
    assert 190 < sc.fit(rising, "weibull", "mps", offset=True).params["offset"] < 203
    assert sc.fit(rising, "exponential", offset=True).params == pytest.approx({"rate": 8 / 1305, "offset": 203})


def test_two_inspections_do_not_settle_three_parameters():
    with pytest.raises(sc.NotEstimable, match="do not settle an offset"):
        sc.fit(sc.LifeData([0, 10, 20], [10, 20, np.inf], count=[5, 20, 30]), "weibull", offset=True)


def test_spacings_under_a_common_entry_are_those_of_the_ages_since():
    since = np.array([1.0, 3, 3, 7, 15])
    late = sc.fit(sc.LifeData(since + 40, since + 40, entry=40), "exponential", "mps")
    assert late.params == pytest.approx(sc.fit(sc.LifeData(since, since), "exponential", "mps").params)


def test_each_method_says_what_it_cannot_take(automotive, cracked_parts):
    staggered, one_age = sc.LifeData([5, 8, 9], [5, 8, 9], entry=[0, 1, 2]), sc.LifeData.from_times([7, 7], [9])
    for data, method, reason in [
        (automotive, "mom", "every unit watched from new until it failed"),
        (cracked_parts, "mps", "between inspections"),
        (staggered, "mps", "over the same ages"),
        (one_age, "mpp", "2 different ages"),
        (one_age, "mse", "2 different ages"),
        (sc.LifeData.from_times([7, 7]), "mom", "no spread"),
    ]:
        with pytest.raises(sc.NotEstimable, match=reason):
            sc.fit(data, "weibull", method)
    with pytest.raises(sc.DataError, match="takes no offset"):
        sc.fit(automotive, "normal", offset=True)
