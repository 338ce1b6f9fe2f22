"""MTBF and failure rate from totals of exposure and failures, at a constant rate."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from survcore.analysis import Analysis
from survcore.basics.arrays import Flags, Floats
from survcore.basics.estimate import Estimate
from survcore.errors import NotEstimable
from survcore.reading.cells.numbers import DAYS
from survcore.repairable.mtbf_availability import exact_rate, reciprocal
from survcore.repairable.unlike_systems import compare_totals
from survcore.results.repairs.fleet import significance

USUAL_TOTALS_ROWS = 30


@dataclass(frozen=True, eq=False)
class RankedTotals:
    """The rows, from the highest failure rate to the lowest. Among equal rates, the least exposure comes first.

    `is_worse` marks the rows with more failures than chance explains. `units_a_year` is None unless exposure is a time.
    """

    rows: pd.DataFrame
    rate: Estimate[Floats]
    mtbf: Estimate[Floats]
    pooled_rate: Estimate[float]
    pooled_mtbf: Estimate[float]
    p_value: float
    rates_differ: bool
    is_worse: Flags
    units_a_year: float | None

    @property
    def clearly_worst(self) -> int:
        """The row with the highest lower bound on its rate, among those that are worse than the rest."""
        return int(np.argmax(np.where(self.is_worse, self.rate.lower, -1)))

    def drawn(self, most: int) -> list[int]:
        """So many rows, in their ranked order: those that are worse than the rest, then those with most failures."""
        by_claim = np.lexsort((-self.rows["exposure"], -self.rows["failures"], ~self.is_worse))
        return sorted(by_claim[:most].tolist())


def ranked_totals(analysis: Analysis) -> RankedTotals:
    """Rows of one name are added up."""
    totals, level = analysis.reading.totals, analysis.level
    if totals is None:
        raise NotEstimable("This file holds no totals.", code="no-totals")
    keys = [name for name in ("name", "group") if name in totals]
    summed = [name for name in ("units", "exposure", "failures", "downtime") if name in totals]
    rows = totals.groupby(keys, sort=False, observed=True, dropna=False)[summed].sum(min_count=1).reset_index()
    rows = rows.iloc[np.lexsort((rows["exposure"], -rows["failures"] / rows["exposure"]))].reset_index(drop=True)
    failures, exposure = rows["failures"].to_numpy(float), rows["exposure"].to_numpy(float)
    rate, pooled = exact_rate(failures, exposure, level), exact_rate(failures.sum(), exposure.sum(), level)
    comparison = compare_totals(failures, exposure)
    return RankedTotals(
        rows=rows,
        rate=rate,
        mtbf=reciprocal(rate),
        pooled_rate=pooled,
        pooled_mtbf=reciprocal(pooled),
        p_value=comparison.p_value,
        rates_differ=bool(comparison.p_value < significance(level)),
        is_worse=comparison.excess_p_values < significance(level),
        units_a_year=DAYS["years"] / DAYS[analysis.unit] if analysis.unit in DAYS else None,
    )
