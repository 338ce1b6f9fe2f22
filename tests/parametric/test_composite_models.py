"""Failure modes, mixtures, defective shares and units dead on arrival."""

import numpy as np
import pandas as pd
import pytest
from scipy import integrate, optimize, stats

import survcore as sc
from survcore.home import ASSETS
from survcore.parametric.model_choice import close_rival, rank_models

MODELS = ["by-mode", "competing", "mixture", "defective"]
INF = np.inf


@pytest.fixture(scope="module")
def device_g():
    return sc.read(ASSETS / "examples" / "device-g.csv").data


def stopped(life, stop, **columns):
    return sc.LifeData(np.minimum(life, stop), np.where(life <= stop, life, INF), **columns)


def weak_quarter(rng, units=150):
    return np.where(rng.random(units) < 0.25, 150 * rng.weibull(2.5, units), 1200 * rng.weibull(3, units))


def bathtub(rng, units=200):
    return np.minimum(15_000 * rng.weibull(0.6, units), 1000 * rng.weibull(5, units))


def codes(fit):
    return {caution.code for caution in fit.cautions}


def test_device_g_has_its_published_figures(device_g):
    """Meeker and Escobar (1998), chapter 15, as the R package SMRD prints them, worked out to more digits."""
    fit = sc.fit(device_g, model="by-mode")
    surge, wear = fit.components["Surge"], fit.components["Wearout"]
    assert surge.quantile([0.1, 0.5]) == pytest.approx([15.709706, 260.30182], rel=1e-6)
    assert wear.quantile_interval(0.1, method="fisher") == pytest.approx([153.19934, 267.92966], rel=1e-5)
    assert (fit.quantile(0.1), fit.mean) == pytest.approx([15.709349, 196.00809], rel=1e-6)
    assert fit.log_likelihood == pytest.approx(surge.log_likelihood + wear.log_likelihood)
    assert fit.params["Surge"] == surge.params
    assert fit.without("Surge").quantile_interval(0.1) == pytest.approx(wear.quantile_interval(0.1), rel=1e-5)
    assert sc.suggest_model(device_g) == "by-mode"


def test_weibull_modes_of_one_shape_are_one_weibull_whose_failures_are_shared_out(device_g):
    fit, shares = sc.fit(device_g, model="by-mode"), np.array([15, 7])
    common = sc.fit(device_g).log_likelihood + shares @ np.log(shares / 22)
    assert fit.common_shape_p_value == pytest.approx(stats.chi2.sf(2 * (fit.log_likelihood - common), 1), rel=1e-6)


def test_bounds_that_rest_on_few_failures_have_a_caution(device_g):
    tenfold = sc.LifeData(**device_g.to_frame().assign(count=10))
    assert ["bounds-may-miss" in codes(sc.fit(data, model="by-mode")) for data in (device_g, tenfold)] == [True, False]


def test_each_mode_may_have_its_own_distribution(device_g):
    fit = sc.fit(device_g, {"Surge": "exponential", "Wearout": "lognormal"}, model="by-mode")
    assert fit.params["Surge"] == pytest.approx({"rate": 15 / device_g.age.sum()})
    assert fit.params["Wearout"] == pytest.approx(sc.fit(device_g.for_modes("Wearout"), "lognormal").params)
    with pytest.raises(sc.DataError, match="no failure mode Rust"):
        sc.fit(device_g, {"Rust": "weibull"}, model="by-mode")
    with pytest.raises(sc.DataError, match="name no failure modes"):
        sc.fit(sc.LifeData.from_times([1, 2, 3]), model="by-mode")


@pytest.mark.parametrize(
    ("rare", "part", "code"), [(1, "Rare 0", "shape-of-the-whole"), (40, "Other", "modes-fitted-together")]
)
def test_no_failure_of_a_rare_mode_is_lost(rare, part, code):
    age = 100 * np.random.default_rng(1).weibull(2, 60 + rare)
    data = sc.LifeData(age, age, mode=["Seal"] * 60 + [f"Rare {number}" for number in range(rare)])
    fit = sc.fit(data, model="by-mode")
    assert set(fit.components) == {"Seal", part}
    assert code in codes(fit)
    assert fit.cumulative_hazard(age).sum() == pytest.approx(data.failed)  # a Weibull's likelihood equation
    assert fit.without("Rare 0").cumulative_hazard(age).sum() == pytest.approx(data.failed - 1)
    assert fit.lives_of("Rare 0").cumulative_hazard(age).sum() == pytest.approx(1)


@pytest.mark.parametrize("distribution", ["weibull", "lognormal", "loglogistic"])
def test_the_mean_and_the_b_lives_follow_from_the_curve(device_g, distribution):
    for fit in (
        sc.fit(device_g, distribution, model="by-mode"),
        sc.fit(stopped(weak_quarter(np.random.default_rng(0)), 1400), distribution, model="mixture"),
    ):
        area = integrate.quad(lambda x, fit=fit: np.exp(x) * fit.survival(np.exp(x)), -20, 25, points=[4, 6, 8])[0]
        fractions = np.array([1e-9, 0.01, 0.25, 0.9, 1 - 1e-9])
        assert fit.mean == pytest.approx(area, rel=1e-6)
        assert fit.model.probability(fit.quantile(fractions)) == pytest.approx(fractions, rel=1e-9)
        assert fit.quantile([0, 1]).tolist() == [0, INF]


def test_a_bathtub_seen_only_at_inspections():
    """Circuit packs of the first vendor: counts at 17 inspections, as in Meeker's SMRD2Data."""
    ends = [1, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 2000, 5000, 6000, 7000, 8000, 9000, 10_000]
    counts = [10, 1, 3, 1, 2, 6, 3, 2, 8, 4, 5, 6, 3, 9, 10, 16, 7, 4897]
    data = sc.LifeData([0, *ends], [*ends, INF], count=counts)
    fit = sc.fit(data, model=sc.suggest_model(data))
    assert fit.model_name == "competing"
    assert fit.quantile(0.1) == pytest.approx(19_500, rel=0.005)
    assert sc.judge(fit, sc.Requirement.b_life(0.1, 50_000)).outcome == "not-met"


def test_a_share_that_has_all_failed_is_binomial_and_later_b_lives_are_never_reached():
    data = sc.LifeData.from_times([1, 2, 2, 3, 3, 4, 5, 7], suspensions=[240] * 192)
    fit = sc.fit(data, model="defective")
    assert fit.params == pytest.approx({"fraction": 0.04, **sc.fit(data.take(data.is_failure)).params}, rel=1e-6)
    for end in fit.parameter_interval("fraction", 0.9):
        fall = stats.binom.logpmf(8, 200, 0.04) - stats.binom.logpmf(8, 200, end)
        assert 2 * fall == pytest.approx(stats.chi2.ppf(0.9, 1), abs=1e-3)
    assert (fit.quantile(0.1), fit.mean, fit.mean_interval()) == (INF, INF, (INF, INF))
    for method in ("likelihood-ratio", "fisher"):
        assert fit.quantile_interval(0.2, method=method) == (INF, INF)
        lower, upper = fit.quantile_interval(0.05, method=method)
        assert 3 < lower < 7 and upper == INF


def test_a_slow_climb_is_not_taken_for_a_plateau():
    rng = np.random.default_rng(2)
    data = stopped(np.where(rng.random(2000) < 0.05, 10 * rng.weibull(1.5, 2000), INF), rng.uniform(1, 8, 2000))
    fit = sc.fit(data, model="defective")
    assert fit.params["fraction"] < 0.2
    assert fit.parameter_interval("fraction")[1] == 1
    assert "plateau-not-shown" in codes(fit)
    assert 0 < fit.mean_interval()[0] < sc.fit(data).mean
    assert close_rival(fit).code == "plateau-or-slow-climb"


def test_the_suggestion_finds_each_population():
    rng = np.random.default_rng(0)
    defective = np.where(rng.random(3000) < 0.06, 4 * rng.weibull(1.8, 3000), INF)
    populations = {
        "single": stopped(rng.lognormal(6.5, 0.9, 150), rng.uniform(0, 3000, 150)),
        "defective": stopped(defective, rng.integers(1, 13, 3000)),
        "mixture": stopped(weak_quarter(rng), 1400),
        "competing": stopped(bathtub(rng, 600), 1100),
    }
    assert [sc.suggest_model(data) for data in populations.values()] == list(populations)
    assert rank_models(populations["mixture"])[0].model == "mixture"
    assert sc.suggest_model(sc.LifeData.from_times([], [10, 20])) == "single"


def test_the_parts_are_in_order_and_a_spike_is_no_fit():
    rng = np.random.default_rng(1)
    mixture = sc.fit(stopped(weak_quarter(rng), 1400), model="mixture")
    competing = sc.fit(stopped(bathtub(rng), 1100), model="competing")
    assert mixture.components["1"].quantile(0.5) < mixture.components["2"].quantile(0.5)
    assert competing.params["shape_1"] < competing.params["shape_2"]
    with pytest.raises(sc.NotEstimable) as refusal:
        sc.fit(sc.LifeData.from_times([10, 10, 10, 25]), model="mixture")
    assert refusal.value.code == "no-maximum"


@pytest.mark.parametrize("model", MODELS)
def test_order_unit_and_counts_change_nothing(model):
    rng = np.random.default_rng(3)
    life = bathtub(rng) if model == "competing" else np.where(rng.random(150) < 0.2, INF, weak_quarter(rng))
    frame = stopped(life, 1100 if model == "competing" else 2500, mode=np.where(life < 300, "A", "B")).to_frame()
    moved = pd.concat([frame] * 2).sample(frac=1, random_state=1)
    moved[["lower", "upper"]] *= 1e-30
    first, second = (sc.fit(sc.LifeData(**rows), model=model) for rows in (frame.assign(count=2), moved))
    assert second.quantile(0.2) * 1e30 == pytest.approx(first.quantile(0.2), rel=1e-6)
    assert np.array(second.quantile_interval(0.2)) * 1e30 == pytest.approx(first.quantile_interval(0.2), rel=1e-4)


def hard_inputs():
    rng = np.random.default_rng(4)
    life, entry = weak_quarter(rng, 200), rng.uniform(0, 200, 200)
    late, stray = life > entry, np.append([5, 6, 7, 8], 1000 * rng.weibull(4, 100))
    return {
        "heavy ties": {"lower": np.ceil(life / 300) * 300},
        "intervals": {"lower": life // 100 * 100, "upper": life // 100 * 100 + 100},
        "late entry": {"lower": life[late], "entry": entry[late]},
        "a billion units": {"lower": life, "count": np.full(200, 5e6)},
        "a billion survivors": {
            "lower": [3, 5, 6, 9, 14, 99],
            "upper": [3, 5, 6, 9, 14, INF],
            "count": [1] * 5 + [1e9],
        },
        "a weight near 0": {"lower": stray, "count": [1] * 4 + [1e5] * 100},
        "a flat likelihood": {"lower": 1000 * rng.weibull(2, 20)},
        "one age": {"lower": [3, 3, 3, 9], "upper": [3, 3, 3, INF]},
    }


@pytest.mark.parametrize("name", hard_inputs())
def test_hard_input_gives_a_sound_fit_or_a_reason(name):
    columns, fitted = hard_inputs()[name], []
    data = sc.LifeData(**{"upper": columns["lower"], "mode": np.resize(["A", "B"], len(columns["lower"])), **columns})
    ages = np.geomspace(data.age.min() / 2, 2 * data.age.max(), 8)
    for model in MODELS:
        try:
            fit = sc.fit(data, model=model)
        except sc.NotEstimable as refusal:
            assert refusal.reason and refusal.remedy
            continue
        lower, upper = fit.survival_interval(ages)
        assert np.all((lower <= fit.survival(ages)) & (fit.survival(ages) <= upper))
        assert np.all(np.diff([lower, upper]) <= 1e-9)
        assert model == "by-mode" or fit.log_likelihood >= sc.fit(data).log_likelihood * (1 + 1e-12)
        fitted.append(model)
    assert len(fitted) >= (0 if name == "one age" else 2)


def test_units_dead_on_arrival_have_a_share_of_their_own():
    ages, running = np.array([14, 22, 37, 61, 80, 118.0]), np.array([70, 95, 130, 130.0])
    data = sc.LifeData.from_times([0, 0, *ages], running)
    fit, rest = sc.fit(data, dead_on_arrival=True), sc.fit(sc.LifeData.from_times(ages, running))
    assert fit.params == pytest.approx({"dead_on_arrival": 2 / 12, **rest.params})
    assert fit.survival([-1, 0, 50]) == pytest.approx([1, 10 / 12, 10 / 12 * rest.survival(50)])
    assert fit.quantile([0.1, 0.5]) == pytest.approx([0, rest.quantile(0.4)])
    assert fit.survival(90, given=50) == pytest.approx(rest.survival(90, given=50))

    def fall(logs, reliability):
        lives = stats.weibull_min(np.exp(logs[0]), scale=np.exp(logs[1]))
        alive = min(reliability / lives.sf(50), 1 - 1e-9)
        value = 2 * np.log(1 - alive) + 10 * np.log(alive) + lives.logpdf(ages).sum() + lives.logsf(running).sum()
        return fit.log_likelihood - value

    lower, upper = fit.survival_interval(50, 0.9)
    for end in (lower, upper):
        least = optimize.minimize(fall, [1, 5], args=(end,), method="Nelder-Mead")
        assert 2 * least.fun == pytest.approx(stats.chi2.ppf(0.9, 1), abs=0.02)
    assert fit.survival_confidence(50, lower) == pytest.approx(0.95, abs=1e-3)


def test_a_mode_that_is_designed_out_takes_its_dead_on_arrival_with_it(device_g):
    dead = pd.DataFrame({"lower": [0.0], "upper": [0.0], "count": [3], "mode": ["Assembly"]})
    fit = sc.fit(sc.LifeData(**pd.concat([device_g.to_frame(), dead])), model="by-mode")
    assert fit.survival(0) == pytest.approx(30 / 33)
    assert fit.without("Assembly").quantile(0.1) == pytest.approx(15.709349)
    assert fit.without("Surge").survival(0) == pytest.approx(30 / 33)
