"""The sections that the page shows in each view."""

from survcore.analysis import Analysis
from survcore.errors import DataError, NotEstimable
from survcore.sections.answers.calculator import calculator, calculator_so_far
from survcore.sections.answers.choices import choices_compared, choices_so_far
from survcore.sections.answers.demonstration import demonstration
from survcore.sections.answers.forecast import forecast_shown, forecast_so_far
from survcore.sections.answers.influence import influence
from survcore.sections.answers.requirement import requirement_so_far, requirement_verdict
from survcore.sections.section import Part, Section

_PARTS = {
    "life": (requirement_verdict, demonstration, calculator),
    "choices": (choices_compared, influence),
    "forecast": (forecast_shown,),
}
_FIRST_LOOKS = {
    requirement_verdict: requirement_so_far,
    calculator: calculator_so_far,
    choices_compared: choices_so_far,
    forecast_shown: forecast_so_far,
}


def suited_view(analysis: Analysis) -> str:
    """Warranty returns are kept in order to forecast them."""
    warranty = analysis.reading.shipments is not None and analysis.settings.answers.required_age is None
    return "forecast" if warranty else "life"


def page_parts(analysis: Analysis) -> tuple[Part, ...]:
    """The first always gives a section, which takes the place of the preview."""
    view = analysis.settings.answers.view or suited_view(analysis)
    return (calculator,) if view == "life" and analysis.settings.answers.required_age is None else _PARTS[view]


def preview(analysis: Analysis) -> Section | None:
    """Estimates alone, with no verdict, in place of the first section while its bounds are worked out."""
    try:
        return _FIRST_LOOKS[page_parts(analysis)[0]](analysis)
    except (NotEstimable, DataError):
        return None
