"""The weighted log-rank test, for groups whose units at risk can be counted at each failure age."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.sparse.csgraph import connected_components

from survcore.basics.arrays import Floats
from survcore.basics.choices import Option
from survcore.cautions import Caution
from survcore.nonparametric.risk_sets import RiskTable, merge_ties

PERMUTATIONS = 4999
SEED = 1972
_CELLS = 90_000  # in one matrix of groups by ages


@dataclass(frozen=True)
class Weighting(Option):
    """`weight(at_risk, survival)` takes all groups together, just before each failure age."""

    weight: Callable[[Floats, Floats], Floats]


WEIGHTINGS = {
    "log-rank": Weighting(
        "Log-rank",
        "The usual test: best when one group's failure rate is a steady multiple of another's.",
        lambda at_risk, _: np.ones(at_risk.size),
    ),
    "peto": Weighting("Peto", "Stresses early failures, whatever the suspensions.", lambda _, survival: survival),
    "gehan": Weighting("Gehan", "Stresses the ages with most units at risk.", lambda at_risk, _: at_risk),
    "tarone-ware": Weighting("Tarone-Ware", "Between log-rank and Gehan.", lambda at_risk, _: np.sqrt(at_risk)),
}


@dataclass(frozen=True, eq=False)
class Scores:
    """Each group's weighted excess of failures, and their covariance if the groups are alike.

    `shuffled` gives the excesses under each of many random permutations, one a row, where those are worth drawing.
    """

    excess: Floats
    covariance: Floats
    expected: Floats
    shuffled: Floats | None = None
    cautions: tuple[Caution, ...] = ()

    def free_groups(self) -> np.ndarray:
        """All but the largest of each set of groups that were at risk together: one for each degree of freedom."""
        _, linked = connected_components(self.covariance != 0, directed=False)
        order = np.argsort(-np.diag(self.covariance), kind="stable")
        return np.delete(order, np.unique(linked[order], return_index=True)[1])

    def statistic(self, excess: Floats) -> Floats:
        """The chi-square statistic of each row of excesses."""
        free = self.free_groups()
        scale = np.sqrt(np.diag(self.covariance)[free])
        standard = np.atleast_2d(excess)[:, free] / scale
        correlation = self.covariance[np.ix_(free, free)] / np.outer(scale, scale)
        return np.sum(standard * np.linalg.solve(correlation, standard.T).T, axis=1)


def log_rank(tables: Sequence[RiskTable], weighting: Weighting, *, permute: bool = False) -> Scores:
    """The groups' weighted log-rank scores. With `permute`, also those of random permutations within each risk set."""
    groups = len(tables)
    excess, expected, together = np.zeros(groups), np.zeros(groups), np.zeros((groups, groups))
    shuffled, random = np.zeros((PERMUTATIONS, groups)), np.random.default_rng(SEED)
    survival = np.ones(1)
    for failed, at_risk in _counts(tables):
        all_failed, all_at_risk = failed.sum(axis=0), at_risk.sum(axis=0)
        rate = all_failed / all_at_risk
        survival = np.cumprod(np.append(survival[-1], 1 - rate))
        weight = weighting.weight(all_at_risk, survival[:-1])
        fair_share = at_risk @ (weight * rate)
        excess += failed @ weight - fair_share
        expected += at_risk @ rate
        together += (at_risk * (weight**2 * rate * (1 - rate) / np.maximum(all_at_risk - 1, 1))) @ at_risk.T
        if permute:
            shuffled += _permuted_failures(random, all_failed, at_risk, weight) - fair_share
    np.fill_diagonal(together, 0)
    return Scores(excess, np.diag(together.sum(axis=1)) - together, expected, shuffled if permute else None)


def _counts(tables: Sequence[RiskTable]) -> Iterator[tuple[Floats, Floats]]:
    """Each group's units failed and at risk at every age at which any failed, some ages at a time."""
    ages = np.concatenate([np.compress(table.failed > 0, table.age) for table in tables])
    ages.sort()
    (ages,) = merge_ties(ages)
    size = max(_CELLS // len(tables), 1000)
    for start in range(0, ages.size, size):
        failed, at_risk = zip(*(table.counts_along(ages[start : start + size]) for table in tables), strict=True)
        yield np.array(failed), np.array(at_risk)


def _permuted_failures(random: np.random.Generator, failed: Floats, at_risk: Floats, weight: Floats) -> Floats:
    """Each group's weighted failures, in each permutation."""
    left, others = np.tile(failed.astype(np.int64), (PERMUTATIONS, 1)), at_risk.sum(axis=0).astype(np.int64)
    sums = []
    for own in at_risk[:-1].astype(np.int64):
        others = others - own
        drawn = random.hypergeometric(own, others, left)
        sums.append(drawn @ weight)
        left -= drawn
    return np.column_stack([*sums, left @ weight])
