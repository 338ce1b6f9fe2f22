"""The settings of the Simulator page."""

from __future__ import annotations

from dataclasses import dataclass, fields, replace
from typing import Annotated

from survcore.analysis.settings.rules import Age, Fraction, Level, OneOf, Positive, Within
from survcore.basics.choices import Option
from survcore.nonparametric.intervals import INTERVAL_METHODS
from survcore.nonparametric.transforms import TRANSFORMS
from survcore.parametric import DISTRIBUTIONS
from survcore.simulation.sampling_plans import PLANS, SamplingPlan
from survcore.simulation.scenario import MAX_ROWS, MAX_UNITS, Scenario
from survcore.simulation.study import MAX_SAMPLES
from survcore.simulation.truth import Truth

LAST_SAMPLE = 10**9
_Size = Annotated[float, Within(0, 1e100, above=True)]  # a few failures among billions can put a scale past any age

VIEWS = {
    "one": Option("One sample", "One sample's curve and bounds, beside the true curve."),
    "many": Option("Many samples", "How often each method is right."),
}
STUDIES = {
    "curve-bounds": Option("Curve bounds", "How often intervals and bands hold the true curve."),
    "life-bounds": Option("B-life bounds", "How often each kind of bound on a fitted B-life misses."),
    "estimators": Option("Estimators", "The bias and spread of the curve itself."),
    "methods": Option("Fitting methods", "The bias and spread of the five ways to fit."),
    "positions": Option("Plotting positions", "The bias and spread of rank regression under each heuristic."),
}
FIGURES = {
    "b-life": Option("B-life", "The age by which a given fraction has failed."),
    "failed": Option("Fraction failed", "The unreliability at a given age."),
    "shape": Option("Shape", "The slope on the paper: β, or σ."),
    "median": Option("Median life", "The age by which half have failed."),
}
INTERVALS = {name: method for name, method in INTERVAL_METHODS.items() if not method.needs_resamples}
FITTED = {"true": Option("The true one", "The best case: the right family is known."), **DISTRIBUTIONS}


@dataclass(frozen=True)
class SimulatorSettings:
    """The true distribution and the plan each read the settings that are named as their own parameters.

    None and empty lists stand for what suits the true distribution. `sample` is the number of the one sample shown.
    """

    view: Annotated[str, OneOf(VIEWS)] = "one"
    study: Annotated[str, OneOf(STUDIES)] = "curve-bounds"
    distribution: Annotated[str, OneOf(DISTRIBUTIONS)] = "weibull"
    shape: Positive = 0.7
    scale: _Size = 2.0
    mu: Annotated[float, Within(-1e30, 1e30)] = 0.0
    sigma: Positive = 1.0
    rate: _Size = 0.5
    unit: str = ""
    units: Annotated[int, Within(1, MAX_UNITS)] = 50
    plan: Annotated[str, OneOf(PLANS)] = "random"
    suspension_rate: Annotated[float, Within(1e-30, 1e30)] | None = None
    stop_age: Positive | None = None
    stop_failure: Annotated[int, Within(1, MAX_ROWS)] | None = None
    spans: tuple[Positive, ...] = ()
    inspections: tuple[Positive, ...] = ()
    entries: tuple[Age, ...] = ()
    level: Level = 0.95
    seed: Annotated[int, Within(0, 10**9)] = 0
    sample: Annotated[int, Within(1, LAST_SAMPLE)] = 1
    interval: Annotated[str, OneOf(INTERVALS)] = "log-log"
    band_transform: Annotated[str, OneOf(TRANSFORMS)] = "log-log"
    samples: Annotated[int, Within(20, MAX_SAMPLES)] = 500
    bootstrap_samples: Annotated[int, Within(0, MAX_SAMPLES)] = 0
    age: Positive | None = None
    b_life: Fraction = 0.1
    fitted: Annotated[str, OneOf(FITTED)] = "true"
    figure: Annotated[str, OneOf(FIGURES)] = "b-life"

    @property
    def truth(self) -> Truth:
        return Truth(self.distribution, tuple(getattr(self, name) for name in DISTRIBUTIONS[self.distribution].params))

    @property
    def fitted_distribution(self) -> str:
        return self.distribution if self.fitted == "true" else self.fitted

    @property
    def is_inspected(self) -> bool:
        return PLANS[self.plan].kind.inspects

    def usual_plan(self) -> SamplingPlan:
        """The plan at the values that stand in for those left empty."""
        self.truth.check()
        return PLANS[self.plan].kind.usual(self.truth, self.units, max(self._entries, default=0.0))

    def scenario(self) -> Scenario:
        """The scenario that these settings describe. Raises NotEstimable if no sample can be drawn from it."""
        usual = self.usual_plan()
        given = {field.name: value for field in fields(usual) if (value := getattr(self, field.name))}
        scenario = Scenario(self.truth, self.units, replace(usual, **given), self._entries, self.seed)
        scenario.check()
        return scenario

    def with_truth(self, truth: Truth) -> SimulatorSettings:
        return replace(self, distribution=truth.distribution, **truth.params)  # type: ignore[arg-type]

    def with_scenario(self, scenario: Scenario) -> SimulatorSettings:
        """The same questions, put to another scenario. Nothing that was set for the old one's ages stays."""
        plan = next(name for name, choice in PLANS.items() if choice.kind is type(scenario.plan))
        asked = ("view", "study", "level", "interval", "band_transform", "samples", "b_life", "figure")
        kept = {name: getattr(self, name) for name in asked}
        drawn = SimulatorSettings(units=scenario.units, plan=plan, entries=scenario.entries, **vars(scenario.plan))
        return replace(drawn, **kept).with_truth(scenario.truth)

    @property
    def _entries(self) -> tuple[float, ...]:
        return self.entries if PLANS[self.plan].late_entry and any(self.entries) else ()
