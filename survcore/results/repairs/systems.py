"""The systems one by one: their ranking, the bad actors among them, and their timelines."""

from dataclasses import dataclass

import numpy as np

from survcore.analysis import Analysis
from survcore.analysis.settings.repairs import VIEWS
from survcore.basics.arrays import Flags, Floats, Ints
from survcore.basics.cache import cached_on_owner
from survcore.repair_history import RepairHistory, of_systems
from survcore.repairable.mtbf_availability import planned_stops, time_spent
from survcore.repairable.repair_counts import has_amounts, row_amounts, sum_by_system
from survcore.repairable.unlike_systems import SystemComparison, compare_systems
from survcore.results.repairs.fleet import fleet_of, is_very_long, log_of, logged_fleet, origins_of, significance

USUAL_TIMELINE_ROWS = 60
_DAY = np.timedelta64(1, "D")
_EPOCH = np.datetime64("1970-01-01")


@dataclass(frozen=True, eq=False)
class SystemRanking:
    """`order` lists the systems from the clearest excess of repairs to the least."""

    comparison: SystemComparison
    order: Ints
    is_bad_actor: Flags
    systems_differ: bool

    @property
    def bad_actors(self) -> Ints:
        return self.order[self.is_bad_actor[self.order]]

    @property
    def foremost(self) -> Ints:
        """The first system, and those that tie with it: as many repairs, against as many expected to within 1%."""
        repairs, expected = self.comparison.repairs[self.order], self.comparison.expected[self.order]
        return self.order[(repairs == repairs[0]) & np.isclose(expected, expected[0], rtol=0.01)]


@dataclass(frozen=True, eq=False)
class Timeline:
    """Where to draw some systems' records and stops: at ages, or `by_date` at days since 1970.

    `row` gives each of the history's systems its row from the top, and `offset` the place of its age 0.
    """

    history: RepairHistory
    row: Ints
    offset: Floats
    step: float
    by_date: bool
    planned_system: Ints
    planned_age: Floats

    def place(self, system: Ints, age: Floats) -> Floats:
        return self.offset[system] + self.step * age


@dataclass(frozen=True, eq=False)
class SystemFigures:
    """Each system's MTBF (NaN with no repair), and its total downtime and cost if the log has them."""

    mtbf: Floats
    downtime: Floats | None
    cost: Floats | None


def system_figures(analysis: Analysis) -> SystemFigures:
    fleet = fleet_of(analysis)
    uptime, repairs = time_spent(fleet, log_of(analysis)).uptime, fleet.repairs_by_system

    def total(measure: str) -> Floats | None:
        return sum_by_system(fleet, fleet.system, row_amounts(fleet, measure)) if has_amounts(fleet, measure) else None

    return SystemFigures(uptime / np.where(repairs > 0, repairs, np.nan), total("downtime"), total("cost"))


@cached_on_owner
def ranking_of(history: RepairHistory, level: float) -> SystemRanking:
    comparison = compare_systems(history)
    is_bad_actor = comparison.excess_p_values < significance(level)
    order = comparison.worst_first
    return SystemRanking(comparison, order, is_bad_actor, bool(comparison.p_value < significance(level)))


def fleet_ranking(analysis: Analysis) -> SystemRanking:
    return ranking_of(fleet_of(analysis), analysis.level)


def views_offered(analysis: Analysis) -> list[str]:
    """The views of the page. Bad actors need repairs on two or more systems that were watched at the same ages."""
    if is_very_long(analysis):  # ranking it would hold up the first chart
        can_be_ranked = fleet_of(analysis).systems > 1
    else:
        can_be_ranked = not np.isnan(fleet_ranking(analysis).comparison.p_value)
    return [view for view in VIEWS if view != "bad-actors" or can_be_ranked]


def timeline_of(analysis: Analysis) -> Timeline:
    """The systems with the most repairs, from the top down."""
    fleet, log = logged_fleet(analysis), log_of(analysis)
    kept = np.zeros(fleet.systems, bool)
    rows = analysis.settings.repairs.rows or USUAL_TIMELINE_ROWS
    kept[np.argsort(-fleet.repairs_by_system, kind="stable")[:rows]] = True
    history = of_systems(fleet, kept)
    row = np.argsort(np.argsort(-history.repairs_by_system, kind="stable"))
    origins = origins_of(analysis, history) if analysis.settings.repairs.clock == "date" else None
    offset, step = np.zeros(history.systems), 1.0
    if origins is not None and log.age_step is not None:
        offset, step = (origins - _EPOCH) / _DAY, float(log.age_step / _DAY)
    planned_system, planned_age = np.empty(0, np.intp), np.empty(0)
    if stops := planned_stops(history, log):
        planned, places = stops
        planned_system, planned_age = places[planned.system], planned.age
    return Timeline(history, row, offset, step, origins is not None, planned_system, planned_age)
