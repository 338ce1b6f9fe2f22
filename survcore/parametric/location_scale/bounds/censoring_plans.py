"""When each unit would have entered and been suspended, had the lives been different."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from survcore.basics.arrays import Floats, Ints, just_above, just_below
from survcore.life_data import LifeData
from survcore.nonparametric import risk_table

_MAX_STOPS, _MAX_ENTRIES, _MAX_WINDOWS = 24, 16, 64


@dataclass(frozen=True, eq=False)
class CensoringPlan:
    """Windows of observation, from `entries` to `stops`, and the `units` in each: one row a resample."""

    entries: Floats
    stops: Floats
    units: Floats


def is_failure_censored(data: LifeData) -> bool:
    """Whether the test stopped at a failure (type II censoring): every suspension, if any, is at the last failure."""
    if data.has_intervals or data.has_late_entry:
        return False
    table = risk_table(data)
    return bool(table.failed[-1] > 0 and not table.suspended[:-1].any())


def is_one_shot(data: LifeData) -> bool:
    """Whether each unit was inspected only once, at ages that differ (current status data)."""
    failed = ~data.is_suspension
    never_seen_running = data.lower[failed] <= np.maximum(data.entry[failed], 0)
    return bool(never_seen_running.all() and np.ptp(data.upper[failed]) > 0)


def censoring_plan(data: LifeData, resamples: int) -> CensoringPlan:
    """The windows of observation in each resample, as in Davison and Hinkley's (1997) conditional bootstrap.

    Every unit keeps its entry age. A suspended unit keeps its stopping age, and so does a unit inspected only once.
    Any other failed unit draws a later one from the Kaplan-Meier curve of the stopping ages.
    """
    entries, entry_group = _entry_groups(data)
    by_duration = _stops_follow_entry(data)
    watched = data.age - np.maximum(data.entry, 0) if by_duration else data.age
    keeps_stop = np.full(len(data), True) if is_one_shot(data) else data.is_suspension
    failed_rows = np.flatnonzero(~keeps_stop)
    failed_rows = failed_rows[np.lexsort((entry_group[failed_rows], watched[failed_rows]))]
    failed_rows = np.repeat(failed_rows, data.count[failed_rows].astype(np.intp))

    stops, stopped, hazard = _stopping_hazard(watched, keeps_stop, data.count)
    passed = np.append(0, hazard)[stops.searchsorted(just_below(watched[failed_rows]))]
    waits = np.random.default_rng(3).standard_exponential((resamples, failed_rows.size))
    drawn = hazard.searchsorted(passed + waits)
    kept = stops.searchsorted(just_below(watched[keeps_stop]))

    at_stop = stopped + np.bincount(drawn.ravel(), minlength=stops.size) / resamples
    max_stops = min(_MAX_STOPS, _MAX_WINDOWS // entries.size)
    stops, stop_group = _merged_stops(stops, at_stop, np.sort(watched[failed_rows]), max_stops)
    windows = entries.size * stops.size
    kept_window = entry_group[keeps_stop] * stops.size + stop_group[kept]
    drawn_window = entry_group[failed_rows] * stops.size + stop_group[drawn]
    cells = (np.arange(resamples)[:, None] * windows + drawn_window).ravel()
    units = np.bincount(cells, minlength=resamples * windows).reshape(resamples, windows)
    units = units + np.bincount(kept_window, data.count[keeps_stop], windows)

    entries, stops = np.repeat(entries, stops.size), np.tile(stops, entries.size)
    if by_duration:
        stops = stops + np.maximum(entries, 0)
    used = units.any(axis=0) & (stops > entries)
    return CensoringPlan(entries[used], stops[used], units[:, used].astype(float))


def _entry_groups(data: LifeData) -> tuple[Floats, Ints]:
    """A few entry ages, and the one that stands for each row's. Neighbours merge, by equal shares of the units."""
    if not data.has_late_entry:
        return np.array([-np.inf]), np.zeros(len(data), dtype=np.intp)
    ages, group = np.unique(np.maximum(data.entry, 0), return_inverse=True)
    if ages.size > _MAX_ENTRIES:
        units = np.bincount(group, data.count)
        late = np.cumsum(units * (ages > 0))
        merged = np.unique(np.ceil(late / late[-1] * _MAX_ENTRIES / 2), return_inverse=True)[1]
        ages, group = np.bincount(merged, units * ages) / np.bincount(merged, units), merged[group]
    return np.where(ages > 0, ages, -np.inf), group


def _stops_follow_entry(data: LifeData) -> bool:
    """Whether the late entrants were watched for like durations, rather than until like ages."""
    rows = data.is_suspension & (data.entry > 0)
    if not rows.any():
        return False
    return bool(np.std(data.lower[rows] - data.entry[rows]) <= np.std(data.lower[rows]))


def _stopping_hazard(watched: Floats, is_stopped: np.ndarray, count: Floats) -> tuple[Floats, Floats, Floats]:
    """The distinct stopping ages and then infinity; the units stopped at each; the cumulative hazard of stopping.

    It is Kaplan-Meier with the roles reversed, among the units that did not fail at that age.
    """
    table = risk_table(LifeData(watched, np.where(is_stopped, np.inf, watched), count=count))
    rows = np.flatnonzero(table.suspended > 0)
    with np.errstate(divide="ignore"):
        hazard = np.cumsum(-np.log1p(-table.suspended[rows] / (table.at_risk - table.failed)[rows]))
    return np.append(table.age[rows], np.inf), np.append(table.suspended[rows], 0), hazard


def _merged_stops(stops: Floats, units: Floats, failures: Floats, most: int) -> tuple[Floats, Ints]:
    """At most so many stopping ages, and the one that stands for each of the old ones.

    Neighbours merge, by equal shares of the units and of the failures to come.
    """
    if stops.size <= most:
        return stops, np.arange(stops.size)
    finite, count = stops[:-1], units[:-1]
    failed_by = np.interp(finite, np.append(0, just_above(failures)), np.arange(failures.size + 1))
    exposed = np.cumsum(count * (failed_by if failures.size else finite))
    share = np.cumsum(count) / count.sum() + exposed / max(exposed[-1], 1e-300)
    group = np.unique(np.ceil(share * (most // 2) - 1e-9), return_inverse=True)[1]
    merged = np.bincount(group, count * finite) / np.bincount(group, count)
    return np.append(merged, np.inf), np.append(group, merged.size)
