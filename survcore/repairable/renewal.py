"""Whether the times between repairs may be taken for lives: alike, whatever came before and whichever the system."""

import numpy as np
from scipy.special import ndtr

from survcore.basics.arrays import just_below
from survcore.basics.cache import cached_on_owner
from survcore.repair_history import RepairHistory
from survcore.repairable.records import events_of


@cached_on_owner
def gap_trend_p_value(history: RepairHistory, new_at_zero: bool) -> float:
    """Cox's score test that a gap's length does not depend on the age at which it began. NaN if it cannot be told.

    Parts that wear out and are renewed have a rate of repairs that rises at first and then settles. A test on that
    rate finds a trend. This one does not, since their gaps are all alike.
    """
    events = events_of(history)
    is_last = np.diff(events.system, append=-1) != 0
    began = events.age
    length = np.where(is_last, history.end[events.system], np.roll(events.age, -1)) - began
    failed = ~is_last
    if new_at_zero:
        first_age, was_repaired = history.end.copy(), np.zeros(history.systems, bool)
        first = np.flatnonzero(np.diff(events.system, prepend=-1))
        first_age[events.system[first]], was_repaired[events.system[first]] = events.age[first], True
        from_new = history.start == 0
        began = np.append(began, np.zeros(np.count_nonzero(from_new)))
        length, failed = np.append(length, first_age[from_new]), np.append(failed, was_repaired[from_new])
    if not failed.any():
        return np.nan

    longest_first = np.argsort(-length)
    began, length, failed = (began - began.mean())[longest_first], length[longest_first], failed[longest_first]
    at_risk = np.searchsorted(-length, -just_below(length[failed]), "right")
    mean = np.cumsum(began)[at_risk - 1] / at_risk
    variance = np.sum(np.cumsum(began**2)[at_risk - 1] / at_risk - mean**2)
    if variance <= 0:
        return np.nan
    return float(2 * ndtr(-abs(np.sum(began[failed] - mean)) / np.sqrt(variance)))
