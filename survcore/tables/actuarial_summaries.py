"""An actuarial table's failure rate, over many intervals at once."""

import numpy as np
import pandas as pd

from survcore.basics.arrays import Floats
from survcore.basics.confidence import tail
from survcore.life_data import LifeData
from survcore.tables.column_limits import poisson_limits, ratio
from survcore.tables.rate_ratio import RateRatio, rate_ratio


def average_rate(table: pd.DataFrame, level: float) -> Floats:
    """Failures over the age lived through, then its lower and its upper limit."""
    failed, exposure = (column.sum() for column in _failed_and_exposure(table))
    return ratio(np.array([failed, *poisson_limits(failed, tail(level))]), exposure)


def late_against_early(table: pd.DataFrame, level: float) -> tuple[float, RateRatio]:
    """The break that most nearly halves the age lived through, and the rate after it over the rate before."""
    failed, exposure = _failed_and_exposure(table)
    split = int(np.argmin(np.abs(exposure.cumsum() - exposure.sum() / 2))) + 1
    late, early = ([column[rows].sum(keepdims=True) for column in (failed, exposure)] for rows in np.s_[split:, :split])
    return float(table["end"].iloc[split - 1]), rate_ratio(late[0], late[1], early[0], early[1], level)


def _failed_and_exposure(table: pd.DataFrame) -> tuple[Floats, Floats]:
    closed = table[np.isfinite(table["end"])]
    exposure = (closed["at_risk"] - closed["failed"] / 2) * (closed["end"] - closed["start"])
    return closed["failed"].to_numpy(), exposure.to_numpy()


def rounded_up(table: pd.DataFrame) -> LifeData:
    """The units of an actuarial table, as if each was watched for the whole of every interval in which it was seen.

    Kaplan-Meier from these is Kaplan-Meier from ages rounded up to the interval's end, and entry ages rounded down.
    """
    closed = table[np.isfinite(table["end"])]
    return LifeData.from_risk_table(
        closed["end"], at_risk=closed["entered"] + closed["joined"], failed=closed["failed"]
    )
