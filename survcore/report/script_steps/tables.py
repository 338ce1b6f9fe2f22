"""The exported script's lines for the Life tables page."""

import numpy as np

from survcore.analysis import Analysis
from survcore.report.script_steps.lines import Steps, conditioned_data
from survcore.results.life_tables import actuarial_tables
from survcore.results.period_tables import period_tables, windows_of


def _actuarial(analysis: Analysis) -> Steps:
    cohorts = actuarial_tables(analysis)
    for name, plan in cohorts.tables.items() if cohorts else ():
        breaks, data = [*plan.table["start"].tolist(), np.inf], conditioned_data(analysis.settings.tables.start)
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
    whose = "" if analysis.data.group is None else "group=name, "
    for series, frame in period_tables(analysis).frames.items():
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


STEPS = {"actuarial-table": _actuarial, "period-table": _period, "warranty-table": _warranty}
