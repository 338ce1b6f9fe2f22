"""The exported script's lines for the Probability plot page."""

from survcore.analysis import Analysis
from survcore.analysis.settings.fit import WEIBAYES, FitSettings
from survcore.basics.wording import b_life
from survcore.parametric import METHODS, Fit
from survcore.report.script_steps.lines import Steps, print_with_bounds
from survcore.sections.fit.fitted import bounds_method, fits, heuristic_of
from survcore.sections.fit.returns import as_fitted

WITHIN_PERIODS = (
    "data = sc.LifeData(data.lower - (data.lower == data.upper), data.upper, count=data.count)  # within periods"
)


def return_timing_lines(analysis: Analysis) -> list[str]:
    return [WITHIN_PERIODS] * (as_fitted(analysis) is not analysis)


def fit_line(fit: Fit, settings: FitSettings, level: str = "level") -> str:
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
        life = print_with_bounds(b_life(fraction), "fit", "quantile", fraction, how=how)
        ages = [print_with_bounds(f"Reliability at {age:g}", "fit", "survival", age, how=how) for age in settings.ages]
        yield (
            name,
            [
                *return_timing_lines(analysis),
                fit_line(fit, settings),
                f"print(fit.to_frame(level, {how}))",
                life,
                *ages,
            ],
        )


def _ranking(analysis: Analysis) -> Steps:
    for name in fits(analysis)[0]:
        yield name, [*return_timing_lines(analysis), 'print(sc.rank_fits(data).drop(columns="fit"))']


STEPS = {"probability-plot": _fit, "distributions": _ranking}
