"""Which systems of a log are analysed, how they are split, and how much of their time they ran."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from survcore.analysis import MAX_GROUPS, Analysis
from survcore.basics.arrays import Floats
from survcore.basics.cache import cached_on_owner
from survcore.errors import NotEstimable
from survcore.repair_history import ALL_SYSTEMS, LogDetails, RepairHistory, of_systems
from survcore.repairable.rates import downtime_in_records
from survcore.repairable.records import MEASURES, row_amounts, sum_by_system

_SIGNIFICANCE = 0.05
_NO_DETAILS = LogDetails()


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


def holds_repairs(analysis: Analysis) -> bool:
    return analysis.reading.history is not None


def holds_totals(analysis: Analysis) -> bool:
    return analysis.reading.totals is not None


def significance(level: float) -> float:
    """The p-value below which the page says that something is shown: 5%, or less at a level above 95%."""
    return min(_SIGNIFICANCE, 1 - level)


def log_of(analysis: Analysis) -> LogDetails:
    return analysis.reading.log or _NO_DETAILS


def fleet_of(analysis: Analysis) -> RepairHistory:
    """The systems of the groups picked, or else all of them: a verdict on the fleet leaves no small group out."""
    history = analysis.reading.history
    if history is None:
        raise NotEstimable("This file holds no log of repairs.", code="no-repairs")
    return _of_groups(history, analysis.settings.groups)


@cached_on_owner
def _of_groups(history: RepairHistory, picked: tuple[str, ...]) -> RepairHistory:
    if history.group is None:
        return history
    wanted = np.array([str(name) in picked for name in history.group.categories])
    return of_systems(history, wanted[history.group.codes]) if wanted.any() else history


def groups_of(analysis: Analysis) -> dict[str, RepairHistory]:
    """The groups that are drawn: those of the other pages, in their order, so that each keeps its colour."""
    every = {str(name): history for name, history in fleet_of(analysis).by_group().items()}
    elsewhere = [name for name in analysis.groups if name in every] if analysis.reading.data is not None else []
    by_size = sorted(every, key=lambda name: -every[name].systems)
    return {name: every[name] for name in list(dict.fromkeys([*elsewhere, *by_size]))[:MAX_GROUPS]}


@cached_on_owner
def modes_of(history: RepairHistory) -> dict[str, RepairHistory]:
    """The history of each of the commonest failure modes, the commonest first."""
    if history.mode is None:
        return {}
    repairs = np.bincount(history.mode.codes, history.repairs, len(history.mode.categories))
    commonest = [code for code in np.argsort(-repairs, kind="stable")[:MAX_GROUPS] if repairs[code]]
    return {str(name): history.for_modes([name]) for name in history.mode.categories[commonest]}


def splits_offered(analysis: Analysis) -> list[str]:
    """The ways to split this log into curves. The first is the default."""
    fleet = fleet_of(analysis)
    splits = ["group", "none"] if len(fleet.by_group()) > 1 else ["none"]
    return [*splits, "mode"] if len(modes_of(fleet)) > 1 else splits


def split_of(analysis: Analysis) -> str:
    offered, chosen = splits_offered(analysis), analysis.settings.repairs.split
    return chosen if chosen in offered else offered[0]


def split_histories(analysis: Analysis) -> dict[str, RepairHistory]:
    """The history behind each curve."""
    split, fleet = split_of(analysis), fleet_of(analysis)
    if split == "none":
        return {ALL_SYSTEMS: fleet}
    return groups_of(analysis) if split == "group" else modes_of(fleet)


def has_amounts(history: RepairHistory, measure: str) -> bool:
    """Whether any repair has a cost, or a downtime, above 0."""
    amounts = getattr(history, measure)
    return amounts is not None and bool(np.any(amounts > 0))


def measures_offered(analysis: Analysis) -> list[str]:
    return [name for name in MEASURES if name == "repairs" or has_amounts(fleet_of(analysis), name)]


def measure_of(analysis: Analysis) -> str:
    chosen = analysis.settings.repairs.measure
    return chosen if chosen in measures_offered(analysis) else "repairs"


def origins_of(analysis: Analysis, history: RepairHistory) -> np.ndarray | None:
    """The date of age 0 of each of this history's systems, or None if the log has no dates."""
    origin, whole = log_of(analysis).origin, analysis.reading.history
    if origin is None or whole is None:
        return None
    return origin if history is whole else origin[pd.Index(whole.names).get_indexer(history.names)]


@cached_on_owner
def planned_stops(history: RepairHistory, log: LogDetails) -> tuple[RepairHistory, np.ndarray] | None:
    """The planned stops of this history's systems, and the place of each of their systems among its names."""
    if log.planned is None:
        return None
    places = pd.Index(history.names).get_indexer(log.planned.names)
    planned = of_systems(log.planned, places >= 0)
    return (planned, places[places >= 0]) if planned.total_repairs else None


@cached_on_owner
def time_spent(history: RepairHistory, log: LogDetails) -> TimeSpent:
    """Calendar ages run on through a stop, so its downtime is taken off them. A meter's ages are running time already."""
    factor, on_calendar = log.downtime_factor, log.origin is not None
    if not factor or not history.exposure.any():
        return TimeSpent(history.exposure, None, 0.0, 1.0)

    def durations(stops: RepairHistory, record_end: Floats) -> Floats:
        return downtime_in_records(stops, factor, record_end) if on_calendar else factor * row_amounts(stops, "downtime")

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


def time_spent_in(analysis: Analysis, history: RepairHistory) -> TimeSpent:
    """As `time_spent`. The history of one failure mode runs only while no mode has it down."""
    fleet, log = fleet_of(analysis), log_of(analysis)
    return time_spent(fleet if history.systems == fleet.systems else history, log)
