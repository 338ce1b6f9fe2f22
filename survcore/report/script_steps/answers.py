"""The exported script's lines for the Answers page."""

import numpy as np

from survcore.analysis import Analysis
from survcore.analysis.settings.answers import STATED
from survcore.basics.wording import b_life
from survcore.life_data import LifeData
from survcore.report.script_steps.fit import WITHIN_PERIODS, fit_line, return_timing_lines
from survcore.report.script_steps.lines import Steps, print_with_bounds
from survcore.sections.answers.asked import asked_of
from survcore.sections.answers.basis import POOLED, Basis, bases, basis_of, groups_of, requirement_of
from survcore.sections.answers.foretelling import foretold
from survcore.sections.answers.outlook import fleet_of, pace_of, periods_of, units_running
from survcore.sections.answers.questions import method_of, sides_of
from survcore.sections.answers.verdicts import verdicts
from survcore.sections.fit.returns import as_fitted


def _whose(analysis: Analysis, basis: Basis) -> str | None:
    return basis.name if basis.name in analysis.groups else None


def _calculator(analysis: Analysis) -> Steps:
    asked, fraction = asked_of(analysis), analysis.settings.b_life
    found = bases(analysis)
    if len(found) > 1:
        found.append(basis_of(POOLED, as_fitted(analysis).shown, analysis.settings.fit, analysis.level))
    for basis in found:
        if basis.fit:
            how, end = f"{method_of(basis)!r}, {sides_of(basis)!r}", asked.unit_age + asked.mission
            lines = [
                *return_timing_lines(analysis),
                fit_line(basis.fit, basis.settings),
                print_with_bounds(b_life(fraction), "fit", "quantile", fraction, how=how),
                print_with_bounds(f"Reliability at {asked.age:g}", "fit", "survival", asked.age, how=how),
                print_with_bounds(
                    "Mission", "fit", "survival", end, how=how, given=f", given={float(asked.unit_age)!r}"
                ),
                f'print("Mean life", fit.mean, *fit.mean_interval(level, {how}))',
            ]
            yield _whose(analysis, basis), lines


def _requirement(analysis: Analysis) -> Steps:
    wanted = requirement_of(analysis)
    assert wanted is not None
    form = f"b_life({wanted.fraction!r}" if wanted.on_life else f"reliability({wanted.age!r}"
    stated = f"requirement = sc.Requirement.{form}, at_least={wanted.target!r}, confidence={wanted.confidence!r})"
    for judged in verdicts(analysis, wanted):
        basis = judged.basis
        estimator = basis.curve.estimator.replace("-", "_") if basis.curve else ""
        source = fit_line(basis.fit, basis.settings) if basis.fit else f"fit = sc.{estimator}(data)"
        yield (
            _whose(analysis, basis),
            [*return_timing_lines(analysis), source, stated, "print(sc.judge(fit, requirement).to_frame())"],
        )


def _forecast(analysis: Analysis) -> Steps:
    settings = analysis.settings.answers
    pace = f"{float(pace_of(analysis).usage)!r}, {periods_of(analysis)}"
    for each in foretold(analysis, by_period=settings.within_period)[0]:
        basis, whose = each.basis, _whose(analysis, each.basis)
        assert basis.fit is not None
        data = analysis.shown if whose is None else analysis.groups[whose]
        seed = list(groups_of(analysis)).index(basis.name)
        lines = [f"running = {_running(analysis, data)}"]
        if basis.data is not data:
            lines.append(WITHIN_PERIODS)
        options = f"running=running, until={settings.until or np.inf!r}, method={method_of(basis)!r}, seed={seed}"
        coming = f"print(sc.forecast(fit, {pace}, {options}).to_frame(level, {settings.service!r}))"
        yield whose, [*lines, fit_line(basis.fit, basis.settings, "0.5"), coming]


def _running(analysis: Analysis, data: LifeData) -> str:
    running = units_running(analysis, data)
    if fleet_of(analysis) == STATED:
        return f"sc.LifeData({running.lower.tolist()}, [inf], count=[{running.units}])"
    gone = np.flatnonzero(data.is_suspension & ~np.isin(data.position, running.position))
    return f"sc.LifeData(**data.to_frame().drop(index={gone.tolist()}))" if gone.size else "data"


STEPS = {"calculator": _calculator, "requirement": _requirement, "forecast": _forecast}
