"""One-shot inspections: at each age, other units are inspected, once, and some are found failed."""

import numpy as np

from survcore.reading.layouts.sheet import Layout, Sheet, Units
from survcore.reading.layouts.tallies import refuse_excess, steps


def build(sheet: Sheet) -> Units:
    rows = steps(sheet)
    failed = sheet.counts(sheet.column("failed"), 0.0)[rows.place]
    others = sheet.counts(sheet.column("inspected", "surviving"))[rows.place]
    inspected = others if sheet.has("inspected") else others + failed
    refuse_excess(sheet, rows, failed, inspected)
    age = np.where(np.isfinite(rows.end), (rows.start + rows.end) / 2, rows.start)
    if rows.are_intervals:
        sheet.session.note("Units inspected within a range of ages were placed at its middle.")
    sheet.session.note("Each unit was inspected once: those found failed had failed at some time before that age.")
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
    build,
)
