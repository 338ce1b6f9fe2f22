"""MTBF, mean time to repair and availability: of the fleet, and of its groups or its systems."""

import numpy as np

from survcore.analysis import Analysis
from survcore.repair_history import RepairHistory, of_systems
from survcore.repairable.mtbf_availability import RepairAverages, repair_averages, time_spent
from survcore.results.repairs.fleet import fleet_of, groups_of, log_of

_MAX_SYSTEMS = 25


def fleet_averages(analysis: Analysis) -> RepairAverages:
    """The averages of all the systems analysed."""
    return _averages(analysis, fleet_of(analysis))


def averages_by_row(analysis: Analysis) -> tuple[str, dict[str, RepairAverages]]:
    """What the rows are, "group" or "system", and each one's figures. A large fleet with no groups has no rows."""
    fleet, kind, histories = fleet_of(analysis), "group", groups_of(analysis)
    if len(histories) == 1:
        places = np.arange(fleet.systems if 1 < fleet.systems <= _MAX_SYSTEMS else 0)
        kind, histories = "system", {str(fleet.names[place]): of_systems(fleet, places == place) for place in places}
    ran = {name: history for name, history in histories.items() if time_spent(history, log_of(analysis)).uptime.any()}
    return kind, {name: _averages(analysis, history) for name, history in ran.items()}


def _averages(analysis: Analysis, history: RepairHistory) -> RepairAverages:
    return repair_averages(history, log_of(analysis), analysis.level, analysis.settings.repairs.bounds)
