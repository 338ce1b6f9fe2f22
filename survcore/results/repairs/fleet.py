"""Which systems of a log are analysed, how they are split, and how much of their time they ran."""

import numpy as np
import pandas as pd

from survcore.analysis import MAX_GROUPS, Analysis
from survcore.basics.cache import cached_on_owner
from survcore.errors import NotEstimable
from survcore.repair_history import ALL_SYSTEMS, LogDetails, RepairHistory, of_systems
from survcore.repairable.mtbf_availability import TimeSpent, time_spent
from survcore.repairable.repair_counts import MEASURES, has_amounts

_SIGNIFICANCE = 0.05
_MANY_REPAIRS = 100_000
_NOTICED_SHARE = 0.03
_NO_DETAILS = LogDetails()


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
    """The history that is analysed: as logged, less the repairs at which a dated log's records were taken to begin.

    Those would raise every rate. They are left in where they are too few to matter, so that the count is the file's.
    """
    logged = logged_fleet(analysis)
    return logged if log_of(analysis).new_at_zero else _without_opening_repairs(logged)


@cached_on_owner
def _without_opening_repairs(history: RepairHistory) -> RepairHistory:
    opening = history.repairs @ (history.age <= history.start[history.system])
    return history.without_opening_repairs() if opening > _NOTICED_SHARE * history.total_repairs else history


def is_very_long(analysis: Analysis) -> bool:
    """Whether the log has so many repairs that its checks take long enough to be noticed."""
    return fleet_of(analysis).total_repairs >= _MANY_REPAIRS


def logged_fleet(analysis: Analysis) -> RepairHistory:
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
    return origin if history.systems == whole.systems else origin[pd.Index(whole.names).get_indexer(history.names)]


def time_spent_in(analysis: Analysis, history: RepairHistory) -> TimeSpent:
    """How this history's time was spent. The history of one failure mode runs only while no mode has it down."""
    fleet, log = fleet_of(analysis), log_of(analysis)
    return time_spent(fleet if history.systems == fleet.systems else history, log)
