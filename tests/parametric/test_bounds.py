import pickle
from contextlib import suppress

import numpy as np
import pytest
from scipy import optimize, special, stats

import survcore as sc
from survcore.parametric import BOUNDS, DISTRIBUTIONS, LocationScaleModel

INF = np.inf
NAMES = list(DISTRIBUTIONS)
DROP = stats.chi2.ppf(0.9, 1) / 2


def test_fisher_bounds_agree_with_r_and_nelson(automotive, cracked_parts):
    for name, survreg in ("weibull", (8155.28763, 45061.63971)), ("lognormal", (8449.53896, 36471.97007)):
        assert sc.fit(automotive, name).quantile_interval(0.1, 0.95, "fisher") == pytest.approx(survreg)
    cracks = sc.fit(cracked_parts, "weibull")
    assert cracks.parameter_interval("shape", 0.95, "fisher") == pytest.approx((1.224347, 1.802371), rel=2e-4)
    assert cracks.parameter_interval("scale", 0.95, "fisher") == pytest.approx((61.96245, 82.93873), rel=1e-4)


def test_likelihood_ratio_bounds_agree_with_meeker_and_escobar(bearing_cage):
    assert sc.fit(bearing_cage).quantile_interval(0.1, 0.95) == pytest.approx((2093, 22144), rel=8e-4)


def test_fisher_bounds_of_the_exponential_by_pencil():
    """With 4 failures the logarithm of the rate has a standard error of 1/2."""
    fitted = sc.fit(sc.LifeData.from_times([10, 20, 30, 40], [100]), "exponential")
    rates = 0.02 * np.exp(stats.norm.ppf([0.05, 0.95]) / 2)
    assert fitted.parameter_interval("rate", 0.9, "fisher") == pytest.approx(rates)
    assert fitted.mean_interval(0.9, "fisher") == pytest.approx(1 / rates[::-1])
    assert fitted.survival_interval(80, 0.9, "fisher", given=70) == pytest.approx(np.exp(-10 * rates[::-1]))


FIGURES = {
    "life": (lambda lives: lives.quantile(0.2), lambda fitted: fitted.quantile_interval(0.2, 0.9)),
    "mean": (lambda lives: lives.mean, lambda fitted: fitted.mean_interval(0.9)),
    "reliability": (lambda lives: lives.survival(20), lambda fitted: fitted.survival_interval(20, 0.9)),
    "mission": (
        lambda lives: np.exp(lives.cumulative_hazard(30) - lives.cumulative_hazard(40)),
        lambda fitted: fitted.survival_interval(40, 0.9, given=30),
    ),
}


@pytest.mark.parametrize("figure", FIGURES)
@pytest.mark.parametrize("name", ["weibull", "gamma", "normal"])
def test_at_each_likelihood_ratio_bound_a_slow_profile_has_dropped_just_enough(twin, name, figure):
    data = sc.LifeData([8, 14, 20, 25, 41, 0, 45], [8, 14, 30, 25, 41, 12, INF], entry=[0, 5, 0, 10, 0, 0, 0], count=3)
    fitted, slow, (value_of, interval_of) = sc.fit(data, name), twin(data, name), FIGURES[figure]
    best = fitted.model

    def held(stretch, end):
        sigma = best.sigma * stretch
        span = best.mu - 5 * sigma, best.mu + 5 * sigma
        return slow(
            optimize.brentq(lambda mu: value_of(LocationScaleModel(best.distribution, mu, sigma)) - end, *span), sigma
        )

    for end in interval_of(fitted):
        found = optimize.minimize_scalar(lambda stretch, end=end: -held(stretch, end), bounds=(0.55, 1.7))
        assert fitted.log_likelihood + found.fun == pytest.approx(DROP, abs=1e-4)


def test_bounds_with_an_offset_allow_for_the_offset(twin, late_starters):
    fitted = sc.fit(late_starters, "weibull", offset=True)
    lowest, highest = fitted.parameter_interval("offset", 0.9)
    assert fitted.log_likelihood - twin(late_starters, "weibull", lowest).best()[0] == pytest.approx(DROP, abs=1e-5)
    assert highest == pytest.approx(1088, rel=1e-12)

    def held(point, b10):
        offset, sigma = min(b10, 1088) - np.exp(point[0]), np.exp(point[1])
        return -twin(late_starters, "weibull", offset)(np.log(b10 - offset) - sigma * np.log(-np.log(0.9)), sigma)

    upper = fitted.quantile_interval(0.1, 0.9)[1]
    found = optimize.minimize(held, [4, -0.7], args=(upper,), method="Nelder-Mead")
    assert fitted.log_likelihood + found.fun == pytest.approx(DROP, abs=0.005)
    assert fitted.quantile_confidence(0.1, upper) == pytest.approx(0.05, abs=5e-4)


def test_fisher_bounds_with_an_offset_use_the_whole_information_matrix(twin, late_starters):
    fitted = sc.fit(late_starters, "weibull", offset=True)
    best, steps = np.array([fitted.model.mu, fitted.model.sigma, fitted.model.offset]), np.diag([1e-4, 1e-4, 0.02])

    def slow(point):
        return twin(late_starters, "weibull", point[2])(*point[:2])

    bends = [
        [slow(best + a + b) - slow(best + a - b) - slow(best - a + b) + slow(best - a - b) for a in steps]
        for b in steps
    ]
    errors = np.sqrt(np.diag(np.linalg.inv(-np.array(bends) / 4))) * np.diag(steps) / [1, best[1], best[2]]
    for name, error in zip(("scale", "shape", "offset"), errors, strict=True):
        lower, upper = fitted.parameter_interval(name, special.erf(0.5**0.5), "fisher")
        assert np.log(upper / lower) / 2 == pytest.approx(error, rel=1e-3)
    with pytest.raises(sc.NotEstimable, match="end of its range"):
        sc.fit(late_starters, "exponential", offset=True).mean_interval(method="fisher")


@pytest.mark.parametrize(("name", "floor"), [("weibull", 0), ("gumbel-max", -INF)])
def test_an_end_that_the_data_do_not_fix_is_open(name, floor):
    """So slight a rise in the fraction failed does not rule out a flat line."""
    fitted = sc.fit(sc.LifeData([0, 5, 0, 10], [5, INF, 10, INF], count=[4, 6, 5, 5]), name)
    lower, upper = fitted.quantile_interval([0.1, 0.9], 0.9)
    assert (lower[0], upper[1]) == (floor, INF)
    assert np.isfinite([upper[0], lower[1]]).all()


@pytest.mark.parametrize("method", BOUNDS)
def test_sides_shapes_and_the_confidence_reached_all_agree(automotive, method):
    fitted = sc.fit(automotive)
    lower, upper = fitted.quantile_interval(0.1, 0.9, method)
    assert isinstance(lower, float)
    assert fitted.quantile_interval(0.1, 0.95, method, "lower") == pytest.approx((lower, INF))
    assert fitted.quantile_interval(0.1, 0.95, method, "upper") == pytest.approx((0, upper))
    assert fitted.quantile_interval([[0, 0.1, 1]], 0.9, method)[0] == pytest.approx(np.array([[0, lower, INF]]))
    assert fitted.quantile_confidence(0.1, lower, method) == pytest.approx(0.95, abs=1e-5)
    assert fitted.quantile_confidence(0.1, upper, method) == pytest.approx(0.05, abs=1e-5)
    least, most = fitted.survival_interval([0, 20_000, INF], 0.8, method, "lower")
    assert (least[0], least[2], *most) == (1, 0, 1, 1, 1)
    assert fitted.survival_confidence(20_000, least[1], method) == pytest.approx(0.8, abs=1e-5)


@pytest.mark.parametrize(("method", "name"), list(zip(BOUNDS, ["normal", "gamma", "weibull", "normal"], strict=True)))
def test_bounds_ignore_the_unit_of_age(method, name):
    ages = np.array([3.0, 7, 12, 20, 26, 9, 30])
    ends = [
        np.divide(
            sc.fit(sc.LifeData.from_times(ages[:5] * unit, ages[5:] * unit), name, how).quantile_interval(
                0.3, 0.9, method
            ),
            unit,
        )
        for unit in (1e-9, 1e12)
        for how in ["mpp" if method == "bootstrap" else "mle"]
    ]
    assert ends[0] == pytest.approx(ends[1], rel=1e-4)


@pytest.mark.parametrize("method", ["fisher", "likelihood-ratio"])
@pytest.mark.parametrize("offset", [False, True])
def test_draws_are_seeded_and_scatter_as_the_bounds_say(late_starters, method, offset):
    fitted = sc.fit(late_starters, "lognormal", offset=offset)
    medians = fitted.draws(3000, method=method).quantile([0.5])
    lower, upper = fitted.quantile_interval(0.5, 0.8, method)
    assert medians.shape == (3000, 1)
    if not (offset and method == "fisher"):  # there the normal approximation ignores how the ridge curves
        assert (np.mean(medians < lower), np.mean(medians > upper)) == pytest.approx((0.1, 0.1), abs=0.03)
    assert np.array_equal(fitted.draws(5, 7, method).mu, fitted.draws(5, 7, method).mu)


def test_with_a_trillion_failures_the_bounds_are_still_bounds():
    fitted = sc.fit(sc.LifeData([1, 2, 3, 4], [1, 2, 3, INF], count=1e12))
    small = sc.fit(sc.LifeData([1, 2, 3, 4], [1, 2, 3, INF], count=1e8))
    assert np.ptp(fitted.quantile_interval(0.1)) * 100 == pytest.approx(np.ptp(small.quantile_interval(0.1)), rel=1e-3)


def first_fit(odd_data, seed):
    """The fit of the first data from this seed on that hold one."""
    for attempt in range(seed, seed + 20_000, 1000):
        with suppress(sc.NotEstimable):
            return sc.fit(odd_data(attempt), NAMES[seed % 9])
    pytest.fail("twenty data sets in a row were refused")


@pytest.mark.parametrize("seed", range(200, 230))
def test_on_odd_data_calibrated_bounds_are_ordered_and_match_a_direct_test(odd_data, seed):
    fitted = first_fit(odd_data, seed)
    if "calibrated" not in fitted.bounds:
        with pytest.raises(sc.NotEstimable):
            fitted.quantile_interval(0.1, 0.8, "calibrated")
        return
    lower, upper = fitted.quantile_interval(0.1, 0.8, "calibrated")
    assert lower < upper
    for end, reached in ((lower, 0.9), (upper, 0.1)):
        assert end in (-INF, 0, INF) or fitted.quantile_confidence(0.1, end, "calibrated") == pytest.approx(
            reached, abs=2e-3
        )


@pytest.mark.parametrize("seed", range(100, 145))
def test_on_odd_data_bounds_hold_the_estimate_and_match_a_direct_test(odd_data, seed):
    fitted = first_fit(odd_data, seed)
    age = np.median(fitted.data.age)
    for method in "fisher", "likelihood-ratio":
        lower, upper = fitted.survival_interval(age, 0.9, method, given=age / 2)
        assert lower <= fitted.survival(age, given=age / 2) <= upper
        for end, reached in zip(fitted.quantile_interval(0.1, 0.9, method), (0.95, 0.05), strict=True):
            assert end in (-INF, 0, INF) or fitted.quantile_confidence(0.1, end, method) == pytest.approx(
                reached, abs=2e-4
            )


def test_a_line_gets_only_its_own_bounds(automotive, cracked_parts):
    assert sc.fit(automotive).bounds == ("likelihood-ratio", "fisher", "calibrated", "bootstrap")
    assert "calibrated" in sc.fit(cracked_parts).bounds
    assert "calibrated" not in sc.fit(automotive, "gamma").bounds
    regression = sc.fit(automotive, method="mpp")
    assert regression.bounds == ("bootstrap",)
    with pytest.raises(sc.NotEstimable, match="belong to the maximum-likelihood line"):
        regression.quantile_interval(0.1, method="fisher")


def test_the_frame_and_the_printed_form(automotive):
    fitted = sc.fit(automotive)
    assert repr(fitted) == "Fit(weibull by mle: shape 1.154, scale 134,651)"
    profiled = [1.15442667, 0.724731432748, 1.70042397359]  # the bounds are from a profile with SciPy
    assert fitted.to_frame(0.9).set_index("parameter").loc["shape"].tolist() == pytest.approx(profiled)


def test_a_confidence_looks_no_further_among_offsets_than_its_bound():
    """Simulated. Past a dip, the likelihood rises without limit towards the first failure."""
    ages = [141, 133, 265, 154, 102, 114, 148, 142, 154, 178]
    data = sc.LifeData(ages, ages, cutoff=[619, 521, 342, 555, 265, 398, 377, 608, 494, 570])
    fit = sc.fit(data, "lognormal", offset=True)
    upper = fit.quantile_interval(0.1, level=0.95, sides="upper")[1]
    assert fit.quantile_confidence(0.1, upper) == pytest.approx(0.05, abs=1e-3)


def test_a_fit_can_be_pickled_after_its_bounds_were_asked_for(automotive):
    fitted = sc.fit(automotive)
    bounds = fitted.quantile_interval(0.1)
    assert pickle.loads(pickle.dumps(fitted)).quantile_interval(0.1) == bounds
