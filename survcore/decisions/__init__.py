"""From a fit to a decision: a requirement's verdict, the failures to come, and when to replace."""

from survcore.decisions.forecasting import Forecast, forecast
from survcore.decisions.influence import influential_rows
from survcore.decisions.replacement import Replacement, replacement_age
from survcore.decisions.requirement import Requirement, Verdict, judge

__all__ = [
    "Forecast",
    "Replacement",
    "Requirement",
    "Verdict",
    "forecast",
    "influential_rows",
    "judge",
    "replacement_age",
]
