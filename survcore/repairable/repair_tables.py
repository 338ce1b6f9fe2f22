"""The library's tables of repairs: averages, a ranking, a comparison, a forecast, and rates from totals."""

from numbers import Real

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from survcore.basics.arrays import Floats, as_floats
from survcore.basics.choices import require_kind
from survcore.basics.estimate import without_bounds
from survcore.errors import DataError
from survcore.repair_history import LogDetails, RepairHistory
from survcore.repairable.mcf_comparison import pseudo_score_test
from survcore.repairable.mtbf_availability import exact_rate, reciprocal, repair_averages, time_spent
from survcore.repairable.power_law_process import fleet_mtbf, power_law
from survcore.repairable.repair_counts import require_history
from survcore.repairable.repair_prediction import predict_repairs
from survcore.repairable.unlike_systems import compare_systems


def repair_summary(
    history: RepairHistory,
    log: LogDetails | None = None,
    level: float = 0.95,
    *,
    trend: bool = False,
    method: str = "robust",
) -> pd.DataFrame:
    """The MTBF of a system and, where the history gives them, the MTTR, the availability and the cost of a repair.

    Parameters
    ----------
    history : RepairHistory
        The systems and their repairs.
    log : LogDetails, optional
        A reading's `.log`, which gives the unit of the downtimes and the planned stops. Without it, the ages are taken
        for running time, and the downtimes to be in their unit.
    level : float
        The confidence of the two-sided bounds.
    trend : bool
        Whether to add "present_mtbf": the power law's, at the ends of the records. The rest are averages.
    method : {"robust", "poisson"}
        Robust bounds allow for unlike systems and for bursts of repairs.

    Returns
    -------
    DataFrame
        A row for each figure, with its "estimate", "lower" and "upper".

    Examples
    --------
    >>> history = sc.RepairHistory("A", [410, 650, 800, 900], [1, 1, 1, 0], downtime=[2, 9, 4, 0])
    >>> sc.repair_summary(history)["estimate"].round(3).to_dict()
    {'mtbf': 300.0, 'mttr': 5.0, 'availability': 0.984}
    """
    require_history(history)
    log = LogDetails(downtime_factor=1.0) if log is None else log
    require_kind(log, LogDetails, "Give a reading's `.log`, and the confidence as `level`.")
    averages = repair_averages(history, log, level, method)
    figures = {
        "mtbf": averages.mtbf,
        "mttr": averages.mttr,
        "availability": averages.availability,
        "cost": averages.mean_cost,
    }
    if averages.with_planned_stops is not None:
        figures["availability_with_planned_stops"] = without_bounds(averages.with_planned_stops)
    if trend:
        figures["present_mtbf"] = fleet_mtbf(power_law(history), time_spent(history, log).running_share, level, method)
    rows = {name: (figure.value, figure.lower, figure.upper) for name, figure in figures.items() if figure}
    return pd.DataFrame.from_dict(rows, orient="index", columns=["estimate", "lower", "upper"])


def rank_systems(history: RepairHistory) -> pd.DataFrame:
    """Rank the systems by their repairs, against those expected of a system like the others at the same ages.

    Parameters
    ----------
    history : RepairHistory
        The systems and their repairs.
    Returns
    -------
    DataFrame
        A row for each system, the greatest excess first. "p_value" is the chance of so many repairs or more, adjusted
        by Holm's method for the number of systems. Below 0.05, the system is a bad actor.

    Examples
    --------
    >>> sc.rank_systems(sc.RepairHistory(["A", "B", "C"], [900, 900, 900], [1, 9, 2])).round(4)
      system  repairs  expected  p_value
    0      B        9       4.0   0.0116
    1      C        2       4.0   1.0000
    2      A        1       4.0   1.0000
    """
    require_history(history)
    comparison = compare_systems(history)
    columns = {
        "system": history.names,
        "repairs": comparison.repairs.astype(np.int64),
        "expected": comparison.expected,
        "p_value": comparison.excess_p_values,
    }
    return pd.DataFrame(columns).iloc[comparison.worst_first].reset_index(drop=True)


def compare_repairs(
    first: RepairHistory, second: RepairHistory, of: str = "repairs", *, method: str = "robust"
) -> pd.DataFrame:
    """Test whether two groups of systems have the same mean cumulative function, by Lawless and Nadeau's test.

    Parameters
    ----------
    first, second : RepairHistory
        As from `history.by_group()`. They are compared over the ages at which both were watched.
    of : {"repairs", "cost", "downtime"}
        What is added up.
    method : {"robust", "poisson"}
        The robust test allows for unlike systems within a group of four or more, and for bursts of repairs.

    Returns
    -------
    DataFrame
        One row: the "statistic", which is positive if the first group has more, and its two-sided "p_value".

    Examples
    --------
    >>> old, new = sc.RepairHistory("A", [300, 500, 900], [3, 4, 2]), sc.RepairHistory("B", [400, 900], [1, 0])
    >>> sc.compare_repairs(old, new, method="poisson").round(3)
       statistic  p_value
    0       2.53    0.011
    """
    require_history(first)
    require_history(second)
    return pd.DataFrame([vars(pseudo_score_test(first, second, of, method))])


def forecast_repairs(
    history: RepairHistory,
    usage: float,
    periods: int = 12,
    level: float = 0.95,
    *,
    trend: bool = False,
    method: str = "robust",
) -> pd.DataFrame:
    """Predict the repairs of the whole fleet, if every system runs on from the end of its record.

    Parameters
    ----------
    history : RepairHistory
        The systems and their repairs.
    usage : float
        How far a system runs in one period, in the unit of age.
    periods : int
        How many periods to look ahead.
    level : float
        The chance that the repairs fall within the range.
    trend : bool
        Whether to carry the fitted power law on. By default the rate is constant.
    method : {"robust", "poisson"}
        A robust forecast gives unlike systems their own rates, and allows for bursts of repairs.

    Returns
    -------
    DataFrame
        A row for each period: "expected", "lower" and "upper" are of the repairs within it, and "total", "total_lower"
        and "total_upper" of those up to its end.

    Examples
    --------
    >>> history = sc.RepairHistory("A", [410, 650, 800, 900], [1, 1, 1, 0])
    >>> sc.forecast_repairs(history, 300, 2)["total"].round(6).tolist()
    [1.0, 2.0]
    """
    require_history(history)
    if not (isinstance(usage, Real) and 0 < usage < np.inf) or not (periods >= 1 and float(periods).is_integer()):
        raise DataError("A forecast needs a usage above 0, and a whole number of periods, 1 or more.")
    prediction = predict_repairs(history, power_law(history) if trend else None, usage, int(periods), level, method)
    each, total = prediction.each, prediction.cumulative
    columns = {
        "period": np.arange(1, int(periods) + 1),
        "expected": each.value,
        "lower": each.lower,
        "upper": each.upper,
    }
    return pd.DataFrame(columns).assign(total=total.value, total_lower=total.lower, total_upper=total.upper)


def constant_rates(failures: ArrayLike, exposure: ArrayLike, level: float = 0.95) -> pd.DataFrame:
    """The failure rate and the MTBF from totals, if the rate is constant, with exact (chi-squared) bounds.

    Parameters
    ----------
    failures, exposure : float or array_like
        The number of failures, and the running time in which they came. It is taken not to have ended at a failure.
    level : float
        The confidence of the two-sided bounds.

    Returns
    -------
    DataFrame
        A row for each total: "rate" and "mtbf", each with "_lower" and "_upper". With no failure, the MTBF is infinite.

    Examples
    --------
    >>> sc.constant_rates([6, 0], [1460, 1000], 0.9)[["mtbf", "mtbf_lower", "mtbf_upper"]].round()
        mtbf  mtbf_lower  mtbf_upper
    0  243.0       123.0       559.0
    1    inf       334.0         inf
    """
    counts, times = as_floats(failures, "failures").ravel(), as_floats(exposure, "exposure").ravel()
    if counts.size != times.size:
        raise DataError("There must be one exposure for each number of failures.")
    if not np.all(np.isfinite(counts) & (counts >= 0) & (counts == np.floor(counts))):
        raise DataError("The failures must be whole numbers, 0 or more.")
    if not np.all((times > 0) & (times < np.inf)):
        raise DataError("Each exposure must be a number above 0.")
    rate = exact_rate(counts, times, level)
    columns: dict[str, Floats] = {}
    for name, figure in (("rate", rate), ("mtbf", reciprocal(rate))):
        columns |= {name: figure.value, f"{name}_lower": figure.lower, f"{name}_upper": figure.upper}
    return pd.DataFrame(columns)
