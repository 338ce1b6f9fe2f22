"""The distributions ranked over all the groups shown."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from survcore.analysis import Analysis
from survcore.basics.cache import cached_on_owner
from survcore.errors import NotEstimable
from survcore.life_data import LifeData
from survcore.parametric import DISTRIBUTIONS, MODELS, Fit, FitOptions, rank_fits
from survcore.parametric.model_choice import ModelScore, best_plain, by_score, rank_models
from survcore.parametric.models.dead_on_arrival import alive_on_arrival
from survcore.results.each_group import Refusals, estimate_each_group
from survcore.results.fit_data import fitted_groups
from survcore.results.model_check import part_distribution

CLOSE = 4
"""A difference in AICc that the data cannot be said to show: odds of about seven to one."""
_SUMMED = ["log_likelihood", "aicc", "bic", "anderson_darling"]


@dataclass(frozen=True, eq=False)
class Ranking:
    """`scores` has the columns of `rank_fits`, summed over the groups, with one row a distribution and the best first.

    `fits` holds each group's fit for each distribution that all can take, unless its B-life is negative.
    `refusals` says why a group has no fit at all, and `left_out` why it has only the exponential, which would leave
    the others nothing to choose from.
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
    scores, refusals = estimate_each_group(groups, lambda data: _scores(alive_on_arrival(data)))
    left_out = {name: own["reason"]["weibull"] for name, own in scores.items() if (own["reason"] == "").sum() < 2}
    if len(left_out) == len(scores):
        left_out = {}
    ranked = [name for name in scores if name not in left_out]
    totals = _totals([scores[name] for name in ranked])
    fits = {
        distribution: {name: _plain_fit(groups[name], distribution) for name in ranked}
        for distribution in totals.index[totals["reason"] == ""]
    }
    if not fits:
        raise NotEstimable("No one distribution can be fitted to every group.", "Show one group at a time.")
    negative = [
        name for name, own in fits.items() if any(fit.quantile(analysis.settings.b_life) < 0 for fit in own.values())
    ]
    totals.loc[negative, "reason"] = "Too many units would fail before age 0."
    totals = _weighted(totals)
    return Ranking(totals, {name: fits[name] for name in totals.index if totals["usable"][name]}, refusals, left_out)


def _plain_fit(data: LifeData, distribution: str) -> Fit:
    """The fit that is scored, with the share dead on arrival, which is the same under every distribution."""
    return MODELS["single"].fit(data, FitOptions(distribution, dead_on_arrival=True))


@cached_on_owner
def _scores(data: LifeData) -> pd.DataFrame:
    """`rank_fits` without the fits: they point back at the data, and inside a frame would never be freed."""
    return rank_fits(data).set_index("distribution").drop(columns="fit")


def _totals(scores: list[pd.DataFrame]) -> pd.DataFrame:
    """The sums of the groups' scores, with the reason wherever some group has no fit."""
    names, rows = sorted(DISTRIBUTIONS), [own.to_dict("index") for own in scores]
    totals = pd.DataFrame(
        {score: [sum(own[name][score] for own in rows) for name in names] for score in _SUMMED}, names
    )
    return totals.assign(reason=[max(own[name]["reason"] for own in rows) for name in names])


def _weighted(totals: pd.DataFrame) -> pd.DataFrame:
    """Rank the usable distributions. If AICc does not exist for all of them, the units are too few to rank by it."""
    usable = totals["reason"] == ""
    aicc = totals["aicc"].where(usable & totals["aicc"][usable].notna().all())
    delta = aicc - aicc.min()
    odds = np.exp(-delta / 2)
    ranked = totals.assign(delta=delta, weight=odds / (odds.sum() or 1), usable=usable)
    return ranked.sort_values(["usable", "delta", "log_likelihood"], ascending=[False, True, False])


def rank_group_models(data: LifeData, analysis: Analysis) -> list[ModelScore]:
    """The best plain distribution and each model of several parts, with the best score first."""
    richer = rank_models(data, part_distribution(analysis.settings.fit.distribution))
    scores = [best_plain(data), *(score for score in richer if score.model != "single")]
    return sorted(scores, key=by_score)
