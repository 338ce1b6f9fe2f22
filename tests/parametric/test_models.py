import pickle

import numpy as np
import pytest
from scipy import stats

import survcore as sc
from survcore.parametric import DISTRIBUTIONS, log_likelihood, model

CASES = [
    ("weibull", {"shape": 1.7, "scale": 90}, stats.weibull_min(1.7, scale=90)),
    ("weibull", {"shape": 0.6, "scale": 90, "offset": 20}, stats.weibull_min(0.6, 20, 90)),
    ("lognormal", {"mu": 4, "sigma": 0.8}, stats.lognorm(0.8, scale=np.exp(4))),
    ("exponential", {"rate": 0.02}, stats.expon(scale=50)),
    ("loglogistic", {"shape": 2.5, "scale": 70}, stats.fisk(2.5, scale=70)),
    ("gamma", {"shape": 3.2, "rate": 0.04}, stats.gamma(3.2, scale=25)),
    ("gamma", {"shape": 0.05, "rate": 0.04}, stats.gamma(0.05, scale=25)),
    ("gamma", {"shape": 400, "rate": 4}, stats.gamma(400, scale=0.25)),
    ("normal", {"mu": 80, "sigma": 30}, stats.norm(80, 30)),
    ("logistic", {"mu": 80, "sigma": 30}, stats.logistic(80, 30)),
    ("gumbel-min", {"mu": 80, "sigma": 30}, stats.gumbel_l(80, 30)),
    ("gumbel-max", {"mu": 80, "sigma": 30}, stats.gumbel_r(80, 30)),
]
FRACTIONS = np.array([1e-3, 0.1, 0.5, 0.9, 0.9999])
each_case = pytest.mark.parametrize(("name", "params", "peer"), CASES)


@each_case
def test_a_model_agrees_with_scipy(name, params, peer):
    lives, ages = model(name, params), peer.ppf(FRACTIONS)
    assert lives.params == pytest.approx(params, rel=1e-12)
    assert lives.quantile(FRACTIONS) == pytest.approx(ages, rel=1e-9, abs=0)
    assert lives.survival(ages) == pytest.approx(peer.sf(ages), rel=1e-9)
    assert lives.density(ages) == pytest.approx(peer.pdf(ages), rel=1e-9)
    assert lives.hazard(ages) == pytest.approx(peer.pdf(ages) / peer.sf(ages), rel=1e-9)
    assert lives.mean == pytest.approx(peer.mean(), rel=1e-10)
    assert lives.survival([-np.inf, np.inf]).tolist() == [1, 0]
    assert pickle.loads(pickle.dumps(lives)).distribution is DISTRIBUTIONS[name]


@each_case
def test_a_model_is_straight_on_its_paper(name, params, peer):
    lives = model(name, params)
    paper, ages = lives.paper, peer.ppf(FRACTIONS) - lives.start
    x, y = paper.x(ages), paper.y(FRACTIONS)
    slopes = np.diff(y) / np.diff(x)
    assert slopes == pytest.approx(slopes[0], rel=1e-7)
    assert paper.age(x) == pytest.approx(ages)
    assert paper.probability(y) == pytest.approx(FRACTIONS)


@each_case
def test_samples_follow_the_model_past_the_age_survived(name, params, peer):
    survived = peer.ppf(0.7)
    lives = model(name, params).sample(2000, np.random.default_rng(0), given=survived)
    assert stats.kstest(peer.sf(lives) / 0.3, "uniform").pvalue > 0.01


@pytest.mark.parametrize(("shape", "rate"), [(0.5, np.inf), (1, 0.1), (2, 0)])
def test_the_failure_rate_at_age_zero_is_its_limit(shape, rate):
    for lives in model("weibull", {"shape": shape, "scale": 10}), model("gamma", {"shape": shape, "rate": 0.1}):
        assert lives.hazard([-1, 0]).tolist() == pytest.approx([0, rate])


def test_the_gamma_keeps_its_digits_where_its_tails_underflow():
    """With shape 2, survival is (1 + t) exp(-t). With shape 300, the series for the fraction failed is short."""
    lives = model("gamma", {"shape": 2, "rate": 1})
    assert lives.cumulative_hazard(5000) == pytest.approx(5000 - np.log(5001), rel=1e-12)
    assert lives.hazard(1e15) == pytest.approx(1, rel=1e-9)
    series = stats.poisson.logpmf(300, 3) + np.log1p(np.cumprod(3 / np.arange(301, 320)).sum())
    assert log_likelihood(sc.LifeData([0], [3]), "gamma", {"shape": 300, "rate": 1}) == pytest.approx(series)


def test_the_log_likelihood_takes_a_grid_and_is_minus_infinity_for_the_impossible():
    data, shapes, scales = sc.LifeData.from_times([3, 8], [10]), np.array([[1.0], [2.5]]), np.array([5.0, 9, 20])
    peer = stats.weibull_min(shapes, scale=scales)
    found = log_likelihood(data, "weibull", {"shape": shapes, "scale": scales})
    assert found == pytest.approx(peer.logpdf(3) + peer.logpdf(8) + peer.logsf(10))
    assert log_likelihood(data, "weibull", {"shape": 2, "scale": 5, "offset": 4}) == -np.inf
    assert log_likelihood(data, "exponential", {"rate": 2, "offset": 4}) == -np.inf


@pytest.mark.parametrize(
    ("name", "params", "message"),
    [
        ("weibull", {"beta": 2, "eta": 5}, "takes shape and scale"),
        ("weibull", {"shape": 0, "scale": 5}, "shape must be above 0"),
        ("normal", {"mu": 1, "sigma": 1, "offset": 1}, "takes mu and sigma"),
        ("exponential", {"rate": 1, "offset": -1}, "0 or more"),
        ("rayleigh", {}, "Choose from"),
    ],
)
def test_wrong_parameters_are_named(name, params, message):
    with pytest.raises(sc.DataError, match=message):
        model(name, params)
