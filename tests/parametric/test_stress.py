import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

import survcore as sc
from survcore.home import ASSETS
from survcore.parametric.models.stress.conditions import cells_of

K = 8.617333262e-5
ARRHENIUS = {"kelvin": "arrhenius"}
TWO_LAWS = {"kelvin": "arrhenius", "volts": "power"}
STANDARD = {"weibull": stats.gumbel_l, "lognormal": stats.norm, "loglogistic": stats.logistic}


def example(file, **stresses):
    rows = pd.read_csv(ASSETS / "examples" / file)
    upper = np.where(rows["Status"] == "Failed", rows["Hours"], np.inf)
    stress = {name: values(rows) for name, values in stresses.items()}
    return sc.LifeData(rows["Hours"], upper, count=rows.get("Count"), stress=stress)


DEVICE_A = example("device-a.csv", kelvin=lambda rows: rows["Temperature (°C)"] + 273.15)


def oven_test(seed=0, units=12, stop=4000.0, kelvin=(358.0, 378.0, 398.0), volts=(10.0, 20.0)):
    random = np.random.default_rng(seed)
    stress = {"kelvin": np.repeat(kelvin, units), "volts": np.resize(volts, units * len(kelvin))}
    lives = np.exp(-8 + 0.6 / K / stress["kelvin"] - np.log(stress["volts"])) * random.weibull(2, stress["volts"].size)
    return sc.LifeData(np.minimum(lives, stop), np.where(lives < stop, lives, np.inf), stress=stress)


def rebuilt(data, **changes):
    return sc.LifeData(**{"lower": data.lower, "upper": data.upper, "stress": data.stress} | changes)


def plain_log_likelihood(data, distribution, mu, sigma):
    standard = STANDARD[distribution]
    with np.errstate(divide="ignore", invalid="ignore"):
        lower, upper, entry, cutoff = (
            (np.log(np.maximum(ages, 0)) - mu) / sigma
            for ages in (data.lower, np.minimum(data.upper, data.cutoff), data.entry, data.cutoff)
        )
        seen = np.where(
            data.is_failure, standard.pdf(lower) / sigma / data.lower, standard.sf(lower) - standard.sf(upper)
        )
        return data.count @ np.log(seen / (standard.sf(entry) - standard.sf(cutoff)))


def test_device_a_agrees_with_meeker_and_escobar():
    """Their example 19.5, by the output of the R package SMRD."""
    fit = sc.fit_stress(DEVICE_A, "lognormal", ARRHENIUS)
    estimates = [fit.intercept, fit.slopes["kelvin"], fit.sigma, fit.log_likelihood]
    assert estimates == pytest.approx([-13.468649, 0.62786216, 0.97782331, -321.70278], rel=2e-4)
    in_use = fit.at({"kelvin": 283.15})
    assert in_use.quantile(0.1) == pytest.approx(60535.708, rel=2e-4)
    assert in_use.quantile_interval(0.1, method="fisher") == pytest.approx((25583.012, 143242.4), rel=1e-3)
    assert round(fit.acceleration({"kelvin": 353.15}, {"kelvin": 283.15})) == 164
    assert (fit.common_shape.degrees_of_freedom, fit.lack_of_fit.degrees_of_freedom) == (2, 1)


def awkward_censoring():
    data = oven_test(units=30)
    row = np.arange(len(data))
    inspected, found_failed = data.is_failure & (row % 3 == 0), data.is_failure & (row % 7 == 1)
    lower = np.where(found_failed, -np.inf, np.where(inspected, 0.7 * data.lower, data.lower))
    entry = np.where((row % 5 == 2) & ~found_failed, 0.3 * data.lower, -np.inf)
    cutoff = np.where(data.is_failure & (row % 4 == 3), 3 * data.upper, np.inf)
    return rebuilt(data, lower=lower, entry=entry, cutoff=cutoff, count=1 + row % 3)


@pytest.mark.parametrize("distribution", STANDARD)
def test_every_kind_of_row_agrees_with_a_plain_likelihood(distribution):
    data = awkward_censoring()
    fit = sc.fit_stress(data, distribution, {"kelvin": "eyring", "volts": "reciprocal"})
    kelvin, volts = data.stress.values()
    mu = fit.intercept + fit.slopes["kelvin"] / K / kelvin - np.log(kelvin) + fit.slopes["volts"] / volts

    def negative(change):
        moved = mu + change[0] + change[1] * (1 / K / kelvin - 30) + change[2] / volts
        return -plain_log_likelihood(data, distribution, moved, fit.sigma * np.exp(change[3]))

    assert fit.log_likelihood == pytest.approx(-negative(np.zeros(4)))
    assert -optimize.minimize(negative, np.full(4, 0.05)).fun == pytest.approx(fit.log_likelihood, abs=1e-6)


def test_bounds_in_use_lie_where_the_profile_likelihood_has_fallen():
    data = oven_test(volts=(10.0,))
    fit = sc.fit_stress(data, "weibull", ARRHENIUS)
    x = (1 / data.stress["kelvin"] - 1 / 323) / K
    for end in fit.at({"kelvin": 323}).quantile_interval(0.1, level=0.9):

        def negative(free, end=end):
            sigma = np.exp(free[1])
            return -plain_log_likelihood(
                data, "weibull", np.log(end) - sigma * np.log(-np.log(0.9)) + free[0] * x, sigma
            )

        profile = -optimize.minimize(negative, [fit.slopes["kelvin"], 0.0], method="Nelder-Mead").fun
        assert 2 * (fit.log_likelihood - profile) == pytest.approx(stats.chi2.ppf(0.9, 1), abs=2e-3)


@pytest.mark.parametrize("distribution", ["weibull", "exponential", "normal", "logistic", "gumbel-min", "gumbel-max"])
def test_with_its_slope_fixed_at_zero_it_is_a_plain_fit(distribution):
    data = oven_test()
    stressed = sc.fit_stress(data, distribution, {"volts": "exponential"}, fixed={"volts": 0}).at({"volts": 1})
    plain = sc.fit(data, distribution)
    assert stressed.log_likelihood == pytest.approx(plain.log_likelihood)
    assert stressed.params == pytest.approx(plain.params, rel=1e-5)
    for method in ("likelihood-ratio", "fisher"):
        for ask in (
            lambda fit, method=method: fit.quantile_interval(0.3, method=method),
            lambda fit, method=method: fit.survival_interval(900, method=method),
            lambda fit, method=method: fit.mean_interval(method=method),
        ):
            assert ask(stressed) == pytest.approx(ask(plain), rel=1e-3)


def test_calibrated_bounds_are_the_exact_ones_of_a_normal_regression():
    """Without censoring, a lognormal's slope has Student's interval. The plain likelihood ratio falls short."""
    data = oven_test(units=3, stop=np.inf, volts=(10.0,))
    line = stats.linregress(1 / K / data.stress["kelvin"], np.log(data.lower))
    exact = 2 * stats.t.ppf(0.95, 7) * line.stderr
    fit = sc.fit_stress(data, "lognormal", ARRHENIUS)
    assert np.ptp(fit.slope_interval("kelvin", 0.9, "calibrated")) == pytest.approx(exact, rel=0.05)
    assert np.ptp(fit.slope_interval("kelvin", 0.9)) < 0.85 * exact


@pytest.mark.parametrize("method", ["likelihood-ratio", "fisher", "calibrated"])
def test_bounds_and_the_confidence_reached_agree(method):
    fit = sc.fit_stress(oven_test(), "weibull", TWO_LAWS).at({"kelvin": 323, "volts": 5})
    lower, _ = fit.quantile_interval(0.05, 0.9, method, "lower")
    assert fit.quantile_confidence(0.05, lower, method) == pytest.approx(0.9, abs=1e-3)
    if method != "fisher":
        assert fit.survival_interval(lower, 0.9, method, "lower")[0] == pytest.approx(0.95, abs=1e-3)


def test_the_unit_of_age_and_the_order_of_rows_change_nothing():
    data, order = oven_test(), np.random.default_rng(1).permutation(36)
    stress = {name: values[order] for name, values in data.stress.items()}
    scaled = sc.LifeData(data.lower[order] * 1e9, data.upper[order] * 1e9, stress=stress)
    first, second = (sc.fit_stress(each, "weibull", TWO_LAWS) for each in (data, scaled))
    assert second.slopes == pytest.approx(first.slopes)
    assert second.slope_interval("volts") == pytest.approx(first.slope_interval("volts"))
    assert second.lack_of_fit.statistic == pytest.approx(first.lack_of_fit.statistic, abs=1e-6)


def test_the_two_tests_add_up_to_separate_fits():
    data = oven_test(stop=np.inf, volts=(10.0,))
    fit = sc.fit_stress(data, "weibull", ARRHENIUS)
    separate = sum(sc.fit(data.take(data.stress["kelvin"] == each)).log_likelihood for each in (358, 378, 398))
    assert fit.common_shape.statistic + fit.lack_of_fit.statistic == pytest.approx(2 * (separate - fit.log_likelihood))


def test_a_factor_has_a_slope_for_each_level_but_the_first():
    data = oven_test()
    makers = np.where(data.stress["volts"] == 10, "A", "B")
    fit = sc.fit_stress(
        rebuilt(data, stress=data.stress | {"maker": makers}), "weibull", ARRHENIUS | {"maker": "factor"}
    )
    assert fit.slopes["maker=B"] == pytest.approx(sc.fit_stress(data, "weibull", TWO_LAWS).slopes["volts"] * np.log(2))
    with pytest.raises(sc.DataError, match="Choose from A and B"):
        fit.at({"kelvin": 323, "maker": "C"})


def test_a_level_with_no_failure_counts_in_the_fit():
    lower, upper = [100, 150, 200, 300, 420, 500, 5000], [100, 150, 200, 300, 420, 500, np.inf]
    data = sc.LifeData(lower, upper, count=[1] * 6 + [10], stress={"volts": [40] * 3 + [30] * 3 + [20]})
    with_it, without = (
        sc.fit_stress(each, "lognormal", {"volts": "power"}) for each in (data, data.take(np.arange(6)))
    )
    assert with_it.slopes["volts"] < without.slopes["volts"] - 2
    assert with_it.lack_of_fit.p_value < 0.01


@pytest.mark.parametrize(
    ("data", "code"),
    [
        (oven_test(kelvin=(378.0,)), "one-level"),
        (oven_test(kelvin=(300.0, 398.0), stop=900), "one-level"),
        (
            rebuilt(oven_test(), stress={"kelvin": np.repeat([358, 398], 18), "volts": np.repeat([10, 20], 18)}),
            "stresses-move-together",
        ),
    ],
)
def test_a_slope_that_the_failures_cannot_show_must_be_fixed(data, code):
    with pytest.raises(sc.NotEstimable) as refusal:
        sc.fit_stress(data, "weibull", TWO_LAWS)
    assert refusal.value.code == code
    fit = sc.fit_stress(data, "weibull", TWO_LAWS, fixed={"kelvin": 0.6})
    hot, cool = {"kelvin": 398, "volts": 10}, {"kelvin": 323, "volts": 10}
    assert fit.acceleration_interval(hot, cool) == pytest.approx([np.exp(0.6 / K * (1 / 323 - 1 / 398))] * 2)


def test_failures_that_lie_exactly_on_the_law_have_no_fit():
    with pytest.raises(sc.NotEstimable):
        sc.fit_stress(sc.LifeData([100, 400], [100, 400], stress={"volts": [20, 10]}), "weibull", {"volts": "power"})


@pytest.mark.parametrize(
    "call",
    [
        lambda data: sc.fit_stress(data, "gamma", ARRHENIUS),
        lambda data: sc.fit_stress(data, "weibull", {}),
        lambda data: sc.fit_stress(data, "weibull", {"heat": "arrhenius"}),
        lambda data: sc.fit_stress(data, "weibull", {"kelvin": "peck"}),
        lambda data: sc.fit_stress(
            rebuilt(data, stress={"volts": data.stress["volts"] - 10}), "weibull", {"volts": "power"}
        ),
        lambda data: sc.fit_stress(data, "weibull", ARRHENIUS, fixed={"volts": 1}),
        lambda data: sc.fit_stress(data, "weibull", TWO_LAWS).at({"kelvin": 323}),
        lambda data: sc.fit_stress(data, "weibull", ARRHENIUS).at({"kelvin": -5}),
    ],
)
def test_what_cannot_be_right_is_refused(call):
    with pytest.raises(sc.DataError):
        call(oven_test())


def test_celsius_given_as_kelvin_is_noticed():
    data = rebuilt(DEVICE_A, count=DEVICE_A.count, stress={"kelvin": DEVICE_A.stress["kelvin"] - 273.15})
    assert "not-kelvin" in [caution.code for caution in sc.fit_stress(data, "weibull", ARRHENIUS).cautions]


def test_measured_stresses_make_conditions_only_if_they_cluster():
    data, random = oven_test(), np.random.default_rng(2)
    measured = rebuilt(data, stress={"kelvin": data.stress["kelvin"] + random.normal(0, 0.5, 36)})
    assert np.bincount(cells_of(measured, ("kelvin",)).codes).tolist() == [12, 12, 12]
    assert cells_of(rebuilt(data, stress={"kelvin": random.uniform(358, 398, 36)}), ("kelvin",)) is None


def test_a_bend_is_found_under_a_continuous_stress():
    random = np.random.default_rng(3)
    load = random.uniform(1, 10, 200)
    lives = 1e4 * load**-2 * random.weibull(3, 200)
    data = sc.LifeData(lives, lives, stress={"load": load})
    assert sc.fit_stress(data, "weibull", {"load": "power"}).lack_of_fit.p_value > 0.05
    assert sc.fit_stress(data, "weibull", {"load": "exponential"}).lack_of_fit.p_value < 1e-6


def test_the_fit_in_use_serves_a_verdict_and_a_plan():
    fit = sc.fit_stress(DEVICE_A, "lognormal", ARRHENIUS).at({"kelvin": 283.15})
    outcomes = [sc.judge(fit, sc.Requirement.b_life(0.1, age)).outcome for age in (2e4, 6e4, 3e5)]
    assert outcomes == ["met", "not-shown", "not-met"]
    lower, upper = fit.quantile_interval(0.1, level=0.9)
    assert np.quantile(fit.draws(2000).quantile([0.1]), [0.05, 0.95]) == pytest.approx([lower, upper], rel=0.12)
    assert fit.quantile_interval(0.1, 0.9, "bootstrap") == pytest.approx([lower, upper], rel=0.3)


@pytest.mark.parametrize("kind", ["exact", "inspected", "truncated"])
def test_many_rows_are_compressed_without_changing_the_likelihood(kind):
    data = oven_test(units=20_000, stop=9000.0)
    if kind == "inspected":
        width = np.random.default_rng(1).choice([50, 168, 400], len(data))
        upper = np.where(data.is_failure, np.ceil(data.lower / width) * width, np.inf)
        data = rebuilt(data, lower=np.where(data.is_failure, upper - width, data.lower).clip(0), upper=upper)
    if kind == "truncated":
        entry = np.random.default_rng(1).uniform(1, 300, len(data))
        data = data.take(data.lower > entry, entry=entry)
    fit = sc.fit_stress(data, "weibull", TWO_LAWS)
    mu = fit.intercept + fit.slopes["kelvin"] / K / data.stress["kelvin"]
    mu += fit.slopes["volts"] * np.log(data.stress["volts"])
    assert fit.log_likelihood == pytest.approx(plain_log_likelihood(data, "weibull", mu, fit.sigma), abs=0.01)
    assert sum(terms.weight.size for terms in fit._likelihood._terms) < len(data) / 2


def test_bounds_on_the_whole_line_hold_at_and_below_age_0():
    at_use = sc.fit_stress(oven_test(), "normal", TWO_LAWS).at({"kelvin": 398, "volts": 20})
    age = at_use.quantile_interval(0.3, 0.9, sides="lower")[0]
    assert age < 0
    assert at_use.survival_interval(age, 0.9, sides="lower")[0] == pytest.approx(0.7, abs=1e-3)
    assert at_use.quantile_confidence(0.3, age) == pytest.approx(0.9, abs=1e-3)
    assert at_use.survival_interval(0, 0.9)[1] < 1
