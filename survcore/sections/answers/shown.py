"""The sections that the page shows in each view."""

from survcore.analysis import Analysis
from survcore.sections.answers.calculator import calculator
from survcore.sections.answers.choices import choices_compared, choices_so_far
from survcore.sections.answers.demonstration import demonstration
from survcore.sections.answers.forecast import forecast_shown
from survcore.sections.answers.influence import influence
from survcore.sections.answers.requirement import requirement_verdict
from survcore.sections.section import Part, Section

_PARTS = {
    "life": (requirement_verdict, demonstration, calculator),
    "choices": (choices_compared, influence),
    "forecast": (forecast_shown,),
}


def suited_view(analysis: Analysis) -> str:
    """Warranty returns are kept in order to forecast them."""
    warranty = analysis.reading.shipments is not None and analysis.settings.answers.required_age is None
    return "forecast" if warranty else "life"


def page_parts(analysis: Analysis) -> tuple[Part, ...]:
    return _PARTS[analysis.settings.answers.view or suited_view(analysis)]


def preview(analysis: Analysis) -> Section | None:
    """What stands in for the first section while its slow part runs."""
    return choices_so_far(analysis) if page_parts(analysis)[0] is choices_compared else None
