"""Studies against closed forms and slow twins."""

from dataclasses import dataclass, field
from functools import partial

import numpy as np
import pytest
from scipy import stats

from survcore.basics.progress import listening
from survcore.errors import NotEstimable
from survcore.nonparametric import default_curve
from survcore.parametric import DISTRIBUTIONS, fit
from survcore.simulation import monte_carlo
from survcore.simulation.accuracy import EstimatorTrial, FitTrial, accuracy, figure_of_fits
from survcore.simulation.coverage import CurveTrial, checkpoints, coverage, missed_stretches
from survcore.simulation.life_bounds import BoundsTrial, misses
from survcore.simulation.monte_carlo import MissRate
from survcore.simulation.sampling_plans import Inspections, Random, SamplingPlan, StopAtAge
from survcore.simulation.scenario import Scenario
from survcore.simulation.study import MAX_STUDIES, finished, study
from survcore.simulation.truth import Truth

TRUTH = Truth("weibull", (0.7, 2.0))
USUAL = Scenario(TRUTH, 50, Random(0.2))


def agrees(figure, expected):
    return abs(figure.value - expected) < 3.3 * figure.error


@dataclass(frozen=True, eq=False)
class Oldest:
    """Lists the samples that it is shown, and refuses those without a failure."""

    seen: list = field(default_factory=list)
    methods, width = ("oldest",), 1

    def measure(self, sample, scenario, method):
        self.seen.append(sample)
        if not sample.failed:
            raise NotEstimable("No failures.")
        return sample.age.max()


def test_an_interrupted_or_enlarged_study_goes_on_with_the_same_digits():
    def stop_halfway(label, done):
        if done >= 0.5:
            raise InterruptedError

    trial = Oldest()
    with pytest.raises(InterruptedError), listening(stop_halfway):
        study(USUAL, trial, 20)
    assert finished(USUAL, trial) == 10
    smaller, larger = study(USUAL, trial, 20)["oldest"], study(USUAL, trial, 30)["oldest"]
    assert len(trial.seen) == 30
    assert np.array_equal(larger.values, study(USUAL, Oldest(), 30)["oldest"].values)
    assert np.array_equal(smaller.values, study(USUAL, trial, 20)["oldest"].values)


def test_only_the_latest_studies_are_kept():
    trials = [Oldest() for _ in range(MAX_STUDIES + 1)]
    for trial in trials:
        study(USUAL, trial, 1)
    assert (finished(USUAL, trials[-1]), finished(USUAL, trials[0])) == (1, 0)


def test_samples_without_an_answer_are_counted():
    outcome = study(Scenario(TRUTH, 3, StopAtAge(TRUTH.life(0.2))), Oldest(), 600)["oldest"]
    assert outcome.reason == "No failures."
    assert agrees(MissRate.of(1.0 * np.isnan(outcome.values[:, 0])).figure, 0.8**3)


def test_coverage_at_one_age_is_the_binomial_sum():
    """Without suspensions the linear interval is Wald's and beta-product is Clopper and Pearson's."""
    units, true, failed = 20, 0.85, np.arange(21)
    alive, chance = units - failed, stats.binom.pmf(failed, units, 1 - true)
    reach = stats.norm.ppf(0.95) * np.sqrt(alive * failed / units**3)
    exact = np.array([stats.binomtest(k, units).proportion_ci(0.9) for k in alive]).T
    limits = {"linear": (alive / units - reach, alive / units + reach), "beta-product": exact}
    outcomes = study(Scenario(TRUTH, units, SamplingPlan()), CurveTrial(tuple(limits), 0.9, (TRUTH.life(0.15),)), 700)
    for method, (lower, upper) in limits.items():
        found = coverage(outcomes[method])
        assert agrees(found.missed.figure, chance @ ((lower > true) | (upper < true)))
        assert agrees(found.too_high.figure, chance @ (lower > true))
        assert agrees(found.width, chance @ (np.minimum(upper, 1) - np.maximum(lower, 0)))


def test_a_band_holds_the_whole_curve_and_an_interval_does_not():
    outcomes = study(USUAL, CurveTrial(("log-log", "hall-wellner arcsine"), 0.95, (1.0,)), 300)
    assert coverage(outcomes["log-log"]).anywhere.against(0.05) == "short"
    assert agrees(coverage(outcomes["hall-wellner arcsine"]).anywhere.figure, 0.05)


@pytest.mark.parametrize("method", ["log-log", "peto", "beta-product"])
@pytest.mark.parametrize(
    "scenario",
    [USUAL, Scenario(TRUTH, 40, Random(0.3), (0.0, 0.5)), Scenario(TRUTH, 30, Inspections((0.5, 1.0, 2.0, 4.0)))],
)
def test_misses_over_the_range_are_those_on_a_fine_grid(scenario, method):
    anywhere = study(scenario, CurveTrial((method,), 0.7, (1.0,)), 12)[method].values[:, 0]
    assert anywhere.any()
    for index, missed in enumerate(anywhere):
        curve = default_curve(scenario.sample(index))
        limits = partial(curve.interval, level=0.7, method=method)
        stretches = missed_stretches(curve, limits, TRUTH)
        ages = np.geomspace(checkpoints(curve).min(), checkpoints(curve).max(), 1500)[1:-1]
        lower, upper = limits(ages)
        marked = ((ages[:, None] >= stretches[:, 0]) & (ages[:, None] <= stretches[:, 1])).any(axis=1)
        assert np.array_equal(marked, (TRUTH.survival(ages) < lower) | (TRUTH.survival(ages) > upper))
        assert missed == bool(stretches.size)


@pytest.mark.parametrize("method", ["fisher", "likelihood-ratio", "calibrated"])
def test_the_confidence_reached_counts_the_misses_of_the_bounds_themselves(method):
    scenario, true = Scenario(TRUTH, 8, SamplingPlan()), TRUTH.life(0.1)
    lower, upper = np.array([fit(scenario.sample(i)).quantile_interval(0.1, 0.6, method) for i in range(24)]).T
    found = misses(study(scenario, BoundsTrial((method,), "weibull", 0.1), 24)[method], 0.6)
    assert (found.too_high, found.too_low) == (MissRate(np.sum(lower > true), 24), MissRate(np.sum(upper < true), 24))
    assert found.too_high.hits > 0 < found.too_low.hits


def test_fisher_bounds_on_an_exponential_miss_as_the_gamma_law_says():
    """The estimate over the truth is Gamma(n) / n, and the bounds are a factor exp(z / √n) from it."""
    units, factor = 5, np.exp(stats.norm.ppf(0.95) / np.sqrt(5))
    scenario = Scenario(Truth("exponential", (0.5,)), units, SamplingPlan())
    found = misses(study(scenario, BoundsTrial(("fisher",), "exponential", 0.1), 500)["fisher"], 0.9)
    assert agrees(found.too_high.figure, stats.gamma.sf(units * factor, units))
    assert agrees(found.too_low.figure, stats.gamma.cdf(units / factor, units))


def test_bias_and_spread_of_an_exponential_rate():
    """The rate over the truth is n / Gamma(n): its mean is n / (n - 1), and its deviation that over √(n - 2)."""
    scenario = Scenario(Truth("exponential", (0.5,)), 10, SamplingPlan())
    fits = study(scenario, FitTrial(("mom",), "exponential"), 1200)["mom"]
    found = accuracy(figure_of_fits(fits, DISTRIBUTIONS["exponential"], lambda lives: lives.params["rate"]), 0.5)
    assert agrees(found.bias, 1 / 9)
    assert agrees(found.spread, 10 / 9 / np.sqrt(8))
    assert agrees(found.median, 10 / stats.gamma.median(10) - 1)
    assert agrees(found.high, 10 / stats.gamma.ppf(0.05, 10) - 1)


def test_kaplan_meier_without_suspensions_is_an_unbiased_proportion():
    trial = EstimatorTrial(("kaplan-meier", "nelson-aalen"), TRUTH.life(0.7))
    found = {name: accuracy(one, 0.7) for name, one in study(Scenario(TRUTH, 10, SamplingPlan()), trial, 1000).items()}
    assert agrees(found["kaplan-meier"].bias, 0)
    assert agrees(found["kaplan-meier"].spread, np.sqrt(0.3 / 7))
    assert not agrees(found["nelson-aalen"].bias, 0)


@pytest.mark.parametrize("figure", [monte_carlo.mean, monte_carlo.deviation, monte_carlo.quantile])
def test_a_simulation_error_is_the_scatter_of_its_figure(figure):
    values, errors = np.array([figure(row) for row in np.random.default_rng(1).gamma(3, size=(600, 400))]).T
    assert errors.mean() == pytest.approx(values.std(), rel=0.1)


@pytest.mark.parametrize(
    ("hits", "among", "verdict"),
    [
        (50, 1000, "kept"),
        (90, 1000, "short"),
        (600, 10_000, "near"),
        (20, 1000, "cautious"),
        (1, 30, "unknown"),
        (9, 100, "unknown"),
        (0, 0, "unknown"),
    ],
)
def test_verdicts_on_a_promise_of_five_percent(hits, among, verdict):
    assert MissRate(hits, among).against(0.05) == verdict


def test_no_misses_still_have_a_simulation_error():
    assert MissRate(0, 100).figure == (0, pytest.approx(0.007, abs=1e-4))
