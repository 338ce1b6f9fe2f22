"""The failures to come, by mode and without some modes, for the units and the pace of the Answers page."""

from dataclasses import dataclass, replace

import numpy as np

from survcore.analysis import Analysis
from survcore.basics.cache import cached_on_owner
from survcore.basics.estimate import Estimate
from survcore.decisions.forecasting import expected_failures
from survcore.errors import NotEstimable
from survcore.life_data import LifeData
from survcore.parametric import Fit
from survcore.results.answers.forecast import GroupForecast, forecast_group
from survcore.results.answers.forecast_inputs import counted_until, periods_ahead, units_running, usage_rate
from survcore.results.answers.group_fits import GroupFit, answered_units
from survcore.results.modes.mode_fit import mode_fit, mode_fit_settings

_expected = cached_on_owner(expected_failures)


@dataclass(frozen=True)
class Coming:
    """A forecast, with the `total` of its failures and their prediction limits."""

    forecast: GroupForecast
    total: Estimate[float]


def as_one_fleet(analysis: Analysis) -> Analysis:
    """The analysis with the groups shown forecast together, as their modes are fitted: every mode, no shipments."""
    settings = replace(analysis.settings.answers, pooled=len(analysis.groups) > 1, mode="", shipments=())
    return analysis.with_settings(answers=settings)


def running_fleet(analysis: Analysis) -> LifeData:
    """The units that the forecast is for. Or NotEstimable."""
    return units_running(as_one_fleet(analysis), analysis.shown)


def failures_to_come(analysis: Analysis, fit: Fit) -> Coming | None:
    """The forecast from the fit by mode, or from that without some modes. None if no unit is left to fail."""
    together = as_one_fleet(analysis)
    (name,) = answered_units(together)
    try:
        forecast = forecast_group(together, GroupFit(name, fit.data, fit, mode_fit_settings(analysis)))
    except NotEstimable:
        return None
    lower, upper = np.asarray(forecast.forecast.interval(analysis.level, cumulative=True))[:, -1]
    return Coming(forecast, Estimate(float(forecast.forecast.expected.sum()), float(lower), float(upper)))


def failures_to_come_by_mode(analysis: Analysis) -> dict[str, float]:
    """The failures expected by each mode, while all go on removing units. Empty if no unit is left to fail."""
    fit, pace = mode_fit(analysis), (usage_rate(analysis).usage, periods_ahead(analysis))
    until = counted_until(analysis)
    try:
        running = running_fleet(analysis)
        return {
            name: float(_expected(fit, *pace, running=running, until=until, mode=name).sum()) for name in fit.components
        }
    except NotEstimable:
        return {}
