"""The ways in which a table can hold life data. A new layout is one file here, and one entry in this table."""

from survcore.reading.layouts.ages import AGES
from survcore.reading.layouts.counts import COUNTS
from survcore.reading.layouts.inspections import INSPECTIONS
from survcore.reading.layouts.intervals import INTERVALS
from survcore.reading.layouts.lists import LISTS
from survcore.reading.layouts.nevada import NEVADA
from survcore.reading.layouts.periods import PERIOD_COUNTS
from survcore.reading.layouts.register import DATES

LAYOUTS = {
    "ages": AGES,
    "lists": LISTS,
    "intervals": INTERVALS,
    "dates": DATES,
    "inspections": INSPECTIONS,
    "counts": COUNTS,
    "period-counts": PERIOD_COUNTS,
    "nevada": NEVADA,
}
