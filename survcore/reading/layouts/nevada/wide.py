"""A row for each shipment, and a column for each period."""

import numpy as np
import pandas as pd

from survcore.basics.arrays import Floats
from survcore.errors import DataError
from survcore.life_data import RowFault
from survcore.reading.layouts.nevada.calendar import Periods, months_in_sequence, periods
from survcore.reading.layouts.nevada.shipments import in_order, on_one_calendar, period_labels, periods_served
from survcore.reading.layouts.sheet import Sheet
from survcore.reading.vocabulary.phrases import understand


def wide_cells(sheet: Sheet) -> tuple[pd.DataFrame, str]:
    """Read a wide chart's cells, each with its shipment, age and returns, and the unit of its periods."""
    columns, group = sheet.columns("returns"), sheet.group_names().codes
    shipped = sheet.counts(sheet.column("shipped"))
    returned = np.column_stack([sheet.counts(column, np.nan) for column in columns])
    sheet.check()
    numbered = [f"Row {row}" for row in sheet.table.rows]
    names = period_labels(sheet, sheet.column("shipment")) if sheet.has("shipment") else numbered
    headers = [column.header.removesuffix(" 00:00:00") for column in columns]
    own, across = periods(names, sheet), periods(headers, sheet)
    when = in_order(own.numbers, own.kind, group)
    if across.kind in ("dates", "months") and own.kind == across.kind:
        when, then, both = on_one_calendar(sheet, names, headers)
        when, unit = in_order(when, both.kind, group), both.unit
        then = months_in_sequence(np.append(when.min() % 12 or 12, then))[1:] if both.kind == "months" else then
        age = then - when[:, None]
        watched = age.max(axis=1)
    else:
        unit = (
            across.unit
            or own.unit
            or understand(" ".join([*headers[:1], *(c.header for c in sheet.columns("shipment"))])).unit
        )
        age, watched = _by_shape(sheet, returned, across, when, own.kind)
    early = np.any((age < 0) & (returned > 0), axis=1)
    sheet.fault(
        early,
        sheet.column("shipment", "shipped"),
        RowFault("dates-reversed", "units came back before they were shipped", "Correct the row."),
    )
    sheet.check()
    place, column = np.indices(returned.shape).reshape(2, -1)
    cells = {
        "place": place,
        "source": place,
        "shipment": np.array(names, object)[place],
        "when": when[place],
        "shipped": shipped[place],
        "is_written": ~np.isnan(returned).ravel(),
    }
    return pd.DataFrame(
        cells | {"age": age[place, column], "returned": np.nan_to_num(returned).ravel(), "watched": watched[place]}
    ), unit


def _by_shape(sheet: Sheet, returned: Floats, across: Periods, when: Floats, kind: str) -> tuple[Floats, Floats]:
    """Place the columns by the chart's shape: calendar columns start later in each row, and ages end sooner."""
    filled, width = ~np.isnan(returned), returned.shape[1]
    lag = when - when.min()
    places = np.arange(width)
    numbers = across.numbers if across.kind == "numbers" else places + 1.0
    fits_calendar = not np.any((returned > 0) & (places < lag[:, None]))
    is_age = across.kind == "numbers" and not (fits_calendar and lag.max() > 0 and not filled[lag.argmax(), 0])
    if is_age and fits_calendar and lag.max() > 0:
        labels = {
            "ages": "Periods in service: 1 is each shipment's first",
            "calendar": "Calendar periods, the same for all",
        }
        is_age = sheet.session.ask("return-columns", "What do the numbered columns count?", labels) == "ages"
    if not is_age:
        start = (
            np.where(filled.any(axis=1), filled.argmax(axis=1), width) if kind == "names" and not fits_calendar else lag
        )
        age = places + 1.0 - start[:, None]
        return np.where(age > 0, age, -1), age.max(axis=1)
    if np.any(np.diff(numbers) != 1) or numbers[0] > 1:
        raise DataError("The columns of returns must count the periods in service one by one, from 0 or 1.")
    listed = np.where(filled.any(axis=1), numbers[width - 1 - filled[:, ::-1].argmax(axis=1)], numbers[0] - 1)
    if kind == "names" and np.unique(listed).size == listed.size:
        when[:] = -listed  # names have no order of their own
    last_return = np.where(returned > 0, numbers, 0).max(axis=1)
    return np.broadcast_to(numbers, returned.shape), periods_served(
        sheet, when, listed, last_return, numbers[-1], bool(np.any(returned == 0))
    )
