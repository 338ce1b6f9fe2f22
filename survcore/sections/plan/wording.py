"""Phrases and cautions that the three kinds of plan share."""

from survcore.basics.wording import counted, number, percent, singular, with_unit
from survcore.cautions import Caution, Weight
from survcore.results.plans import PlanInputs
from survcore.sections.section import Figure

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


def acceleration_figures(inputs: PlanInputs) -> list[Figure]:
    if inputs.acceleration == 1:
        return []
    factor, one = number(inputs.acceleration), singular(inputs.unit) or "unit of age"
    return [Figure("Acceleration factor", factor, f"each {one} on test counts for {factor} in use")]


def acceleration_cautions(inputs: PlanInputs, length: float) -> list[Caution]:
    """A fitted factor is an estimate, and the plan's confidence takes no account of that."""
    fitted = inputs.start.acceleration
    if not (inputs.uses_fitted_acceleration and fitted and 0 < fitted.lower < inputs.acceleration):
        return []
    longer = with_unit(float(f"{length * inputs.acceleration / fitted.lower:.3g}"), inputs.unit)
    text = (
        f"The plan takes the acceleration factor as known. At its lower {percent(inputs.start.level, 4)} bound, "
        f"{number(float(f'{fitted.lower:.3g}'))}, the same test would take {longer}."
    )
    return [Caution(text, "acceleration-estimated", Weight.WARNING)]
