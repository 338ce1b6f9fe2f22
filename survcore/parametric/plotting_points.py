"""Plotting positions: an estimate of the fraction failed at each failure, that supposes no distribution."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import expit

from survcore.basics.arrays import Floats, Ints, just_below
from survcore.basics.cache import cached_on_owner
from survcore.basics.choices import Option, pick
from survcore.errors import DataError, NotEstimable
from survcore.life_data import LifeData, require_lives
from survcore.nonparametric import needs_turnbull, risk_table
from survcore.parametric.plotting_position_formulas import HEURISTICS, Heuristic, default_heuristic

TIES = {
    "each": Option("A point for each", "Failures at one age take successive ranks, as in Minitab."),
    "highest": Option("Highest rank only", "One point an age, at its last rank: better for grouped counts."),
}
_MAX_EXPANDED, _THINNED = 100_000, 20_000


class PlottingPoints(NamedTuple):
    """`weight` is how many points each stands for. `order` is its place among the failures, from 0."""

    age: Floats
    probability: Floats
    rank: Floats
    weight: Floats
    order: Floats


def plotting_positions(
    data: LifeData, name: str | None = None, *, ties: str = "each", most: int | None = None
) -> pd.DataFrame:
    """The points of a probability plot: the fraction failed at each failure, with no distribution supposed.

    Parameters
    ----------
    data : LifeData
        Any life data.
    name : str, optional
        The formula: "benard", "median", "exact", "filliben", "beard", "tukey", "blom", "gringorten", "hazen",
        "midpoint", "larsen", "mean", "weibull", "ecdf-adj", "modal", "ecdf", "none", "dpw", "kaplan-meier",
        "nelson-aalen", "fleming-harrington" or "turnbull". By default Benard's, or Nelson-Aalen under late
        entry, or Turnbull for inspections and right truncation.
    ties : {"each", "highest"}
        Whether each tied failure gets a point, or only the one of highest rank.
    most : int, optional
        Keep about this many points, evenly up the paper. Counts of over 100,000 failures are always thinned.

    Returns
    -------
    DataFrame
        One row a point: `time`; `probability`; `rank`, which is Johnson's adjusted rank or the failures so far;
        the `position` in `data` of a row that failed there; and `weight`, how many points it stands for.

    Examples
    --------
    >>> data = sc.LifeData.from_times([410, 650, 820, 1010], suspensions=[700, 1200, 1200, 1200])
    >>> sc.plotting_positions(data)[["time", "probability", "rank"]].round(3)
         time  probability   rank
    0   410.0        0.083  1.000
    1   650.0        0.202  2.000
    2   820.0        0.341  3.167
    3  1010.0        0.480  4.333
    """
    require_lives(data)
    placed = points(data, default_heuristic(data) if name is None else name, ties, most)
    rows, ends, failed = _failed_rows(data)
    if needs_turnbull(data):
        place = ends.searchsorted(just_below(placed.age))
    else:
        place = failed.searchsorted(placed.order, "right")
    position = data.position[rows[np.minimum(place, rows.size - 1)]]
    columns = {"time": placed.age, "probability": placed.probability, "rank": placed.rank}
    return pd.DataFrame(columns | {"position": position, "weight": placed.weight})


@cached_on_owner
def _failed_rows(data: LifeData) -> tuple[Ints, Floats, Floats]:
    """The rows that failed, in order of age; their ages; and the running count."""
    rows = np.flatnonzero(~data.is_suspension)
    rows = rows[np.argsort(data.upper[rows], kind="stable" if rows.size < _MAX_EXPANDED else None)]
    return rows, data.upper[rows], np.cumsum(data.count[rows])


@cached_on_owner
def points(data: LifeData, name: str, ties: str, most: int | None) -> PlottingPoints:
    """The points of `plotting_positions`, as arrays."""
    heuristic = pick(HEURISTICS, name, "plotting position")
    pick(TIES, ties, "rule for ties")
    if most is not None and most < 2:
        raise DataError(f"Thinning must keep at least 2 points, not {most}.")
    return _estimated(data, heuristic, most) if heuristic.curve else _ranked(data, heuristic, ties, most)


def _estimated(data: LifeData, heuristic: Heuristic, most: int | None) -> PlottingPoints:
    assert heuristic.curve
    steps = heuristic.curve(data).steps
    index, weight = _runs(np.arange(1.0, np.isfinite(steps.age).sum() + 1), most)
    kept = index.astype(np.intp)
    failed = np.cumsum(steps.failed)[kept]
    return PlottingPoints(steps.age[kept], -np.expm1(-steps.hazard[kept + 1]), failed, weight, failed - 1)


def _ranked(data: LifeData, heuristic: Heuristic, ties: str, most: int | None) -> PlottingPoints:
    assert heuristic.from_rank
    if needs_turnbull(data) or data.has_late_entry:
        raise NotEstimable(
            f"{heuristic.label} positions rank the units, which needs every failure's age and every unit watched "
            "from new.",
            f"Use {HEURISTICS[default_heuristic(data)].label} positions, which take these data.",
            code="cannot-be-ranked",
        )
    age, failed, at_risk = risk_table(data).failures
    # Johnson (1964): the step from rank to rank grows as suspensions leave, and only then.
    step = np.cumprod((np.append(data.units, (at_risk - failed)[:-1]) + 1) / (at_risk + 1))
    last_rank, so_far = np.cumsum(failed * step), np.cumsum(failed)
    ends = so_far if ties == "each" else np.arange(1.0, age.size + 1)
    if most is None and ties == "each" and data.failures > max(len(data), _MAX_EXPANDED):
        most = _THINNED
    index, weight = _runs(ends, most)
    block = ends.searchsorted(index, "right")
    behind = ends[block] - 1 - index
    rank = last_rank[block] - behind * step[block]
    return PlottingPoints(age[block], heuristic.from_rank(rank, data.units), rank, weight, so_far[block] - 1 - behind)


def _runs(ends: Floats, most: int | None) -> tuple[Floats, Floats]:
    """The middle point of each run, and the run's length. `ends` are the running counts of points, age by age."""
    total = ends[-1] if ends.size else 0
    if most is None or total <= most:
        return np.arange(total), np.ones(int(total))
    by_age = ends if ends.size <= most // 2 else ends[-1:]
    evenly = np.round(total * expit(np.linspace(-1, 1, most - by_age.size) * np.log(total)))
    edges = np.unique(np.concatenate([[0], evenly, by_age]))
    # Halves round to even, so that the middles lean neither early nor late.
    return np.round((edges[:-1] + edges[1:] - 1) / 2), np.diff(edges)
