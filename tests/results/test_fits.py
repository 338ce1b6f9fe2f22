"""Which model is fitted, with which bounds, and how groups are taken together."""

from dataclasses import astuple

import numpy as np
import pytest
from scipy import optimize, stats

import survcore as sc
from survcore.results.ageing import ageing_of
from survcore.results.fit_bounds import bounded, life_extrapolation
from survcore.results.fit_ranking import rank_distributions
from survcore.results.fits import fit_settings, group_fits, pooled_fit, weibayes_would_help
from survcore.results.plot_points import plot_points, tabled_fractions
from tests.analyses import TWENTY, fitting
from tests.fit_files import FIVE, codes, only_fit, opened, watched, weibull_lives


def with_bounds(analysis):
    return bounded(only_fit(analysis), analysis)


@pytest.mark.parametrize(
    ("source", "settings", "method"),
    [
        (FIVE, {}, "calibrated"),
        (FIVE, {"bounds": "fisher"}, "fisher"),
        (FIVE, {"distribution": "gamma"}, "likelihood-ratio"),
        ("three-percent-defective", {}, "likelihood-ratio"),  # 281 failures
    ],
)
def test_bounds_are_calibrated_wherever_that_applies_and_matters(source, settings, method):
    fitted = with_bounds(opened(source, **settings))
    assert fitted.method == method
    assert astuple(fitted.life(0.1))[1:] == fitted.fit.quantile_interval(0.1, 0.9, method)


def test_wear_out_is_claimed_by_the_calibrated_bounds():
    analysis = opened(watched(weibull_lives(5, 1.9, 100)))
    plain = fitting(analysis, bounds="likelihood-ratio")
    assert [ageing_of(with_bounds(each), each) for each in (plain, analysis)] == ["wear-out", "open"]


def test_a_band_is_exact_at_its_nodes_and_close_between_them():
    fitted, nodes = with_bounds(opened(FIVE)), tabled_fractions(opened(FIVE))
    fractions, ages = np.array([0.03, 0.1, 0.7]), np.array([30.0, 45, 60, 120])
    lives, exact = np.array(fitted.life_band(fractions, nodes)), np.array(astuple(fitted.life(fractions))[1:])
    assert lives[:, 1] == pytest.approx(exact[:, 1])
    assert lives == pytest.approx(exact, rel=0.04)
    for band, figure in ((fitted.reliability_band, fitted.reliability), (fitted.hazard_band, fitted.hazard)):
        assert np.array(astuple(band(ages, ages[[0, 2, 3]]))) == pytest.approx(
            np.array(astuple(figure(ages))), rel=0.05
        )


def test_one_failure_shows_no_shape():
    analysis = opened("one-failure")
    with pytest.raises(sc.NotEstimable) as refusal:
        group_fits(analysis)
    assert refusal.value.code == "one-failure"
    assert weibayes_would_help(analysis)
    assert only_fit(fitting(analysis, distribution="exponential")).params["rate"] == pytest.approx(1 / 6450)
    as_other_tools = fitting(analysis, bounds="fisher")
    assert "one-failure" in codes(as_other_tools)
    assert ageing_of(with_bounds(as_other_tools), as_other_tools) == "open"


def test_weibayes_is_a_model_whose_line_is_a_bound():
    fit = only_fit(opened(TWENTY, model="weibayes", distribution="gamma", method="mom"))
    assert not fit.has_point_estimate
    assert fit.survival(1000) == pytest.approx(0.1 ** (1 / 20))  # the success run


def test_a_share_too_small_for_the_sample_is_an_extrapolation():
    analysis = opened("eight-failures")
    assert life_extrapolation(only_fit(analysis), analysis) is None
    assert life_extrapolation(only_fit(analysis), analysis.with_settings(b_life=0.01)).reason == "too-rare"


def test_groups_together_are_the_mixture_of_their_fits():
    analysis = opened("aml")
    own = [(data.units / 23, sc.fit(data).params) for data in analysis.groups.values()]

    def failed(age):
        return sum(share * stats.weibull_min.cdf(age, each["shape"], scale=each["scale"]) for share, each in own)

    together = pooled_fit(analysis)
    assert together.quantile(0.1) == pytest.approx(optimize.brentq(lambda age: failed(age) - 0.1, 1, 50))
    assert round(together.quantile(0.1), 1) == 6.3
    assert round(pooled_fit(fitting(analysis, mix_groups=False)).quantile(0.1), 1) == 4.9
    lower = together.quantile_interval(0.1, 0.9, sides="lower")[0]
    assert together.quantile_confidence(0.1, lower) == pytest.approx(0.9, abs=0.001)


def test_the_mixture_of_one_group_has_that_groups_bounds():
    data = opened(watched(weibull_lives(60, 2, 100))).data
    alone, mixed = sc.fit(data), sc.mix_fits(data, {"all": sc.fit(data)})
    assert mixed.quantile_interval(0.1, 0.9) == pytest.approx(alone.quantile_interval(0.1, 0.9), rel=0.025)
    assert mixed.hazard(80) == pytest.approx(alone.hazard(80))
    with pytest.raises(sc.DataError):
        sc.mix_fits(data, {"once": alone, "twice": alone})


def test_groups_are_one_sample_where_one_has_no_fit():
    analysis = opened(watched(np.array([10, 20, 35, 50, 99, 99]), 60, Plant=list("AAAABB")))
    assert list(group_fits(analysis).refusals) == ["B"]
    assert pooled_fit(analysis).params == sc.fit(analysis.data).params


def test_the_page_opens_by_mode_only_where_the_shapes_differ():
    device = opened("device-g")
    assert fit_settings(device).model == "by-mode"
    assert round(only_fit(device).mean) == 196
    assert fit_settings(fitting(device, method="mpp")).model == "single"
    alike = opened(watched(weibull_lives(40, 2, 100), **{"Failure mode": ["Seal", "Motor"] * 20}))
    assert alike.data.mode is not None
    assert fit_settings(alike).model == "single"


def test_units_dead_on_arrival_get_a_share_and_the_rest_a_line():
    lives = weibull_lives(38, 3, 100)
    analysis = opened(watched(np.append([0, 0], lives)))
    assert only_fit(analysis).params == pytest.approx(
        {"dead_on_arrival": 0.05, **sc.fit(sc.LifeData(lives, lives)).params}
    )
    assert ageing_of(with_bounds(analysis), analysis) == "wear-out"
    assert rank_distributions(analysis).fits["weibull"]["All units"].params["dead_on_arrival"] == 0.05


def test_the_ranking_adds_the_groups_and_lists_no_negative_life():
    analysis = opened("aml")
    ranking = rank_distributions(analysis)
    apart = sum(sc.fit(data, "gamma").log_likelihood for data in analysis.groups.values())
    assert ranking.scores["log_likelihood"]["gamma"] == pytest.approx(apart)
    assert sc.fit(analysis.groups["Maintained"], "gumbel-min").quantile(0.1) < 0
    assert "gumbel-min" not in ranking.fits
    assert ranking.scores["weight"].sum() == pytest.approx(1)


def test_points_allow_for_failures_before_anyone_watched():
    lives = 100 * np.random.default_rng(2).weibull(2, 2000)
    analysis = opened(watched(lives[lives > 80], **{"Entry age": 80}))
    points = plot_points(only_fit(analysis), analysis.settings.fit)
    truth = -np.expm1(-((points["time"] / 100) ** 2))
    assert np.abs(points["probability"] - truth).max() < 0.1  # unadjusted, the first is 0.47 too low
