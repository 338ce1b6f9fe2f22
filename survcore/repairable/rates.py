"""Averages over the whole of the records: MTBF, mean time to repair and availability."""

import numpy as np
import pandas as pd
from scipy.special import gammainccinv, gammaincinv, ndtr, stdtrit

from survcore.basics.arrays import Floats, Numbers
from survcore.basics.confidence import tail
from survcore.basics.estimate import Estimate, without_bounds
from survcore.errors import NotEstimable
from survcore.repair_history import RepairHistory
from survcore.repairable import intervals
from survcore.repairable.dispersion import dispersion
from survcore.repairable.records import row_amounts, sum_by_system


def exact_rate(failures: Numbers, exposure: Numbers, level: float) -> Estimate:
    """A constant rate, with Garwood's exact (chi-squared) bounds for an exposure that did not end at a failure."""
    lower, upper = intervals.poisson_bounds(failures, failures, 1.0, tail(level))
    return Estimate(np.divide(failures, exposure), lower / exposure, upper / exposure)


def reciprocal(rate: Estimate) -> Estimate:
    """The mean time between events that come at this rate. It is infinite for a rate of 0."""
    with np.errstate(divide="ignore"):
        return Estimate(np.divide(1, rate.value), np.divide(1, rate.upper), np.divide(1, rate.lower))


def repair_rate(history: RepairHistory, exposure: Floats, level: float, method: str) -> Estimate[float]:
    """The repairs for each unit of exposure, which is given for each system."""
    _require_exposure(exposure)
    risk, robust, repairs = tail(level), intervals.is_robust(method), history.total_repairs
    factor = dispersion(history).factor if robust else 1.0
    bounds = intervals.poisson_bounds(repairs, factor * repairs, factor, risk)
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
    if intervals.is_robust(method):
        by_system = sum_by_system(history, system, amounts), sum_by_system(history, system, repairs)
        bounds = _widened_by_scatter(bounds, *by_system, risk)
    return _divided(total, bounds, repairs.sum())


def _degrees_of_a_variance(residuals: Floats) -> float:
    """Satterthwaite's degrees of freedom: fewer than n - 1 when a few large residuals make up most of the variance."""
    return float(np.clip(3 * intervals.effective_systems(residuals**2), 2, residuals.size - 1))


def downtime_in_records(history: RepairHistory, factor: float, record_end: Floats) -> Floats:
    """Each row's downtime in the unit of age, on a clock that runs on while the system is down.

    What overlaps an earlier stop of the same system, or outlasts its record, is not counted.
    """
    back_in_service = np.minimum(history.age + factor * row_amounts(history, "downtime"), record_end[history.system])
    down_until = pd.Series(back_in_service).groupby(history.system).cummax().to_numpy()
    was_down_until = np.where(np.diff(history.system, prepend=-1) == 0, np.roll(down_until, 1), 0.0)
    return np.maximum(back_in_service - np.maximum(history.age, was_down_until), 0)


def availability(history: RepairHistory, down: Floats, uptime: Floats, level: float, method: str) -> Estimate[float]:
    """Uptime over uptime and downtime. `down` is given for each row and `uptime` for each system, in one unit."""
    _require_exposure(uptime)
    total, risk, robust = down.sum(), tail(level), intervals.is_robust(method)
    if total <= 0:
        return without_bounds(1.0)
    variance = np.sum(down**2 / history.repairs) * (dispersion(history).factor if robust else 1.0)
    bounds = intervals.poisson_bounds(total, variance, variance / total, risk)
    if robust:
        bounds = _widened_by_scatter(bounds, sum_by_system(history, history.system, down), uptime, risk)
    odds = _divided(total, bounds, uptime.sum())
    return Estimate(1 / (1 + odds.value), 1 / (1 + odds.upper), 1 / (1 + odds.lower))


def _widened_by_scatter(bounds: intervals.Bounds, amounts: Floats, weights: Floats, risk: float) -> intervals.Bounds:
    """Bounds on the sum of the systems' amounts, no narrower than their scatter about a common ratio to the weights."""
    if not intervals.has_scatter(weights):
        return bounds
    residuals = intervals.leverage_corrected(amounts - weights * amounts.sum() / weights.sum(), weights)
    degrees = intervals.degrees_between(intervals.effective_systems(weights))
    return intervals.wider(bounds, intervals.student_bounds(amounts.sum(), residuals @ residuals, degrees, risk))


def _divided(total: float, bounds: intervals.Bounds, divisor: float) -> Estimate[float]:
    return Estimate(float(total / divisor), float(bounds[0] / divisor), float(bounds[1] / divisor))


def _require_exposure(exposure: Floats) -> None:
    if exposure.sum() <= 0:
        raise NotEstimable(
            "The records hold no running time.", "Give the age to which each system was watched.", code="no-exposure"
        )
