"""The systems one by one: the bad actors, and the timeline."""

import numpy as np
import pandas as pd

from survcore.analysis import Analysis
from survcore.basics.wording import counted, number, p_value, percent, with_unit
from survcore.charts import repairs as charts
from survcore.charts.axes import age_title
from survcore.charts.marks import Tips
from survcore.repairable.repair_counts import has_amounts
from survcore.results.repairs.fleet import fleet_of, log_of, logged_fleet, significance
from survcore.results.repairs.systems import (
    SystemRanking,
    Timeline,
    fleet_ranking,
    system_figures,
    timeline_of,
    views_offered,
)
from survcore.sections.phrases import p_cell
from survcore.sections.repairs import repair_words
from survcore.sections.repairs.repair_words import LOG, rounded
from survcore.sections.section import Chart, LazyRows, Section, Table, part

_USUAL_BARS, _MOST_BARS = 15, 30


@part("bad-actors", "Bad actors", usual=True, needs=LOG)
def bad_actors(analysis: Analysis) -> Section | None:
    fleet, ranking = fleet_of(analysis), fleet_ranking(analysis)
    comparison = ranking.comparison
    if "bad-actors" not in views_offered(analysis):
        return None
    top = ranking.order[: int(np.clip(ranking.bad_actors.size + 3, _USUAL_BARS, _MOST_BARS))]
    names = [str(name) for name in fleet.names[top]]
    spec = charts.repairs_by_system(names, comparison.repairs[top], comparison.expected[top], ranking.is_bad_actor[top])
    shown = (
        f" Drawn: the {top.size} with the greatest excess, of {fleet.systems:,}." if top.size < fleet.systems else ""
    )
    caption = f"Stroke: the repairs expected if the system were like the rest, over its own record.{shown}"
    return Section(
        bad_actors.title,
        _sentence(analysis, ranking),
        charts=[Chart("Repairs of each system", spec, caption)],
        tables=[_table(analysis, ranking)],
        cautions=list(repair_words.record_cautions(analysis)),
        method=(
            "Each system's repairs against its share of those made at the ages at which it was watched, allowing for "
            f"bursts. By Holm's method, the chance of naming any of {counted(fleet.systems, 'like system')} is at most "
            f"{percent(significance(analysis.level))}.{repair_words.why_stricter(analysis)}"
        ),
        tone="bad" if ranking.bad_actors.size else "plain",
    )


def _sentence(analysis: Analysis, ranking: SystemRanking) -> str:
    comparison, worst = ranking.comparison, ranking.bad_actors
    if worst.size:
        has, subject = ("has", "It") if worst.size == 1 else ("have", "Together they")
        repairs, expected = comparison.repairs[worst].sum(), comparison.expected[worst].sum()
        return (
            f"{repair_words.system_names(analysis, worst)} {has} more repairs than chance explains. "
            f"{subject} had {repairs:,.0f}, where {rounded(expected)} were to be expected."
        )
    first, names = ranking.order[0], repair_words.system_names(analysis, np.sort(ranking.foremost))
    nearest = f"is {names}, with" if ranking.foremost.size == 1 else f"are {names}, each with"
    if ranking.systems_differ:
        verdict = f"The systems differ ({p_value(comparison.p_value)}), but no one of them is shown to be a bad actor."
    else:
        verdict = "No system is shown to have more repairs than chance explains."
    return (
        f"{verdict} The nearest {nearest} {comparison.repairs[first]:,.0f} against "
        f"{rounded(comparison.expected[first])} expected."
    )


def _table(analysis: Analysis, ranking: SystemRanking) -> Table:
    fleet, comparison, figures = fleet_of(analysis), ranking.comparison, system_figures(analysis)
    watched, mtbf = age_title(analysis.unit, "Watched"), age_title(analysis.unit, "MTBF")
    downtime = age_title(log_of(analysis).downtime_unit, "Downtime")
    columns = {
        "System": fleet.names,
        "Group": fleet.group,
        "Repairs": comparison.repairs,
        "Expected": comparison.expected,
        "Adjusted p-value": comparison.excess_p_values,
        "Bad actor": ranking.is_bad_actor,
        mtbf: figures.mtbf,
        downtime: figures.downtime,
        "Cost": figures.cost,
        watched: fleet.exposure,
    }
    order = ranking.order

    def rows(part: slice) -> pd.DataFrame:
        frame = pd.DataFrame({name: cells[order[part]] for name, cells in columns.items() if cells is not None})
        return frame.astype({name: str for name in ("System", "Group") if name in frame})

    formats = {"Expected": lambda count: f"{count:,.1f}", "Adjusted p-value": p_cell}
    return Table("The systems, worst first", LazyRows(fleet.systems, rows), formats, more=[watched])


@part("repairs-timeline", "Timeline of the repairs", needs=LOG)
def timeline(analysis: Analysis) -> Section:
    fleet, drawn = logged_fleet(analysis), timeline_of(analysis)
    history, top_down = drawn.history, np.argsort(drawn.row)
    start, end = drawn.place(top_down, history.start[top_down]), drawn.place(top_down, history.end[top_down])
    x = charts.date_axis(start, end) if drawn.by_date else repair_words.clock_axis(analysis, end)
    failed_at, planned_at = (
        drawn.place(history.system, history.age),
        drawn.place(drawn.planned_system, drawn.planned_age),
    )
    failures = charts.Stops(failed_at, drawn.row[history.system], {"At": (failed_at, x.text), **_tips(analysis, drawn)})
    planned = charts.Stops(planned_at, drawn.row[drawn.planned_system], {"At": (planned_at, x.text)})
    spec = charts.timeline([str(name) for name in history.names[top_down]], start, end, failures, planned, x)
    caption = "Line: the span of a system's record. Cross: a failure."
    if planned_at.size:
        caption += " Ring: a planned stop, which counts as no failure."
    if history.systems < fleet.systems:
        caption += f" Drawn: the {history.systems} systems with the most repairs, of {fleet.systems:,}."
    return Section(
        timeline.title,
        _timeline_sentence(analysis),
        charts=[Chart("Timeline", spec, caption, private=True)],
        cautions=list(repair_words.record_cautions(analysis)),
    )


def _timeline_sentence(analysis: Analysis) -> str:
    fleet = logged_fleet(analysis)
    sentence = f"{counted(fleet.systems, 'system')} had {counted(fleet.total_repairs, 'repair')}."
    if fleet.systems == 1 or not fleet.total_repairs:
        return sentence
    counts = fleet.repairs_by_system
    return f"{sentence} The most on one system was {counts.max():,.0f}, and the fewest {counts.min():,.0f}."


def _tips(analysis: Analysis, drawn: Timeline) -> Tips:
    history, unit = drawn.history, log_of(analysis).downtime_unit
    tips: dict = {"System": (history.names[history.system], str)}
    if np.any(history.repairs > 1):
        tips["Repairs"] = history.repairs, number
    if history.mode is not None:
        tips["Failure mode"] = np.asarray(history.mode, dtype=object), str
    if has_amounts(history, "downtime"):
        tips["Downtime"] = history.downtime, lambda downtime: with_unit(downtime, unit, missing="not known")
    if has_amounts(history, "cost"):
        tips["Cost"] = history.cost, number
    return tips
