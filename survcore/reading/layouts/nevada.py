"""Warranty returns by shipment, wide or long. A return in a shipment's k-th period in service fails at age k."""

import numpy as np
import pandas as pd

from survcore.basics.arrays import Floats, Ints
from survcore.errors import DataError
from survcore.reading.columns import Column
from survcore.reading.layouts.calendar import Periods, periods, unwound
from survcore.reading.layouts.sheet import Layout, Sheet, Units
from survcore.reading.phrases import understand

_MOST_CELLS = 2_000_000


def build(sheet: Sheet) -> Units:
    """Both forms become cells: place, shipment, when (its number in time), shipped, age, returned, watched."""
    cells, unit = _long(sheet) if sheet.has("age", "return-period") else _wide(sheet)
    if np.any((cells["age"] == 0) & (cells["returned"] > 0)):
        sheet.inquiry.note("Some units came back in the period of their shipment, so that period was counted as age 1.")
        cells = cells.assign(age=cells["age"] + 1, watched=cells["watched"] + 1)
    cells["group"] = np.asarray(sheet.group_names())[cells["place"]]
    chart = _chart(sheet, cells)
    lots = chart.groupby("lot").agg(
        place=("place", "first"), shipped=("shipped", "first"), age=("age", "max"), returned=("returned", "sum")
    )
    excess = np.isin(
        np.arange(len(sheet)), cells["place"][cells["lot"].isin(lots.index[lots["returned"] > lots["shipped"]])]
    )
    sheet.fault(excess, sheet.column("shipped"), "more units came back than were shipped. Correct the numbers")
    sheet.check()
    sheet.inquiry.note(
        "A return in a shipment's first period in service has age 1. Units not returned are still running."
    )
    ages = chart["age"].to_numpy(float)
    return Units(
        np.concatenate([ages, lots["age"]]),
        np.concatenate([ages, np.full(len(lots), np.inf)]),
        np.concatenate([chart["returned"], lots["shipped"] - lots["returned"]]),
        place=np.concatenate([chart["place"], lots["place"]]),
        unit=unit,
        kept={"shipments": chart[["group", "shipment", "shipped", "age", "returned"]]},
    )


def _chart(sheet: Sheet, cells: pd.DataFrame) -> pd.DataFrame:
    """A row for each shipment and each of its periods in service, in time order. Numbers the cells' lots too."""
    cells["lot"] = cells.groupby(["group", "when", "shipment"]).ngroup()
    sources = cells.drop_duplicates(["lot", "source"])
    lots = sources.groupby("lot").agg(
        {"group": "first", "shipment": "first", "place": "first", "shipped": "sum", "watched": "max"}
    )
    if new := int((lots["watched"] < 1).sum()):
        sheet.inquiry.note(f"Shipments with no period in service yet add nothing, and were skipped: {new:,}.")
    lengths = lots["watched"].clip(lower=0)
    if not 0 < lengths.sum() <= _MOST_CELLS:
        raise DataError(f"A Nevada chart needs from 1 to {_MOST_CELLS:,} periods in service. Check its periods.")
    chart = lots.loc[lots.index.repeat(lengths.astype(int))].reset_index()
    chart["age"] = chart.groupby("lot").cumcount() + 1
    returned = cells.astype({"age": np.int64}).groupby(["lot", "age"])["returned"].sum()
    chart["returned"] = returned.reindex(pd.MultiIndex.from_frame(chart[["lot", "age"]]), fill_value=0.0).to_numpy()
    return chart


def _labels(sheet: Sheet, column: Column, carried_down: bool = False) -> list[str]:
    labels = pd.Series(np.asarray(column.labels), dtype=object)
    labels = labels.mask(labels == "").ffill().fillna("") if carried_down else labels
    sheet.fault((labels == "").to_numpy(), column, "the period is missing. Give it")
    sheet.check()
    return [label.removesuffix(" 00:00:00") for label in labels]


def _together(sheet: Sheet, shipments: list[str], others: list[str]) -> tuple[Floats, Floats, Periods]:
    """The shipments and the periods of return, numbered on one calendar."""
    names = list(dict.fromkeys([*shipments, *others]))
    both = periods(names, sheet)
    number = dict(zip(names, both.numbers, strict=True))
    return np.array([number[name] for name in shipments]), np.array([number[name] for name in others]), both


def _in_order(when: Floats, kind: str, group: Ints) -> Floats:
    return (
        pd.Series(when).groupby(group).transform(lambda own: unwound(own.to_numpy())).to_numpy()
        if kind == "months"
        else when
    )


def _wide(sheet: Sheet) -> tuple[pd.DataFrame, str]:
    columns, group = sheet.columns("returns"), sheet.group_names().codes
    shipped = sheet.counts(sheet.column("shipped"))
    returned = np.column_stack([sheet.counts(column, np.nan) for column in columns])
    sheet.check()
    numbered = [f"Row {row}" for row in sheet.table.rows]
    names = _labels(sheet, sheet.column("shipment")) if sheet.has("shipment") else numbered
    headers = [column.header.removesuffix(" 00:00:00") for column in columns]
    own, across = periods(names, sheet), periods(headers, sheet)
    when = _in_order(own.numbers, own.kind, group)
    if across.kind in ("dates", "months") and own.kind == across.kind:
        when, then, both = _together(sheet, names, headers)
        when, unit = _in_order(when, both.kind, group), both.unit
        then = unwound(np.append(when.min() % 12 or 12, then))[1:] if both.kind == "months" else then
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
    sheet.fault(early, sheet.column("shipment", "shipped"), "units came back before they were shipped. Correct the row")
    sheet.check()
    place, column = np.indices(returned.shape).reshape(2, -1)
    cells = {
        "place": place,
        "source": place,
        "shipment": np.array(names, object)[place],
        "when": when[place],
        "shipped": shipped[place],
    }
    return pd.DataFrame(
        cells | {"age": age[place, column], "returned": np.nan_to_num(returned).ravel(), "watched": watched[place]}
    ), unit


def _by_shape(sheet: Sheet, returned: Floats, across: Periods, when: Floats, kind: str) -> tuple[Floats, Floats]:
    """Where headers and shipments share no calendar: calendar columns start later in each row, and ages end sooner."""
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
        is_age = sheet.inquiry.ask("return-columns", "What do the numbered columns count?", labels) == "ages"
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
    return np.broadcast_to(numbers, returned.shape), _watched(
        sheet, when, listed, last_return, numbers[-1], bool(np.any(returned == 0))
    )


def _watched(
    sheet: Sheet, when: Floats, listed: Floats, last_return: Floats, longest: float, has_zeros: bool
) -> Floats:
    """How many periods each shipment has served. Zeros may be left out, or be written for periods yet to come."""
    by_calendar = np.minimum(np.max(when + last_return, where=last_return > 0, initial=when.min()) - when, longest)
    to_date = np.minimum((when + listed).max() - when, longest)
    if np.array_equal(listed, to_date):
        if np.ptp(listed) > 0 or np.all(by_calendar >= listed - 1):
            return listed
        to_date = by_calendar
    elif has_zeros:
        return listed
    labels = {
        "calendar": "Up to the same date: later shipments have served less",
        "listed": "Each up to its last listed period",
    }
    answer = sheet.inquiry.ask("watched", "For how long has each shipment been in service?", labels)
    return to_date if answer == "calendar" else listed


def _long(sheet: Sheet) -> tuple[pd.DataFrame, str]:
    names, group = _labels(sheet, sheet.column("shipment"), carried_down=True), sheet.group_names().codes
    returned, sizes = sheet.counts(sheet.column("returns"), 0.0), sheet.counts(sheet.column("shipped"), np.nan)
    if sheet.has("age"):
        age = sheet.counts(sheet.column("age"))
        when, _, found = _together(sheet, names, [])
        when, unit = _in_order(when, found.kind, group), sheet.unit("age") or found.unit
    else:
        when, then, found = _together(sheet, names, _labels(sheet, sheet.column("return-period")))
        if found.kind == "names":
            raise DataError("The periods of shipment and return are not all dates or numbers. Write them as 2025-03.")
        age, unit = (
            (then - when) % 12 if found.kind == "months" else then - when,
            found.unit or sheet.column("return-period").phrase.unit,
        )
        when = _in_order(when, found.kind, group)
        sheet.fault(age < 0, sheet.column("return-period"), "it is before the shipment. Correct it")
    cells = pd.DataFrame(
        {"place": np.arange(len(sheet)), "source": 0, "shipment": names, "when": when, "age": age, "returned": returned}
    )
    lots = [group, cells["shipment"], cells["when"]]
    cells["shipped"] = pd.Series(np.where(sizes > 0, sizes, np.nan)).groupby(lots).transform("first")
    sheet.fault(
        cells["shipped"].isna().to_numpy(), sheet.column("shipped"), "the size of the shipment is missing. Give it"
    )
    sheet.fault(
        (sizes > 0) & (sizes != cells["shipped"].to_numpy()),
        sheet.column("shipped"),
        "this shipment has another size in an earlier row. Correct one",
    )
    sheet.check()
    listed, last_return = (
        pd.Series(ages).groupby(lots).transform("max").to_numpy() for ages in (age, age * (returned > 0))
    )
    by_dates = sheet.has("return-period") and not np.any(returned == 0)
    cells["watched"] = (
        (when + age).max() - when
        if by_dates
        else _watched(
            sheet, when, listed, last_return, np.inf if np.ptp(listed) else age.max(), bool(np.any(returned == 0))
        )
    )
    return cells, unit


NEVADA = Layout(
    "Nevada chart",
    "Warranty returns by shipment and period.",
    ("shipped returns", "shipment shipped returns age", "shipment shipped returns return-period"),
    "",
    build,
    fixed_unit=True,
)
