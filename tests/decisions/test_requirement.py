import numpy as np
import pytest
from scipy import stats

from benchmarks.false_met import PLANS, false_met
from survcore.decisions import Requirement, judge
from survcore.decisions.planning import further_running
from survcore.errors import DataError
from survcore.life_data import LifeData
from survcore.nonparametric import kaplan_meier
from survcore.parametric import fit, weibayes


def survivors(units, age=1000.0):
    return LifeData([age], [np.inf], count=[units])


@pytest.mark.parametrize(
    ("age", "outcome"), [(2080, "met"), (2110, "not-shown"), (22_000, "not-shown"), (22_300, "not-met")]
)
def test_the_verdict_turns_at_the_published_bounds(bearing_cage, age, outcome):
    """Meeker and Escobar, Example 8.16: 95% two-sided bounds on B10 of 2,093 and 22,144 are 97.5% one-sided."""
    verdict = judge(fit(bearing_cage), Requirement.b_life(0.1, age, 0.975), "likelihood-ratio")
    assert verdict.outcome == outcome
    assert (verdict.estimate, verdict.lower, verdict.upper) == pytest.approx((3903, 2093, 22_144), rel=8e-4)


def test_the_confidence_reached_is_that_at_which_the_verdict_turns(bearing_cage):
    fitted = fit(bearing_cage)
    verdict = judge(fitted, Requirement.b_life(0.1, 2700))
    assert verdict.bounds == "calibrated"
    for margin, outcome in [(-0.003, "met"), (0.003, "not-shown")]:
        assert judge(fitted, Requirement.b_life(0.1, 2700, verdict.confidence + margin)).outcome == outcome


@pytest.mark.parametrize("age", [2000, 3000, 8000, 15_000])
def test_a_b_life_and_a_reliability_are_one_claim(bearing_cage, age):
    as_life = judge(fit(bearing_cage), Requirement.b_life(0.1, age))
    as_reliability = judge(fit(bearing_cage), Requirement.reliability(age, 0.9))
    assert as_life.outcome == as_reliability.outcome
    assert as_life.confidence == pytest.approx(as_reliability.confidence, abs=0.005)


@pytest.mark.parametrize(("units", "outcome"), [(21, "not-shown"), (22, "met")])
@pytest.mark.parametrize("source", [kaplan_meier, lambda data: weibayes(data, 3)])
def test_the_success_run_takes_22_units_for_90_with_90(source, units, outcome):
    verdict = judge(source(survivors(units)), Requirement.b_life(0.1, 1000))
    assert verdict.outcome == outcome
    assert verdict.confidence == pytest.approx(1 - 0.9**units, abs=1e-6)


def test_a_curve_gives_the_binomial_confidence():
    data = LifeData([400, 1000], [400, np.inf], count=[2, 48])
    verdict = judge(kaplan_meier(data), Requirement.reliability(1000, 0.9))
    assert verdict.confidence == pytest.approx(stats.binom.sf(2, 50, 0.1), abs=1e-6)


def test_a_curve_can_refute_past_its_oldest_unit_but_never_show():
    failing = kaplan_meier(LifeData([400, 1000], [400, np.inf], count=[30, 30]))
    for requirement in (Requirement.b_life(0.1, 1001), Requirement.reliability(1001, 0.9)):
        assert judge(kaplan_meier(survivors(10**6)), requirement).outcome == "not-shown"
        assert judge(failing, requirement).outcome == "not-met"
        assert judge(failing, requirement).upper < requirement.target


def test_a_curve_counts_failures_at_the_required_age_and_not_unwatched_ages():
    at_the_age = kaplan_meier(LifeData([1000, 1000], [1000, np.inf], count=[50, 50]))
    assert judge(at_the_age, Requirement.b_life(0.1, 1000)).outcome == "not-met"
    late = kaplan_meier(LifeData([1000], [np.inf], count=[500], entry=[600]))
    assert judge(late, Requirement.b_life(0.1, 500)).outcome == "not-shown"


def test_further_running_is_just_enough():
    requirement, ages, entry = Requirement.b_life(0.1, 2000), np.array([800.0, 1000.0]), [0, 300]

    def after(further):
        return LifeData(ages + further, [np.inf] * 2, count=[12, 8], entry=entry)

    further = further_running(after(0), requirement, 2.5)
    assert judge(weibayes(after(further), 2.5), requirement).confidence == pytest.approx(0.9)
    assert further_running(after(5000), requirement, 2.5) == 0


@pytest.mark.parametrize("terms", [(10, 1000), (0.1, 0), (0.1, np.inf), (0.1, 1000, 90), (0.1, 1000, 0.3)])
def test_a_requirement_that_cannot_be_right_is_refused(terms):
    with pytest.raises(DataError):
        Requirement.b_life(*terms)


EIGHT = LifeData.from_times([412, 530, 655, 700, 815, 905, 1020, 1300])


@pytest.mark.parametrize("method", ["mpp", "mse", "mom", "mps"])
def test_another_method_is_judged_by_the_likelihood(method):
    requirement = Requirement.b_life(0.1, 300)
    verdict, by_likelihood = (judge(fit(EIGHT, method=each), requirement) for each in (method, "mle"))
    assert (verdict.lower, verdict.confidence) == (by_likelihood.lower, by_likelihood.confidence)
    assert verdict.estimate == fit(EIGHT, method=method).quantile(0.1)
    assert verdict.cautions[0].code == "judged-by-likelihood"


def test_an_offset_earns_no_met_that_the_fit_without_it_refuses():
    data = LifeData.from_times(500 + 1000 * (-np.log1p(-(np.arange(30) + 0.5) / 30)) ** (1 / 1.6))
    with_offset, plain = fit(data, offset=True), fit(data)
    lowers = [each.quantile_interval(0.01, 0.9, "calibrated", "lower")[0] for each in (plain, with_offset)]
    assert lowers[0] < lowers[1]
    verdict = judge(with_offset, Requirement.b_life(0.01, np.mean(lowers)))
    assert (verdict.outcome, verdict.lower) == ("not-shown", lowers[0])
    assert judge(with_offset, Requirement.b_life(0.01, 0.99 * lowers[0])).outcome == "met"


@pytest.mark.parametrize("method", [None, "likelihood-ratio", "fisher"])
@pytest.mark.parametrize("distribution", ["weibull", "lognormal"])
def test_one_failure_is_judged_with_no_shape(distribution, method):
    one = LifeData.from_times([600], suspensions=[650] * 9)
    verdict = judge(fit(one, distribution), Requirement.b_life(0.1, 500), method)
    assert verdict.outcome == "not-shown"
    assert verdict.confidence == pytest.approx(1 - 0.9**10, abs=1e-6)


def test_one_failure_at_a_constant_rate_has_chi_square_bounds():
    one = LifeData.from_times([600], suspensions=[650] * 9)
    verdict = judge(fit(one, "exponential"), Requirement.b_life(0.1, 500))
    assert verdict.lower == pytest.approx(-np.log(0.9) * 2 * 6450 / stats.chi2.ppf(0.9, 4))


def test_bounds_that_cannot_be_calibrated_are_taken_more_strictly():
    gamma = fit(EIGHT, "gamma")
    verdict = judge(gamma, Requirement.b_life(0.1, 350))
    assert verdict.lower == pytest.approx(gamma.quantile_interval(0.1, 0.9**0.5, sides="lower")[0])
    assert judge(gamma, Requirement.b_life(0.1, verdict.lower)).confidence == pytest.approx(0.9, abs=1e-4)


def test_a_design_that_only_just_meets_a_requirement_is_seldom_passed():
    """One in ten may be. With 60 tests, chance keeps the share within 2% to 20%."""
    assert 0.015 <= false_met(PLANS["10 units, stop at the 3rd failure"], 60) <= 0.2


def test_a_mode_whose_name_ends_in_offset_is_no_failure_free_period():
    ages = [12, 40, 95, 310, 520, 610, 680, 740, 800]
    named, plain = (
        judge(fit(LifeData(ages, ages, mode=[mode] * 4 + ["Wear"] * 5), model="by-mode"), Requirement.b_life(0.1, 5))
        for mode in ("Sensor offset", "Sensor")
    )
    assert [caution.code for caution in named.cautions] == [caution.code for caution in plain.cautions]


@pytest.mark.parametrize(("rare_ages", "is_strict"), [([4, 30, 110, 350], True), ([700, 820, 900, 1010], False)])
def test_a_rare_mode_makes_the_verdict_strict_if_it_comes_first(rare_ages, is_strict):
    """Four failures are under a twentieth of all, but if they are the first, then B1 rests on them."""
    ages = np.append(rare_ages, 1000 * (-np.log1p(-(np.arange(146) + 0.5) / 146)) ** 0.25)
    by_mode = fit(LifeData(ages, ages, mode=["Rare"] * 4 + ["Wear"] * 146), model="by-mode")
    codes = {caution.code for caution in judge(by_mode, Requirement.b_life(0.01, 20)).cautions}
    assert codes == ({"bounds-may-miss", "judged-strictly"} if is_strict else set())
