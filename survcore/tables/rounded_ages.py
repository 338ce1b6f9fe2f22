"""The units of an actuarial table, with their ages rounded up to the breaks."""

import numpy as np
import pandas as pd

from survcore.life_data import LifeData


def rounded_up(table: pd.DataFrame) -> LifeData:
    """The units of an actuarial table, as if each was watched for the whole of every interval in which it was seen.

    Kaplan-Meier from these is Kaplan-Meier from ages rounded up to the interval's end, and entry ages rounded down.
    """
    closed = table[np.isfinite(table["end"])]
    return LifeData.from_risk_table(
        closed["end"], at_risk=closed["entered"] + closed["joined"], failed=closed["failed"]
    )
