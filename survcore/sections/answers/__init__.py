"""The sections of the Answers page."""

from survcore.analysis import Analysis
from survcore.results.answers.group_fits import suited_view
from survcore.sections.answers.calculator import calculator
from survcore.sections.answers.forecast import failure_forecast, forecast_shown
from survcore.sections.answers.requirement import demonstration, requirement_verdict
from survcore.sections.answers.sensitivity import choices_compared, influence
from survcore.sections.section import Part

PARTS = (requirement_verdict, demonstration, calculator, choices_compared, influence, failure_forecast)
_VIEWS = {
    "life": (requirement_verdict, demonstration, calculator),
    "choices": (choices_compared, influence),
    "forecast": (forecast_shown,),
}


def page_parts(analysis: Analysis) -> tuple[Part, ...]:
    """The parts of the view that is open."""
    view = analysis.settings.answers.view or suited_view(analysis)
    return (calculator,) if view == "life" and analysis.settings.answers.required_age is None else _VIEWS[view]
