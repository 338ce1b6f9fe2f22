"""Departures from a Poisson process within a record: repairs in bursts, a rate of another form, and silent ends."""

from dataclasses import dataclass

import numpy as np
from scipy.special import chdtrc, ndtri

from survcore.basics.arrays import Floats, Ints
from survcore.basics.cache import cached_on_owner
from survcore.repair_history import RepairHistory
from survcore.repairable.power_law_likelihood import shape_or_one
from survcore.repairable.repair_counts import interior_events, risk_sets, sum_by_system

STRETCHES = 5
_BURSTS_SHOWN_AT = 0.05
_SILENT_AT = 0.01


@dataclass(frozen=True)
class Dispersion:
    """The squared coefficient of variation of the times between a system's repairs, once the trend is taken out.

    It is 1 for a Poisson process, and in the long run it is the variance of a count over its mean.
    `standard_error` is that for a Poisson process.
    """

    value: float
    standard_error: float

    @property
    def factor(self) -> float:
        """What a Poisson variance is to be multiplied by: the value if it is shown to be above 1, and else 1."""
        shown = np.log(max(self.value, 1)) > -ndtri(_BURSTS_SHOWN_AT) * self.standard_error
        return self.value if shown else 1.0


@dataclass(frozen=True, eq=False)
class LackOfFit:
    """The repairs in each of five stretches of the records, in which a model expects equal numbers.

    `latest_exposure` is the time that the systems together spent in the last stretch.
    """

    repairs: Floats
    latest_exposure: float
    p_value: float

    @property
    def ratios(self) -> Floats:
        """Observed over expected, in each stretch."""
        return self.repairs / self.repairs.mean() if self.repairs.any() else np.ones(STRETCHES)


@dataclass(frozen=True, eq=False)
class SilentEnds:
    """The test of one end of the records. `systems` are those that were silent there for too long, the worst first."""

    p_value: float
    systems: Ints


@cached_on_owner
def _places_in_records(history: RepairHistory, shape: float) -> Floats:
    """The share of its record's expected repairs that precedes each interior event: uniform, at the right shape."""
    events = interior_events(history)
    before_start = _start_share(history, shape)[events.system]
    return ((events.age / history.end[events.system]) ** shape - before_start) / (1 - before_start)


def _start_share(history: RepairHistory, shape: float) -> Floats:
    return np.divide(history.start, history.end, out=np.zeros(history.systems), where=history.end > 0) ** shape


@cached_on_owner
def dispersion(history: RepairHistory) -> Dispersion:
    """Estimate the dispersion from Greenwood's statistic of each record, so that unlike rates do not add to it.

    n repairs cut a record into n + 1 shares. If the gaps are gamma with dispersion d, the squares of the shares are
    expected to sum to (1 + d) / (n + 1 + d). That is solved for d, with each record weighted by its n.
    """
    events = interior_events(history)
    if events.age.size < 3:
        return Dispersion(1.0, np.inf)
    place = _places_in_records(history, shape_or_one(history))
    first = np.flatnonzero(np.diff(events.system, prepend=-1))
    last = np.append(first[1:], place.size) - 1
    share = np.diff(place, prepend=0.0)
    share[first] = place[first]
    squares = np.add.reduceat(share**2 * _spread_of_ties(history, first), first) + (1 - place[last]) ** 2
    repairs = np.add.reduceat(events.repairs, first)
    value = repairs @ (squares * (repairs + 1) - 1) / max(repairs @ (1 - squares), 1e-12)
    value = min(value, repairs @ repairs / repairs.sum())  # at the worst, each record is one burst
    # Greenwood's statistic has this variance under a Poisson process.
    variance = 4 * repairs / ((repairs + 2) ** 2 * (repairs + 3) * (repairs + 4))
    error = np.sqrt((repairs * (repairs + 2)) ** 2 @ variance) / (repairs @ (repairs / (repairs + 2)))
    return Dispersion(float(value), float(error))


def _spread_of_ties(history: RepairHistory, first: Ints) -> Floats | float:
    """What becomes of a squared share when the repairs that end it are spread over the finest step between ages.

    Repairs that share an age only because ages are rounded, to the day or the month, are then no burst.
    """
    events = interior_events(history)
    if events.repairs.max() == 1 or (ages := risk_sets(history).age).size < 2:
        return 1.0
    gap = np.diff(events.age, prepend=0.0)
    gap[first] = events.age[first] - history.start[events.system[first]]
    part = np.minimum(np.diff(ages).min() / gap, 1) / events.repairs
    return (1 - (events.repairs - 1) * part) ** 2 + (events.repairs - 1) * part**2


def lack_of_fit(history: RepairHistory, shape: float | None) -> LackOfFit:
    """Pearson's test of a power law of this fitted shape, or of a constant rate if it is None."""
    events, power = interior_events(history), shape or 1.0
    stretch = np.minimum((_places_in_records(history, power) * STRETCHES).astype(np.intp), STRETCHES - 1)
    repairs = np.bincount(stretch, events.repairs, STRETCHES).astype(float)
    before_start = _start_share(history, power)
    latest_from = history.end * (1 - (1 - before_start) / STRETCHES) ** (1 / power)
    latest_exposure = float((history.end - latest_from).sum())
    if repairs.sum() < 3 * STRETCHES:
        return LackOfFit(repairs, latest_exposure, np.nan)
    statistic = np.square(repairs - repairs.mean()).sum() / repairs.mean() / _local_dispersion(history)
    return LackOfFit(repairs, latest_exposure, float(chdtrc(STRETCHES - (2 if shape else 1), statistic)))


def silent_ends(history: RepairHistory) -> tuple[SilentEnds, SilentEnds]:
    """Whether the systems were silent for too long before their first repairs, and after their last.

    The first of n repairs comes after a share u of the record with the chance (1 - u)^n. Fisher's method joins these.
    """
    events = interior_events(history)
    if not events.age.size:
        return SilentEnds(np.nan, np.empty(0, np.intp)), SilentEnds(np.nan, np.empty(0, np.intp))
    place, bursts = _places_in_records(history, shape_or_one(history)), _local_dispersion(history)
    first = np.flatnonzero(np.diff(events.system, prepend=-1))
    last = np.append(first[1:], place.size) - 1
    sizes = (last - first + 1) / bursts

    def tested(active_share: Floats) -> SilentEnds:
        minus_log_p = -sizes * np.log(np.maximum(active_share, 1e-300))
        together, alone = chdtrc(2 * first.size, 2 * minus_log_p.sum()), first.size * np.exp(-minus_log_p.max())
        worst = np.argsort(-minus_log_p)[: np.count_nonzero(minus_log_p > -np.log(_SILENT_AT))]
        return SilentEnds(float(min(2 * together, 2 * alone, 1)), events.system[first[worst]])

    return tested(1 - place[first]), tested(place[last])


@cached_on_owner
def _local_dispersion(history: RepairHistory) -> float:
    """The dispersion from the differences of successive gaps, which a rate of the wrong form hardly raises."""
    events = interior_events(history)
    gap = np.diff(events.age)
    pairs = np.flatnonzero(events.system[2:] == events.system[:-2])
    if not pairs.size:
        return dispersion(history).factor
    contrast = np.mean(np.square((gap[pairs + 1] - gap[pairs]) / (gap[pairs + 1] + gap[pairs])))
    batch = events.repairs @ events.repairs / events.repairs.sum()
    return float(np.clip(batch * 2 * contrast / (1 - contrast), 1, max(dispersion(history).value, 1)))


def interior_repairs_by_system(history: RepairHistory) -> Floats:
    """The number of each system's repairs that lie strictly inside its record."""
    events = interior_events(history)
    return sum_by_system(history, events.system, events.repairs)
