"""The return rate by shipment and age, in colour."""

import numpy as np
import pandas as pd

from survcore.basics.wording import number, percent, singular
from survcore.charts.heat_map import heat_map
from survcore.results.return_rates import block_starts, block_sums, highest_firm_rate, pooled_returns
from survcore.sections.section import Chart
from survcore.tables.warranty import Returns

_TITLE = "Return rate by shipment and age"


def heat_maps(returns: dict[str, Returns], shipments: dict[str, pd.DataFrame], unit: str) -> list[Chart]:
    """One a group, all on one scale of colour."""
    blocks = {name: pooled_returns(cells) for name, cells in returns.items()}
    highest = highest_firm_rate(blocks.values())
    charts = []
    for name, block in blocks.items():
        returned, at_risk = block.returned, block.at_risk
        cells, flagged = returns[name], shipments[name]["stands_out"].to_numpy(float)
        rows, columns = _labels(cells.shipments), _labels([number(age) for age in cells.ages])
        row, column = np.nonzero(at_risk)
        tips = {
            "Shipment": [rows[place] for place in row],
            f"{unit.capitalize()} in service": [columns[place] for place in column],
            "Returned": [f"{units:,.0f}" for units in returned[row, column]],
            "At risk": [f"{units:,.0f}" for units in at_risk[row, column]],
            "Return rate": [percent(rate) for rate in block.rate[row, column]],
        }
        marked = [f"▲ {label}" if count else label for label, count in zip(rows, block_sums(flagged), strict=True)]
        titles = "Shipment", f"{unit.capitalize()} in service", f"Return rate per {singular(unit)}"
        spec = heat_map(block.rate, marked, columns, tips, titles=titles, highest=highest)
        caption = "A bad batch shows as a dark row, and a bad month on the calendar as a dark diagonal."
        if flagged.any():
            caption += " ▲ marks a shipment that stands out."
        if returned.shape != cells.returned.shape:
            caption += " Neighbouring cells are pooled."
        charts.append(Chart(f"{_TITLE}: {name}" if len(returns) > 1 else _TITLE, spec, caption))
    return charts


def _labels(names: list[str]) -> list[str]:
    starts = block_starts(len(names))
    blocks = (names[start : start + starts.step] for start in starts)
    return [block[0] if len(block) == 1 else f"{block[0]} to {block[-1]}" for block in blocks]
