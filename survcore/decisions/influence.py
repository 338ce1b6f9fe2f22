"""The rows whose removal moves a B-life most."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from survcore.basics.arrays import Floats, Ints
from survcore.basics.progress import with_progress
from survcore.basics.wording import b_life
from survcore.errors import NotEstimable
from survcore.life_data import LifeData
from survcore.parametric import METHODS, Fit, LifeModel, fit

Fitter = Callable[[LifeData], Fit]

_LISTED, _SCREENED = 5, 20  # rows
_ALL_TRIED = 40  # rows; of more, only the most influential are refitted
_LONG = 50_000  # rows from which the first-order ranking is trusted with no extra rows
_DRAWS_A_PARAMETER = 3


def influential_rows(data: LifeData, fraction: float = 0.1, fitter: Fitter = fit) -> pd.DataFrame:
    """The rows that move the B-life most when left out, each with all its units, the most influential first.

    `row` is the place in `data`, and `life` the B-life that `fitter` finds without it. That is NaN, and comes first,
    where no fit is left. `change` is relative to the B-life from all rows.
    """
    whole = fitter(data)
    estimate = whole.quantile(fraction)
    if not np.isfinite(estimate):
        raise NotEstimable(
            f"By this fit {b_life(fraction)} is never reached, so no row can be said to move it.",
            "Ask for a smaller fraction failed.",
        )
    if estimate == 0:
        raise NotEstimable(
            f"By this fit {b_life(fraction)} is 0, since that many units are dead on arrival, so no row can be said to "
            "move it by some share.",
            "Ask for a larger fraction failed.",
        )
    rows = _candidates(whole, fraction)
    lives = np.array([_life_without(data, row, fraction, fitter) for row in with_progress(rows, "Leaving rows out")])
    with np.errstate(divide="ignore", invalid="ignore"):
        change = (lives - estimate) / abs(estimate)
    order = np.argsort(-np.nan_to_num(np.abs(change), nan=np.inf), kind="stable")[:_LISTED]
    return pd.DataFrame({"row": rows[order], "life": lives[order], "change": change[order]})


def without(data: LifeData, row: int) -> LifeData:
    """The data less one row."""
    return data.take(np.arange(len(data)) != row)


def _life_without(data: LifeData, row: int, fraction: float, fitter: Fitter) -> float:
    try:
        return float(fitter(without(data, row)).quantile(fraction))
    except NotEstimable:
        return np.nan


def _candidates(whole: Fit, fraction: float) -> Ints:
    """The rows worth refitting without: those of greatest first-order influence, the first failure and the oldest."""
    data = whole.data
    if len(data) <= _ALL_TRIED:
        return np.arange(len(data))
    tried = _LISTED if len(data) > _LONG else _SCREENED
    most_influential = np.argpartition(-np.abs(_first_order_influence(whole, fraction)), tried)[:tried]
    return np.union1d(most_influential, [data.upper.argmin(), data.age.argmax()])


@np.errstate(all="ignore")
def _first_order_influence(whole: Fit, fraction: float) -> Floats:
    """Each row's influence on the B-life: its score, through the information that the scores themselves estimate.

    Scores and gradient are finite differences towards a few of the fit's own draws, which any model has. The draws
    outnumber the parameters, so the information is inverted only in its leading directions.
    """
    if whole.method in METHODS and whole.method != "mle":  # its draws would take a bootstrap
        whole = fit(whole.data, whole.distribution)
    data, parameters = whole.data, len(whole.params)
    nearby = whole.draws(_DRAWS_A_PARAMETER * parameters, method="fisher" if "fisher" in whole.bounds else None)
    scores = _log_likelihoods(data, nearby) - _log_likelihoods(data, whole.model)
    gradient = np.ravel(nearby.quantile(fraction)) - whole.quantile(fraction)
    scores, gradient = (np.nan_to_num(values, posinf=0, neginf=0) for values in (scores, gradient))
    weighted = scores * data.count
    sizes, directions = np.linalg.eigh(weighted @ scores.T)
    sizes, directions = sizes[-parameters:], directions[:, -parameters:]
    return np.nan_to_num(directions @ (gradient @ directions / sizes)) @ weighted


def _log_likelihoods(data: LifeData, model: LifeModel) -> Floats:
    """The log-likelihood of one unit of each row. Draws of a model give one row of these each."""
    terms = -model.cumulative_hazard(data.lower)
    exact, within = data.is_failure, data.is_interval
    terms[..., exact] += np.log(model.hazard(data.lower[exact]))
    terms[..., within] += np.log(-np.expm1(-terms[..., within] - model.cumulative_hazard(data.upper[within])))
    if data.has_late_entry or data.has_cutoff:
        terms -= np.log(model.survival(data.entry) - model.survival(data.cutoff))
    return terms
