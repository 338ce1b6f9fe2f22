"""Doubts about the ages, and the check of the model."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import optimize, stats

import survcore as sc
from survcore.analysis.examples import EXAMPLES
from survcore.analysis.presets import with_preset
from survcore.cautions import Weight
from survcore.parametric.rounding import as_intervals, grid_step
from survcore.results.ageing import ageing_of
from survcore.results.data_checks import other_timing, stand_in_age, timing_changes
from survcore.results.fit_bounds import bounded
from survcore.results.fit_cautions import fit_cautions, timing_alternative
from survcore.results.fits import group_fits, pooled_fit
from survcore.results.misfit import significant_gaps
from survcore.results.model_check import adopting, rival, suggestion
from survcore.results.model_parts import bathtub_bottom, model_parts
from tests.analyses import RETURNS, fitting
from tests.fit_files import bathtub, codes, only_fit, opened, watched, weibull_lives

INF = np.inf


def ageing(analysis):
    return ageing_of(bounded(only_fit(analysis), analysis), analysis)


@pytest.mark.parametrize(
    ("rounding", "lower", "upper"),
    [
        ("up", [0, 4, 5, 6], [2, 6, 6, INF]),
        ("down", [2, 6, 6, 6], [4, 8, 8, INF]),
        ("nearest", [1, 5, 5, 6], [3, 7, 7, INF]),
        ("inspections", [0, 2, 5, 6], [2, 6, 6, INF]),
    ],
)
def test_rounded_failures_become_intervals_that_start_no_earlier_than_entry(rounding, lower, upper):
    widened = as_intervals(sc.LifeData([2, 6, 6, 6], [2, 6, 6, INF], entry=[0, 0, 5, 0]), rounding, 2.0)
    assert (widened.lower.tolist(), widened.upper.tolist()) == (lower, upper)


def test_each_group_keeps_its_own_inspections():
    data = sc.LifeData([100, 150, 200, 300], [100, 150, 200, 300], group=list("ABAB"))
    assert as_intervals(data, "inspections").lower.tolist() == [0, 0, 100, 150]


@pytest.mark.parametrize(
    ("ages", "step"),
    [([250, 750, 1000], 250), ([100, 250, 400], 50), (np.round(np.arange(1, 30) / 12, 3), 1 / 12), ([720], 720)],
)
def test_the_step_is_that_of_the_grid(ages, step):
    assert grid_step(sc.LifeData(ages, ages)) == pytest.approx(step, rel=1e-3)


def test_failures_found_at_inspections_are_noticed_and_answered_both_ways():
    analysis = opened("found-at-inspections")
    doubt = fit_cautions(only_fit(analysis), analysis)[0]
    assert (doubt.code, doubt.weight) == ("rounded-ages", Weight.DECISIVE)
    other = timing_alternative(only_fit(analysis), analysis)
    assert (round(other.fit.quantile(0.1)), other.changes) == (193, {"fit.rounding": "up"})
    assert only_fit(fitting(analysis, rounding="up")) is other.fit
    assert codes(fitting(analysis, rounding="up")) == codes(fitting(analysis, rounding="exact")) == []


def test_wear_out_that_comes_of_rounding_is_not_claimed():
    analysis = opened("rounded-up-to-months")
    assert ageing(fitting(analysis, rounding="exact")) == "wear-out"
    assert ageing(analysis) == "open"
    assert round(sc.forecast(only_fit(other_timing(analysis)), 1, 12).to_frame()["expected"].sum()) == 333


@pytest.mark.parametrize(
    ("recorded", "changes"),
    [
        (lambda lives: lives, {}),
        (np.ceil, {}),  # tied, but on a grid too fine to matter
        (lambda lives: 30 * np.ceil(lives / 30), {"rounding": "up"}),
        (lambda lives: 30 * np.floor(lives / 30), {"rounding": "down"}),
        (
            lambda lives: np.array([24, 48, 96, 168, 500])[np.searchsorted([24, 48, 96, 168], lives)],
            {"rounding": "inspections"},
        ),
    ],
)
def test_rounding_is_offered_only_where_it_matters(recorded, changes):
    assert timing_changes(opened(watched(recorded(weibull_lives(200, 2, 100))))) == changes


def test_returns_fail_within_their_periods_but_for_the_presets():
    def misfit(logs):
        """9, 7 and 5 returns in the first three months, and 146, 134 and 89 units left."""
        surviving = stats.weibull_min.sf([0, 1, 2, 3], np.exp(logs[0]), scale=np.exp(logs[1]))
        return -(np.log(-np.diff(surviving)) @ [9, 7, 5] + np.log(surviving[1:]) @ [146, 134, 89])

    shape = np.exp(optimize.minimize(misfit, [0, 2], method="Nelder-Mead", options={"xatol": 1e-8}).x[0])
    analysis = opened(RETURNS)
    assert only_fit(analysis).params["shape"] == pytest.approx(shape, rel=1e-5)
    assert not analysis.data.has_intervals
    following = analysis.with_settings(fit=with_preset(analysis.settings, "minitab").fit)
    assert round(only_fit(following).params["shape"], 4) == 2.4928  # ReliaSoft's figure
    assert (codes(following)[0], ageing(following)) == ("period-ends", "open")


def test_a_stand_in_age_is_said_first_and_no_model_is_blamed():
    analysis = opened("survivors-at-1-hour")
    assert codes(analysis) == ["stand-in-age"]
    stand_in = stand_in_age(analysis.data)
    assert (stand_in.age, stand_in.units) == (1, 335)
    assert sc.fit(stand_in.corrected).quantile(0.1) == pytest.approx(4878, rel=0.01)  # the truth


@pytest.mark.parametrize(("age", "is_stand_in"), [(0, True), (2, True), (99999, True), (40, False), (5000, False)])
def test_a_stand_in_lies_far_from_the_failures(age, is_stand_in):
    assert bool(stand_in_age(sc.LifeData.from_times(weibull_lives(20, 2, 100), [age] * 30))) == is_stand_in


@pytest.mark.parametrize(
    ("source", "line_has_more"), [(bathtub(), False), ("three-percent-defective", True)], ids=["bathtub", "plateau"]
)
def test_the_direction_of_a_misfit_comes_from_the_two_curves(source, line_has_more):
    analysis = opened(source)
    oldest = significant_gaps(only_fit(analysis), 2)[-1]
    assert oldest.is_old
    assert oldest.observed == pytest.approx(1 - sc.turnbull(only_fit(analysis).data).survival(oldest.age), abs=0.01)
    assert (oldest.fitted > oldest.observed) == line_has_more
    assert ("understates" in fit_cautions(only_fit(analysis), analysis)[0]) == line_has_more


def test_a_defective_share_is_suggested_and_never_taken_unasked():
    analysis = opened("three-percent-defective")
    better = suggestion(only_fit(analysis), analysis)
    assert (only_fit(analysis).model_name, codes(analysis)) == ("single", ["other-model"])
    assert adopting(better)["fit.model"] == "defective"
    assert better.quantile(0.1) == INF
    assert model_parts(better)["defective"].share == pytest.approx(0.03, abs=0.002)
    assert "other-model" not in codes(fitting(analysis, model="defective"))


def test_a_bathtub_is_found_and_its_bottom_placed():
    analysis = opened(bathtub())
    assert suggestion(only_fit(analysis), analysis).model_name == "competing"
    two = fitting(analysis, model="competing")
    true = optimize.minimize_scalar(lambda t: 0.5 / np.sqrt(9000 * t) + 5 * t**4 / 1000**5, bounds=(1, 1000)).x
    assert bathtub_bottom(bounded(only_fit(two), two), two) == pytest.approx(true, rel=0.2)


def test_an_early_plateau_is_not_told_from_a_slow_climb():
    lives = np.append(weibull_lives(60, 1.5, 10), np.full(1940, INF))
    analysis = opened(watched(lives, 9), model="defective")
    close = rival(only_fit(analysis), analysis)
    assert (close.code, close.fit.model_name, close.forecasts_differ) == ("plateau-or-slow-climb", "single", True)


def test_one_model_serves_groups_of_which_only_one_needs_it():
    weak = np.append(weibull_lives(30, 3, 50), weibull_lives(70, 3, 1000))
    analysis = opened(watched(np.append(weak, weibull_lives(100, 3, 1000)), Plant=np.repeat(["A", "B"], 100)))
    together = suggestion(pooled_fit(analysis), analysis)
    assert adopting(together)["fit.model"] == "mixture"
    fits = group_fits(fitting(analysis, model="mixture")).fits
    assert [fit.model_name for fit in fits.values()] == ["mixture", "single"]
    assert together.quantile(0.1) == pooled_fit(fitting(analysis, model="mixture")).quantile(0.1)


def test_a_choice_of_fit_by_mode_gives_one_population_once_the_modes_are_gone():
    analysis = EXAMPLES["fans"].open()
    analysis = analysis.with_settings(fit=replace(analysis.settings.fit, model="by-mode"))
    assert only_fit(analysis).model_name == "single"
