"""The exported script's lines for the Repairs page."""

from collections.abc import Callable

from survcore.analysis import Analysis
from survcore.report.script_steps.lines import WHOLE_FILE, Steps
from survcore.results.repairs.fleet import fleet_of, logged_fleet, measure_of, split_histories, split_of
from survcore.results.repairs.fleet_averages import averages_by_row
from survcore.results.repairs.growth import growth_of
from survcore.results.repairs.mean_curves import group_difference
from survcore.results.repairs.repair_forecast import forecast_of
from survcore.results.repairs.trend_verdict import fleet_trend, trend_tests

_GROUPS = "histories = {str(name): part for name, part in history.by_group().items()}"


def _history(analysis: Analysis) -> list[str]:
    """The lines that give the `history` of the groups picked, and the `method` of its bounds."""
    fleet, lines = logged_fleet(analysis), [f"history, method = reading.history, {analysis.settings.repairs.bounds!r}"]
    if fleet is not analysis.reading.history:
        names = [str(name) for name in fleet.by_group()]
        lines += [
            "rows = history.to_frame()",
            f'history = sc.RepairHistory(**rows[rows["group"].astype(str).isin({names!r})])',
        ]
    if fleet_of(analysis) is not fleet:
        lines.append("history = history.without_opening_repairs()")
    return lines


def _trend(analysis: Analysis) -> list[str]:
    split, names = split_of(analysis), list(split_histories(analysis))
    lines = ["print(history)"]
    if tests := list(trend_tests(fleet_of(analysis))):
        lines += [f"for test in {tests!r}:", "    print(test, sc.trend_test(history, test))"]
    follows_law = fleet_trend(analysis).follows_law
    lines.append(f"print(sc.repair_summary(history, reading.log, level, trend={follows_law}, method=method))")
    curve = f"sc.mean_cumulative({{}}, {measure_of(analysis)!r}).to_frame(level, method=method)"
    if split == "none":
        return [*lines, f"print({curve.format('history')})"]
    if split == "mode":
        lines.append("histories = {str(mode): history.for_modes([mode]) for mode in history.mode.categories}")
    else:
        lines.append(_GROUPS)
    return [*lines, f"for name in {names!r}:", f'    print(name, {curve.format("histories[name]")}, sep="\\n")']


def _two_groups(analysis: Analysis) -> list[str]:
    compared, measure = group_difference(analysis), measure_of(analysis)
    assert compared is not None
    age = float(compared.common_age)
    return [
        _GROUPS,
        f"pair = histories[{compared.first!r}], histories[{compared.second!r}]",
        f"print(sc.compare_repairs(*pair, {measure!r}, method=method))",
        f"first, second = (sc.mean_cumulative(each, {measure!r}).value({age!r}) for each in pair)",
        f'print("Difference at {age:g}", first - second)',
    ]


def _availability(analysis: Analysis) -> list[str]:
    lines = ["print(sc.repair_summary(history, reading.log, level, method=method))"]
    kind, rows = averages_by_row(analysis)
    if kind == "group":
        each = '    print(name, sc.repair_summary(histories[name], reading.log, level, method=method), sep="\\n")'
        lines += [_GROUPS, f"for name in {list(rows)!r}:", each]
    return lines


def _growth(analysis: Analysis) -> list[str]:
    lines = [
        "law = sc.power_law(history)",
        "print(law.to_frame(level, method=method))",
        "figures = sc.repair_summary(history, reading.log, level, trend=True, method=method)",
        'print(figures.loc[["mtbf", "present_mtbf"]])',
    ]
    fitted = growth_of(analysis)
    if fitted.target and fitted.target.age:
        lines += [
            f"target, shape = {fitted.target.on_the_clock!r}, law.shape",
            'print("Target reached at", law.scale * (target * shape / law.scale) ** (1 / (1 - shape)))',
        ]
    return lines


def _forecast(analysis: Analysis) -> list[str]:
    coming = forecast_of(analysis)
    asked = f"{float(coming.length)!r}, {coming.periods}, level, trend={coming.law is not None}"
    return [f"print(sc.forecast_repairs(history, {asked}, method=method))"]


def _on_the_history(lines: Callable[[Analysis], list[str]]) -> Callable[[Analysis], Steps]:
    return lambda analysis: iter([(WHOLE_FILE, [*_history(analysis), *lines(analysis)])])


def _totals(analysis: Analysis) -> Steps:
    assert analysis.reading.totals is not None
    keys = [name for name in ("name", "group") if name in analysis.reading.totals]
    lines = [
        f'totals = reading.totals.groupby({keys!r}, observed=True, dropna=False)[["failures", "exposure"]].sum()',
        'print("Over all", sc.constant_rates(**totals.sum(), level=level), sep="\\n")',
        'print(sc.constant_rates(**totals, level=level).set_index(totals.index).sort_values("mtbf"))',
    ]
    yield WHOLE_FILE, lines


STEPS = {
    "repairs": _on_the_history(_trend),
    "repairs-two-groups": _on_the_history(_two_groups),
    "bad-actors": _on_the_history(lambda analysis: ["print(sc.rank_systems(history))"]),
    "availability": _on_the_history(_availability),
    "crow-amsaa": _on_the_history(_growth),
    "repairs-forecast": _on_the_history(_forecast),
    "totals": _totals,
}
