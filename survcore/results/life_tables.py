"""The life table that the settings ask for: its kind and intervals, and each group's actuarial table."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from survcore.analysis import Analysis
from survcore.analysis.settings.tables import RATE_UNITS, RateUnit, TableSettings
from survcore.basics.cache import cached_on_owner
from survcore.life_data import LifeData
from survcore.results.each_group import Refusals, estimate_each_group
from survcore.tables.default_intervals import ActuarialTable, Spacing, awaits_resamples, table_with_defaults

_NEARLY = 0.02  # of the age reached
_WELL_WATCHED = 0.1  # of the most units that entered any interval
_HOURS = {"h", "hr", "hrs", "hour", "hours"}


def table_kind(analysis: Analysis) -> str:
    """The kind of table chosen, or else the one that suits the file."""
    return analysis.settings.tables.kind or suited_kind(analysis)


def suited_kind(analysis: Analysis) -> str:
    """The kind of table that suits the file."""
    if analysis.reading.period_counts is not None:
        return "period"
    return "warranty" if analysis.reading.shipments is not None else "actuarial"


def spacing_of(settings: TableSettings) -> Spacing:
    """The intervals that the settings ask for."""
    return Spacing(
        breaks=settings.breaks if settings.spacing == "breaks" else (),
        width=settings.width if settings.spacing == "width" else None,
        number=settings.number if settings.spacing == "number" else None,
        open_from=settings.open_from,
    )


def rate_units(unit: str) -> dict[str, RateUnit]:
    """The units of failure rate on offer: FIT only where age is in hours."""
    in_hours = bool(_HOURS.intersection(unit.casefold().split()))
    return {name: scale for name, scale in RATE_UNITS.items() if in_hours or name != "fit"}


def common_start(starts: list[float], reach: float) -> float | None:
    """The age at which several tables start, if they do so nearly enough together to be compared."""
    return min(starts) if max(starts) - min(starts) <= _NEARLY * reach else None


@dataclass(frozen=True, eq=False)
class ActuarialTables:
    """The `units` of each group that reached the first age, the `tables` of those that have one, and the refusals."""

    analysis: Analysis
    units: dict[str, LifeData]
    tables: dict[str, ActuarialTable]
    refusals: Refusals

    @cached_property
    def frames(self) -> dict[str, pd.DataFrame]:
        return {name: table.table for name, table in self.tables.items()}

    @cached_property
    def last_age(self) -> float:
        return max(float(frame["start"].iloc[-1]) for frame in self.frames.values())

    @cached_property
    def rate_unit(self) -> str:
        """The unit of failure rate chosen, or else the first in which a typical rate is easy to read."""
        chosen = self.analysis.settings.tables.rate_unit
        if chosen != "automatic" and chosen in rate_units(self.analysis.unit):
            return chosen
        rates = np.concatenate([frame["hazard"] for frame in self.frames.values()])
        typical = np.median(rates[rates > 0]) if np.any(rates > 0) else 1 / self.last_age
        if typical >= 0.01 or not typical > 0:
            return "unit"
        return "thousand" if typical >= 1e-4 else "million"

    @cached_property
    def headline_age(self) -> float:
        """The break at which reliability is quoted: the middle one of those that suit each group."""
        ages = sorted(_headline_age(frame) for frame in self.frames.values())
        return ages[(len(ages) - 1) // 2]

    def headline_row(self, name: str) -> pd.Series:
        """A group's last row, up to the headline age, whose reliability is known. Once 0, reliability stays 0."""
        known = self.frames[name][self.frames[name]["survival"].notna()]
        place = int(np.searchsorted(known["start"], self.headline_age, side="right")) - 1
        row = known.iloc[min(max(place, 1), len(known) - 1)].copy()
        if row["survival"] == 0:
            row["start"] = max(row["start"], self.headline_age)
        return row


def _headline_age(frame: pd.DataFrame) -> float:
    """The first break past the median life, or else the last to which enough units were watched."""
    survival = frame["survival"].to_numpy()
    suitable = np.append(True, survival[:-1] > 0.5) & ~np.isnan(survival)
    if "entered" in frame:
        whole = frame["at_risk"] >= (frame["entered"] + frame["joined"]) * (1 - 1e-9)
        to_the_end = np.where(whole, frame["at_risk"], frame["entered"].shift(-1) + frame["failed"])[:-1]
        suitable[1:] &= to_the_end >= _WELL_WATCHED * frame["entered"].max()
    return float(frame["start"].iloc[max(np.flatnonzero(suitable)[-1], 1)])


def actuarial_tables(analysis: Analysis) -> ActuarialTables | None:
    """Each group's actuarial table. None for period counts, and for a Nevada chart that shows its warranty table."""
    reading, settings = analysis.reading, analysis.settings.tables
    if reading.period_counts is not None or (reading.shipments is not None and table_kind(analysis) != "actuarial"):
        return None
    everyone = _survivors(analysis.shown, settings.start)
    rules = spacing_of(settings), settings.closed, settings.exposure, analysis.level
    units, too_young = estimate_each_group(analysis.groups, lambda data: _survivors(data, settings.start))
    tables, refusals = estimate_each_group(
        units, lambda data: table_with_defaults(data, everyone, *rules, resampled=_resampled(analysis))
    )
    return ActuarialTables(analysis, units, tables, too_young | refusals)


def tables_by_exposure(tables: ActuarialTables) -> dict[str, pd.DataFrame]:
    """The tables that have counts, with each unit counted for the part watched, as an average rate needs.

    Halves would credit a test that stops early in its last interval with age that no unit lived through.
    """
    analysis = tables.analysis
    watched = actuarial_tables(analysis.with_settings(tables=replace(analysis.settings.tables, exposure="watched")))
    return {name: frame for name, frame in (watched or tables).frames.items() if "failed" in frame}


def awaits_resampling(analysis: Analysis) -> bool:
    """Whether any group's bounds come from a bootstrap that has yet to be drawn."""
    groups = (_survivors(data, analysis.settings.tables.start) for data in analysis.groups.values())
    return _resampled(analysis) and any(map(awaits_resamples, groups))


def _resampled(analysis: Analysis) -> bool:
    """Whether a table off Turnbull's curve takes bootstrap bounds: unless the curve is told to take log-log ones."""
    return analysis.settings.curves.interval != "log-log"


def _survivors(data: LifeData, age: float | None) -> LifeData:
    return _given(data, age) if age else data


_given = cached_on_owner(LifeData.given)
