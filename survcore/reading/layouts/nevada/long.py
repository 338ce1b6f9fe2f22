"""A row for each shipment and period."""

import numpy as np
import pandas as pd

from survcore.errors import DataError
from survcore.life_data import RowFault
from survcore.reading.layouts.nevada.shipments import in_order, on_one_calendar, period_labels, periods_served
from survcore.reading.layouts.sheet import Sheet


def long_cells(sheet: Sheet) -> tuple[pd.DataFrame, str]:
    """Read a long chart's cells, each with its shipment, age and returns, and the unit of its periods."""
    names, group = period_labels(sheet, sheet.column("shipment"), carried_down=True), sheet.group_names().codes
    returned, sizes = sheet.counts(sheet.column("returns"), 0.0), sheet.counts(sheet.column("shipped"), np.nan)
    if sheet.has("age"):
        age = sheet.counts(sheet.column("age"))
        when, _, calendar = on_one_calendar(sheet, names, [])
        when, unit = in_order(when, calendar.kind, group), sheet.unit("age") or calendar.unit
    else:
        when, then, calendar = on_one_calendar(sheet, names, period_labels(sheet, sheet.column("return-period")))
        if calendar.kind == "names":
            raise DataError("The periods of shipment and return are not all dates or numbers. Write them as 2025-03.")
        age, unit = (
            (then - when) % 12 if calendar.kind == "months" else then - when,
            calendar.unit or sheet.column("return-period").phrase.unit,
        )
        when = in_order(when, calendar.kind, group)
        sheet.fault(
            age < 0,
            sheet.column("return-period"),
            RowFault("dates-reversed", "it is before the shipment", "Correct it."),
        )
    cells = pd.DataFrame(
        {"place": np.arange(len(sheet)), "source": 0, "shipment": names, "when": when, "age": age, "returned": returned}
    )
    cells["is_written"] = True
    lots = [group, cells["shipment"], cells["when"]]
    cells["shipped"] = pd.Series(np.where(sizes > 0, sizes, np.nan)).groupby(lots).transform("first")
    sheet.fault(
        cells["shipped"].isna().to_numpy(),
        sheet.column("shipped"),
        RowFault("missing-count", "the size of the shipment is missing", "Give it."),
    )
    sheet.fault(
        (sizes > 0) & (sizes != cells["shipped"].to_numpy()),
        sheet.column("shipped"),
        RowFault("shipment-sizes", "this shipment has another size in an earlier row", "Correct one."),
    )
    sheet.check()
    listed, last_return = (
        pd.Series(ages).groupby(lots).transform("max").to_numpy() for ages in (age, age * (returned > 0))
    )
    by_dates = sheet.has("return-period") and not np.any(returned == 0)
    if by_dates:
        cells["watched"] = (when + age).max() - when
    else:
        longest = np.inf if np.ptp(listed) else age.max()
        cells["watched"] = periods_served(sheet, when, listed, last_return, longest, bool(np.any(returned == 0)))
    return cells, unit
