"""The actuarial life table, with Gehan's (1969) standard errors."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from survcore.basics.arrays import Floats, sums_before
from survcore.basics.choices import pick
from survcore.basics.confidence import tail
from survcore.life_data import LifeData, require_lives
from survcore.nonparametric.estimators import greenwood
from survcore.tables import column_limits
from survcore.tables.breaks import checked_breaks
from survcore.tables.column_limits import ratio
from survcore.tables.counting import CLOSED, EXPOSURES, IntervalCounts, count_units, given_counts
from survcore.tables.table_cautions import actuarial_cautions


def life_table(
    data: LifeData, breaks: ArrayLike, closed: str = "left", *, exposure: str | None = None, level: float = 0.95
) -> pd.DataFrame:
    """The actuarial life table.

    Parameters
    ----------
    data : LifeData
        Failures and suspensions. No inspection interval may span a break.
    breaks : array
        The rising ages that bound the intervals. A last one of infinity makes the last interval open.
    closed : {"left", "right"}
        The end of an interval that belongs to it.
    exposure : {"half", "watched"}, optional
        Whether a unit that leaves or joins within an interval counts for half of it, or for the part watched.
        By default half, unless the data have late entry or inspections.
    level : float
        The confidence level.

    Returns
    -------
    DataFrame
        One row an interval, with its counts; `survival` at its start; `density` and `hazard` at its middle; and
        their standard errors and bounds. Doubts are in ``.attrs["cautions"]``.

    Examples
    --------
    >>> data = sc.LifeData.from_times([410, 650, 820, 1010], suspensions=[700, 1200, 1200, 1200])
    >>> sc.life_table(data, [0, 500, 1000, 1500])[["start", "at_risk", "failed", "survival"]].round(3)
        start  at_risk  failed  survival
    0     0.0      8.0     1.0     1.000
    1   500.0      6.5     2.0     0.875
    2  1000.0      2.5     1.0     0.606
    """
    require_lives(data)
    pick(CLOSED, closed, "closed side")
    exposure = usual_exposure(data) if exposure is None else exposure
    pick(EXPOSURES, exposure, "exposure rule")
    return table_of(count_units(data, tuple(checked_breaks(breaks)), closed), exposure, level)


def life_table_from_counts(
    breaks: ArrayLike, *, entered: ArrayLike, failed: ArrayLike, withdrawn: ArrayLike = 0, level: float = 0.95
) -> pd.DataFrame:
    """The actuarial life table of a cohort, from its counts in each interval.

    Parameters
    ----------
    breaks : array
        The rising ages that bound the intervals.
    entered : int or array
        The size of the cohort, or the number left at the start of each interval.
    failed, withdrawn : int or array
        The numbers that failed and withdrew in each interval. A withdrawn unit counts for half of it.
    level : float
        The confidence level.

    Returns
    -------
    DataFrame
        As that of `life_table`.

    Examples
    --------
    >>> table = sc.life_table_from_counts([0, 1, 2, 3], entered=100, failed=[5, 8, 6], withdrawn=[0, 10, 4])
    >>> table["survival"].round(3).tolist()
    [1.0, 0.95, 0.866]
    """
    return table_of(given_counts(checked_breaks(breaks), entered, failed, withdrawn), "half", level)


def usual_exposure(data: LifeData) -> str:
    """The default rule: "half", but "watched" for late entry and inspections, which halves would misjudge."""
    return "watched" if data.has_late_entry or data.has_intervals else "half"


def table_of(counts: IntervalCounts, exposure: str, level: float) -> pd.DataFrame:
    miss, breaks, failed, at_risk = tail(level), counts.breaks, counts.failed, counts.at_risk(exposure)
    judged = np.where(np.isfinite(breaks[1:]), at_risk, 0)  # in an open interval every unit fails, sooner or later
    failing, failing_limits = ratio(failed, judged), column_limits.binomial_limits(failed, judged, miss)
    hazard, variance = _cumulative_hazard(failed, judged)
    reliability = column_limits.reliability_columns(
        hazard, variance, column_limits.worst_without_failures(1 - failing_limits[1]), miss
    )
    survival, width = reliability["survival"], np.diff(breaks)
    spread = ratio(1 - failing, failed)  # the squared relative error of the chance of failing
    table = pd.DataFrame(
        {
            "start": breaks[:-1],
            "end": breaks[1:],
            "entered": counts.entered,
            "joined": counts.joined,
            "withdrawn": counts.withdrawn,
            "at_risk": at_risk,
            "failed": failed,
            "failing": failing,
            "failing_lower": failing_limits[0],
            "failing_upper": failing_limits[1],
            "surviving": 1 - failing,
            **{name: column[:-1] for name, column in reliability.items()},
            **_density(survival[:-1] / width, failing, failing_limits[1], variance[:-1] + spread, width, miss),
            **_hazard(failing, failed, at_risk, width, miss),
            "median_remaining": median_remaining(breaks, survival),
        }
    )
    table.attrs["cautions"] = actuarial_cautions(counts, exposure)
    return table


def _cumulative_hazard(failed: Floats, at_risk: Floats) -> tuple[Floats, Floats]:
    """The cumulative hazard at each break, and Greenwood's variance. NaN past the oldest unit, unless all failed."""
    watched = np.where(at_risk > 0, at_risk, np.inf)
    with np.errstate(divide="ignore"):
        hazard = sums_before(-np.log1p(-failed / watched))
    beyond = np.arange(hazard.size) > np.flatnonzero(at_risk > 0).max(initial=-1) + 1
    return np.where(beyond & np.isfinite(hazard), np.nan, hazard), sums_before(greenwood(failed, watched))


def _density(
    running: Floats, failing: Floats, most_failing: Floats, spread: Floats, width: Floats, miss: float
) -> dict[str, Floats]:
    density = running * failing
    error = density * np.sqrt(np.where(density > 0, spread, np.nan))
    lower, upper = column_limits.log_limits(density, error, miss)
    return {
        "density": density,
        "se_density": error,
        "density_lower": np.where(failing == 0, 0, np.where(error == 0, np.nan, lower)),
        "density_upper": np.where(failing == 0, running * most_failing, np.minimum(upper, 1 / width)),
    }


def _hazard(failing: Floats, failed: Floats, at_risk: Floats, width: Floats, miss: float) -> dict[str, Floats]:
    hazard, lived = central_rate(failing, width), at_risk * (1 - failing / 2) * width
    lower, upper = (ratio(expected, lived) for expected in column_limits.poisson_limits(failed, miss))
    error = hazard * np.sqrt(ratio(1 - (failing / (2 - failing)) ** 2, failed))
    return {"hazard": hazard, "se_hazard": error, "hazard_lower": lower, "hazard_upper": upper}


def central_rate(failing: Floats, width: Floats) -> Floats:
    """Failures over the age lived in an interval, if they come at its middle."""
    return failing / (width * (1 - failing / 2))


def median_remaining(breaks: Floats, survival: Floats) -> Floats:
    """From each interval's start, the further age by which half of those running fail. On a flat, its middle."""
    known = np.isfinite(breaks) & ~np.isnan(survival)
    ages, rising, half = breaks[known], -survival[known], -survival[:-1] / 2
    first = np.searchsorted(rising, half * (1 + 1e-12))
    last = np.searchsorted(rising, half * (1 - 1e-12), side="right") - 1
    on_flat = (ages[np.minimum(first, ages.size - 1)] + ages[last]) / 2
    median = np.where(first <= last, on_flat, np.interp(half, rising, ages))
    return np.where((first < ages.size) & (half < 0), median - breaks[:-1], np.nan)
