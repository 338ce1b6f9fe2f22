"""Which systems have more repairs than chance explains?"""

import numpy as np
import pandas as pd

from survcore.analysis import Analysis
from survcore.basics.wording import counted, p_value, percent
from survcore.charts import repairs as charts
from survcore.charts.axes import age_title
from survcore.results.repairs.fleet import fleet_of, log_of, significance
from survcore.results.repairs.systems import (
    SystemRanking,
    fleet_ranking,
    system_figures,
    views_offered,
)
from survcore.sections.phrases import p_cell
from survcore.sections.repairs.repair_cautions import record_cautions
from survcore.sections.repairs.repair_words import LOG, system_names, three_digits, why_stricter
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
        cautions=list(record_cautions(analysis)),
        method=(
            "Each system's repairs against its share of those made at the ages at which it was watched, allowing for "
            f"bursts. By Holm's method, the chance of naming any of {counted(fleet.systems, 'like system')} is at most "
            f"{percent(significance(analysis.level))}.{why_stricter(analysis)}"
        ),
        tone="bad" if ranking.bad_actors.size else "plain",
    )


def _sentence(analysis: Analysis, ranking: SystemRanking) -> str:
    comparison, worst = ranking.comparison, ranking.bad_actors
    if worst.size:
        has, subject = ("has", "It") if worst.size == 1 else ("have", "Together they")
        repairs, expected = comparison.repairs[worst].sum(), comparison.expected[worst].sum()
        return (
            f"{system_names(analysis, worst)} {has} more repairs than chance explains. "
            f"{subject} had {repairs:,.0f}, where {three_digits(expected)} were to be expected."
        )
    first, names = ranking.order[0], system_names(analysis, np.sort(ranking.foremost))
    nearest = f"is {names}, with" if ranking.foremost.size == 1 else f"are {names}, each with"
    if ranking.systems_differ:
        verdict = f"The systems differ ({p_value(comparison.p_value)}), but no one of them is shown to be a bad actor."
    else:
        verdict = "No system is shown to have more repairs than chance explains."
    return (
        f"{verdict} The nearest {nearest} {comparison.repairs[first]:,.0f} against "
        f"{three_digits(comparison.expected[first])} expected."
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
