"""The ways in which a table can hold data. A new layout is one file here, detection included, and one entry below."""

from typing import Any

from survcore.reading.layouts.ages import AGES
from survcore.reading.layouts.counts import COUNTS
from survcore.reading.layouts.inspections import INSPECTIONS
from survcore.reading.layouts.intervals import INTERVALS
from survcore.reading.layouts.layout import Layout
from survcore.reading.layouts.lists import LISTS
from survcore.reading.layouts.nevada import NEVADA
from survcore.reading.layouts.periods import PERIOD_COUNTS
from survcore.reading.layouts.readouts import READOUTS
from survcore.reading.layouts.register import DATES
from survcore.reading.layouts.repair_ages import REPAIR_AGES
from survcore.reading.layouts.repair_dates import REPAIR_DATES
from survcore.reading.layouts.repair_gaps import REPAIR_GAPS
from survcore.reading.layouts.replicates import REPLICATES
from survcore.reading.layouts.totals import TOTALS

LAYOUTS: dict[str, Layout[Any]] = {
    "ages": AGES,
    "lists": LISTS,
    "replicates": REPLICATES,
    "intervals": INTERVALS,
    "dates": DATES,
    "counts": COUNTS,
    "inspections": INSPECTIONS,
    "period-counts": PERIOD_COUNTS,
    "readouts": READOUTS,
    "nevada": NEVADA,
    "repair-ages": REPAIR_AGES,
    "repair-gaps": REPAIR_GAPS,
    "repair-dates": REPAIR_DATES,
    "totals": TOTALS,
}
