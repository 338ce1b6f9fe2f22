"""Every system's repairs on one chart."""

import numpy as np

from survcore.analysis import Analysis
from survcore.basics.wording import counted, number, with_unit
from survcore.charts import repairs as charts
from survcore.charts.marks import Tips
from survcore.repairable.repair_counts import has_amounts
from survcore.results.repairs.fleet import log_of, logged_fleet
from survcore.results.repairs.systems import (
    Timeline,
    timeline_of,
)
from survcore.sections.repairs.repair_cautions import record_cautions
from survcore.sections.repairs.repair_words import LOG, clock_axis
from survcore.sections.section import Chart, Section, part


@part("repairs-timeline", "Timeline of the repairs", needs=LOG)
def timeline(analysis: Analysis) -> Section:
    fleet, drawn = logged_fleet(analysis), timeline_of(analysis)
    history, top_down = drawn.history, np.argsort(drawn.row)
    start, end = drawn.place(top_down, history.start[top_down]), drawn.place(top_down, history.end[top_down])
    x = charts.date_axis(start, end) if drawn.by_date else clock_axis(analysis, end)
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
        cautions=list(record_cautions(analysis)),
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
