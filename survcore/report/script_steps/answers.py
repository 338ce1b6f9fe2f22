"""The exported script's lines for the Answers page."""

import numpy as np

from survcore.analysis import Analysis
from survcore.analysis.settings.answers import STATED
from survcore.basics.wording import b_life
from survcore.life_data import LifeData
from survcore.report.script_steps.fit import WITHIN_PERIODS, fit_line, return_timing_lines
from survcore.report.script_steps.lines import Steps, print_with_bounds
from survcore.results.answers.calculator import calculator_inputs
from survcore.results.answers.forecast import MEDIAN, forecast_groups
from survcore.results.answers.forecast_inputs import fleet_of, periods_ahead, units_running, usage_rate
from survcore.results.answers.group_fits import GroupFit, answered_units, fit_groups, fit_together, requirement_of
from survcore.results.answers.verdicts import judge_groups


def _whose(analysis: Analysis, group: GroupFit) -> str | None:
    return group.name if group.name in analysis.groups else None


def _calculator(analysis: Analysis) -> Steps:
    inputs, fraction, groups = calculator_inputs(analysis), analysis.settings.b_life, fit_groups(analysis)
    if len(groups) > 1:
        groups.append(fit_together(analysis))
    for group in groups:
        if group.fit:
            how, given = f"{group.method!r}, {group.sides!r}", f", given={float(inputs.unit_age)!r}"
            lines = [
                *return_timing_lines(analysis),
                fit_line(group.fit, group.settings),
                print_with_bounds(b_life(fraction), "fit", "quantile", fraction, how=how),
                print_with_bounds(f"Reliability at {inputs.age:g}", "fit", "survival", inputs.age, how=how),
                print_with_bounds("Mission", "fit", "survival", inputs.mission_end, how=how, given=given),
                f'print("Mean life", fit.mean, *fit.mean_interval(level, {how}))',
            ]
            yield _whose(analysis, group), lines


def _requirement(analysis: Analysis) -> Steps:
    wanted = requirement_of(analysis)
    assert wanted is not None
    form = f"b_life({wanted.fraction!r}" if wanted.on_life else f"reliability({wanted.age!r}"
    stated = f"requirement = sc.Requirement.{form}, at_least={wanted.target!r}, confidence={wanted.confidence!r})"
    for judged in judge_groups(analysis, wanted):
        group = judged.group
        estimator = group.curve.estimator.replace("-", "_") if group.curve else ""
        source = fit_line(group.fit, group.settings) if group.fit else f"fit = sc.{estimator}(data)"
        lines = [*return_timing_lines(analysis), source, stated, "print(sc.judge(fit, requirement).to_frame())"]
        yield _whose(analysis, group), lines


def _forecast(analysis: Analysis) -> Steps:
    settings = analysis.settings.answers
    usage = f"{float(usage_rate(analysis).usage)!r}, {periods_ahead(analysis)}"
    for each in forecast_groups(analysis).groups:
        group, data = each.group, answered_units(analysis)[each.group.name]
        assert group.fit is not None
        lines = [f"running = {running_units_code(analysis, data)}"]
        if group.data is not data:
            lines.append(WITHIN_PERIODS)
        options = f"running=running, until={settings.until or np.inf!r}, method={group.method!r}, seed={each.seed}"
        coming = f"print(sc.forecast(fit, {usage}, {options}).to_frame(level, {settings.service!r}))"
        yield _whose(analysis, group), [*lines, fit_line(group.fit, group.settings, repr(MEDIAN)), coming]


def running_units_code(analysis: Analysis, data: LifeData) -> str:
    """An expression for the running units among `data`."""
    running = units_running(analysis, data)
    if fleet_of(analysis) == STATED:
        return f"sc.LifeData({running.lower.tolist()}, [inf], count=[{running.units}])"
    gone = np.flatnonzero(data.is_suspension & ~np.isin(data.position, running.position))
    return f"sc.LifeData(**data.to_frame().drop(index={gone.tolist()}))" if gone.size else "data"


STEPS = {"calculator": _calculator, "requirement": _requirement, "forecast": _forecast}
