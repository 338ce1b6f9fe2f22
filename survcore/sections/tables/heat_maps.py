"""The return rate by shipment and age, in colour."""

import numpy as np
import pandas as pd

from survcore.basics.arrays import Floats
from survcore.basics.wording import number, percent, singular
from survcore.charts.heat_map import heat_map
from survcore.sections.section import Chart
from survcore.tables.column_limits import ratio
from survcore.tables.warranty import Returns

_MAX_CELLS = 48  # along either side; more are pooled into blocks
_TELLING = 5  # returns
_TITLE = "Return rate by shipment and age"


def heat_maps(returns: dict[str, Returns], shipments: dict[str, pd.DataFrame], unit: str) -> list[Chart]:
    """One a group, all on one scale of colour."""
    blocks = {name: (_pooled(cells.returned), _pooled(cells.at_risk)) for name, cells in returns.items()}
    highest = _darkest(list(blocks.values()))
    charts = []
    for name, (returned, at_risk) in blocks.items():
        cells, flagged = returns[name], shipments[name]["stands_out"].to_numpy(float)
        rows, columns = _labels(cells.shipments), _labels([number(age) for age in cells.ages])
        row, column = np.nonzero(at_risk)
        tips = {
            "Shipment": [rows[place] for place in row],
            f"{unit.capitalize()} in service": [columns[place] for place in column],
            "Returned": [f"{units:,.0f}" for units in returned[row, column]],
            "At risk": [f"{units:,.0f}" for units in at_risk[row, column]],
            "Return rate": [percent(rate) for rate in returned[row, column] / at_risk[row, column]],
        }
        marked = [f"▲ {label}" if count else label for label, count in zip(rows, _pooled(flagged), strict=True)]
        titles = "Shipment", f"{unit.capitalize()} in service", f"Return rate per {singular(unit)}"
        spec = heat_map(ratio(returned, at_risk), marked, columns, tips, titles=titles, highest=highest)
        caption = "A bad batch shows as a dark row, and a bad month on the calendar as a dark diagonal."
        if flagged.any():
            caption += " ▲ marks a shipment that stands out."
        if returned.shape != cells.returned.shape:
            caption += " Neighbouring cells are pooled."
        charts.append(Chart(f"{_TITLE}: {name}" if len(returns) > 1 else _TITLE, spec, caption))
    return charts


def _darkest(blocks: list[tuple[Floats, Floats]]) -> float:
    """The rate that takes the darkest colour. One return from a tiny shipment must not wash out all the rest."""
    returned, at_risk = (np.concatenate([counts.ravel() for counts in side]) for side in zip(*blocks, strict=True))
    telling = (returned >= _TELLING) | (at_risk >= np.median(at_risk[at_risk > 0]))
    rates = ratio(returned, at_risk)
    return float(np.nanmax(rates[telling]) or np.nanmax(rates))


def _starts(size: int) -> range:
    return range(0, size, -(-size // _MAX_CELLS))


def _pooled(counts: Floats) -> Floats:
    for axis, size in enumerate(counts.shape):
        counts = np.add.reduceat(counts, _starts(size), axis)
    return counts


def _labels(names: list[str]) -> list[str]:
    starts = _starts(len(names))
    blocks = (names[start : start + starts.step] for start in starts)
    return [block[0] if len(block) == 1 else f"{block[0]} to {block[-1]}" for block in blocks]
