"""The exported script's lines for the Survival curves page."""

from survcore.analysis import Analysis
from survcore.basics.wording import b_life
from survcore.report.script_steps.lines import Steps, conditioned_data, print_with_bounds
from survcore.results.curves import conditional_data, group_curves, reading_age, restricted_mean_age


def _curves(analysis: Analysis) -> Steps:
    settings, curves = analysis.settings.curves, group_curves(analysis)[0]
    age, horizon = reading_age(analysis, curves), restricted_mean_age(analysis, curves)
    for name, bounded in curves.items():
        conditional_data(analysis.groups[name], analysis)  # raises where only the app can condition the curve
        estimator, how = bounded.curve.estimator.replace("-", "_"), f"{bounded.method!r}, {bounded.sides!r}"
        variance = f", {settings.variance!r}" if estimator == "nelson_aalen" else ""
        lines = [f"curve = sc.{estimator}({conditioned_data(settings.given)}{variance})"]
        for fraction in dict.fromkeys([analysis.settings.b_life, 0.5]):
            lines.append(print_with_bounds(b_life(fraction), "curve", "quantile", fraction, how=how))
            if bounded.guarded and bounded.safer_bound(fraction) is not None:
                safer = f'curve.quantile_interval({fraction!r}, level, "beta-product", {bounded.sides!r})[0]'
                lines.append(f'print("  the lower bound shown, by beta-product", {safer})')
        at_age = f"{bounded.method_at(age)!r}, {bounded.sides!r}"
        lines.append(print_with_bounds(f"Reliability at {age:g}", "curve", "survival", age, how=at_age))
        lines.append(
            print_with_bounds(f"Mean to {horizon:g}", "curve", "restricted_mean", horizon, how=repr(bounded.sides))
        )
        yield name, [*lines, f"print(curve.to_frame(level, {how}))"]


def _group_test(analysis: Analysis) -> Steps:
    settings = analysis.settings.curves
    test = f"test = sc.compare_groups({conditioned_data(settings.given)}, {settings.test!r})"
    yield None, [test, "print(test.statistic, test.degrees_of_freedom, test.p_value)", "print(test.to_frame())"]


STEPS = {"survival-curves": _curves, "group-comparison": _group_test}
