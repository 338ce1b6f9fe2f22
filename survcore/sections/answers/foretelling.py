"""Each group's forecast, and the cautions that go with them."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from survcore.analysis import Analysis
from survcore.basics.cache import cached_on_owner
from survcore.basics.progress import with_progress
from survcore.basics.wording import number
from survcore.decisions import Forecast, forecast
from survcore.decisions.estimates import watched
from survcore.errors import NotEstimable
from survcore.life_data import LifeData
from survcore.sections.answers.basis import Basis, basis_of, groups_of, named, scope_cautions
from survcore.sections.answers.outlook import assumption, pace_of, periods_of, units_running
from survcore.sections.answers.questions import method_of
from survcore.sections.fit.returns import returns_within, with_returns
from survcore.sections.phrases import at_age

_MANY = 0.2  # of the running units: past it, their replacements' failures begin to count
_MIDDLE = 0.5  # the level whose Weibayes bound stands in for an estimate

_forecast = cached_on_owner(forecast)


@dataclass(frozen=True)
class Foretold:
    """One group's forecast. `oldest` is the age that its oldest running unit will reach."""

    basis: Basis
    forecast: Forecast
    oldest: float


def foretold(analysis: Analysis, *, by_period: bool) -> tuple[list[Foretold], list[str]]:
    """The groups' forecasts, and why any group has none."""
    found, refusals = [], {}
    for seed, (name, data) in enumerate(
        with_progress(groups_of(with_returns(analysis, within=False)).items(), "Forecasting")
    ):
        try:
            running = units_running(analysis, data)
            found.append(_of_group(analysis, _basis(analysis, name, data, by_period), running, seed))
        except NotEstimable as refusal:
            refusals[name] = [str(refusal)]
    reasons = named(analysis, refusals)
    if not found:
        raise NotEstimable(" ".join(reasons))
    return found, [f"Left out of the forecast. {reason}" for reason in reasons]


def forecast_bases(analysis: Analysis, *, by_period: bool) -> list[Basis]:
    groups = groups_of(with_returns(analysis, within=False))
    return [_basis(analysis, name, data, by_period) for name, data in groups.items()]


def _basis(analysis: Analysis, name: str, data: LifeData, by_period: bool) -> Basis:
    plain = basis_of(name, data, analysis.settings.fit, _MIDDLE)
    if not by_period or analysis.reading.shipments is None or not data.failed:
        return plain
    again = basis_of(name, returns_within(data), analysis.settings.fit, _MIDDLE)
    return again if again.fit else plain


def _of_group(analysis: Analysis, basis: Basis, running: LifeData, seed: int) -> Foretold:
    if basis.fit is None:
        raise NotEstimable(basis.refusal)
    usage, periods, until = pace_of(analysis).usage, periods_of(analysis), analysis.settings.answers.until or np.inf
    coming = _forecast(basis.fit, usage, periods, running=running, until=until, method=method_of(basis), seed=seed)
    return Foretold(basis, coming, min(watched(running)[1] + usage * periods, until))


def forecast_cautions(analysis: Analysis, found: list[Foretold]) -> Iterator[str]:
    unit = analysis.unit
    yield assumption(analysis)
    if not pace_of(analysis).period:
        yield "The file does not say how fast the units age. Give their usage to have this forecast by the calendar."
    if until := analysis.settings.answers.until:
        yield f"Failures past {at_age(until, unit)} are not counted."
    if analysis.reading.shipments is not None and analysis.shown.failed:
        yield _returns_words(analysis, found)
    if beyond := [each for each in found if each.oldest > watched(each.basis.data)[1]]:
        furthest = max(beyond, key=lambda each: each.oldest - watched(each.basis.data)[1])
        yield (
            f"This is an extrapolation: it takes units to {at_age(furthest.oldest, unit)}, where the data end at "
            f"{at_age(watched(furthest.basis.data)[1], unit)}. The range holds only if the distribution does."
        )
    if any(each.forecast.expected.sum() > _MANY * each.forecast.running for each in found):
        yield "So many fail that some of their replacements would fail too, and those are not counted."
    yield from scope_cautions(analysis)
    cautious = "Weibayes has no best estimate. Its 50% bound stands in, so the forecast errs towards more failures."
    yield from named(analysis, {e.basis.name: e.basis.cautions() + [cautious] * e.basis.assumed for e in found})


def _returns_words(analysis: Analysis, found: list[Foretold]) -> str:
    if not all(each.basis.data.has_intervals for each in found if each.basis.data.failed):
        return (
            "Each return is put at the end of its period. That makes the failure rate climb too steeply, so this "
            "forecast is likely too high."
        )
    plain = sum(each.forecast.expected[0] for each in foretold(analysis, by_period=False)[0])
    return (
        "Each return is taken to have failed at some time within its period. Putting it at the period's end, as many "
        "tools do and the probability plot does by default, makes the failure rate climb too steeply: that gives "
        f"{number(plain, 2)} in {pace_of(analysis).ahead(1, analysis.unit)}."
    )
