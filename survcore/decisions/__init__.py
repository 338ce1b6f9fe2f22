"""From a fit to a decision: a requirement's verdict, what it depends on, and the failures to come."""

from survcore.decisions.forecasting import Forecast, forecast
from survcore.decisions.influence import influential_rows
from survcore.decisions.requirement import Requirement, Verdict, judge

__all__ = ["Forecast", "Requirement", "Verdict", "forecast", "influential_rows", "judge"]
