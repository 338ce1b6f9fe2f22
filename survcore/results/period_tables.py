"""The period tables that a file gives: one for each group, and for each calendar window of a register."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from survcore.analysis import Analysis
from survcore.basics.cache import cached_on_owner
from survcore.basics.confidence import tail
from survcore.basics.wording import counted
from survcore.cautions import Caution
from survcore.errors import NotEstimable
from survcore.reading import Reading
from survcore.results.each_group import NoGroupEstimable
from survcore.results.life_tables import spacing_of
from survcore.tables.age_bands import counted_bands
from survcore.tables.breaks import round_width
from survcore.tables.period import table_with_open_band
from survcore.tables.rate_ratio import RateRatio
from survcore.tables.register import registers_by_group
from survcore.tables.rows_by_group import rows_by_group
from survcore.tables.windows import Stays, Window, as_day, compare_windows

_ROUND_BANDS = 12
_FEW = 10  # failures
_UNEQUAL = Caution(
    "The age bands are of unequal width, and each row's failed / at risk is taken as the chance of failing anywhere "
    "in its band. If the counts are one year's, whatever the band, give the length of the period.",
    "unequal-bands",
)


@dataclass(frozen=True)
class Windows:
    """The window asked about, the one that it is or would be compared with, and the span of the records."""

    chosen: Window
    other: Window
    records: Window


@dataclass(frozen=True)
class TableKey:
    """Whose table it is. An `earlier` one is of the window compared with."""

    group: str
    earlier: bool = False


@dataclass(frozen=True, eq=False)
class PeriodTables:
    """Only a register has `windows`. `ratio` is the chosen window's failure rate over the other's, if compared."""

    frames: dict[TableKey, pd.DataFrame]
    cautions: list[Caution]
    windows: Windows | None = None
    ratio: RateRatio | None = None
    refusals: dict[TableKey, NotEstimable] = field(default_factory=dict)


def period_tables(analysis: Analysis) -> PeriodTables:
    """The tables of a file of period counts, or of a register."""
    return _from_register(analysis) if analysis.reading.period_counts is None else _from_counts(analysis)


def has_life_expectancy(frame: pd.DataFrame) -> bool:
    """Whether a table's life expectancy rests on the data enough to lead with."""
    return bool(np.isfinite(first_watched_row(frame)["life_expectancy"])) and not frame.attrs["extrapolation"]


def first_watched_row(frame: pd.DataFrame) -> pd.Series:
    """The first band with any exposure."""
    return frame[frame["exposure"] > 0].iloc[0]


def _from_counts(analysis: Analysis) -> PeriodTables:
    settings, counts, miss = analysis.settings.tables, _counts(analysis.reading), tail(analysis.level)
    shown = {name: counts[name] for name in analysis.groups}
    bands = {
        name: counted_bands(rows["age"], rows["end"], rows["failed"], rows["at_risk"], settings.period, miss)
        for name, rows in shown.items()
    }
    frames = {TableKey(name): table_with_open_band(rows, settings.closing) for name, rows in bands.items()}
    widths = np.concatenate([np.diff(rows.breaks)[rows.watched] for rows in bands.values()])
    unequal = widths.max() > 1.01 * widths.min() and settings.period is None
    return PeriodTables(frames, [_UNEQUAL] if unequal else [])


@cached_on_owner
def _counts(reading: Reading) -> dict[str, pd.DataFrame]:
    """Each group's counts. Rows for the same band, such as those of several years, are added up."""
    assert reading.period_counts is not None
    return {
        name: rows.groupby(["age", "end"], as_index=False)[["failed", "at_risk"]].sum()
        for name, rows in rows_by_group(reading.period_counts.query("at_risk > 0")).items()
    }


def windows_of(analysis: Analysis) -> Windows:
    """A register's windows: by default, the records' last twelve months and the twelve before."""
    settings, spans = analysis.settings.tables, [fleet.dates for fleet in registers_by_group(analysis.reading).values()]
    records = Window(min(span.first for span in spans), max(span.last for span in spans))
    chosen = _window(settings.first_day, settings.last_day, Window.year_to(records.last))
    return Windows(chosen, _window(settings.other_first_day, settings.other_last_day, chosen.previous()), records)


def _window(first: str, last: str, usual: Window) -> Window:
    """The window between two days. An end that is not given is the usual one, or else a year from the other end."""
    end = as_day(last) if last else usual.last
    if not first:
        return usual if end == usual.last else Window.year_to(end)
    return Window(as_day(first), end) if last or as_day(first) <= end else Window.year_from(as_day(first))


def _from_register(analysis: Analysis) -> PeriodTables:
    settings, windows = analysis.settings.tables, windows_of(analysis)
    shown = [windows.chosen, windows.other] if settings.compare else [windows.chosen]
    stays, refusals = _stays(analysis, shown)
    start = settings.start or min(units.span[0] for units in stays.values())
    stop = max(start, *(units.span[1] for units in stays.values()))
    reach = min(settings.open_from, stop) if settings.open_from and settings.open_from > start else stop
    breaks = spacing_of(settings).between(start, stop, round_width(reach - start, _ROUND_BANDS))
    frames = {
        key: table_with_open_band(units.bands(breaks, analysis.level), settings.closing) for key, units in stays.items()
    }
    ratio, doubts = _compared(stays, windows, analysis.level)
    last = windows.records.last
    cut_short = [
        Caution(f"The records end on {last}, so the window {window} is counted only to that day.", "window-cut-short")
        for window in shown
        if window.last > last
    ]
    return PeriodTables(frames, [*cut_short, *doubts], windows, ratio, refusals)


def _stays(analysis: Analysis, windows: list[Window]) -> tuple[dict[TableKey, Stays], dict[TableKey, NotEstimable]]:
    """The units of each group in each window, and the refusals where there are none."""
    fleets = registers_by_group(analysis.reading)
    stays, refusals = {}, {}
    for place, window in enumerate(windows):
        for group in analysis.groups:
            try:
                stays[TableKey(group, place > 0)] = fleets[group].within(window)
            except NotEstimable as refusal:
                refusals[TableKey(group, place > 0)] = NotEstimable(refusal.reason, refusal.remedy)
        if not stays:
            raise NoGroupEstimable({key.group: refusal for key, refusal in refusals.items()})
    return stays, refusals


def _compared(stays: dict[TableKey, Stays], windows: Windows, level: float) -> tuple[RateRatio | None, list[Caution]]:
    """The rate ratio between the windows, within the groups that are in both; or why there is none."""
    earlier = {key.group: units for key, units in stays.items() if key.earlier}
    pairs = [(stays[TableKey(group)], units) for group, units in earlier.items() if TableKey(group) in stays]
    chosen, other = windows.chosen, windows.other
    if not pairs:
        return None, []
    if chosen.overlaps(other):
        text = (
            f"The windows {chosen} and {other} overlap, so they share failures and cannot be tested against each "
            "other. Move one of them."
        )
        return None, [Caution(text, "windows-overlap")]
    ratio = compare_windows(pairs, level)
    if np.isnan(ratio.estimate):
        text = (
            f"No unit failed at an age that was watched in both {chosen} and {other}, so their failure rates cannot "
            "be compared. Try longer windows."
        )
        return None, [Caution(text, "no-common-failures")]
    failed = sum(units.failed.sum() for pair in pairs for units in pair)
    few = Caution(f"The comparison rests on {counted(failed, 'failure')}, so its bounds are rough.", "few-to-compare")
    return ratio, [few] if failed < _FEW else []
