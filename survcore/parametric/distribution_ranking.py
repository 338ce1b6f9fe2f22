"""All the distributions, ranked."""

import numpy as np
import pandas as pd

from survcore.basics.progress import with_progress
from survcore.errors import NotEstimable
from survcore.life_data import LifeData, require_lives
from survcore.parametric.anderson_darling import anderson_darling
from survcore.parametric.location_scale.distributions import DISTRIBUTIONS
from survcore.parametric.models.single import fit_single

_COLUMNS = "distribution parameters log_likelihood aicc bic anderson_darling delta weight fit reason".split()  # noqa: SIM905


def rank_fits(data: LifeData) -> pd.DataFrame:
    """Fit every distribution by maximum likelihood, and rank them by AICc.

    Parameters
    ----------
    data : LifeData
        Any life data.

    Returns
    -------
    DataFrame
        One row a distribution, the best first. `delta` is its distance from the best AICc, `weight` its Akaike
        weight, and `fit` its Fit. `anderson_darling` is NaN where it is not defined. With too few units for
        AICc, rows follow the rest, by log-likelihood. One that cannot be fitted comes last, with None as its
        `fit` and the `reason`.

    Examples
    --------
    >>> data = sc.LifeData.from_times([410, 650, 820, 1010], suspensions=[700, 1200, 1200, 1200])
    >>> sc.rank_fits(data)["distribution"].head(3).tolist()
    ['exponential', 'lognormal', 'loglogistic']
    """
    require_lives(data)
    rows = [_row(data, name) for name in with_progress(DISTRIBUTIONS, "Fitting every distribution")]
    if all(row["fit"] is None for row in rows):
        raise NotEstimable(rows[0]["reason"])
    best = np.fmin.reduce([row["aicc"] for row in rows])
    odds = np.exp([(best - row["aicc"]) / 2 for row in rows])
    for row, weight in zip(rows, odds / (np.nansum(odds) or 1), strict=True):
        row.update(delta=row["aicc"] - best, weight=weight)
    rows.sort(key=lambda row: tuple(np.nan_to_num([row["aicc"], -row["log_likelihood"]], nan=np.inf)))
    return pd.DataFrame(rows, columns=_COLUMNS)


def _row(data: LifeData, name: str) -> dict:
    free, units = len(DISTRIBUTIONS[name].params), data.units
    try:
        fitted, reason = fit_single(data, name), ""
    except NotEstimable as refusal:
        fitted, reason = None, str(refusal)
    value = fitted.log_likelihood if fitted else np.nan
    return {
        "distribution": name,
        "parameters": free,
        "log_likelihood": value,
        "aicc": -2 * value + 2 * free * units / (units - free - 1) if units > free + 1 else np.nan,
        "bic": -2 * value + free * np.log(units),
        "anderson_darling": anderson_darling(data, fitted.model) if fitted else np.nan,
        "fit": fitted,
        "reason": reason,
    }
