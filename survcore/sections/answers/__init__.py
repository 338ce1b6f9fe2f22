"""The sections of the Answers page."""

from survcore.sections.answers.calculator import calculator
from survcore.sections.answers.choices import choices_compared
from survcore.sections.answers.demonstration import demonstration
from survcore.sections.answers.forecast import failure_forecast
from survcore.sections.answers.influence import influence
from survcore.sections.answers.requirement import requirement_verdict
from survcore.sections.answers.shown import page_parts, preview

PARTS = (requirement_verdict, demonstration, calculator, choices_compared, influence, failure_forecast)

__all__ = ["PARTS", "page_parts", "preview", "requirement_verdict"]
