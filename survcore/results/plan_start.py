"""What a test plan takes from the open analysis: its requirement, its fit and its acceleration factor."""

from contextlib import suppress
from dataclasses import dataclass, replace

from survcore.analysis import Analysis
from survcore.basics.arrays import rounded
from survcore.basics.estimate import Estimate
from survcore.decisions.requirement import Requirement
from survcore.errors import Refusal
from survcore.parametric import Fit
from survcore.results.answers.group_fits import requirement_of
from survcore.results.answers.sensitivity import examined_group
from survcore.results.answers.verdicts import demonstration_of, planning_shape
from survcore.results.repairs.gaps_as_lives import gaps_mislead
from survcore.results.stress import is_accelerated, stress_model
from survcore.results.stress.model import acceleration_factor, weibull_shape


@dataclass(frozen=True)
class StartingPoint:
    """None stands for what the analysis does not give. With no analysis, that is everything.

    `fit` is that of the shortest-lived `group`, or that at the use conditions. `shape` is a Weibull shape.
    `acceleration` is from the harshest condition tested to the use conditions.
    """

    analysis: Analysis | None = None
    unit: str = ""
    level: float = 0.9
    b_life: float = 0.1
    requirement: Requirement | None = None
    fit: Fit | None = None
    group: str = ""
    shape: float | None = None
    acceleration: Estimate[float] | None = None


def starting_point(analysis: Analysis | None) -> StartingPoint:
    """What the analysis gives a plan to start from."""
    if analysis is None or analysis.reading.questions:
        return StartingPoint()
    start = StartingPoint(analysis, analysis.unit, analysis.level, analysis.settings.b_life, requirement_of(analysis))
    if analysis.reading.data is not None and not gaps_mislead(analysis):
        with suppress(Refusal):
            return _from_stress(start, analysis) if is_accelerated(analysis) else _from_groups(start, analysis)
    return start


def _from_groups(start: StartingPoint, analysis: Analysis) -> StartingPoint:
    """The shape is that of the test which the Answers page proposes, if it proposes one."""
    group = examined_group(analysis)
    proposed = demonstration_of(analysis, start.requirement) if start.requirement else None
    shape = proposed.shape if proposed else planning_shape(analysis, [group])
    name = group.name if len(analysis.groups) > 1 and not analysis.settings.answers.pooled else ""
    is_known = proposed is not None or shape.origin != "assumed"
    return replace(start, fit=group.fit, group=name, shape=shape.value if is_known else None)


def _from_stress(start: StartingPoint, analysis: Analysis) -> StartingPoint:
    model = stress_model(analysis)
    start = replace(start, shape=analysis.settings.answers.test_shape or rounded(weibull_shape(model), 2))
    if not model.has_use:
        return start
    factor = acceleration_factor(model, model.harshest, analysis)
    return replace(start, fit=model.at(model.use), acceleration=factor if factor.value > 1 else None)
