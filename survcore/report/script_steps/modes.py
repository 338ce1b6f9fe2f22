"""The exported script's lines for the Failure modes page."""

from survcore.analysis import Analysis
from survcore.basics.wording import b_life
from survcore.decisions.extrapolation import ages_watched
from survcore.report.script_steps.answers import running_units_code
from survcore.report.script_steps.fit import fit_line, return_timing_lines
from survcore.report.script_steps.lines import Steps, print_with_bounds
from survcore.results.answers.forecast_inputs import counted_until, periods_ahead, usage_rate
from survcore.results.modes.between_groups import mode_tests
from survcore.results.modes.mode_fit import drawn_modes, mode_fit, mode_fit_settings
from survcore.results.modes.ranking import fixed_modes, priority, with_mode_bounds
from survcore.results.modes.what_if import as_one_fleet, failures_to_come


def _fit_lines(analysis: Analysis) -> list[str]:
    return [*return_timing_lines(analysis), fit_line(mode_fit(analysis), mode_fit_settings(analysis))]


def _life_line(analysis: Analysis, label: str, source: str, method: str) -> str:
    fraction = analysis.settings.b_life
    return print_with_bounds(f"{b_life(fraction)} {label}", source, "quantile", fraction, how=repr(method))


def _each_mode(analysis: Analysis) -> Steps:
    fit = mode_fit(analysis)
    method = with_mode_bounds(fit, analysis).method
    lines = [*_fit_lines(analysis), _life_line(analysis, "today", "fit", method)]
    for name, component in fit.components.items():
        own = with_mode_bounds(component, analysis).method
        lines += [
            f"mode = fit.components[{name!r}]",
            f"print({name!r}, mode.to_frame(level, {own!r}), sep='\\n')",
            _life_line(analysis, "alone", "mode", own),
        ]
    if chosen := priority(analysis):
        lines += [f"fixed = fit.without([{chosen.first!r}])", _life_line(analysis, "if fixed", "fixed", method)]
    yield None, lines


def _incidence(analysis: Analysis) -> Steps:
    oldest = ages_watched(analysis.shown)[1]
    each = f"    print(mode, curve.probability({oldest!r}), *curve.interval({oldest!r}, level))"
    yield None, ["for mode, curve in sc.cumulative_incidence(data).items():", each]


def _shapes(analysis: Analysis) -> Steps:
    yield None, [*_fit_lines(analysis), 'print("One shape for every mode: p =", fit.common_shape_p_value)']


def _if_fixed(analysis: Analysis) -> Steps:
    fit, fixed = mode_fit(analysis), fixed_modes(analysis)
    method, has_fleet = with_mode_bounds(fit, analysis).method, failures_to_come(analysis, fit) is not None
    lines = [f"running = {running_units_code(as_one_fleet(analysis), analysis.shown)}"] if has_fleet else []
    lines += _fit_lines(analysis)
    cases = {"today": "fit"}
    if fixed:
        lines.append(f"fixed = fit.without({fixed!r})")
        cases["if fixed"] = "fixed"
    pace = f"{float(usage_rate(analysis).usage)!r}, {periods_ahead(analysis)}"
    options = f"running=running, until={counted_until(analysis)!r}, method={method!r}"
    for label, source in cases.items():
        lines.append(_life_line(analysis, label, source, method))
        lines.append(f'print("Mean life {label}", {source}.mean, *{source}.mean_interval(level, {method!r}))')
        if has_fleet:
            lines.append(f"print(sc.forecast({source}, {pace}, {options}).to_frame(level).tail(1))")
    yield None, lines


def _between_groups(analysis: Analysis) -> Steps:
    sets = drawn_modes(analysis)
    tested = [test.mode for test in mode_tests(analysis)[0]]
    yield None, [f"print({name!r}, sc.compare_groups(data.for_modes({list(sets[name])!r})))" for name in tested]


STEPS = {
    "failure-modes": _each_mode,
    "mode-incidence": _incidence,
    "mode-paper": _shapes,
    "modes-fixed": _if_fixed,
    "modes-by-group": _between_groups,
}
