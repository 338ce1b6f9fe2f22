"""One-shot inspections: at each age, other units are inspected, once, and some are found failed."""

import numpy as np

from survcore.reading.layouts.count_rows import refuse_excess, steps, stocks
from survcore.reading.layouts.layout import DOUBTFUL, SURE, Layout
from survcore.reading.layouts.sheet import Sheet, Units
from survcore.reading.roles.tally_columns import assign_tallies


def evidence(sheet: Sheet) -> float:
    """Weigh other units in each row against one set of units, whose numbers would follow from row to row."""
    rows, failed, inspected = counts = stocks(sheet)
    losses = counts.unexplained_losses
    if (losses.size and not losses.any()) or sheet.column("failed").phrase.says("cumulative"):
        return -SURE
    if losses.size and np.all(losses >= 0):
        return -DOUBTFUL
    are_running_totals = np.all(inspected == rows.before(inspected, inspected)) and np.all(
        failed >= rows.before(failed, 0)
    )
    return DOUBTFUL if losses.size and are_running_totals else SURE


def build(sheet: Sheet) -> Units:
    """Build left-censored units from those found failed, and suspensions from the rest."""
    rows = steps(sheet)
    failed = sheet.counts(sheet.column("failed"), 0.0)[rows.place]
    others = sheet.counts(sheet.column("inspected", "surviving"))[rows.place]
    inspected = others if sheet.has("inspected") else others + failed
    refuse_excess(sheet, rows, failed, inspected)
    age = np.where(np.isfinite(rows.end), (rows.start + rows.end) / 2, rows.start)
    if rows.are_intervals:
        sheet.session.note("range-middle", "Units inspected within a range of ages were placed at its middle.")
    sheet.session.note(
        "inspected-once", "Each unit was inspected once: those found failed had failed at some time before that age."
    )
    never = np.full(len(sheet), np.inf)
    lower, upper = np.concatenate([-never, age]), np.concatenate([age, never])
    return Units(
        lower, upper, np.concatenate([failed, inspected - failed]), place=np.tile(rows.place, 2), unit=rows.unit
    )


INSPECTIONS = Layout(
    "Inspections",
    "Different units in each row, each inspected once.",
    ("age failed inspected", "age failed surviving", "lower upper failed inspected"),
    "",
    assign_tallies,
    build,
    evidence=evidence,
)
