"""The general engine, against the two-parameter engine and against slow, obvious twins."""

from itertools import product

import numpy as np
import pytest
from scipy import optimize, stats

import survcore as sc
from survcore.parametric.general import Inference, maximize
from survcore.parametric.general.censored_likelihood import CensoredLikelihood
from survcore.parametric.general.derivatives import central_differences
from survcore.parametric.models.by_mode_fit import ModeFit
from survcore.parametric.models.part_family import PartFamily, positive_distribution


def every_kind_of_row(seed, units=150):
    """A weak batch among sound units, with late entry, cutoffs, and failures known only within intervals."""
    rng = np.random.default_rng(seed)
    life = np.where(rng.random(units) < 0.3, 150 * rng.weibull(2.5, units), 1200 * rng.weibull(3, units))
    entry = np.where(rng.random(units) < 0.3, rng.uniform(0, 100, units), -np.inf)
    cutoff = np.where(rng.random(units) < 0.2, 1600, np.inf)
    stop, is_inspected = rng.uniform(300, 1500, units), rng.random(units) < 0.4
    lower = np.where(life > stop, stop, np.where(is_inspected, life // 100 * 100, life))
    upper = np.where(life > stop, np.inf, np.where(is_inspected, life // 100 * 100 + 100, life))
    seen, mode = (life > entry) & (life < cutoff), np.where(life < 300, "Early", "Late")
    return sc.LifeData(lower[seen], upper[seen], entry=entry[seen], cutoff=cutoff[seen], mode=mode[seen])


def plain_log_likelihood(data, survival, density):
    def outliving(ages):
        return np.where(ages == np.inf, 0, survival(ages))

    ends = survival(data.lower.clip(0)) - outliving(np.minimum(data.upper, data.cutoff))
    chance = np.where(data.is_failure, density(data.age), ends)
    return float(data.count @ np.log(chance / (survival(data.entry.clip(0)) - outliving(data.cutoff))))


def one_part(data, distribution):
    part = PartFamily(positive_distribution(distribution), 6.0, 1.3)
    best = maximize(CensoredLikelihood(data, part, part.limits), np.zeros(2))[0]
    return ModeFit(data, Inference(best), part, part.model(best.theta), True)


def figures(fit, method):
    return np.hstack(
        [
            fit.log_likelihood,
            *fit.quantile_interval([0.01, 0.5], 0.9, method),
            *fit.survival_interval([100, 900], 0.8, method, "lower"),
            *fit.survival_interval(900, 0.9, method, given=400),
            *fit.mean_interval(0.95, method),
            *fit.parameter_interval(next(iter(fit.params)), 0.9, method),
            fit.quantile_confidence(0.1, 0.8 * fit.quantile(0.1), method),
        ]
    )


@pytest.mark.parametrize("distribution", ["weibull", "lognormal", "loglogistic", "gamma", "exponential"])
def test_one_part_has_the_bounds_of_the_two_parameter_engine(distribution):
    data = every_kind_of_row(1, units=25)
    ours, theirs = one_part(data, distribution), sc.fit(data, distribution)
    assert figures(ours, "likelihood-ratio") == pytest.approx(figures(theirs, "likelihood-ratio"), rel=2e-4)
    assert ours.quantile_interval(0.1, method="fisher") == pytest.approx(
        theirs.quantile_interval(0.1, method="fisher"), rel=1e-4
    )


@pytest.mark.parametrize(
    ("model", "distribution"),
    [*product(["competing", "mixture", "defective"], ["weibull", "lognormal", "loglogistic"]), ("defective", "gamma")],
)
def test_the_likelihood_and_its_derivatives_are_those_of_the_plain_formula(model, distribution):
    rng = np.random.default_rng(3)
    data = every_kind_of_row(2, units=300)
    if model == "defective":
        data = data.take((data.age < 400) | data.is_suspension)
    if model == "competing":
        life = np.minimum(4000 * rng.weibull(0.6, len(data)), 900 * rng.weibull(5, len(data)))
        data = sc.LifeData(np.where(rng.random(life.size) < 0.4, life // 100 * 100, life), life)
    fit = sc.fit(data, distribution, model=model)
    assert fit.log_likelihood == pytest.approx(plain_log_likelihood(data, fit.survival, fit.density), abs=1e-7)

    best = fit._inference.maximum
    theta = best.likelihood.limits.clip(best.theta - 0.05)[None]
    ours, slow = best.likelihood(theta), central_differences(lambda points, rows: best.likelihood.value(points), theta)
    assert ours.gradient == pytest.approx(slow.gradient, rel=1e-4, abs=1e-3)
    assert ours.hessian == pytest.approx(slow.hessian, rel=1e-3, abs=1e-2)


def test_a_bound_is_where_a_plain_profile_likelihood_falls_by_the_critical_amount():
    data = every_kind_of_row(4)
    fit, fraction = sc.fit(data, model="mixture"), 0.2
    _, shape_1, scale_1, shape_2, scale_2 = fit.params.values()

    def fall(logs, age):
        first, second = (stats.weibull_min(shape, scale=scale) for shape, scale in np.exp(logs).reshape(2, 2))
        weight = (fraction - second.cdf(age)) / (first.cdf(age) - second.cdf(age))
        if not 0 < weight < 1:
            return 1e6
        return fit.log_likelihood - plain_log_likelihood(
            data,
            lambda t: weight * first.sf(t) + (1 - weight) * second.sf(t),
            lambda t: weight * first.pdf(t) + (1 - weight) * second.pdf(t),
        )

    for age in fit.quantile_interval(fraction, 0.9):
        least = optimize.minimize(fall, np.log([shape_1, scale_1, shape_2, scale_2]), args=(age,), method="L-BFGS-B")
        assert 2 * least.fun == pytest.approx(stats.chi2.ppf(0.9, 1), abs=2e-3)


@pytest.mark.parametrize("method", ["likelihood-ratio", "fisher", "bootstrap"])
def test_the_confidence_and_the_draws_agree_with_the_bounds(method):
    rng = np.random.default_rng(5)
    life = np.where(rng.random(800) < 0.2, 200 * rng.weibull(1.8, 800), np.inf)
    fit = sc.fit(sc.LifeData(np.minimum(life, 600), life), model="defective")
    lower, upper = fit.quantile_interval(0.1, 0.9, method)
    assert fit.quantile_confidence(0.1, lower, method) == pytest.approx(0.95, abs=3e-3)
    assert fit.quantile_confidence(0.1, upper, method) == pytest.approx(0.05, abs=3e-3)
    assert fit.survival_confidence(150, fit.survival_interval(150, 0.9, method, "lower")[0], method) == pytest.approx(
        0.9, abs=3e-3
    )
    drawn = fit.draws(4000, method=method).quantile(0.1)
    assert np.quantile(drawn, [0.05, 0.95]) == pytest.approx([lower, upper], rel=0.02)
    assert (lower, upper) == pytest.approx(fit.quantile_interval(0.1, 0.9), rel=0.04)


def test_right_truncation_ties_the_modes_together():
    rng = np.random.default_rng(6)
    lives = np.array([3000 * rng.weibull(0.8, 400), 700 * rng.weibull(4, 400)])
    seen = lives.min(axis=0) < 900
    age, mode = lives.min(axis=0)[seen], np.array(["Early", "Wear"])[lives.argmin(axis=0)[seen]]
    fit = sc.fit(sc.LifeData(age, age, cutoff=900, mode=mode), model="by-mode")

    def minus_log_likelihood(logs):
        early, wear = (stats.weibull_min(shape, scale=scale) for shape, scale in np.exp(logs).reshape(2, 2))
        own = np.where(mode == "Early", early.logpdf(age) + wear.logsf(age), wear.logpdf(age) + early.logsf(age))
        return age.size * np.log(1 - early.sf(900) * wear.sf(900)) - own.sum()

    slow = optimize.minimize(minus_log_likelihood, np.log([0.8, 3000, 4, 700]))
    assert fit.log_likelihood == pytest.approx(-slow.fun, abs=1e-6)
    assert list(fit.params.values()) == pytest.approx(np.exp(slow.x), rel=1e-3)
    assert fit.components["Wear"].params == fit.params["Wear"]
