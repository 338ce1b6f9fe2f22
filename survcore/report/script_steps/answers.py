"""The exported script's lines for the Answers page."""

import numpy as np

from survcore.analysis import Analysis
from survcore.analysis.settings.answers import STATED
from survcore.basics.wording import b_life
from survcore.decisions import Requirement
from survcore.life_data import LifeData
from survcore.report.script_steps.fit import fit_line, rounding_lines
from survcore.report.script_steps.lines import TOTAL_FORECAST, WHOLE_FILE, Steps, print_with_bounds
from survcore.report.script_steps.stress import fit_at_use_lines
from survcore.results.answers.calculator import calculator_inputs
from survcore.results.answers.forecast_inputs import running_choice, units_running
from survcore.results.answers.group_fits import (
    MEDIAN,
    GroupFit,
    answered_units,
    fit_groups,
    fit_together,
    requirement_of,
)
from survcore.results.answers.group_forecasts import (
    ForecastRequest,
    GroupForecast,
    as_forecast,
    forecast_fits,
    forecast_groups,
    rival_forecasts,
    warranty_lengths,
)
from survcore.results.answers.group_replacements import MARGIN, discount_rate, replace_groups
from survcore.results.answers.rival_fits import better_fits
from survcore.results.answers.verdicts import Dispute, demonstration_of, judge_groups
from survcore.results.data_checks import other_timing


def _group_name(analysis: Analysis, group: GroupFit) -> str | None:
    """The name of one of the file's groups, or None for all the units shown."""
    return group.name if group.name in analysis.groups else None


def _fit_lines(analysis: Analysis, group: GroupFit, level: str = "level") -> list[str]:
    """The lines that make the group's `fit` from its `data`. With no fit, it is the curve."""
    if group.is_carried:
        return fit_at_use_lines(analysis)
    timing = [] if group.data is answered_units(analysis).get(group.name) else rounding_lines(analysis)
    if group.fit:
        return [*timing, fit_line(group.fit, group.settings, level)]
    assert group.curve is not None
    return [*timing, f"fit = sc.{group.curve.estimator.replace('-', '_')}(data)"]


def _timed_as(analysis: Analysis, own: GroupFit, rival: GroupFit) -> Analysis:
    """The analysis that takes the ages at failure as the rival fit does."""
    return analysis if rival.data is own.data else other_timing(analysis) or analysis


def _calculator(analysis: Analysis) -> Steps:
    inputs, fraction, groups = calculator_inputs(analysis), analysis.settings.b_life, fit_groups(analysis)
    rivals = [(group, rival.group) for group in groups for rival in better_fits(analysis, group)]
    if len(groups) > 1:
        groups.append(fit_together(analysis))
    for group in groups:
        if group.fit:
            how, given = f"{group.method!r}, {group.sides!r}", f", given={float(inputs.unit_age)!r}"
            lines = [
                print_with_bounds(b_life(fraction), "fit", "quantile", fraction, how=how),
                print_with_bounds(f"Reliability at {inputs.age:g}", "fit", "survival", inputs.age, how=how),
                print_with_bounds("Mission", "fit", "survival", inputs.mission_end, how=how, given=given),
                f'print("Mean life", fit.mean, *fit.mean_interval(level, {how}))',
            ]
            yield _group_name(analysis, group), [*_fit_lines(analysis, group), *lines]
    for own, rival in rivals:
        how = f"{rival.method!r}, {rival.sides!r}"
        life = print_with_bounds(f"{b_life(fraction)} by a rival fit", "fit", "quantile", fraction, how=how)
        yield _group_name(analysis, own), [*_fit_lines(_timed_as(analysis, own, rival), rival), life]


def _dispute_lines(analysis: Analysis, group: GroupFit, dispute: Dispute) -> list[str]:
    """The lines that give the other verdict, for which the report says "not shown either way"."""
    if dispute.by_law:
        return ['print("Not shown either way, since another plausible law of stress disagrees.")']
    if dispute.rival is None:
        assert group.curve is not None
        lines = [f"fit = sc.{group.curve.estimator.replace('-', '_')}(data)"]
    else:
        retimed = other_timing(analysis) if dispute.rival.fit.data is not group.data else None
        lines = [*(rounding_lines(retimed) if retimed else []), fit_line(dispute.rival.fit, group.settings)]
    opening = 'print("Not shown either way, since this disagrees:")'
    return [*lines, opening, "print(sc.judge(fit, requirement).to_frame())"]


def _requirement_line(wanted: Requirement) -> str:
    form = f"b_life({wanted.fraction!r}" if wanted.on_life else f"reliability({wanted.age!r}"
    return f"requirement = sc.Requirement.{form}, at_least={wanted.target!r}, confidence={wanted.confidence!r})"


def _demonstration(analysis: Analysis) -> Steps:
    wanted = requirement_of(analysis)
    assert wanted is not None
    if tests := demonstration_of(analysis, wanted):
        plan = f"sc.plan_test(requirement, shape={float(tests.shape.value)!r}, age=age)"
        ages = [float(each.age) for each in tests.plans]
        yield (
            WHOLE_FILE,
            [_requirement_line(wanted), f"for age in {ages!r}:", f'    print({plan}.units, "units to", age)'],
        )


def _requirement(analysis: Analysis) -> Steps:
    wanted = requirement_of(analysis)
    assert wanted is not None
    stated = _requirement_line(wanted)
    for judged in judge_groups(analysis, wanted):
        lines = [*_fit_lines(analysis, judged.group), stated, "print(sc.judge(fit, requirement).to_frame())"]
        for dispute in reversed(judged.disputes):  # the last may retime the data
            lines += _dispute_lines(analysis, judged.group, dispute)
        yield _group_name(analysis, judged.group), lines


def forecast_lines(analysis: Analysis, each: GroupForecast) -> list[str]:
    """The lines that make the `fit`, and the `options` that all its forecasts share."""
    request, units = each.request, answered_units(analysis)[each.group.name]
    lines = [f"options = dict(running={_running_units_code(analysis, units)}, seed={each.seed})"]
    lines.append(f"options.update(method={each.group.method!r}, mode={_as_builtin(request.mode)!r})")
    if removals := request.removals:
        others = removals.data.take(removals.data.is_failure).mode
        assert others is not None
        lines += [
            "rows = data.to_frame()  # the modes that are not counted go on removing units",
            f"removed = rows['mode'].isin({[_as_builtin(mode) for mode in others.unique()]!r})",
            "ages = rows.lower.clip(lower=0)",
            "others = sc.LifeData(**rows.assign(lower=ages, upper=ages.where(removed, inf)))",
            f"options.update(removals=sc.fit(others, {removals.distribution!r}, model={removals.model_name!r}))",
        ]
    return [*lines, *_fit_lines(analysis, each.group, repr(MEDIAN))]


def _as_builtin(name: object) -> object:
    return name.item() if isinstance(name, np.generic) else name


def _running_units_code(analysis: Analysis, units: LifeData) -> str:
    """An expression for the running units among these, which the script calls `data`."""
    running = units_running(analysis, units)
    if running_choice(analysis) == STATED:
        return f"sc.LifeData({running.lower.tolist()}, [inf], count=[{running.units}])"
    gone = np.flatnonzero(units.is_suspension & ~np.isin(units.position, running.position))
    return f"sc.LifeData(**data.to_frame().drop(index={gone.tolist()}))" if gone.size else "data"


def forecast_arguments(request: ForecastRequest) -> str:
    """What follows the fit in a call of `sc.forecast`, after `forecast_lines`."""
    how_far = f"{float(request.usage)!r}, {request.periods}, until={request.until!r}"
    return f"{how_far}, shipments={request.shipments}, **options"


def _forecast(analysis: Analysis) -> Steps:
    analysis = as_forecast(analysis)
    settings, coming = analysis.settings.answers, forecast_groups(analysis)

    def printing(forecast: str) -> list[str]:
        lines = [f"table = {forecast}.to_frame(level, {settings.service!r})", "print(table)"]
        if cost := settings.claim_cost:
            totals = 'table.iloc[-1][["total", "total_lower", "total_upper", "spares"]]'
            lines.append(f'print("Cost", *{cost!r} * {totals})')
        return lines

    own = forecast_fits(analysis)
    for place, fleet in enumerate([coming, *(other for _, other in rival_forecasts(analysis, coming))]):
        yield WHOLE_FILE, [f'print("By rival fit {place}")' if place else 'print("By the fit")', "forecasts = []"]
        for each in fleet.groups:
            lines = forecast_lines(_timed_as(analysis, own[each.group.name], each.group), each)
            lines.append(f"forecasts.append(sc.forecast(fit, {forecast_arguments(each.request)}))")
            yield _group_name(analysis, each.group), [*lines, *printing("forecasts[-1]")]
        if len(fleet.groups) > 1:
            yield WHOLE_FILE, ['print("All groups")', *printing(TOTAL_FORECAST)]


def _warranty_lengths(analysis: Analysis) -> Steps:
    analysis = as_forecast(analysis)
    price = analysis.settings.answers.claim_cost or 1
    yield WHOLE_FILE, ["by_length = {}"]
    for each in forecast_groups(analysis).groups:
        youngest, planned = each.request.running.lower.min(), sum(each.request.shipments)
        lengths = [length for length in warranty_lengths(analysis) if planned or length > youngest]
        lines = [
            f"for length in {lengths!r}:",
            f"    claims = sc.forecast(fit, length, 1, until=length, shipments={planned}, **options)",
            "    by_length.setdefault(length, []).append(claims)",
        ]
        lines += [
            'options["running"] = sc.LifeData([0], [inf])  # one new unit',
            f"for length in {warranty_lengths(analysis)!r}:",
            "    share = sc.forecast(fit, length, 1, until=length, **options).expected[0]",
            f'    print(length, "for each unit sold", {price!r} * share)',
        ]
        yield _group_name(analysis, each.group), [*forecast_lines(analysis, each), *lines]
    totals = f'{TOTAL_FORECAST}.to_frame(level).iloc[0][["total", "lower", "upper"]]'
    yield (
        WHOLE_FILE,
        ["for length, forecasts in sorted(by_length.items()):", f"    print(length, *{price!r} * {totals})"],
    )


def _replacement(analysis: Analysis) -> Steps:
    settings = analysis.settings.answers
    costs = f"{settings.planned_cost!r}, {settings.failure_cost!r}, discount={float(discount_rate(analysis))!r}"
    for each in replace_groups(analysis)[0].values():
        lines = [
            f"best = sc.replacement_age(fit, {costs})",
            "print(best.to_frame())",
            f'print("Saving", *best.saving_interval(level, {each.group.method!r}))',
            f'print("Nearly as cheap", *best.ages_within({MARGIN!r}))',
        ]
        yield _group_name(analysis, each.group), [*_fit_lines(analysis, each.group, repr(MEDIAN)), *lines]


STEPS = {
    "calculator": _calculator,
    "requirement": _requirement,
    "demonstration-test": _demonstration,
    "forecast": _forecast,
    "warranty-lengths": _warranty_lengths,
    "replacement": _replacement,
}
