"""The exported script's lines for the Survival curves page."""

from survcore.analysis import Analysis
from survcore.basics.wording import b_life
from survcore.report.script_steps.lines import Steps, conditioned_data, print_with_bounds
from survcore.sections.curves.estimates import conditional, estimates, mean_age, reading_age


def _curves(analysis: Analysis) -> Steps:
    settings, found = analysis.settings.curves, estimates(analysis)[0]
    age, horizon = reading_age(analysis, found), mean_age(analysis, found)
    for name, estimate in found.items():
        conditional(analysis.groups[name], analysis)  # raises where only the app can condition the curve
        estimator, how = estimate.curve.estimator.replace("-", "_"), f"{estimate.method!r}, {estimate.sides!r}"
        variance = f", {settings.variance!r}" if estimator == "nelson_aalen" else ""
        lines = [f"curve = sc.{estimator}({conditioned_data(settings.given)}{variance})"]
        for fraction in dict.fromkeys([analysis.settings.b_life, 0.5]):
            lines.append(print_with_bounds(b_life(fraction), "curve", "quantile", fraction, how=how))
            if estimate.guarded and estimate.safer_bound(fraction) is not None:
                safer = f'curve.quantile_interval({fraction!r}, level, "beta-product", {estimate.sides!r})[0]'
                lines.append(f'print("  the lower bound shown, by beta-product", {safer})')
        at_age = f"{estimate.method_at(age)!r}, {estimate.sides!r}"
        lines.append(print_with_bounds(f"Reliability at {age:g}", "curve", "survival", age, how=at_age))
        lines.append(
            print_with_bounds(f"Mean to {horizon:g}", "curve", "restricted_mean", horizon, how=repr(estimate.sides))
        )
        yield name, [*lines, f"print(curve.to_frame(level, {how}))"]


def _group_test(analysis: Analysis) -> Steps:
    settings = analysis.settings.curves
    test = f"test = sc.compare_groups({conditioned_data(settings.given)}, {settings.test!r})"
    yield None, [test, "print(test.statistic, test.degrees_of_freedom, test.p_value)", "print(test.to_frame())"]


STEPS = {"survival-curves": _curves, "group-comparison": _group_test}
