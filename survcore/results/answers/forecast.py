"""The failures to come, in each group and in all."""

from dataclasses import dataclass

import numpy as np

from survcore.analysis import Analysis
from survcore.basics.cache import cached_on_owner
from survcore.decisions import Forecast, forecast
from survcore.decisions.extrapolation import ages_watched
from survcore.decisions.forecasting import together
from survcore.errors import NotEstimable
from survcore.results.answers.forecast_inputs import periods_ahead, units_running, usage_rate
from survcore.results.answers.group_fits import GroupFit, answered_units, fit_group
from survcore.results.fit_data import as_fitted
from survcore.results.fits import fit_settings
from survcore.results.groups import Refusals, estimate_each_group

MEDIAN = 0.5
"""The level whose Weibayes bound stands in for an estimate."""
_MANY = 0.2  # of the running units: past it, their replacements' failures begin to count

_forecast = cached_on_owner(forecast)


@dataclass(frozen=True)
class GroupForecast:
    """One group's forecast, and its `seed`. `oldest` is the age that its oldest running unit will reach."""

    group: GroupFit
    forecast: Forecast
    seed: int
    oldest: float

    @property
    def past_data(self) -> float:
        """How far that age lies past the oldest in the data."""
        return self.oldest - ages_watched(self.group.data)[1]


@dataclass(frozen=True)
class FleetForecast:
    """The forecast of each group that has one, their `total`, and why any other group has none."""

    groups: list[GroupForecast]
    total: Forecast
    refusals: Refusals

    @property
    def furthest_extrapolated(self) -> GroupForecast | None:
        """The group whose units go furthest past its data, if any do."""
        furthest = max(self.groups, key=lambda each: each.past_data)
        return furthest if furthest.past_data > 0 else None

    @property
    def replacements_matter(self) -> bool:
        """Whether so many fail that the failures of their replacements, which are not counted, would matter."""
        return any(each.forecast.expected.sum() > _MANY * each.forecast.running for each in self.groups)


def forecast_fits(analysis: Analysis, within_period: bool | None = None) -> dict[str, GroupFit]:
    """Each group's fit for a forecast. Warranty returns are by default timed as the forecast's own setting says."""
    if within_period is None:
        within_period = analysis.settings.answers.within_period
    settings, groups = fit_settings(analysis), {}
    for name, data in answered_units(analysis).items():
        group = fit_group(name, as_fitted(analysis, data, within_period=within_period), settings, MEDIAN)
        groups[name] = group if group.fit else fit_group(name, data, settings, MEDIAN)
    return groups


def forecast_groups(analysis: Analysis, within_period: bool | None = None) -> FleetForecast:
    """Forecast each group, and add them. `within_period` is as for `forecast_fits`."""
    forecasts, refusals = estimate_each_group(
        forecast_fits(analysis, within_period), lambda group: forecast_group(analysis, group)
    )
    return FleetForecast(list(forecasts.values()), together([each.forecast for each in forecasts.values()]), refusals)


def forecast_group(analysis: Analysis, group: GroupFit) -> GroupForecast:
    """The forecast for one group's running units, from this fit."""
    units = answered_units(analysis)
    running, seed = units_running(analysis, units[group.name]), list(units).index(group.name)
    if group.fit is None:
        raise NotEstimable(group.refusal)
    usage, periods, until = (
        usage_rate(analysis).usage,
        periods_ahead(analysis),
        analysis.settings.answers.until or np.inf,
    )
    coming = _forecast(group.fit, usage, periods, running=running, until=until, method=group.method, seed=seed)
    return GroupForecast(group, coming, seed, min(ages_watched(running)[1] + usage * periods, until))
