"""The figures of the Test plan page. Ages are in use; a length is time on test, which is age over acceleration."""

import math
from dataclasses import dataclass, replace

import numpy as np

from survcore.analysis.settings.plan import PlanSettings
from survcore.basics.arrays import rounded
from survcore.decisions.planning import DemonstrationPlan, MtbfPlan, equivalent_mtbf, plan_test
from survcore.decisions.requirement import Requirement
from survcore.errors import NotEstimable
from survcore.parametric import DISTRIBUTIONS, LocationScaleModel
from survcore.results.plan_start import StartingPoint
from survcore.simulation.precision import Precision, PrecisionTrial, precision
from survcore.simulation.sampling_plans import SamplingPlan, StopAtAge, StopAtFailure
from survcore.simulation.scenario import Scenario
from survcore.simulation.study import finished
from survcore.simulation.truth import Truth

USUAL_AGE, USUAL_SHAPE, USUAL_UNIT = 1000.0, 2.0, "hours"
LIKELY = 0.8
"""The chance of passing that a designer should want before booking a test."""

_SHAPE_ERROR = 1.5  # the factor by which an assumed shape is easily wrong
_FAILURES_NEEDING_CALIBRATION = 30  # with more, likelihood-ratio bounds are as wide, and ten times as quick
_LOG_MAX_CREDIT = 100.0  # of the units at the required age that one unit on test may count for
_SAMPLES = {"calibrated": 100, "likelihood-ratio": 300}


@dataclass(frozen=True)
class PlanInputs:
    """The settings, with each gap filled from the analysis or by a default. `shape` is None if none is assumed."""

    settings: PlanSettings
    start: StartingPoint
    unit: str
    requirement: Requirement
    shape: float | None
    acceleration: float

    @property
    def has_own_requirement(self) -> bool:
        """Whether the required age was typed, here or on the Answers page, and is no stand-in."""
        return bool(self.settings.required_age or self.start.requirement)

    @property
    def uses_fitted_acceleration(self) -> bool:
        return self.settings.acceleration is None and self.start.acceleration is not None


def plan_inputs(settings: PlanSettings, start: StartingPoint) -> PlanInputs:
    """Fill the gaps in the settings. A shape is assumed, unless the user says otherwise, where one is known."""
    known_shape = settings.shape or start.shape
    assumes = known_shape is not None if settings.assume_shape is None else settings.assume_shape
    fitted_acceleration = rounded(start.acceleration.value) if start.acceleration else 1.0
    return PlanInputs(
        settings,
        start,
        unit=start.unit or settings.unit.strip() or ("" if start.fit else USUAL_UNIT),
        requirement=_requirement(settings, start),
        shape=(known_shape or USUAL_SHAPE) if assumes else None,
        acceleration=settings.acceleration or fitted_acceleration,
    )


def _requirement(settings: PlanSettings, start: StartingPoint) -> Requirement:
    """With no requirement but a fit, half its B-life stands in: a claim that such a design could show."""
    given = start.requirement
    on_life = settings.requirement == "b-life" if settings.requirement else given is None or given.on_life
    typed = settings.b_life if on_life else settings.required_reliability and 1 - settings.required_reliability
    fraction = float(f"{typed or (given.fraction if given else start.b_life):.13g}")
    age = settings.required_age or (given and given.age) or _positive(_fitted_life(start, fraction) / 2, 1) or USUAL_AGE
    return Requirement(age, fraction, settings.confidence or (given.confidence if given else start.level), on_life)


def _fitted_life(start: StartingPoint, fraction: float) -> float:
    return start.fit.quantile(fraction) if start.fit else math.nan


def _positive(value: float, digits: int) -> float | None:
    return rounded(value, digits) if 1e-30 < value < 1e30 else None


def demonstration_plan(inputs: PlanInputs) -> DemonstrationPlan:
    """The plan for the unknown that the settings name. With no shape assumed, the test runs to the required age."""
    settings, requirement = inputs.settings, inputs.requirement
    if inputs.shape is None:
        return plan_test(requirement, failures=settings.failures)
    if settings.solve_for == "units":
        age = settings.length * inputs.acceleration if settings.length else None
        if age and inputs.shape * math.log(age / requirement.age) > _LOG_MAX_CREDIT:
            raise NotEstimable(
                "At this shape, such a test is far longer than the requirement could need.",
                "Check its length, and the acceleration factor.",
            )
        return plan_test(requirement, shape=inputs.shape, age=age, failures=settings.failures)
    return plan_test(requirement, shape=inputs.shape, units=units_at_hand(inputs), failures=settings.failures)


def units_at_hand(inputs: PlanInputs) -> int:
    """The units typed, or else ten, or twice as many as may fail."""
    return inputs.settings.units or max(10, 2 * inputs.settings.failures)


def rounded_up(length: float) -> float:
    """To three significant digits, and never down: a test cut short does not show what it was planned to."""
    step = 10.0 ** (math.floor(math.log10(length)) - 2)
    return rounded(math.ceil(length / step - 1e-9) * step, 4)


def adverse_shape(plan: DemonstrationPlan) -> float | None:
    """A plausible true shape at which the plan shows less than it claims. None if the shape does not matter."""
    ratio = plan.age / plan.requirement.age
    if plan.shape is None or abs(math.log(ratio)) < 0.02:
        return None
    return rounded(plan.shape / _SHAPE_ERROR if ratio > 1 else plan.shape * _SHAPE_ERROR, 2)


def mtbf_is_typed(inputs: PlanInputs) -> bool:
    """Whether the MTBF is given as such. By default it is, unless there is a requirement to take it from."""
    target = inputs.settings.mtbf_target
    return target == "mtbf" if target else not inputs.has_own_requirement


def mtbf_plan(inputs: PlanInputs) -> MtbfPlan:
    """The test that shows the MTBF. Its total time is in use, before any acceleration."""
    mtbf = equivalent_mtbf(inputs.requirement)
    if mtbf_is_typed(inputs):
        mtbf = inputs.settings.mtbf or (_positive(mtbf, 1) if inputs.start.fit else None) or USUAL_AGE
    return MtbfPlan(mtbf, inputs.requirement.confidence, inputs.settings.failures)


@dataclass(frozen=True)
class EstimationPlan:
    """A test that is to estimate the age by which `fraction` fails, and how it is simulated."""

    scenario: Scenario
    fraction: float
    level: float

    @property
    def true_life(self) -> float:
        return self.scenario.truth.life(self.fraction)

    @property
    def expected_end(self) -> float:
        """The age at which the test stops. For one that stops at a failure, it is about the median of that age."""
        plan, units = self.scenario.plan, self.scenario.units
        if isinstance(plan, StopAtFailure):
            return self.scenario.truth.life((plan.stop_failure - 0.3) / (units + 0.4))
        assert isinstance(plan, StopAtAge)
        return plan.stop_age

    @property
    def bounds(self) -> str:
        return "calibrated" if self.scenario.failures < _FAILURES_NEEDING_CALIBRATION else "likelihood-ratio"

    @property
    def samples(self) -> int:
        return _SAMPLES[self.bounds]

    @property
    def samples_done(self) -> int:
        return finished(self.scenario, self._trial)

    @property
    def _trial(self) -> PrecisionTrial:
        return PrecisionTrial((self.bounds,), self.fraction, self.level)

    def simulate(self, samples: int | None = None) -> Precision:
        """The bounds of so many simulated tests: by default, of all."""
        return precision(self.scenario, self._trial, samples or self.samples)


def estimation_plan(inputs: PlanInputs) -> EstimationPlan:
    """By default the test runs until half of its units have failed."""
    settings, fraction = inputs.settings, inputs.settings.b_life or inputs.start.b_life
    truth, units = _planning_values(inputs, fraction), settings.sample_size
    truth.check()
    stop: SamplingPlan
    if settings.stop == "failure":
        stop = StopAtFailure(settings.stop_failure or max(-(-units // 2), 2))
    else:
        stop = StopAtAge(
            (settings.stop_length or rounded(truth.life(0.5) / inputs.acceleration, 2)) * inputs.acceleration
        )
    scenario = Scenario(truth, units, stop)
    scenario.check()
    if scenario.failures < 1:
        raise NotEstimable(
            "Such a test is expected to see less than one failure, and an estimate needs at least two.",
            "Run it for longer, add units, or plan to show a requirement instead.",
            code="too-few-failures",
        )
    return EstimationPlan(scenario, fraction, settings.confidence or inputs.start.level)


def _planning_values(inputs: PlanInputs, fraction: float) -> Truth:
    """The fit's own distribution where the simulator has it and no shape is typed, or else a Weibull."""
    settings, start = inputs.settings, inputs.start
    life = settings.expected_life or _positive(_fitted_life(start, fraction), 3) or USUAL_AGE
    model = LocationScaleModel(DISTRIBUTIONS["weibull"], 0.0, 1 / (settings.shape or start.shape or USUAL_SHAPE))
    fitted = start.fit.model if start.fit and not settings.shape else None
    if isinstance(fitted, LocationScaleModel) and fitted.paper.log_age and fitted.offset is None:
        model = replace(fitted, mu=0.0)
    with np.errstate(divide="ignore"):
        model = replace(model, mu=float(np.log(life) - np.log(model.quantile(fraction))))
    return Truth(model.distribution.name, tuple(float(value) for value in model.params.values()))
