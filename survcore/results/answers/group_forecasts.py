"""The failures to come and their cost, in each group and in all."""

from collections.abc import Hashable
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from survcore.analysis import Analysis
from survcore.analysis.settings.answers import PERIODS, STATED
from survcore.basics.arrays import Floats, rounded
from survcore.basics.cache import cached_on_owner
from survcore.basics.estimate import Estimate
from survcore.basics.progress import with_progress
from survcore.decisions import Forecast, forecast
from survcore.decisions.extrapolation import ages_watched
from survcore.decisions.fleets import other_modes
from survcore.decisions.forecasting import expected_failures, together
from survcore.errors import NotEstimable
from survcore.life_data import LifeData
from survcore.nonparametric.incidence import failures_by_mode
from survcore.parametric import Fit, FitByMode, fit
from survcore.parametric.models.group_mixture import GroupMixture
from survcore.results.answers.forecast_inputs import (
    counted_until,
    periods_ahead,
    planned_shipments,
    running_choice,
    units_running,
    usage_rate,
)
from survcore.results.answers.group_fits import (
    MEDIAN,
    GroupFit,
    answered_units,
    fit_groups,
    fit_named,
    fit_together,
    with_fit_settings,
)
from survcore.results.answers.rival_fits import RivalFit, better_fits, equally_good_fits
from survcore.results.each_group import Refusals, estimate_each_group
from survcore.results.fit_cautions import RIVAL_CODES
from survcore.results.fit_data import has_returns
from survcore.results.fits import TOO_FEW_FOR_A_SHAPE

_MANY = 0.2  # of the units: past it, their replacements' failures begin to count
_MATERIAL = 1.25  # how far a mere hint of another model must move a plain forecast, to be shown beside it
_MAX_LENGTHS = 6
_NEW_UNIT = LifeData([0], [np.inf])

_forecast = cached_on_owner(forecast)


@dataclass(frozen=True)
class ForecastRequest:
    """The arguments of `forecast` that say what is to be counted, for one group."""

    fit: Fit
    usage: float
    periods: int
    running: LifeData
    until: float
    mode: Hashable | None
    removals: Fit | None
    shipments: tuple[int, ...]

    def expected(self) -> Floats:
        """The failures expected in each period, with no simulation."""
        return expected_failures(**vars(self))

    def simulate(self, method: str, seed: int) -> Forecast:
        options: dict[str, Any] = vars(self) | {"method": method, "seed": seed}
        return _forecast(options.pop("fit"), **options)


@dataclass(frozen=True)
class GroupForecast:
    """One group's forecast, with the `request` and the `seed` that gave it."""

    group: GroupFit
    request: ForecastRequest
    seed: int
    forecast: Forecast

    @property
    def oldest(self) -> float:
        """The age that its oldest running unit will reach."""
        request = self.request
        return min(ages_watched(request.running)[1] + request.usage * request.periods, request.until)

    @property
    def past_data(self) -> float:
        """How far that age lies past the oldest in the data, or past the longest run of an accelerated test."""
        return self.oldest - self.group.ages_covered[1]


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
        forecasts = [each.forecast for each in self.groups]
        return any(each.expected.sum() > _MANY * (each.running + each.shipped) for each in forecasts)


def as_forecast(analysis: Analysis) -> Analysis:
    """The analysis as a forecast takes it. Every other function here expects its result.

    The forecast may have its own timing of warranty returns. Running units are forecast by their own group's fit even
    if the groups are mixed, since it is known which group each is of.
    """
    settings = analysis.settings.answers
    if settings.within_period is not None:
        analysis = with_fit_settings(analysis, within_period=settings.within_period)
    if settings.pooled and running_choice(analysis) != STATED and isinstance(fit_together(analysis).fit, GroupMixture):
        analysis = analysis.with_settings(answers=replace(settings, pooled=False))
    return analysis


def forecast_fits(analysis: Analysis) -> dict[str, GroupFit]:
    """Each group's fit. Returns that give none within their periods are put at the periods' ends."""
    groups = {group.name: group for group in fit_groups(analysis, MEDIAN)}
    for name, group in groups.items():
        if group.fit is None and has_returns(analysis):
            groups[name] = fit_named(with_fit_settings(analysis, within_period=False), name, MEDIAN)
    return groups


def rival_forecasts(analysis: Analysis, coming: FleetForecast) -> list[tuple[RivalFit, FleetForecast]]:
    """For each kind of doubt, the forecast with the rival fit in each group that has one, and the first such rival."""
    rivals: dict[str, dict[str, RivalFit]] = {}
    groups = {each.group.name: each.group for each in coming.groups}
    for name, group in groups.items():
        others = [] if group.is_bound else better_fits(analysis, group) or equally_good_fits(analysis, group)
        for rival in others:
            rivals.setdefault(rival.code, {})[name] = rival
    forecasts = []
    for by_name in rivals.values():
        other = forecast_groups(analysis, groups | {name: rival.group for name, rival in by_name.items()})
        rival, totals = next(iter(by_name.values())), [each.total.expected.sum() for each in (coming, other)]
        is_hint = rival.code in RIVAL_CODES and not any(group.fit and group.fit.components for group in groups.values())
        if not is_hint or max(totals) > _MATERIAL * min(totals) + 1:
            forecasts.append((rival, other))
    return forecasts


def forecast_groups(analysis: Analysis, groups: dict[str, GroupFit] | None = None) -> FleetForecast:
    """Forecast each group, and add them. The fits are by default those of `forecast_fits`."""
    groups = groups or forecast_fits(analysis)
    forecasts, refusals = estimate_each_group(groups, lambda group: forecast_group(analysis, group))
    return FleetForecast(list(forecasts.values()), together([each.forecast for each in forecasts.values()]), refusals)


def forecast_group(analysis: Analysis, group: GroupFit) -> GroupForecast:
    """The forecast for one group's running units, from this fit."""
    request, seed = forecast_request(analysis, group), list(answered_units(analysis)).index(group.name)
    return GroupForecast(group, request, seed, request.simulate(group.method, seed))


def expected_by_group(analysis: Analysis, groups: dict[str, GroupFit]) -> dict[str, Floats]:
    """The failures expected in each period, for each group that has a forecast. It simulates nothing."""
    return estimate_each_group(groups, lambda group: forecast_request(analysis, group).expected())[0]


def forecast_request(analysis: Analysis, group: GroupFit) -> ForecastRequest:
    """What the settings ask to be forecast for this group."""
    units = answered_units(analysis)[group.name]
    running = units_running(analysis, units)
    if group.fit is None:
        raise NotEstimable(group.refusal)
    others = None if group.is_carried else other_modes(units, analysis.reading)
    return ForecastRequest(
        group.fit,
        usage_rate(analysis).usage,
        periods_ahead(analysis),
        running,
        counted_until(analysis),
        counted_mode(analysis, group),
        _removal_fit(others) if others else None,
        planned_shipments(analysis)[group.name],
    )


def counted_mode(analysis: Analysis, group: GroupFit) -> Hashable | None:
    """The one recorded mode whose failures are to be counted, if any. Only a fit by mode can tell them apart."""
    if not (chosen := analysis.settings.answers.mode) or group.is_carried or group.settings.model != "by-mode":
        return None
    if isinstance(group.fit, FitByMode):
        for mode in failures_by_mode(group.data):
            if str(mode) == chosen:
                return mode
    raise NotEstimable(f"This fit has no failure mode “{chosen}” to count.")


@cached_on_owner
def _removal_fit(others: LifeData) -> Fit | None:
    """A fit of the modes that are not counted: by mode, or at a constant rate where they have too few failures."""
    if others.failed > TOO_FEW_FOR_A_SHAPE:
        with suppress(NotEstimable):
            return fit(others, model="by-mode")
    with suppress(NotEstimable):
        return fit(others, "exponential")
    return None


def total_failures(coming: Forecast, level: float, period: int = -1) -> Estimate[float]:
    """The failures up to the end of a period, by default the last, with their prediction range."""
    lower, upper = np.array(coming.interval(level, cumulative=True))[:, period]
    return Estimate(float(coming.expected.cumsum()[period]), float(lower), float(upper))


def priced(failures: Estimate[float], cost: float) -> Estimate[float]:
    """What so many failures cost."""
    return Estimate(cost * failures.value, cost * failures.lower, cost * failures.upper)


@dataclass(frozen=True)
class WarrantyLength:
    """The claims under a warranty of one `length`.

    `share` is the fraction of new units that claim. `ahead` counts the claims within the forecast's periods, and
    `to_come` all of them, until the last running or planned unit is out of warranty.
    """

    length: float
    share: float
    ahead: float
    to_come: Estimate[float]
    is_extrapolated: bool


def warranty_lengths(analysis: Analysis) -> list[float]:
    """The lengths typed. With a cost but none typed: those around the present warranty, or else one to three years."""
    settings, rate = analysis.settings.answers, usage_rate(analysis)
    if settings.warranty_lengths or settings.claim_cost is None:
        return sorted(set(settings.warranty_lengths))[:_MAX_LENGTHS]
    if (until := counted_until(analysis)) < np.inf:
        return [until / 2, until, 2 * until]
    if rate.period not in PERIODS:
        return []
    year = rounded(rate.usage * PERIODS["year"].days / PERIODS[rate.period].days, 3)
    if year > 10:  # 52 weeks, and not 52.2
        year = float(round(year))
    return [year, 2 * year, 3 * year]


def compare_warranties(analysis: Analysis, groups: list[GroupForecast]) -> list[WarrantyLength]:
    """The claims of the groups together, under each length of warranty."""
    weights, lengths = [each.group.data.units for each in groups], []
    for length in with_progress(warranty_lengths(analysis), "Pricing each warranty"):
        shares, ahead, to_come = [], 0.0, []
        for each in groups:
            whole = replace(each.request, usage=length, periods=1, until=length)
            shares.append(replace(whole, running=_NEW_UNIT, shipments=()).expected()[0])
            with suppress(NotEstimable):  # every unit is already out of warranty
                ahead += replace(each.request, until=length).expected().sum()
                whole = replace(whole, shipments=(sum(each.request.shipments),))
                to_come.append(whole.simulate(each.group.method, each.seed))
        claims = total_failures(together(to_come), analysis.level) if to_come else Estimate(0.0, 0.0, 0.0)
        beyond = any(length > each.group.ages_covered[1] for each in groups)
        lengths.append(WarrantyLength(length, float(np.average(shares, weights=weights)), ahead, claims, beyond))
    return lengths
