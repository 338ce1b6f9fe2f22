"""The exported script's lines for the Probability plot page."""

from survcore.analysis import Analysis
from survcore.analysis.settings.fit import FitSettings
from survcore.basics.wording import b_life
from survcore.parametric import METHODS, Fit
from survcore.report.script_steps.lines import Steps, print_with_bounds
from survcore.results.fit_bounds import bounds_method
from survcore.results.fit_data import as_fitted
from survcore.results.fits import fit_settings, group_fits, heuristic_of

WITHIN_PERIODS = (
    "data = sc.LifeData(data.lower - (data.lower == data.upper), data.upper, count=data.count)  # within periods"
)


def return_timing_lines(analysis: Analysis) -> list[str]:
    return [] if as_fitted(analysis, analysis.data) is analysis.data else [WITHIN_PERIODS]


def fit_line(fit: Fit, settings: FitSettings, level: str = "level") -> str:
    if not fit.has_point_estimate:
        return f"fit = sc.weibayes(data, shape={settings.assumed_shape!r}, level={level})"
    options = {"heuristic": heuristic_of(fit.data, settings), "regress": settings.regress, "ties": settings.ties}
    words = [f"{name}={value!r}" for name, value in options.items() if METHODS[fit.method].uses_positions]
    if "offset" in fit.params:
        words.append("offset=True")
    return f"fit = sc.fit({', '.join(['data', repr(fit.distribution), repr(fit.method), *words])})"


def _fit(analysis: Analysis) -> Steps:
    settings, fraction = fit_settings(analysis), analysis.settings.b_life
    for name, fit in group_fits(analysis).fits.items():
        how = f"{bounds_method(fit, settings)!r}, {settings.sides if fit.has_point_estimate else 'lower'!r}"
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
    for name in group_fits(analysis).fits:
        yield name, [*return_timing_lines(analysis), 'print(sc.rank_fits(data).drop(columns="fit"))']


STEPS = {"probability-plot": _fit, "distributions": _ranking}
