"""The exported script's lines for the Failure modes page."""

from survcore.analysis import Analysis
from survcore.basics.wording import b_life
from survcore.decisions.extrapolation import ages_watched
from survcore.parametric import Fit, FitByMode
from survcore.report.script_steps.answers import forecast_arguments, forecast_lines
from survcore.report.script_steps.fit import fit_line, rounding_lines
from survcore.report.script_steps.lines import Steps, print_with_bounds
from survcore.results.modes.between_groups import mode_tests
from survcore.results.modes.mode_fit import listed_modes, mode_fit, mode_fit_settings
from survcore.results.modes.ranking import fixed_modes, priority, sole_mode, with_mode_bounds
from survcore.results.modes.what_if import as_one_fleet, failures_to_come


def _fit_lines(analysis: Analysis) -> list[str]:
    return [*rounding_lines(analysis), fit_line(mode_fit(analysis), mode_fit_settings(analysis))]


def _life_lines(analysis: Analysis, label: str, source: str, fit: Fit, *, with_mean: bool = False) -> list[str]:
    """The lines that print the B-life of this fit, which the script calls `source`."""
    fraction, method = analysis.settings.b_life, repr(with_mode_bounds(fit, analysis).method)
    if isinstance(fit, FitByMode) and (name := sole_mode(fit)):
        source = f"{source}.components[{name!r}]"
    life = print_with_bounds(f"{b_life(fraction)} {label}", source, "quantile", fraction, how=method)
    mean = f'print("Mean life {label}", {source}.mean, *{source}.mean_interval(level, {method}))'
    return [life, mean] if with_mean else [life]


def _each_mode(analysis: Analysis) -> Steps:
    fit = mode_fit(analysis)
    lines = [*_fit_lines(analysis), *_life_lines(analysis, "today", "fit", fit)]
    for name, component in fit.components.items():
        lines += [
            f"mode = fit.components[{name!r}]",
            f"print({name!r}, mode.to_frame(level, {with_mode_bounds(component, analysis).method!r}), sep='\\n')",
            *_life_lines(analysis, "alone", "mode", component),
        ]
    if chosen := priority(analysis):
        lines.append(f"fixed = fit.without([{chosen.first!r}])")
        lines += _life_lines(analysis, "if fixed", "fixed", fit.without([chosen.first]))
    yield None, lines


def _incidence(analysis: Analysis) -> Steps:
    oldest = ages_watched(analysis.shown)[1]
    each = f"    print(mode, curve.probability({oldest!r}), *curve.interval({oldest!r}, level))"
    yield None, ["for mode, curve in sc.cumulative_incidence(data).items():", each]


def _shapes(analysis: Analysis) -> Steps:
    yield None, [*_fit_lines(analysis), 'print("One shape for every mode: p =", fit.common_shape_p_value)']


def _if_fixed(analysis: Analysis) -> Steps:
    fit, fixed = mode_fit(analysis), fixed_modes(analysis)
    coming = failures_to_come(analysis, fit)
    lines = forecast_lines(as_one_fleet(analysis), coming) if coming else _fit_lines(analysis)
    cases = [("today", "fit", fit)]
    if fixed:
        lines.append(f"fixed = fit.without({fixed!r})")
        cases.append(("if fixed", "fixed", fit.without(fixed)))
    for label, source, each in cases:
        lines += _life_lines(analysis, label, source, each, with_mean=True)
        if coming:
            lines.append(f"print(sc.forecast({source}, {forecast_arguments(coming.request)}).to_frame(level).tail(1))")
    yield None, lines


def _between_groups(analysis: Analysis) -> Steps:
    sets = listed_modes(analysis)
    tested = [test.mode for test in mode_tests(analysis)[0]]
    yield None, [f"print({name!r}, sc.compare_groups(data.for_modes({list(sets[name])!r})))" for name in tested]


STEPS = {
    "failure-modes": _each_mode,
    "mode-incidence": _incidence,
    "mode-paper": _shapes,
    "modes-fixed": _if_fixed,
    "modes-by-group": _between_groups,
}
