"""A Nevada chart's returns by age in service and by shipment, for each group shown."""

from dataclasses import dataclass

import pandas as pd

from survcore.analysis import Analysis
from survcore.basics.cache import cached_on_owner
from survcore.reading import Reading
from survcore.tables.rows_by_group import rows_by_group
from survcore.tables.warranty import Returns, shipment_table, warranty_table


@dataclass(frozen=True, eq=False)
class WarrantyTables:
    """One group's counts, and its tables. In `by_age`, `share` is the fraction returned by each age."""

    returns: Returns
    by_age: pd.DataFrame
    by_shipment: pd.DataFrame


def warranty_tables(analysis: Analysis) -> dict[str, WarrantyTables]:
    """The tables of each group shown."""
    returns = _returns(analysis.reading)
    return {name: _tables(returns[name], analysis.level) for name in analysis.groups}


@cached_on_owner
def _returns(reading: Reading) -> dict[str, Returns]:
    assert reading.shipments is not None
    return {name: Returns.of(rows) for name, rows in rows_by_group(reading.shipments).items()}


@cached_on_owner
def _tables(returns: Returns, level: float) -> WarrantyTables:
    table = warranty_table(returns, level)
    share, lower, upper = 1 - table[["survival", "survival_upper", "survival_lower"]].to_numpy().T
    by_age = table.assign(share=share, share_lower=lower, share_upper=upper, se_share=table["se_survival"])
    return WarrantyTables(returns, by_age, shipment_table(returns, level))
