"""The distributions ranked over all the groups shown."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from survcore.analysis import Analysis
from survcore.basics.cache import cached_on_owner
from survcore.errors import NotEstimable
from survcore.life_data import LifeData
from survcore.parametric import DISTRIBUTIONS, Fit, fit_single, rank_fits
from survcore.results.fit_data import fitted_groups
from survcore.results.groups import Refusals, estimate_each_group

CLOSE = 4
"""A difference in AICc that the data cannot be said to show: odds of about seven to one."""
_SUMMED = ["log_likelihood", "aicc", "bic", "anderson_darling"]


@dataclass(frozen=True, eq=False)
class Ranking:
    """`scores` has the columns of `rank_fits`, summed over the groups, with one row a distribution and the best first.

    `fits` holds each group's fit for each distribution that all can take. `refusals` says why a group has no fit at
    all, and `left_out` why it has only the exponential, which would leave the others nothing to choose from.
    """

    scores: pd.DataFrame
    fits: Mapping[str, Mapping[str, Fit]]
    refusals: Refusals
    left_out: Mapping[str, str]

    @property
    def close(self) -> list[str]:
        """The best distribution, and those that the data cannot tell from it."""
        return [name for name in self.fits if self.scores["delta"][name] <= CLOSE]


def rank_distributions(analysis: Analysis) -> Ranking:
    """Fit every distribution to each group by maximum likelihood, and rank them by the sum of the groups' AICc."""
    groups = fitted_groups(analysis)
    scores, refusals = estimate_each_group(groups, _scores)
    left_out = {name: own["reason"]["weibull"] for name, own in scores.items() if (own["reason"] == "").sum() < 2}
    if len(left_out) == len(scores):
        left_out = {}
    ranked = [name for name in scores if name not in left_out]
    totals = _totals([scores[name] for name in ranked])
    fits = {
        distribution: {name: fit_single(groups[name], distribution) for name in ranked}
        for distribution in totals.index[totals["reason"] == ""]
    }
    if not fits:
        raise NotEstimable("No one distribution can be fitted to every group.", "Show one group at a time.")
    return Ranking(totals, fits, refusals, left_out)


@cached_on_owner
def _scores(data: LifeData) -> pd.DataFrame:
    """`rank_fits` without the fits: they point back at the data, and inside a frame would never be freed."""
    return rank_fits(data).set_index("distribution").drop(columns="fit")


def _totals(scores: list[pd.DataFrame]) -> pd.DataFrame:
    """Sum the groups' scores. Where AICc does not exist for every distribution, the units are too few to rank by it."""
    names, rows = sorted(DISTRIBUTIONS), [own.to_dict("index") for own in scores]
    sums = {score: [sum(own[name][score] for own in rows) for name in names] for score in _SUMMED}
    totals = pd.DataFrame(sums, names)
    fitted = totals["log_likelihood"].notna()
    totals["delta"] = totals["aicc"] - totals["aicc"].min() if totals["aicc"][fitted].notna().all() else np.nan
    totals["weight"] = np.exp(-totals["delta"] / 2) / (np.exp(-totals["delta"] / 2).sum() or 1)
    totals["reason"] = [max(own[name]["reason"] for own in rows) for name in names]
    return totals.sort_values(["delta", "log_likelihood"], ascending=[True, False])
