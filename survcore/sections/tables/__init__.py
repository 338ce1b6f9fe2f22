"""The sections of the Life tables page."""

from survcore.sections.tables.actuarial import actuarial_table
from survcore.sections.tables.period import period_table
from survcore.sections.tables.rates import interval_density, interval_failure_rate
from survcore.sections.tables.shown import life_table_shown, preview
from survcore.sections.tables.warranty import warranty

PARTS = (actuarial_table, interval_failure_rate, interval_density, period_table, warranty)

__all__ = ["PARTS", "life_table_shown", "preview"]
