"""What speaks against the figures of a log: how its records were closed, and how far it is from the model."""

from dataclasses import dataclass

import numpy as np
from scipy.special import lambertw

from survcore.analysis import Analysis
from survcore.basics.arrays import Ints
from survcore.basics.cache import cached_on_owner
from survcore.basics.estimate import Estimate
from survcore.repair_history import RepairHistory
from survcore.repairable.dispersion import SilentEnds, dispersion, lack_of_fit, silent_ends
from survcore.repairable.mtbf_availability import exact_rate, reciprocal
from survcore.repairable.repair_counts import events_of
from survcore.results.repairs.fleet import fleet_of, log_of, logged_fleet, time_spent_in

_MISFIT_AT = 0.01
_VISIBLE = 1.25  # the ratio of observed to expected repairs, either way, that is worth a word
_SILENT_AT = 0.002
_NOTABLE_DISPERSION = 1.3  # the variance of the counts, over that of a Poisson process


@dataclass(frozen=True)
class Misfit:
    """The rate does not follow the model. `latest_mtbf` is as observed over the last stretch of the records.

    `moves_the_present` is whether that stretch is itself far from the model.
    """

    p_value: float
    latest_mtbf: Estimate[float]
    moves_the_present: bool


def misfit_of(analysis: Analysis, shape: float | None) -> Misfit | None:
    """The misfit of a power law of this shape, or of a constant rate if None. None unless it is shown and large."""
    fleet = fleet_of(analysis)
    check = lack_of_fit(fleet, shape)
    is_far = (check.ratios > _VISIBLE) | (check.ratios < 1 / _VISIBLE)
    if not (check.p_value < _MISFIT_AT and is_far.any()):
        return None
    exposure = check.latest_exposure * time_spent_in(analysis, fleet).running_share
    return Misfit(check.p_value, reciprocal(exact_rate(check.repairs[-1], exposure, analysis.level)), bool(is_far[-1]))


def silent_systems(analysis: Analysis) -> tuple[Ints, Ints]:
    """The systems that seem to have joined late, and those that seem to have left early, where the span was assumed."""
    fleet, none = fleet_of(analysis), np.empty(0, np.intp)
    if not log_of(analysis).assumed or fleet.systems < 2:
        return none, none

    def suspects(end: SilentEnds) -> Ints:
        return end.systems if end.p_value < _SILENT_AT else none

    before, after = silent_ends(fleet)
    return suspects(before), suspects(after)


def share_never_logged(analysis: Analysis) -> float:
    """The share of the systems that would be missing from the log, if it lists only those that had a repair.

    It is from the Poisson distribution without its zeros. It is 0 if the log holds about as many idle systems as that.
    """
    counts = logged_fleet(analysis).repairs_by_system
    if counts.size < 3 or not counts.any() or not log_of(analysis).assumed:
        return 0.0
    mean = counts[counts > 0].mean()
    missing = min(float(-lambertw(-mean * np.exp(-mean)).real / mean), 1.0) if mean > 1 else 1.0
    return missing if np.mean(counts == 0) < missing / 2 else 0.0


def is_counted_by_period(history: RepairHistory) -> bool:
    """Whether most repairs share their system and their age with another."""
    repairs = events_of(history).repairs
    return bool(repairs[repairs > 1].sum() > history.total_repairs / 2)


@cached_on_owner
def share_cut_at_a_repair(history: RepairHistory) -> float:
    """The share of the repairs that end their system's record: about how much too low an MTBF is, if they ran on."""
    events = events_of(history)
    if history.systems < 2 or not events.age.size:
        return 0.0
    ending = np.count_nonzero(events.age >= history.end[events.system])
    return ending / events.age.size if ending > max(1, history.systems / 2) else 0.0


def comes_in_bursts(history: RepairHistory) -> bool:
    """Whether the repairs are notably more bunched than a Poisson process would have them."""
    return dispersion(history).factor > _NOTABLE_DISPERSION
