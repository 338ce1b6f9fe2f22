"""Warranty returns by shipment, wide or long. A return in a shipment's k-th period in service fails at age k."""

import numpy as np
import pandas as pd

from survcore.errors import DataError
from survcore.life_data import RowFault
from survcore.reading.layouts.layout import Layout
from survcore.reading.layouts.nevada.detection import detect
from survcore.reading.layouts.nevada.long import long_cells
from survcore.reading.layouts.nevada.wide import wide_cells
from survcore.reading.layouts.sheet import Sheet, Units
from survcore.reading.layouts.warranty_end import ask_whether_returns_stop

_MAX_CELLS = 2_000_000


def build(sheet: Sheet) -> Units:
    """Build either form from its cells, of which each has a shipment, an age and the number returned."""
    if sheet.has("age", "return-period") and not sheet.has("shipment"):
        raise DataError("A long Nevada chart also needs a column with the role “Shipment”.", code="no-layout")
    cells, unit = long_cells(sheet) if sheet.has("age", "return-period") else wide_cells(sheet)
    if np.any((cells["age"] == 0) & (cells["returned"] > 0)):
        sheet.session.note(
            "returns-at-zero",
            "Some units came back in the period of their shipment, so that period was counted as age 1.",
        )
        cells = cells.assign(age=cells["age"] + 1, watched=cells["watched"] + 1)
    cells["group"] = np.asarray(sheet.group_names())[cells["place"]]
    chart = _chart(sheet, cells)
    lots = chart.groupby("lot").agg(
        place=("place", "first"), shipped=("shipped", "first"), age=("age", "max"), returned=("returned", "sum")
    )
    excess = np.isin(
        np.arange(len(sheet)), cells["place"][cells["lot"].isin(lots.index[lots["returned"] > lots["shipped"]])]
    )
    sheet.fault(
        excess,
        sheet.column("shipped"),
        RowFault("too-many-failures", "more units came back than were shipped", "Correct the numbers."),
    )
    sheet.check()
    sheet.session.note(
        "return-timing",
        "A return in a shipment's first period in service has age 1. Units not returned are still running.",
    )
    ask_whether_returns_stop(sheet, chart, cells["age"][cells["is_written"]].max(), unit)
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
    """Make a row for each shipment and each of its periods in service, in time order. Numbers the cells' lots too."""
    cells["lot"] = cells.groupby(["group", "when", "shipment"]).ngroup()
    sources = cells.drop_duplicates(["lot", "source"])
    lots = sources.groupby("lot").agg(
        {"group": "first", "shipment": "first", "place": "first", "shipped": "sum", "watched": "max"}
    )
    if new := int((lots["watched"] < 1).sum()):
        sheet.session.note(
            "new-shipments", f"Shipments with no period in service yet add nothing, and were skipped: {new:,}."
        )
    lengths = lots["watched"].clip(lower=0)
    if not 0 < lengths.sum() <= _MAX_CELLS:
        raise DataError(f"A Nevada chart needs from 1 to {_MAX_CELLS:,} periods in service. Check its periods.")
    chart = lots.loc[lots.index.repeat(lengths.astype(int))].reset_index()
    chart["age"] = chart.groupby("lot").cumcount() + 1
    returned = cells.astype({"age": np.int64}).groupby(["lot", "age"])["returned"].sum()
    chart["returned"] = returned.reindex(pd.MultiIndex.from_frame(chart[["lot", "age"]]), fill_value=0.0).to_numpy()
    return chart


NEVADA = Layout(
    "Nevada chart",
    "Warranty returns by shipment and period.",
    ("shipped returns", "shipment shipped returns age", "shipment shipped returns return-period"),
    "",
    detect,
    build,
    repeatable="returns",
    fixed_unit=True,
)
