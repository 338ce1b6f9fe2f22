"""The sections of the Answers page."""

from survcore.analysis import Analysis
from survcore.errors import Refusal
from survcore.results.answers.group_fits import suited_view
from survcore.results.stress import fit_at_use, is_accelerated
from survcore.sections.answers.calculator import calculator
from survcore.sections.answers.demonstration_test import demonstration
from survcore.sections.answers.forecast import failure_forecast, forecast_shown
from survcore.sections.answers.forecast_backtest import backtest
from survcore.sections.answers.influential_rows import influence
from survcore.sections.answers.replacement import replacement, replacement_shown
from survcore.sections.answers.requirement import requirement_verdict
from survcore.sections.answers.sensitivity import choices_compared
from survcore.sections.answers.warranty_costs import warranties_compared
from survcore.sections.pooled_stresses import TO_STRESS
from survcore.sections.section import Part, Section, part

PARTS = (
    requirement_verdict,
    demonstration,
    calculator,
    choices_compared,
    influence,
    failure_forecast,
    warranties_compared,
    backtest,
    replacement,
)
_VIEWS = {
    "life": (requirement_verdict, demonstration, calculator),
    "choices": (choices_compared, influence),
    "forecast": (forecast_shown, warranties_compared, backtest),
    "replacement": (replacement_shown,),
}


@part("lacking-fit-at-use", "Answers at the use conditions")
def lacking_fit_at_use(analysis: Analysis) -> Section | None:
    """Why an accelerated test gives no answer yet, if it does not."""
    try:
        fit_at_use(analysis)
    except Refusal as refusal:
        return Section("Answers at the use conditions", str(refusal), actions=[TO_STRESS])
    return None


def page_parts(analysis: Analysis) -> tuple[Part, ...]:
    """The parts of the view that is open."""
    if is_accelerated(analysis) and lacking_fit_at_use(analysis):
        return (lacking_fit_at_use,)
    view = analysis.settings.answers.view or suited_view(analysis)
    return (calculator,) if view == "life" and analysis.settings.answers.required_age is None else _VIEWS[view]
