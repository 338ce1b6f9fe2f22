"""MTBF, mean time to repair and availability, over the whole of the records."""

from dataclasses import dataclass

import numpy as np

from survcore.analysis import Analysis
from survcore.basics.estimate import Estimate
from survcore.repair_history import RepairHistory
from survcore.repairable import rates
from survcore.repairable.records import row_amounts
from survcore.results.repairs.fleet import has_amounts, log_of, planned_stops, time_spent


@dataclass(frozen=True)
class Upkeep:
    """What the failures of some systems came to. A figure is None where the log does not give what it needs.

    `mttr` and `planned_downtime` are in the unit of the downtimes. `availability` counts only the failures against the
    systems, and `with_planned_stops` counts the planned stops too.
    """

    systems: int
    failures: int
    uptime: float
    mtbf: Estimate[float]
    mttr: Estimate[float] | None
    availability: Estimate[float] | None
    mean_cost: Estimate[float] | None
    planned_stops: int
    planned_downtime: float
    with_planned_stops: float | None


def upkeep_of(analysis: Analysis, history: RepairHistory) -> Upkeep:
    log, level, method = log_of(analysis), analysis.level, analysis.settings.repairs.bounds
    time = time_spent(history, log)
    mtbf = rates.reciprocal(rates.repair_rate(history, time.uptime, level, method))
    uptime = float(time.uptime.sum())

    def mean(measure: str) -> Estimate[float] | None:
        return rates.mean_per_repair(history, measure, level, method) if has_amounts(history, measure) else None

    availability, with_planned = None, None
    if time.down is not None:
        availability = rates.availability(history, time.down, time.uptime, level, method)
        with_planned = uptime / (uptime + time.down.sum() + time.planned) if time.planned else None
    stops, planned_downtime = 0, np.nan
    if planned := planned_stops(history, log):
        stops = planned[0].total_repairs
        if has_amounts(planned[0], "downtime"):
            planned_downtime = float(row_amounts(planned[0], "downtime").sum())
    return Upkeep(
        systems=history.systems,
        failures=history.total_repairs,
        uptime=uptime,
        mtbf=mtbf,
        mttr=mean("downtime"),
        availability=availability,
        mean_cost=mean("cost"),
        planned_stops=stops,
        planned_downtime=planned_downtime,
        with_planned_stops=with_planned,
    )
