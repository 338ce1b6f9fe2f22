"""MTBF, mean time to repair and availability: averages over the whole of the records, with their bounds."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import gammainccinv, gammaincinv, ndtr, stdtrit

from survcore.basics.arrays import Floats, Ints, Numbers
from survcore.basics.cache import cached_on_owner
from survcore.basics.confidence import tail
from survcore.basics.estimate import Estimate, without_bounds
from survcore.errors import NotEstimable
from survcore.repair_history import LogDetails, RepairHistory, of_systems
from survcore.repairable import rate_bounds
from survcore.repairable.dispersion import dispersion
from survcore.repairable.repair_counts import has_amounts, row_amounts, sum_by_system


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
class RepairAverages:
    """The averages of some systems. A figure is None where the log does not give what it needs.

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
            return downtime_in_records(stops, factor, record_end)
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


def repair_averages(history: RepairHistory, log: LogDetails, level: float, method: str) -> RepairAverages:
    """The averages over the whole of these systems' records."""
    time = time_spent(history, log)
    mtbf = reciprocal(repair_rate(history, time.uptime, level, method))

    def mean(measure: str) -> Estimate[float] | None:
        return mean_per_repair(history, measure, level, method) if has_amounts(history, measure) else None

    availability, with_planned = None, None
    if time.down is not None:
        availability = availability_of(history, time.down, time.uptime, level, method)
        if time.planned:
            with_planned = float(time.uptime.sum() / (time.uptime.sum() + time.down.sum() + time.planned))
    stops, planned_downtime = 0, np.nan
    if planned := planned_stops(history, log):
        stops = planned[0].total_repairs
        if has_amounts(planned[0], "downtime"):
            planned_downtime = float(row_amounts(planned[0], "downtime").sum())
    return RepairAverages(
        failures=history.total_repairs,
        mtbf=mtbf,
        mttr=mean("downtime"),
        availability=availability,
        mean_cost=mean("cost"),
        planned_stops=stops,
        planned_downtime=planned_downtime,
        with_planned_stops=with_planned,
    )


def exact_rate(failures: Numbers, exposure: Numbers, level: float) -> Estimate:
    """A constant rate, with Garwood's exact (chi-squared) bounds for an exposure that did not end at a failure."""
    lower, upper = rate_bounds.poisson_bounds(failures, failures, 1.0, tail(level))
    return Estimate(np.divide(failures, exposure), lower / exposure, upper / exposure)


def reciprocal(rate: Estimate) -> Estimate:
    """The mean time between events that come at this rate. It is infinite for a rate of 0."""
    with np.errstate(divide="ignore"):
        return Estimate(np.divide(1, rate.value), np.divide(1, rate.upper), np.divide(1, rate.lower))


def repair_rate(history: RepairHistory, exposure: Floats, level: float, method: str) -> Estimate[float]:
    """The repairs for each unit of exposure, which is given for each system."""
    _require_exposure(exposure)
    risk, robust, repairs = tail(level), rate_bounds.is_robust(method), history.total_repairs
    factor = dispersion(history).factor if robust else 1.0
    bounds = rate_bounds.poisson_bounds(repairs, factor * repairs, factor, risk)
    if robust:
        bounds = _widened_by_scatter(bounds, history.repairs_by_system, exposure, risk)
    return _divided(repairs, bounds, exposure.sum())


def mean_per_repair(history: RepairHistory, measure: str, level: float, method: str) -> Estimate[float]:
    """The mean cost or downtime of the repairs for which it is known.

    Such amounts are skewed, so the bounds are those of a gamma mean with the sample's variance, at Student's level.
    """
    amounts = getattr(history, measure)
    known = ~np.isnan(amounts)
    if not known.any():
        raise NotEstimable(f"No repair has a known {measure}.", code="unknown-amounts")
    amounts, repairs, system = amounts[known], history.repairs[known], history.system[known]
    total, risk = amounts.sum(), tail(level)
    mean = total / repairs.sum()
    scatter = np.square(amounts - mean * repairs).sum()
    if amounts.size < 3 or scatter <= 1e-24 * total**2:
        return without_bounds(float(mean))
    shape = total**2 / scatter * (amounts.size - 1) / amounts.size
    student_risk = ndtr(stdtrit(_degrees_of_a_variance(amounts - mean * repairs), risk))
    bounds = total * shape / gammainccinv(shape, student_risk), total * shape / gammaincinv(shape, student_risk)
    if rate_bounds.is_robust(method):
        by_system = sum_by_system(history, system, amounts), sum_by_system(history, system, repairs)
        bounds = _widened_by_scatter(bounds, *by_system, risk)
    return _divided(total, bounds, repairs.sum())


def _degrees_of_a_variance(residuals: Floats) -> float:
    """Satterthwaite's degrees of freedom: fewer than n - 1 when a few large residuals make up most of the variance."""
    return float(np.clip(3 * rate_bounds.effective_systems(residuals**2), 2, residuals.size - 1))


def downtime_in_records(history: RepairHistory, factor: float, record_end: Floats) -> Floats:
    """Each row's downtime in the unit of age, on a clock that runs on while the system is down.

    What overlaps an earlier stop of the same system, or outlasts its record, is not counted.
    """
    back_in_service = np.minimum(history.age + factor * row_amounts(history, "downtime"), record_end[history.system])
    down_until = pd.Series(back_in_service).groupby(history.system).cummax().to_numpy()
    was_down_until = np.where(np.diff(history.system, prepend=-1) == 0, np.roll(down_until, 1), 0.0)
    return np.maximum(back_in_service - np.maximum(history.age, was_down_until), 0)


def availability_of(history: RepairHistory, down: Floats, uptime: Floats, level: float, method: str) -> Estimate[float]:
    """Uptime over uptime and downtime. `down` is given for each row and `uptime` for each system, in one unit."""
    _require_exposure(uptime)
    total, risk, robust = down.sum(), tail(level), rate_bounds.is_robust(method)
    if total <= 0:
        return without_bounds(1.0)
    variance = np.sum(down**2 / history.repairs) * (dispersion(history).factor if robust else 1.0)
    bounds = rate_bounds.poisson_bounds(total, variance, variance / total, risk)
    if robust:
        bounds = _widened_by_scatter(bounds, sum_by_system(history, history.system, down), uptime, risk)
    odds = _divided(total, bounds, uptime.sum())
    return Estimate(1 / (1 + odds.value), 1 / (1 + odds.upper), 1 / (1 + odds.lower))


def _widened_by_scatter(
    bounds: rate_bounds.Bounds, amounts: Floats, weights: Floats, risk: float
) -> rate_bounds.Bounds:
    """Bounds on the sum of the systems' amounts, no narrower than their scatter about a common ratio to the weights."""
    if not rate_bounds.has_scatter(weights):
        return bounds
    residuals = rate_bounds.leverage_corrected(amounts - weights * amounts.sum() / weights.sum(), weights)
    degrees = rate_bounds.degrees_between(rate_bounds.effective_systems(weights))
    return rate_bounds.wider(bounds, rate_bounds.student_bounds(amounts.sum(), residuals @ residuals, degrees, risk))


def _divided(total: float, bounds: rate_bounds.Bounds, divisor: float) -> Estimate[float]:
    return Estimate(float(total / divisor), float(bounds[0] / divisor), float(bounds[1] / divisor))


def _require_exposure(exposure: Floats) -> None:
    if exposure.sum() <= 0:
        raise NotEstimable(
            "The records hold no running time.", "Give the age to which each system was watched.", code="no-exposure"
        )
