"""How the test that gave the data would have stopped, had the lives been different."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from survcore.basics.arrays import Floats, Ints, just_above, just_below
from survcore.life_data import LifeData
from survcore.nonparametric import risk_table

_MAX_STOPS = 12


@dataclass(frozen=True, eq=False)
class CensoringPlan:
    """The `units` (one row a repeat) that would be suspended at each of the ages `stops`, if still running."""

    stops: Floats
    units: Floats


def is_failure_censored(data: LifeData) -> bool:
    """Whether every suspension, if there is any, sits at the last failure."""
    table = risk_table(data)
    return bool(table.failed[-1] > 0 and not table.suspended[:-1].any())


def censoring_plan(data: LifeData, resamples: int) -> CensoringPlan:
    """A suspended unit keeps its stopping age. A failed one draws a later one from the curve of stopping ages."""
    table, rng = risk_table(data), np.random.default_rng(3)
    stopped, failed = np.flatnonzero(table.suspended > 0), np.flatnonzero(table.failed > 0)
    stops, suspended = np.append(table.age[stopped], np.inf), np.append(table.suspended[stopped], 0)
    # Kaplan-Meier with the roles reversed: the hazard of being stopped, among the units that did not fail there.
    with np.errstate(divide="ignore"):
        hazard = np.cumsum(-np.log1p(-suspended[:-1] / (table.at_risk - table.failed)[stopped]))
    ages = np.repeat(table.age[failed], table.failed[failed].astype(np.intp))
    passed = np.append(0, hazard)[stops.searchsorted(just_below(ages))]
    drawn = hazard.searchsorted(passed + rng.standard_exponential((resamples, ages.size)))
    stops, group = _grouped(stops, suspended + np.bincount(drawn.ravel(), minlength=stops.size) / resamples, ages)
    cells = (np.arange(resamples)[:, None] * stops.size + group[drawn]).ravel()
    units = np.bincount(cells, minlength=resamples * stops.size).reshape(resamples, -1) + np.bincount(group, suspended)
    used = units.any(axis=0)
    return CensoringPlan(stops[used], units[:, used].astype(float))


def _grouped(stops: Floats, units: Floats, failures: Floats) -> tuple[Floats, Ints]:
    """At most two dozen stopping ages: neighbours merge, by equal shares of the units and of the failures to come."""
    if stops.size <= 2 * _MAX_STOPS:
        return stops, np.arange(stops.size)
    finite, count = stops[:-1], units[:-1]
    exposed = np.cumsum(count * np.interp(finite, np.append(0, just_above(failures)), np.arange(failures.size + 1)))
    share = np.cumsum(count) / count.sum() + exposed / max(exposed[-1], 1e-300)
    group = np.unique(np.ceil(share * _MAX_STOPS - 1e-9), return_inverse=True)[1]
    merged = np.bincount(group, count * finite) / np.bincount(group, count)
    return np.append(merged, np.inf), np.append(group, merged.size)
