"""Turnbull's estimator: the likeliest curve under any mix of censoring and truncation."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from survcore.basics.arrays import Floats, sums_before, totals
from survcore.basics.cache import cached_on_owner
from survcore.basics.wording import number
from survcore.cautions import Caution
from survcore.life_data import LifeData, require_lives
from survcore.nonparametric.curve import Curve
from survcore.nonparametric.curve_cautions import curve_cautions
from survcore.nonparametric.estimators import greenwood, kaplan_meier, running
from survcore.nonparametric.npmle.innermost_intervals import (
    CellRows,
    InnermostIntervals,
    as_cells,
    failures_by_interval,
    places,
    solve_npmle,
)
from survcore.nonparametric.npmle.turnbull_bootstrap import TurnbullBootstrap
from survcore.nonparametric.npmle.variance import ObservedInformation
from survcore.nonparametric.risk_sets import RiskTable, entries
from survcore.nonparametric.steps import Steps


def needs_turnbull(data: LifeData) -> bool:
    """Whether the other estimators refuse these data."""
    return data.has_intervals or data.has_cutoff


def default_curve(data: LifeData) -> Curve:
    """Kaplan-Meier, or Turnbull where the data need it."""
    return turnbull(data) if needs_turnbull(data) else kaplan_meier(data)


@cached_on_owner
def turnbull(data: LifeData) -> Curve:
    """Turnbull's curve: the non-parametric maximum-likelihood estimate, under any censoring and truncation.

    Parameters
    ----------
    data : LifeData
        Any life data, such as failures found at inspections.

    Returns
    -------
    Curve
        Each drop lies somewhere within its interval, from `starts` to `ages`. On failures at known ages it is
        Kaplan-Meier's.

    Examples
    --------
    >>> data = sc.LifeData([-np.inf, 100, 200], [100, 200, np.inf], count=[1, 3, 6])
    >>> sc.turnbull(data).survival([100, 200])
    array([0.9, 0.6])
    """
    require_lives(data)
    if not needs_turnbull(data):
        plain = kaplan_meier(data)
        return Curve("turnbull", replace(plain.steps, bootstrap=TurnbullBootstrap(data)), plain.cautions)
    ages, rows, drops = turnbull_maximum(data)
    steps = _steps(data, ages, rows, drops)
    return Curve("turnbull", steps, (*_cautions(data, ages, rows, drops), *curve_cautions(steps)))


@cached_on_owner
def turnbull_maximum(data: LifeData) -> tuple[Floats, CellRows, InnermostIntervals]:
    """The distinct ages, the rows among them, and the maximum of their likelihood."""
    ages, rows = as_cells(data)
    return ages, rows, solve_npmle(rows)


def _steps(data: LifeData, ages: Floats, rows: CellRows, drops: InnermostIntervals) -> Steps:
    ending = drops.stop < rows.cells  # the last interval may run on for ever
    start, age = ages[(drops.first[ending] - 1) // 2], ages[drops.stop[ending] // 2 - 1]
    failed, hazard = failures_by_interval(rows, drops)[ending], sums_before(drops.hazard[ending])
    table = _table(data, ages, rows, totals(drops.stop[ending] // 2 - 1, failed, ages.size - 1))
    at_risk = table.at_risk_at(age)
    steps = partial(
        Steps, table, start, age, failed, at_risk, np.exp(-hazard), hazard, bootstrap=TurnbullBootstrap(data)
    )
    if is_counted(rows, drops):
        return steps(partial(running, np.add, greenwood, failed, at_risk))
    information = ObservedInformation(rows, drops)
    return steps(partial(information.variance, age.size), information.variance_of_sum)


def is_counted(rows: CellRows, drops: InnermostIntervals) -> bool:
    """Whether every failure's own interval is an innermost one, so that the curve is a product of plain fractions."""
    failing = rows.stop < rows.cells
    own = np.minimum(places(drops.first, rows.cells)[rows.first[failing]], drops.first.size - 1)
    same = np.array_equal(drops.first[own], rows.first[failing]) and np.array_equal(drops.stop[own], rows.stop[failing])
    return same and rows.cutoff.min() == rows.cells


def _table(data: LifeData, ages: Floats, rows: CellRows, failed: Floats) -> RiskTable:
    """The failures expected in each interval count at its right end."""
    running = rows.stop == rows.cells
    suspended = totals(rows.first[running] // 2 - 1, rows.count[running], ages.size)[:-1]
    listed = np.flatnonzero(failed + suspended > 0)
    return RiskTable(ages[listed], failed[listed], suspended[listed], *entries(data))


def _cautions(data: LifeData, ages: Floats, rows: CellRows, drops: InnermostIntervals) -> Iterator[Caution]:
    if data.cutoff.max() < np.inf:
        yield Caution(
            f"Every unit was seen only because it failed in time, so the curve is that of units that fail by age "
            f"{number(data.cutoff.max())}. It says nothing of how many last longer.",
            "conditional-on-cutoff",
        )
    if data.has_cutoff and np.any(rows.stop <= drops.first[0]):
        age = number(ages[(drops.first[0] - 1) // 2])
        yield Caution(
            f"No unit that could have failed later was seen to fail before age {age}, "
            "so the curve gives the earlier failures no weight. It is not to be trusted.",
            "early-failures-unweighted",
        )
    if not drops.converged:
        yield Caution(
            "The likelihood has no clear maximum: the units' windows of observation overlap too little to tie the "
            "curve together. It is not to be trusted; a fitted distribution may do better.",
            "no-clear-maximum",
        )
    elif data.has_cutoff and ObservedInformation(rows, drops).singular:
        yield Caution(
            "Other curves fit these right-truncated data just as well, so some of the steps are arbitrary, and the "
            "curve has no standard errors. A fitted distribution may do better.",
            "maximum-not-unique",
        )
