"""The bias and spread of the curve's estimators, the fitting methods and the plotting positions."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import partial

from survcore.analysis.settings.simulator import STUDIES, SimulatorSettings
from survcore.basics.wording import b_life, number, percent, with_unit
from survcore.cautions import Caution, Weight
from survcore.charts.simulation import accuracy_chart
from survcore.nonparametric.estimator_table import ESTIMATORS
from survcore.parametric import DISTRIBUTIONS, HEURISTICS, METHODS
from survcore.results.simulated_figures import Estimand, true_fraction_failed, true_life, true_shape
from survcore.sections.phrases import at_age
from survcore.sections.section import Chart, Section, Table
from survcore.sections.simulator.simulator_words import figure_table, late_entry, signed, with_error
from survcore.sections.simulator.study_outcomes import StudyOutcomes, age_asked
from survcore.simulation.accuracy import Accuracy, EstimatorTrial, FitTrial, accuracy, figure_of_fits
from survcore.simulation.recommendations import less_accurate, median_bias
from survcore.simulation.scenario import Scenario
from survcore.simulation.study import Outcome
from survcore.simulation.truth import Truth

ESTIMATOR_LABELS = {name: entry.label for name, entry in ESTIMATORS.items()}
METHOD_LABELS = {name: entry.label for name, entry in METHODS.items()}
POSITION_LABELS = {name: entry.label for name, entry in HEURISTICS.items() if entry.alias_of is None}


@dataclass(frozen=True)
class _Target:
    """A figure that is estimated, with its name and its true value in words."""

    name: str
    figure: Estimand
    worded: str


def _life(fraction: float, name: str, settings: SimulatorSettings, scenario: Scenario) -> _Target:
    figure = true_life(scenario.truth, fraction)
    return _Target(name, figure, with_unit(figure.true, settings.unit))


def _failed(settings: SimulatorSettings, scenario: Scenario, truth: Truth) -> _Target:
    age = age_asked(settings, scenario)
    figure = true_fraction_failed(truth, age, settings.unit)
    return _Target(f"the fraction failed by {at_age(age, settings.unit)}", figure, percent(figure.true))


def _shape(settings: SimulatorSettings, scenario: Scenario) -> _Target:
    figure = true_shape(scenario.truth, settings)
    return _Target("the shape" if "shape" in scenario.truth.params else "σ", figure, number(figure.true))


_TARGETS: Mapping[str, Callable[[SimulatorSettings, Scenario], _Target]] = {
    "b-life": lambda settings, scenario: _life(settings.b_life, b_life(settings.b_life), settings, scenario),
    "failed": lambda settings, scenario: _failed(settings, scenario, scenario.truth),
    "shape": _shape,
    "median": lambda settings, scenario: _life(0.5, "the median life", settings, scenario),
}


def estimator_trial(methods: tuple[str, ...], settings: SimulatorSettings, scenario: Scenario) -> EstimatorTrial:
    """Turnbull's estimator alone takes inspections, and elsewhere it repeats Kaplan-Meier."""
    suited = tuple(name for name in methods if (name == "turnbull") == settings.is_inspected)
    return EstimatorTrial(suited, age_asked(settings, scenario))


def fit_trial(methods: tuple[str, ...], settings: SimulatorSettings, scenario: Scenario) -> FitTrial:
    return FitTrial(methods, settings.fitted_distribution)


def of_estimators(results: StudyOutcomes) -> Section:
    target = _failed(results.settings, results.scenario, results.scenario.watched_truth)
    section = _section(results, results.answering, target, "Estimator", "No distribution is fitted.")
    return replace(section, cautions=[*section.cautions, *late_entry(results.scenario, results.settings.unit)])


def of_fits(results: StudyOutcomes) -> Section:
    settings, distribution = results.settings, DISTRIBUTIONS[results.settings.fitted_distribution]
    target = _TARGETS[settings.figure](settings, results.scenario)
    figures = {name: figure_of_fits(fits, distribution, target.figure.read) for name, fits in results.answering.items()}
    if settings.study == "methods":
        return _section(results, figures, target, "Method", f"{distribution.label} fits, at their default settings.")
    how = f"{distribution.label} rank regression, X on Y. A heuristic with several names is listed once."
    return _section(results, figures, target, "Heuristic", how)


def _section(results: StudyOutcomes, outcomes: Mapping[str, Outcome], target: _Target, kind: str, how: str) -> Section:
    accuracies = {name: accuracy(outcome, target.figure.true) for name, outcome in outcomes.items()}
    comparable = {name: accuracies[name] for name in results.comparable}
    labelled = {results.labels[name]: one for name, one in accuracies.items()}
    spec = accuracy_chart(
        labelled, f"Error in {target.name}, as a share of its true value", partial(with_error, text=signed)
    )
    caption = "The dot is the median estimate; the bar holds nine estimates in ten."
    return Section(
        STUDIES[results.settings.study].label,
        _sentence(results, comparable, target),
        charts=[Chart(f"Estimates of {target.name}", spec, caption)],
        tables=[_table(labelled, target, kind)],
        cautions=[*results.cautions(), *_bias_notes(results, comparable)],
        method=results.method(f"{how} The true value of {target.name} is {target.worded}."),
    )


def _sentence(results: StudyOutcomes, accuracies: dict[str, Accuracy], target: _Target) -> str:
    """The method to use: the usual one, which comes first in its table, unless another is shown to be closer."""
    worse = less_accurate(accuracies)
    advised = next(name for name in accuracies if name not in worse)
    sentence = (
        f"For {target.name}, use {results.labels[advised]}: half of its estimates are within "
        f"{with_error(accuracies[advised].typical_miss)} of the truth."
    )
    if len(accuracies) == 1:
        return sentence
    others = f"{results.named(worse)} missed by more." if worse else "No other was shown to come closer."
    return f"{sentence} {others}"


def _bias_notes(results: StudyOutcomes, accuracies: dict[str, Accuracy]) -> Iterator[Caution]:
    """The methods whose median estimate is shown to be too high, and those whose is too low."""
    for way in ("high", "low"):
        if biased := [name for name in accuracies if median_bias(accuracies[name]) == way]:
            yield Caution(f"{results.named(biased)} leaned {way}.", "median-bias", Weight.NOTE)


def _table(accuracies: dict[str, Accuracy], target: _Target, kind: str) -> Table:
    rows = [
        {
            kind: label,
            "Typical miss": one.typical_miss,
            "Median error": one.median,
            "Bias": one.bias,
            "Spread": one.spread,
            "No estimate": one.samples - one.answered,
        }
        for label, one in accuracies.items()
    ]
    caption = (
        f"As shares of the true value, {target.worded}. The typical miss is the median size of the error, bias is its "
        "mean and spread its standard deviation; a few wild estimates can swamp the last two."
    )
    return figure_table("Bias and spread", rows, caption, signs=("Median error", "Bias"))
