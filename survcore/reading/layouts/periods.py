"""Period counts: for each age, the units at risk and failed in one calendar period. Each age has other units."""

import numpy as np
import pandas as pd

from survcore.basics.arrays import Floats
from survcore.basics.wording import number
from survcore.reading.layouts.sheet import Layout, Sheet, Units
from survcore.reading.layouts.tallies import Steps, refuse_excess, steps, tally


def build(sheet: Sheet) -> Units:
    rows = steps(sheet)
    at_risk, failed = tally(sheet, "at-risk", rows), tally(sheet, "failed", rows)
    refuse_excess(sheet, rows, failed, at_risk)
    start, end = _spans(sheet, rows)
    sheet.session.note("Each row holds other units, watched from one age to the next for one calendar period.")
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
    """A single age is an age last birthday: the row runs to the next age. An open last row is as wide as the others."""
    ages = np.unique(rows.start)
    width = float(np.diff(ages).min()) if ages.size > 1 else 1.0
    if not rows.are_intervals and ages[0] == width:
        first, second = number(width), number(2 * width)
        labels = {"ending": f"From new to {first}", "starting": f"From {first} to {second}"}
        if sheet.session.ask("first-period", f"Which ages does the row for age {first} cover?", labels) == "ending":
            return rows.start - width, rows.start
    if np.isinf(rows.end).any():
        sheet.session.note(f"The open last row was taken to be {number(width)} wide, like the others.")
    return rows.start, np.where(np.isfinite(rows.end) & (rows.end > rows.start), rows.end, rows.start + width)


PERIOD_COUNTS = Layout(
    "Period counts",
    "Different units at each age, all watched in one calendar period.",
    ("age failed at-risk", "lower upper failed at-risk"),
    "",
    build,
    fixed_unit=True,
)
