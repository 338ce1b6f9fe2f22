"""When each shipment left, and for how many periods it has served."""

import numpy as np
import pandas as pd

from survcore.basics.arrays import Floats, Ints
from survcore.life_data import RowFault
from survcore.reading.layouts.nevada.calendar import Periods, months_in_sequence, periods
from survcore.reading.layouts.sheet import Sheet
from survcore.reading.table.columns import Column


def period_labels(sheet: Sheet, column: Column, carried_down: bool = False) -> list[str]:
    labels = pd.Series(np.asarray(column.labels), dtype=object)
    labels = labels.mask(labels == "").ffill().fillna("") if carried_down else labels
    sheet.fault((labels == "").to_numpy(), column, RowFault("missing-period", "the period is missing", "Give it."))
    sheet.check()
    return [label.removesuffix(" 00:00:00") for label in labels]


def on_one_calendar(sheet: Sheet, shipments: list[str], others: list[str]) -> tuple[Floats, Floats, Periods]:
    """Number the periods of shipment and of return on one calendar."""
    names = list(dict.fromkeys([*shipments, *others]))
    both = periods(names, sheet)
    number = dict(zip(names, both.numbers, strict=True))
    return np.array([number[name] for name in shipments]), np.array([number[name] for name in others]), both


def in_order(when: Floats, kind: str, group: Ints) -> Floats:
    """Number months that have no year in each group's order. Other periods are in order already."""
    if kind != "months":
        return when
    return pd.Series(when).groupby(group).transform(lambda own: months_in_sequence(own.to_numpy())).to_numpy()


def periods_served(
    sheet: Sheet, when: Floats, listed: Floats, last_return: Floats, longest: float, has_zeros: bool
) -> Floats:
    """Count the periods that each shipment has served. Zeros may be left out, or stand for periods to come."""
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
    answer = sheet.session.ask("watched", "For how long has each shipment been in service?", labels)
    return to_date if answer == "calendar" else listed
