from dataclasses import replace

import numpy as np
import pytest

from survcore.analysis.examples import EXAMPLES
from survcore.analysis.migration import migrate
from survcore.analysis.settings.stress import StressChoice
from survcore.errors import NotEstimable
from survcore.results.answers.calculator import calculate, fitted_life
from survcore.results.answers.group_fits import fit_groups, requirement_of
from survcore.results.answers.group_replacements import replace_groups
from survcore.results.answers.sensitivity import alternatives_of, examined_group, influence_of, sensitivity_of
from survcore.results.answers.verdicts import (
    PlanningShape,
    demonstration_of,
    judge_groups,
    overall_outcome,
    planning_shape,
)
from survcore.results.curves import group_curves
from survcore.results.fit_bounds import bounded
from survcore.results.fits import group_fits
from tests.analyses import RETURNS, STAGGERED, TWENTY, asking, claim, fitting, opened


def verdicts(analysis):
    return judge_groups(analysis, requirement_of(analysis))


def answers(analysis):
    return calculate(analysis, fit_groups(analysis)[0])


def bathtub():
    """Simulated: early failures, and wear-out that has only begun, at evenly spread quantiles of the whole."""
    ages = np.geomspace(1e-3, 10_000, 4000)
    failed = np.floor(5000 * -np.expm1(-((ages / 1e11) ** 0.3) - (ages / 20_000) ** 5))
    rows = [
        f"{age:.5g},Failed,{count:.0f}" for age, count in zip(ages, np.diff(failed, prepend=0), strict=True) if count
    ]
    return "\n".join(["Hours,Status,Count", *rows, f"10000,Running,{5000 - failed[-1]:.0f}"])


def test_one_failure_never_earns_more_than_none():
    (one,), (none,) = (verdicts(claim(name, required_age=500)) for name in ("one-failure", "no-failure"))
    assert one.verdict.outcome == none.verdict.outcome == "not-shown"
    assert one.verdict.lower < none.verdict.lower
    (preset,) = verdicts(fitting(claim("one-failure", required_age=500), bounds="fisher"))
    assert preset.verdict.outcome == "not-shown"
    assert preset.verdict.confidence < none.verdict.confidence


def test_entry_at_one_hour_changes_no_verdict():
    for name in ("eight-failures", "eight-failures-entered-at-1"):
        (judged,) = verdicts(claim(name, required_age=290))
        assert judged.verdict.outcome == "not-shown"
        assert judged.verdict.lower == pytest.approx(249, rel=0.03)


def test_failures_found_at_inspections_earn_no_plain_met():
    analysis = claim("found-at-inspections", required_age=280)
    (as_typed,), (as_intervals,) = verdicts(analysis), verdicts(fitting(analysis, rounding="inspections"))
    assert (as_typed.own.outcome, as_typed.verdict.outcome) == ("met", "not-shown")
    assert as_typed.disputes[0].rival.code == "rounded-ages"
    assert as_typed.verdict.lower < 280
    assert (as_intervals.verdict.outcome, round(as_intervals.verdict.estimate)) == ("not-met", 193)


def test_a_requirement_stays_open_while_a_better_model_disagrees():
    analysis = opened(bathtub(), required_age=16_000)
    (plain,), (switched,) = verdicts(analysis), verdicts(fitting(analysis, model="competing"))
    assert (plain.own.outcome, plain.verdict.outcome) == ("met", "not-shown")
    assert plain.disputes[0].rival.code == "other-model"
    assert switched.own.outcome == "not-met"
    assert switched.verdict.estimate == pytest.approx(12_500, rel=0.05)
    assert verdicts(asking(analysis, required_age=2000))[0].verdict.outcome == "met"


def test_a_b_life_that_is_never_reached_meets_its_requirement_and_has_no_influential_row():
    analysis = fitting(claim("three-percent-defective", required_age=24), model="defective")
    (judged,) = verdicts(analysis)
    assert (judged.verdict.outcome, judged.verdict.lower) == ("met", np.inf)
    assert judged.beyond
    assert answers(analysis).life.fitted.value == answers(analysis).mean.fitted.value == np.inf
    with pytest.raises(NotEstimable):
        influence_of(analysis, judged.group)
    assert len(influence_of(analysis.with_settings(b_life=0.01), judged.group).outcomes) == 5


def test_a_plateau_that_the_data_cannot_tell_from_a_slow_climb_earns_no_met():
    """Simulated: 4% of units have failed, and the failure rate has begun to level off, but only just."""
    ages = 10 * (-np.log1p(-(np.arange(200) + 0.5) / 250)) ** (1 / 1.5)
    text = "\n".join(
        ["Hours,Status,Count", *(f"{age:.4f},Failed,1" for age in ages), f"{ages[-1] + 0.05:.4f},Running,4800"]
    )
    (judged,) = verdicts(fitting(opened(text, required_age=60), model="defective"))
    assert (judged.own.outcome, judged.verdict.outcome) == ("met", "not-shown")
    assert judged.disputes[0].rival.code == "plateau-or-slow-climb"


def test_a_verdict_knows_when_it_rests_on_a_shape():
    (free,) = verdicts(opened(TWENTY.replace(",20", ",22"), required_age=1000))
    assert (free.verdict.outcome, free.rests_on_shape) == ("met", False)
    analysis = opened(TWENTY.replace(",20", ",100"), required_age=2000)
    (assumed,) = verdicts(analysis)
    assert (assumed.verdict.outcome, assumed.shapes_against) == ("met", [3, 4])
    assert overall_outcome([assumed]) == "not-shown"
    assert overall_outcome(verdicts(fitting(analysis, model="weibayes"))) == "met"


def test_a_requirement_left_open_gets_its_test():
    analysis = opened(TWENTY, required_age=1000)
    assert verdicts(analysis)[0].verdict.confidence == pytest.approx(1 - 0.9**20)
    tests = demonstration_of(analysis, requirement_of(analysis))
    assert [(plan.units, plan.age) for plan in tests.plans[::2]] == [(22, 1000), (6, 2000)]
    assert tests.further == pytest.approx(1000 * (np.log(0.1) / np.log(0.9) / 20) ** 0.5 - 1000)
    settled = asking(analysis, required_age=500)
    assert demonstration_of(settled, requirement_of(settled)) is None


def test_a_test_is_planned_at_the_shape_of_returns_within_their_periods():
    analysis = opened(RETURNS, required_age=2.7)
    within, at_ends = (fitting(analysis, within_period=each) for each in (True, False))
    shape = round(fit_groups(within)[0].fit.params["shape"], 1)
    assert demonstration_of(at_ends, requirement_of(at_ends)).shape.value == shape


def test_the_claim_is_an_end_of_the_two_sided_range_at_twice_the_risk():
    analysis = fitting(opened(STAGGERED, required_age=300), rounding="exact")
    assert verdicts(analysis)[0].verdict.lower == answers(analysis.with_settings(level=0.8)).life.fitted.lower


@pytest.mark.parametrize("interval", ["automatic", "beta-product", "logit"])
def test_each_b10_has_the_range_of_its_own_page(interval):
    analysis = EXAMPLES["fans"].open()
    analysis = analysis.with_settings(curves=replace(analysis.settings.curves, interval=interval))
    (curve,), (fit,) = group_curves(analysis)[0].values(), group_fits(analysis).fits.values()
    assert answers(analysis).life.observed == curve.life(0.1)
    assert answers(analysis).life.fitted == bounded(fit, analysis).life(0.1)


def test_an_analysis_of_format_1_keeps_its_distribution_free_range():
    migrated = migrate({"settings": {"answers": {}}})["settings"]["answers"]
    life = answers(asking(EXAMPLES["fans"].open(), **migrated)).life.observed
    assert (life.lower, life.upper) == (1150, 6100)


def test_no_failure_gives_claims_with_and_without_a_shape():
    figures = answers(opened(TWENTY))
    assert figures.reliability.observed.lower == pytest.approx(0.1 ** (1 / 20))
    assert figures.life.fitted.lower == pytest.approx(1000 * (20 * np.log(0.9) / np.log(0.1)) ** 0.5)
    assert np.isnan(figures.life.fitted.value)


def test_only_figures_beyond_the_data_are_extrapolations():
    within = answers(opened(STAGGERED, age=1000, unit_age=600, mission=400))
    beyond = answers(opened(STAGGERED, age=1001, unit_age=600, mission=401))
    assert [bool(each.beyond) for each in within] == [False, False, False, True]
    assert [bool(each.beyond) for each in beyond] == [False, True, True, True]


def test_the_distribution_free_mission_is_from_the_units_that_got_there():
    assert answers(opened(STAGGERED, unit_age=450, mission=300)).mission.observed.value == pytest.approx(30 / 37)


def test_groups_together_are_the_mixture_of_their_fits():
    analysis = EXAMPLES["aml"].open()
    lives = [fitted_life(analysis, group).fitted.value for group in fit_groups(analysis)]
    together = answers(asking(analysis, pooled=True)).life.fitted.value
    assert min(lives) < together < max(lives)
    assert together == pytest.approx(6.3, abs=0.05)


def test_optimistic_bounds_never_alone_make_a_choice_met(monkeypatch):
    monkeypatch.setattr("survcore.decisions.alternatives.MAX_RESAMPLED", 0)  # the bootstraps take seconds
    analysis = claim("eight-failures", required_age=270)
    choices = {each.label: each for each in sensitivity_of(analysis, examined_group(analysis)).fitted}
    assert choices["Weibull, calibrated bounds"].outcome == "not-shown"
    assert choices["Weibull, Fisher bounds"].life.lower > 270
    assert choices["Weibull, Fisher bounds"].outcome is None


@pytest.mark.parametrize(("shape", "is_rival"), [(1.6, False), (1.1, True)])
def test_the_exponential_is_no_rival_where_every_group_wears_out(shape, is_rival):
    lives = (-np.log(1 - (np.arange(12) + 0.5) / 12)) ** (1 / shape)
    rows = [f"{scale * life:.1f},F,{plant}" for plant, scale in (("A", 1800), ("B", 1600)) for life in lives]
    analysis = opened("\n".join(["Hours,Status,Plant", *rows]))
    alternatives, _ = alternatives_of(analysis, examined_group(analysis))
    assert any(each.fit.distribution == "exponential" for each in alternatives) == is_rival


def at_use(analysis, value):
    (name,) = analysis.data.stress
    return analysis.with_settings(stress=replace(analysis.settings.stress, stresses=(StressChoice(name, use=value),)))


def test_an_accelerated_test_is_answered_at_the_use_conditions_or_not_at_all():
    analysis = fitting(EXAMPLES["device-a"].open(), distribution="lognormal")
    for pooled in (False, True):
        with pytest.raises(NotEstimable) as refusal:
            fit_groups(asking(at_use(analysis, None), pooled=pooled))
        assert refusal.value.code == "no-use-conditions"
    figures = answers(at_use(analysis, 10.0))
    assert figures.life.fitted.value == pytest.approx(60_500, rel=0.005)
    assert np.isnan(figures.life.observed.value)
    outcomes = [verdicts(asking(at_use(analysis, 10.0), required_age=age))[0] for age in (5000, 60_000, 10**6)]
    assert [each.verdict.outcome for each in outcomes] == ["met", "not-shown", "not-met"]


def test_a_test_is_not_planned_at_a_shape_from_one_failure_and_no_unit_is_replaced_by_it():
    analysis = fitting(claim("one-failure", planned_cost=100, failure_cost=900), bounds="fisher")
    (group,) = fit_groups(analysis)
    assert group.fit.params["shape"] > 10
    assert planning_shape(analysis, [group]) == PlanningShape(2, "assumed")
    with pytest.raises(NotEstimable) as refusal:
        replace_groups(analysis)
    assert refusal.value.code == "too-few-for-a-shape"


def test_a_longer_test_gets_no_credit_for_the_units_that_are_dead_on_arrival():
    """A tenth fail at age 0, and next to none of the rest by 300 hours: running longer hardly raises the hazard."""
    rows = [*["0,F"] * 4, *(f"{hours},F" for hours in (610, 680, 740, 770, 790)), *["800,S"] * 31]
    analysis = asking(opened("\n".join(["Hours,Status", *rows])), required_age=100)
    (group,) = fit_groups(analysis)
    assert planning_shape(analysis, [group]) == PlanningShape(0.05, "fitted")
    with pytest.raises(NotEstimable, match="dead on arrival"):
        influence_of(analysis, group)
