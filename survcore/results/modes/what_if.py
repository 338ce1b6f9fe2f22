"""The failures to come, by mode and without some modes, for the units and the pace of the Answers page."""

from dataclasses import replace

from survcore.analysis import Analysis
from survcore.basics.cache import cached_on_owner
from survcore.decisions.forecasting import expected_by_mode
from survcore.errors import NotEstimable
from survcore.parametric import Fit, FitByMode
from survcore.results.answers.group_fits import GroupFit, answered_units
from survcore.results.answers.group_forecasts import ForecastRequest, GroupForecast, forecast_group, forecast_request
from survcore.results.modes.mode_fit import mode_fit, mode_fit_settings


def as_one_fleet(analysis: Analysis) -> Analysis:
    """The analysis with the groups shown forecast together, as their modes are fitted, and every mode counted."""
    return analysis.with_settings(answers=replace(analysis.settings.answers, pooled=len(analysis.groups) > 1, mode=""))


def _as_group(analysis: Analysis, fit: Fit) -> GroupFit:
    (name,) = answered_units(as_one_fleet(analysis))
    return GroupFit(name, fit.data, fit, mode_fit_settings(analysis))


def fleet_request(analysis: Analysis) -> ForecastRequest:
    """What is forecast from the fit by mode: which units, and how far. Or NotEstimable."""
    return forecast_request(as_one_fleet(analysis), _as_group(analysis, mode_fit(analysis)))


def failures_to_come(analysis: Analysis, fit: Fit) -> GroupForecast | None:
    """The forecast from the fit by mode, or from that without some modes. None if no unit is left to fail."""
    try:
        return forecast_group(as_one_fleet(analysis), _as_group(analysis, fit))
    except NotEstimable:
        return None


def failures_to_come_by_mode(analysis: Analysis) -> dict[str, float]:
    """The failures expected by each mode, while all go on removing units. Empty if no unit is left to fail."""
    try:
        return _by_mode(mode_fit(analysis), fleet_request(analysis))
    except NotEstimable:
        return {}


@cached_on_owner
def _by_mode(fit: FitByMode, request: ForecastRequest) -> dict[str, float]:
    asked = {name: value for name, value in vars(request).items() if name not in ("fit", "mode")}
    return expected_by_mode(fit, **asked)
