"""If we fixed this mode: the curve, the B-life and the forecast, beside today's."""

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from survcore.analysis import Analysis
from survcore.basics.arrays import Floats
from survcore.basics.estimate import Estimate
from survcore.basics.wording import b_life, listed, number, percent
from survcore.cautions import Caution, Weight
from survcore.charts.axes import age_title
from survcore.charts.modes import forecasts_before_and_after, reliability_before_and_after
from survcore.decisions.extrapolation import ages_watched
from survcore.parametric import Fit
from survcore.results.answers.forecast_inputs import usage_rate
from survcore.results.answers.group_forecasts import GroupForecast, total_failures
from survcore.results.fit_bounds import BoundedFit
from survcore.results.modes.mode_fit import mode_fit
from survcore.results.modes.ranking import fixed_modes, with_mode_bounds
from survcore.results.modes.what_if import failures_to_come
from survcore.sections.answers.forecast import count_words, range_words
from survcore.sections.fit.fit_words import bound_text, bounded_life, bounds_kind, bounds_of
from survcore.sections.modes.mode_words import (
    INDEPENDENT,
    MODES,
    extrapolation_cautions,
    fleet_words,
    horizon_words,
    mode_cautions,
)
from survcore.sections.phrases import at_age, life_words
from survcore.sections.section import Chart, Figure, Section, Table, part

TITLE = "If we fixed this mode"
_TODAY, _FIXED = "Today", "If fixed"
_ALONG_CURVE = 45
_FURTHEST = 3.0  # times the oldest age: how far the chart follows the new B-life past the data


def _fits(analysis: Analysis) -> dict[str, Fit]:
    """The fit as things are, and without the modes ticked, if any are."""
    fit, fixed = mode_fit(analysis), fixed_modes(analysis)
    return {_TODAY: fit} | ({_FIXED: fit.without(fixed)} if fixed else {})


def _preview(analysis: Analysis) -> Section:
    """The curves alone, to look at while their bounds and the forecast are worked out."""
    cases = {case: BoundedFit(fit) for case, fit in _fits(analysis).items()}
    figures = list(_figures(analysis, cases, {}))
    return Section("A first look", _sentence(analysis, cases), figures, [_curve_chart(analysis, cases)])


@part("modes-fixed", TITLE, usual=True, preview=_preview, needs=MODES)
def if_fixed(analysis: Analysis) -> Section:
    fits = _fits(analysis)
    cases = {case: with_mode_bounds(fit, analysis) for case, fit in fits.items()}
    forecasts = {case: coming for case, fit in fits.items() if (coming := failures_to_come(analysis, fit))}
    kinds = listed(dict.fromkeys(bounds_kind(fitted) for fitted in cases.values()))
    return Section(
        TITLE,
        _sentence(analysis, cases),
        list(_figures(analysis, cases, forecasts)),
        [_curve_chart(analysis, cases), *_forecast_chart(analysis, forecasts)],
        [_table(analysis, cases, forecasts)],
        [*_cautions(analysis, forecasts), *mode_cautions(analysis)],
        f"{cases[_TODAY].fit.label}, with {kinds}. Reliability is the product over the modes that "
        f"are left. {INDEPENDENT}",
    )


def _without(analysis: Analysis) -> str:
    return f"Without {listed(fixed_modes(analysis), 4)}"


def _sentence(analysis: Analysis, cases: Mapping[str, BoundedFit]) -> str:
    fraction = analysis.settings.b_life
    if _FIXED not in cases:
        return f"{b_life(fraction)} is {bounded_life(cases[_TODAY], analysis)} today. Tick a mode to see it without."
    return (
        f"{_without(analysis)}, {b_life(fraction)} would be {bounded_life(cases[_FIXED], analysis)}, against "
        f"{number(cases[_TODAY].fit.quantile(fraction))} today. This supposes that the modes are independent."
    )


def _figures(
    analysis: Analysis, cases: Mapping[str, BoundedFit], forecasts: Mapping[str, GroupForecast]
) -> Iterator[Figure]:
    fraction, level = analysis.settings.b_life, percent(analysis.level, 4)
    for case, fitted in cases.items():
        life = fitted.life(fraction)
        yield Figure(
            f"{b_life(fraction)} {case.lower()}", life_words(life.value, analysis.unit), bounds_of(fitted, life)
        )
    for case, coming in forecasts.items():
        total = total_failures(coming.forecast, analysis.level)
        yield Figure(
            f"Failures to come, {case.lower()}", count_words(total.value), f"{level} range {range_words(total)}"
        )


def _named(analysis: Analysis, case: str) -> str:
    return case if case == _TODAY else _without(analysis)


def _curve_chart(analysis: Analysis, cases: Mapping[str, BoundedFit]) -> Chart:
    oldest = ages_watched(analysis.shown)[1]
    longest = max(fitted.fit.quantile(analysis.settings.b_life) for fitted in cases.values())
    last = float(np.clip(1.15 * longest, oldest, _FURTHEST * oldest))
    ages = last * np.linspace(0, 1, _ALONG_CURVE) ** 1.5  # closer together early on, where early failures bend it
    exact_at = ages[[8, 24, -1]]
    curves = {_named(analysis, case): fitted.reliability_band(ages, exact_at) for case, fitted in cases.items()}
    beyond = f" The data end at {at_age(oldest, analysis.unit)}." if last > oldest else ""
    spec = reliability_before_and_after(ages, curves, analysis.unit)
    return Chart("Reliability from new", spec, f"Shaded: {percent(analysis.level, 4)} bounds.{beyond}")


def _forecast_chart(analysis: Analysis, forecasts: Mapping[str, GroupForecast]) -> Iterator[Chart]:
    if not forecasts:
        return
    totals: dict[str, Estimate[Floats]] = {}
    for case, coming in forecasts.items():
        forecast = coming.forecast
        lower, upper = np.asarray(forecast.interval(analysis.level, cumulative=True))
        totals[_named(analysis, case)] = Estimate(forecast.expected.cumsum(), lower, upper)
    rate, fleet = usage_rate(analysis), fleet_words(analysis)
    title = f"{rate.period.capitalize()}s ahead"
    if not rate.period:
        title = f"Periods ahead, of {life_words(rate.usage, analysis.unit)} each"
    caption = f"Among {fleet}, in {horizon_words(analysis)}. Shaded: the {percent(analysis.level, 4)} range."
    yield Chart("Failures to come", forecasts_before_and_after(title, totals), caption)


def _table(analysis: Analysis, cases: Mapping[str, BoundedFit], forecasts: Mapping[str, GroupForecast]) -> Table:
    fraction, rows = analysis.settings.b_life, []
    for case, fitted in cases.items():
        figures = [
            (b_life(fraction), analysis.unit, fitted.life(fraction)),
            ("Mean life", analysis.unit, fitted.mean()),
        ]
        if case in forecasts:
            figures.append(("Failures", "", total_failures(forecasts[case].forecast, analysis.level)))
        row: dict[str, object] = {"Case": _named(analysis, case)}
        for name, unit, each in figures:
            row |= {age_title(unit, name): each.value, f"{name} from": each.lower, f"{name} to": each.upper}
        rows.append(row)
    frame = pd.DataFrame(rows)
    caption = "A mean life rests on the distribution's tail, past the oldest unit."
    if forecasts:
        caption += f" The failures are those among {fleet_words(analysis)}, in {horizon_words(analysis)}."
    bounds = [name for name in frame if name.endswith((" from", " to"))]
    return Table(
        "Today and if fixed", frame, dict.fromkeys(frame.columns[1:], bound_text(number)), caption, more=bounds
    )


def _cautions(analysis: Analysis, forecasts: Mapping[str, GroupForecast]) -> Iterator[Caution]:
    name = b_life(analysis.settings.b_life)
    for case, fit in _fits(analysis).items():
        yield from extrapolation_cautions(analysis, fit, f"{name} {case.lower()}")
    if _FIXED in forecasts:
        text = "The forecast if fixed supposes that the units in service are fixed too, and keep their ages."
        yield Caution(text, "fleet-is-fixed", Weight.NOTE)
    if forecasts and forecasts[_TODAY].past_data > 0:
        reached = at_age(forecasts[_TODAY].oldest, analysis.unit)
        yield Caution(
            f"The forecast is an extrapolation: it takes units to {reached}"
            f", where the data end at {at_age(ages_watched(analysis.shown)[1], analysis.unit)}. A mode that has not "
            "yet appeared is not in it.",
            "extrapolation",
        )
