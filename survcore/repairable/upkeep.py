"""How the systems' time was spent, and what their failures came to: MTBF, MTTR and availability."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from survcore.basics.arrays import Floats, Ints
from survcore.basics.cache import cached_on_owner
from survcore.basics.estimate import Estimate
from survcore.repair_history import LogDetails, RepairHistory, of_systems
from survcore.repairable import rates
from survcore.repairable.records import has_amounts, row_amounts, sum_by_system


@dataclass(frozen=True, eq=False)
class TimeSpent:
    """How the watched time was spent, in the unit of age.

    `uptime` is for each system and `down` for each row of the history. `down` is None if the downtimes are not known
    in that unit. `planned` is the total of the planned stops.
    """

    uptime: Floats
    down: Floats | None
    planned: float
    running_share: float


@dataclass(frozen=True)
class Upkeep:
    """What the failures of some systems came to. A figure is None where the log does not give what it needs.

    `mttr` and `planned_downtime` are in the unit of the downtimes. `availability` counts only the failures against the
    systems, and `with_planned_stops` counts the planned stops too.
    """

    failures: int
    mtbf: Estimate[float]
    mttr: Estimate[float] | None
    availability: Estimate[float] | None
    mean_cost: Estimate[float] | None
    planned_stops: int
    planned_downtime: float
    with_planned_stops: float | None


@cached_on_owner
def planned_stops(history: RepairHistory, log: LogDetails) -> tuple[RepairHistory, Ints] | None:
    """The planned stops of this history's systems, and the place of each of their systems among its names."""
    if log.planned is None:
        return None
    places = pd.Index(history.names).get_indexer(pd.Index(log.planned.names))
    planned = of_systems(log.planned, places >= 0)
    return (planned, places[places >= 0]) if planned.total_repairs else None


@cached_on_owner
def time_spent(history: RepairHistory, log: LogDetails) -> TimeSpent:
    """Calendar ages run on through a stop, so its downtime is taken off them. A meter's ages are running time."""
    factor, on_calendar = log.downtime_factor, log.origin is not None
    if not factor or not history.exposure.any():
        return TimeSpent(history.exposure, None, 0.0, 1.0)

    def durations(stops: RepairHistory, record_end: Floats) -> Floats:
        if on_calendar:
            return rates.downtime_in_records(stops, factor, record_end)
        return factor * row_amounts(stops, "downtime")

    down, planned_total, stopped = None, 0.0, np.zeros(history.systems)
    if has_amounts(history, "downtime"):
        down = durations(history, history.end)
        stopped += sum_by_system(history, history.system, down)
    if (stops := planned_stops(history, log)) and has_amounts(stops[0], "downtime"):
        planned, places = stops
        planned_down = durations(planned, history.end[places])
        planned_total = float(planned_down.sum())
        stopped += sum_by_system(history, places[planned.system], planned_down)
    uptime = np.maximum(history.exposure - stopped, 0) if on_calendar else history.exposure
    return TimeSpent(uptime, down, planned_total, float(uptime.sum() / history.exposure.sum()))


def upkeep_of(history: RepairHistory, log: LogDetails, level: float, method: str) -> Upkeep:
    """The averages over the whole of these systems' records."""
    time = time_spent(history, log)
    mtbf = rates.reciprocal(rates.repair_rate(history, time.uptime, level, method))

    def mean(measure: str) -> Estimate[float] | None:
        return rates.mean_per_repair(history, measure, level, method) if has_amounts(history, measure) else None

    availability, with_planned = None, None
    if time.down is not None:
        availability = rates.availability(history, time.down, time.uptime, level, method)
        if time.planned:
            with_planned = float(time.uptime.sum() / (time.uptime.sum() + time.down.sum() + time.planned))
    stops, planned_downtime = 0, np.nan
    if planned := planned_stops(history, log):
        stops = planned[0].total_repairs
        if has_amounts(planned[0], "downtime"):
            planned_downtime = float(row_amounts(planned[0], "downtime").sum())
    return Upkeep(
        failures=history.total_repairs,
        mtbf=mtbf,
        mttr=mean("downtime"),
        availability=availability,
        mean_cost=mean("cost"),
        planned_stops=stops,
        planned_downtime=planned_downtime,
        with_planned_stops=with_planned,
    )
