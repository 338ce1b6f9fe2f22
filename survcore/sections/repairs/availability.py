"""MTBF, mean time to repair and availability."""

import math
from collections.abc import Iterator

import numpy as np
import pandas as pd

from survcore.analysis import Analysis
from survcore.basics.estimate import Estimate
from survcore.basics.wording import counted, percent
from survcore.cautions import Caution, Weight
from survcore.charts.axes import age_title
from survcore.charts.decisions import Range, life_axis, ranges
from survcore.charts.plot import shortened
from survcore.repair_history import ALL_SYSTEMS
from survcore.repairable.mtbf_availability import RepairAverages
from survcore.results.repairs.fleet import fleet_of, log_of
from survcore.results.repairs.fleet_averages import averages_by_row, fleet_averages
from survcore.results.repairs.trend_verdict import fleet_trend
from survcore.sections.repairs.repair_cautions import record_cautions, scatter_cautions
from survcore.sections.repairs.repair_words import (
    LOG,
    VERDICTS,
    bounds_method,
    bounds_of,
    duration,
    mtbf_figure,
    mtbf_words,
    per_system,
    three_digits,
)
from survcore.sections.section import Chart, Figure, Section, Table, part

_FEW_DOWNTIMES = 20


@part("availability", "MTBF and availability", usual=True, needs=LOG)
def availability(analysis: Analysis) -> Section:
    whole, (kind, rows) = fleet_averages(analysis), averages_by_row(analysis)
    return Section(
        availability.title,
        _sentence(analysis, whole),
        figures=list(_figures(analysis, whole)),
        charts=[_chart(analysis, kind, rows)] if rows else [],
        tables=[_table(analysis, kind, [(ALL_SYSTEMS, whole), *rows.items()])],
        cautions=[
            *_cautions(analysis, whole),
            *record_cautions(analysis),
            *scatter_cautions(analysis),
        ],
        method=(
            "MTBF is the running time over the failures, at a constant rate. MTTR is the mean downtime of a failure. "
            "Availability is the running time over that and the failures' downtime; planned stops count in neither. "
            f"{bounds_method(analysis)}"
        ),
    )


def _sentence(analysis: Analysis, whole: RepairAverages) -> str:
    mtbf = mtbf_words(analysis, whole.mtbf, per_system(analysis))
    sentence = f"Over the whole log, the MTBF is {mtbf}."
    if whole.mttr is None:
        return sentence
    repair = f"A failure stops a system for {duration(whole.mttr.value, log_of(analysis).downtime_unit)} on average"
    if whole.availability is None:
        return f"{sentence} {repair}."
    return f"{sentence} {repair}, and the availability is {_share(whole.availability.value)}."


def _share(fraction: float) -> str:
    """With two digits of the unavailability."""
    return percent(fraction, 4 if fraction > 0.99 else 3)


def _figures(analysis: Analysis, whole: RepairAverages) -> Iterator[Figure]:
    unit = log_of(analysis).downtime_unit
    yield mtbf_figure(analysis, "MTBF over the log", whole.mtbf)
    if whole.mttr:
        yield Figure("MTTR", duration(whole.mttr.value, unit), bounds_of(analysis, whole.mttr))
    if whole.availability:
        yield Figure("Availability", _share(whole.availability.value), bounds_of(analysis, whole.availability, _share))
    if whole.mean_cost:
        yield Figure("Cost of a repair", three_digits(whole.mean_cost.value), bounds_of(analysis, whole.mean_cost))
    if whole.planned_stops:
        detail = "not counted as failures"
        if whole.with_planned_stops is not None:
            detail = f"availability with them {_share(whole.with_planned_stops)}"
        if math.isfinite(whole.planned_downtime):
            detail = f"{duration(whole.planned_downtime, unit)}; {detail}"
        yield Figure("Planned stops", f"{whole.planned_stops:,}", detail)


def _cautions(analysis: Analysis, whole: RepairAverages) -> Iterator[Caution]:
    trend, fleet = fleet_trend(analysis), fleet_of(analysis)
    if trend.is_shown:
        now = f" The MTBF is now about {duration(trend.mtbf.value, analysis.unit)}." if trend.follows_law else ""
        text = f"These are averages over a log that is {VERDICTS[trend.verdict].lower()}.{now}"
        yield Caution(text, "average-under-trend", Weight.DECISIVE)
    if whole.mttr is None or fleet.downtime is None:
        text = "The log gives no downtimes. For MTTR and availability, add each stop's length, or its end."
        yield Caution(text, "no-downtimes", Weight.NOTE)
        return
    if whole.availability is None:
        text = "Availability needs ages and downtimes that are both times, each with its unit."
        yield Caution(text, "no-availability", Weight.NOTE)
    if unknown := int(np.isnan(fleet.downtime).sum()):
        text = f"The downtime of {counted(unknown, 'failure')} is not known, and is taken at the mean of the others."
        yield Caution(text, "unknown-amounts")
    if (known := fleet.downtime.size - unknown) < _FEW_DOWNTIMES:
        text = (
            f"With {counted(known, 'downtime')}, a rare long stop may be yet to come: the MTTR could exceed its bounds."
        )
        yield Caution(text, "few-downtimes")


def _chart(analysis: Analysis, kind: str, rows: dict[str, RepairAverages]) -> Chart:
    ranked = sorted(rows, key=lambda name: rows[name].mtbf.value)
    bars = [Range(shortened(name, 32), rows[name].mtbf, "MTBF") for name in ranked]
    caption = f"Dot: the estimate. Bar: {percent(analysis.level, 4)} bounds. Arrowhead: no bound within the chart."
    return Chart(f"MTBF of each {kind}", ranges(bars, life_axis(analysis.unit, "MTBF", bars)), caption)


def _table(analysis: Analysis, kind: str, rows: list[tuple[str, RepairAverages]]) -> Table:
    units = {"MTBF": analysis.unit, "MTTR": log_of(analysis).downtime_unit, "Availability": ""}

    def cells(name: str, averages: RepairAverages) -> dict[str, object]:
        row: dict[str, object] = {kind.capitalize(): name, "Failures": averages.failures}
        figures: list[Estimate[float] | None] = [averages.mtbf, averages.mttr, averages.availability]
        for (label, unit), figure in zip(units.items(), figures, strict=True):
            if figure is not None:
                row[age_title(unit, label)] = figure.value
                row |= {f"{label} lower": figure.lower, f"{label} upper": figure.upper}
        return row | ({"Planned stops": averages.planned_stops} if rows[0][1].planned_stops else {})

    frame = pd.DataFrame([cells(*row) for row in rows])
    shares = ("Availability", "Availability lower", "Availability upper")
    formats = dict.fromkeys(shares, _share_cell)
    more = [name for name in ("MTTR lower", "MTTR upper", *shares[1:]) if name in frame]
    caption = f"Lower and upper: {percent(analysis.level, 4)} bounds."
    return Table("MTBF and availability", frame, formats, caption, more=more)


def _share_cell(fraction: float) -> str:
    return f"{fraction:.2%}" if fraction < 0.9999 else percent(fraction)
