"""Phrases and cautions that the three kinds of plan share."""

from survcore.basics.wording import counted, number, percent, with_unit
from survcore.cautions import Caution, Weight
from survcore.results.plans import PlanInputs
from survcore.sections.section import Figure
from survcore.sections.stress import stress_cautions, use_words
from survcore.sections.stress.stress_words import harshest_words

TITLE = "Test plan"


def length_words(length: float, unit: str) -> str:
    """As in "2,000 hours", or "an age of 2,000" where no unit is named."""
    return with_unit(length, unit) if unit else f"an age of {number(length)}"


def allowed_words(failures: int) -> str:
    """As in "no failure", or "at most 2 failures"."""
    return f"at most {counted(failures, 'failure')}" if failures else "no failure"


def allowed_label(failures: int) -> str:
    """A legend's entry: "2 failures allowed"."""
    return f"{counted(failures, 'failure')} allowed" if failures else "No failure allowed"


def failures_compared(chosen: int) -> list[int]:
    """The number of failures allowed, and then two others to set beside it."""
    return [chosen, *[other for other in (0, 2, 5) if other != chosen][:2]]


def chance_words(chance: float) -> str:
    if chance < 0.001:
        return "under 0.1%"
    return "over 99.9%" if chance > 0.999 else percent(chance, 2)


def fit_words(inputs: PlanInputs) -> str:
    """As in "the present fit", or "the present fit of Plant 2"."""
    return f"the present fit of {inputs.start.group}" if inputs.start.group else "the present fit"


def where_tested(inputs: PlanInputs) -> str:
    """As in " at 80 °C", where the acceleration factor is the fitted one. Empty otherwise."""
    analysis = inputs.start.analysis
    return f" at {harshest_words(analysis)}" if analysis and inputs.uses_fitted_acceleration else ""


def where_used(inputs: PlanInputs) -> str:
    """As in " at 10 °C", or " in use" under a factor that was typed. Empty for a test that is not accelerated."""
    if inputs.start.analysis and inputs.start.acceleration:
        return f" at {use_words(inputs.start.analysis)}"
    return "" if inputs.acceleration == 1 else " in use"


def acceleration_figures(inputs: PlanInputs) -> list[Figure]:
    if inputs.acceleration == 1:
        return []
    detail = f"life{where_used(inputs)} over life{where_tested(inputs) or ' on test'}"
    return [Figure("Acceleration factor", number(inputs.acceleration), detail)]


def acceleration_cautions(inputs: PlanInputs, length: float) -> list[Caution]:
    """A fitted factor is an estimate, and rests on a model. The plan's confidence takes account of neither."""
    fitted, analysis = inputs.start.acceleration, inputs.start.analysis
    if not (inputs.uses_fitted_acceleration and fitted and analysis):
        return []
    cautions = [caution for caution in stress_cautions(analysis) if caution.weight > Weight.NOTE]
    if 0 < fitted.lower < 0.99 * fitted.value:
        longer = with_unit(length * inputs.acceleration / fitted.lower, inputs.unit)
        text = (
            f"The plan takes the acceleration factor as known. At the lower of its {percent(inputs.start.level, 4)} "
            f"bounds, {number(fitted.lower)}, the same test would take {longer}."
        )
        cautions.insert(0, Caution(text, "acceleration-estimated"))
    return cautions


def stand_in_cautions(inputs: PlanInputs) -> list[Caution]:
    """Beside a real analysis, a requirement that nobody has typed could be taken for a real one."""
    if inputs.start.analysis is None or inputs.has_own_requirement:
        return []
    text = f"No requirement has been given, so {with_unit(inputs.requirement.age, inputs.unit)} stands in for one."
    return [Caution(text, "requirement-stands-in", Weight.DECISIVE)]
