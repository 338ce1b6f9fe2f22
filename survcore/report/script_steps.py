"""For each kind of section, the lines of the exported script that give its figures for one group's `data`."""

from collections.abc import Callable, Iterator

import numpy as np

from survcore.analysis import Analysis
from survcore.analysis.settings.answers import STATED
from survcore.analysis.settings.fit import WEIBAYES, FitSettings
from survcore.basics.wording import b_life
from survcore.life_data import LifeData
from survcore.parametric import METHODS, Fit
from survcore.sections.answers.asked import asked_of
from survcore.sections.answers.basis import POOLED, Basis, bases, basis_of, groups_of, requirement_of
from survcore.sections.answers.foretelling import foretold
from survcore.sections.answers.outlook import fleet_of, pace_of, periods_of, units_running
from survcore.sections.answers.questions import method_of, sides_of
from survcore.sections.answers.verdicts import verdicts
from survcore.sections.curves.estimates import conditional, estimates, mean_age, reading_age
from survcore.sections.fit.fitted import bounds_method, fits, heuristic_of
from survcore.sections.fit.returns import as_fitted
from survcore.sections.tables.cohorts import cohorts_of
from survcore.sections.tables.periods import from_register
from survcore.sections.tables.windows import windows_of

Steps = Iterator[tuple[str | None, list[str]]]

_WITHIN = "data = sc.LifeData(data.lower - (data.lower == data.upper), data.upper, count=data.count)  # within periods"


def _returns(analysis: Analysis) -> list[str]:
    return [_WITHIN] * (as_fitted(analysis) is not analysis)


def _given(age: float | None) -> str:
    return f"data.given({age!r})" if age else "data"


def _with_bounds(label: str, source: str, question: str, asked: float, how: str, given: str = "") -> str:
    """A line that prints a figure and its bounds."""
    interval = "interval" if (source, question) == ("curve", "survival") else f"{question}_interval"
    at = repr(float(asked))
    return f'print("{label}", {source}.{question}({at}{given}), *{source}.{interval}({at}, level, {how}{given}))'


def _curves(analysis: Analysis) -> Steps:
    settings, found = analysis.settings.curves, estimates(analysis)[0]
    age, horizon = reading_age(analysis, found), mean_age(analysis, found)
    for name, estimate in found.items():
        conditional(analysis.groups[name], analysis)  # raises where only the app can condition the curve
        estimator, how = estimate.curve.estimator.replace("-", "_"), f"{estimate.method!r}, {estimate.sides!r}"
        variance = f", {settings.variance!r}" if estimator == "nelson_aalen" else ""
        lines = [f"curve = sc.{estimator}({_given(settings.given)}{variance})"]
        for fraction in dict.fromkeys([analysis.settings.b_life, 0.5]):
            lines.append(_with_bounds(b_life(fraction), "curve", "quantile", fraction, how=how))
            if estimate.guarded and estimate.safer_bound(fraction) is not None:
                safer = f'curve.quantile_interval({fraction!r}, level, "beta-product", {estimate.sides!r})[0]'
                lines.append(f'print("  the lower bound shown, by beta-product", {safer})')
        at_age = f"{estimate.method_at(age)!r}, {estimate.sides!r}"
        lines.append(_with_bounds(f"Reliability at {age:g}", "curve", "survival", age, how=at_age))
        lines.append(
            _with_bounds(f"Mean to {horizon:g}", "curve", "restricted_mean", horizon, how=repr(estimate.sides))
        )
        yield name, [*lines, f"print(curve.to_frame(level, {how}))"]


def _group_test(analysis: Analysis) -> Steps:
    settings = analysis.settings.curves
    test = f"test = sc.compare_groups({_given(settings.given)}, {settings.test!r})"
    yield None, [test, "print(test.statistic, test.degrees_of_freedom, test.p_value)", "print(test.to_frame())"]


def _fit_line(fit: Fit, settings: FitSettings, level: str = "level") -> str:
    if fit.method == WEIBAYES:
        return f"fit = sc.weibayes(data, shape={settings.assumed_shape!r}, level={level})"
    options = {"heuristic": heuristic_of(fit.data, settings), "regress": settings.regress, "ties": settings.ties}
    words = [f"{name}={value!r}" for name, value in options.items() if METHODS[fit.method].uses_positions]
    words += ["offset=True"] * ("offset" in fit.params)
    return f"fit = sc.fit({', '.join(['data', repr(fit.distribution), repr(fit.method), *words])})"


def _fit(analysis: Analysis) -> Steps:
    settings, fraction = analysis.settings.fit, analysis.settings.b_life
    for name, fit in fits(analysis)[0].items():
        how = f"{bounds_method(fit, settings)!r}, {'lower' if fit.method == WEIBAYES else settings.sides!r}"
        life = _with_bounds(b_life(fraction), "fit", "quantile", fraction, how=how)
        ages = [_with_bounds(f"Reliability at {age:g}", "fit", "survival", age, how=how) for age in settings.ages]
        yield name, [*_returns(analysis), _fit_line(fit, settings), f"print(fit.to_frame(level, {how}))", life, *ages]


def _ranking(analysis: Analysis) -> Steps:
    for name in fits(analysis)[0]:
        yield name, [*_returns(analysis), 'print(sc.rank_fits(data).drop(columns="fit"))']


def _actuarial(analysis: Analysis) -> Steps:
    cohorts = cohorts_of(analysis)
    for name, plan in cohorts.plans.items() if cohorts else ():
        breaks, data = [*plan.table["start"].tolist(), np.inf], _given(analysis.settings.tables.start)
        if plan.exposure is None:
            yield name, [f"print(sc.turnbull({data}).survival({breaks[:-1]}))"]
        else:
            rules = f"{plan.closed!r}, exposure={plan.exposure!r}, level=level"
            yield name, [f"breaks = {breaks}", f"print(sc.life_table({data}, breaks, {rules}))"]


def _period(analysis: Analysis) -> Steps:
    return _register(analysis) if analysis.reading.period_counts is None else _period_counts(analysis)


def _register(analysis: Analysis) -> Steps:
    windows = windows_of(analysis)
    rules = f"closing={analysis.settings.tables.closing!r}, level=level"
    whose = "group=name, " * (analysis.data.group is not None)
    for series, frame in from_register(analysis).frames.items():
        window = windows.other if series.earlier else windows.chosen
        table = f"sc.period_table_from_register(reading, *days, breaks, {whose}{rules})"
        days = f'days, breaks = ("{window.first}", "{window.last}"), {frame["start"].tolist()}'
        yield series.group, [days, f'print(*days, {table}, sep="\\n")']


def _period_counts(analysis: Analysis) -> Steps:
    settings = analysis.settings.tables
    rules = f"period={settings.period!r}, closing={settings.closing!r}, level=level"
    lines = [
        "rows = reading.period_counts",
        *(['rows = rows[rows["group"].astype(str) == name]'] if analysis.data.group is not None else []),
        'rows = rows.groupby(["age", "end"], as_index=False)[["failed", "at_risk"]].sum()',
        f"print(sc.period_table(**rows, {rules}))",
    ]
    for name in analysis.groups:
        yield name, lines


def _warranty(analysis: Analysis) -> Steps:
    lines = [
        'print("Shipped", data.units, "Returned", data.failed)',
        "curve, ages = sc.kaplan_meier(data), range(1, int(data.lower.max()) + 1)",
        'lower, upper = curve.interval(ages, level, "log-log")',
        'print(1 - pd.DataFrame({"share returned": curve.survival(ages), "lower": upper, "upper": lower}, ages))',
    ]
    for name in analysis.groups:
        yield name, lines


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
                *_returns(analysis),
                _fit_line(basis.fit, basis.settings),
                _with_bounds(b_life(fraction), "fit", "quantile", fraction, how=how),
                _with_bounds(f"Reliability at {asked.age:g}", "fit", "survival", asked.age, how=how),
                _with_bounds("Mission", "fit", "survival", end, how=how, given=f", given={float(asked.unit_age)!r}"),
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
        source = _fit_line(basis.fit, basis.settings) if basis.fit else f"fit = sc.{estimator}(data)"
        yield (
            _whose(analysis, basis),
            [*_returns(analysis), source, stated, "print(sc.judge(fit, requirement).to_frame())"],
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
            lines.append(_WITHIN)
        options = f"running=running, until={settings.until or np.inf!r}, method={method_of(basis)!r}, seed={seed}"
        coming = f"print(sc.forecast(fit, {pace}, {options}).to_frame(level, {settings.service!r}))"
        yield whose, [*lines, _fit_line(basis.fit, basis.settings, "0.5"), coming]


def _running(analysis: Analysis, data: LifeData) -> str:
    running = units_running(analysis, data)
    if fleet_of(analysis) == STATED:
        return f"sc.LifeData({running.lower.tolist()}, [inf], count=[{running.units}])"
    gone = np.flatnonzero(data.is_suspension & ~np.isin(data.position, running.position))
    return f"sc.LifeData(**data.to_frame().drop(index={gone.tolist()}))" if gone.size else "data"


STEPS: dict[str, Callable[[Analysis], Steps]] = {
    "survival-curves": _curves,
    "group-comparison": _group_test,
    "probability-plot": _fit,
    "distributions": _ranking,
    "actuarial-table": _actuarial,
    "period-table": _period,
    "warranty-table": _warranty,
    "calculator": _calculator,
    "requirement": _requirement,
    "forecast": _forecast,
}
