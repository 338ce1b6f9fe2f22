"""The period tables that a file gives: one for each group, and for each window of a register."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from survcore.analysis import Analysis
from survcore.basics.cache import cached_on_owner
from survcore.basics.confidence import tail
from survcore.basics.wording import with_unit
from survcore.errors import NotEstimable
from survcore.reading import Reading
from survcore.sections.phrases import by_name, group_words
from survcore.sections.section import Section
from survcore.sections.tables.choices import spacing_of
from survcore.sections.tables.windows import Windows, comparison, fleets_of, windows_of
from survcore.tables.bands import counted_bands
from survcore.tables.breaks import round_width
from survcore.tables.period import table_with_open_band
from survcore.tables.rows import rows_by_group
from survcore.tables.windows import Stays, Window

_ROUND_BANDS = 12
_UNEQUAL = (
    "The age bands are of unequal width, and each row's failed / at risk is taken as the chance of failing anywhere "
    "in its band. If the counts are one year's, whatever the band, give the length of the period."
)


@dataclass(frozen=True)
class Series:
    """`name` tells the table from the others shown. An `earlier` one is of the window compared with."""

    name: str
    group: str
    earlier: bool = False


@dataclass(frozen=True, eq=False)
class Periods:
    """`when` names the period: "2025". `verdict` sets two windows against each other."""

    frames: dict[Series, pd.DataFrame]
    when: str
    method: str
    cautions: list[str] = field(default_factory=list)
    verdict: Section | None = None


def from_counts(analysis: Analysis) -> Periods:
    settings, every, miss = analysis.settings.tables, _counts(analysis.reading), tail(analysis.level)
    shown = {name: every[name] for name in analysis.groups}
    bands = {
        name: counted_bands(rows["age"], rows["end"], rows["failed"], rows["at_risk"], settings.period, miss)
        for name, rows in shown.items()
    }
    frames = {
        Series(group_words(analysis, name), name): table_with_open_band(rows, settings.closing)
        for name, rows in bands.items()
    }
    widths = np.concatenate([np.diff(rows.breaks)[rows.watched] for rows in bands.values()])
    unequal = widths.max() > 1.01 * widths.min() and settings.period is None
    method = "Each row is a different set of units, so reliability is the running product of 1 − failed / at risk"
    if settings.period:
        method += f", raised to the number of periods of {with_unit(settings.period, analysis.unit)} in its band"
    return Periods(frames, "this period", f"{method}.", [_UNEQUAL] if unequal else [])


@cached_on_owner
def _counts(reading: Reading) -> dict[str, pd.DataFrame]:
    """Rows for the same band, such as those of several years, are added up."""
    assert reading.period_counts is not None
    return {
        name: rows.groupby(["age", "end"], as_index=False)[["failed", "at_risk"]].sum()
        for name, rows in rows_by_group(reading.period_counts.query("at_risk > 0")).items()
    }


def from_register(analysis: Analysis) -> Periods:
    settings, windows = analysis.settings.tables, windows_of(analysis)
    shown = [windows.chosen, windows.other] if settings.compare else [windows.chosen]
    stays, cautions = _stays(analysis, shown)
    start = settings.start or min(units.span[0] for units in stays.values())
    stop = max(start, *(units.span[1] for units in stays.values()))
    reach = min(settings.open_from, stop) if settings.open_from and settings.open_from > start else stop
    breaks = spacing_of(settings).between(start, stop, round_width(reach - start, _ROUND_BANDS))
    frames = {
        series: table_with_open_band(units.bands(breaks, analysis.level), settings.closing)
        for series, units in stays.items()
    }
    cautions += [_outruns(window, windows) for window in shown if window.last > windows.records.last]
    method = (
        "Each unit counts for the ages that it passed through inside the window, both days included. A band's "
        "failure rate is its failures over that exposure."
    )
    verdict = None
    if pairs := _pairs(stays):
        try:
            verdict = comparison(pairs, windows, analysis.level)
        except NotEstimable as refusal:
            cautions.insert(0, str(refusal))
    return Periods(frames, str(windows.chosen), method, cautions, verdict)


def _stays(analysis: Analysis, windows: list[Window]) -> tuple[dict[Series, Stays], list[str]]:
    """The units of each group in each window, and cautions that name the groups with none."""
    fleets = fleets_of(analysis)
    stays: dict[Series, Stays] = {}
    reasons: dict[str, list[str]] = {group: [] for group in fleets}
    for group, fleet in fleets.items():
        for place, window in enumerate(windows):
            parts = [group_words(analysis, group)] * (len(fleets) > 1) + [str(window)] * (len(windows) > 1)
            try:
                stays[Series(" in ".join(parts) or group, group, place > 0)] = fleet.within(window)
            except NotEstimable as refusal:
                reasons[group].append(str(refusal))
    if all(series.earlier for series in stays):
        raise NotEstimable(" ".join(by_name(analysis, {group: texts[:1] for group, texts in reasons.items()})))
    return dict(sorted(stays.items(), key=lambda item: item[0].earlier)), by_name(analysis, reasons)


def _pairs(stays: dict[Series, Stays]) -> list[tuple[Stays, Stays]]:
    earlier = {series.group: units for series, units in stays.items() if series.earlier}
    return [(units, earlier[each.group]) for each, units in stays.items() if not each.earlier and each.group in earlier]


def _outruns(window: Window, windows: Windows) -> str:
    return f"The records end on {windows.records.last}, so the window {window} is counted only to that day."
