"""Period counts: for each age, the units at risk and failed in one calendar period. Each age has other units."""

import numpy as np
import pandas as pd

from survcore.basics.arrays import Floats
from survcore.basics.wording import number
from survcore.reading.layouts.count_rows import Steps, refuse_excess, steps, stocks, tally
from survcore.reading.layouts.layout import DOUBTFUL, SURE, Layout
from survcore.reading.layouts.sheet import Sheet, Units
from survcore.reading.roles.tally_columns import assign_tallies


def evidence(sheet: Sheet) -> float:
    """Weigh other units at each age against one set of units, whose numbers at risk could only fall."""
    rows, failed, _ = counts = stocks(sheet)
    losses = counts.unexplained_losses
    is_said, is_evenly_spaced = sheet.column("failed").phrase.says("period"), not np.isnan(rows.width)
    if np.any(losses < 0):
        return SURE if rows.are_intervals or is_said or is_evenly_spaced else -DOUBTFUL
    fails_at_zero = not rows.are_intervals and bool(np.any((rows.start == 0) & (failed > 0)))
    is_like_a_period = is_said or (is_evenly_spaced and len(sheet) > 3)
    return -DOUBTFUL if fails_at_zero or (losses.any() and is_like_a_period) else -SURE


def build(sheet: Sheet) -> Units:
    """Build failures within each band of ages and suspensions at its end, all entering at its start."""
    rows = steps(sheet)
    at_risk, failed = tally(sheet, "at-risk", rows), tally(sheet, "failed", rows)
    refuse_excess(sheet, rows, failed, at_risk)
    start, end = _spans(sheet, rows)
    sheet.session.note(
        "period-counts", "Each row holds other units, watched from one age to the next for one calendar period."
    )
    counts = pd.DataFrame(
        {
            "group": np.asarray(sheet.group_names())[rows.place],
            "age": start,
            "end": end,
            "at_risk": at_risk,
            "failed": failed,
        }
    )
    counts = counts.groupby(["group", "age", "end"], sort=False, as_index=False).sum()
    return Units(
        np.concatenate([start, end]),
        np.concatenate([end, np.full(len(sheet), np.inf)]),
        np.concatenate([failed, at_risk - failed]),
        np.tile(start, 2),
        place=np.tile(rows.place, 2),
        unit=rows.unit,
        kept={"period_counts": counts},
    )


def _spans(sheet: Sheet, rows: Steps) -> tuple[Floats, Floats]:
    """Find each row's band of ages. A single age runs to the next, and an open last row is as wide as the others."""
    ages = np.unique(rows.start)
    width = float(np.diff(ages).min()) if ages.size > 1 else 1.0
    if not rows.are_intervals and ages[0] == width:
        first, second = number(width), number(2 * width)
        labels = {"ending": f"From new to {first}", "starting": f"From {first} to {second}"}
        if sheet.session.ask("first-period", f"Which ages does the row for age {first} cover?", labels) == "ending":
            return rows.start - width, rows.start
    if np.isinf(rows.end).any():
        sheet.session.note("open-last-row", f"The open last row was taken to be {number(width)} wide, like the others.")
    return rows.start, np.where(np.isfinite(rows.end) & (rows.end > rows.start), rows.end, rows.start + width)


PERIOD_COUNTS = Layout(
    "Period counts",
    "Different units at each age, all watched in one calendar period.",
    ("age failed at-risk", "lower upper failed at-risk"),
    "",
    assign_tallies,
    build,
    evidence=evidence,
    fixed_unit=True,
)
