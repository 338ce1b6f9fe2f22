"""A Nevada chart: returns by age in service, and the shipments that stand out."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import betainc

from survcore.basics.arrays import Floats
from survcore.basics.confidence import tail
from survcore.errors import NotEstimable
from survcore.tables.actuarial import table_of
from survcore.tables.column_limits import ratio
from survcore.tables.counting import IntervalCounts
from survcore.tables.rate_ratio import rate_ratios

_MAX_CELLS = 5_000_000
NOTABLE = 1.5
"""How many times the others' rate a shipment needs to stand out: among millions, every trifle is significant."""


@dataclass(frozen=True, eq=False)
class Returns:
    """One row a shipment and one column an age. `at_risk` is 0 at the ages that a shipment has not yet reached."""

    shipments: list[str]
    ages: Floats
    shipped: Floats
    at_risk: Floats
    returned: Floats

    @classmethod
    def of(cls, cells: pd.DataFrame) -> Returns:
        """From the columns shipment, shipped, age and returned: shipment by shipment, and in each the ages 1, 2, …"""
        column = cells["age"].to_numpy(int) - 1
        row, first = np.cumsum(column == 0) - 1, cells[column == 0]
        shape = len(first), int(column.max()) + 1
        if shape[0] * shape[1] > _MAX_CELLS:
            raise NotEstimable(
                f"{shape[0]:,} shipments by {shape[1]:,} periods are more than {_MAX_CELLS:,} cells. "
                "Pool the shipments by month, or use the actuarial table."
            )
        returned, reached = np.zeros(shape), np.zeros(shape, bool)
        returned[row, column], reached[row, column] = cells["returned"], True
        shipped = first["shipped"].to_numpy(float)
        at_risk = (shipped[:, None] - returned.cumsum(axis=1) + returned) * reached
        return cls([str(name) for name in first["shipment"]], np.arange(1.0, shape[1] + 1), shipped, at_risk, returned)


def warranty_table(returns: Returns, level: float) -> pd.DataFrame:
    """One row an age in service. Every unit at risk was watched to that age's end, which is where `survival` stands."""
    at_risk, returned = (np.append(cells.sum(axis=0), 0) for cells in (returns.at_risk, returns.returned))
    withdrawn, nobody = at_risk - returned - np.append(at_risk[1:], 0), np.zeros(at_risk.size)
    breaks = np.concatenate([[0], returns.ages, [np.inf]])
    table = table_of(IntervalCounts(breaks, at_risk, nobody, withdrawn, returned, nobody), "watched", level)
    during = table[["end", "at_risk", "failed", "withdrawn", "failing", "failing_lower", "failing_upper"]]
    after = table[["survival", "se_survival", "survival_lower", "survival_upper"]].shift(-1)
    whole = pd.concat([during, after], axis=1).iloc[:-1].rename(columns={"end": "age"})
    return whole.assign(shipments=(returns.at_risk > 0).sum(axis=0))


def shipment_table(returns: Returns, level: float) -> pd.DataFrame:
    """One row a shipment, set against all the others at the same ages.

    One `stands_out` if its rate is notably higher, by more than chance would give the worst of so many shipments.
    """
    returned, at_risk = returns.returned, returns.at_risk
    others_returned, others_at_risk = returned.sum(axis=0) - returned, at_risk.sum(axis=0) - at_risk
    rate, lower, upper, _ = rate_ratios(returned, at_risk, others_returned, others_at_risk, level)
    shared = (at_risk > 0) & (others_at_risk > 0)
    expected = np.nansum(at_risk * ratio(others_returned, others_at_risk), axis=1)
    by_chance = _chance_of_so_many(returned * shared, at_risk, shared * returned.sum(axis=0))
    return pd.DataFrame(
        {
            "shipment": returns.shipments,
            "shipped": returns.shipped,
            "age": np.max(returns.ages * (at_risk > 0), axis=1),
            "returned": returned.sum(axis=1),
            "compared": (returned * shared).sum(axis=1),
            "expected": np.where(shared.any(axis=1), expected, np.nan),
            "ratio": rate,
            "ratio_lower": lower,
            "ratio_upper": upper,
            "stands_out": (rate >= NOTABLE) & (by_chance < tail(level) / len(returns.shipments)),
        }
    )


def _chance_of_so_many(own: Floats, at_risk: Floats, everyones: Floats) -> Floats:
    """Each shipment's chance of so many returns if all were alike, by a binomial tail that errs on the safe side."""
    observed, total = own.sum(axis=1), everyones.sum(axis=1)
    share = ratio(np.nansum(everyones * ratio(at_risk, at_risk.sum(axis=0)), axis=1), total)
    return np.where(observed > 0, betainc(observed, total - observed + 1, share), 1)
