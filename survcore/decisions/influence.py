"""The rows whose removal moves a B-life most."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pandas as pd

from survcore.basics.arrays import Floats, Ints
from survcore.basics.progress import with_progress
from survcore.errors import NotEstimable
from survcore.life_data import LifeData
from survcore.parametric import Fit, LocationScaleModel, fit

Fitter = Callable[[LifeData], Fit]

_ALL_TRIED = 40  # rows; of more, only the likeliest are refitted
_LONG = 50_000  # rows from which the first-order ranking needs no spares
_NUDGE = 1e-5


def influential_rows(data: LifeData, fraction: float = 0.1, fitter: Fitter = fit, most: int = 5) -> pd.DataFrame:
    """The rows that move the B-life most when left out, each with all its units, the weightiest first.

    `row` is the place in `data`, and `life` the B-life that `fitter` finds without it. That is NaN, and comes first,
    where no fit is left. `change` is relative to the B-life from all rows.
    """
    whole = fitter(data)
    rows = _candidates(whole, fraction, most)
    lives = np.array([_life_without(data, row, fraction, fitter) for row in with_progress(rows, "Leaving rows out")])
    estimate = whole.quantile(fraction)
    with np.errstate(divide="ignore", invalid="ignore"):
        change = (lives - estimate) / abs(estimate)
    order = np.argsort(-np.nan_to_num(np.abs(change), nan=np.inf), kind="stable")[:most]
    return pd.DataFrame({"row": rows[order], "life": lives[order], "change": change[order]})


def without(data: LifeData, row: int) -> LifeData:
    return data.take(np.arange(len(data)) != row)


def _life_without(data: LifeData, row: int, fraction: float, fitter: Fitter) -> float:
    try:
        return float(fitter(without(data, row)).quantile(fraction))
    except NotEstimable:
        return np.nan


def _candidates(whole: Fit, fraction: float, most: int) -> Ints:
    """The likeliest rows, and the first failure and the oldest unit, which can weigh more than first order says."""
    data = whole.data
    if len(data) <= _ALL_TRIED:
        return np.arange(len(data))
    tried = most if len(data) > _LONG else min(max(4 * most, 20), len(data) - 1)
    likeliest = np.argpartition(-np.abs(_first_order(data, whole.model, fraction)), tried)[:tried]
    return np.union1d(likeliest, [data.upper.argmin(), data.age.argmax()])


@np.errstate(all="ignore")
def _first_order(data: LifeData, lives: LocationScaleModel, fraction: float) -> Floats:
    """Each row's pull on the B-life: its score, through the information that the scores themselves estimate."""
    nudged = [replace(lives, mu=lives.mu + _NUDGE * lives.sigma), replace(lives, sigma=lives.sigma * (1 + _NUDGE))]
    nudged, here = nudged[: len(lives.distribution.params)], _log_chances(data, lives)
    scores = np.nan_to_num([_log_chances(data, other) - here for other in nudged], posinf=0, neginf=0)
    slopes = [other.quantile(fraction) - lives.quantile(fraction) for other in nudged]
    weighted = scores * data.count
    return np.linalg.pinv(weighted @ scores.T) @ slopes @ weighted


def _log_chances(data: LifeData, lives: LocationScaleModel) -> Floats:
    """The log-likelihood of one unit of each row."""
    chances = -lives.cumulative_hazard(data.lower)
    chances[data.is_failure] += np.log(lives.hazard(data.lower[data.is_failure]))
    spanned = data.is_interval
    chances[spanned] += np.log(-np.expm1(-chances[spanned] - lives.cumulative_hazard(data.upper[spanned])))
    if data.has_late_entry or data.has_cutoff:
        chances -= np.log(lives.survival(data.entry) - lives.survival(data.cutoff))
    return chances
