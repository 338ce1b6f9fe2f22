"""A Nevada chart's table by age in service, and the shipments that stand out."""

from dataclasses import replace

import numpy as np
import pandas as pd

from survcore.analysis import Analysis
from survcore.basics.wording import counted, listed, number, percent
from survcore.cautions import Caution
from survcore.charts.axes import age_axis, percent_axis
from survcore.charts.marks import Line
from survcore.charts.plot import plot
from survcore.charts.tables import height_span
from survcore.results.warranty_tables import warranty_tables
from survcore.sections.many_groups import extremes_words, groups_to_highlight, is_shaded, shading_words
from survcore.sections.phrases import at_age, by_name, group_words
from survcore.sections.section import Chart, Figure, Section, Table, part
from survcore.sections.table import fine_percent
from survcore.sections.tables.heat_maps import heat_maps
from survcore.sections.tables.life_table_columns import Column, group_tables, row_bounds
from survcore.sections.tables.ratio_words import times
from survcore.tables.rate_ratio import RateRatio
from survcore.tables.warranty import NOTABLE

TITLE = "Warranty table"
_METHOD = (
    "At each age, the units at risk are those of every shipment that has reached it, less earlier returns. The share "
    "returned is one minus the running product of 1 − returned / at risk, with log-log bounds. Each shipment is set "
    "against all the others at the same ages, by Mantel and Haenszel's rate ratio. One stands out if its rate is at "
    f"least {number(NOTABLE)} times theirs, by more than chance would give the worst of so many."
)


@part("warranty-table", TITLE, usual=True)
def warranty(analysis: Analysis) -> Section | None:
    if analysis.reading.shipments is None:
        return None
    level, unit = analysis.level, analysis.unit or "periods"
    groups = {group_words(analysis, name): tables for name, tables in warranty_tables(analysis).items()}
    returns = {name: tables.returns for name, tables in groups.items()}
    by_age = {name: tables.by_age for name, tables in groups.items()}
    shipments = {name: tables.by_shipment for name, tables in groups.items()}
    age = min(frame["age"].iloc[-1] for frame in by_age.values())
    rows = {name: frame.iloc[min(frame["age"].searchsorted(age), len(frame) - 1)] for name, frame in by_age.items()}
    return Section(
        TITLE,
        f"{_returned(rows, level, unit)} {_standing_out(shipments, level)}".strip(),
        _figures(rows, shipments, level, unit),
        [*heat_maps(returns, shipments, unit), _chart(analysis, by_age, unit)],
        _tables(by_age, shipments, level, unit),
        by_name(analysis, {name: _cautions(shipments[name], unit) for name in returns}),
        _METHOD,
    )


def _returned(rows: dict[str, pd.Series], level: float, unit: str) -> str:
    row = next(iter(rows.values()))
    within = f"within {at_age(row['age'], unit)} in service"
    if len(rows) == 1:
        return f"{percent(row['share'])} of units come back {within} ({row_bounds(row, 'share', level)})."
    shares = {name: row["share"] for name, row in rows.items()}
    return f"The share returned {within} runs {extremes_words(shares, percent)}."


def _standing_out(shipments: dict[str, pd.DataFrame], level: float) -> str:
    flagged = {
        f"{row.shipment} ({name})" if len(shipments) > 1 else row.shipment: row
        for name, frame in shipments.items()
        for row in frame[frame["stands_out"]].itertuples()
    }
    if not flagged:
        compared = any(frame["ratio"].notna().any() for frame in shipments.values())
        return "No shipment was shown to stand out." if compared else ""
    name, worst = max(flagged.items(), key=lambda item: item[1].ratio_lower)
    size = times(RateRatio(worst.ratio, worst.ratio_lower, worst.ratio_upper, np.nan), level)
    if len(flagged) == 1:
        return f"Shipment {name} stands out: its return rate is {size}."
    return f"Shipments {listed(flagged, most=4)} stand out: the return rate of {name} is {size}."


def _figures(rows: dict[str, pd.Series], shipments: dict[str, pd.DataFrame], level: float, unit: str) -> list[Figure]:
    every = pd.concat(shipments.values())
    names = groups_to_highlight({name: row["share"] for name, row in rows.items()})
    shares = [
        Figure(
            f"{f'{name}: returned' if len(rows) > 1 else 'Returned'} within {at_age(row['age'], unit)}",
            percent(row["share"]),
            row_bounds(row, "share", level),
        )
        for name, row in rows.items()
        if name in names
    ]
    shipped = Figure("Shipped", number(every["shipped"].sum()), f"in {counted(len(every), 'shipment')}")
    return [*shares, shipped, Figure("Returned so far", number(every["returned"].sum()))]


def _cautions(shipments: pd.DataFrame, unit: str) -> list[Caution]:
    if not shipments["stands_out"].any():
        return []
    reach = at_age(shipments.loc[shipments["stands_out"], "age"].max(), unit)
    text = f"The table by age includes what stands out, up to {reach}, so it overstates the other shipments' returns."
    return [Caution(text, "outlying-shipment")]


def _chart(analysis: Analysis, by_age: dict[str, pd.DataFrame], unit: str) -> Chart:
    lines, shaded = [], is_shaded(analysis)
    for name, frame in by_age.items():
        ages, share, lower, upper = (
            np.append(0, frame[part]) for part in ("age", "share", "share_lower", "share_upper")
        )
        lines.append(Line(name, ages, share, lower, upper, step=True, shaded=shaded))
    x = replace(age_axis(unit, *(line.x for line in lines)), title=f"{unit.capitalize()} in service")
    y = percent_axis("Returned", (0.0, min(height_span(lines)[1], 1.0)))
    return Chart("Share returned by age", plot(lines, x, y, height=320), shading_words(analysis))


def _tables(
    by_age: dict[str, pd.DataFrame], shipments: dict[str, pd.DataFrame], level: float, unit: str
) -> list[Table]:
    age = Column("age", f"{unit.capitalize()} in service")
    ages = [
        age,
        Column("shipments", "Shipments"),
        Column("at_risk", "At risk"),
        Column("failed", "Returned"),
        Column("failing", "Return rate", percent, short="Rate"),
        Column("share", "Share returned by this age", fine_percent, short="Share", beside=True),
        Column("survival", "Reliability", fine_percent, minor=True),
    ]
    batches = [
        Column("shipment", "Shipment", str),
        Column("shipped", "Shipped"),
        age,
        Column("returned", "Returned"),
        Column("compared", "Returned at shared ages", minor=True),
        Column("expected", "Expected at the others' rates"),
        Column("ratio", "Rate over the others'", lambda value: number(value, 3), short="Ratio", beside=True),
        Column("stands_out", "Stands out", str),
    ]
    worded = {
        name: frame.assign(stands_out=np.where(frame["stands_out"], "yes", "")) for name, frame in shipments.items()
    }
    return [
        *group_tables("Returns by age", by_age, ages, level),
        *(replace(table, folded=True) for table in group_tables("Returns by shipment", worded, batches, level)),
    ]
