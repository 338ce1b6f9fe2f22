"""Life tables: actuarial, period and warranty."""

from survcore.tables.actuarial import life_table, life_table_from_counts
from survcore.tables.period import period_table
from survcore.tables.register import period_table_from_register

__all__ = ["life_table", "life_table_from_counts", "period_table", "period_table_from_register"]
